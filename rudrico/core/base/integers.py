"""Growing arrays of integers, lists of such arrays, and hash tables over them.

The inner loops work on numbers, not on objects, and these classes hold the numbers without a Python object
for each. Most tables are `IntLists`, which stores its lists end to end, as a sparse matrix stores its rows.
The lists [7, 8], [] and [9] are:

    cells    7 8 9
    starts   0 2 2 3

`InternedLists` adds a hash table, so that equal lists get the same number. Numbers are given out in order
from 0. That is how a caller tells a new list from a known one, and keeps a plain list of results beside it:

    number = keys.intern(key)
    if number == len(results):
        results.append(compute())
"""

from __future__ import annotations

from array import array

from rudrico.core.base import layout, primitives

_MOST_FOR_INSERTION_SORT = 200


def zeros(count: int) -> array[int]:
    return array("i", (0,)) * count


def empty_blocks(count: int) -> array[int]:
    """Room for bit sets. There is at least one block, so that the first can always be addressed."""
    return array("Q", (0,)) * max(count, 1)


def reserved_blocks(count: int) -> array[int]:
    """The same for a large table that fills from its start. Memory is taken only as it is touched."""
    import mmap

    try:
        memory = mmap.mmap(-1, count * array("Q").itemsize, access=mmap.ACCESS_COPY)
    except OSError:
        raise MemoryError from None
    try:  # noqa: SIM105, as contextlib would slow the start
        memory.madvise(mmap.MADV_HUGEPAGE)
    except (AttributeError, OSError):
        pass  # this system has no huge pages
    return memoryview(memory).cast("Q")  # type: ignore[return-value]


class Ints:
    """The first `size` of `cells` are in use. To empty it, set `size` to 0."""

    def __init__(self, size: int = 0) -> None:
        """It starts with so many zeros."""
        self.cells = zeros(max(size, layout.FIRST_CAPACITY))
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
        if self.size > _MOST_FOR_INSERTION_SORT:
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


class IntLists(Ints):
    """Numbered lists, one after another in `cells`.

    A call from another compiled module is not inlined, so the hottest loops read `starts` for themselves.
    """

    def __init__(self) -> None:
        Ints.__init__(self)
        self.starts = Ints(1)
        self.count = 0

    def load(self, starts: array[int], cells: array[int]) -> None:
        """Takes over the arrays of a stored table, without copying them."""
        self.starts.cells = starts
        self.starts.size = len(starts)
        self.cells = cells
        self.size = len(cells)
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

    def append(self, values: Ints) -> int:
        """Gives the new list's number."""
        return self.append_range(values, 0, values.size)

    def append_range(self, values: Ints, start: int, stop: int) -> int:
        self.extend(values, start, stop)
        self.starts.add(self.size)
        self.count += 1
        return self.count - 1

    def copy_to(self, target: Ints, number: int) -> None:
        """Adds one list's values at the end of the target."""
        target.extend(self, self.starts.cells[number], self.starts.cells[number + 1])


class HashSlots:
    """The hash table behind an interning table. It knows hash codes and entry numbers, but no keys.

    So its owner does the comparing: from the `first` slot it goes to the `next`, until the slot's `entry`
    is the wanted key's, or is -1. It may then `fill` that free slot. Under half of the slots are ever in use.
    """

    def __init__(self) -> None:
        self._cells = zeros(layout.SLOT_CELLS * layout.FIRST_CAPACITY)
        self._mask = layout.FIRST_CAPACITY - 1
        self._slot_of_entry = Ints()

    def prefetch(self, code: int) -> None:
        primitives.prefetch(self._cells, layout.SLOT_CELLS * (code & self._mask))

    def first(self, code: int) -> int:
        """The first slot that is free or has this code."""
        return self.next(code - 1, code)

    def next(self, slot: int, code: int) -> int:
        slot = (slot + 1) & self._mask
        while (
            self._cells[layout.SLOT_CELLS * slot + layout.SLOT_ENTRY]
            and self._cells[layout.SLOT_CELLS * slot + layout.SLOT_CODE] != code
        ):
            slot = (slot + 1) & self._mask
        return slot

    def entry(self, slot: int) -> int:
        """-1 for a free slot. Its cell holds one more than that, so a new table of zeros is all free."""
        return self._cells[layout.SLOT_CELLS * slot + layout.SLOT_ENTRY] - 1

    def fill(self, slot: int, code: int) -> None:
        """Gives a free slot to the next entry."""
        self._slot_of_entry.add(slot)
        self._cells[layout.SLOT_CELLS * slot + layout.SLOT_CODE] = code
        self._cells[layout.SLOT_CELLS * slot + layout.SLOT_ENTRY] = self._slot_of_entry.size
        if 2 * self._slot_of_entry.size > self._mask:
            self._grow()

    def _grow(self) -> None:
        old = self._cells
        self._cells = zeros(2 * len(old))
        self._mask = 2 * self._mask + 1
        for entry in range(self._slot_of_entry.size):
            code = old[layout.SLOT_CELLS * self._slot_of_entry.cells[entry] + layout.SLOT_CODE]
            slot = code & self._mask
            while self._cells[layout.SLOT_CELLS * slot + layout.SLOT_ENTRY]:
                slot = (slot + 1) & self._mask
            self._cells[layout.SLOT_CELLS * slot + layout.SLOT_CODE] = code
            self._cells[layout.SLOT_CELLS * slot + layout.SLOT_ENTRY] = entry + 1
            self._slot_of_entry.cells[entry] = slot

    def clear(self) -> None:
        for entry in range(self._slot_of_entry.size):
            self._cells[layout.SLOT_CELLS * self._slot_of_entry.cells[entry] + layout.SLOT_ENTRY] = 0
        self._slot_of_entry.size = 0


class InternedLists(IntLists):
    """Lists that are numbered by their content: equal ones get the same number."""

    def __init__(self) -> None:
        IntLists.__init__(self)
        self._slots = HashSlots()

    def intern(self, values: Ints) -> int:
        """The list's number. A new list is copied in, and gets the next number."""
        code = primitives.hash_ints(values.cells, values.size)
        slot = self._slots.first(code)
        while (number := self._slots.entry(slot)) >= 0:
            if self._equals(number, values):
                return number
            slot = self._slots.next(slot, code)
        self._slots.fill(slot, code)
        return self.append(values)

    def _equals(self, number: int, values: Ints) -> bool:
        start = self.starts.cells[number]
        if self.starts.cells[number + 1] - start != values.size:
            return False
        for at in range(values.size):
            if self.cells[start + at] != values.cells[at]:
                return False
        return True

    def clear(self) -> None:
        self._slots.clear()
        self.starts.size = 1
        self.size = 0
        self.count = 0


class TripleMap:
    """A hash table from three numbers to a fourth, all 0 or more."""

    def __init__(self) -> None:
        self._cells = zeros(layout.MAP_CELLS * layout.FIRST_CAPACITY)
        self._mask = layout.FIRST_CAPACITY - 1
        self._count = 0

    def _slot_start(self, first: int, second: int, third: int) -> int:
        """The first cell of the slot that has this key, or else of the free one where it belongs."""
        at = layout.MAP_CELLS * (primitives.hash_three(first, second, third) & self._mask)
        while self._cells[at + layout.MAP_VALUE] and not (
            self._cells[at + layout.MAP_FIRST] == first
            and self._cells[at + layout.MAP_SECOND] == second
            and self._cells[at + layout.MAP_THIRD] == third
        ):
            at += layout.MAP_CELLS
            if at == len(self._cells):
                at = 0
        return at

    def prefetch(self, first: int, second: int, third: int) -> None:
        """This key will soon be looked up."""
        slot = primitives.hash_three(first, second, third) & self._mask
        primitives.prefetch(self._cells, layout.MAP_CELLS * slot)

    def get(self, first: int, second: int, third: int) -> int:
        """-1 if there is none."""
        return self._cells[self._slot_start(first, second, third) + layout.MAP_VALUE] - 1

    def put(self, first: int, second: int, third: int, value: int) -> None:
        at = self._slot_start(first, second, third)
        if not self._cells[at + layout.MAP_VALUE]:
            self._count += 1
        self._cells[at + layout.MAP_VALUE] = value + 1
        self._cells[at + layout.MAP_FIRST] = first
        self._cells[at + layout.MAP_SECOND] = second
        self._cells[at + layout.MAP_THIRD] = third
        if 2 * self._count > self._mask:
            self._grow()

    def _grow(self) -> None:
        old = self._cells
        self._cells = zeros(2 * len(old))
        self._mask = 2 * self._mask + 1
        self._count = 0
        for slot in range(len(old) // layout.MAP_CELLS):
            at = layout.MAP_CELLS * slot
            if old[at + layout.MAP_VALUE]:
                value = old[at + layout.MAP_VALUE] - 1
                self.put(
                    old[at + layout.MAP_FIRST], old[at + layout.MAP_SECOND], old[at + layout.MAP_THIRD], value
                )
