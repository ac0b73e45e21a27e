"""Readings that meet the same tags of a grammar are one class, and its sets and rules are worked out once.

A class has a bit for each set that its readings meet, and one for each rule whose target they meet. Under a
grammar that names no noun, `"casa" n f sg` and `"mesa" n f sg` are one class, and `(1 N)` is a look at one
bit.

A new class is worked out from the bottom up. Each entry is filed under one of its tags, so only the entries
under the class's tags are tried. A list that is met flips its bit, and leaves the combinations that it is a
member of undecided. Those are decided in the order of their numbers, as members come before their parents.
Many classes differ only in their baseform or wordform. So each starts as a copy of the class that has no such
tags, and only the difference is worked out.

For a DYNAMIC set the bit says only that a reading may meet it, and unifier.py has the last word. A bit that
is not set is always right.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.budget import Budget
from rudrico.core.base.integers import InternedLists, Ints, TripleMap, empty_blocks, reserved_blocks
from rudrico.core.base.tables import loaded
from rudrico.core.cg import layout
from rudrico.core.cg.cohorts import CgReading, Cohort, ReadingLine, Window
from rudrico.core.cg.compiled import CompiledGrammar
from rudrico.core.cg.tags import TagMatcher

_FIRST_CLASSES = 64
_LARGE_TABLE = 1 << 17  # in blocks
_RESERVE = 1 << 23  # as many as the vocabulary's budget allows
_LINE_NUMBERS = 1 << 30  # they then start again, to fit a C int. No line lives for that long.


class ReadingClasses:
    def __init__(self, grammar: CompiledGrammar, budget: Budget) -> None:
        self._budget = budget
        self.tags = TagMatcher(grammar, budget)
        self.entries = loaded(grammar, "entries")
        self.lists = loaded(grammar, "lists")
        self.members = loaded(grammar, "members")
        self.operators = loaded(grammar, "operators")
        self.set_flags = loaded(grammar, "set_flags")
        self._entry_sets = loaded(grammar, "entry_sets")
        self._entries_under = loaded(grammar, "entries_under")
        self._parents = loaded(grammar, "parents")
        self._aimed_at = loaded(grammar, "aimed_at")
        self._always = grammar.always
        self.set_blocks = primitives.blocks_for(self.lists.count)
        self._class_blocks = layout.CLASS_HEAD_BLOCKS + self.set_blocks + primitives.blocks_for(grammar.size)
        self._met = Ints()
        self._quoted = Ints()
        self._has_tag = Ints(len(grammar.tags))
        self._undecided = empty_blocks(self.set_blocks)
        self._line_count = 0
        self.forget()

    def forget(self) -> None:
        """Joins the vocabulary's present generation. Every reading must then be classified again."""
        self.generation = self._budget.generation
        self.tags.forget()
        self.bits = empty_blocks(_FIRST_CLASSES * self._class_blocks)
        self._used = 0
        self._tag_lists = InternedLists()
        self._tag_lists.intern(Ints())
        self._by_place = TripleMap()
        self._bases = TripleMap()

    def has(self, class_at: int, set_number: int) -> bool:
        return self.bits[class_at + primitives.block_of(set_number)] & primitives.bit(set_number) != 0

    def has_tag(self, class_at: int, tag: int) -> bool:
        return self._tag_lists.has(self.bits[class_at + layout.CLASS_TAGS], tag)

    def _add_met(self, number: int) -> None:
        """For a list that the tag matcher has given."""
        if number:
            self.tags.met.copy_to(self._met, number)

    def class_of(self, line: ReadingLine, surroundings: int) -> int:
        if line.generation != self.generation:
            self._match_line(line)
        if surroundings:
            return self._class_in(line.met_tags, surroundings)
        if line.class_at < 0:
            line.class_at = self._class_in(line.met_tags, 0)
        return line.class_at

    def _match_line(self, line: ReadingLine) -> None:
        self._met.size = 0
        self._add_met(self.tags.of_text(line.wordform))
        if line.baseform:
            self._add_met(self.tags.of_text(line.baseform))
        for tag in line.tags:
            self._add_met(self.tags.of_text(tag))
        if line.mapping:
            self._add_met(self.tags.of_text(line.mapping))
        if self.tags.line_patterns and line.wordform:  # a bag of tags has none, and is no line
            self._add_met(self.tags.of_line(line.whole_text()))
        self._met.make_set()
        self._line_count += 1
        if self._line_count == _LINE_NUMBERS:
            self._line_count = 0
        line.generation = self.generation
        line.number = self._line_count
        line.met_tags = self._tag_lists.intern(self._met)
        line.class_at = -1
        self._budget.charge(400 + 3 * len(line.baseform) + 8 * len(line.tags))

    def number_of(self, tags: list[int]) -> int:
        """For the VAR: tags of a window."""
        self._met.size = 0
        for tag in tags:
            self._met.add(tag)
        return self._tag_lists.intern(self._met)

    def classify(self, cohort: Cohort) -> None:
        """Gives each of its readings the class that its line has in this place."""
        cohort.surroundings = cohort.window.variable_tags
        if cohort.blank:
            self._met.size = 0
            self._add_met(self.tags.of_blank(cohort.blank))
            if self._met.size:
                self._tag_lists.copy_to(self._met, cohort.surroundings)
                cohort.surroundings = self._tag_lists.intern(self._met)
        for reading in cohort.visible:
            self._classify_levels(reading, cohort)
        if cohort.removed is not None:
            for readings in cohort.removed:
                for reading in readings:
                    self._classify_levels(reading, cohort)

    def classify_reading(self, reading: CgReading, cohort: Cohort) -> None:
        """For one that a rule has built."""
        self._classify_levels(reading, cohort)
        cohort.window.put_in_bag(reading)

    def _classify_levels(self, reading: CgReading, cohort: Cohort) -> None:
        level: CgReading | None = reading
        while level is not None:
            level.class_at = self.class_of(level.line, cohort.surroundings)
            level = level.subreading

    def bag_of(self, window: Window) -> CgReading:
        """A reading with all the tags that the window has had."""
        texts = window.bag or {}
        if window.bag_reading is None or len(window.bag_reading.line.tags) != len(texts):
            window.bag_reading = ReadingLine("", tuple(texts)).new_reading(0, -1)
        window.bag_reading.class_at = self.class_of(window.bag_reading.line, window.variable_tags)
        return window.bag_reading

    def _class_in(self, met_tags: int, surroundings: int) -> int:
        class_at = self._by_place.get(met_tags, surroundings, 0)
        if class_at < 0:
            self._met.size = 0
            self._tag_lists.copy_to(self._met, met_tags)
            self._tag_lists.copy_to(self._met, surroundings)
            for tag in self._always:
                self._met.add(tag)
            self._met.make_set()
            class_at = self._class_of_met()
            self._by_place.put(met_tags, surroundings, 0, class_at)
        return class_at

    def _class_of_met(self) -> int:
        all_tags = self._tag_lists.intern(self._met)
        self._quoted.size = 0
        count = 0
        for at in range(self._met.size):
            tag = self._met.cells[at]
            if self.tags.texts[tag].startswith('"'):
                self._quoted.add(tag)
            else:
                self._met.cells[count] = tag
                count += 1
        self._met.size = count
        unquoted = self._tag_lists.intern(self._met)
        base = self._bases.get(unquoted, 0, 0)
        if base < 0:
            base = self._new_class(unquoted, -1, self._met)
            self._bases.put(unquoted, 0, 0, base)
        return self._new_class(all_tags, base, self._quoted) if self._quoted.size else base

    def _grow(self) -> None:
        """Copying a large table touches new memory twice, so room for all of it is then reserved."""
        size = len(self.bits)
        larger = empty_blocks(2 * size) if size < _LARGE_TABLE else reserved_blocks(size + _RESERVE)
        larger[: self._used] = self.bits[: self._used]
        self.bits = larger

    def _allocate(self, tag_list: int, base: int) -> int:
        """A class with the bits of the base, or with none."""
        if self._used + self._class_blocks > len(self.bits):
            self._grow()
        class_at = self._used + layout.CLASS_HEAD_BLOCKS
        self._used += self._class_blocks
        self._budget.charge(100 + 8 * self._class_blocks)
        self.bits[class_at + layout.CLASS_TAGS] = tag_list
        if base >= 0:
            self.bits[class_at : self._used] = self.bits[base : base + self._used - class_at]
        return class_at

    def _new_class(self, tag_list: int, base: int, added: Ints) -> int:
        """`added` are those of its tags that the base lacks."""
        class_at = self._allocate(tag_list, base)
        self._note_tags(tag_list, True)
        under = self._entries_under
        for at in range(added.size):
            tag = added.cells[at]
            for place in range(under.starts.cells[tag], under.starts.cells[tag + 1]):
                entry = under.cells[place]
                set_number = self._entry_sets.cells[entry]
                if not self.has(class_at, set_number) and self._has_entry(entry):
                    self._flip(class_at, set_number)
        self._note_tags(tag_list, False)
        for block in range(self.set_blocks):
            while self._undecided[block]:
                set_number = primitives.BLOCK_BITS * block + primitives.lowest_bit(self._undecided[block])
                self._undecided[block] ^= primitives.bit(set_number)
                if self._combination_holds(class_at, set_number) != self.has(class_at, set_number):
                    self._flip(class_at, set_number)
        return class_at

    def _note_tags(self, tag_list: int, are_met: bool) -> None:
        for at in range(self._tag_lists.start(tag_list), self._tag_lists.stop(tag_list)):
            self._has_tag.cells[self._tag_lists.cells[at]] = are_met

    def _has_entry(self, entry: int) -> bool:
        for at in range(self.entries.starts.cells[entry], self.entries.starts.cells[entry + 1]):
            if not self._has_tag.cells[self.entries.cells[at]]:
                return False
        return True

    def _flip(self, class_at: int, set_number: int) -> None:
        """From not meeting a set to meeting it, or back. The rules that aim at the set flip with it."""
        self.bits[class_at + primitives.block_of(set_number)] ^= primitives.bit(set_number)
        for at in range(self._parents.starts.cells[set_number], self._parents.starts.cells[set_number + 1]):
            parent = self._parents.cells[at]
            if parent > set_number:  # always so, but a damaged table must not make the work endless
                self._undecided[primitives.block_of(parent)] |= primitives.bit(parent)
        for at in range(self._aimed_at.starts.cells[set_number], self._aimed_at.starts.cells[set_number + 1]):
            rule = self._aimed_at.cells[at]
            self.bits[class_at + self.set_blocks + primitives.block_of(rule)] ^= primitives.bit(rule)

    def _combination_holds(self, class_at: int, set_number: int) -> bool:
        """From left to right, and OR binds loosest."""
        flags = self.set_flags.cells[set_number]
        if flags & layout.UNIFIES_MEMBERS:
            return True  # it is undecided only because it may meet one of the members that it wraps
        holds = False
        for at in range(self.members.starts.cells[set_number], self.members.starts.cells[set_number + 1]):
            member = self.members.cells[at]
            operator = self.operators.cells[at]
            if operator == layout.OR:
                if holds:
                    return True
                holds = self.has(class_at, member)
            elif operator == layout.PLUS:
                holds = holds and self.has(class_at, member)
            elif self.has(class_at, member) and not self.set_flags.cells[member] & layout.DYNAMIC:
                # Only what is surely met can be taken away.
                if operator == layout.FAIL_FAST and not flags & layout.DYNAMIC:
                    return False
                holds = False
        return holds
