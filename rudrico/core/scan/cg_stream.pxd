cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.texts cimport Buffer
from rudrico.core.base.vocab cimport Draft, Reading, Word
from rudrico.core.scan cimport layout
from rudrico.core.scan.pieces cimport Delimiters, QuickCutter
from rudrico.core.scan.scanner cimport Meaning, Scanner

cdef class CgQuickCutter(QuickCutter):
    cdef Delimiters _delimiters

    @cython.locals(stop=Py_ssize_t, has_delimiter=bint)
    cdef Py_ssize_t sentence_end(self, bytes data, Py_ssize_t at) except -2
    cdef int _kind_of_line(self, bytes data, Py_ssize_t start, Py_ssize_t stop) except? -1
    cdef int _kind_of_cohort(self, bytes data, Py_ssize_t start, Py_ssize_t stop) except? -1

cdef class CgScanner(Scanner):
    @cython.locals(start=Py_ssize_t, stop=Py_ssize_t)
    cdef bint read(self, bytes data, Draft draft) except -1
    cpdef list read_gaps(self, Draft draft)
    cdef bint is_surely_word(self, bytes text) except -1
    @cython.locals(start=Py_ssize_t, stop=Py_ssize_t, quote=Py_ssize_t)
    cdef Word plain_word(self, bytes text)
    @cython.locals(meaning=Meaning)
    cdef bint _add_reading(self, list readings, bytes text, Py_ssize_t start, Py_ssize_t stop) except -1
    cpdef bint write(self, Draft draft, Buffer output) except -1

cdef bint _needs_care(bytes data) except -1
