cimport cython

from rudrico.core cimport primitives
from rudrico.core.pieces cimport Delimiters, QuickCutter
from rudrico.core.scanner cimport Meaning, Scanner
from rudrico.core.texts cimport Buffer
from rudrico.core.words cimport Draft, Reading, Word, Words

cdef int _UNUSUAL, _TEXT, _BLANK, _COHORT, _DELIMITER, _MARK

cdef bint _opens_cohort(bytes data, Py_ssize_t start, Py_ssize_t stop) except -1
cdef bint _may_point_or_return(bytes data) except -1

cdef class CgQuickCutter(QuickCutter):
    cdef Delimiters _delimiters
    @cython.locals(stop=Py_ssize_t, is_last=bint)
    cdef Py_ssize_t sentence_end(self, bytes data, Py_ssize_t at) except -2
    cdef int _kind_of_line(self, bytes data, Py_ssize_t start, Py_ssize_t stop) except? -1
    cdef int _kind_of_cohort(self, bytes data, Py_ssize_t start, Py_ssize_t stop) except? -1

cdef class CgScanner(Scanner):
    cpdef list read_gaps(self, Draft draft)
    @cython.locals(start=Py_ssize_t, stop=Py_ssize_t)
    cdef bint read(self, bytes data, Draft draft) except -1
    @cython.locals(start=Py_ssize_t, stop=Py_ssize_t, quote=Py_ssize_t, meaning=Meaning)
    cdef Word plain_word(self, bytes text)
    cpdef bint write(self, Draft draft, Buffer output) except -1
