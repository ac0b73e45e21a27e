"""A rule as the engine runs it, decoded from its record."""

from __future__ import annotations

from rudrico.engine.conditions import Test
from rudrico.engine.program import Program, decode
from rudrico.errors import place

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any


class Step:
    """An item of the body or of a context."""

    __slots__ = ("about_words", "alternatives", "later", "names_words", "patterns", "repeat", "slots")

    def __init__(
        self, repeat: str, alternatives: list[list[Any]], slots: list[int], names_words: bool
    ) -> None:
        self.repeat = repeat
        self.names_words = names_words  # it, or its filter; `about_words` is for doing so with variables
        self.slots = frozenset(slots)
        self.patterns = frozenset([pattern for pattern, _ in alternatives])
        self.alternatives: list[tuple[int, list[Test]]] = []
        if slots:
            self.alternatives = [
                (pattern, [Test(*test) for test in tests]) for pattern, tests in alternatives
            ]
        self.about_words = any(test.about_words for _, tests in self.alternatives for test in tests)
        self.later: frozenset[int] = frozenset()  # the variables that later steps read


class Filter:
    __slots__ = ("keep", "slots", "test", "tests")

    def __init__(self, keep: bool, test: int, tests: list[list[Any]], slots: list[int]) -> None:
        self.keep = keep
        self.test = test
        self.tests = [Test(*each) for each in tests]
        self.slots = frozenset(slots)


class New:
    """Each value is a list of parts: a text, a variable, one surface of the body, or all of them."""

    __slots__ = ("annotations", "follows_capital", "surface")

    def __init__(self, surface: list[list[Any]], follows_capital: bool, annotations: list[list[Any]]) -> None:
        self.surface = surface
        self.follows_capital = follows_capital
        self.annotations = annotations


class CompiledRule:
    def __init__(self, program: Program, number: int) -> None:
        record = decode(program.rule_records[number])
        self.number = number
        file_number, line, column, name, length = record["where"]
        self.file_number: int = file_number
        self.file: str = program.file_names[file_number]
        self.line: int = line
        self.column: int = column
        self.name: str | None = name
        self.text_length: int = length
        # Whether a set bit in the window is a match, with no need for the exact matcher.
        self.proven: bool = record["proven"]
        self.length: int = record["length"]
        self.steps = [Step(*step) for step in record["steps"]]  # none in a proven rule
        self.left: int = record["left"]
        self.body: int = record["body"]
        self.at_start, self.at_end = record["edges"]
        self.unbound: tuple[str | None, ...] = (None,) * record["variables"]
        self.only_filters: bool = record["only_filters"]
        self.piles_up_text: bool = record["piles_up_text"]
        # A number stands for the body's segment at that place, unchanged.
        self.results: list[int | Filter | New] = [
            rest[0] if kind == "copy" else Filter(*rest) if kind == "filter" else New(*rest)
            for kind, *rest in record["results"]
        ]
        self.resizes = len(self.results) != self.body  # and so always changes something
        self.copies = int in map(type, self.results)
        # For a proven rule that is one filter, the commonest kind: its place in the window, and the filter.
        self.target = -1
        self.choice = 0
        if self.proven and record["target"] is not None:
            _, keep, test, _, _ = record["results"][record["target"]]
            self.target = self.left + record["target"]
            self.choice = test if keep else ~test
        self.repeats = self.unbounded = False
        if not self.proven:
            self._prepare_search()

    def _prepare_search(self) -> None:
        self.repeats = any(step.repeat for step in self.steps)
        self.unbounded = any(step.repeat == "*" for step in self.steps)
        later: frozenset[int] = frozenset()
        for step in reversed(self.steps):
            step.later, later = later, later | step.slots
        # The places on which an agreement's outcome depends, once the vectors have accepted the rest.
        body = range(self.left, self.left + self.body)
        self.deciding = [
            (at, step.names_words) for at, step in enumerate(self.steps) if step.slots or at in body
        ]
        filters = [result for result in self.results if isinstance(result, Filter)]
        # Each filter needs every way of matching, but only as far as its own variables tell them apart.
        self.searches = list(dict.fromkeys([each.slots for each in filters if each.slots])) or [frozenset()]
        self.about_words = any(step.about_words for step in self.steps) or any(
            test.about_words for each in filters for test in each.tests
        )

    @property
    def label(self) -> str:
        where = place(self.file, self.line)
        return f"{self.name} ({where})" if self.name else where
