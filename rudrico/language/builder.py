"""Builds the syntax tree while Lark parses. Each public method is named after a rule of the grammar."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, NamedTuple

from lark import Token

from rudrico.language import tree
from rudrico.model import nfc


class _Entries(NamedTuple):
    entries: list[tree.Item | Token]
    at: int


def _at(part: Any) -> int:
    offset: int = (part.start_pos or 0) if isinstance(part, Token) else part.at
    return offset


def _string(token: Token) -> str:
    inner = token[1:-1]
    return re.sub(r"(?s)\\(.)", r"\1", inner) if "\\" in inner else inner


def _number(digits: str) -> int:
    # Python refuses to convert very long numbers, and no rule needs one.
    return int(digits.lstrip("0")[:100] or 0)


def _value(token: Token) -> tree.Value:
    at = _at(token)
    if token.type == "STRING":
        return tree.Text(_string(token), at)
    if token.type == "WORD":
        return tree.Variable(nfc(str(token)), at)
    if token.type == "REFERENCE":
        return tree.Reference(nfc(token[1:]), at)
    if token.type == "REGEX":
        return tree.Regex(nfc(token[1 : token.rindex("/")]), token.endswith("i"), at)
    return tree.BodySurface(None if token == "@@" else _number(token[1:]), at)


class Builder:
    """Collects statements as they end, so that those before a mistake are not lost."""

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self.statements: list[tree.Rule | tree.Definition] = []
        self.comments: dict[int, tree.Comment] = {}
        self.mistakes: list[tuple[int, str]] = []

    def note_comment(self, token: Token) -> Token:
        self.comments[_at(token)] = tree.Comment(token.rstrip(), _at(token), _at(token) + len(token))
        return token

    def choice(self, parts: list[Token]) -> tuple[tuple[tree.Value, ...], bool]:
        return tuple(map(_value, parts)), False

    def joined(self, parts: list[Token]) -> tuple[tuple[tree.Value, ...], bool]:
        return tuple(map(_value, parts)), True

    def condition(self, parts: list[Any]) -> tree.Condition:
        name, negation, operand = parts
        values, joined = ((_value(operand),), False) if isinstance(operand, Token) else operand
        plain_name = _string(name) if name.type == "STRING" else str(name)
        return tree.Condition(nfc(plain_name), values, negation is not None, joined, name.start_pos)

    def test(self, parts: list[Any]) -> tree.Test:
        negation, bracket, *conditions, every = parts
        return tree.Test(tuple(conditions), negation is not None, every is not None, _at(negation or bracket))

    def tests(self, parts: list[tree.Test]) -> tree.Alternative:
        return tuple(parts)

    def item(self, parts: list[Any]) -> tree.Item:
        alternatives: list[Any] = [_value(part) if isinstance(part, Token) else part for part in parts]
        first = alternatives[0]
        return tree.Item(tuple(alternatives), "", (first[0] if isinstance(first, tuple) else first).at)

    def repeated(self, parts: list[Any]) -> tree.Item:
        return tree.Item(parts[0].alternatives, str(parts[1]), parts[0].at)

    def body(self, parts: list[Any]) -> _Entries:
        return _Entries(parts, _at(parts[0]))

    old_body = body

    def context(self, parts: list[Any]) -> _Entries:
        return _Entries(parts[1:], _at(parts[0]))

    def filter(self, parts: list[Any]) -> tree.Filter:
        return tree.Filter(parts[0], parts[1] == "+")

    old_filter = filter

    def copy(self, parts: list[Token]) -> tree.Copy:
        return tree.Copy(tree.Variable(nfc(str(parts[0])), _at(parts[0])))

    def new(self, parts: list[tree.Item]) -> tree.New:
        return tree.New(parts[0])

    def old_new(self, parts: list[tree.Item]) -> tree.New:
        if len(parts[0].tests[0].conditions) == 1:
            self.mistakes.append(
                (parts[0].at, "a new segment needs an annotation: add [lemma, 'PROP'/value]")
            )
        return tree.New(parts[0])

    def consequent(self, parts: list[tree.Result]) -> tuple[tree.Result, ...]:
        return tuple(parts)

    old_consequent = consequent

    def old_test(self, parts: list[Token]) -> tree.Test:
        bracket, lemma, *pairs = parts
        conditions = [tree.Condition(tree.LEMMA, (_value(lemma),), at=_at(lemma))]
        for name, value in zip(pairs[::2], pairs[1::2], strict=True):
            conditions.append(tree.Condition(nfc(_string(name)), (_value(value),), at=_at(name)))
        return tree.Test(tuple(conditions), at=_at(bracket))

    def old_item(self, parts: list[Any]) -> tree.Item:
        surface, *tests = parts
        at = _at(surface)
        first = tests[0] if tests else tree.Test((), at=at)
        conditions = (tree.Condition(tree.SURFACE, (_value(surface),), at=at), *first.conditions)
        return tree.Item(((replace(first, conditions=conditions), *tests[1:]),), "", at)

    def definition(self, parts: list[Any]) -> None:
        name, meaning, dot = parts
        if isinstance(meaning, Token):
            meaning = (_value(meaning),)
        elif isinstance(meaning, tuple):
            meaning = meaning[0]
        self.statements.append(tree.Definition(nfc(name[1:]), meaning, _at(name), _at(dot) + 1))

    def rule(self, parts: list[Any], old_syntax: bool = False) -> None:
        layer, name, left, body, right, consequent, dot = parts
        before = left.entries if left else []
        after = right.entries if right else []
        at_start, at_end = before[:1] == ["^"], after[-1:] == ["$"]
        self.statements.append(
            tree.Rule(
                body=self._items(body.entries),
                consequent=consequent,
                left=self._items(before[at_start:]),
                right=self._items(after[: len(after) - at_end]),
                at_start=at_start,
                at_end=at_end,
                layer=_number(layer[:-1].strip()) if layer else None,
                name=nfc(name[:-1].strip()) if name else None,
                old_syntax=old_syntax,
                at=_at(layer or name or left or body),
                end=_at(dot) + 1,
            )
        )

    def old_rule(self, parts: list[Any]) -> None:
        layer, name, body, consequent, dot = parts
        self.rule([layer, name, None, body, None, consequent, dot], old_syntax=True)

    def _items(self, entries: list[tree.Item | Token]) -> tuple[tree.Item, ...]:
        for entry in entries:
            if isinstance(entry, Token):
                where = (
                    "open the left context, as in |^," if entry == "^" else "close the right context, as in"
                )
                example = " [CAT='pun']|" if entry == "^" else " |[CAT='pun'], $|"
                self.mistakes.append((_at(entry), f"`{entry}` may only {where}{example}"))
        return tuple(entry for entry in entries if isinstance(entry, tree.Item))
