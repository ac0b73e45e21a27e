"""One rule of a Constraint Grammar on one word: which readings it takes, and what becomes of them."""

from __future__ import annotations

from rudrico.core import directives
from rudrico.core.actions import Actions
from rudrico.core.classes import Classes
from rudrico.core.cohorts import Cohort, Part, Window
from rudrico.core.contexts import Contexts
from rudrico.core.directives import Directive
from rudrico.core.integers import Ints
from rudrico.core.program import Grammar
from rudrico.core.unifier import Unifier

_SELECT, _REMOVE, _IFF, _MAP = map(directives.ACTIONS.index, ("SELECT", "REMOVE", "IFF", "MAP"))
_REPLACE, _APPEND = map(directives.ACTIONS.index, ("REPLACE", "APPEND"))
_UNMAP, _UNPROTECT = map(directives.ACTIONS.index, ("UNMAP", "UNPROTECT"))
_ANY_PART = directives.ANY_PART
# Why a rule has not acted, if no context is the cause.
NO_TARGET, NO_CHANGE, ONE_READING = -1, -2, -3


class Judge:
    """After `try_rule`, `cohort` is the word that it acted on; or else `cause` says why it did not, and
    `wakes` when that could change. A cause of 0 or more is the place of the context that failed."""

    def __init__(self, grammar: Grammar, classes: Classes) -> None:
        self._classes = classes
        self.unifier = Unifier(grammar, classes)
        self.contexts = Contexts(classes, self.unifier)
        self.actions = Actions(grammar, classes, self.unifier)
        self.cohort: Cohort | None = None
        self.cause = self.wakes = 0
        self.tags: list[str] = []
        self._tried = Ints()
        self._tried_steps = 0
        self._fails_anyhow = False  # whether the contexts have failed whatever the bindings are

    def _contexts_hold(self, rule: Directive, window: Window, at: int, start: int, stop: int) -> bool:
        self.contexts.mark_at = at
        for index in range(start, stop):
            step = rule.steps[index]
            consulted = self.unifier.consulted
            if not self.contexts.holds(step, window, at, None):
                self._fails_anyhow = consulted == self.unifier.consulted and not rule.jumps
                self.cause, self.wakes = step.written, step.wakes if self._fails_anyhow else rule.wakes
                return False
        return True

    def _verdict(self, rule: Directive, window: Window, at: int, reading: Part) -> bool:
        """Target readings that have bound the same need the contexts only once. `_tried` has their trails."""
        trail, tried = self.unifier.trail, self._tried
        place = 0
        while place < tried.size:
            same = tried.cells[place] == trail.size
            for index in range(trail.size if same else 0):
                same = same and tried.cells[place + 2 + index] == trail.cells[index]
            if same:
                return tried.cells[place + 1] != 0
            place += 2 + tried.cells[place]
        if rule.shares_bindings:
            tried.add(trail.size)
            tried.add(0)
            tried.extend(trail, 0, trail.size)
        self.contexts.target = reading
        holds = self._contexts_hold(rule, window, at, self._tried_steps, len(rule.steps))
        if rule.shares_bindings:
            tried.cells[place + 1] = holds
        return holds

    def try_rule(self, rule: Directive, window: Window, at: int) -> bool:
        """The rules that add, remove or part words leave that to the caller, with the `tags` for it."""
        if self.contexts.mark_window is not window:
            self.contexts.mark_window = window
        self._tried_steps = 0 if self.contexts.watches else rule.first_steps
        return self._contexts_hold(rule, window, at, 0, self._tried_steps) and self._judge(rule, window, at)

    def _is_closed(self, rule: Directive, part: Part) -> bool:
        if part.protected:
            return rule.action != _UNPROTECT
        return part.mapped and (_MAP <= rule.action <= _REPLACE or rule.skips_mapped)

    def _judge(self, rule: Directive, window: Window, at: int) -> bool:
        known = -1  # whether the contexts hold, once they have been tried
        cohort = window.cohorts[at]
        self.cause, self.wakes = NO_TARGET, rule.wakes
        if len(cohort.readings) == 1 and rule.needs_choice:
            self.cause = ONE_READING
            return False
        if rule.action == _UNMAP and not rule.unsafe and len(cohort.readings) > 1:
            self.cause = NO_CHANGE
            return False
        self.contexts.attached = None
        self.contexts.forgotten.size = 0
        self._tried.size, self._fails_anyhow = 0, False
        any_holds = False
        taken: list[Part] = []
        aimed: list[Part] = []
        plans: list[tuple[Part, list[str], list[str]]] = []
        for reading in cohort.readings:
            part = self.contexts.part_of(reading, rule.part, cohort)
            if part is None:
                continue
            if self._is_closed(rule, part):
                if part.protected and rule.action == _SELECT:
                    taken.append(reading)
                continue
            self.unifier.begin(rule.builds)
            holds = self.unifier.meets(part, rule.target, cohort, False)
            if holds:
                aimed.append(reading)
                # A quirk: if the target is plain, a success holds for the later readings too, even with `0T`.
                is_shared = rule.shares_verdicts if known else rule.shares_failures or self._fails_anyhow
                if known < 0 or (rule.by_reading and not is_shared and not self._has_twin(rule, aimed)):
                    known = self._verdict(rule, window, at, reading)
                    if self._fails_anyhow and not taken and not rule.part and rule.action != _IFF:
                        return False
                holds = known > 0
            # A quirk: a part that an earlier SUB:n rule took stays marked, and SUB:* takes that for a match.
            holds = holds or (rule.part == _ANY_PART and part.marked)
            part.marked = holds and rule.part != 0 and part is not reading
            if holds:
                taken.append(reading)
                any_holds = True
                if rule.action > _IFF:
                    old = self._old_tags(rule, part)
                    plans.append(
                        (reading if rule.part == _ANY_PART else part, self.actions.tags_for(rule), old)
                    )
        if rule.action == _IFF and not taken:
            return self._choose(rule, cohort, aimed, False)
        return any_holds and self._act(rule, cohort, taken, plans)

    def _has_twin(self, rule: Directive, aimed: list[Part]) -> bool:
        """A quirk: under a plain target, readings that differ only in sub-readings share a failure too."""
        last = len(aimed) - 1
        for index in range(last if rule.shares_verdicts and not rule.part else 0):
            if aimed[index].line.equals(aimed[last].line, True):
                return True
        return False

    def _act(
        self,
        rule: Directive,
        cohort: Cohort,
        taken: list[Part],
        plans: list[tuple[Part, list[str], list[str]]],
    ) -> bool:
        if self.contexts.attached is not None:
            # A quirk: whether there is a choice is judged on the target, and not where the rule acts.
            if rule.needs_choice and len(taken) == len(cohort.readings):
                return False
            cohort, taken = self.contexts.attached, list(dict.fromkeys(self.contexts.attached_readings))
            plans = [(each, plans[0][1], self._old_tags(rule, each)) for each in taken if plans]
        if rule.action <= _IFF:
            return self._choose(rule, cohort, taken, rule.action != _REMOVE)
        return self._edit(rule, cohort, taken, plans)

    def _old_tags(self, rule: Directive, part: Part) -> list[str]:
        return self.actions.old_tags_for(rule, part) if rule.old_tags >= 0 else []

    def _choose(self, rule: Directive, cohort: Cohort, taken: list[Part], selects: bool) -> bool:
        if not taken:
            return False
        self.cause, self.wakes = NO_CHANGE, rule.wakes
        if len(taken) == len(cohort.readings) and (selects or not rule.unsafe or taken[0].hidden):
            return False
        self.cohort = cohort
        if selects:
            self.actions.select(rule, cohort, taken)
        else:
            self.actions.remove(rule, cohort, taken)
        return True

    def _edit(
        self,
        rule: Directive,
        cohort: Cohort,
        taken: list[Part],
        plans: list[tuple[Part, list[str], list[str]]],
    ) -> bool:
        self.cause, self.wakes, self.cohort = NO_CHANGE, rule.wakes, cohort
        if not plans or rule.action > _UNPROTECT:
            self.tags = plans[0][1] if plans else []
            return bool(plans)
        changed = False
        for at in range(1 if rule.action == _APPEND else len(plans)):
            changed |= self.actions.edit(rule, cohort, taken[at], plans[at][0], plans[at][1], plans[at][2])
        return changed
