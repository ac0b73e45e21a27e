"""Reads one input: tells its format, and cuts it into pieces as the text arrives."""

from __future__ import annotations

import re
from collections.abc import Iterator

from rudrico.core.pieces import Piece
from rudrico.errors import InputError, Warn
from rudrico.files.reading import CHUNK, TextSource
from rudrico.files.sniffing import APERTIUM_UNIT, sniff_format
from rudrico.formats.options import Options
from rudrico.formats.registry import classes_of, format_of_name
from rudrico.model import Layout, Sentence, layout_of

_SNIFFED_CHARACTERS = 1 << 20


class Reader:
    def __init__(self, path: str, options: Options, warn: Warn) -> None:
        self._source = TextSource(path, options.encoding, warn)
        self.options = options
        self._warn = warn
        self.name = self._source.name
        self.bytes = self._source.bytes
        self._head = ""
        try:
            self.format = self._detect(path, options.input_format)
        except InputError as error:
            self.bytes.close()
            error.line = error.line or self._head.count("\n") + 1
            raise
        # CRLF needs no translation, because the parsers take a CR at the end of a line for a space.
        self.bare_returns = (
            self.format != "apertium" and "\n" not in self._head and "\r" in self._head.removesuffix("\r")
        )
        # Blank input with nothing to tell its format is no document at all.
        self.is_blank = not self.format
        self.format = self.format or "cg"
        self.cutter = classes_of(self.format)[0](self.name, options, warn)

    def _detect(self, path: str, asked: str | None) -> str:
        found, plain = None, self.options.plain_format
        while not found and len(self._head) < _SNIFFED_CHARACTERS and (text := self._source.read()):
            self._head += text
            found = sniff_format(self._head)
            if asked or (plain and re.search(r"(?m)^[^\S\n]*+[^#<\s].*+\n", self._head)):
                break
        head = self._head.strip()
        if plain and (asked == plain or not (asked or _begins_as(found, head))):
            return plain
        if asked and found and asked != found and not _has_word(asked, head):
            raise InputError(
                f"this looks like the {found} format, not {asked}: use --from {found}", self.name, 1
            )
        if asked or found or not head:
            return asked or found or format_of_name(path) or ""
        if head.startswith("<"):
            return "xml"
        if "-->" in head or re.search(r"(?m)\.rules[^\S\n]*+$", head):
            cause = (
                "this looks like rules, not analysed text. Are rules and input swapped? Write: -r RULES INPUT"
            )
            raise InputError(cause, self.name, 1)
        if re.fullmatch(r"(?:[^\[\]\w]|\[[^\]]*\])*\]", head) or re.search(
            r"\^[^$/<]*+[/<][^$]*+\Z", head[-1000:]
        ):
            return "apertium"
        if re.search(r"(?m)^# *(?:sent_id|text) *=|^1 +\S+ +\S+ +\S+ ", head):
            return "conllu"
        cause = "cannot tell the format: expected analysed text as XML, an Apertium or CG stream, or CoNLL-U"
        raise InputError(f"{cause}. If it is one of those, name it with --from", self.name, 1)

    def batches(self, size: int = CHUNK) -> Iterator[list[Piece]]:
        """The pieces of each stretch of text that has arrived. Those before a fault come before its error."""
        data, self._head = self._head.encode(), ""
        try:
            while True:
                pieces: list[Piece] = []
                try:
                    for piece in self.cutter.feed(data.replace(b"\r", b"\n") if self.bare_returns else data):
                        pieces.append(piece)
                except InputError:
                    yield pieces
                    raise
                if pieces:
                    yield pieces
                if not data:
                    return
                data = self._read_on(size)
        finally:
            self.bytes.close()

    def _read_on(self, size: int) -> bytes:
        try:
            # Reading as much again as is pending keeps the rescanning of a long sentence linear.
            return self._source.read_utf8(max(size, self.cutter.pending))
        except InputError as error:
            raise self.cutter.error(error.message) from None

    def sentences(self, lift_offsets: bool = False) -> Iterator[Sentence]:
        """Every sentence, each with the text before it. The last one gets the text after it at the end."""
        codec = classes_of(self.format)[1](self.options, self._warn)
        codec.lift_offsets = lift_offsets
        token = object()
        gaps: list[str] = []
        layout: Layout | None = None
        for pieces in self.batches():
            for piece in pieces:
                gaps.append(piece.gap)
                if piece.data:
                    sentence = codec.read(
                        piece, self.name, layout.number + 1 if layout else 1, codec.scan(piece)
                    )
                    layout = layout_of(sentence)
                    assert layout
                    layout.gap, layout.token = "".join(gaps), token
                    gaps.clear()
                    yield sentence
        if layout:
            layout.tail = "".join(gaps)


def _begins_as(format_name: str | None, head: str) -> bool:
    """Plain text may quote anything, so against it only the very beginning counts."""
    patterns = {
        "conllu": r"(?:\s*+#.*+\n)*\s*+[0-9.-]+(?:\t[^\t\n]*){7}",
        "apertium": r"(?:\[[^\]]*+\]|[^\w\[^])*" + APERTIUM_UNIT,
        "cg": r'(?:<.*\n)*"<.*>"',
        "xml": "<",
    }
    return bool(format_name and re.match(patterns[format_name], head[:100_000].replace("\r", "\n")))


def _has_word(format_name: str, head: str) -> bool:
    """The streams allow any text between words, so their beginning can look like another format."""
    patterns = {"cg": r'(?m)^"<.*>"', "apertium": APERTIUM_UNIT}
    return format_name in patterns and re.search(patterns[format_name], head) is not None
