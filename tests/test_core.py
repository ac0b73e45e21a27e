"""The core's own promises: bounded tables, checked memory, and the perceptron's numbered features."""

import json
import random
import re

import pytest
from drawing import seeded
from helpers import convert, examples, rule_set, word, written
from hypothesis import given, settings
from hypothesis import strategies as st
from rule_strategies import rule_file, rule_files, sentence, sentences

import rudrico
from rudrico import Sentence
from rudrico.core.base import vocab
from rudrico.core.program import Program
from rudrico.engine.compiler import compile_rule_set
from rudrico.engine.engine import Engine
from rudrico.taggers.base import Settings
from rudrico.taggers.lexicon import Tagged
from rudrico.taggers.trained import Trained

FORMS = ["a", "A", "a b", "b", "b a b", "a\tb", "b\ta", "x-1", "É", "éa", "1 a", "A A", "", "..", "ab\n\n"]


@pytest.mark.parametrize("format_name", ["xml", "apertium", "cg", "conllu"])
@settings(max_examples=examples(25))
@given(rule_files(4), st.lists(sentences(5, shortest=1, offsets=100), min_size=4, max_size=8))
def test_new_generations_of_words_change_nothing(format_name, rules, inputs):
    text = written(inputs, format_name)
    expected = convert(text, format_name, rules, delimiters=["\\n"])
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(vocab, "MOST_BYTES", 6000)
        assert convert(text, format_name, rules, delimiters=["\\n"]) == expected


def test_words_with_more_readings_than_a_mask_has_bits():
    many = word("w", *(f"l{n} N={n}" for n in range(130)))
    rules = rudrico.parse_rules("|[A='1']| [] --> [N='1']+. |[A='2']| [] --> [N='65']+.")
    result = rules.apply(Sentence([word("a", "a A=1"), many, word("a", "a A=2"), many]))
    assert [result[1], result[3]] == [word("w", "l1 N=1"), word("w", "l65 N=65")]


def test_rules_beyond_the_first_blocks_of_a_vector():
    rules = "".join(f"[surface='w{n}'] |[C='{n % 7}']| --> [surface='n{n}']." for n in range(4200))
    given = [
        each for n in (0, 63, 64, 4095, 4096, 4199) for each in (word(f"w{n}"), word("c", f"c C={n % 7}"))
    ]
    result = rudrico.parse_rules(rules).apply(Sentence(given))
    assert [each.surface for each in result.segments[::2]] == ["n0", "n63", "n64", "n4095", "n4096", "n4199"]


@pytest.mark.slow
def test_a_damaged_program_fails_cleanly_or_runs():
    """The cache's checksum keeps such programs out. Should one get in, it must not reach unchecked memory."""
    failures = 0
    inputs = seeded(30, sentence, shortest=3)
    for seed, text in enumerate(seeded(300, rule_file, only_filters=True)):
        rng = random.Random(seed)
        program = compile_rule_set(rule_set(text))
        wild = [-1, -7, 70, 5000, 2**31 - 1, -(2**31)]
        for _ in range(rng.randint(1, 3)):
            if cells := rng.choice(rng.choice(list(program.tables.values()))):
                cells[rng.randrange(len(cells))] = rng.choice(wild)
        if seed % 2:
            program.records = re.sub(
                rb"(?<=[,\[])\d\d?(?=[,\]])",
                lambda number, rng=rng: b"9" * len(number[0]) if rng.random() < 0.05 else number[0],
                program.records,
            )
        chosen = rng.sample(inputs, 3)
        try:
            engine = Engine(Program.from_bytes(program.to_bytes()))
            for segments in chosen:
                engine.apply(Sentence(segments))
        except (IndexError, OverflowError, MemoryError, ValueError):
            failures += 1
    assert 30 < failures < 300


THREE_TAGS = [[("a", "X"), ("b", "Y"), ("A", "Z")]]
corpora = st.lists(
    st.lists(st.tuples(st.sampled_from(FORMS), st.sampled_from("XYZ")), min_size=1, max_size=6),
    min_size=1,
    max_size=25,
)


def trained(corpus):
    columns = [zip(*pairs, strict=True) for pairs in corpus]
    tagged = [Tagged(words, tags, words) for words, tags in columns]
    return Trained.train(tagged, Settings(iterations=2), [], lambda *_: None)


def plainly_tagged(model, surfaces):
    """The perceptron by its features' names, as the model file has them."""
    weights, kinds, tags = model.tagger.data["weights"], model.tagger.data["kinds"], [-1, -1]

    def view(text):
        letters = ["X" if c.isupper() else "x" if c.isalpha() else "d" if c.isdigit() else c for c in text]
        return text.lower(), kinds.get(text.lower(), "?"), re.sub(r"(.)\1+", r"\1", "".join(letters))

    views = [("", "-", "")] * 2 + list(map(view, surfaces)) + [("", "-", "")] * 2
    for at, text in enumerate(surfaces, 2):
        (lw, lk, lh), (w, k, h), (rw, rk, rh), t = *views[at - 1 : at + 2], tags[-1]
        names = [
            "bias",
            f"W {text}",
            f"w {w}",
            f"k {k}",
            f"h {h}",
            f"hk {h} {k} {at == 2}",
            f"hhh {lh} {h} {rh}",
        ]
        names += [f"s{n} {w[-n:]}" for n in range(1, 6)] + [f"p{n} {w[:n]}" for n in range(1, 5)]
        if len(parts := w.replace("-", " ").split()) > 1:
            for letter, part in (("F", parts[0]), ("L", parts[-1])):
                names += [f"{letter} {part}", f"{letter}k {kinds.get(part, '?')}"]
        for n in (-2, -1, 1, 2):
            lower, kind, shape = views[at + n]
            names += [f"{n}w {lower}", f"{n}k {kind}"] + [f"{n}s {lower[-3:]}", f"{n}h {shape}"] * (n % 2)
        names += [f"ww- {lw}\t{w}", f"ww+ {w}\t{rw}", f"wk- {w} {lk}", f"wk+ {w} {rk}", f"kk- {k} {lk}"]
        names += [f"kk+ {k} {rk}", f"kw- {k} {lw}", f"kw+ {k} {rw}", f"kk++ {rk} {views[at + 2][1]}"]
        names += [f"t {t}", f"tt {t} {tags[-2]}", f"tw {t} {w}", f"tk {t} {k}", f"tkk {t} {k} {rk}"]
        scores = [0] * len(model.lexicon.tags)
        for cells in (weights.get(name, "").split() for name in names):
            for tag, weight in zip(cells[::2], cells[1::2], strict=True):
                scores[int(tag)] += int(weight)
        tags.append(scores.index(max(scores)))
    return [model.lexicon.tags[tag] for tag in tags[2:]]


@settings(max_examples=examples(100))
@given(corpora, st.lists(st.sampled_from([*FORMS, "new", "A\tb"]), min_size=1, max_size=30))
def test_numbered_features_are_the_named_ones(corpus, surfaces):
    model = trained(corpus)
    for words in (surfaces, *([surface for surface, _ in pairs] for pairs in corpus)):
        if all(sum(model.lexicon.counts(each).values()) < 20 for each in words):  # or one might not be scored
            assert model.tag(words) == plainly_tagged(model, words)


@pytest.mark.parametrize("weights", ["3 5", "-1 5", "0 x", "0 99999999999999", "2147483647 1", "0  1"])
def test_damaged_weights_are_refused(weights):
    data = json.loads(json.dumps(trained(THREE_TAGS).to_data()))
    data["tagger"]["weights"]["bias"] = weights
    with pytest.raises(ValueError, match="weight"):
        Trained.from_data(data)


@pytest.mark.parametrize("entry", [[3, 9, ""], [2**31 - 1, 9, ""], [-1, 9, ""], [0, 9, "", 7, 1, ""], [0, 9]])
def test_a_lexicon_that_names_tags_beyond_its_own_is_refused(entry):
    data = json.loads(json.dumps(trained(THREE_TAGS).to_data()))
    data["lexicon"]["entries"]["a"] = entry
    with pytest.raises(ValueError, match="a tag that the model lacks"):
        Trained.from_data(data)
