"""The tagger that ranks whole readings."""

import gzip
import json
import math
import random
import re
import zlib
from base64 import b64encode
from itertools import product

import pytest
import toy_language as toy
from helpers import ROOT, SAMPLE, convert, examples, rudrico, save, word, written
from hypothesis import given, settings
from hypothesis import strategies as st

import rudrico as library
from rudrico.core.base import vocab
from rudrico.core.stats.crf import Lattice
from rudrico.core.stats.crf_features import RankerFeatures
from rudrico.taggers.ranking import chooser_for
from rudrico.taggers.storage import load_model

STORED = ROOT / "tests/models/v2-ranker.model"
STREAM = (
    "^a/o<det><def><f><sg>/a<pr>$ ^agente/agente<n><mf><sg>/agir<vblex><ger>$ "
    "^fala/fala<n><f><sg>/falar<vblex><pri><p3><sg>$"
)


def agreeing(values, count, others=()):
    """A noun's form shows neither its gender nor its number, which are its article's."""
    rng, text, gold = random.Random(0), [], []
    for gender, number in (rng.choice(values) for _ in range(count)):
        article, stem = word(gender + number, f"o CAT=det G={gender} N={number}"), rng.choice(toy.STEMS)
        readings = [f"{stem} CAT=nou G={g} N={n}" for g, n in [*others, *values]]
        text.append([article, word(stem, *readings, f"{stem}ar CAT=ver")])
        gold.append([article, word(stem, f"{stem} CAT=nou G={gender} N={number}")])
    return text, gold


def test_it_ranks_combinations_that_it_never_saw(folder):
    seen = ["ms", "mp", "md", "fs", "fd", "xp", "xd"]
    text, gold = agreeing(seen, 300)
    command = (
        "train",
        save("in.xml", written(text, "xml")),
        "--gold",
        save("gold.xml", written(gold, "xml")),
    )
    rudrico(*command, "-o", "m", "--credit", "By us.")
    text, gold = agreeing(["fp", "xs"], 20, seen)
    model = library.load_model("m")
    assert [list(model.choose(each)) for each in text] == gold
    rudrico(*command, "-o", "again", "--credit", "By us.")
    assert (folder / "m").read_bytes() == (folder / "again").read_bytes()
    assert "By us." in rudrico("model", "m").out
    assert "no lexicon" in rudrico("tag", "-m", "m", stdin="a b", code=2).err


def inflected(count, seed):
    def reading(surface, tag):
        if tag == "VERB":
            return word(surface + "s", f"{surface} UPOS=VERB Tense=Pres")
        return (
            word(surface + "s", f"{surface} UPOS=NOUN Number=Plur")
            if tag == "NOUN"
            else word(surface, f"{surface} UPOS={tag}")
        )

    return [[reading(*each) for each in sentence] for sentence in toy.sentences(count, seed)]


def test_from_gold_alone_it_gives_lemmas_and_features_to_unknown_words(folder):
    rudrico("train", save("t.conllu", written(inflected(100, 0), "conllu")), "--method", "ranker", "-o", "m")
    result = rudrico("--analyser", "m", "-m", "m", "--to", "words", stdin="we zors the zors").out
    assert result == "we/we/PRON zors/zor/VERB.Pres.UNK the/the/DET zors/zor/NOUN.Plur.UNK\n"
    assert rudrico("tag", "-m", "m", stdin="we bals").out == "we/PRON bals/VERB|Tense=Pres\n"
    rudrico("train", save("t.conllu", written(inflected(300, 0), "conllu")), "--method", "ranker", "-o", "m")
    report = rudrico("eval", "-m", "m", save("d.conllu", written(inflected(30, 1), "conllu")), "--json").out
    assert json.loads(report)["tagger"]["accuracy"] > 99


def test_a_model_of_format_version_2_still_gives_its_probabilities():
    sentence = [
        word("we", "we UPOS=PRON"),
        word("bals", "bal UPOS=NOUN Number=Plur", "bal UPOS=VERB Tense=Pres"),
    ]
    model = library.load_model(STORED)
    assert [
        each.get("PROB") for each in model.choose(sentence, threshold=0, probabilities=True)[1].annotations
    ] == ["0.027", "0.973"]
    assert model.tag(["the", "zors"]) == ["DET", "NOUN|Number=Plur"]


def test_a_model_that_cannot_see_the_input_says_so():
    assert (
        "the model chooses by UPOS, but the input has only CAT, TAG"
        in rudrico("-m", STORED, stdin=STREAM).err
    )
    assert rudrico("-m", "pt", stdin=STREAM).err == ""


def test_probabilities_and_threshold():
    def readings(*options):
        return [
            unit.split("/")[1:]
            for unit in re.findall(r"\^(.*?)\$", rudrico("-m", "pt", *options, stdin=STREAM).out)
        ]

    best, every = readings(), readings("--threshold", 0, "--probabilities")
    assert best == [["o<det><def><f><sg>"], ["agente<n><mf><sg>"], ["falar<vblex><pri><p3><sg>"]]
    shares = [
        {text: float(share[:-1]) for text, share in (each.split("<PROB=") for each in own)} for own in every
    ]
    assert all(len(own) == 2 and math.isclose(sum(own.values()), 1, abs_tol=0.002) for own in shares)
    assert [[max(own, key=own.get)] for own in shares] == best == readings("--threshold", 1)
    least = max(min(own.values()) for own in shares) - 0.0005
    assert (
        readings("--threshold", least)
        == [[each for each in own if own[each] >= least] for own in shares]
        != best
    )
    assert "need a model of the method ranker" in (
        rudrico("-m", ROOT / "tests/models/v1-hmm.model", "--probabilities", SAMPLE, code=2).err
    )


TAGS = ["n|G=m", "n|G=f", "v", "v|P=1|G=m"]


@settings(max_examples=examples(30))
@given(
    st.integers(0, 2**32).map(random.Random),  # for the weights, which are too many to draw one by one
    st.lists(st.lists(st.sampled_from(TAGS), min_size=1, max_size=3, unique=True), min_size=3, max_size=3),
)
def test_a_probability_is_the_sum_over_all_paths(rng, tags):
    """Fixing the other words' choices gives conditional probabilities, and those determine the joint ones."""
    lattice = Lattice(features := RankerFeatures("v", False), 10)
    lattice.load(bytes([0] + [1] * 1023), bytes(rng.randint(-8, 8) & 255 for _ in range(1024)))
    offered = [[("x", tag) for tag in of_word] for of_word in tags]
    context = [features.token("w", own, None) for own in offered]

    def weight(path):
        result = 1.0
        for at in range(3):
            fixed = [[offered[n][path[n] if n < at else 0]] for n in range(3)]
            tokens = [context[n] if n == at else features.token("w", fixed[n], None) for n in range(3)]
            shares = lattice.rank(context, tokens)[at][1]
            result *= shares[path[at]] / shares[0]
        return result

    weights = {path: weight(path) for path in product(*(range(len(own)) for own in offered))}
    for at, (_, shares) in enumerate(lattice.rank(context, context)):
        sums = [sum(own for path, own in weights.items() if path[at] == n) for n in range(len(shares))]
        assert shares == pytest.approx([own / sum(sums) for own in sums])


READINGS = [
    "bal UPOS=NOUN Number=Plur",
    "bal UPOS=VERB Tense=Pres",
    "the UPOS=DET",
    "we UPOS=PRON",
    "é UPOS=ADV",
]
RULES = """|[UPOS='DET']| [] --> [UPOS='VERB']-.
    1> [surface='we'], [surface='the'] --> @2*.
    2> [surface='Bals'] --> @1*{surface='ba'}, @1*{surface='ls'}."""
words = st.builds(
    lambda surface, readings: word(surface, *readings),
    st.sampled_from(["we", "the", "Bals", "e\u0301"]),
    st.lists(st.sampled_from(READINGS), min_size=1, max_size=4, unique=True),
)


@settings(max_examples=examples(60))
@given(
    st.lists(st.lists(words, min_size=1, max_size=9), min_size=1, max_size=8),
    st.sampled_from(["xml", "apertium", "cg", "conllu"]),
    st.sampled_from(["", RULES]),
    st.sampled_from([10**8, 3000]),
)
def test_the_short_cut_gives_the_plain_result(sentences, format_name, rules, most_bytes):
    stage = chooser_for(load_model(str(STORED), print))
    text = written(sentences, format_name)
    plain = convert(text, format_name, rules, short_cuts=False, last_stage=stage)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(vocab, "MOST_BYTES", most_bytes)
        assert convert(text, format_name, rules, last_stage=stage) == plain


@pytest.mark.parametrize(
    "damage",
    [{"bits": 40}, {"steps": b64encode(b"\xff" * 99_999).decode()}, {"weights": ""}, {"pivot": 3}],
    ids=lambda damage: next(iter(damage)),
)
def test_damage_behind_a_right_checksum(folder, damage):
    data = json.loads(gzip.decompress(STORED.read_bytes()))["model"]
    data["tagger"] |= damage
    body = json.dumps(data)
    save("m", f'{{"format":"rudrico-model","version":2,"crc32":{zlib.crc32(body.encode())},"model":{body}}}')
    with pytest.raises(library.ModelError, match="damaged"):
        library.load_model("m")
