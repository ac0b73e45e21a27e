cimport cython

from rudrico.core.base cimport primitives

cdef int _FEATURE_BYTES, _VALUE_BITS, _CONTINUED
cdef bytes _NO_FEATURES, _WITH_WEIGHTS


@cython.final
cdef class _TransducerWalker:
    cdef bytes _data
    cdef Py_ssize_t _at
    cdef bint _has_weights  # in the section at hand

    @cython.locals(_=Py_ssize_t)
    cdef int walk(self) except -1
    @cython.locals(_=Py_ssize_t)
    cdef int _section(self) except -1
    @cython.locals(start=Py_ssize_t)
    cdef void _header(self, bytes mark)
    @cython.locals(first=int, number=Py_ssize_t, _=int)
    cdef Py_ssize_t _number(self) except -1
    @cython.locals(_=Py_ssize_t)
    cdef int _skip(self, Py_ssize_t count) except -1
    cdef int _skip_weighted(self, Py_ssize_t count) except -1
