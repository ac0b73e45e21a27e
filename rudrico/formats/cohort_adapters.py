"""Between each format's words and the cohorts that a Constraint Grammar works on.

In the two streams a grammar sees the tags as they are written, and no tag map applies. Its result is spelled
as cg-proc or vislcg3 would spell it, and then read again as a word of that stream. In the other formats it
sees each property as a tag `NAME=value`.
"""

from __future__ import annotations

import re

from rudrico.core.base.vocab import Draft, Vocab, Word
from rudrico.core.cg.cohorts import CohortAdapter, CohortPrototype, ReadingLine
from rudrico.core.cg.tag_syntax import is_baseform
from rudrico.core.scan.unit_cohorts import UnitCohorts
from rudrico.formats.apertium.blanks import wordbound_start
from rudrico.formats.apertium.layouts import ApertiumLayout
from rudrico.formats.codec import Codec
from rudrico.formats.streams import StreamCodec
from rudrico.formats.tagmap import OTHER_TAG
from rudrico.model import OFFSETS, Annotation, Layout, Segment, edited, make_annotation, narrowed, source_of


def adapter_for(codec: Codec | None, vocab: Vocab) -> CohortAdapter:
    if not isinstance(codec, StreamCodec):
        return _PropertyAdapter(vocab)
    return _ApertiumAdapter(codec, vocab) if codec.name == "apertium" else _CgStreamAdapter(codec, vocab)


class _PropertyAdapter(CohortAdapter):
    """The offsets are no tags, and a new tag without a name becomes a TAG."""

    def __init__(self, vocab: Vocab) -> None:
        self._vocab = vocab

    def prototype(self, word: Word, is_left_to_right: bool) -> CohortPrototype:
        segment = word.segment()
        readings = []
        for annotation in segment.annotations:
            tags = [f"{name}={value}" for name, value in annotation.properties if name not in OFFSETS]
            readings.append([ReadingLine(f'"{annotation.lemma}"', tuple(tags), annotation.lemma)])
        return CohortPrototype(segment.surface, (), readings, "", None)

    def result(
        self,
        prototype: CohortPrototype,
        surface: str,
        readings: list[list[ReadingLine]],
        owners: list[int],
        ends_window: bool,
    ) -> Word:
        old = prototype.word.segment() if prototype.word else Segment(surface)
        owned = [
            (owner if old.annotations else -1, self._annotation(lines[0], old, owner, surface))
            for lines, owner in zip(readings, owners, strict=False)
        ]
        are_as_read = all(owner >= 0 and annotation == old.annotations[owner] for owner, annotation in owned)
        if prototype.word and surface == old.surface and are_as_read:
            kept = sorted(set(owners))
            if len(kept) == len(old.annotations):
                return prototype.word
            return self._vocab.of_segment(narrowed(old, kept), False)
        # The first reading that comes of an old one takes its place in the markup, and the others are new.
        first_at = {owner: at for at, owner in reversed(list(enumerate(owners)))}
        owned = [(owner if first_at.get(owner) == at else -1, new) for at, (owner, new) in enumerate(owned)]
        return self._vocab.of_segment(edited(old, surface, owned), False)

    @staticmethod
    def _annotation(line: ReadingLine, old: Segment, owner: int, surface: str) -> Annotation:
        pairs = old.annotations[max(owner, 0)].properties if old.annotations else ()
        known = {f"{name}={value}": (name, value) for name, value in pairs}
        properties = [known.get(tag) or _pair_of(tag) for tag in line.all_tags()]
        offsets = [(name, value) for name, value in pairs if name in OFFSETS]
        lemma = line.baseform[1:-1] if line.baseform else surface
        return make_annotation(lemma, (*properties, *offsets))


def _pair_of(tag: str) -> tuple[str, str]:
    name, _, value = tag.partition("=")
    return (name, value) if name and value and not tag.startswith("<") else (OTHER_TAG, tag)


class _StreamAdapter(CohortAdapter):
    is_stream = True
    _command = ""  # a pattern, with a group for the command and one for its argument

    def __init__(self, codec: StreamCodec, vocab: Vocab) -> None:
        self._codec = codec
        self._vocab = vocab
        self._scanner = codec.scanner if codec.scanner and codec.scanner.vocab is vocab else None

    def _text_of(self, word: Word) -> str:
        return word.text_as_read() or self._codec.text_of(word.segment(), None)

    def _word_of(self, text: str) -> Word:
        if self._scanner:
            return self._scanner.word_of(text)
        return self._vocab.of_segment(self._codec.parse_word(text), False)

    def flush_in(self, gap: str) -> tuple[int, int] | None:
        marks = [mark for mark in ("\0", self._codec.flush_mark.strip()) if mark in gap]
        if not marks:
            return None
        return min(gap.find(mark) for mark in marks), max(gap.rfind(mark) + len(mark) for mark in marks)

    def commands_in(self, text: str) -> list[tuple[str, str]]:
        return re.findall(self._command, text)


class _ApertiumAdapter(_StreamAdapter):
    _command = r"\A\[<STREAMCMD:(SETVAR|REMVAR):([^>]*)>\]"

    def __init__(self, codec: StreamCodec, vocab: Vocab) -> None:
        super().__init__(codec, vocab)
        self._units = UnitCohorts(self._text_of, self._word_of)

    def prototype(self, word: Word, is_left_to_right: bool) -> CohortPrototype:
        return self._units.prototype(word, is_left_to_right)

    def result(
        self,
        prototype: CohortPrototype,
        surface: str,
        readings: list[list[ReadingLine]],
        owners: list[int],
        ends_window: bool,
    ) -> Word:
        return self._units.result(prototype, surface, readings, len(owners))

    def blanks(self, draft: Draft, sentence_layout: Layout | None) -> list[bytes]:
        def without_bound(blank: str) -> bytes:
            return blank[: wordbound_start(blank)].encode()

        if isinstance(sentence_layout, ApertiumLayout):
            return list(map(without_bound, sentence_layout.blanks))
        if b"]]" not in draft.data:
            return draft.blanks
        return [without_bound(blank.decode()) if blank.endswith(b"]]") else blank for blank in draft.blanks]


class _CgStreamAdapter(_StreamAdapter):
    """Like vislcg3, it puts text lines after the readings, and an empty line only after a window."""

    like_vislcg3 = True
    _command = r"(?m)^<STREAMCMD:(SETVAR|REMVAR):(.*)>\s*$"

    def prototype(self, word: Word, is_left_to_right: bool) -> CohortPrototype:
        from rudrico.formats.cg.lines import lemma_and_tags, split_tags, surface_and_tags

        head, *lines = self._text_of(word).removesuffix("\n").split("\n")
        surface, static_tags = surface_and_tags(head) or ("", "")
        readings: list[list[ReadingLine]] = []
        text_lines = []
        first_indent = 0  # a line that is indented further is a sub-reading
        for line in lines:
            reading = lemma_and_tags(line)
            if not reading:
                text_lines.append(line + "\n" if line.strip() else "")
                continue
            lemma, tags = reading
            indent = line.index('"')
            first_indent = first_indent or indent
            if indent <= first_indent:
                readings.append([])
            spelling = line[indent : len(line) - len(tags)]
            readings[-1].append(ReadingLine(f'"{lemma}"', tuple(split_tags(tags)), spelling))
        return CohortPrototype(surface, tuple(split_tags(static_tags)), readings, "".join(text_lines), head)

    def result(
        self,
        prototype: CohortPrototype,
        surface: str,
        readings: list[list[ReadingLine]],
        owners: list[int],
        ends_window: bool,
    ) -> Word:
        from rudrico.formats.cg.lines import head_line, reading_line, tags_text

        head = str(prototype.note)
        line_end = "\r\n" if head.endswith("\r") else "\n"
        if surface != prototype.surface or not prototype.word:
            head = head_line(surface, tags_text(prototype.static_tags))
        texts = [head]
        for number, lines in enumerate(readings):
            removal_mark = ";" if number >= len(owners) else ""
            for depth, line in enumerate(lines, 1):
                indent = "\t" * depth
                if line.spelling:
                    texts.append(removal_mark + indent + line.spelling + tags_text(line.all_tags()))
                else:
                    lemma = line.baseform[1:-1] if is_baseform(line.baseform) else surface
                    texts.append(removal_mark + reading_line(indent, lemma, line.all_tags()))
        text = "".join(each.rstrip("\r\n") + line_end for each in texts) + prototype.text
        if ends_window:
            text += line_end
        if not prototype.text or not prototype.word:
            return self._word_of(text)
        # Joins and splits know a word's text lines by the Extra that it was read with.
        segment = self._codec.parse_word(text)
        if (source := source_of(segment)) and (old := source_of(prototype.word.segment())):
            source.extra = old.extra
        return self._vocab.of_segment(segment, False)

    def blanks(self, draft: Draft, sentence_layout: Layout | None) -> list[bytes]:
        return []

    def tidied(self, gap: str) -> str:
        return re.sub(r"(?m)^[^\S\n]*\n", "", gap)
