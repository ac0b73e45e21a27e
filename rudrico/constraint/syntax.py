"""A grammar's statements as they are written, before any name or tag has a meaning.

A token is the match that found it: `token[1]` is its text, and `token.start()` its place in the file.
"""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import NamedTuple

Token = re.Match[str]
Entry = list[Token]  # one tag, or several in brackets


class Expression(NamedTuple):
    """`A OR (b c) - D`. An operand is a set's name, or tags in brackets."""

    operands: list[Token | Entry]
    operators: list[str]


class WrittenStep(NamedTuple):
    """`*1 V BARRIER Comma`, or a call of a template, which needs no position."""

    position: Token | None
    wanted: Expression | Token
    barriers: list[tuple[str, Expression]]


class Choice(NamedTuple):
    """`(1 A) OR (2 B)`"""

    alternatives: list[WrittenTest]


class SetRow(NamedTuple):
    """`[A, B]`"""

    sets: list[Expression]


class WrittenTest(NamedTuple):
    """`NOT 1 A LINK 1 B`"""

    modifiers: list[str]
    body: WrittenStep | Choice | SetRow
    link: WrittenTest | None


@dataclass(slots=True)
class WrittenRule:
    """tree.GrammarRule has the same fields."""

    wordform: Token | None
    keyword: Token
    name: str = ""
    flags: list[str] = field(default_factory=list)  # with BEFORE or AFTER
    main_list: Expression | None = None
    second_list: Expression | None = None
    beside: Expression | None = None
    children: Expression | None = None
    destination_children: Expression | None = None
    target: Expression | None = None
    contexts: list[WrittenTest] = field(default_factory=list)
    destination_contexts: list[WrittenTest] = field(default_factory=list)  # the first is the destination
    inner_statements: list[tuple[int, Statement]] = field(default_factory=list)  # each with its place
    end: int = 0


class ListDefinition(NamedTuple):
    name: Token
    extends: bool  # whether it has `+=`
    entries: list[Entry]
    is_ordered: bool  # OLIST


class SetDefinition(NamedTuple):
    name: Token
    expression: Expression


class DelimiterList(NamedTuple):
    keyword: Token
    entries: list[Entry]


class Setting(NamedTuple):
    keyword: Token
    entries: list[Entry]


class Header(NamedTuple):
    """SECTION and its like."""

    keyword: Token


class Template(NamedTuple):
    name: str
    test: WrittenTest


class Include(NamedTuple):
    words: list[Token]  # the file's name is the last


class External(NamedTuple):
    """A rule that is refused."""


Statement = (
    WrittenRule
    | ListDefinition
    | SetDefinition
    | DelimiterList
    | Setting
    | Header
    | Template
    | Include
    | External
)
