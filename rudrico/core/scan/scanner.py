"""What the formats' scanners share. A scanner turns a sentence's bytes into a draft, and a draft into bytes.

It only finds where each word's text lies, and looks that text up. So the second `^casa/casa<n>/casar<v>$` in
a corpus costs one hash, and no object. A new word is cut into its surface, lemmas and tags, and what `<n>`
means is asked of the format's codec, once for each such text. A word of any unusual shape goes to the codec
whole.

Writing is the same in reverse. A word that was read is its own text, less the readings that it has lost. A
word that a rule has built is spelled by the codec. Either way the bytes stay on the `Word` for the next time.

A scanner gives exactly what the codec would give, or it gives up on the sentence before anything is written.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rudrico import limits
from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints
from rudrico.core.base.texts import Buffer, InternedTexts
from rudrico.core.base.vocab import Draft, Reading, Tags, Vocab, Word
from rudrico.core.scan.frames import Frames
from rudrico.model import Properties, Segment


class Dialect:
    """What a scanner asks of its codec. Each may raise the codec's own errors."""

    harmless_signs = " -'.,"  # it writes these as they are in any surface or lemma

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
        """How to spell new words in a sentence that has a word with this text. None if it does not tell."""
        return None

    def meaning(self, tags: str) -> tuple[str, Sequence[Properties]] | None:
        """For a reading's text after its lemma: what it adds to the lemma, and each annotation's properties.

        None leaves the word to `parse_word`.
        """
        raise NotImplementedError

    def meaning_of_lemma(self, lemma: str) -> Sequence[Properties]:
        """For a reading without tags."""
        raise NotImplementedError


class Meaning:
    def __init__(self, lemma_suffix: str, choices: list[Tags]) -> None:
        self.lemma_suffix = lemma_suffix
        self.choices = choices


class Scanner:
    def __init__(self, vocab: Vocab, dialect: Dialect, presents: bool = False) -> None:
        self.vocab = vocab
        self.dialect = dialect
        self._presents = presents
        self.only_recases = False
        self._deferred_parser: Callable[[str], Segment] | None = None
        self._read_gaps = self.read_gaps
        self.most_words = limits.SENTENCE_WORDS
        self.longest_word = limits.TOKEN_CHARACTERS
        self.buffer = Buffer()
        self._starts = Ints()
        self._stops = Ints()
        self._numbers = Ints()
        self.forget()

    def forget(self) -> None:
        self._generation = self.vocab.budget.generation
        self._word_texts = InternedTexts()
        self._words: list[Word] = []
        self._meaning_texts = InternedTexts()
        self._meanings: list[Meaning | None] = []
        self._frames = Frames(self.dialect.text_of, self.dialect.harmless_signs, self.vocab.budget)

    def _catch_up(self) -> None:
        if self._generation != self.vocab.budget.generation:
            self.forget()

    def scan(self, data: bytes) -> Draft | None:
        """None if it gives up. It may start a new generation of the vocabulary."""
        self.vocab.trim()
        self._catch_up()
        self._starts.size = 0
        self._stops.size = 0
        draft = Draft([])
        draft.data = data
        draft.read_gaps = self._read_gaps
        return draft if self.read(data, draft) and len(draft.words) <= self.most_words else None

    def word_of(self, text: str) -> Word:
        self._catch_up()
        data = text.encode()
        return self.word(data, 0, len(data))

    def defer_parsing(self) -> None:
        """For a run in which no RuDriCo2 rule will look at the readings."""
        self._deferred_parser = self.dialect.parse_word

    # Each format supplies these four.

    def read(self, data: bytes, draft: Draft) -> bool:
        """Fills the draft in; or says False."""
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

    def is_surely_word(self, text: bytes) -> bool:
        """Whether the codec will parse it without a fault, so that this can wait."""
        return True

    # And it reads with these.

    def word(self, data: bytes, start: int, stop: int) -> Word:
        number = self._word_texts.find(data, start, stop)
        if number >= 0:
            return self._words[number]
        text = primitives.sliced(data, start, stop)
        word = None
        if stop - start <= self.longest_word:  # a longer one may be over the limit, which the codec reports
            is_deferred = self._deferred_parser is not None and self.is_surely_word(text)
            word = self._unparsed(text) if is_deferred else self.plain_word(text)
        if word is None:
            word = self.vocab.of_segment(self.dialect.parse_word(text.decode()), True)
        self._word_texts.intern(text)
        self._words.append(word)
        self.vocab.budget.charge(100 + len(text))
        return word

    def note_word(self, start: int, stop: int) -> bool:
        """For `add_words`. False if that makes too many."""
        self._starts.add(start)
        self._stops.add(stop)
        return self._starts.size <= self.most_words

    def add_words(self, data: bytes, draft: Draft) -> None:
        """Those that were noted. Looking them up together is quicker than one by one."""
        numbers = self._numbers
        self._word_texts.find_all(data, self._starts, self._stops, numbers)
        for at in range(numbers.size):
            if numbers.cells[at] >= 0:
                primitives.prefetch_item(self._words, numbers.cells[at])
        for at in range(numbers.size):
            number = numbers.cells[at]
            word = (
                self._words[number]
                if number >= 0
                else self.word(data, self._starts.cells[at], self._stops.cells[at])
            )
            draft.words.append(word)
            draft.may_hold_text |= word.extra is not None

    def _unparsed(self, text: bytes) -> Word:
        word = self.vocab.word("", [])
        word.text = text
        word.parser = self._deferred_parser
        return word

    def read_word(self, surface: str, readings: list[Reading], text: bytes) -> Word:
        word = self.vocab.word(surface, readings)
        word.source = text
        word.text = text
        return word

    def meaning(self, data: bytes, start: int, stop: int) -> Meaning | None:
        number = self._meaning_texts.find(data, start, stop)
        if number >= 0:
            return self._meanings[number]
        meaning = None
        answer = self.dialect.meaning(primitives.decoded(data, start, stop))
        if answer is not None:
            lemma_suffix, choices = answer
            meaning = Meaning(lemma_suffix, self.tags_of(choices))
        self._meaning_texts.intern(data[start:stop])
        self._meanings.append(meaning)
        self.vocab.budget.charge(200 + stop - start)
        return meaning

    def tags_of(self, choices: Sequence[Properties]) -> list[Tags]:
        return [self.vocab.tags(properties, True) for properties in choices]

    def add_readings(
        self, readings: list[Reading], lemma: str, choices: list[Tags], start: int, stop: int
    ) -> None:
        for tags in choices:
            readings.append(self.vocab.reading(lemma, tags, start, stop))

    # And it writes with these.

    def has_extras(self, draft: Draft) -> bool:
        for word in draft.originals:
            if word.extra is not None:
                return True
        return False

    def _style_of(self, draft: Draft) -> object:
        """What the first word that tells says of it, or None."""
        for word in draft.originals:
            if word.style is None:  # it has not been asked yet
                word.style = self.dialect.style_after(word.current_text(self.buffer).decode()) or False
            if word.style:
                return word.style
        return None

    def spell(self, draft: Draft) -> None:
        """Gives each of the draft's words its `output`."""
        style = None if draft.spans is None else self._style_of(draft)
        self._catch_up()
        for word in draft.words:
            if word.is_new and word.style is not style and word.style != style:
                word.output = None
                word.style = style
            if word.output is not None:
                continue
            is_as_read = not word.is_new and not word.is_edited
            text = word.current_text(self.buffer) if is_as_read else self._spelled(word, style)
            if self._presents and not (self.only_recases and word.surface.islower()):
                text = self.dialect.present(text.decode()).encode()
            word.output = text
            if text is not word.text:
                self.vocab.budget.charge(len(text))

    def _spelled(self, word: Word, style: object) -> bytes:
        text = self._frames.text(word, style) if word.is_new else None
        return self.dialect.text_of(word.segment(), style).encode() if text is None else text
