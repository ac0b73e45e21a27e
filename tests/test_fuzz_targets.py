"""Replays what the fuzzer has found, and keeps its targets working."""

import pytest
import targets
from helpers import ROOT, SAMPLE
from test_conllu import TEXT
from test_streams import APERTIUM, CG

from rudrico.formats.registry import FORMATS

FINDS = sorted((ROOT / "tests/finds").glob("*/*"))
INPUTS = {"xml": SAMPLE.read_text(), "conllu": TEXT, "apertium": APERTIUM, "cg": CG}


@pytest.mark.parametrize("path", FINDS, ids=lambda path: path.name)
def test_a_find_stays_mended(path):
    targets.attempt(path.parent.name, path.read_bytes())


@pytest.mark.parametrize("source", INPUTS)
def test_the_targets_on_each_format(source):
    data = INPUTS[source].encode()
    targets.scanners(data)
    for target in FORMATS:
        targets.convert(data, target)


def test_the_targets_on_rules_and_a_map():
    targets.rules((ROOT / "rules/pt/numbers.rules").read_bytes())
    targets.tag_map((ROOT / "rules/pt/tags.map").read_bytes())
