cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.texts cimport Buffer
from rudrico.core.base.vocab cimport Draft, Reading, Vocab, Word
from rudrico.core.scan.pieces cimport QuickCutter
from rudrico.core.scan.scanner cimport Scanner

cdef bytes _LOW_OPENING, _HIGH_OPENING
cdef unsigned char _LOW_INITIAL, _HOLE

cdef Py_ssize_t _after_spaces(bytes data, Py_ssize_t at) except -2
cdef Py_ssize_t _after(bytes data, bytes wanted, Py_ssize_t at) except -2
cdef Py_ssize_t _value_end(bytes data, Py_ssize_t at) except -2
cdef Py_ssize_t _after_number(bytes data, bytes opening, Py_ssize_t at) except -2
cpdef bytes joined_offsets(bytes first, bytes last)
cdef tuple _offsets_of(Word word, bytes lifted)

cdef class XmlQuickCutter(QuickCutter):
    cdef Py_ssize_t sentence_end(self, bytes data, Py_ssize_t at) except -2

cdef class XmlScanner(Scanner):
    cdef public bint lifts_offsets

    @cython.locals(at=Py_ssize_t, closing=Py_ssize_t, end=Py_ssize_t)
    cdef bint read(self, bytes data, Draft draft) except -1
    @cython.locals(stop=Py_ssize_t)
    cdef Word _lifted(self, bytes data, Py_ssize_t at, Py_ssize_t end, Draft draft)
    cdef Word plain_word(self, bytes text)
    @cython.locals(closing=Py_ssize_t)
    cdef Py_ssize_t _add_reading(self, list readings, bytes text, Py_ssize_t start, bint has_hole) except -2
    cpdef list read_gaps(self, Draft draft)
    @cython.locals(at=Py_ssize_t, hole=Py_ssize_t, first=Py_ssize_t, last=Py_ssize_t, text=bytes)
    cpdef bint write(self, Draft draft, Buffer output) except -1

@cython.locals(name=Py_ssize_t)
cpdef tuple read_properties(bytes content)
