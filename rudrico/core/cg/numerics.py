"""Numeric tags, such as `<W:5>` on a reading and `<W>=2*MIN>` in a grammar."""

from __future__ import annotations

import operator
import re
from collections.abc import Callable

INFINITY = float(2**48)  # the value of MAX, until a cohort gives it one

_NUMBER = r"[0-9]*\.?[0-9]+|[0-9]+\."
_TOKEN = rf"MAX|MIN|{_NUMBER}|[-+*/^()]"
_NUMERIC = r"<([^=<>:!]+)(<=|>=|!=|<>|[=:<>])([-+*/^().0-9MAXIN]{1,100})>"
_COMPARISON_SYNONYMS = {":": "=", "!=": "<>"}
# From the loosest to the tightest.
_OPERATORS: tuple[dict[str, Callable[[float, float], float]], ...] = (
    {"+": operator.add, "-": operator.sub},
    {"*": operator.mul, "/": operator.truediv},
    {"^": operator.pow},
)


class NumericTag:
    """`<W>=5>` has the name W, the comparison `>=` and the value 5. It stands for 5 and all above it."""

    __slots__ = ("comparison", "expression", "name", "value")

    def __init__(self, name: str, comparison: str, expression: str, value: float) -> None:
        self.name = name
        self.comparison = comparison  # any of `<`, `=` and `>`, or two of them
        self.expression = expression
        self.value = value

    @property
    def has_extreme(self) -> bool:
        return "MIN" in self.expression or "MAX" in self.expression

    def among(self, values: list[float]) -> NumericTag:
        """With MIN and MAX as the least and the greatest of these."""
        value = _value_of(self.expression, min(values), max(values))
        return NumericTag(self.name, self.comparison, "", self.value if value is None else value)

    def admits(self, number: float) -> bool:
        if number == self.value:
            return "=" in self.comparison
        return ("<" if number < self.value else ">") in self.comparison

    def agrees_with(self, other: NumericTag) -> bool:
        """A reading's tag meets a grammar's if some number meets both."""
        if self.name != other.name:
            return False
        low, high = sorted((self.value, other.value))
        # The two values cut the numbers into five stretches, and one sample speaks for each.
        samples = (low - 1, low, (low + high) / 2, high, high + 1)
        return any(self.admits(number) and other.admits(number) for number in samples)


def numeric(text: str) -> NumericTag | None:
    match = re.fullmatch(_NUMERIC, text) if text.startswith("<") else None
    if match is None:
        return None
    name, comparison, expression = match.groups()
    value = _value_of(expression, -INFINITY, INFINITY)
    if value is None:
        return None
    return NumericTag(name, _COMPARISON_SYNONYMS.get(comparison, comparison), expression, value)


def given_numeric(text: str) -> NumericTag | None:
    """On a reading, where there is no arithmetic."""
    tag = numeric(text)
    return tag if tag and re.fullmatch(rf"MAX|MIN|[-+]?(?:{_NUMBER})", tag.expression) else None


def _value_of(expression: str, least: float, greatest: float) -> float | None:
    """None if it is no arithmetic."""
    tokens = re.findall(_TOKEN, expression)
    if "".join(tokens) != expression:
        return None
    calculation = _Calculation(tokens, {"MIN": least, "MAX": greatest})
    try:
        value = float(calculation.value(0))
    except (ArithmeticError, IndexError, TypeError, ValueError):
        return None
    return None if calculation.tokens else value


class _Calculation:
    """By recursive descent. The tokens that are left lie in reverse order."""

    def __init__(self, tokens: list[str], names: dict[str, float]) -> None:
        self.tokens = tokens[::-1]
        self._names = names

    def value(self, level: int) -> float:
        if level == len(_OPERATORS):
            return self._operand()
        value = self.value(level + 1)
        while self.tokens and self.tokens[-1] in _OPERATORS[level]:
            operation = _OPERATORS[level][self.tokens.pop()]
            value = operation(value, self.value(level + 1))
        return value

    def _operand(self) -> float:
        token = self.tokens.pop()
        if token in "+-":
            return self._operand() if token == "+" else -self._operand()
        if token != "(":
            return self._names[token] if token in self._names else float(token)
        value = self.value(0)
        if self.tokens.pop() != ")":
            raise ValueError("a bracket is not closed")
        return value
