"""The vocabulary: each distinct word, set of tags and value is made once, and shared.

Text repeats itself, so most of the speed comes from doing slow work once for each distinct word, and hanging
the result on the `Word`. A sentence at work is a `Draft`, which is only a list of such shared words.

A word's surface and readings never change. A filter takes another word instead: if `casa` has a noun and a
verb, then keeping the noun gives `vocab.narrowed(casa, [0])`, which is the same object each time, with its
own cached results. The library's `Segment` is made only for whoever asks for one.

The vocabulary is a cache, and so is all that hangs on it. They share one budget. When that is spent, `trim`
starts a new generation between two sentences. Numbers of words and values mean nothing outside their
generation, so whoever keeps any must watch `budget.generation`.
"""

from __future__ import annotations

from collections.abc import Callable

from rudrico.core.base import primitives, texts
from rudrico.core.base.budget import Budget
from rudrico.core.base.integers import Ints
from rudrico.core.base.texts import Buffer
from rudrico.model import (
    Extra,
    Properties,
    Segment,
    Sentence,
    Source,
    Span,
    edited_spans,
    gap_origins,
    layout_of,
    make_annotation,
    narrowed,
    read_segment,
    source_of,
)

TYPE_CHECKING = False  # importing typing takes a tenth of a short run
if TYPE_CHECKING:
    from typing import Any

MOST_BYTES = 64_000_000
_MOST_INPUT_NAMES = 10_000
_LONGEST_CHAIN = 32  # of the narrowed words of one word, which are searched one by one


class Tags:
    """The properties of a reading, shared by all the readings that have them."""

    def __init__(self, properties: Properties) -> None:
        self.properties = properties
        self.is_from_input = False
        self.atoms = -1
        self.names: list[str] = []
        self.values_start = -1


class Reading:
    """An annotation as the core knows it. `Vocab.reading` makes one."""

    lemma: str
    tags: Tags
    start: int
    stop: int
    lemma_atoms: int


class Word:
    """A segment as the core knows it. One that a scanner read has its `source`, and needs no Segment."""

    def __init__(self, number: int, surface: str, readings: list[Reading]) -> None:
        self.number = number
        self.surface = surface
        self.readings = readings
        self.is_new = False
        self.is_edited = False
        self.extra: Extra | None = None
        self.word_class: Any = None
        self.surface_atoms = -1
        self.source: bytes | None = None
        self.source_readings = readings
        self.text: bytes | None = None
        self.output: bytes | None = None
        self.style: object = None
        self.cached_segment: Segment | None = None
        self.parser: Callable[[str], Segment] | None = None
        self.kept_mask = 0
        self.first_narrowed: Word | None = None
        self.next_narrowed: Word | None = None

    def segment(self) -> Segment:
        if self.cached_segment is None and self.parser is not None:
            self.cached_segment = self.parser((self.text or b"").decode())
        if self.cached_segment is None:
            annotations = tuple([make_annotation(each.lemma, each.tags.properties) for each in self.readings])
            source = None if self.is_new else self._source_in_parts()
            self.cached_segment = read_segment(self.surface, annotations, source)
        return self.cached_segment

    def _source_in_parts(self) -> Source:
        """As the plain writers want it: the text before the readings, each reading, and the text after.

        Any text between two readings is a part too.
        """
        source = self.source or b""
        parts: list[str] = []
        fixed = []
        part_by_start = {}
        at = 0
        for reading in self.source_readings:
            if reading.start > at:
                fixed.append(len(parts))
                parts.append(primitives.decoded(source, at, reading.start))
            if reading.start >= at:
                part_by_start[reading.start] = len(parts)
                parts.append(primitives.decoded(source, reading.start, reading.stop))
            at = reading.stop
        fixed.append(len(parts))
        parts.append(primitives.decoded(source, at, len(source)))
        owners = [part_by_start[reading.start] for reading in self.readings]
        text = self.current_text(Buffer()).decode() if source else ""
        return Source(parts, owners, fixed, self.extra, text)

    def current_text(self, buffer: Buffer) -> bytes:
        """For a word that was read: its source, without the readings that it has lost."""
        if self.text is not None:
            return self.text
        if self.source is None:
            source = source_of(self.segment())
            self.text = source.text.encode() if source else b""
            return self.text
        at = 0
        kept = 0  # the first of the readings left that does not start before the one at hand
        for reading in self.source_readings:
            while kept < len(self.readings) and self.readings[kept].start < reading.start:
                kept += 1
            is_lost = kept == len(self.readings) or self.readings[kept].start > reading.start
            if is_lost and reading.start >= at:
                buffer.add_range(self.source, at, reading.start)
                at = reading.stop
        buffer.add_range(self.source, at, len(self.source))
        self.text = buffer.take()
        return self.text

    def text_as_read(self) -> str | None:
        """None if a rule has built or edited it."""
        if self.is_new or self.is_edited:
            return None
        return (self.current_text(Buffer()) if self.text is None else self.text).decode()

    def longest_value(self) -> int:
        """No rule can take more text than this from it at once."""
        longest = len(self.surface)
        for reading in self.readings:
            longest = max(longest, len(reading.lemma))
            for _, value in reading.tags.properties:
                longest = max(longest, len(value))
        return longest


class Vocab:
    """It serves one engine and one thread. What it charges its budget are estimates, in bytes."""

    def __init__(self) -> None:
        self.budget = Budget(MOST_BYTES)
        self.input_names: set[str] = set()
        self._forget()

    def _forget(self) -> None:
        self._word_count = 0
        self._tags: dict[Properties, Tags] = {}
        self._words_of_segments: dict[int, Word] = {}
        self._adopted: dict[Word, Word] = {}
        self._value_numbers: dict[str, int] = {}
        self.values: list[str] = []
        self._normalised = Ints()
        self._folded = Ints()

    def trim(self) -> None:
        """Starts a new generation if the budget is spent. Call it only between sentences."""
        if self.budget.renew_if_spent():
            self._forget()

    def tags(self, properties: Properties, from_input: bool) -> Tags:
        tags = self._tags.get(properties)
        if tags is None:
            tags = self._tags[properties] = Tags(properties)
            self.budget.charge(300)
            for name, value in properties:
                self.budget.charge(100 + len(name) + len(value))
        if from_input and not tags.is_from_input and len(self.input_names) < _MOST_INPUT_NAMES:
            tags.is_from_input = True
            for name, _ in properties:
                self.input_names.add(name)
        return tags

    def reading(self, lemma: str, tags: Tags, start: int, stop: int) -> Reading:
        reading = Reading.__new__(Reading)
        reading.lemma = lemma
        reading.tags = tags
        reading.start = start
        reading.stop = stop
        reading.lemma_atoms = -1
        self.budget.charge(130 + len(lemma))
        return reading

    def word(self, surface: str, readings: list[Reading]) -> Word:
        """A new one. It is the caller who knows how to recognise a word, and so to make it only once."""
        self._word_count += 1
        self.budget.charge(350 + len(surface))
        return Word(self._word_count, surface, readings)

    def of_segment(self, segment: Segment, from_input: bool) -> Word:
        word = self._words_of_segments.get(id(segment))
        if word is None:
            readings = [
                self.reading(annotation.lemma, self.tags(annotation.properties, from_input), 0, 0)
                for annotation in segment.annotations
            ]
            word = self._words_of_segments[id(segment)] = self.word(segment.surface, readings)
            word.cached_segment = segment
            source = source_of(segment)
            word.is_new = source is None
            word.is_edited = source is not None and source.before_edits is not None
            word.extra = None if source is None else source.extra
            self.budget.charge(300 + (0 if source is None else 3 * len(source.text)))
        return word

    def narrowed(self, word: Word, kept: Ints) -> Word:
        """The word with only the readings at these indexes, which must ascend."""
        if len(word.readings) > primitives.BLOCK_BITS:
            return self._narrowed_anew(word, kept)  # no mask can say which it keeps
        mask = 0
        for at in range(kept.size):
            mask |= primitives.bit(kept.cells[at])
        chain_length = 0
        result = word.first_narrowed
        while result is not None and result.kept_mask != mask:
            result = result.next_narrowed
            chain_length += 1
        if result is None:
            result = self._narrowed_anew(word, kept)
            result.kept_mask = mask
            if chain_length < _LONGEST_CHAIN:  # or else the chain starts again
                result.next_narrowed = word.first_narrowed
            word.first_narrowed = result
        return result

    def _like(self, other: Word, readings: list[Reading]) -> Word:
        """A new word that comes from where the other does."""
        word = self.word(other.surface, readings)
        word.source = other.source
        word.source_readings = other.source_readings
        word.is_new = other.is_new
        word.is_edited = other.is_edited
        word.extra = other.extra
        return word

    def _narrowed_anew(self, word: Word, kept: Ints) -> Word:
        result = self._like(word, [word.readings[kept.cells[at]] for at in range(kept.size)])
        result.surface_atoms = word.surface_atoms
        if word.source is not None:
            self.budget.charge(len(word.source))
        elif not word.is_new:
            # Its text is known only to its Segment, which must therefore be narrowed too.
            result.cached_segment = narrowed(word.segment(), [kept.cells[at] for at in range(kept.size)])
            self.budget.charge(500)
        return result

    def value(self, text: str) -> int:
        """The number of a surface, a lemma or a property's value, which is what a variable holds."""
        known = self._value_numbers.get(text)
        if known is not None:
            return known
        number = len(self.values)
        self._value_numbers[text] = number
        self.values.append(text)
        self._normalised.add(-1)
        self._folded.add(-1)
        self.budget.charge(150 + len(text))
        return number

    def comparable(self, value: int, ignores_case: bool) -> int:
        """The number of the form in which this value is compared."""
        forms = self._folded if ignores_case else self._normalised
        if forms.cells[value] < 0:
            form = self.value(texts.comparable(self.values[value], ignores_case))
            forms.cells[value] = form
        return forms.cells[value]

    def draft(self, sentence: Sentence) -> Draft:
        """For a sentence that no scanner read. It may start a new generation."""
        self.trim()
        draft = Draft([self.of_segment(segment, True) for segment in sentence.segments])
        if spans := edited_spans(sentence):
            draft.spans = list(spans)
            draft.gap_origins = list(gap_origins(sentence))
        if layout := layout_of(sentence):
            draft.read_gaps = _LayoutGaps(layout.gaps).read
            draft.may_hold_text = layout.may_hold_text
        return draft

    def adopted(self, draft: Draft) -> Draft:
        """A copy of a draft from any vocabulary and generation, in this one's words. It may `trim`."""
        self.trim()
        copy = draft.copy()
        copy.originals = [self._adopted_word(word) for word in draft.originals]
        if draft.words is draft.originals:
            copy.words = copy.originals
        else:
            copy.words = [self._adopted_word(word) for word in draft.words]
        return copy

    def _adopted_word(self, other: Word) -> Word:
        word = self._adopted.get(other)
        if word is None:
            readings = [
                self.reading(each.lemma, self.tags(each.tags.properties, True), each.start, each.stop)
                for each in other.readings
            ]
            word = self._adopted[other] = self._like(other, readings)
            word.text = other.text
            word.cached_segment = other.cached_segment
            # The other word now lives as long as this generation does.
            self.budget.charge(500 + 2 * len(other.source or b"") + 130 * len(readings))
        return word


class _LayoutGaps:
    """Lets a sentence's layout answer where a scanner would."""

    def __init__(self, gaps: Callable[[], list[str]]) -> None:
        self._gaps = gaps

    def read(self, draft: Draft) -> list[str]:
        return self._gaps()


class Draft:
    """A sentence at work. Rules replace `words`, `spans` and `gap_origins`, and leave the rest as read."""

    def __init__(self, words: list[Word]) -> None:
        self.originals = words
        self.words = words
        self.spans: list[Span] | None = None
        self.gap_origins: list[int] | None = None
        self.read_gaps: Callable[[Draft], list[str]] | None = None
        self.may_hold_text = False
        self._gaps: list[str] | None = None
        self.data = b""
        self.blanks: list[bytes] = []
        self.lifted: list[bytes] = []
        self.word_stops: list[int] = []

    def gap(self, position: int) -> str:
        """The one before the word that now stands here. Few rules ask, so gaps are read only on demand."""
        origin = position if self.gap_origins is None else self.gap_origins[position]
        if origin < 0 or self.read_gaps is None:
            return " "
        if self._gaps is None:
            self._gaps = self.read_gaps(self)
        return self._gaps[origin]

    def original_gaps(self) -> list[str]:
        return [" "] * len(self.originals) if self.read_gaps is None else self.read_gaps(self)

    def copy(self) -> Draft:
        """One that the engine can change, leaving this one as it is."""
        other = Draft(self.words[:])
        other.originals = self.originals
        other.data = self.data
        other.blanks = self.blanks
        other.lifted = self.lifted
        other.word_stops = self.word_stops
        other.read_gaps = self.read_gaps
        other.may_hold_text = self.may_hold_text
        if self.spans is not None and self.gap_origins is not None:
            other.spans = self.spans[:]
            other.gap_origins = self.gap_origins[:]
        return other

    def segments(self) -> list[Segment]:
        return [word.segment() for word in self.words]

    def original_segments(self) -> list[Segment]:
        return [word.segment() for word in self.originals]

    def segments_with_extras(self) -> list[Segment]:
        """Of the words read, those whose text holds more than readings."""
        return [word.segment() for word in self.originals if word.extra is not None]

    def last_surface(self) -> str:
        return self.words[len(self.words) - 1].surface
