import re
from itertools import product

import pytest
from drawing import drawn, seeded
from helpers import examples, rule_set, word
from hypothesis import given, settings
from hypothesis import strategies as st
from reference import Undecided, interpret
from rule_strategies import GAPS, feeding_filters, rule_file, rule_files, sentence, sentences

import rudrico
from rudrico import Sentence
from rudrico.core.base import vocab
from rudrico.core.program import Program
from rudrico.core.rewrite import states, vectors
from rudrico.core.rewrite.values import ValueIndex
from rudrico.engine.compiler import compile_rules
from rudrico.engine.engine import Engine
from rudrico.engine.lowering import admits
from rudrico.language import tree
from rudrico.workbench.notation import sentence_with_gaps


def engine_for(rules):
    return Engine(Program.from_bytes(compile_rules(rules.rules, ["rules"]).to_bytes()))


def trial(writer, longest):
    """A sentence, its gaps or None, and whether a log is kept, which takes another way through the engine."""
    segments = sentence(writer, longest, offsets=20)
    gaps = [writer.pick(*GAPS) for _ in segments] if writer.chance(50) else None
    return segments, gaps, writer.chance(50)


def several_trials(longest=8):
    """One engine serves them all, so that later ones meet the tables that earlier ones have filled."""
    return drawn(lambda writer: writer.many(lambda: trial(writer, longest), 4, least=1))


def compare_with_interpreter(text, trials):
    rules = rule_set(text)
    engine = engine_for(rules)
    for segments, gaps, is_logged in trials:
        try:
            expected, loops = interpret(rules, segments, patience=2 * len(segments) + 24, gaps=gaps)
        except Undecided:
            continue
        before = sentence_with_gaps(segments, dict(enumerate(gaps))) if gaps else Sentence(segments)
        result, undone = engine.apply(before, [] if is_logged else None)
        assert (repr(list(result)), len(undone)) == (repr(expected), loops)


@settings(max_examples=examples(700))
@given(rule_files(), several_trials())
def test_engine_equals_the_literal_interpreter(text, trials):
    compare_with_interpreter(text, trials)


@settings(max_examples=examples(100))
@given(rule_files(12, only_filters=True, layers=False), several_trials(longest=14))
def test_many_filters_in_one_layer_on_longer_sentences(text, trials):
    compare_with_interpreter(text, trials)


@settings(max_examples=examples(200))
@given(drawn(feeding_filters), several_trials(longest=14))
def test_an_edit_lets_rules_match_at_earlier_words(text, trials):
    compare_with_interpreter(text, trials)


@settings(max_examples=examples(60))
@given(rule_files(), several_trials())
def test_forgetting_tables_changes_nothing(text, trials):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(vocab, "MOST_BYTES", 3000)
        compare_with_interpreter(text, trials)


@settings(max_examples=examples(60))
@given(rule_files(), several_trials(), st.integers(0, 1))
def test_vectors_with_bits_of_their_own_change_nothing(text, trials, most_extras):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(vectors, "MOST_EXTRAS", most_extras)
        compare_with_interpreter(text, trials)


@settings(max_examples=examples(150))
@given(rule_files(), several_trials())
def test_indexing_readings_by_their_values_changes_nothing(text, trials):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(states, "MOST_UNINDEXED", 0)
        compare_with_interpreter(text, trials)


def test_the_drawn_rules_fire_and_use_every_feature():
    cases = seeded(150, lambda writer: (rule_file(writer, only_filters=writer.chance(50)), sentence(writer)))
    texts = [text for text, _ in cases]
    changed = sum(
        list(engine_for(rule_set(text)).apply(Sentence(before))[0]) != before for text, before in cases
    )
    assert changed > 45
    tests = ["]!", "~[", "=~", "(?P<", "|^", "$|", "]?", "]*", "@Item", "[[", "~|", "]{0,2}", "<'-'>"]
    for feature in (*tests, "]-", "@@", "'+", "S0*", "2>", "]{C=", "]+{", "*{", "@1*", "&[", "{+G", "{-G"):
        assert any(feature in text.split("\n", 2)[2] for text in texts), feature


@settings(max_examples=examples(150))
@given(rule_files(10, only_filters=True), sentences(20))
def test_disambiguation_keeps_every_surface_and_a_reading(text, before):
    after, _ = engine_for(rule_set(text)).apply(Sentence(before))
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


def is_regex(pattern):
    try:
        re.compile(pattern)
    except re.error:
        return False
    return True


def texts_of(pieces, shortest, longest):
    return st.lists(st.sampled_from(pieces), min_size=shortest, max_size=longest).map("".join)


REGEX_PIECES = ["ab", *"ab-'|?*", r"\+", r"\.", ".+", ".*", "[a-b]", "[]-]", "(a|-)", "(-)", "{0}", "(?x:- )"]
regexes = st.builds(tree.Regex, texts_of(REGEX_PIECES, 1, 4).filter(is_regex), st.booleans())
EVERY_SHORT_VALUE = [
    "".join(pieces) for size in range(4) for pieces in product(["ab", *"abB-'+."], repeat=size)
]


@settings(max_examples=examples(150))
@given(st.lists(regexes, min_size=1, max_size=6))
def test_indexed_patterns_match_as_they_would_one_by_one(patterns):
    listed = [(atom, each.pattern, each.ignore_case) for atom, each in enumerate(patterns)]
    index = ValueIndex(compile_rules([], []).replaced(regexes={"A": listed}), "A")
    for value in EVERY_SHORT_VALUE:
        assert set(index.matching(value)) == {
            atom for atom, each in enumerate(patterns) if admits(each, value, False)
        }
