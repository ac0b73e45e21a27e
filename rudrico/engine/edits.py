"""The three kinds of edit, and how new segments are built."""

from __future__ import annotations

from rudrico.engine.program import OFFSETS
from rudrico.model import Annotation, Segment, make_annotation, nfc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from rudrico.engine.conditions import Bindings
    from rudrico.engine.rule import CompiledRule, New
    from rudrico.model import Span


class Edit:
    """One application of a rule. Positions count in the sentence as it stood just before."""

    __slots__ = ("after", "before", "end", "position", "rule", "spans", "start")

    def __init__(
        self,
        rule: CompiledRule,
        extent: tuple[int, int],
        position: int,
        before: Sequence[Segment],
        after: Sequence[Segment],
        spans: Sequence[Span],
    ) -> None:
        self.rule = rule
        self.start, self.end = extent  # the whole match, with its contexts
        self.position = position  # of the body
        self.before = before
        self.after = after
        self.spans = spans  # of the body's segments

    @property
    def kind(self) -> str:
        if len(self.after) != len(self.before):
            return "split" if len(self.after) > len(self.before) else "join"
        return "choose" if self.rule.only_filters else "rewrite"


def spans_after(rule: CompiledRule, spans: Sequence[Span]) -> list[Span]:
    """Where the consequent's segments come from. This is how offsets are inherited, too."""
    if len(rule.results) == len(spans):
        return [spans[result if type(result) is int else place] for place, result in enumerate(rule.results)]
    whole = (spans[0][0], spans[-1][1])
    if not rule.copies:
        return [whole] * len(rule.results)
    return [spans[result] if type(result) is int else whole for result in rule.results]


def build_segment(new: New, body: Sequence[Segment], bindings: Bindings, place: int | None) -> Segment:
    """`place` is given where the body and the consequent have the same length."""
    surface = default_lemma = _value(new.surface, body, bindings)
    if new.follows_capital and body[0].surface[:1].istitle():
        surface = surface[:1].title() + surface[1:]
    first, last = (body[0], body[-1]) if place is None else (body[place], body[place])
    inherited = _offset(first, OFFSETS[0]) + _offset(last, OFFSETS[1])
    annotations = []
    for lemma, templates in new.annotations:
        properties = [(name, _value(parts, body, bindings)) for name, parts in templates]
        if inherited:
            properties += [pair for pair in inherited if all(pair[0] != name for name, _ in templates)]
        annotations.append(
            make_annotation(_value(lemma, body, bindings) if lemma else default_lemma, tuple(properties))
        )
    return Segment(surface, annotations)


def _offset(donor: Segment, name: str) -> list[tuple[str, str]]:
    if donor._outline:
        properties = donor._outline.properties[0]
    else:
        properties = donor.annotations[0].properties if donor.annotations else ()
    return [pair for pair in properties if pair[0] == name][:1]


def _value(parts: list[list[Any]], body: Sequence[Segment], bindings: Bindings) -> str:
    text = ""
    for part in parts:
        if part[0] == "text":
            text += part[1]
        elif part[0] == "variable":
            text += bindings[part[1]] or ""
        elif part[0] == "surface":
            text += body[part[1]].surface
        else:
            text += " ".join([segment.surface for segment in body])
    return text


def same_content(one: Segment, other: Segment) -> bool:
    return one is other or (
        nfc(one.surface) == nfc(other.surface)
        and list(map(_content, one.annotations)) == list(map(_content, other.annotations))
    )


def _content(annotation: Annotation) -> tuple[str, list[tuple[str, str]]]:
    return nfc(annotation.lemma), sorted((nfc(name), nfc(value)) for name, value in annotation.properties)
