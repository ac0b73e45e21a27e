"""From the contexts of a source as they are written, to those of its tree."""

from __future__ import annotations

import re
from collections.abc import Callable
from copy import copy
from functools import lru_cache
from typing import NamedTuple

from rudrico.constraint import syntax, tree
from rudrico.constraint.sets import Mistake, SourceSets
from rudrico.core.cg import layout

_POSITION = (
    r"\*\*|r:.*|cc|pp|ll|rr(?!:)|j(?:[MAT]|C[1-9])|/(?:\*|-?[0-9]{1,4})|[0-9]{1,9}"
    r"|[-*C@<>WpscoOLRSXxDd?AfBlrNwItT]|(?P<unknown>.)"
)
_JUMPS = {"jM": layout.JUMP_TO_MARK, "jA": layout.JUMP_TO_ATTACHED, "jT": layout.JUMP_TO_TARGET}
_IN_TREE = frozenset({"p", "c", "s", "cc"})
_DEEPEST_SUBREADING = 9999


def subreading_of(text: str) -> int:
    """For what follows `SUB:` or `/`. A number too long to mean anything is cut short."""
    if text == "*":
        return layout.ANY_SUBREADING
    return max(-_DEEPEST_SUBREADING, min(int(text[:9]), _DEEPEST_SUBREADING))


class _WrittenPosition(NamedTuple):
    flags: frozenset[str]
    offset: int
    subreading: int
    relation: str
    jump: int


@lru_cache(maxsize=1000)
def _position(text: str) -> _WrittenPosition:
    matches = list(re.finditer(_POSITION, text))
    if any(match["unknown"] for match in matches):
        raise Mistake(f"a context starts with a position such as -1, 1C or *1, and `{text[:40]}` is none")
    flags = set()
    distance = subreading = jump = 0
    relation = ""
    for piece in (match[0] for match in matches):
        if piece.isdigit():
            distance = int(piece)
        elif piece.startswith("/"):
            subreading = subreading_of(piece[1:])
        elif piece.startswith("r:"):
            relation = piece.removeprefix("r:")
            flags.add("r:")
        elif piece.startswith("j"):
            jump = _JUMPS[piece] if piece in _JUMPS else int(piece.removeprefix("jC"))
            flags.add("x")
        else:
            flags.update(("p", "cc") if piece == "pp" else (piece,))
    if distance and not flags.isdisjoint(_IN_TREE):
        raise Mistake(f"`{text[:40]}` has both a distance and a place in the tree: LINK one to the other")
    if not flags.isdisjoint("cs") and not flags.isdisjoint(tree.SCANS):
        flags = flags - tree.SCANS | {tree.DEEP}
    offset = -distance if "-" in flags else distance
    return _WrittenPosition(frozenset(flags - {"-"}), offset, subreading, relation, jump)


class SourceContexts:
    def __init__(
        self,
        grammar: tree.Grammar,
        sets: SourceSets,
        expression: Callable[[syntax.Expression], int],
        note_place: Callable[[syntax.Token], None],
    ) -> None:
        """`expression` gives a set's number, and `note_place` hears where a mistake would lie."""
        self._grammar = grammar
        self._sets = sets
        self._expression = expression
        self._note_place = note_place
        self.calls: list[tuple[tree.Context, syntax.Token]] = []  # of templates, which may be defined later
        self.added_flags = frozenset[str]()  # those that the rule's own flags give to each of its tests

    def context(self, test: syntax.WrittenTest) -> tree.Context:
        modifiers, body, link = test
        context = last = tree.Context(self.added_flags.union(modifiers))
        if isinstance(body, syntax.WrittenStep):
            self._step(context, body)
        elif isinstance(body, syntax.Choice):
            context.alternatives = list(map(self.context, body.alternatives))
        else:
            context.offset = 1
            context.wanted = self._expression(body.sets[0])
            for each in body.sets[1:]:
                last.link = tree.Context(self.added_flags, offset=1, wanted=self._expression(each))
                last = last.link
        if link:
            if "NONE" in modifiers:
                raise Mistake("NONE finds no word for a LINK to count from: write NOT or NEGATE")
            last.link = self.context(link)
        return self._branched(context) if "f" in context.flags and context.wanted >= 0 else context

    def _step(self, context: tree.Context, step: syntax.WrittenStep) -> None:
        position, wanted, barriers = step
        if position:
            self._note_place(position)
            flags, context.offset, context.subreading, relation, context.jump = _position(position[1])
            context.flags |= flags
            if relation:
                context.relation = self._sets.tag(relation)
                self._grammar.reads_relations = True
            self._grammar.reads_tree |= not flags.isdisjoint("pcs")  # a quirk: `cc` alone does not do that
        if isinstance(wanted, syntax.Expression):
            context.wanted = self._expression(wanted)
        else:
            self.calls.append((context, wanted))
            context.overrides = bool(position)
        for keyword, expression in barriers:
            barrier = self._expression(expression)
            if context.flags.isdisjoint(tree.HAS_BARRIERS):
                continue
            if keyword == "BARRIER":
                context.barrier = barrier
            else:
                context.careful_barrier = barrier

    def _branched(self, context: tree.Context) -> tree.Context:
        """`1f (N <W>50>)` is `(1 (N <W>50>)) OR (1C (N))`."""
        context.flags -= {"f"}
        careful = copy(context)
        careful.flags |= {"C"}
        careful.wanted = self._sets.without_numerics(context.wanted)
        return tree.Context(alternatives=[context, careful])
