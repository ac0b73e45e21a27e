"""Cuts plain text into sentences."""

from __future__ import annotations

import re
from collections.abc import Iterator

from rudrico.core.scan.pieces import Piece, Scope
from rudrico.errors import InputError, Warn
from rudrico.formats.cutting import Cutter
from rudrico.formats.options import Options
from rudrico.formats.raw.analyser import open_analyser

_SPACES = re.compile(r"[\s\0\x1a]*+")


class TextCutter(Cutter):
    """A piece's scope has the sentence as it was written, and its offset in the text."""

    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        super().__init__(file, options, warn)
        self.analyser = open_analyser(options, warn, file)  # it has a say in where sentences end
        self._splitter = self.analyser.splitter(options)
        self._offset = 0

    def close(self) -> None:
        self.analyser.close()

    def cut(self, final: bool) -> Iterator[Piece]:
        """The last piece has no sentence, so that all that is complete can be written."""
        while (spaces := _SPACES.match(self.buffer, self.taken)) and spaces.end() < len(self.buffer):
            line, column = self.position(spaces.end())
            try:
                end = self._splitter.end(self.buffer, spaces.end(), column, final)
            except InputError as error:
                raise InputError(error.message, self.file, line) from None
            if end is None:
                break
            yield self._take_sentence(spaces.end(), end)
        assert spaces
        yield self._take_sentence(spaces.end(), spaces.end())

    def _take_sentence(self, start: int, end: int) -> Piece:
        self._offset += start - self.taken
        self.scope = Scope(written_text=self.buffer[start:end], text_offset=self._offset)
        self._offset += end - start
        return self.take(start, end)


class RawCutter(TextCutter):
    """It has them analysed too, so its pieces are those of an Apertium stream."""

    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        # A run that writes no stream starts sooner without this.
        from rudrico.formats.raw.analysis import Analysis

        super().__init__(file, options, warn)
        self._analysis = Analysis(self.analyser, options, warn)

    def cut(self, final: bool) -> Iterator[Piece]:
        yield from self._analysis.analysed(list(super().cut(final)), self.file, final)
