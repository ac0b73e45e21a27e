"""Has sentences of plain text analysed, and spells them as an Apertium stream.

The stream is built from the text itself and the readings that come back. So no fault of an analyser can lose
or move a character.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from unicodedata import category, is_normalized

from rudrico.core.scan.pieces import Piece, Scope
from rudrico.errors import InputError, RudricoError, Warn
from rudrico.formats.apertium.blanks import escaped
from rudrico.formats.apertium.codec import surface_text
from rudrico.formats.options import Options
from rudrico.formats.raw.sentences import is_abbreviation
from rudrico.model import nfc

_SPECIAL = re.compile(r"[\\^$/<>\[\]{}@*\0]")  # all that a blank or a surface may have to escape
_UNUSUAL = re.compile(r"[^\S ]|  |\xad")  # \xad is the soft hyphen, which lt-proc drops


# Where a word starts and stops in the text as it was written, and its readings.
_Unit = tuple[int, int, str]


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


def _units(text: str, simple: str, places: Sequence[int], words: list[tuple[str, str]]) -> list[_Unit]:
    """There is at least one. A word that cannot be found in the text is left out."""
    units: list[_Unit] = []
    added_dots: dict[int, int] = {}  # how many have joined each unit that is a row of full stops
    done = 0
    for surface, readings in words:
        at = simple.find(surface, done)
        if at < 0 or surface.isspace():
            continue
        start = places[at]
        stop = places[at + len(surface)]
        if start == stop:
            continue
        done = at + len(surface)
        # A full stop may belong to the word that it touches: an abbreviation, or a row of full stops.
        if surface == "." and units:
            last_start, last_stop, last_readings = units[-1]
            if last_stop == start and done < len(simple) and is_abbreviation(simple, at):
                is_unknown = last_readings.startswith("/*")
                units[-1] = (last_start, stop, last_readings + "." if is_unknown else last_readings)
                continue
            if last_stop == start and (len(units) - 1 in added_dots or not text[last_start:start].strip(".")):
                units[-1] = (last_start, stop, last_readings)
                added_dots[len(units) - 1] = added_dots.get(len(units) - 1, 0) + 1
                continue
        units.append((start, stop, readings))
    for index, count in added_dots.items():
        start, stop, readings = units[index]
        units[index] = (start, stop, readings.replace("/.", "/." + "." * count))
    if not units:
        first_word = text.split()[0]
        units.append((0, len(first_word), "/*" + escaped(first_word)))
    return units


def _stream(text: str, units: list[_Unit]) -> tuple[str, str]:
    """The sentence up to its last unit, and the rest of it."""
    needs_escapes = _SPECIAL.search(text)
    parts = []
    done = 0
    for start, stop, readings in units:
        blank = text[done:start]
        surface = text[start:stop]
        if not surface.isalnum():
            surface = " ".join(surface.split())
        if needs_escapes:
            blank = escaped(blank)
            surface = surface_text(surface)
        parts.append(f"{blank}^{surface}{readings}$")
        done = stop
    return "".join(parts), escaped(text[done:])


class Analysis:
    def __init__(self, options: Options, warn: Warn, file: str) -> None:
        """Starts the analyser. `file` is the input to name if that fails."""
        assert options.analyser
        try:
            self._analyser = options.analyser(options, warn)
        except RudricoError as error:
            error.file = error.file or file
            raise

    def close(self) -> None:
        self._analyser.close()

    def analysed(self, pieces: Sequence[Piece], file: str, final: bool = False) -> list[Piece]:
        """The pieces of a `TextCutter`, as pieces of a stream. With `final`, no more will follow."""
        texts = [piece.scope.written_text or "" for piece in pieces]
        simple = list(map(_simplified, texts))
        try:
            answers = iter(self._analyser.analyse([each for each, _ in simple if each], final))
        except InputError as error:
            raise InputError(error.message, file, pieces[0].line if pieces else None) from None
        stream = []
        rest = ""  # what followed the last unit
        for piece, text, (simple_text, places) in zip(pieces, texts, simple, strict=True):
            gap = rest + piece.gap
            words = next(answers) if simple_text else []
            data, rest = _stream(text, _units(text, simple_text, places, words)) if text else ("", "")
            stream.append(Piece(gap, data.encode(), piece.line, piece.column, piece.mark, piece.scope))
        if rest:
            stream.append(Piece(rest, scope=Scope(written_text="")))
        return stream
