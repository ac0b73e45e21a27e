"""Has sentences of plain text analysed, and spells them as an Apertium stream."""

from __future__ import annotations

import re
from collections.abc import Sequence
from operator import itemgetter

from rudrico.core.scan.pieces import Piece, Scope
from rudrico.core.scan.plain_text import Unit, stream_of
from rudrico.core.scan.signs import SIGN_PATTERN
from rudrico.errors import InputError, Warn
from rudrico.formats.apertium.blanks import escaped
from rudrico.formats.apertium.codec import ApertiumCodec, surface_text
from rudrico.formats.options import Options
from rudrico.formats.raw.analyser import Analyser
from rudrico.formats.raw.layouts import segment_of_sign
from rudrico.formats.raw.spacing import simplified

_SPECIAL = re.compile(r"[\\^$/<>\[\]{}@*\0]")  # all that a blank or a surface may have to escape
_ESCAPES = (escaped, surface_text)


def _as_written(text: str, places: Sequence[int], units: list[Unit]) -> list[Unit]:
    """With their places in the text as it was written. There is at least one."""
    if not isinstance(places, range):
        units = [
            (places[start], places[stop], surface, readings)
            for start, stop, surface, readings in units
            if places[start] < places[stop]
        ]
    first_word = "" if units else text.split()[0]
    return units or [(0, len(first_word), "", "/*" + escaped(first_word))]


def _with_signs(text: str, units: list[Unit], codec: ApertiumCodec) -> list[Unit]:
    """The signs between the units get the readings that they would have as tokens of XML."""
    signs = []
    starts = [start for start, _, _, _ in units]
    stops = [stop for _, stop, _, _ in units]
    for done, start in zip([0, *stops], [*starts, len(text)], strict=True):
        for sign in SIGN_PATTERN.finditer(text, done, start):
            readings = segment_of_sign(codec.tags, sign[0]).annotations
            spelled = [codec.spell_reading(codec.spell_annotation(each, None)) for each in readings]
            signs.append((*sign.span(), "", "".join(spelled)))
    return sorted([*units, *signs], key=itemgetter(0))


class Analysis:
    def __init__(self, analyser: Analyser, options: Options, warn: Warn) -> None:
        self._analyser = analyser
        self._codec = ApertiumCodec(options, warn) if options.signs_are_words else None

    def close(self) -> None:
        self._analyser.close()

    def analysed(self, pieces: Sequence[Piece], file: str, final: bool = False) -> list[Piece]:
        """The pieces of a `TextCutter`, as pieces of a stream. With `final`, no more will follow."""
        texts = [piece.scope.written_text or "" for piece in pieces]
        simple = list(map(simplified, texts))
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
