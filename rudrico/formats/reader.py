"""Reads one input: tells its format, and cuts it into pieces as the text arrives."""

from __future__ import annotations

import re
from collections.abc import Iterator

from rudrico.core.scan.pieces import Piece
from rudrico.errors import InputError, RudricoError, Warn
from rudrico.files.reading import CHUNK, TextSource
from rudrico.files.sniffing import is_wordless
from rudrico.formats.codec import sentence_at
from rudrico.formats.cutting import Cutter, advance
from rudrico.formats.detection import RAW, TEXT, evident_format, settle_format
from rudrico.formats.options import Options
from rudrico.formats.registry import codec_class, cutter_class
from rudrico.model import Document, Layout, Sentence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import IO

_SNIFFED_CHARACTERS = 1 << 20


def _raw_cutter(analyses: bool) -> type[Cutter]:
    from rudrico.formats.raw.cutter import RawCutter, TextCutter

    return RawCutter if analyses else TextCutter


class Reader:
    """With `settle` off, the caller runs `early_requests` before anything else.

    With `analyses` off, it gives the pieces of plain text to an `Analysis` itself.
    """

    def __init__(
        self,
        source: str | IO[str] | IO[bytes],
        options: Options,
        warn: Warn,
        settle: bool = True,
        analyses: bool = True,
    ) -> None:
        self._source = TextSource(source, options.encoding, warn)
        self.options = options
        self._warn = warn
        self.name = self._source.name
        self.bytes = self._source.bytes
        self._analyses = analyses
        self.has_words = False  # so far
        self.needs_words = False  # an input that has something, but no word, is then an error
        self._has_content = False
        self._head = ""
        if settle:
            list(self._detect(answers=False))

    def early_requests(self) -> Iterator[str]:
        """Requests that end in a NUL before any word has shown the format. Each is its own answer."""
        return self._detect(answers=True)

    def _is_prose(self, answers: bool) -> bool:
        """Where no request waits for its answer, a stray NUL does not make plain text a stream."""
        may_wait = answers and self.bytes.size is None
        return bool(self.options.analyser) and not may_wait and not is_wordless(self._head)

    def _detect(self, answers: bool) -> Iterator[str]:
        evident = None
        asked = self.options.input_format
        plain = self.options.plain_format
        plain = plain or (TEXT if self.options.expects_text else None)
        line = column = 1
        try:
            while not evident and len(self._head) < _SNIFFED_CHARACTERS and (text := self._source.read()):
                self._head += text
                evident = evident_format(self._head)
                if asked or (plain and re.search(r"(?m)^[^\S\n]*+[^#<\s].*+\n", self._head)):
                    break
                if not evident and "\0" in text:
                    if not answers or self._is_prose(answers):
                        break
                    requests, nul, self._head = self._head.rpartition("\0")
                    line, column = advance(line, column, requests + nul)
                    yield requests + nul
            head = self._head.replace("\0", " ") if not evident and self._is_prose(answers) else self._head
            self.format = settle_format(head, evident, self.name, self.options)
        except InputError as error:
            self.bytes.close()
            error.line = error.line or line + self._head.count("\n")
            raise
        # CRLF needs no translation, because the parsers take a CR at the end of a line for a space.
        self.bare_returns = (
            self.format != "apertium" and "\n" not in self._head and "\r" in self._head.removesuffix("\r")
        )
        # Blank input with nothing to tell its format is no document at all.
        self.is_blank = not self.format
        self.format = self.format or "cg"
        self.is_raw = self.format == RAW
        if self.is_raw:
            self.format = "apertium"
        elif self.options.is_for_plain_text and not self.is_blank:
            cause = "--abbreviations, --lexicon, --signs and --multiwords are for plain text"
            self._warn(f"{self.name}: warning: {cause}, and do nothing to this analysed text")
        try:
            cutter = _raw_cutter(self._analyses) if self.is_raw else cutter_class(self.format)
            self.cutter = cutter(self.name, self.options, self._warn)
        except RudricoError as error:
            self.bytes.close()
            error.file = error.file or self.name
            raise
        self.cutter.start_at(line, column)
        self.cutter.check_beginning(self._head)

    def batches(self, size: int = CHUNK) -> Iterator[list[Piece]]:
        """The pieces of each stretch of text that has arrived. Those before a fault come before its error."""
        data = self._head.encode()
        self._head = ""
        try:
            while True:
                pieces: list[Piece] = []
                try:
                    for piece in self.cutter.feed(data.replace(b"\r", b"\n") if self.bare_returns else data):
                        pieces.append(piece)
                except InputError:
                    yield pieces
                    raise
                if not self.has_words:
                    self._look_for_words(pieces)
                if pieces:
                    yield pieces
                if not data:
                    self._report_lack_of_words()
                    return
                data = self._read_on(size)
        finally:
            self.bytes.close()
            self.cutter.close()

    def _look_for_words(self, pieces: list[Piece]) -> None:
        self.has_words = any(map(self.cutter.has_words, pieces))
        self._has_content = self._has_content or any(map(self.cutter.has_content, pieces))

    def _report_lack_of_words(self) -> None:
        if self.has_words or not self._has_content:
            return
        cause = f"no word was found: {self.cutter.how_words_look}"
        if self.needs_words:
            raise InputError(cause, self.name)
        self._warn(f"{self.name}: warning: {cause}")

    def _read_on(self, size: int) -> bytes:
        try:
            # Reading as much again as is pending keeps the rescanning of a long sentence linear.
            return self._source.read_utf8(max(size, self.cutter.pending))
        except InputError as error:
            raise self.cutter.error(error.message) from None

    def sentences(self, lift_offsets: bool = False) -> Iterator[Sentence]:
        """Every sentence, each with the text before it. The last one gets the text after it at the end."""
        codec = codec_class(self.format)(self.options, self._warn)
        codec.lift_offsets = lift_offsets
        for piece, place in self._placed_pieces():
            yield sentence_at(codec, piece, place, codec.scan(piece))

    def deferred_sentences(self) -> Iterator[Sentence]:
        """The same for the library. Their segments are made on demand, and have their offsets."""
        from threading import Lock

        from rudrico.formats.deferred import scanned

        codec = codec_class(self.format)(self.options, self._warn)
        codec.lift_offsets = True
        lock = Lock()
        for piece, place in self._placed_pieces():
            yield scanned(codec, piece, place, lock)

    def _placed_pieces(self) -> Iterator[tuple[Piece, Layout]]:
        document = Document()
        gaps: list[str] = []
        number = 0
        for pieces in self.batches():
            for piece in pieces:
                gaps.append(piece.gap)
                if piece.data:
                    number += 1
                    place = Layout(())
                    place.format = self.format
                    place.file = self.name
                    place.line = piece.line
                    place.number = number
                    place.gap = "".join(gaps)
                    place.document = document
                    place.tags = self.options.tags
                    place.piece = piece
                    gaps.clear()
                    yield piece, place
        document.last = number
        document.tail = "".join(gaps)
