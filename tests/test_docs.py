"""Runs the examples of the README and the docs, page by page, in a folder that has only what a clone has.

A block is `console` (commands and their output, where `…` stands for anything), `pycon`, `rules` (loaded,
and its examples run), or any kind followed by a file name (saved). `sh` blocks install or benchmark.
"""

import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import APERTIUM_DATA, ROOT, needs, rudrico, save

from rudrico import limits

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


def run_console(block):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, shown in re.findall(r"(?ms)^\$ ((?:[^\n]*[\\|]\n)*[^\n]*)\n(.*?)(?=^\$ |\Z)", block):
        script = ["bash", "-o", "pipefail", "-c", f"exec 2>&1; {command}"]
        done = subprocess.run(script, env=os.environ | {"PATH": path}, stdout=subprocess.PIPE, text=True)
        assert done.returncode == (": error: " in shown), f"{command}\n{done.stdout}"
        pattern = ".*".join(map(re.escape, shown.strip().split("…")))
        assert not shown.strip() or re.fullmatch(pattern, done.stdout.strip(), re.S), (
            f"{command}\n{done.stdout}"
        )


def with_its_needs(page):
    uses_apertium = "apertium-por-cat" in page.read_text()
    marks = [needs(APERTIUM_DATA.is_dir() or not uses_apertium, "apertium-por-cat")]
    return pytest.param(page, id=page.name, marks=marks + [pytest.mark.slow] * (page.name != "README.md"))


@pytest.mark.parametrize("page", list(map(with_its_needs, PAGES)))
def test_examples(page, folder):
    for name in ("examples", "rules"):
        shutil.copytree(ROOT / name, name)
    text = page.read_text()
    for kind, name, block in re.findall(r"(?ms)^```(\w+) ?(\S*)\n(.*?)^```$", text):
        if name:
            assert f"`{name}`" in text, "a reader cannot see the name after the block's kind"
            save(name, block)
        if kind == "rules":
            assert rudrico("test", "-r", save("block.rules", block)).out.endswith(" 0 failed\n")
        elif kind == "console":
            run_console(block)
        elif kind == "pycon":
            examples = doctest.DocTestParser().get_doctest(block, {}, page.name, str(page), 0)
            assert doctest.DocTestRunner().run(examples).failed == 0


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / (name or page.name)
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [
                re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings
            ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_needs_nothing_outside_the_clone(page):
    assert "../shared" not in page.read_text()


@pytest.mark.parametrize(
    "page", [ROOT / "CONTRIBUTING.md", ROOT / "docs/architecture.md"], ids=lambda page: page.name
)
def test_the_source_files_that_a_page_names_exist(page):
    folders = ("rudrico", "tests", "benchmarks", "grammar")
    sources = [path.as_posix() for folder in folders for path in (ROOT / folder).rglob("*.*")]
    sources += [path.as_posix() for path in ROOT.glob("*.py")]
    names = re.findall(r"`([\w/]+\.(?:py|pxd|lark))`", page.read_text())
    assert len(names) > 10
    assert [name for name in names if not any(path.endswith(f"/{name}") for path in sources)] == []


def test_every_limit_is_stated():
    text = (ROOT / "docs/files.md").read_text()
    assert [name for name, value in vars(limits).items() if name.isupper() and f"{value:,}" not in text] == []


def test_the_demo_runs_the_readmes_main_command():
    (command,) = re.findall(r"(?m)^\t\$\(BIN\)/(rudrico -r examples/.*)", (ROOT / "Makefile").read_text())
    assert f"$ {command}\n" in (ROOT / "README.md").read_text()
