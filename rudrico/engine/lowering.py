"""One checked rule to its record: the form that core/rules.py reads."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from rudrico.core.program import AMBIGUOUS, ANNOTATED, WINDOW
from rudrico.engine.tables import Atoms, Tables, comparable
from rudrico.language import tree
from rudrico.model import OFFSETS, nfc, one_spaced


def _busy_variables(rule: tree.Rule) -> list[str]:
    """The variables whose value is ever read. `S*` reads none: it is compiled to a place."""
    uses = Counter(variable.name for condition in rule.changes for variable in condition.variables())
    for item in rule.all_items():
        in_item: Counter[str] = Counter()
        for tests in item.choices:
            if variables := [variable.name for test in tests for variable in test.variables()]:
                in_item |= Counter(variables)
        uses.update(in_item)
    return [name for name, count in uses.items() if count > 1]


def _kept(place: int) -> list[Any]:
    """The result that leaves a segment as it is."""
    return ["copy", place, [], False]


def _backwards(steps: list[list[Any]]) -> list[list[Any]]:
    return [
        [mark, alternatives, slots, after, before] for mark, alternatives, slots, before, after in steps[::-1]
    ]


class Lowering:
    """Conditions with variables are relaxed for the vectors, and kept whole for the exact matcher."""

    def __init__(self, rule: tree.Rule, tables: Tables) -> None:
        self._rule = rule
        self._tables = tables
        self._slots = {name: slot for slot, name in enumerate(_busy_variables(rule))}
        self.results = [self._result(place, result) for place, result in enumerate(rule.consequent)]
        moving = [place for place, result in enumerate(self.results) if result != _kept(place)]
        same_length = len(rule.consequent) == len(rule.body)
        self.only_filters = same_length and all(self.results[place][0] == "filter" for place in moving)
        # With a single filter, "would this change anything" is a fact about one segment.
        self._target = moving[0] if self.only_filters and len(moving) == 1 else None
        self.moves_segments = same_length and any(
            self.results[place][0] == "copy" and self.results[place][1] != place for place in moving
        )
        self._only_in_place = same_length and all(
            self.results[place][0] not in ("new", "copy") for place in moving
        )
        left = self._steps(rule.left)
        self._left = len(left)
        body = [self._step(place, item) for place, item in enumerate(rule.body)]
        self.steps = [*left, *body, *self._steps(rule.right)]
        self._negatives = [[-1, each.to_edge, _backwards(self._steps(each.items))] for each in rule.not_left]
        self._negatives += [[1, each.to_edge, self._steps(each.items)] for each in rule.not_right]
        built = [result.item for result in rule.consequent if isinstance(result, tree.New | tree.Addition)]
        self.new_values = [
            *rule.changes,
            *(c for item in built for test in item.tests for c in test.conditions),
        ]

    @property
    def _piles_up_text(self) -> bool:
        """Whether a new value can be longer than any value that the rule reads."""
        keeps_count = len(self.results) > 1 and len(self._rule.body) > 1
        return any(
            len(condition.values) > 1 or (keeps_count and condition.values == (tree.BodySurface(None),))
            for condition in self.new_values
        )

    @property
    def is_loop_prone(self) -> bool:
        """Filters and contractions run out by themselves, unless they can pile up text."""
        return not self.only_filters and (self._piles_up_text or len(self.results) >= len(self._rule.body))

    @property
    def sees_offsets(self) -> bool:
        names = {c.name for item in self._rule.all_items() for test in item.tests for c in test.conditions}
        names.update(condition.name for condition in self._rule.changes)
        return self.moves_segments or not names.isdisjoint(OFFSETS)

    def record(self, keep_steps: bool) -> list[Any]:
        """The rule's shape, its steps unless the window alone proves a match, and its results."""
        rule = self._rule
        needs_search = bool(self._slots) or rule.has_side_conditions
        plain = not needs_search and not any(step[0] for step in self.steps)
        proven = not keep_steps and plain and len(self.steps) + rule.at_end <= WINDOW
        values = [value for condition in self.new_values for value in condition.values]
        reads_body = len(rule.consequent) != len(rule.body) or any(
            isinstance(v, tree.BodySurface) for v in values
        )
        flags = {
            "^": rule.at_start,
            "$": rule.at_end,
            "f": self.only_filters,
            "i": self._only_in_place,
            "p": self._piles_up_text,
            "s": needs_search,
            "@": reads_body,
        }
        named_gaps = [place for place, item in enumerate(rule.body) if place and item.gap_before]
        shape = [len(self.steps), self._left, len(rule.body), len(self._slots), named_gaps]
        marks = "".join(flag for flag, holds in flags.items() if holds)
        return [[*shape, marks], [] if proven else self.steps, self._negatives, self.results]

    def _slots_in(self, part: tree.Condition | tree.Test | tree.Item) -> list[int]:
        if not self._slots:
            return []
        return sorted({self._slots[v.name] for v in part.variables() if v.name in self._slots})

    def _atoms(self, test: tree.Test) -> Atoms:
        atoms = set()
        for condition in test.conditions:
            name = condition.name
            one_regex = len(condition.values) == 1 and isinstance(condition.values[0], tree.Regex)
            if not condition.variables() or (one_regex and not condition.negated):
                atoms.add(self._tables.atom(name, condition.values, condition.negated))
            elif name != tree.SURFACE:
                atoms.add(ANNOTATED if name == tree.LEMMA else self._tables.atom(name, (), negated=True))
        return Atoms(atoms)

    def _exact_conditions(self, test: tree.Test) -> list[Any]:
        return [
            [c.name, c.negated, [self._value(c.name, value) for value in c.values]]
            for c in test.conditions
            if self._slots_in(c)
        ]

    def _value(self, name: str, value: tree.Value) -> list[Any]:
        if isinstance(value, tree.Variable):
            return ["variable", self._slots[value.name]]
        if isinstance(value, tree.Regex):
            groups = [[v.name, self._slots[v.name]] for v in value.variables() if v.name in self._slots]
            return ["regex", value.pattern, value.ignore_case, groups]
        assert isinstance(value, tree.Text)
        return ["text", comparable(name, value.value)]

    def _steps(self, items: Sequence[tree.Item]) -> list[list[Any]]:
        """For a context. A counted repeat becomes so many steps that it needs, and then optional ones."""
        steps = []
        for item in items:
            least, most = item.counts
            marks = [""] * least + (["*"] if most is None else ["?"] * (most - least))
            _, alternatives, slots, before, after = self._step(-1, item)
            steps += [
                [mark, alternatives, slots, None if at else before, after if at == len(marks) - 1 else None]
                for at, mark in enumerate(marks)
            ]
        return steps

    def _gap(self, gap: tree.Condition | None) -> list[Any] | None:
        if gap is None:
            return None
        return [
            ["text", one_spaced(nfc(value.value))] if isinstance(value, tree.Text) else self._value("", value)
            for value in gap.values
        ]

    def _step(self, place: int, item: tree.Item) -> list[Any]:
        """`place` is in the body, or -1."""
        alternatives = []
        for tests in item.choices:
            some, every, none, not_every = needs = self._change_needs(place)
            exact = []
            for test in tests:
                number = self._tables.test([self._atoms(test)])
                conditions = self._exact_conditions(test)
                if conditions:
                    on_annotation = test.every or any(c.name != tree.SURFACE for c in test.conditions)
                    exact.append([number, conditions, on_annotation, test.negated, test.every])
                if not test.negated:
                    (every if test.every else some).add(number)
                elif not conditions:
                    (not_every if test.every else none).add(number)
            a, b, c, d = map(frozenset, needs)
            alternatives.append([self._tables.pattern((a, b, c, d)), exact])
        return ["", alternatives, self._slots_in(item), self._gap(item.gap_before), self._gap(item.gap_after)]

    def _change_needs(self, place: int) -> tuple[set[int], set[int], set[int], set[int]]:
        if place != self._target:
            return set(), set(), set(), set()
        _, _, test, _, slots, *_ = self.results[place]
        return ({test, AMBIGUOUS}, set(), set(), set()) if slots else ({test}, set(), set(), {test})

    def _result(self, place: int, result: tree.Result) -> list[Any]:
        rule = self._rule
        changes = [
            [change.action, change.condition.name, list(map(self._part, change.condition.values))]
            for change in tree.changes_of(result)
        ]
        if isinstance(result, tree.Copy):
            is_join = 1 < len(rule.body) != len(rule.consequent)
            spans_body = is_join and any(name == tree.SURFACE for _, name, _ in changes)
            return ["copy", rule.copied_place(result), changes, spans_body]
        if isinstance(result, tree.New | tree.Addition):
            return ["new" if isinstance(result, tree.New) else "add", *self._new(place, result.item.tests)]
        if isinstance(result, tree.Filter) and result.is_idle:
            return _kept(place)
        tests = result.item.tests
        choices = [self._atoms(test) | {ANNOTATED} for test in tests]
        slots = self._slots_in(result.item)
        exact = []
        if slots:
            exact = [
                [self._tables.test([a]), self._exact_conditions(t), True, False, False]
                for a, t in zip(choices, tests, strict=True)
            ]
        form, keep = ("filter", result.keep) if isinstance(result, tree.Filter) else ("amend", result.only)
        takes_all = any(not test.conditions for test in tests)
        return [form, keep, self._tables.test(choices), exact, slots, changes, takes_all]

    def _new(self, place: int, tests: list[tree.Test]) -> list[Any]:
        surface: list[Any] = [["surfaces"]]
        annotations = []
        for test in tests:
            values = [(c.name, [self._part(value) for value in c.values]) for c in test.conditions]
            surface = dict(values).get(tree.SURFACE, surface)
            properties = [pair for pair in values if pair[0] not in (tree.SURFACE, tree.LEMMA)]
            annotations.append([dict(values).get(tree.LEMMA), properties])
        follows_capital = place == 0 and len(surface) == 1 and surface[0][0] == "text"
        return [surface, follows_capital, annotations]

    def _part(self, value: tree.Value) -> list[Any]:
        if isinstance(value, tree.Variable):
            return ["variable", self._slots[value.name]]
        if isinstance(value, tree.BodySurface):
            return ["surfaces"] if value.number is None else ["surface", value.number - 1]
        assert isinstance(value, tree.Text)
        return ["text", value.value]
