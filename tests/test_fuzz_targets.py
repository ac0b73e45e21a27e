"""Replays what the fuzzer has found, and keeps its targets working."""

import pytest
import targets
from helpers import ROOT, SAMPLE

FINDS = [(path.parent.name, path) for path in sorted((ROOT / "tests/finds").glob("*/*"))]
SEEDS = [
    ("text", SAMPLE),
    ("scanners", SAMPLE),
    ("rules", ROOT / "rules/pt/numbers.rules"),
    ("tag_map", ROOT / "rules/pt/tags.map"),
]


@pytest.mark.parametrize(("target", "path"), SEEDS + FINDS, ids=lambda value: getattr(value, "name", value))
def test_the_targets_assertions_hold(target, path):
    if (target, path) in SEEDS:
        targets.TARGETS[target](path.read_bytes())
    else:
        targets.attempt(target, path.read_bytes())
