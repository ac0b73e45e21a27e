cimport cython

from rudrico.core.integers cimport Ints, Lists, Rows
from rudrico.core.values cimport ValueIndex
from rudrico.core.vectors cimport Pool, Vector
from rudrico.core.words cimport Kind, Reading, Tags, Word, Words

cdef int ALWAYS, AMBIGUOUS, ANNOTATED, WINDOW

@cython.final
cdef class Classifier:
    cdef object _program
    cdef Words _words
    cdef dict _indexes
    cdef ValueIndex _surfaces, _lemmas
    cdef Lists _clauses_under, _clause_atoms, _clause_tests, _patterns_under, _needed, _forbidden, _served
    cdef Ints _is_word_test, _has_atom, _meeting, _look, _key, _found, _met, _rules
    cdef Ints _tests_of_look, _tests_of_readings
    cdef int _readings
    cdef Lists _sets
    cdef Rows _atom_sets, _looks, _reading_looks, _general_facts, _vector_keys
    cdef list[Kind] _kinds, _general_kinds
    cdef list[Vector] _vectors
    cdef Kind _blank
    cdef Pool pool
    cdef Word end
    cdef int start(self) except -1
    @cython.locals(kind=Kind)
    cdef Kind _kind_of(self, list vectors)
    cdef bint accepts(self, Kind kind, int pattern) except -1
    cdef bint meets(self, Kind kind, int reading, int test) except -1
    cdef Kind kind(self, Word word)
    cdef int _add_to_look(self, Reading reading) except -1
    cdef int _found_set(self) except? -1
    cdef int _found_atoms(self) except? -1
    cdef int _atoms_of_value(self, ValueIndex index, str value) except? -1
    @cython.locals(index=ValueIndex)
    cdef int _atoms_of_tags(self, Tags tags) except? -1
    @cython.locals(own=int)
    cdef int _tests_met(self, int of_surface, int of_tags, int of_lemma) except? -1
    cdef int _gather_tests(self, int atom) except -1
    cdef int _count(self, int tests) except -1
    cdef Kind _new_kind(self)
    cdef Kind _general_kind(self)
    cdef inline bint _is_fact(self, int fact) except -1
    cdef int _patterns_met(self, int about_words) except? -1
    cdef inline bint _all_are(self, Lists facts, int pattern, bint wanted) except -1
    @cython.locals(kind=Kind)
    cdef Kind _extended(self, Kind base, int patterns, bint share_bits)
    @cython.locals(own=int, count=Py_ssize_t)
    cdef Vector _vector(self, Vector base, int place, int patterns, bint share_bits)
    cdef Ints _rules_served(self, Py_ssize_t count)
