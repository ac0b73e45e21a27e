"""Sets of rules, one bit a rule, and the search for the first rule that four of them share.

With thousands of rules a vector has dozens of blocks, nearly all of them empty. Two things keep that cheap:

- A vector is followed by its summary, which has a bit for each of its blocks that is not empty. The search
  takes the AND of four summaries first, and reads only the blocks that are left.
- Most words that some rule names are named by very few. Such a word shares the blocks of all the words with
  its tags, and lists those few rules beside them as its extras. They are searched only if the other three
  vectors have something in the same block.

So with 200 rules, `sul` might be the nouns' blocks with the extra 130:

    | rules 0-63 | 64-127 | 128-191 | 192-199 | summary |      extras: 130

The blocks of a vector never change once it has been made, as other vectors may share them.
"""

from __future__ import annotations

from bitarray import bitarray

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints

MOST_EXTRAS = 6  # beyond this, searching them costs more than a vector of its own does
_BLOCK_BYTES = 8
_CELL_BYTES = 4
_FIRST_VECTORS = 16  # how many a new pool has room for


def bits_from_hex(text: str) -> bitarray:
    bits = bitarray(endian="little")
    bits.frombytes(bytes.fromhex(text))
    return bits


class RuleVector:
    """It has a meaning only in the pool that made it."""

    offset: int
    extras_start: int
    extras_stop: int
    blocks_of_extras: int
    blocks_of_all: int


class VectorPool:
    """All vectors lie in one bitarray, which is read in blocks of 64 bits."""

    def __init__(self, rule_count: int) -> None:
        self._rule_count = rule_count
        # There is room for one rule more, so that a search may start just after the last.
        self._length = primitives.blocks_for(rule_count + 1)
        self._stride = self._length + primitives.blocks_for(self._length + 1)
        self._used = 0
        self._bits = bitarray(primitives.BLOCK_BITS * _FIRST_VECTORS * self._stride)
        self._blocks = memoryview(self._bits).cast("Q")
        self._extras = Ints()
        self.most_extras = MOST_EXTRAS

    def bytes_used(self) -> int:
        return _BLOCK_BYTES * self._used + _CELL_BYTES * self._extras.size

    def _empty(self) -> RuleVector:
        if self._used + self._stride > len(self._blocks):
            self._bits = self._bits + bitarray(len(self._bits))
            self._blocks = memoryview(self._bits).cast("Q")
        vector = _vector(self._used, 0, 0)
        self._used += self._stride
        return vector

    def of(self, rules: bitarray) -> RuleVector:
        vector = self._empty()
        data = rules.tobytes()
        for block in range(self._length):
            start = _BLOCK_BYTES * block
            self._blocks[vector.offset + block] = int.from_bytes(data[start : start + _BLOCK_BYTES], "little")
            if self._blocks[vector.offset + block]:
                self._summarise(vector, block)
        return vector

    def with_extras(self, base: RuleVector, rules: Ints) -> RuleVector:
        """A few rules more than a base, which must have no extras."""
        rules.make_set()
        self._extras.extend(rules, 0, rules.size)
        vector = _vector(base.offset, self._extras.size - rules.size, self._extras.size)
        for at in range(rules.size):
            vector.blocks_of_extras |= primitives.bit(primitives.block_of(rules.cells[at]))
        vector.blocks_of_all = base.blocks_of_all | vector.blocks_of_extras
        return vector

    def with_bits(self, base: RuleVector, rules: Ints) -> RuleVector:
        """The same for any number of rules, in a copy of the base's blocks."""
        vector = self._empty()
        vector.blocks_of_all = base.blocks_of_all
        for block in range(self._stride):
            self._blocks[vector.offset + block] = self._blocks[base.offset + block]
        for at in range(rules.size):
            rule = rules.cells[at]
            self._blocks[vector.offset + primitives.block_of(rule)] |= primitives.bit(rule)
            self._summarise(vector, primitives.block_of(rule))
        return vector

    def _summarise(self, vector: RuleVector, block: int) -> None:
        """Notes that this block is not empty."""
        vector.blocks_of_all |= primitives.bit(block)
        self._blocks[vector.offset + self._length + primitives.block_of(block)] |= primitives.bit(block)

    def _has(self, vector: RuleVector, rule: int) -> bool:
        if self._blocks[vector.offset + primitives.block_of(rule)] & primitives.bit(rule):
            return True
        for at in range(vector.extras_start, vector.extras_stop):
            if self._extras.cells[at] == rule:
                return True
        return False

    def first_shared(self, a: RuleVector, b: RuleVector, c: RuleVector, d: RuleVector, low: int) -> int:
        """The first rule from `low` on that all four have, or else the number of rules."""
        shared = a.blocks_of_all & b.blocks_of_all & c.blocks_of_all & d.blocks_of_all
        if not shared:
            return self._rule_count
        best = primitives.first_shared_bit(
            self._blocks, a.offset, b.offset, c.offset, d.offset, self._length, low
        )
        if best < 0:
            best = self._rule_count
        if shared & a.blocks_of_extras:
            best = self._first_extra(a, b, c, d, low, best)
        if shared & b.blocks_of_extras:
            best = self._first_extra(b, a, c, d, low, best)
        if shared & c.blocks_of_extras:
            best = self._first_extra(c, a, b, d, low, best)
        if shared & d.blocks_of_extras:
            best = self._first_extra(d, a, b, c, low, best)
        return best

    def _first_extra(
        self, vector: RuleVector, b: RuleVector, c: RuleVector, d: RuleVector, low: int, best: int
    ) -> int:
        """The first of one vector's extras that the other three have too, if it comes before `best`."""
        for at in range(vector.extras_start, vector.extras_stop):
            rule = self._extras.cells[at]
            if low <= rule < best and self._has(b, rule) and self._has(c, rule) and self._has(d, rule):
                return rule
        return best


def _vector(offset: int, extras_start: int, extras_stop: int) -> RuleVector:
    vector = RuleVector.__new__(RuleVector)
    vector.offset = offset
    vector.extras_start = extras_start
    vector.extras_stop = extras_stop
    vector.blocks_of_extras = 0
    vector.blocks_of_all = 0
    return vector
