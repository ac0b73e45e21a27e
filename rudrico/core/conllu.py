"""The common shapes of CoNLL-U: comments, words and ranges, in ten columns without stray spaces."""

from __future__ import annotations

from collections.abc import Callable

from rudrico.core import primitives
from rudrico.core.integers import Ints
from rudrico.core.pieces import QuickCutter
from rudrico.core.scanner import Dialect, Scanner
from rudrico.core.texts import Buffer
from rudrico.core.words import Draft, Reading, Word, Words
from rudrico.model import Segment


def _number(data: bytes, start: int, stop: int) -> int:
    """-1 unless it is a short decimal number without a leading zero."""
    if not start < stop < start + 9 or (data[start] == ord("0") and stop > start + 1):
        return -1
    number = 0
    for at in range(start, stop):
        if not ord("0") <= data[at] <= ord("9"):
            return -1
        number = 10 * number + data[at] - ord("0")
    return number


class ConlluQuickCutter(QuickCutter):
    def sentence_end(self, data: bytes, at: int) -> int:
        self.start = at
        has_rows = False
        while (stop := primitives.find_byte(data, ord("\n"), at, len(data))) >= 0:
            if stop == at or (stop == at + 1 and data[at] == ord("\r")):
                return stop + 1 if has_rows else -1
            if ord("0") <= data[at] <= ord("9"):
                has_rows = True
            elif data[at] != ord("#") or primitives.find(data, b"global.columns", 6, at, stop) >= 0:
                return -1
            at = stop + 1
        return -1


class ConlluScanner(Scanner):
    """A word's text is its columns from FORM to FEATS, and then MISC if that has one of `own_keys`.

    `changed_row` gives the line that a word's line becomes with another segment in its place.
    """

    def __init__(
        self,
        words: Words,
        dialect: Dialect,
        own_keys: list[bytes],
        changed_row: Callable[[str, Segment], str],
    ) -> None:
        Scanner.__init__(self, words, dialect)
        self._own_keys = own_keys
        self._changed_row = changed_row
        self._tabs = Ints()

    def read(self, data: bytes, draft: Draft) -> bool:
        has_own_keys = False
        for key in self._own_keys:
            has_own_keys = has_own_keys or primitives.find(data, key, 0, 0, len(data)) >= 0
        highest = range_end = at = 0  # the highest number that a head or a range names
        while (stop := primitives.find_byte(data, ord("\n"), at, len(data))) >= 0:
            if data[at] != ord("#") and stop > at + (data[at] == ord("\r")):
                if not self._find_tabs(data, at, stop) or len(draft.words) > self.most_words:
                    return False
                following = len(draft.words) + 1
                first, head = self._tabs.cells[0], self._tabs.cells[5] + 1
                if _number(data, at, first) == following:
                    if not primitives.stands_at(data, b"_\t", head):
                        number = _number(data, head, self._tabs.cells[6])
                        highest = max(highest, number if number >= 0 else len(data))
                    draft.words.append(self._word_of_row(data, stop, has_own_keys))
                else:
                    dash = primitives.find_byte(data, ord("-"), at, first)
                    if _number(data, at, dash) != following or range_end >= following:
                        return False
                    range_end = _number(data, dash + 1, first)
                    if range_end < following or not ord(" ") < data[self._tabs.cells[8] + 1] < 127:
                        return False
            at = stop + 1
        return at == len(data) and max(highest, range_end) <= len(draft.words)

    def read_gaps(self, draft: Draft) -> list[str]:
        data, gaps = draft.data, [" "] * (len(draft.originals) + 1)
        at = covered = 0
        while (stop := primitives.find_byte(data, ord("\n"), at, len(data))) >= 0:
            if data[at] != ord("#") and self._find_tabs(data, at, stop):
                # The last word of the row's token, which for a range follows the dash.
                first = self._tabs.cells[0]
                last = _number(data, max(at, primitives.find_byte(data, ord("-"), at, first) + 1), first)
                misc = self._tabs.cells[8] + 1
                if last > covered and data[misc] != ord("_"):
                    gaps[last] = "" if b"SpaceAfter=No" in data[misc:stop].strip(b" \r").split(b"|") else " "
                covered = max(covered, last)
            at = stop + 1
        return gaps

    def _find_tabs(self, data: bytes, at: int, stop: int) -> bool:
        """Whether the line has ten columns, none of them empty."""
        self._tabs.size = 0
        while (tab := primitives.find_byte(data, ord("\t"), at, stop)) > at:
            self._tabs.add(tab)
            at = tab + 1
        return tab < 0 and at < stop and data[at] not in b" \r" and self._tabs.size == 9

    def _word_of_row(self, data: bytes, stop: int, with_misc: bool) -> Word:
        start, end = self._tabs.cells[0] + 1, self._tabs.cells[5]
        if not with_misc:
            return self.word(data, start, end)
        text = data[start:end] + data[self._tabs.cells[8] : stop]
        return self.word(text, 0, len(text))

    def plain_word(self, text: bytes) -> Word | None:
        if primitives.count_byte(text, ord("\t"), 0, len(text)) != 4:
            return None
        lemma = primitives.find_byte(text, ord("\t"), 0, len(text)) + 1
        tags = primitives.find_byte(text, ord("\t"), lemma, len(text)) + 1
        meaning = self.meaning(text, tags, len(text))
        if meaning is None:
            return None
        readings: list[Reading] = []
        self.add_readings(readings, primitives.decoded(text, lemma, tags - 1), meaning.choices, 0, 0)
        word = self.words.word(primitives.decoded(text, 0, lemma - 1), readings)
        word.source = b""  # its text stays in the sentence's rows
        return word

    def write(self, draft: Draft, output: Buffer) -> bool:
        if len(draft.words) != len(draft.originals):
            return False
        for index in range(len(draft.words) if draft.spans is not None else 0):
            if draft.spans and draft.spans[index] != (index, index):
                return False
            if draft.words[index].surface != draft.originals[index].surface:
                return False
        data = draft.data
        copied = at = index = 0
        while index < len(draft.words):
            stop = primitives.find_byte(data, ord("\n"), at, len(data))
            if _number(data, at, primitives.find_byte(data, ord("\t"), at, stop)) == index + 1:
                if draft.words[index] is not draft.originals[index]:
                    line = self._changed_row(primitives.decoded(data, at, stop), draft.words[index].segment())
                    output.add_part(data, copied, at)
                    output.add((line + "\r" * _has_returns(data)).encode())
                    copied = stop
                index += 1
            at = stop + 1
        output.add_part(data, copied, len(data))
        return True


def _has_returns(data: bytes) -> bool:
    return primitives.stands_at(data, b"\r", max(0, primitives.find_byte(data, ord("\n"), 0, len(data)) - 1))
