import contextlib
import random
import re

import pytest
from generators import random_gaps, random_rules, random_segments
from helpers import examples, rule_set, word
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import Undecided, interpret

import rudrico
from rudrico import Sentence
from rudrico.core import vectors, words
from rudrico.core.program import Program
from rudrico.core.values import ValueIndex
from rudrico.engine.compiler import compile_rules
from rudrico.engine.engine import Engine
from rudrico.workbench.notation import sentence_with_gaps

seeds = st.integers(0, 2**32).map(random.Random)


def engine_for(rules):
    return Engine(Program.from_bytes(compile_rules(rules.rules, ["rules"]).to_bytes()))


def compare_with_interpreter(rng, text, longest):
    rules = rule_set(text)
    engine = engine_for(rules)
    for attempt in range(5):
        segments = random_segments(rng, longest, offsets=attempt == 0)
        gaps = random_gaps(rng, len(segments)) if attempt % 2 else None
        try:
            expected, loops = interpret(rules, segments, patience=2 * longest + 10, gaps=gaps)
        except Undecided:
            continue
        sentence = sentence_with_gaps(segments, dict(enumerate(gaps))) if gaps else Sentence(segments)
        result, undone = engine.apply(sentence, [] if attempt == 1 else None)
        assert (repr(list(result)), len(undone)) == (repr(expected), loops), text


@settings(max_examples=examples(700))
@given(seeds)
def test_engine_equals_the_literal_interpreter(rng):
    compare_with_interpreter(rng, random_rules(rng), longest=8)


@settings(max_examples=examples(100))
@given(seeds)
def test_many_filters_in_one_layer_on_longer_sentences(rng):
    compare_with_interpreter(rng, random_rules(rng, most=12, only_filters=True, layers=False), longest=14)


@settings(max_examples=examples(60))
@given(seeds)
def test_forgetting_tables_changes_nothing(rng):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(words, "MOST_BYTES", 3000)
        compare_with_interpreter(rng, random_rules(rng), longest=8)


@settings(max_examples=examples(60))
@given(seeds)
def test_vectors_with_bits_of_their_own_change_nothing(rng):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(vectors, "MOST_EXTRAS", rng.choice([0, 1]))
        compare_with_interpreter(rng, random_rules(rng), longest=8)


def test_the_random_rules_fire_and_use_every_feature():
    texts, changed = [], 0
    for seed in range(150):
        rng = random.Random(seed)
        texts.append(random_rules(rng, only_filters=seed % 2))
        before = Sentence(random_segments(rng))
        changed += engine_for(rule_set(texts[-1])).apply(before)[0] != before
    assert changed > 45
    tests = ["]!", "~[", "=~", "(?P<", "|^", "$|", "]?", "]*", "@Item", "[[", "~|", "]{0,2}", "<'-'>"]
    for feature in (*tests, "]-", "@@", "'+", "S0*", "2>", "]{C=", "]+{", "*{", "@1*", "&[", "{+G", "{-G"):
        assert any(feature in text.split("\n", 2)[2] for text in texts), feature


@settings(max_examples=examples(150))
@given(seeds)
def test_disambiguation_keeps_every_surface_and_a_reading(rng):
    before = random_segments(rng, 20)
    after = engine_for(rule_set(random_rules(rng, 10, only_filters=True))).apply(Sentence(before))[0]
    assert [segment.surface for segment in after] == [segment.surface for segment in before]
    for old, new in zip(before, after, strict=True):
        assert set(new.annotations) <= set(old.annotations)
        assert bool(new.annotations) == bool(old.annotations)


def apply(rules, *words):
    return list(rudrico.parse_rules(rules).apply(Sentence(words), strict=True))


A, B = word("a", "a C=x"), word("b", "b C=y")
BOTH = word("w", "w C=x", "w C=y")


@pytest.mark.parametrize(
    ("rules", "words", "count"),
    [
        ("[C='x'], [C='x'] --> [C='x'].", [A] * 3000, 1),
        ("[surface=B, C='y'], [surface=A, C='x'] --> A* B*.", [B] * 150 + [A] * 150, 300),
        ("[surface=/(?P<A>.)(?P<R>.+)/] --> [surface=A], [surface=R].", [word("x" * 900)], 900),
        ("[surface='a'] --> " + ", ".join(["[surface='b']"] * 150) + ".", [A] * 200, 30_000),
        ("[C='x'][C='y'] |[C='y']!| --> [C='y']+.", [BOTH] * 10_000 + [B], 10_001),
        ("[C='y'], [C='x'] --> [surface='c'], [surface='c'], [surface='b', C='y'].", [B] + [A] * 2000, 4001),
    ],
    ids=["join", "sort", "spell out", "expand", "spread left", "travel"],
)
def test_long_work_is_not_taken_for_a_loop(rules, words, count):
    assert len(apply(rules, *words)) == count


@pytest.mark.parametrize(
    "rules",
    [
        "one: [C='x'] --> [C='y']. two: [C='y'] --> [C='x'].",
        "one: [C='x'] --> [surface=@1+'a', C='x'].",
        "one: [surface=S] --> S* S*.",
        (
            "one: [C='x'], [C='x'] --> [C='y']. two: [surface=S, C='y'] "
            "--> [surface=S, C='x'], [surface=S, C='x']."
        ),
    ],
)
def test_a_loop_is_undone_and_named(rules):
    sentence = Sentence([A] * 500)
    with pytest.warns(rudrico.RudricoWarning, match=r"one \(<string>:1\).*separate layers"):
        assert rudrico.parse_rules(rules).apply(sentence) == sentence
    with pytest.raises(rudrico.LoopError):
        apply(rules, *sentence)


def test_a_barrier_rule_on_a_sentence_with_no_barrier():
    rules = "|[C='x']!, ~[C='z']*| [C='x'][C='y'] --> [C='y']+.\n[C='x']! |[]*, [C='z']| --> [C='z']."
    assert apply(rules, *[A, BOTH] * 5000) == [A, word("w", "w C=y")] * 5000


def test_a_dozen_optional_items_and_many_variables():
    many = word("w", *(f"l{n} G=g{n % 7} N=n{n % 11}" for n in range(77)))
    optional = f"|{', '.join(['[]?'] * 40)}, [C='z']| [] --> [G='g0']+."
    assert apply(optional, *[many] * 60) == [many] * 60
    body = ", ".join(f"[lemma=L{n}, G='g0']" for n in range(8))
    result = apply(f"{body} --> {' '.join(f'[lemma=L{n}]+' for n in range(8))}.", *[many] * 8)
    assert [len(segment.annotations) for segment in result] == [11] * 8


def test_too_many_ways_are_refused():
    many = word("w", *(f"l{n}" for n in range(60)))
    items = ", ".join(f"[lemma=L{n}]" for n in range(6))
    with pytest.raises(rudrico.RuleError, match="200,000 ways"):
        apply(f"|{items}| {items} --> []+ []+ []+ []+ []+ [lemma='l0']+.", *[many] * 12)


def test_a_right_context_binds_the_nearest_word():
    rules = "[surface='a'] |[]*, [C=V]| --> [surface='n', C=V]."
    assert apply(rules, A, B, word("c", "c C=z"))[0] == word("n", "n C=y")


@settings(max_examples=examples(400))
@given(seeds)
def test_indexed_patterns_match_as_they_would_one_by_one(rng):
    pieces = [
        "a",
        "b",
        "ab",
        "-",
        "'",
        r"\+",
        r"\.",
        ".+",
        ".*",
        "[a-b]",
        "[]-]",
        "(a|-)",
        "(-)",
        "|",
        "?",
        "*",
        "{0}",
        "(?x:- )",
    ]
    patterns = []
    while len(patterns) < 6:
        with contextlib.suppress(re.error):
            patterns.append(
                re.compile("".join(rng.choices(pieces, k=rng.randint(1, 4))), rng.choice([0, re.I]))
            )
    listed = [(atom, pattern.pattern, bool(pattern.flags & re.I)) for atom, pattern in enumerate(patterns)]
    index = ValueIndex(compile_rules([], []).replaced(regexes={"A": listed}), "A")
    for value in (
        "".join(rng.choices(["a", "b", "ab", "B", *"-'+."], k=rng.randint(0, 3))) for _ in range(60)
    ):
        assert set(index.matching(value)) == {
            atom for atom, pattern in enumerate(patterns) if pattern.fullmatch(value)
        }
