"""`rudrico watch`, over HTTP and in a browser."""

import http.client
import json
import os
import re
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlencode

import pytest
from browsing import HOSTILE, browser  # noqa: F401
from helpers import needs_programs, read_until, rudrico, save, start, word, written
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.support.wait import WebDriverWait
from test_find import AMBIGUOUS, GOLD, TEXT

NOUN = f"noun: |[CAT='det']| {AMBIGUOUS} --> [CAT='nou']+.\n"
VERB = f"verb: |[CAT='pro']!| {AMBIGUOUS} --> [CAT='ver']+.\n"
IDLE = "[CAT='nou', lemma='none'] --> [CAT='nou']+.\n"
ENDLESS = "[surface=/(a+)+b/]"
LONG_WORD = f"^{'a' * 60}/a<nou>$^./.<pun>$\n"


class Page:
    def __init__(self, process):
        self.process = process
        self.port = int(re.search(rb"127.0.0.1:(\d+)", read_until(process.stderr, b"ends this.\n"))[1])

    def request(self, path, **headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=60)
        connection.request("GET", path, headers={"X-Rudrico": "test", **headers})
        return connection

    def get(self, path):
        return json.load(self.request(path).getresponse())

    def after(self, action):
        """The state that the action leads to."""
        version = self.get("/state")["version"]
        action()
        self.get(f"/news?after={version}")
        return self.get("/state")

    def children(self):
        pid = self.process.pid
        return Path(f"/proc/{pid}/task/{pid}/children").read_text().split()


@contextmanager
def watching(*arguments):
    with start("watch", *arguments) as process:
        try:
            yield Page(process)
        finally:
            process.kill()


def changed(state):
    return {
        group["kind"]: [each["match"] for each in group["words"]]
        for group in state["changes"]
        if group["count"]
    }


def test_each_save_shows_what_it_changed(folder):
    with watching("-r", save("r", IDLE), save("in", TEXT), "--gold", save("gold", GOLD)) as page:
        assert page.get("/state")["ambiguities"][0]["pattern"] == AMBIGUOUS
        state = page.after(lambda: save("r", NOUN))
        assert changed(state) == {"broken": ["ajuda"], "less ambiguous": ["canto"]}
        assert state["changes"][0]["words"][0]["rules"] == [
            {"place": "r:1", "text": NOUN.strip(), "acts": True}
        ]
        assert state["scores"][0]["now"] < state["scores"][0]["before"]
        broken = page.after(lambda: save("r", NOUN + "[CAT='nou' --> ."))
        assert broken["errors"][0].startswith("r:2:") and broken["changes"] == state["changes"]
        state = page.after(lambda: os.replace(save("r.tmp", VERB), "r"))
        assert changed(state) == {
            "fixed": ["ajuda"],
            "more ambiguous": ["canto"],
            "less ambiguous": ["canto"],
        }
        assert not state["errors"] and not state["changes"][1]["words"][0]["rules"][0]["acts"]
        assert page.get("/find?" + urlencode({"pattern": AMBIGUOUS}))["count"] == 2
    assert sorted(os.listdir()) == ["gold", "in", "r"]


def test_lists_word_lists_and_grammars_are_followed(folder):
    save("words", "none\n")
    save("r", "@Word = from 'words'.\n[surface=@Word] --> [CAT='ver']+.")
    with watching("-r", save("layers.txt", "r\n"), save("in", TEXT)) as page:
        assert changed(page.after(lambda: save("words", "ajuda\n"))) == {"less ambiguous": ["ajuda"]}
        assert "no rule file 'g'" in page.after(lambda: save("layers.txt", "r\ng\n"))["errors"][0]
        assert not page.after(lambda: save("g", "SELECT (none) ;"))["errors"]
        assert changed(page.after(lambda: save("g", "SELECT (det) ;"))) == {"less ambiguous": ["o", "o"]}


def test_it_starts_with_a_mistake(folder):
    with watching("-r", save("r", "[CAT= --> []+."), save("in", TEXT)) as page:
        assert page.get("/state")["errors"] and "error" in page.get("/find?pattern=[]")
        assert page.after(lambda: save("r", NOUN))["scores"]


def test_it_serves_only_its_page_and_only_to_this_machine(folder):
    with watching("-r", save("r", NOUN), save("in", TEXT)) as page:
        assert page.request("/", Host=f"localhost:{page.port}").getresponse().status == 200
        for host in ("example.invalid", f"127.0.0.1.example.invalid:{page.port}", ""):
            assert page.request("/state", Host=host).getresponse().status == 403
        for path in ("/r", "/../in", "/watch_page.html"):
            assert page.request(path).getresponse().status == 404
        bare = http.client.HTTPConnection("127.0.0.1", page.port)
        bare.request("GET", "/state")
        assert bare.getresponse().status == 403
        assert "no definitions" in page.get("/find?" + urlencode({"pattern": "use 'in'. []"}))["error"]
        assert f"0100007F:{page.port:04X} 00000000:0000 0A" in Path("/proc/net/tcp").read_text()
        assert "cannot listen" in rudrico("watch", "-r", "r", "in", "--port", page.port, code=1).err


def test_slow_work_is_abandoned(folder):
    with watching("-r", save("r", IDLE), save("in", TEXT + LONG_WORD)) as page:
        search = page.request("/find?" + urlencode({"pattern": ENDLESS}))
        assert page.get("/state")["scores"]
        time.sleep(0.5)
        assert page.children()
        search.close()
        WebDriverWait(page, 20, 0.1).until_not(Page.children)

        def save_twice():
            save("r", f"{ENDLESS} --> [CAT='nou']+.")
            time.sleep(1)
            save("r", NOUN)

        assert changed(page.after(save_twice)) == {"less ambiguous": ["canto", "ajuda"]}


@needs_programs("chromium", "chromedriver")
@pytest.mark.slow
def test_the_page_in_a_browser(folder, browser):  # noqa: F811
    words = [word(HOSTILE, "o CAT=det"), word("canto", "canto CAT=nou", "cantar CAT=ver"), word("a" * 60)]

    def shows(selector, text):
        wait = WebDriverWait(browser, 30, 0.05, [StaleElementReferenceException])
        return wait.until(lambda _: text in browser.find_element(By.CSS_SELECTOR, selector).text)

    def click(selector):
        browser.find_element(By.CSS_SELECTOR, selector).click()

    with watching("-r", save("r", IDLE), save("in", written([words], "xml"))) as page:
        browser.get(f"http://127.0.0.1:{page.port}/")
        shows("#ambiguities", "nou / ver")
        click("#ambiguities button")
        shows("#hits", HOSTILE)
        save("r", NOUN)
        shows("#changes", "1 less ambiguous")
        shows("#hits", "0 matches")
        click(".rule summary")
        shows("#changes", NOUN.strip())
        save("r", NOUN + "<b>")
        shows("#errors", "<b>")
        shows("#changes", HOSTILE)
        browser.find_element(By.ID, "pattern").clear()
        browser.find_element(By.ID, "pattern").send_keys(ENDLESS + "\n")
        click("#stop")
        shows("#hits", "The search was stopped.")
        assert browser.execute_script("return window.hacked") is None
    shows("#status", "not running")
