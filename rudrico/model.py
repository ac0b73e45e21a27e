"""What rules work on: sentences of segments with annotations."""

from __future__ import annotations

from unicodedata import normalize

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Mapping, Sequence
    from typing import Any

    Properties = tuple[tuple[str, str], ...]
    # The first and the last of the segments read that a segment stands for.
    Span = tuple[int, int]


def nfc(text: str) -> str:
    return normalize("NFC", text)


def fold(text: str) -> str:
    """The form in which surfaces are compared."""
    return text.lower() if text.isascii() else normalize("NFC", normalize("NFC", text).casefold())


class _Immutable:
    __slots__ = ()

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError(f"{type(self).__name__} is immutable")


class Annotation(_Immutable):
    """One reading of a segment: a lemma and (name, value) properties, in order. A name may repeat."""

    __slots__ = ("_source", "lemma", "properties")
    lemma: str
    properties: Properties
    _source: Any  # how its format spelled it; None if it was not read from a file

    def __init__(self, lemma: str, properties: Mapping[str, str] | Iterable[tuple[str, str]] = ()) -> None:
        pairs = properties.items() if hasattr(properties, "items") else properties
        _set_lemma(self, lemma)
        _set_properties(self, tuple((name, value) for name, value in pairs))
        _set_annotation_source(self, None)

    def get(self, name: str) -> str | None:
        """The first value of a property, or None."""
        for own, value in self.properties:
            if own == name:
                return value
        return None

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Annotation):
            return NotImplemented
        return self.lemma == other.lemma and sorted(self.properties) == sorted(other.properties)

    def __hash__(self) -> int:
        return hash((self.lemma, frozenset(self.properties)))

    def __reduce__(self) -> tuple[Any, ...]:
        return make_annotation, (self.lemma, self.properties, self._source)

    def __repr__(self) -> str:
        return f"Annotation({self.lemma!r}, {list(self.properties)!r})"


class Segment(_Immutable):
    """A token: its surface and its annotations."""

    __slots__ = ("_source", "_text", "annotations", "surface")
    surface: str
    annotations: tuple[Annotation, ...]
    _source: Any  # what its format needs to write it with fewer annotations; None if it is new
    _text: str | None  # the text it came as, until a rule touches it

    def __init__(self, surface: str, annotations: Iterable[Annotation] = ()) -> None:
        _set_surface(self, surface)
        _set_annotations(self, tuple(annotations))
        _set_segment_source(self, None)
        _set_text(self, None)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Segment):
            return NotImplemented
        return self.surface == other.surface and self.annotations == other.annotations

    def __hash__(self) -> int:
        return hash((self.surface, self.annotations))

    def __reduce__(self) -> tuple[Any, ...]:
        return make_segment, (self.surface, self.annotations, self._source, self._text)

    def __repr__(self) -> str:
        return f"Segment({self.surface!r}, {list(self.annotations)!r})"


_new = object.__new__
_set_lemma = vars(Annotation)["lemma"].__set__
_set_properties = vars(Annotation)["properties"].__set__
_set_annotation_source = vars(Annotation)["_source"].__set__
_set_surface = vars(Segment)["surface"].__set__
_set_annotations = vars(Segment)["annotations"].__set__
_set_segment_source = vars(Segment)["_source"].__set__
_set_text = vars(Segment)["_text"].__set__


def make_annotation(lemma: str, properties: Properties, source: object = None) -> Annotation:
    """The readers' constructor: it copies nothing, and records the source."""
    annotation = _new(Annotation)
    _set_lemma(annotation, lemma)
    _set_properties(annotation, properties)
    _set_annotation_source(annotation, source)
    return annotation


def make_segment(
    surface: str, annotations: tuple[Annotation, ...], source: object = None, text: str | None = None
) -> Segment:
    """The readers' constructor: it copies nothing, and records the source."""
    segment = _new(Segment)
    _set_surface(segment, surface)
    _set_annotations(segment, annotations)
    _set_segment_source(segment, source)
    _set_text(segment, text)
    return segment


def narrowed(segment: Segment, kept: Iterable[int]) -> Segment:
    """The same segment with only the annotations at these indexes."""
    annotations = segment.annotations
    return make_segment(segment.surface, tuple([annotations[index] for index in kept]), segment._source)


class Sentence:
    """A sequence of segments. One that was read from a file remembers how to be written back to it."""

    __slots__ = ("_layout", "_segments", "_spans")

    def __init__(self, segments: Iterable[Segment] = ()) -> None:
        self._segments = tuple(segments)
        self._layout: Any = None
        # One span a segment; None while each segment stands where it was read.
        self._spans: Sequence[Span] | None = None

    @property
    def segments(self) -> tuple[Segment, ...]:
        return self._segments

    def __iter__(self) -> Iterator[Segment]:
        return iter(self._segments)

    def __len__(self) -> int:
        return len(self._segments)

    def __getitem__(self, index: int) -> Segment:
        return self._segments[index]

    def __eq__(self, other: object) -> bool:
        return self._segments == other._segments if isinstance(other, Sentence) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._segments)

    def __repr__(self) -> str:
        return f"Sentence({list(self._segments)!r})"


def make_sentence(
    segments: Iterable[Segment], layout: object, spans: Sequence[Span] | None = None
) -> Sentence:
    sentence = Sentence(segments)
    sentence._layout = layout
    sentence._spans = spans
    return sentence


def spans_of(sentence: Sentence) -> Sequence[Span]:
    return sentence._spans or [(index, index) for index in range(len(sentence))]
