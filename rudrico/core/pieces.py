"""The pieces that a stream of text is cut into, and what the formats' short cuts to them share."""

from __future__ import annotations

from collections.abc import Iterable

from rudrico.core import primitives

# In XML: the DOCTYPE, and the start tags of the open elements. In CoNLL-U Plus: nothing, and the columns.
Scope = tuple[str, tuple[str, ...]]
NO_SCOPE: Scope = ("", ())


class Piece:
    """Text that passes through, then one sentence in UTF-8 or none. A `mark` says what the gap is."""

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


class Delimiters:
    """The surfaces that end a sentence in a stream. `mark`, if it is not empty, belongs to no sentence."""

    def __init__(self, surfaces: Iterable[str], mark: str, by_lines: bool, most_words: int) -> None:
        self._surfaces = [surface.encode() for surface in surfaces]
        starts = {surface[:1] for surface in self._surfaces}
        self._may_start = bytes([bytes([byte]) in starts or b"" in starts for byte in range(256)])
        self.has_markup = False
        for each in self._surfaces:
            self.has_markup |= len(each) > 2 and each.startswith(b"<") and each.endswith(b">")
        self.mark = mark.encode()
        self.by_lines = by_lines
        self.most_words = most_words

    def may_start(self, data: bytes, at: int) -> bool:
        """Whether a delimiter could stand here, with or without a backslash."""
        return bool(self._may_start[data[at + (data[at] == ord("\\"))]] or self._may_start[data[at]])

    def has(self, surface: bytes) -> bool:
        return surface in self._surfaces


class QuickCutter:
    """Cuts whole sentences off a buffer for as long as they are plain. The format's cutter does the rest."""

    def __init__(self) -> None:
        self.line = self.column = 1
        self.taken = self.start = 0

    def cut(self, data: bytes, line: int, column: int, scope: Scope) -> list[Piece]:
        """Afterwards `taken`, `line` and `column` say where the rest begins."""
        self.line, self.column, self.taken = line, column, 0
        pieces = []
        while (end := self.sentence_end(data, self.taken)) >= 0:
            gap = primitives.decoded(data, self.taken, self.start)
            self._advance(data, self.start)
            pieces.append(Piece(gap, data[self.start : end], self.line, self.column, "", scope))
            self._advance(data, end)
        return pieces

    def sentence_end(self, data: bytes, at: int) -> int:
        """The end of the next sentence, with its `start` set; or -1 if it is unfinished or not plain."""
        raise NotImplementedError

    def _advance(self, data: bytes, end: int) -> None:
        self.line += primitives.count_byte(data, ord("\n"), self.taken, end)
        at, characters = end, 0
        while at > self.taken and data[at - 1] != ord("\n"):
            at -= 1
            characters += data[at] & 0xC0 != 0x80  # the later bytes of a character do not count
        self.column = characters + (1 if at > self.taken else self.column)
        self.taken = end


class LineQuickCutter(QuickCutter):
    """For text with a sentence a line."""

    def sentence_end(self, data: bytes, at: int) -> int:
        self.start = at
        end = primitives.find_byte(data, ord("\n"), at, len(data)) + 1
        if not end or (not ord(" ") < data[at] < 127 and primitives.decoded(data, at, end).isspace()):
            return -1
        return end
