"""What the Apertium and CG streams share: where sentences end, and readings made of lemmas and tags."""

from __future__ import annotations

import re
from unicodedata import normalize

from rudrico.formats.base import FLUSH, Options
from rudrico.formats.codec import Codec, Layout
from rudrico.formats.cutting import Cutter
from rudrico.formats.tagmap import TagMap
from rudrico.memo import Memo
from rudrico.model import Annotation, Outline, Segment, Sentence, make_annotation, nfc, parts_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence

    from rudrico.errors import Warn
    from rudrico.formats.base import Piece
    from rudrico.formats.tagmap import Part
    from rudrico.model import Properties

# As a delimiter the pilcrow only marks a boundary: rules do not see it, as they would not in XML.
BOUNDARY_MARK = "¶"
LINE_END = "\\n"
DEFAULT_DELIMITERS = (".", "!", "?", "...", "…", BOUNDARY_MARK)


def delimiters_of(options: Options) -> Sequence[str]:
    return DEFAULT_DELIMITERS if options.delimiters is None else options.delimiters


class StreamCutter(Cutter):
    """The loop that cuts a stream. A format supplies the three searches."""

    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        super().__init__(file, options, warn)
        delimiters = delimiters_of(options)
        self._by_lines = LINE_END in delimiters
        self._has_mark = BOUNDARY_MARK in delimiters
        forms = {normalize(form, each) for each in delimiters if each != LINE_END for form in ("NFC", "NFD")}
        # A stream may put a backslash before any character.
        escapable = ("".join(r"\\?" + re.escape(character) for character in form) for form in sorted(forms))
        self._delimiter = "(?:" + ("|".join(escapable) or "(?!)") + ")"

    def _gap_end(self, start: int, final: bool) -> int:
        """The end of the complete text from `start` that belongs to no sentence."""
        raise NotImplementedError

    def _flush_end(self, start: int, final: bool) -> int | None:
        raise NotImplementedError

    def _sentence_end(self, start: int, final: bool) -> int | None:
        """None while more text is needed to tell."""
        raise NotImplementedError

    def _cut(self, final: bool) -> Iterator[Piece]:
        while self.pending:
            start = self._gap_end(self._taken, final)
            flush = self._flush_end(start, final)
            end = None if flush or start == len(self._buffer) else self._sentence_end(start, final)
            if end or start > self._taken:
                yield self._take(start, end or start)
            if flush:
                yield self._take(flush, flush, FLUSH)
            elif not end:
                return

    def _warn_of_forced_cut(self, offset: int) -> None:
        most = self._options.max_words
        advice = "name the words that end a sentence with --delimiters, or raise --max-words"
        self._warn_once(
            f"no delimiter in {most:,} words, so the text is cut at that length: {advice}", offset
        )


class StreamCodec(Codec):
    def __init__(self, options: Options, note: Warn) -> None:
        super().__init__(options, note)
        self._tags = options.tags or TagMap()
        self._delimiters = {nfc(delimiter) for delimiter in delimiters_of(options)}
        self._meanings = Memo(self._interpret, 20_000, lambda key: 1 + len(key[0]) // 50)
        self._stand_ins = Memo(self._tags.interpret)
        self._spellings: Memo[Properties, list[Part]] = Memo(
            lambda own: self._tags.spell(make_annotation("", own)), 5000
        )

    def _split_tags(self, text: str) -> list[str]:
        raise NotImplementedError

    def _parts(self, reading: str) -> list[tuple[str, str]]:
        """The lemma and the unsplit tags of each part of a reading's text."""
        raise NotImplementedError

    def _spell_readings(self, surface: str, readings: list[list[Part]]) -> str:
        raise NotImplementedError

    def _spell_annotation(self, annotation: Annotation, style: object) -> list[Part]:
        lemma = annotation.lemma
        if "+" in lemma:
            return self._tags.spell(annotation)
        first, *later = self._spellings[annotation.properties]
        return [(lemma, first[1]), *later]

    def _interpret(self, key: tuple[str, tuple[tuple[str, str], ...]]) -> tuple[list[Properties], bool]:
        later = [(lemma, self._split_tags(tags)) for lemma, tags in key[1]]
        return self._tags.interpret(self._split_tags(key[0]), later)

    def _annotations(self, parts: list[tuple[str, str]], source: int) -> list[Annotation]:
        lemma, tags = parts[0]
        choices, joined = self._meanings[tags, tuple(parts[1:])]
        if joined:
            lemma = "+".join([part[0] for part in parts])
        elif not choices[0] and (stand_in := self._tags.stand_in_tags(lemma)):
            choices, _ = self._stand_ins[stand_in]
        return [make_annotation(lemma, properties, source) for properties in choices]

    def _outline(self, tags: Sequence[str], split: Callable[[str], list[str]]) -> Outline | None:
        """For a word whose readings each have one part, with these tags."""
        choices = [self._meanings[each, ()] for each in tags]
        if any(joined or not properties[0] for properties, joined in choices):
            return None
        return Outline([properties for properties, _ in choices], split)

    def readings(self, segment: Segment) -> list[list[Part]]:
        """The surviving readings of a segment that this codec read, with their own tags."""
        parts = parts_of(segment)
        assert parts
        texts = [parts[index] for index in dict.fromkeys(each._part for each in segment.annotations)]
        return [[(lemma, self._split_tags(tags)) for lemma, tags in self._parts(text)] for text in texts]

    def _spell(self, segment: Segment, style: object) -> str:
        readings = [self._spell_annotation(annotation, style) for annotation in segment.annotations]
        return self._spell_readings(segment.surface, self._cased(segment.surface, readings))

    def _cased(self, surface: str, readings: list[list[Part]]) -> list[list[Part]]:
        recase = self._options.copy_case and case_of(surface)
        if not recase:
            return readings
        return [
            [
                (recase(lemma) if not index or recase is str.upper else lemma, tags)
                for index, (lemma, tags) in enumerate(parts)
            ]
            for parts in readings
        ]

    def _fresh_words(self, sentence: Sentence, style: object) -> list[str]:
        """The words of a sentence from another format. The other stream's tags come over as they are."""
        other = sentence._layout and sentence._layout.codec
        surfaces = [nfc(segment.surface) for segment in sentence]
        words = [
            self._spell_readings(segment.surface, self._cased(segment.surface, other.readings(segment)))
            if isinstance(other, StreamCodec) and parts_of(segment)
            else self._spell(segment, style)
            for segment in sentence
        ]
        ends = bool(surfaces) and (surfaces[-1] in self._delimiters or LINE_END in self._delimiters)
        if not ends and surfaces and BOUNDARY_MARK in (self._options.delimiters or ()):
            words.append(self._spell_readings(BOUNDARY_MARK, [[(BOUNDARY_MARK, ["sent"])]]))
        elif not ends and not isinstance(other, StreamCodec):
            self.note_loss("the ends of sentences that have no delimiter; --delimiters ¶ writes a mark there")
        return words

    def loss_of_gap(self, piece: Piece) -> str | None:
        is_mark = re.fullmatch(
            rf'\s*(?:\^{BOUNDARY_MARK}[^$]*\$|"<{BOUNDARY_MARK}>"(?:\s+"{BOUNDARY_MARK}".*)*)\s*', piece[0]
        )
        return f"the {BOUNDARY_MARK} marks between sentences" if is_mark else super().loss_of_gap(piece)

    def losses(self, layout: Layout, target: str) -> list[str]:
        if self._tags.entries and target not in ("apertium", "cg"):
            return ["the distinctions between tags that the tag map merges or leaves out"]
        return []


def case_of(surface: str) -> Callable[[str], str] | None:
    """What cg-proc's -w does to the lemmas of a word with this surface."""
    if surface.isupper() and len(surface) > 1:
        return str.upper
    return _capitalised if surface[:1].isupper() else None


def _capitalised(lemma: str) -> str:
    return lemma[:1].upper() + lemma[1:]
