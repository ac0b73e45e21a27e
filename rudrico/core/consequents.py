"""What a rule puts in the place of its body."""

from __future__ import annotations

from rudrico.core.amendments import Amendment
from rudrico.core.integers import Ints, Rows
from rudrico.core.kinds import Classifier
from rudrico.core.rules import Change, Result, Rule, Template, Value
from rudrico.core.ways import Solver, Ways
from rudrico.core.words import Word, Words
from rudrico.model import OFFSETS, Properties, nfc


class Builder:
    """For each match: `begin`, then `apply_in_place` for each search, then `finish`.

    The same rule makes the same words of the same body, so each is built, classified and spelled once.
    """

    def __init__(self, words: Words, classifier: Classifier, solver: Solver) -> None:
        self._words = words
        self._classifier = classifier
        self._solver = solver
        self._kept, self._key, self._chosen = Ints(), Ints(), Ints()
        self.start()

    def start(self) -> None:
        """For a new generation of words."""
        self._keys = Rows()
        self._built: list[Word] = []

    def begin(self, body: list[Word], named_gaps: list[str] | None) -> None:
        self._body = body
        self._placed = body[:]
        self._named_gaps = named_gaps

    def apply_in_place(self, rule: Rule, search: int, ways: Ways) -> bool:
        """The results that belong to this search, or with -1 the others. False if a word would lose all."""
        for place in range(rule.result_count):
            result = rule.results[place]
            if result.in_place and result.search == search:
                word = self._body[place]
                if result.filters:
                    placed = self._filtered(rule, result, word, ways)
                else:
                    placed = self._edited(rule, result, place, word, ways)
                if placed is None:
                    return False
                self._placed[place] = placed
        return True

    def finish(self, rule: Rule, way: Ways) -> list[Word] | None:
        """The replacement, or None if it changes nothing."""
        body = self._body
        if rule.only_in_place:
            for place in range(rule.body):
                if self._placed[place] is not body[place]:
                    return self._placed
            return None
        replacement = [self._result(rule, place, way) for place in range(rule.result_count)]
        if rule.result_count != rule.body:
            return replacement
        for place in range(rule.body):
            if not _same_content(body[place], replacement[place]):
                return replacement
        for at in range(len(rule.named_gaps)):
            if self._named_gaps and self._named_gaps[at] != " " and rule.replaces_gap(rule.named_gaps[at]):
                return replacement
        return None

    def _result(self, rule: Rule, place: int, way: Ways) -> Word:
        result = rule.results[place]
        if result.in_place:
            return self._placed[place]
        if not result.is_new:
            word = self._body[result.copied]
            return (self._edited(rule, result, place, word, way) or word) if result.changes else word
        self._start_key(rule, place, True)
        self._key.extend(way, 1, way.width)
        number = self._keys.number(self._key)
        if number == len(self._built):
            self._remember(self._new_word(rule, result, place, way))
        return self._built[number]

    def _start_key(self, rule: Rule, place: int, with_body: bool) -> None:
        self._key.size = 0
        self._key.add(rule.number)
        self._key.add(place)
        if with_body:
            for word in self._body:
                self._key.add(word.number)
            for gap in self._named_gaps or ():
                self._key.add(self._words.value(gap))

    def _remember(self, word: Word) -> None:
        self._built.append(word)
        self._words.weight += 50 + 8 * self._key.size

    def _filtered(self, rule: Rule, result: Result, word: Word, ways: Ways) -> Word | None:
        kind = self._classifier.kind(word)
        self._kept.size = 0
        for index in range(len(word.readings)):
            meets = self._classifier.meets(kind, index, result.test)
            if meets and result.search >= 0:
                meets = False
                for test in result.tests:
                    meets = meets or self._solver.meets(rule, test, word, index, ways)
            if meets == result.keep:
                self._kept.add(index)
        if self._kept.size == len(word.readings):
            return word
        return self._words.narrowed(word, self._kept) if self._kept.size else None

    def _edited(self, rule: Rule, result: Result, place: int, word: Word, ways: Ways) -> Word | None:
        """The word itself if nothing changes."""
        self._start_key(rule, place, rule.reads_body)
        self._key.add(word.number)
        self._key.extend(ways, 1, ways.width)
        self._chosen.size = meeting = 0
        for index in range(len(word.readings)):
            way = self._way_for(rule, result, word, index, ways)
            meeting += way >= 0
            self._chosen.add(way)
            self._key.add(way >= 0)
            if way >= 0:
                self._key.extend(ways, way + 1, way + ways.width)
        if word.readings and not meeting:
            return None if result.keep else word
        number = self._keys.number(self._key)
        if number == len(self._built):
            segment = self._amendment(rule, result, place, word, ways).result()
            self._remember(word if segment is None else self._words.of_segment(segment, False))
        return self._built[number]

    def _way_for(self, rule: Rule, result: Result, word: Word, index: int, ways: Ways) -> int:
        """The way of matching under which a reading is changed, or -1 if it is not."""
        if not result.amends:
            return 0
        if not self._classifier.meets(self._classifier.kind(word), index, result.test):
            return -1
        return self._solver.first_meeting(rule, result.tests, word, index, ways) if result.search >= 0 else 0

    def _amendment(self, rule: Rule, result: Result, place: int, word: Word, ways: Ways) -> Amendment:
        amendment = Amendment(word.segment())
        if result.adds:
            for template in result.templates:
                lemma = self._text(rule, template.lemma, ways, 0) if template.lemma else word.surface
                amendment.add(lemma, self._properties(rule, template, place, ways))
            return amendment
        if not word.readings and (not result.amends or result.takes_all):
            amendment.set_surface(self._changes(rule, result.changes, ways, 0))
        for index in range(len(word.readings)):
            way = self._chosen.cells[index]
            if way >= 0:
                amendment.change(index, self._changes(rule, result.changes, ways, way))
                if result.spans_body:
                    amendment.move(index, self._offsets(rule, place))
            elif result.keep:
                amendment.drop(index)
        return amendment

    def _changes(
        self, rule: Rule, changes: list[Change], ways: Ways, way: int
    ) -> list[tuple[str, str, str | None]]:
        found = []
        for change in changes:
            value = self._text(rule, change.value, ways, way) if change.value else None
            found.append((change.action, change.name, value))
        return found

    def _new_word(self, rule: Rule, result: Result, place: int, way: Ways) -> Word:
        surface = default_lemma = self._text(rule, result.surface, way, 0)
        if result.follows_capital and self._body[0].surface[:1].istitle():
            surface = surface[:1].title() + surface[1:]
        readings = []
        for template in result.templates:
            lemma = self._text(rule, template.lemma, way, 0) if template.lemma else default_lemma
            tags = self._words.tags(self._properties(rule, template, place, way), False)
            readings.append(self._words.reading(lemma, tags, 0, 0))
        word = self._words.word(surface, readings)
        word.is_new = True
        return word

    def _offsets(self, rule: Rule, place: int) -> list[tuple[str, str]]:
        """Those that the result at this place inherits."""
        first = place if rule.result_count == rule.body else 0
        last = place if rule.result_count == rule.body else rule.body - 1
        return _offset(self._body[first], OFFSETS[0]) + _offset(self._body[last], OFFSETS[1])

    def _properties(self, rule: Rule, template: Template, place: int, way: Ways) -> Properties:
        properties = []
        for at in range(len(template.names)):
            properties.append((template.names[at], self._text(rule, template.values[at], way, 0)))
        for pair in self._offsets(rule, place):
            if pair[0] not in template.names:
                properties.append(pair)
        return tuple(properties)

    def _text(self, rule: Rule, parts: list[Value], ways: Ways, way: int) -> str:
        text = ""
        for part in parts:
            if part.text is not None:
                text += part.text
            elif part.slot >= 0:
                text += self._words.values[ways.cells[way + 1 + part.slot]]
            elif part.place >= 0:
                text += self._body[part.place].surface
            else:
                gaps = dict(zip(rule.named_gaps, self._named_gaps or (), strict=True))
                for place in range(rule.body):
                    text += (gaps.get(place, " ") if place else "") + self._body[place].surface
        return text


def _offset(donor: Word, name: str) -> list[tuple[str, str]]:
    if donor.readings:
        for pair in donor.readings[0].tags.properties:
            if pair[0] == name:
                return [pair]
    return []


def _same_content(one: Word, other: Word) -> bool:
    if one is other:
        return True
    return len(one.readings) == len(other.readings) and _content(one) == _content(other)


def _content(word: Word) -> list[object]:
    content: list[object] = [nfc(word.surface)]
    for reading in word.readings:
        content.append(Amendment.content(reading.lemma, reading.tags.properties))
    return content
