"""A grammar as both readers give it. Tags and sets refer to one another by number."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

# The numbered sections count from 0. These are as `cg-comp` writes them.
BEFORE_SECTIONS = -1
AFTER_SECTIONS = -2
NULL_SECTION = -3

SCANS = frozenset({"*", "**"})
SPANS = frozenset("<>W")  # the letters that let a test look into another window
DEEP = "deep"  # the flag for the `*` of `c*` and `s*`. `pp` is the two flags `p` and `cc`.
HAS_BARRIERS = SCANS | {"S", "cc", DEEP}  # `cg-comp` drops the barriers of any other test
EXTERNAL_IS_REFUSED = "EXTERNAL is refused, because a rule file never names a program to run"


class Tag(NamedTuple):
    """`text` keeps its quotes and angle brackets, but has no prefix or suffix.

    `kind` is one of: plain, any (`*`), caseless, pattern, all (`".*"r` and its like), line (the suffix `l`),
    numeric, magic, set (`SET:`), meta, variable, local variable and varstring.
    """

    text: str
    kind: str = "plain"
    pattern: str = ""  # in ICU's syntax, with its anchors
    ignores_case: bool = False
    fails_fast: bool = False  # the prefix `^`
    is_pattern: bool = False  # for a varstring: whether what it makes is one
    sets: tuple[tuple[str, int], ...] = ()  # a varstring's placeholders


class TagSet(NamedTuple):
    """A list has `entries`, in the order in which CG-3 tries them. Any other set has `members`.

    `unifies` is `$$` or `&&` for a wrapper, whose only member is the set that it wraps.
    """

    entries: tuple[tuple[int, ...], ...] = ()
    members: tuple[int, ...] = ()
    operators: tuple[str, ...] = ()  # `OR`, `+`, `-` or `^`, between each two members
    unifies: str = ""
    name: str = ""
    label: str = ""  # tells `&&1:X` from `&&2:X`


@dataclass(eq=False, slots=True)
class Context:
    """`flags` are the position's letters, and NOT, NEGATE, `*` and `**`. A set that is absent is -1."""

    flags: frozenset[str] = frozenset()
    offset: int = 0
    subreading: int = 0
    wanted: int = -1
    barrier: int = -1
    careful_barrier: int = -1
    template: Context | None = None
    alternatives: Sequence[Context] = ()
    link: Context | None = None
    overrides: bool = False  # whether its position takes the place of its template's
    relation: int = -1  # the tag after `r:`
    jump: int = 0  # where `x` goes, as core/cg/layout.py numbers it

    @property
    def scans(self) -> bool:
        return not self.flags.isdisjoint(SCANS)


@dataclass(eq=False, slots=True)
class GrammarRule:
    """core/cg/rules.pxd explains its sets."""

    action: str
    line: int
    section: int
    target: int
    flags: frozenset[str] = frozenset()
    name: str = ""
    wordform: int = -1
    subreading: int = 0
    main_list: int = -1
    second_list: int = -1
    beside: int = -1
    children: int = -1
    destination_children: int = -1
    contexts: list[Context] = field(default_factory=list)
    destination: Context | None = None
    destination_contexts: list[Context] = field(default_factory=list)
    inner_rules: list[GrammarRule] = field(default_factory=list)  # of a WITH. They are in the NULL-SECTION.
    number: int = 0  # its place among the grammar's rules
    file: str = ""  # the path from the grammar, for a rule of an included file
    column: int = 1
    length: int = 0  # of its text in the source

    def all_contexts(self) -> list[Context]:
        """As they are written."""
        return [*self.contexts, *filter(None, [self.destination]), *self.destination_contexts]


@dataclass(slots=True)
class Grammar:
    tags: list[Tag] = field(default_factory=list)
    sets: list[TagSet] = field(default_factory=list)
    rules: list[GrammarRule] = field(default_factory=list)
    delimiters: int = -1
    soft_delimiters: int = -1
    mapping_prefix: str = "@"
    is_left_to_right: bool = False  # SUBREADINGS = LTR
    reopened: list[str] = field(default_factory=list)  # REOPEN-MAPPINGS
    text_delimiters: int = -1
    parentheses: list[tuple[str, str]] = field(default_factory=list)
    anchors: dict[str, int] = field(default_factory=dict)  # the number of the rule at each
    static_sets: dict[str, int] = field(default_factory=dict)
    is_ordered: bool = False
    attaches_added: bool = False  # the option addcohort-attach
    reads_tree: bool = False
    reads_relations: bool = False
    arguments: str = ""  # CMDARGS
    overriding_arguments: str = ""
    # Only a source file has these. Each set that was defined and never used: its name, file, line and column.
    unused_sets: list[tuple[str, str, int, int]] = field(default_factory=list)
    guesses: list[str] = field(default_factory=list)  # warnings about the encodings of included files
    included: list[tuple[str, str]] = field(default_factory=list)  # the path from the grammar, and a digest
