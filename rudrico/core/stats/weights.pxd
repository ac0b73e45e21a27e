cimport cython

cdef double _WEIGHT_UNIT
cdef int _LONGEST_STEP, _LARGEST_STORED, _BYTE_VALUES

@cython.final
cdef class Reals:
    cdef double[::1] cells

    cdef int reserve(self, Py_ssize_t size) except -1

cdef class WeightTable:
    cdef float[::1] weights
    cdef int mask  # the bits of a code that say where its weight is

    @cython.locals(place=Py_ssize_t, at=Py_ssize_t, value=int)
    cpdef void load(self, bytes steps, bytes values)
    @cython.locals(place=Py_ssize_t, last=Py_ssize_t, weight=double)
    cpdef tuple stored(self, double least)
