cimport cython

from rudrico.core.base cimport primitives


@cython.final
cdef class Budget:
    cdef readonly int generation  # how often it has been renewed
    cdef Py_ssize_t _limit, _spent  # in the owner's unit, such as bytes or entries

    cpdef int charge(self, Py_ssize_t amount) except -1
    cpdef bint renew_if_spent(self) except -1
