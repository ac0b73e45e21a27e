"""Constraint Grammars beside VISL CG-3's own programs."""

import csv
import gzip
import random
import re
import shlex
import shutil
import struct
import subprocess
import sys
from itertools import product
from pathlib import Path

import grammar_strategies
import pytest
from drawing import seeded
from grammar_strategies import FEATURES
from grammars import DIFFERS, UNJUDGED, compiled, needs_cg3, ours, program_of, theirs, verdict
from helpers import ROOT, SHARED, needs, needs_shared, save
from test_constraint import CORRECTED, EXPERIMENTS, GRAMMAR, RESULT, TEXT
from test_translation import MODES, translation

from rudrico import RuleError

pytestmark = needs_cg3
APERTIUM = Path("/usr/share/apertium")
CG_PROC = str(Path(sys.executable).with_name("rudrico-cg-proc"))
REAL = {
    "por": "por-cat",
    "cat": "por-cat",
    "nob": "nno-nob",
    "eng": "eng-cat",
    "isl": "isl-eng",
    "hbs": "hbs-eng",
}
# With relations and lines, cg-proc has faults that the docs list.
UNSTEADY = {"cg": set(), "apertium": {"relations", "lines"}}
KNOWN_TO_DIFFER = {"cg": {235, 305, 316}, "apertium": {164, 241, 336, 384, 386}}  # by their numbers


def run(*command, **options):
    return subprocess.run(list(map(str, command)), capture_output=True, check=True, **options).stdout


@pytest.mark.slow
def test_the_experiments_compiled():
    for case in EXPERIMENTS:
        format_name = "apertium" if case["tool"] == "cg-proc" else "cg"
        result = ours(compiled(case["grammar"]), case["input"], format_name, case["flags"])
        assert result == CORRECTED.get(case["id"], case["output"]), case["id"]


@pytest.mark.slow
@pytest.mark.parametrize("format_name", ["apertium", "cg"])
def test_random_grammars(format_name):
    """The cases are fixed. The docs give the share that differs, and the kinds that do."""
    features = [each for each in FEATURES if each not in UNSTEADY[format_name]]
    drawn = seeded(400, grammar_strategies.case, features, percent=25, formats=[format_name], longest=14)
    verdicts = list(map(verdict, drawn))
    assert {number for number, each in enumerate(verdicts) if each == DIFFERS} <= KNOWN_TO_DIFFER[format_name]
    assert verdicts.count(UNJUDGED) < 20
    assert sum(ours(*case) != ours(grammar_strategies.HEAD, *case[1:]) for case in drawn) > 150


@pytest.mark.parametrize(
    "context",
    ["NOT 0* (h)", "NOT 0** (h)", "NOT 0* (h) LINK 0 (t)", "0*W (z)", "0T (h)", "NEGATE 0T (h)", "0T/1 (h)"],
)
def test_a_context_on_every_short_sentence(context):
    words = ["x<t>", "x<t><h>", "x<t>/p<h>+x<t>/p<h>+y<t><h>", "y<t><h>/x<t>/z<t>"]
    text = "".join(
        "".join(f"^w/{word}$ " for word in others) + f"^./{last}$ ^w/x<z>$ ^./x<z>$ "
        for length in range(1, 5)
        for *others, last in product(words, repeat=length)
    )
    for target in ("(t)", "(*) + (t)"):
        binary = compiled(f'DELIMITERS = "<.>" ; ADD (k) {target} IF ({context}) ;')
        assert ours(binary, text).split("$") == theirs(binary, text).split("$")


def test_a_damaged_file_gets_a_message():
    whole = compiled(max(seeded(20, grammar_strategies.grammar, FEATURES[:5], 6), key=len))
    refused = 0
    for rng in map(random.Random, range(400)):
        at = rng.randrange(8, len(whole))
        damaged = whole[:at] + rng.choice([b"", bytes([rng.randrange(256)]) + whole[at + 1 :]])
        try:
            assert "^canto/" in ours(damaged, TEXT)
        except RuleError:
            refused += 1
    assert refused > 200
    with pytest.raises(RuleError, match="revision 20000"):
        program_of(whole[:4] + struct.pack(">I", 20000) + whole[8:])
    with pytest.raises(RuleError, match="g:2: error: EXTERNAL is refused"):
        program_of(compiled("LIST A = a ;\nEXTERNAL ONCE /bin/true A ;"))


def test_cg_procs_arguments(folder):
    save("g.bin", compiled(GRAMMAR + "SECTION\nREMOVE (v) ;\n"))
    for flags in (["-w"], ["-z", "-1"], ["-1ng"], ["-t"], ["-s", "1"]):
        assert run(CG_PROC, *flags, "g.bin", input=TEXT.encode()) == run(
            "cg-proc", *flags, "g.bin", input=TEXT.encode()
        )
    run(CG_PROC, "-s1", "g.bin", save("in", TEXT), "out")
    assert (folder / "out").read_text() == RESULT


@pytest.mark.slow
@needs_shared
@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=needs((APERTIUM / f"apertium-{pair}").is_dir(), f"apertium-{pair}"))
        for name, pair in REAL.items()
    ],
)
def test_real_grammars(folder, name):
    rows = csv.DictReader((ROOT / "benchmarks/grammars.tsv").read_text().splitlines(), delimiter="\t")
    row = next(row for row in rows if row["name"] == name)
    text = gzip.decompress((SHARED / f"data/text/{name}.txt.gz").read_bytes())
    save("in", run("sh", "-c", row["analyser"], input=text, cwd=APERTIUM))
    flags, grammar = row["flags"].split(), APERTIUM / row["grammar"]
    assert run(CG_PROC, *flags, grammar, "in").split(b"$") == run("cg-proc", *flags, grammar, "in").split(
        b"$"
    )
    if name in ("por", "isl"):  # as a large source file, which is not the same grammar
        run("vislcg3", "-g", grammar, "--grammar-only", "--grammar-out", "source")
        run("cg-comp", "source", "again.bin")
        assert run(CG_PROC, "source", "in").split(b"$") == run("cg-proc", "again.bin", "in").split(b"$")


@pytest.mark.slow
@needs_shared
@needs((MODES / "por-cat.mode").exists(), "apertium-por-cat")
def test_one_word_changes_in_a_mode():
    text = gzip.decompress((SHARED / "data/text/por.txt.gz").read_bytes())
    assert translation("por-cat", text, r"\g<0>") == translation("por-cat", text, rf"'{CG_PROC}'\1 \2")


@pytest.mark.slow
@needs_shared
def test_one_word_changes_in_debian_13s_mode():
    """That release's own programs run around the grammars. They lie beside its CG-3."""
    root = Path(shutil.which("vislcg3")).resolve().parent.parent / "debian"
    loader = next(path for path in root.glob("usr/lib/*/ld-linux*") if path.is_file())
    mode = (root / "usr/share/apertium/modes/nob-nno.mode").read_text()
    mode = mode.replace("'/usr/", f"'{root}/usr/").replace("$1", "-g").replace("$2", "")
    source = run("apertium-destxt", input=gzip.decompress((SHARED / "data/text/nob.txt.gz").read_bytes()))

    def translated(replacements):
        text = source
        for program, *arguments in map(shlex.split, mode.split(" | ")):
            debians = [loader, "--library-path", loader.parent, root / "usr/bin" / program]
            text = run(*replacements.get(program, debians), *arguments, input=text)
        return text.decode().splitlines()

    expected = translated({})
    result = translated({"cg-proc": [CG_PROC]})
    assert re.findall(r"[^][\s]", "".join(result)) == re.findall(r"[^][\s]", "".join(expected))
    # Where a name is merged over the end of a line, cg-proc glues it to the next word. The docs list that.
    assert len(expected) > 1800
    assert sum(one != other for one, other in zip(result, expected, strict=True)) <= 5
