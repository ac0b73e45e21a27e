"""The text of one rule file, and places in it."""

from __future__ import annotations

from bisect import bisect_right

from rudrico.errors import RuleError


class Source:
    __slots__ = ("_line_starts", "name", "text")

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text
        self._line_starts: list[int] = []

    def position(self, offset: int) -> tuple[int, int]:
        """The line and column of an offset, both counted from 1."""
        if not self._line_starts:
            start = 0
            for line in self.text.split("\n"):
                self._line_starts.append(start)
                start += len(line) + 1
        number = bisect_right(self._line_starts, offset)
        return number, offset - self._line_starts[number - 1] + 1

    def line_end(self, offset: int) -> int:
        end = self.text.find("\n", offset)
        return len(self.text) if end < 0 else end

    def problem(self, offset: int, message: str) -> RuleError:
        line, column = self.position(offset)
        return RuleError(
            message, self.name, line, column, self.text[offset - column + 1 : self.line_end(offset)]
        )
