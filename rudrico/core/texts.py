"""UTF-8 text: putting it together, and numbering stretches of it without copying them."""

from __future__ import annotations

from rudrico.core import primitives
from rudrico.core.integers import Ints, Slots


class Buffer:
    def __init__(self) -> None:
        self._data = bytearray(256)
        self.size = 0

    def add(self, data: bytes) -> None:
        self.add_part(data, 0, len(data))

    def add_part(self, data: bytes, start: int, stop: int) -> None:
        size = self.size + stop - start
        if size > len(self._data):
            self._data += bytes(size)
        primitives.copy_bytes(self._data, self.size, data, start, stop)
        self.size = size

    def take(self) -> bytes:
        """The text so far. The buffer starts again."""
        size, self.size = self.size, 0
        return primitives.first_bytes(self._data, size)


class Texts:
    """Numbers texts in the order in which they are added."""

    def __init__(self) -> None:
        self.texts: list[bytes] = []
        self._slots = Slots()

    def _slot_of(self, code: int, data: bytes, start: int, stop: int) -> int:
        slot = self._slots.first(code)
        while (number := self._slots.entry(slot)) >= 0 and not self._is(number, data, start, stop):
            slot = self._slots.next(slot, code)
        return slot

    def _is(self, number: int, data: bytes, start: int, stop: int) -> bool:
        text = self.texts[number]
        return len(text) == stop - start and primitives.stands_at(data, text, start)

    def find(self, data: bytes, start: int, stop: int) -> int:
        """The number of this stretch of the data, or -1."""
        return self._slots.entry(self._slot_of(primitives.hash_bytes(data, start, stop), data, start, stop))

    def find_all(self, data: bytes, places: Ints, numbers: Ints) -> None:
        """For each start and stop, a number or -1. A text whose hash code is another's may be missed.

        Each step is taken for all of them in turn, so that their waits for memory overlap.
        """
        numbers.resize(places.size >> 1)
        for at in range(numbers.size):
            numbers.cells[at] = primitives.hash_bytes(data, places.cells[2 * at], places.cells[2 * at + 1])
            self._slots.expect(numbers.cells[at])
        for at in range(numbers.size):
            numbers.cells[at] = self._slots.entry(self._slots.first(numbers.cells[at]))
        for at in range(numbers.size):
            if numbers.cells[at] >= 0:
                primitives.prefetch_item(self.texts, numbers.cells[at])
        for at in range(numbers.size):
            number = numbers.cells[at]
            if number >= 0 and not self._is(number, data, places.cells[2 * at], places.cells[2 * at + 1]):
                numbers.cells[at] = -1

    def number(self, text: bytes) -> int:
        """Adds the text if it is new."""
        code = primitives.hash_bytes(text, 0, len(text))
        slot = self._slot_of(code, text, 0, len(text))
        number = self._slots.entry(slot)
        if number < 0:
            number = len(self.texts)
            self.texts.append(text)
            self._slots.fill(slot, code)
        return number
