"""What a rule puts in the place of its body."""

from __future__ import annotations

from rudrico.core.integers import Ints, Rows
from rudrico.core.kinds import Classifier
from rudrico.core.rules import Result, Rule, Template, Value
from rudrico.core.ways import Solver, Ways
from rudrico.core.words import Word, Words
from rudrico.model import OFFSETS, nfc


class Builder:
    def __init__(self, words: Words, classifier: Classifier, solver: Solver) -> None:
        self._words = words
        self._classifier = classifier
        self._solver = solver
        self._kept, self._key = Ints(), Ints()
        self.start()

    def start(self) -> None:
        """For a new generation of words."""
        self._bodies = Rows()
        self._built: list[list[Word | None]] = []

    def filtered(self, rule: Rule, result: Result, word: Word, ways: Ways) -> Word | None:
        """None if no reading would be left. Only a filter with variables looks at the ways."""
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

    def finish(self, rule: Rule, body: list[Word], filtered: list[Word], way: Ways) -> list[Word] | None:
        """The replacement, or None if it changes nothing. `filtered` is the body after the filters."""
        if rule.only_filters:
            for place in range(rule.body):
                if filtered[place] is not body[place]:
                    return filtered
            return None
        built = self._new_words(rule, body, way)
        replacement: list[Word] = []
        for result in rule.results:
            place = len(replacement)
            word = built[place]
            replacement.append(
                word if word is not None else filtered[place] if result.filters else body[result.copied]
            )
        if rule.result_count != rule.body:
            return replacement
        for place in range(rule.body):
            if not _same_content(body[place], replacement[place]):
                return replacement
        return None

    def _new_words(self, rule: Rule, body: list[Word], way: Ways) -> list[Word | None]:
        """The same body gives the same words, so they are classified and spelled once."""
        self._key.size = 0
        self._key.add(rule.number)
        self._key.extend(way, 1, way.width)
        for word in body:
            self._key.add(word.number)
        number = self._bodies.number(self._key)
        if number == len(self._built):
            built: list[Word | None] = []
            for result in rule.results:
                is_new = result.copied < 0 and not result.filters
                place = len(built) if rule.result_count == rule.body else -1
                built.append(self._new_word(result, body, way, place) if is_new else None)
            self._built.append(built)
            self._words.weight += 150 + 8 * self._key.size
        return self._built[number]

    def _new_word(self, result: Result, body: list[Word], way: Ways, place: int) -> Word:
        """`place` is -1 unless the body and the consequent have the same length."""
        surface = default_lemma = self._text(result.surface, body, way)
        if result.follows_capital and body[0].surface[:1].istitle():
            surface = surface[:1].title() + surface[1:]
        inherited = _offset(body[max(place, 0)], OFFSETS[0])
        inherited += _offset(body[place if place >= 0 else len(body) - 1], OFFSETS[1])
        readings = []
        for template in result.templates:
            lemma = self._text(template.lemma, body, way) if template.lemma else default_lemma
            tags = self._words.tags(self._properties(template, body, way, inherited))
            readings.append(self._words.reading(lemma, tags, 0, 0))
        word = self._words.word(surface, readings)
        word.is_new = True
        return word

    def _properties(
        self, template: Template, body: list[Word], way: Ways, inherited: list[tuple[str, str]]
    ) -> tuple[tuple[str, str], ...]:
        properties = []
        for at in range(len(template.names)):
            properties.append((template.names[at], self._text(template.values[at], body, way)))
        for pair in inherited:
            if pair[0] not in template.names:
                properties.append(pair)
        return tuple(properties)

    def _text(self, parts: list[Value], body: list[Word], way: Ways) -> str:
        text = ""
        for part in parts:
            if part.text is not None:
                text += part.text
            elif part.slot >= 0:
                text += self._words.values[way.cells[1 + part.slot]]
            elif part.place >= 0:
                text += body[part.place].surface
            else:
                text += " ".join([word.surface for word in body])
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
        content.append(nfc(reading.lemma))
        content.append(sorted([(nfc(name), nfc(value)) for name, value in reading.tags.properties]))
    return content
