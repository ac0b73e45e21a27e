cimport cython

from rudrico.core.cohorts cimport Analysis, Cohort, Line, Part, Passage
from rudrico.core.directives cimport Directive
from rudrico.core.integers cimport Ints, Rows
from rudrico.core.sweeps cimport Observer
from rudrico.core.words cimport Draft, Word, Words

cdef int _REMCOHORT

cdef class Results(Observer):
    cdef Words _words
    cdef object _new_edit, _new_miss
    cdef bint prints_hits
    cdef Ints _key
    cdef Rows _keys
    cdef list[Word] _known
    cdef int start(self) except -1
    @cython.locals(draft=Draft, cohort=Cohort, like_vislcg3=bint, moved=bint, edited=bint)
    cdef void finish(self, Passage passage)
    cdef _span(self, Cohort cohort)
    @cython.locals(cohort=Cohort)
    cdef list _origins(self, Passage passage)
    @cython.locals(analysis=Analysis, ends_window=bint, part=Part, word=Word)
    cdef Word _word(self, Cohort cohort, Passage passage, bint like_vislcg3)
    @cython.locals(kept=list[Part], reading=Part, merged=dict, line=Line)
    cdef Word _spelled(self, Cohort cohort, Passage passage, bint is_final, bint ends_window)
    cdef bint _merge(self, list[Part] kept, Part reading, dict merged) except -1
    @cython.locals(part=Part)
    cdef list _lines(self, Part reading, bint is_removed)
    @cython.locals(each=Cohort, after=list[Cohort], passage=Passage)
    cdef void acted(self, Directive rule, Cohort cohort, Cohort added)
    cdef int missed(self, Directive rule, Cohort cohort, int cause, Cohort seen) except -1

cdef int _sort(list[Part] readings) except -1
