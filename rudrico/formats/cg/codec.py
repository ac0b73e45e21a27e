"""Reads and writes the cohorts of one sentence."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico import limits
from rudrico.core.base.vocab import Draft, Vocab
from rudrico.core.scan.cg_stream import CgScanner
from rudrico.core.scan.pieces import Piece
from rudrico.core.scan.scanner import Scanner
from rudrico.core.scan.units import capitalised, is_all_capitals
from rudrico.formats.cg.cutter import FLUSH_LINE
from rudrico.formats.cg.lines import (
    OPENS_COHORT,
    head_line,
    lemma_and_tags,
    reading_line,
    split_tags,
    surface_and_tags,
)
from rudrico.formats.faults import Unreadable, Unwritable, check_token
from rudrico.formats.streams import StreamCodec, StreamLayout
from rudrico.formats.stretches import extras_of, replaced_extras, stretches
from rudrico.formats.tagmap import CATEGORY, NEXT_LEMMA, OTHER_TAG, Part, named_tags
from rudrico.model import (
    Annotation,
    Extra,
    Layout,
    Properties,
    Segment,
    Sentence,
    Source,
    edited_spans,
    gap_origins,
    one_spaced,
    read_segment,
    source_of,
    spans_of,
)

_FIRST_TAG = re.compile(r'\n[^\S\n]++".*?" +(\S+)')
_GAP_LINE = r"(?m)^:(.*)\n"  # Giella's tokeniser writes the text between words so
_NAMED = "named"
_BARE = "bare"


def _gap_after(cohort: str) -> str:
    text = "".join(re.findall(_GAP_LINE, cohort)).replace("\r", "")
    return one_spaced(re.sub(r"\\([n\\])", lambda escape: "\n" if escape[1] == "n" else "\\", text))


class CgLayout(StreamLayout):
    def __init__(self, originals: Sequence[Segment], codec: StreamCodec, ends_its_line: bool) -> None:
        super().__init__(originals, codec)
        self.ends_its_line = ends_its_line
        self.cohorts = [source.text for word in originals if (source := source_of(word))]
        self.may_hold_text = any("\n:" in cohort for cohort in self.cohorts)

    def gaps(self) -> list[str]:
        return [" ", *map(_gap_after, self.cohorts)] if self.may_hold_text else super().gaps()

    def losses(self, target: str) -> list[str]:
        losses = super().losses(target)
        extras = extras_of(self.originals)
        if any(extra.text.strip() for extra in extras):
            losses.append("the text and formatting between words")
        if any(extra.tags for extra in extras):
            losses.append("the tags on cohort lines")
        return losses


class CgCodec(StreamCodec):
    name = "cg"
    title = "CG"
    word_mark = '\n"<'
    flush_mark = FLUSH_LINE + "\n"

    def new_scanner(self, vocab: Vocab) -> Scanner:
        return CgScanner(vocab, self, self.options.copy_case)

    def layout_of_draft(self, draft: Draft, piece: Piece, words: Sequence[Segment]) -> Layout:
        return CgLayout(words, self, True)

    def parse(self, text: str, piece: Piece) -> Layout:
        cohorts = re.split(rf"(?<=\n)(?={OPENS_COHORT})", text.removesuffix("\n") + "\n")
        words = self.parse_words(cohorts, lambda n: sum(map(len, cohorts[:n])))
        return CgLayout(words, self, text.endswith("\n"))

    def meaning(self, tags: str) -> tuple[str, Sequence[Properties]] | None:
        meaning = self.meaning_of_parts([("", tags)])
        if meaning is None:
            return None
        lemma_suffix, _ = meaning
        return None if lemma_suffix else meaning

    def gap_of(self, text: str) -> str:
        return _gap_after(text)

    def parse_word(self, text: str) -> Segment:
        head, *lines = text[:-1].split("\n")
        if not (cohort_line := surface_and_tags(head)):
            raise Unreadable("this is no cohort")
        surface, tags = cohort_line
        lines_of_parts = [[head]]
        fixed = [0]
        readings: list[int] = []
        top_indent = 0
        length = len(head) + 1  # of the word, which the text between words is no part of
        for line in lines:
            reading = lemma_and_tags(line)
            indent = len(line) - len(line.lstrip())
            length += len(line) + 1 if reading else 0
            if reading and len(lines_of_parts) > 1 and lines_of_parts[-1][0].startswith('"<'):
                offset = sum(len(each) + 1 for part in lines_of_parts[:-1] for each in part)
                raise Unreadable('this cohort line lacks its closing `>"`', offset)
            if reading and 0 < top_indent < indent:
                lines_of_parts[readings[-1]].append(line)
                continue
            if reading:
                top_indent = top_indent or indent
            (readings if reading else fixed).append(len(lines_of_parts))
            lines_of_parts.append([line])
        check_token(length)
        parts = ["\n".join(part) + "\n" for part in lines_of_parts]
        owned = [(index, each) for index in readings for each in self.annotations_of(parts[index])]
        tags = tags.rstrip()
        other_lines = "".join(parts[index] for index in fixed[1:])
        extra = Extra(tags, other_lines) if tags or other_lines else None
        source = Source(parts, [index for index, _ in owned], fixed, extra, text)
        return read_segment(surface, [annotation for _, annotation in owned], source)

    def parts_of_reading(self, reading: str) -> list[tuple[str, str]]:
        return [part for line in reading.split("\n") if (part := lemma_and_tags(line))]

    def split_tags(self, text: str) -> list[str]:
        return split_tags(text)

    def is_bare(self, style: object) -> bool:
        return style == _BARE or (style is None and bool(self.tags.entries))

    def spell_annotation(self, annotation: Annotation, style: object) -> list[Part]:
        if self.is_bare(style):
            return super().spell_annotation(annotation, style)
        return [(annotation.lemma, named_tags(annotation.properties))]

    def spell_reading(self, parts: Sequence[Part]) -> str:
        # Each is indented further than the last, so the text grows by the square of their number.
        if len(parts) - 1 > limits.SUBREADING_DEPTH:
            raise Unwritable(f"a reading has more than CG's limit of {limits.SUBREADING_DEPTH} sub-readings")
        return "".join([reading_line("\t" * depth, *part) for depth, part in enumerate(parts, 1)])

    def spell_word(self, surface: str, readings: Sequence[str], style: object) -> str:
        return head_line(surface) + "".join(readings)

    def respell_reading(self, reading: str, old: Sequence[Part], new: Sequence[Part]) -> str:
        return "".join(
            line + "\n" if before == after else reading_line(line[: len(line) - len(line.lstrip())], *after)
            for line, before, after in zip(reading.split("\n"), old, new, strict=False)
        )

    def respell(self, segment: Segment, source: Source, surface_read: str) -> str:
        head = source.parts[0]
        if segment.surface != surface_read:
            head = head_line(segment.surface, source.extra.tags if source.extra else "")
        readings = self.reading_texts(segment, source)
        # Depth is judged within a cohort, so an added reading must be indented like the others.
        indent = readings[0][: readings[0].index('"')] if readings else "\t"
        readings = [re.sub(r"(?m)^\t", indent, text) if text.startswith('\t"') else text for text in readings]
        return "".join([head, *readings, source.extra.text if source.extra else ""])

    def style_after(self, text: str) -> str | None:
        """New readings follow the sentence's own way of writing tags."""
        first_tag = _FIRST_TAG.search(text)
        return first_tag and (_NAMED if "=" in first_tag[1] else _BARE)

    def present(self, text: str) -> str:
        head, *lines = text.split("\n")
        surface, _ = surface_and_tags(head) or ("", "")
        if not self.options.copy_case or surface.islower():
            return text
        top_indent = 0
        for number, line in enumerate(lines):
            reading = lemma_and_tags(line)
            if not reading:
                continue
            lemma, tags = reading
            if lemma.startswith("*"):
                continue
            start = line.index('"') + 1
            end = len(line) - len(tags) - 1
            top_indent = top_indent or start
            spelled = line[start:end]
            if is_all_capitals(surface):
                spelled = spelled.upper()
            elif start <= top_indent:
                spelled = capitalised(spelled, surface)
            lines[number] = line[:start] + spelled + line[end:]
        return "\n".join([head, *lines])

    def write_back(self, sentence: Sentence, layout: Layout) -> str:
        assert isinstance(layout, CgLayout)
        cohorts = self.word_texts(sentence, self.style_of(layout))
        if edited_spans(sentence) and layout.needs_mending:
            cohorts = self._mended(sentence, layout, cohorts)
        text = "".join(cohorts)
        if edited_spans(sentence) and layout.cohorts[0].endswith("\r\n"):
            text = re.sub(r"(?<!\r)\n", "\r\n", text)
        return text if layout.ends_its_line else text[:-1]

    def _mended(self, sentence: Sentence, layout: CgLayout, cohorts: list[str]) -> list[str]:
        from rudrico.formats.cg.pointers import Renumbering, has_pointers

        if extras_of(layout.originals):
            _keep_extras(sentence, layout.originals, cohorts)
        if layout.may_hold_text:
            _keep_gaps(sentence, layout.cohorts, cohorts)
        are_new = [source_of(word) is None for word in sentence]
        in_place = list(spans_of(sentence)) == [(index, index) for index in range(len(layout.cohorts))]
        if (any(are_new) or not in_place) and has_pointers("".join(layout.cohorts)):
            renumbering = Renumbering(sentence, layout.cohorts, self.note)
            return list(map(renumbering.applied, range(len(cohorts)), cohorts, are_new))
        return cohorts

    def fresh_style(self, names: set[str]) -> object:
        came_from_tags = names == {CATEGORY} or not names.isdisjoint((OTHER_TAG, NEXT_LEMMA))
        return _BARE if came_from_tags else None


def _is_text(line: str) -> bool:
    return not (line.startswith(";") or lemma_and_tags(line))


def _keep_extras(sentence: Sentence, originals: Sequence[Segment], cohorts: list[str]) -> None:
    """After a join or a split, the first word gets the cohort tags, and the text lines follow the last."""
    for read, written in stretches(sentence, len(originals)):
        gone = replaced_extras(sentence, originals, read, written)
        tags = "".join(dict.fromkeys(extra.tags for extra in gone))
        if tags and written:
            cohorts[written.start] = cohorts[written.start].replace("\n", tags + "\n", 1)
        text = "".join(extra.text for extra in gone)
        if len(read) != len(written):
            for index in written:
                head, *lines = cohorts[index][:-1].split("\n")
                cohorts[index] = "".join(
                    line + "\n" for line in (head, *(x for x in lines if not _is_text(x)))
                )
            extras = extras_of(originals[read.start : read.stop])
            extra_lines = [(line, extra in gone) for extra in extras for line in extra.text.split("\n")[:-1]]
            text = "".join(line + "\n" for line, is_gone in extra_lines if is_gone or _is_text(line))
        cohorts[max(written.stop - 1, 0)] += text


def _keep_gaps(sentence: Sentence, originals: Sequence[str], cohorts: list[str]) -> None:
    """A gap's lines stay between the words, whichever word they followed."""
    for index, origin in enumerate([*gap_origins(sentence)[1:], len(originals)]):
        wanted = re.findall(_GAP_LINE, originals[origin - 1]) if origin >= 0 else []
        if wanted != re.findall(_GAP_LINE, cohorts[index]):
            cohorts[index] = re.sub(_GAP_LINE, "", cohorts[index]) + "".join(f":{text}\n" for text in wanted)
