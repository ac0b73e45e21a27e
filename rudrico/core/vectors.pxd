cimport cython

from rudrico.core cimport primitives
from rudrico.core.integers cimport Ints

ctypedef unsigned long long Block

@cython.final
cdef class Vector:
    cdef Py_ssize_t offset
    cdef int first_extra, last_extra

@cython.final
cdef class Pool:
    cdef int _rule_count, _length, _stride, most_extras
    cdef Py_ssize_t _used
    cdef object _bits
    cdef Block[::1] _blocks
    cdef Ints _extras
    cdef Py_ssize_t bytes_used(self) except? -1
    cdef Vector _blank(self)
    cdef Vector of(self, rules)
    cdef Vector with_extras(self, Vector base, Ints rules)
    cdef Vector with_bits(self, Vector base, Ints rules)
    cdef inline bint has(self, Vector vector, int rule) except -1
    cdef int first_shared(self, Vector a, Vector b, Vector c, Vector d, int low) except? -1
    cdef inline int _first_extra(self, Vector own, Vector b, Vector c, Vector d, int low, int best) except? -1

@cython.locals(vector=Vector)
cdef Vector _vector(Py_ssize_t offset, int first_extra, int last_extra)
