"""The sets that the words of a window meet, side by side, so that most rules fail at the cost of a load."""

from __future__ import annotations

from rudrico.core import directives, primitives
from rudrico.core.classes import Classes, blocks
from rudrico.core.cohorts import Cohort
from rudrico.core.integers import Ints, Lists
from rudrico.core.program import Grammar
from rudrico.core.values import loaded

_ALL_AT, _NONE_AT = directives.ALL_AT, directives.NONE_AT
_SOME_BEFORE, _NONE_WHILE = directives.SOME_BEFORE, directives.NONE_WHILE
_BACKWARDS, _FROM_FOUND = directives.BACKWARDS, directives.FROM_FOUND

_MARGIN = 3


class Screens:
    """For each word, `_met` has the sets that some reading meets, and then those that all do.

    A margin of words that meet nothing lies on each side. A test that stays within it is `_near`, and is one
    number: how far its block is from the target's first, when it wakes, the bit that fails it, and which bit.
    """

    def __init__(self, grammar: Grammar, classes: Classes) -> None:
        self._classes = classes
        self._met = blocks(0)
        self._count = 0
        self._blocks = self._classes.set_blocks
        self._sort_tests(loaded(grammar, "screens"))

    def _sort_tests(self, tests: Lists) -> None:
        near, others, own_near, own_others = Lists(), Lists(), Ints(), Ints()
        for rule in range(tests.count):
            own_near.size = own_others.size = 0
            for test in range(tests.start(rule), tests.stop(rule), 5):
                asked, offset, wanted = tests.cells[test], tests.cells[test + 1], tests.cells[test + 2]
                if asked <= _NONE_AT and -_MARGIN <= offset <= _MARGIN:
                    block = (2 * (_MARGIN + offset) + (asked == _ALL_AT)) * self._blocks + (wanted >> 6)
                    own_near.add(
                        block << 9 | tests.cells[test + 4] << 7 | (asked == _NONE_AT) << 6 | wanted & 63
                    )
                else:
                    own_others.extend(tests, test, test + 5)
            near.append(own_near)
            others.append(own_others)
        self._near, self._near_starts, self._tests = near.cells, near.starts.cells, others

    def resize(self, count: int) -> None:
        self._count = count
        end = 2 * self._blocks * (count + 2 * _MARGIN)
        if len(self._met) < end:
            self._met = blocks(2 * end)
        for block in range(end - 2 * self._blocks * _MARGIN, end):
            self._met[block] = 0

    def note(self, cohort: Cohort, at: int) -> None:
        is_first, place = True, 2 * (_MARGIN + at) * self._blocks
        for reading in cohort.seen:
            primitives.fold_bits(self._met, place, self._classes.bits, reading.kind, self._blocks, is_first)
            is_first = False

    def failure(self, rule: int, at: int) -> int:
        """When the rule is worth trying on this word again, or -1 if it is now."""
        base = 2 * at * self._blocks
        for index in range(self._near_starts[rule], self._near_starts[rule + 1]):
            test = self._near[index]
            if (self._met[base + (test >> 9)] >> (test & 63)) & 1 == (test >> 6) & 1:
                return (test >> 7) & 3
        return self._far_failure(rule, at)

    def _has(self, place: int, is_all: bool, number: int) -> bool:
        own = self._met[(2 * (_MARGIN + place) + is_all) * self._blocks + (number >> 6)]
        return own & primitives.bit(number) != 0

    def _far_failure(self, rule: int, at: int) -> int:
        tests, found = self._tests, at
        for test in range(tests.starts.cells[rule], tests.starts.cells[rule + 1], 5):
            code, wanted = tests.cells[test], tests.cells[test + 2]
            asked, place = code & 7, (found if code & _FROM_FOUND else at) + tests.cells[test + 1]
            if asked > _NONE_AT:
                direction = -1 if code & _BACKWARDS else 1
                found = self._find(wanted, tests.cells[test + 3], place, direction, asked == _NONE_WHILE)
                holds = (found >= 0) == (asked == _SOME_BEFORE)
            elif 0 <= place < self._count:
                holds = self._has(place, asked == _ALL_AT, wanted) != (asked == _NONE_AT)
            else:
                holds = asked == _NONE_AT
            if not holds:
                return tests.cells[test + 4]
        return -1

    def _find(self, wanted: int, barrier: int, place: int, direction: int, needs_barrier: bool) -> int:
        while 0 <= place < self._count:
            if self._has(place, False, wanted):
                return place
            if barrier >= 0 and self._has(place, False, barrier) != needs_barrier:
                break
            place += direction
        return -1
