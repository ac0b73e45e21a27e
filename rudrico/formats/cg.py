"""The VISL CG stream: a `"<surface>"` line, then an indented `"lemma" tag tag` line for each reading."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico.core.cg import CgQuickCutter, CgScanner
from rudrico.core.pieces import Piece
from rudrico.core.scanner import Scanner
from rudrico.core.words import Draft, Words
from rudrico.errors import Warn
from rudrico.formats.faults import Unreadable, Unwritable, check_token
from rudrico.formats.options import Options
from rudrico.formats.streams import BOUNDARY_MARK, StreamCodec, StreamCutter, StreamLayout
from rudrico.formats.stretches import extras_of, replaced_extras, stretches
from rudrico.formats.tagmap import NEXT_LEMMA, OTHER_TAG, Part, named_tags
from rudrico.model import (
    Annotation,
    Extra,
    Layout,
    Properties,
    Segment,
    Sentence,
    Source,
    edited_spans,
    read_segment,
    source_of,
)

_FLUSH = "<STREAMCMD:FLUSH>"
_COHORT = '\n"<'
_MARK = f'"<{BOUNDARY_MARK}>"'
_GAP_END = re.compile(rf'\n(?="<|{_FLUSH}[^\S\n]*(?:\n|\Z))')
_COHORT_END = re.compile(r'\n(?="<|<STREAMCMD:|[^\S\n]*\n)')
# Quotes inside may be raw or escaped, so only a quote before a space or the line's end closes.
_HEAD = r'((?:[^\\]|\\.)*?)>"(\s.*|)|(.*)>"(\s.*|)'
_READING = r'(?s)\s+"(?:((?:[^\\]|\\.)*?)"(\s.*|)|(.*)"(\s.*|))'
_PLAIN_READING = re.compile(r'\s+"([^"\\]*)"(\s.*|)')
_FIRST_TAG = re.compile(r'\n[^\S\n]++".*?" +(\S+)')
_NAMED, _BARE = "named", "bare"


def _unescape(text: str) -> str:
    return re.sub(r'\\(["\\])', r"\1", text) if "\\" in text else text


def _one_line(text: str) -> str:
    if "\n" in text or "\r" in text or "\0" in text:
        raise Unwritable(f"a CG stream has no way to hold the line break or NUL in {text[:60]!r}")
    return text


def _escape(text: str) -> str:
    if text.isprintable() and '"' not in text and "\\" not in text:
        return text
    return re.sub(r'\\|"(?=\s)', r"\\\g<0>", _one_line(text))


def _tags_text(tags: Sequence[str]) -> str:
    text = " ".join(["", *tags])
    if text.isprintable() and "\\" not in text and text.count(" ") == len(tags):
        return text
    return "".join([" " + re.sub(r"[\\\s]", r"\\\g<0>", _one_line(tag)) for tag in tags])


def _lemma_and_tags(line: str) -> tuple[str, str] | None:
    if plain := _PLAIN_READING.fullmatch(line):
        return plain[1], plain[2]
    found = re.fullmatch(_READING, line)
    if not found:
        return None
    return (_unescape(found[1]), found[2]) if found[1] is not None else (found[3], found[4])


class CgCutter(StreamCutter):
    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        super().__init__(file, options, warn)
        self.quick = CgQuickCutter(self.delimiters)
        delimiter = rf'"<{self.delimiter}>"\s'
        self._delimiter_cohort = re.compile(delimiter)
        blank_line = r"|[^\S\n]*\n" if self.by_lines else ""
        self._boundary = re.compile(rf"\n(?:{delimiter}|{_FLUSH}[^\S\n]*\n{blank_line})")

    def _is_mark(self, start: int) -> bool:
        return self.has_mark and self.buffer.startswith(_MARK, start)

    def gap_end(self, start: int, final: bool) -> int:
        buffer = self.buffer
        while self._is_mark(start) or not (buffer.startswith('"<', start) or self.flush_end(start, True)):
            found = _GAP_END.search(buffer, start)
            if not found:
                return len(buffer) if final else max(start, buffer.rfind("\n", start) + 1)
            start = found.end()
        return start

    def flush_end(self, start: int, final: bool) -> int | None:
        buffer = self.buffer
        if not buffer.startswith(_FLUSH, start):
            return None
        end = buffer.find("\n", start) + 1 or (len(buffer) if final else None)
        return end if end and not buffer[start + len(_FLUSH) : end].strip() else None

    def sentence_end(self, start: int, final: bool) -> int | None:
        buffer = self.buffer
        if not buffer.startswith('"<', start):
            return None
        last: int | None = start
        if not self._delimiter_cohort.match(buffer, start):
            boundary = self._boundary.search(buffer, start)
            last = boundary.start() + 1 if boundary else None
            if forced := self._forced_cut(start, (last or len(buffer) + 1) - 1, complete=bool(last) or final):
                return forced
            if last and (self._is_mark(last) or buffer[last] != '"'):
                return last
        if last is not None and (found := _COHORT_END.search(buffer, last)):
            return found.end()
        if not final:
            return None
        line_start = max(start, buffer.rfind("\n") + 1)
        line = buffer[line_start:]
        if line.lstrip().startswith('"') and not (_lemma_and_tags(" " + line) and re.search('>"|^\\s', line)):
            raise self.error("the input is cut off in the middle of this line", line_start)
        return line_start if self.flush_end(line_start, final) else len(buffer)

    def _forced_cut(self, start: int, end: int, complete: bool) -> int | None:
        buffer, most = self.buffer, self.options.max_words
        # The last cohort seen may be an unfinished delimiter, which is allowed to go beyond the limit.
        if end - start < most * len(_COHORT) or buffer.count(_COHORT, start, end) < most + (not complete):
            return None
        for _ in range(most):
            start = buffer.index(_COHORT, start) + 1
        self.warn_of_forced_cut(start)
        return start


class CgLayout(StreamLayout):
    def __init__(self, originals: Sequence[Segment], codec: StreamCodec, ends_its_line: bool) -> None:
        super().__init__(originals, codec)
        self.ends_its_line = ends_its_line

    def losses(self, target: str) -> list[str]:
        found = super().losses(target)
        extras = extras_of(self.originals)
        if any(extra.text.strip() for extra in extras):
            found.append("the text and formatting between words")
        if any(extra.tags for extra in extras):
            found.append("the tags on cohort lines")
        return found


class CgCodec(StreamCodec):
    name = "cg"
    title = "CG"
    word_mark = _COHORT
    flush_mark = _FLUSH + "\n"

    def new_scanner(self, words: Words) -> Scanner:
        return CgScanner(words, self, self._default_style())

    def layout_of_draft(self, draft: Draft, piece: Piece) -> Layout:
        return CgLayout(draft.original_segments(), self, True)

    def parse(self, text: str, piece: Piece) -> Layout:
        cohorts = re.split(r'(?<=\n)(?="<)', text.removesuffix("\n") + "\n")
        words = self.parse_words(cohorts, lambda n: sum(map(len, cohorts[:n])))
        return CgLayout(words, self, text.endswith("\n"))

    def meaning(self, tags: str) -> tuple[str, Sequence[Properties]] | None:
        found = self.meaning_of_parts([("", tags)])
        return found if found and not found[0] else None

    def parse_word(self, text: str) -> Segment:
        check_token(len(text))
        head, *lines = text[2:-1].split("\n")
        found = re.fullmatch(_HEAD, head)
        if not found:
            raise Unreadable('this cohort line lacks its closing `>"`')
        surface, static_tags = (
            (_unescape(found[1]), found[2]) if found[1] is not None else (found[3], found[4])
        )
        recase = self.recase(surface)
        parts = [f'"<{head}\n']
        fixed = [0]
        readings: list[int] = []
        top_indent = 0
        for line in lines:
            reading = _lemma_and_tags(line)
            indent = len(line) - len(line.lstrip())
            below = reading and 0 < top_indent < indent
            if reading and recase and (recase is str.upper or not below) and not reading[0].startswith("*"):
                closing = len(line) - len(reading[1]) - 1
                line = line[: indent + 1] + recase(line[indent + 1 : closing]) + line[closing:]
            if below:
                parts[readings[-1]] += line + "\n"
                continue
            if reading:
                top_indent = top_indent or indent
                readings.append(len(parts))
            else:
                fixed.append(len(parts))
            parts.append(line + "\n")
        owned = [(index, each) for index in readings for each in self.annotations_of(parts[index])]
        tags, other_lines = static_tags.rstrip(), "".join(parts[index] for index in fixed[1:])
        extra = Extra(tags, other_lines) if tags or other_lines else None
        source = Source(
            parts, [index for index, _ in owned], fixed, extra, "".join(parts) if recase else text
        )
        return read_segment(surface, [annotation for _, annotation in owned], source)

    def parts_of_reading(self, reading: str) -> list[tuple[str, str]]:
        return [part for line in reading.split("\n") if (part := _lemma_and_tags(line))]

    def split_tags(self, text: str) -> list[str]:
        if "\\" not in text:
            return text.split()
        return [re.sub(r"\\([\\\s])", r"\1", tag) for tag in re.findall(r"(?:\\[^\r]|\S)+", text)]

    def spell_annotation(self, annotation: Annotation, style: object) -> list[Part]:
        came_from_tags = any(name in (OTHER_TAG, NEXT_LEMMA) for name, _ in annotation.properties)
        if style == _BARE or (style is None and came_from_tags):
            return super().spell_annotation(annotation, style)
        return [(annotation.lemma, named_tags(annotation.properties))]

    def spell_readings(self, surface: str, readings: list[list[Part]]) -> str:
        lines = [f'"<{_escape(surface)}>"\n']
        for parts in readings:
            for depth, (lemma, tags) in enumerate(parts, 1):
                lines.append("\t" * depth + f'"{_escape(lemma)}"{_tags_text(tags)}\n')
        return "".join(lines)

    def style_after(self, text: str) -> str | None:
        """New readings follow the sentence's own way of writing tags."""
        first_tag = _FIRST_TAG.search(text)
        return first_tag and (_NAMED if "=" in first_tag[1] else _BARE)

    def _default_style(self) -> str:
        return _BARE if self.tags.entries else _NAMED

    def write_back(self, sentence: Sentence, layout: Layout) -> str:
        assert isinstance(layout, CgLayout)
        sources = [source.text for word in layout.originals if (source := source_of(word))]
        style = next(filter(None, map(self.style_after, sources)), self._default_style())
        cohorts = self.word_texts(sentence, style)
        if edited_spans(sentence) and extras_of(layout.originals):
            _keep_extras(sentence, layout.originals, cohorts)
        text = "".join(cohorts)
        if edited_spans(sentence) and sources[0].endswith("\r\n"):
            text = re.sub(r"(?<!\r)\n", "\r\n", text)
        return text if layout.ends_its_line else text[:-1]

    def write_fresh(self, sentence: Sentence, serial: int) -> str:
        return "".join(self.fresh_words(sentence, _BARE if self.tags.entries else None)) + "\n"


def _keep_extras(sentence: Sentence, originals: Sequence[Segment], cohorts: list[str]) -> None:
    """Moves the text lines and cohort tags of replaced words to the words that took their place."""
    for read, written in stretches(sentence, len(originals)):
        gone = replaced_extras(sentence, originals, read, written)
        tags = "".join(dict.fromkeys(extra.tags for extra in gone))
        if tags and written:
            cohorts[written.start] = cohorts[written.start].replace("\n", tags + "\n", 1)
        cohorts[max(written.stop - 1, 0)] += "".join(extra.text for extra in gone)
