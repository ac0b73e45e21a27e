"""What a rule puts in the place of its body.

Each item of the consequent, a result, gives one word. A filter takes a narrowed word from the vocabulary. A
new segment or an amendment is built, which is slow, and its word must then be classified and spelled. But
the same rule makes the same word of the same body, so each is built once, and found again by a key:

    rule, place in the consequent, the body's words and named gaps, the values of the variables

The key must hold everything that the word depends on. So `na` -> `em a` builds `em` and `a` at its first
match, and costs two lookups at every later one.

A filter with variables needs all the states of its search, and the other results only the first state. So
for each match the matcher calls `begin`, then `apply_in_place` for each search and for NO_SEARCH, and then
`finish`.
"""

from __future__ import annotations

from rudrico.core.base import texts
from rudrico.core.base.integers import InternedLists, Ints
from rudrico.core.base.vocab import Vocab, Word
from rudrico.core.rewrite import layout
from rudrico.core.rewrite.amendments import Amendment, content_of
from rudrico.core.rewrite.classifier import Classifier
from rudrico.core.rewrite.rules import ConsequentItem, PropertyChange, ReadingTemplate, RewriteRule, RuleValue
from rudrico.core.rewrite.states import MatchStates, VariableBinder
from rudrico.model import HIGH, LOW, Properties

_FIRST_STATE = 0
_NO_STATE = -1


class ConsequentBuilder:
    def __init__(self, vocab: Vocab, classifier: Classifier, binder: VariableBinder) -> None:
        self._vocab = vocab
        self._classifier = classifier
        self._binder = binder
        self._key = Ints()
        self._kept = Ints()
        self._state_of_reading = Ints()
        self.forget()

    def forget(self) -> None:
        """For a new generation of words."""
        self._keys = InternedLists()
        self._built: list[Word] = []

    def begin(self, body: list[Word], named_gaps: list[str] | None) -> None:
        self._body = body
        self._in_place = body[:]
        self._named_gaps = named_gaps

    def apply_in_place(self, rule: RewriteRule, search: int, states: MatchStates) -> bool:
        """The results of this search that stand in place. False if a word would lose all its readings."""
        for place in range(rule.result_count):
            result = rule.results[place]
            if result.in_place and result.search == search:
                if result.form == layout.FILTER:
                    word = self._filtered(rule, result, self._body[place], states)
                else:
                    word = self._edited(rule, result, place, self._body[place], states)
                if word is None:
                    return False
                self._in_place[place] = word
        return True

    def finish(self, rule: RewriteRule, first_state: MatchStates) -> list[Word] | None:
        """The replacement, or None if it changes nothing."""
        body = self._body
        if rule.only_in_place:
            for place in range(rule.body_length):
                if self._in_place[place] is not body[place]:
                    return self._in_place
            return None
        replacement = [self._result(rule, place, first_state) for place in range(rule.result_count)]
        if rule.result_count != rule.body_length:
            return replacement
        for place in range(rule.body_length):
            if not _same_content(body[place], replacement[place]):
                return replacement
        for at in range(len(rule.named_gaps)):
            if self._named_gaps and self._named_gaps[at] != " " and rule.replaces_gap(rule.named_gaps[at]):
                return replacement
        return None

    def _result(self, rule: RewriteRule, place: int, first_state: MatchStates) -> Word:
        result = rule.results[place]
        if result.in_place:
            return self._in_place[place]
        if result.form == layout.COPY:
            word = self._body[result.copied]
            if not result.changes:
                return word
            return self._edited(rule, result, place, word, first_state) or word
        self._start_key(rule, place, True)
        self._add_bindings(first_state, _FIRST_STATE)
        number = self._keys.intern(self._key)
        if number == len(self._built):
            self._remember(self._new_word(rule, result, place, first_state))
        return self._built[number]

    def _start_key(self, rule: RewriteRule, place: int, with_body: bool) -> None:
        self._key.size = 0
        self._key.add(rule.number)
        self._key.add(place)
        if with_body:
            for word in self._body:
                self._key.add(word.number)
            for gap in self._named_gaps or ():
                self._key.add(self._vocab.value(gap))

    def _add_bindings(self, states: MatchStates, state: int) -> None:
        self._key.extend(states, state + layout.STATE_VARIABLES, state + states.width)

    def _remember(self, word: Word) -> None:
        self._built.append(word)
        self._vocab.budget.charge(50 + 8 * self._key.size)

    def _find_state_of_readings(
        self, rule: RewriteRule, result: ConsequentItem, word: Word, states: MatchStates
    ) -> None:
        """For each reading, the first state under which the result picks it out. Less than 0 means none."""
        has_test = result.form == layout.FILTER or result.form == layout.AMEND
        has_variables = has_test and result.search != layout.NO_SEARCH
        word_class = self._classifier.class_of(word)
        self._state_of_reading.size = 0
        for reading in range(len(word.readings)):
            if has_test and not self._classifier.meets(word_class, reading, result.test):
                self._state_of_reading.add(_NO_STATE)
            else:
                self._state_of_reading.add(layout.UNDECIDED if has_variables else _FIRST_STATE)
        if has_variables:
            self._binder.find_first_states(rule, result.tests, word, states, self._state_of_reading)

    # Filters.

    def _filtered(
        self, rule: RewriteRule, result: ConsequentItem, word: Word, states: MatchStates
    ) -> Word | None:
        """The word itself if it keeps all its readings, and None if it would keep none."""
        self._find_state_of_readings(rule, result, word, states)
        self._kept.size = 0
        for reading in range(len(word.readings)):
            if (self._state_of_reading.cells[reading] >= 0) == result.keeps:
                self._kept.add(reading)
        if self._kept.size == len(word.readings):
            return word
        return self._vocab.narrowed(word, self._kept) if self._kept.size else None

    # Amendments, additions, and copies with changes.

    def _edited(
        self, rule: RewriteRule, result: ConsequentItem, place: int, word: Word, states: MatchStates
    ) -> Word | None:
        """The word itself if nothing changes, and None if it would keep no reading."""
        self._start_key(rule, place, rule.reads_body)
        self._key.add(word.number)
        self._add_bindings(states, _FIRST_STATE)
        self._find_state_of_readings(rule, result, word, states)
        any_meets = False
        for reading in range(len(word.readings)):
            state = self._state_of_reading.cells[reading]
            self._key.add(state >= 0)
            if state >= 0:
                any_meets = True
                self._add_bindings(states, state)
        if word.readings and not any_meets:
            return None if result.keeps else word
        number = self._keys.intern(self._key)
        if number == len(self._built):
            segment = self._amendment(rule, result, place, word, states).result()
            self._remember(word if segment is None else self._vocab.of_segment(segment, False))
        return self._built[number]

    def _amendment(
        self, rule: RewriteRule, result: ConsequentItem, place: int, word: Word, states: MatchStates
    ) -> Amendment:
        amendment = Amendment(word.segment())
        if result.form == layout.ADD:
            for template in result.templates:
                lemma = self._lemma(rule, template, states, word.surface)
                amendment.add(lemma, self._properties(rule, template, place, states))
            return amendment
        if not word.readings and (result.form == layout.COPY or result.takes_all):
            amendment.set_surface(self._changes(rule, result.changes, states, _FIRST_STATE))
        for reading in range(len(word.readings)):
            state = self._state_of_reading.cells[reading]
            if state >= 0:
                amendment.change(reading, self._changes(rule, result.changes, states, state))
                if result.spans_body:
                    amendment.move(reading, self._offsets(rule, place))
            elif result.keeps:
                amendment.drop(reading)
        return amendment

    def _changes(
        self, rule: RewriteRule, changes: list[PropertyChange], states: MatchStates, state: int
    ) -> list[tuple[str, str, str | None]]:
        """With their values spelled out."""
        spelled = []
        for change in changes:
            value = self._text(rule, change.value, states, state) if change.value else None
            spelled.append((change.operator, change.name, value))
        return spelled

    # New segments and new values.

    def _new_word(self, rule: RewriteRule, result: ConsequentItem, place: int, states: MatchStates) -> Word:
        as_written = self._text(rule, result.surface, states, _FIRST_STATE)
        surface = as_written
        if result.follows_capital and self._body[0].surface[:1].istitle():
            surface = surface[:1].title() + surface[1:]
        readings = []
        for template in result.templates:
            lemma = self._lemma(rule, template, states, as_written)
            tags = self._vocab.tags(self._properties(rule, template, place, states), False)
            readings.append(self._vocab.reading(lemma, tags, 0, 0))
        word = self._vocab.word(surface, readings)
        word.is_new = True
        return word

    def _lemma(self, rule: RewriteRule, template: ReadingTemplate, states: MatchStates, default: str) -> str:
        return self._text(rule, template.lemma, states, _FIRST_STATE) if template.lemma else default

    def _offsets(self, rule: RewriteRule, place: int) -> list[tuple[str, str]]:
        """Those that the result at this place inherits: from its own place, or else from the whole body."""
        if rule.result_count == rule.body_length:
            return _offset(self._body[place], LOW) + _offset(self._body[place], HIGH)
        return _offset(self._body[0], LOW) + _offset(self._body[rule.body_length - 1], HIGH)

    def _properties(
        self, rule: RewriteRule, template: ReadingTemplate, place: int, states: MatchStates
    ) -> Properties:
        properties = []
        for at in range(len(template.names)):
            properties.append(
                (template.names[at], self._text(rule, template.values[at], states, _FIRST_STATE))
            )
        for name, value in self._offsets(rule, place):
            if name not in template.names:
                properties.append((name, value))
        return tuple(properties)

    def _text(self, rule: RewriteRule, parts: list[RuleValue], states: MatchStates, state: int) -> str:
        text = ""
        for part in parts:
            if part.form == layout.TEXT:
                text += part.text
            elif part.form == layout.VARIABLE:
                text += self._vocab.values[states.cells[state + layout.STATE_VARIABLES + part.slot]]
            elif part.form == layout.BODY_SURFACE:
                text += self._body[part.place].surface
            else:
                text += self._body_text(rule)
        return text

    def _body_text(self, rule: RewriteRule) -> str:
        """What `@@` stands for: the surfaces, with the named gaps as they stood and spaces elsewhere."""
        gaps = dict(zip(rule.named_gaps, self._named_gaps or (), strict=True))
        text = self._body[0].surface
        for place in range(1, rule.body_length):
            text += gaps.get(place, " ") + self._body[place].surface
        return text


def _offset(donor: Word, name: str) -> list[tuple[str, str]]:
    """The property of this name from the word's first reading, if it has one."""
    if donor.readings:
        for property_name, value in donor.readings[0].tags.properties:
            if property_name == name:
                return [(name, value)]
    return []


def _same_content(one: Word, other: Word) -> bool:
    if one is other:
        return True
    return len(one.readings) == len(other.readings) and _content(one) == _content(other)


def _content(word: Word) -> list[object]:
    content: list[object] = [texts.normalised(word.surface)]
    for reading in word.readings:
        content.append(content_of(reading.lemma, reading.tags.properties))
    return content
