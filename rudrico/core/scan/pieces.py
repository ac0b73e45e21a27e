"""The pieces that a stream of text is cut into, and what the formats' short cuts to them share.

Cutting must be done in order, by one process, so it does as little as it can: it finds where sentences end,
and parses nothing. A piece is the text before a sentence, and then the sentence. Pieces put end to end are
the input again. In the Apertium stream, `^a/a<n>$^./.<sent>$ ^b/b<n>$` starts with a piece that has no gap
and two words, and the next will have a space as its gap.
"""

from __future__ import annotations

from collections.abc import Iterable

from rudrico.core.base import primitives

# The tokens of plain text that an analyser has given several words for. Each has the index of its first word,
# the number of its words, and its own length in the text.
Multiwords = tuple[tuple[int, int, int], ...]


class Scope:
    """What a worker must know of the input around a sentence, to read it without the rest."""

    def __init__(
        self,
        doctype: str = "",
        open_tags: tuple[str, ...] = (),
        columns: tuple[str, ...] = (),
        written_text: str | None = None,
        text_offset: int = 0,
        multiwords: Multiwords = (),
    ) -> None:
        self.doctype = doctype
        self.open_tags = open_tags
        self.columns = columns
        self.written_text = written_text
        self.text_offset = text_offset
        self.multiwords = multiwords

    def fields(self) -> tuple[object, ...]:
        return (
            self.doctype,
            self.open_tags,
            self.columns,
            self.written_text,
            self.text_offset,
            self.multiwords,
        )

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Scope) and self.fields() == other.fields()

    def __hash__(self) -> int:
        return hash(self.fields())

    def __reduce__(self) -> tuple[object, ...]:
        return Scope, self.fields()


NO_SCOPE = Scope()


class Piece:
    def __init__(
        self,
        gap: str,
        data: bytes = b"",
        line: int = 0,
        column: int = 0,
        mark: str = "",
        scope: Scope = NO_SCOPE,
    ) -> None:
        self.gap = gap
        self.data = data
        self.line = line
        self.column = column
        self.mark = mark
        self.scope = scope

    def __reduce__(self) -> tuple[object, ...]:
        return Piece, (self.gap, self.data, self.line, self.column, self.mark, self.scope)


def is_markup(delimiter: str) -> bool:
    return len(delimiter) > len("<>") and delimiter.startswith("<") and delimiter.endswith(">")


class Delimiters:
    """The surfaces that end a sentence in a stream."""

    def __init__(self, surfaces: Iterable[str], mark: str, by_lines: bool, most_words: int) -> None:
        self._surfaces = [surface.encode() for surface in surfaces]
        first_bytes = {surface[:1] for surface in self._surfaces}
        self._may_start = bytes([bytes([byte]) in first_bytes or b"" in first_bytes for byte in range(256)])
        self.mark = mark.encode()
        self.by_lines = by_lines
        self.has_markup = True in [is_markup(surface.decode()) for surface in self._surfaces]
        self.most_words = most_words

    def may_start(self, data: bytes, at: int) -> bool:
        """Whether a delimiter could stand here, with or without a backslash."""
        if self._may_start[data[at]]:
            return True
        return data[at] == ord("\\") and self._may_start[data[at + 1]] != 0

    def has(self, surface: bytes) -> bool:
        return surface in self._surfaces


class QuickCutter:
    """Cuts whole sentences off a buffer for as long as they are plain. The format's cutter does the rest."""

    def __init__(self) -> None:
        self.taken = 0
        self.line = 1
        self.column = 1
        self.start = 0

    def cut(self, data: bytes, line: int, column: int, scope: Scope) -> list[Piece]:
        self.taken = 0
        self.line = line
        self.column = column
        pieces = []
        while (end := self.sentence_end(data, self.taken)) >= 0:
            gap = primitives.decoded(data, self.taken, self.start)
            self._advance(data, self.start)
            pieces.append(
                Piece(gap, primitives.sliced(data, self.start, end), self.line, self.column, "", scope)
            )
            self._advance(data, end)
        return pieces

    def sentence_end(self, data: bytes, at: int) -> int:
        """The end of the next sentence, with its `start` set; or -1 if it is unfinished or not plain."""
        raise NotImplementedError

    def _advance(self, data: bytes, end: int) -> None:
        self.line += primitives.count_byte(data, ord("\n"), self.taken, end)
        line_start = end
        characters = 0
        while line_start > self.taken and data[line_start - 1] != ord("\n"):
            line_start -= 1
            characters += primitives.starts_character(data[line_start])
        if line_start > self.taken:
            self.column = 1
        self.column += characters
        self.taken = end


class LineQuickCutter(QuickCutter):
    """For text with a sentence a line."""

    def sentence_end(self, data: bytes, at: int) -> int:
        self.start = at
        line_end = primitives.find_byte(data, ord("\n"), at, len(data))
        if line_end < 0:
            return -1
        if not primitives.is_visible_ascii(data[at]) and primitives.decoded(data, at, line_end + 1).isspace():
            return -1
        return line_end + 1
