"""One checked rule to its record, whose fields core/rewrite/layout.py names.

A condition on fixed values becomes an atom, and leaves no trace in the record. A condition with a variable
is lowered twice. For the vectors it is relaxed to what it implies whatever the variable holds: `GEN=G`
becomes "has GEN". For the exact matcher it is kept whole. So a pattern may accept a word that its item does
not, and never the other way round.

A match counts only if it changes something. For a rule with one filter, that is a fact about one word:
`[CAT='nou']+` needs a word of which some reading is a noun, and not every one. That fact joins the pattern of
the filtered item, so the rule's bit goes out by itself once the rule has done its work.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

from rudrico.core.base.tables import flags_of, record_of
from rudrico.core.base.texts import comparable
from rudrico.core.rewrite import layout
from rudrico.core.rewrite.rules import RuleValue
from rudrico.engine.indexes import Clause, Pattern, RuleIndexes
from rudrico.language import tree
from rudrico.model import OFFSETS, nfc, one_spaced

Record = list[Any]

_IN_A_CONTEXT = -1  # as an item's place in the body


def admits(value: tree.Text | tree.Regex, text: str, is_surface: bool) -> bool:
    """Whether a word's value matches one of a condition's, exactly as the engine would judge it."""
    return RuleValue(_fixed_value(value, is_surface, [])).admits(text, is_surface)


def _value(form: int, content: object) -> Record:
    return record_of({layout.VALUE_FORM: form, layout.VALUE_CONTENT: content})


def _fixed_value(value: tree.Text | tree.Regex, is_surface: bool, groups: list[tuple[str, int]]) -> Record:
    if isinstance(value, tree.Text):
        return _value(layout.TEXT, comparable(value.value, is_surface))
    return record_of(
        {
            layout.VALUE_FORM: layout.REGEX,
            layout.VALUE_CONTENT: value.pattern,
            layout.VALUE_IGNORES_CASE: value.ignore_case,
            layout.VALUE_GROUPS: groups,
        }
    )


def _result(
    form: int,
    flags: int = 0,
    *,
    copied: int | None = -1,
    test: int = -1,
    tests: Sequence[Record] = (),
    slots: Sequence[int] = (),
    changes: Sequence[Record] = (),
    surface: Sequence[Record] = (),
    templates: Sequence[Record] = (),
) -> Record:
    return record_of(
        {
            layout.RESULT_FORM: form,
            layout.RESULT_FLAGS: flags,
            layout.RESULT_COPIED: copied,
            layout.RESULT_TEST: test,
            layout.RESULT_TESTS: tests,
            layout.RESULT_SLOTS: slots,
            layout.RESULT_CHANGES: changes,
            layout.RESULT_SURFACE: surface,
            layout.RESULT_TEMPLATES: templates,
        }
    )


def _test(relaxed: int, conditions: list[Record], on_reading: bool, test: tree.Test) -> Record:
    return record_of(
        {
            layout.TEST_RELAXED: relaxed,
            layout.TEST_CONDITIONS: conditions,
            layout.TEST_ON_READING: on_reading,
            layout.TEST_NEGATED: test.negated,
            layout.TEST_EVERY: test.every,
        }
    )


def _leaves_alone(result: Record, place: int) -> bool:
    return result[layout.RESULT_COPIED] == place and not result[layout.RESULT_CHANGES]


def _with_gaps(item: Record, before: object, after: object) -> Record:
    copy = item[:]
    copy[layout.ITEM_GAP_BEFORE] = before
    copy[layout.ITEM_GAP_AFTER] = after
    return copy


def _backwards(items: list[Record]) -> list[Record]:
    return [
        _with_gaps(item, item[layout.ITEM_GAP_AFTER], item[layout.ITEM_GAP_BEFORE]) for item in items[::-1]
    ]


def _variables_read(rule: tree.Rule) -> list[str]:
    """Those whose value is ever read, which alone need a slot. `S*` reads none: it is compiled to a place."""
    uses = Counter(variable.name for condition in rule.changes for variable in condition.variables())
    for item in rule.all_items():
        in_item: Counter[str] = Counter()
        for tests in item.choices:
            if variables := [variable.name for test in tests for variable in test.variables()]:
                in_item |= Counter(variables)
        uses.update(in_item)
    return [name for name, count in uses.items() if count > 1]


class RuleLowering:
    def __init__(self, checked: tree.CheckedRule, indexes: RuleIndexes) -> None:
        rule = checked.rule
        self._checked = checked
        self._rule = rule
        self._indexes = indexes
        self._slots = {name: slot for slot, name in enumerate(_variables_read(rule))}

        self._results = [self._result(place, result) for place, result in enumerate(rule.consequent)]
        # The form of each result that does something, by its place.
        forms = {
            place: result[layout.RESULT_FORM]
            for place, result in enumerate(self._results)
            if not _leaves_alone(result, place)
        }
        same_length = len(rule.consequent) == len(rule.body)
        self._only_filters = same_length and set(forms.values()) <= {layout.FILTER}
        self._only_in_place = same_length and {layout.NEW, layout.COPY}.isdisjoint(forms.values())
        self._moves_segments = same_length and any(
            form == layout.COPY and self._results[place][layout.RESULT_COPIED] != place
            for place, form in forms.items()
        )
        self._sole_filter = next(iter(forms)) if self._only_filters and len(forms) == 1 else None

        left = self._context(rule.left)
        self._left_length = len(left)
        body = [self._item(place, item) for place, item in enumerate(rule.body)]
        self.items = [*left, *body, *self._context(rule.right)]
        self._negatives = [self._negative(each, layout.LEFTWARDS) for each in rule.not_left]
        self._negatives += [self._negative(each, layout.RIGHTWARDS) for each in rule.not_right]

        built = [result.item for result in rule.consequent if isinstance(result, tree.New | tree.Addition)]
        self.new_values = [
            *rule.changes,
            *(condition for item in built for test in item.tests for condition in test.conditions),
        ]

    @property
    def _piles_up_text(self) -> bool:
        """Whether a new value can be longer than any value that the rule reads."""
        keeps_count = len(self._results) > 1 and len(self._rule.body) > 1
        return any(
            len(condition.values) > 1 or (keeps_count and condition.values == (tree.BodySurface(None),))
            for condition in self.new_values
        )

    @property
    def is_loop_prone(self) -> bool:
        """Filters and contractions run out by themselves, unless they can pile up text."""
        return not self._only_filters and (self._piles_up_text or len(self._results) >= len(self._rule.body))

    @property
    def sees_offsets(self) -> bool:
        names = {condition.name for condition in self._rule.conditions}
        names.update(condition.name for condition in self._rule.changes)
        return self._moves_segments or not names.isdisjoint(OFFSETS)

    def record(self, keeps_items: bool) -> Record:
        """It leaves the items out if a bit in the window proves a match, unless it `keeps_items`."""
        rule = self._rule
        needs_search = bool(self._slots) or rule.has_side_conditions
        has_repeats = any(item[layout.ITEM_REPEAT] != layout.ONCE for item in self.items)
        fits_window = len(self.items) + rule.at_end <= layout.WINDOW
        is_proven = fits_window and not (needs_search or has_repeats or keeps_items)
        reads_body = len(rule.consequent) != len(rule.body) or any(
            isinstance(value, tree.BodySurface) for condition in self.new_values for value in condition.values
        )
        flags = {
            layout.AT_START: rule.at_start,
            layout.AT_END: rule.at_end,
            layout.ONLY_FILTERS: self._only_filters,
            layout.ONLY_IN_PLACE: self._only_in_place,
            layout.PILES_UP_TEXT: self._piles_up_text,
            layout.NEEDS_SEARCH: needs_search,
            layout.READS_BODY: reads_body,
        }
        line, column = self._checked.source.position(rule.at)
        return record_of(
            {
                layout.RULE_FILE_NUMBER: self._checked.file_number,
                layout.RULE_LINE: line,
                layout.RULE_COLUMN: column,
                layout.RULE_NAME: rule.name,
                layout.RULE_TEXT_LENGTH: rule.end - rule.at,
                layout.RULE_FLAGS: flags_of(flags),
                layout.RULE_LENGTH: len(self.items),
                layout.RULE_LEFT_LENGTH: self._left_length,
                layout.RULE_BODY_LENGTH: len(rule.body),
                layout.RULE_VARIABLE_COUNT: len(self._slots),
                layout.RULE_NAMED_GAPS: [at for at, item in enumerate(rule.body) if at and item.gap_before],
                layout.RULE_ITEMS: [] if is_proven else self.items,
                layout.RULE_NEGATIVES: self._negatives,
                layout.RULE_RESULTS: self._results,
            }
        )

    # Conditions.

    def _slots_in(self, part: tree.Condition | tree.Test | tree.Item) -> list[int]:
        if not self._slots:
            return []
        return sorted({self._slots[v.name] for v in part.variables() if v.name in self._slots})

    def _relaxed(self, test: tree.Test) -> Clause:
        """The atoms that a reading must meet, whatever the variables hold."""
        atoms = set()
        for condition in test.conditions:
            name = condition.name
            one_regex = len(condition.values) == 1 and isinstance(condition.values[0], tree.Regex)
            if not condition.variables() or (one_regex and not condition.negated):
                atoms.add(self._indexes.atom(name, condition.values, condition.negated))
            elif name == tree.LEMMA:
                atoms.add(layout.ANNOTATED)
            elif name != tree.SURFACE:
                atoms.add(self._indexes.atom(name, (), negated=True))  # it has the property, with any value
        return Clause(atoms)

    def _variable_conditions(self, test: tree.Test) -> list[Record]:
        return [
            record_of(
                {
                    layout.CONDITION_NAME: condition.name,
                    layout.CONDITION_NEGATED: condition.negated,
                    layout.CONDITION_VALUES: [
                        self._tested_value(value, condition.name == tree.SURFACE)
                        for value in condition.values
                    ],
                }
            )
            for condition in test.conditions
            if self._slots_in(condition)
        ]

    def _tested_value(self, value: tree.Value, is_surface: bool) -> Record:
        if isinstance(value, tree.Variable):
            return _value(layout.VARIABLE, self._slots[value.name])
        assert isinstance(value, tree.Text | tree.Regex)
        variables = value.variables() if isinstance(value, tree.Regex) else []
        groups = [(each.name, self._slots[each.name]) for each in variables if each.name in self._slots]
        return _fixed_value(value, is_surface, groups)

    # The items that are matched.

    def _negative(self, negative: tree.Negative, direction: int) -> Record:
        items = self._context(negative.items)
        return record_of(
            {
                layout.NEGATIVE_DIRECTION: direction,
                layout.NEGATIVE_TO_EDGE: negative.to_edge,
                layout.NEGATIVE_ITEMS: _backwards(items) if direction == layout.LEFTWARDS else items,
            }
        )

    def _context(self, items: Sequence[tree.Item]) -> list[Record]:
        """A counted repeat becomes as many items as it needs, and then optional ones."""
        records = []
        for item in items:
            least, most = item.counts
            further = [layout.STAR] if most is None else [layout.OPTIONAL] * (most - least)
            repeats = [layout.ONCE] * least + further
            once = self._item(_IN_A_CONTEXT, item)
            for at, repeat in enumerate(repeats):
                before = once[layout.ITEM_GAP_BEFORE] if at == 0 else None
                after = once[layout.ITEM_GAP_AFTER] if at == len(repeats) - 1 else None
                record = _with_gaps(once, before, after)
                record[layout.ITEM_REPEAT] = repeat
                records.append(record)
        return records

    def _gap(self, gap: tree.Condition | None) -> list[Record] | None:
        if gap is None:
            return None
        return [
            _value(layout.TEXT, one_spaced(nfc(value.value)))
            if isinstance(value, tree.Text)
            else self._tested_value(value, False)
            for value in gap.values
        ]

    def _item(self, place: int, item: tree.Item) -> Record:
        return record_of(
            {
                layout.ITEM_REPEAT: layout.ONCE,
                layout.ITEM_ALTERNATIVES: [self._alternative(place, tests) for tests in item.choices],
                layout.ITEM_SLOTS: self._slots_in(item),
                layout.ITEM_GAP_BEFORE: self._gap(item.gap_before),
                layout.ITEM_GAP_AFTER: self._gap(item.gap_after),
            }
        )

    def _alternative(self, place: int, tests: tree.Alternative) -> Record:
        of_some: set[int] = set()
        of_every: set[int] = set()
        of_none: set[int] = set()
        not_of_every: set[int] = set()
        if place == self._sole_filter:
            filter_test = self._results[place][layout.RESULT_TEST]
            of_some.add(filter_test)
            if self._results[place][layout.RESULT_SLOTS]:
                # All its readings may meet the relaxed test, and not the real one.
                of_some.add(layout.AMBIGUOUS)
            else:
                not_of_every.add(filter_test)
        with_variables = []
        for test in tests:
            number = self._indexes.test([self._relaxed(test)])
            conditions = self._variable_conditions(test)
            if conditions:
                on_reading = test.every or any(each.name != tree.SURFACE for each in test.conditions)
                with_variables.append(_test(number, conditions, on_reading, test))
            if not test.negated:
                (of_every if test.every else of_some).add(number)
            elif not conditions:  # that a relaxed test holds says nothing against its negation
                (not_of_every if test.every else of_none).add(number)
        pattern = Pattern(
            frozenset(of_some), frozenset(of_every), frozenset(of_none), frozenset(not_of_every)
        )
        return record_of(
            {
                layout.ALTERNATIVE_PATTERN: self._indexes.pattern(pattern),
                layout.ALTERNATIVE_TESTS: with_variables,
            }
        )

    # The consequent.

    def _result(self, place: int, result: tree.Result) -> Record:
        if isinstance(result, tree.Copy):
            return self._copy(result)
        if isinstance(result, tree.New):
            return self._new(place, result.item.tests)
        if isinstance(result, tree.Addition):
            return _result(layout.ADD, templates=list(map(self._template, result.item.tests)))
        if isinstance(result, tree.Filter) and result.is_idle:
            return _result(layout.COPY, copied=place)
        return self._filter_or_amendment(result)

    def _copy(self, copy: tree.Copy) -> Record:
        rule = self._rule
        is_join = 1 < len(rule.body) != len(rule.consequent)
        spans_body = is_join and any(change.condition.name == tree.SURFACE for change in copy.changes)
        flags = layout.SPANS_BODY if spans_body else 0
        return _result(layout.COPY, flags, copied=rule.copied_place(copy), changes=self._changes(copy))

    def _filter_or_amendment(self, result: tree.Filter | tree.Amend) -> Record:
        tests = result.item.tests
        clauses = [self._relaxed(test) | {layout.ANNOTATED} for test in tests]
        slots = self._slots_in(result.item)
        with_variables = []
        if slots:
            with_variables = [
                _test(self._indexes.test([clause]), self._variable_conditions(test), True, test)
                for clause, test in zip(clauses, tests, strict=True)
            ]
        flags = {
            layout.KEEPS: result.keep if isinstance(result, tree.Filter) else result.only,
            layout.TAKES_ALL: any(not test.conditions for test in tests),
        }
        return _result(
            layout.FILTER if isinstance(result, tree.Filter) else layout.AMEND,
            flags_of(flags),
            test=self._indexes.test(clauses),
            tests=with_variables,
            slots=slots,
            changes=self._changes(result),
        )

    def _changes(self, result: tree.Result) -> list[Record]:
        return [
            record_of(
                {
                    layout.CHANGE_OPERATOR: change.action,
                    layout.CHANGE_NAME: change.condition.name,
                    layout.CHANGE_VALUE: self._new_value(change.condition),
                }
            )
            for change in tree.changes_of(result)
        ]

    def _new(self, place: int, tests: list[tree.Test]) -> Record:
        surface = [_value(layout.ALL_SURFACES, None)]
        for test in tests:
            for condition in test.conditions:
                if condition.name == tree.SURFACE:
                    surface = self._new_value(condition)
        is_one_string = len(surface) == 1 and surface[0][layout.VALUE_FORM] == layout.TEXT
        flags = layout.FOLLOWS_CAPITAL if place == 0 and is_one_string else 0
        return _result(layout.NEW, flags, surface=surface, templates=list(map(self._template, tests)))

    def _template(self, test: tree.Test) -> Record:
        lemma: list[Record] = []
        names = []
        values = []
        for condition in test.conditions:
            if condition.name == tree.LEMMA:
                lemma = self._new_value(condition)
            elif condition.name != tree.SURFACE:
                names.append(condition.name)
                values.append(self._new_value(condition))
        return record_of(
            {layout.TEMPLATE_LEMMA: lemma, layout.TEMPLATE_NAMES: names, layout.TEMPLATE_VALUES: values}
        )

    def _new_value(self, condition: tree.Condition) -> list[Record]:
        """The values that are joined to make it."""
        return list(map(self._part, condition.values))

    def _part(self, value: tree.Value) -> Record:
        if isinstance(value, tree.Text):
            return _value(layout.TEXT, value.value)
        if isinstance(value, tree.Variable):
            return _value(layout.VARIABLE, self._slots[value.name])
        assert isinstance(value, tree.BodySurface)
        if value.number is None:
            return _value(layout.ALL_SURFACES, None)
        return _value(layout.BODY_SURFACE, value.number - 1)
