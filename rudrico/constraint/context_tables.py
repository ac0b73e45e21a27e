"""A grammar's contextual tests, as the records that core/cg/layout.py describes.

A call of a template becomes a choice with one alternative, and every call shares the template's records. Only
a call that gives a position needs its own, since that position replaces those of the template's first tests:

    TEMPLATE t = (? A LINK 1 B) OR (? C) ;      (-1 T:t)      is      (-1** A LINK 1 B) OR (-1** C)

With each record's number come its marks, from which lowering.py reads what the core may do to save time. They
are the letters of the positions of all the tests within it, with a few more that are defined below.
"""

from __future__ import annotations

from copy import copy
from functools import lru_cache, reduce
from operator import or_
from typing import NamedTuple

from rudrico.constraint import tree
from rudrico.constraint.checks import DEEPEST, contexts_in
from rudrico.constraint.set_tables import SetTables
from rudrico.core.base.tables import record_of
from rudrico.core.cg import layout

DYNAMIC = "dynamic"  # a set of the test depends on bindings
VARSTRINGS = "varstrings"  # one has a varstring
MAY_STOP_EARLY = "may stop early"  # a scan with a barrier, or one that a word ends although its link fails
_PLACED = "placed"

_FLAGS = {
    "C": layout.CAREFUL,
    "NEGATE": layout.NEGATE,
    "NOT": layout.NOT,
    "*": layout.SCANS_TO_FIRST,
    "**": layout.SCANS_ALL,
    "cc": layout.SCANS_ALL,
    "@": layout.ABSOLUTE,
    "<": layout.SPANS_LEFT,
    ">": layout.SPANS_RIGHT,
    "W": layout.SPANS_LEFT | layout.SPANS_RIGHT,
    "o": layout.PASSES_ORIGIN,
    "O": layout.SETS_ORIGIN,
    "X": layout.SETS_MARK,
    "x": layout.JUMPS_FIRST,
    "A": layout.ATTACHES,
    "T": layout.ONLY_TARGET_READING,
    "t": layout.ONLY_OTHER_READINGS,
    "w": layout.NAMES_COHORT,
    "S": layout.INCLUDES_SELF,
    "N": layout.HAS_NO_SELF_BARRIER,
    "ALL": layout.ALL,
    "NONE": layout.NONE,
    "D": layout.SEES_DELETED,
    "d": layout.SEES_DELAYED,
    "I": layout.SEES_IGNORED,
    _PLACED: layout.IS_PLACED,
    DYNAMIC: layout.HAS_DYNAMIC_SET,
}
_RELATIVE_FLAGS = {
    "cc": layout.TRANSITIVE,
    tree.DEEP: layout.DEEP,
    "l": layout.ONLY_LEFT,
    "r": layout.ONLY_RIGHT,
    "ll": layout.LEFTMOST,
    "rr": layout.RIGHTMOST,
}
# The first of these that a test has decides.
_REACHES = {
    "p": layout.TO_PARENT,
    "cc": layout.TO_CHILDREN,
    "c": layout.TO_CHILDREN,
    "s": layout.TO_SIBLINGS,
    "r:": layout.TO_RELATED,
    "L": layout.TO_LEFT_PARENTHESIS,
    "R": layout.TO_RIGHT_PARENTHESIS,
    "B": layout.TO_BAG_OF_TAGS,
}
_NEGATIONS = frozenset({"NOT", "NEGATE"})
_OF_CHOICES = _NEGATIONS | tree.SCANS | {"@", "O", "o"}
_UNBOUNDED = tree.SCANS | {"@", "x", *_REACHES}  # with these, a test can look anywhere
_ANYWHERE = range(-layout.NEAR - 1, layout.NEAR + 2)


class Refused(Exception):
    """Its argument is the cause."""


class LoweredTest(NamedTuple):
    number: int
    marks: frozenset[str]
    offsets: range  # of the cohorts that it can look at, as far as that matters to `is_near`

    @property
    def is_near(self) -> bool:
        """Whether it looks no further than NEAR from where it starts."""
        return self.offsets[0] >= -layout.NEAR and self.offsets[-1] <= layout.NEAR


@lru_cache(maxsize=1000)
def _position_fields(marks: frozenset[str]) -> dict[int, int]:
    return {
        layout.TEST_FLAGS: reduce(or_, [_FLAGS.get(mark, 0) for mark in marks], 0),
        layout.TEST_RELATIVE_FLAGS: reduce(or_, [_RELATIVE_FLAGS.get(mark, 0) for mark in marks], 0),
        layout.TEST_REACH: next(
            (reach for mark, reach in _REACHES.items() if mark in marks), layout.BY_OFFSET
        ),
    }


def _placed(test: tree.Context, position: tree.Context) -> tree.Context:
    """One of a template's first tests, with the position that the call gives it."""
    test = copy(test)
    test.flags = position.flags - _NEGATIONS | {_PLACED}
    test.offset = position.offset
    test.relation = position.relation
    test.jump = position.jump
    if test.offset and not test.scans and "@" not in test.flags:
        test.flags |= {"**"}  # the template is sought from there on
    if position.barrier >= 0:
        test.barrier = position.barrier
    if position.careful_barrier >= 0:
        test.careful_barrier = position.careful_barrier
    return test


_Key = tuple[tree.Context, tree.Context | None, int]


class ContextTables:
    def __init__(self, sets: SetTables) -> None:
        self._sets = sets
        self.records: list[tuple[int, ...]] = []
        self.all_marks: set[str] = set()
        self._numbers: dict[tuple[int, ...], int] = {}
        self._lowered: dict[_Key, LoweredTest] = {}
        # The tests that are being lowered. One that has been reached from within itself has a number.
        self._open: dict[_Key, int | None] = {}

    def lowered(
        self, context: tree.Context, dynamic_flags: int, position: tree.Context | None = None
    ) -> LoweredTest:
        """A set with any of `dynamic_flags` is DYNAMIC for this rule. Raises Refused."""
        key = context, position, dynamic_flags
        if key in self._lowered:
            return self._lowered[key]
        if key in self._open:
            return self._recursive_call(key)
        if len(self._open) > DEEPEST:
            raise Refused(f"a context has a chain of more than {DEEPEST} links and templates")
        self._open[key] = None
        try:
            test = self._new_test(context, dynamic_flags, position)
        finally:
            reserved = self._open.pop(key)
        if reserved is not None:
            self.records[reserved] = self.records[test.number]
        self._lowered[key] = test
        return test

    def _recursive_call(self, key: _Key) -> LoweredTest:
        """It gets a record of its own, which is filled in when the test is done."""
        context, position, dynamic_flags = key
        reserved = self._open[key]
        if reserved is None:
            reserved = self._open[key] = len(self.records)
            self.records.append(())
        within = contexts_in(filter(None, [context, position]))
        marks = frozenset({MAY_STOP_EARLY}).union(*[self._marks_of(each, dynamic_flags) for each in within])
        return LoweredTest(reserved, marks, _ANYWHERE)

    def _new_test(
        self, context: tree.Context, dynamic_flags: int, position: tree.Context | None
    ) -> LoweredTest:
        inner = [context.template] if context.template else context.alternatives
        if inner:
            is_placed = context.overrides and not position
            offset = context.offset if is_placed else 0
            alternatives = [
                self.lowered(each, dynamic_flags, context if is_placed else position) for each in inner
            ]
            context = tree.Context(context.flags & _OF_CHOICES, offset, link=context.link)
            starts = [test.offsets.start for test in alternatives]
            offsets = range(min(starts), max(test.offsets.stop for test in alternatives))
        else:
            alternatives = []
            if position:
                context = _placed(context, position)
            if context.wanted < 0:
                raise Refused("a context has no set")
            if "?" in context.flags:
                raise Refused("a template that starts with `?` must be given a position, as in (1 T:name)")
            is_bounded = context.flags.isdisjoint(_UNBOUNDED) and "S" not in context.flags
            offsets = range(context.offset, context.offset + 1) if is_bounded else _ANYWHERE
        marks = self._marks_of(context, dynamic_flags)
        self.all_marks |= marks
        link = self.lowered(context.link, dynamic_flags) if context.link else None
        fields = {
            **_position_fields(marks),
            layout.TEST_OFFSET: context.offset,
            layout.TEST_SUBREADING: context.subreading,
            layout.TEST_SET: context.wanted,
            layout.TEST_BARRIER: context.barrier,
            layout.TEST_CAREFUL_BARRIER: context.careful_barrier,
            layout.TEST_LINK: link.number if link else -1,
            layout.TEST_RELATION: context.relation,
            layout.TEST_JUMP: context.jump,
        }
        record = (*record_of(fields), *[test.number for test in alternatives])
        number = self._numbers.setdefault(record, len(self.records))
        if number == len(self.records):
            self.records.append(record)
        for test in alternatives:
            marks |= test.marks
        if link:
            marks |= link.marks
            if alternatives and "*" in marks:  # that scan may take this link up
                marks |= {MAY_STOP_EARLY}
            offsets = range(
                offsets.start + min(link.offsets.start, 0), offsets.stop + max(link.offsets[-1], 0)
            )
        return LoweredTest(number, marks, offsets)

    def _marks_of(self, context: tree.Context, dynamic_flags: int) -> frozenset[str]:
        marks = context.flags
        flags = self._sets.flags_of((context.wanted, context.barrier, context.careful_barrier))
        if flags & dynamic_flags:
            marks |= {DYNAMIC}
        if flags & layout.HAS_VARSTRINGS:
            marks |= {VARSTRINGS}
        if max(context.barrier, context.careful_barrier) >= 0 or ("*" in marks and context.link):
            marks |= {MAY_STOP_EARLY}
        return marks
