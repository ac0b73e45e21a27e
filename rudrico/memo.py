"""A table that fills itself and never outgrows its bound."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    Key = TypeVar("Key")
    Value = TypeVar("Value")


class Memo(dict["Key", "Value"]):
    """`memo[key]` computes a missing value. A full table starts afresh: the common words soon return.

    `weigh` gives a key's share of the bound, for tables whose keys may be large. By default it is 1.
    """

    __slots__ = ("_bound", "_compute", "_weigh", "_weight")

    def __init__(
        self, compute: Callable[[Key], Value], bound: int = 50_000, weigh: Callable[[Key], int] | None = None
    ) -> None:
        self._compute = compute
        self._bound = bound
        self._weigh = weigh
        self._weight = 0

    def __missing__(self, key: Key) -> Value:
        value = self._compute(key)
        if self._weight >= self._bound:
            self.clear()
        self._weight += self._weigh(key) if self._weigh else 1
        self[key] = value
        return value

    def clear(self) -> None:
        super().clear()
        self._weight = 0
