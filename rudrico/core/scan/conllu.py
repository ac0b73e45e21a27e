"""The common shapes of CoNLL-U: comments, words and ranges, in ten columns without stray spaces.

A row's ID and HEAD differ from one occurrence of a word to the next, so a word's text is only its columns
from FORM to FEATS. MISC is added if the sentence has one of our own keys there. The rows stay in the draft's
data, and are copied to the output as they are, but for those whose word a rule has changed. A join or a split
renumbers the rows, and is left to the formats package.

The scanner gives up on whatever the codec would refuse, such as a HEAD beyond the last word.
"""

from __future__ import annotations

from collections.abc import Callable

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints
from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft, Reading, Vocab, Word
from rudrico.core.scan import layout
from rudrico.core.scan.pieces import QuickCutter
from rudrico.core.scan.scanner import Dialect, Scanner
from rudrico.model import Segment

_MOST_DIGITS = 8


def _number(data: bytes, start: int, stop: int) -> int:
    """-1 unless it is a short decimal number without a leading zero."""
    if not 0 < stop - start <= _MOST_DIGITS or (data[start] == ord("0") and stop > start + 1):
        return -1
    number = 0
    for at in range(start, stop):
        if not primitives.is_digit(data[at]):
            return -1
        number = 10 * number + data[at] - ord("0")
    return number


def _is_empty(data: bytes, start: int, stop: int) -> bool:
    """For a line, without its line feed."""
    return stop == start or (stop == start + 1 and data[start] == ord("\r"))


class ConlluQuickCutter(QuickCutter):
    def sentence_end(self, data: bytes, at: int) -> int:
        self.start = at
        has_rows = False
        while (stop := primitives.find_byte(data, ord("\n"), at, len(data))) >= 0:
            if _is_empty(data, at, stop):
                return stop + 1 if has_rows else -1
            if primitives.is_digit(data[at]):
                has_rows = True
            elif data[at] != ord("#") or primitives.find(data, b"global.columns", ord("."), at, stop) >= 0:
                return -1
            at = stop + 1
        return -1


class RowColumns:
    """Where the columns of one row lie."""

    def __init__(self) -> None:
        self._tabs = Ints()

    def start(self, column: int) -> int:
        """For any column but the first."""
        return self._tabs.cells[column - 1] + 1

    def stop(self, column: int) -> int:
        """For any column but the last."""
        return self._tabs.cells[column]

    def find(self, data: bytes, at: int, stop: int) -> bool:
        """Whether the line has all the columns, and none of them is empty."""
        self._tabs.size = 0
        while (tab := primitives.find_byte(data, ord("\t"), at, stop)) > at:
            self._tabs.add(tab)
            at = tab + 1
        return tab < 0 and at < stop and data[at] not in b" \r" and self._tabs.size == layout.COLUMN_COUNT - 1


class ConlluScanner(Scanner):
    def __init__(
        self,
        vocab: Vocab,
        dialect: Dialect,
        our_keys: list[bytes],
        changed_row: Callable[[str, Segment], str],
    ) -> None:
        Scanner.__init__(self, vocab, dialect)
        self._our_keys = our_keys
        self._changed_row = changed_row
        self._row = RowColumns()

    def read(self, data: bytes, draft: Draft) -> bool:
        has_our_keys = False
        for key in self._our_keys:
            has_our_keys = has_our_keys or primitives.find(data, key, key[0], 0, len(data)) >= 0
        highest_head = 0
        range_end = 0
        at = 0
        while (stop := primitives.find_byte(data, ord("\n"), at, len(data))) >= 0:
            if data[at] != ord("#") and not _is_empty(data, at, stop):
                if not self._row.find(data, at, stop) or len(draft.words) > self.most_words:
                    return False
                next_id = len(draft.words) + 1
                id_stop = self._row.stop(layout.ID)
                if _number(data, at, id_stop) == next_id:
                    if not primitives.stands_at(data, b"_\t", self._row.start(layout.HEAD)):
                        head = _number(data, self._row.start(layout.HEAD), self._row.stop(layout.HEAD))
                        if head < 0:
                            return False
                        highest_head = max(highest_head, head)
                    draft.words.append(self._word_of_row(data, stop, has_our_keys))
                else:  # it must be a range that starts with the next word
                    dash = primitives.find_byte(data, ord("-"), at, id_stop)
                    if _number(data, at, dash) != next_id or range_end >= next_id:
                        return False
                    range_end = _number(data, dash + 1, id_stop)
                    if range_end < next_id or not primitives.is_visible_ascii(
                        data[self._row.start(layout.MISC)]
                    ):
                        return False
            at = stop + 1
        return at == len(data) and max(highest_head, range_end) <= len(draft.words)

    def _word_of_row(self, data: bytes, stop: int, with_misc: bool) -> Word:
        start = self._row.start(layout.FORM)
        end = self._row.stop(layout.FEATS)
        if not with_misc:
            return self.word(data, start, end)
        text = data[start:end] + b"\t" + data[self._row.start(layout.MISC) : stop]
        return self.word(text, 0, len(text))

    def read_gaps(self, draft: Draft) -> list[str]:
        data = draft.data
        row = RowColumns()  # in the library, another thread may be scanning
        gaps = [" "] * (len(draft.originals) + 1)
        covered = 0  # the last word of the tokens so far. The rows of the words within a range say nothing.
        at = 0
        while (stop := primitives.find_byte(data, ord("\n"), at, len(data))) >= 0:
            if data[at] != ord("#") and row.find(data, at, stop):
                id_stop = row.stop(layout.ID)
                dash = primitives.find_byte(data, ord("-"), at, id_stop)
                last_word = _number(data, at if dash < 0 else dash + 1, id_stop)
                misc = row.start(layout.MISC)
                if last_word > covered and data[misc] != ord("_"):
                    items = data[misc:stop].strip(b" \r").split(b"|")
                    gaps[last_word] = "" if b"SpaceAfter=No" in items else " "
                covered = max(covered, last_word)
            at = stop + 1
        return gaps

    def plain_word(self, text: bytes) -> Word | None:
        if primitives.count_byte(text, ord("\t"), 0, len(text)) != layout.FEATS - layout.FORM:
            return None  # it has MISC
        lemma = primitives.find_byte(text, ord("\t"), 0, len(text)) + 1
        tags = primitives.find_byte(text, ord("\t"), lemma, len(text)) + 1
        meaning = self.meaning(text, tags, len(text))
        if meaning is None:
            return None
        readings: list[Reading] = []
        self.add_readings(readings, primitives.decoded(text, lemma, tags - 1), meaning.choices, 0, 0)
        word = self.vocab.word(primitives.decoded(text, 0, lemma - 1), readings)
        word.source = b""  # its text stays in the sentence's rows
        return word

    def write(self, draft: Draft, output: Buffer) -> bool:
        if not _has_same_tokens(draft):
            return False
        data = draft.data
        copied = 0
        at = 0
        index = 0
        while index < len(draft.words):
            stop = primitives.find_byte(data, ord("\n"), at, len(data))
            if _number(data, at, primitives.find_byte(data, ord("\t"), at, stop)) == index + 1:
                if draft.words[index] is not draft.originals[index]:
                    line = self._changed_row(primitives.decoded(data, at, stop), draft.words[index].segment())
                    output.add_range(data, copied, at)
                    output.add((line + "\r" if _has_returns(data) else line).encode())
                    copied = stop
                index += 1
            at = stop + 1
        output.add_range(data, copied, len(data))
        return True


def _has_same_tokens(draft: Draft) -> bool:
    if len(draft.words) != len(draft.originals):
        return False
    if draft.spans is None:
        return True
    for index in range(len(draft.words)):
        if (
            draft.spans[index] != (index, index)
            or draft.words[index].surface != draft.originals[index].surface
        ):
            return False
    return True


def _has_returns(data: bytes) -> bool:
    """By its first line."""
    line_end = primitives.find_byte(data, ord("\n"), 0, len(data))
    return line_end > 0 and data[line_end - 1] == ord("\r")
