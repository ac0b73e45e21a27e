"""Finds the sentences in a CG stream."""

from __future__ import annotations

import re
from collections.abc import Iterator

from rudrico.core.scan.cg_stream import CgQuickCutter
from rudrico.core.scan.pieces import Piece
from rudrico.errors import Warn
from rudrico.formats.cg.lines import OPENS_COHORT, lemma_and_tags
from rudrico.formats.cutting import FLUSH
from rudrico.formats.options import Options
from rudrico.formats.streams import BOUNDARY_MARK, StreamCutter

FLUSH_LINE = "<STREAMCMD:FLUSH>"
_MARK = f'"<{BOUNDARY_MARK}>"'
_COHORT = re.compile(OPENS_COHORT)
_GAP_END = re.compile(rf"\n(?={OPENS_COHORT}|{FLUSH_LINE}[^\S\n]*(?:\n|\Z))")
_COHORT_END = re.compile(rf"\n(?={OPENS_COHORT}|<STREAMCMD:|[^\S\n]*\n)")


class CgCutter(StreamCutter):
    how_words_look = 'in a CG stream, each is a line such as "<casa>", with its readings below it'

    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        super().__init__(file, options, warn)
        self.quick = CgQuickCutter(self.delimiters)
        delimiter = rf'"<{self.delimiter}>"\s'
        self._delimiter_cohort = re.compile(delimiter)
        lines = [FLUSH_LINE, *map(re.escape, self.markup), *[""] * self.by_lines]
        self._boundary = re.compile(rf"\n(?:{delimiter}|(?:{'|'.join(lines)})[^\S\n]*\n)")

    def cut(self, final: bool) -> Iterator[Piece]:
        """The searches see only whole lines, and one request at a time, which ends like the input."""
        *requests, rest = self.buffer.split("\0")
        for request in requests:
            self.buffer = request
            self.taken = 0
            yield from self._cut_lines(True)
            self.buffer = "\0"
            self.taken = 0
            yield self.take(1, 1, FLUSH)
        self.buffer = rest if final else rest[: rest.rfind("\n") + 1]
        self.taken = 0
        yield from self._cut_lines(final)
        self.buffer = rest

    def _cut_lines(self, final: bool) -> Iterator[Piece]:
        text = self.buffer
        line_start = text.rfind("\n") + 1
        line = text[line_start:]
        if line.lstrip().startswith('"') and not (lemma_and_tags(" " + line) and re.search(r'>"|^\s', line)):
            self.buffer = text[:line_start]
            yield from super().cut(False)
            # Only a cohort's lines can be cut off. Between sentences, anything else is text.
            if '"<' in text[self.taken :]:
                raise self.error("the input is cut off in the middle of this line", line_start)
            self.buffer = text
        yield from super().cut(final)

    def _is_mark(self, start: int) -> bool:
        return self.has_mark and self.buffer.startswith(_MARK, start)

    def gap_end(self, start: int, final: bool) -> int:
        buffer = self.buffer
        while self._is_mark(start) or not (_COHORT.match(buffer, start) or self.flush_end(start, True)):
            gap_end = _GAP_END.search(buffer, start)
            if not gap_end:
                return len(buffer)
            start = gap_end.end()
        return start

    def flush_end(self, start: int, final: bool) -> int | None:
        buffer = self.buffer
        if not buffer.startswith(FLUSH_LINE, start):
            return None
        end = buffer.find("\n", start) + 1 or len(buffer)
        return None if buffer[start + len(FLUSH_LINE) : end].strip() else end

    def sentence_end(self, start: int, final: bool) -> int | None:
        buffer = self.buffer
        last: int | None = start
        if not self._delimiter_cohort.match(buffer, start):
            boundary = self._boundary.search(buffer, start)
            last = boundary.start() + 1 if boundary else None
            if forced := self._forced_cut(start, last or len(buffer)):
                return forced
            if last and (self._is_mark(last) or buffer[last] != '"'):
                return last
        if last is not None and (cohort_end := _COHORT_END.search(buffer, last)):
            return cohort_end.end()
        if not final:
            return None
        line_start = max(start, buffer.rfind("\n") + 1)
        return line_start if self.flush_end(line_start, final) else len(buffer)

    def _forced_cut(self, start: int, end: int) -> int | None:
        most = self.options.max_words
        if self.buffer.count('\n"<', start, end) >= most:
            for count, cohort in enumerate(
                re.compile(f"\n(?={OPENS_COHORT})").finditer(self.buffer, start, end), 1
            ):
                if count == most:
                    self.warn_of_forced_cut(cohort.end())
                    return cohort.end()
        return None
