"""Writes drafts in a format, whichever format they were read in."""

from __future__ import annotations

from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft
from rudrico.core.scan.pieces import Piece
from rudrico.formats.codec import Codec
from rudrico.formats.faults import Unwritable


class DraftWriter:
    def __init__(self, reader: Codec, writer: Codec) -> None:
        self._scanner = writer.scanner
        self._conversion = None
        if writer.scanner and reader.name != writer.name:
            from rudrico.formats.conversion import Conversion

            self._conversion = Conversion(reader, writer, writer.scanner.vocab)

    def write(self, draft: Draft, piece: Piece, serial: int, output: Buffer) -> bool:
        """Adds the sentence to the output; or adds nothing and says False, to leave it to `Codec.write`."""
        if self._conversion:
            return self._conversion.write(draft, piece, serial, output)
        try:
            return self._scanner is not None and self._scanner.write(draft, output)
        except Unwritable:
            return False  # the plain way says which sentence it is
