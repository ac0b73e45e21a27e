"""What the formats' scanners share. A scanner reads and writes the common shapes of its format as bytes.

It gives exactly what the format's codec gives, or gives up. What a word means it asks the codec, once.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rudrico import limits
from rudrico.core import primitives
from rudrico.core.integers import Ints, Rows
from rudrico.core.texts import Buffer, Texts
from rudrico.core.words import Draft, Reading, Tags, Word, Words
from rudrico.model import Properties, Segment, make_annotation

_BLANK = "\ue000"  # stands for the surface and the lemmas in a template


class Dialect:
    """What a scanner asks of its codec. Each may raise the codec's own errors."""

    def parse_word(self, text: str) -> Segment:
        raise NotImplementedError

    def text_of(self, segment: Segment, style: object) -> str:
        """The text of a segment that a rule built or edited."""
        raise NotImplementedError

    def present(self, text: str) -> str:
        """A word's text after the options that change every word."""
        return text

    def gap_of(self, text: str) -> str:
        """The gap that this text makes: a blank, or the word before it, as the format has it."""
        raise NotImplementedError

    def style_after(self, text: str) -> object:
        """How the new words of a sentence are spelled, if it has a word with this text. None if it does
        not tell."""
        return None

    def meaning(self, tags: str) -> tuple[str, Sequence[Properties]] | None:
        """For a reading's text after its lemma: what it adds to the lemma, and each annotation's properties.
        None leaves the word to `parse_word`."""
        raise NotImplementedError

    def meaning_of_lemma(self, lemma: str) -> Sequence[Properties]:
        """For a reading without tags."""
        raise NotImplementedError


class Meaning:
    def __init__(self, suffix: str, choices: list[Tags]) -> None:
        self.suffix = suffix
        self.choices = choices


class Scanner:
    def __init__(self, words: Words, dialect: Dialect, presents: bool = False) -> None:
        self._presents = presents
        self.only_recases = False  # whether presenting a word leaves it alone unless it has a capital
        self._parser: Callable[[str], Segment] | None = None
        self._read_gaps = self.read_gaps
        self.words = words
        self.dialect = dialect
        self.buffer = Buffer()
        self.most_words = limits.SENTENCE_WORDS
        self._longest = limits.TOKEN_CHARACTERS
        self._key, self._numbers = Ints(), Ints()
        self._places = Ints()  # the start and the stop of each word that has been noted
        self._start()

    def _start(self) -> None:
        self._generation = self.words.generation
        self._word_texts, self._meaning_texts = Texts(), Texts()
        self._known: list[Word] = []
        self._meanings: list[Meaning | None] = []
        self._styles: dict[object, int] = {}
        self._template_keys = Rows()
        self._templates: dict[int, list[bytes]] = {}

    def scan(self, data: bytes) -> Draft | None:
        self.words.trim()
        self._catch_up()
        self._places.size = 0
        draft = Draft([])
        draft.data, draft.read_gaps = data, self._read_gaps
        return draft if self.read(data, draft) and len(draft.words) <= self.most_words else None

    def _catch_up(self) -> None:
        if self._generation != self.words.generation:
            self._start()

    def word_of(self, text: str) -> Word:
        self._catch_up()
        data = text.encode()
        return self.word(data, 0, len(data))

    def read(self, data: bytes, draft: Draft) -> bool:
        raise NotImplementedError

    def read_gaps(self, draft: Draft) -> list[str]:
        """What the codec's layout would give as its `gaps`."""
        raise NotImplementedError

    def write(self, draft: Draft, output: Buffer) -> bool:
        """Adds the sentence to the output; or adds nothing, and says False."""
        raise NotImplementedError

    def plain_word(self, text: bytes) -> Word | None:
        """None for a word that the codec must parse."""
        raise NotImplementedError

    def word(self, data: bytes, start: int, stop: int) -> Word:
        number = self._word_texts.find(data, start, stop)
        if number >= 0:
            return self._known[number]
        text = data[start:stop]
        word = None
        if stop - start <= self._longest:
            word = self.plain_word(text) if self._parser is None else self._unparsed(text)
        if word is None:
            word = self.words.of_segment(self.dialect.parse_word(text.decode()), True)
        self._word_texts.number(text)
        self._known.append(word)
        self.words.weight += 100 + len(text)
        return word

    def note_word(self, start: int, stop: int) -> bool:
        """False if that makes too many."""
        self._places.add(start)
        self._places.add(stop)
        return self._places.size <= 2 * self.most_words

    def add_words(self, data: bytes, draft: Draft) -> None:
        """Those that were noted. Looking them up together is quicker than one by one."""
        places, numbers = self._places, self._numbers
        self._word_texts.find_all(data, places, numbers)
        for at in range(numbers.size):
            if numbers.cells[at] >= 0:
                primitives.prefetch_item(self._known, numbers.cells[at])
        for at in range(numbers.size):
            number = numbers.cells[at]
            word = (
                self._known[number]
                if number >= 0
                else self.word(data, places.cells[2 * at], places.cells[2 * at + 1])
            )
            draft.words.append(word)
            draft.may_hold_text |= word.has_extra

    def defer_parsing(self) -> None:
        """For a run in which none of our own rules will look at the readings."""
        self._parser = self.dialect.parse_word

    def _unparsed(self, text: bytes) -> Word:
        word = self.words.word("", [])
        word.text, word.parser = text, self._parser
        return word

    def read_word(self, surface: str, readings: list[Reading], text: bytes, tail: int) -> Word:
        word = self.words.word(surface, readings)
        word.source = word.text = text
        word.head, word.tail = readings[0].start, tail
        return word

    def meaning(self, data: bytes, start: int, stop: int) -> Meaning | None:
        number = self._meaning_texts.find(data, start, stop)
        if number >= 0:
            return self._meanings[number]
        found = self.dialect.meaning(primitives.decoded(data, start, stop))
        meaning = None if found is None else Meaning(found[0], self.tags_of(found[1]))
        self._meaning_texts.number(data[start:stop])
        self._meanings.append(meaning)
        self.words.weight += 200 + stop - start
        return meaning

    def tags_of(self, choices: Sequence[Properties]) -> list[Tags]:
        return [self.words.tags(properties, True) for properties in choices]

    def add_readings(
        self, readings: list[Reading], lemma: str, choices: list[Tags], start: int, stop: int
    ) -> None:
        for tags in choices:
            readings.append(self.words.reading(lemma, tags, start, stop))

    def has_extras(self, draft: Draft) -> bool:
        for word in draft.originals:
            if word.has_extra:
                return True
        return False

    def style_of(self, draft: Draft) -> object:
        """What the first word that tells says of it, or None."""
        for word in draft.originals:
            if word.style is None:
                word.style = self.dialect.style_after(word.own_text(self.buffer).decode()) or False
            if word.style:
                return word.style
        return None

    def spell(self, draft: Draft, style: object) -> None:
        """Gives each of the draft's words the text that is `shown`."""
        self._catch_up()
        for word in draft.words:
            if word.is_new and word.style != style:
                word.shown, word.style = None, style
            if word.shown is None:
                text = (
                    self._spelled(word, style)
                    if word.is_new or word.is_edited
                    else word.own_text(self.buffer)
                )
                word.shown = (
                    text if self._shows_as_it_is(word) else self.dialect.present(text.decode()).encode()
                )
                self.words.weight += len(text) if word.shown is not word.text else 0

    def _shows_as_it_is(self, word: Word) -> bool:
        return not self._presents or (self.only_recases and word.surface.islower())

    def _spelled(self, word: Word, style: object) -> bytes:
        """New words with the same tags differ only in their surface and lemmas, if those need no escapes."""
        harmless = word.is_new and _is_harmless(word.surface)
        for reading in word.readings:
            harmless = harmless and _is_harmless(reading.lemma)
        template = self._template(word, style) if harmless else []
        if len(template) != len(word.readings) + 2:
            return self.dialect.text_of(word.segment(), style).encode()
        self.buffer.add(template[0])
        self.buffer.add(word.surface.encode())
        for at in range(len(word.readings)):
            self.buffer.add(template[at + 1])
            self.buffer.add(word.readings[at].lemma.encode())
        self.buffer.add(template[len(template) - 1])
        return self.buffer.take()

    def _template(self, word: Word, style: object) -> list[bytes]:
        self._key.size = 0
        self._key.add(self._styles.setdefault(style, len(self._styles)))
        for reading in word.readings:
            self._key.add(reading.tags.number)
        number = self._template_keys.number(self._key)
        if number not in self._templates:
            annotations = [make_annotation(_BLANK, reading.tags.properties) for reading in word.readings]
            text = self.dialect.text_of(Segment(_BLANK, annotations), style)
            self._templates[number] = text.encode().split(_BLANK.encode())
            self.words.weight += 300 + len(text)
        return self._templates[number]


def _is_harmless(text: str) -> bool:
    for character in text:
        if not (character.isalnum() or character in " -'.,"):
            return False
    return bool(text)
