"""What a rule did, as a value."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.core.directives import Directive
from rudrico.core.rules import Rule
from rudrico.model import Segment, Span

AnyRule = Rule | Directive  # one of ours, or one of a Constraint Grammar


class Edit:
    """One application of a rule. Positions count in the sentence as it stood just before."""

    __slots__ = ("after", "before", "end", "position", "rule", "spans", "start")

    def __init__(
        self,
        rule: AnyRule,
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
        if len(self.after) != len(self.before) and isinstance(self.rule, Directive):
            return "add" if self.after else "drop"
        if len(self.after) != len(self.before):
            return "split" if len(self.after) > len(self.before) else "join"
        # A grammar may have to spell a word anew when it only takes a reading from it.
        narrows = isinstance(self.rule, Rule) or _is_narrowed(self.before[0], self.after[0])
        return "choose" if self.rule.only_filters and narrows else "rewrite"


def _is_narrowed(old: Segment, new: Segment) -> bool:
    return new.annotations == tuple(each for each in old.annotations if each in new.annotations)


class Miss:
    """A rule of a Constraint Grammar that is being watched was tried on a word, and did not act.

    `cause` is the place of the context that failed, or one of those in core/verdicts.py. `seen` is the word
    at which that context stopped, if there was one.
    """

    def __init__(
        self, rule: Directive, span: Span, word: Segment | None, cause: int, seen: Segment | None
    ) -> None:
        self.rule = rule
        self.span = span
        self.word = word
        self.cause = cause
        self.seen = seen
