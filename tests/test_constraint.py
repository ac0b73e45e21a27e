"""Constraint Grammars: the experiments, and what needs no other program."""

import json
import re
import subprocess
import sys
from itertools import product

import grammar_strategies
import pytest
from drawing import seeded
from grammar_strategies import FEATURES, cases
from grammars import ours, program_of
from helpers import ROOT, examples, parse, read_until, rudrico, save, start, word, written
from hypothesis import given, settings
from hypothesis import strategies as st

import rudrico as library
from rudrico.constraint.patterns import outline_of
from rudrico.core.base import vocab
from rudrico.core.base.regexes import LazyRegex
from rudrico.core.cg import keywords
from rudrico.core.cg.icu import icu_regex
from rudrico.language.source import RuleSource
from rudrico.pipeline.loading import engine_for
from rudrico.workbench.history import histories
from rudrico.workbench.trace_page import TracePage

EXPERIMENTS = [
    json.loads(line)
    for name in ("constraint.jsonl", "vislcg3.jsonl")
    for line in (ROOT / "tests/examples" / name).read_text().splitlines()
]
# Where cg-proc corrupts the text, rudrico does not. docs/beside-cg3.md lists these.
CORRECTED = {
    "escapes": r"[x ^y$]^a\/b/a\/b<n><y>$ ^\@/\@<sym>$ ^a\@b/a\@b<n>$ ^\*/\*<s>$ ^+/+<s>$ ^C++/C\+\+<np>$ "
    "^#/#<s>$ [[t:b]]^c/c<n>$",
    "remcohort": "^w1/x<b>$ ^w3/x<c>$ ^n/n<z>$ ^w4/x<d>$",
    "amp-tag": "^w1/x<a><&err>$",
}
GRAMMAR = 'DELIMITERS = "<.>" ;\nLIST Det = det ;\nSECTION\nSELECT:noun (n) IF (-1C Det) (NOT 1 (v)) ;\n'
TEXT = "^o/o<det>$ ^canto/canto<n>/cantar<v>$ ^ou/ou<cnj>$ ^canto/canto<n>/cantar<v>$^./.<sent>$\n"
RESULT = TEXT.replace("/cantar<v>", "", 1)


@pytest.mark.parametrize("case", EXPERIMENTS, ids=lambda case: case["id"])
def test_experiment(case):
    format_name = "apertium" if case["tool"] == "cg-proc" else "cg"
    result = ours(case["grammar"], case["input"], format_name, case["flags"])
    assert result == CORRECTED.get(case["id"], case["output"])


@settings(max_examples=examples(250))
@given(cases(most_rules=8, longest=25), st.sampled_from([10**8, 3000]))
def test_short_cuts_change_nothing(case, most_bytes):
    grammar, text, format_name = case
    plain = ours(grammar, text, format_name, skips=False, short_cuts=False)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(vocab, "MOST_BYTES", most_bytes)
        assert ours(grammar, text, format_name) == plain


PATTERN_PIECES = [*"abAsß.|?*+{", "[a-b]", "[^a]", "(a|b)", "(b)", "([ab]a)", "(a|)", "(a?(b|A)+)"]
PATTERN_PIECES += ["*?", "{0,2}", "{2}", r"\.", r"\b", r"\d", r"\p{Lu}"]
EVERY_SHORT_LEMMA = [
    f'"{"".join(letters)}"' for size in range(4) for letters in product("abAB.sß1{", repeat=size)
]


@settings(max_examples=examples(300))
@given(st.lists(st.sampled_from(PATTERN_PIECES), min_size=1, max_size=4), st.booleans())
def test_an_outline_rules_out_no_match(pieces, ignores_case):
    pattern = f'^"{"".join(pieces)}"$'
    try:
        whole = icu_regex(pattern, ignores_case)
    except ValueError:
        return
    outlined = LazyRegex(pattern, ignores_case, icu_regex, outline_of(pattern, ignores_case))
    for text in EVERY_SHORT_LEMMA:
        is_tried = outlined.may_start_with(text[:2]) and outlined.may_match(text, text.casefold())
        assert bool(is_tried and outlined.search(text)) == bool(whole.search(text)), text


@pytest.mark.parametrize("kind", sorted({action.kind for action in keywords.ACTIONS} - {keywords.RELATES}))
def test_an_action_without_a_handler_is_an_error(folder, kind):
    """Its row alone lets both readers and the compiler take it, wherever in the table it stands."""
    script = f"""
import sys
from rudrico.core.cg import keywords
keywords.ACTION_NUMBERS["NOVEL"] = len(keywords.ACTIONS)
keywords.ACTIONS.append(keywords.Action("NOVEL", {kind}, keywords.ONLY_TARGET, {{}}))
from rudrico.cli.main import run_command
sys.exit(run_command(["--no-cache", "-r", "g"]))
"""
    save("g", "LIST N = n ;\nNOVEL N ;")
    done = subprocess.run([sys.executable, "-c", script], input=TEXT, capture_output=True, text=True)
    assert done.returncode == 1 and "g:2: error: NOVEL has no handler" in done.stderr
    assert "Traceback" not in done.stderr


def test_every_action_has_a_handler():
    arguments = {
        keywords.ONLY_TARGET: "",
        keywords.WITH_TAGS: '("k" k)',
        keywords.WITH_TWO_LISTS: "(k) (l)",
        keywords.WITH_OLD_AND_NEW_TAGS: "(a) (k)",
        keywords.WITH_TAGS_AND_EXCEPT: "(k)",
        keywords.WITH_TAGS_AND_SIDE: '("<k>" "k" k) AFTER',
    }
    special = dict.fromkeys(("JUMP", "EXECUTE"), "(END)")
    special |= dict.fromkeys(("SPLITCOHORT", "MERGECOHORTS"), '("<k>" "k" k)')
    for action in keywords.ACTIONS:
        rule = f"{action.keyword} UNSAFE {special.get(action.keyword, arguments[action.syntax])} (a)"
        if action.destination:
            rule += f" {action.destination[0]} (1 (c))"
        if action.keyword == "WITH":
            rule += " { ADD (k) (*) ; }"
        assert "^./.<sent>" in ours(rule + " ;", "^w/x<a>/x<b>$ ^v/y<c>$^./.<sent>$"), rule


def test_a_template_that_never_ends_is_named():
    with pytest.raises(library.RuleError, match="g:2: error: a template of this rule calls itself"):
        ours("TEMPLATE t = 0 (n) LINK T:t ;\nSELECT (n) (T:t) ;", "^w/x<n>/x<v>$")


@pytest.mark.parametrize(
    ("grammar", "text", "result"),
    [
        ("SELECT (<W=MIN>) ;", '"<a>"\n\t"a" <W:2>\n\t"b" <W:1.5>\n', '"<a>"\n\t"b" <W:1.5>\n\n'),
        ("REMOVE (<W>5>) ;", '"<a>"\n\t"a" <W:7>\n\t"b" <W:5>\n', '"<a>"\n\t"b" <W:5>\n\n'),
        (
            '"x" "y" ;\nSELECT (a) IF# x\n(0 (b) OR# or\n(c) LINK# and\n0 (a)) ;',
            "^w/x<a>/x<b>$",
            "^w/x<a>$",
        ),
        (
            'PARENTHESES = ("<(>" "<)>") ; SPLITCOHORT ("<n>" "n" k "<o>" "o" k) (a) ;',
            "^w/x<a>$ ^(/(<l>$ ^)/)<r>$",
            "^n/n<k>$ ^o/o<k>$ ^(/(<l>$ ^)/)<r>$",
        ),
        ('MERGECOHORTS ("<n>" "n" k) (a) WITH (1 (b)) ;', '^w/x<a>$ "[1]^v/y<b>$» ', ' "[1]^n/n<k>$» '),
        ("REMCOHORT (b) ;", "^w/x<a>$ «^v/y<b>$» ^t/t<t>$", "^w/x<a>$ «» ^t/t<t>$"),
        ("PROTECT (a) ; ADD (k) (*) ;", "^w/x<a>/x<b>$", "^w/x<a>/x<b><k>$"),
        ("ADD (k) BEFORE (b) (a) ;", "^w/x<a><b>$", "^w/x<a><k><b>$"),
        (
            "LIST A = a b ; LIST B = b c ; ADD (k) A ∩ B ; ADD (l) A ∆ B ;",
            "^w/x<a>/x<b>$",
            "^w/x<a><l>/x<b><k>$",
        ),
        ("LIST A = a ^b ; LIST A += c ; SELECT A ;", "^w/x<c>/x<d>$", "^w/x<c>$"),
        (
            "SELECT (a) (0 (VAR:x)) ;",
            "[<STREAMCMD:SETVAR:x>]^w/x<a>/x<b>$\0^w/x<a>/x<b>$",
            "[<STREAMCMD:SETVAR:x>]^w/x<a>$\0^w/x<a>/x<b>$",
        ),
        ('SUBSTITUTE ("<w>") ("<v>") (a) ;', "^w/x<a>$", "^v/x<a>$"),
        (
            "REMOVE (a) ; REMOVE (t) IF (-1DA (a)) ;",
            "^w/x<a>/x<b>/x<c>$ ^v/y<t>/y<u>$",
            "^w/x<b>/x<c>$ ^v/y<t>/y<u>$",
        ),
        (
            "SETPARENT (a) TO (1 (c)) ; ADDRELATION (r) (a) TO (1 (c)) ;",
            "^w/x<a>/p<q>+x<a>$ ^v/y<c>$",
            "^w/x<a><R:r:2><#1→2>/p<q><#1→2>+x<a><R:r:2>$ ^v/y<c><#2→2>$",
        ),
    ],
)
def test_other_forms(grammar, text, result):
    assert ours(grammar, text, "cg" if text[0] == '"' else "apertium") == result


@pytest.mark.parametrize(
    ("statement", "column", "cause"),
    [
        ("SELECT Nuon ;", 8, "did you mean Noun"),
        ("SELECT (n) IF (-1 Noun ;", 24, "`)` is missing"),
        ("SET A = Noun SELECT A ;", 13, "the final `;` is missing"),
        ("SELECT;", 1, "unexpected `SELECT`"),
        ("SELECT (n) IF (1 Noun) OR (2 Noun) ;", 24, "unexpected `OR`"),
        ("MAP TARGET Noun ;", 5, "unexpected `TARGET`; expected"),
        ("ADDCOHORT (a) Noun ;", 15, "expected BEFORE or AFTER"),
        ("TEMPLATE t = [Noun Noun] ;", 20, "expected `,` or `]`"),
        pytest.param(f"SELECT Noun {'(' * 5000}1 Noun{')' * 5000} ;", 1, "nested too deeply", id="deep"),
        ("SELECT (n) IF (Noun (v)) ;", 16, "starts with a position"),
        ('LIST A = "a ;', 10, "never closed"),
        ('LIST A = "(a"r ;', 10, "regular expression"),
        ("LIST Noun = v ;", 6, "already defined"),
        ("SELECT (n) IF (T:none) ;", 16, "template none is not defined"),
        ("INCLUDE none.cg3 ;", 9, "there is no file"),
        ("EXTERNAL ONCE /bin/true (n) ;", 1, "never names a program"),
        ("WITH (n) { EXTERNAL ONCE /bin/true (n) ; } ;", 12, "never names a program"),
        ("SETPARENT (n) IF (1 (v)) ;", 26, "TO"),
        ("JUMP (nowhere) (n) ;", 1, "no ANCHOR, section or rule named nowhere"),
        ('APPEND (n "a") (n) ;', 1, "lemma"),
        ('ADDCOHORT ("<a>" n "a") AFTER (n) ;', 1, "lemma"),
        ('ADDCOHORT ("a" n) AFTER (n) ;', 1, "starts with its form"),
        ('CMDARGS += "--always-span" ;', 1, "--always-span"),
    ],
)
def test_mistakes_and_refusals_have_their_place(statement, column, cause):
    with pytest.raises(library.RuleError) as caught:
        program_of(f"LIST Noun = n ;\n{statement}\nSELECT Noun ;")
    (problem,) = caught.value.problems
    assert (problem.line, problem.column) == (2, column) and cause in problem.message


@pytest.mark.parametrize(
    "rules",
    [
        "SECTION\nSUBSTITUTE:one ITERATE (a) (b) (a) ;\nSUBSTITUTE ITERATE (b) (a) (b) ;",
        "SECTION\nCOPY:one ITERATE (k) (a) ;",
        'SECTION\nADDCOHORT:one ITERATE ("<n>" "n" a) AFTER (a) ;',
        'ADDCOHORT ("<n>" "n" b) AFTER (<<<) - (b) ;\nSECTION\nSUBSTITUTE (b) (a) (b) ;\nDELIMIT:one (a) ;',
        "ANCHOR again ;\nSUBSTITUTE (a) (a) (a) ;\nJUMP:one (again) (a) ;",
        'ADDCOHORT ("<n>" "n" b) AFTER (a) ;\nSECTION\nSWITCH:one (a) WITH (0* (b)) ;\nADD (k) (a) ;',
    ],
)
def test_a_grammar_that_cannot_end_is_stopped_and_named(folder, rules):
    assert ":one (g:" in rudrico("-r", save("g", rules), stdin="^w/x<a>$").err
    assert "does not settle" in rudrico("-r", "g", "--strict", stdin="^w/x<a>$", code=1).err


def test_in_a_layer_list_only_a_join_takes_the_signs_between_words(folder):
    save("join.rules", "[surface='a'], <'-'>, [surface='b'] --> [surface=@@, CAT='n'].")
    save("drop.cg3", "REMCOHORT (x) ;")
    text = "^a/a<n>$-^b/b<n>$ «^c/c<x>$» ^d/d<n>$"
    for first, second in (("join.rules", "drop.cg3"), ("drop.cg3", "join.rules")):
        assert rudrico("-r", first, "-r", second, stdin=text).out == "^a-b/a-b<n>$ «» ^d/d<n>$"


def test_in_a_layer_list_with_an_included_file(folder):
    save("all/sets.cg3", "LIST Det = det ;")
    save("all/my.cg3", GRAMMAR.replace("LIST Det = det", "INCLUDE sets.cg3"))
    save("all/before.rules", "[surface='no'] --> [surface='em', CAT='pr'], [surface='o', CAT='det'].")
    save("all/after.rules", "[CAT='n']! --> []{+TAG='sure'}.")
    save("all/layers.txt", "before.rules\nmy.cg3\nafter.rules\n")
    text = "^no/no<x>$ ^canto/canto<n>/cantar<v>$"
    assert rudrico("-r", "all", stdin=text).out == "^em/em<pr>$ ^o/o<det>$ ^canto/canto<n><sure>$"
    save("all/sets.cg3", "LIST Det = art ;")
    assert "cantar" in rudrico("-r", "all", stdin=text).out


@pytest.mark.parametrize("format_name", ["xml", "conllu"])
def test_a_property_is_a_tag(folder, format_name):
    grammar = """SELECT (CAT=n) (-1 (CAT=det)) ; SUBSTITUTE (NUM=s) (NUM=p) (CAT=n) ; MAP (@X) ("o") ;
        REMCOHORT ("<x>") ; ADDCOHORT ("<y>" "y" CAT=y) AFTER (CAT=n) ;"""
    before = [
        word("o", "o CAT=det"),
        word("canto", "canto CAT=n NUM=s", "cantar CAT=v"),
        word("x", "x CAT=x"),
    ]
    rudrico("-r", save("g", grammar), save("in", written([before], format_name)), "-o", "out")
    after = [word("o", "o CAT=det TAG=@X"), word("canto", "canto CAT=n NUM=p"), word("y", "y CAT=y")]
    assert list(map(list, library.read("out"))) == [after]
    assert list(library.load_rules("g").apply(library.Sentence(before))) == after


def test_the_library_sees_the_grammars_windows(folder):
    save("in", "^a/a<n>/a<v>$^!/!<x>$ ^b/b<k>$^./.<sent>$")
    rules = library.load_rules(save("g", 'DELIMITERS = "<.>" ; SELECT (n) (1* (k)) ;'))
    library.write(rules.apply_all(library.read("in")), "out")
    assert (folder / "out").read_text() == "^a/a<n>$^!/!<x>$ ^b/b<k>$^./.<sent>$" and len(rules) == 1


@pytest.mark.parametrize("context", ["(1* (m))", "(1* (META:/-/r))", "(-1*W (m f))"])
def test_several_processes_give_the_same(folder, context):
    save("g", f"DELIMITERS = (a b c) ; SELECT (a) {context} ;")
    save("in", "".join(seeded(70, grammar_strategies.text, (), "apertium")) * 40)
    alone, shared = rudrico("-r", "g", "in"), rudrico("-r", "g", "in", "-j", 2)
    assert alone.out == shared.out != (folder / "in").read_text()
    assert ("one process does all" in shared.err) == ("W" in context)


def test_a_flush_is_answered_at_once_and_a_fault_loses_nothing(folder):
    save("g", GRAMMAR + "REMOVE (x) (1*W (META:/x/r)) ;")
    with start("-r", "g") as process:
        process.stdin.write(TEXT.encode() + b"\0")
        assert read_until(process.stdout, b"\0").decode() == RESULT + "\0"
    assert rudrico("-r", "g", stdin=TEXT + "^cut/off<n", code=1).out.strip() == RESULT.strip()


def test_the_workbench(folder):
    save("g", GRAMMAR + "LIST Spare = x ;\nREMOVE (x) IF (NOT 1* (v) BARRIER (n)) ;\n")
    save("in", TEXT)
    assert (
        "1. SELECT:noun (g:4): choose [canto]\n       - canto/v,lemma=cantar"
        in rudrico("trace", "-r", "g", "in").out
    )
    reasons = rudrico("trace", "-r", "g", "in", "--word", "canto", "--why-not", "noun").out
    assert "it did apply, in step 1" in reasons
    assert "context 1, (-1C Det), does not hold: it stopped at ou/cnj" in reasons
    rudrico("trace", "-r", "g", "in", "--html", "page.html")
    assert "SELECT:noun (n) IF (-1C Det)" in (folder / "page.html").read_text()
    gold = save("gold", re.sub("/canto<n>", "", TEXT))
    rows = json.loads(rudrico("eval", "-r", "g", "in", "--gold", gold, "--json").out)["rules"]
    assert [(row["rule"], row["removed_right"]) for row in rows] == [("SELECT:noun (g:4)", 1)]
    warnings = rudrico("check", "-r", "g", "--corpus", "in").out
    assert re.findall(r"g:(\d+):\d+: warning: (\w+ \w+)", warnings) == [
        ("5", "the set"),
        ("6", "NOT turns"),
        ("6", "the rule"),
    ]


@settings(max_examples=examples(60))
@given(cases(FEATURES, percent=40, formats=["apertium"]))
def test_a_trace_follows_any_grammar(case):
    page = TracePage([RuleSource("g", case.grammar)])
    for history in histories(engine_for(program_of(case.grammar)), parse(case.text, "apertium")):
        page.add(history)
        *_, (last, _) = history.states()
        assert [each.surface for each in last] == [each.surface for each in history.result]
