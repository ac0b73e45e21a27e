cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport IntLists, Ints
from rudrico.core.cg cimport layout
from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport CgReading, Cohort

@cython.final
cdef class Prefilter:
    cdef primitives.Block[::1] _met  # the margin, the window's cohorts, and the margin again: see layout.py
    cdef int[::1] _packed, _packed_starts  # each rule's tests that stay within the margin, as in an IntLists
    cdef IntLists _far_tests  # each rule's other tests, as records
    cdef ReadingClasses _classes
    cdef Py_ssize_t _cohort_count
    cdef Py_ssize_t _set_blocks

    @cython.locals(packed=IntLists, far=IntLists, rule=int, test=Py_ssize_t, offset=int)
    cdef int _sort_tests(self, IntLists tests) except -1
    @cython.locals(question=int, wanted=int, half=int, block=int, failing_value=int)
    cdef int _pack(self, IntLists tests, Py_ssize_t test) except -1
    cdef inline Py_ssize_t _half_start(self, Py_ssize_t at, int half) noexcept
    @cython.locals(block=Py_ssize_t)
    cdef int resize(self, Py_ssize_t cohort_count) except -1
    @cython.locals(is_first=bint, block=Py_ssize_t)
    cdef int note(self, Cohort cohort, Py_ssize_t at) except -1
    @cython.locals(shift=Py_ssize_t, index=Py_ssize_t, test=cython.uint, block=cython.ulonglong)
    cdef int failure(self, int rule, Py_ssize_t at) except -2
    cdef inline bint _has(self, Py_ssize_t at, int half, int set_number) except -1
    @cython.locals(test=Py_ssize_t, stop=Py_ssize_t, place=Py_ssize_t, last_find=Py_ssize_t, holds=bint)
    cdef int _far_failure(self, int rule, Py_ssize_t at) except -2
    @cython.locals(step=int, within_barriers=bint)
    cdef inline Py_ssize_t _scan(self, Py_ssize_t test, Py_ssize_t place) except -2
