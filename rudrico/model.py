"""What rules work on: sentences of segments with annotations."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from unicodedata import normalize

TYPE_CHECKING = False  # importing typing takes a tenth of a short run

Properties = tuple[tuple[str, str], ...]
# The first and the last of the segments read that a segment stands for.
Span = tuple[int, int]

# Where a segment starts and ends in the text. These are the only properties that are built in.
LOW = "LOW"
HIGH = "HIG"
UNKNOWN = ("UNK", "true")  # marks a reading that was guessed
OFFSETS = (LOW, HIGH)
# The values of UPOS in Universal Dependencies.
UNIVERSAL_TAGS = frozenset(
    {"ADJ", "ADP", "ADV", "AUX", "CCONJ", "DET", "INTJ", "NOUN", "NUM"}
    | {"PART", "PRON", "PROPN", "PUNCT", "SCONJ", "SYM", "VERB", "X"}
)


def nfc(text: str) -> str:
    return normalize("NFC", text)


def fold(text: str) -> str:
    """The form in which surfaces are compared."""
    return text.lower() if text.isascii() else normalize("NFC", normalize("NFC", text).casefold())


def one_spaced(text: str) -> str:
    """With each run of white space as one space, as in a gap."""
    return " ".join(f"x{text}x".split())[1:-1]


def on_one_line(text: str) -> str:
    """With a space for each line break, and for the indentation around it."""
    if text.isprintable():
        return text
    return re.sub(r"[^\S ]*[\n\r\x0b\x0c\x1c-\x1e\x85\u2028\u2029]\s*", " ", text)


def printable(text: str) -> str:
    """Keeps control characters in users' text from acting on a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


class Annotation:
    """One reading of a segment: a lemma and (name, value) properties, in order. A name may repeat."""

    __slots__ = ("_lemma", "_properties")

    def __init__(self, lemma: str, properties: Mapping[str, str] | Iterable[tuple[str, str]] = ()) -> None:
        pairs = properties.items() if hasattr(properties, "items") else properties
        self._lemma = lemma
        self._properties: Properties = tuple((name, value) for name, value in pairs)

    @property
    def lemma(self) -> str:
        return self._lemma

    @property
    def properties(self) -> Properties:
        return self._properties

    def get(self, name: str) -> str | None:
        """The first value of a property, or None."""
        for key, value in self._properties:
            if key == name:
                return value
        return None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Annotation):
            return NotImplemented
        return self._lemma == other._lemma and sorted(self._properties) == sorted(other._properties)

    def __hash__(self) -> int:
        return hash((self._lemma, frozenset(self._properties)))

    def __repr__(self) -> str:
        return f"Annotation({self._lemma!r}, {list(self._properties)!r})"


class Extra:
    """What a word's text holds besides readings: tags of its own, and text that outlives the word."""

    __slots__ = ("tags", "text")

    def __init__(self, tags: str = "", text: str = "") -> None:
        self.tags = tags
        self.text = text


class BeforeEdits:
    """A segment as it was read. For each annotation it now has: what that was, or None if it was added."""

    __slots__ = ("annotations", "surface")

    def __init__(self, surface: str, annotations: Sequence[Annotation | None]) -> None:
        self.surface = surface
        self.annotations = annotations


class Source:
    """The text that a segment was read from, cut into `parts` so that each reading is one.

    `owners` has the part of each annotation, and `fixed` the parts that are no reading. `text` joins those.

    Once a rule has edited the segment, `text` no longer spells it, and it has `before_edits`. An annotation
    that was added has the owner -1.
    """

    __slots__ = ("before_edits", "extra", "fixed", "owners", "parts", "text")

    def __init__(
        self,
        parts: Sequence[str],
        owners: Sequence[int],
        fixed: Sequence[int],
        extra: Extra | None,
        text: str,
        before_edits: BeforeEdits | None = None,
    ) -> None:
        self.parts = parts
        self.owners = owners
        self.fixed = fixed
        self.extra = extra
        self.text = text
        self.before_edits = before_edits


class Segment:
    """A token: its surface and its annotations."""

    __slots__ = ("_annotations", "_source", "_surface")

    def __init__(self, surface: str, annotations: Iterable[Annotation] = ()) -> None:
        self._surface = surface
        self._annotations = tuple(annotations)
        self._source: Source | None = None

    @property
    def surface(self) -> str:
        return self._surface

    @property
    def annotations(self) -> tuple[Annotation, ...]:
        return self._annotations

    @property
    def lemma(self) -> str | None:
        """None unless all its readings have the same."""
        lemmas = {annotation.lemma for annotation in self._annotations}
        return lemmas.pop() if len(lemmas) == 1 else None

    @property
    def properties(self) -> Properties:
        """Those that all its readings have."""
        if not self._annotations:
            return ()
        first, *others = self._annotations
        return tuple(pair for pair in first.properties if all(pair in other.properties for other in others))

    def get(self, name: str) -> str | None:
        """The first value of a property that all its readings have, or None."""
        return next((value for key, value in self.properties if key == name), None)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Segment):
            return NotImplemented
        return self._surface == other._surface and self._annotations == other._annotations

    def __hash__(self) -> int:
        return hash((self._surface, self._annotations))

    def __reduce__(self) -> tuple[object, ...]:
        return Segment, (self._surface, self._annotations)

    def __repr__(self) -> str:
        return f"Segment({self._surface!r}, {list(self._annotations)!r})"


def make_annotation(lemma: str, properties: Properties) -> Annotation:
    """The readers' constructor: it copies nothing."""
    annotation = object.__new__(Annotation)
    annotation._lemma = lemma
    annotation._properties = properties
    return annotation


def read_segment(surface: str, annotations: Iterable[Annotation], source: Source | None) -> Segment:
    segment = Segment(surface, annotations)
    segment._source = source
    return segment


def source_of(segment: Segment) -> Source | None:
    """None for a segment that a rule or a program built."""
    return segment._source


def narrowed(segment: Segment, kept: Sequence[int]) -> Segment:
    """The same segment with only the annotations at these indexes."""
    source = segment._source
    if source and source.before_edits:
        return edited(segment, segment._surface, [(index, segment._annotations[index]) for index in kept])
    if source and source.parts:
        owners = [source.owners[index] for index in kept]
        text = "".join([source.parts[index] for index in sorted({*source.fixed, *owners})])
        source = Source(source.parts, owners, source.fixed, source.extra, text)
    return read_segment(segment._surface, [segment._annotations[index] for index in kept], source)


def edited(segment: Segment, surface: str, annotations: Sequence[tuple[int, Annotation]]) -> Segment:
    """The same word with other values. Each annotation comes with the index of the one that it was, or -1."""
    source = segment._source
    if source:
        read = source.before_edits or BeforeEdits(segment._surface, segment._annotations)
        owners = [source.owners[index] if index >= 0 and source.parts else -1 for index, _ in annotations]
        before = BeforeEdits(
            read.surface, [read.annotations[index] if index >= 0 else None for index, _ in annotations]
        )
        source = Source(source.parts, owners, source.fixed, source.extra, source.text, before)
    return read_segment(surface, [annotation for _, annotation in annotations], source)


class Document:
    """One reading of one file. Once that has ended, it knows its last sentence and the text after it."""

    last = 0
    tail = ""


_SINGLE_WORDS = [range(index, index + 1) for index in range(200)]  # ready-made, for most sentences


class Layout:
    """Where a sentence came from. Each format adds what it needs to write the sentence back."""

    format = ""
    file = ""
    line = 0
    number = 0
    gap = ""  # the text before the sentence
    document: Document | None = None
    # For the library: the tag map that it was read with, and the piece from which to read it with another.
    tags: object = None
    piece: object = None

    may_hold_text = False  # whether a gap can be more than a space
    needs_mending = True  # after joins and splits, the writer must put text and pointers between words right
    # The gaps that our own rules took into joins. None where no grammar has run, so that all lost ones are.
    joined_gaps: set[int] | None = None
    is_reordered = False  # a grammar has moved words, so the text must follow them
    written_text: str | None = None  # for plain text: the sentence as it stood, on one line

    def __init__(self, originals: Sequence[Segment]) -> None:
        self.originals = originals

    def take_place_of(self, other: Layout) -> None:
        """Says that the sentence came from where the other did."""
        self.format = other.format
        self.file = other.file
        self.line = other.line
        self.number = other.number
        self.gap = other.gap
        self.document = other.document
        self.tags = other.tags
        self.piece = other.piece

    @property
    def tail(self) -> str | None:
        """The text after it, if it is its file's last sentence."""
        return self.document.tail if self.document and self.document.last == self.number else None

    def gaps(self) -> list[str]:
        """The text before each word, without markup, and with each run of white space as one space."""
        return [" "] * len(self.originals)

    def losses(self, target: str) -> list[str]:
        """What the sentence holds that the target format will not."""
        return []

    def tree(self) -> list[tuple[int, str]] | None:
        """Each word's head and relation, if the format holds those apart from the words.

        Heads count from 1. The root is 0, and a word without a head is its own.
        """
        return None

    def converted(self, sentence: Sentence, target: str) -> Sentence:
        """The sentence as another format is to get it."""
        return sentence

    def offsets(self, sentence: Sentence) -> list[tuple[int, int] | None]:
        """Those of each of its segments. By default they come from the segments' own properties."""
        offsets: list[tuple[int, int] | None] = []
        for segment in sentence:
            low = segment.get(LOW) or ""
            high = segment.get(HIGH) or ""
            offsets.append((int(low), int(high) + 1) if low.isdecimal() and high.isdecimal() else None)
        return offsets

    def line_of(self, index: int) -> int:
        """The line on which a word stands."""
        texts = [word._source.text if word._source else "" for word in self.originals[: index + 1]]
        return self.line + "".join([*texts[:-1], texts[-1][: -len(texts[-1].lstrip())]]).count("\n")

    def tokens(self) -> tuple[Sequence[range], Sequence[str]]:
        """The words that each token of the text covers, and each one's letters."""
        count = len(self.originals)
        beyond = [range(index, index + 1) for index in range(len(_SINGLE_WORDS), count)]
        return _SINGLE_WORDS[:count] + beyond, [word._surface for word in self.originals]


class Deferred:
    """What a sentence of the library has in the place of its segments, until someone looks at them."""

    place: Layout  # where it came from, without any words
    size: int  # how many segments it has

    def sentence(self) -> Sentence:
        """The sentence in full, which is the same object each time."""
        raise NotImplementedError


class Sentence:
    """A sequence of segments. One that was read from a file remembers how to be written back to it."""

    __slots__ = ("_deferred", "_gaps", "_layout", "_segments", "_spans")

    def __init__(self, segments: Iterable[Segment] = ()) -> None:
        self._segments = tuple(segments)
        self._layout: Layout | None = None
        # One span a segment; None while each segment stands where it was read.
        self._spans: Sequence[Span] | None = None
        # For each segment, the word read whose gap now stands before it, or -1 for a new space.
        self._gaps: Sequence[int] | None = None
        # If it has this, the four slots above stay empty until one of them is first read.
        self._deferred: Deferred | None = None

    if not TYPE_CHECKING:  # or a type checker would let any attribute pass

        def __getattr__(self, name: str) -> object:
            if name not in ("_segments", "_layout", "_spans", "_gaps"):
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            full = self._deferred.sentence()
            self._segments = full._segments
            self._layout = full._layout
            self._spans = full._spans
            self._gaps = full._gaps
            return getattr(full, name)

    @property
    def segments(self) -> tuple[Segment, ...]:
        return self._segments

    @property
    def origins(self) -> tuple[range, ...]:
        """For each segment, the indexes of those that it stands for in the sentence before any rule."""
        return tuple(range(min(span), max(span) + 1) for span in spans_of(self))

    @property
    def offsets(self) -> tuple[tuple[int, int] | None, ...]:
        """Where each segment starts and stops in the text, as for a slice; None if that is unknown."""
        return tuple((self._layout or Layout(())).offsets(self))

    def __iter__(self) -> Iterator[Segment]:
        return iter(self._segments)

    def __len__(self) -> int:
        return self._deferred.size if self._deferred else len(self._segments)

    def __getitem__(self, index: int) -> Segment:
        return self._segments[index]

    def __eq__(self, other: object) -> bool:
        return self._segments == other._segments if isinstance(other, Sentence) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._segments)

    def __reduce__(self) -> tuple[object, ...]:
        return make_sentence, (self._segments, None, self._spans, self._gaps)

    def __repr__(self) -> str:
        return f"Sentence({list(self._segments)!r})"

    def _repr_html_(self) -> str:
        """For a notebook."""
        from rudrico.notebooks import html_table

        rows = [(number, word.surface, readings_text(word)) for number, word in enumerate(self._segments)]
        return html_table(("", "word", "readings"), rows)


def readings_text(word: Segment) -> str:
    """One a line."""
    return "\n".join(
        " ".join([each.lemma, *(f"{name}={value}" for name, value in each.properties if name not in OFFSETS)])
        for each in word.annotations
    )


def make_sentence(
    segments: Iterable[Segment],
    layout: Layout | None,
    spans: Sequence[Span] | None = None,
    gaps: Sequence[int] | None = None,
) -> Sentence:
    sentence = Sentence(segments)
    sentence._layout = layout
    sentence._spans = spans
    sentence._gaps = gaps
    return sentence


def deferred_sentence(deferred: Deferred) -> Sentence:
    sentence = object.__new__(Sentence)
    sentence._deferred = deferred
    return sentence


def deferred_of(sentence: Sentence) -> Deferred | None:
    return sentence._deferred


def in_full(sentence: Sentence) -> Sentence:
    """The same sentence, with nothing deferred."""
    return sentence._deferred.sentence() if sentence._deferred else sentence


def place_of(sentence: Sentence) -> Layout | None:
    """Its layout, for one who needs only where it came from. That makes no segments."""
    return sentence._deferred.place if sentence._deferred else sentence._layout


def with_segments(sentence: Sentence, segments: Iterable[Segment], only_narrowed: bool) -> Sentence:
    """The same sentence, with another segment in each place."""
    spans = sentence._spans if only_narrowed else spans_of(sentence)
    return make_sentence(segments, sentence._layout, spans, sentence._gaps)


def gap_origins(sentence: Sentence) -> Sequence[int]:
    return sentence._gaps or range(len(sentence))


def layout_of(sentence: Sentence) -> Layout | None:
    return sentence._layout


def origin(sentence: Sentence) -> tuple[str | None, int | None]:
    """The file and the line."""
    return (sentence._layout.file, sentence._layout.line) if sentence._layout else (None, None)


def number_of(sentence: Sentence) -> int:
    """Its number in its file, from 1; or 0."""
    return sentence._layout.number if sentence._layout else 0


def edited_spans(sentence: Sentence) -> Sequence[Span] | None:
    """None while readings are all that has been taken from the sentence."""
    return sentence._spans


def spans_of(sentence: Sentence) -> Sequence[Span]:
    return sentence._spans or [(index, index) for index in range(len(sentence))]


def tag_of(annotation: Annotation, names: Sequence[str]) -> str:
    """Some of an annotation's properties as one string: `nou`, or `nou|s|` for three names; "" if it has
    none."""
    values = [
        annotation.lemma
        if name == "lemma"
        else ",".join(sorted([value for key, value in annotation.properties if key == name]))
        for name in names
    ]
    if len(values) > 1:
        values = [value.replace("%", "%25").replace("|", "%7C") for value in values]
    return nfc("|".join(values)) if any(values) else ""
