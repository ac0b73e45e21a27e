"""The common shapes of the Apertium stream."""

from __future__ import annotations

from rudrico.core import primitives
from rudrico.core.pieces import Delimiters, QuickCutter
from rudrico.core.scanner import Scanner
from rudrico.core.texts import Buffer
from rudrico.core.words import Draft, Reading, Word

_REMOVED = "¬".encode()


def _unit_start(data: bytes, at: int) -> int:
    """The `^` after the blank that starts here; or -1 if none follows, or a line end is escaped."""
    in_superblank = False
    while at < len(data):
        byte = data[at]
        if byte == ord("\\"):
            at += 1
            if at == len(data) or data[at] == 0 or data[at] == ord("\n"):
                return -1
        elif byte == 0:
            return -1
        elif in_superblank:
            in_superblank = byte != ord("]")
        elif byte == ord("^"):
            return at
        elif byte == ord("$"):
            return -1
        else:
            in_superblank = byte == ord("[")
        at += 1
    return -1


def _unit_end(data: bytes, start: int) -> int:
    """After the `$` of the unit that starts here; or -1."""
    end = primitives.find_byte(data, ord("$"), start, len(data))
    if end < 0:
        return -1
    if primitives.count_bytes(data, ord("\\"), ord("^"), 0, start + 1, end) == 0:
        return end + 1
    at = start + 1
    while at < len(data) and data[at] != ord("^") and data[at] != 0:
        if data[at] == ord("$"):
            return at + 1
        at += 2 if data[at] == ord("\\") and at + 1 < len(data) and data[at + 1] != 0 else 1
    return -1


class ApertiumQuickCutter(QuickCutter):
    def __init__(self, delimiters: Delimiters) -> None:
        QuickCutter.__init__(self)
        self._delimiters = delimiters

    def sentence_end(self, data: bytes, at: int) -> int:
        delimiters = self._delimiters
        count = 0
        while (start := _unit_start(data, at)) >= 0 and (end := _unit_end(data, start)) >= 0:
            if count and delimiters.by_lines and primitives.find_byte(data, ord("\n"), at, start) >= 0:
                return at
            if not count:
                if start - 2 >= at and primitives.stands_at(data, b"]]", start - 2):
                    return -1  # it may be bound to the word
                self.start = start
            if delimiters.may_start(data, start + 1):
                stop = start + 1
                while data[stop] not in b"/<$\\":
                    stop += 1
                surface = data[start + 1 : stop]
                if data[stop] == ord("\\"):
                    return -1
                if delimiters.mark and surface == delimiters.mark:
                    if count:
                        return at
                    at = end
                    continue
                if delimiters.has(surface):
                    return end
            count += 1
            if count > delimiters.most_words:
                return -1
            at = end
        return -1


class ApertiumScanner(Scanner):
    """A draft's blanks are those before its words."""

    def read(self, data: bytes, draft: Draft) -> bool:
        at = 0
        while at < len(data):
            start = _unit_start(data, at)
            end = _unit_end(data, start) if start >= 0 else -1
            if end < 0 or not self.note_word(start, end):
                return False
            draft.blanks.append(data[at:start])
            draft.may_hold_text |= start > at + 1 or (start > at and data[at] != ord(" "))
            at = end
        self.add_words(data, draft)
        return True

    def read_gaps(self, draft: Draft) -> list[str]:
        return [
            " " if blank == b" " else self.dialect.gap_of(blank.decode()) if blank else ""
            for blank in draft.blanks
        ]

    def plain_word(self, text: bytes) -> Word | None:
        tail = len(text) - 1
        start = primitives.find_byte(text, ord("/"), 0, tail)
        if start < 0 or primitives.count_bytes(text, ord("<"), ord(">"), 0, 0, start):
            return None
        if primitives.find_byte(text, ord("\\"), 0, tail) >= 0:
            return None
        if primitives.find(text, _REMOVED, 1, 0, tail) >= 0:
            return None
        surface = primitives.decoded(text, 1, start)
        readings: list[Reading] = []
        while start < tail:
            stop = primitives.find_byte(text, ord("/"), start + 1, tail)
            stop = tail if stop < 0 else stop
            if not self._add_reading(readings, text, start, stop):
                return None
            start = stop
        return self.read_word(surface, readings, text, tail)

    def _add_reading(self, readings: list[Reading], text: bytes, start: int, stop: int) -> bool:
        tags = primitives.find_byte(text, ord("<"), start, stop)
        lemma = primitives.decoded(text, start + 1, stop if tags < 0 else tags)
        if tags < 0:
            self.add_readings(
                readings, lemma, self.tags_of(self.dialect.meaning_of_lemma(lemma)), start, stop
            )
            return True
        meaning = self.meaning(text, tags, stop)
        if meaning is not None:
            self.add_readings(readings, lemma + meaning.suffix, meaning.choices, start, stop)
        return meaning is not None

    def write(self, draft: Draft, output: Buffer) -> bool:
        blanks = (
            draft.blanks
            if draft.gap_origins is None
            else _blanks_after_edits(draft.blanks, draft.gap_origins)
        )
        if blanks is None:
            return False
        self.spell(draft, None if draft.spans is None else self.style_of(draft))
        for at in range(len(draft.words)):
            output.add(blanks[at])
            output.add(draft.words[at].shown or b"")
        return True


def _blanks_after_edits(blanks: list[bytes], origins: list[int]) -> list[bytes] | None:
    """The blank before each unit, if none is bound to a word and those that are gone were spaces."""
    found = []
    done = 0
    for origin in [*origins, len(blanks)]:
        for at in range(done, origin):
            if blanks[at].strip(b" "):
                return None
        found.append(blanks[origin] if 0 <= origin < len(blanks) else b" ")
        done = max(done, origin + 1)
    for blank in blanks:
        if len(blank) > 1 and b"]]" in blank:
            return None
    return found
