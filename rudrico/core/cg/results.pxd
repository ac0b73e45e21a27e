cimport cython

from rudrico.core.base.integers cimport InternedLists, Ints
from rudrico.core.base.vocab cimport Draft, Vocab, Word
from rudrico.core.cg.cohorts cimport CgReading, Cohort, CohortPrototype, PendingSentence, ReadingLine
from rudrico.core.cg.rules cimport CgRule
from rudrico.core.cg.scheduler cimport RuleObserver

cdef class CohortWriter(RuleObserver):
    cdef Vocab _vocab
    cdef object _new_edit, _new_miss  # make the entries of a log
    cdef bint prints_hits  # for cg-proc's `-t`
    cdef Ints _key  # of the cohort at hand
    cdef InternedLists _keys  # of those that have been spelled in this generation
    cdef list[Word] _words  # what each of those gave

    cdef int forget(self) except -1
    @cython.locals(draft=Draft, cohort=Cohort, like_vislcg3=bint, any_moved=bint, any_edited=bint)
    cdef void finish(self, PendingSentence sentence)
    cdef _span(self, Cohort cohort)
    @cython.locals(cohort=Cohort)
    cdef list _gap_origins(self, list cohorts, Draft draft)
    @cython.locals(ends_window=bint, level=CgReading, word=Word)
    cdef Word _word(self, Cohort cohort, PendingSentence sentence, bint like_vislcg3)
    @cython.locals(kept=list[CgReading], reading=CgReading)
    cdef Word _spelled(self, Cohort cohort, PendingSentence sentence, bint is_final, bint ends_window)
    @cython.locals(level=CgReading, line=ReadingLine)
    cdef list _lines(self, CgReading reading)
    @cython.locals(each=Cohort, after=list[Cohort], sentence=PendingSentence, before=Word)
    cdef void acted(self, CgRule rule, Cohort cohort, Cohort added)
    cdef int missed(self, CgRule rule, Cohort cohort, int cause, Cohort last_seen) except -1

@cython.locals(word=Word)
cdef _segment_now(Cohort cohort)
@cython.locals(firsts=dict)
cdef list _without_repeats(list[CgReading] readings)
@cython.locals(kept=list[CgReading], places=dict, further=dict, line=ReadingLine, at=Py_ssize_t)
cdef list _with_mappings_merged(list[CgReading] readings)
cpdef _print_order(CgReading reading)
