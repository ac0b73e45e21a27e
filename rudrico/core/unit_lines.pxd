cimport cython

from rudrico.core cimport units
from rudrico.core.cohorts cimport Analysis, Line
from rudrico.core.words cimport Word

@cython.locals(character=Py_UCS4)
cdef str _escaped(str text, str reserved)
@cython.locals(at=Py_ssize_t)
cdef Py_ssize_t _plus_in(str text) except -2

@cython.final
cdef class UnitLines:
    cdef object _text_of, _word_of
    cdef dict _tags, _endings
    cdef str _tag(self, str spelled)
    @cython.locals(text=str, lemma=str, spelled=str, plus=Py_ssize_t, at=Py_ssize_t, runs=list[str], start=Py_ssize_t)
    cdef list _lines(self, str reading)
    @cython.locals(text=str, head=str, surface=str, field=str, fields=list)
    cpdef Analysis analysis(self, Word word, bint first_part_leads)
    @cython.locals(lines=list, first_part_leads=bint)
    cpdef Word result(self, Analysis analysis, str surface, list readings, Py_ssize_t live)

@cython.locals(line=Line)
cdef Line _line(str spelling, tuple tags, str text)
cdef str _text(Line line, str surface)
