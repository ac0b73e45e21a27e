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

JUMP goes on from another rule of the same pass. WITH runs its inner rules on the one cohort that it matched.

The result must be exactly that of trying every rule on every cohort, which is what happens without `skips`.
"""

from __future__ import annotations

from collections.abc import Callable
from time import perf_counter

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints, empty_blocks
from rudrico.core.cg import keywords, layout
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import Cohort, Window
from rudrico.core.cg.keywords import ACTIONS
from rudrico.core.cg.memory import TryMemory
from rudrico.core.cg.prefilter import Prefilter
from rudrico.core.cg.recipes import WrongRecipe
from rudrico.core.cg.rules import CgRule, CgRules
from rudrico.core.cg.runner import RuleRunner
from rudrico.core.cg.settings import RunSettings

# Beyond these, the rules are taken to be in a loop.
_MOST_PASSES = 1000
_MOST_READINGS = 2000
_READINGS_PER_READING = 4  # besides those, each reading of the input may have become so many
_MOST_COHORTS = 2000  # that rules add to a window
_ACTS_PER_COHORT = 4  # of one sweep, besides those. It can meet the cohorts that it has made.

_LATEST_TIME = 1_000_000_000  # the clock then starts again, to fit a C int

# How a sweep or a pass ends.
_SETTLED = 0
_REPEAT = 1  # a rule has done something that calls for another pass
_CUT = 2  # DELIMIT has cut the window, which must start again
_ENDLESS = 3  # it was given up
_JUMP = 4
_SWEEP_ENDED = 5  # before its last cohort. The next rule has its turn as usual.


class RuleObserver:
    """Hears what the rules do."""

    def acted(self, rule: CgRule, cohort: Cohort, effect: int) -> None:
        raise NotImplementedError

    def missed(self, rule: CgRule, cohort: Cohort, cause: int, last_seen: Cohort | None) -> None:
        """Only for a rule that is being watched."""
        raise NotImplementedError


class SectionScheduler:
    def __init__(
        self, rules: CgRules, classes: ReadingClasses, settings: RunSettings, observer: RuleObserver
    ) -> None:
        grammar = rules.grammar
        self._rules = rules
        self._classes = classes
        self.runner = RuleRunner(grammar, classes, settings)
        self._prefilter = Prefilter(grammar, classes)
        self._observer = observer
        self.skips = True
        self.meter: Callable[[int, float, bool], None] | None = None
        self._most_runs = settings.max_runs
        self._rule_count = grammar.size
        self._rule_blocks = primitives.blocks_for(self._rule_count)
        self._sort_rules(settings)
        self._before_sections, self._stages, self._after_sections = settings.stages(grammar)
        self._watched = empty_blocks(self._rule_blocks)
        self._cohort_count = 0
        self._first_count = 0
        self._lanes = empty_blocks(0)
        self._exhausted = empty_blocks(self._rule_blocks)
        self._time = 0
        self._edit_time = 0
        self._near_times = Ints()
        self._release_times = Ints(self._rule_blocks)
        self._folded = empty_blocks(layout.HALVES * self._rule_blocks)
        self._is_unsettled = False
        self._jump_to = 0
        self.cut_after: Cohort | None = None
        self.endless: list[CgRule] = []

    def _sort_rules(self, settings: RunSettings) -> None:
        """Straight from the records, so that no rule need be read before it is tried."""
        self._need_choice = empty_blocks(self._rule_blocks)
        self._need_difference = empty_blocks(self._rule_blocks)
        self._on_subreadings = empty_blocks(self._rule_blocks)
        self._only_on_subreadings = empty_blocks(self._rule_blocks)
        self._switched_off = empty_blocks(self._rule_blocks)
        self._memory: TryMemory | None = None
        idle_actions = settings.idle_actions()
        actions = set()
        records = self._rules.records
        for rule in range(self._rule_count):
            flags = records.cells[records.start(rule) + layout.RULE_FLAGS]
            subreading = records.cells[records.start(rule) + layout.RULE_SUBREADING]
            block = primitives.block_of(rule)
            bit = primitives.bit(rule)
            action = records.cells[records.start(rule) + layout.RULE_ACTION]
            actions.add(action)
            if idle_actions and action in idle_actions:
                self._switched_off[block] |= bit
            if flags & layout.NEEDS_CHOICE:
                self._need_choice[block] |= bit
            if flags & layout.NEEDS_DIFFERENCE:
                self._need_difference[block] |= bit
            if subreading:
                self._on_subreadings[block] |= bit
                if subreading != layout.ANY_SUBREADING:
                    self._only_on_subreadings[block] |= bit
        if any([ACTIONS[action].is_unnoticed for action in actions]):
            self._memory = TryMemory(self._rule_count, self.runner.restructuring.counter)

    def watch(self, rule: int) -> None:
        """It is then tried on every cohort, and the observer hears why it fails."""
        self._watched[primitives.block_of(rule)] |= primitives.bit(rule)

    def run(self, window: Window) -> bool:
        """False if a DELIMIT has cut it. Rules that would not end are left in `endless`."""
        self.runner.unifier.trim()
        self._first_count = len(window.cohorts)
        self._lay_out(window)
        if self._memory is not None:
            self._memory.forget()
        self.endless = []
        outcome = self._run_stage(window, self._before_sections, 1)
        for stage in self._stages:
            if outcome in (_CUT, _ENDLESS):
                break
            outcome = self._run_stage(window, stage, self._most_runs)
        if outcome == _CUT:
            return False
        given_up = self.endless[:] if outcome == _ENDLESS else []
        outcome = self._run_stage(window, self._after_sections, 1)
        if outcome != _ENDLESS:
            self.endless = given_up
        return outcome != _CUT

    def _run_stage(self, window: Window, stage: list[tuple[int, int]], most_runs: int) -> int:
        """Until it has settled, or has had so many runs. A stage is some ranges of rules."""
        passes = 0
        outcome = _REPEAT
        while outcome == _REPEAT and (passes < most_runs or not most_runs):
            if passes > _MOST_PASSES:
                return _ENDLESS
            passes += 1
            self.endless = []
            outcome = self._pass(window, stage)
        return outcome

    def _pass(self, window: Window, stage: list[tuple[int, int]]) -> int:
        self._is_unsettled = False
        first = 0  # the rules before this one are passed over
        for _ in range(_MOST_PASSES):
            outcome = _SETTLED
            for low, high in stage:
                if outcome == _SETTLED:
                    outcome = self._run_rules(window, self._first_from(first, low, high), high)
            if outcome == _SETTLED:
                return _REPEAT if self._is_unsettled else _SETTLED
            if outcome != _JUMP:
                return outcome
            first = self._jump_to
        return _ENDLESS

    def _first_from(self, source_number: int, low: int, high: int) -> int:
        """The first rule of a range that does not stand before this one in the source."""
        records = self._rules.records
        while low < high and records.cells[records.start(low) + layout.RULE_SOURCE_NUMBER] < source_number:
            low += 1
        return low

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

    def _run_rules(self, window: Window, low: int, high: int) -> int:
        """Each rule from `low` up to `high` has its turn, unless one of them ends the pass."""
        while low < high:
            block = primitives.block_of(low)
            wanted = primitives.without(primitives.bits_from(low), self._switched_off[block])
            if block == primitives.block_of(high):
                wanted = primitives.without(wanted, primitives.bits_from(high))
            promising = self._promising(block, wanted) if self.skips else wanted
            time = self._time
            index = low
            while promising and time == self._time:
                index = primitives.BLOCK_BITS * block + primitives.lowest_bit(promising)
                promising ^= primitives.bit(index)
                if self._memory is not None:
                    self._memory.note_sweeps(low, index)
                outcome = self._apply(self._rules.get(index), window, None)
                if outcome != _SETTLED:
                    return outcome
            if time == self._time:
                if self._memory is not None:
                    self._memory.note_sweeps(low, min(high, primitives.BLOCK_BITS * (block + 1)))
                self._exhausted[block] |= primitives.without(wanted, self._watched[block])
                low = primitives.BLOCK_BITS * (block + 1)
            else:
                low = index + 1  # after a change, others of the block's rules may be promising
        return _SETTLED

    def _apply(self, rule: CgRule, window: Window, only: list[Cohort] | None) -> int:
        """One sweep, or one try on the cohorts of a WITH. Under REPEAT, as many as change something."""
        outcome = _ENDLESS
        start_time = self._time
        for _ in range(_MOST_PASSES):
            time = self._time
            latest = self._apply_once(rule, window, only)
            if latest != _SETTLED or not rule.repeats or time == self._time:
                outcome = latest
                break
            if self._memory is not None:
                self._memory.forget()
        if start_time != self._time and (rule.iterates or outcome != _SETTLED):
            self.endless.append(rule)
            self._is_unsettled = self._is_unsettled or (rule.iterates and only is None)
        return outcome

    def _apply_once(self, rule: CgRule, window: Window, only: list[Cohort] | None) -> int:
        if only is None:
            self.runner.actions.spared_readings = 0
        forgettings = 0 if self._memory is None else self._memory.forgettings
        if only is not None:
            outcome = self._try_each(rule, window, only)
        elif rule.moves_cohorts:
            outcome = self._try_each(rule, window, window.cohorts[1:])  # each once, wherever it has gone
        else:
            outcome = self._sweep(rule, window)
        is_whole_sweep = outcome == _SETTLED and only is None
        if is_whole_sweep and self._memory is not None and self._memory.forgettings == forgettings:
            self._memory.note_sweeps(rule.index, rule.index + 1)
        return _SETTLED if outcome == _SWEEP_ENDED else outcome

    def _try_each(self, rule: CgRule, window: Window, cohorts: list[Cohort]) -> int:
        outcome = _SETTLED
        for cohort in cohorts:
            if outcome == _SETTLED and cohort.at and cohort.is_in_sight():
                outcome = self._try(rule, window, cohort)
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
        tries_all = not self.skips or self._watched[block] & bit != 0
        acts = 0
        at = 1
        while at < self._cohort_count:
            place = layout.LANES * (block * self._cohort_count + at)
            if not tries_all and not self._is_due(place, bit):
                at += 1
                continue
            cohort = window.cohorts[at]
            time = self._time
            outcome = self._try(rule, window, cohort)
            if outcome != _SETTLED:
                return outcome
            if time == self._time:
                self._lanes[place + layout.WAITING + self.runner.retry] |= bit
                at += 1
                continue
            acts += 1
            if acts > _MOST_COHORTS + _ACTS_PER_COHORT * self._first_count:
                return _ENDLESS
            self._promising(block, 0)  # this rule too may be waiting for that change, further on
            at = _place_after(window, cohort)
        return _SETTLED

    def _try(self, rule: CgRule, window: Window, cohort: Cohort) -> int:
        runner = self.runner
        is_watched = self._watched[primitives.block_of(rule.index)] & primitives.bit(rule.index) != 0
        if self._memory is not None and self._memory.has_tried(rule, cohort):
            runner.retry = layout.RETRY_ON_ANY_CHANGE
            return _SETTLED
        runner.explains = is_watched or not self.skips
        try:
            effect = runner.run(rule, cohort) if self.meter is None else self._run_metered(rule, cohort)
        except RecursionError:
            runner.contexts.reset()
            raise rule.fault("a template of this rule calls itself without end") from None
        except WrongRecipe as error:
            raise rule.fault(str(error)) from None
        if effect != layout.NOTHING:
            if self._memory is not None:
                self._memory.note_act(rule, cohort)
            return self._follow(rule, window, effect)
        if is_watched:
            last_seen = None if runner.contexts.ended_nowhere else runner.contexts.last_seen
            self._observer.missed(rule, cohort, runner.cause, last_seen)
        return _SETTLED

    def _run_metered(self, rule: CgRule, cohort: Cohort) -> int:
        started = perf_counter()
        effect = self.runner.run(rule, cohort)
        assert self.meter is not None
        self.meter(rule.number, perf_counter() - started, effect != layout.NOTHING)
        return effect

    def _follow(self, rule: CgRule, window: Window, effect: int) -> int:
        """Brings the bits up to date with what a rule has done."""
        cohort = self.runner.match.cohort
        if effect == layout.DELIMITED:
            self.cut_after = cohort
            self._time += 1
            return _CUT if cohort.window is window else _SETTLED
        self._observer.acted(rule, cohort, effect)
        if effect == layout.RESTRUCTURED:
            self._lay_out(window)
            if self._cohort_count > self._first_count + _MOST_COHORTS:
                return _ENDLESS
            return _SWEEP_ENDED if self.runner.match.ends_sweep else _SETTLED
        self._time += 1
        if effect == layout.STEERED:
            return self._steer(rule, window, cohort)
        if effect == layout.BUILT:
            self._edit_time = self._time
        if effect != layout.LINKED and cohort.window is window and not cohort.is_hidden:
            self._follow_change(cohort)
        most_readings = _MOST_READINGS + _READINGS_PER_READING * len(cohort.prototype.readings)
        return _ENDLESS if len(cohort.readings) > most_readings else _SETTLED

    def _follow_change(self, cohort: Cohort) -> None:
        at = cohort.at
        for near in range(max(at - layout.NEAR, 0), min(at + layout.NEAR + 1, self._cohort_count)):
            self._near_times.cells[near] = self._time
        if at:
            self._aim(cohort, at)
        else:
            self._prefilter.note(cohort, at)

    def _steer(self, rule: CgRule, window: Window, cohort: Cohort) -> int:
        if rule.action == keywords.WITH:
            return self._run_inner_rules(rule, window, cohort)
        if rule.action == keywords.JUMP:
            names = self.runner.actions.new_tags_for(rule)
            self._jump_to = self._rules.grammar.anchors.get(names[0] if names else "", -1)
            return _SETTLED if self._jump_to < 0 else _JUMP
        if rule.action == keywords.EXECUTE:
            return _SETTLED
        raise rule.without_handler()

    def _run_inner_rules(self, rule: CgRule, window: Window, cohort: Cohort) -> int:
        landmarks = self.runner.landmarks
        outer_cohorts = landmarks.with_cohorts
        outer_mark = landmarks.with_mark
        landmarks.with_cohorts = self.runner.match.named
        landmarks.with_mark = None if landmarks.mark is landmarks.target else landmarks.mark
        cohorts_made = self.runner.restructuring.counter.count
        outcome = _SETTLED
        try:
            for inner in rule.inner_rules:  # all of them, even after a JUMP or a DELIMIT
                is_on = not self._switched_off[primitives.block_of(inner.index)] & primitives.bit(inner.index)
                if outcome != _ENDLESS and is_on:
                    latest = self._apply(inner, window, landmarks.targets_of(inner.with_targets, cohort))
                    if latest != _SETTLED:
                        outcome = latest
        finally:
            landmarks.with_cohorts = outer_cohorts
            landmarks.with_mark = outer_mark
        if outcome == _SETTLED and self.runner.restructuring.counter.count > cohorts_made:
            return _SWEEP_ENDED  # a quirk: a WITH that has made a cohort goes no further
        return outcome


def _place_after(window: Window, cohort: Cohort) -> int:
    """Where a sweep goes on, after a rule has acted for this target. It may have moved, or be gone."""
    if not cohort.is_hidden:
        return cohort.at + 1
    for other in window.cohorts:
        if other.followers is not None and cohort in other.followers:
            return other.at + 1
    return cohort.at
