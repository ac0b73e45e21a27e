"""Rules out most rules on most cohorts, at the cost of one load from memory.

The compiler gives each rule quick tests that its contexts imply: `(-1C Det)` implies that all the readings of
the cohort before meet Det. Here each cohort of the window has two bit sets, of the sets that some of its
readings meet and of those that all do. They lie side by side, so that test is one bit at a fixed distance
from the target's. Empty cohorts on both sides of the window save checking for its edges.

A quick test that fails proves that the rule fails. Passing them all proves nothing, and the runner decides.
The bits must be noted again whenever a cohort changes.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.integers import IntLists, Ints, empty_blocks
from rudrico.core.base.tables import loaded
from rudrico.core.cg import layout
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import Cohort
from rudrico.core.cg.compiled import CompiledGrammar


class Prefilter:
    def __init__(self, grammar: CompiledGrammar, classes: ReadingClasses) -> None:
        self._classes = classes
        self._met = empty_blocks(0)
        self._cohort_count = 0
        self._set_blocks = self._classes.set_blocks
        self._sort_tests(loaded(grammar, "quick_tests"))

    def _sort_tests(self, tests: IntLists) -> None:
        packed = IntLists()
        far = IntLists()
        packed_of_rule = Ints()
        far_of_rule = Ints()
        for rule in range(tests.count):
            packed_of_rule.size = 0
            far_of_rule.size = 0
            test = tests.start(rule)
            while test < tests.stop(rule):
                offset = tests.cells[test + layout.QUICK_OFFSET]
                if tests.cells[test + layout.QUICK_FLAGS] == 0 and -layout.MARGIN <= offset <= layout.MARGIN:
                    packed_of_rule.add(self._pack(tests, test))
                else:
                    far_of_rule.extend(tests, test, test + layout.QUICK_CELLS)
                test += layout.QUICK_CELLS
            packed.append(packed_of_rule)
            far.append(far_of_rule)
        self._packed = packed.cells
        self._packed_starts = packed.starts.cells
        self._far_tests = far

    def _pack(self, tests: IntLists, test: int) -> int:
        """Its block is the one that it reads when the target is the window's first cohort."""
        question = tests.cells[test + layout.QUICK_QUESTION]
        wanted = tests.cells[test + layout.QUICK_SET]
        half = layout.ALL_HALF if question == layout.ALL_MEET else layout.SOME_HALF
        block = self._half_start(tests.cells[test + layout.QUICK_OFFSET], half) + primitives.block_of(wanted)
        failing_value = 1 if question == layout.NONE_MEETS else 0
        return (
            block << layout.PACKED_BLOCK_SHIFT
            | tests.cells[test + layout.QUICK_RETRY] << layout.PACKED_RETRY_SHIFT
            | failing_value << layout.PACKED_FAILURE_SHIFT
            | wanted & layout.PACKED_BIT_MASK
        )

    def _half_start(self, at: int, half: int) -> int:
        return (layout.HALVES * (layout.MARGIN + at) + half) * self._set_blocks

    def resize(self, cohort_count: int) -> None:
        """For a new window. Each of its cohorts must then be noted."""
        self._cohort_count = cohort_count
        end = self._half_start(cohort_count + layout.MARGIN, layout.SOME_HALF)
        if len(self._met) < end:
            self._met = empty_blocks(2 * end)
        for block in range(self._half_start(cohort_count, layout.SOME_HALF), end):
            self._met[block] = 0

    def note(self, cohort: Cohort, at: int) -> None:
        start = self._half_start(at, layout.SOME_HALF)
        is_first = True
        for reading in cohort.readings:
            primitives.fold_bits(
                self._met, start, self._classes.bits, reading.class_at, self._set_blocks, is_first
            )
            is_first = False
        if cohort.static_reading is not None:  # a careful test does not see it
            for block in range(self._set_blocks):
                self._met[start + block] |= self._classes.bits[cohort.static_reading.class_at + block]

    def failure(self, rule: int, at: int) -> int:
        """When to retry the rule on this cohort, or -1 if it passes its quick tests."""
        shift = layout.HALVES * at * self._set_blocks
        for index in range(self._packed_starts[rule], self._packed_starts[rule + 1]):
            test = self._packed[index]
            block = self._met[shift + (test >> layout.PACKED_BLOCK_SHIFT)]
            if (block >> (test & layout.PACKED_BIT_MASK)) & 1 == (test >> layout.PACKED_FAILURE_SHIFT) & 1:
                return (test >> layout.PACKED_RETRY_SHIFT) & layout.PACKED_RETRY_MASK
        return self._far_failure(rule, at)

    def _has(self, at: int, half: int, set_number: int) -> bool:
        block = self._met[self._half_start(at, half) + primitives.block_of(set_number)]
        return block & primitives.bit(set_number) != 0

    def _far_failure(self, rule: int, at: int) -> int:
        tests = self._far_tests
        last_find = at
        test = tests.starts.cells[rule]
        stop = tests.starts.cells[rule + 1]
        while test < stop:
            question = tests.cells[test + layout.QUICK_QUESTION]
            flags = tests.cells[test + layout.QUICK_FLAGS]
            place = last_find if flags & layout.FROM_LAST_FIND else at
            place += tests.cells[test + layout.QUICK_OFFSET]
            if flags & layout.SCANS:
                last_find = self._scan(test, place)
                holds = (last_find >= 0) == (question == layout.FOUND_BEFORE_BARRIER)
            elif 0 <= place < self._cohort_count:
                half = layout.ALL_HALF if question == layout.ALL_MEET else layout.SOME_HALF
                is_met = self._has(place, half, tests.cells[test + layout.QUICK_SET])
                holds = is_met != (question == layout.NONE_MEETS)
            else:
                holds = question == layout.NONE_MEETS
            if not holds:
                return tests.cells[test + layout.QUICK_RETRY]
            test += layout.QUICK_CELLS
        return -1

    def _scan(self, test: int, place: int) -> int:
        """The first cohort from this place on that meets the test's set, or -1."""
        tests = self._far_tests
        wanted = tests.cells[test + layout.QUICK_SET]
        barrier = tests.cells[test + layout.QUICK_BARRIER]
        step = -1 if tests.cells[test + layout.QUICK_FLAGS] & layout.LEFTWARDS else 1
        within_barriers = tests.cells[test + layout.QUICK_QUESTION] == layout.NOT_FOUND_WITHIN_BARRIERS
        while 0 <= place < self._cohort_count:
            if self._has(place, layout.SOME_HALF, wanted):
                return place
            if barrier >= 0 and self._has(place, layout.SOME_HALF, barrier) != within_barriers:
                break
            place += step
        return -1
