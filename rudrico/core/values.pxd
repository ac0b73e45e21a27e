cimport cython

from rudrico.core.integers cimport Ints

cdef list _NOTHING, _NO_PATTERNS

@cython.final
cdef class _Pattern:
    cdef readonly list atoms
    cdef str _pattern, _needed
    cdef object _flags, _compiled
    cdef bint matches(self, str value)

@cython.final
cdef class ValueIndex:
    cdef bint _folds
    cdef dict _literals, _by_ending
    cdef list _negated
    cdef list[_Pattern] _others
    cdef _Pattern _add_pattern(self, str text, bint ignore_case)
    cpdef list matching(self, str value)
    cdef int add_atoms(self, str value, Ints atoms) except -1

cdef list _with_matches(list found, list[_Pattern] patterns, str value)
