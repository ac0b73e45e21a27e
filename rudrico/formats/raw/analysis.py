"""Has sentences of plain text analysed, and spells them as an Apertium stream."""

from __future__ import annotations

import re
from collections.abc import Sequence
from operator import itemgetter
from unicodedata import category, is_normalized

from rudrico.core.scan.pieces import Piece, Scope
from rudrico.core.scan.plain_text import Unit, stream_of
from rudrico.core.scan.signs import SIGN_PATTERN
from rudrico.errors import InputError, RudricoError, Warn
from rudrico.formats.apertium.blanks import escaped
from rudrico.formats.apertium.codec import ApertiumCodec, surface_text
from rudrico.formats.options import Options
from rudrico.formats.raw.analyser import Analyser
from rudrico.formats.raw.layouts import segment_of_sign
from rudrico.model import nfc

_SPECIAL = re.compile(r"[\\^$/<>\[\]{}@*\0]")  # all that a blank or a surface may have to escape
_ESCAPES = (escaped, surface_text)
_UNUSUAL = re.compile(r"[^\S ]|  |\xad")  # \xad is the soft hyphen, which lt-proc drops


def _simplified(text: str) -> tuple[str, Sequence[int]]:
    """In NFC and with plain spaces; and where each of its characters, and its end, stand in the text."""
    is_usual = (text.isprintable() and "  " not in text) or not _UNUSUAL.search(text)  # the first is quicker
    if is_usual and is_normalized("NFC", text):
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


def _as_written(text: str, places: Sequence[int], units: list[Unit]) -> list[Unit]:
    """With their places in the text as it was written. There is at least one."""
    if not isinstance(places, range):
        units = [(places[start], places[stop], surface, readings) for start, stop, surface, readings in units]
        units = [unit for unit in units if unit[0] < unit[1]]
    first_word = "" if units else text.split()[0]
    return units or [(0, len(first_word), "", "/*" + escaped(first_word))]


def _with_signs(text: str, units: list[Unit], codec: ApertiumCodec) -> list[Unit]:
    """The signs between the units get the readings that they would have as tokens of XML."""
    signs = []
    for done, start in zip(
        [0, *(unit[1] for unit in units)], [*(unit[0] for unit in units), len(text)], strict=True
    ):
        for sign in SIGN_PATTERN.finditer(text, done, start):
            readings = segment_of_sign(codec.tags, sign[0]).annotations
            spelled = [codec.spell_reading(codec.spell_annotation(each, None)) for each in readings]
            signs.append((*sign.span(), "", "".join(spelled)))
    return sorted([*units, *signs], key=itemgetter(0))


def open_analyser(options: Options, warn: Warn, file: str) -> Analyser:
    """`file` is the input to name if that fails."""
    assert options.analyser
    try:
        analyser: Analyser = options.analyser(options, warn)
    except RudricoError as error:
        error.file = error.file or file
        raise
    return analyser


class Analysis:
    def __init__(self, analyser: Analyser, options: Options, warn: Warn) -> None:
        self._analyser = analyser
        self._codec = ApertiumCodec(options, warn) if options.signs_are_words else None

    def close(self) -> None:
        self._analyser.close()

    def analysed(self, pieces: Sequence[Piece], file: str, final: bool = False) -> list[Piece]:
        """The pieces of a `TextCutter`, as pieces of a stream. With `final`, no more will follow."""
        texts = [piece.scope.written_text or "" for piece in pieces]
        simple = list(map(_simplified, texts))
        try:
            answers = iter(self._analyser.units([each for each, _ in simple if each], final))
        except InputError as error:
            raise InputError(error.message, file, pieces[0].line if pieces else None) from None
        stream = []
        rest = ""  # what followed the last unit
        for piece, text, (simple_text, places) in zip(pieces, texts, simple, strict=True):
            gap = rest + piece.gap
            units = _as_written(text, places, next(answers) if simple_text else []) if text else []
            if self._codec:
                units = _with_signs(text, units, self._codec)
            data, rest, multiwords = stream_of(text, units, _ESCAPES if _SPECIAL.search(text) else None)
            scope = Scope(written_text=text, text_offset=piece.scope.text_offset, multiwords=multiwords)
            stream.append(Piece(gap, data.encode(), piece.line, piece.column, piece.mark, scope))
        if rest:
            stream.append(Piece(rest, scope=Scope(written_text="")))
        return stream
