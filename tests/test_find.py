"""`rudrico find`, and the search under it."""

import csv
import io
import json

import pytest
from helpers import SAMPLE, SHARED, examples, needs_shared, rudrico, save
from hypothesis import given, settings
from hypothesis import strategies as st

from rudrico import Annotation, Segment, Sentence
from rudrico.workbench.search import SearchPattern

TEXT = """^o/o<det>/o<pro>$ ^canto/canto<nou>/cantar<ver>$ ^acabou/acabar<ver>$^./.<pun>$
^eu/eu<pro>$ ^canto/canto<nou>/cantar<ver>$ ^no/no<x>$ ^coro/coro<nou>$^./.<pun>$
^ele/ele<pro>$ ^o/o<det>/o<pro>$ ^ajuda/ajuda<nou>/ajudar<ver>$^./.<pun>$
"""
GOLD = """^o/o<det>$ ^canto/canto<nou>$ ^acabou/acabar<ver>$^./.<pun>$
^eu/eu<pro>$ ^canto/cantar<ver>$ ^no/em<pre>$ ^coro/coro<nou>$^./.<pun>$
^ele/ele<pro>$ ^o/o<pro>$ ^ajuda/ajudar<ver>$^./.<pun>$
"""
AMBIGUOUS = "[CAT='nou'][CAT='ver']"


def matches(pattern, *more, text=TEXT):
    rows = json.loads(rudrico("find", pattern, "--json", *more, stdin=text).out)["matches"]
    return [(row["sentence"], row["match"]) for row in rows]


def test_each_match_has_its_place_and_context(folder):
    lines = rudrico("find", AMBIGUOUS, save("in", TEXT), "--context", 1).out.splitlines()
    assert lines == ["in:1:        o [canto] acabou", "in:2:       eu [canto] no", "in:3:        o [ajuda] ."]
    assert "[canto/nou/ver,lemma=cantar]" in rudrico("find", AMBIGUOUS, "in", "--readings").out


@pytest.mark.parametrize(
    ("pattern", "wanted"),
    [
        (f"|[CAT='det']| {AMBIGUOUS}", [(1, "canto"), (3, "ajuda")]),
        (f"~|[CAT='det']| {AMBIGUOUS}", [(2, "canto")]),
        ("|^, [surface='eu'], []*| [CAT='nou']", [(2, "canto"), (2, "coro")]),
        (
            "[CAT='pro'], [CAT='pro'];[CAT='ver']",
            [(1, "o canto"), (2, "eu canto"), (3, "ele o"), (3, "o ajuda")],
        ),
        ("[CAT='ver'], <''>, []", [(1, "acabou ."), (3, "ajuda .")]),
        ("[surface=('-->';'ELE')]  # a comment", [(3, "ele")]),
    ],
)
def test_patterns(pattern, wanted):
    assert matches(pattern) == wanted


def test_a_word_without_readings_is_found():
    assert matches("[surface='x']", text='"<x>"\n"<y>"\n\t"y" n\n') == [(1, "x")]


ITEMS = st.sampled_from(["[CAT='a']", "[CAT='b']!", "~[CAT='a']", "[]", "[CAT=X]"])
REPEATS = st.sampled_from(["", "?", "*", "{2}", "{1,}"])
REPEATED = ITEMS | st.tuples(ITEMS.filter(lambda item: "X" not in item), REPEATS).map("".join)
READINGS = st.lists(st.sampled_from("ab").map(lambda tag: Annotation("x", {"CAT": tag})), max_size=2)


@settings(max_examples=examples(200))
@given(
    st.lists(REPEATED, max_size=3), st.lists(ITEMS, min_size=1, max_size=2), st.lists(READINGS, max_size=9)
)
def test_the_search_misses_no_place(left, body, readings):
    pattern = SearchPattern(f"|{', '.join(left)}| " * bool(left) + ", ".join(body))
    sentence = Sentence([Segment("w", each) for each in readings])
    wanted = [at for at in range(len(sentence)) if pattern.engine.probe(0, sentence, at)]
    assert [words.start for words in pattern.matches(sentence)] == wanted


def test_after_rules_and_with_their_definitions(folder):
    save("my.rules", f"@Open = {AMBIGUOUS}.\n|[CAT='det']| @Open --> [CAT='nou']+.")
    assert matches("@Open", "-r", "my.rules") == [(2, "canto")]
    assert matches(AMBIGUOUS, "-r", save("g", "SELECT (nou) IF (-1 (det)) ;")) == [(2, "canto")]


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("surface", {"canto": 2, "ajuda": 1}),
        ("lemma", {"cantar/canto": 2, "ajuda/ajudar": 1}),
        ("CAT", {"nou/ver": 3}),
    ],
)
def test_counts(name, counts):
    rows = json.loads(rudrico("find", AMBIGUOUS, "--count", name, "--json", stdin=TEXT).out)["counts"]
    assert {row["value"]: row["count"] for row in rows} == counts


def test_gold_says_what_is_right(folder):
    arguments = [save("in", TEXT), "--gold", save("gold", GOLD)]
    report = json.loads(rudrico("find", AMBIGUOUS, *arguments, "--json").out)
    assert [row["gold"] for row in report["matches"]] == ["nou", "ver,lemma=cantar", "ver,lemma=ajudar"]
    assert [(row["category"], row["count"]) for row in report["right_in_gold"]] == [("ver", 2), ("nou", 1)]
    assert "=> pre,lemma=em (not offered)" in rudrico("find", "[surface='no']", *arguments).out
    assert "nou (1), ver (1)" in rudrico("find", AMBIGUOUS, *arguments, "--count", "surface").out


@needs_shared
def test_the_parts_of_a_split_have_their_own_gold():
    arguments = [
        "-r",
        "pt",
        SHARED / "data/pt/dev.xml.gz",
        "--gold",
        SHARED / "data/ud/pt_bosque-dev.conllu.gz",
    ]
    report = json.loads(rudrico("find", "|[surface='de']| [surface='o']", *arguments, "--json").out)
    commonest = report["right_in_gold"][0]
    assert commonest["category"] == "det" and commonest["count"] > 400 and commonest["share"] > 90


def test_csv_keeps_text_as_text():
    text = rudrico("find", "[CAT='x']", "--csv", stdin='^=A1/a<n>$ ^"b,c/b<x>$').out
    (row,) = csv.DictReader(io.StringIO(text))
    assert (row["left"], row["match"]) == ("'=A1", '"b,c')


@pytest.mark.parametrize(
    ("arguments", "code", "said"),
    [
        (["[CAT='adj']"], 1, ""),
        (["[UPOS='NOUN']"], 1, "UPOS"),
        (["[CAT='nou'"], 2, "pattern:1:"),
        (["[CAT='nou'],"], 2, "pattern:1:"),
        (["@None"], 2, "pattern:1:1: error"),
        (["[] --> []+."], 2, "the left side of a rule"),
        ([""], 2, "the left side of a rule"),
        (["[]", "missing.xml"], 2, "missing.xml"),
    ],
)
def test_exit_codes_are_greps(arguments, code, said):
    done = rudrico("find", *arguments, stdin=TEXT, code=code)
    assert done.out == "" and said in done.err and "-->" not in done.err


def test_a_file_named_find_is_still_an_input(folder):
    assert rudrico(save("find", TEXT)).out == TEXT


def test_a_trace_ends_with_the_models_choice(folder):
    arguments = ["-r", "pt", "-m", "pt", SAMPLE]
    steps = list(map(json.loads, rudrico("trace", *arguments, "--json").out.splitlines()))
    chosen = [step for step in steps if step["rule"]["name"] == "model"]
    assert chosen and all(len(step["after"][0]["annotations"]) == 1 for step in chosen)
    result = json.loads(rudrico("find", "[]", "--json", stdin=rudrico(*arguments).out).out)["matches"]
    lemmas = {(row["sentence"], row["word"] - 1): row["readings"] for row in result}
    for step in chosen:
        assert (
            step["after"][0]["annotations"][0]["lemma"].replace(" ", "_")
            in lemmas[step["sentence"], step["position"]]
        )
        assert all(
            each in chosen for each in steps[steps.index(step) :] if each["sentence"] == step["sentence"]
        )
    assert ". model (pt): choose [" in rudrico("trace", *arguments).out
    rudrico("trace", *arguments, "--html", "page.html")
    assert "The model chose" in (folder / "page.html").read_text()
