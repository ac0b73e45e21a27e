"""What the rules that filter and build readings do, once they have matched.

`perform` has a branch for each such action of keywords.py. It gives one of the effects that layout.py names,
and must leave things as that effect promises, because that is all that the scheduler goes by.

A cohort never has no reading: a magic one takes the place of the last. Lines are shared, so retagging gives a
reading a new line. `ADD (x)` on `"casa" n` makes `"casa" n x` once, and finds it on the old line ever after.
"""

from __future__ import annotations

from rudrico.core.cg import keywords, layout
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import CgReading, Cohort, ReadingLine, Window
from rudrico.core.cg.compiled import CompiledGrammar
from rudrico.core.cg.mappings import MappingTags
from rudrico.core.cg.matches import ReadingEdit, RuleMatch
from rudrico.core.cg.recipes import readings_in
from rudrico.core.cg.rules import CgRule
from rudrico.core.cg.tag_syntax import is_baseform, is_wordform
from rudrico.core.cg.unifier import Unifier


class Actions:
    def __init__(
        self, grammar: CompiledGrammar, classes: ReadingClasses, unifier: Unifier, keeps_removed: bool
    ) -> None:
        self._classes = classes
        self._unifier = unifier
        self.mappings = MappingTags(grammar)
        self._keeps_removed = keeps_removed
        self.spared_readings = 0

    def perform(self, rule: CgRule, match: RuleMatch) -> int:
        """It can raise WrongRecipe."""
        action = rule.action
        if action == keywords.SELECT or (action == keywords.IFF and match.contexts_hold):
            return self._select(rule, match)
        if action in (keywords.REMOVE, keywords.IFF):
            return self._remove(rule, match)
        if action in (keywords.MAP, keywords.ADD, keywords.REPLACE):
            changed = self._retag_all(rule, match)
        elif action == keywords.SUBSTITUTE:
            changed = self._substitute(rule, match)
        elif action == keywords.COPY:
            changed = self._copy(rule, match)
        elif action == keywords.APPEND:
            changed = self._append(rule, match)
        elif action == keywords.UNMAP:
            changed = self._unmap(rule, match)
        elif action in (keywords.PROTECT, keywords.UNPROTECT):
            changed = self._protect(rule, match, action == keywords.PROTECT)
        elif action == keywords.RESTORE:
            changed = self._restore(rule, match)
        else:
            raise rule.without_handler()
        return layout.BUILT if changed else layout.NOTHING

    def new_tags_for(self, rule: CgRule) -> list[str]:
        """What the rule adds, under the bindings as they now are."""
        if rule.fixed_tags is not None:
            return rule.fixed_tags
        tags = self._unifier.texts_in(rule.main_list) if rule.main_list >= 0 else []
        if not rule.has_varying_tags:
            rule.fixed_tags = tags
        return tags

    def old_tags_for(self, rule: CgRule, level: CgReading) -> list[str]:
        """Those of the rule's old tags that this reading or sub-reading has."""
        if rule.second_list < 0:
            return []
        texts = []
        for tag in self._unifier.tags_in(rule.second_list, False):
            text = self._unifier.met_text(level.line, tag)
            if text is not None:
                self._unifier.capture(tag, text)
                texts.append(text)
            elif self._unifier.text_of(tag) == "*":  # every reading has it, at its end
                texts.append("*")
        return texts

    def has_tag_of(self, cohort: Cohort, set_number: int) -> bool:
        """Whether it has any tag that the set mentions, whatever the set makes of it."""
        for tag in self._unifier.tags_in(set_number, False):
            for reading in cohort.readings:
                if self._unifier.text_of(tag) == "*" or self._unifier.met_text(reading.line, tag) is not None:
                    return True
        return False

    # The actions that filter.

    def _select(self, rule: CgRule, match: RuleMatch) -> int:
        cohort = match.cohort
        chosen = match.readings
        if match.tally >= len(cohort.readings):
            return layout.NOTHING
        if self._keeps_removed:
            staying = set(chosen)
            for reading in cohort.readings:
                match.note_hit(reading, rule)
                if reading not in staying:
                    cohort.keep_removed(reading, rule.removal)
        cohort.readings = chosen
        cohort.is_changed = True
        cohort.update_visible()
        return layout.FILTERED

    def _remove(self, rule: CgRule, match: RuleMatch) -> int:
        cohort = match.cohort
        victims = match.readings
        readings = cohort.readings
        effect = layout.FILTERED
        if not rule.is_unsafe and self._spares(rule, match):
            return layout.NOTHING
        if len(victims) == len(readings):
            if not rule.is_unsafe or victims[0].is_magic:
                return layout.NOTHING
            effect = layout.BUILT
            if rule.unmaps_last:
                spared = victims.pop()
                if self._unmap_level(spared.at_depth(rule.subreading) or spared):
                    match.note_hit(spared, rule)
                    self._reclassify(cohort, spared, len(readings))
                elif not victims:
                    return layout.NOTHING
        if self._keeps_removed:
            for victim in victims:
                match.note_hit(victim, rule)
                cohort.keep_removed(victim, rule.removal)
        hole = len(readings)
        for victim in reversed(victims):
            # A quirk: the last reading fills the hole. NOT with C, and `$$`, see the order that results.
            last = readings.pop()
            if last is not victim and (hole := _place_of(victim, readings, hole)) >= 0:
                readings[hole] = last
        if not readings:
            readings.append(victims[0].line.with_tags("", (), "").new_magic_reading())
            self._classes.classify_reading(readings[0], cohort)
        cohort.is_changed = True
        cohort.update_visible()
        return effect

    def _spares(self, rule: CgRule, match: RuleMatch) -> bool:
        """Whether a removal is left undone, because it seems to take all the readings of the cohort.

        A quirk: what IFF has spared, or REMOVE with `A`, counts against the later cohorts of the sweep too,
        until one has more readings than all of those. There CG-3 also takes the spared readings away from
        their cohorts, even the last. That loses readings, so here they stay.
        """
        if rule.action != keywords.IFF and not match.is_redirected:
            return False
        self.spared_readings += match.tally
        if self.spared_readings < len(match.cohort.readings):
            self.spared_readings = 0
            return False
        for reading in match.readings:
            match.note_hit(reading, rule)
        match.cohort.is_changed = match.cohort.is_changed or match.keeps_hits
        match.refusal = layout.SPARED
        return True

    # The actions that build.

    def _retag_all(self, rule: CgRule, match: RuleMatch) -> bool:
        for edit in match.edits:
            count = len(match.cohort.readings)
            self._note_edit(rule, match, edit)
            self._retag(rule, match.cohort, edit)
            self._reclassify(match.cohort, edit.reading, count)
        return len(match.edits) > 0

    def _substitute(self, rule: CgRule, match: RuleMatch) -> bool:
        """It leaves alone a reading that has none of the old tags."""
        once_each = {edit.level: edit for edit in match.edits if edit.old_tags}  # `A` can give one twice
        match.edits = list(once_each.values())
        return self._retag_all(rule, match)

    def _copy(self, rule: CgRule, match: RuleMatch) -> bool:
        cohort = match.cohort
        for edit in match.edits:
            count = len(cohort.readings)
            match.note_hit(edit.level, rule)
            copy = edit.reading.copy()
            copy.is_magic = False
            copy.print_order += layout.COPY_DISTANCE
            cohort.readings.append(copy)
            level = copy.subreading if rule.second_list >= 0 else None
            while level is not None:  # EXCEPT holds for the sub-readings too
                level.line = self._retagged(rule, level.line, (), self.old_tags_for(rule, level))
                level = level.subreading
            edit.reading = copy
            edit.level = copy
            self._retag(rule, cohort, edit)
            self._reclassify(cohort, copy, count)
        return True

    def retag_copy(self, rule: CgRule, match: RuleMatch, copy: Cohort) -> None:
        """For COPYCOHORT, which edits every reading and sub-reading as COPY edits one."""
        new_tags = self.new_tags_for(rule)
        for reading in copy.readings[:]:
            level: CgReading | None = reading
            while level is not None:
                level.hits = None
                match.note_hit(level, rule)
                self._retag(rule, copy, ReadingEdit(reading, level, new_tags, self.old_tags_for(rule, level)))
                level.line = level.line.with_mapping(level.line.mapping)  # which puts that last
                level = level.subreading
        copy.update_visible()
        self._classes.classify(copy)

    def _unmap(self, rule: CgRule, match: RuleMatch) -> bool:
        changed = False
        for edit in match.edits:
            if self._unmap_level(edit.level):
                self._note_edit(rule, match, edit)
                self._reclassify(match.cohort, edit.reading, len(match.cohort.readings))
                changed = True
        return changed

    def _unmap_level(self, level: CgReading) -> bool:
        if not level.is_mapped and not level.line.mapping:
            return False
        level.line = level.line.with_mapping("")
        level.is_mapped = False
        return True

    def _protect(self, rule: CgRule, match: RuleMatch, is_protected: bool) -> bool:
        for edit in match.edits:
            edit.level.is_protected = is_protected
            self._note_edit(rule, match, edit)
            self._reclassify(match.cohort, edit.reading, len(match.cohort.readings))
        return True

    def _append(self, rule: CgRule, match: RuleMatch) -> bool:
        """Once, however many readings matched."""
        cohort = match.cohort
        edit = match.edits[0]
        count = len(cohort.readings)
        match.note_hit(edit.level, rule)
        for baseform, tags in readings_in(edit.new_tags, ("*",)):
            # A quirk: it is numbered by how many readings are left, so it can be printed before older ones.
            print_order = layout.READING_DISTANCE * (len(cohort.readings) + 1)
            line = ReadingLine(baseform, self.mappings.others_in(tags))
            line.wordform = cohort.wordform
            reading = line.new_reading(print_order, -1)
            match.note_hit(reading, rule)
            if mappings := self.mappings.mappings_in(tags):
                reading.is_mapped = True
                self.mappings.map_reading(cohort.readings, reading, mappings)
            cohort.readings.append(reading)
        self._reclassify(cohort, edit.reading, count)
        _drop_magic(cohort)
        return True

    def _restore(self, rule: CgRule, match: RuleMatch) -> bool:
        cohort = match.cohort
        if cohort.removed is None:
            return False
        count = len(cohort.readings)
        still_removed = []
        for reading in cohort.removed[rule.removal]:
            if self._unifier.meets(reading, rule.main_list, cohort, False):
                match.note_hit(reading, rule)
                cohort.readings.append(reading)
            else:
                still_removed.append(reading)
        if len(cohort.readings) == count:
            return False
        cohort.removed[rule.removal] = still_removed
        match.note_hit(match.edits[0].level, rule)
        _drop_magic(cohort)
        return True

    def restore_ignored(self, window: Window) -> None:
        """For a window that is done: the readings and cohorts that IGNORED has taken come back."""
        cohorts = window.all_cohorts()
        window.cohorts = []
        for cohort in cohorts:
            cohort.followers = None
            if cohort.is_removed:
                window.last().follow_with(cohort)
            else:
                window.cohorts.append(cohort)
            if cohort.removed is not None and cohort.removed[layout.IGNORED]:
                cohort.readings += cohort.removed[layout.IGNORED]
                cohort.removed[layout.IGNORED] = []
                _drop_magic(cohort)
        window.renumber()

    # What the handlers share.

    def _note_edit(self, rule: CgRule, match: RuleMatch, edit: ReadingEdit) -> None:
        match.note_hit(edit.level, rule)
        edit.reading.is_magic = False

    def _reclassify(self, cohort: Cohort, edited: CgReading, first_new: int) -> None:
        """Ends an edit of one reading, which may have added others at the end."""
        self._classes.classify_reading(edited, cohort)
        for at in range(first_new, len(cohort.readings)):
            self._classes.classify_reading(cohort.readings[at], cohort)
        cohort.is_edited = True
        cohort.is_changed = True
        cohort.update_visible()

    def _retag(self, rule: CgRule, cohort: Cohort, edit: ReadingEdit) -> None:
        level = edit.level
        line = level.line
        new_tags = tuple(edit.new_tags)
        if line.by_rule is None:
            line.by_rule = {}
        new_line = None if rule.has_varying_tags or rule.depends_on_reading else line.by_rule.get(rule.index)
        if new_line is None:
            new_line = self._retagged(rule, line, self.mappings.others_in(new_tags), edit.old_tags)
            line.by_rule[rule.index] = new_line
        level.line = new_line
        mappings = self.mappings.mappings_in(new_tags)
        if rule.action == keywords.MAP or (mappings and rule.action != keywords.ADD):
            level.is_mapped = True
        if mappings and level is edit.reading:
            self.mappings.map_reading(cohort.readings, level, mappings)
        elif mappings:
            self.mappings.map_subreading(level, mappings)
        if new_line.wordform != cohort.wordform:
            self._rename(cohort, new_line.wordform)

    def _retagged(
        self, rule: CgRule, line: ReadingLine, new_tags: tuple[str, ...], old_tags: list[str]
    ) -> ReadingLine:
        """The wordform and the baseform are edited as tags like any other."""
        added = [tag for tag in new_tags if tag != "*"]
        if rule.action == keywords.REPLACE:
            has_baseform = any([is_baseform(tag) for tag in added])
            texts = [line.wordform, *added] if has_baseform else [line.wordform, line.baseform, *added]
        elif rule.action == keywords.SUBSTITUTE:
            texts = _substituted(
                [*line.texts(), "*"] if "*" in old_tags else list(line.texts()), old_tags, added
            )
        else:
            texts = [text for text in line.texts() if text not in old_tags]
            at = self._place_for(rule, line, texts)
            texts[at:at] = added
        if rule.action == keywords.SUBSTITUTE:  # a wordform among its new tags becomes the cohort's
            wordforms = [tag for tag in added if is_wordform(tag)]
            if wordforms:
                texts = [wordforms[0], *[text for text in texts if not is_wordform(text)]]
        return line.with_texts(texts)

    def _place_for(self, rule: CgRule, line: ReadingLine, texts: list[str]) -> int:
        """Beside those that it has of the rule's tags, if they stand together, and else at the end."""
        if rule.beside >= 0:
            met = [self._unifier.met_text(line, tag) for tag in self._unifier.tags_in(rule.beside, False)]
            wanted = [text for text in met if text is not None]
            for at in range(len(texts) if wanted else 0):
                if texts[at : at + len(wanted)] == wanted:
                    return at if rule.goes_before else at + len(wanted)
        return len(texts)

    def _rename(self, cohort: Cohort, wordform: str) -> None:
        cohort.wordform = wordform
        for reading in cohort.visible:
            level: CgReading | None = reading
            while level is not None:
                level.line = level.line.with_texts([wordform, *level.line.texts()[1:]])
                level = level.subreading
            self._classes.classify_reading(reading, cohort)


def _drop_magic(cohort: Cohort) -> None:
    """For one that has gained readings."""
    if len(cohort.readings) > 1 and cohort.readings[0].is_magic:
        del cohort.readings[0]
    cohort.update_visible()


def _place_of(wanted: CgReading, readings: list[CgReading], likely_stop: int) -> int:
    """Or -1. It is sought backwards from `likely_stop` first, so that finding many in order is linear."""
    for at in range(min(likely_stop, len(readings)) - 1, -1, -1):
        if readings[at] is wanted:
            return at
    return readings.index(wanted) if wanted in readings else -1


def _substituted(texts: list[str], old_tags: list[str], new_tags: list[str]) -> list[str]:
    """One old tag is replaced wherever it stands. Of several, all go, and the last gives the place."""
    places = [at for at in range(len(texts)) if texts[at] in old_tags]
    filled = places if len(old_tags) == 1 else places[len(places) - 1 :]
    result = []
    for at in range(len(texts)):
        if at in filled:
            result += new_tags
        elif at not in places:
            result.append(texts[at])
    return result
