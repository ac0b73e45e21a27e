"""Real Chromium, for the tests of pages."""

import os
import shutil

import pytest
from selenium import webdriver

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
