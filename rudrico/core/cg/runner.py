"""One rule on one cohort: which readings it matches, and then its action.

CG-3 tries a rule reading by reading: first the target, and then the contexts, with whatever the target has
bound. For `REMOVE V IF (-1 Det)` the answer is the same for every verb, so the contexts are tried once, and
before the target, since they fail more often. They are tried again for another reading only if its bindings
could change the answer. CG-3 shares answers in some cases where they could, and the rule's `shares_` flags
follow it there.

Nothing changes until all the readings have been tried. What was found is then one `RuleMatch`, for
the module that has the rule's kind of action. A rule that acts once on a cohort stops at the first reading
that matches, so that its action has that reading's bindings.
"""

from __future__ import annotations

from rudrico.core.base.integers import InternedLists, Ints
from rudrico.core.cg import enclosures, keywords, layout
from rudrico.core.cg.actions import Actions
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import CgReading, Cohort
from rudrico.core.cg.compiled import CompiledGrammar
from rudrico.core.cg.contexts import ContextMatcher
from rudrico.core.cg.dependencies import Dependencies
from rudrico.core.cg.matches import ReadingEdit, RuleMatch
from rudrico.core.cg.relations import Relations
from rudrico.core.cg.restructuring import Restructuring
from rudrico.core.cg.rules import CgRule, ContextualTest
from rudrico.core.cg.settings import RunSettings
from rudrico.core.cg.unifier import Unifier
from rudrico.core.cg.variables import NO_VALUE, Variables


class RuleRunner:
    def __init__(self, grammar: CompiledGrammar, classes: ReadingClasses, settings: RunSettings) -> None:
        self.variables = Variables(grammar, classes)
        self.unifier = Unifier(grammar, classes, self.variables)
        self.landmarks = self.unifier.landmarks
        self.relations = Relations(classes, self.unifier, grammar.sees_pointers)
        self.contexts = ContextMatcher(classes, self.unifier, self.relations)
        self.actions = Actions(grammar, classes, self.unifier, grammar.keeps_removed or settings.trace)
        self.dependencies = Dependencies(classes, settings)
        self.restructuring = Restructuring(
            classes, self.actions, self.dependencies, self.relations, grammar.attaches_added
        )
        self.explains = False
        self.match = RuleMatch(settings.trace)
        self.cause = layout.NO_TARGET
        self.retry = layout.RETRY_ON_ANY_CHANGE
        self._early_contexts = 0
        self._fails_for_all = False
        self._trails = InternedLists()
        self._answers = Ints()

    def run(self, rule: CgRule, cohort: Cohort) -> int:
        """Gives the effect that the rule has had. It can raise RecursionError and WrongRecipe."""
        if self._is_barred(rule, cohort):
            self.retry = layout.RETRY_ON_ANY_CHANGE
            return layout.NOTHING
        self.contexts.notes_last_seen = self.explains
        # One who asks why a rule failed should hear of its target first.
        self._early_contexts = 0 if self.explains else rule.early_contexts
        if not self._contexts_hold(rule, cohort, 0, self._early_contexts) or not self._matches(rule, cohort):
            return layout.NOTHING
        self.match.refusal = layout.NO_CHANGE
        self.retry = rule.retry
        self.landmarks.target_reading = None
        if rule.action == keywords.MERGECOHORTS:
            effect = self._perform(rule) if self._finds_cohorts_to_merge(rule) else layout.NOTHING
        elif rule.destination is not None:
            effect = self._seek_destination(rule)
        else:
            effect = self._perform(rule)
        self.cause = self.match.refusal
        if self.cause == layout.SPARED:  # it depends on all that the rule has met in this sweep
            self.retry = layout.RETRY_ON_ANY_CHANGE
        return effect

    def _is_barred(self, rule: CgRule, cohort: Cohort) -> bool:
        if rule.skips_attached and cohort.parent is not None:
            self.cause = layout.HAS_PARENT
            return True
        if rule.enclosure == layout.ENCL_ANY:  # only within a WITH can such a rule run in the last pass
            is_last_pass = cohort.window.enclosure_pass == layout.ALL_RESTORED
            if not is_last_pass or self.landmarks.with_cohorts is not None:
                return False
        self.cause = layout.WRONG_ENCLOSURE
        return not enclosures.admits(cohort.window, cohort, rule.enclosure)

    # Finding the readings that match.

    def _contexts_hold(self, rule: CgRule, cohort: Cohort, start: int, stop: int) -> bool:
        origin = cohort if rule.has_origin else None
        dependent_answers = self.unifier.dependent_answers
        for index in range(start, stop):
            test = rule.contexts[index]
            if not rule.jumps:  # or else it may depend on those before it
                dependent_answers = self.unifier.dependent_answers
            elif not rule.remembers_mark:
                self.landmarks.mark = cohort
            if rule.action == keywords.WITH:
                holds = self._names_cohort(test, cohort, origin, is_destination=False)
                self.match.named.append(self.landmarks.named or self.contexts.last_seen)
            else:
                holds = self.contexts.holds(test, cohort, origin)
            if not holds:
                self._fails_for_all = dependent_answers == self.unifier.dependent_answers
                self.cause = test.as_written
                self.retry = test.retry if self._fails_for_all else rule.retry
                return False
        return True

    def _names_cohort(
        self, test: ContextualTest, start: Cohort, origin: Cohort | None, is_destination: bool
    ) -> bool:
        """Tries a context of which the rule also wants to know where it ended."""
        self.landmarks.named = None
        self.contexts.last_seen = None
        self.contexts.met_barrier = False
        self.contexts.notes_last_seen = True
        if is_destination:
            holds = self.contexts.holds_whatever_origin(test, start, origin)
        else:
            holds = self.contexts.holds(test, start, origin)
        self.contexts.notes_last_seen = self.explains
        return holds

    def _contexts_hold_for(self, rule: CgRule, cohort: Cohort, reading: CgReading) -> bool:
        """For a reading that has just met the target."""
        if rule.shares_by_bindings:
            if not self._answers.size:
                self._trails.clear()
            number = self._trails.intern(self.unifier.trail)  # now, as the contexts will bind more
            if number < self._answers.size:
                return self._answers.cells[number] != 0
        self.landmarks.attached = None
        if rule.action == keywords.WITH:
            self.match.named = []
        holds = self._contexts_hold(rule, cohort, self._early_contexts, len(rule.contexts))
        if rule.shares_by_bindings:
            self._answers.add(holds)
        return holds

    def _is_closed(self, rule: CgRule, reading: CgReading) -> bool:
        if reading.is_protected:
            return rule.action != keywords.UNPROTECT
        return reading.is_mapped and rule.skips_mapped

    def _matches(self, rule: CgRule, cohort: Cohort) -> bool:
        """If so, it has filled in the match."""
        self.cause = layout.NO_TARGET
        self.retry = rule.retry
        if rule.needs_choice and len(cohort.readings) == 1:
            self.cause = layout.ONE_READING
            return False
        if rule.action == keywords.UNMAP and not rule.is_unsafe and len(cohort.readings) > 1:
            self.cause = layout.NO_CHANGE
            return False
        landmarks = self.landmarks
        landmarks.target = cohort
        self._answers.size = 0
        self._fails_for_all = False
        is_tried = False
        contexts_hold = False  # once they have been tried
        any_holds = False
        attached = None
        targets: list[CgReading] = []
        matched: list[CgReading] = []
        attached_readings: list[CgReading] = []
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
            landmarks.target_reading = reading
            landmarks.target_level = level
            landmarks.mark = (landmarks.with_mark if rule.remembers_mark else None) or cohort
            holds = self.unifier.meets(level, rule.target, cohort, False)
            if holds:
                targets.append(reading)
                twin = _twin_of(reading, targets) if rule.shares_with_twins else None
                if twin is not None:
                    contexts_hold = twin in matched
                elif not is_tried or not self._shares_answer(rule, contexts_hold):
                    is_tried = True
                    contexts_hold = self._contexts_hold_for(rule, cohort, reading)
                    if self._fails_for_all and not matched and rule.action != keywords.IFF:
                        return False
                holds = contexts_hold
            if not holds:
                continue
            any_holds = True
            matched.append(reading)
            is_redirected = rule.jumps and landmarks.attached is not None and rule.destination is None
            if is_redirected and attached in (None, landmarks.attached):
                # After `A`, the rule acts on the reading that this context matched, once for each of its own.
                attached = landmarks.attached
                assert attached is not None
                reading = landmarks.attached_reading or attached.readings[0]
                level = landmarks.attached_level or reading
                if reading not in attached_readings:
                    attached_readings.append(reading)
            elif attached is not None:
                continue
            if rule.kind == keywords.BUILDS:
                edits.append(self._edit_for(rule, reading, level))
            elif rule.takes_first_match:
                break
        if not any_holds and not (rule.action == keywords.IFF and targets):
            return False
        if attached is not None and rule.kind == keywords.FILTERS:  # with `D`, it may be a removed one
            attached_readings = [each for each in attached_readings if each in attached.readings]
            if not attached_readings:
                self.cause = layout.NO_CHANGE
                return False
        # A quirk: whether there is a choice is judged by how many of the target's readings have matched.
        if attached is not None and rule.needs_choice and len(matched) == len(cohort.readings):
            self.cause = layout.NO_CHANGE
            return False
        match = self.match
        match.target = cohort
        match.cohort = attached or cohort
        match.contexts_hold = any_holds
        own_readings = matched if any_holds else targets
        match.readings = attached_readings or own_readings
        match.is_redirected = attached is not None
        match.tally = len(own_readings)
        match.ends_sweep = False
        match.edits = edits
        return True

    def _shares_answer(self, rule: CgRule, contexts_held: bool) -> bool:
        """Whether a reading takes the answer that the contexts gave for the one before it."""
        if not rule.depends_on_reading:
            return True
        return rule.shares_success if contexts_held else rule.shares_failure or self._fails_for_all

    def _edit_for(self, rule: CgRule, reading: CgReading, level: CgReading) -> ReadingEdit:
        """Its tags are worked out now, while the reading's bindings stand."""
        old_tags = self.actions.old_tags_for(rule, level)
        edited = reading if rule.subreading == layout.ANY_SUBREADING else level
        return ReadingEdit(reading, edited, self.actions.new_tags_for(rule), old_tags)

    # Finding a second cohort, and acting.

    def _seek_destination(self, rule: CgRule) -> int:
        """Where one will not do, a dependency or a relation is sought further on, a step at a time."""
        match = self.match
        match.refusal = layout.NO_DESTINATION
        start = match.cohort
        test = rule.destination
        seen = []
        trail_size = self.unifier.trail.size
        while test is not None:
            self.landmarks.attached = None
            self.unifier.undo(trail_size)
            if not self._names_cohort(test, start, None, is_destination=True):
                break
            destination = self.landmarks.attached or self.contexts.last_seen
            if destination is None or destination in seen:
                break
            met_barrier = self.contexts.met_barrier
            if self._accepts(rule, destination):
                match.destination = self.landmarks.attached or destination
                match.refusal = layout.NO_CHANGE
                effect = self._perform(rule)
                if match.refusal == layout.NO_CHANGE:
                    return effect
            if rule.takes_nearest or met_barrier:
                break
            seen.append(destination)
            start = destination
            self.landmarks.mark = start
            test = rule.next_destination
        return layout.NOTHING

    def _accepts(self, rule: CgRule, destination: Cohort) -> bool:
        for test in rule.destination_contexts:
            self.landmarks.mark = destination  # even under REMEMBERX
            if not self.contexts.holds_whatever_origin(test, destination, None):
                return False
        return True

    def _finds_cohorts_to_merge(self, rule: CgRule) -> bool:
        """Each context gives its last cohort, or the one with `w`. One with `A` places the new one."""
        match = self.match
        match.destination = match.cohort
        match.named = []
        for test in rule.destination_contexts:
            self.landmarks.attached = None
            self.landmarks.mark = match.cohort
            holds = self._names_cohort(test, match.cohort, None, is_destination=True)
            if not holds or self.contexts.last_seen is None:
                match.refusal = layout.NO_DESTINATION
                return False
            cohort = self.landmarks.attached
            match.destination = cohort or match.destination
            match.named.append(self.landmarks.named or (None if cohort else self.contexts.last_seen))
        return True

    def _perform(self, rule: CgRule) -> int:
        if rule.kind in (keywords.FILTERS, keywords.BUILDS):
            return self.actions.perform(rule, self.match)
        if rule.kind == keywords.RESTRUCTURES:
            return self.restructuring.perform(rule, self.match)
        if rule.kind == keywords.DEPENDS:
            return self.dependencies.perform(rule, self.match)
        if rule.kind == keywords.RELATES:
            return self.relations.perform(rule, self.match)
        self.match.note_act(rule)
        return self._assign(rule) if rule.kind == keywords.ASSIGNS else layout.STEERED

    def _assign(self, rule: CgRule) -> int:
        window = self.match.cohort.window
        if rule.action == keywords.SETVARIABLE:
            names = self.unifier.texts_in(rule.main_list)
            values = self.unifier.texts_in(rule.second_list)
            if names:
                self.variables.assign(window, names[0], values[0] if values else NO_VALUE, rule.has_output)
        elif rule.action == keywords.REMVARIABLE:
            for tag in self.unifier.tags_in(rule.main_list, False):
                for name in self.variables.names():
                    if self.unifier.names(tag, name):
                        self.variables.assign(window, name, None, rule.has_output)
                        break
        else:
            raise rule.without_handler()
        return layout.RESTRUCTURED


def _twin_of(reading: CgReading, targets: list[CgReading]) -> CgReading | None:
    """An earlier one that differs from it only in its sub-readings."""
    for other in targets:
        if other is not reading and other.line.equals(reading.line):
            return other
    return None
