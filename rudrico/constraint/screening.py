"""Tests that a rule's contexts imply, and that the core can answer with one bit of a word nearby."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from rudrico.constraint import tree
from rudrico.core import directives as codes

_PLAIN = frozenset({"C", "NOT", "NEGATE", "*", "**", "o", "O", "X", "A", "ends"})
# What is asked, the offset, the set, the barrier or -1, and when a rule that fails it wakes.
Screen = tuple[int, int, int, int, int]


def screens(context: tree.Context, is_exact: Callable[[int], bool]) -> Iterator[Screen]:
    """`is_exact` says whether a set's bit is its whole answer. Otherwise it only rules readings out."""
    step: tree.Context | None = context
    offset, has_origin = 0, False
    while step and step.wanted >= 0 and not step.part and step.flags <= _PLAIN:
        flags, scans = step.flags, not step.flags.isdisjoint({"*", "**"})
        offset += step.offset
        has_origin |= "O" in flags
        onwards = codes.SOME_AFTER if step.offset > 0 else codes.SOME_BEFORE
        wakes = codes.ON_NEAR_CHANGE if abs(offset) <= codes.NEAR and not scans else codes.ON_ANY_CHANGE
        if "NOT" in flags or "NEGATE" in flags:
            is_simple = flags.isdisjoint({"C", "**"}) and not flags >= {"NOT", "NEGATE"} and not has_origin
            if is_simple and is_exact(step.wanted) and not scans and not ("NEGATE" in flags and step.link):
                yield codes.NONE_AT, offset, step.wanted, -1, wakes
            return
        if scans:
            barrier = step.barrier if step.barrier >= 0 and is_exact(step.barrier) else -1
            if step.offset:
                yield onwards, offset, step.wanted, barrier, codes.ON_EDIT if barrier < 0 else wakes
            return
        yield codes.SOME_AT, offset, step.wanted, -1, codes.ON_EDIT
        if "C" in flags:
            yield codes.ALL_AT, offset, step.wanted, -1, wakes
        step = step.link
