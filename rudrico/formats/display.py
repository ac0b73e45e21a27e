"""Two outputs for people, which nothing reads back: a sentence a line, and a word a line."""

from __future__ import annotations

import re
from collections.abc import Sequence
from unicodedata import category, east_asian_width

from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft
from rudrico.core.scan.converters import Converter
from rudrico.formats.codec import Codec
from rudrico.model import OFFSETS, Annotation, Segment, Sentence, printable

_NOT_ONE_WIDE = re.compile("[^\0-\u02ff]")  # before the combining marks, each character takes one cell


def _tag(reading: Annotation) -> str:
    """A value of `true` says nothing without its name."""
    values = [name if value == "true" else value for name, value in reading.properties if name not in OFFSETS]
    return ".".join(values) or "-"


def _readings(word: Segment) -> list[tuple[str, str]]:
    return list(dict.fromkeys((reading.lemma, _tag(reading)) for reading in word.annotations))


def _field(text: str) -> str:
    return printable(re.sub(r"[\\/|_]", r"\\\g<0>", text).replace(" ", "_"))


def _width(text: str) -> int:
    return sum(0 if category(each) == "Mn" else 1 + (east_asian_width(each) in "WF") for each in text)


class WordsCodec(Codec):
    name = "words"
    title = "word/lemma/TAG"
    fits_frames = False  # it would escape their placeholders
    word_separator = " "

    def note_loss(self, what: str) -> None:
        """Nobody expects a display to hold everything."""

    def spell(self, segment: Segment, style: object) -> str:
        readings = "|".join(f"{_field(lemma)}/{_field(tag)}" for lemma, tag in _readings(segment))
        return _field(segment.surface) + (readings and "/" + readings)

    def laid_out(self, words: str) -> str:
        """The sentence, from the texts of its words."""
        return words + "\n"

    def write_fresh(self, sentence: Sentence, serial: int) -> str:
        return self.laid_out(self.word_separator.join([self.spell(word, None) for word in sentence]))

    def write_converted(
        self, draft: Draft, reader: Codec, converter: Converter, serial: int, output: Buffer
    ) -> bool:
        words = Buffer()
        converter.write(draft, None, self.word_separator.encode(), words)
        output.add(self.laid_out(words.take().decode()).encode())
        return True


class TableCodec(WordsCodec):
    name = "table"
    title = "The table"
    word_separator = ""

    def spell(self, segment: Segment, style: object) -> str:
        """A line for each reading, with tabs between its cells."""
        readings = _readings(segment) or [("", "")]
        mark = "?" if len(readings) > 1 else " "
        rows = [("" if at else segment.surface, mark, *reading) for at, reading in enumerate(readings)]
        return "".join("\t".join(map(printable, row)) + "\n" for row in rows)

    def laid_out(self, words: str) -> str:
        rows = [line.split("\t") for line in words.splitlines()]
        columns = list(map(_padded, zip(*rows, strict=True)))
        return "".join(["  ".join(row).rstrip() + "\n" for row in zip(*columns, strict=True)]) + "\n"


def _padded(column: Sequence[str]) -> list[str]:
    widths = list(map(_width if _NOT_ONE_WIDE.search("".join(column)) else len, column))
    widest = max(widths)
    return [cell + " " * (widest - width) for cell, width in zip(column, widths, strict=True)]
