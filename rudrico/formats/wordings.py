"""Between each format's words and the lines that a Constraint Grammar works on."""

from __future__ import annotations

import re

from rudrico.core.cohorts import Analysis, Line, Wording
from rudrico.core.tag_syntax import is_lemma
from rudrico.core.unit_lines import UnitLines
from rudrico.core.words import Draft, Word, Words
from rudrico.formats.apertium.blanks import wordbound_start
from rudrico.formats.apertium.layouts import ApertiumLayout
from rudrico.formats.codec import Codec
from rudrico.formats.streams import StreamCodec
from rudrico.formats.tagmap import OTHER_TAG
from rudrico.model import OFFSETS, Annotation, Layout, Segment, edited, make_annotation, narrowed, source_of


def wording_of(codec: Codec | None, words: Words) -> Wording:
    if not isinstance(codec, StreamCodec):
        return _Properties(words)
    return _Units(codec, words) if codec.name == "apertium" else _Cohorts(codec, words)


class _Properties(Wording):
    """A property is the tag `NAME=value`. The offsets are none, and a new tag without a name is a TAG."""

    def __init__(self, words: Words) -> None:
        self._words = words

    def analysis(self, word: Word, first_part_leads: bool) -> Analysis:
        segment = word.segment()
        readings = [
            [
                Line(
                    f'"{each.lemma}"',
                    tuple(f"{n}={v}" for n, v in each.properties if n not in OFFSETS),
                    each.lemma,
                )
            ]
            for each in segment.annotations
        ]
        return Analysis(segment.surface, (), readings, "", None)

    def result(
        self,
        analysis: Analysis,
        surface: str,
        readings: list[list[Line]],
        owners: list[int],
        ends_window: bool,
    ) -> Word:
        old = analysis.word.segment() if analysis.word else Segment(surface)
        owned = [
            (owner if old.annotations else -1, self._annotation(lines[0], old, owner, surface))
            for lines, owner in zip(readings, owners, strict=False)
        ]
        if (
            analysis.word
            and surface == old.surface
            and all(o >= 0 and a == old.annotations[o] for o, a in owned)
        ):
            kept = sorted(set(owners))
            if len(kept) == len(old.annotations):
                return analysis.word
            return self._words.of_segment(narrowed(old, kept), False)
        # The first reading that comes of an old one takes its place in the markup, and the others are new.
        owned = [(-1 if owner in owners[:at] else owner, new) for at, (owner, new) in enumerate(owned)]
        return self._words.of_segment(edited(old, surface, owned), False)

    @staticmethod
    def _annotation(line: Line, old: Segment, owner: int, surface: str) -> Annotation:
        pairs = old.annotations[max(owner, 0)].properties if old.annotations else ()
        known = {f"{name}={value}": (name, value) for name, value in pairs}
        properties = [known.get(tag) or _pair_of(tag) for tag in line.all_tags()]
        lemma = line.lemma[1:-1] if line.lemma else surface
        return make_annotation(lemma, (*properties, *(pair for pair in pairs if pair[0] in OFFSETS)))


def _pair_of(tag: str) -> tuple[str, str]:
    name, _, value = tag.partition("=")
    return (name, value) if name and value and not tag.startswith("<") else (OTHER_TAG, tag)


class _Stream(Wording):
    is_stream = True
    _command = ""

    def __init__(self, codec: StreamCodec, words: Words) -> None:
        self._codec = codec
        self._words = words
        self._scanner = codec.scanner if codec.scanner and codec.scanner.words is words else None

    def _text_of(self, word: Word) -> str:
        return word.text_as_read() or self._codec.text_of(word.segment(), None)

    def _word_of(self, text: str) -> Word:
        if self._scanner:
            return self._scanner.word_of(text)
        return self._words.of_segment(self._codec.parse_word(text), False)

    def flush_in(self, gap: str) -> tuple[int, int] | None:
        marks = [
            (gap.find(mark), gap.rfind(mark) + len(mark))
            for mark in ("\0", self._codec.flush_mark.strip())
            if mark in gap
        ]
        return (min(marks)[0], max(end for _, end in marks)) if marks else None

    def commands_in(self, text: str) -> list[tuple[str, str]]:
        return re.findall(self._command, text)


class _Units(_Stream):
    _command = r"\A\[<STREAMCMD:(SETVAR|REMVAR):([^>]*)>\]"

    def __init__(self, codec: StreamCodec, words: Words) -> None:
        super().__init__(codec, words)
        self._lines = UnitLines(self._text_of, self._word_of)

    def analysis(self, word: Word, first_part_leads: bool) -> Analysis:
        return self._lines.analysis(word, first_part_leads)

    def result(
        self,
        analysis: Analysis,
        surface: str,
        readings: list[list[Line]],
        owners: list[int],
        ends_window: bool,
    ) -> Word:
        return self._lines.result(analysis, surface, readings, len(owners))

    def blanks(self, draft: Draft, layout: Layout | None) -> list[bytes]:
        def without_bound(blank: str) -> bytes:
            return blank[: wordbound_start(blank)].encode()

        if isinstance(layout, ApertiumLayout):
            return list(map(without_bound, layout.blanks))
        if b"]]" not in draft.data:
            return draft.blanks
        return [without_bound(blank.decode()) if blank.endswith(b"]]") else blank for blank in draft.blanks]


class _Cohorts(_Stream):
    """Like vislcg3, it puts text lines after the readings, and an empty line only after a window."""

    like_vislcg3 = True
    _command = r"(?m)^<STREAMCMD:(SETVAR|REMVAR):(.*)>\s*$"

    def analysis(self, word: Word, first_part_leads: bool) -> Analysis:
        from rudrico.formats.cg.lines import lemma_and_tags, split_tags, surface_and_tags

        head, *lines = self._text_of(word).removesuffix("\n").split("\n")
        surface, tags = surface_and_tags(head) or ("", "")
        readings: list[list[Line]] = []
        text, top = "", 0
        for line in lines:
            if not (found := lemma_and_tags(line)):
                text += line + "\n" if line.strip() else ""
                continue
            start = line.index('"')
            top = top or start
            readings += [[]] * (start <= top)
            spelling = line[start : len(line) - len(found[1])]
            readings[-1] = [*readings[-1], Line(f'"{found[0]}"', tuple(split_tags(found[1])), spelling)]
        return Analysis(surface, tuple(split_tags(tags)), readings, text, head)

    def result(
        self,
        analysis: Analysis,
        surface: str,
        readings: list[list[Line]],
        owners: list[int],
        ends_window: bool,
    ) -> Word:
        from rudrico.formats.cg.lines import head_line, reading_line, tags_text

        head = str(analysis.note)
        end = "\r\n" if head.endswith("\r") else "\n"
        if surface != analysis.surface or not analysis.word:
            head = head_line(surface, tags_text(analysis.tags))
        texts = [head]
        for number, lines in enumerate(readings):
            for depth, line in enumerate(lines, 1):
                indent = ";" * (number >= len(owners)) + "\t" * depth
                tags = line.all_tags()
                if line.spelling:
                    texts.append(indent + line.spelling + tags_text(tags))
                else:
                    lemma = line.lemma[1:-1] if is_lemma(line.lemma) else surface
                    texts.append(indent + reading_line("\t", lemma, tags)[1:])
        text = "".join(each.rstrip("\r\n") + end for each in texts) + analysis.text + end * ends_window
        if not analysis.text or not analysis.word:
            return self._word_of(text)
        # Joins and splits know a word's text lines by the Extra that it was read with.
        segment = self._codec.parse_word(text)
        if (source := source_of(segment)) and (old := source_of(analysis.word.segment())):
            source.extra = old.extra
        return self._words.of_segment(segment, False)

    def blanks(self, draft: Draft, layout: Layout | None) -> list[bytes]:
        return []

    def tidied(self, gap: str) -> str:
        return re.sub(r"(?m)^[^\S\n]*\n", "", gap)
