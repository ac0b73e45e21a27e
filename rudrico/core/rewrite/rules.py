"""A RuDriCo2 rule as the core runs it, read from its record. layout.py names and explains the fields.

Most of a rule is not here: its conditions on fixed values have become bits in the vectors. What is left is
its consequent, and whatever the vectors cannot decide, such as variables, gaps and repeats.
"""

from __future__ import annotations

import json

from rudrico.core.base import texts
from rudrico.core.base.regexes import LazyRegex, python_regex
from rudrico.core.rewrite import layout
from rudrico.core.rewrite.compiled import CompiledRules
from rudrico.errors import place
from rudrico.model import Span

TYPE_CHECKING = False  # importing typing takes a tenth of a short run
if TYPE_CHECKING:
    import re
    from typing import Any

    Record = list[Any]

_decode = json.JSONDecoder().raw_decode


def _values(records: list[Record]) -> list[RuleValue]:
    return [RuleValue(record) for record in records]


def _asks_for_text(gap: list[RuleValue] | None) -> bool:
    """Whether a gap must hold more than a space."""
    if gap is None:
        return False
    for value in gap:
        if value.admits(" ", False) or value.admits("", False):
            return False
    return True


class RuleValue:
    """What stands after `=`, in a condition or in the consequent."""

    def __init__(self, record: Record) -> None:
        self.form: int = record[layout.VALUE_FORM]
        self.text = ""
        self.regex: LazyRegex | None = None
        content = record[layout.VALUE_CONTENT]
        if self.form == layout.TEXT:
            self.text = content
        elif self.form == layout.VARIABLE:
            self.slot: int = content
        elif self.form == layout.BODY_SURFACE:
            self.place: int = content
        elif self.form == layout.REGEX:
            self.regex = LazyRegex(content, record[layout.VALUE_IGNORES_CASE], python_regex)
            self.groups: list[tuple[str, int]] = record[layout.VALUE_GROUPS]
        elif self.form != layout.ALL_SURFACES:
            raise ValueError("a value has a form that layout.py does not name")

    def admits(self, text: str, is_surface: bool) -> bool:
        """Whether a word's value matches this text or regex. This defines what a condition means.

        The matcher and the workbench ask here. values.py is an index that gives the same answer for all the
        conditions at once, and a test compares the two.
        """
        if self.form == layout.TEXT:
            return texts.comparable(text, is_surface) == self.text
        return self.match(text) is not None

    def match(self, text: str) -> re.Match[str] | None:
        """For a regex, whose groups the caller may want. It does not ignore the case of a surface."""
        return None if self.regex is None else self.regex.fullmatch(texts.normalised(text))


class VariableCondition:
    def __init__(self, record: Record) -> None:
        self.name: str = record[layout.CONDITION_NAME]
        self.negated: bool = record[layout.CONDITION_NEGATED]
        self.values = _values(record[layout.CONDITION_VALUES])
        self.on_surface = self.name == "surface"
        self.on_lemma = self.name == "lemma"
        is_one_variable = len(self.values) == 1 and self.values[0].form == layout.VARIABLE
        self.is_equation = is_one_variable and not self.negated and not self.on_surface


class VariableTest:
    """A bracket with variables. A word's class answers the `relaxed` test, and the binder the conditions."""

    def __init__(self, record: Record) -> None:
        self.relaxed: int = record[layout.TEST_RELAXED]
        self.conditions = [VariableCondition(each) for each in record[layout.TEST_CONDITIONS]]
        self.on_reading: bool = record[layout.TEST_ON_READING]
        self.negated: bool = record[layout.TEST_NEGATED]
        self.every: bool = record[layout.TEST_EVERY]
        self.equation: VariableCondition | None = None
        for condition in reversed(self.conditions):
            if condition.is_equation:
                self.equation = condition


class ItemAlternative:
    def __init__(self, record: Record) -> None:
        self.pattern: int = record[layout.ALTERNATIVE_PATTERN]
        self.tests = [VariableTest(each) for each in record[layout.ALTERNATIVE_TESTS]]


class RuleItem:
    """An item of the body or of a context."""

    def __init__(self, record: Record) -> None:
        self.is_optional: bool = record[layout.ITEM_REPEAT] != layout.ONCE
        self.is_starred: bool = record[layout.ITEM_REPEAT] == layout.STAR
        self.alternatives = [ItemAlternative(each) for each in record[layout.ITEM_ALTERNATIVES]]
        self.slots: list[int] = record[layout.ITEM_SLOTS]
        self.live_slots: list[list[int]] = []
        gap_before = record[layout.ITEM_GAP_BEFORE]
        gap_after = record[layout.ITEM_GAP_AFTER]
        self.gap_before = None if gap_before is None else _values(gap_before)
        self.gap_after = None if gap_after is None else _values(gap_after)


class NegativeContext:
    def __init__(self, record: Record) -> None:
        self.direction: int = record[layout.NEGATIVE_DIRECTION]
        self.to_edge: bool = record[layout.NEGATIVE_TO_EDGE]
        self.items = [RuleItem(each) for each in record[layout.NEGATIVE_ITEMS]]


class PropertyChange:
    def __init__(self, record: Record) -> None:
        self.operator: str = record[layout.CHANGE_OPERATOR]
        self.name: str = record[layout.CHANGE_NAME]
        self.value = _values(record[layout.CHANGE_VALUE])


class ReadingTemplate:
    def __init__(self, record: Record) -> None:
        self.lemma = _values(record[layout.TEMPLATE_LEMMA])
        self.names: list[str] = record[layout.TEMPLATE_NAMES]
        self.values = [_values(parts) for parts in record[layout.TEMPLATE_VALUES]]


class ConsequentItem:
    """One of a rule's results: a new segment, or one of the body's."""

    def __init__(self, record: Record) -> None:
        self.form: int = record[layout.RESULT_FORM]
        self.in_place = self.form != layout.NEW and self.form != layout.COPY
        flags = record[layout.RESULT_FLAGS]
        self.keeps = bool(flags & layout.KEEPS)
        self.takes_all = bool(flags & layout.TAKES_ALL)
        self.spans_body = bool(flags & layout.SPANS_BODY)
        self.follows_capital = bool(flags & layout.FOLLOWS_CAPITAL)
        self.copied: int = record[layout.RESULT_COPIED]
        self.test: int = record[layout.RESULT_TEST]
        self.tests = [VariableTest(each) for each in record[layout.RESULT_TESTS]]
        self.slots: list[int] = record[layout.RESULT_SLOTS]
        self.search = layout.NO_SEARCH
        self.changes = [PropertyChange(each) for each in record[layout.RESULT_CHANGES]]
        self.surface = _values(record[layout.RESULT_SURFACE])
        self.templates = [ReadingTemplate(each) for each in record[layout.RESULT_TEMPLATES]]


class RewriteRule:
    def __init__(self, compiled: CompiledRules, number: int) -> None:
        record, _ = _decode(compiled.record(number).decode())
        self.number = number
        self.file_number: int = record[layout.RULE_FILE_NUMBER]
        self.file = compiled.file_names[self.file_number]
        self.line: int = record[layout.RULE_LINE]
        self.column: int = record[layout.RULE_COLUMN]
        self.name: str | None = record[layout.RULE_NAME]
        self.text_length: int = record[layout.RULE_TEXT_LENGTH]

        flags = record[layout.RULE_FLAGS]
        self.at_start = bool(flags & layout.AT_START)
        self.at_end = bool(flags & layout.AT_END)
        self.only_filters = bool(flags & layout.ONLY_FILTERS)
        self.only_in_place = bool(flags & layout.ONLY_IN_PLACE)
        self.piles_up_text = bool(flags & layout.PILES_UP_TEXT)
        self.needs_search = bool(flags & layout.NEEDS_SEARCH)
        self.reads_body = bool(flags & layout.READS_BODY)

        self.length: int = record[layout.RULE_LENGTH]
        self.left_length: int = record[layout.RULE_LEFT_LENGTH]
        self.body_length: int = record[layout.RULE_BODY_LENGTH]
        self.variable_count: int = record[layout.RULE_VARIABLE_COUNT]
        self.named_gaps: list[int] = record[layout.RULE_NAMED_GAPS]
        self.items = [RuleItem(each) for each in record[layout.RULE_ITEMS]]
        self.negatives = [NegativeContext(each) for each in record[layout.RULE_NEGATIVES]]
        self.results = [ConsequentItem(each) for each in record[layout.RULE_RESULTS]]
        self.result_count = len(self.results)

        self.text_gap_place = -1
        self.has_repeats = False
        self.has_star = False
        for item in self.items:
            self.has_repeats |= item.is_optional
            self.has_star |= item.is_starred
        for at in range(len(self.items)):
            if _asks_for_text(self.items[at].gap_before):
                self.text_gap_place = at
        if self.items:
            self._plan_searches()

    def _plan_searches(self) -> None:
        """Works out which variables the matcher must keep apart after each item.

        A filter with variables needs every way of matching, but only as far as its own variables tell the
        ways apart. So the matcher searches once for each distinct set of them. In each search, a variable is
        live after an item if that filter, a later item or a negative context reads it.
        """
        searches: list[list[int]] = []
        for result in self.results:
            if result.slots:
                if result.slots not in searches:
                    searches.append(result.slots)
                result.search = searches.index(result.slots)
        if not searches:
            searches.append([])
        self.search_count = len(searches)
        read_later: set[int] = set()
        for negative in self.negatives:
            for item in negative.items:
                read_later.update(item.slots)
        for item in reversed(self.items):
            read_again = item.slots if item.is_optional else []
            item.live_slots = [sorted(read_later.union(wanted, read_again)) for wanted in searches]
            read_later.update(item.slots)

    def spans_after(self, spans: list[Span]) -> list[Span]:
        """Where the consequent's segments come from, given the body's. Offsets are inherited alike."""
        first, _ = spans[0]
        _, last = spans[len(spans) - 1]
        inherited = []
        for result in self.results:
            if result.form == layout.COPY and not result.spans_body:
                inherited.append(spans[result.copied])
            elif self.result_count == self.body_length:
                inherited.append(spans[len(inherited)])
            else:
                inherited.append((first, last))
        return inherited

    def gaps_after(self, origins: list[int]) -> list[int]:
        """Likewise for the gap before each segment, where -1 is a new space."""
        if self.result_count != self.body_length:
            return origins[:1] + [-1] * (self.result_count - 1)
        inherited = origins[:]
        for named in self.named_gaps:
            if self.replaces_gap(named):
                inherited[named] = -1
        return inherited

    def replaces_gap(self, place: int) -> bool:
        """A named gap gives way to a space if the segments on both its sides are new."""
        return self.results[place - 1].form == layout.NEW and self.results[place].form == layout.NEW

    @property
    def label(self) -> str:
        where = place(self.file, self.line)
        return f"{self.name} ({where})" if self.name else where


class RewriteRules:
    """The rules by number. Each is read when it is first wanted, as a short run wants few of them."""

    def __init__(self, compiled: CompiledRules) -> None:
        self._compiled = compiled
        self._rules: list[RewriteRule | None] = [None] * compiled.size

    def get(self, number: int) -> RewriteRule:
        rule = self._rules[number]
        if rule is None:
            rule = self._rules[number] = RewriteRule(self._compiled, number)
        return rule

    def __getitem__(self, number: int) -> RewriteRule:
        return self.get(number)
