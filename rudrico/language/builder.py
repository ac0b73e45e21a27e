"""Builds the syntax tree while Lark parses. Each public method is named after a rule of the grammar."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, NamedTuple

from lark import Token

from rudrico.language import tree
from rudrico.model import nfc


class _Entries(NamedTuple):
    entries: list[tree.Item | tree.Condition | Token]  # items, gaps and edges
    at: int
    negative: bool = False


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
        self.statements: list[tree.Statement] = []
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
        mark = str(parts[1])
        if mark.startswith("{"):
            bounds = [bound.strip() for bound in mark[1:-1].split(",")]
            numbers = [_number(bound) for bound in bounds if bound.isdecimal()]
            is_range = (
                len(bounds) < 3 and bounds[0].isdecimal() and len(numbers) == len(bounds) - (not bounds[-1])
            )
            if not is_range or numbers != sorted(numbers) or (bounds[-1] and not numbers[-1]):
                cause = (
                    "a count is {2} for exactly two, or {0,3} for the fewest and the most, which is above 0"
                )
                self.mistakes.append((_at(parts[1]), cause))
                numbers = [1]
            mark = "{" + ",".join(map(str, numbers)) + "," * (not bounds[-1]) + "}"
        return tree.Item(parts[0].alternatives, mark, parts[0].at)

    def gap(self, parts: list[Any]) -> tree.Condition:
        bracket, operand = parts
        values = (_value(operand),) if isinstance(operand, Token) else operand[0]
        return tree.Condition("", values, at=_at(bracket))

    def body(self, parts: list[Any]) -> _Entries:
        return _Entries(parts, _at(parts[0]))

    old_body = body

    def context(self, parts: list[Any]) -> _Entries:
        return _Entries(parts[1:], _at(parts[0]), parts[0].type == "NOT_BAR")

    def contexts(self, parts: list[_Entries]) -> list[_Entries]:
        return parts

    def filter(self, parts: list[Any]) -> tree.Filter | tree.Amend:
        item, sign, *changes = parts
        if not any(changes):
            return tree.Filter(item, sign == "+")
        if sign == "-":
            cause = "`-` drops what the braces would change: write […]{…}, or […]+{…} to keep only that"
            self.mistakes.append((_at(sign), cause))
        return tree.Amend(item, changes[0], only=True)

    old_filter = filter

    def amend(self, parts: list[Any]) -> tree.Amend:
        return tree.Amend(*parts)

    def changes(self, parts: list[tree.Change]) -> tuple[tree.Change, ...]:
        return tuple(parts)

    def change(self, parts: list[Any]) -> tree.Change:
        sign, condition = parts
        if isinstance(condition, Token):
            name = _string(condition) if condition.type == "STRING" else str(condition)
            condition = tree.Condition(nfc(name), (), at=_at(condition))
            if sign != "-":
                cause = f"a change needs a value: write {name}='value', or -{name} to remove the property"
                self.mistakes.append((condition.at, cause))
        return tree.Change(str(sign or "="), condition)

    def copy(self, parts: list[Any]) -> tree.Copy:
        source = _value(parts[0])
        assert isinstance(source, tree.Variable | tree.BodySurface)
        return tree.Copy(source, parts[2] or ())

    def addition(self, parts: list[tree.Item]) -> tree.Addition:
        return tree.Addition(parts[0])

    def word_list(self, parts: list[Token]) -> tuple[tuple[tree.Value, ...], bool]:
        return (tree.WordList(_string(parts[0]), _at(parts[0])),), False

    def use(self, parts: list[Token]) -> None:
        self.statements.append(tree.Use(_string(parts[1]), _at(parts[0]), _at(parts[2]) + 1))

    def new(self, parts: list[tree.Item]) -> tree.New:
        return tree.New(parts[0])

    def old_new(self, parts: list[tree.Item]) -> tree.New:
        if len(parts[0].tests[0].conditions) == 1:
            self.mistakes.append((parts[0].at, "a new word needs a reading: add [lemma, 'PROP'/value]"))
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
        layer, name, before, body, after, consequent, dot = parts
        left, at_start, not_left = self._side(before or [], "^")
        right, at_end, not_right = self._side(after or [], "$")
        self.statements.append(
            tree.Rule(
                body=self._items(body.entries),
                consequent=consequent,
                left=left,
                right=right,
                not_left=not_left,
                not_right=not_right,
                at_start=at_start,
                at_end=at_end,
                layer=_number(layer[:-1].strip()) if layer else None,
                name=nfc(name[:-1].strip()) if name else None,
                old_syntax=old_syntax,
                at=_at(layer or name or (before or [body])[0]),
                end=_at(dot) + 1,
            )
        )

    def old_rule(self, parts: list[Any]) -> None:
        layer, name, body, consequent, dot = parts
        self.rule([layer, name, None, body, None, consequent, dot], old_syntax=True)

    def _side(
        self, contexts: list[_Entries], edge: str
    ) -> tuple[tuple[tree.Item, ...], bool, tuple[tree.Negative, ...]]:
        """The context on one side, whether it has its edge, and the negative contexts there."""
        nearest = contexts[-1:] if edge == "^" else contexts[:1]
        plain: tuple[tuple[tree.Item, ...], bool] = (), False
        negatives = []
        for context in contexts:
            entries = context.entries
            to_edge = entries[0 if edge == "^" else -1] == edge
            items = self._items(entries[to_edge:] if edge == "^" else entries[: len(entries) - to_edge])
            if context.negative:
                negatives.append(tree.Negative(items, to_edge, context.at))
            elif context is nearest[0]:
                plain = items, to_edge
            else:
                order = "~|not| |left| body" if edge == "^" else "body |right| ~|not|"
                cause = f"a side has one plain context, and it stands next to the body: write {order}"
                self.mistakes.append((context.at, cause))
        return *plain, tuple(negatives)

    def _items(self, entries: list[tree.Item | tree.Condition | Token]) -> tuple[tree.Item, ...]:
        items: list[tree.Item] = []
        gap = None
        for entry in entries:
            if isinstance(entry, tree.Item):
                items.append(replace(entry, gap_before=gap) if gap else entry)
                gap = None
            elif isinstance(entry, tree.Condition):
                if gap:
                    self.mistakes.append(
                        (entry.at, "two gaps stand together: for a choice, write <('-';' ')>")
                    )
                gap = entry
            if isinstance(entry, Token):
                where = (
                    "open the left context, as in |^," if entry == "^" else "close the right context, as in"
                )
                example = " [CAT='pun']|" if entry == "^" else " |[CAT='pun'], $|"
                self.mistakes.append((_at(entry), f"`{entry}` may only {where}{example}"))
        if gap and items:
            items[-1] = replace(items[-1], gap_after=gap)
        elif gap:
            self.mistakes.append((gap.at, tree.LONE_GAP))
        return tuple(items)
