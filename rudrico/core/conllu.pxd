cimport cython

from rudrico.core cimport primitives
from rudrico.core.integers cimport Ints
from rudrico.core.pieces cimport QuickCutter
from rudrico.core.scanner cimport Scanner
from rudrico.core.texts cimport Buffer
from rudrico.core.words cimport Draft, Reading, Word, Words

@cython.locals(number=Py_ssize_t)
cdef Py_ssize_t _number(bytes data, Py_ssize_t start, Py_ssize_t stop) except -2

cdef class ConlluQuickCutter(QuickCutter):
    @cython.locals(stop=Py_ssize_t, has_rows=bint)
    cdef Py_ssize_t sentence_end(self, bytes data, Py_ssize_t at) except -2

cdef class ConlluScanner(Scanner):
    cdef list[bytes] _own_keys
    cdef object _changed_row
    cdef Ints _tabs
    @cython.locals(has_own_keys=bint, highest=Py_ssize_t, range_end=Py_ssize_t, at=Py_ssize_t, stop=Py_ssize_t)
    cdef bint read(self, bytes data, Draft draft) except -1
    @cython.locals(at=Py_ssize_t, stop=Py_ssize_t, covered=Py_ssize_t)
    cpdef list read_gaps(self, Draft draft)
    @cython.locals(tab=Py_ssize_t)
    cdef bint _find_tabs(self, bytes data, Py_ssize_t at, Py_ssize_t stop) except -1
    cdef Word _word_of_row(self, bytes data, Py_ssize_t stop, bint with_misc)
    cdef Word plain_word(self, bytes text)
    @cython.locals(copied=Py_ssize_t, at=Py_ssize_t, index=Py_ssize_t)
    cpdef bint write(self, Draft draft, Buffer output) except -1

cdef bint _has_returns(bytes data) except -1
