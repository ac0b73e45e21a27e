"""The VISL CG stream: a `"<surface>"` line, then an indented `"lemma" tag tag` line for each reading."""

from __future__ import annotations

import re

from rudrico.formats.base import Options, Unreadable, Unwritable
from rudrico.formats.codec import Layout
from rudrico.formats.streams import BOUNDARY_MARK, StreamCodec, StreamCutter, case_of
from rudrico.formats.stretches import replaced_words, stretches
from rudrico.formats.tagmap import NEXT_LEMMA, OTHER_TAG, named_tags
from rudrico.formats.words import WordCache, look_up_words, outline_cache
from rudrico.memo import Memo
from rudrico.model import Annotation, Outline, Segment, Sentence, make_segment, outlined_segment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rudrico.errors import Warn
    from rudrico.formats.tagmap import Part

_FLUSH = "<STREAMCMD:FLUSH>"
_COHORT = '\n"<'
_MARK = f'"<{BOUNDARY_MARK}>"'
_GAP_END = re.compile(rf'\n(?="<|{_FLUSH}[^\S\n]*(?:\n|\Z))')
_COHORT_END = re.compile(r'\n(?="<|<STREAMCMD:|[^\S\n]*\n)')
# Quotes inside may be raw or escaped, so only a quote before a space or the line's end closes.
_HEAD = r'((?:[^\\]|\\.)*?)>"(\s.*|)|(.*)>"(\s.*|)'
_READING = r'(?s)\s+"(?:((?:[^\\]|\\.)*?)"(\s.*|)|(.*)"(\s.*|))'
_PLAIN_READING = re.compile(r'\s+"([^"\\]*)"(\s.*|)')
_LINE = re.compile(r".*\n")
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


def _tags_text(tags: tuple[str, ...]) -> str:
    return "".join([" " + re.sub(r"[\\\s]", r"\\\g<0>", _one_line(tag)) for tag in tags])


def _lemma_and_tags(line: str) -> tuple[str, str] | None:
    if plain := _PLAIN_READING.fullmatch(line):
        return plain[1], plain[2]
    found = re.fullmatch(_READING, line)
    if not found:
        return None
    return (_unescape(found[1]), found[2]) if found[1] is not None else (found[3], found[4])


def _lines(cohort: str) -> list[str]:
    return [*_LINE.findall(cohort), ""]


class CgCutter(StreamCutter):
    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        super().__init__(file, options, warn)
        delimiter = rf'"<{self._delimiter}>"\s'
        self._delimiter_cohort = re.compile(delimiter)
        blank_line = r"|[^\S\n]*\n" if self._by_lines else ""
        self._boundary = re.compile(rf"\n(?:{delimiter}|{_FLUSH}[^\S\n]*\n{blank_line})")

    def _is_mark(self, start: int) -> bool:
        return self._has_mark and self._buffer.startswith(_MARK, start)

    def _gap_end(self, start: int, final: bool) -> int:
        buffer = self._buffer
        while self._is_mark(start) or not (buffer.startswith('"<', start) or self._flush_end(start, True)):
            found = _GAP_END.search(buffer, start)
            if not found:
                return len(buffer) if final else max(start, buffer.rfind("\n", start) + 1)
            start = found.end()
        return start

    def _flush_end(self, start: int, final: bool) -> int | None:
        buffer = self._buffer
        if not buffer.startswith(_FLUSH, start):
            return None
        end = buffer.find("\n", start) + 1 or (len(buffer) if final else None)
        return end if end and not buffer[start + len(_FLUSH) : end].strip() else None

    def _sentence_end(self, start: int, final: bool) -> int | None:
        buffer = self._buffer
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
        return line_start if self._flush_end(line_start, final) else len(buffer)

    def _forced_cut(self, start: int, end: int, complete: bool) -> int | None:
        buffer, most = self._buffer, self._options.max_words
        # The last cohort seen may be an unfinished delimiter, which is allowed to go beyond the limit.
        if end - start < most * len(_COHORT) or buffer.count(_COHORT, start, end) < most + (not complete):
            return None
        for _ in range(most):
            start = buffer.index(_COHORT, start) + 1
        self._warn_of_forced_cut(start)
        return start


class CgCodec(StreamCodec):
    name = "cg"
    title = "CG"
    word_mark = _COHORT
    flush_mark = _FLUSH + "\n"

    def __init__(self, options: Options, note: Warn) -> None:
        super().__init__(options, note)
        self._cohorts = WordCache(self._cohort)
        self._spelled_tags = Memo(_tags_text, 5000)
        self._outlines = outline_cache(self._outline_of)

    def _parse(self, text: str, context: object) -> tuple[list[Segment], bool]:
        whole = text if text.endswith("\n") else text + "\n"
        if "\0" in whole:
            cohorts = re.split(r'(?<=\n)(?="<)', whole)
        else:
            cohorts = whole.replace(_COHORT, '\n\0"<').split("\0")
        return look_up_words(self._cohorts, cohorts, lambda n: sum(map(len, cohorts[:n]))), whole is text

    def _cohort(self, text: str) -> Segment:
        if self.use_short_cuts and not self._options.copy_case and "\\" not in text:
            fields = text.split('"')
            lemmas = fields[3::2]
            outline = self._outlines[tuple(fields[2::2])]
            if outline and len(fields) & 1 and text.count("\n") == len(lemmas) + 1 and fields[1][-1] == ">":
                return outlined_segment(fields[1][1:-1], lemmas, outline, text)
        return self._whole_cohort(text)

    def _outline_of(self, between_quotes: tuple[str, ...]) -> Outline | None:
        if not re.fullmatch(r'\r?(?:\n\t" [^"\n]*)+\n', '"'.join(between_quotes)):
            return None
        return self._outline([tags.partition("\n")[0] for tags in between_quotes[1:]], _lines)

    def _whole_cohort(self, text: str) -> Segment:
        head, *lines = text[2:-1].split("\n")
        found = re.fullmatch(_HEAD, head)
        if not found:
            raise Unreadable('this cohort line lacks its closing `>"`')
        surface, static_tags = (
            (_unescape(found[1]), found[2]) if found[1] is not None else (found[3], found[4])
        )
        recase = self._options.copy_case and case_of(surface)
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
        annotations = [
            each for index in readings for each in self._annotations(self._parts(parts[index]), index)
        ]
        extra = (static_tags.rstrip(), "".join(parts[index] for index in fixed[1:]))
        text = "".join(parts) if recase else text
        return make_segment(surface, annotations, (parts, fixed), text, extra if any(extra) else None)

    def _parts(self, reading: str) -> list[tuple[str, str]]:
        return [part for line in reading.split("\n") if (part := _lemma_and_tags(line))]

    def _split_tags(self, text: str) -> list[str]:
        if "\\" not in text:
            return text.split()
        return [re.sub(r"\\([\\\s])", r"\1", tag) for tag in re.findall(r"(?:\\[^\r]|\S)+", text)]

    def _spell_annotation(self, annotation: Annotation, style: object) -> list[Part]:
        came_from_tags = any(name in (OTHER_TAG, NEXT_LEMMA) for name, _ in annotation.properties)
        if style == _BARE or (style is None and came_from_tags):
            return super()._spell_annotation(annotation, style)
        return [(annotation.lemma, named_tags(annotation.properties))]

    def _spell_readings(self, surface: str, readings: list[list[Part]]) -> str:
        lines = [f'"<{_escape(surface)}>"\n']
        for parts in readings:
            for depth, (lemma, tags) in enumerate(parts, 1):
                written = self._spelled_tags[tuple(tags)]
                lines.append("\t" * depth + f'"{_escape(lemma)}"{written}\n')
        return "".join(lines)

    def _style(self, originals: list[Segment]) -> str:
        """New readings follow the sentence's own way of writing tags."""
        for segment in originals:
            if first_tag := _FIRST_TAG.search(segment._text or ""):
                return _NAMED if "=" in first_tag[1] else _BARE
        return _BARE if self._tags.entries else _NAMED

    def _write_back(self, sentence: Sentence, layout: Layout) -> str:
        originals, changed = layout.originals, self._changed_text
        style = sentence._spans and self._style(originals)
        cohorts = [segment._text or changed(segment, style) for segment in sentence._segments]
        if style and any([segment._extra for segment in originals]):
            _keep_extras(sentence, originals, cohorts)
        text = "".join(cohorts)
        if style and (originals[0]._text or "").endswith("\r\n"):
            text = re.sub(r"(?<!\r)\n", "\r\n", text)
        return text if layout.detail else text[:-1]

    def _write_fresh(self, sentence: Sentence, serial: int) -> str:
        return "".join(self._fresh_words(sentence, _BARE if self._tags.entries else None)) + "\n"

    def losses(self, layout: Layout, target: str) -> list[str]:
        found = super().losses(layout, target)
        extras = [segment._extra for segment in layout.originals if segment._extra]
        if any(text.strip() for _, text in extras):
            found.append("the text and formatting between words")
        if any(tags for tags, _ in extras):
            found.append("the tags on cohort lines")
        return found


def _keep_extras(sentence: Sentence, originals: list[Segment], cohorts: list[str]) -> None:
    """Moves the text lines and cohort tags of replaced words to the words that took their place."""
    for read, written in stretches(sentence, len(originals)):
        gone = [word._extra for word in replaced_words(sentence, originals, read, written)]
        tags = "".join(dict.fromkeys(own for own, _ in gone))
        if tags and written:
            cohorts[written.start] = cohorts[written.start].replace("\n", tags + "\n", 1)
        cohorts[max(written.stop - 1, 0)] += "".join(lines for _, lines in gone)
