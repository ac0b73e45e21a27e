"""A grammar's statements as they are written, before any name or tag has a meaning.

A token is the match that found it: `token[1]` is its text, and `token.start()` its place in the file.
"""

from __future__ import annotations

import re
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


class WrittenRule(NamedTuple):
    wordform: Token | None
    keyword: Token  # with the rule's name, as in `SELECT:name`
    flags: list[str]  # with BEFORE or AFTER
    old_tags: Expression | None  # SUBSTITUTE's first list
    new_tags: Expression | None
    excepted: Expression | None
    beside: Expression | None
    target: Expression
    contexts: list[WrittenTest]
    end: int


class ListDefinition(NamedTuple):
    name: Token
    extends: bool  # whether it has `+=`
    entries: list[Entry]


class SetDefinition(NamedTuple):
    name: Token
    expression: Expression


class DelimiterList(NamedTuple):
    keyword: Token
    entries: list[Entry]


class Setting(NamedTuple):
    keyword: Token
    values: list[str]  # tags in brackets are no value, and stand here as the empty string


class Header(NamedTuple):
    """SECTION and its like."""

    keyword: Token


class Template(NamedTuple):
    name: str
    test: WrittenTest


class Include(NamedTuple):
    words: list[Token]  # the file's name is the last


class NotBuilt(NamedTuple):
    keyword: str


Statement = (
    WrittenRule
    | ListDefinition
    | SetDefinition
    | DelimiterList
    | Setting
    | Header
    | Template
    | Include
    | NotBuilt
)
