cimport cython

from rudrico.core cimport primitives
from rudrico.core.pieces cimport QuickCutter
from rudrico.core.scanner cimport Scanner
from rudrico.core.texts cimport Buffer
from rudrico.core.words cimport Draft, Reading, Word, Words

cdef bytes _LOW, _HIG

cdef Py_ssize_t _after_spaces(bytes data, Py_ssize_t at) except -2
cdef Py_ssize_t _after(bytes data, bytes wanted, Py_ssize_t at) except -2
cdef Py_ssize_t _after_value(bytes data, Py_ssize_t at) except -2
cdef Py_ssize_t _after_number(bytes data, bytes opening, Py_ssize_t at) except -2
cpdef bytes joined_offsets(bytes first, bytes last)
cdef tuple offsets_of(Word word, bytes lifted)

cdef class XmlQuickCutter(QuickCutter):
    cdef Py_ssize_t sentence_end(self, bytes data, Py_ssize_t at) except -2

cdef class XmlScanner(Scanner):
    cdef public bint lifts_offsets
    cpdef list read_gaps(self, Draft draft)
    @cython.locals(at=Py_ssize_t, closing=Py_ssize_t, end=Py_ssize_t)
    cdef bint read(self, bytes data, Draft draft) except -1
    @cython.locals(stop=Py_ssize_t)
    cdef Word _lifted(self, bytes data, Py_ssize_t at, Py_ssize_t end, Draft draft)
    cdef Word plain_word(self, bytes text)
    @cython.locals(closing=Py_ssize_t)
    cdef Py_ssize_t _add_reading(self, list readings, bytes text, Py_ssize_t start, bint has_hole) except -2
    @cython.locals(at=Py_ssize_t, hole=Py_ssize_t, first=Py_ssize_t, last=Py_ssize_t, text=bytes)
    cpdef bint write(self, Draft draft, Buffer output) except -1

@cython.locals(name=Py_ssize_t)
cpdef tuple read_properties(bytes content)
