"""What rules work on: sentences of segments with annotations."""

from __future__ import annotations

from unicodedata import normalize

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
    from typing import Any

    Properties = tuple[tuple[str, str], ...]
    # The first and the last of the segments read that a segment stands for.
    Span = tuple[int, int]
    # A word's text in parts, and the indexes of the parts that are not readings.
    Parts = tuple[Sequence[str], Sequence[int]]

_MOST_NARROWINGS = 32


def nfc(text: str) -> str:
    return normalize("NFC", text)


def fold(text: str) -> str:
    """The form in which surfaces are compared."""
    return text.lower() if text.isascii() else normalize("NFC", normalize("NFC", text).casefold())


class Annotation:
    """One reading of a segment: a lemma and (name, value) properties, in order. A name may repeat."""

    __slots__ = ("_lemma", "_part", "_properties")

    def __init__(self, lemma: str, properties: Mapping[str, str] | Iterable[tuple[str, str]] = ()) -> None:
        pairs = properties.items() if hasattr(properties, "items") else properties
        self._lemma = lemma
        self._properties: Properties = tuple((name, value) for name, value in pairs)
        self._part = 0  # which part of its segment's source spells it

    @property
    def lemma(self) -> str:
        return self._lemma

    @property
    def properties(self) -> Properties:
        return self._properties

    def get(self, name: str) -> str | None:
        """The first value of a property, or None."""
        for own, value in self._properties:
            if own == name:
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


class Outline:
    """All that a family of words has in common when they differ only in surface and lemmas.

    Most words are never touched by a rule, so a reader gives them an outline and builds their annotations
    only when asked. Annotation i has `properties[i]` and the lemma of reading `readings[i]`.
    """

    __slots__ = ("narrowings", "properties", "readings", "split")

    def __init__(self, choices: Sequence[Sequence[Properties]], split: Callable[[str], list[str]]) -> None:
        """`choices` has the annotations of each reading. `split` cuts a word's text into a first part,
        a part for each reading, and a last part."""
        self.properties = [properties for each in choices for properties in each]
        self.readings = [reading for reading, each in enumerate(choices) for _ in each]
        self.split = split
        self.narrowings: dict[tuple[int, ...], tuple[Outline, list[int]]] = {}

    def narrowed(self, kept: tuple[int, ...]) -> tuple[Outline, list[int]]:
        """The outline of only these annotations, and the readings that survive."""
        if kept not in self.narrowings:
            choices: dict[int, list[Properties]] = {}
            for index in kept:
                choices.setdefault(self.readings[index], []).append(self.properties[index])
            if len(self.narrowings) > _MOST_NARROWINGS:
                self.narrowings.clear()
            self.narrowings[kept] = Outline(list(choices.values()), self.split), list(choices)
        return self.narrowings[kept]


class _NoNode:
    owner = None


NO_NODE = _NoNode()


class Segment:
    """A token: its surface and its annotations."""

    __slots__ = ("_annotations", "_extra", "_lemmas", "_node", "_outline", "_parts", "_surface", "_text")
    _lemmas: Sequence[str]  # only with an outline

    def __init__(self, surface: str, annotations: Iterable[Annotation] = ()) -> None:
        self._surface = surface
        self._annotations: tuple[Annotation, ...] | None = tuple(annotations)
        self._outline: Outline | None = None
        self._node: Any = NO_NODE  # what the engine that last met it worked out
        # The rest is for the format that it was read from, and is None in a new segment.
        self._text: str | None = None
        self._parts: Parts | None = None
        self._extra: Any = None  # what it holds besides readings

    @property
    def surface(self) -> str:
        return self._surface

    @property
    def annotations(self) -> tuple[Annotation, ...]:
        annotations = self._annotations
        if annotations is None:
            assert self._outline
            pairs = zip(self._outline.readings, self._outline.properties, strict=True)
            annotations = tuple(
                [make_annotation(self._lemmas[reading], own, reading + 1) for reading, own in pairs]
            )
            self._annotations = annotations
        return annotations

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Segment):
            return NotImplemented
        return self._surface == other._surface and self.annotations == other.annotations

    def __hash__(self) -> int:
        return hash((self._surface, self.annotations))

    def __reduce__(self) -> tuple[Any, ...]:
        return Segment, (self._surface, self.annotations)

    def __repr__(self) -> str:
        return f"Segment({self._surface!r}, {list(self.annotations)!r})"


_new = object.__new__


def make_annotation(lemma: str, properties: Properties, part: int = 0) -> Annotation:
    """The readers' constructor: it copies nothing."""
    annotation = _new(Annotation)
    annotation._lemma = lemma
    annotation._properties = properties
    annotation._part = part
    return annotation


def make_segment(
    surface: str,
    annotations: Iterable[Annotation],
    parts: Parts | None,
    text: str | None = None,
    extra: object = None,
) -> Segment:
    segment = Segment(surface, annotations)
    segment._parts = parts
    segment._text = text
    segment._extra = extra
    return segment


def outlined_segment(surface: str, lemmas: Sequence[str], outline: Outline, text: str) -> Segment:
    segment = _new(Segment)
    segment._surface = surface
    segment._lemmas = lemmas
    segment._outline = outline
    segment._node = NO_NODE
    segment._text = text
    segment._annotations = segment._parts = segment._extra = None
    return segment


def parts_of(segment: Segment) -> Sequence[str] | None:
    """The parts of the text that a segment was read from; None for one that a rule built."""
    if segment._outline:
        return segment._outline.split(segment._text or "")
    return segment._parts[0] if segment._parts else None


def narrowed(segment: Segment, kept: tuple[int, ...]) -> Segment:
    """The same segment with only the annotations at these indexes."""
    if not segment._outline:
        return make_segment(
            segment._surface, [segment.annotations[i] for i in kept], segment._parts, None, segment._extra
        )
    outline, readings = segment._outline.narrowed(kept)
    parts = outline.split(segment._text or "")
    lemmas = list(map(segment._lemmas.__getitem__, readings))
    text = parts[0] + "".join(map(parts[1:].__getitem__, readings)) + parts[-1]
    return outlined_segment(segment._surface, lemmas, outline, text)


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

    def __reduce__(self) -> tuple[Any, ...]:
        return Sentence, (self._segments,)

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


def tag_of(annotation: Annotation, names: Sequence[str]) -> str:
    """Some of an annotation's properties as one string: `nou`, or `nou|s|` for three names; "" if it has
    none."""
    values = [
        annotation.lemma
        if name == "lemma"
        else ",".join(sorted([v for own, v in annotation.properties if own == name]))
        for name in names
    ]
    if len(values) > 1:
        values = [value.replace("%", "%25").replace("|", "%7C") for value in values]
    return nfc("|".join(values)) if any(values) else ""
