"""Tables by small numbers, which serve one word and are then emptied, at no cost for the cells not used."""

from __future__ import annotations

from rudrico.core.base.integers import Ints
from rudrico.core.stats.weights import Reals

_LAST_ROUND = 1 << 30


class Sums:
    """A sum for each key below its size. `keys` are those that have one, in the order that they came in."""

    def __init__(self, size: int) -> None:
        self.by_key = Reals(size)
        self.keys = Ints()

    def add(self, key: int, amount: float) -> None:
        """The amount must be above 0."""
        if not self.by_key.cells[key]:
            self.keys.add(key)
        self.by_key.cells[key] += amount

    def total(self) -> float:
        total = 0.0
        for at in range(self.keys.size):
            total += self.by_key.cells[self.keys.cells[at]]
        return total

    def divide(self, divisor: float) -> None:
        for at in range(self.keys.size):
            self.by_key.cells[self.keys.cells[at]] /= divisor

    def clear(self) -> None:
        for at in range(self.keys.size):
            self.by_key.cells[self.keys.cells[at]] = 0.0
        self.keys.size = 0


class Notes:
    """A number, 0 or more, for any key. One counts only if it was put in the present round."""

    def __init__(self) -> None:
        self._values = Ints()
        self._rounds = Ints()
        self._round = 1

    def get(self, key: int) -> int:
        """-1 if there is none."""
        is_noted = key < self._rounds.size and self._rounds.cells[key] == self._round
        return self._values.cells[key] if is_noted else -1

    def put(self, key: int, value: int) -> None:
        while key >= self._rounds.size:
            self._rounds.add(0)
            self._values.add(0)
        self._rounds.cells[key] = self._round
        self._values.cells[key] = value

    def forget(self) -> None:
        self._round += 1
        if self._round == _LAST_ROUND:
            self._round = 1
            self._rounds.size = 0
            self._values.size = 0
