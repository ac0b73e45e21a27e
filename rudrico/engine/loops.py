"""Notices a layer that will not end. docs/language.md states the bounds."""

from __future__ import annotations

from itertools import accumulate

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from rudrico.engine.nodes import Node
    from rudrico.engine.rule import CompiledRule
    from rudrico.model import Segment, Span

# Few sentences see this many joins, splits and rewrites in one layer, so most are never examined.
_UNWATCHED_EDITS = 32
_SPARE_SEGMENTS = 128
_SPARE_CHARACTERS = 1024


class Loop:
    """A layer that was undone, and the rules that kept it going."""

    __slots__ = ("cause", "rules")

    def __init__(self, cause: str, rules: Sequence[CompiledRule]) -> None:
        self.cause = cause
        self.rules = sorted(set(rules), key=lambda rule: rule.number)

    def __str__(self) -> str:
        return f"a loop that {self.cause}: {', '.join(rule.label for rule in self.rules)}"


def _size(segment: Segment) -> int:
    """The length of its longest value: no rule can take more than that from it at once."""
    values = [segment.surface]
    for annotation in segment.annotations:
        values += [annotation.lemma, *[value for _, value in annotation.properties]]
    return max(map(len, values))


class LoopGuard:
    """Watches one layer on one sentence, and holds the sentence as it came."""

    def __init__(self, nodes: list[Node], spans: Sequence[Span] | None, logged: int) -> None:
        self.nodes = nodes[:]
        self.spans = list(spans or ())
        self.logged = logged
        self._edits = 0
        self._fired: set[CompiledRule] = set()
        self._recent: list[CompiledRule] = []
        self._landmark: tuple[object, list[Segment]] = (None, [])
        self._grown: dict[int, int] = {}
        self._sizes: list[int] = []
        self._largest = 0

    def check(
        self, rule: CompiledRule, position: int, nodes: list[Node], spans: Sequence[Span]
    ) -> Loop | None:
        """Called after each edit that is more than a filter."""
        self._edits += 1
        repeated = rule in self._fired
        self._fired.add(rule)
        self._recent.append(rule)
        # A plain contraction piles up text too, if an expansion feeds it copies.
        examine = rule.piles_up_text or len(rule.results) < rule.body
        if examine and repeated and self._too_long(rule, position, nodes, spans):
            return Loop("makes a word longer without end", self._recent[-_UNWATCHED_EDITS:])
        if self._edits < _UNWATCHED_EDITS:
            return None
        if len(rule.results) != rule.body and self._too_many(spans[position], len(rule.results) - rule.body):
            return Loop("adds words without end", self._recent[-_UNWATCHED_EDITS:])
        # Brent's method: a cycle returns to a landmark that moves ever more rarely.
        step = (rule, position, len(nodes))
        if step == self._landmark[0] and [node.segment for node in nodes] == self._landmark[1]:
            return Loop("undoes its own work", self._recent[1:])
        if not self._edits & (self._edits - 1):
            self._landmark = (step, [node.segment for node in nodes])
            self._recent = [rule]
        if self._edits > 100_000 + 4 * len(self.nodes) ** 2:
            return Loop("does not settle", self._recent)
        return None

    def _text_under(self, span: Span) -> tuple[int, int]:
        """The segments and characters that stood for this stretch of the input when the layer began."""
        if not self._sizes:
            spans = self.spans or [(index, index) for index in range(len(self.nodes))]
            sizes = [0] * (max(map(max, spans)) + 2)
            for node, origin in zip(self.nodes, spans, strict=False):
                sizes[origin[0] + 1] += _size(node.segment)
            self._largest = max(sizes)
            self._sizes = list(accumulate(sizes))
        first, last = sorted(span)
        return last - first + 1, self._sizes[last + 1] - self._sizes[first]

    def _too_many(self, span: Span, growth: int) -> bool:
        grown = self._grown[span[0]] = self._grown.get(span[0], 0) + growth
        if grown <= _SPARE_SEGMENTS:
            return False
        segments, characters = self._text_under(span)
        return grown > _SPARE_SEGMENTS + (8 + 2 * abs(growth)) * segments + 2 * characters

    def _too_long(self, rule: CompiledRule, position: int, nodes: list[Node], spans: Sequence[Span]) -> bool:
        for place in range(position, position + len(rule.results)):
            beyond = _size(nodes[place].segment) - _SPARE_CHARACTERS - rule.text_length
            if beyond > 0 and beyond > 8 * self._text_under(spans[place])[1] + 2 * self._largest:
                return True
        return False
