"""Classifies new words: from their values to atoms, to tests, to patterns, to vectors.

Indexes lead from each of these to the next, so a word costs only as much as the rules that concern it.
"""

from __future__ import annotations

from rudrico.core.integers import Ints, Lists, Rows
from rudrico.core.program import ALWAYS, AMBIGUOUS, ANNOTATED, WINDOW, Program
from rudrico.core.values import ValueIndex, loaded
from rudrico.core.vectors import Pool, Vector, bits_from_hex
from rudrico.core.words import Kind, Reading, Tags, Word, Words
from rudrico.model import nfc


class Classifier:
    def __init__(self, program: Program, words: Words) -> None:
        self._program = program
        self._words = words
        self._indexes = {name: ValueIndex(program, name) for name in {*program.names, "surface"}}
        self._surfaces = self._indexes.pop("surface")
        self._lemmas = self._indexes.pop("lemma", None)
        self._clauses_under = loaded(program, "clauses_under")
        self._clause_atoms = loaded(program, "clause_atoms")
        self._clause_tests = loaded(program, "clause_tests")
        self._patterns_under = loaded(program, "patterns_under")
        self._needed = loaded(program, "needed")
        self._forbidden = loaded(program, "forbidden")
        self._served = loaded(program, "served")
        self._is_word_test = loaded(program, "word_tests")
        # Flags for the atoms of one reading, and for each test how many readings of one word meet it.
        self._has_atom = Ints(program.atom_count)
        self._meeting = Ints(self._is_word_test.size)
        self._readings = 0
        self._look, self._key, self._found, self._met, self._rules = Ints(), Ints(), Ints(), Ints(), Ints()
        self.start()

    def start(self) -> None:
        """Forgets everything, for a new generation of words."""
        self.pool = Pool(self._program.size)
        self._atom_sets = Rows()
        self._sets = Lists()  # of tests or of patterns
        self._atom_sets.number(Ints())
        self._sets.append(Ints())
        self._looks = Rows()  # the atoms of a surface, then those of each reading's tags and lemma
        self._kinds: list[Kind] = []
        self._reading_looks = Rows()
        self._tests_of_look = Ints()
        self._tests_of_readings = Ints()
        self._general_facts = Rows()
        self._general_kinds: list[Kind] = []
        self._vector_keys = Rows()
        self._vectors: list[Vector] = []
        ended = [bits_from_hex(text) for text in self._program.ended]
        at_edge = [bits_from_hex(text) for text in self._program.at_edge]
        self._blank = self._kind_of([self.pool.of(bits) for bits in ended])
        self.end = self._words.word("", [])
        self.end.kind = self._kind_of([self.pool.of(ended[at] | at_edge[at]) for at in range(WINDOW)])

    def _kind_of(self, vectors: list[Vector]) -> Kind:
        kind = Kind.__new__(Kind)
        kind.at0, kind.at1, kind.at2, kind.at3 = vectors
        kind.general_patterns = kind.own_patterns = kind.tests = 0
        return kind

    def accepts(self, kind: Kind, pattern: int) -> bool:
        return self._sets.has(kind.general_patterns, pattern) or self._sets.has(kind.own_patterns, pattern)

    def meets(self, kind: Kind, reading: int, test: int) -> bool:
        return self._sets.has(self._tests_of_readings.cells[kind.tests + reading], test)

    def kind(self, word: Word) -> Kind:
        if word.kind is not None:
            return word.kind
        if word.surface_atoms < 0:
            word.surface_atoms = self._atoms_of_value(self._surfaces, word.surface)
        self._look.size = 0
        self._look.add(word.surface_atoms)
        for reading in word.readings:
            self._add_to_look(reading)
        number = self._looks.number(self._look)
        if number == len(self._kinds):
            before = self.pool.bytes_used()
            self._kinds.append(self._new_kind())
            self._words.weight += 300 + 16 * self._look.size + self.pool.bytes_used() - before
        kind = word.kind = self._kinds[number]
        return kind

    def _add_to_look(self, reading: Reading) -> None:
        if reading.tags.atoms < 0:
            reading.tags.atoms = self._atoms_of_tags(reading.tags)
        if reading.lemma_atoms < 0:
            reading.lemma_atoms = (
                0 if self._lemmas is None else self._atoms_of_value(self._lemmas, reading.lemma)
            )
        self._look.add(reading.tags.atoms)
        self._look.add(reading.lemma_atoms)

    def _found_set(self) -> int:
        """The number of the set that was gathered in `_found`. The empty set is 0."""
        self._found.make_set()
        self._words.weight += 8 * self._found.size
        return self._sets.append(self._found) if self._found.size else 0

    def _found_atoms(self) -> int:
        """Likewise, but equal sets have one number."""
        self._found.make_set()
        self._words.weight += 8 * self._found.size
        return self._atom_sets.number(self._found) if self._found.size else 0

    def _atoms_of_value(self, index: ValueIndex, value: str) -> int:
        self._found.size = 0
        index.add_atoms(value, self._found)
        return self._found_atoms()

    def _atoms_of_tags(self, tags: Tags) -> int:
        self._found.size = 0
        self._found.add(ANNOTATED)
        for name, value in tags.properties:
            index = self._indexes.get(name if name.isascii() else nfc(name))
            if index is not None:
                index.add_atoms(value, self._found)
        return self._found_atoms()

    def _tests_met(self, of_surface: int, of_tags: int, of_lemma: int) -> int:
        """The set of tests that a reading with these sets of atoms meets."""
        atoms = self._key
        atoms.size = 0
        atoms.add(of_surface)
        atoms.add(of_tags)
        atoms.add(of_lemma)
        number = self._reading_looks.number(atoms)
        if number < self._tests_of_look.size:
            return self._tests_of_look.cells[number]
        atoms.size = 0
        atoms.add(ALWAYS)
        for own in (of_surface, of_tags, of_lemma):
            atoms.extend(self._atom_sets, self._atom_sets.start(own), self._atom_sets.stop(own))
        for at in range(atoms.size):
            self._has_atom.cells[atoms.cells[at]] = 1
        self._found.size = 0
        for at in range(atoms.size):
            self._gather_tests(atoms.cells[at])
        for at in range(atoms.size):
            self._has_atom.cells[atoms.cells[at]] = 0
        self._tests_of_look.add(self._found_set())
        return self._tests_of_look.cells[number]

    def _gather_tests(self, atom: int) -> None:
        for entry in range(self._clauses_under.start(atom), self._clauses_under.stop(atom)):
            clause = self._clauses_under.cells[entry]
            for at in range(self._clause_atoms.start(clause), self._clause_atoms.stop(clause)):
                if not self._has_atom.cells[self._clause_atoms.cells[at]]:
                    break
            else:
                self._found.add(self._clause_tests.cells[clause])

    def _count(self, tests: int) -> None:
        for at in range(self._sets.start(tests), self._sets.stop(tests)):
            test = self._sets.cells[at]
            if not self._meeting.cells[test]:
                self._met.add(test)
            self._meeting.cells[test] += 1

    def _new_kind(self) -> Kind:
        """For the look in `_look`."""
        look = self._look
        first_reading = self._tests_of_readings.size
        self._readings = look.size >> 1
        self._met.size = 0
        for at in range(1, look.size, 2):
            tests = self._tests_met(look.cells[0], look.cells[at], look.cells[at + 1])
            self._tests_of_readings.add(tests)
            self._count(tests)
        if not self._readings:
            self._count(self._tests_met(look.cells[0], 0, 0))
        elif self._readings > 1:
            self._met.add(AMBIGUOUS)
            self._meeting.cells[AMBIGUOUS] = 1
        general = self._general_kind()
        own = self._patterns_met(1)
        kind = self._extended(general, own, True)
        kind.general_patterns, kind.own_patterns, kind.tests = general.general_patterns, own, first_reading
        for at in range(self._met.size):
            self._meeting.cells[self._met.cells[at]] = 0
        return kind

    def _general_kind(self) -> Kind:
        """Most patterns name no surface or lemma. Their vectors serve all words with the same facts."""
        facts = self._key
        facts.size = 0
        for at in range(self._met.size):
            test = self._met.cells[at]
            if not self._is_word_test.cells[test]:
                facts.add(2 * test + self._is_fact(2 * test + 1))
        facts.make_set()
        number = self._general_facts.number(facts)
        if number == len(self._general_kinds):
            patterns = self._patterns_met(0)
            kind = self._extended(self._blank, patterns, False)
            kind.general_patterns = patterns
            self._general_kinds.append(kind)
        return self._general_kinds[number]

    def _is_fact(self, fact: int) -> bool:
        meeting = self._meeting.cells[fact >> 1]
        return meeting > 0 and (not fact & 1 or meeting == self._readings)

    def _patterns_met(self, about_words: int) -> int:
        self._found.size = 0
        for at in range(self._met.size):
            key = 2 * self._met.cells[at] + about_words
            for entry in range(self._patterns_under.start(key), self._patterns_under.stop(key)):
                pattern = self._patterns_under.cells[entry]
                if self._all_are(self._needed, pattern, True) and self._all_are(
                    self._forbidden, pattern, False
                ):
                    self._found.add(pattern)
        return self._found_set()

    def _all_are(self, facts: Lists, pattern: int, wanted: bool) -> bool:
        for at in range(facts.start(pattern), facts.stop(pattern)):
            if self._is_fact(facts.cells[at]) != wanted:
                return False
        return True

    def _extended(self, base: Kind, patterns: int, share_bits: bool) -> Kind:
        kind = Kind.__new__(Kind)
        kind.at0 = self._vector(base.at0, 0, patterns, share_bits)
        kind.at1 = self._vector(base.at1, 1, patterns, share_bits)
        kind.at2 = self._vector(base.at2, 2, patterns, share_bits)
        kind.at3 = self._vector(base.at3, 3, patterns, share_bits)
        return kind

    def _vector(self, base: Vector, place: int, patterns: int, share_bits: bool) -> Vector:
        """The base, and the rules that these patterns serve at this place."""
        key = self._key
        key.size = count = 0
        for at in range(self._sets.start(patterns), self._sets.stop(patterns)):
            served = self._sets.cells[at] * WINDOW + place
            if own := self._served.stop(served) - self._served.start(served):
                key.add(served)
                count += own
        if not count:
            return base
        if share_bits and count <= self.pool.most_extras:
            return self.pool.with_extras(base, self._rules_served(key.size))
        key.add(base.offset)
        number = self._vector_keys.number(key)
        if number == len(self._vectors):
            self._vectors.append(self.pool.with_bits(base, self._rules_served(key.size - 1)))
        return self._vectors[number]

    def _rules_served(self, count: int) -> Ints:
        """By the first lists that `_key` names."""
        self._rules.size = 0
        for at in range(count):
            served = self._key.cells[at]
            self._rules.extend(self._served, self._served.start(served), self._served.stop(served))
        return self._rules
