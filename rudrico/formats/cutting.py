"""Finds where sentences lie in a stream of text. That is cheap, and must be done in order."""

from __future__ import annotations

from collections.abc import Iterator

from rudrico import limits
from rudrico.core.scan.pieces import NO_SCOPE, Piece, QuickCutter, Scope
from rudrico.errors import InputError, Warn, place
from rudrico.files.sniffing import is_wordless
from rudrico.formats.options import Options

FLUSH = "flush"  # the mark of a piece that asks for an answer at once


def advance(line: int, column: int, text: str) -> tuple[int, int]:
    lines = text.count("\n")
    if not lines:
        return line, column + len(text)
    return line + lines, len(text) - text.rfind("\n")


class Cutter:
    """A format cuts `buffer` from `taken` on. Its `quick` cutter, in the core, gets the first try."""

    quick: QuickCutter | None = None
    scope: Scope = NO_SCOPE
    how_words_look = ""  # for one whose input has none

    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        self.options = options
        self.buffer = ""
        self.taken = 0
        self.file = file
        self._warn = warn
        self._warned: set[str] = set()
        self._line = self._column = 1

    def start_at(self, line: int, column: int) -> None:
        self._line = line
        self._column = column

    @property
    def pending(self) -> int:
        return len(self.buffer) - self.taken

    def feed(self, data: bytes) -> Iterator[Piece]:
        """The pieces that these whole characters of UTF-8 complete. No data is the end of the input."""
        final = not data
        data = self.buffer[self.taken :].encode() + data
        if (quick := self.quick) and self.options.short_cuts and len(data) <= limits.SENTENCE_CHARACTERS:
            yield from quick.cut(data, self._line, self._column, self.scope)
            data = data[quick.taken :]
            self._line = quick.line
            self._column = quick.column
        self.buffer = data.decode()
        self.taken = 0
        yield from self.cut(final)
        self._check_length(self.pending)

    def cut(self, final: bool) -> Iterator[Piece]:
        raise NotImplementedError

    def check_beginning(self, head: str) -> None:
        """Warns if the input seems to be of a kind that this format would misread."""

    def has_words(self, piece: Piece) -> bool:
        return bool(piece.data or piece.scope.written_text)

    def has_content(self, piece: Piece) -> bool:
        """For a piece without words: whether it has more than an analyser makes of an empty text."""
        return not piece.mark and not is_wordless(piece.gap)

    def close(self) -> None:
        """Ends whatever it has started."""

    @staticmethod
    def separator(last_text: str) -> str:
        """What must follow a file that ends like this, before another is appended."""
        return "" if last_text.endswith("\n") else "\n"

    def _check_length(self, length: int) -> None:
        if length > limits.SENTENCE_CHARACTERS:
            cause = f"no sentence ends within the limit of {limits.SENTENCE_CHARACTERS:,} characters"
            raise self.error(cause, self.taken)

    def take(self, gap_end: int, end: int, mark: str = "") -> Piece:
        gap = self.buffer[self.taken : gap_end]
        text = self.buffer[gap_end:end]
        self._check_length(len(text))
        line, column = advance(self._line, self._column, gap)
        self._line, self._column = advance(line, column, text)
        self.taken = end
        return Piece(gap, text.encode(), line, column, mark, self.scope)

    def position(self, offset: int | None = None) -> tuple[int, int]:
        """The line and column of an offset in the buffer; by default, of the end of what was fed."""
        end = len(self.buffer) if offset is None else offset
        return advance(self._line, self._column, self.buffer[self.taken : end])

    def error(self, message: str, offset: int | None = None) -> InputError:
        return InputError(message, self.file, *self.position(offset))

    def warn_once(self, message: str, offset: int) -> None:
        if message not in self._warned:
            self._warned.add(message)
            line, _ = self.position(offset)
            self._warn(f"{place(self.file, line)}: warning: {message}")
