"""Tells whether a transducer of lttoolbox is whole.

lt-proc does not: at the end of a file that is cut off, it loses words in silence or never answers. The file
has no length and no checksum, so this walks through it, following the counts:

    LTTB features
    letters         a count, and so many numbers
    tags            a count, and so many texts, which are like the letters
    symbol pairs    a count, and two numbers each
    sections        a count, and for each:
        name LTTD features
        start state
        final states    a count, and for each a number and a weight
        states          a count, and for each a count of arcs, with two numbers and a weight each

The two top bits of a number's first byte say how many more bytes it has. Older files lack the headers, and
weights are there only where a section's features say so.
"""

from __future__ import annotations

from rudrico.core.base import primitives

_FEATURE_BYTES = 8
_NO_FEATURES = bytes(_FEATURE_BYTES)
_WITH_WEIGHTS = (1).to_bytes(_FEATURE_BYTES, "big")
_VALUE_BITS = 6  # of a number's first byte
_CONTINUED = 0x04000000  # from here on, a part of a weight has a second number


class _UnknownFeatures(Exception):
    """A later lttoolbox has written it, perhaps in another layout."""


def is_cut_off(data: bytes) -> bool:
    try:
        _TransducerWalker(data).walk()
    except IndexError:
        return True
    except _UnknownFeatures:
        return False
    return False


class _TransducerWalker:
    """Each method raises IndexError at the end of the data."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._at = 0
        self._has_weights = False

    def walk(self) -> None:
        self._header(b"LTTB")
        if self._has_weights:  # only a section can have those, so here the bit means something else
            raise _UnknownFeatures
        self._skip(self._number())
        for _ in range(self._number()):
            self._skip(self._number())
        self._skip(2 * self._number())
        for _ in range(self._number()):
            self._section()

    def _section(self) -> None:
        self._skip(self._number())
        self._header(b"LTTD")
        self._skip(1)
        for _ in range(self._number()):
            self._skip_weighted(1)
        for _ in range(self._number()):
            for _ in range(self._number()):
                self._skip_weighted(2)

    def _header(self, mark: bytes) -> None:
        self._has_weights = False
        if not primitives.stands_at(self._data, mark, self._at):
            return
        start = self._at + len(mark)
        self._at = start + _FEATURE_BYTES
        if self._at > len(self._data):
            raise IndexError
        self._has_weights = primitives.stands_at(self._data, _WITH_WEIGHTS, start)
        if not self._has_weights and not primitives.stands_at(self._data, _NO_FEATURES, start):
            raise _UnknownFeatures

    def _number(self) -> int:
        first = self._data[self._at]
        number = first % (1 << _VALUE_BITS)
        for _ in range(first >> _VALUE_BITS):
            self._at += 1
            number = number * 256 + self._data[self._at]
        self._at += 1
        return number

    def _skip(self, count: int) -> None:
        for _ in range(count):
            self._number()

    def _skip_weighted(self, count: int) -> None:
        """So many numbers, and then the mantissa and the exponent of a weight."""
        self._skip(count)
        if self._has_weights:
            for _ in range(2):
                if self._number() >= _CONTINUED:
                    self._number()
