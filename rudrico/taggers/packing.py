"""A table of weights as the plain data of a model."""

from __future__ import annotations

from base64 import b64decode, b64encode
from collections.abc import Mapping
from typing import Any

from rudrico.core.stats.loglinear import LogLinear
from rudrico.core.stats.weights import WeightTable

BITS = range(10, 23)  # of a feature's code, to find its weight


def bits_for(size: int) -> int:
    """For a table with about so many places."""
    return min(max(size.bit_length(), BITS[0]), BITS[-1])


def checked_bits(data: Mapping[str, Any]) -> int:
    if data["bits"] not in BITS:
        raise ValueError("its table has a size that no model has")
    return int(data["bits"])


def packed(table: WeightTable, bits: int, least: float) -> dict[str, Any]:
    """Without the weights below `least`."""
    steps, weights = (b64encode(part).decode() for part in table.stored(least))
    return {"bits": bits, "steps": steps, "weights": weights}


def unpack(data: Mapping[str, Any], table: WeightTable) -> None:
    table.load(b64decode(data["steps"]), b64decode(data["weights"]))


def unpacked_classifier(data: Mapping[str, Any]) -> LogLinear:
    classifier = LogLinear(checked_bits(data))
    unpack(data, classifier)
    return classifier
