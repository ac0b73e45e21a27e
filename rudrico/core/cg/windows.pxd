cimport cython

from rudrico.core.base.budget cimport Budget
from rudrico.core.base.vocab cimport Draft, Vocab, Word
from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport CgReading, Cohort, CohortPrototype, PendingSentence, ReadingLine, Window
from rudrico.core.cg.results cimport CohortWriter
from rudrico.core.cg.rules cimport CgRules
from rudrico.core.cg.scheduler cimport SectionScheduler

cdef int _SOFT_LIMIT, _HARD_LIMIT, _MOST_SPARE_CUTS

@cython.final
cdef class WindowStream:
    cdef Budget _budget  # the vocabulary's
    cdef ReadingClasses _classes
    cdef readonly SectionScheduler scheduler
    cdef CohortWriter _writer
    cdef object _new_loop  # makes the report of rules that would not end

    cdef int _delimiters, _soft_delimiters  # sets, or -1
    cdef int _sight  # how many windows a context can see on each side
    cdef bint _is_left_to_right
    cdef bint _reads_blanks  # the grammar has META:
    cdef bint _reads_commands  # it has VAR:

    cdef dict _prototypes  # by the numbers of their words
    cdef int _prototype_count
    cdef CohortPrototype _window_start  # that of `>>>`

    cdef list[PendingSentence] _sentences  # pushed, and not yet taken
    cdef dict _variables  # replaced when one changes, as windows keep the old
    cdef Cohort _last  # the cohort whose blank is still growing, or None
    cdef Window _open  # the window that is still getting cohorts, or None
    cdef list[Window] _waiting  # whole, and not yet run
    cdef list[Window] _done  # run, and still in sight
    # Each cohort that is read allows DELIMIT one cut. It runs out only if ADDCOHORT feeds it for ever.
    cdef int _spare_cuts

    @cython.locals(draft=Draft, gap=str, prototypes=list, word=Word)
    cpdef void push(self, PendingSentence sentence)
    @cython.locals(cohort=Cohort, like_vislcg3=bint, origin=Py_ssize_t)
    cdef int _add_words(self, PendingSentence sentence, Draft draft, list[CohortPrototype] prototypes) except -1
    cdef int _add_text(self, str text, adapter) except -1
    @cython.locals(prototype=CohortPrototype)
    cdef CohortPrototype _prototype(self, Word word, adapter)
    cdef bint _meets(self, Cohort cohort, int set_number) except -1
    cdef Window _new_window(self, dict variables)
    @cython.locals(count=Py_ssize_t, is_soft=bint)
    cdef int _add(self, Cohort cohort, bint like_vislcg3) except -1
    cdef Py_ssize_t _look_back(self, Window window) except? -1
    @cython.locals(rest=Window)
    cdef Window _cut(self, Window window, Py_ssize_t at)
    cdef int _settle_last(self) except -1
    cdef int _close(self) except -1
    cpdef void flush(self)
    @cython.locals(window=Window, linked=Window, cohort=Cohort, is_whole=bint)
    cdef int _work(self, Py_ssize_t held) except -1
    @cython.locals(window=Window, cohort=Cohort)
    cdef int _link(self, list[Window] windows) except -1
    @cython.locals(count=Py_ssize_t)
    cpdef list take(self)
