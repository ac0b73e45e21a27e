"""Changes some values of a word, and keeps the rest."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.model import OFFSETS, Properties, Segment, edited, make_annotation, nfc, source_of

# `=`, `+` or `-`; a name; and a value, or None to remove the property.
Changes = Sequence[tuple[str, str, str | None]]


def _normal(text: str) -> str:
    return text if text.isascii() else nfc(text)


def _changed(
    properties: list[tuple[str, str]], action: str, name: str, value: str | None
) -> list[tuple[str, str]]:
    own = [at for at in range(len(properties)) if _normal(properties[at][0]) == name]
    equal = own if value is None else [at for at in own if _normal(properties[at][1]) == _normal(value)]
    if action == "-" or value is None:
        return [properties[at] for at in range(len(properties)) if at not in equal]
    if action == "=" and own:
        first = properties[own[0]] if equal and equal[0] == own[0] else (properties[own[0]][0], value)
        return [
            first if at == own[0] else properties[at] for at in range(len(properties)) if at not in own[1:]
        ]
    end = len(properties)
    while end and properties[end - 1][0] in OFFSETS and name not in OFFSETS:
        end -= 1  # the offsets stay last
    return properties if equal else [*properties[:end], (name, value), *properties[end:]]


class Amendment:
    def __init__(self, segment: Segment) -> None:
        self._segment = segment
        self._surface: str | None = None
        # By their index in the segment, or below 0 if they were added.
        self._annotations = dict(enumerate(segment.annotations))
        self._changed: list[int] = []

    @staticmethod
    def content(lemma: str, properties: Properties) -> tuple[str, list[tuple[str, str]]]:
        """What makes two annotations equal."""
        return _normal(lemma), sorted([(_normal(name), _normal(value)) for name, value in properties])

    def _content_at(self, index: int) -> object:
        return Amendment.content(self._annotations[index].lemma, self._annotations[index].properties)

    def set_surface(self, changes: Changes) -> None:
        """The first annotation to be changed decides it."""
        if self._surface is None:
            for _, name, value in changes:
                self._surface = value if name == "surface" else self._surface

    def change(self, index: int, changes: Changes) -> None:
        self.set_surface(changes)
        old = self._annotations[index]
        lemma, properties = old.lemma, list(old.properties)
        for action, name, value in changes:
            if name == "lemma":
                lemma = value or ""
            elif name != "surface":
                properties = _changed(properties, action, name, value)
        self._put(index, lemma, tuple(properties))

    def move(self, index: int, offsets: list[tuple[str, str]]) -> None:
        """Replaces the offsets that the annotation has."""
        old, values = self._annotations[index], dict(offsets)
        self._put(
            index, old.lemma, tuple([(name, values.get(name, value)) for name, value in old.properties])
        )

    def _put(self, index: int, lemma: str, properties: Properties) -> None:
        old = self._annotations[index]
        if len(properties) != len(old.properties) or Amendment.content(lemma, properties) != self._content_at(
            index
        ):
            self._annotations[index] = make_annotation(lemma, properties)
            self._changed.append(index)

    def drop(self, index: int) -> None:
        del self._annotations[index]

    def add(self, lemma: str, properties: Properties) -> None:
        if Amendment.content(lemma, properties) not in [
            self._content_at(index) for index in self._annotations
        ]:
            self._changed.append(-1 - len(self._changed))
            self._annotations[-len(self._changed)] = make_annotation(lemma, properties)

    def result(self) -> Segment | None:
        """None if nothing has changed."""
        segment = self._segment
        renamed = self._surface is not None and _normal(self._surface) != _normal(segment.surface)
        if not renamed and not self._changed and len(self._annotations) == len(segment.annotations):
            return None
        surface = self._surface if renamed and self._surface is not None else segment.surface
        return edited(
            segment, surface, [(max(index, -1), self._annotations[index]) for index in self._merged()]
        )

    def _merged(self) -> list[int]:
        """The annotations that stay: one that has become equal to an earlier one goes."""
        if len(self._annotations) < 2:
            return list(self._annotations)
        kept: list[int] = []
        places: dict[object, list[int]] = {}
        source = source_of(self._segment)
        for index in self._annotations:
            lemma, properties = Amendment.content(
                self._annotations[index].lemma, self._annotations[index].properties
            )
            equal = places.setdefault((lemma, tuple(properties)), [])
            twins = [at for at in equal if index in self._changed or kept[at] in self._changed]
            if not twins:
                equal.append(len(kept))
                kept.append(index)
            elif source and source.parts and source.owners[index] == source.owners[kept[twins[0]]]:
                # A tag map made both of one reading, which must now be spelled anew.
                kept[twins[0]] = index if index in self._changed else kept[twins[0]]
        return kept
