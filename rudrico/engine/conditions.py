"""Tests with variables, evaluated on one segment."""

from __future__ import annotations

import re

from rudrico.model import fold, nfc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rudrico.engine.nodes import Node
    from rudrico.model import Annotation, Segment

    # The value of each of a rule's variables; None until it is bound.
    Bindings = tuple[str | None, ...]


class Condition:
    __slots__ = ("_name", "_negated", "_normal", "_values", "about_words")

    def __init__(self, name: str, negated: bool, values: list[list[Any]]) -> None:
        self._name = name
        self._negated = negated
        self._normal = fold if name == "surface" else nfc
        self.about_words = name in ("surface", "lemma")
        self._values: list[tuple[str, Any, Any]] = [
            (kind, re.compile(rest[0], re.IGNORECASE * rest[1]), rest[2])
            if kind == "regex"
            else (kind, rest[0], ())
            for kind, *rest in values
        ]

    def solve(self, segment: Segment, annotation: Annotation | None, ways: list[Bindings]) -> list[Bindings]:
        name = self._name
        if name == "surface" or annotation is None:
            actual = [segment.surface]
        elif name == "lemma":
            actual = [annotation.lemma]
        else:
            actual = [value for own, value in annotation.properties if own == name or nfc(own) == name]
        solved = []
        for bindings in ways:
            for value in actual:
                matched = self._match(value, bindings)
                if (matched is None) == self._negated:
                    solved.append(matched or bindings)
        return list(dict.fromkeys(solved)) if len(solved) > 1 else solved

    def _match(self, actual: str, bindings: Bindings) -> Bindings | None:
        for kind, wanted, groups in self._values:
            if kind == "regex":
                if (found := wanted.fullmatch(nfc(actual))) and (
                    extended := _capture(found, groups, bindings)
                ):
                    return extended
            elif kind == "text":
                if self._normal(actual) == wanted:
                    return bindings
            elif (bound := bindings[wanted]) is None:
                return (*bindings[:wanted], actual, *bindings[wanted + 1 :])
            elif bound == actual or self._normal(bound) == self._normal(actual):
                return bindings
        return None


def _capture(found: re.Match[str], groups: list[tuple[str, int]], bindings: Bindings) -> Bindings | None:
    extended = list(bindings)
    for group, slot in groups:
        text = found[group] or ""
        if (bound := extended[slot]) is None:
            extended[slot] = text
        elif nfc(bound) != text:
            return None
    return tuple(extended)


class Test:
    """`relaxed` is the number of the test without its variables, which a kind has already answered."""

    __slots__ = ("_conditions", "_every", "_negated", "_on_annotation", "_relaxed", "about_words")

    def __init__(
        self,
        relaxed: int,
        conditions: list[list[Any]],
        on_annotation: bool = True,
        negated: bool = False,
        every: bool = False,
    ) -> None:
        self._relaxed = relaxed
        self._conditions = [Condition(*condition) for condition in conditions]
        self._on_annotation = on_annotation
        self._negated = negated
        self._every = every
        self.about_words = any(condition.about_words for condition in self._conditions)

    def solve_annotation(self, node: Node, index: int, bindings: Bindings) -> list[Bindings]:
        if self._relaxed not in node.kind.tests[index]:
            return []
        ways = [bindings]
        for condition in self._conditions:
            ways = condition.solve(node.segment, node.segment.annotations[index], ways)
        return ways

    def solve(self, node: Node, bindings: Bindings) -> list[Bindings]:
        """The ways in which the test holds, in order."""
        if self._on_annotation:
            each = [self.solve_annotation(node, index, bindings) for index in range(len(node.kind.tests))]
        else:
            each = [self._conditions[0].solve(node.segment, None, [bindings])]
        if self._every or self._negated:
            holds = bool(each) and all(each) if self._every else any(each)
            return [bindings] if holds != self._negated else []
        return [way for ways in each for way in ways]
