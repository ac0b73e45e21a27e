"""A word of the CG stream as a cohort, and back, as vislcg3 reads and writes it.

    "<do>" static tags
    ⇥"o" det
    ⇥⇥"de" pr
    any other line is text, and goes after the readings

As in CG-3, a wordform and a baseform are taken as they are spelled, with any backslashes. Lines are written
back with tabs before them and one space between their tags.
"""

from __future__ import annotations

from collections.abc import Callable

from rudrico.core.base.budget import Budget
from rudrico.core.base.vocab import Word
from rudrico.core.cg.cohorts import CohortPrototype, ReadingLine

_MOST_ENTRIES = 100_000


class StreamCohorts:
    def __init__(
        self, text_of: Callable[[Word], str], split_tags: Callable[[str], list[tuple[str, str]]]
    ) -> None:
        """`split_tags` gives each tag with its spelling."""
        self._text_of = text_of
        self._split_tags = split_tags
        self._budget = Budget(_MOST_ENTRIES)
        self._tags: dict[str, tuple[str, ...]] = {}
        self._spellings: dict[str, str] = {}

    def prototype(self, word: Word) -> CohortPrototype:
        """Its note is its first line."""
        if self._budget.renew_if_spent():
            self._tags.clear()
        lines = self._text_of(word).removesuffix("\n").split("\n")
        head = lines.pop(0)
        readings: list[list[ReadingLine]] = []
        text = ""
        first_indent = 0  # a line that is indented further is a sub-reading
        for line in lines:
            indent = _indent_of(line)
            stop = _closing_end(line, indent + 1, False) if indent and line.startswith('"', indent) else -1
            if stop < 0:
                text += line + "\n" if indent < len(line) else ""
                continue
            first_indent = first_indent or indent
            if indent <= first_indent:
                readings.append([])
            readings[len(readings) - 1].append(ReadingLine(line[indent:stop], self._tags_in(line[stop:])))
        stop = _closing_end(head, len('"<'), True)
        surface = head[len('"<') : stop - len('>"')]
        return CohortPrototype(surface, self._tags_in(head[stop:]), readings, text, head)

    def _tags_in(self, text: str) -> tuple[str, ...]:
        tags = self._tags.get(text)
        if tags is not None:
            return tags
        if "\\" in text or '"' in text:
            pairs = self._split_tags(text)
            tags = tuple([tag for tag, _ in pairs])
            if len(self._spellings) < _MOST_ENTRIES:
                self._spellings.update([(tag, spelled) for tag, spelled in pairs if tag != spelled])
        else:
            tags = tuple(text.split())
        self._tags[text] = tags
        self._budget.charge(1)
        return tags

    def text(
        self, prototype: CohortPrototype, surface: str, readings: list[list[ReadingLine]], kept_count: int
    ) -> str:
        """The readings after the kept ones have been removed, and are there for a trace."""
        line_end = "\r\n" if prototype.note.endswith("\r") else "\n"
        pieces = [f'"<{surface}>"', self._tags_text(prototype.static_tags), line_end]
        for at in range(len(readings)):
            lines = readings[at]
            for depth in range(len(lines)):
                if at >= kept_count:
                    pieces.append(";")
                pieces.append("\t" * (depth + 1))
                pieces.append(self._line_text(lines[depth], surface))
                pieces.append(line_end)
        return "".join(pieces)

    def _line_text(self, line: ReadingLine, surface: str) -> str:
        if line.text is None:
            line.text = (line.baseform or f'"{surface}"') + self._tags_text(line.all_tags())
        return line.text

    def _tags_text(self, tags: tuple[str, ...]) -> str:
        if not tags:
            return ""
        if self._spellings:
            return " " + " ".join([self._spellings.get(tag, tag) for tag in tags])
        return " " + " ".join(tags)


def _closing_end(line: str, start: int, is_wordform: bool) -> int:
    """Just after the quote that closes it, or -1. That is the first unescaped one that ends a word."""
    fallback = -1
    at = start
    is_escaped = False
    while at < len(line):
        character = line[at]
        at += 1
        ends_word = character == '"' and (at == len(line) or line[at].isspace())
        if ends_word and (not is_wordform or (at - 2 >= start and line[at - 2] == ">")):
            if not is_escaped:
                return at
            fallback = at
        is_escaped = character == "\\" and not is_escaped
    return fallback


def _indent_of(line: str) -> int:
    at = 0
    while at < len(line) and line[at].isspace():
        at += 1
    return at
