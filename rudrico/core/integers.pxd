cimport cython

from rudrico.core cimport primitives

cdef class Ints:
    cdef int[::1] cells
    cdef Py_ssize_t size
    cdef void resize(self, Py_ssize_t size)
    @cython.locals(larger=int[::1])
    cdef void _grow(self, Py_ssize_t capacity)
    cdef void add(self, int value)
    cdef void extend(self, Ints other, Py_ssize_t start, Py_ssize_t stop)
    cdef void splice(self, Py_ssize_t position, Py_ssize_t removed, Py_ssize_t added)
    cdef void make_set(self)
    cdef bint holds(self, int value, Py_ssize_t start, Py_ssize_t stop)

cdef class Lists(Ints):
    cdef Ints _starts
    cdef int count
    cdef int start(self, int number)
    cdef int stop(self, int number)
    cdef bint has(self, int number, int value)
    cdef int append(self, Ints row)
    cdef int append_part(self, Ints row, Py_ssize_t start, Py_ssize_t stop)

@cython.final
cdef class Slots:
    cdef int[::1] _pairs
    cdef Py_ssize_t _mask
    cdef Ints _used
    cdef Py_ssize_t first(self, int code)
    cdef Py_ssize_t next(self, Py_ssize_t slot, int code)
    cdef int entry(self, Py_ssize_t slot) except? -2
    cdef void fill(self, Py_ssize_t slot, int code)
    cdef void _grow(self)
    cdef void clear(self)

@cython.final
cdef class Rows(Lists):
    cdef Slots _slots
    @cython.locals(number=int)
    cdef int number(self, Ints row)
    cdef bint _equals(self, int number, Ints row)
    cdef void clear(self)
