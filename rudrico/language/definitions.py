"""Keeps the definitions seen so far, and spells them out where they are used."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from difflib import get_close_matches

from rudrico.language import tree
from rudrico.language.source import RuleSource

Report = Callable[[int, str], None]
_Meaning = tuple[tree.Value, ...] | tree.Item


class Definitions:
    def __init__(self, report: Report) -> None:
        self._report = report
        self._meanings: dict[str, _Meaning] = {}
        self._places: dict[str, tuple[RuleSource, tree.Definition]] = {}
        self._used: set[str] = set()

    def unused(self) -> list[tuple[RuleSource, tree.Definition]]:
        return [place for name, place in self._places.items() if name not in self._used]

    def define(self, source: RuleSource, definition: tree.Definition) -> _Meaning:
        meaning = definition.meaning
        if isinstance(meaning, tree.Item):
            references = [a for a in meaning.alternatives if isinstance(a, tree.Reference)]
            if not meaning.choices and all(isinstance(self._meanings.get(r.name), tuple) for r in references):
                meaning = tuple(references)
        meaning = self.item(meaning) if isinstance(meaning, tree.Item) else self._values(meaning)
        if definition.name in self._places:
            earlier, first = self._places[definition.name]
            where = f"{earlier.name}:{earlier.position(first.at)[0]}"
            self._report(definition.at, f"@{definition.name} is already defined at {where}")
        else:
            self._meanings[definition.name] = meaning
            self._places[definition.name] = source, definition
        return meaning

    def rule(self, rule: tree.Rule) -> tree.Rule:
        return replace(
            rule,
            left=tuple(map(self.item, rule.left)),
            body=tuple(map(self.item, rule.body)),
            right=tuple(map(self.item, rule.right)),
            not_left=tuple(map(self._negative, rule.not_left)),
            not_right=tuple(map(self._negative, rule.not_right)),
            consequent=tuple(map(self._result, rule.consequent)),
        )

    def _negative(self, negative: tree.Negative) -> tree.Negative:
        return replace(negative, items=tuple(map(self.item, negative.items)))

    def _result(self, result: tree.Result) -> tree.Result:
        if isinstance(result, tree.Amend | tree.Copy):
            changes = (tree.Change(each.action, self._condition(each.condition)) for each in result.changes)
            result = replace(result, changes=tuple(changes))
        return result if isinstance(result, tree.Copy) else replace(result, item=self.item(result.item))

    def _condition(self, condition: tree.Condition) -> tree.Condition:
        return replace(condition, values=self._values(condition.values, condition.joined))

    def item(self, item: tree.Item) -> tree.Item:
        alternatives: list[tree.Alternative | tree.Reference] = []
        for alternative in item.alternatives:
            if isinstance(alternative, tuple):
                alternatives.append(tuple(map(self._test, alternative)))
            elif isinstance(meaning := self._look_up(alternative), tree.Item):
                alternatives += [_moved(tests, alternative.at) for tests in meaning.choices]
            elif meaning is not None:
                name = alternative.name
                self._report(alternative.at, f"@{name} is a list of values: use it as in [lemma=@{name}]")
        if len(alternatives) > len(item.alternatives):
            alternatives = list(dict.fromkeys(alternatives))
        before, after = (gap and self._condition(gap) for gap in (item.gap_before, item.gap_after))
        return tree.Item(tuple(alternatives), item.repeat, item.at, before, after)

    def _test(self, test: tree.Test) -> tree.Test:
        if all(isinstance(value, tree.Text) for c in test.conditions for value in c.values):
            return test
        return replace(test, conditions=tuple(map(self._condition, test.conditions)))

    def _values(self, values: Iterable[tree.Value], joined: bool = False) -> tuple[tree.Value, ...]:
        spelled: list[tree.Value] = []
        for value in values:
            if isinstance(value, tree.Regex):
                spelled += [value] if self._compiles(value) else []
            elif not isinstance(value, tree.Reference):
                spelled.append(value)
            elif isinstance(meaning := self._look_up(value), tree.Item):
                self._report(value.at, f"@{value.name} is an item, not a value: use it outside the brackets")
            elif meaning is not None and joined and len(meaning) > 1:
                self._report(value.at, f"@{value.name} has several values, so `+` cannot join it")
            elif meaning is not None:
                spelled += [
                    each if isinstance(each, tree.Text) else replace(each, at=value.at) for each in meaning
                ]
        return tuple(spelled if joined else dict.fromkeys(spelled))

    def _compiles(self, regex: tree.Regex) -> bool:
        try:
            regex.compiled()
        except (re.error, RecursionError, OverflowError) as error:
            offset = 1 + (getattr(error, "pos", None) or 0)
            self._report(regex.at + offset, f"bad regular expression: {getattr(error, 'msg', error)}")
            return False
        return True

    def _look_up(self, reference: tree.Reference) -> _Meaning | None:
        self._used.add(reference.name)
        if reference.name not in self._meanings:
            close = get_close_matches(reference.name, self._meanings, 1)
            advice = f"did you mean @{close[0]}?" if close else "a definition must stand before its first use"
            self._report(reference.at, f"@{reference.name} is not defined: {advice}")
        return self._meanings.get(reference.name)


def _moved(tests: tree.Alternative, at: int) -> tree.Alternative:
    """Mistakes in the use of a definition are shown where it is used, which may be another file."""
    return tuple(
        replace(test, at=at, conditions=tuple(replace(condition, at=at) for condition in test.conditions))
        for test in tests
    )
