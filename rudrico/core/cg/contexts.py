"""Whether a contextual test holds.

A test goes to its position, and tries the cohort there. A scan then moves on until something stops it. For
`(*1 V BARRIER Comma LINK 1 N)`, each cohort from the next on is asked for a V. The first that has one ends
the scan, and the answer is whether `1 N` holds from there. A comma before it ends the scan with a failure.

Trying one cohort gives three flags, which layout.py names: whether the test HOLDS there, whether its SET was
MET, and whether a scan STOPS. A plain test needs only the bits of the readings' classes. Any other is tried
reading by reading, since what a reading binds goes with it into the link. What it bound is undone if it then
fails.

A template, or `(1 A) OR (2 B)`, is a choice. A link after it counts from wherever the chosen alternative
ends. So while the alternatives are tried, that link is pending, and any test without a link of its own takes
it up. That also lets a template call itself.

NEGATE turns the answer of a whole chain round. NOT belongs to one position, and has most of CG-3's quirks.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.cg import dependencies, layout
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import CgReading, Cohort, ReadingLine, Window
from rudrico.core.cg.relations import Relations
from rudrico.core.cg.rules import ContextualTest
from rudrico.core.cg.unifier import Unifier

_DEEPEST = 2000  # beyond this, a template is taken to call itself for ever


class ContextMatcher:
    def __init__(self, classes: ReadingClasses, unifier: Unifier, relations: Relations) -> None:
        self._classes = classes
        self._unifier = unifier
        self._landmarks = self._unifier.landmarks
        self._relations = relations
        self._leftmost: Cohort | None = None
        self._rightmost: Cohort | None = None
        self._last_in_choice: Cohort | None = None
        self.notes_last_seen = False
        self.last_seen: Cohort | None = None
        self.ended_nowhere = False
        self.met_barrier = False
        self.reset()

    def reset(self) -> None:
        """After a RecursionError, which `holds` can raise."""
        self._pending: list[ContextualTest] = []
        self._depth = 0
        self._open_choices = 0

    def subreading_of(self, reading: CgReading, depth: int, cohort: Cohort) -> CgReading | None:
        """What `/depth` or `SUB:depth` looks at, if the reading has that."""
        if depth == 0:
            return reading
        if depth != layout.ANY_SUBREADING:
            return reading.at_depth(depth)
        return reading if reading.subreading is None else self._union(reading, cohort)

    def _union(self, reading: CgReading, cohort: Cohort) -> CgReading:
        """A passing reading that has the tags of this one and of all its sub-readings."""
        line = reading.line
        is_mapped = reading.is_mapped
        level = reading.subreading
        while level is not None:
            line = self._merged(line, level.line)
            is_mapped = is_mapped or level.is_mapped
            level = level.subreading
        union = line.new_reading(reading.print_order, reading.owner)
        union.is_mapped = is_mapped
        union.is_protected = reading.is_protected
        union.class_at = self._classes.class_of(line, cohort.surroundings)
        return union

    def _merged(self, line: ReadingLine, other: ReadingLine) -> ReadingLine:
        if line.by_subreading is None:
            line.by_subreading = {}
        if other.number not in line.by_subreading:
            tags = (*line.tags, other.baseform, *other.all_tags())
            merged = line.with_tags(line.baseform, tags, line.mapping)
            merged.main_text = line.whole_text()  # a quirk: a tag with `l` sees no sub-reading
            line.by_subreading[other.number] = merged
        return line.by_subreading[other.number]

    # Going to a test's cohorts.

    def holds(self, test: ContextualTest, start: Cohort, origin: Cohort | None) -> bool:
        """Counting from `start`. After a test with `O`, `origin` is the cohort that none may land on."""
        if test.passes_origin:
            origin = None
        elif test.sets_origin:
            origin = start if start.at else None  # a quirk: `>>>` is never one
        return self.holds_whatever_origin(test, start, origin)

    def holds_whatever_origin(self, test: ContextualTest, start: Cohort, origin: Cohort | None) -> bool:
        """A quirk: `O` and `o` do nothing where an alternative, a template or a destination starts."""
        self._depth += 1
        if self._depth > _DEEPEST:
            raise RecursionError
        if test.wanted >= 0:
            holds = self._position_holds(test, start, origin)
        else:
            holds = self._choice_holds(test, start, origin)
        self._depth -= 1
        return holds != test.is_negate

    def _choice_holds(self, test: ContextualTest, start: Cohort, origin: Cohort | None) -> bool:
        if test.link is not None:
            self._pending.append(test.link)
        if not self._open_choices:
            self._forget_edges()
        self._open_choices += 1
        holds = False
        for alternative in test.alternatives:
            leftmost = self._leftmost
            rightmost = self._rightmost
            holds = self.holds_whatever_origin(alternative, start, origin)
            if holds and (not test.offset or self._lies_at_position(test, start)):
                break
            holds = False
            self._leftmost = leftmost
            self._rightmost = rightmost
        self._open_choices -= 1
        if test.link is not None:
            self._pending.pop()
        return holds or test.holds_nowhere  # a quirk: NOT before a group without a link is always true

    def _lies_at_position(self, test: ContextualTest, start: Cohort) -> bool:
        """For a template that has been given a position, at which the near edge of its match must lie.

        A quirk: the match takes in all that has been met since the outermost choice began, even by the links
        after it. It also takes in each cohort that the template's first test has tried, and the last cohort
        that any test has. But when a link within a choice fails, the match starts afresh.
        """
        if self._last_in_choice is not None:
            self._note_edge(self._last_in_choice)
        edge = self._leftmost if test.offset > 0 else self._rightmost
        if edge is None:
            return True
        if not test.scans and not test.is_absolute:
            return edge.at - start.at == test.offset
        return test.passes_origin or not (edge.precedes(start) if test.offset > 0 else start.precedes(edge))

    def _position_holds(self, test: ContextualTest, start: Cohort, origin: Cohort | None) -> bool:
        if test.jumps_first:
            cohort = self._landmarks.jump_target(test.jump)
            if cohort is None or not cohort.is_in_sight():
                return self._nowhere(test)
            start = cohort
        if not test.is_linear:
            return self._unusual_holds(test, start, origin)
        cohort = self._landing(test, start)
        return self._nowhere(test) if cohort is None else self._holds_from(test, cohort, origin)

    def _nowhere(self, test: ContextualTest) -> bool:
        self.ended_nowhere = True
        return test.holds_nowhere

    def _landing(self, test: ContextualTest, start: Cohort) -> Cohort | None:
        """The cohort at its offset."""
        window = start.window
        if test.is_absolute:
            return self._absolute_landing(test, window)
        at = start.at + test.offset
        # However far an offset overshoots, it lands on the nearest cohort of the next window.
        if at < 0:
            return window.before.last() if test.spans_left and window.before is not None else None
        if at >= len(window.cohorts):
            return window.after.cohorts[0] if test.spans_right and window.after is not None else None
        return window.cohorts[at]

    def _absolute_landing(self, test: ContextualTest, window: Window | None) -> Cohort | None:
        """`@1>` is the first word of the next window, and `@-1<` the last of the one before."""
        if window is not None and test.spans_left != test.spans_right:
            window = window.before if test.spans_left else window.after
        if window is None:
            return None
        at = test.offset if test.offset >= 0 else len(window.cohorts) + test.offset
        if at < 0:
            return window.before.last() if test.spans_left and window.before is not None else None
        if at >= len(window.cohorts):
            return window.after.cohorts[0] if test.spans_right and window.after is not None else None
        return window.cohorts[at]

    def _holds_from(self, test: ContextualTest, cohort: Cohort, origin: Cohort | None) -> bool:
        """At the cohort where it has landed, or for a scan from there on."""
        if not test.scans:
            return self._try(test, cohort, origin) & layout.HOLDS != 0
        if test.offset == 0:
            return self._scan_both_ways(test, cohort, origin)
        rightwards = test.offset > 0
        window = cohort.window
        at = cohort.at
        while True:
            outcome = self._try(test, window.cohorts[at], origin)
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

    def _scan_both_ways(self, test: ContextualTest, start: Cohort, origin: Cohort | None) -> bool:
        """`0*` goes outwards, to the left first. A side's window is None once that side has stopped."""
        left: Window | None = start.window
        right: Window | None = start.window
        left_at = min(start.at, len(start.window.cohorts) - 1)  # one in hidden parentheses has its old place
        right_at = left_at
        is_last = start is start.window.last()
        outcome = layout.HOLDS if test.holds_nowhere else 0
        while left is not None or right is not None:
            if left is not None and left_at == 0:
                left = self._beyond(test, left, False)
                left_at = 0 if left is None else len(left.cohorts)
            if left is not None:
                left_at -= 1
                outcome = self._try(test, left.cohorts[left_at], origin)
                if outcome & layout.STOPS:
                    if outcome & layout.HOLDS or test.is_not:
                        break
                    left = None
            if right is not None and is_last:
                # A quirk: from the last cohort there is no way to the right, which under NOT ends both sides.
                if test.is_not:
                    return test.holds_nowhere
                right = None
            if right is not None and right_at == len(right.cohorts) - 1:
                right = self._beyond(test, right, True)
                right_at = -1
            if right is not None:
                right_at += 1
                outcome = self._try(test, right.cohorts[right_at], origin)
                if outcome & layout.STOPS:
                    if outcome & layout.HOLDS or test.is_not:
                        break
                    right = None
        return outcome & layout.HOLDS != 0

    def _unusual_holds(self, test: ContextualTest, start: Cohort, origin: Cohort | None) -> bool:
        """For a test that has S or NONE, or that does not count words."""
        window = start.window
        if self.notes_last_seen and test.reach != layout.BY_OFFSET:
            self.last_seen = start
        if test.reach == layout.TO_BAG_OF_TAGS:
            return self._bag_holds(test, start, origin)
        if test.reach in (layout.TO_LEFT_PARENTHESIS, layout.TO_RIGHT_PARENTHESIS):
            is_left = test.reach == layout.TO_LEFT_PARENTHESIS
            at = window.left_parenthesis if is_left else window.right_parenthesis
            self.ended_nowhere = not window.encloses(start) or at >= len(window.cohorts)
            if self.ended_nowhere:
                return False  # a quirk: even under NOT
            cohort = window.cohorts[at]
            return (self._try(test, cohort, origin) & layout.HOLDS != 0) != test.needs_none
        if test.reach not in (layout.BY_OFFSET, layout.TO_PARENT) and not test.is_transitive:
            return self._relative_holds(test, start, origin, [start]) != test.needs_none
        landing = None
        if test.reach == layout.BY_OFFSET:
            landing = self._landing(test, start)
            if landing is None:
                return self._nowhere(test)
        if test.includes_self and not (test.only_left or test.only_right):
            outcome = self._try_self(test, start, origin)
            if outcome & layout.STOPS or (test.reach == layout.TO_PARENT and start.parent is None):
                return outcome & layout.HOLDS != 0 or test.needs_none  # a quirk: NONE leaves the start out
        if landing is not None:
            return self._holds_from(test, landing, origin) != test.needs_none
        return self._scan_along(test, dependencies.relatives(test, start), origin) != test.needs_none

    def _try_self(self, test: ContextualTest, start: Cohort, origin: Cohort | None) -> int:
        """For S. The test goes on to its other cohorts unless this STOPS it."""
        is_origin = start is origin and test.offset != 0 and not test.scans
        outcome = self._try(test, start, None if is_origin else origin)
        if is_origin and outcome & layout.HOLDS:  # a quirk: only now does the origin stop it
            return layout.STOPS | (layout.HOLDS if test.holds_nowhere else 0)
        if outcome & layout.HOLDS and not (test.scans and test.is_not):
            return outcome | layout.STOPS
        if not test.has_self_barrier:
            return outcome if outcome & layout.SET_MET else outcome & ~layout.STOPS
        return outcome | layout.STOPS if self._is_barrier(test, start) else outcome

    def _scan_along(self, test: ContextualTest, cohorts: list[Cohort], origin: Cohort | None) -> bool:
        """`p`, `pp` and `cc` go over their cohorts as a scan goes over words."""
        if not cohorts:
            return self._nowhere(test)
        outcome = 0
        for cohort in cohorts:
            outcome = self._try(test, cohort, origin)
            if outcome & layout.STOPS or (test.needs_all and not outcome & layout.HOLDS):
                break
        return outcome & layout.HOLDS != 0

    def _relative_holds(
        self, test: ContextualTest, start: Cohort, origin: Cohort | None, seen: list[Cohort]
    ) -> bool:
        """For `c`, `s` and `r:`. A deep one goes on from each relative, unless it has `seen` that."""
        if test.reach == layout.TO_RELATED and not start.relations:
            self.ended_nowhere = True
            return False  # a quirk: even with S
        if test.includes_self and not (test.only_left or test.only_right):
            outcome = self._try_self(test, start, origin)
            if outcome & layout.STOPS:
                return outcome & layout.HOLDS != 0
        if test.reach == layout.TO_RELATED:
            relatives = self._relations.relatives(test, start)
        else:
            relatives = dependencies.relatives(test, start)
        self.ended_nowhere = not relatives
        for cohort in relatives:
            holds = self._try(test, cohort, origin) & layout.HOLDS != 0
            if test.needs_all:
                if not holds:
                    return False
            elif holds:
                return True
            elif test.is_deep and cohort not in seen and not self._is_barrier(test, cohort):
                seen.append(cohort)
                if self._relative_holds(test, cohort, origin, seen):
                    return True
        return test.needs_all and len(relatives) > 0

    def _bag_holds(self, test: ContextualTest, start: Cohort, origin: Cohort | None) -> bool:
        holds = False
        for window in start.window.in_sight():
            if window.number < start.window.number and not test.spans_left:
                continue
            if window.number > start.window.number and not test.spans_right:
                continue
            holds = holds or self._meets(self._classes.bag_of(window), test.wanted, window.cohorts[0])
        if holds == test.is_not:
            return False
        return test.link is None or self._link_holds(test, start, origin)  # a quirk: not a pending one

    # Trying one cohort.

    def _try(self, test: ContextualTest, cohort: Cohort, origin: Cohort | None) -> int:
        if self.notes_last_seen:
            self.last_seen = cohort
            self.ended_nowhere = False
        if self._open_choices:
            self._last_in_choice = cohort
            if test.is_placed:
                self._note_edge(cohort)
        if test.sets_mark:  # whether or not it holds there
            self._landmarks.mark = cohort
        if cohort is origin and (test.offset != 0 or test.scans):
            return layout.STOPS | (layout.HOLDS if test.holds_nowhere else 0)
        if test.is_plain:
            outcome = self._try_by_bits(test, cohort)
            if outcome & layout.HOLDS and not self._link_holds(test, cohort, origin):
                outcome &= ~layout.HOLDS
        else:
            outcome = self._try_each_reading(test, cohort, origin)
        if test.scans and self._ends_scan(test, cohort, outcome):
            outcome |= layout.STOPS
        return outcome

    def _ends_scan(self, test: ContextualTest, cohort: Cohort, outcome: int) -> bool:
        if test.scans_all:
            has_arrived = outcome & layout.HOLDS != 0 and not test.is_not
        else:
            has_arrived = outcome & layout.SET_MET != 0
        if has_arrived and test.is_plain and not self.notes_last_seen:  # the barrier could then show nowhere
            return True
        if self._is_barrier(test, cohort):
            self.met_barrier = True
            return True
        return has_arrived

    def _is_barrier(self, test: ContextualTest, cohort: Cohort) -> bool:
        if test.barrier >= 0:
            if test.is_plain:
                is_met = self._any_has(cohort, test.barrier)
            else:
                is_met = self._any_meets(test, cohort, test.barrier)
            # A quirk: NOT turns barriers round, so that the scan goes on only over cohorts that meet them.
            if is_met != test.is_not:
                return True
        return test.careful_barrier >= 0 and self._is_careful_barrier(test, cohort)

    def _has(self, reading: CgReading, set_number: int) -> bool:
        """As ReadingClasses.has, which another module cannot inline."""
        block = self._classes.bits[reading.class_at + primitives.block_of(set_number)]
        return block & primitives.bit(set_number) != 0

    def _with_removed(
        self, test: ContextualTest, cohort: Cohort, readings: list[CgReading]
    ) -> list[CgReading]:
        """These, and those that the test sees with `D`, `d` and `I`."""
        if test.seen_removals and cohort.removed is not None:
            for removal in range(layout.REMOVALS):
                if test.seen_removals & (1 << removal):
                    readings = readings + cohort.removed[removal]
        return readings

    def _any_has(self, cohort: Cohort, set_number: int) -> bool:
        for reading in cohort.visible:
            if self._has(reading, set_number):
                return True
        return False

    def _any_meets(self, test: ContextualTest, cohort: Cohort, set_number: int) -> bool:
        readings = self._with_removed(test, cohort, cohort.visible)
        for reading in readings:
            if self._has(reading, set_number) and self._meets(reading, set_number, cohort):
                return True
        return False

    def _is_careful_barrier(self, test: ContextualTest, cohort: Cohort) -> bool:
        if test.is_not:  # a quirk: only the first reading in working order is looked at
            return not self._meets(cohort.readings[0], test.careful_barrier, cohort)
        readings = self._with_removed(test, cohort, cohort.readings)
        for reading in readings:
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
        if not self._any_has(cohort, test.wanted):
            return layout.HOLDS if test.is_not else 0
        if not test.is_careful:
            return layout.SET_MET if test.is_not else layout.SET_MET | layout.HOLDS
        if test.is_not:  # a quirk: with C, NOT looks only at the first reading in working order
            return (
                layout.SET_MET
                if self._has(cohort.readings[0], test.wanted)
                else layout.SET_MET | layout.HOLDS
            )
        for reading in cohort.readings:
            if not self._has(reading, test.wanted):
                return layout.SET_MET
        return layout.SET_MET | layout.HOLDS

    def _try_each_reading(self, test: ContextualTest, cohort: Cohort, origin: Cohort | None) -> int:
        any_met = False
        any_failed = False
        readings = self._with_removed(test, cohort, cohort.readings if test.is_careful else cohort.visible)
        for reading in readings:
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
            if not self._link_holds(test, cohort, origin):
                self._unifier.undo(trail_size)
                any_failed = True
                continue
            self._note_landmarks(test, cohort, reading, level)
            if not test.is_careful:
                return layout.SET_MET | layout.HOLDS
        outcome = layout.SET_MET if any_met else 0
        if test.is_not:
            if self._link_holds(test, cohort, origin):
                outcome |= layout.HOLDS
        elif test.is_careful and any_met and not any_failed:
            outcome |= layout.HOLDS
        return outcome

    def _may_look_at(self, test: ContextualTest, reading: CgReading) -> bool:
        if not test.only_target_reading and not test.only_other_readings:
            return True
        self._unifier.dependent_answers += 1
        if reading is self._landmarks.target_reading:
            return not test.only_other_readings
        return not test.only_target_reading

    def _note_landmarks(
        self, test: ContextualTest, cohort: Cohort, reading: CgReading, level: CgReading
    ) -> None:
        if test.names_cohort:
            self._landmarks.named = cohort
        if test.attaches:
            self._landmarks.attached = cohort
            self._landmarks.attached_reading = reading
            self._landmarks.attached_level = level

    def _link_holds(self, test: ContextualTest, cohort: Cohort, origin: Cohort | None) -> bool:
        if not self._open_choices:
            return test.link is None or self.holds(test.link, cohort, origin)
        self._note_edge(cohort)
        if test.link is not None:
            holds = self.holds(test.link, cohort, origin)
            if not holds:
                self._forget_edges()
            return holds
        if not self._pending:
            return True
        link = self._pending.pop()
        holds = self.holds(link, cohort, origin)
        self._pending.append(link)
        return holds

    def _forget_edges(self) -> None:
        self._leftmost = None
        self._rightmost = None
        self._last_in_choice = None

    def _note_edge(self, cohort: Cohort) -> None:
        if self._leftmost is None or cohort.precedes(self._leftmost):
            self._leftmost = cohort
        if self._rightmost is None or self._rightmost.precedes(cohort):
            self._rightmost = cohort
