"""Parses and writes one sentence, which any worker can do. The core's scanner takes the common shapes."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rudrico import limits
from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft, Vocab
from rudrico.core.scan.pieces import Piece
from rudrico.core.scan.scanner import Dialect, Scanner
from rudrico.errors import InputError, OutputError, Warn
from rudrico.formats.cutting import advance
from rudrico.formats.faults import Unreadable, Unwritable
from rudrico.formats.options import MARKED_ENCODINGS, Options
from rudrico.model import (
    Layout,
    Segment,
    Sentence,
    Source,
    layout_of,
    make_sentence,
    number_of,
    origin,
    source_of,
)

TYPE_CHECKING = False  # a run that converts nothing starts sooner without this
if TYPE_CHECKING:
    from rudrico.core.scan.converters import Converter


def describe(sentence: Sentence) -> str:
    words = " ".join(segment.surface for segment in sentence.segments[:8])[:80]
    number = f" {number_of(sentence)}" if layout_of(sentence) else ""
    return f"sentence{number} ({words + ' …' * (len(sentence) > 8)!r})"


class Codec(Dialect):
    name = ""
    title = ""
    flush_mark = ""
    is_stream = False
    takes_cg_proc_options = False
    fits_frames = True  # whether it spells words of one shape alike: see core/scan/frames.py
    word_mark = " "  # there is about one a word, which tells a huge sentence before it is parsed
    # Whether LOW and HIG may be kept beside the segments, where the format has them, instead of in them.
    # XML then does the same with whatever else makes a word unique, such as its `id`.
    lift_offsets = False

    def __init__(self, options: Options, note: Warn, vocab: Vocab | None = None) -> None:
        self.options = options
        self.note = note  # takes what should be said once
        self.carried: set[str] = set()  # of what a layout would call lost, that which the words now hold
        self.vocab = vocab or Vocab()
        self.scanner = self.new_scanner(self.vocab) if options.short_cuts else None

    def new_scanner(self, vocab: Vocab) -> Scanner | None:
        return None

    def parse(self, text: str, piece: Piece) -> Layout:
        """The plain way to read a sentence. Raises Unreadable."""
        raise NotImplementedError

    def layout_of_draft(self, draft: Draft, piece: Piece, words: Sequence[Segment]) -> Layout:
        """`words` are the draft's originals. For its `losses` alone, those with an Extra are enough."""
        raise NotImplementedError

    def write_back(self, sentence: Sentence, layout: Layout) -> str:
        raise NotImplementedError

    def write_fresh(self, sentence: Sentence, serial: int) -> str:
        raise NotImplementedError

    def spell(self, segment: Segment, style: object) -> str:
        """The text of a segment that has no source in this format."""
        raise NotImplementedError

    def respell(self, segment: Segment, source: Source, surface_read: str) -> str:
        """The text of a segment that a rule has edited."""
        raise NotImplementedError

    # A format that has `write_converted` is converted to without segments. See conversion.py.

    def write_converted(
        self, draft: Draft, reader: Codec, converter: Converter, serial: int, output: Buffer
    ) -> bool:
        """What `write_fresh` would write. False if it adds nothing, and leaves the sentence to that."""
        return False

    def converted_word(self, segment: Segment, reader: Codec | None, style: object) -> str:
        """Its text in a sentence from another format."""
        return self.spell(segment, style)

    def converted_token(self, segment: Segment, reader: Codec, style: object) -> str:
        """Its text in a sentence that was plain text."""
        return self.converted_word(segment, reader, style)

    def scan(self, piece: Piece) -> Draft | None:
        """None for a sentence that is left to `parse`."""
        try:
            return self.scanner.scan(piece.data) if self.scanner else None
        except Unreadable:
            return None

    def read(self, piece: Piece, file: str, number: int, draft: Draft | None) -> Sentence:
        """The sentence as its draft now stands; or, with none, as it was read. Raises InputError."""
        layout = (
            self.layout_of_draft(draft, piece, draft.original_segments())
            if draft
            else self._parsed(piece, file)
        )
        layout.format = self.name
        layout.file = file
        layout.line = piece.line
        layout.number = number
        if draft:
            return make_sentence(draft.segments(), layout, draft.spans, draft.gap_origins)
        return make_sentence(layout.originals, layout)

    def restored(self, sentence: Sentence) -> Sentence:
        """A sentence from `read`, as it would be had nothing been lifted out of its words."""
        return sentence

    def _parsed(self, piece: Piece, file: str) -> Layout:
        text = piece.data.decode()
        most = limits.SENTENCE_WORDS
        try:
            layout = None if text.count(self.word_mark) > 2 * most else self.parse(text, piece)
            if layout is None or len(layout.originals) > most:
                raise Unreadable(f"the sentence has more than the limit of {most:,} words")
        except Unreadable as fault:
            raise InputError(
                fault.message, file, *advance(piece.line, piece.column, text[: fault.offset])
            ) from None
        return layout

    def parse_words(self, texts: Sequence[str], offset_of: Callable[[int], int]) -> list[Segment]:
        """`offset_of` gives where the word at an index starts, should it be unreadable."""
        segments: list[Segment] = []
        try:
            segments.extend(map(self.parse_word, texts))
        except Unreadable as fault:
            raise Unreadable(fault.message, offset_of(len(segments)) + fault.offset) from None
        return segments

    def write(self, sentence: Sentence, serial: int) -> str:
        """`serial` counts the sentences written. Raises Unwritable."""
        layout = layout_of(sentence)
        if layout and layout.format == self.name:
            return self.write_back(sentence, layout)
        for loss in layout.losses(self.name) if layout else ():
            self.note_loss(loss)
        return self.write_fresh(layout.converted(sentence, self.name) if layout else sentence, serial)

    def text_of(self, segment: Segment, style: object) -> str:
        source = source_of(segment)
        if source and source.before_edits:
            return self.respell(segment, source, source.before_edits.surface)
        return source.text if source else self.spell(segment, style)

    def style_of(self, layout: Layout) -> object:
        """What the first word that tells says of it, or None."""
        texts = (source.text for word in layout.originals if (source := source_of(word)))
        return next(filter(None, map(self.style_after, texts)), None)

    def word_texts(self, sentence: Sentence, style: object) -> list[str]:
        return self.presented([self.text_of(word, style) for word in sentence])

    def presented(self, texts: list[str]) -> list[str]:
        return list(map(self.present, texts)) if self.options.changes_every_word else texts

    def encode(self, text: str) -> bytes:
        """Without a byte-order mark, which only the very start of the output may have."""
        encoding = self.options.output_encoding
        try:
            return text.encode(MARKED_ENCODINGS.get(encoding, encoding))
        except UnicodeEncodeError as error:
            return self.encode_with_escapes(text, error)

    def encode_with_escapes(self, text: str, error: UnicodeEncodeError) -> bytes:
        near = text[max(0, error.start - 20) : error.start + 20]
        encoding = self.options.output_encoding
        raise OutputError(
            f"{encoding} cannot hold {text[error.start]!r}, in {near!r}: choose another encoding"
        )

    def note_loss(self, what: str) -> None:
        if what not in self.carried:
            self.note(f"rudrico: warning: {self.title} output does not carry {what}")

    def loss_of_gap(self, piece: Piece) -> str | None:
        """What a conversion loses with the text before a sentence."""
        return "the text and formatting between words" if piece.gap.strip() else None


def sentence_at(codec: Codec, piece: Piece, place: Layout, draft: Draft | None) -> Sentence:
    """As `Codec.read`, for a sentence that is to remember all of its place."""
    sentence = codec.read(piece, place.file, place.number, draft)
    layout = layout_of(sentence)
    assert layout
    layout.take_place_of(place)
    return sentence


def sentence_text(codec: Codec, sentence: Sentence, serial: int) -> str:
    try:
        return codec.write(sentence, serial)
    except Unwritable as fault:
        raise OutputError(f"cannot write {describe(sentence)}: {fault}", *origin(sentence)) from None
