cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport Ints

cdef double _WEIGHT_UNIT, _FIRST_SQUARES
cdef int _LONGEST_STEP, _LARGEST_STORED, _BYTE_VALUES

@cython.final
cdef class Reals:
    cdef double[::1] cells

    cdef int reserve(self, Py_ssize_t size) except -1

@cython.locals(place=Py_ssize_t, step=cython.uchar)
cpdef Py_ssize_t last_place(bytes steps) except -1

cdef class WeightTable:
    cdef bint is_loaded
    cdef signed char[::1] _bytes  # the weights as they are stored
    cdef float[::1] weights  # in training
    cdef float[::1] _squares  # for each of those: the sum of the squares of its errors so far
    cdef int mask  # the bits of a code that say where its weight is

    cpdef void start_training(self)
    @cython.locals(at=Py_ssize_t, place=Py_ssize_t)
    cdef int correct(self, Ints codes, Py_ssize_t start, Py_ssize_t stop, int salt, double error, double rate) except -1
    @cython.locals(total=double, at=Py_ssize_t)
    cdef double total(self, Ints codes, Py_ssize_t start, Py_ssize_t stop, int salt) except? -1
    @cython.locals(place=Py_ssize_t, at=Py_ssize_t, value=int)
    cpdef void load(self, bytes steps, bytes values)
    @cython.locals(place=Py_ssize_t, last=Py_ssize_t, weight=double)
    cpdef tuple stored(self, double least)
