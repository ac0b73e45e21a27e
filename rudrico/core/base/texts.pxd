cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport HashSlots, Ints

cdef bytes _DIGITS, _BYTE_ORDER_MARK

cpdef str normalised(str text)
cpdef str comparable(str text, bint ignores_case)
@cython.locals(at=Py_ssize_t)
cpdef Py_ssize_t utf8_end(bytes data) except -1
@cython.locals(size=int, later=Py_ssize_t, lead=cython.uchar, second=cython.uchar)
cdef int _character_size(bytes data, Py_ssize_t at) except -1


@cython.final
cdef class Buffer:
    cdef bytearray _data  # its first `size` bytes are in use
    cdef public Py_ssize_t size

    cpdef int add(self, bytes data) except -1
    cdef int add_range(self, bytes data, Py_ssize_t start, Py_ssize_t stop) except -1
    cdef inline bytearray room_for(self, Py_ssize_t count)
    @cython.locals(digit=Py_ssize_t)
    cdef int add_number(self, Py_ssize_t number) except -1
    cpdef bytes take(self)


@cython.final
cdef class InternedTexts:
    cdef list[bytes] texts  # by their numbers
    cdef HashSlots _slots

    @cython.locals(number=int)
    cdef Py_ssize_t _slot_of(self, int code, bytes data, Py_ssize_t start, Py_ssize_t stop) except? -1
    cdef inline bint _equals(self, int number, bytes data, Py_ssize_t start, Py_ssize_t stop) except -1
    cdef int find(self, bytes data, Py_ssize_t start, Py_ssize_t stop) except? -2
    @cython.locals(at=Py_ssize_t, number=int)
    cdef int find_all(self, bytes data, Ints starts, Ints stops, Ints numbers) except -1
    @cython.locals(number=int)
    cdef int intern(self, bytes text) except? -1
