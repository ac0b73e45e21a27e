"""Finds where sentences lie in a stream of text. That is cheap, and must be done in order."""

from __future__ import annotations

from rudrico import limits
from rudrico.errors import InputError, place
from rudrico.formats.base import Options

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import Any

    from rudrico.errors import Warn
    from rudrico.formats.base import Piece


def advance(line: int, column: int, text: str) -> tuple[int, int]:
    lines = text.count("\n")
    return line + lines, len(text) - text.rfind("\n") if lines else column + len(text)


class Cutter:
    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        self._file = file
        self._options = options
        self._warn = warn
        self._warned: set[str] = set()
        self._buffer = ""
        self._taken = 0
        self._line = self._column = 1

    @property
    def pending(self) -> int:
        return len(self._buffer) - self._taken

    def feed(self, text: str) -> Iterator[Piece]:
        """The pieces that this text completes. Empty text is the end of the input."""
        self._buffer = self._buffer[self._taken :] + text
        self._taken = 0
        yield from self._cut(final=not text)
        self._check_length(self.pending)

    def _cut(self, final: bool) -> Iterator[Piece]:
        raise NotImplementedError

    @staticmethod
    def separator(last_text: str) -> str:
        """What must follow a file that ends like this, before another is appended."""
        return "" if last_text.endswith("\n") else "\n"

    def _check_length(self, length: int) -> None:
        if length > limits.SENTENCE_CHARACTERS:
            cause = f"no sentence ends within the limit of {limits.SENTENCE_CHARACTERS:,} characters"
            raise self.error(cause, self._taken)

    def _take(self, gap_end: int, end: int, context: Any = None) -> Piece:
        gap, text = self._buffer[self._taken : gap_end], self._buffer[gap_end:end]
        if len(text) > limits.SENTENCE_CHARACTERS:
            self._check_length(len(text))
        line, column = advance(self._line, self._column, gap)
        self._line, self._column = advance(line, column, text)
        self._taken = end
        return gap, text, line, column, context

    def position(self, offset: int | None = None) -> tuple[int, int]:
        """The line and column of an offset in the buffer; by default, of the end of what was fed."""
        end = len(self._buffer) if offset is None else offset
        return advance(self._line, self._column, self._buffer[self._taken : end])

    def error(self, message: str, offset: int | None = None) -> InputError:
        return InputError(message, self._file, *self.position(offset))

    def _warn_once(self, message: str, offset: int) -> None:
        if message not in self._warned:
            self._warned.add(message)
            self._warn(f"{place(self._file, self.position(offset)[0])}: warning: {message}")
