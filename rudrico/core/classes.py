"""Readings that meet the same tags of a grammar are one kind. Its sets and rules are worked out once."""

from __future__ import annotations

from array import array

from rudrico.core import directives, primitives
from rudrico.core.cohorts import Cohort, Line, Part, Window
from rudrico.core.integers import Ints, Map, Rows
from rudrico.core.labels import END, Labels
from rudrico.core.program import Grammar
from rudrico.core.values import loaded
from rudrico.core.words import Words

_OR, _BOTH, _VETO = map(directives.OPERATORS.index, ("OR", "+", "^"))
_DYNAMIC, _BINDS_MEMBERS = directives.DYNAMIC, directives.BINDS_MEMBERS


def blocks(count: int) -> array[int]:
    return array("Q", (0,)) * max(count, 1)


class Classes:
    """A kind is a place in `bits`: a bit for each set that it meets, then one for each rule that aims at it.

    For a set that only a rule at work can decide, the bit says that the kind may meet it.
    """

    def __init__(self, grammar: Grammar, words: Words) -> None:
        self._words = words
        self.labels = Labels(grammar)
        self.entries, self.lists = loaded(grammar, "entries"), loaded(grammar, "lists")
        self.members, self.operators = loaded(grammar, "members"), loaded(grammar, "operators")
        self.set_flags, self._entry_sets = loaded(grammar, "set_flags"), loaded(grammar, "entry_sets")
        self._under, self._parents = loaded(grammar, "entries_under"), loaded(grammar, "parents")
        self._aimed_at = loaded(grammar, "aimed_at")
        self._always = grammar.always
        self.set_blocks = (self.lists.count + 63) >> 6
        self._width = 1 + self.set_blocks + ((grammar.size + 63) >> 6)  # the first block has the kind's row
        self._row, self._quoted = Ints(), Ints()
        self._has_tag = Ints(len(grammar.tags))
        self._doubtful = blocks(self.set_blocks)
        self.generation = words.generation
        self._line_count = 0
        self.start()

    def start(self) -> None:
        self.generation = self._words.generation
        self.labels.start()
        self.bits = blocks(64 * self._width)
        self._used = 0
        self._rows = Rows()
        self._kinds = Map()
        self._row.size = 0
        self._rows.number(self._row)

    def has(self, kind: int, number: int) -> bool:
        return (self.bits[kind + (number >> 6)] >> (number & 63)) & 1 != 0

    def has_tag(self, kind: int, tag: int) -> bool:
        return self._rows.has(self.bits[kind - 1], tag)

    def _add_met(self, number: int) -> None:
        if number:
            self._row.extend(self.labels.met, self.labels.met.start(number), self.labels.met.stop(number))

    def kind_of(self, line: Line, surroundings: int) -> int:
        if line.generation != self.generation:
            self._row.size = 0
            self._add_met(self.labels.of_text(line.wordform))
            if line.lemma:
                self._add_met(self.labels.of_text(line.lemma))
            for tag in line.tags:
                self._add_met(self.labels.of_text(tag))
            if line.mapping:
                self._add_met(self.labels.of_text(line.mapping))
            self._row.make_set()
            self._line_count = (self._line_count + 1) & 0x3FFFFFFF
            line.generation, line.number, line.kind = self.generation, self._line_count, -1
            line.row = self._rows.number(self._row)
            self._words.weight += 400 + 3 * len(line.lemma) + 8 * len(line.tags)
        if surroundings:
            return self._kind(line.row, surroundings)
        if line.kind < 0:
            line.kind = self._kind(line.row, 0)
        return line.kind

    def classify(self, cohort: Cohort, window: Window) -> None:
        """Gives each of its parts the kind that its line has in this place."""
        self._row.size = 0
        if cohort.blank:
            self._add_met(self.labels.of_blank(cohort.blank))
        if window.variables:
            self._add_met(self.labels.of_variables(window.variables))
        cohort.surroundings = cohort.inner_surroundings = (
            self._rows.number(self._row) if self._row.size else 0
        )
        if cohort.is_last:
            self._add_met(self.labels.of_text(END))
            cohort.surroundings = self._rows.number(self._row)
        for reading in cohort.seen:
            self.classify_reading(reading, cohort)

    def classify_reading(self, reading: Part, cohort: Cohort) -> None:
        # A quirk: a reading that APPEND has made has no `<<<`.
        is_appended = reading.owner < 0 and not reading.hidden and reading is not cohort.head
        surroundings = cohort.inner_surroundings if is_appended else cohort.surroundings
        part: Part | None = reading
        while part is not None:
            part.kind = self.kind_of(part.line, surroundings)
            part, surroundings = part.deeper, cohort.inner_surroundings

    def _kind(self, row: int, surroundings: int) -> int:
        kind = self._kinds.get(row, surroundings, 0)
        if kind < 0:
            self._row.size = 0
            self._row.extend(self._rows, self._rows.starts.cells[row], self._rows.starts.cells[row + 1])
            self._row.extend(
                self._rows, self._rows.starts.cells[surroundings], self._rows.starts.cells[surroundings + 1]
            )
            for tag in self._always:
                self._row.add(tag)
            self._row.make_set()
            kind = self._kind_of_row()
            self._kinds.put(row, surroundings, 0, kind)
        return kind

    def _kind_of_row(self) -> int:
        """Many kinds differ only in their quoted tags, so each starts as a copy of the one without those."""
        whole, count = self._rows.number(self._row), 0
        self._quoted.size = 0
        for at in range(self._row.size):
            tag = self._row.cells[at]
            if self.labels.texts[tag].startswith('"'):
                self._quoted.add(tag)
            else:
                self._row.cells[count], count = tag, count + 1
        self._row.size = count
        plain = self._rows.number(self._row)
        base = self._kinds.get(plain, 0, 1)
        if base < 0:
            base = self._new_kind(plain, -1, self._row)
            self._kinds.put(plain, 0, 1, base)
        return self._new_kind(whole, base, self._quoted) if self._quoted.size else base

    def _new_kind(self, row: int, base: int, added: Ints) -> int:
        if self._used + self._width > len(self.bits):
            larger = blocks(2 * len(self.bits))
            larger[: self._used] = self.bits[: self._used]
            self.bits = larger
        self.bits[self._used] = row
        kind, self._used = self._used + 1, self._used + self._width
        self._words.weight += 100 + 8 * self._width
        if base >= 0:
            self.bits[kind : self._used] = self.bits[base : base + self._width - 1]
        self._flag_tags(row, 1)
        for at in range(added.size):
            tag = added.cells[at]
            for place in range(self._under.starts.cells[tag], self._under.starts.cells[tag + 1]):
                entry = self._under.cells[place]
                if not self.has(kind, self._entry_sets.cells[entry]) and self._has_entry(entry):
                    self._turn(kind, self._entry_sets.cells[entry])
        self._flag_tags(row, 0)
        # A set's members have lower numbers, so they are settled before it.
        for block in range(self.set_blocks):
            while self._doubtful[block]:
                number = 64 * block + primitives.lowest_bit(self._doubtful[block])
                self._doubtful[block] ^= primitives.bit(number)
                if self._combination_holds(kind, number) != self.has(kind, number):
                    self._turn(kind, number)
        return kind

    def _flag_tags(self, row: int, flag: int) -> None:
        for at in range(self._rows.start(row), self._rows.stop(row)):
            self._has_tag.cells[self._rows.cells[at]] = flag

    def _has_entry(self, entry: int) -> bool:
        for at in range(self.entries.starts.cells[entry], self.entries.starts.cells[entry + 1]):
            if not self._has_tag.cells[self.entries.cells[at]]:
                return False
        return True

    def _turn(self, kind: int, number: int) -> None:
        """From not meeting a set to meeting it, or back."""
        self.bits[kind + (number >> 6)] ^= primitives.bit(number)
        for at in range(self._parents.starts.cells[number], self._parents.starts.cells[number + 1]):
            parent = self._parents.cells[at]
            if parent > number:
                self._doubtful[parent >> 6] |= primitives.bit(parent)
        for at in range(self._aimed_at.starts.cells[number], self._aimed_at.starts.cells[number + 1]):
            rule = self._aimed_at.cells[at]
            self.bits[kind + self.set_blocks + (rule >> 6)] ^= primitives.bit(rule)

    def _combination_holds(self, kind: int, number: int) -> bool:
        flags = self.set_flags.cells[number]
        if flags & _BINDS_MEMBERS:
            return True
        holds = False
        for at in range(self.members.starts.cells[number], self.members.starts.cells[number + 1]):
            member, operator = self.members.cells[at], self.operators.cells[at]
            if operator == _OR:
                if holds:
                    return True
                holds = self.has(kind, member)
            elif operator == _BOTH:
                holds = holds and self.has(kind, member)
            elif self.has(kind, member) and not self.set_flags.cells[member] & _DYNAMIC:
                if operator == _VETO and not flags & _DYNAMIC:
                    return False
                holds = False
        return holds
