"""The syntax tree of rule files. `at` is an offset into the file's text, and takes no part in equality."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from rudrico.core.base.regexes import python_regex
from rudrico.language.source import RuleSource

SURFACE = "surface"
LEMMA = "lemma"
LONE_GAP = "a gap stands between two items: write [] for any word on its other side, as in |[], <'-'>|"


@dataclass(frozen=True, slots=True)
class Text:
    value: str
    at: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Variable:
    name: str
    at: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Regex:
    pattern: str
    ignore_case: bool = False
    at: int = field(default=0, compare=False)

    def compiled(self) -> re.Pattern[str]:
        return python_regex(self.pattern, self.ignore_case)

    def variables(self) -> list[Variable]:
        if "(?P<" not in self.pattern:
            return []
        return [Variable(name, self.at) for name in self.compiled().groupindex if name[0].isupper()]


@dataclass(frozen=True, slots=True)
class Reference:
    """The use of a definition. Checked rules hold none."""

    name: str
    at: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class BodySurface:
    """`@1`, `@2` and so on; `@@` has no number."""

    number: int | None
    at: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class WordList:
    """`from 'file'`, the whole meaning of a definition. Checked rules hold its lines instead."""

    path: str
    at: int = field(default=0, compare=False)


Value = Text | Variable | Regex | Reference | BodySurface | WordList


@dataclass(frozen=True, slots=True)
class Condition:
    """Any one of `values`, or, if `joined`, all of them run together."""

    name: str
    values: tuple[Value, ...]
    negated: bool = False
    joined: bool = False
    at: int = field(default=0, compare=False)

    def variables(self) -> list[Variable]:
        variables: list[Variable] = []
        for value in self.values:
            if isinstance(value, Variable):
                variables.append(value)
            elif isinstance(value, Regex):
                variables += value.variables()
        return variables


@dataclass(frozen=True, slots=True)
class Test:
    """One bracket."""

    conditions: tuple[Condition, ...]
    negated: bool = False
    every: bool = False
    at: int = field(default=0, compare=False)

    def variables(self) -> list[Variable]:
        return [variable for condition in self.conditions for variable in condition.variables()]


Alternative = tuple[Test, ...]


@dataclass(frozen=True, slots=True)
class Item:
    """A gap is kept with the item after it; or, at the end of the body or a context, with the one before."""

    alternatives: tuple[Alternative | Reference, ...]
    repeat: str = ""  # `?`, `*`, `{2}`, `{0,3}` or `{1,}`
    at: int = field(default=0, compare=False)
    gap_before: Condition | None = None
    gap_after: Condition | None = None

    @property
    def counts(self) -> tuple[int, int | None]:
        """The fewest and the most segments that it takes."""
        if not self.repeat.startswith("{"):
            return {"": (1, 1), "?": (0, 1), "*": (0, None)}[self.repeat]
        bounds = self.repeat[1:-1].split(",")
        return int(bounds[0]), int(bounds[-1]) if bounds[-1] else None

    @property
    def gaps(self) -> list[Condition]:
        return [gap for gap in (self.gap_before, self.gap_after) if gap]

    @property
    def choices(self) -> list[Alternative]:
        """The alternatives that are spelled out. In a checked rule that is all of them."""
        return [alternative for alternative in self.alternatives if isinstance(alternative, tuple)]

    @property
    def tests(self) -> list[Test]:
        return [test for alternative in self.choices for test in alternative]

    def variables(self) -> list[Variable]:
        return [variable for test in self.tests for variable in test.variables()]


@dataclass(frozen=True, slots=True)
class Filter:
    """`item+` or `item-`."""

    item: Item
    keep: bool

    @property
    def is_idle(self) -> bool:
        return self.keep and any(not test.conditions for test in self.item.tests)


@dataclass(frozen=True, slots=True)
class Change:
    """`NAME=value`, `+NAME=value` or `-NAME=value`, by its `action`; or `-NAME`, which has no values."""

    action: str
    condition: Condition


@dataclass(frozen=True, slots=True)
class Amend:
    """`item{…}`, or `item+{…}`, which keeps `only` the changed annotations."""

    item: Item
    changes: tuple[Change, ...]
    only: bool = False


@dataclass(frozen=True, slots=True)
class Copy:
    """`S*` or `@1*`, perhaps with changes."""

    source: Variable | BodySurface
    changes: tuple[Change, ...] = ()


@dataclass(frozen=True, slots=True)
class Addition:
    """`&item`."""

    item: Item


@dataclass(frozen=True, slots=True)
class New:
    item: Item


Result = Filter | Amend | Copy | Addition | New


def changes_of(result: Result) -> tuple[Change, ...]:
    return result.changes if isinstance(result, Amend | Copy) else ()


@dataclass(frozen=True, slots=True)
class Negative:
    """`~|…|`. `to_edge` is its `^` or `$`."""

    items: tuple[Item, ...]
    to_edge: bool = False
    at: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Rule:
    body: tuple[Item, ...]
    consequent: tuple[Result, ...]
    left: tuple[Item, ...] = ()
    right: tuple[Item, ...] = ()
    at_start: bool = False
    at_end: bool = False
    layer: int | None = None
    name: str | None = None
    not_left: tuple[Negative, ...] = ()
    not_right: tuple[Negative, ...] = ()
    old_syntax: bool = field(default=False, compare=False)
    at: int = field(default=0, compare=False)
    end: int = field(default=0, compare=False)

    @property
    def items(self) -> tuple[Item, ...]:
        return (*self.left, *self.body, *self.right)

    @property
    def negative_items(self) -> list[Item]:
        return [item for negative in (*self.not_left, *self.not_right) for item in negative.items]

    @property
    def has_side_conditions(self) -> bool:
        """Whether it has gaps or negative contexts, which its items alone do not show."""
        return bool(self.not_left or self.not_right or any(item.gaps for item in self.items))

    @property
    def changes(self) -> list[Condition]:
        return [change.condition for result in self.consequent for change in changes_of(result)]

    @property
    def conditions(self) -> list[Condition]:
        """Those in the brackets of all its items. Gaps and changes are not among them."""
        return [
            condition for item in self.all_items() for test in item.tests for condition in test.conditions
        ]

    def all_items(self) -> Iterator[Item]:
        """The items that are matched, those that must not be, and then those of the consequent."""
        yield from self.items
        yield from self.negative_items
        yield from (result.item for result in self.consequent if not isinstance(result, Copy))

    def copied_place(self, copy: Copy) -> int | None:
        """The place in the body of the segment that the copy stands for."""
        if isinstance(copy.source, BodySurface):
            number = copy.source.number
            return number - 1 if number and number <= len(self.body) else None
        binding = Condition(SURFACE, (copy.source,))
        for index, item in enumerate(self.items):
            if copy.source in item.variables():
                bound = all(
                    next((c for test in tests for c in test.conditions if copy.source in c.variables()), None)
                    == binding
                    for tests in item.choices
                )
                place = index - len(self.left)
                return place if bound and 0 <= place < len(self.body) else None
        return None


@dataclass(frozen=True, slots=True)
class Definition:
    name: str
    meaning: tuple[Value, ...] | Item
    at: int = field(default=0, compare=False)
    end: int = field(default=0, compare=False)


@dataclass(frozen=True, slots=True)
class Use:
    path: str
    at: int = field(default=0, compare=False)
    end: int = field(default=0, compare=False)


Statement = Rule | Definition | Use


@dataclass(frozen=True, slots=True)
class Comment:
    text: str
    at: int
    end: int


@dataclass(slots=True)
class RuleFile:
    source: RuleSource
    statements: list[Statement]
    comments: list[Comment]


@dataclass(frozen=True, slots=True)
class CheckedRule:
    """A rule that passed the checks, with its definitions spelled out."""

    rule: Rule
    source: RuleSource
    file_number: int

    @property
    def layer(self) -> tuple[int, int]:
        return self.file_number, self.rule.layer or 0

    @property
    def text(self) -> str:
        return self.source.text[self.rule.at : self.rule.end]


@dataclass(slots=True)
class RuleSet:
    """`rules` are in the order in which they run."""

    files: list[RuleFile]
    rules: list[CheckedRule]
    unused_definitions: list[tuple[RuleSource, Definition]]
    # The files that `use` and `from` name: the number of the rule file, the path from it, and a digest.
    dependencies: list[tuple[int, str, str]] = field(default_factory=list)
    # What loading has doubted: the number of the rule file, the offset in it or None, and what to say.
    doubts: list[tuple[int, int | None, str]] = field(default_factory=list)
