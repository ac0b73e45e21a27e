"""Parses and writes one sentence. That is dear, and any worker can do it."""

from __future__ import annotations

from rudrico import limits
from rudrico.errors import InputError, OutputError
from rudrico.formats.base import MARKED_ENCODINGS, Options, Unreadable, Unwritable
from rudrico.formats.cutting import advance
from rudrico.formats.words import CACHED_CHARACTERS
from rudrico.model import Segment, Sentence, make_sentence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rudrico.errors import Warn
    from rudrico.formats.base import Piece


class Layout:
    """Where a sentence came from, and what its format needs to write it back."""

    __slots__ = ("codec", "context", "detail", "file", "gap", "line", "number", "originals", "tail", "token")

    def __init__(self, codec: Codec, file: str, piece: Piece, originals: list[Segment], detail: Any) -> None:
        self.codec = codec
        self.file = file
        self.gap, _, self.line, _, self.context = piece
        self.originals = originals
        self.detail = detail
        self.number = 0
        self.token: object = None  # shared by the sentences of one reading of one file
        self.tail: str | None = None  # the text after the file's last sentence


def describe(sentence: Sentence) -> str:
    words = " ".join(segment.surface for segment in sentence.segments[:8])[:80]
    number = f" {sentence._layout.number}" if sentence._layout else ""
    return f"sentence{number} ({words + ' …' * (len(sentence) > 8)!r})"


def origin(sentence: Sentence) -> tuple[str | None, int | None]:
    layout = sentence._layout
    return (layout.file, layout.line) if layout else (None, None)


class Codec:
    name = ""
    title = ""
    flush_mark = ""
    word_mark = " "  # there is about one a word, which tells a huge sentence before it is parsed
    # Whether LOW and HIG may be kept beside the segments, where the format has them, instead of in them.
    lift_offsets = False
    use_short_cuts = True  # tests turn them off, to have the plain path to compare with

    def __init__(self, options: Options, note: Warn) -> None:
        self._options = options
        self._note = note
        self._texts: dict[int, tuple[Segment, object, str]] = {}
        self._text_weight = 0

    def read(self, piece: Piece, file: str) -> Sentence:
        try:
            text = piece[1]
            too_many = (
                len(text) > limits.SENTENCE_WORDS and text.count(self.word_mark) > 2 * limits.SENTENCE_WORDS
            )
            segments, detail = ([], None) if too_many else self._parse(text, piece[4])
            if too_many or len(segments) > limits.SENTENCE_WORDS:
                raise Unreadable(f"the sentence has more than the limit of {limits.SENTENCE_WORDS:,} words")
        except Unreadable as fault:
            raise InputError(
                fault.message, file, *advance(piece[2], piece[3], piece[1][: fault.offset])
            ) from None
        return make_sentence(segments, Layout(self, file, piece, segments, detail))

    def write(self, sentence: Sentence, serial: int) -> str:
        """`serial` counts the sentences written. Raises Unwritable."""
        layout = sentence._layout
        if layout and layout.codec.name == self.name:
            return self._write_back(sentence, layout)
        for loss in layout.codec.losses(layout, self.name) if layout else ():
            self.note_loss(loss)
        return self._write_fresh(sentence, serial)

    def encode(self, text: str) -> bytes:
        """Without a byte-order mark, which only the very start of the output may have."""
        encoding = self._options.output_encoding
        try:
            return text.encode(MARKED_ENCODINGS.get(encoding, encoding))
        except UnicodeEncodeError as error:
            return self._encode_with_escapes(text, error)

    def _encode_with_escapes(self, text: str, error: UnicodeEncodeError) -> bytes:
        near = text[max(0, error.start - 20) : error.start + 20]
        encoding = self._options.output_encoding
        raise OutputError(
            f"{encoding} cannot hold {text[error.start]!r}, in {near!r}: choose another encoding"
        )

    def note_loss(self, what: str) -> None:
        self._note(f"rudrico: warning: {self.title} output does not carry {what}")

    def _parse(self, text: str, context: Any) -> tuple[list[Segment], Any]:
        raise NotImplementedError

    def _write_back(self, sentence: Sentence, layout: Layout) -> str:
        raise NotImplementedError

    def _write_fresh(self, sentence: Sentence, serial: int) -> str:
        raise NotImplementedError

    def _spell(self, segment: Segment, style: Any) -> str:
        """The text of a segment that has no source in this format."""
        raise NotImplementedError

    def losses(self, layout: Layout, target: str) -> list[str]:
        """What a sentence read by this codec holds that the target format will not."""
        raise NotImplementedError

    def line_of(self, layout: Layout, index: int) -> int:
        """The line on which a word of the sentence stands."""
        texts = [segment._text or "" for segment in layout.originals[: index + 1]]
        return layout.line + "".join([*texts[:-1], texts[-1][: -len(texts[-1].lstrip())]]).count("\n")

    def loss_of_gap(self, piece: Piece) -> str | None:
        """What a conversion loses with the text before a sentence."""
        return "the text and formatting between words" if piece[0].strip() else None

    def _changed_text(self, segment: Segment, style: object) -> str:
        """The text of a segment that a rule filtered or built. The engine hands out the same ones often."""
        if segment._parts:
            parts, fixed = segment._parts
            surviving = sorted({*fixed, *[annotation._part for annotation in segment.annotations]})
            text = segment._text = "".join([parts[index] for index in surviving])
            return text
        known = self._texts.get(id(segment))
        if known is not None and known[1] == style:
            return known[2]
        text = self._spell(segment, style)
        self._text_weight += 512 + len(text)
        if self._text_weight > CACHED_CHARACTERS:
            self._texts.clear()
            self._text_weight = 0
        self._texts[id(segment)] = (segment, style, text)
        return text


def sentence_text(codec: Codec, sentence: Sentence, serial: int) -> str:
    try:
        return codec.write(sentence, serial)
    except Unwritable as fault:
        raise OutputError(f"cannot write {describe(sentence)}: {fault}", *origin(sentence)) from None
