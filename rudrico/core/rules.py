"""A rule as the core runs it, read from the record that engine/lowering.py wrote."""

from __future__ import annotations

import json
import re

from rudrico.core.program import Program
from rudrico.errors import place
from rudrico.model import Span

TYPE_CHECKING = False  # importing typing takes a tenth of a short run
if TYPE_CHECKING:
    from typing import Any

    Record = list[Any]

_decode = json.JSONDecoder().raw_decode


class Value:
    """One of: a text, a variable's slot, or a pattern whose groups bind slots.

    In a new segment it may also be the surface of the body's segment at `place`, or else of all of them.
    """

    def __init__(self, record: Record) -> None:
        form = record[0]
        self.text: str | None = record[1] if form == "text" else None
        self.slot: int = record[1] if form == "variable" else -1
        self.place: int = record[1] if form == "surface" else -1
        self.pattern = re.compile(record[1], re.IGNORECASE * record[2]) if form == "regex" else None
        self.groups: list[tuple[str, int]] = record[3] if form == "regex" else []


class Condition:
    def __init__(self, record: Record) -> None:
        self.name: str
        self.negated: bool
        self.name, self.negated, values = record
        self.values = [Value(value) for value in values]
        self.on_surface = self.name == "surface"
        self.on_lemma = self.name == "lemma"


class Test:
    """A bracket with variables. `relaxed` is the number of the test without them, which kinds answer."""

    def __init__(self, record: Record) -> None:
        self.relaxed: int
        self.on_reading: bool
        self.negated: bool
        self.every: bool
        self.relaxed, conditions, self.on_reading, self.negated, self.every = record
        self.conditions = [Condition(condition) for condition in conditions]


class Alternative:
    def __init__(self, record: Record) -> None:
        self.pattern: int = record[0]
        self.tests = [Test(test) for test in record[1]]


class Step:
    """An item of the body or of a context."""

    def __init__(self, record: Record) -> None:
        repeat, alternatives, slots = record
        self.optional = bool(repeat)
        self.unbounded: bool = repeat == "*"
        self.alternatives = [Alternative(alternative) for alternative in alternatives]
        self.slots: list[int] = slots
        # For each of the rule's searches: the variables whose values still matter after this step.
        self.live: list[list[int]] = []


class Template:
    """A new reading. Each of its values is a list of parts, and a missing lemma is the new surface."""

    def __init__(self, record: Record) -> None:
        lemma, properties = record
        self.lemma = [Value(part) for part in lemma or ()]
        self.names: list[str] = [name for name, _ in properties]
        self.values = [[Value(part) for part in parts] for _, parts in properties]


class Result:
    """An item of the consequent: a copy of the body's segment at `copied`, a filter, or a new segment."""

    def __init__(self, record: Record) -> None:
        form = record[0]
        self.copied: int = record[1] if form == "copy" else -1
        self.filters: bool = form == "filter"
        self.search = -1  # which of the rule's searches a filter with variables needs
        if self.filters:
            self.keep: bool
            self.test: int
            self.slots: list[int]
            _, self.keep, self.test, tests, self.slots = record
            self.tests = [Test(test) for test in tests]
        elif form == "new":
            self.follows_capital: bool
            _, surface, self.follows_capital, templates = record
            self.surface = [Value(part) for part in surface]
            self.templates = [Template(template) for template in templates]


class Rule:
    def __init__(self, program: Program, number: int) -> None:
        starts = program.record_starts
        where, shape, steps, results = _decode(program.records[starts[number] : starts[number + 1]].decode())[
            0
        ]
        self.number = number
        self.file_number: int
        self.line: int
        self.column: int
        self.name: str | None
        self.text_length: int
        self.file_number, self.line, self.column, self.name, self.text_length = where
        self.file = program.file_names[self.file_number]
        self.length: int
        self.left: int
        self.body: int
        self.variables: int
        self.length, self.left, self.body, self.variables, flags = shape
        self.at_start: bool = "^" in flags
        self.at_end: bool = "$" in flags
        self.only_filters: bool = "f" in flags
        self.piles_up_text: bool = "p" in flags
        # With no steps, a set bit in the window is a match, and there is no need for the exact matcher.
        self.steps = [Step(step) for step in steps]
        self.results = [Result(result) for result in results]
        self.result_count = len(self.results)
        self.repeats = self.unbounded = False
        if self.steps:
            self._prepare_search()

    def _prepare_search(self) -> None:
        # Each filter needs every way of matching, but only as far as its own variables tell them apart.
        searches: list[list[int]] = []
        for result in self.results:
            if result.filters and result.slots:
                if result.slots not in searches:
                    searches.append(result.slots)
                result.search = searches.index(result.slots)
        self.searches = max(1, len(searches))
        later: set[int] = set()
        for step in reversed(self.steps):
            self.repeats |= step.optional
            self.unbounded |= step.unbounded
            own = step.slots if step.optional else []
            step.live = [sorted(later.union(wanted, own)) for wanted in searches or [[]]]
            later.update(step.slots)

    def spans_after(self, spans: list[Span]) -> list[Span]:
        """Where the consequent's segments come from, given the body's. Offsets are inherited alike."""
        whole = (spans[0][0], spans[len(spans) - 1][1])
        found = []
        for result in self.results:
            if result.copied >= 0:
                found.append(spans[result.copied])
            else:
                found.append(spans[len(found)] if self.result_count == self.body else whole)
        return found

    @property
    def label(self) -> str:
        where = place(self.file, self.line)
        return f"{self.name} ({where})" if self.name else where


class Rules:
    """A program's rules by number, each read when it is first wanted."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._known: list[Rule | None] = [None] * program.size

    def get(self, number: int) -> Rule:
        rule = self._known[number]
        if rule is None:
            rule = self._known[number] = Rule(self._program, number)
        return rule

    def __getitem__(self, number: int) -> Rule:
        return self.get(number)
