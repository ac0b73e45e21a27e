"""UTF-8 text: putting it together, and numbering stretches of it without copying them."""

from __future__ import annotations

from rudrico.core import primitives
from rudrico.core.integers import Slots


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
        while (number := self._slots.entry(slot)) >= 0:
            text = self.texts[number]
            if len(text) == stop - start and primitives.stands_at(data, text, start):
                break
            slot = self._slots.next(slot, code)
        return slot

    def find(self, data: bytes, start: int, stop: int) -> int:
        """The number of this stretch of the data, or -1."""
        return self._slots.entry(self._slot_of(primitives.hash_bytes(data, start, stop), data, start, stop))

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
