"""Writes drafts in a format, whichever format they were read in."""

from __future__ import annotations

from functools import cached_property

from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft
from rudrico.core.scan.pieces import Piece
from rudrico.formats.codec import Codec
from rudrico.formats.faults import Unwritable

TYPE_CHECKING = False  # a run that converts nothing starts sooner without this
if TYPE_CHECKING:
    from rudrico.formats.conversion import Conversion


class DraftWriter:
    def __init__(self, reader: Codec, writer: Codec) -> None:
        self._reader = reader
        self._writer = writer

    @cached_property
    def _conversion(self) -> Conversion:
        from rudrico.formats.conversion import Conversion

        return Conversion(self._reader, self._writer, self._writer.vocab)

    @cached_property
    def _text_conversion(self) -> Conversion:
        from rudrico.formats.raw.conversion import TextConversion

        return TextConversion(self._reader, self._writer, self._writer.vocab)

    def write(self, draft: Draft, piece: Piece, serial: int, output: Buffer) -> bool:
        """Adds the sentence to the output; or adds nothing and says False, to leave it to `Codec.write`."""
        if self._reader.name != self._writer.name:
            conversion = self._conversion if piece.scope.written_text is None else self._text_conversion
            return conversion.write(draft, piece, serial, output)
        scanner = self._writer.scanner
        try:
            return scanner is not None and scanner.write(draft, output)
        except Unwritable:
            return False  # the plain way says which sentence it is
