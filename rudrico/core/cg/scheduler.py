"""A Constraint Grammar's order of work in one window, trying a rule only where it could act.

The order is CG-3's. BEFORE-SECTIONS runs once. Then section 1 runs until nothing changes, then sections 1 and
2 together until nothing changes, and so on. AFTER-SECTIONS runs once at the end. In each such pass, each rule
in turn sweeps the window from left to right.

Most of those tries would fail, and would fail again in each pass. So each cohort has a bit for each rule that
aims at one of its readings, and only those are tried. A rule that fails there then waits, until something
happens that could change the answer. `SELECT N IF (-1 Det)` waits for an edit, since no filter can give the
word before a determiner. With `(-1C Det)` it waits for a change nearby, and with a barrier for any change.

Waiting rules are released lazily. Each change gets a time, and when a block of 64 rules has its turn, it
compares those times with that of its last turn.

The result must be exactly that of trying every rule on every cohort, which is what happens without `skips`.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints, empty_blocks
from rudrico.core.cg import keywords, layout
from rudrico.core.cg.actions import RuleMatch
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import Cohort, Window
from rudrico.core.cg.prefilter import Prefilter
from rudrico.core.cg.rules import CgRule, CgRules
from rudrico.core.cg.runner import RuleRunner

# Beyond these, the rules are taken to be in a loop.
_MOST_PASSES = 1000
_MOST_READINGS = 2000
_READINGS_PER_READING = 4  # besides those, each reading of the input may have become so many
_MOST_COHORTS = 2000

_LATEST_TIME = 1_000_000_000  # the clock then starts again, to fit a C int

# How a sweep or a pass ends.
_SETTLED = 0
_REPEAT = 1  # a rule has done something that calls for another pass
_CUT = 2  # DELIMIT has cut the window, which must start again
_ENDLESS = 3  # it was given up


class RuleObserver:
    """Hears what the rules do."""

    def acted(self, rule: CgRule, cohort: Cohort, added: Cohort | None) -> None:
        raise NotImplementedError

    def missed(self, rule: CgRule, cohort: Cohort, cause: int, last_seen: Cohort | None) -> None:
        """Only for a rule that is being watched."""
        raise NotImplementedError


class SectionScheduler:
    def __init__(self, rules: CgRules, classes: ReadingClasses, observer: RuleObserver) -> None:
        grammar = rules.grammar
        self._rules = rules
        self._classes = classes
        self.runner = RuleRunner(grammar, classes)
        self._prefilter = Prefilter(grammar, classes)
        self._observer = observer
        self.section_ends = list(grammar.section_ends)
        self.skips = True
        self._after_sections = self.section_ends[len(self.section_ends) - 1]
        self._rule_count = grammar.size
        self._rule_blocks = primitives.blocks_for(self._rule_count)
        self._sort_rules(grammar.keeps_marks)
        self._watched = empty_blocks(self._rule_blocks)
        self._cohort_count = 0
        self._lanes = empty_blocks(0)
        self._exhausted = empty_blocks(self._rule_blocks)
        self._time = 0
        self._edit_time = 0
        self._near_times = Ints()
        self._release_times = Ints(self._rule_blocks)
        self._folded = empty_blocks(layout.HALVES * self._rule_blocks)
        self.cut_at = 0
        self.endless: list[CgRule] = []

    def _sort_rules(self, keeps_marks: bool) -> None:
        """Straight from the records, so that no rule need be read before it is tried."""
        self._need_choice = empty_blocks(self._rule_blocks)
        self._need_difference = empty_blocks(self._rule_blocks)
        self._on_subreadings = empty_blocks(self._rule_blocks)
        self._only_on_subreadings = empty_blocks(self._rule_blocks)
        self._never_wait = empty_blocks(self._rule_blocks)
        records = self._rules.records
        for rule in range(self._rule_count):
            flags = records.cells[records.start(rule) + layout.RULE_FLAGS]
            subreading = records.cells[records.start(rule) + layout.RULE_SUBREADING]
            block = primitives.block_of(rule)
            bit = primitives.bit(rule)
            if flags & layout.NEEDS_CHOICE:
                self._need_choice[block] |= bit
            if flags & layout.NEEDS_DIFFERENCE:
                self._need_difference[block] |= bit
            if subreading:
                self._on_subreadings[block] |= bit
                if subreading != layout.ANY_SUBREADING:
                    self._only_on_subreadings[block] |= bit
                if keeps_marks:
                    self._never_wait[block] |= bit

    def watch(self, rule: int) -> None:
        """It is then tried on every cohort, and the observer hears why it fails."""
        self._watched[primitives.block_of(rule)] |= primitives.bit(rule)

    def run(self, window: Window) -> bool:
        """False if a DELIMIT has cut it after `cut_at`. Rules that would not end are left in `endless`."""
        self.runner.unifier.trim()
        self._lay_out(window)
        self.endless = []
        first_in_sections = self.section_ends[0]
        outcome = self._pass(window, 0, first_in_sections)
        for section in range(1, len(self.section_ends)):
            if outcome in (_CUT, _ENDLESS):
                break
            outcome = self._run_until_settled(window, first_in_sections, self.section_ends[section])
        if outcome == _CUT:
            return False
        given_up = self.endless[:] if outcome == _ENDLESS else []
        outcome = self._pass(window, self._after_sections, self._rule_count)
        if outcome != _ENDLESS:
            self.endless = given_up
        return outcome != _CUT

    def _run_until_settled(self, window: Window, low: int, high: int) -> int:
        passes = 0
        outcome = _REPEAT
        while outcome == _REPEAT:
            if passes > _MOST_PASSES:
                return _ENDLESS
            passes += 1
            self.endless = []
            outcome = self._pass(window, low, high)
        return outcome

    def _lay_out(self, window: Window) -> None:
        """For a window that is new or has new cohorts. It counts as an edit, so no rule is left waiting."""
        if self._time > _LATEST_TIME:
            self._time = 0
            self._release_times = Ints(self._rule_blocks)
        self._time += 1
        self._edit_time = self._time
        self._cohort_count = len(window.cohorts)
        size = layout.LANES * self._rule_blocks * self._cohort_count
        if len(self._lanes) < size:
            self._lanes = empty_blocks(2 * size)
        self._near_times.resize(self._cohort_count)
        self._prefilter.resize(self._cohort_count)
        self._prefilter.note(window.cohorts[0], 0)
        for at in range(1, self._cohort_count):
            self._near_times.cells[at] = self._time
            self._aim(window.cohorts[at], at)

    def _aim(self, cohort: Cohort, at: int) -> None:
        """Notes the rules that could act on a cohort as it now is."""
        self._prefilter.note(cohort, at)
        classes = self._classes
        blocks = self._rule_blocks
        folded = self._folded
        has_subreadings = False
        is_first = True
        for reading in cohort.readings:
            has_subreadings = has_subreadings or reading.subreading is not None
            primitives.fold_bits(
                folded, 0, classes.bits, reading.class_at + classes.set_blocks, blocks, is_first
            )
            is_first = False
        is_alone = len(cohort.readings) == 1
        lanes = self._lanes
        place = layout.LANES * at
        stride = layout.LANES * self._cohort_count
        for block in range(blocks):
            aimed_at_all = folded[blocks + block]
            aimed = primitives.without(folded[block], aimed_at_all & self._need_difference[block])
            if has_subreadings:  # their bits were not folded in, so any rule on them may act
                aimed |= self._on_subreadings[block]
            else:
                aimed = primitives.without(aimed, self._only_on_subreadings[block])
            if is_alone:
                aimed = primitives.without(aimed, self._need_choice[block])
            lanes[place + layout.AIMED] = aimed
            place += stride

    def _promising(self, block: int, wanted: int) -> int:
        """Those of a block's wanted rules that pass the prefilter on some cohort. Where they fail, they wait.

        First it releases the block's rules whose wait is over.
        """
        since = self._release_times.cells[block]
        is_changed = since < self._time
        is_edited = since < self._edit_time
        if is_changed:
            self._release_times.cells[block] = self._time
            self._exhausted[block] = 0
        wanted = primitives.without(wanted, self._exhausted[block])
        if not wanted and not is_changed:
            return 0
        promising = wanted & self._watched[block]
        lanes = self._lanes
        place = layout.LANES * block * self._cohort_count
        for at in range(1, self._cohort_count):
            place += layout.LANES
            untried = lanes[place + layout.AIMED]
            if not untried:
                continue  # only an edit can aim a rule at it, and that releases them all
            if is_changed:
                lanes[place + layout.WAITING_FOR_ANY_CHANGE] = 0
                if since < self._near_times.cells[at]:
                    lanes[place + layout.WAITING_FOR_NEAR_CHANGE] = 0
                if is_edited:
                    lanes[place + layout.WAITING_FOR_EDIT] = 0
            waiting = (
                lanes[place + layout.WAITING_FOR_EDIT]
                | lanes[place + layout.WAITING_FOR_NEAR_CHANGE]
                | lanes[place + layout.WAITING_FOR_ANY_CHANGE]
            )
            untried = primitives.without(untried & wanted, waiting)
            while untried:
                lowest = primitives.lowest_bit(untried)
                untried ^= primitives.bit(lowest)
                retry = self._prefilter.failure(primitives.BLOCK_BITS * block + lowest, at)
                if retry < 0:
                    promising |= primitives.bit(lowest)
                else:
                    lanes[place + layout.WAITING + retry] |= primitives.bit(lowest)
        return promising

    def _pass(self, window: Window, low: int, high: int) -> int:
        """Each rule from `low` up to `high` has its turn."""
        outcome = _SETTLED
        while low < high:
            block = primitives.block_of(low)
            wanted = primitives.bits_from(low)
            if block == primitives.block_of(high):
                wanted = primitives.without(wanted, primitives.bits_from(high))
            promising = self._promising(block, wanted) if self.skips else wanted
            time = self._time
            index = low
            while promising and time == self._time:
                index = primitives.BLOCK_BITS * block + primitives.lowest_bit(promising)
                promising ^= primitives.bit(index)
                rule_outcome = self._apply(self._rules.get(index), window)
                if rule_outcome in (_CUT, _ENDLESS):
                    return rule_outcome
                if rule_outcome == _REPEAT:
                    outcome = _REPEAT
            if time == self._time:
                self._exhausted[block] |= primitives.without(
                    wanted, self._never_wait[block] | self._watched[block]
                )
                low = primitives.BLOCK_BITS * (block + 1)
            else:
                low = index + 1  # after a change, others of the block's rules may be promising
        return outcome

    def _apply(self, rule: CgRule, window: Window) -> int:
        """One sweep; or, under REPEAT, as many as change something."""
        time = self._time
        outcome = self._sweep(rule, window)
        repeats = 0
        while rule.repeats and time != self._time and outcome not in (_CUT, _ENDLESS):
            time = self._time
            repeats += 1
            latest = _ENDLESS if repeats > _MOST_PASSES else self._sweep(rule, window)
            if latest != _SETTLED:
                outcome = latest
        if outcome != _SETTLED:
            self.endless.append(rule)
        return outcome

    def _is_due(self, place: int, bit: int) -> bool:
        """Whether a rule aims at a cohort, and is not waiting there."""
        if not self._lanes[place + layout.AIMED] & bit:
            return False
        waiting = (
            self._lanes[place + layout.WAITING_FOR_EDIT]
            | self._lanes[place + layout.WAITING_FOR_NEAR_CHANGE]
            | self._lanes[place + layout.WAITING_FOR_ANY_CHANGE]
        )
        return not waiting & bit

    def _sweep(self, rule: CgRule, window: Window) -> int:
        block = primitives.block_of(rule.index)
        bit = primitives.bit(rule.index)
        runner = self.runner
        tries_all = not self.skips or self._watched[block] & bit != 0
        runner.contexts.notes_last_seen = tries_all
        outcome = _SETTLED
        at = 1
        while at < self._cohort_count:
            place = layout.LANES * (block * self._cohort_count + at)
            if not tries_all and not self._is_due(place, bit):
                at += 1
            elif not runner.run(rule, window, at):
                if tries_all and self.skips:
                    self._report_miss(rule, window.cohorts[at])
                self._lanes[place + layout.WAITING + runner.retry] |= primitives.without(
                    bit, self._never_wait[block]
                )
                at += 1
            else:
                if rule.kind == keywords.RESTRUCTURES:
                    latest = self._follow_restructuring(rule, runner.match)
                else:
                    latest = self._follow_change(rule, runner.match)
                if latest in (_CUT, _ENDLESS):
                    return latest
                if latest == _REPEAT:
                    outcome = _REPEAT
                self._promising(block, 0)  # this rule too may be waiting for that change, further on
                at += 1 + rule.growth
        return outcome

    def _report_miss(self, rule: CgRule, cohort: Cohort) -> None:
        runner = self.runner
        is_at_edge = rule.kind == keywords.RESTRUCTURES and runner.cause == layout.NO_CHANGE
        if not is_at_edge:  # it matched there, and the window's edge left it nothing to do
            self._observer.missed(rule, cohort, runner.cause, runner.contexts.last_seen)

    def _follow_change(self, rule: CgRule, match: RuleMatch) -> int:
        cohort = match.cohort
        at = match.at
        self._observer.acted(rule, cohort, None)
        self._time += 1
        # A magic reading is new, so to put one in is more than to filter.
        if rule.kind != keywords.FILTERS or cohort.readings[0].is_magic:
            self._edit_time = self._time
        for near in range(max(at - layout.NEAR, 0), min(at + layout.NEAR + 1, self._cohort_count)):
            self._near_times.cells[near] = self._time
        if at:
            self._aim(cohort, at)
        if len(cohort.readings) > _MOST_READINGS + _READINGS_PER_READING * len(cohort.prototype.readings):
            return _ENDLESS
        return _REPEAT if rule.iterates else _SETTLED

    def _follow_restructuring(self, rule: CgRule, match: RuleMatch) -> int:
        if match.cuts_window:
            self.cut_at = match.at
            return _CUT
        self._observer.acted(rule, match.cohort, match.added)
        window = match.window
        for at in range(1, len(window.cohorts)):
            cohort = window.cohorts[at]
            is_last = at + 1 == len(window.cohorts)
            if cohort is match.added or cohort.is_last != is_last:
                cohort.is_last = is_last
                self._classes.classify(cohort, window)
        self._lay_out(window)
        if len(window.cohorts) > _MOST_COHORTS:
            return _ENDLESS
        return _REPEAT if rule.iterates else _SETTLED
