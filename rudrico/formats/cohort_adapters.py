"""Between each format's words and the cohorts that a Constraint Grammar works on.

In the two streams a grammar sees the tags as they are written, and no tag map applies. Its result is spelled
as cg-proc or vislcg3 would spell it, and then read again as a word of that stream. In the other formats it
sees each property as a tag `NAME=value`.
"""

from __future__ import annotations

import re

from rudrico.core.base.vocab import Draft, Vocab, Word
from rudrico.core.cg.cohorts import CohortAdapter, CohortPrototype, ReadingLine
from rudrico.core.scan.unit_cohorts import UnitCohorts
from rudrico.formats.apertium.blanks import wordbound_start
from rudrico.formats.apertium.layouts import ApertiumLayout
from rudrico.formats.codec import Codec
from rudrico.formats.faults import Unwritable
from rudrico.formats.streams import StreamCodec
from rudrico.formats.tagmap import OTHER_TAG
from rudrico.model import OFFSETS, Annotation, Layout, Segment, edited, make_annotation, narrowed, source_of


def adapter_for(codec: Codec | None, vocab: Vocab, has_layers: bool) -> CohortAdapter:
    """`has_layers` says that RuDriCo2 rules run on the same words."""
    if not isinstance(codec, StreamCodec):
        return _PropertyAdapter(vocab)
    if codec.name == "apertium":
        return _ApertiumAdapter(codec, vocab)
    return _CgStreamAdapter(codec, vocab, has_layers)


class _PropertyAdapter(CohortAdapter):
    """The offsets are no tags, and a new tag without a name becomes a TAG."""

    pointer_prefix = f"{OTHER_TAG}="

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
        text: str,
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
        text: str,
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
    _command = r"(?m)^<STREAMCMD:(SETVAR(?=:)|REMVAR(?=:)|(?:IGNORE|RESUME|EXIT)(?=>)):?(.*)>\s*$"

    def __init__(self, codec: StreamCodec, vocab: Vocab, has_layers: bool) -> None:
        from rudrico.core.scan.cg_cohorts import StreamCohorts
        from rudrico.formats.cg.lines import tags_and_spellings

        super().__init__(codec, vocab)
        self._has_layers = has_layers
        self._cohorts = StreamCohorts(self._text_of, tags_and_spellings)

    def prototype(self, word: Word, is_left_to_right: bool) -> CohortPrototype:
        return self._cohorts.prototype(word)

    def line_end(self, prototype: CohortPrototype) -> str:
        return "\r\n" if (prototype.note or "").endswith("\r") else "\n"

    def removed_text(self, word: Word) -> str:
        head, _, rest = self._text_of(word).partition("\n")
        return f"; {head}\n" + re.sub(r'(?m)^(?=\t+")', ";", rest)

    def result(
        self,
        prototype: CohortPrototype,
        surface: str,
        readings: list[list[ReadingLine]],
        owners: list[int],
        text: str,
    ) -> Word:
        lines = self._cohorts.text(prototype, surface, readings, len(owners))
        if lines.count("\n") != 1 + sum(map(len, readings)) or "\0" in lines:
            raise Unwritable(f"a CG stream has no way to hold the line break or NUL in {surface[:60]!r}")
        text = lines + text
        if not prototype.text or not prototype.word or not self._has_layers:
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
