"""Growing arrays of integers, and tables of them."""

from __future__ import annotations

from array import array

from rudrico.core import primitives


def zeros(count: int) -> array[int]:
    return array("i", (0,)) * count


class Ints:
    """The first `size` of `cells` are in use."""

    def __init__(self, size: int = 0) -> None:
        self.cells = zeros(max(size, 16))
        self.size = size

    def resize(self, size: int) -> None:
        """Cells that come into use may hold anything."""
        if size > len(self.cells):
            self._grow(2 * size)
        self.size = size

    def _grow(self, capacity: int) -> None:
        larger = zeros(capacity)
        primitives.copy_ints(larger, 0, self.cells, 0, self.size)
        self.cells = larger

    def add(self, value: int) -> None:
        at = self.size
        if at == len(self.cells):
            self.resize(at + 1)
        self.cells[at] = value
        self.size = at + 1

    def extend(self, other: Ints, start: int, stop: int) -> None:
        size = self.size
        self.resize(size + stop - start)
        primitives.copy_ints(self.cells, size, other.cells, start, stop)

    def splice(self, position: int, removed: int, added: int) -> None:
        """Puts room for `added` cells in the place of `removed` ones."""
        size = self.size
        self.resize(size + added - removed)
        primitives.copy_ints(self.cells, position + added, self.cells, position + removed, size)

    def make_set(self) -> None:
        """Sorts, and drops repetitions."""
        if self.size > 40:
            ordered = sorted({self.cells[at] for at in range(self.size)})
            self.size = 0
            for number in ordered:
                self.add(number)
            return
        count = 0
        for at in range(self.size):
            value = self.cells[at]
            place = count
            while place and self.cells[place - 1] > value:
                place -= 1
            if not place or self.cells[place - 1] != value:
                for later in range(count, place, -1):
                    self.cells[later] = self.cells[later - 1]
                self.cells[place] = value
                count += 1
        self.size = count

    def holds(self, value: int, start: int, stop: int) -> bool:
        """Whether a sorted range has this value."""
        while start < stop:
            middle = (start + stop) >> 1
            if self.cells[middle] == value:
                return True
            if self.cells[middle] < value:
                start = middle + 1
            else:
                stop = middle
        return False


class Lists(Ints):
    """Numbered lists, one after another in `cells`."""

    def __init__(self) -> None:
        Ints.__init__(self)
        self.starts = Ints(1)
        self.count = 0

    def load(self, starts: array[int], cells: array[int]) -> None:
        self.starts.cells, self.starts.size = starts, len(starts)
        self.cells, self.size = cells, len(cells)
        self.count = len(starts) - 1
        # A damaged length would not read out of bounds, but could ask for gigabytes.
        for number in range(self.count):
            if not 0 <= self.starts.cells[number] <= self.starts.cells[number + 1] <= self.size:
                raise IndexError("a list lies outside its table")

    def start(self, number: int) -> int:
        return self.starts.cells[number]

    def stop(self, number: int) -> int:
        return self.starts.cells[number + 1]

    def has(self, number: int, value: int) -> bool:
        """For a sorted list."""
        return self.holds(value, self.starts.cells[number], self.starts.cells[number + 1])

    def append(self, row: Ints) -> int:
        return self.append_part(row, 0, row.size)

    def append_part(self, row: Ints, start: int, stop: int) -> int:
        self.extend(row, start, stop)
        self.starts.add(self.size)
        self.count += 1
        return self.count - 1


class Slots:
    """The hash table behind a numbering. Its owner compares the keys: from the `first` slot it goes to
    the `next` until the `entry` is its key's, or -1."""

    def __init__(self) -> None:
        self._pairs = zeros(32)  # a hash code, then the entry's number plus one, or 0 in a free slot
        self._mask = 15
        self._used = Ints()

    def expect(self, code: int) -> None:
        primitives.prefetch(self._pairs, 2 * (code & self._mask))

    def first(self, code: int) -> int:
        """The first slot that is free or has this code."""
        return self.next(code - 1, code)

    def next(self, slot: int, code: int) -> int:
        slot = (slot + 1) & self._mask
        while self._pairs[2 * slot + 1] and self._pairs[2 * slot] != code:
            slot = (slot + 1) & self._mask
        return slot

    def entry(self, slot: int) -> int:
        return self._pairs[2 * slot + 1] - 1

    def fill(self, slot: int, code: int) -> None:
        """Gives a free slot to the next number."""
        self._used.add(slot)
        self._pairs[2 * slot] = code
        self._pairs[2 * slot + 1] = self._used.size
        if 2 * self._used.size > self._mask:
            self._grow()

    def _grow(self) -> None:
        old = self._pairs
        self._mask = 2 * self._mask + 1
        self._pairs = zeros(2 * self._mask + 2)
        for number in range(self._used.size):
            code = old[2 * self._used.cells[number]]
            slot = code & self._mask
            while self._pairs[2 * slot + 1]:
                slot = (slot + 1) & self._mask
            self._pairs[2 * slot] = code
            self._pairs[2 * slot + 1] = number + 1
            self._used.cells[number] = slot

    def clear(self) -> None:
        for number in range(self._used.size):
            self._pairs[2 * self._used.cells[number] + 1] = 0
        self._used.size = 0


class Rows(Lists):
    """Lists that are numbered by their content: equal ones get the same number."""

    def __init__(self) -> None:
        Lists.__init__(self)
        self._slots = Slots()

    def number(self, row: Ints) -> int:
        code = primitives.hash_ints(row.cells, row.size)
        slot = self._slots.first(code)
        while (number := self._slots.entry(slot)) >= 0:
            if self._equals(number, row):
                return number
            slot = self._slots.next(slot, code)
        self._slots.fill(slot, code)
        return self.append(row)

    def _equals(self, number: int, row: Ints) -> bool:
        start = self.starts.cells[number]
        if self.starts.cells[number + 1] - start != row.size:
            return False
        for at in range(row.size):
            if self.cells[start + at] != row.cells[at]:
                return False
        return True

    def clear(self) -> None:
        self._slots.clear()
        self.starts.size = 1
        self.size = self.count = 0


class Map:
    """From three numbers to a fourth, all 0 or more. Key and value lie side by side, for the cache's sake."""

    def __init__(self) -> None:
        self._cells = zeros(4 * 16)  # the value plus one, or 0 in a free slot; then the key
        self._mask = 15
        self._count = 0

    def _slot(self, a: int, b: int, c: int) -> int:
        at = 4 * (primitives.hash_three(a, b, c) & self._mask)
        while self._cells[at] and not (
            self._cells[at + 1] == a and self._cells[at + 2] == b and self._cells[at + 3] == c
        ):
            at = (at + 4) & (4 * self._mask)
        return at

    def expect(self, a: int, b: int, c: int) -> None:
        """This key will soon be looked up."""
        primitives.prefetch(self._cells, 4 * (primitives.hash_three(a, b, c) & self._mask))

    def get(self, a: int, b: int, c: int) -> int:
        """-1 if there is none."""
        return self._cells[self._slot(a, b, c)] - 1

    def put(self, a: int, b: int, c: int, value: int) -> None:
        at = self._slot(a, b, c)
        self._count += not self._cells[at]
        self._cells[at], self._cells[at + 1], self._cells[at + 2], self._cells[at + 3] = value + 1, a, b, c
        if 2 * self._count > self._mask:
            old = self._cells
            self._cells, self._mask, self._count = zeros(2 * len(old)), 2 * self._mask + 1, 0
            for at in range(0, len(old), 4):
                if old[at]:
                    self.put(old[at + 1], old[at + 2], old[at + 3], old[at] - 1)
