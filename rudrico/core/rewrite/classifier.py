"""Sorts words into classes that no rule tells apart, and gives each class its vectors of rules.

A new word climbs the ladder of layout.py: from its values to the atoms that they meet, to tests, to patterns,
and to the rules that have those patterns at each place. Every rung is an index, in which a thing is filed
under its rarest part. So a word costs only as much as the rules that concern it, however many there are.

    casa, as CAT='nou' and as CAT='ver'
    atoms      CAT='nou' for one reading, and CAT='ver' for the other
    tests      [CAT='nou'] and [CAT='ver'], each met by some reading and not by every one
    patterns   [CAT='nou'][CAT='ver'], which rule 0 has at place 1
    vectors    at1 has bit 0

Each rung is cached. The atoms of a word's surface, tags and lemmas are its signature, and words with one
signature share a `WordClass`: `casa` and `canto` do, unless a rule names one of them. Most patterns name no
surface or lemma, so their vectors are made once for all the words with the same facts. That is the general
class, and a word's own class adds to it the few rules that name the word.

A class ignores variables: it says that a word may match, and the exact matcher decides. Classes belong to
one generation of the vocabulary, and `forget` must be called when another begins.
"""

from __future__ import annotations

from rudrico.core.base import texts
from rudrico.core.base.integers import InternedLists, IntLists, Ints
from rudrico.core.base.tables import loaded
from rudrico.core.base.vocab import Reading, Tags, Vocab, Word
from rudrico.core.rewrite import layout
from rudrico.core.rewrite.compiled import CompiledRules
from rudrico.core.rewrite.values import ValueIndex
from rudrico.core.rewrite.vectors import RuleVector, VectorPool, bits_from_hex

_EMPTY_SET = 0  # its number among the sets of atoms, and among those of tests and patterns


class WordClass:
    at0: RuleVector
    at1: RuleVector
    at2: RuleVector
    at3: RuleVector
    general_patterns: int
    lexical_patterns: int
    first_reading: int


class Classifier:
    def __init__(self, compiled: CompiledRules, vocab: Vocab) -> None:
        self._compiled = compiled
        self._vocab = vocab
        self._properties = {name: ValueIndex(compiled, name) for name in {*compiled.names, "surface"}}
        self._surfaces = self._properties.pop("surface")
        self._lemmas = self._properties.pop("lemma", None)
        self._clauses_under = loaded(compiled, "clauses_under")
        self._clause_atoms = loaded(compiled, "clause_atoms")
        self._clause_tests = loaded(compiled, "clause_tests")
        self._lexical_tests = loaded(compiled, "lexical_tests")
        self._patterns_under = loaded(compiled, "patterns_under")
        self._needed = loaded(compiled, "needed")
        self._forbidden = loaded(compiled, "forbidden")
        self._served = loaded(compiled, "served")
        self._signature = Ints()
        self._reading_count = 0
        self._has_atom = Ints(compiled.atom_count)
        self._readings_meeting = Ints(self._lexical_tests.size)
        self._tests_met = Ints()
        self._key = Ints()
        self._gathered = Ints()
        self._rules = Ints()
        self.forget()

    def forget(self) -> None:
        """For a new generation of words."""
        self.pool = VectorPool(self._compiled.size)
        self._atom_sets = InternedLists()
        self._atom_sets.intern(Ints())
        self._sets = IntLists()
        self._sets.append(Ints())
        self._signatures = InternedLists()
        self._classes: list[WordClass] = []
        self._reading_signatures = InternedLists()
        self._tests_of_signature = Ints()
        self._general_facts = InternedLists()
        self._general_classes: list[WordClass] = []
        self._vector_keys = InternedLists()
        self._vectors: list[RuleVector] = []
        self._tests_of_readings = Ints()
        ended = [bits_from_hex(text) for text in self._compiled.ended]
        at_edge = [bits_from_hex(text) for text in self._compiled.at_edge]
        self._meets_nothing = self._class_with([self.pool.of(bits) for bits in ended])
        self.end = self._vocab.word("", [])
        self.end.word_class = self._class_with(
            [self.pool.of(ended[place] | at_edge[place]) for place in range(layout.WINDOW)]
        )

    def _class_with(self, vectors: list[RuleVector]) -> WordClass:
        """One that meets no pattern."""
        word_class = WordClass.__new__(WordClass)
        word_class.at0, word_class.at1, word_class.at2, word_class.at3 = vectors
        word_class.general_patterns = _EMPTY_SET
        word_class.lexical_patterns = _EMPTY_SET
        word_class.first_reading = 0
        return word_class

    def accepts(self, word_class: WordClass, pattern: int) -> bool:
        if self._sets.has(word_class.general_patterns, pattern):
            return True
        return self._sets.has(word_class.lexical_patterns, pattern)

    def meets(self, word_class: WordClass, reading: int, test: int) -> bool:
        """Whether the reading at this index meets the test."""
        return self._sets.has(self._tests_of_readings.cells[word_class.first_reading + reading], test)

    def class_of(self, word: Word) -> WordClass:
        word_class: WordClass | None = word.word_class
        if word_class is not None:
            return word_class
        if word.surface_atoms < 0:
            word.surface_atoms = self._atoms_of_value(self._surfaces, word.surface)
        self._signature.size = 0
        self._signature.add(word.surface_atoms)
        for reading in word.readings:
            self._add_to_signature(reading)
        number = self._signatures.intern(self._signature)
        if number == len(self._classes):
            before = self.pool.bytes_used()
            self._classes.append(self._new_class())
            self._vocab.budget.charge(300 + 16 * self._signature.size + self.pool.bytes_used() - before)
        word.word_class = self._classes[number]
        return self._classes[number]

    # From values to atoms.

    def _add_to_signature(self, reading: Reading) -> None:
        if reading.tags.atoms < 0:
            reading.tags.atoms = self._atoms_of_tags(reading.tags)
        if self._lemmas is None:
            reading.lemma_atoms = _EMPTY_SET
        elif reading.lemma_atoms < 0:
            reading.lemma_atoms = self._atoms_of_value(self._lemmas, reading.lemma)
        at = self._signature.size
        self._signature.resize(at + layout.READING_CELLS)
        self._signature.cells[at + layout.READING_TAGS] = reading.tags.atoms
        self._signature.cells[at + layout.READING_LEMMA] = reading.lemma_atoms

    def _gathered_set(self) -> int:
        """Stores the tests or the patterns in `_gathered` as a set, and gives its number."""
        self._gathered.make_set()
        self._vocab.budget.charge(8 * self._gathered.size)
        return self._sets.append(self._gathered) if self._gathered.size else _EMPTY_SET

    def _gathered_atoms(self) -> int:
        """Likewise for atoms. Equal sets of those must have one number, as signatures are made of them."""
        self._gathered.make_set()
        self._vocab.budget.charge(8 * self._gathered.size)
        return self._atom_sets.intern(self._gathered) if self._gathered.size else _EMPTY_SET

    def _atoms_of_value(self, index: ValueIndex, value: str) -> int:
        self._gathered.size = 0
        index.add_atoms(value, self._gathered)
        return self._gathered_atoms()

    def _atoms_of_tags(self, tags: Tags) -> int:
        self._gathered.size = 0
        self._gathered.add(layout.ANNOTATED)
        for name, value in tags.properties:
            index = self._properties.get(texts.normalised(name))
            if index is not None:
                index.add_atoms(value, self._gathered)
        return self._gathered_atoms()

    # From atoms to tests.

    def _tests_of_reading(self, of_surface: int, of_tags: int, of_lemma: int) -> int:
        """The set of tests that a reading with these three sets of atoms meets."""
        self._key.size = 0
        self._key.add(of_surface)
        self._key.add(of_tags)
        self._key.add(of_lemma)
        number = self._reading_signatures.intern(self._key)
        if number < self._tests_of_signature.size:
            return self._tests_of_signature.cells[number]
        atoms = self._key
        atoms.size = 0
        atoms.add(layout.ALWAYS)
        self._atom_sets.copy_to(atoms, of_surface)
        self._atom_sets.copy_to(atoms, of_tags)
        self._atom_sets.copy_to(atoms, of_lemma)
        for at in range(atoms.size):
            self._has_atom.cells[atoms.cells[at]] = True
        self._gathered.size = 0
        for at in range(atoms.size):
            self._gather_tests(atoms.cells[at])
        for at in range(atoms.size):
            self._has_atom.cells[atoms.cells[at]] = False
        self._tests_of_signature.add(self._gathered_set())
        return self._tests_of_signature.cells[number]

    def _gather_tests(self, atom: int) -> None:
        """Those of the clauses filed under this atom whose other atoms the reading has too."""
        for entry in range(self._clauses_under.start(atom), self._clauses_under.stop(atom)):
            clause = self._clauses_under.cells[entry]
            for at in range(self._clause_atoms.start(clause), self._clause_atoms.stop(clause)):
                if not self._has_atom.cells[self._clause_atoms.cells[at]]:
                    break
            else:
                self._gathered.add(self._clause_tests.cells[clause])

    def _count_reading(self, tests: int) -> None:
        for at in range(self._sets.start(tests), self._sets.stop(tests)):
            test = self._sets.cells[at]
            if not self._readings_meeting.cells[test]:
                self._tests_met.add(test)
            self._readings_meeting.cells[test] += 1

    # From tests to patterns.

    def _new_class(self) -> WordClass:
        """For the word whose signature is in `_signature`."""
        signature = self._signature
        of_surface = signature.cells[layout.SIGNATURE_SURFACE]
        first_reading = self._tests_of_readings.size
        self._reading_count = (signature.size - layout.SIGNATURE_READINGS) // layout.READING_CELLS
        self._tests_met.size = 0
        for reading in range(self._reading_count):
            at = layout.SIGNATURE_READINGS + layout.READING_CELLS * reading
            of_tags = signature.cells[at + layout.READING_TAGS]
            of_lemma = signature.cells[at + layout.READING_LEMMA]
            tests = self._tests_of_reading(of_surface, of_tags, of_lemma)
            self._tests_of_readings.add(tests)
            self._count_reading(tests)
        if self._reading_count == 0:  # it still meets the tests on its surface alone
            self._count_reading(self._tests_of_reading(of_surface, _EMPTY_SET, _EMPTY_SET))
        elif self._reading_count > 1:
            self._tests_met.add(layout.AMBIGUOUS)
            self._readings_meeting.cells[layout.AMBIGUOUS] = 1
        general = self._general_class()
        lexical_patterns = self._patterns_met(layout.LEXICAL)
        word_class = self._extended(general, lexical_patterns, True)
        word_class.general_patterns = general.general_patterns
        word_class.lexical_patterns = lexical_patterns
        word_class.first_reading = first_reading
        for at in range(self._tests_met.size):
            self._readings_meeting.cells[self._tests_met.cells[at]] = 0
        return word_class

    def _general_class(self) -> WordClass:
        """The one that all words with these facts share, as far as no surface or lemma is named."""
        facts = self._key
        facts.size = 0
        for at in range(self._tests_met.size):
            test = self._tests_met.cells[at]
            if not self._lexical_tests.cells[test]:
                of_every = layout.FACTS_PER_TEST * test + layout.EVERY_READING
                of_some = layout.FACTS_PER_TEST * test + layout.SOME_READING
                facts.add(of_every if self._is_fact(of_every) else of_some)
        facts.make_set()
        number = self._general_facts.intern(facts)
        if number == len(self._general_classes):
            patterns = self._patterns_met(layout.GENERAL)
            general = self._extended(self._meets_nothing, patterns, False)
            general.general_patterns = patterns
            self._general_classes.append(general)
        return self._general_classes[number]

    def _is_fact(self, fact: int) -> bool:
        meeting = self._readings_meeting.cells[fact // layout.FACTS_PER_TEST]
        if fact % layout.FACTS_PER_TEST == layout.SOME_READING:
            return meeting > 0
        return meeting > 0 and meeting == self._reading_count

    def _patterns_met(self, group: int) -> int:
        """The set of the GENERAL or the LEXICAL patterns that the word meets."""
        self._gathered.size = 0
        for at in range(self._tests_met.size):
            filed = layout.PATTERN_GROUPS * self._tests_met.cells[at] + group
            for entry in range(self._patterns_under.start(filed), self._patterns_under.stop(filed)):
                pattern = self._patterns_under.cells[entry]
                has_needed = self._facts_are(self._needed, pattern, True)
                if has_needed and self._facts_are(self._forbidden, pattern, False):
                    self._gathered.add(pattern)
        return self._gathered_set()

    def _facts_are(self, facts: IntLists, pattern: int, wanted: bool) -> bool:
        for at in range(facts.start(pattern), facts.stop(pattern)):
            if self._is_fact(facts.cells[at]) != wanted:
                return False
        return True

    # From patterns to vectors.

    def _extended(self, base: WordClass, patterns: int, may_share: bool) -> WordClass:
        """Only a class that is not itself extended `may_share` its base's blocks, and have extras."""
        word_class = WordClass.__new__(WordClass)
        word_class.at0 = self._vector(base.at0, 0, patterns, may_share)
        word_class.at1 = self._vector(base.at1, 1, patterns, may_share)
        word_class.at2 = self._vector(base.at2, 2, patterns, may_share)
        word_class.at3 = self._vector(base.at3, 3, patterns, may_share)
        return word_class

    def _vector(self, base: RuleVector, place: int, patterns: int, may_share: bool) -> RuleVector:
        """The base, and the rules that have one of these patterns at this place."""
        key = self._key
        key.size = 0
        count = 0
        for at in range(self._sets.start(patterns), self._sets.stop(patterns)):
            served = layout.WINDOW * self._sets.cells[at] + place
            rule_count = self._served.stop(served) - self._served.start(served)
            if rule_count:
                key.add(served)
                count += rule_count
        if not count:
            return base
        if may_share and count <= self.pool.most_extras:
            return self.pool.with_extras(base, self._rules_served(key.size))
        key.add(base.offset)
        number = self._vector_keys.intern(key)
        if number == len(self._vectors):
            self._vectors.append(self.pool.with_bits(base, self._rules_served(key.size - 1)))
        return self._vectors[number]

    def _rules_served(self, count: int) -> Ints:
        """The rules in the first so many lists that `_key` names."""
        self._rules.size = 0
        for at in range(count):
            self._served.copy_to(self._rules, self._key.cells[at])
        return self._rules
