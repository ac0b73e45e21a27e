"""Small operations with two bodies: these, and those of primitives.pxd, which compiled modules use instead.

A range must lie within its data. The compiled bodies raise IndexError where it does not.
"""

from __future__ import annotations

import math
from array import array
from collections.abc import Sequence
from operator import add

_HASH_BITS = 0x7FFFFFFF


def find_byte(data: bytes, byte: int, start: int, stop: int) -> int:
    return data.find(byte, start, stop)


def find(data: bytes, wanted: bytes, rarest: int, start: int, stop: int) -> int:
    """`rarest` is the index in `wanted` of the byte to look for first."""
    return data.find(wanted, start, stop)


def count_byte(data: bytes, byte: int, start: int, stop: int) -> int:
    return data.count(byte, start, stop)


def count_bytes(data: bytes, one: int, another: int, third: int, start: int, stop: int) -> int:
    return data.count(one, start, stop) + data.count(another, start, stop) + data.count(third, start, stop)


def stands_at(data: bytes, wanted: bytes, start: int) -> bool:
    return data.startswith(wanted, start)


def decoded(data: bytes, start: int, stop: int) -> str:
    return data[start:stop].decode()


def copy_bytes(target: bytearray, at: int, data: bytes, start: int, stop: int) -> None:
    target[at : at + stop - start] = data[start:stop]


def first_bytes(data: bytearray, size: int) -> bytes:
    return bytes(data[:size])


def hash_bytes(data: bytes, start: int, stop: int) -> int:
    return hash(data[start:stop]) & _HASH_BITS


def hash_ints(cells: array[int], size: int) -> int:
    return hash(tuple(cells[:size])) & _HASH_BITS


def hash_three(a: int, b: int, c: int) -> int:
    return hash((a, b, c)) & _HASH_BITS


def copy_ints(target: array[int], at: int, source: array[int], start: int, stop: int) -> None:
    target[at : at + stop - start] = source[start:stop]


def add_ints(target: array[int], at: int, source: array[int], start: int, count: int) -> None:
    target[at : at + count] = array("i", map(add, target[at : at + count], source[start : start + count]))


def fold_bits(
    target: array[int], at: int, source: array[int], start: int, count: int, is_first: bool
) -> None:
    """The target has two runs of `count` blocks: the bits that some source has had, and that all have."""
    for index in range(count):
        own, some, every = source[start + index], at + index, at + count + index
        target[some] = own if is_first else target[some] | own
        target[every] = own if is_first else target[every] & own


def first_shared_bit(blocks: Sequence[int], a: int, b: int, c: int, d: int, length: int, low: int) -> int:
    """The first bit from `low` on that four vectors of `length` blocks all have, or -1.

    Each vector is followed by its summary, with a bit for each block that is not empty.
    """

    def shared(at: int) -> int:
        return blocks[a + at] & blocks[b + at] & blocks[c + at] & blocks[d + at]

    for group in range(low >> 12, length // 64 + 1):
        busy = shared(length + group) & bits_from(low >> 6 if group == low >> 12 else 0)
        while busy:
            block = 64 * group + lowest_bit(busy)
            if bits := shared(block) & bits_from(low if block == low >> 6 else 0):
                return 64 * block + lowest_bit(bits)
            busy &= busy - 1
    return -1


def prefetch(cells: array[int], at: int) -> None:
    """A hint that this cell will soon be read, so that several waits for memory can overlap."""


def prefetch_item(items: Sequence[object], at: int) -> None:
    """The same for the start of an object in a list."""


def exp(power: float) -> float:
    return math.exp(power)


def sqrt(square: float) -> float:
    return math.sqrt(square)


def lowest_bit(bits: int) -> int:
    """The index of the lowest bit that is set."""
    return (bits & -bits).bit_length() - 1


def bit(index: int) -> int:
    """The bit that stands for an index in its block of 64."""
    return 1 << (index & 63)


def bits_from(index: int) -> int:
    """That bit and all above it."""
    return (1 << 64) - bit(index)
