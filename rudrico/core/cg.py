"""The common shapes of the VISL CG stream."""

from __future__ import annotations

from rudrico.core import primitives
from rudrico.core.pieces import Delimiters, QuickCutter
from rudrico.core.scanner import Scanner
from rudrico.core.texts import Buffer
from rudrico.core.words import Draft, Reading, Word

_UNUSUAL, _TEXT, _BLANK, _COHORT, _DELIMITER, _MARK = range(6)


def _opens_cohort(data: bytes, start: int, stop: int) -> bool:
    """Whether the rest of a line after its `"<` evidently has the `>"` that a cohort needs."""
    at = primitives.find(data, b'>"', 0, start, stop)
    return at >= 0 and data[at + 2] in b" \t\r\n"


class CgQuickCutter(QuickCutter):
    def __init__(self, delimiters: Delimiters) -> None:
        QuickCutter.__init__(self)
        self._delimiters = delimiters

    def sentence_end(self, data: bytes, at: int) -> int:
        count, begun = 0, at
        is_last = False
        while (stop := primitives.find_byte(data, ord("\n"), at, len(data))) >= 0:
            line = self._kind_of_line(data, at, stop)
            if line == _UNUSUAL:
                return -1
            is_boundary = line == _MARK or (line == _BLANK and self._delimiters.by_lines)
            if count and (is_boundary or (is_last and line != _TEXT)):
                return at if primitives.find_byte(data, 0, begun, stop) < 0 else -1
            if line in (_COHORT, _DELIMITER):
                self.start = self.start if count else at
                is_last = line == _DELIMITER
                count += 1
                if count > self._delimiters.most_words:
                    return -1
            at = stop + 1
        return -1

    def _kind_of_line(self, data: bytes, start: int, stop: int) -> int:
        if data[start] == ord('"') and data[start + 1] == ord("<"):
            return self._kind_of_cohort(data, start + 2, stop)
        if data[start] == ord("<") and (
            self._delimiters.has_markup or primitives.stands_at(data, b"<STREAMCMD:", start)
        ):
            return _UNUSUAL
        while data[start] in b" \t\r":
            start += 1
        return _BLANK if start == stop else _TEXT if ord(" ") < data[start] < 127 else _UNUSUAL

    def _kind_of_cohort(self, data: bytes, start: int, stop: int) -> int:
        stop -= data[stop - 1] == ord("\r")
        if not self._delimiters.may_start(data, start):
            return _COHORT if _opens_cohort(data, start, stop) else _UNUSUAL
        closes = primitives.find(data, b'>"', 1, start, stop) == stop - 2
        if not closes or primitives.find_byte(data, ord("\\"), start, stop) >= 0:
            return _UNUSUAL
        surface = data[start : stop - 2]
        if self._delimiters.mark and surface == self._delimiters.mark:
            return _MARK
        return _DELIMITER if self._delimiters.has(surface) else _COHORT


class CgScanner(Scanner):
    def read(self, data: bytes, draft: Draft) -> bool:
        if not data.endswith(b"\n"):
            return False
        start = 0
        while start < len(data):
            stop = primitives.find(data, b'\n"<', 2, start, len(data)) + 1 or len(data)
            if not self.note_word(start, stop):
                return False
            start = stop
        self.add_words(data, draft)  # which fails on text that only opens like a cohort
        return True

    def read_gaps(self, draft: Draft) -> list[str]:
        if not draft.may_hold_text or primitives.find(draft.data, b"\n:", 1, 0, len(draft.data)) < 0:
            return [" "] * len(draft.originals)
        gaps = [" "]
        for word in draft.originals:
            gaps.append(self.dialect.gap_of(word.own_text(self.buffer).decode()) if word.has_extra else "")
        return gaps

    def plain_word(self, text: bytes) -> Word | None:
        quote = primitives.find_byte(text, ord('"'), 1, len(text))
        if (
            quote < 3
            or text[quote - 1] != ord(">")
            or primitives.find_byte(text, ord("\\"), 0, len(text)) >= 0
        ):
            return None
        start = quote + 2 + (text[quote + 1] == ord("\r"))
        if primitives.find_byte(text, ord("\n"), 0, len(text)) != start - 1:
            return None
        surface = primitives.decoded(text, 2, quote - 1)
        readings: list[Reading] = []
        while start < len(text):
            stop = primitives.find_byte(text, ord("\n"), start, len(text)) + 1
            if not primitives.stands_at(text, b'\t"', start):
                return None
            quote = primitives.find_byte(text, ord('"'), start + 2, stop)
            meaning = (
                self.meaning(text, quote + 1, stop - 1) if quote > 0 and text[quote + 1] == ord(" ") else None
            )
            if meaning is None:
                return None
            self.add_readings(
                readings, primitives.decoded(text, start + 2, quote), meaning.choices, start, stop
            )
            start = stop
        return self.read_word(surface, readings, text, len(text)) if readings else None

    def write(self, draft: Draft, output: Buffer) -> bool:
        if draft.spans is not None and (self.has_extras(draft) or _may_point_or_return(draft.data)):
            return False
        self.spell(draft, None if draft.spans is None else self.style_of(draft))
        for word in draft.words:
            if word.shown is not None:
                output.add(word.shown)
        return True


def _may_point_or_return(data: bytes) -> bool:
    """Whether there may be tags that point at words, or CRLF. Edits in such text take more care."""
    for byte in b"#\r":
        if primitives.find_byte(data, byte, 0, len(data)) >= 0:
            return True
    return (
        primitives.find(data, b"ID:", 2, 0, len(data)) >= 0
        or primitives.find(data, b"R:", 1, 0, len(data)) >= 0
    )
