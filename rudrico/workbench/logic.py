"""What can be known about tests without a sentence. A `True` here is certain; a `False` may mean "unknown".

One thing is assumed: an annotation has a single value for each property, but for those in `repeating`.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable

from rudrico.core.base.texts import comparable
from rudrico.engine.lowering import admits
from rudrico.language import tree


def literals(condition: tree.Condition) -> frozenset[str] | None:
    """None unless all the values are strings."""
    texts = [value for value in condition.values if isinstance(value, tree.Text)]
    return (
        frozenset(comparable(t.value, condition.name == tree.SURFACE) for t in texts)
        if len(texts) == len(condition.values)
        else None
    )


def _lists(condition: tree.Condition, text: str) -> bool | None:
    """Whether one of the condition's values matches this text; None if that cannot be told."""
    is_surface = condition.name == tree.SURFACE
    verdict: bool | None = False
    for value in condition.values:
        # A regex sees the case of a surface, which this text has lost.
        if isinstance(value, tree.Text) or (
            isinstance(value, tree.Regex) and not is_surface and not value.variables()
        ):
            if admits(value, text, is_surface):
                return True
        else:
            verdict = None
    return verdict


def _condition_implies(one: tree.Condition, other: tree.Condition) -> bool:
    if one.name != other.name or other.variables():
        return False
    texts = literals(one)
    other_texts = literals(other)
    if one.negated:
        return other.negated and (
            one == other or (texts is not None and other_texts is not None and other_texts <= texts)
        )
    return one == other or (
        texts is not None and all(_lists(other, text) is (not other.negated) for text in texts)
    )


def implies(one: Iterable[tree.Condition], other: Iterable[tree.Condition]) -> bool:
    """Whether an annotation that meets all of `one` meets all of `other`."""
    given = list(one)
    return all(any(_condition_implies(condition, wanted) for condition in given) for wanted in other)


class Logic:
    def __init__(self, repeating: Collection[str]) -> None:
        self._repeating = repeating

    def excludes(self, one: Iterable[tree.Condition], other: Iterable[tree.Condition]) -> bool:
        """Whether no annotation can meet both."""
        others = list(other)
        return any(
            self._clash(a, b) or self._clash(b, a)
            for a in one
            for b in others
            if a.name == b.name and a.name not in self._repeating
        )

    @staticmethod
    def _clash(one: tree.Condition, other: tree.Condition) -> bool:
        if not one.negated and other.negated and one.values == other.values:
            return True
        texts = literals(one)
        return (
            not one.negated
            and texts is not None
            and all(_lists(other, text) is other.negated for text in texts)
        )

    def is_impossible(self, tests: tree.Alternative) -> bool:
        positive = [test for test in tests if not test.negated]
        universal = [condition for test in positive if test.every for condition in test.conditions]
        facts = [[*test.conditions, *universal] for test in positive]
        return any(self.excludes(conditions, conditions) for conditions in facts) or any(
            _holds(tests, tree.Test(test.conditions, every=test.every)) for test in tests if test.negated
        )

    def never_splits(self, tests: tree.Alternative, chosen: list[tree.Test]) -> bool:
        """Whether a filter always finds that all of such a segment's annotations meet it, or none does."""
        universal = [c for test in tests if test.every and not test.negated for c in test.conditions]
        known = [*universal, *_surface(tests)]
        about_surface_only = not any(map(_on_annotation, chosen))
        if about_surface_only or any(implies(known, test.conditions) for test in chosen):
            return True
        absent = [test.conditions for test in tests if test.negated and not test.every]
        return all(
            self.excludes(known, test.conditions)
            or self.excludes(test.conditions, test.conditions)
            or any(implies(test.conditions, conditions) for conditions in absent)
            for test in chosen
        )

    def always_splits(self, tests: tree.Alternative, chosen: list[tree.Test]) -> bool:
        present = [test.conditions for test in tests if not test.negated and _on_annotation(test)]
        return any(implies(conditions, test.conditions) for conditions in present for test in chosen) and any(
            all(self.excludes(conditions, test.conditions) for test in chosen) for conditions in present
        )


def _surface(tests: tree.Alternative) -> list[tree.Condition]:
    return [c for test in tests if not test.negated for c in test.conditions if c.name == tree.SURFACE]


def _on_annotation(test: tree.Test) -> bool:
    return test.every or any(condition.name != tree.SURFACE for condition in test.conditions)


def _holds(tests: tree.Alternative, wanted: tree.Test) -> bool:
    """Whether `wanted` holds on every segment on which all of `tests` do."""
    if wanted.negated:
        return any(
            test.negated
            and not test.variables()
            and (wanted.every or not test.every)
            and implies(wanted.conditions, test.conditions)
            and (_on_annotation(wanted) or not _on_annotation(test))
            for test in tests
        )
    if not _on_annotation(wanted):
        return implies(_surface(tests), wanted.conditions)
    return any(
        not test.negated
        and _on_annotation(test)
        and (test.every or not wanted.every)
        and implies([*test.conditions, *_surface(tests)], wanted.conditions)
        for test in tests
    )


def item_implies(one: tree.Item, other: tree.Item) -> bool:
    return all(
        any(all(_holds(tests, wanted) for wanted in alternative) for alternative in other.choices)
        for tests in one.choices
    )
