cimport cython

from rudrico.core.base cimport layout, primitives

cdef Py_ssize_t _MOST_FOR_INSERTION_SORT


cdef class Ints:
    cdef int[::1] cells  # replaced by a larger array as it grows, so do not keep it in a variable
    cdef Py_ssize_t size  # how many cells are in use

    cdef int resize(self, Py_ssize_t size) except -1
    @cython.locals(larger=int[::1])
    cdef int _grow(self, Py_ssize_t capacity) except -1
    cdef int add(self, int value) except -1
    cdef int extend(self, Ints other, Py_ssize_t start, Py_ssize_t stop) except -1
    cdef int splice(self, Py_ssize_t position, Py_ssize_t removed, Py_ssize_t added) except -1
    cdef void make_set(self)
    cdef bint holds(self, int value, Py_ssize_t start, Py_ssize_t stop) except -1


cdef class IntLists(Ints):
    cdef Ints starts  # where each list starts in `cells`, and then where the last one stops
    cdef int count  # of lists

    cdef int start(self, int number) except? -1
    cdef int stop(self, int number) except? -1
    cdef bint has(self, int number, int value) except -1
    cdef int append(self, Ints values) except? -1
    cdef int append_range(self, Ints values, Py_ssize_t start, Py_ssize_t stop) except? -1
    cdef int copy_to(self, Ints target, int number) except -1


@cython.final
cdef class HashSlots:
    cdef int[::1] _cells  # see layout.py
    cdef Py_ssize_t _mask  # the number of slots, less one
    cdef Ints _slot_of_entry  # lets `clear` and `_grow` visit only the slots in use

    cdef int prefetch(self, int code) except -1
    cdef Py_ssize_t first(self, int code) except? -1
    cdef Py_ssize_t next(self, Py_ssize_t slot, int code) except? -1
    cdef int entry(self, Py_ssize_t slot) except? -2
    cdef int fill(self, Py_ssize_t slot, int code) except -1
    cdef int _grow(self) except -1
    cdef int clear(self) except -1


@cython.final
cdef class InternedLists(IntLists):
    cdef HashSlots _slots

    @cython.locals(number=int)
    cdef int intern(self, Ints values) except? -1
    cdef bint _equals(self, int number, Ints values) except -1
    cdef int clear(self) except -1


@cython.final
cdef class TripleMap:
    cdef int[::1] _cells  # see layout.py
    cdef Py_ssize_t _mask  # the number of slots, less one
    cdef Py_ssize_t _count  # of the slots in use

    @cython.locals(at=Py_ssize_t)
    cdef inline Py_ssize_t _slot_start(self, int first, int second, int third) except -1
    cdef int prefetch(self, int first, int second, int third) except -1
    cdef int get(self, int first, int second, int third) except? -2
    cdef int put(self, int first, int second, int third, int value) except -1
    @cython.locals(at=Py_ssize_t)
    cdef int _grow(self) except -1
