"""An Apertium unit as a cohort, and back, as cg-proc reads and writes it.

A `+` parts a reading into sub-readings. By default the last part is the reading itself, so
`^do/de<pr>+o<det>$` is:

    "<do>"
        "o" det
            "de" pr

Each line keeps its text, and is written back as that unless a rule has changed it.
"""

from __future__ import annotations

from collections.abc import Callable

from rudrico.core.base.budget import Budget
from rudrico.core.base.vocab import Word
from rudrico.core.cg.cohorts import CohortPrototype, ReadingLine, check_size
from rudrico.core.cg.tag_syntax import unescaped
from rudrico.core.scan import units

_RESERVED_IN_TAGS = "\\^$/<>"
_RESERVED_IN_TEXT = "\\^$/<>[]{}"
_MOST_ENTRIES = 100_000


def _escaped(text: str, reserved: str) -> str:
    for character in text:
        if character in reserved:
            return "".join(["\\" + each if each in reserved else each for each in text])
    return text


def _plus_in(text: str) -> int:
    """The first that is not escaped, or -1."""
    at = 0
    while at < len(text) and text[at] != "+":
        at += 2 if text[at] == "\\" else 1
    return at if at < len(text) else -1


class UnitNote:
    """What a prototype keeps of its unit, to write it back."""

    text: str
    head: str | None
    removed: str
    is_left_to_right: bool


class UnitCohorts:
    def __init__(self, text_of: Callable[[Word], str], word_of: Callable[[str], Word]) -> None:
        self._text_of = text_of
        self._word_of = word_of
        self._budget = Budget(_MOST_ENTRIES)
        self._tags: dict[str, str] = {}
        self._endings: dict[str, tuple[str, ...]] = {}

    def _tag(self, spelled: str) -> str:
        tag = self._tags.get(spelled)
        if tag is None:
            tag = self._tags[spelled] = unescaped(spelled[1 : len(spelled) - 1])
            self._budget.charge(1)
        return tag

    def _lines(self, reading: str) -> list[ReadingLine]:
        """From left to right. All of a part's text is its lemma, even a multiword's tail after its tags."""
        start = reading.find("<")
        known = self._endings.get(reading[start:]) if start >= 0 else None
        if known is not None and "+" not in reading and "\\" not in reading:
            return [_line(reading[:start], known, reading)]
        lines = []
        lemma = ""
        spelled = ""  # the part's tags, as they were written
        tags: list[str] = []
        runs = units.runs_of(reading)
        for at in range(0, len(runs), 2):
            text = runs[at]
            while text and (plus := _plus_in(text)) >= 0:
                lemma += text[:plus]
                lines.append(_line(lemma, tuple(tags), lemma + spelled))
                lemma = ""
                spelled = ""
                tags = []
                text = text[plus + 1 :]
                check_size(1, len(lines))
            lemma += text
            if at + 1 < len(runs):
                tags.append(self._tag(runs[at + 1]))
                spelled += runs[at + 1]
        lines.append(_line(lemma, tuple(tags), lemma + spelled))
        if len(lines) == 1 and spelled == reading[start:]:
            self._endings[spelled] = tuple(tags)
            self._budget.charge(1)
        return lines

    def prototype(self, word: Word, is_left_to_right: bool) -> CohortPrototype:
        if self._budget.renew_if_spent():
            self._tags.clear()
            self._endings.clear()
        note = UnitNote.__new__(UnitNote)
        note.text = self._text_of(word)
        note.is_left_to_right = is_left_to_right
        fields = units.fields_of(note.text[1 : len(note.text) - 1])
        head = fields.pop(0)
        note.head = head
        surface = head
        static_tags = []
        if "<" in head:
            runs = units.runs_of(head)
            surface = "".join(runs[::2])
            static_tags = [self._tag(tag) for tag in runs[1::2]]
        if static_tags and not fields:  # a unit without a surface, such as `^casa<n>$`, is its one reading
            note.head = None
            fields = [head]
            static_tags = []
        readings: list[list[ReadingLine]] = []
        note.removed = ""
        for field in fields:
            if readings and field.startswith("¬") and not surface.startswith("¬"):
                note.removed += "/" + field
            else:
                lines = self._lines(field)
                readings.append(lines if is_left_to_right or len(lines) == 1 else lines[::-1])
        if "\\" in surface:
            surface = unescaped(surface)
        return CohortPrototype(surface, tuple(static_tags), readings, "", note)

    def result(
        self, prototype: CohortPrototype, surface: str, readings: list[list[ReadingLine]], kept_count: int
    ) -> Word:
        """The readings after the kept ones have been removed, and are there for a trace."""
        note = prototype.note
        head = note.head
        if head is not None and (surface != prototype.surface or prototype.word is None):
            head = _escaped(surface, _RESERVED_IN_TEXT) + _tags_text(prototype.static_tags)
        pieces = ["^"] if head is None else ["^", head]
        for at in range(len(readings)):
            if at or head is not None:
                pieces.append("/" if at < kept_count else "/¬")
            lines = readings[at]
            for index in range(len(lines)):
                if index:
                    pieces.append("+")
                pieces.append(
                    _text(lines[index if note.is_left_to_right else len(lines) - 1 - index], surface)
                )
        text = "".join(pieces) + note.removed + "$"
        if text == note.text and prototype.word is not None:
            return prototype.word
        return self._word_of(text)


def _line(spelling: str, tags: tuple[str, ...], text: str) -> ReadingLine:
    lemma = unescaped(spelling) if "\\" in spelling else spelling
    line = ReadingLine(f'"{lemma}"', tags, spelling)
    line.text = text
    return line


def _tags_text(tags: tuple[str, ...]) -> str:
    return "".join([f"<{_escaped(tag, _RESERVED_IN_TAGS)}>" for tag in tags])


def _text(line: ReadingLine, surface: str) -> str:
    if line.text is None:
        spelling = line.spelling
        if spelling is None:
            lemma = line.baseform[1 : len(line.baseform) - 1] if line.baseform else surface
            spelling = _escaped(lemma, _RESERVED_IN_TEXT)
        line.text = spelling + _tags_text(line.all_tags())
    return line.text
