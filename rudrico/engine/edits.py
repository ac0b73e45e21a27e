"""What a rule did, as a value."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.core.rules import Rule
from rudrico.model import Segment, Span


class Edit:
    """One application of a rule. Positions count in the sentence as it stood just before."""

    __slots__ = ("after", "before", "end", "position", "rule", "spans", "start")

    def __init__(
        self,
        rule: Rule,
        extent: tuple[int, int],
        position: int,
        before: Sequence[Segment],
        after: Sequence[Segment],
        spans: Sequence[Span],
    ) -> None:
        self.rule = rule
        self.start, self.end = extent  # the whole match, with its contexts
        self.position = position  # of the body
        self.before = before
        self.after = after
        self.spans = spans  # of the body's segments

    @property
    def kind(self) -> str:
        if len(self.after) != len(self.before):
            return "split" if len(self.after) > len(self.before) else "join"
        return "choose" if self.rule.only_filters else "rewrite"
