"""The rules of a Constraint Grammar as the core runs them, read from the tables of constraint/lowering.py."""

from __future__ import annotations

import os

from rudrico.core.program import Grammar
from rudrico.core.values import loaded
from rudrico.errors import place
from rudrico.model import Span

# These give each name its number, or its bit.
ACTIONS = (
    *("SELECT", "REMOVE", "IFF", "MAP", "ADD", "REPLACE", "APPEND", "SUBSTITUTE", "COPY", "UNMAP"),
    *("PROTECT", "UNPROTECT", "DELIMIT", "ADDCOHORT", "REMCOHORT"),
)
OPERATORS = ("OR", "+", "-", "^")
ANY_PART = 32767  # the sub-reading `*`
POSITIONS = (
    "C",
    "NEGATE",
    "NOT",
    "*",
    "**",
    "@",
    "<",
    ">",
    "W",
    "o",
    "O",
    "X",
    "x",
    "A",
    "T",
    "t",
    "dynamic",
    "ends",
    "forgets",
)
TRAITS = (
    *("by_reading", "builds", "needs_choice", "needs_difference", "shares_verdicts", "has_varying_tags"),
    *("NOITERATE", "REPEAT", "UNSAFE", "BEFORE", "NOMAPPED", "shares_bindings", "jumps", "shares_failures"),
)
# What a set is or has: something that only a rule at work can decide; patterns with groups; any tag that is
# special or a mapping; varstrings; `-` or `^`. The last two are for a wrapper, `$$` and `&&`.
DYNAMIC, CAPTURES, SPECIAL, BUILDS, SUBTRACTS, BINDS_ENTRY, BINDS_MEMBERS = 1, 2, 4, 8, 16, 32, 64
# When a rule that has failed on a word is worth trying there again. A near change is within NEAR words.
ON_EDIT, ON_NEAR_CHANGE, ON_ANY_CHANGE = 0, 1, 2
NEAR = 2
# What a screen asks: of the readings of one word; or of the words from there on, up to a barrier, or for as
# long as they are barriers. The last two are bits to add.
SOME_AT, ALL_AT, NONE_AT, SOME_BEFORE, NONE_BEFORE, NONE_WHILE = range(6)
BACKWARDS, FROM_FOUND = 8, 16


class Step:
    """One position of a context, or a group of `alternatives`. A set that is absent is -1."""

    def __init__(self, bits: int) -> None:
        self.careful, self.negated, self.inverted = bits & 1 != 0, bits & 2 != 0, bits & 4 != 0
        self.scans, self.persists, self.absolute = bits & 24 != 0, bits & 16 != 0, bits & 32 != 0
        self.spans_left, self.spans_right = bits & (64 | 256) != 0, bits & (128 | 256) != 0
        self.passes_origin, self.sets_origin = bits & 512 != 0, bits & 1024 != 0
        self.sets_mark, self.from_mark, self.attaches = bits & 2048 != 0, bits & 4096 != 0, bits & 8192 != 0
        self.only_own, self.only_others = bits & 16384 != 0, bits & 32768 != 0
        self.is_plain = bits & 131071 < 2048  # whether the bits of the readings' kinds answer it
        # NOT holds where there is no word, unless the step was written with a link.
        self.holds_nowhere = self.inverted and bits & 131072 != 0
        self.forgets = bits & 262144 != 0
        self.offset = self.part = 0
        self.wanted = self.barrier = self.careful_barrier = -1
        self.link: Step | None = None
        self.alternatives: list[Step] = []
        # For a rule's own context: when to try the rule again if this one fails, and its place as written.
        self.wakes = self.written = 0


class Directive:
    """A rule. Its `number` follows those of the program's other rules, and `index` counts in the grammar."""

    def __init__(self, owner: Directives, index: int, bits: int) -> None:
        self._owner = owner
        self.index = index
        self.by_reading, self.builds, self.needs_choice = bits & 1 != 0, bits & 2 != 0, bits & 4 != 0
        self.shares_verdicts, self.has_varying_tags = bits & 16 != 0, bits & 32 != 0
        self.iterates, self.repeats, self.unsafe = bits & 64 == 0, bits & 128 != 0, bits & 256 != 0
        self.goes_before, self.skips_mapped = bits & 512 != 0, bits & 1024 != 0
        self.shares_bindings, self.jumps = bits & 2048 != 0, bits & 4096 != 0
        self.shares_failures = bits & 8192 != 0
        self.action = self.target = self.part = self.tags = self.old_tags = self.beside = self.wakes = 0
        self.steps: list[Step] = []
        self.first_steps = 0  # how many of them can be tried before the target, as they depend on no reading
        self.known_tags: list[str] | None = None

    @property
    def number(self) -> int:
        return self._owner.first_number + self.index

    @property
    def keyword(self) -> str:
        return ACTIONS[self.action]

    @property
    def only_filters(self) -> bool:
        return self.action < 3

    @property
    def file_number(self) -> int:
        return self._owner.grammar.file_number

    @property
    def file(self) -> str:
        included = self._owner.grammar.place_of(self.index)[0]
        return os.path.join(os.path.dirname(self._owner.file), included) if included else self._owner.file

    @property
    def line(self) -> int:
        return self._owner.grammar.place_of(self.index)[1]

    @property
    def name(self) -> str | None:
        return self._owner.grammar.place_of(self.index)[2] or None

    @property
    def label(self) -> str:
        return f"{self.keyword}{':' + self.name if self.name else ''} ({place(self.file, self.line)})"

    def spans_after(self, spans: list[Span]) -> list[Span]:
        """It edits one word, which may go, or get a new one beside it."""
        return spans * {"ADDCOHORT": 2, "REMCOHORT": 0}.get(self.keyword, 1)

    def gaps_after(self, origins: list[int]) -> list[int]:
        return [*origins, -1][: len(self.spans_after([(0, 0)]))]


class Directives:
    """A grammar's rules by index, each read when it is first wanted."""

    def __init__(self, grammar: Grammar, file: str, first_number: int) -> None:
        self.grammar = grammar
        self.file = file
        self.first_number = first_number
        self.table, self._steps = loaded(grammar, "rules"), loaded(grammar, "steps")
        self._known: list[Directive | None] = [None] * grammar.size
        self._known_steps: list[Step | None] = [None] * self._steps.count

    def get(self, index: int) -> Directive:
        rule = self._known[index]
        if rule is None:
            rule = self._known[index] = self._read(index)
        return rule

    def _read(self, index: int) -> Directive:
        table, at = self.table, self.table.start(index)
        rule = Directive(self, index, table.cells[at + 1])
        rule.action, rule.target, rule.part = table.cells[at], table.cells[at + 2], table.cells[at + 3]
        rule.tags, rule.old_tags, rule.beside = table.cells[at + 4], table.cells[at + 5], table.cells[at + 6]
        rule.wakes, rule.first_steps = table.cells[at + 7], table.cells[at + 8]
        for own in range(at + 9, table.stop(index), 3):
            step = self._read_step(table.cells[own])
            step.wakes, step.written = table.cells[own + 1], table.cells[own + 2]
            rule.steps.append(step)
        return rule

    def _read_step(self, number: int) -> Step:
        table, at = self._steps, self._steps.start(number)
        step = Step(table.cells[at])
        step.offset, step.part, step.wanted = table.cells[at + 1], table.cells[at + 2], table.cells[at + 3]
        step.barrier, step.careful_barrier = table.cells[at + 4], table.cells[at + 5]
        step.is_plain = step.is_plain and step.part == 0
        if table.cells[at + 6] >= 0:
            step.link = self._shared_step(table.cells[at + 6], number)
        for own in range(at + 7, table.stop(number)):
            step.alternatives.append(self._shared_step(table.cells[own], number))
        return step

    def _shared_step(self, number: int, outer: int) -> Step:
        if number >= outer:
            raise IndexError("a step leads to itself")
        step = self._known_steps[number]
        if step is None:
            step = self._known_steps[number] = self._read_step(number)
        return step
