"""A table of weights as the plain data of a model."""

from __future__ import annotations

from binascii import a2b_base64, b2a_base64
from collections.abc import Mapping
from typing import Any

from rudrico.core.stats.loglinear import LogLinear
from rudrico.core.stats.weights import WeightTable, last_place

BITS = range(10, 23)  # of a feature's code, to find its weight


def bits_for(size: int) -> int:
    """For a table with about so many places."""
    return min(max(size.bit_length(), BITS[0]), BITS[-1])


def packed(table: WeightTable, bits: int, least: float) -> dict[str, Any]:
    """Without the weights below `least`."""
    steps, weights = (b2a_base64(part, newline=False).decode() for part in table.stored(least))
    return {"bits": bits, "steps": steps, "weights": weights}


class StoredTable:
    """What `packed` gave, checked. Each user gets a table of its own, as that holds its work too."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self.bits: int = data["bits"]
        if type(self.bits) is not int or self.bits not in BITS:
            raise ValueError("its table has a size that no model has")
        self._steps = a2b_base64(data["steps"])
        self._weights = a2b_base64(data["weights"])
        if len(self._steps) != len(self._weights) or last_place(self._steps) >> self.bits:
            raise ValueError("its weights do not fit their table")

    def fill(self, table: WeightTable) -> None:
        table.load(self._steps, self._weights)

    def classifier(self) -> LogLinear:
        classifier = LogLinear(self.bits)
        self.fill(classifier)
        return classifier
