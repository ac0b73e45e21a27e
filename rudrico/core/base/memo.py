"""A dictionary that fills itself, and never outgrows its budget."""

from __future__ import annotations

from rudrico.core.base.budget import Budget

TYPE_CHECKING = False  # importing typing takes a tenth of a short run
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import TypeVar

    Key = TypeVar("Key")
    Value = TypeVar("Value")

MOST_ENTRIES = 50_000


class Memo(dict["Key", "Value"]):
    """`memo[key]` computes a missing value. A caller that has the value already can `remember` it.

    `weigh` gives a key's share of the limit, for tables whose keys may be large. By default it is 1.
    """

    __slots__ = ("_budget", "_compute", "_weigh")

    def __init__(
        self,
        compute: Callable[[Key], Value] | None = None,
        limit: int = MOST_ENTRIES,
        weigh: Callable[[Key], int] | None = None,
    ) -> None:
        self._compute = compute
        self._budget = Budget(limit)
        self._weigh = weigh

    def __missing__(self, key: Key) -> Value:
        if self._compute is None:
            raise KeyError(key)
        return self.remember(key, self._compute(key))

    def remember(self, key: Key, value: Value) -> Value:
        if self._budget.renew_if_spent():
            self.clear()
        self._budget.charge(self._weigh(key) if self._weigh else 1)
        self[key] = value
        return value
