"""Finds the sentences in an Apertium stream."""

from __future__ import annotations

import re

from rudrico.core.scan.apertium import ApertiumQuickCutter
from rudrico.errors import Warn
from rudrico.formats.apertium.blanks import (
    BLANK,
    UNIT,
    UNIT_REST,
    blank_pattern,
    run_without,
    unescape,
    wordbound_start,
)
from rudrico.formats.options import Options
from rudrico.formats.streams import BOUNDARY_MARK, StreamCutter

_MARK_OPENINGS = tuple(f"^{BOUNDARY_MARK}{following}" for following in "/<$")


class ApertiumCutter(StreamCutter):
    how_words_look = "in an Apertium stream, each is a unit such as ^casa/casa<n>$"

    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        super().__init__(file, options, warn)
        self.quick = None if self.markup else ApertiumQuickCutter(self.delimiters)
        self._delimiter_unit = re.compile(rf"\^{self.delimiter}[/<$]")
        blank = blank_pattern(r"\n" if self.by_lines else "")
        ordinary = rf"{blank}\^(?!{self.delimiter}[/<$]){UNIT_REST}"
        self._ordinary_units = re.compile(rf"(?:{ordinary}){{0,{options.max_words}}}")

    @staticmethod
    def separator(last_text: str) -> str:
        return ""

    def _blank_end(self, start: int) -> int:
        blank = BLANK.match(self.buffer, start)
        return blank.end() if blank else start

    def _is_mark(self, unit: re.Match[str] | None) -> bool:
        return self.has_mark and unit is not None and unit[0].startswith(_MARK_OPENINGS)

    def gap_end(self, start: int, final: bool) -> int:
        buffer = self.buffer
        end = self._blank_end(start)
        while self._is_mark(unit := UNIT.match(buffer, end)) and unit:
            start = unit.end()
            end = self._blank_end(start)
        if buffer.startswith("\0", end) or (final and end == len(buffer)):
            return end
        if not buffer.startswith("^", end) and buffer.find("[[", start, end) >= 0:
            return start  # it may yet turn out to be bound to a word
        return start + wordbound_start(buffer[start:end])

    def flush_end(self, start: int, final: bool) -> int | None:
        return start + 1 if self.buffer.startswith("\0", start) else None

    def sentence_end(self, start: int, final: bool) -> int | None:
        buffer = self.buffer
        run = self._ordinary_units.match(buffer, start)
        end = run.end() if run else start
        if self.markup and (before := self._end_before_markup(start, end)):
            return before
        following = self._blank_end(end)
        if end > start and self.by_lines and buffer.find("\n", end, following) >= 0:
            return end
        if unit := UNIT.match(buffer, following):
            if end == start or self._delimiter_unit.match(buffer, following):
                return end if self._is_mark(unit) and end > start else unit.end()
            self.warn_of_forced_cut(following)
            return end
        if following == len(buffer) or buffer[following] == "\0":
            return end if end > start and (final or following < len(buffer)) else None
        return self._end_of_damage(following, final)

    def _end_before_markup(self, start: int, end: int) -> int | None:
        while start < end and (unit := UNIT.match(self.buffer, self._blank_end(start))):
            start = unit.end()
            blank = unescape(self.buffer[start : self._blank_end(start)])
            if any(markup in blank for markup in self.markup):
                return start
        return None

    def _end_of_damage(self, at: int, final: bool) -> int | None:
        """Text that is neither blank nor unit is unfinished, or else broken, which the codec reports."""
        buffer = self.buffer
        unfinished = rf"(?:\^{run_without('^$')}|\[{run_without(chr(92) + ']')})?\\?\Z"
        if re.compile(unfinished).match(buffer, at):
            if final:
                what = {"^": "a unit: its `$`", "[": "a superblank: its `]`"}.get(
                    buffer[at], "an escape: its letter"
                )
                raise self.error(f"the input is cut off in {what} is missing", at)
            return None
        stop = re.compile(rf"\n|(?=\0)|\^{self.delimiter}/{UNIT_REST}").search(buffer, at + 1)
        if stop:
            return stop.end()
        return len(buffer) if final else None
