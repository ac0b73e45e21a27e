"""Tests with variables, evaluated on one segment."""

from __future__ import annotations

import re
from itertools import product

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

    def actual(self, segment: Segment, annotation: Annotation | None) -> list[str]:
        name = self._name
        if name == "surface" or annotation is None:
            return [segment.surface]
        if name == "lemma":
            return [annotation.lemma]
        return [value for own, value in annotation.properties if (own if own.isascii() else nfc(own)) == name]

    def solve(self, segment: Segment, annotation: Annotation | None, ways: list[Bindings]) -> list[Bindings]:
        actual = self.actual(segment, annotation)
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
        slots = [values[0][1] for name, no, values in conditions if _is_equation(name, no, values)]
        # A test made only of `NAME=Variable` is answered from an index, however many ways ask.
        self._slots: list[int] = slots if len(set(slots)) == len(conditions) else []
        self._indexed: Node | None = None
        self._index: dict[tuple[str, ...], list[tuple[int, tuple[str, ...]]]] = {}

    def solutions(self, node: Node, bindings: Bindings) -> list[tuple[int, Bindings]]:
        """In order, each annotation that meets the conditions, with each way in which it does."""
        if self._slots:
            return self._looked_up(node, bindings)
        found = []
        for index, tests in enumerate(node.kind.tests):
            ways = [bindings] if self._relaxed in tests else []
            for condition in self._conditions if ways else ():
                ways = condition.solve(node.segment, node.segment.annotations[index], ways)
            found += [(index, way) for way in ways]
        return found

    def _looked_up(self, node: Node, bindings: Bindings) -> list[tuple[int, Bindings]]:
        # Which variables are bound follows from the test's place in the rule, so one index serves all ways.
        known = [bindings[slot] for slot in self._slots]
        if node is not self._indexed:
            self._indexed, self._index = node, {}
            for index, annotation in enumerate(node.segment.annotations):
                if self._relaxed in node.kind.tests[index]:
                    for values in product(
                        *[each.actual(node.segment, annotation) for each in self._conditions]
                    ):
                        key = tuple(
                            [nfc(own) for own, bound in zip(values, known, strict=True) if bound is not None]
                        )
                        self._index.setdefault(key, []).append((index, values))
        rows = self._index.get(tuple([nfc(bound) for bound in known if bound is not None]), ())
        if None not in known:
            return [(index, bindings) for index, _ in rows]
        found = []
        for index, values in rows:
            extended = list(bindings)
            for slot, bound, own in zip(self._slots, known, values, strict=True):
                extended[slot] = own if bound is None else bound
            found.append((index, tuple(extended)))
        return found

    def solve(self, node: Node, bindings: Bindings) -> list[Bindings]:
        """The ways in which the test holds, in order."""
        if self._on_annotation:
            found = self.solutions(node, bindings)
        else:
            found = [(0, way) for way in self._conditions[0].solve(node.segment, None, [bindings])]
        if not (self._every or self._negated):
            return [way for _, way in found]
        holds = bool(found) and (
            not self._every or len({index for index, _ in found}) == len(node.kind.tests)
        )
        return [bindings] if holds != self._negated else []


def _is_equation(name: str, negated: bool, values: list[list[Any]]) -> bool:
    return name != "surface" and not negated and len(values) == 1 and values[0][0] == "variable"
