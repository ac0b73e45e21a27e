cimport cython

from rudrico.core cimport primitives

cdef class Ints:
    cdef int[::1] cells
    cdef Py_ssize_t size
    cdef int resize(self, Py_ssize_t size) except -1
    @cython.locals(larger=int[::1])
    cdef int _grow(self, Py_ssize_t capacity) except -1
    cdef int add(self, int value) except -1
    cdef int extend(self, Ints other, Py_ssize_t start, Py_ssize_t stop) except -1
    cdef int splice(self, Py_ssize_t position, Py_ssize_t removed, Py_ssize_t added) except -1
    cdef void make_set(self)
    cdef bint holds(self, int value, Py_ssize_t start, Py_ssize_t stop) except -1

cdef class Lists(Ints):
    cdef Ints starts
    cdef int count
    cdef int start(self, int number) except? -1
    cdef int stop(self, int number) except? -1
    cdef bint has(self, int number, int value) except -1
    cdef int append(self, Ints row) except? -1
    cdef int append_part(self, Ints row, Py_ssize_t start, Py_ssize_t stop) except? -1

@cython.final
cdef class Slots:
    cdef int[::1] _pairs
    cdef Py_ssize_t _mask
    cdef Ints _used
    cdef int expect(self, int code) except -1
    cdef Py_ssize_t first(self, int code) except? -1
    cdef Py_ssize_t next(self, Py_ssize_t slot, int code) except? -1
    cdef int entry(self, Py_ssize_t slot) except? -2
    cdef int fill(self, Py_ssize_t slot, int code) except -1
    cdef int _grow(self) except -1
    cdef int clear(self) except -1

@cython.final
cdef class Rows(Lists):
    cdef Slots _slots
    @cython.locals(number=int)
    cdef int number(self, Ints row) except? -1
    cdef bint _equals(self, int number, Ints row) except -1
    cdef int clear(self) except -1

@cython.final
cdef class Map:
    cdef int[::1] _cells
    cdef Py_ssize_t _mask, _count
    @cython.locals(at=Py_ssize_t)
    cdef inline Py_ssize_t _slot(self, int a, int b, int c) except -1
    cdef int expect(self, int a, int b, int c) except -1
    cdef int get(self, int a, int b, int c) except? -2
    @cython.locals(at=Py_ssize_t)
    cdef int put(self, int a, int b, int c, int value) except -1
