"""A table of weights for hashed features, and the form in which models store it.

A feature's weight is at the low bits of its code, and collisions are let be. Most weights stay 0 and are not
stored. Each of the others takes two bytes: its value, and the step from the place of the one before.
"""

from __future__ import annotations

from array import array

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints

# A stored weight is a signed byte, and so is counted in this unit. The step to it is an unsigned byte.
_WEIGHT_UNIT = 1 / 64
_BYTE_VALUES = 256
_LARGEST_STORED = 127
_LONGEST_STEP = 255

_FIRST_SQUARES = 0.1  # keeps a weight's first steps small


class Reals:
    def __init__(self, size: int = 64) -> None:
        """It starts with so many zeros."""
        self.cells = array("d", (0,)) * size

    def reserve(self, size: int) -> None:
        """What the cells held may be lost."""
        if size > len(self.cells):
            self.cells = array("d", (0,)) * (2 * size)


def last_place(steps: bytes) -> int:
    """Where these stored steps lead."""
    place = 0
    for step in steps:
        place += step
    return place


class WeightTable:
    """It is either loaded or trained. Loaded weights stay bytes, so that the cache holds more of them."""

    def __init__(self, bits: int) -> None:
        self.mask = (1 << bits) - 1
        self.is_loaded = True
        self._bytes = array("b", (0,)) * (1 << bits)

    def start_training(self) -> None:
        self.is_loaded = False
        self.weights = array("f", (0,)) * (self.mask + 1)
        self._squares = array("f", (0,)) * (self.mask + 1)

    def correct(self, codes: Ints, start: int, stop: int, salt: int, error: float, rate: float) -> None:
        """Moves the weights that `total` would add. By AdaGrad, one that has had large errors moves less."""
        for at in range(start, stop):
            place = (codes.cells[at] ^ salt) & self.mask
            self._squares[place] += error * error
            self.weights[place] += rate * error / primitives.sqrt(self._squares[place] + _FIRST_SQUARES)

    def total(self, codes: Ints, start: int, stop: int, salt: int) -> float:
        """Of the weights of this range of features. Another salt gives the features other weights."""
        if self.is_loaded:
            return primitives.sum_of_bytes(self._bytes, codes.cells, start, stop, salt) * _WEIGHT_UNIT
        total = 0.0
        for at in range(start, stop):
            total += self.weights[(codes.cells[at] ^ salt) & self.mask]
        return total

    def load(self, steps: bytes, values: bytes) -> None:
        place = 0
        for at in range(len(steps)):
            place += steps[at]
            value = values[at]
            if value > _LARGEST_STORED:
                value -= _BYTE_VALUES
            self._bytes[place] = value

    def stored(self, least: float) -> tuple[bytes, bytes]:
        """For `load`, without the weights below `least`."""
        steps = bytearray()
        values = bytearray()
        last = 0
        for place in range(self.mask + 1):
            weight = self.weights[place]
            if weight >= least or weight <= -least or place - last == _LONGEST_STEP:
                steps.append(place - last)
                values.append(
                    min(max(round(weight / _WEIGHT_UNIT), -_LARGEST_STORED), _LARGEST_STORED) % _BYTE_VALUES
                )
                last = place
        return bytes(steps), bytes(values)
