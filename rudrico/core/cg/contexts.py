"""Whether a contextual test holds.

A test goes to its position, and tries the cohort there. A scan then moves on until something stops it. For
`(*1 V BARRIER Comma LINK 1 N)`, each cohort from the next on is asked for a V. The first that has one ends
the scan, and the answer is whether `1 N` holds from there. A comma before it ends the scan with a failure.

Trying one cohort gives three flags, which layout.py names: whether the test HOLDS there, whether its SET was
MET, and whether a scan STOPS. A plain test needs only the bits of the readings' classes. Any other is tried
reading by reading, since what a reading binds goes with it into the link. What it bound is undone if it then
fails.

NEGATE turns the answer of a whole chain round. NOT belongs to one position, and has most of CG-3's quirks.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints
from rudrico.core.cg import layout
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import CgReading, Cohort, ReadingLine, Window
from rudrico.core.cg.rules import ContextualTest
from rudrico.core.cg.unifier import Unifier


class ContextMatcher:
    def __init__(self, classes: ReadingClasses, unifier: Unifier) -> None:
        self._classes = classes
        self._unifier = unifier
        self.target: CgReading | None = None
        self.mark_window: Window | None = None
        self.mark_at = 0
        self.missed_sets = Ints()
        self.notes_last_seen = False
        self.attached: Cohort | None = None
        self.attached_readings: list[CgReading] = []
        self.last_seen: Cohort | None = None

    def subreading_of(self, reading: CgReading, depth: int, cohort: Cohort) -> CgReading | None:
        """What `/depth` or `SUB:depth` looks at, if the reading has that."""
        if depth == 0:
            return reading
        if reading.subreading is None:
            return reading if depth == layout.ANY_SUBREADING else None
        if depth == layout.ANY_SUBREADING:
            return self._union(reading, cohort)
        if depth < 0:
            depth += len(reading.lines())
            if depth < 0:
                return None
        level: CgReading | None = reading
        while depth > 0 and level is not None:
            level = level.subreading
            depth -= 1
        return level

    def _union(self, reading: CgReading, cohort: Cohort) -> CgReading:
        """A passing reading that has the tags of this one and of all its sub-readings."""
        line = reading.line
        is_mapped = reading.is_mapped
        is_marked = False
        level = reading.subreading
        while level is not None:
            line = self._merged(line, level.line)
            is_mapped = is_mapped or level.is_mapped
            is_marked = is_marked or level.is_marked
            level = level.subreading
        union = line.new_reading(reading.print_order, reading.owner)
        union.is_mapped = is_mapped
        union.is_marked = is_marked
        union.is_protected = reading.is_protected
        union.class_at = self._classes.class_of(line, cohort.surroundings)
        return union

    def _merged(self, line: ReadingLine, other: ReadingLine) -> ReadingLine:
        if line.by_subreading is None:
            line.by_subreading = {}
        if other.number not in line.by_subreading:
            tags = (*line.tags, other.baseform, *other.all_tags())
            line.by_subreading[other.number] = line.with_tags(line.baseform, tags, line.mapping)
        return line.by_subreading[other.number]

    def holds(self, test: ContextualTest, window: Window, at: int, origin: Cohort | None) -> bool:
        """Counting from the cohort `at`. After a test with `O`, `origin` is the one that none may land on."""
        if test.wanted >= 0:
            return self._position_holds(test, window, at, origin) != test.is_negate
        for alternative in test.alternatives:
            if self.holds(alternative, window, at, origin):
                return not test.is_negate
        return test.is_not != test.is_negate  # a quirk: NOT before a group is always true

    def _position_holds(self, test: ContextualTest, window: Window, at: int, origin: Cohort | None) -> bool:
        if test.jumps_to_mark and self.mark_window is not None:
            window = self.mark_window
            at = self.mark_at
        if test.passes_origin:
            origin = None
        elif test.sets_origin:
            origin = window.cohorts[at]
        if not test.is_absolute:
            at += test.offset
        elif test.offset < 0:
            at = len(window.cohorts) + test.offset
        else:
            at = test.offset
        # However far an offset overshoots, it lands on the nearest cohort of the next window.
        if at < 0 and test.spans_left and window.before is not None:
            window = window.before
            at = len(window.cohorts) - 1
        elif at >= len(window.cohorts) and test.spans_right and window.after is not None:
            window = window.after
            at = 0
        if at < 0 or at >= len(window.cohorts):
            self.last_seen = None
            return test.holds_nowhere
        if not test.scans:
            return self._try(test, window, at, origin) & layout.HOLDS != 0
        if test.offset == 0:
            return self._scan_both_ways(test, window, at, origin)
        rightwards = test.offset > 0
        while True:
            outcome = self._try(test, window, at, origin)
            if outcome & layout.STOPS:
                return outcome & layout.HOLDS != 0
            at += 1 if rightwards else -1
            if at < 0 or at == len(window.cohorts):
                beyond = self._beyond(test, window, rightwards)
                if beyond is None:
                    return outcome & layout.HOLDS != 0
                window = beyond
                at = 0 if rightwards else len(beyond.cohorts) - 1

    def _beyond(self, test: ContextualTest, window: Window, rightwards: bool) -> Window | None:
        """The window in which a scan goes on, if it does."""
        if rightwards:
            return window.after if test.spans_right else None
        return window.before if test.spans_left else None

    def _scan_both_ways(self, test: ContextualTest, window: Window, at: int, origin: Cohort | None) -> bool:
        """`0*` goes outwards, to the left first. A side's window is None once that side has stopped."""
        left: Window | None = window
        right: Window | None = window
        left_at = at
        right_at = at
        outcome = layout.HOLDS if test.holds_nowhere else 0
        while left is not None or right is not None:
            if left is not None and left_at == 0:
                left = self._beyond(test, left, False)
                left_at = 0 if left is None else len(left.cohorts)
            if left is not None:
                left_at -= 1
                outcome = self._try(test, left, left_at, origin)
                if outcome & layout.STOPS:
                    if outcome & layout.HOLDS or test.is_not:
                        break
                    left = None
            if right is not None and at == len(window.cohorts) - 1:
                # A quirk: from the last cohort there is no way to the right, which under NOT ends both sides.
                if test.is_not:
                    return test.holds_nowhere
                right = None
            if right is not None and right_at == len(right.cohorts) - 1:
                right = self._beyond(test, right, True)
                right_at = -1
            if right is not None:
                right_at += 1
                outcome = self._try(test, right, right_at, origin)
                if outcome & layout.STOPS:
                    if outcome & layout.HOLDS or test.is_not:
                        break
                    right = None
        return outcome & layout.HOLDS != 0

    def _try(self, test: ContextualTest, window: Window, at: int, origin: Cohort | None) -> int:
        cohort = window.cohorts[at]
        if self.notes_last_seen:
            self.last_seen = cohort
        if cohort is origin and (test.offset != 0 or test.scans):
            return layout.STOPS | (layout.HOLDS if test.holds_nowhere else 0)
        if test.is_plain:
            outcome = self._try_by_bits(test, cohort)
            if (
                outcome & layout.HOLDS
                and test.link is not None
                and not self.holds(test.link, window, at, origin)
            ):
                outcome &= ~layout.HOLDS
        else:
            outcome = self._try_each_reading(test, window, at, origin)
        if test.scans and self._ends_scan(test, cohort, outcome):
            outcome |= layout.STOPS
        return outcome

    def _ends_scan(self, test: ContextualTest, cohort: Cohort, outcome: int) -> bool:
        if not test.scans_all:
            if outcome & layout.SET_MET:
                return True
        elif outcome & layout.HOLDS and not test.is_not:
            return True
        # A quirk: NOT turns barriers round, so that the scan goes on only over cohorts that meet them.
        if test.barrier >= 0 and self._any_meets(cohort, test.barrier, test.is_plain) != test.is_not:
            return True
        return test.careful_barrier >= 0 and self._is_careful_barrier(test, cohort)

    def _has(self, reading: CgReading, set_number: int) -> bool:
        """As ReadingClasses.has, which another module cannot inline."""
        block = self._classes.bits[reading.class_at + primitives.block_of(set_number)]
        return block & primitives.bit(set_number) != 0

    def _any_meets(self, cohort: Cohort, set_number: int, is_plain: bool) -> bool:
        for reading in cohort.visible:
            if self._has(reading, set_number) and (is_plain or self._meets(reading, set_number, cohort)):
                return True
        return False

    def _is_careful_barrier(self, test: ContextualTest, cohort: Cohort) -> bool:
        if test.is_not:  # a quirk: only the first reading in working order is looked at
            return not self._meets(cohort.visible[0], test.careful_barrier, cohort)
        for reading in cohort.visible:
            if not self._meets(reading, test.careful_barrier, cohort):
                return False
        return True

    def _meets(self, reading: CgReading, set_number: int, cohort: Cohort) -> bool:
        """What it binds stays bound only if it does."""
        trail_size = self._unifier.trail.size
        if self._unifier.meets(reading, set_number, cohort, False):
            return True
        self._unifier.undo(trail_size)
        return False

    def _try_by_bits(self, test: ContextualTest, cohort: Cohort) -> int:
        """It leaves the link to the caller."""
        if not test.is_careful:
            if self._any_meets(cohort, test.wanted, True):
                return layout.SET_MET if test.is_not else layout.SET_MET | layout.HOLDS
            return layout.HOLDS if test.is_not else 0
        if test.is_not:  # a quirk: with C, NOT looks only at the first reading in working order
            if self._has(cohort.visible[0], test.wanted):
                return layout.SET_MET
            return layout.HOLDS | (layout.SET_MET if self._any_meets(cohort, test.wanted, True) else 0)
        count = 0
        for reading in cohort.visible:
            count += self._has(reading, test.wanted)
        if count == len(cohort.visible):
            return layout.SET_MET | layout.HOLDS
        return layout.SET_MET if count else 0

    def _try_each_reading(self, test: ContextualTest, window: Window, at: int, origin: Cohort | None) -> int:
        # A quirk: a plain set that `0T` misses for one target reading is not sought for the later ones.
        if test.remembers_miss and self._has_missed(test.wanted):
            return 0
        cohort = window.cohorts[at]
        any_met = False
        any_failed = False
        for reading in cohort.visible:
            if not self._may_look_at(test, reading):
                continue
            level = self.subreading_of(reading, test.subreading, cohort)
            if level is None:
                continue
            trail_size = self._unifier.trail.size
            if not self._meets(level, test.wanted, cohort):
                any_failed = True
                continue
            any_met = True
            if test.is_not:
                self._unifier.undo(trail_size)
                if test.is_careful and any_failed:
                    break
                return layout.SET_MET
            if not self._link_holds(test, window, at, origin):
                self._unifier.undo(trail_size)
                any_failed = True
                continue
            if test.attaches:
                self._attach(cohort, reading)
            if not test.is_careful:
                return layout.SET_MET | layout.HOLDS
        if test.remembers_miss and not any_met:
            self.missed_sets.add(test.wanted)
        outcome = layout.SET_MET if any_met else 0
        if test.is_not:
            if self._link_holds(test, window, at, origin):
                outcome |= layout.HOLDS
        elif test.is_careful and any_met and not any_failed:
            outcome |= layout.HOLDS
        return outcome

    def _has_missed(self, set_number: int) -> bool:
        for at in range(self.missed_sets.size):
            if self.missed_sets.cells[at] == set_number:
                return True
        return False

    def _may_look_at(self, test: ContextualTest, reading: CgReading) -> bool:
        if not test.only_target_reading and not test.only_other_readings:
            return True
        self._unifier.dependent_answers += 1
        if reading is self.target:
            return not test.only_other_readings
        return not test.only_target_reading

    def _attach(self, cohort: Cohort, reading: CgReading) -> None:
        if self.attached is not cohort:
            self.attached = cohort
            self.attached_readings = []
        self.attached_readings.append(reading)

    def _link_holds(self, test: ContextualTest, window: Window, at: int, origin: Cohort | None) -> bool:
        if test.sets_mark:
            self.mark_window = window
            self.mark_at = at
        return test.link is None or self.holds(test.link, window, at, origin)
