"""Whether a context of a Constraint Grammar holds. The quirks of NOT are all here."""

from __future__ import annotations

from rudrico.core import directives
from rudrico.core.classes import Classes
from rudrico.core.cohorts import Cohort, Line, Part, Window
from rudrico.core.directives import Step
from rudrico.core.integers import Ints
from rudrico.core.unifier import Unifier

_ANY_PART = directives.ANY_PART
# What a step finds at one word: whether it holds there, whether a reading met its set, and whether it ends.
_HOLDS, _MET, _STOPS = 1, 2, 4


class Contexts:
    """`target` is the reading being judged. A step with `A` leaves its word and readings in `attached`."""

    def __init__(self, classes: Classes, unifier: Unifier) -> None:
        self._classes = classes
        self._unifier = unifier
        self.target: Part | None = None
        self.mark_window: Window | None = None
        self.mark_at = 0
        self.attached: Cohort | None = None
        self.attached_readings: list[Part] = []
        self.forgotten = Ints()  # the sets that a `0T` has missed on the word being judged
        self.watches = False
        self.last_seen: Cohort | None = None  # kept only if it `watches`

    def part_of(self, reading: Part, depth: int, cohort: Cohort) -> Part | None:
        if depth == 0:
            return reading
        if reading.deeper is None:
            return reading if depth == _ANY_PART else None
        if depth == _ANY_PART:
            return self._union(reading, cohort)
        part: Part | None = reading
        if depth < 0:
            depth += len(reading.lines())
            part = reading if depth >= 0 else None
        while depth > 0 and part is not None:
            part, depth = part.deeper, depth - 1
        return part

    def _union(self, reading: Part, cohort: Cohort) -> Part:
        line = reading.line
        mapped = marked = False
        part: Part | None = reading
        while part is not None:
            line = line if part is reading else self._merged(line, part.line)
            mapped, marked = mapped or part.mapped, marked or (part.marked and part is not reading)
            part = part.deeper
        union = line.new_part(reading.order, reading.owner)
        union.mapped, union.marked, union.protected = mapped, marked, reading.protected
        union.kind = self._classes.kind_of(line, cohort.surroundings)
        return union

    def _merged(self, line: Line, other: Line) -> Line:
        if line.successors is None:
            line.successors = {}
        key = -1 - other.number
        if key not in line.successors:
            line.successors[key] = line.with_tags(
                line.lemma, (*line.tags, other.lemma, *other.all_tags()), line.mapping
            )
        return line.successors[key]

    def holds(self, step: Step, window: Window, at: int, origin: Cohort | None) -> bool:
        """`origin` is the word that no step may land on, after one with `O`."""
        if step.wanted >= 0:
            return self._step_holds(step, window, at, origin) != step.negated
        for alternative in step.alternatives:
            if self.holds(alternative, window, at, origin):
                return not step.negated
        return step.inverted != step.negated  # a quirk: NOT before a group is always true

    def _step_holds(self, step: Step, window: Window, at: int, origin: Cohort | None) -> bool:
        if step.from_mark and self.mark_window is not None:
            window, at = self.mark_window, self.mark_at
        if step.passes_origin:
            origin = None
        elif step.sets_origin:
            origin = window.cohorts[at]
        if step.absolute:
            at = step.offset + len(window.cohorts) if step.offset < 0 else step.offset
        else:
            at += step.offset
        # However far an offset overshoots, it lands on the nearest word of the next window.
        if at < 0 and step.spans_left and window.before is not None:
            window = window.before
            at = len(window.cohorts) - 1
        elif at >= len(window.cohorts) and step.spans_right and window.after is not None:
            window, at = window.after, 0
        if at < 0 or at >= len(window.cohorts):
            self.last_seen = None
            return step.holds_nowhere
        if not step.scans:
            return self._try(step, window, at, origin) & _HOLDS != 0
        if step.offset == 0:
            return self._scan_both_ways(step, window, at, origin)
        forward = step.offset > 0
        while True:
            found = self._try(step, window, at, origin)
            if found & _STOPS:
                return found & _HOLDS != 0
            at += 1 if forward else -1
            if at < 0 or at == len(window.cohorts):
                beyond = self._beyond(step, window, forward)
                if beyond is None:
                    return found & _HOLDS != 0
                window, at = beyond, 0 if forward else len(beyond.cohorts) - 1

    def _beyond(self, step: Step, window: Window, forward: bool) -> Window | None:
        if forward:
            return window.after if step.spans_right else None
        return window.before if step.spans_left else None

    def _scan_both_ways(self, step: Step, window: Window, at: int, origin: Cohort | None) -> bool:
        """`0*` goes outwards, to the left first, and each side stops by itself."""
        left: Window | None = window
        right: Window | None = window
        left_at = right_at = at
        found = _HOLDS if step.holds_nowhere else 0
        while left is not None or right is not None:
            if left is not None and left_at == 0:
                left = self._beyond(step, left, False)
                left_at = 0 if left is None else len(left.cohorts)
            if left is not None:
                left_at -= 1
                found = self._try(step, left, left_at, origin)
                if found & _STOPS and (found & _HOLDS or step.inverted):
                    return found & _HOLDS != 0
                left = None if found & _STOPS else left
            if right is not None and at == len(window.cohorts) - 1:
                # A quirk: from the last word there is no way to the right, which under NOT ends both sides.
                if step.inverted:
                    return step.holds_nowhere
                right = None
            if right is not None and right_at == len(right.cohorts) - 1:
                right, right_at = self._beyond(step, right, True), -1
            if right is not None:
                right_at += 1
                found = self._try(step, right, right_at, origin)
                if found & _STOPS and (found & _HOLDS or step.inverted):
                    return found & _HOLDS != 0
                right = None if found & _STOPS else right
        return found & _HOLDS != 0

    def _try(self, step: Step, window: Window, at: int, origin: Cohort | None) -> int:
        cohort = window.cohorts[at]
        if self.watches:
            self.last_seen = cohort
        if cohort is origin and (step.offset != 0 or step.scans):
            return _STOPS | (_HOLDS if step.holds_nowhere else 0)
        if step.is_plain:
            found = self._plainly(step, cohort)
            if found & _HOLDS and step.link is not None and not self.holds(step.link, window, at, origin):
                found &= ~_HOLDS
        else:
            found = self._by_reading(step, window, at, origin)
        if not step.scans:
            return found
        if found & (_MET if not step.persists else 0 if step.inverted else _HOLDS):
            return found | _STOPS
        # A quirk: NOT turns barriers round, so that the scan goes on only over words that meet them.
        if step.barrier >= 0 and self._any_meets(cohort, step.barrier, step.is_plain) != step.inverted:
            return found | _STOPS
        if step.careful_barrier >= 0 and self._is_careful_barrier(step, cohort):
            return found | _STOPS
        return found

    def _has(self, reading: Part, number: int) -> bool:
        """As Classes.has, which another module cannot inline."""
        return (self._classes.bits[reading.kind + (number >> 6)] >> (number & 63)) & 1 != 0

    def _any_meets(self, cohort: Cohort, number: int, is_plain: bool) -> bool:
        for reading in cohort.seen:
            if self._has(reading, number) and (is_plain or self._meets(reading, number, cohort)):
                return True
        return False

    def _is_careful_barrier(self, step: Step, cohort: Cohort) -> bool:
        for reading in cohort.seen:
            meets = self._meets(reading, step.careful_barrier, cohort)
            if step.inverted or not meets:
                return step.inverted and not meets
        return len(cohort.seen) > 0

    def _meets(self, part: Part, number: int, cohort: Cohort) -> bool:
        mark = self._unifier.trail.size
        if self._unifier.meets(part, number, cohort, False):
            return True
        self._unifier.undo(mark)
        return False

    def _plainly(self, step: Step, cohort: Cohort) -> int:
        if not step.careful:
            if self._any_meets(cohort, step.wanted, True):
                return _MET if step.inverted else _MET | _HOLDS
            return _HOLDS if step.inverted else 0
        count = 0
        for reading in cohort.seen:
            count += self._has(reading, step.wanted)
            if step.inverted:  # a quirk: with C, NOT looks only at the first reading in working order
                return _MET if count else _HOLDS | (_MET if self._any_meets(cohort, step.wanted, True) else 0)
        return 0 if count == 0 else _MET | _HOLDS if count == len(cohort.seen) else _MET

    def _by_reading(self, step: Step, window: Window, at: int, origin: Cohort | None) -> int:
        """A reading's bindings go with it into the link, and are undone if that fails."""
        cohort = window.cohorts[at]
        met = missed = False
        # A quirk: a plain set that `0T` misses on one reading is not sought on the word's later readings.
        for index in range(self.forgotten.size if step.forgets else 0):
            if self.forgotten.cells[index] == step.wanted:
                return 0
        for reading in cohort.seen:
            self._unifier.consulted += step.only_own or step.only_others
            if (step.only_own and reading is not self.target) or (
                step.only_others and reading is self.target
            ):
                continue
            part = self.part_of(reading, step.part, cohort)
            if part is None:
                continue
            mark = self._unifier.trail.size
            if not self._meets(part, step.wanted, cohort):
                missed = True
                continue
            met = True
            if step.inverted:
                self._unifier.undo(mark)
                if step.careful and missed:
                    break
                return _MET
            if not self._follow(step, window, at, origin):
                self._unifier.undo(mark)
                missed = True
                continue
            if step.attaches:
                self._attach(cohort, reading)
            if not step.careful:
                return _MET | _HOLDS
        if step.forgets and not met:
            self.forgotten.add(step.wanted)
        if step.inverted:
            return (_MET if met else 0) | (_HOLDS if self._follow(step, window, at, origin) else 0)
        return 0 if not met else _MET | _HOLDS if step.careful and not missed else _MET

    def _attach(self, cohort: Cohort, reading: Part) -> None:
        if self.attached is not cohort:
            self.attached, self.attached_readings = cohort, []
        self.attached_readings.append(reading)

    def _follow(self, step: Step, window: Window, at: int, origin: Cohort | None) -> bool:
        if step.sets_mark:
            self.mark_window, self.mark_at = window, at
        return step.link is None or self.holds(step.link, window, at, origin)
