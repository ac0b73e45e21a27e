cimport cython

from rudrico.core cimport primitives
from rudrico.core.classes cimport Classes
from rudrico.core.cohorts cimport Cohort, Part
from rudrico.core.integers cimport Ints, Lists

cdef int _ALL_AT, _NONE_AT, _SOME_BEFORE, _NONE_WHILE, _BACKWARDS, _FROM_FOUND, _MARGIN

@cython.final
cdef class Screens:
    cdef unsigned long long[::1] _met
    cdef int[::1] _near, _near_starts
    cdef Classes _classes
    cdef Lists _tests
    cdef Py_ssize_t _count, _blocks
    @cython.locals(near=Lists, others=Lists, own_near=Ints, own_others=Ints, rule=int, test=Py_ssize_t, block=int,
                   asked=int, offset=int, wanted=int)
    cdef int _sort_tests(self, Lists tests) except -1
    @cython.locals(end=Py_ssize_t, block=Py_ssize_t)
    cdef int resize(self, Py_ssize_t count) except -1
    @cython.locals(is_first=bint, place=Py_ssize_t)
    cdef int note(self, Cohort cohort, Py_ssize_t at) except -1
    @cython.locals(base=Py_ssize_t, index=Py_ssize_t, test=cython.uint)
    cdef int failure(self, int rule, Py_ssize_t at) except -2
    @cython.locals(own=cython.ulonglong)
    cdef inline bint _has(self, Py_ssize_t place, bint is_all, int number) except -1
    @cython.locals(tests=Lists, test=Py_ssize_t, place=Py_ssize_t, holds=bint, found=Py_ssize_t, direction=int, asked=int)
    cdef int _far_failure(self, int rule, Py_ssize_t at) except -2
    cdef inline Py_ssize_t _find(self, int wanted, int barrier, Py_ssize_t place, int direction, bint needs_barrier) except -2
