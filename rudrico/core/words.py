"""The word table. Each distinct word, set of tags and value is made once, and has a number."""

from __future__ import annotations

from collections.abc import Callable

from rudrico.core import primitives
from rudrico.core.integers import Ints
from rudrico.core.texts import Buffer
from rudrico.core.vectors import Vector
from rudrico.model import (
    Properties,
    Segment,
    Sentence,
    Source,
    Span,
    edited_spans,
    fold,
    gap_origins,
    layout_of,
    make_annotation,
    narrowed,
    nfc,
    read_segment,
    source_of,
)

MOST_BYTES = 64_000_000


class Tags:
    """The properties of a reading. `atoms` and `values` are -1 until the engine has worked them out."""

    def __init__(self, properties: Properties, number: int) -> None:
        self.properties = properties
        self.number = number
        self.atoms = -1
        self.is_from_input = False
        self.names: list[str] = []
        self.values = -1


class Reading:
    """`start` and `stop` are where it stands in its word's source."""

    lemma: str
    tags: Tags
    start: int
    stop: int
    lemma_atoms: int


class Kind:
    """A class of words that no vector tells apart, with the rules that accept them at each place."""

    at0: Vector
    at1: Vector
    at2: Vector
    at3: Vector
    # Rows of the classifier: the patterns that it meets by its tags, and by its surface and lemmas.
    general_patterns: int
    own_patterns: int
    tests: int  # where the classifier keeps, for each reading, the row of the tests that it meets


class Word:
    """A segment as the core knows it. One that a scanner read has its text, and needs no Segment."""

    def __init__(self, number: int, surface: str, readings: list[Reading]) -> None:
        self.number = number
        self.surface = surface
        self.readings = readings
        self.kind: Kind | None = None
        self.surface_atoms = -1
        self.source: bytes | None = None  # with all the readings that it was read with
        self.head = self.tail = 0  # where the readings start and end in the source
        self.text: bytes | None = None  # as it is to be written
        self.style: object = None  # what a scanner keeps: how this word, or the words after it, are written
        self.shown: bytes | None = None  # that text after the options that change every word
        self.is_new = self.is_edited = self.has_extra = False
        self.view: Segment | None = None
        self.parser: Callable[[str], Segment] | None = None  # for a word of which only the text is known
        # The words that filters have made of this one are a chain, each with a mask of the readings it kept.
        self.first_narrowed: Word | None = None
        self.next_narrowed: Word | None = None
        self.mask = 0

    def segment(self) -> Segment:
        if self.view is None and self.parser is not None:
            self.view = self.parser((self.text or b"").decode())
        if self.view is None:
            annotations = tuple([make_annotation(each.lemma, each.tags.properties) for each in self.readings])
            self.view = read_segment(self.surface, annotations, None if self.is_new else self._source())
        return self.view

    def _source(self) -> Source:
        source = self.source or b""
        parts = [source[: self.head].decode()]
        owners = []
        start = -1
        for reading in self.readings:
            if reading.start != start:
                start = reading.start
                parts.append(source[start : reading.stop].decode())
            owners.append(len(parts) - 1)
        parts.append(source[self.tail :].decode())
        return Source(parts, owners, (0, len(parts) - 1), None, "".join(parts))

    def own_text(self, buffer: Buffer) -> bytes:
        """For a word that was read: its source, without the readings that it has lost."""
        if self.text is not None:
            return self.text
        if self.source is None:
            source = source_of(self.segment())
            self.text = source.text.encode() if source else b""
            return self.text
        buffer.add_part(self.source, 0, self.head)
        start = -1
        for reading in self.readings:
            if reading.start != start:
                start = reading.start
                buffer.add_part(self.source, start, reading.stop)
        buffer.add_part(self.source, self.tail, len(self.source))
        self.text = buffer.take()
        return self.text

    def text_as_read(self) -> str | None:
        """None if a rule has built or edited it."""
        if self.is_new or self.is_edited:
            return None
        return (self.own_text(Buffer()) if self.text is None else self.text).decode()

    def longest_value(self) -> int:
        """No rule can take more text than this from it at once."""
        longest = len(self.surface)
        for reading in self.readings:
            longest = max(longest, len(reading.lemma))
            for pair in reading.tags.properties:
                longest = max(longest, len(pair[1]))
        return longest


class Words:
    """When the table and all that hangs on it outgrow their bound, a new generation starts."""

    def __init__(self) -> None:
        self.generation = 0
        self.input_names: set[str] = set()  # of the properties that have been read
        self._most_bytes = MOST_BYTES
        self._start()

    def _start(self) -> None:
        self.weight = 0
        self._count = 0
        self._tags: dict[Properties, Tags] = {}
        self._of_segments: dict[int, Word] = {}
        self._value_numbers: dict[str, int] = {}
        self.values: list[str] = []
        self._normal = Ints()
        self._folded = Ints()

    def trim(self) -> None:
        """Only between sentences."""
        if self.weight > self._most_bytes:
            self.generation += 1
            self._start()

    def tags(self, properties: Properties, from_input: bool) -> Tags:
        tags = self._tags.get(properties)
        if tags is None:
            tags = self._tags[properties] = Tags(properties, len(self._tags))
            self.weight += 300
            for pair in properties:
                self.weight += 100 + len(pair[0]) + len(pair[1])
        if from_input and not tags.is_from_input and len(self.input_names) < 10_000:
            tags.is_from_input = True
            for pair in properties:
                self.input_names.add(pair[0])
        return tags

    def reading(self, lemma: str, tags: Tags, start: int, stop: int) -> Reading:
        reading = Reading.__new__(Reading)
        reading.lemma, reading.tags, reading.start, reading.stop = lemma, tags, start, stop
        reading.lemma_atoms = -1
        self.weight += 130 + len(lemma)
        return reading

    def word(self, surface: str, readings: list[Reading]) -> Word:
        self._count += 1
        self.weight += 350 + len(surface)
        return Word(self._count, surface, readings)

    def of_segment(self, segment: Segment, from_input: bool) -> Word:
        word = self._of_segments.get(id(segment))
        if word is None:
            readings = [
                self.reading(a.lemma, self.tags(a.properties, from_input), 0, 0) for a in segment.annotations
            ]
            word = self._of_segments[id(segment)] = self.word(segment.surface, readings)
            word.view = segment
            source = source_of(segment)
            word.is_new = source is None
            word.is_edited = source is not None and source.before_edits is not None
            word.has_extra = source is not None and source.extra is not None
            self.weight += 300 + (0 if source is None else 3 * len(source.text))
        return word

    def narrowed(self, word: Word, kept: Ints) -> Word:
        """The word with only the readings at these indexes."""
        if len(word.readings) > 64:
            return self._narrowed_anew(word, kept)
        mask = tried = 0
        for at in range(kept.size):
            mask |= primitives.bit(kept.cells[at])
        result = word.first_narrowed
        while result is not None and result.mask != mask:
            result, tried = result.next_narrowed, tried + 1
        if result is None:
            result = self._narrowed_anew(word, kept)
            result.mask, result.next_narrowed = mask, word.first_narrowed if tried < 32 else None
            word.first_narrowed = result
        return result

    def _narrowed_anew(self, word: Word, kept: Ints) -> Word:
        result = self.word(word.surface, [word.readings[kept.cells[at]] for at in range(kept.size)])
        result.surface_atoms = word.surface_atoms
        result.source, result.head, result.tail = word.source, word.head, word.tail
        result.is_new, result.is_edited, result.has_extra = word.is_new, word.is_edited, word.has_extra
        if word.source is not None:
            self.weight += len(word.source)
        elif not word.is_new:
            result.view = narrowed(word.segment(), [kept.cells[at] for at in range(kept.size)])
            self.weight += 500
        return result

    def value(self, text: str) -> int:
        """The number of a surface, a lemma or a property's value."""
        known = self._value_numbers.get(text)
        if known is not None:
            return known
        number = len(self.values)
        self._value_numbers[text] = number
        self.values.append(text)
        self._normal.add(-1)
        self._folded.add(-1)
        self.weight += 150 + len(text)
        return number

    def comparable(self, value: int, folded: bool) -> int:
        """The value in NFC, or in the form in which surfaces are compared."""
        forms = self._folded if folded else self._normal
        if forms.cells[value] < 0:
            form = self.value(fold(self.values[value]) if folded else nfc(self.values[value]))
            forms.cells[value] = form
        return forms.cells[value]

    def draft(self, sentence: Sentence) -> Draft:
        self.trim()
        draft = Draft([self.of_segment(segment, True) for segment in sentence.segments])
        if spans := edited_spans(sentence):
            draft.spans, draft.gap_origins = list(spans), list(gap_origins(sentence))
        if layout := layout_of(sentence):
            draft.read_gaps, draft.may_hold_text = _GapsOf(layout.gaps).read, layout.may_hold_text
        return draft


class _GapsOf:
    def __init__(self, gaps: Callable[[], list[str]]) -> None:
        self._gaps = gaps

    def read(self, draft: Draft) -> list[str]:
        return self._gaps()


class Draft:
    """A sentence at work. The engine replaces `words` and `spans`, and a scanner fills in the rest."""

    def __init__(self, words: list[Word]) -> None:
        self.originals = self.words = words
        self.spans: list[Span] | None = None  # None while each word stands where it was read
        # With the spans: for each word, the word read whose gap stands before it, or -1 for a new space.
        self.gap_origins: list[int] | None = None
        self.read_gaps: Callable[[Draft], list[str]] | None = None  # gives the gap before each word read
        self.may_hold_text = False  # whether a gap can be more than a space
        self._gaps: list[str] | None = None
        self.data = b""
        self.blanks: list[bytes] = []  # the text around the words, as far as the format has any
        self.offsets: list[bytes] = []  # in XML, the LOW and HIG that were kept out of each word

    def gap(self, position: int) -> str:
        """The one before the word that now stands here."""
        origin = position if self.gap_origins is None else self.gap_origins[position]
        if origin < 0 or self.read_gaps is None:
            return " "
        if self._gaps is None:
            self._gaps = self.read_gaps(self)
        return self._gaps[origin]

    def gaps_read(self) -> list[str]:
        return [" "] * len(self.originals) if self.read_gaps is None else self.read_gaps(self)

    def copy(self) -> Draft:
        """One that the engine can change, leaving this one as it is."""
        other = Draft(self.words[:])
        other.originals, other.data, other.blanks, other.offsets = (
            self.originals,
            self.data,
            self.blanks,
            self.offsets,
        )
        other.read_gaps, other.may_hold_text = self.read_gaps, self.may_hold_text
        if self.spans is not None and self.gap_origins is not None:
            other.spans, other.gap_origins = self.spans[:], self.gap_origins[:]
        return other

    def segments(self) -> list[Segment]:
        return [word.segment() for word in self.words]

    def original_segments(self) -> list[Segment]:
        return [word.segment() for word in self.originals]
