cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport Ints
from rudrico.core.base.texts cimport Buffer
from rudrico.core.base.vocab cimport Draft, Reading, Vocab, Word
from rudrico.core.scan cimport layout
from rudrico.core.scan.pieces cimport QuickCutter
from rudrico.core.scan.scanner cimport Scanner

cdef Py_ssize_t _MOST_DIGITS

@cython.locals(number=Py_ssize_t)
cdef Py_ssize_t _number(bytes data, Py_ssize_t start, Py_ssize_t stop) except -2
cdef bint _is_empty(bytes data, Py_ssize_t start, Py_ssize_t stop) except -1

cdef class ConlluQuickCutter(QuickCutter):
    @cython.locals(stop=Py_ssize_t, has_rows=bint)
    cdef Py_ssize_t sentence_end(self, bytes data, Py_ssize_t at) except -2

@cython.final
cdef class RowColumns:
    cdef Ints _tabs  # where each column but the last ends

    cdef inline Py_ssize_t start(self, int column) except -1
    cdef inline Py_ssize_t stop(self, int column) except -1
    @cython.locals(tab=Py_ssize_t)
    cdef bint find(self, bytes data, Py_ssize_t at, Py_ssize_t stop) except -1

cdef class ConlluScanner(Scanner):
    cdef list[bytes] _our_keys  # the keys in MISC under which rudrico keeps a word's surface and readings
    cdef object _changed_row  # gives the line that a word's line becomes with another segment in its place
    cdef RowColumns _row  # the one at hand, while it reads

    @cython.locals(has_our_keys=bint, highest_head=Py_ssize_t, range_end=Py_ssize_t, at=Py_ssize_t, stop=Py_ssize_t)
    cdef bint read(self, bytes data, Draft draft) except -1
    cdef Word _word_of_row(self, bytes data, Py_ssize_t stop, bint with_misc)
    @cython.locals(at=Py_ssize_t, stop=Py_ssize_t, covered=Py_ssize_t, row=RowColumns)
    cpdef list read_gaps(self, Draft draft)
    cdef Word plain_word(self, bytes text)
    @cython.locals(copied=Py_ssize_t, at=Py_ssize_t, index=Py_ssize_t)
    cpdef bint write(self, Draft draft, Buffer output) except -1

cdef bint _has_same_tokens(Draft draft) except -1
cdef bint _has_returns(bytes data) except -1
