"""Notices a layer that will not end. docs/language.md states the bounds.

Rules can keep each other going in three ways. They can return to a sentence that they have had before, as
`a --> b` does with `b --> a`. They can add words without end. Or they can make one word longer without end.
The first is found exactly, by comparing with an earlier state. The other two are found by bounds, in
proportion to the text that the words stood for when the layer began, so that a long sentence is not taken for
a loop.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from rudrico.core.base.vocab import Word
from rudrico.core.rewrite.layout import UNWATCHED_CHARACTERS, UNWATCHED_EDITS
from rudrico.core.rewrite.rules import RewriteRule
from rudrico.model import Segment, Span

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rudrico.engine.edits import AnyRule

_SPARE_SEGMENTS = 128
_SPARE_EDITS = 100_000


class Loop:
    """A layer that was undone, and the rules that kept it going."""

    __slots__ = ("cause", "rules")

    outcome = "The layer is undone here"
    advice = "Put rules that feed each other in separate layers"

    def __init__(self, cause: str, rules: Sequence[AnyRule]) -> None:
        self.cause = cause
        self.rules = sorted(set(rules), key=lambda rule: rule.number)

    @property
    def summary(self) -> str:
        return f"a layer was undone, for {self}"

    def __str__(self) -> str:
        return f"a loop that {self.cause}: {', '.join(rule.label for rule in self.rules)}"


class EndlessSection(Loop):
    """A section of a Constraint Grammar that was given up."""

    outcome = "The later sections are skipped here, as CG-3 skips them"
    advice = "Give these rules a context that their own work makes false"

    def __init__(self, rules: Sequence[AnyRule]) -> None:
        super().__init__("does not settle", rules)

    @property
    def summary(self) -> str:
        return f"a section was given up, for {self}"


class LoopGuard:
    """Watches one layer on one sentence. It is given the sentence as it came, and then after each edit."""

    def __init__(self, words: list[Word], spans: Sequence[Span] | None) -> None:
        self._words = words
        self._spans = spans
        self._edits = 0
        self._fired: set[RewriteRule] = set()
        self._recent: list[RewriteRule] = []
        self._landmark_step: object = None
        self._landmark_sentence: list[Segment] = []
        self._grown: dict[int, int] = {}  # how many words have been added in the place of each one read
        self._sizes: list[int] = []  # the characters before each word read, once they are wanted
        self._largest = 0  # of those words

    def check(
        self, rule: RewriteRule, position: int, words: list[Word], spans: Sequence[Span]
    ) -> Loop | None:
        """Called after each edit that is more than a filter."""
        self._edits += 1
        repeated = rule in self._fired
        self._fired.add(rule)
        self._recent.append(rule)
        # A plain contraction piles up text too, if an expansion feeds it copies.
        examine = rule.piles_up_text or rule.result_count < rule.body_length
        if examine and repeated and self._too_long(rule, position, words, spans):
            return Loop("makes a word longer without end", self._recent[-UNWATCHED_EDITS:])
        if self._edits < UNWATCHED_EDITS:
            return None
        if rule.result_count != rule.body_length and self._too_many(
            spans[position], rule.result_count - rule.body_length
        ):
            return Loop("adds words without end", self._recent[-UNWATCHED_EDITS:])
        # Brent's method: a cycle returns to a landmark that moves ever more rarely.
        step = (rule, position, len(words))
        if step == self._landmark_step and [word.segment() for word in words] == self._landmark_sentence:
            return Loop("undoes its own work", self._recent[1:])
        if self._edits.bit_count() == 1:  # a power of two
            self._landmark_step = step
            self._landmark_sentence = [word.segment() for word in words]
            self._recent = [rule]
        if self._edits > _SPARE_EDITS + 4 * len(self._words) ** 2:
            return Loop("does not settle", self._recent)
        return None

    def _text_under(self, span: Span) -> tuple[int, int]:
        """The segments and characters that stood for this stretch of the input when the layer began."""
        if not self._sizes:
            spans = self._spans or [(index, index) for index in range(len(self._words))]
            sizes = [0] * (max(map(max, spans)) + 2)
            for word, (origin, _) in zip(self._words, spans, strict=False):
                sizes[origin + 1] += word.longest_value()
            self._largest = max(sizes)
            self._sizes = list(accumulate(sizes))
        first, last = sorted(span)
        return last - first + 1, self._sizes[last + 1] - self._sizes[first]

    def _too_many(self, span: Span, growth: int) -> bool:
        origin, _ = span
        grown = self._grown[origin] = self._grown.get(origin, 0) + growth
        if grown <= _SPARE_SEGMENTS:
            return False
        segments, characters = self._text_under(span)
        return grown > _SPARE_SEGMENTS + (8 + 2 * abs(growth)) * segments + 2 * characters

    def _too_long(self, rule: RewriteRule, position: int, words: list[Word], spans: Sequence[Span]) -> bool:
        for place in range(position, position + rule.result_count):
            beyond = words[place].longest_value() - UNWATCHED_CHARACTERS - rule.text_length
            if beyond > 0:
                _, characters = self._text_under(spans[place])
                if beyond > 8 * characters + 2 * self._largest:
                    return True
        return False
