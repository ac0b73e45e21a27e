cimport cython

from rudrico.core cimport primitives
from rudrico.core.integers cimport Ints, Slots

@cython.final
cdef class Buffer:
    cdef bytearray _data
    cdef public Py_ssize_t size
    cpdef int add(self, bytes data) except -1
    cdef int add_part(self, bytes data, Py_ssize_t start, Py_ssize_t stop) except -1
    cpdef bytes take(self)

@cython.final
cdef class Texts:
    cdef list[bytes] texts
    cdef Slots _slots
    @cython.locals(number=int)
    cdef Py_ssize_t _slot_of(self, int code, bytes data, Py_ssize_t start, Py_ssize_t stop) except? -1
    cdef inline bint _is(self, int number, bytes data, Py_ssize_t start, Py_ssize_t stop) except -1
    @cython.locals(at=Py_ssize_t, number=int)
    cdef int find_all(self, bytes data, Ints places, Ints numbers) except -1
    cdef int find(self, bytes data, Py_ssize_t start, Py_ssize_t stop) except? -2
    @cython.locals(number=int)
    cdef int number(self, bytes text) except? -1
