"""Cuts plain text into sentences, and has them analysed. The text itself never rests on the analyser."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from unicodedata import category, is_normalized

from rudrico.core.pieces import Piece
from rudrico.errors import InputError, Warn
from rudrico.formats.apertium.blanks import escaped
from rudrico.formats.apertium.codec import RAW, surface_text
from rudrico.formats.cutting import Cutter
from rudrico.formats.options import Options
from rudrico.formats.raw.sentences import Splitter, is_abbreviation
from rudrico.model import nfc

_SPACES = re.compile(r"[\s\0\x1a]*+")
_UNUSUAL = re.compile(r"[^\S ]|  |\xad")  # \xad is the soft hyphen, which lt-proc drops


def _simplified(text: str) -> tuple[str, Sequence[int]]:
    """In NFC and with plain spaces; and where each of its characters, and its end, stand in the text."""
    if not _UNUSUAL.search(text) and is_normalized("NFC", text):
        return text, range(len(text) + 1)
    starts = [
        at
        for at, own in enumerate(text)
        if not at
        or not (
            category(own)[0] == "M"
            or own == "\xad"
            or "\u1160" <= own <= "\u11ff"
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
    units: list[tuple[int, int, str]] = []
    done = 0
    for surface, readings in words:
        start = simple.find(surface, done)
        if start < 0 or not surface.strip() or places[start] == places[start + len(surface)]:
            continue
        done = start + len(surface)
        follows_word = units and units[-1][1] == places[start]
        if surface == "." and follows_word and done < len(simple) and is_abbreviation(simple, start):
            units[-1] = units[-1][0], places[done], units[-1][2] + "." * units[-1][2].startswith("/*")
        elif surface == "." and follows_word and not text[units[-1][0] : places[start]].strip("."):
            units[-1] = units[-1][0], places[done], units[-1][2].replace("/.", "/..")
        else:
            units.append((places[start], places[done], readings))
    parts, done = [], 0
    for start, stop, readings in units or [(0, len(text.split()[0]), "/*" + escaped(text.split()[0]))]:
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
            analysed = self._analyser.analyse([own for own, _ in simple if own], final)
        except InputError as error:
            raise InputError(error.message, self.file, pieces[0].line if pieces else None) from None
        answers = iter(analysed)
        for piece, text, (own, places) in zip(pieces, texts, simple, strict=True):
            gap, self._offset = self._rest + piece.gap, self._offset + len(piece.gap)
            data, self._rest = _stream(text, own, places, next(answers) if own else []) if text else ("", "")
            yield Piece(gap, data.encode(), piece.line, piece.column, "", (RAW, (text, str(self._offset))))
            self._offset += len(text)

    def _sentences(self, final: bool) -> Iterator[Piece]:
        """The last piece has no sentence, so that all that is complete can be written."""
        while (spaces := _SPACES.match(self.buffer, self.taken)) and spaces.end() < len(self.buffer):
            end = self._splitter.end(self.buffer, spaces.end(), self.position(spaces.end())[1], final)
            if end is None:
                break
            yield self.take(spaces.end(), end)
        assert spaces
        yield self.take(spaces.end(), spaces.end())
