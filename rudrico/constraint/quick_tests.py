"""Tests that a rule's contexts imply, and that the core's prefilter can answer from bits alone.

`(-1C Det LINK *1 V)` implies three: some reading of the cohort at -1 meets Det, all of them do, and a scan to
the right from the target finds a V. A chain is followed for as long as its positions are plain. The rest is
left out, which is safe: a quick test may pass where the context fails, but must never fail where it holds.

The bit of a DYNAMIC set only rules readings out. It can show that a set is not met, but not that it is. So
such a set gives no test under NOT, serves as no barrier, and does not say where a scan stops.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rudrico.constraint import tree
from rudrico.constraint.set_tables import SetTables
from rudrico.core.base.tables import record_of
from rudrico.core.cg import layout

_PLAIN = tree.SCANS | {"C", "NOT", "NEGATE", "o", "O", "X", "A", "w"}


class QuickTest(NamedTuple):
    question: int
    flags: int
    offset: int
    wanted: int
    barrier: int
    retry: int


def quick_test_cells(contexts: Sequence[tree.Context], sets: SetTables, has_origin: bool) -> list[int]:
    """Cheap and lasting failures come first. A test that counts from a scan's find stays behind that scan."""
    groups: list[list[QuickTest]] = []
    for context in contexts:
        for test in _implied_by(context, sets, has_origin):
            if not test.flags & layout.FROM_LAST_FIND:
                groups.append([])
            groups[-1].append(test)
    groups.sort(key=lambda group: _cost(group[0]))
    return [cell for group in groups for test in group for cell in _cells(test)]


def _cost(test: QuickTest) -> tuple[bool, int, bool]:
    """A test on the target cohort itself goes last of its kind, as it fails least often."""
    return bool(test.flags & layout.SCANS), test.retry, test.offset == 0


def _cells(test: QuickTest) -> list[int]:
    return record_of(
        {
            layout.QUICK_QUESTION: test.question,
            layout.QUICK_FLAGS: test.flags,
            layout.QUICK_OFFSET: test.offset,
            layout.QUICK_SET: test.wanted,
            layout.QUICK_BARRIER: test.barrier,
            layout.QUICK_RETRY: test.retry,
        }
    )


def _implied_by(context: tree.Context, sets: SetTables, has_origin: bool) -> Iterator[QuickTest]:
    test: tree.Context | None = context
    offset = 0
    start = 0  # FROM_LAST_FIND once the offset counts from a scan's find, and not from the target
    while test and test.wanted >= 0 and not test.subreading and test.flags <= _PLAIN:
        if test.scans and not test.offset:
            return
        offset += test.offset
        is_near = abs(offset) <= layout.NEAR and not test.scans and not start
        on_change = layout.RETRY_ON_NEAR_CHANGE if is_near else layout.RETRY_ON_ANY_CHANGE
        scan = start | layout.SCANS | (layout.LEFTWARDS if test.offset < 0 else 0)
        has_exact_barrier = not sets.has(test.barrier, layout.DYNAMIC)
        has_exact_sets = has_exact_barrier and not sets.has(test.wanted, layout.DYNAMIC)
        if "NOT" in test.flags or "NEGATE" in test.flags:
            # After `O`, a test fails on the origin whatever is there, so its negation could hold.
            if has_exact_sets and _is_plain_negation(test) and not has_origin:
                if not test.scans:
                    yield QuickTest(layout.NONE_MEETS, start, offset, test.wanted, -1, on_change)
                elif test.careful_barrier < 0:
                    is_not = "NOT" in test.flags
                    question = layout.NOT_FOUND_WITHIN_BARRIERS if is_not else layout.NOT_FOUND_BEFORE_BARRIER
                    yield QuickTest(question, scan, offset, test.wanted, test.barrier, on_change)
            return
        has_origin |= "O" in test.flags
        # What is not there can come only by an edit, unless the place that we count from can move.
        on_arrival = layout.RETRY_ON_ANY_CHANGE if start else layout.RETRY_ON_EDIT
        if test.scans:
            barrier = test.barrier if has_exact_barrier else -1
            retry = on_change if barrier >= 0 else on_arrival
            yield QuickTest(layout.FOUND_BEFORE_BARRIER, scan, offset, test.wanted, barrier, retry)
            if "**" in test.flags or not has_exact_sets:
                return
            offset = 0
            start = layout.FROM_LAST_FIND
        else:
            yield QuickTest(layout.SOME_MEETS, start, offset, test.wanted, -1, on_arrival)
        if "C" in test.flags:
            yield QuickTest(layout.ALL_MEET, start, offset, test.wanted, -1, on_change)
        test = test.link


def _is_plain_negation(test: tree.Context) -> bool:
    """Whether it says no more than that its set is not there."""
    if "NEGATE" in test.flags and (test.link or "NOT" in test.flags):
        return False
    return test.flags.isdisjoint({"C", "**"})
