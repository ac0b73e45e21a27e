"""What the rules of a Constraint Grammar do to the readings of a word."""

from __future__ import annotations

from rudrico.core import directives
from rudrico.core.classes import Classes
from rudrico.core.cohorts import Analysis, Cohort, Line, Part
from rudrico.core.directives import Directive
from rudrico.core.program import Grammar
from rudrico.core.tag_syntax import is_lemma, is_wordform
from rudrico.core.unifier import Unifier

_MAP, _ADD, _REPLACE, _APPEND = map(directives.ACTIONS.index, ("MAP", "ADD", "REPLACE", "APPEND"))
_SUBSTITUTE, _COPY, _UNMAP = map(directives.ACTIONS.index, ("SUBSTITUTE", "COPY", "UNMAP"))
_PROTECT, _UNPROTECT = map(directives.ACTIONS.index, ("PROTECT", "UNPROTECT"))
_APART = 1000  # how far apart readings are numbered, which leaves room for copies between them


class Actions:
    def __init__(self, grammar: Grammar, classes: Classes, unifier: Unifier) -> None:
        self._classes = classes
        self._unifier = unifier
        self._prefix = (grammar.mapping_prefix or "@")[0]
        self._reopened = grammar.reopened
        self.keeps_hits = False

    def prepare(self, analysis: Analysis, reverses: bool) -> None:
        """Makes the readings that its cohorts start with. vislcg3 `reverses` their mapping tags."""
        wordform = f'"<{analysis.surface}>"'
        parts = analysis.parts
        for owner in range(len(analysis.readings)):
            reading: Part | None = None
            mappings: list[str] = []
            for line in reversed(analysis.readings[owner]):
                line.wordform = wordform
                part = line.new_part(_APART * (owner + 1), owner)
                part.deeper, reading = reading, part
                if mappings := self._mappings_in(line.tags):
                    part.line = line.with_tags(line.lemma, self._others_in(line.tags), "")
                    part.mapped = mappings[0] not in self._reopened
                    if line is not analysis.readings[owner][0]:
                        self._map_part(part, mappings)
            if reading is not None:
                parts.append(reading)
                if mappings:
                    self._split(parts, reading, mappings[::-1] if reverses else mappings)
        if not parts:
            parts.append(Line("", ()).new_part(_APART, -1))
            parts[0].line.wordform, parts[0].hidden = wordform, True
        if analysis.tags:
            analysis.head = Line("", analysis.tags)
            analysis.head.wordform = wordform

    def _mappings_in(self, tags: tuple[str, ...]) -> list[str]:
        return [tag for tag in tags if self._is_mapping(tag)]

    def _is_mapping(self, tag: str) -> bool:
        return len(tag) > 0 and tag[0] == self._prefix

    def _others_in(self, tags: tuple[str, ...]) -> tuple[str, ...]:
        return tuple([tag for tag in tags if not self._is_mapping(tag)])

    def _map_part(self, part: Part, mappings: list[str]) -> None:
        """A sub-reading is never split, so it holds all its mapping tags."""
        line = part.line
        own = list(dict.fromkeys([line.mapping, *mappings] if line.mapping else mappings))
        part.line = line.with_tags(line.lemma, (*line.tags, *own[: len(own) - 1]), own[len(own) - 1])

    def _split(self, readings: list[Part], reading: Part, mappings: list[str]) -> None:
        """A reading holds one mapping tag. It keeps the last, and each of the others gets a copy."""
        line = reading.line
        mappings = [*mappings, line.mapping] if line.mapping else mappings
        count = len(mappings) - 1
        for tag in mappings[:count]:
            copy = reading.copy()
            copy.line, copy.order = self._mapped(line, tag), reading.order - count
            for other in readings:
                if other.line.equals(copy.line, True):
                    break
            else:
                readings.append(copy)
                count -= 1
        reading.line = self._mapped(line, mappings[len(mappings) - 1])

    def _mapped(self, line: Line, tag: str) -> Line:
        if line.successors is None:
            line.successors = {}
        if tag not in line.successors:
            line.successors[tag] = line.with_tags(line.lemma, line.tags, tag)
        return line.successors[tag]

    def note_hit(self, part: Part, rule: Directive) -> None:
        if self.keeps_hits:
            for _ in range(rule.part if rule.only_filters else 0):
                part = part.deeper or part
            part.hits = [*(part.hits or ()), rule]

    def select(self, rule: Directive, cohort: Cohort, chosen: list[Part]) -> None:
        for reading in cohort.readings:
            self.note_hit(reading, rule)
            if self.keeps_hits and reading not in chosen:
                cohort.removed = [*(cohort.removed or ()), reading]
        cohort.readings = chosen
        self._changed(cohort)

    def remove(self, rule: Directive, cohort: Cohort, victims: list[Part]) -> None:
        """The last reading fills each hole, from the last victim on. NOT C and `$$` see that order."""
        readings = cohort.readings
        for victim in reversed(victims):
            self.note_hit(victim, rule)
            if self.keeps_hits:
                cohort.removed = [*(cohort.removed or ()), victim]
            last = readings.pop()
            for at in range(len(readings)):
                if readings[at] is victim:
                    readings[at] = last
        if not readings:
            readings.append(victims[0].line.with_tags("", (), "").new_part(_APART, -1))
            readings[0].hidden = True
            self._classes.classify_reading(readings[0], cohort)
        self._changed(cohort)

    def _changed(self, cohort: Cohort) -> None:
        cohort.is_changed = True
        cohort.note_head()

    def tags_for(self, rule: Directive) -> list[str]:
        """What the rule adds, under the bindings as they now are."""
        if rule.known_tags is not None:
            return rule.known_tags
        tags = self._unifier.texts_in(rule.tags) if rule.tags >= 0 else []
        rule.known_tags = None if rule.has_varying_tags else tags
        return tags

    def old_tags_for(self, rule: Directive, part: Part) -> list[str]:
        """Those of the rule's old tags that the part has."""
        found = [
            self._unifier.met_text(part.line, tag) for tag in self._unifier.tags_in(rule.old_tags, False)
        ]
        return [text for text in found if text is not None]

    def edit(
        self, rule: Directive, cohort: Cohort, reading: Part, part: Part, tags: list[str], old: list[str]
    ) -> bool:
        """Whether it changed anything."""
        action, count = rule.action, len(cohort.readings)
        if action in (_PROTECT, _UNPROTECT):
            part.protected = action == _PROTECT
        elif action == _UNMAP:
            if not part.mapped and not part.line.mapping:
                return False
            part.line, part.mapped = self._mapped(part.line, ""), False
        elif action == _APPEND:
            self.append(rule, cohort, tags)
        elif action == _SUBSTITUTE and not old:
            return False
        else:
            if action == _COPY:
                part = reading = reading.copy()
                reading.order += 100
                cohort.readings.append(reading)
                self._thin_parts(rule, reading)
            self._retag(rule, cohort, reading, part, tags, old)
        if action != _APPEND:
            self.note_hit(part, rule)
            reading.hidden = False
        self._classes.classify_reading(reading, cohort)
        for at in range(count, len(cohort.readings)):
            self._classes.classify_reading(cohort.readings[at], cohort)
        cohort.is_edited = True
        self._changed(cohort)
        return True

    def _thin_parts(self, rule: Directive, copy: Part) -> None:
        """COPY's EXCEPT holds for the sub-readings too."""
        part = copy.deeper if rule.old_tags >= 0 else None
        while part is not None:
            part.line = self._retagged(rule, part.line, (), self.old_tags_for(rule, part))
            part = part.deeper

    def _retag(
        self, rule: Directive, cohort: Cohort, reading: Part, part: Part, tags: list[str], old: list[str]
    ) -> None:
        line, mappings = part.line, self._mappings_in(tuple(tags))
        if line.successors is None:
            line.successors = {}
        new = None if rule.has_varying_tags or rule.by_reading else line.successors.get(rule.index)
        if new is None:
            new = line.successors[rule.index] = self._retagged(rule, line, self._others_in(tuple(tags)), old)
        part.line = new
        part.mapped = part.mapped or rule.action == _MAP or (bool(mappings) and rule.action != _ADD)
        if mappings and part is reading:
            self._split(cohort.readings, reading, mappings)
        elif mappings:
            self._map_part(part, mappings)
        if new.wordform != cohort.wordform:
            self._rename(cohort, new.wordform)

    def _retagged(self, rule: Directive, line: Line, tags: tuple[str, ...], old: list[str]) -> Line:
        own, new = list(line.texts()), [tag for tag in tags if tag != "*"]
        if rule.action == _REPLACE:
            own = [line.wordform, *[line.lemma] * (not [tag for tag in new if is_lemma(tag)]), *new]
        elif rule.action == _SUBSTITUTE:
            # One old tag is replaced wherever it stands. Of several, all go, and the last gives the place.
            places = [at for at in range(len(own)) if own[at] in old]
            filled = places if len(old) == 1 else places[len(places) - 1 :]
            own = [
                tag
                for at in range(len(own))
                for tag in (new if at in filled else [own[at]] * (at not in places))
            ]
        else:
            own = [tag for tag in own if tag not in old]
            at = self._place_for(rule, line, own)
            own[at:at] = new
        forms, lemmas = [tag for tag in own if is_wordform(tag)], [tag for tag in own if is_lemma(tag)]
        for first in forms[:1] + lemmas[:1]:
            own.remove(first)
        mapping = line.mapping if line.mapping in own else ""
        after_mapping = len(own) - 1 - own.index(mapping) if mapping else 0
        if mapping:
            own.remove(mapping)
        result = line.with_tags(lemmas[0] if lemmas else "", tuple(own), mapping)
        result.after_mapping = after_mapping
        result.wordform = forms[0] if forms else line.wordform
        return result

    def _place_for(self, rule: Directive, line: Line, own: list[str]) -> int:
        """Before or after the tags that the rule names, if they stand together, and else at the end."""
        if rule.beside >= 0:
            wanted = [self._unifier.met_text(line, tag) for tag in self._unifier.tags_in(rule.beside, False)]
            for at in range(len(own)):
                if own[at : at + len(wanted)] == wanted:
                    return at if rule.goes_before else at + len(wanted)
        return len(own)

    def _rename(self, cohort: Cohort, wordform: str) -> None:
        cohort.wordform = wordform
        for reading in cohort.seen:
            part: Part | None = reading
            while part is not None:
                part.line = part.line.with_tags(part.line.lemma, part.line.tags, part.line.mapping)
                part.line.wordform = wordform
                part = part.deeper
            self._classes.classify_reading(reading, cohort)

    def append(self, rule: Directive, cohort: Cohort, tags: list[str]) -> None:
        """A new reading is numbered by how many are left, so it can be printed before older ones."""
        for lines in readings_in(tags):
            line = lines[0]
            reading = Line(line.lemma, self._others_in(line.tags)).new_part(
                _APART * (len(cohort.readings) + 1), -1
            )
            reading.line.wordform = cohort.wordform
            self.note_hit(reading, rule)
            cohort.readings.append(reading)
            if mappings := self._mappings_in(line.tags):
                reading.mapped = True
                self._split(cohort.readings, reading, mappings)
        if len(cohort.readings) > 1 and cohort.readings[0].hidden:
            del cohort.readings[0]
            self._classes.classify_reading(cohort.readings[0], cohort)


def readings_in(tags: list[str]) -> list[list[Line]]:
    """In the tags of APPEND and ADDCOHORT, each lemma starts a reading."""
    starts = [at for at in range(len(tags)) if is_lemma(tags[at])]
    stops = [*starts[1:], len(tags)]
    return [
        [Line(tags[start], tuple(tags[start + 1 : stop]))] for start, stop in zip(starts, stops, strict=False)
    ]
