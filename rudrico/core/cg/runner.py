"""One rule on one cohort: which readings it matches, and then its action.

CG-3 tries a rule reading by reading: first the target, and then the contexts, with whatever the target has
bound. For `REMOVE V IF (-1 Det)` the answer is the same for every verb, so the contexts are tried once, and
before the target, since they fail more often. They are tried again for another reading only if its bindings
could change the answer. CG-3 shares answers in some cases where they could, and the rule's `shares_` flags
follow it there.

Nothing changes until all the readings have been tried. What was found is then one `RuleMatch`, for
actions.py.
"""

from __future__ import annotations

from rudrico.core.base.integers import InternedLists, Ints
from rudrico.core.cg import keywords, layout
from rudrico.core.cg.actions import Actions, ReadingEdit, RuleMatch
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import CgReading, Window
from rudrico.core.cg.compiled import CompiledGrammar
from rudrico.core.cg.contexts import ContextMatcher
from rudrico.core.cg.rules import CgRule
from rudrico.core.cg.unifier import Unifier


class RuleRunner:
    def __init__(self, grammar: CompiledGrammar, classes: ReadingClasses) -> None:
        self.unifier = Unifier(grammar, classes)
        self.contexts = ContextMatcher(classes, self.unifier)
        self.actions = Actions(grammar, classes, self.unifier)
        self.match = RuleMatch()
        self.cause = layout.NO_TARGET
        self.retry = layout.RETRY_ON_ANY_CHANGE
        self._early_contexts = 0
        self._fails_for_all = False
        self._trails = InternedLists()
        self._answers = Ints()

    def run(self, rule: CgRule, window: Window, at: int) -> bool:
        """Whether the rule acted."""
        if self.contexts.mark_window is not window:
            self.contexts.mark_window = window
        # One who asks why a rule failed should hear of its target first.
        self._early_contexts = 0 if self.contexts.notes_last_seen else rule.early_contexts
        if not self._contexts_hold(rule, window, at, 0, self._early_contexts):
            return False
        return self._run_on_readings(rule, window, at)

    def _contexts_hold(self, rule: CgRule, window: Window, at: int, start: int, stop: int) -> bool:
        self.contexts.mark_at = at
        for index in range(start, stop):
            test = rule.contexts[index]
            dependent_answers = self.unifier.dependent_answers
            if not self.contexts.holds(test, window, at, None):
                self._fails_for_all = dependent_answers == self.unifier.dependent_answers and not rule.jumps
                self.cause = test.as_written
                self.retry = test.retry if self._fails_for_all else rule.retry
                return False
        return True

    def _contexts_hold_for(self, rule: CgRule, window: Window, at: int, reading: CgReading) -> bool:
        """For a reading that has just met the target."""
        if rule.shares_by_bindings:
            if not self._answers.size:
                self._trails.clear()
            number = self._trails.intern(self.unifier.trail)  # now, as the contexts will bind more
            if number < self._answers.size:
                return self._answers.cells[number] != 0
        self.contexts.target = reading
        holds = self._contexts_hold(rule, window, at, self._early_contexts, len(rule.contexts))
        if rule.shares_by_bindings:
            self._answers.add(holds)
        return holds

    def _is_closed(self, rule: CgRule, reading: CgReading) -> bool:
        if reading.is_protected:
            return rule.action != keywords.UNPROTECT
        return reading.is_mapped and rule.skips_mapped

    def _run_on_readings(self, rule: CgRule, window: Window, at: int) -> bool:
        cohort = window.cohorts[at]
        self.cause = layout.NO_TARGET
        self.retry = rule.retry
        if rule.needs_choice and len(cohort.readings) == 1:
            self.cause = layout.ONE_READING
            return False
        if rule.action == keywords.UNMAP and not rule.is_unsafe and len(cohort.readings) > 1:
            self.cause = layout.NO_CHANGE
            return False
        self.contexts.attached = None
        self.contexts.missed_sets.size = 0
        self._answers.size = 0
        self._fails_for_all = False
        is_tried = False
        contexts_hold = False  # once they have been tried
        any_holds = False
        targets: list[CgReading] = []
        matched: list[CgReading] = []
        edits: list[ReadingEdit] = []
        for reading in cohort.readings:
            level = self.contexts.subreading_of(reading, rule.subreading, cohort)
            if level is None:
                continue
            if self._is_closed(rule, level):
                if level.is_protected and rule.action == keywords.SELECT:
                    matched.append(reading)  # so that it stays
                continue
            self.unifier.begin(rule.uses_varstrings)
            holds = self.unifier.meets(level, rule.target, cohort, False)
            if holds:
                targets.append(reading)
                if not is_tried or not self._shares_answer(rule, contexts_hold, targets):
                    is_tried = True
                    contexts_hold = self._contexts_hold_for(rule, window, at, reading)
                    # IFF acts on a failure too, and a rule on sub-readings must go on to clear their marks.
                    may_stop = not matched and not rule.subreading and rule.action != keywords.IFF
                    if self._fails_for_all and may_stop:
                        return False
                holds = contexts_hold
            # A quirk: a sub-reading that an earlier SUB:n rule matched stays marked, which is a match for
            # SUB:*.
            if rule.subreading == layout.ANY_SUBREADING and level.is_marked:
                holds = True
            level.is_marked = holds and level is not reading
            if holds:
                any_holds = True
                matched.append(reading)
                if rule.kind != keywords.FILTERS:
                    edits.append(self._edit_for(rule, reading, level))
        if not any_holds and not (rule.action == keywords.IFF and targets):
            return False
        match = self.match
        match.begin(window, at)
        match.contexts_hold = any_holds
        match.readings = matched if any_holds else targets
        match.edits = edits
        if any_holds and self.contexts.attached is not None:
            # A quirk: whether there is a choice is judged on the target, and not where the rule acts.
            if rule.needs_choice and len(matched) == len(cohort.readings):
                return False
            self._move_to_attached(rule)
        self.cause = layout.NO_CHANGE
        self.retry = rule.retry
        return self.actions.perform(rule, match)

    def _shares_answer(self, rule: CgRule, contexts_held: bool, targets: list[CgReading]) -> bool:
        """Whether the last of these readings takes the answer that the contexts gave for an earlier one."""
        if not rule.depends_on_reading:
            return True
        if contexts_held:
            return rule.shares_success  # a quirk: under a plain target this is so even with `0T`
        if rule.shares_failure or self._fails_for_all:
            return True
        # A quirk: under a plain target, readings that differ only in sub-readings share a failure too.
        if rule.shares_success and not rule.subreading:
            last = len(targets) - 1
            for index in range(last):
                if targets[index].line.equals(targets[last].line):
                    return True
        return False

    def _edit_for(self, rule: CgRule, reading: CgReading, level: CgReading) -> ReadingEdit:
        """Its tags are worked out now, while the reading's bindings stand."""
        old_tags = self.actions.old_tags_for(rule, level)
        edited = reading if rule.subreading == layout.ANY_SUBREADING else level
        return ReadingEdit(reading, edited, self.actions.new_tags_for(rule), old_tags)

    def _move_to_attached(self, rule: CgRule) -> None:
        """After `A`, the rule acts on the readings this context matched, with its first target's tags."""
        match = self.match
        assert self.contexts.attached is not None
        match.cohort = self.contexts.attached
        match.at = match.window.cohorts.index(match.cohort)
        match.readings = list(dict.fromkeys(self.contexts.attached_readings))
        edits = match.edits
        match.edits = []
        if edits:
            for reading in match.readings:
                old_tags = self.actions.old_tags_for(rule, reading)
                match.edits.append(ReadingEdit(reading, reading, edits[0].new_tags, old_tags))
