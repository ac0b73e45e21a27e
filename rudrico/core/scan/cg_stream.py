"""The common shapes of the VISL CG stream.

    "<casa>"
    ⇥"casa" n f
    ⇥"casar" vblex

A word's text runs from its cohort line to the next, so it takes in any lines of other text, and a draft needs
no blanks. For the same reason a sentence does not end at its delimiter, but at the next cohort or empty line.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft, Reading, Word
from rudrico.core.scan import layout
from rudrico.core.scan.pieces import Delimiters, QuickCutter
from rudrico.core.scan.scanner import Scanner


class CgQuickCutter(QuickCutter):
    def __init__(self, delimiters: Delimiters) -> None:
        QuickCutter.__init__(self)
        self._delimiters = delimiters

    def sentence_end(self, data: bytes, at: int) -> int:
        piece_start = at
        word_count = 0
        has_delimiter = False
        while (stop := primitives.find_byte(data, ord("\n"), at, len(data))) >= 0:
            kind = self._kind_of_line(data, at, stop)
            if kind == layout.UNUSUAL_LINE:
                return -1
            is_boundary = kind == layout.MARK_LINE or (
                kind == layout.BLANK_LINE and self._delimiters.by_lines
            )
            if word_count and (is_boundary or (has_delimiter and kind != layout.TEXT_LINE)):
                return at if primitives.find_byte(data, ord("\0"), piece_start, stop) < 0 else -1
            if kind in (layout.COHORT_LINE, layout.DELIMITER_LINE):
                if not word_count:
                    self.start = at
                has_delimiter = kind == layout.DELIMITER_LINE
                word_count += 1
                if word_count > self._delimiters.most_words:
                    return -1
            at = stop + 1
        return -1

    def _kind_of_line(self, data: bytes, start: int, stop: int) -> int:
        """`stop` is at its line end, which keeps every look here within the data."""
        if data[start] == ord('"') and data[start + 1] == ord("<"):
            return self._kind_of_cohort(data, start + len(b'"<'), stop)
        if data[start] == ord("<") and (
            self._delimiters.has_markup or primitives.stands_at(data, b"<STREAMCMD:", start)
        ):
            return layout.UNUSUAL_LINE
        while data[start] in b" \t\r":
            start += 1
        if start == stop:
            return layout.BLANK_LINE
        # Any other first character might be a space of another kind.
        return layout.TEXT_LINE if primitives.is_visible_ascii(data[start]) else layout.UNUSUAL_LINE

    def _kind_of_cohort(self, data: bytes, start: int, stop: int) -> int:
        """`start` is at its surface."""
        if data[stop - 1] == ord("\r"):
            stop -= 1
        if not self._delimiters.may_start(data, start):
            closing = primitives.find(data, b'>"', ord(">"), start, stop)
            is_closed = closing >= 0 and data[closing + len(b'>"')] in b" \t\r\n"
            return layout.COHORT_LINE if is_closed else layout.UNUSUAL_LINE
        closing = primitives.find(data, b'>"', ord('"'), start, stop)
        if closing != stop - len(b'>"') or primitives.find_byte(data, ord("\\"), start, stop) >= 0:
            return layout.UNUSUAL_LINE
        surface = primitives.sliced(data, start, closing)
        if self._delimiters.mark and surface == self._delimiters.mark:
            return layout.MARK_LINE
        return layout.DELIMITER_LINE if self._delimiters.has(surface) else layout.COHORT_LINE


class CgScanner(Scanner):
    def read(self, data: bytes, draft: Draft) -> bool:
        if not data.endswith(b"\n"):
            return False
        start = 0
        while start < len(data):
            last_line_end = primitives.find(data, b'\n"<', ord("<"), start, len(data))
            stop = len(data) if last_line_end < 0 else last_line_end + 1
            if not self.note_word(start, stop):
                return False
            start = stop
        self.add_words(data, draft)  # which fails on text that only opens like a cohort
        return True

    def read_gaps(self, draft: Draft) -> list[str]:
        """If any line starts with a colon, such lines have the spaces, and a word without one has none."""
        if not draft.may_hold_text or primitives.find(draft.data, b"\n:", ord(":"), 0, len(draft.data)) < 0:
            return [" "] * len(draft.originals)
        gaps = [" "]
        for word in draft.originals:
            gaps.append(self.dialect.gap_of(word.current_text(self.buffer).decode()) if word.extra else "")
        return gaps

    def is_surely_word(self, text: bytes) -> bool:
        line_end = primitives.find_byte(text, ord("\n"), 0, len(text))
        closing = primitives.find(text, b'>"', ord(">"), len(b'"<'), line_end)
        return closing >= 0 and text[closing + len(b'>"')] in b" \t\r\n"

    def plain_word(self, text: bytes) -> Word | None:
        """One with nothing after its wordform but readings, and with no escape or inner quote."""
        quote = primitives.find_byte(text, ord('"'), 1, len(text))
        if quote < len(b'"<>') or text[quote - 1] != ord(">"):
            return None
        if primitives.find_byte(text, ord("\\"), 0, len(text)) >= 0:
            return None
        line_end = quote + 2 if text[quote + 1] == ord("\r") else quote + 1
        if primitives.find_byte(text, ord("\n"), 0, len(text)) != line_end:
            return None
        readings: list[Reading] = []
        start = line_end + 1
        while start < len(text):
            stop = primitives.find_byte(text, ord("\n"), start, len(text)) + 1
            if not self._add_reading(readings, text, start, stop):
                return None
            start = stop
        if not readings:
            return None
        return self.read_word(primitives.decoded(text, len(b'"<'), quote - 1), readings, text)

    def _add_reading(self, readings: list[Reading], text: bytes, start: int, stop: int) -> bool:
        if not primitives.stands_at(text, b'\t"', start):
            return False
        lemma = start + len(b'\t"')
        lemma_end = primitives.find_byte(text, ord('"'), lemma, stop)
        if lemma_end < 0 or text[lemma_end + 1] != ord(" "):
            return False
        meaning = self.meaning(text, lemma_end + 1, stop - 1)
        if meaning is None:
            return False
        self.add_readings(readings, primitives.decoded(text, lemma, lemma_end), meaning.choices, start, stop)
        return True

    def write(self, draft: Draft, output: Buffer) -> bool:
        if draft.spans is not None and (self.has_extras(draft) or _needs_care(draft.data)):
            return False
        self.spell(draft)
        for word in draft.words:
            if word.output is not None:
                output.add(word.output)
        return True


def _needs_care(data: bytes) -> bool:
    """Whether there may be tags that point at words, or CRLF. Joins and splits must keep those right."""
    for byte in b"#\r":
        if primitives.find_byte(data, byte, 0, len(data)) >= 0:
            return True
    if primitives.find(data, b"ID:", ord(":"), 0, len(data)) >= 0:
        return True
    return primitives.find(data, b"R:", ord(":"), 0, len(data)) >= 0
