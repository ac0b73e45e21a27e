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
        repeat, alternatives, slots, before, after = record
        # The values that the gaps on its two sides must have, in the order in which the matcher meets them.
        self.gap_before = None if before is None else [Value(value) for value in before]
        self.gap_after = None if after is None else [Value(value) for value in after]
        self.optional = bool(repeat)
        self.unbounded: bool = repeat == "*"
        self.alternatives = [Alternative(alternative) for alternative in alternatives]
        self.slots: list[int] = slots
        # For each of the rule's searches: the variables whose values still matter after this step.
        self.live: list[list[int]] = []


class Negative:
    """A context that must not match. Its steps lead away from the body, in this `direction`."""

    def __init__(self, record: Record) -> None:
        self.direction: int
        self.to_edge: bool
        self.direction, self.to_edge, steps = record
        self.steps = [Step(step) for step in steps]


class Change:
    """`action` is `=`, `+` or `-`. A removal without a value removes the property."""

    def __init__(self, record: Record) -> None:
        self.action: str
        self.name: str
        self.action, self.name, parts = record
        self.value = [Value(part) for part in parts]


class Template:
    """A new reading. Each of its values is a list of parts, and a missing lemma is the new surface."""

    def __init__(self, record: Record) -> None:
        lemma, properties = record
        self.lemma = [Value(part) for part in lemma or ()]
        self.names: list[str] = [name for name, _ in properties]
        self.values = [[Value(part) for part in parts] for _, parts in properties]


class Result:
    """An item of the consequent: a new segment, or one of the body's.

    That one is either `copied` from a place, or it stands `in_place` and the result `filters` it, `adds`
    readings to it, or `amends` those that meet a test. A copy can have `changes` too.
    """

    def __init__(self, record: Record) -> None:
        form = record[0]
        self.is_new: bool = form == "new"
        self.filters: bool = form == "filter"
        self.amends: bool = form == "amend"
        self.adds: bool = form == "add"
        self.in_place = self.filters or self.amends or self.adds
        self.copied: int = record[1] if form == "copy" else -1
        self.search = -1  # which of the rule's searches a test with variables needs
        self.slots: list[int] = []
        self.spans_body = False  # a copy that gets a new surface in a join stands for all the body
        self.keep = False  # for an amendment: whether the other readings go
        changes = []
        if self.filters or self.amends:
            self.test: int
            self.takes_all: bool  # its test is `[]`
            _, self.keep, self.test, tests, self.slots, changes, self.takes_all = record
            self.tests = [Test(test) for test in tests]
        elif self.copied >= 0:
            _, _, changes, self.spans_body = record
        else:
            self.follows_capital: bool
            _, surface, self.follows_capital, templates = record
            self.surface = [Value(part) for part in surface]
            self.templates = [Template(template) for template in templates]
        self.changes = [Change(change) for change in changes]


class Rule:
    def __init__(self, program: Program, number: int) -> None:
        starts = program.record_starts
        where, shape, steps, negatives, results = _decode(
            program.records[starts[number] : starts[number + 1]].decode()
        )[0]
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
        self.named_gaps: list[int]  # the places in the body whose gap before them the rule names
        self.length, self.left, self.body, self.variables, self.named_gaps, flags = shape
        self.reads_body: bool = "@" in flags  # whether an edit takes more from the body than its own word
        self.needs_search: bool = "s" in flags  # for variables, gaps or negative contexts
        self.at_start: bool = "^" in flags
        self.at_end: bool = "$" in flags
        self.only_filters: bool = "f" in flags
        self.only_in_place: bool = "i" in flags  # no segment is new, and none moves
        self.piles_up_text: bool = "p" in flags
        # With no steps, a set bit in the window is a match, and there is no need for the exact matcher.
        self.steps = [Step(step) for step in steps]
        self.negatives = [Negative(negative) for negative in negatives]
        self.results = [Result(result) for result in results]
        self.result_count = len(self.results)
        self.repeats = self.unbounded = False
        if self.steps:
            self._prepare_search()

    def _prepare_search(self) -> None:
        # Each filter needs every way of matching, but only as far as its own variables tell them apart.
        searches: list[list[int]] = []
        for result in self.results:
            if result.slots:
                if result.slots not in searches:
                    searches.append(result.slots)
                result.search = searches.index(result.slots)
        self.searches = max(1, len(searches))
        later: set[int] = set()
        for negative in self.negatives:
            for step in negative.steps:
                later.update(step.slots)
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
            if result.copied >= 0 and not result.spans_body:
                found.append(spans[result.copied])
            else:
                found.append(spans[len(found)] if self.result_count == self.body else whole)
        return found

    def gaps_after(self, origins: list[int]) -> list[int]:
        """Likewise for the gap before each segment. New segments replace a named gap between them."""
        if self.result_count != self.body:
            return origins[:1] + [-1] * (self.result_count - 1)
        found = origins[:]
        for named in self.named_gaps:
            if self.replaces_gap(named):
                found[named] = -1
        return found

    def replaces_gap(self, place: int) -> bool:
        return self.results[place - 1].is_new and self.results[place].is_new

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
