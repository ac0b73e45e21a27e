cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.texts cimport Buffer
from rudrico.core.base.vocab cimport Draft, Reading, Word
from rudrico.core.scan.pieces cimport Delimiters, QuickCutter
from rudrico.core.scan.scanner cimport Scanner

cdef bytes _REMOVED

@cython.locals(in_superblank=bint)
cdef Py_ssize_t _unit_start(bytes data, Py_ssize_t at) except -2
cdef Py_ssize_t _unit_end(bytes data, Py_ssize_t start) except -2

cdef class ApertiumQuickCutter(QuickCutter):
    cdef Delimiters _delimiters

    @cython.locals(start=Py_ssize_t, end=Py_ssize_t, stop=Py_ssize_t)
    cdef Py_ssize_t sentence_end(self, bytes data, Py_ssize_t at) except -2

cdef class ApertiumScanner(Scanner):
    @cython.locals(at=Py_ssize_t, start=Py_ssize_t, end=Py_ssize_t)
    cdef bint read(self, bytes data, Draft draft) except -1
    cpdef list read_gaps(self, Draft draft)
    @cython.locals(start=Py_ssize_t, stop=Py_ssize_t)
    cdef Word plain_word(self, bytes text)
    cdef bint _add_reading(self, list readings, bytes text, Py_ssize_t start, Py_ssize_t stop) except -1
    @cython.locals(blanks=list)
    cpdef bint write(self, Draft draft, Buffer output) except -1

@cython.locals(next_unused=Py_ssize_t, origin=Py_ssize_t)
cdef list _blanks_after_edits(list[bytes] blanks, list origins)

@cython.locals(at=Py_ssize_t, is_in_tag=bint)
cdef bint _has_harmless_escapes(bytes text) except -1
