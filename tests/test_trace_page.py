import pytest
from browsing import HOSTILE, browser  # noqa: F401
from helpers import needs_programs, rudrico, save, word, written
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait


@needs_programs("chromium", "chromedriver")
@pytest.mark.slow
def test_the_page_in_a_browser(folder, browser):  # noqa: F811
    rule = "noun: |[surface=~'</script>']| [CAT='nou'] --> [CAT='nou']+."
    save("r.rules", rule + "\n1> [surface='na'] --> [surface='em'], [surface='a'].")
    canto = word("canto", "canto CAT=nou", "cantar CAT=ver")
    sentences = [[word(HOSTILE), canto, word("na")]] + [
        [word(f"w{n}"), *[canto] * 20] for n in range(2, 1001)
    ]
    rudrico("trace", "-r", "r.rules", "--html", "t.html", stdin=written(sentences, "xml"))
    browser.get((folder / "t.html").as_uri())

    def find(selector):
        return browser.find_elements(By.CSS_SELECTOR, selector)

    assert find(".surface")[0].text == HOSTILE
    assert browser.execute_script("return window.hacked") is None
    assert find("#count")[0].text == "1000 of 1000 sentences"
    removed = find(".removed")[0]
    assert (removed.text, removed.value_of_css_property("text-decoration-line")) == (
        "cantar CAT=ver",
        "line-through",
    )
    removed.click()
    assert (find("#place")[0].text, find("#rule")[0].text) == ("r.rules:1", rule)
    find(".made .surface")[0].click()
    assert find("#match")[0].text.endswith("split [na]")
    assert [each.text for each in find("section:first-child .fate")] == ["split into →"]
    assert not find("section:first-child .replaced .removed")
    drawn = len(find("section"))
    assert drawn <= 50
    browser.execute_script("window.scrollTo(0, document.body.scrollHeight)")
    WebDriverWait(browser, 30).until(lambda _: len(find("section")) > drawn)
    find("#search")[0].send_keys("w1000")
    assert [number.text for number in find(".number")] == ["1000"]
    assert [mark.text for mark in find("mark")] == ["w1000"] * 2


@needs_programs("chromium", "chromedriver")
@pytest.mark.slow
def test_ambiguous_words_and_intermediate_ones(folder, browser):  # noqa: F811
    save("r.rules", "first: [surface='a'] --> [surface='b'].\n1> second: [surface='b'] --> [surface='c'].")
    text = "^a/a<n>$^./.<p>$ ^canto/canto<n>/cantar<v>$ ^e/e<c>$"
    rudrico("trace", "-r", "r.rules", "--html", "t.html", stdin=text)
    browser.get((folder / "t.html").as_uri())

    def shown(selector):
        return [each.text for each in browser.find_elements(By.CSS_SELECTOR, selector) if each.is_displayed()]

    assert shown(".surface") == ["a", "c", ".", "canto", "e"] and shown(".ambiguous .surface") == ["canto"]
    browser.find_element(By.ID, "every-step").click()
    assert shown(".surface")[:3] == ["a", "b", "c"]
    browser.find_element(By.ID, "ambiguous").click()
    assert shown(".number") == ["2"]
    browser.find_element(By.ID, "ambiguous").click()
    browser.find_element(By.ID, "search").send_keys("second")
    assert shown(".surface.found") == ["b", "c"]
