"""The sets that the words of a window meet, side by side, so that most rules fail at the cost of a load."""

from __future__ import annotations

from rudrico.core import directives, primitives
from rudrico.core.classes import Classes, blocks
from rudrico.core.cohorts import Cohort
from rudrico.core.program import Grammar
from rudrico.core.values import loaded

_ALL_AT, _NONE_AT, _SOME_AFTER = directives.ALL_AT, directives.NONE_AT, directives.SOME_AFTER


class Screens:
    """For each block of sets and each word, `_met` has the sets that some reading meets, and that all do."""

    def __init__(self, grammar: Grammar, classes: Classes) -> None:
        self._classes = classes
        self._tests = loaded(grammar, "screens")
        self._met = blocks(0)
        self._count = 0

    def resize(self, count: int) -> None:
        self._count = count
        if len(self._met) < 2 * count * self._classes.set_blocks:
            self._met = blocks(4 * count * self._classes.set_blocks)

    def note(self, cohort: Cohort, at: int) -> None:
        bits, met, stride = self._classes.bits, self._met, 2 * self._count
        is_first = True
        for reading in cohort.seen:
            place, kind = 2 * at, reading.kind
            for block in range(kind, kind + self._classes.set_blocks):
                own = bits[block]
                met[place] = own if is_first else met[place] | own
                met[place + 1] = own if is_first else met[place + 1] & own
                place += stride
            is_first = False

    def failure(self, rule: int, at: int) -> int:
        """When the rule is worth trying on this word again, or -1 if it is now."""
        tests = self._tests
        for test in range(tests.starts.cells[rule], tests.starts.cells[rule + 1], 5):
            asked, place, wanted = tests.cells[test], at + tests.cells[test + 1], tests.cells[test + 2]
            if asked > _NONE_AT:
                holds = self._finds(wanted, tests.cells[test + 3], place, 1 if asked == _SOME_AFTER else -1)
            elif 0 <= place < self._count:
                own = self._met[2 * ((wanted >> 6) * self._count + place) + (asked == _ALL_AT)]
                holds = (own & primitives.bit(wanted) != 0) != (asked == _NONE_AT)
            else:
                holds = asked == _NONE_AT
            if not holds:
                return tests.cells[test + 4]
        return -1

    def _finds(self, wanted: int, barrier: int, place: int, direction: int) -> bool:
        while 0 <= place < self._count:
            if self._met[2 * ((wanted >> 6) * self._count + place)] & primitives.bit(wanted):
                return True
            if barrier >= 0 and self._met[2 * ((barrier >> 6) * self._count + place)] & primitives.bit(
                barrier
            ):
                return False
            place += direction
        return False
