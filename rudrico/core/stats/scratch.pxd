cimport cython

from rudrico.core.base.integers cimport Ints
from rudrico.core.stats.weights cimport Reals

cdef int _LAST_ROUND

@cython.final
cdef class Sums:
    cdef Reals by_key  # 0 for every other key
    cdef Ints keys

    cdef int add(self, int key, double amount) except -1
    @cython.locals(total=double, at=Py_ssize_t)
    cdef double total(self) except? -1
    @cython.locals(at=Py_ssize_t)
    cdef int divide(self, double divisor) except -1
    @cython.locals(at=Py_ssize_t)
    cdef int clear(self) except -1

@cython.final
cdef class Notes:
    cdef Ints _values, _rounds  # by key
    cdef int _round

    cdef int get(self, int key) except -2
    cdef int put(self, int key, int value) except -1
    cdef int forget(self) except -1
