"""Why a rule did not apply to a word.

The rule is rebuilt condition by condition, and the engine tries each stage at the word. The first stage
that fails is the reason, and the edit after which it began to fail is the culprit.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from rudrico.core.scan.signs import SIGN_PATTERN
from rudrico.engine.compiler import compile_rules
from rudrico.engine.edits import Edit
from rudrico.engine.engine import Engine
from rudrico.engine.lowering import admits
from rudrico.language import tree
from rudrico.language.printer import bracket_text, condition_text, gap_text, item_text, negative_text, quoted
from rudrico.model import Segment, Sentence, fold, nfc, spans_of
from rudrico.workbench import notation
from rudrico.workbench.history import History

_SIGN_CATEGORIES = [(name, value) for name in ("CAT", "UPOS") for value in ("pun", "sym", "PUNCT", "SYM")]
_ANYTHING = tree.Item(((tree.Test(()),),))
# A stage must "change something" whenever it matches, or the engine would pass over it.
_ALWAYS_NEW = tree.New(tree.Item(((tree.Test((tree.Condition(tree.SURFACE, (tree.Text("\0"),)),)),),)))


@dataclass(frozen=True)
class _Probe:
    rule: tree.Rule
    failure: str
    offset: int | None = None  # of the segment in question from the body's start, where that is fixed
    item: tree.Item = _ANYTHING  # as far as it has grown


def _without_variables(item: tree.Item) -> tree.Item:
    def relaxed(test: tree.Test) -> tree.Test:
        if test.negated and test.variables():
            return tree.Test(())
        return replace(test, conditions=tuple(c for c in test.conditions if not c.variables()))

    return tree.Item(tuple(tuple(map(relaxed, tests)) for tests in item.choices), item.repeat)


def _growing(item: tree.Item) -> Iterator[tuple[tree.Item, str]]:
    """Ever larger parts of an item, each with what it adds."""
    if len(item.alternatives) > 1 or item.repeat:
        yield item, "no alternative holds" if not item.repeat else "the repeat does not fit"
        return
    tests = item.tests
    for index, test in enumerate(tests):
        if test.negated or not test.conditions:
            yield (
                replace(item, alternatives=(tuple(tests[: index + 1]),)),
                f"{bracket_text(test)} does not hold",
            )
            continue
        for count, condition in enumerate(test.conditions, 1):
            partial = replace(test, conditions=test.conditions[:count])
            if condition.name == tree.SURFACE:
                who = "the surface does not meet"
            else:
                who = "not every reading meets" if test.every else "no reading meets"
            earlier = ", ".join(
                condition_text(c) for c in test.conditions[: count - 1] if c.name != tree.SURFACE
            )
            together = f" together with {earlier}" if earlier and not test.every else ""
            yield (
                replace(item, alternatives=((*tests[:index], partial),)),
                f"{who} {condition_text(condition)}{together}",
            )


def _stages(rule: tree.Rule) -> Iterator[_Probe]:
    """The body, then the contexts outwards, all without variables; then gaps, variables and negatives."""
    start = len(rule.left)
    stop = len(rule.left) + len(rule.body)
    items: dict[int, tree.Item] = dict.fromkeys(range(start, stop), _ANYTHING)
    edges: dict[str, bool] = {"at_start": False, "at_end": False}

    def stage(failure: str, index: int | None = None) -> _Probe:
        left, body, right = (
            tuple(items[i] for i in range(low, high) if i in items)
            for low, high in ((0, start), (start, stop), (stop, len(rule.items)))
        )
        weakened = tree.Rule(
            body, (_ALWAYS_NEW,) * len(body), left, right, edges["at_start"], edges["at_end"]
        )
        if index is None:
            return _Probe(weakened, failure)
        if index < start:
            place = f"item {index + 1} of the left context"
        elif index < stop:
            place = f"item {index - start + 1} of the body"
        else:
            place = f"item {index - stop + 1} of the right context"
        fixed = not any(item.repeat for item in rule.items[min(index, start) : max(index + 1, start)])
        where = f"{place}, {item_text(rule.items[index])}"
        return _Probe(weakened, f"{where}: {failure}", index - start if fixed else None, items[index])

    yield stage("the body does not fit before the end of the sentence")
    for index in (*range(start, stop), *range(start - 1, -1, -1), *range(stop, len(rule.items))):
        for partial, failure in _growing(_without_variables(rule.items[index])):
            items[index] = partial
            yield stage(failure, index)
    for edge, failure in (("at_start", "`^` does not hold"), ("at_end", "`$` does not hold")):
        if getattr(rule, edge):
            edges[edge] = True
            yield stage(f"{failure}: the match does not reach the edge of the sentence")
    for index, item in enumerate(rule.items):
        for side, gap in (("before", item.gap_before), ("after", item.gap_after)):
            if gap:
                gap_after = gap if side == "after" else None
                items[index] = replace(items[index], gap_before=item.gap_before, gap_after=gap_after)
                yield stage(f"the gap {side} it is not {gap_text(gap)}", index)
    for index, item in enumerate(rule.items):
        for partial, failure in _growing(item) if item.variables() else ():
            items[index] = partial
            yield stage(failure, index)
    matching = stage("").rule
    for negative in (*rule.not_left, *rule.not_right):
        on_left = any(negative is each for each in rule.not_left)
        if on_left:
            matching = replace(matching, not_left=(*matching.not_left, negative))
        else:
            matching = replace(matching, not_right=(*matching.not_right, negative))
        text = negative_text(negative, on_left)
        yield _Probe(
            matching, f"{text} forbids it: that context is there, on the {'left' if on_left else 'right'}"
        )
    if len(rule.consequent) != len(rule.body):
        cause = (
            "it matches, but other text stands between the words: to take that in, name the gap, as in <'-'>"
        )
        yield _Probe(replace(matching, consequent=(_ALWAYS_NEW,)), cause)
    yield _Probe(rule, "it matches, but would change nothing, or would remove the word's last reading")


def _case_hint(item: tree.Item, word: Segment) -> str:
    """For a condition that the word would meet but for letter case."""
    pairs = [("lemma", each.lemma) for each in word.annotations] + [(tree.SURFACE, word.surface)]
    pairs += [pair for each in word.annotations for pair in each.properties]
    for condition in (each for test in item.tests if not test.negated for each in test.conditions):
        exact, loose = (
            [
                pair
                for pair in pairs
                if any(_meets(pair, condition.name, value, any_case) for value in condition.values)
            ]
            for any_case in (False, True)
        )
        if loose and not exact and not condition.negated:
            cure = "; /…/i ignores it" if isinstance(condition.values[0], tree.Regex) else ""
            name, text = loose[0]
            return f". Only letter case differs: the word has {name}={quoted(text)}{cure}"
    return ""


def _gap_hint(item: tree.Item, gaps: Sequence[str]) -> str:
    """For an item that asks for a sign which is in one of these gaps, or for any punctuation."""
    conditions = [
        each for test in item.tests if not test.negated for each in test.conditions if not each.negated
    ]
    for sign in (match[0] for gap in gaps for match in SIGN_PATTERN.finditer(gap)):
        pairs = [(tree.SURFACE, sign), (tree.LEMMA, sign), *_SIGN_CATEGORIES]
        if any(
            _meets(pair, each.name, value, False)
            for each in conditions
            for value in each.values
            for pair in pairs
        ):
            return f". {quoted(sign)} stands there, but {sign_advice(sign)}"
    return ""


def sign_advice(sign: str) -> str:
    return f"it is a gap and no word: match it as in <{quoted(sign)}>, or for plain text add --signs words"


def _meets(pair: tuple[str, str], name: str, value: tree.Value, any_case: bool) -> bool:
    word_name, text = pair
    same = fold if any_case else nfc
    if same(word_name) != same(name) or not isinstance(value, tree.Text | tree.Regex):
        return False
    if any_case and isinstance(value, tree.Regex):
        value = replace(value, ignore_case=True)
    return admits(value, text, is_surface=any_case or name == tree.SURFACE)  # a surface's text has no case


@dataclass(frozen=True)
class Answer:
    word: int  # its number in the sentence as it was read, from 1
    applied: bool
    reason: str
    culprit: Edit | None = None


class Explainer:
    def __init__(self, checked: tree.CheckedRule, number: int, layer: range) -> None:
        self._number = number
        self._layer = layer
        self._file = checked.file_number
        self._body = len(checked.rule.body)
        self._stages = list(_stages(checked.rule))
        probes = [tree.CheckedRule(stage.rule, checked.source, 0) for stage in self._stages]
        self._engine = Engine(compile_rules(probes, [checked.source.name], for_probing=True))

    def answers(self, history: History, word: str) -> Iterator[Answer]:
        """One for each place where the word stands, up to the end of the rule's layer."""
        edits = history.edits[: history.count_before(self._layer.stop, self._file)]
        states = list(islice(history.sentences(), len(edits) + 1))
        places: dict[tuple[int, int], list[int | None]] = {}
        for step, segments in enumerate(states):
            spans = spans_of(segments)
            for position in reversed(range(len(segments))):
                if fold(segments[position].surface) == word:
                    places.setdefault(spans[position], [None] * (len(edits) + 1))[step] = position
        undone = any(loop.rules[0].number in self._layer for loop in history.loops)
        for span, positions in sorted(places.items()):
            steps = [
                n
                for n, edit in enumerate(edits, 1)
                if edit.rule.number == self._number and span in edit.spans
            ]
            first, _ = span
            if steps:
                yield Answer(first + 1, True, f"it did apply, in step {steps[0]}")
            elif undone:
                yield Answer(first + 1, False, "its layer loops on this sentence, and was undone")
            else:
                yield Answer(first + 1, False, *self._explain(states, positions, edits))

    def _passes(self, stage: int, sentence: Sentence, start: int) -> bool:
        return start >= 0 and self._engine.probe(stage, sentence, start)

    def _explain(
        self, states: list[Sentence], positions: list[int | None], edits: Sequence[Edit]
    ) -> tuple[str, Edit | None]:
        position = positions[-1]
        segments = states[-1]
        if position is None:
            last = max(step for step, at in enumerate(positions) if at is not None)
            return f"the word was gone: {_deed(last, edits[last])}", edits[last]
        # The word may be any of the body's segments: take the one with which the rule gets furthest.
        stages = range(len(self._stages))
        failed, place = max(
            (next((s for s in stages if not self._passes(s, segments, position - place)), stages[-1]), place)
            for place in range(min(self._body, position + 1))
        )
        stage = self._stages[failed]
        reason = stage.failure
        if stage.offset is not None:
            at = position - place + stage.offset
            if 0 <= at < len(segments):
                reason += f"; the word there is {notation.word_text(segments[at])}"
                reason += _case_hint(stage.item, segments[at])
            else:
                item_in_question, _, _ = reason.rpartition(": ")
                reason = f"{item_in_question}: the sentence has no word there"
            reason += _gap_hint(stage.item, notation.signs_in_gaps(segments)[max(at, 0) : at + 2])
        else:
            reason += _gap_hint(stage.item, notation.signs_in_gaps(segments))
        for step in reversed(range(len(edits))):
            earlier = positions[step]
            if earlier is not None and self._passes(failed, states[step], earlier - place):
                return f"{reason}. That was otherwise until {_deed(step, edits[step])}", edits[step]
        return reason, None


def _deed(index: int, edit: Edit) -> str:
    change = f"{notation.sentence_text(edit.before)} into {notation.sentence_text(edit.after)}"
    return f"step {index + 1}, where {edit.rule.label} turned {change}"
