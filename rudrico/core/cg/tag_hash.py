"""The hash that CG-3 gives a tag's text. The order of hashes shows in its results."""

from __future__ import annotations

SEED = 705577479
ALL_BITS = 0xFFFFFFFF


def text_hash(text: str) -> int:
    return super_fast_hash(text.encode("utf-16-le", "surrogatepass"), SEED)


def usable(state: int) -> int:
    """CG-3 keeps 0 and the two highest numbers for other purposes."""
    return SEED if state == 0 or state >= ALL_BITS - 1 else state


def super_fast_hash(data: bytes, state: int) -> int:
    """Paul Hsieh's SuperFastHash, from a given state. It takes four bytes at a time, as two halves."""
    tail_start = len(data) - len(data) % 4
    for at in range(0, tail_start, 4):
        state = _mixed(state + _half(data, at), 16, _half(data, at + 2) << 11, 11)
    tail_size = len(data) - tail_start
    if tail_size == 1:
        state = _mixed(state + data[tail_start], 10, 0, 1)
    elif tail_size == 2:
        state = _mixed(state + _half(data, tail_start), 11, 0, 17)
    elif tail_size == 3:
        state = _mixed(state + _half(data, tail_start), 16, data[tail_start + 2] << 18, 11)
    state = _mixed(state, 3, 0, 5)
    state = _mixed(state, 4, 0, 17)
    return usable(_mixed(state, 25, 0, 6))


def _half(data: bytes, at: int) -> int:
    return data[at] | data[at + 1] << 8


def _mixed(state: int, left_shift: int, more: int, right_shift: int) -> int:
    """One round, in 32 bits."""
    state = (state ^ state << left_shift ^ more) & 0xFFFFFFFF
    return (state + (state >> right_shift)) & 0xFFFFFFFF
