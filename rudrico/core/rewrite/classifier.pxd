cimport cython

from rudrico.core.base cimport texts
from rudrico.core.base.integers cimport InternedLists, IntLists, Ints
from rudrico.core.base.vocab cimport Reading, Tags, Vocab, Word
from rudrico.core.rewrite cimport layout
from rudrico.core.rewrite.values cimport ValueIndex
from rudrico.core.rewrite.vectors cimport RuleVector, VectorPool

cdef int _EMPTY_SET


@cython.final
@cython.no_gc
cdef class WordClass:
    # For each place in the window: the rules that accept such a word there, or may have ended before it.
    cdef RuleVector at0, at1, at2, at3
    cdef int general_patterns, lexical_patterns  # the sets of patterns that it meets, in the classifier's `_sets`
    cdef int first_reading  # where its readings start in the classifier's `_tests_of_readings`


@cython.final
cdef class Classifier:
    cdef object _compiled
    cdef Vocab _vocab
    cdef VectorPool pool
    cdef Word end  # stands after a sentence's last word

    cdef ValueIndex _surfaces, _lemmas  # the second is None if no rule tests a lemma
    cdef dict _properties  # the index of each other name
    # The compiler's tables, which layout.py describes.
    cdef IntLists _clauses_under, _clause_atoms, _clause_tests, _lexical_tests
    cdef IntLists _patterns_under, _needed, _forbidden, _served

    # What has been worked out in this generation. Each interning table numbers the list below it.
    cdef InternedLists _atom_sets
    cdef IntLists _sets  # sorted sets of tests or of patterns
    cdef InternedLists _signatures
    cdef list[WordClass] _classes
    cdef InternedLists _reading_signatures  # the atoms of a surface, of some tags and of a lemma
    cdef Ints _tests_of_signature
    cdef InternedLists _general_facts
    cdef list[WordClass] _general_classes
    cdef InternedLists _vector_keys  # some lists of `_served`, and then the offset of a base vector
    cdef list[RuleVector] _vectors
    cdef Ints _tests_of_readings  # for each reading of each class: the set of tests that it meets
    cdef WordClass _meets_nothing

    # About the word being classified. The two tables of counts are all zeros between calls.
    cdef Ints _signature
    cdef int _reading_count
    cdef Ints _has_atom  # for each atom: 1 if the reading at hand meets it
    cdef Ints _readings_meeting  # for each test: how many of the word's readings meet it
    cdef Ints _tests_met  # the tests whose count is not zero

    cdef Ints _key, _gathered, _rules  # room to put lists together in

    cdef int forget(self) except -1
    @cython.locals(word_class=WordClass)
    cdef WordClass _class_with(self, list vectors)
    cdef bint accepts(self, WordClass word_class, int pattern) except -1
    cdef bint meets(self, WordClass word_class, int reading, int test) except -1
    @cython.locals(word_class=WordClass)
    cdef WordClass class_of(self, Word word)
    cdef int _add_to_signature(self, Reading reading) except -1
    cdef int _gathered_set(self) except? -1
    cdef int _gathered_atoms(self) except? -1
    cdef int _atoms_of_value(self, ValueIndex index, str value) except? -1
    @cython.locals(index=ValueIndex)
    cdef int _atoms_of_tags(self, Tags tags) except? -1
    cdef int _tests_of_reading(self, int of_surface, int of_tags, int of_lemma) except? -1
    cdef int _gather_tests(self, int atom) except -1
    cdef int _count_reading(self, int tests) except -1
    @cython.locals(at=Py_ssize_t)
    cdef WordClass _new_class(self)
    cdef WordClass _general_class(self)
    cdef inline bint _is_fact(self, int fact) except -1
    cdef int _patterns_met(self, int group) except? -1
    cdef inline bint _facts_are(self, IntLists facts, int pattern, bint wanted) except -1
    @cython.locals(word_class=WordClass)
    cdef WordClass _extended(self, WordClass base, int patterns, bint may_share)
    @cython.locals(count=Py_ssize_t)
    cdef RuleVector _vector(self, RuleVector base, int place, int patterns, bint may_share)
    cdef Ints _rules_served(self, Py_ssize_t count)
