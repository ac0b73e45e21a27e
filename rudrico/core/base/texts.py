"""Text: the form in which it is compared, a check of UTF-8, a buffer, and a table that numbers texts.

`InternedTexts` looks a stretch of a larger text up where it lies, without slicing it out. So a scanner makes
no object for a word that it has met before: with `b"casa"` interned as 0, `find(b"a casa", 2, 6)` is 0.
"""

from __future__ import annotations

from unicodedata import normalize

from rudrico.core.base import primitives
from rudrico.core.base.integers import HashSlots, Ints
from rudrico.model import fold

_DIGITS = b"0123456789"
_BYTE_ORDER_MARK = "\ufeff".encode()


def normalised(text: str) -> str:
    """In NFC. Most text is ASCII, and needs no call into Python."""
    return text if text.isascii() else normalize("NFC", text)


def comparable(text: str, ignores_case: bool) -> str:
    """The form in which a rule compares a value. It ignores the case of surfaces, and of nothing else."""
    if not ignores_case:
        return normalised(text)
    return text.lower() if text.isascii() else fold(text)


def utf8_end(data: bytes) -> int:
    """Where its whole, valid characters of UTF-8 end. A byte-order mark ends them too.

    Checking them takes a fraction of the time of decoding them.
    """
    at = primitives.ascii_end(data, 0, len(data))
    while at < len(data):
        size = _character_size(data, at)
        if not size or primitives.stands_at(data, _BYTE_ORDER_MARK, at):
            return at
        at += size
        if at < len(data) and data[at] <= ord("\x7f"):
            at = primitives.ascii_end(data, at, len(data))
    return at


def _character_size(data: bytes, at: int) -> int:
    """For one beyond ASCII. 0 if it is cut short or not valid. The ranges are the table of RFC 3629."""
    lead = data[at]
    size = 2 + (lead >= 0xE0) + (lead >= 0xF0)
    if not 0xC2 <= lead <= 0xF4 or at + size > len(data):
        return 0
    for later in range(at + 1, at + size):
        if primitives.starts_character(data[later]):
            return 0
    second = data[at + 1]
    is_overlong = (lead == 0xE0 and second < 0xA0) or (lead == 0xF0 and second < 0x90)
    is_surrogate = lead == 0xED and second >= 0xA0
    is_beyond_unicode = lead == 0xF4 and second >= 0x90
    return 0 if is_overlong or is_surrogate or is_beyond_unicode else size


class Buffer:
    """Bytes being put together."""

    def __init__(self) -> None:
        self._data = bytearray(256)
        self.size = 0

    def add(self, data: bytes) -> None:
        self.add_range(data, 0, len(data))

    def add_range(self, data: bytes, start: int, stop: int) -> None:
        self.size = primitives.copy_bytes(self.room_for(stop - start), self.size, data, start, stop)

    def room_for(self, count: int) -> bytearray:
        """For a caller with many small pieces. It may write so many bytes from `size` on, and set that."""
        if self.size + count > len(self._data):
            self._data += bytes(self.size + count)
        return self._data

    def add_number(self, number: int) -> None:
        """In decimal digits. It must not be negative."""
        if number >= len(_DIGITS):
            self.add_number(number // len(_DIGITS))
        digit = number % len(_DIGITS)
        self.add_range(_DIGITS, digit, digit + 1)

    def take(self) -> bytes:
        """The text so far. The buffer starts again."""
        text = primitives.first_bytes(self._data, self.size)
        self.size = 0
        return text


class InternedTexts:
    """Numbers texts from 0, in the order in which they are first interned."""

    def __init__(self) -> None:
        self.texts: list[bytes] = []
        self._slots = HashSlots()

    def _slot_of(self, code: int, data: bytes, start: int, stop: int) -> int:
        """The slot of this text, or else the free one where it belongs."""
        slot = self._slots.first(code)
        while (number := self._slots.entry(slot)) >= 0 and not self._equals(number, data, start, stop):
            slot = self._slots.next(slot, code)
        return slot

    def _equals(self, number: int, data: bytes, start: int, stop: int) -> bool:
        text = self.texts[number]
        return len(text) == stop - start and primitives.stands_at(data, text, start)

    def find(self, data: bytes, start: int, stop: int) -> int:
        """The number of this stretch of the data, or -1."""
        return self._slots.entry(self._slot_of(primitives.hash_bytes(data, start, stop), data, start, stop))

    def find_all(self, data: bytes, starts: Ints, stops: Ints, numbers: Ints) -> None:
        """Leaves a number or -1 for each stretch. A text whose hash code is another's may be missed.

        Each step is taken for all the stretches in turn, so that their waits for memory overlap. Until the
        second step, `numbers` holds their hash codes.
        """
        numbers.resize(starts.size)
        for at in range(numbers.size):
            numbers.cells[at] = primitives.hash_bytes(data, starts.cells[at], stops.cells[at])
            self._slots.prefetch(numbers.cells[at])
        for at in range(numbers.size):
            numbers.cells[at] = self._slots.entry(self._slots.first(numbers.cells[at]))
        for at in range(numbers.size):
            if numbers.cells[at] >= 0:
                primitives.prefetch_item(self.texts, numbers.cells[at])
        for at in range(numbers.size):
            number = numbers.cells[at]
            if number >= 0 and not self._equals(number, data, starts.cells[at], stops.cells[at]):
                numbers.cells[at] = -1

    def intern(self, text: bytes) -> int:
        """Adds the text if it is new."""
        code = primitives.hash_bytes(text, 0, len(text))
        slot = self._slot_of(code, text, 0, len(text))
        number = self._slots.entry(slot)
        if number < 0:
            number = len(self.texts)
            self.texts.append(text)
            self._slots.fill(slot, code)
        return number
