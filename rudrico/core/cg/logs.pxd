cimport cython

from rudrico.core.base.vocab cimport Word
from rudrico.core.cg cimport layout
from rudrico.core.cg.cohorts cimport Cohort, PendingSentence, Window
from rudrico.core.cg.results cimport CohortWriter
from rudrico.core.cg.rules cimport CgRule
from rudrico.core.cg.scheduler cimport RuleObserver

cdef class CohortLog(RuleObserver):
    cdef CohortWriter writer
    cdef object _new_edit, _new_miss  # make the entries of a log
    cdef bint _is_wanted  # some sentence has had a log

    @cython.locals(cohort=Cohort)
    cdef int begin(self, PendingSentence sentence, list cohorts) except -1
    @cython.locals(window=Window, other=Cohort, windows=list, cohorts=list)
    cdef void acted(self, CgRule rule, Cohort cohort, int effect)
    cdef void _note_control(self, CgRule rule, Cohort cohort)
    @cython.locals(each=Cohort, old=list[Cohort], new=list[Cohort], start=Py_ssize_t, stop=Py_ssize_t)
    cdef void _note_order(self, CgRule rule, PendingSentence sentence, list[Window] windows, list cohorts, Cohort cohort)
    @cython.locals(each=Cohort)
    cdef int _note(self, CgRule rule, PendingSentence sentence, Py_ssize_t start, Py_ssize_t stop, list new) except -1
    cdef int missed(self, CgRule rule, Cohort cohort, int cause, Cohort last_seen) except -1

@cython.locals(word=Word)
cdef _segment_now(Cohort cohort)
