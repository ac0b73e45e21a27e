"""Small operations with two bodies: these, and those of primitives.pxd, which compiled modules use instead.

A range must lie within its data. The compiled bodies raise IndexError where it does not. They are the only
code in the package that touches memory through a pointer.

A bit set is an array of 64-bit blocks. Its member 70 is `bit(70)` in the block `block_of(70)`: bit 6 of
block 1.
"""

from __future__ import annotations

import math
import re
from array import array
from collections.abc import Sequence
from operator import add

TYPE_CHECKING = False  # importing typing takes a tenth of a short run
if TYPE_CHECKING:
    from typing import TypeVar

    Item = TypeVar("Item")

BLOCK_BITS = 64
_HASH_MASK = 0x7FFFFFFF  # a hash code fits a C int, and is never negative
_LOW_HALF = 0xFFFFFFFF  # what C keeps of a negative number when it takes it for unsigned
_DIGIT = re.compile(b"[0-9]")
_BEYOND_ASCII = re.compile(b"[\x80-\xff]")


def find_byte(data: bytes, byte: int, start: int, stop: int) -> int:
    return data.find(byte, start, stop)


def find(data: bytes, wanted: bytes, rare_byte: int, start: int, stop: int) -> int:
    """`rare_byte` is the byte of `wanted` to look for first: the one least likely to be in the data."""
    return data.find(wanted, start, stop)


def count_byte(data: bytes, byte: int, start: int, stop: int) -> int:
    return data.count(byte, start, stop)


def count_bytes(data: bytes, one: int, another: int, third: int, start: int, stop: int) -> int:
    return data.count(one, start, stop) + data.count(another, start, stop) + data.count(third, start, stop)


def stands_at(data: bytes, wanted: bytes, start: int) -> bool:
    return data.startswith(wanted, start)


def repeats(data: bytes, start: int, stop: int, at: int) -> bool:
    """Whether the bytes of this range also stand at another place."""
    return data.startswith(data[start:stop], at)


def starts_character(byte: int) -> bool:
    """In UTF-8, the later bytes of a character have the form 10xxxxxx."""
    return not 0b10000000 <= byte <= 0b10111111


def is_visible_ascii(byte: int) -> bool:
    return ord("!") <= byte <= ord("~")


def is_digit(byte: int) -> bool:
    return ord("0") <= byte <= ord("9")


def is_alphanumeric(byte: int) -> bool:
    """In ASCII."""
    return is_digit(byte) or ord("A") <= byte <= ord("Z") or ord("a") <= byte <= ord("z")


def find_digit(data: bytes, start: int, stop: int) -> int:
    digit = _DIGIT.search(data, start, stop)
    return digit.start() if digit else -1


def sliced(data: bytes, start: int, stop: int) -> bytes:
    return data[start:stop]


def ascii_end(data: bytes, start: int, stop: int) -> int:
    """The first byte beyond ASCII, or `stop`."""
    byte = _BEYOND_ASCII.search(data, start, stop)
    return byte.start() if byte else stop


def decoded(data: bytes, start: int, stop: int) -> str:
    return data[start:stop].decode()


def copy_bytes(target: bytearray, at: int, data: bytes, start: int, stop: int) -> int:
    """Gives the end of the copy in the target."""
    target[at : at + stop - start] = data[start:stop]
    return at + stop - start


def first_bytes(data: bytearray, size: int) -> bytes:
    return bytes(data[:size])


def replace_items(target: list[Item], start: int, stop: int, items: list[Item]) -> None:
    target[start:stop] = items


def ask_for_huge_pages() -> None:
    """For all the Python objects that the process makes from now on. Only compiled code on Linux can."""


def hash_bytes(data: bytes, start: int, stop: int) -> int:
    """The two bodies of each hash give different codes, so no code may be stored."""
    return hash(data[start:stop]) & _HASH_MASK


def hash_ints(cells: array[int], size: int) -> int:
    return hash(tuple(cells[:size])) & _HASH_MASK


def mix(first: int, second: int) -> int:
    """A hash of two codes, by multiplying and shifting. Models store such hashes, so both bodies agree."""
    state = (first & _LOW_HALF) * 0x5BD1E995 + (second & _LOW_HALF) + 1
    return (state ^ state >> 29) * 0x9E3779B97F4A7C15 >> 32 & _HASH_MASK


def sum_of_bytes(table: array[int], codes: array[int], start: int, stop: int, salt: int) -> int:
    """Of those at the low bits of each salted code in the range. The table's size must be a power of two."""
    mask = len(table) - 1
    return sum([table[(code ^ salt) & mask] for code in codes[start:stop]])


def hash_three(first: int, second: int, third: int) -> int:
    return hash((first, second, third)) & _HASH_MASK


def copy_ints(target: array[int], at: int, source: array[int], start: int, stop: int) -> None:
    target[at : at + stop - start] = source[start:stop]


def add_ints(target: array[int], at: int, source: array[int], start: int, count: int) -> None:
    target[at : at + count] = array("i", map(add, target[at : at + count], source[start : start + count]))


def fold_bits(
    target: array[int], at: int, source: array[int], start: int, count: int, is_first: bool
) -> None:
    """Takes one more bit set of `count` blocks into a union and an intersection.

    The target has the union at `at`, and the intersection right after it. The first set starts both anew.
    """
    for index in range(count):
        block = source[start + index]
        union = at + index
        intersection = union + count
        target[union] = block if is_first else target[union] | block
        target[intersection] = block if is_first else target[intersection] & block


def first_shared_bit(blocks: Sequence[int], a: int, b: int, c: int, d: int, length: int, low: int) -> int:
    """The first bit from `low` on that the bit sets at `a`, `b`, `c` and `d` all have, or -1.

    Each has `length` blocks, and then its summary: a bit set of the blocks that are not empty. Only the
    blocks that all four summaries name are read.
    """

    def shared(at: int) -> int:
        return blocks[a + at] & blocks[b + at] & blocks[c + at] & blocks[d + at]

    first_block = block_of(low)
    for group in range(block_of(first_block), block_of(length) + 1):
        candidates = shared(length + group)
        if group == block_of(first_block):
            candidates &= bits_from(first_block)
        while candidates:
            block = BLOCK_BITS * group + lowest_bit(candidates)
            bits = shared(block)
            if block == first_block:
                bits &= bits_from(low)
            if bits:
                return BLOCK_BITS * block + lowest_bit(bits)
            candidates ^= bit(block)
    return -1


def prefetch(cells: array[int], at: int) -> None:
    """A hint that this cell will soon be read, so that several waits for memory can overlap."""


def prefetch_item(items: Sequence[object], at: int) -> None:
    """The same for the start of an object in a list."""


def exp(power: float) -> float:
    return math.exp(power)


def log(power: float) -> float:
    return math.log(power)


def sqrt(square: float) -> float:
    return math.sqrt(square)


def block_of(index: int) -> int:
    """The block that has this member of a bit set."""
    return index // BLOCK_BITS


def blocks_for(count: int) -> int:
    """How many blocks a bit set of so many members takes."""
    return block_of(count + BLOCK_BITS - 1)


def bit(index: int) -> int:
    """The bit that stands for a member in its block."""
    return 1 << (index % BLOCK_BITS)


def bits_from(index: int) -> int:
    """That bit and all above it."""
    return (1 << BLOCK_BITS) - bit(index)


def lowest_bit(bits: int) -> int:
    """The index of the lowest bit that is set, or -1."""
    return (bits & -bits).bit_length() - 1


def without(bits: int, unwanted: int) -> int:
    return bits & ~unwanted
