import os
import shutil

import pytest
from helpers import needs_programs, rudrico, save, word, written
from selenium import webdriver
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait

HOSTILE = "</script><script>window.hacked = 1</script><img src=x onerror='window.hacked = 2'>"
QUIET = (
    "headless disable-gpu disable-quic no-first-run disable-background-networking "
    "disable-component-update disable-sync"
)


@pytest.fixture
def browser(tmp_path):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    as_root = ["no-sandbox"] if os.geteuid() == 0 else []
    for flag in (*QUIET.split(), *as_root, f"user-data-dir={tmp_path / 'profile'}"):
        options.add_argument("--" + flag)
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        yield driver


@needs_programs("chromium", "chromedriver")
def test_the_page_in_a_browser(folder, browser):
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
    drawn = len(find("section"))
    assert drawn <= 50
    browser.execute_script("window.scrollTo(0, document.body.scrollHeight)")
    WebDriverWait(browser, 30).until(lambda _: len(find("section")) > drawn)
    find("#search")[0].send_keys("w1000")
    assert [number.text for number in find(".number")] == ["1000"]
