"""The lines of one sentence, checked and sorted by kind."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico.core.scan.layout import COLUMN_COUNT, FORM, HEAD, ID, MISC
from rudrico.formats.conllu.plan import Plan
from rudrico.formats.conllu.words import EMPTY, misc_items
from rudrico.formats.faults import Unreadable

Row = list[str]
NO_SPACE = "SpaceAfter=No"
_STANDARD_PLAN = Plan()


class SentenceRows:
    """Words are counted from 0 here, and from 1 in the file."""

    def __init__(self, text: str = "", columns: Sequence[str] = ()) -> None:
        self.text = text
        self.plan = Plan(columns) if columns else _STANDARD_PLAN
        self.lines = text.split("\n")
        self.comments: list[str] = []
        self.words: list[Row] = []
        self.word_lines: list[int] = []
        self.ranges: dict[int, tuple[int, Row]] = {}  # first word -> the word after the last, and the row
        self.empty_nodes: list[Row] = []
        for number, line in enumerate(self.lines):
            row = line.rstrip(" \r").split("\t")
            if (
                len(row) == COLUMN_COUNT
                and row[ID] == str(len(self.words) + 1)
                and "" not in row
                and not columns
            ):
                self.words.append(row)
                self.word_lines.append(number)
            elif line.lstrip().startswith("#"):
                self.comments.append(line.rstrip("\r"))
            elif line.strip():
                self._add_other(line.strip(" \t\r").split("\t"), number)
        self._check_references()

    def offset_of_line(self, number: int) -> int:
        return sum(map(len, self.lines[:number])) + number

    def _add_other(self, row: Row, number: int) -> None:
        following = len(self.words) + 1
        count = len(self.plan.names)
        if len(row) != count:
            hint = ": separate them by tabs, not spaces" * (len(row) == 1 and len(row[0].split()) >= count)
            raise Unreadable(
                f"a CoNLL-U line has {count} columns, but this has {len(row)}{hint}",
                self.offset_of_line(number),
            )
        empty_column = row.index("") + 1 if "" in row else 0
        row = self.plan.row_of(row, following)
        if empty_column:
            cause = f"column {empty_column} is empty: write `_` for no value"
        elif row[ID] == str(following):
            self.words.append(row)
            self.word_lines.append(number)
            return
        elif (word_range := re.fullmatch(rf"{following}-([0-9]{{1,9}})", row[ID])) and int(
            word_range[1]
        ) >= following:
            if following - 1 not in self.ranges and self._last_range_end() < following:
                self.ranges[following - 1] = (int(word_range[1]), row)
                return
            cause = f"the range {row[ID]} overlaps the one before"
        elif re.fullmatch(rf"{following - 1}\.[0-9]{{1,9}}", row[ID]):
            self.empty_nodes.append(row)
            return
        else:
            hint = ": is the empty line before this sentence missing?" if row[ID].split("-")[0] == "1" else ""
            cause = f"expected word {following}, but the ID is {row[ID][:20]!r}{hint}"
        raise Unreadable(cause, self.offset_of_line(number))

    def _last_range_end(self) -> int:
        end, _ = next(reversed(self.ranges.values()), (0, []))
        return end

    def _check_references(self) -> None:
        count = len(self.words)
        if self._last_range_end() > count:
            raise Unreadable(
                "a range runs past the last word: is the sentence cut off?", len(self.text.rstrip())
            )
        for row, number in zip(self.words, self.word_lines, strict=True):
            head = row[HEAD]
            if head != EMPTY and not (head.isdecimal() and len(head) < 10 and int(head) <= count):
                cause = f"HEAD is {head[:20]!r}, but the sentence has {count} words: is it cut off?"
                raise Unreadable(cause, self.offset_of_line(number))

    def tokens(self) -> list[tuple[range, Row]]:
        """The words that each token of the text covers, and its row."""
        tokens = []
        word = 0
        while word < len(self.words):
            stop, row = self.ranges.get(word) or (word + 1, self.words[word])
            tokens.append((range(word, stop), row))
            word = stop
        return tokens

    def stated_text(self) -> str | None:
        return next((line.partition("=")[2].strip() for line in self.comments if is_text_comment(line)), None)


def is_text_comment(line: str) -> bool:
    return line.partition("=")[0].strip("# \t") == "text"


def text_of(rows: list[Row]) -> str:
    spaces = ["" if NO_SPACE in misc_items(row[MISC]) else " " for row in rows[:-1]]
    return "".join(row[FORM] + space for row, space in zip(rows, [*spaces, ""], strict=False))
