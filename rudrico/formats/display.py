"""Two outputs for people, which nothing reads back: a sentence a line, and a word a line."""

from __future__ import annotations

import re
from unicodedata import category, east_asian_width

from rudrico.formats.codec import Codec
from rudrico.model import OFFSETS, Annotation, Segment, Sentence, printable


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

    def note_loss(self, what: str) -> None:
        """Nobody expects a display to hold everything."""

    def write_fresh(self, sentence: Sentence, serial: int) -> str:
        words = []
        for word in sentence:
            readings = "|".join(f"{_field(lemma)}/{_field(tag)}" for lemma, tag in _readings(word))
            words.append(_field(word.surface) + (readings and "/" + readings))
        return " ".join(words) + "\n"


class TableCodec(WordsCodec):
    name = "table"
    title = "The table"

    def write_fresh(self, sentence: Sentence, serial: int) -> str:
        rows = []
        for word in sentence:
            readings = _readings(word) or [("", "")]
            for at, (lemma, tag) in enumerate(readings):
                row = ("" if at else word.surface, "?" if len(readings) > 1 else " ", lemma, tag)
                rows.append(list(map(printable, row)))
        widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
        lines = [
            "  ".join(cell + " " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True))
            for row in rows
        ]
        return "".join(line.rstrip() + "\n" for line in lines) + "\n"
