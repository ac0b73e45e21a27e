"""Tests that a rule's contexts imply, and that the core can answer with one bit of a word nearby."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from rudrico.constraint import tree
from rudrico.core import directives as codes

_PLAIN = frozenset({"C", "NOT", "NEGATE", "*", "**", "o", "O", "X", "A", "ends"})
# What is asked, the offset, the set, the barrier or -1, and when a rule that fails it wakes.
Screen = tuple[int, int, int, int, int]


def screens(context: tree.Context, is_exact: Callable[[int], bool]) -> Iterator[Screen]:
    """`is_exact` says whether a set's bit is its whole answer. Otherwise it only rules readings out.

    An offset counts from the target; but after a scan, each screen has FROM_FOUND, and counts from its find.
    """
    step: tree.Context | None = context
    offset, base, has_origin = 0, 0, False
    while step and step.wanted >= 0 and not step.part and step.flags <= _PLAIN:
        flags, scans = step.flags, not step.flags.isdisjoint({"*", "**"})
        offset += step.offset
        is_near = abs(offset) <= codes.NEAR and not scans and not base
        wakes = codes.ON_NEAR_CHANGE if is_near else codes.ON_ANY_CHANGE
        backwards = codes.BACKWARDS * (step.offset < 0)
        has_exact_sets = all(map(is_exact, (step.wanted, step.barrier)))
        if scans and not step.offset:
            return
        if "NOT" in flags or "NEGATE" in flags:
            # A step may land on its origin only after an earlier one has set that.
            is_simple = flags.isdisjoint({"C", "**"}) and not flags >= {"NOT", "NEGATE"} and not has_origin
            if is_simple and has_exact_sets and not ("NEGATE" in flags and step.link):
                if not scans:
                    yield base | codes.NONE_AT, offset, step.wanted, -1, wakes
                elif step.careful_barrier < 0:
                    asked = codes.NONE_WHILE if "NOT" in flags else codes.NONE_BEFORE
                    yield base | backwards | asked, offset, step.wanted, step.barrier, wakes
            return
        has_origin |= "O" in flags
        lasting = codes.ON_ANY_CHANGE if base else codes.ON_EDIT
        if scans:
            barrier = step.barrier if is_exact(step.barrier) else -1
            yield (
                base | backwards | codes.SOME_BEFORE,
                offset,
                step.wanted,
                barrier,
                wakes if barrier >= 0 else lasting,
            )
            if "**" in flags or not has_exact_sets:
                return
            offset, base, wakes = 0, codes.FROM_FOUND, codes.ON_ANY_CHANGE
        else:
            yield base | codes.SOME_AT, offset, step.wanted, -1, lasting
        if "C" in flags:
            yield base | codes.ALL_AT, offset, step.wanted, -1, wakes
        step = step.link
