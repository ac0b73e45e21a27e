"""Sets of rules, one bit a rule, and the search for the first rule that four of them share."""

from __future__ import annotations

from bitarray import bitarray

from rudrico.core import primitives
from rudrico.core.integers import Ints

MOST_EXTRAS = 6


def bits_from_hex(text: str) -> bitarray:
    bits = bitarray(endian="little")
    bits.frombytes(bytes.fromhex(text))
    return bits


class Vector:
    """The bits at `offset` in the pool, and a few rules more.

    Most words that some rule names are named by very few. They share the bits of all words with their tags,
    and list those few rules in the pool's extras, from `first_extra` to `last_extra`.
    """

    offset: int
    first_extra: int
    last_extra: int


class Pool:
    """All vectors lie in one bitarray, which is read in blocks of 64 bits.

    After a vector's blocks comes its summary, with a bit for each block that is not empty.
    """

    def __init__(self, rule_count: int) -> None:
        self._rule_count = rule_count
        self._length = rule_count // 64 + 1
        self._stride = self._length + self._length // 64 + 1
        self._used = 0
        self._bits = bitarray(64 * 16 * self._stride)
        self._blocks = memoryview(self._bits).cast("Q")
        self._extras = Ints()
        self.most_extras = MOST_EXTRAS

    def bytes_used(self) -> int:
        return 8 * self._used + 4 * self._extras.size

    def _blank(self) -> Vector:
        if self._used + self._stride > len(self._blocks):
            self._bits = self._bits + bitarray(len(self._bits))
            self._blocks = memoryview(self._bits).cast("Q")
        vector = _vector(self._used, 0, 0)
        self._used += self._stride
        return vector

    def of(self, rules: bitarray) -> Vector:
        vector = self._blank()
        data = rules.tobytes()
        for block in range(self._length):
            self._blocks[vector.offset + block] = int.from_bytes(data[8 * block : 8 * block + 8], "little")
            if self._blocks[vector.offset + block]:
                self._blocks[vector.offset + self._length + (block >> 6)] |= primitives.bit(block)
        return vector

    def with_extras(self, base: Vector, rules: Ints) -> Vector:
        """A few rules more than a base that has no extras."""
        rules.make_set()
        self._extras.extend(rules, 0, rules.size)
        return _vector(base.offset, self._extras.size - rules.size, self._extras.size)

    def with_bits(self, base: Vector, rules: Ints) -> Vector:
        """The same for any number of rules, in a copy of the base's bits."""
        vector = self._blank()
        for block in range(self._stride):
            self._blocks[vector.offset + block] = self._blocks[base.offset + block]
        for at in range(rules.size):
            rule = rules.cells[at]
            self._blocks[vector.offset + (rule >> 6)] |= primitives.bit(rule)
            self._blocks[vector.offset + self._length + (rule >> 12)] |= primitives.bit(rule >> 6)
        return vector

    def has(self, vector: Vector, rule: int) -> bool:
        if self._blocks[vector.offset + (rule >> 6)] & primitives.bit(rule):
            return True
        for at in range(vector.first_extra, vector.last_extra):
            if self._extras.cells[at] == rule:
                return True
        return False

    def first_shared(self, a: Vector, b: Vector, c: Vector, d: Vector, low: int) -> int:
        """The first rule from `low` on that all four have, or the number of rules."""
        best = primitives.first_shared_bit(
            self._blocks, a.offset, b.offset, c.offset, d.offset, self._length, low
        )
        best = self._rule_count if best < 0 else best
        best = self._first_extra(a, b, c, d, low, best)
        best = self._first_extra(b, a, c, d, low, best)
        best = self._first_extra(c, a, b, d, low, best)
        return self._first_extra(d, a, b, c, low, best)

    def _first_extra(self, own: Vector, b: Vector, c: Vector, d: Vector, low: int, best: int) -> int:
        for at in range(own.first_extra, own.last_extra):
            rule = self._extras.cells[at]
            if low <= rule < best and self.has(b, rule) and self.has(c, rule) and self.has(d, rule):
                return rule
        return best


def _vector(offset: int, first_extra: int, last_extra: int) -> Vector:
    vector = Vector.__new__(Vector)
    vector.offset, vector.first_extra, vector.last_extra = offset, first_extra, last_extra
    return vector
