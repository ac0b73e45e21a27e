"""Cuts plain text into sentences, and has them analysed. The text itself never rests on the analyser."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple
from unicodedata import category, is_normalized

from rudrico.core.scan.pieces import Piece, Scope
from rudrico.errors import InputError, Warn
from rudrico.formats.apertium.blanks import escaped
from rudrico.formats.apertium.codec import surface_text
from rudrico.formats.cutting import Cutter
from rudrico.formats.options import Options
from rudrico.formats.raw.sentences import Splitter, is_abbreviation
from rudrico.model import nfc

_SPACES = re.compile(r"[\s\0\x1a]*+")
_UNUSUAL = re.compile(r"[^\S ]|  |\xad")  # \xad is the soft hyphen, which lt-proc drops


class _Unit(NamedTuple):
    start: int  # in the text as it was written
    stop: int
    readings: str


def _simplified(text: str) -> tuple[str, Sequence[int]]:
    """In NFC and with plain spaces; and where each of its characters, and its end, stand in the text."""
    if not _UNUSUAL.search(text) and is_normalized("NFC", text):
        return text, range(len(text) + 1)
    starts = [
        at
        for at, character in enumerate(text)
        if not at
        or not (
            category(character)[0] == "M"
            or character == "\xad"
            or "\u1160" <= character <= "\u11ff"
            or text[at - 1 : at + 1].isspace()
        )
    ]
    parts = [
        " " if text[start].isspace() else nfc(text[start:stop].replace("\xad", ""))
        for start, stop in zip(starts, [*starts[1:], len(text)], strict=True)
    ]
    return "".join(parts), [
        *(start for start, part in zip(starts, parts, strict=True) for _ in part),
        len(text),
    ]


def _stream(text: str, simple: str, places: Sequence[int], words: list[tuple[str, str]]) -> tuple[str, str]:
    """The sentence up to its last unit, and the rest of it."""
    units: list[_Unit] = []
    done = 0
    for surface, readings in words:
        start = simple.find(surface, done)
        if start < 0 or not surface.strip() or places[start] == places[start + len(surface)]:
            continue
        done = start + len(surface)
        # A full stop may belong to the word that it touches: an abbreviation, or a row of full stops.
        last = units[-1] if surface == "." and units and units[-1].stop == places[start] else None
        if last and done < len(simple) and is_abbreviation(simple, start):
            is_unknown = last.readings.startswith("/*")
            units[-1] = _Unit(last.start, places[done], last.readings + "." if is_unknown else last.readings)
        elif last and not text[last.start : last.stop].strip("."):
            units[-1] = _Unit(last.start, places[done], last.readings.replace("/.", "/.."))
        else:
            units.append(_Unit(places[start], places[done], readings))
    if not units:
        first_word = text.split()[0]
        units.append(_Unit(0, len(first_word), "/*" + escaped(first_word)))
    parts = []
    done = 0
    for start, stop, readings in units:
        parts += [
            escaped(text[done:start]),
            "^",
            surface_text(" ".join(text[start:stop].split())),
            readings,
            "$",
        ]
        done = stop
    return "".join(parts), escaped(text[done:])


class RawCutter(Cutter):
    """A piece's scope has the sentence as it was written, and its offset in the text."""

    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        super().__init__(file, options, warn)
        assert options.analyser
        self._analyser = options.analyser(options, warn)
        self._splitter = Splitter(options.delimiters, options.max_words)
        self._offset = 0
        self._rest = ""  # what followed the last unit

    def close(self) -> None:
        self._analyser.close()

    def cut(self, final: bool) -> Iterator[Piece]:
        pieces = list(self._sentences(final))
        texts = [piece.data.decode() for piece in pieces]
        simple = list(map(_simplified, texts))
        try:
            analysed = self._analyser.analyse(
                [simple_text for simple_text, _ in simple if simple_text], final
            )
        except InputError as error:
            raise InputError(error.message, self.file, pieces[0].line if pieces else None) from None
        answers = iter(analysed)
        for piece, text, (simple_text, places) in zip(pieces, texts, simple, strict=True):
            gap = self._rest + piece.gap
            self._offset = self._offset + len(piece.gap)
            data, self._rest = (
                _stream(text, simple_text, places, next(answers) if simple_text else []) if text else ("", "")
            )
            scope = Scope(written_text=text, text_offset=self._offset)
            yield Piece(gap, data.encode(), piece.line, piece.column, "", scope)
            self._offset += len(text)

    def _sentences(self, final: bool) -> Iterator[Piece]:
        """The last piece has no sentence, so that all that is complete can be written."""
        while (spaces := _SPACES.match(self.buffer, self.taken)) and spaces.end() < len(self.buffer):
            _, column = self.position(spaces.end())
            end = self._splitter.end(self.buffer, spaces.end(), column, final)
            if end is None:
                break
            yield self.take(spaces.end(), end)
        assert spaces
        yield self.take(spaces.end(), spaces.end())
