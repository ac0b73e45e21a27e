"""What the rules of a Constraint Grammar do, once they have matched.

`perform` has a branch for each action of keywords.py. A handler returns whether it changed anything, and must
leave things as its action's kind promises, because that is all that the scheduler goes by:

- FILTERS: the cohort has lost readings, and those that are left are as they were.
- BUILDS: every reading that is new or has a new line has been given its class.
- RESTRUCTURES: the window has gained or lost a cohort, or the match says where to cut it.

A cohort never has no reading: a magic one takes the place of the last. Lines are shared, so retagging gives a
reading a new line. `ADD (x)` on `"casa" n` makes `"casa" n x` once, and finds it on the old line ever after.
"""

from __future__ import annotations

from rudrico.core.cg import keywords, layout
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import CgReading, Cohort, CohortPrototype, ReadingLine, Window
from rudrico.core.cg.compiled import CompiledGrammar
from rudrico.core.cg.mappings import MappingTags
from rudrico.core.cg.rules import CgRule
from rudrico.core.cg.tag_syntax import is_baseform, is_wordform
from rudrico.core.cg.unifier import Unifier
from rudrico.errors import RuleError


class ReadingEdit:
    def __init__(
        self, reading: CgReading, level: CgReading, new_tags: list[str], old_tags: list[str]
    ) -> None:
        self.reading = reading
        self.level = level
        self.new_tags = new_tags
        self.old_tags = old_tags


class RuleMatch:
    """What a rule has found at one cohort. The runner has one, and fills it in again for each match."""

    window: Window
    target_at: int
    cohort: Cohort
    at: int
    readings: list[CgReading]
    contexts_hold: bool
    edits: list[ReadingEdit]
    added: Cohort | None
    cuts_window: bool

    def begin(self, window: Window, at: int) -> None:
        self.window = window
        self.target_at = at
        self.cohort = window.cohorts[at]
        self.at = at
        self.added = None
        self.cuts_window = False


class Actions:
    def __init__(self, grammar: CompiledGrammar, classes: ReadingClasses, unifier: Unifier) -> None:
        self._classes = classes
        self._unifier = unifier
        self.mappings = MappingTags(grammar)
        self.keeps_hits = False

    def perform(self, rule: CgRule, match: RuleMatch) -> bool:
        """Whether it changed anything."""
        action = rule.action
        if action == keywords.SELECT or (action == keywords.IFF and match.contexts_hold):
            return self._select(rule, match.cohort, match.readings)
        if action in (keywords.REMOVE, keywords.IFF):
            return self._remove(rule, match.cohort, match.readings)
        if action in (keywords.MAP, keywords.ADD, keywords.REPLACE):
            return self._retag_all(rule, match)
        if action == keywords.SUBSTITUTE:
            return self._substitute(rule, match)
        if action == keywords.COPY:
            return self._copy(rule, match)
        if action == keywords.APPEND:
            return self._append(rule, match)
        if action == keywords.UNMAP:
            return self._unmap(rule, match)
        if action in (keywords.PROTECT, keywords.UNPROTECT):
            return self._protect(rule, match, action == keywords.PROTECT)
        if action == keywords.DELIMIT:
            return self._delimit(match)
        if action == keywords.ADDCOHORT:
            return self._add_cohort(rule, match)
        if action == keywords.REMCOHORT:
            return self._remove_cohort(match)
        raise RuleError(f"{rule.keyword} has no handler: this is a fault in rudrico", rule.file, rule.line)

    def new_tags_for(self, rule: CgRule) -> list[str]:
        """What the rule adds, under the bindings as they now are."""
        if rule.fixed_tags is not None:
            return rule.fixed_tags
        tags = self._unifier.texts_in(rule.new_tags) if rule.new_tags >= 0 else []
        if not rule.has_varying_tags:
            rule.fixed_tags = tags
        return tags

    def old_tags_for(self, rule: CgRule, level: CgReading) -> list[str]:
        """Those of the rule's old tags that this reading or sub-reading has."""
        if rule.old_tags < 0:
            return []
        texts = [
            self._unifier.met_text(level.line, tag) for tag in self._unifier.tags_in(rule.old_tags, False)
        ]
        return [text for text in texts if text is not None]

    # The actions that filter.

    def _select(self, rule: CgRule, cohort: Cohort, chosen: list[CgReading]) -> bool:
        if len(chosen) == len(cohort.readings):
            return False
        if self.keeps_hits:
            staying = set(chosen)
            for reading in cohort.readings:
                self._note_hit(reading, rule)
                if reading not in staying:
                    _note_removed(cohort, reading)
        cohort.readings = chosen
        cohort.is_changed = True
        cohort.update_visible()
        return True

    def _remove(self, rule: CgRule, cohort: Cohort, victims: list[CgReading]) -> bool:
        readings = cohort.readings
        if len(victims) == len(readings) and (not rule.is_unsafe or victims[0].is_magic):
            return False
        hole = len(readings)
        for victim in reversed(victims):
            if self.keeps_hits:
                self._note_hit(victim, rule)
                _note_removed(cohort, victim)
            # A quirk: the last reading fills the hole. NOT with C, and `$$`, see the order that results.
            last = readings.pop()
            if last is not victim and (hole := _place_of(victim, readings, hole)) >= 0:
                readings[hole] = last
        if not readings:
            readings.append(victims[0].line.with_tags("", (), "").new_magic_reading())
            self._classes.classify_reading(readings[0], cohort)
        cohort.is_changed = True
        cohort.update_visible()
        return True

    # The actions that build.

    def _retag_all(self, rule: CgRule, match: RuleMatch) -> bool:
        for edit in match.edits:
            count = len(match.cohort.readings)
            self._retag(rule, match.cohort, edit)
            self._note_edit(rule, edit)
            self._reclassify(match.cohort, edit.reading, count)
        return len(match.edits) > 0

    def _substitute(self, rule: CgRule, match: RuleMatch) -> bool:
        """It leaves alone a reading that has none of the old tags."""
        match.edits = [edit for edit in match.edits if edit.old_tags]
        return self._retag_all(rule, match)

    def _copy(self, rule: CgRule, match: RuleMatch) -> bool:
        cohort = match.cohort
        for edit in match.edits:
            count = len(cohort.readings)
            copy = edit.reading.copy()
            copy.print_order += layout.COPY_DISTANCE
            cohort.readings.append(copy)
            level = copy.subreading if rule.old_tags >= 0 else None
            while level is not None:  # EXCEPT holds for the sub-readings too
                level.line = self._retagged(rule, level.line, (), self.old_tags_for(rule, level))
                level = level.subreading
            edit.reading = copy
            edit.level = copy
            self._retag(rule, cohort, edit)
            self._note_edit(rule, edit)
            self._reclassify(cohort, copy, count)
        return True

    def _unmap(self, rule: CgRule, match: RuleMatch) -> bool:
        changed = False
        for edit in match.edits:
            if edit.level.is_mapped or edit.level.line.mapping:
                edit.level.line = edit.level.line.with_mapping("")
                edit.level.is_mapped = False
                self._note_edit(rule, edit)
                self._reclassify(match.cohort, edit.reading, len(match.cohort.readings))
                changed = True
        return changed

    def _protect(self, rule: CgRule, match: RuleMatch, is_protected: bool) -> bool:
        for edit in match.edits:
            edit.level.is_protected = is_protected
            self._note_edit(rule, edit)
            self._reclassify(match.cohort, edit.reading, len(match.cohort.readings))
        return True

    def _append(self, rule: CgRule, match: RuleMatch) -> bool:
        """Once, however many readings matched."""
        cohort = match.cohort
        edit = match.edits[0]
        count = len(cohort.readings)
        for line in _lines_in(edit.new_tags):
            # A quirk: it is numbered by how many readings are left, so it can be printed before older ones.
            print_order = layout.READING_DISTANCE * (len(cohort.readings) + 1)
            reading = ReadingLine(line.baseform, self.mappings.others_in(line.tags)).new_reading(
                print_order, -1
            )
            reading.line.wordform = cohort.wordform
            self._note_hit(reading, rule)
            cohort.readings.append(reading)
            if mappings := self.mappings.mappings_in(line.tags):
                reading.is_mapped = True
                self.mappings.map_reading(cohort.readings, reading, mappings)
        if len(cohort.readings) > 1 and cohort.readings[0].is_magic:
            del cohort.readings[0]
            count -= 1
        self._reclassify(cohort, edit.reading, count)
        return True

    # The actions that restructure. None of them acts on `>>>`, which a context with `A` may have reached.

    def _delimit(self, match: RuleMatch) -> bool:
        last = len(match.window.cohorts) - 1
        match.cuts_window = 0 < match.at < last and match.target_at < last
        return match.cuts_window

    def _add_cohort(self, rule: CgRule, match: RuleMatch) -> bool:
        if match.at == 0:
            return False
        tags = match.edits[0].new_tags
        wordforms = [tag for tag in tags if is_wordform(tag)]
        surface = wordforms[0].removeprefix('"<').removesuffix('>"') if wordforms else ""
        beside = match.cohort
        prototype = CohortPrototype(
            surface, (), [[line] for line in _lines_in(tags)], "", beside.prototype.note
        )
        self.mappings.prepare(prototype, False)
        added = prototype.new_cohort(beside.sentence, beside.origin)
        added.is_added = True
        added.is_changed = True
        added.is_edited = True
        match.window.cohorts.insert(match.at if rule.goes_before else match.at + 1, added)
        match.added = added
        return True

    def _remove_cohort(self, match: RuleMatch) -> bool:
        if match.at == 0:
            return False
        del match.window.cohorts[match.at]
        return True

    # What the handlers share.

    def _note_hit(self, reading: CgReading, rule: CgRule) -> None:
        if not self.keeps_hits:
            return
        if rule.kind == keywords.FILTERS:  # it acts on whole readings, but is printed where it looked
            for _ in range(rule.subreading):
                reading = reading.subreading or reading
        reading.hits = [*(reading.hits or ()), rule]

    def _note_edit(self, rule: CgRule, edit: ReadingEdit) -> None:
        self._note_hit(edit.level, rule)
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
            texts = _substituted(list(line.texts()), old_tags, added)
        else:
            texts = [text for text in line.texts() if text not in old_tags]
            at = self._place_for(rule, line, texts)
            texts[at:at] = added
        return _line_of(texts, line)

    def _place_for(self, rule: CgRule, line: ReadingLine, texts: list[str]) -> int:
        """Before or after the tags that the rule names, if they stand together, and else at the end."""
        if rule.beside >= 0:
            wanted = [self._unifier.met_text(line, tag) for tag in self._unifier.tags_in(rule.beside, False)]
            for at in range(len(texts)):
                if texts[at : at + len(wanted)] == wanted:
                    return at if rule.goes_before else at + len(wanted)
        return len(texts)

    def _rename(self, cohort: Cohort, wordform: str) -> None:
        cohort.wordform = wordform
        for reading in cohort.visible:
            level: CgReading | None = reading
            while level is not None:
                level.line = level.line.with_tags(level.line.baseform, level.line.tags, level.line.mapping)
                level.line.wordform = wordform
                level = level.subreading
            self._classes.classify_reading(reading, cohort)


def _note_removed(cohort: Cohort, reading: CgReading) -> None:
    if cohort.removed is None:
        cohort.removed = []
    cohort.removed.append(reading)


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


def _line_of(texts: list[str], old: ReadingLine) -> ReadingLine:
    """Sorts edited texts into a line again. The first wordform and the first baseform are the line's."""
    wordforms = [text for text in texts if is_wordform(text)]
    baseforms = [text for text in texts if is_baseform(text)]
    for first in wordforms[:1] + baseforms[:1]:
        texts.remove(first)
    mapping = old.mapping if old.mapping in texts else ""
    tags_after_mapping = 0
    if mapping:
        tags_after_mapping = len(texts) - 1 - texts.index(mapping)
        texts.remove(mapping)
    line = old.with_tags(baseforms[0] if baseforms else "", tuple(texts), mapping)
    line.tags_after_mapping = tags_after_mapping
    if wordforms:
        line.wordform = wordforms[0]
    return line


def _lines_in(tags: list[str]) -> list[ReadingLine]:
    """In the tags of APPEND and ADDCOHORT, each baseform starts a reading."""
    starts = [at for at in range(len(tags)) if is_baseform(tags[at])]
    stops = [*starts[1:], len(tags)]
    return [
        ReadingLine(tags[start], tuple(tags[start + 1 : stop]))
        for start, stop in zip(starts, stops, strict=False)
    ]
