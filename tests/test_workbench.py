"""trace, check, test and bench."""

import csv
import io
import json
import re

import pytest
from helpers import SAMPLE, rudrico, rule_set, save, word, written

from rudrico.workbench.lint import lint

RULES = """\
1> article: [CAT='det'][CAT='pro'] |[CAT='nou']| --> [CAT='det']+.
2> clitic: |[CAT='pro']| [CAT='nou'][CAT='ver'] --> [CAT='ver']+.
2> agree: |[CAT='det', GEN=G]| [CAT='nou', GEN=G][CAT='ver'] |$| --> [CAT='nou']+.
3> split: [surface='na'] --> [surface='em', CAT='pre'], [surface='a', CAT='det'].
4> late: [surface='na', CAT='pre'] --> [CAT='x'].
"""
WORDS = [
    word("na", "na CAT=pre"),
    word("a", "a CAT=det GEN=f", "a CAT=pro"),
    word("canto", "canto CAT=nou GEN=m", "cantar CAT=ver"),
]


@pytest.fixture
def trace(folder):
    save("r.rules", RULES)
    save("in.xml", written([WORDS, [word("só", "só CAT=adv")]], "xml"))
    return lambda *arguments, **options: (
        rudrico("trace", "-r", "r.rules", "in.xml", *arguments, **options).out
    )


def test_trace_text_and_filters(trace):
    assert trace("--sentence", "1") == (
        "in.xml:1: sentence 1: na a canto\n"
        "  1. article (r.rules:1): choose [a] canto\n"
        "       - a/pro\n"
        "  2. split (r.rules:4): split [na]\n"
        "       - na/pre\n"
        "       + em/pre\n"
        "       + a/det\n\n"
    )
    assert "article" not in trace("--word", "NA") and "só" not in trace("--word", "na")
    assert trace("--rule", "split") == trace("--rule", "r.rules:4") == trace("--word", "na")
    assert "\x1b[31m" in trace("--color", "always")
    trace("--rule", "nothing", code=2)


def test_trace_json(trace):
    first, second = map(json.loads, trace("--json").splitlines())
    assert first["rule"] == {"name": "article", "file": "r.rules", "line": 1}
    assert first["removed"] == [{"surface": "a", "lemma": "a", "properties": [["CAT", "pro"]]}]
    assert (first["matched"], second["kind"], second["step"]) == (["a", "canto"], "split", 2)


@pytest.mark.parametrize(
    ("rule", "surface", "phrases"),
    [
        (
            "clitic",
            "canto",
            ["item 1 of the left context", "no reading meets CAT='pro'", "step 1, where article"],
        ),
        ("agree", "canto", ["item 1 of the body", "no reading meets GEN=G together with CAT='nou'"]),
        ("article", "canto", ["no reading meets CAT='det'"]),
        ("article", "a", ["it did apply, in step 1"]),
        ("late", "na", ["the word was gone: step 2, where split"]),
    ],
)
def test_why_not(trace, rule, surface, phrases):
    answer = trace("--why-not", rule, "--word", surface)
    assert [phrase for phrase in phrases if phrase not in answer] == []


def test_words_cannot_act_on_the_terminal(folder):
    assert "\x1b" not in rudrico("trace", "-r", save("r.rules", RULES), stdin='"<\x1b[2J>"\n\t"a" n\n').out


@pytest.mark.parametrize(
    ("rules", "warning"),
    [
        (
            "[A='x'][A='y'] --> [A='x']+.\nother: [A='x'][A='y'] --> [A='x']+.",
            "duplicate of the one at rules:1",
        ),
        ("[A='x'][A='y'] --> [A='x']+.\n2> [A='x'][A='y'] --> [A='x']+.", "duplicate"),
        ("\n[A='x', A='y'] --> [B='z'].", "never match"),
        ("\n[A='x']![A='y'] --> [B='z'].", "never match"),
        ("\n|[A='x', B='y']~[A=('x';'z')]| [] --> [B='z'].", "never match"),
        ("\n[A='x']! --> [A='x']+.", "never change"),
        ("\n[A='x']! --> [A='y']-.", "never change"),
        ("\n[A='x'] --> []+.", "never change"),
        ("\n[surface=S] --> S*.", "never change"),
        ("[A='x'][A='y'] --> [A='x']+.\n[A='x'][A='y'] |[B='z']| --> [A='y']+.", "shadowed"),
        (
            "[surface='a'], [surface='b'] --> [A='x'].\n[surface='A'], [surface='b'], [] --> [A='y'].",
            "shadowed",
        ),
        (
            (
                "[surface='b'], [surface='c'] --> [A='x'].\n2> [], "
                "[surface='b'], [surface='c'] --> [surface='n']."
            ),
            "shadowed",
        ),
        ("\n[A='x'] --> [A='y'].\n[A='y'] --> [A='x'].", "undoes its own work: rules:2, rules:3"),
        ("\n[surface='a'] --> [surface='a'], [surface='b'].", "adds words without end"),
        ("\n@Unused = 'a'.", "@Unused is never used"),
    ],
)
def test_warnings(rules, warning):
    (found,) = lint(rule_set(rules))
    assert (warning in found.message, found.line) == (True, 2)


@pytest.mark.parametrize(
    "rules",
    [
        "[TAG='m', TAG='sg'] --> [TAG='m']+.",
        (
            "|[A='x']!| [A='x'][A='y'] --> [A='x']+.\n1> [B='z'] --> "
            "[B='z']+.\n2> |[A='x']!| [A='x'][A='y'] --> [A='x']+."
        ),
        "[A='x'][A='y'] --> [A='x']+.\n|[B='z']| [A='x'][A='y'] --> [A='y']+.",
        "[surface='a'], [surface='b'], [] --> [A='y'].\n[surface='a'], [surface='b'] --> [A='x'].",
        "1> [A='x'] --> [A='y'].\n2> [A='y'] --> [A='x'].",
        "[A='x']![B='y'] --> [B='y']+.",
    ],
)
def test_no_false_alarm(rules):
    assert lint(rule_set(rules)) == []


def test_check_with_a_corpus(folder):
    save("r.rules", "[CAT='nuo'] --> [cat='nou']+.\n[CAT='det'] --> [CAT='det']+.")
    done = rudrico("check", "-r", "r.rules", "--corpus", SAMPLE)
    assert [line for line in done.out.splitlines() if line[0] != " "] == [
        "r.rules:1:1: warning: the rule never fired on the corpus",
        "r.rules:1:6: warning: `CAT='nuo'` never occurs in the corpus: did you mean `nou`?",
        "r.rules:1:18: warning: `cat` never occurs in the corpus: did you mean `CAT`?",
    ]
    rudrico("check", "-r", "r.rules", "--corpus", SAMPLE, "--strict", code=1)
    assert (
        rudrico("check", "-r", save("bad.rules", "[a] --> .\n[b] --> ."), code=1).out.count(": error: ") == 2
    )


def test_examples_run_in_their_place_and_show_the_difference(folder):
    text = """\
1> [CAT='det'] --> [CAT='det']+.

# test: o/det/pro canto/nou/ver -> o/det canto/nou
# test: o/det canto/nou/ver -> o canto/ver
# test: o/det/pro -> o/det
# keep: eu/pro canto/nou/ver
# keep: o/det/pro
2> |[CAT='det']!| [CAT='nou'] --> [CAT='nou']+.

3> [surface='o'], [] --> [CAT='x'].

# test: o/det d\\/a/nou -> o_d\\/a/x
"""
    out = rudrico("test", "-r", save("r.rules", text), code=1).out
    assert [line.split(":")[1] for line in out.splitlines() if "error" in line] == ["4", "5", "7"]
    assert "expected  canto/ver\n    got       canto/nou\n" in out
    assert "its rule, r.rules:8, did not apply" in out
    assert out.endswith("6 examples, 3 failed\n")
    assert "r.rules:1:1: error" in rudrico("test", "-r", save("r.rules", "# test: no arrow"), code=1).err


@pytest.mark.slow
def test_bench_sees_when_layers_change_the_output(folder):
    save("a.rules", "[CAT='det'][CAT='pro'] |[CAT='nou']!| --> [CAT='det']+.\n[CAT='nou'] --> [CAT='nou']+.")
    save("b.rules", "[CAT='x'] --> [CAT='x']+.\n[CAT='y'] --> [CAT='y']+.")
    common = ["bench", "-r", "a.rules", "-r", "b.rules", SAMPLE, "--sizes", "1,2", "--repeat", "1"]
    rows = list(csv.DictReader(io.StringIO(rudrico(*common, "--csv").out)))
    assert [(row["layers"], row["output_changed"]) for row in rows] == [("4", "True"), ("2", "False")]
    rudrico(
        *common,
        "--files",
        "b.rules",
        "--study",
        "both",
        "--text-sizes",
        "1,9",
        "-o",
        "t.json",
        "--plot",
        "t.png",
    )
    report = json.loads((folder / "t.json").read_text())
    assert [(row["layers"], row["output_changed"]) for row in report["layers"]] == [(3, False), (2, False)]
    assert [row["input_repeated"] for row in report["text"]] == [False, True]
    assert (folder / "t.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_small_kindnesses(folder):
    save(
        "r.rules",
        "# Test: a/x/y -> a/y\nlemma: [lemma='Casa'] --> [CAT='x']+.\n"
        "shape: [surface=/ca.*/] --> [CAT='x']+.",
    )
    assert rudrico("test", "r.rules", code=1).out.endswith("1 example, 1 failed\n")
    assert rudrico("check", "r.rules").err == "2 rules, 0 warnings\n"
    assert "did you mean `rudrico trace`?" in rudrico("trcae", "-r", "r.rules", code=2).err
    assert "rudrico analyse" in rudrico("analyze", "--help").out
    trace = ("trace", "-r", "r.rules", save("in", "^Casa/casa<x>/casa<y>$"), "--word")
    assert (
        rudrico(*trace, "casa", "--word", "Rio").err
        == "rudrico: warning: the word 'Rio' never occurs in the input\n"
    )
    for rule, had in (("lemma", "lemma='casa'"), ("shape", "surface='Casa'; /…/i ignores it")):
        assert (
            f"Only letter case differs: the word has {had}" in rudrico(*trace, "casa", "--why-not", rule).out
        )


def test_shipped_rules_have_short_names_and_fit_the_screen(folder):
    rudrico("-r", "pt", "-m", "pt", SAMPLE, "-o", "gold.xml")
    for command in (("trace",), ("eval", "--gold", "gold.xml")):
        text = rudrico(*command, "-r", "pt", SAMPLE).out
        assert "(pt/determiners.rules:" in text and max(map(len, text.splitlines())) <= 80


def test_labelled_sentences(folder):
    save("r.rules", "greedy: [CAT='n'] --> [CAT='n']+.")
    save("s", "# comment\no/d canto/n/v -> o canto/n\neu/p canto/n/v -> eu canto/v\n")
    assert rudrico("test", "r.rules", "--sentences", "s", code=1).out == (
        "s:3: error: 'canto' has lost its reading to greedy (r.rules:1)\n2 examples, 1 failed\n"
    )
    for line, cause in (
        ("a/n -> a/v", "no reading fits"),
        ("a/n -> b/n", "same words"),
        ("a/n", "--analyser"),
    ):
        assert re.match(
            f"s:1: error: .*{cause}", rudrico("test", "r.rules", "--sentences", save("s", line), code=1).err
        )


def test_bench_finds_the_slow_rule(folder):
    """Its regular expression takes some 2 ** 22 steps, and the other rules a few."""
    rules = """noun: |[CAT='det']| [CAT='nou'] --> [CAT='nou']+.
        1> slow: [surface=/(a+)+[bc]/] --> [CAT='nou']+."""
    text = f"^o/o<det>$ ^canto/canto<nou>/cantar<ver>$ ^o/o<det>$ ^rio/rio<nou>$ ^{'a' * 22}/a<nou>$"
    report = json.loads(
        rudrico("bench", "-r", save("r", rules), save("in", text), "--study", "rules", "--json").out
    )
    rows = [(row["rule"], row["attempts"], row["edits"]) for row in report["cost_of_rules"]]
    assert rows[0] == ("slow (r:2)", 0, 0) and rows[1][::2] == ("noun (r:1)", 1) and rows[1][1] >= 1
    assert [row["layer"] for row in report["cost_of_layers"]] == ["r, layer 1", "r, layer 0"]


def test_bench_counts_the_attempts_and_edits_of_a_grammar_among_layers(folder):
    save("first.rules", "article: [CAT='det'] --> [CAT='det']+.")
    grammar = """MAP:mark (@x) (det) ;
        SECTION
        SELECT:noun (n) IF (-1 (det)) ;
        SECTION
        WITH:group (n) { ADD:inner (seen) (n) - (seen) ; } ;
        AFTER-SECTIONS
        REMOVE:idle (adj) ;"""
    save("second.cg3", grammar)
    layers = save("layers.txt", "first.rules\nsecond.cg3\n")
    text = save("in", "^o/o<det>/o<prn>$ ^canto/canto<n>/cantar<v>$ ^um/um<det>$ ^rio/rio<n>/rir<v>$")
    report = json.loads(rudrico("bench", "-r", layers, text, "--study", "rules", "--json").out)
    assert {row["layer"]: row["edits"] for row in report["cost_of_layers"]} == {
        "first.rules, layer 0": 1,
        "second.cg3, BEFORE-SECTIONS": 2,
        "second.cg3, SECTION 1": 2,
        "second.cg3, SECTION 2": 2,
        "second.cg3, AFTER-SECTIONS": 0,
        "second.cg3, inside WITH, or NULL-SECTION": 2,
    }
    attempts = {row["rule"]: row["attempts"] for row in report["cost_of_rules"]}
    assert (attempts["SELECT:noun (second.cg3:3)"], attempts["REMOVE:idle (second.cg3:7)"]) == (2, 0)
