"""A Constraint Grammar's order of work in one window, trying a rule only where it could act."""

from __future__ import annotations

from rudrico.core import directives, primitives
from rudrico.core.actions import readings_in
from rudrico.core.classes import Classes, blocks
from rudrico.core.cohorts import Analysis, Cohort, Window
from rudrico.core.directives import Directive, Directives
from rudrico.core.integers import Ints
from rudrico.core.screens import Screens
from rudrico.core.tag_syntax import is_wordform
from rudrico.core.verdicts import Judge

_DELIMIT, _ADDCOHORT, _REMCOHORT = map(directives.ACTIONS.index, ("DELIMIT", "ADDCOHORT", "REMCOHORT"))
_ANY_PART = directives.ANY_PART
_NEAR = directives.NEAR
_MOST_PASSES = 1000
_MOST_READINGS = _MOST_WORDS = 2000
# How a pass ends: with nothing new, with a reason for another, with the window cut in two, or given up.
_QUIET, _STIRRED, _PARTED, _ENDLESS = range(4)


class Observer:
    """Hears what the rules do, where a log or a trace is wanted."""

    def acted(self, rule: Directive, cohort: Cohort, added: Cohort | None) -> None:
        raise NotImplementedError

    def missed(self, rule: Directive, cohort: Cohort, cause: int, seen: Cohort | None) -> None:
        raise NotImplementedError


class Sweeper:
    """Each word has four vectors of rules: those that aim at it, and those of them that sleep until an edit,
    a change nearby, or any change. `_vectors` holds them block by block, and within a block word by word.

    Time counts the changes. When a block's turn comes, it wakes what has been disturbed since its last.
    Its `_spent` rules have been tried on every word since the last change.
    """

    def __init__(self, rules: Directives, classes: Classes) -> None:
        grammar = rules.grammar
        self._rules = rules
        self._classes = classes
        self.judge = Judge(grammar, classes)
        self._screens = Screens(grammar, classes)
        self.stages = list(grammar.stages)
        self._after, self._size = self.stages[len(self.stages) - 1], grammar.size
        self._blocks = (grammar.size + 63) >> 6
        self._sort_rules(grammar.keeps_marks)
        self._vectors = blocks(0)
        self._visited, self._near_times = Ints(self._blocks), Ints()
        self._spent, self._folded = blocks(self._blocks), blocks(2 * self._blocks)
        self._time = self._edit_time = self._count = 0
        self.observer: Observer | None = None
        self._watched = blocks(self._blocks)
        self.skips = True  # tests turn this off, to compare with trying every rule everywhere
        self.cut_at = 0
        self.endless: list[Directive] = []

    def _sort_rules(self, keeps_marks: bool) -> None:
        """The rules that need several readings, a reading that their target misses, or sub-readings."""
        self._choosing, self._differing = blocks(self._blocks), blocks(self._blocks)
        self._on_parts, self._only_on_parts = blocks(self._blocks), blocks(self._blocks)
        self._restless = blocks(self._blocks)
        table = self._rules.table
        for rule in range(self._size):
            bits, part = table.cells[table.start(rule) + 1], table.cells[table.start(rule) + 3]
            block, bit = rule >> 6, primitives.bit(rule)
            self._choosing[block] |= bit if bits & 4 else 0
            self._differing[block] |= bit if bits & 8 else 0
            self._on_parts[block] |= bit if part else 0
            self._only_on_parts[block] |= bit if part and part != _ANY_PART else 0
            self._restless[block] |= bit if part and keeps_marks else 0

    def watch(self, rule: int) -> None:
        """It is then tried on every word, and the observer hears why it fails."""
        self._watched[rule >> 6] |= primitives.bit(rule)

    def run(self, window: Window) -> bool:
        """False if a DELIMIT has cut it after `cut_at`. Rules that would not end are left in `endless`."""
        self.judge.unifier.tidy()
        self._lay_out(window)
        self.endless = []
        outcome = self._pass(window, 0, self.stages[0])
        for stage in range(1, len(self.stages)):
            passes = 0
            while outcome < _PARTED and (passes == 0 or outcome == _STIRRED):
                passes += 1
                self.endless = []
                outcome = self._pass(window, self.stages[0], self.stages[stage])
                outcome = _ENDLESS if passes > _MOST_PASSES and outcome == _STIRRED else outcome
        if outcome == _PARTED:
            return False
        culprits = self.endless[:] if outcome == _ENDLESS else []
        outcome = self._pass(window, self._after, self._size)
        self.endless = self.endless if outcome == _ENDLESS else culprits
        return outcome != _PARTED

    def _lay_out(self, window: Window) -> None:
        self._count = len(window.cohorts)
        if len(self._vectors) < 4 * self._blocks * self._count:
            self._vectors = blocks(8 * self._blocks * self._count)
        self._time += 1
        self._edit_time = self._time
        self._near_times.resize(self._count)
        self._screens.resize(self._count)
        self._screens.note(window.cohorts[0], 0)
        for at in range(1, self._count):
            self._near_times.cells[at] = self._time
            self._aim(window.cohorts[at], at)
        if self._time > 1_000_000_000:
            for block in range(self._blocks):
                self._visited.cells[block] = 0
            self._time = 0
            self._lay_out(window)

    def _aim(self, cohort: Cohort, at: int) -> None:
        """Notes the rules that could act on a word."""
        classes, count, folded, vectors = self._classes, self._blocks, self._folded, self._vectors
        self._screens.note(cohort, at)
        has_parts, is_first, is_alone = False, True, len(cohort.readings) == 1
        for reading in cohort.readings:
            has_parts = has_parts or reading.deeper is not None
            primitives.fold_bits(folded, 0, classes.bits, reading.kind + classes.set_blocks, count, is_first)
            is_first = False
        place, stride = 4 * at, 4 * self._count
        for block in range(count):
            some = folded[block] ^ (folded[count + block] & self._differing[block])
            some = some | self._on_parts[block] if has_parts else some ^ (some & self._only_on_parts[block])
            vectors[place] = some ^ (some & self._choosing[block]) if is_alone else some
            place += stride

    def _awake(self, block: int, wanted: int) -> int:
        """The wanted rules of a block that pass their screens on some word. The others go to sleep."""
        since = self._visited.cells[block]
        is_stirred, is_edited = since < self._time, since < self._edit_time
        if is_stirred:
            self._visited.cells[block], self._spent[block] = self._time, 0
        wanted ^= wanted & self._spent[block]
        if not wanted and not is_stirred:
            return 0
        found, vectors, place = wanted & self._watched[block], self._vectors, 4 * block * self._count
        for at in range(1, self._count):
            place += 4
            own = vectors[place]
            if not own:
                continue  # only an edit can aim a rule at it, and that wakes them all
            if is_stirred:
                vectors[place + 3] = 0
                if since < self._near_times.cells[at]:
                    vectors[place + 2] = 0
                if is_edited:
                    vectors[place + 1] = 0
            own &= wanted
            own ^= own & (vectors[place + 1] | vectors[place + 2] | vectors[place + 3])
            while own:
                lowest = primitives.lowest_bit(own)
                own ^= primitives.bit(lowest)
                wakes = self._screens.failure(64 * block + lowest, at)
                if wakes < 0:
                    found |= primitives.bit(lowest)
                else:
                    vectors[place + 1 + wakes] |= primitives.bit(lowest)
        return found

    def _pass(self, window: Window, low: int, high: int) -> int:
        outcome = _QUIET
        while low < high:
            block, wanted = low >> 6, primitives.bits_from(low)
            wanted ^= primitives.bits_from(high) if block == high >> 6 else 0
            awake = self._awake(block, wanted) if self.skips else wanted
            low, time = 64 * block + 64, self._time
            while awake and time == self._time:
                index = 64 * block + primitives.lowest_bit(awake)
                awake ^= primitives.bit(index)
                outcome = max(outcome, self._apply(self._rules.get(index), window))
                if outcome >= _PARTED:
                    return outcome
                low = low if time == self._time else index + 1
            if time == self._time:
                self._spent[block] |= wanted ^ (wanted & (self._restless[block] | self._watched[block]))
        return outcome

    def _apply(self, rule: Directive, window: Window) -> int:
        time = self._time
        outcome = self._sweep(rule, window)
        repeats = 0
        while rule.repeats and time != self._time and outcome < _PARTED:
            time, repeats = self._time, repeats + 1
            outcome = _ENDLESS if repeats > _MOST_PASSES else max(outcome, self._sweep(rule, window))
        if outcome:
            self.endless.append(rule)
        return outcome

    def _sweep(self, rule: Directive, window: Window) -> int:
        block, bit = rule.index >> 6, primitives.bit(rule.index)
        tries_all = not self.skips or self._watched[block] & bit != 0
        outcome = _QUIET
        at = 1
        while at < self._count:
            place = 4 * (block * self._count + at)
            if not tries_all and (
                not self._vectors[place] & bit
                or (self._vectors[place + 1] | self._vectors[place + 2] | self._vectors[place + 3]) & bit
            ):
                at += 1
            elif self._tries(rule, window, at, tries_all):
                count = self._count
                outcome = max(outcome, self._follow_up(rule, window, at))
                if outcome >= _PARTED:
                    return outcome
                self._awake(block, 0)
                at += 1 + self._count - count
            else:
                self._vectors[place + 1 + self.judge.wakes] |= bit ^ (bit & self._restless[block])
                at += 1
        return outcome

    def _tries(self, rule: Directive, window: Window, at: int, watches: bool) -> bool:
        judge = self.judge
        judge.contexts.watches = watches
        if judge.try_rule(rule, window, at):
            return rule.action != _DELIMIT or at + 1 < self._count
        if watches and self.skips and self.observer is not None:
            self.observer.missed(rule, window.cohorts[at], judge.cause, judge.contexts.last_seen)
        return False

    def _follow_up(self, rule: Directive, window: Window, at: int) -> int:
        cohort = self.judge.cohort
        assert cohort is not None
        if cohort is not window.cohorts[at]:
            at = window.cohorts.index(cohort) if cohort in window.cohorts else 0
        if rule.action >= _DELIMIT:
            return self._restructure(rule, window, at) if at else _QUIET
        if self.observer is not None:
            self.observer.acted(rule, cohort, None)
        self._time += 1
        if rule.action > 2 or cohort.readings[0].hidden:
            self._edit_time = self._time
        for near in range(max(at - _NEAR, 0), min(at + _NEAR + 1, self._count)):
            self._near_times.cells[near] = self._time
        if at:
            self._aim(cohort, at)
        return _ENDLESS if len(cohort.readings) > _MOST_READINGS else _STIRRED if rule.iterates else _QUIET

    def _restructure(self, rule: Directive, window: Window, at: int) -> int:
        cohorts, added = window.cohorts, None
        cohort = cohorts[at]
        if rule.action == _DELIMIT:
            self.cut_at = at
            return _PARTED if at + 1 < len(cohorts) else _QUIET
        if rule.action == _ADDCOHORT:
            added = self._new_word(cohort, self.judge.tags)
            cohorts.insert(at if rule.goes_before else at + 1, added)
        else:
            del cohorts[at]
        assert self.observer is not None
        self.observer.acted(rule, cohort, added)
        for place in range(1, len(cohorts)):
            if cohorts[place] is added or cohorts[place].is_last != (place + 1 == len(cohorts)):
                cohorts[place].is_last = place + 1 == len(cohorts)
                self._classes.classify(cohorts[place], window)
        self._lay_out(window)
        return _ENDLESS if len(cohorts) > _MOST_WORDS else _STIRRED if rule.iterates else _QUIET

    def _new_word(self, beside: Cohort, tags: list[str]) -> Cohort:
        forms = [tag for tag in tags if is_wordform(tag)]
        surface = forms[0][2 : len(forms[0]) - 2] if forms else ""
        analysis = Analysis(surface, (), readings_in(tags), "", beside.analysis.note)
        self.judge.actions.prepare(analysis, False)
        cohort = analysis.new_cohort(beside.passage, beside.origin)
        cohort.is_added = cohort.is_changed = cohort.is_edited = True
        return cohort
