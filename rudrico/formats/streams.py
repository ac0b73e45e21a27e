"""What the Apertium and CG streams share: where sentences end, and readings made of lemmas and tags."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from unicodedata import normalize

from rudrico.core.base.memo import Memo
from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft, Vocab
from rudrico.core.scan.pieces import Delimiters, Piece, is_markup
from rudrico.errors import Warn
from rudrico.formats.codec import Codec
from rudrico.formats.cutting import FLUSH, Cutter
from rudrico.formats.options import Options
from rudrico.formats.tagmap import Part, TagMap
from rudrico.model import (
    Annotation,
    Layout,
    Properties,
    Segment,
    Sentence,
    Source,
    layout_of,
    make_annotation,
    nfc,
    source_of,
)

TYPE_CHECKING = False  # a run that converts nothing starts sooner without this
if TYPE_CHECKING:
    from rudrico.core.scan.converters import Converter

# As a delimiter the pilcrow only marks a boundary: rules do not see it, as they would not in XML.
BOUNDARY_MARK = "¶"
LINE_END = "\\n"
# A reading's parts, its properties before and after an edit, and whether tags may be bare.
_Edit = tuple[tuple[Part, ...], Properties, Properties, bool]
# The tags of a reading's first part, and the lemma and tags of each later one.
_UnsplitTags = tuple[str, tuple[tuple[str, str], ...]]
DEFAULT_DELIMITERS = (".", "!", "?", "...", "…", BOUNDARY_MARK)


def _weight_of(unsplit: _UnsplitTags) -> int:
    first_tags, _ = unsplit
    return 1 + len(first_tags) // 50


def delimiters_of(options: Options) -> Sequence[str]:
    if options.delimiters is not None:
        return options.delimiters
    return [each for each in DEFAULT_DELIMITERS if not (options.for_grammar and each == BOUNDARY_MARK)]


class StreamCutter(Cutter):
    """The loop that cuts a stream. A format supplies the three searches."""

    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        super().__init__(file, options, warn)
        delimiters = delimiters_of(options)
        self.by_lines = LINE_END in delimiters
        self.has_mark = BOUNDARY_MARK in delimiters
        # A delimiter such as </s> may be no word, but a line of text or part of a blank.
        self.markup = list(filter(is_markup, delimiters))
        forms = {normalize(form, each) for each in delimiters if each != LINE_END for form in ("NFC", "NFD")}
        # A stream may put a backslash before any character.
        escapable = ("".join(r"\\?" + re.escape(character) for character in form) for form in sorted(forms))
        self.delimiter = "(?:" + ("|".join(escapable) or "(?!)") + ")"
        self.delimiters = Delimiters(forms, BOUNDARY_MARK * self.has_mark, self.by_lines, options.max_words)

    def gap_end(self, start: int, final: bool) -> int:
        """The end of the complete text from `start` that belongs to no sentence."""
        raise NotImplementedError

    def flush_end(self, start: int, final: bool) -> int | None:
        raise NotImplementedError

    def sentence_end(self, start: int, final: bool) -> int | None:
        """None while more text is needed to tell."""
        raise NotImplementedError

    def cut(self, final: bool) -> Iterator[Piece]:
        while self.pending:
            start = self.gap_end(self.taken, final)
            flush = self.flush_end(start, final)
            end = None if flush or start == len(self.buffer) else self.sentence_end(start, final)
            if end or start > self.taken:
                yield self.take(start, end or start)
            if flush:
                yield self.take(flush, flush, FLUSH)
            elif not end:
                return

    def warn_of_forced_cut(self, offset: int) -> None:
        if self.options.for_grammar and self.options.delimiters is None:
            return
        most = self.options.max_words
        advice = "name the words that end a sentence with --delimiters, or raise --max-words"
        self.warn_once(f"no delimiter in {most:,} words, so the text is cut at that length: {advice}", offset)


class StreamLayout(Layout):
    def __init__(self, originals: Sequence[Segment], codec: StreamCodec) -> None:
        super().__init__(originals)
        self.codec = codec

    def losses(self, target: str) -> list[str]:
        if self.codec.tags.entries and target not in ("apertium", "cg"):
            return ["the distinctions between tags that the tag map merges or leaves out"]
        return []


class StreamCodec(Codec):
    is_stream = True
    word_separator = ""  # in a sentence from another format

    def __init__(self, options: Options, note: Warn, vocab: Vocab | None = None) -> None:
        self.tags = options.tags or TagMap()
        super().__init__(options, note, vocab)
        self._delimiters = {nfc(delimiter) for delimiter in delimiters_of(options)}
        self._meanings = Memo(self._interpret, 20_000, _weight_of)
        self._respellings = Memo(self._respell_tags, 5000)
        self._spellings: Memo[Properties, list[Part]] = Memo(
            lambda properties: self.tags.spell(make_annotation("", properties)), 5000
        )

    def split_tags(self, text: str) -> list[str]:
        raise NotImplementedError

    def parts_of_reading(self, reading: str) -> list[tuple[str, str]]:
        """The lemma and the unsplit tags of each part of a reading's text."""
        raise NotImplementedError

    def spell_reading(self, parts: Sequence[Part]) -> str:
        raise NotImplementedError

    def spell_word(self, surface: str, readings: Sequence[str], style: object) -> str:
        raise NotImplementedError

    def respell_reading(self, reading: str, old: Sequence[Part], new: Sequence[Part]) -> str:
        """The reading's text with other lemmas and tags in its parts."""
        raise NotImplementedError

    def is_bare(self, style: object) -> bool:
        """Whether tags are written without their names, where they can be."""
        return True

    def spell_annotation(self, annotation: Annotation, style: object) -> list[Part]:
        lemma = annotation.lemma
        if "+" in lemma:
            return self.tags.spell(annotation)
        (_, first_tags), *later = self._spellings[annotation.properties]
        return [(lemma, first_tags), *later]

    def _interpret(self, unsplit: _UnsplitTags) -> tuple[list[Properties], bool]:
        first_tags, later_parts = unsplit
        later = [(lemma, self.split_tags(tags)) for lemma, tags in later_parts]
        return self.tags.interpret(self.split_tags(first_tags), later)

    def meaning_of_parts(self, parts: list[tuple[str, str]]) -> tuple[str, Sequence[Properties]] | None:
        """The lemma and each annotation's properties; None if the tags give no property."""
        lemma, tags = parts[0]
        choices, joined = self._meanings[tags, tuple(parts[1:])]
        if joined:
            return "+".join([part_lemma for part_lemma, _ in parts]), choices
        return (lemma, choices) if choices[0] else None

    def meaning_of_lemma(self, lemma: str) -> Sequence[Properties]:
        return self.tags.stand_in(lemma) or [()]

    def annotations_of(self, reading: str) -> list[Annotation]:
        parts = self.parts_of_reading(reading)
        if meaning := self.meaning_of_parts(parts):
            lemma, choices = meaning
        else:
            lemma, tags = parts[0]
            bare_choices, _ = self._meanings[tags, tuple(parts[1:])]
            choices = self.tags.stand_in(lemma) or bare_choices
        return [make_annotation(lemma, properties) for properties in choices]

    def split_parts(self, reading: str) -> list[Part]:
        return [(lemma, self.split_tags(tags)) for lemma, tags in self.parts_of_reading(reading)]

    def reading_texts(self, segment: Segment, source: Source) -> list[str]:
        """For a segment that this codec read: the readings that it has now."""
        if not source.before_edits:
            return [source.parts[owner] for owner in dict.fromkeys(source.owners)]
        style = self.style_after(source.text)
        texts = [
            (owner, self._edited_reading(source.parts[owner], old, new, style))
            for owner, old, new in zip(
                source.owners, source.before_edits.annotations, segment.annotations, strict=True
            )
        ]
        return [text for _, text in dict.fromkeys(texts)]

    def _edited_reading(self, reading: str, old: Annotation | None, new: Annotation, style: object) -> str:
        if old == new:
            return reading
        if old:
            parts = self.split_parts(reading)
            lemmas = [lemma for lemma, _ in parts]
            if new.lemma != old.lemma:
                lemmas = [new.lemma, *lemmas[1:]] if old.lemma == lemmas[0] else new.lemma.split("+")
            key = tuple(
                (lemma if at else "", tuple(part_tags)) for at, (lemma, part_tags) in enumerate(parts)
            )
            tags = self._respellings[key, old.properties, new.properties, self.is_bare(style)]
            if tags is not None and len(lemmas) == len(parts):
                return self.respell_reading(reading, parts, list(zip(lemmas, tags, strict=True)))
        return self.spell_reading(self.spell_annotation(new, style))

    def _respell_tags(self, key: _Edit) -> list[list[str]] | None:
        from rudrico.formats.respelling import respelled_tags

        return respelled_tags(self.tags, *key)

    def spell(self, segment: Segment, style: object) -> str:
        readings = [self.spell_reading(self.spell_annotation(each, style)) for each in segment.annotations]
        return self.spell_word(segment.surface, readings, style)

    def converted_word(self, segment: Segment, reader: Codec | None, style: object) -> str:
        """Another stream's tags come over as they are."""
        if not isinstance(reader, StreamCodec) or not (source := source_of(segment)):
            return self.spell(segment, style)
        readings = map(reader.split_parts, reader.reading_texts(segment, source))
        return self.spell_word(segment.surface, list(map(self.spell_reading, readings)), style)

    def fresh_style(self, names: set[str]) -> object:
        """For a sentence from another format, whose readings have properties of these names."""
        return None

    def write_fresh(self, sentence: Sentence, serial: int) -> str:
        layout = layout_of(sentence)
        reader = layout.codec if isinstance(layout, StreamLayout) else None
        style = self.fresh_style(
            {name for word in sentence for each in word.annotations for name, _ in each.properties}
        )
        words = self.presented([self.converted_word(segment, reader, style) for segment in sentence])
        ending = self._fresh_ending(sentence[-1].surface if sentence else None, reader is not None)
        return self.word_separator.join(words) + ending

    def write_converted(
        self, draft: Draft, reader: Codec, converter: Converter, serial: int, output: Buffer
    ) -> bool:
        style = self.fresh_style(converter.property_names(draft))
        converter.write(draft, style, self.word_separator.encode(), output)
        output.add(self._fresh_ending(draft.last_surface(), reader.is_stream).encode())
        return True

    def _fresh_ending(self, last_surface: str | None, is_from_stream: bool) -> str:
        """What follows the words. A sentence that ends with no delimiter may get a mark."""
        if last_surface is not None:
            if nfc(last_surface) in self._delimiters or LINE_END in self._delimiters:
                return "\n"
            if BOUNDARY_MARK in (self.options.delimiters or ()):
                mark = self.spell_word(BOUNDARY_MARK, [self.spell_reading([(BOUNDARY_MARK, ["sent"])])], None)
                return "".join([self.word_separator, *self.presented([mark]), "\n"])
        if not is_from_stream:
            self.note_loss("the ends of sentences that have no delimiter; --delimiters ¶ writes a mark there")
        return "\n"

    def loss_of_gap(self, piece: Piece) -> str | None:
        is_mark = re.fullmatch(
            rf'\s*(?:\^{BOUNDARY_MARK}[^$]*\$|"<{BOUNDARY_MARK}>"(?:\s+"{BOUNDARY_MARK}".*)*)\s*', piece.gap
        )
        return f"the {BOUNDARY_MARK} marks between sentences" if is_mark else super().loss_of_gap(piece)
