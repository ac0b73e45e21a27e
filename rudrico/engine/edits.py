"""What a rule did, as a value."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.core.rewrite.rules import RewriteRule
from rudrico.model import Segment, Span

TYPE_CHECKING = False  # a run without a Constraint Grammar should not pay for importing its room
if TYPE_CHECKING:
    from rudrico.core.cg.rules import CgRule

    AnyRule = RewriteRule | CgRule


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
        is_rewrite_rule = isinstance(self.rule, RewriteRule)
        if len(self.after) > len(self.before):
            return "split" if is_rewrite_rule else "add"
        if len(self.after) < len(self.before):
            return "join" if is_rewrite_rule else "drop"
        # A grammar may have to spell a word anew when it only takes a reading from it.
        narrows = is_rewrite_rule or _is_narrowed(self.before[0], self.after[0])
        return "choose" if self.rule.only_filters and narrows else "rewrite"


def _is_narrowed(old: Segment, new: Segment) -> bool:
    return new.annotations == tuple(each for each in old.annotations if each in new.annotations)


class Miss:
    """A rule of a Constraint Grammar that is being watched was tried on a word, and did not act.

    `cause` is the place of the context that failed, or one of those in core/cg/layout.py. `seen` is the word
    at which that context stopped, if there was one.
    """

    def __init__(
        self, rule: CgRule, span: Span, word: Segment | None, cause: int, seen: Segment | None
    ) -> None:
        self.rule = rule
        self.span = span
        self.word = word
        self.cause = cause
        self.seen = seen
