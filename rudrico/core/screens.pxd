cimport cython

from rudrico.core cimport primitives
from rudrico.core.classes cimport Classes
from rudrico.core.cohorts cimport Cohort, Part
from rudrico.core.integers cimport Lists

cdef int _ALL_AT, _NONE_AT, _SOME_BEFORE, _NONE_WHILE, _BACKWARDS, _FROM_FOUND

@cython.final
cdef class Screens:
    cdef unsigned long long[::1] _met
    cdef Classes _classes
    cdef Lists _tests
    cdef Py_ssize_t _count, _blocks
    cdef int resize(self, Py_ssize_t count) except -1
    @cython.locals(is_first=bint)
    cdef int note(self, Cohort cohort, Py_ssize_t at) except -1
    @cython.locals(tests=Lists, test=Py_ssize_t, place=Py_ssize_t, own=cython.ulonglong, holds=bint,
                   found=Py_ssize_t, direction=int, asked=int)
    cdef int failure(self, int rule, Py_ssize_t at) except -2
    @cython.locals(own=cython.ulonglong)
    cdef inline Py_ssize_t _find(self, int wanted, int barrier, Py_ssize_t place, int direction, bint needs_barrier) except -2
