"""In cg-proc's place in Apertium's own pipelines."""

import gzip
import re
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import SHARED, needs, needs_programs, needs_shared, save

MODES = Path("/usr/share/apertium/modes")
IDLE = 'DELIMITERS = "<.>" ;\nLIST X = nothing ;\nSECTION\nREMOVE X ;\n'


def translation(mode, text, program):
    stages = re.sub(r"cg-proc((?: +-\w+)*) +('[^']*')", program, (MODES / f"{mode}.mode").read_text().strip())
    script = f"apertium-destxt | {stages} | apertium-retxt"
    command = ["bash", "-o", "pipefail", "-c", script, "-", "-g"]
    result = subprocess.run(command, input=text, capture_output=True, check=True).stdout.decode()
    # cg-proc -w turns the unknown *McDougal into *MCDougal, a fault that is not copied.
    return re.sub(r"\*\w+", lambda unknown: unknown[0].lower(), result).split("\n")


@pytest.mark.slow
@needs_shared
@needs_programs("cg-proc", "cg-comp")
@pytest.mark.parametrize(
    "mode",
    [
        pytest.param(mode, marks=needs((MODES / f"{mode}.mode").exists(), f"Debian's apertium-{mode}"))
        for mode in ("por-cat", "hbs-eng", "isl-eng")
    ],
)
def test_with_rules_that_never_fire_the_translation_is_the_same(folder, mode):
    text = gzip.decompress((SHARED / f"data/text/{mode[:3]}.txt.gz").read_bytes())
    subprocess.run(["cg-comp", save("idle.cg3", IDLE), "idle.bin"], check=True, capture_output=True)
    save("idle.rules", "[lemma='nothing at all'] --> [lemma='nothing at all']-.")
    theirs = translation(mode, text, r"cg-proc\1 idle.bin")
    assert len(theirs) > 100
    assert translation(mode, text, rf"'{sys.executable}' -m rudrico\1 -r idle.rules") == theirs
