"""The text of one rule file, and places in it."""

from __future__ import annotations

from bisect import bisect_right
from itertools import accumulate

from rudrico.errors import RuleError


class Source:
    """`encoding` is the one that the user named, which holds for the files that this one names too."""

    __slots__ = ("_line_starts", "encoding", "name", "text")

    def __init__(self, name: str, text: str, encoding: str | None = None) -> None:
        self.encoding = encoding
        self.name = name
        self.text = text
        self._line_starts: list[int] = []

    def _starts(self) -> list[int]:
        if not self._line_starts:
            self._line_starts = list(
                accumulate([len(line) + 1 for line in self.text.split("\n")[:-1]], initial=0)
            )
        return self._line_starts

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, both counted from 1."""
        number = bisect_right(self._starts(), offset)
        return number, offset - self._line_starts[number - 1] + 1

    def offset(self, line: int, column: int) -> int:
        return self._starts()[line - 1] + column - 1

    def line_end(self, offset: int) -> int:
        end = self.text.find("\n", offset)
        return len(self.text) if end < 0 else end

    def problem(self, offset: int, message: str) -> RuleError:
        line, column = self.position(offset)
        return RuleError(
            message, self.name, line, column, self.text[offset - column + 1 : self.line_end(offset)]
        )
