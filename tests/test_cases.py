"""Each folder in cases/ by every route."""

import gzip
import re

import pytest
from helpers import CASES, ROOT, SHARED, as_held, needs_shared, rudrico, xml_content
from reference import interpret

import rudrico as library
from rudrico.language.layers import read_sources
from rudrico.language.loader import load_rule_set

each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
pytestmark = pytest.mark.filterwarnings("ignore::rudrico.RudricoWarning")


@each_case
def test_command(case):
    done = rudrico("-r", case / "layers.txt", case / "input.xml")
    assert xml_content(done.stdout) == xml_content((case / "expected.xml").read_bytes())
    assert bool(done.err) == case.name.startswith("loop-")


@each_case
@pytest.mark.parametrize("format_name", ["xml", "cg", "apertium", "conllu"])
def test_library_in_each_format(case, format_name, folder):
    def read(path):
        return library.read(path, delimiters=["\\n"])

    library.write(read(case / "input.xml"), f"in.{format_name}")
    library.write(library.load_rules(case / "layers.txt").apply_all(read(f"in.{format_name}")), "out")
    assert list(read("out")) == as_held(read(case / "expected.xml"), format_name)


@each_case
def test_the_literal_interpreter_agrees(case):
    rules = load_rule_set(read_sources([str(case)], print))
    results = [
        interpret(rules, sentence, growth_is_loop=True)[0] for sentence in library.read(case / "input.xml")
    ]
    assert results == [list(sentence) for sentence in library.read(case / "expected.xml")]


@pytest.mark.parametrize("path", sorted((ROOT / "tests/cases/errors").iterdir()), ids=lambda path: path.name)
def test_bad_rules_are_refused_at_their_line(path):
    line = re.search(r"line(\d+)", path.name)[1]
    done = rudrico("-r", path, CASES[0] / "input.xml", code=1)
    assert re.match(rf"{re.escape(str(path))}:{line}:\d+: error: .+\n    .+\n +\^\n", done.err)
    assert not done.out


@pytest.mark.slow
@needs_shared
def test_benchmark_rules_on_real_text():
    done = rudrico("-r", SHARED / "bench/layers.txt", SHARED / "data/pt/dev.xml.gz")
    assert xml_content(done.stdout) == xml_content(
        gzip.decompress((SHARED / "bench/expected-dev.xml.gz").read_bytes())
    )
