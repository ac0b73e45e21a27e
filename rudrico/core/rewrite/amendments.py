"""Changes some values of a word, and keeps the rest.

This is the work of the braces in `[CAT='ver']{CAT='aux', -MOD}`, and of `&[…]`. It is done on a Segment, in
plain Python, since consequents.py asks only once for each distinct word.

Each annotation remembers its index in the segment as it came. The result carries those indexes, so a writer
can spell anew only what differs, and keep the rest of the word's text. An annotation that a change leaves
equal, apart from the order of its properties, counts as unchanged.
"""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.core.base import texts
from rudrico.model import OFFSETS, Properties, Segment, edited, make_annotation, source_of

# `=`, `+` or `-`; a name; and a value, or None to remove the property.
Changes = Sequence[tuple[str, str, str | None]]
Pairs = list[tuple[str, str]]


def content_of(lemma: str, properties: Properties) -> tuple[str, Properties]:
    """What makes two annotations equal."""
    pairs = sorted([(texts.normalised(name), texts.normalised(value)) for name, value in properties])
    return texts.normalised(lemma), tuple(pairs)


def _places_of(properties: Pairs, name: str, value: str | None) -> list[int]:
    """Where the property stands with this value; or, for None, with any."""
    places = []
    for at in range(len(properties)):
        present_name, present_value = properties[at]
        if texts.normalised(present_name) != name:
            continue
        if value is None or texts.normalised(present_value) == texts.normalised(value):
            places.append(at)
    return places


def _without(properties: Pairs, places: list[int]) -> Pairs:
    return [properties[at] for at in range(len(properties)) if at not in places]


def _changed(properties: Pairs, operator: str, name: str, value: str | None) -> Pairs:
    with_value = _places_of(properties, name, value)
    if operator == "-" or value is None:
        return _without(properties, with_value)
    if operator == "=" and (with_name := _places_of(properties, name, None)):
        # The value takes the place of the first, unless that has it already in some spelling.
        first = with_name[0]
        result = _without(properties, with_name[1:])
        if first not in with_value:
            spelled_name, _ = properties[first]
            result[first] = spelled_name, value
        return result
    if with_value:
        return properties
    end = len(properties)
    while end and name not in OFFSETS:
        last_name, _ = properties[end - 1]
        if last_name not in OFFSETS:
            break
        end -= 1  # the offsets stay last
    return [*properties[:end], (name, value), *properties[end:]]


class Amendment:
    def __init__(self, segment: Segment) -> None:
        self._segment = segment
        self._surface: str | None = None
        # By their index in the segment. Those that are added get indexes below 0.
        self._annotations = dict(enumerate(segment.annotations))
        self._changed: list[int] = []

    def _content_at(self, index: int) -> tuple[str, Properties]:
        return content_of(self._annotations[index].lemma, self._annotations[index].properties)

    def set_surface(self, changes: Changes) -> None:
        """The first annotation to be changed decides it."""
        if self._surface is None:
            for _, name, value in changes:
                if name == "surface":
                    self._surface = value

    def change(self, index: int, changes: Changes) -> None:
        self.set_surface(changes)
        lemma = self._annotations[index].lemma
        properties = list(self._annotations[index].properties)
        for operator, name, value in changes:
            if name == "lemma":
                lemma = value or ""
            elif name != "surface":
                properties = _changed(properties, operator, name, value)
        self._put(index, lemma, tuple(properties))

    def move(self, index: int, offsets: Pairs) -> None:
        """Replaces the offsets that the annotation has."""
        old = self._annotations[index]
        values = dict(offsets)
        moved = [(name, values.get(name, value)) for name, value in old.properties]
        self._put(index, old.lemma, tuple(moved))

    def _put(self, index: int, lemma: str, properties: Properties) -> None:
        has_other_length = len(properties) != len(self._annotations[index].properties)
        if has_other_length or content_of(lemma, properties) != self._content_at(index):
            self._annotations[index] = make_annotation(lemma, properties)
            self._changed.append(index)

    def drop(self, index: int) -> None:
        del self._annotations[index]

    def add(self, lemma: str, properties: Properties) -> None:
        """At the end, unless the word has it."""
        if content_of(lemma, properties) not in [self._content_at(index) for index in self._annotations]:
            index = -1 - len(self._changed)
            self._changed.append(index)
            self._annotations[index] = make_annotation(lemma, properties)

    def result(self) -> Segment | None:
        """None if nothing has changed."""
        segment = self._segment
        surface = segment.surface
        if self._surface is not None and texts.normalised(self._surface) != texts.normalised(surface):
            surface = self._surface
        elif not self._changed and len(self._annotations) == len(segment.annotations):
            return None
        annotations = [(max(index, -1), self._annotations[index]) for index in self._merged()]
        return edited(segment, surface, annotations)

    def _merged(self) -> list[int]:
        """The annotations that stay. One that has become equal to an earlier one goes.

        Two that were equal from the start, and that no change touched, both stay.
        """
        if len(self._annotations) < 2:
            return list(self._annotations)
        kept: list[int] = []
        places_by_content: dict[object, list[int]] = {}
        source = source_of(self._segment)
        for index in self._annotations:
            equals = places_by_content.setdefault(self._content_at(index), [])
            twins = [at for at in equals if index in self._changed or kept[at] in self._changed]
            if not twins:
                equals.append(len(kept))
                kept.append(index)
                continue
            twin = twins[0]
            if index in self._changed and source and source.parts:  # noqa: SIM102
                # If a tag map made both of one reading, that reading must now be spelled anew.
                if source.owners[index] == source.owners[kept[twin]]:
                    kept[twin] = index
        return kept
