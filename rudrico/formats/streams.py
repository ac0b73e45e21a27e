"""What the Apertium and CG streams share: where sentences end, and readings made of lemmas and tags."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from unicodedata import normalize

from rudrico.core.pieces import Delimiters, Piece
from rudrico.core.words import Words
from rudrico.errors import Warn
from rudrico.formats.codec import Codec
from rudrico.formats.cutting import FLUSH, Cutter
from rudrico.formats.options import Options
from rudrico.formats.tagmap import Part, TagMap
from rudrico.memo import Memo
from rudrico.model import (
    Annotation,
    Layout,
    Properties,
    Segment,
    Sentence,
    layout_of,
    make_annotation,
    nfc,
    source_of,
)

# As a delimiter the pilcrow only marks a boundary: rules do not see it, as they would not in XML.
BOUNDARY_MARK = "¶"
LINE_END = "\\n"
DEFAULT_DELIMITERS = (".", "!", "?", "...", "…", BOUNDARY_MARK)


def delimiters_of(options: Options) -> Sequence[str]:
    return DEFAULT_DELIMITERS if options.delimiters is None else options.delimiters


class StreamCutter(Cutter):
    """The loop that cuts a stream. A format supplies the three searches."""

    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        super().__init__(file, options, warn)
        delimiters = delimiters_of(options)
        self.by_lines = LINE_END in delimiters
        self.has_mark = BOUNDARY_MARK in delimiters
        forms = {normalize(form, each) for each in delimiters if each != LINE_END for form in ("NFC", "NFD")}
        # A stream may put a backslash before any character.
        escapable = ("".join(r"\\?" + re.escape(character) for character in form) for form in sorted(forms))
        self.delimiter = "(?:" + ("|".join(escapable) or "(?!)") + ")"
        self.delimiters = Delimiters(forms, BOUNDARY_MARK * self.has_mark, self.by_lines, options.max_words)

    def gap_end(self, start: int, final: bool) -> int:
        """The end of the complete text from `start` that belongs to no sentence."""
        raise NotImplementedError

    def flush_end(self, start: int, final: bool) -> int | None:
        raise NotImplementedError

    def sentence_end(self, start: int, final: bool) -> int | None:
        """None while more text is needed to tell."""
        raise NotImplementedError

    def cut(self, final: bool) -> Iterator[Piece]:
        while self.pending:
            start = self.gap_end(self.taken, final)
            flush = self.flush_end(start, final)
            end = None if flush or start == len(self.buffer) else self.sentence_end(start, final)
            if end or start > self.taken:
                yield self.take(start, end or start)
            if flush:
                yield self.take(flush, flush, FLUSH)
            elif not end:
                return

    def warn_of_forced_cut(self, offset: int) -> None:
        most = self.options.max_words
        advice = "name the words that end a sentence with --delimiters, or raise --max-words"
        self.warn_once(f"no delimiter in {most:,} words, so the text is cut at that length: {advice}", offset)


class StreamLayout(Layout):
    def __init__(self, originals: Sequence[Segment], codec: StreamCodec) -> None:
        super().__init__(originals)
        self.codec = codec

    def losses(self, target: str) -> list[str]:
        if self.codec.tags.entries and target not in ("apertium", "cg"):
            return ["the distinctions between tags that the tag map merges or leaves out"]
        return []


class StreamCodec(Codec):
    def __init__(self, options: Options, note: Warn, words: Words | None = None) -> None:
        self.tags = options.tags or TagMap()
        super().__init__(options, note, words)
        self._delimiters = {nfc(delimiter) for delimiter in delimiters_of(options)}
        self._meanings = Memo(self._interpret, 20_000, lambda key: 1 + len(key[0]) // 50)
        self._spellings: Memo[Properties, list[Part]] = Memo(
            lambda own: self.tags.spell(make_annotation("", own)), 5000
        )

    def split_tags(self, text: str) -> list[str]:
        raise NotImplementedError

    def parts_of_reading(self, reading: str) -> list[tuple[str, str]]:
        """The lemma and the unsplit tags of each part of a reading's text."""
        raise NotImplementedError

    def spell_readings(self, surface: str, readings: list[list[Part]]) -> str:
        raise NotImplementedError

    def spell_annotation(self, annotation: Annotation, style: object) -> list[Part]:
        lemma = annotation.lemma
        if "+" in lemma:
            return self.tags.spell(annotation)
        first, *later = self._spellings[annotation.properties]
        return [(lemma, first[1]), *later]

    def _interpret(self, key: tuple[str, tuple[tuple[str, str], ...]]) -> tuple[list[Properties], bool]:
        later = [(lemma, self.split_tags(tags)) for lemma, tags in key[1]]
        return self.tags.interpret(self.split_tags(key[0]), later)

    def meaning_of_parts(self, parts: list[tuple[str, str]]) -> tuple[str, Sequence[Properties]] | None:
        """The lemma and each annotation's properties; None if the tags give no property."""
        lemma, tags = parts[0]
        choices, joined = self._meanings[tags, tuple(parts[1:])]
        if joined:
            return "+".join([part[0] for part in parts]), choices
        return (lemma, choices) if choices[0] else None

    def meaning_of_lemma(self, lemma: str) -> Sequence[Properties]:
        return self.tags.stand_in(lemma) or [()]

    def annotations_of(self, reading: str) -> list[Annotation]:
        parts = self.parts_of_reading(reading)
        lemma, choices = self.meaning_of_parts(parts) or (
            parts[0][0],
            self.tags.stand_in(parts[0][0]) or self._meanings[parts[0][1], tuple(parts[1:])][0],
        )
        return [make_annotation(lemma, properties) for properties in choices]

    def recase(self, surface: str) -> Callable[[str], str] | None:
        return case_of(surface) if self.options.copy_case else None

    def readings(self, segment: Segment) -> list[list[Part]]:
        """The surviving readings of a segment, with their own tags if this codec read it."""
        source = source_of(segment)
        assert source
        texts = [source.parts[index] for index in dict.fromkeys(source.owners)]
        return [
            [(lemma, self.split_tags(tags)) for lemma, tags in self.parts_of_reading(text)] for text in texts
        ]

    def spell(self, segment: Segment, style: object) -> str:
        readings = [self.spell_annotation(annotation, style) for annotation in segment.annotations]
        return self.spell_readings(segment.surface, self._cased(segment.surface, readings))

    def _cased(self, surface: str, readings: list[list[Part]]) -> list[list[Part]]:
        recase = self.recase(surface)
        if not recase:
            return readings
        return [
            [
                (recase(lemma) if not index or recase is str.upper else lemma, tags)
                for index, (lemma, tags) in enumerate(parts)
            ]
            for parts in readings
        ]

    def fresh_words(self, sentence: Sentence, style: object) -> list[str]:
        """The words of a sentence from another format. The other stream's tags come over as they are."""
        layout = layout_of(sentence)
        other = layout.codec if isinstance(layout, StreamLayout) else None
        surfaces = [nfc(segment.surface) for segment in sentence]
        words = [
            self.spell_readings(segment.surface, self._cased(segment.surface, other.readings(segment)))
            if other and source_of(segment)
            else self.spell(segment, style)
            for segment in sentence
        ]
        ends = bool(surfaces) and (surfaces[-1] in self._delimiters or LINE_END in self._delimiters)
        if not ends and surfaces and BOUNDARY_MARK in (self.options.delimiters or ()):
            words.append(self.spell_readings(BOUNDARY_MARK, [[(BOUNDARY_MARK, ["sent"])]]))
        elif not ends and not other:
            self.note_loss("the ends of sentences that have no delimiter; --delimiters ¶ writes a mark there")
        return words

    def loss_of_gap(self, piece: Piece) -> str | None:
        is_mark = re.fullmatch(
            rf'\s*(?:\^{BOUNDARY_MARK}[^$]*\$|"<{BOUNDARY_MARK}>"(?:\s+"{BOUNDARY_MARK}".*)*)\s*', piece.gap
        )
        return f"the {BOUNDARY_MARK} marks between sentences" if is_mark else super().loss_of_gap(piece)


def case_of(surface: str) -> Callable[[str], str] | None:
    """What cg-proc's -w does to the lemmas of a word with this surface."""
    if surface.isupper() and len(surface) > 1:
        return str.upper
    return _capitalised if surface[:1].isupper() else None


def _capitalised(lemma: str) -> str:
    return lemma[:1].upper() + lemma[1:]
