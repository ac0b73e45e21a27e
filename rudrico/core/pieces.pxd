cimport cython

from rudrico.core cimport primitives

@cython.final
cdef class Piece:
    cdef public str gap, mark
    cdef public bytes data
    cdef readonly long long line, column
    cdef readonly tuple scope

@cython.final
cdef class Delimiters:
    cdef list _surfaces
    cdef bytes _may_start, mark
    cdef bint by_lines, has_markup
    cdef Py_ssize_t most_words
    cdef bint may_start(self, bytes data, Py_ssize_t at) except -1
    cdef bint has(self, bytes surface) except -1

cdef class QuickCutter:
    cdef readonly long long line, column
    cdef readonly Py_ssize_t taken
    cdef Py_ssize_t start
    @cython.locals(end=Py_ssize_t)
    cpdef list cut(self, bytes data, long long line, long long column, tuple scope)
    cdef Py_ssize_t sentence_end(self, bytes data, Py_ssize_t at) except -2
    @cython.locals(at=Py_ssize_t, characters=Py_ssize_t)
    cdef int _advance(self, bytes data, Py_ssize_t end) except -1

cdef class LineQuickCutter(QuickCutter):
    cdef Py_ssize_t sentence_end(self, bytes data, Py_ssize_t at) except -2
