"""The sets that the words of a window meet, side by side, so that most rules fail at the cost of a load."""

from __future__ import annotations

from rudrico.core import directives, primitives
from rudrico.core.classes import Classes, blocks
from rudrico.core.cohorts import Cohort
from rudrico.core.program import Grammar
from rudrico.core.values import loaded

_ALL_AT, _NONE_AT = directives.ALL_AT, directives.NONE_AT
_SOME_BEFORE, _NONE_WHILE = directives.SOME_BEFORE, directives.NONE_WHILE
_BACKWARDS, _FROM_FOUND = directives.BACKWARDS, directives.FROM_FOUND


class Screens:
    """For each word, `_met` has the sets that some reading meets, and then those that all do."""

    def __init__(self, grammar: Grammar, classes: Classes) -> None:
        self._classes = classes
        self._tests = loaded(grammar, "screens")
        self._met = blocks(0)
        self._count = 0
        self._blocks = self._classes.set_blocks

    def resize(self, count: int) -> None:
        self._count = count
        if len(self._met) < 2 * count * self._blocks:
            self._met = blocks(4 * count * self._blocks)

    def note(self, cohort: Cohort, at: int) -> None:
        is_first = True
        for reading in cohort.seen:
            primitives.fold_bits(
                self._met, 2 * at * self._blocks, self._classes.bits, reading.kind, self._blocks, is_first
            )
            is_first = False

    def failure(self, rule: int, at: int) -> int:
        """When the rule is worth trying on this word again, or -1 if it is now."""
        tests, found = self._tests, at
        for test in range(tests.starts.cells[rule], tests.starts.cells[rule + 1], 5):
            code, wanted = tests.cells[test], tests.cells[test + 2]
            asked, place = code & 7, (found if code & _FROM_FOUND else at) + tests.cells[test + 1]
            if asked > _NONE_AT:
                direction = -1 if code & _BACKWARDS else 1
                found = self._find(wanted, tests.cells[test + 3], place, direction, asked == _NONE_WHILE)
                holds = (found >= 0) == (asked == _SOME_BEFORE)
            elif 0 <= place < self._count:
                own = self._met[(2 * place + (asked == _ALL_AT)) * self._blocks + (wanted >> 6)]
                holds = (own & primitives.bit(wanted) != 0) != (asked == _NONE_AT)
            else:
                holds = asked == _NONE_AT
            if not holds:
                return tests.cells[test + 4]
        return -1

    def _find(self, wanted: int, barrier: int, place: int, direction: int, needs_barrier: bool) -> int:
        while 0 <= place < self._count:
            if self._met[2 * place * self._blocks + (wanted >> 6)] & primitives.bit(wanted):
                return place
            if barrier >= 0:
                own = self._met[2 * place * self._blocks + (barrier >> 6)]
                if (own & primitives.bit(barrier) != 0) != needs_barrier:
                    break
            place += direction
        return -1
