"""`rudrico-vislcg3` and `rudrico-cg-mwesplit`, as commands."""

import subprocess
import sys
from pathlib import Path

import pytest
from grammars import compiled, needs_cg3
from helpers import save

GRAMMAR = """DELIMITERS = "<.>" ; SOFT-DELIMITERS = "<,>" ;
MAP (@a @b) (n) ;
SETPARENT (det) TO (1 (n)) ;
SECTION
REMOVE:verb (v) IF (-1 (det)) ;
REMOVE (x) IF (1C (y)) ;
REMOVE (x) IF (1*W (z) LINK -1* (det)) ;
SECTION
REMOVE (cm) ;
"""
TEXT = "".join(
    f'"<{form}>"\n' + "".join(f'\t"{form}" {tag}\n' for tag in tags.split())
    for form, tags in [
        *[("o", "det"), ("canto", "n v"), (",", "cm"), ("a", "x y"), ("b", "x y"), ("c", "y"), (".", "sent")],
        *[("d", "x y"), (".", "sent"), ("e", "z"), (".", "sent")],
    ]
)
MULTIWORD = '"<de novo>"\n\t"novo" adj "<novo>"\n\t\t"de" pr "<de >"\n"<.>"\n\t"." sent\n'


def run(program, *arguments, stdin=TEXT, code=0):
    command = Path(sys.executable).with_name(program) if program.startswith("rudrico") else program
    done = subprocess.run([command, *map(str, arguments)], input=stdin, capture_output=True, text=True)
    assert done.returncode == code and "Traceback" not in done.stderr, done.stderr
    return done


@needs_cg3
@pytest.mark.parametrize(
    "flags",
    [
        *("", "-t", "--trace-name-only", "--trace-no-removed", "-s 1", "-o", "-p %", "-u", "-e", "-D"),
        *("--single-run", "--soft-limit 2", "--hard-limit 3", "--num-windows 0", "--no-mappings"),
        *("--split-mappings", "--unicode-tags", "--quiet", "-u -t", "--sections 1"),
    ],
)
def test_an_option_does_what_vislcg3s_does(folder, flags):
    arguments = ["-g", save("g.cg3", GRAMMAR), *flags.split()]
    assert run("rudrico-vislcg3", *arguments).stdout == run("vislcg3", *arguments).stdout


@needs_cg3
def test_a_compiled_grammar_keeps_its_own_arguments(folder):
    save("g.bin", compiled('CMDARGS += "--trace" ;\n' + GRAMMAR))
    result = run("rudrico-vislcg3", "-g", "g.bin").stdout
    assert "REMOVE:6:verb" in result and result == run("vislcg3", "-g", "g.bin").stdout


def test_the_three_files(folder):
    save("g", GRAMMAR)
    done = run("rudrico-vislcg3", "-g", "g", "-I", save("in", TEXT), "-O", "out", "-E", "log", stdin="")
    assert (folder / "out").read_text() == run("rudrico-vislcg3", "-g", "g").stdout != done.stdout
    assert run("rudrico-vislcg3", "-g", "g", "-I", "none", "-E", "log", code=1).stderr == ""
    assert "none" in (folder / "log").read_text()


def test_only_the_grammar(folder):
    assert run("rudrico-vislcg3", "-g", save("g", GRAMMAR), "--grammar-only").stdout == ""
    assert (
        "bad:1:8" in run("rudrico-vislcg3", "-g", save("bad", "SELECT X ;"), "--grammar-only", code=1).stderr
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("-g g --always-span", "does not have vislcg3's option --always-span"),
        ("-g g --grammar-bin=out", "does not have vislcg3's option --grammar-bin"),
        ("-g g --soft-limit many", "a whole number"),
        ("-t", "name the grammar with -g"),
        ("-g my.rules", "no Constraint Grammar"),
    ],
)
def test_a_refusal_names_its_cause(folder, arguments, cause):
    save("g", GRAMMAR)
    save("my.rules", "[CAT='n'] --> [CAT='v'].")
    assert cause in run("rudrico-vislcg3", *arguments.split(), code=2).stderr


def test_a_multiword_is_split():
    result = run("rudrico-cg-mwesplit", stdin=MULTIWORD).stdout
    assert result == '"<de>"\n\t"de" pr\n: \n"<novo>"\n\t"novo" adj\n"<.>"\n\t"." sent\n'


def test_an_undecided_multiword_stays_whole():
    text = MULTIWORD.replace('"<.>"', '\t"de novo" adv\n"<.>"')
    done = run("rudrico-cg-mwesplit", stdin=text)
    assert done.stdout == text and ":1: warning" in done.stderr


@needs_cg3
def test_multiwords_beside_cg_mwesplit():
    text = TEXT + MULTIWORD + ": \n" + MULTIWORD.replace("de >", "de>")
    assert (
        run("rudrico-cg-mwesplit", stdin=text).stdout.split() == run("cg-mwesplit", stdin=text).stdout.split()
    )


def test_a_grammar_may_have_only_comments(folder):
    text = '"<a>"\n\t"a" n\n'
    assert run("rudrico-vislcg3", "-g", save("g.cg3", "# To do.\n"), stdin=text).stdout == text + "\n"
