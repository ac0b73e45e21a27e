"""What a rule did, as a value."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.core.rewrite.rules import RewriteRule
from rudrico.model import Segment, Span

TYPE_CHECKING = False  # a run without a Constraint Grammar should not pay for importing its room
if TYPE_CHECKING:
    from rudrico.core.cg.rules import CgRule


_KINDS_OF_KEYWORDS = {
    "SPLITCOHORT": "split",
    "MERGECOHORTS": "join",
    **dict.fromkeys(("MOVE", "SWITCH"), "move"),
    **dict.fromkeys(("SETPARENT", "SETCHILD", "REMPARENT", "SWITCHPARENT"), "attach"),
    **dict.fromkeys(("WITH", "JUMP", "EXECUTE", "SETVARIABLE", "REMVARIABLE"), "control"),
    **{f"{verb}RELATION{plural}": "relate" for verb in ("ADD", "SET", "REM") for plural in ("", "S")},
}


class ModelChoice:
    """What stands in a rule's place for the steps that a model takes."""

    name = "model"
    line = 0
    number = -1
    file_number = -1
    only_filters = True

    def __init__(self, file: str) -> None:
        self.file = file
        self.label = f"model ({file})"


if TYPE_CHECKING:
    AnyRule = RewriteRule | CgRule | ModelChoice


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
        if len(self.after) != len(self.before):
            return "split" if len(self.after) > len(self.before) else "join"
        return "choose" if self.rule.only_filters else "rewrite"

    def spans_after(self) -> list[Span]:
        assert isinstance(self.rule, RewriteRule)
        return self.rule.spans_after(list(self.spans))

    def gaps_after(self, origins: list[int]) -> list[int]:
        assert isinstance(self.rule, RewriteRule)
        return self.rule.gaps_after(origins)


class CohortEdit(Edit):
    """One by a rule of a Constraint Grammar. Its extent is only the words that it changed."""

    __slots__ = ("_new_spans",)

    def __init__(
        self,
        rule: CgRule,
        position: int,
        before: Sequence[Segment],
        after: Sequence[Segment],
        spans: Sequence[Span],
        new_spans: list[Span],
    ) -> None:
        super().__init__(rule, (position, position + len(before)), position, before, after, spans)
        self._new_spans = new_spans

    @property
    def kind(self) -> str:
        assert not isinstance(self.rule, RewriteRule | ModelChoice)
        if self.rule.keyword in _KINDS_OF_KEYWORDS:
            return _KINDS_OF_KEYWORDS[self.rule.keyword]
        if len(self.after) != len(self.before):
            return "add" if len(self.after) > len(self.before) else "drop"
        # A grammar may have to spell a word anew when it only takes a reading from it.
        return (
            "choose" if self.rule.only_filters and _is_narrowed(self.before[0], self.after[0]) else "rewrite"
        )

    def spans_after(self) -> list[Span]:
        return self._new_spans

    def gaps_after(self, origins: list[int]) -> list[int]:
        """A new word has a new space before it."""
        return (origins + [-1] * len(self.after))[: len(self.after)]


class ModelEdit(Edit):
    """It keeps one word's likeliest readings, or gives an unknown word a guess."""

    __slots__ = ()

    @property
    def kind(self) -> str:
        return "choose" if _is_narrowed(self.before[0], self.after[0]) else "rewrite"

    def spans_after(self) -> list[Span]:
        return list(self.spans)

    def gaps_after(self, origins: list[int]) -> list[int]:
        return origins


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
