"""The common shapes of the Apertium stream.

    ^casa/casa<n><f>/casar<vblex>$ [<b>]^nova/novo<adj><f>$

A word is a unit, from `^` to `$`. The text before it is its blank, which may have superblanks in square
brackets, where `^` and `$` mean nothing. A draft's blanks are those before its words. A backslash escapes any
character, and a NUL asks for a flush, which is left to the formats package.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft, Reading, Word
from rudrico.core.scan.pieces import Delimiters, QuickCutter
from rudrico.core.scan.scanner import Scanner

_REMOVED = "¬".encode()  # before a reading that a trace shows as removed


def _unit_start(data: bytes, at: int) -> int:
    """The `^` after the blank that starts here; or -1 if none follows, or a line end is escaped."""
    in_superblank = False
    while at < len(data):
        byte = data[at]
        if byte == ord("\\"):
            at += 1
            if at == len(data) or data[at] in b"\0\n":
                return -1
        elif byte == ord("\0"):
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
    first_dollar = primitives.find_byte(data, ord("$"), start, len(data))
    if first_dollar < 0:
        return -1
    if primitives.count_bytes(data, ord("\\"), ord("^"), ord("\0"), start + 1, first_dollar) == 0:
        return first_dollar + 1
    at = start + 1
    while at < len(data) and data[at] not in b"^\0":
        if data[at] == ord("$"):
            return at + 1
        if data[at] == ord("\\") and at + 1 < len(data) and data[at + 1] != ord("\0"):
            at += 1
        at += 1
    return -1


class ApertiumQuickCutter(QuickCutter):
    def __init__(self, delimiters: Delimiters) -> None:
        QuickCutter.__init__(self)
        self._delimiters = delimiters

    def sentence_end(self, data: bytes, at: int) -> int:
        delimiters = self._delimiters
        word_count = 0
        while (start := _unit_start(data, at)) >= 0 and (end := _unit_end(data, start)) >= 0:
            if word_count and delimiters.by_lines and primitives.find_byte(data, ord("\n"), at, start) >= 0:
                return at
            if not word_count:
                if start - len(b"]]") >= at and primitives.stands_at(data, b"]]", start - len(b"]]")):
                    return -1  # the blank may be bound to the word, and so belong to the sentence
                self.start = start
            if delimiters.may_start(data, start + 1):
                stop = start + 1
                while data[stop] not in b"/<$\\":
                    stop += 1
                if data[stop] == ord("\\"):
                    return -1
                surface = primitives.sliced(data, start + 1, stop)
                if delimiters.mark and surface == delimiters.mark:
                    if word_count:
                        return at
                    at = end
                    continue
                if delimiters.has(surface):
                    return end
            word_count += 1
            if word_count > delimiters.most_words:
                return -1
            at = end
        return -1


def _has_harmless_escapes(text: bytes) -> bool:
    """Whether each escape stands inside a tag and is no slash, so that it hides no edge of a reading."""
    is_in_tag = False
    at = 0
    while at < len(text):
        if text[at] == ord("\\"):
            at += 1
            if not is_in_tag or text[at] == ord("/"):
                return False
        elif text[at] in b"<>/":
            is_in_tag = text[at] == ord("<")
        at += 1
    return True


class ApertiumScanner(Scanner):
    def read(self, data: bytes, draft: Draft) -> bool:
        at = 0
        while at < len(data):
            start = _unit_start(data, at)
            end = _unit_end(data, start) if start >= 0 else -1
            if end < 0 or not self.note_word(start, end):
                return False
            draft.blanks.append(primitives.sliced(data, at, start))
            if start > at + 1 or (start > at and data[at] != ord(" ")):
                draft.may_hold_text = True
            at = end
        self.add_words(data, draft)
        return True

    def read_gaps(self, draft: Draft) -> list[str]:
        gaps = []
        for blank in draft.blanks:
            if not blank:
                gaps.append("")
            elif blank == b" ":
                gaps.append(" ")
            else:
                gaps.append(self.dialect.gap_of(blank.decode()))
        return gaps

    def plain_word(self, text: bytes) -> Word | None:
        """One with a surface that has no tags, and no removed reading. Only tags may have escapes."""
        dollar = len(text) - 1
        start = primitives.find_byte(text, ord("/"), 0, dollar)
        if start < 0 or primitives.count_bytes(text, ord("<"), ord(">"), ord("\0"), 0, start):
            return None
        has_escapes = primitives.find_byte(text, ord("\\"), 0, dollar) >= 0
        if has_escapes and not _has_harmless_escapes(text):
            return None
        if primitives.find(text, _REMOVED, _REMOVED[1], 0, dollar) >= 0:
            return None
        surface = primitives.decoded(text, 1, start)
        readings: list[Reading] = []
        while start < dollar:
            stop = primitives.find_byte(text, ord("/"), start + 1, dollar)
            if stop < 0:
                stop = dollar
            if not self._add_reading(readings, text, start, stop):
                return None
            start = stop
        return self.read_word(surface, readings, text)

    def _add_reading(self, readings: list[Reading], text: bytes, start: int, stop: int) -> bool:
        """Its text starts with its slash."""
        tags = primitives.find_byte(text, ord("<"), start, stop)
        lemma = primitives.decoded(text, start + 1, stop if tags < 0 else tags)
        if tags < 0:
            self.add_readings(
                readings, lemma, self.tags_of(self.dialect.meaning_of_lemma(lemma)), start, stop
            )
            return True
        meaning = self.meaning(text, tags, stop)
        if meaning is None:
            return False
        self.add_readings(readings, lemma + meaning.lemma_suffix, meaning.choices, start, stop)
        return True

    def write(self, draft: Draft, output: Buffer) -> bool:
        blanks = (
            draft.blanks
            if draft.gap_origins is None
            else _blanks_after_edits(draft.blanks, draft.gap_origins)
        )
        if blanks is None:
            return False
        self.spell(draft)
        for at in range(len(draft.words)):
            output.add(blanks[at])
            output.add(draft.words[at].output or b"")
        return True


def _blanks_after_edits(blanks: list[bytes], origins: list[int]) -> list[bytes] | None:
    """The blank before each unit, if none is bound to a word and those that are gone were spaces."""
    kept = []
    next_unused = 0
    for origin in [*origins, len(blanks)]:  # the last round checks those that are gone from the end
        for at in range(next_unused, origin):
            if blanks[at].strip(b" "):
                return None
        kept.append(blanks[origin] if 0 <= origin < len(blanks) else b" ")
        next_unused = max(next_unused, origin + 1)
    for blank in blanks:
        if len(blank) > 1 and b"]]" in blank:
            return None
    return kept
