"""An Apertium unit as cg-proc reads and writes it."""

from __future__ import annotations

from collections.abc import Callable

from rudrico.core import units
from rudrico.core.cohorts import Analysis, Line
from rudrico.core.tag_syntax import unescaped
from rudrico.core.words import Word

_IN_TAGS, _IN_TEXT = "\\^$/<>", "\\^$/<>[]{}"


def _escaped(text: str, reserved: str) -> str:
    for character in text:
        if character in reserved:
            return "".join(["\\" + each if each in reserved else each for each in text])
    return text


def _plus_in(text: str) -> int:
    at = 0
    while at < len(text) and text[at] != "+":
        at += 2 if text[at] == "\\" else 1
    return at if at < len(text) else -1


class UnitLines:
    """`text_of` spells any word of the stream, and `word_of` reads one."""

    def __init__(self, text_of: Callable[[Word], str], word_of: Callable[[str], Word]) -> None:
        self._text_of = text_of
        self._word_of = word_of
        self._tags: dict[str, str] = {}
        self._endings: dict[str, tuple[str, ...]] = {}  # for the readings that are a lemma and then tags

    def _tag(self, spelled: str) -> str:
        tag = self._tags.get(spelled)
        if tag is None:
            if len(self._tags) > 50_000:
                self._tags.clear()
            tag = self._tags[spelled] = unescaped(spelled[1 : len(spelled) - 1])
        return tag

    def _lines(self, reading: str) -> list[Line]:
        """Every `+` parts it. A part's text is its lemma, even after its tags, as a multiword's tail is."""
        start = reading.find("<")
        known = self._endings.get(reading[start:]) if start >= 0 else None
        if known is not None and "+" not in reading and "\\" not in reading:
            return [_line(reading[:start], known, reading)]
        lines, lemma, spelled = [], "", ""
        tags: list[str] = []
        runs = units.runs_of(reading)
        for at in range(0, len(runs), 2):
            text = runs[at]
            while text and (plus := _plus_in(text)) >= 0:
                lines.append(_line(lemma + text[:plus], tuple(tags), lemma + text[:plus] + spelled))
                lemma, spelled, tags, text = "", "", [], text[plus + 1 :]
            lemma += text
            if at + 1 < len(runs):
                tags.append(self._tag(runs[at + 1]))
                spelled += runs[at + 1]
        lines.append(_line(lemma, tuple(tags), lemma + spelled))
        if len(lines) == 1 and spelled == reading[start:] and len(self._endings) < 50_000:
            self._endings[spelled] = tuple(tags)
        return lines

    def analysis(self, word: Word, first_part_leads: bool) -> Analysis:
        text = self._text_of(word)
        fields = units.fields_of(text[1 : len(text) - 1])
        head = fields.pop(0)
        surface, tags = head, []
        if "<" in head:
            runs = units.runs_of(head)
            surface, tags = "".join(runs[::2]), [self._tag(tag) for tag in runs[1::2]]
        has_surface = bool(fields) or not tags  # a unit without one is its one reading
        if not has_surface:
            fields, tags = [head], []
        readings: list[list[Line]] = []
        removed = ""
        for field in fields:
            if readings and field.startswith("¬") and not surface.startswith("¬"):
                removed += "/" + field
            else:
                lines = self._lines(field)
                readings.append(lines if first_part_leads or len(lines) == 1 else lines[::-1])
        surface = unescaped(surface) if "\\" in surface else surface
        return Analysis(
            surface,
            tuple(tags),
            readings,
            "",
            (text, head if has_surface else None, removed, first_part_leads),
        )

    def result(self, analysis: Analysis, surface: str, readings: list[list[Line]], live: int) -> Word:
        """The readings after the `live` ones have been removed, and are there for a trace."""
        old, head, removed, first_part_leads = analysis.note
        if head is not None and (surface != analysis.surface or analysis.word is None):
            head = _escaped(surface, _IN_TEXT) + "".join(
                [f"<{_escaped(tag, _IN_TAGS)}>" for tag in analysis.tags]
            )
        pieces = ["^"] if head is None else ["^", head]
        for at in range(len(readings)):
            if at or head is not None:
                pieces.append("/" if at < live else "/¬")
            lines = readings[at]
            for index in range(len(lines)):
                if index:
                    pieces.append("+")
                pieces.append(_text(lines[index if first_part_leads else len(lines) - 1 - index], surface))
        pieces.append("/" if analysis.readings and not live else "")
        text = "".join(pieces) + removed + "$"
        return analysis.word if text == old and analysis.word is not None else self._word_of(text)


def _line(spelling: str, tags: tuple[str, ...], text: str) -> Line:
    line = Line('"' + (unescaped(spelling) if "\\" in spelling else spelling) + '"', tags, spelling)
    line.text = text
    return line


def _text(line: Line, surface: str) -> str:
    if line.text is None:
        lemma = line.lemma[1 : len(line.lemma) - 1] if line.lemma else surface
        tags = "".join([f"<{_escaped(tag, _IN_TAGS)}>" for tag in line.all_tags()])
        line.text = (_escaped(lemma, _IN_TEXT) if line.spelling is None else line.spelling) + tags
    return line.text
