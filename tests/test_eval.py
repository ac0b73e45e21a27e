import csv
import io
import json
import re
from functools import cache

import pytest
from helpers import SHARED, needs_shared, rudrico, save, word, written
from hypothesis import given
from hypothesis import strategies as st
from test_conllu import table

from rudrico import Annotation, Segment, Sentence
from rudrico.language.source import RuleSource
from rudrico.pipeline.loading import compile_sources, engine_for
from rudrico.workbench.alignment import align
from rudrico.workbench.history import histories
from rudrico.workbench.readings import Criteria
from rudrico.workbench.scoring import Score

TEXT = [
    [word("o", "o CAT=det", "o CAT=pro"), word("canto", "c CAT=nou", "c CAT=ver"), word(".", ". CAT=pun")],
    [word("eu", "eu CAT=pro"), word("=canto", "c CAT=nou", "c CAT=ver"), word("na", "na CAT=pre")],
    [
        word("São", "s CAT=ver"),
        word("Paulo", "p CAT=nou"),
        word("xpto", "x CAT=nou UNK=true", "x CAT=ver UNK=true"),
    ],
]
# One sentence where the text has three, a split word, and a joined one.
GOLD = table("""
    1   o      o DET   _ _ _ _ _ _
    2   canto  c NOUN  _ _ _ _ _ _
    3   .      . PUNCT _ _ _ _ _ _
    4   eu     e PRON  _ _ _ _ _ _
    5   =canto c VERB  _ _ _ _ _ _
    6-7 na     _ _     _ _ _ _ _ _
    6   em     e ADP   _ _ _ _ _ _
    7   a      o DET   _ _ _ _ _ _
    8   São~Paulo s PROPN _ _ _ _ _ _
    9   xpto   x NOUN  _ _ _ _ _ _
""")
RULES = """\
noun: [CAT='nou'][CAT='ver'] --> [CAT='nou']+.
[surface='na'] --> [surface='em', CAT='pre'], [surface='a', CAT='det'].
[surface='são'], [surface='paulo'] --> [CAT='nou'].
"""


@pytest.fixture
def evaluate(folder):
    save("in.xml", written(TEXT, "xml"))
    save("gold.conllu", GOLD)
    save("r.rules", RULES)
    return lambda *more, gold="gold.conllu": (
        rudrico("eval", "-r", "r.rules", "--tags", "pt", "--gold", gold, "in.xml", *more).out
    )


def test_the_figures(evaluate):
    report = json.loads(evaluate("--json"))
    summary = report["summary"]
    assert (summary["scored"], summary["kept"], summary["ambiguous"], summary["readings_per_word"]) == (
        5,
        80,
        20,
        1.111,
    )
    assert [(row["precision"], row["recall"]) for row in report["segmentation"]] == [(100, 100)] * 3
    assert report["rules"][0] == {
        "rule": "noun (r.rules:1)",
        "fired": 3,
        "removed_right": 1,
        "whole": 1,
        "examples": "2: eu [=canto] na",
    }
    assert report["ambiguities_left"] == [{"tags": "det / pro", "count": 1, "words": "o (1)"}]
    assert ["kept", "80.00%"] in [line.split() for line in evaluate().splitlines()]


def test_gold_that_is_split_without_ranges(evaluate):
    split = [word("em", "em CAT=pre"), word("a", "o CAT=det")]
    gold = [[word(w.surface, f"l CAT={w.annotations[-1].get('CAT')}") for w in sentence] for sentence in TEXT]
    save("gold.cg", written([gold[0], gold[1][:2] + split, gold[2]], "cg"))
    words, splits, joins = json.loads(evaluate("--json", gold="gold.cg"))["segmentation"]
    assert (words["precision"], words["recall"], splits["recall"], joins["precision"]) == (88.89, 80, 100, 0)


def test_against_other_rules(evaluate):
    save("old.rules", "[CAT='nou'][CAT='ver'] --> [CAT='ver']+.")
    report = json.loads(evaluate("--against", "old.rules", "--json"))
    assert [(row["word"], row["rule"]) for row in report["fixed"] + report["broke"]] == [
        ("1: o [canto] .", "old.rules:1"),
        ("2: eu [=canto] na", "noun (r.rules:1)"),
    ]


def test_a_word_is_no_formula_in_csv(evaluate):
    save("r.rules", "")
    save("in.xml", written(TEXT[1:], "xml"))
    rows = list(csv.DictReader(io.StringIO(evaluate("--csv"))))
    assert rows[-1]["words"] == "'=canto (1)"


def test_wrong_gold_is_refused(evaluate):
    save("other.xml", written([[word(letter, "x CAT=nou") for letter in "bcdfghjk"]], "xml"))
    assert "not the same text" in rudrico("eval", "--gold", "other.xml", "in.xml", code=1).err
    assert "has no property CAT" in rudrico("eval", "--gold", "gold.conllu", "in.xml", code=1).err


def scores(rules, gold="pt/dev.gold.xml.gz"):
    data = SHARED / "data"
    return json.loads(
        rudrico("eval", "-r", rules, "--gold", data / gold, data / "pt/dev.xml.gz", "--json").out
    )


@pytest.mark.slow
@needs_shared
def test_the_known_figures_of_the_benchmark_rules():
    summary = scores(SHARED / "bench/layers.txt")["summary"]
    assert (summary["kept"], summary["ambiguous"]) == (99.63, 9.99)


@pytest.mark.slow
@needs_shared
def test_the_portuguese_rules_reach_their_figures():
    summary = scores("pt")["summary"]
    assert summary["kept"] >= 99.3 and summary["ambiguous"] <= 6 and summary["scored_share"] >= 97
    splits = scores("pt", "ud/pt_bosque-dev.conllu.gz")["segmentation"][1]
    assert splits["precision"] >= 99 and splits["recall"] >= 99


def test_whole_readings(folder):
    text = (
        "^foi/ir<vblex><ifi><p3><sg>/ser<vbser><ifi><p3><sg>$ "
        "^disse/dizer<vblex><ifi><p1><sg>/dizer<vblex><ifi><p3><sg>$ "
        "^de/de<pr>/de<n>$ ^agente/agente<n><mf><sg>$ ^zur/*zur$"
    )
    rows = [
        "foi ser AUX Mood=Ind",
        "disse dizer VERB Mood=Ind|Person=3",
        "de de SCONJ _",
        "agente agente NOUN Gender=Fem|Number=Sing",
        "zur zur ADJ _",
    ]
    lines = ["{}\t{}\t{}\t{}\t_\t{}\t_\t_\t_\t_\n".format(n, *row.split()) for n, row in enumerate(rows, 1)]
    save(
        "r.rules",
        "go: [lemma='ir'] --> [lemma='ir']+.\n[GEN='m'] --> [GEN='m']+.\n[CAT='pre'] --> [CAT='pre']+.",
    )
    command = ("eval", "-r", "r.rules", "--tags", "pt", "--gold", save("g.conllu", "".join(lines) + "\n"))
    report = json.loads(rudrico(*command, "--json", stdin=text).out)
    assert (report["summary"]["kept"], report["summary"]["ambiguous"]) == (100, 0)
    assert list(report["whole_readings"].values())[1:] == [4, 75, 25, 80]
    assert report["readings_left"] == [{"readings": "ver: 1 / 3", "count": 1, "words": "disse (1)"}]
    assert [report["unknown_words"][name] for name in ("words", "category", "ambiguous")] == [1, 100, 100]
    assert (report["rules"][0]["rule"], report["rules"][0]["whole"]) == ("go (r.rules:1)", 1)
    assert (report["summary"]["scored_of_all_words"], report["unknown_words"]["share_of_all_words"]) == (
        80,
        20,
    )
    shown = rudrico(*command, stdin=text).out
    opening, first_table, *_ = shown.split("\n\n")
    assert re.findall(r"[\d.]*\d%?", opening) == (
        ["5", "60.00%", "40.00%", "80.00%", "75.00%", "20.00%", "100.00%", "0.00%"]
    )
    assert first_table.startswith("All words") and "Segmentation" not in shown


# Each word's categories, and the ways in which the gold may have it.
WORDS = {
    "canto": (["nou", "ver"], [[("canto", "nou")], [("canto", "ver")], [("canto", "adj")]]),
    "Canto": (["nou", "ver"], [[("Canto", "ver")]]),
    "o": (["det", "pro"], [[("o", "det")], [("o", "pro")]]),
    "na": (["pre"], [[("na", "pre")], [("n", "pre"), ("a", "det")]]),
    "são": (["ver"], [[("são", "ver")]]),
    "paulo": (["nou"], [[("paulo", "nou")]]),
    "de novo": (["adv"], [[("de novo", "adv")], [("de", "adv"), ("novo", "adj")]]),
}
TOKENS = [(surface, parts) for surface, (_, golds) in WORDS.items() for parts in golds]
PROGRAM = compile_sources([RuleSource("r.rules", RULES)])


@given(st.lists(st.lists(st.sampled_from(TOKENS), min_size=1, max_size=8), min_size=1, max_size=4))
def test_judging_equal_words_once_changes_no_figure(text):
    def fresh(surface, *categories):
        return Segment(surface, [Annotation(surface, {"CAT": category}) for category in categories])

    def report(segment):
        sentences = [Sentence(segment(each, *WORDS[each][0]) for each, _ in tokens) for tokens in text]
        gold = [Sentence(segment(*part) for _, parts in tokens for part in parts) for tokens in text]
        score = Score(Criteria(["CAT"], [], {"CAT"}, gold))
        for history, links in zip(
            histories(engine_for(PROGRAM), sentences), align(sentences, gold, "gold"), strict=True
        ):
            score.add(history, links)
        return score.report()

    assert report(cache(fresh)) == report(fresh)
