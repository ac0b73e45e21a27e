cimport cython

from rudrico.core cimport primitives
from rudrico.core.integers cimport Ints, Lists

cdef list _NOTHING, _NO_PATTERNS

@cython.final
cdef class _Pattern:
    cdef readonly list atoms
    cdef str _pattern, _needed
    cdef object _flags, _fullmatch
    cpdef bint may_start(self, str character) except -1
    cdef bint matches(self, str value) except -1

@cython.final
cdef class ValueIndex:
    cdef bint _folds
    cdef object _prefix_code
    cdef bytes _prefix, _keys
    cdef int[::1] _key_starts
    cdef Lists _buckets, _atoms
    cdef dict _by_ending, _by_mark, _by_start
    @cython.locals(bucket=int, code=cython.longlong)
    cdef list _listing(self, bytes key)
    cdef list _negated
    cdef list[_Pattern] _others
    cdef _Pattern _add_pattern(self, str text, bint ignore_case)
    cdef list _starting(self, str character)
    @cython.locals(mark=str, normal=str, key=str)
    cpdef list matching(self, str value)
    cdef int add_atoms(self, str value, Ints atoms) except -1

cdef list _with_matches(list found, list[_Pattern] patterns, str value)
