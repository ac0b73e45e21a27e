"""What all formats share.

A cutter finds where sentences lie in a stream of text, which is cheap and must be done in order. A codec
parses and writes one sentence, which is dear and can be done by any worker.
"""

from __future__ import annotations

from itertools import accumulate

from rudrico import limits
from rudrico.errors import InputError, OutputError, place
from rudrico.memo import Memo
from rudrico.model import Outline, Segment, Sentence, make_sentence, spans_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Sequence
    from typing import Any

    from rudrico.errors import Warn
    from rudrico.formats.tagmap import TagMap

    # Text that passes through, then a sentence's text (or none), its line and column, and its context.
    Piece = tuple[str, str, int, int, Any]

FLUSH = "flush"  # the context of a piece that asks for an answer at once
DEFAULT_MAX_WORDS = 1000
# The encodings that start with a byte-order mark, and how the text after it is written.
MARKED_ENCODINGS = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}
_CACHED_CHARACTERS = 40_000_000  # counting 512 for the objects of each word


class Options:
    """How text is read and written. Each format takes what concerns it."""

    def __init__(
        self,
        *,
        input_format: str | None = None,
        plain_format: str | None = None,
        encoding: str | None = None,
        output_encoding: str = "utf-8",
        tags: TagMap | None = None,
        delimiters: Sequence[str] | None = None,
        max_words: int = DEFAULT_MAX_WORDS,
        copy_case: bool = False,
    ) -> None:
        self.input_format = input_format
        self.plain_format = plain_format  # what text in no known format is taken for, if anything
        self.encoding = encoding
        self.output_encoding = output_encoding
        self.tags = tags
        self.delimiters = delimiters
        self.max_words = max_words
        self.copy_case = copy_case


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


class Unreadable(Exception):
    """A fault at an offset of a sentence's text. It becomes an InputError where the place is known."""

    def __init__(self, message: str, offset: int = 0) -> None:
        super().__init__(message)
        self.message = message
        self.offset = offset


class Unwritable(Exception):
    """Text that the format has no way to hold."""


def _advance(line: int, column: int, text: str) -> tuple[int, int]:
    lines = text.count("\n")
    return line + lines, len(text) - text.rfind("\n") if lines else column + len(text)


class Cutter:
    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        self._file = file
        self._options = options
        self._warn = warn
        self._warned: set[str] = set()
        self._buffer = ""
        self._taken = 0
        self._line = self._column = 1

    @property
    def pending(self) -> int:
        return len(self._buffer) - self._taken

    def feed(self, text: str) -> Iterator[Piece]:
        """The pieces that this text completes. Empty text is the end of the input."""
        self._buffer = self._buffer[self._taken :] + text
        self._taken = 0
        yield from self._cut(final=not text)
        self._check_length(self.pending)

    def _cut(self, final: bool) -> Iterator[Piece]:
        raise NotImplementedError

    @staticmethod
    def separator(last_text: str) -> str:
        """What must follow a file that ends like this, before another is appended."""
        return "" if last_text.endswith("\n") else "\n"

    def _check_length(self, length: int) -> None:
        if length > limits.SENTENCE_CHARACTERS:
            cause = f"no sentence ends within the limit of {limits.SENTENCE_CHARACTERS:,} characters"
            raise self.error(cause, self._taken)

    def _take(self, gap_end: int, end: int, context: Any = None) -> Piece:
        gap, text = self._buffer[self._taken : gap_end], self._buffer[gap_end:end]
        if len(text) > limits.SENTENCE_CHARACTERS:
            self._check_length(len(text))
        line, column = _advance(self._line, self._column, gap)
        self._line, self._column = _advance(line, column, text)
        self._taken = end
        return gap, text, line, column, context

    def position(self, offset: int | None = None) -> tuple[int, int]:
        """The line and column of an offset in the buffer; by default, of the end of what was fed."""
        end = len(self._buffer) if offset is None else offset
        return _advance(self._line, self._column, self._buffer[self._taken : end])

    def error(self, message: str, offset: int | None = None) -> InputError:
        return InputError(message, self._file, *self.position(offset))

    def _warn_once(self, message: str, offset: int) -> None:
        if message not in self._warned:
            self._warned.add(message)
            self._warn(f"{place(self._file, self.position(offset)[0])}: warning: {message}")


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
                fault.message, file, *_advance(piece[2], piece[3], piece[1][: fault.offset])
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
        if self._text_weight > _CACHED_CHARACTERS:
            self._texts.clear()
            self._text_weight = 0
        self._texts[id(segment)] = (segment, style, text)
        return text


def sentence_text(codec: Codec, sentence: Sentence, serial: int) -> str:
    try:
        return codec.write(sentence, serial)
    except Unwritable as fault:
        raise OutputError(f"cannot write {describe(sentence)}: {fault}", *origin(sentence)) from None


class WordCache(dict[str, Segment]):
    """Equal text gives the same Segment object, which is what lets the engine skip it.

    It is a Memo written out, because every new word of a text passes through it.
    """

    __slots__ = ("_parse", "_weight")

    def __init__(self, parse: Callable[[str], Segment]) -> None:
        self._parse = parse
        self._weight = 0

    def __missing__(self, text: str) -> Segment:
        self._weight += 512 + len(text)
        if self._weight > _CACHED_CHARACTERS or len(text) > limits.TOKEN_CHARACTERS:
            check_token(len(text))
            self.clear()
            self._weight = 0
        segment = self[text] = self._parse(text)
        return segment


def outline_cache(
    outline: Callable[[tuple[str, ...]], Outline | None],
) -> Memo[tuple[str, ...], Outline | None]:
    """From a word's text without its surface and lemmas. None is for words that must be parsed whole."""
    return Memo(outline, 4_000_000, lambda skeleton: 400 + sum(map(len, skeleton)))


def replaced_words(
    sentence: Sentence, originals: Sequence[Segment], read: range, written: range
) -> list[Segment]:
    """The words of a stretch that are gone, of those that hold more than readings."""
    surviving = {id(sentence[index]._parts) for index in written}
    return [word for index in read if (word := originals[index])._extra and id(word._parts) not in surviving]


def check_token(length: int, offset: int = 0) -> None:
    if length > limits.TOKEN_CHARACTERS:
        raise Unreadable(f"a word is longer than the limit of {limits.TOKEN_CHARACTERS:,} characters", offset)


def look_up_words(cache: WordCache, texts: list[str], offset_of: Callable[[int], int]) -> list[Segment]:
    """`offset_of` gives where the word at an index starts, should it be unreadable."""
    try:
        return list(map(cache.__getitem__, texts))
    except Unreadable:
        for index, text in enumerate(texts):
            try:
                cache[text]
            except Unreadable as fault:
                raise Unreadable(fault.message, offset_of(index) + fault.offset) from None
        raise


def stretches(sentence: Sentence, read_count: int) -> Iterator[tuple[range, range]]:
    """The smallest runs of words read that correspond to runs of segments now, in order.

    A word that a rule dropped comes with an empty run of segments.
    """
    read = written = 0
    for moved_read, moved_written in (
        *moved_stretches(sentence, read_count),
        (range(read_count, read_count), None),
    ):
        for offset in range(moved_read.start - read):
            yield range(read + offset, read + offset + 1), range(written + offset, written + offset + 1)
        if moved_written is not None:
            yield moved_read, moved_written
            read, written = moved_read.stop, moved_written.stop


def moved_stretches(sentence: Sentence, read_count: int) -> Iterator[tuple[range, range]]:
    """Only the stretches that are not one word for one word."""
    spans = spans_of(sentence)
    earliest = [first if first < last else last for first, last in spans] + [read_count]
    if earliest != sorted(earliest):
        earliest = [*accumulate(reversed(earliest), min)][::-1]
    read = written = reach = 0
    for index, (first, last) in enumerate(spans):
        if first == last == read < earliest[index + 1] and index == written:
            read += 1
            written += 1
            continue
        if index == written and earliest[index] > read:
            yield range(read, earliest[index]), range(index, index)
            read = earliest[index]
        reach = max(reach, first + 1, last + 1)
        if reach <= earliest[index + 1]:
            yield range(read, reach), range(written, index + 1)
            read, written = reach, index + 1
    if read < read_count:
        yield range(read, read_count), range(written, written)
