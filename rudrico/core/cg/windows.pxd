cimport cython

from rudrico.core.base.budget cimport Budget
from rudrico.core.base.vocab cimport Draft, Vocab, Word
from rudrico.core.cg cimport enclosures
from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport CgReading, Cohort, CohortPrototype, PendingSentence, ReadingLine, Window
from rudrico.core.cg.logs cimport CohortLog
from rudrico.core.cg.pointers cimport PointerReader
from rudrico.core.cg.results cimport CohortWriter
from rudrico.core.cg.rules cimport CgRules
from rudrico.core.cg.runner cimport RuleRunner
from rudrico.core.cg.scheduler cimport SectionScheduler

cdef int _MOST_SPARE_CUTS

@cython.final
cdef class WindowStream:
    cdef Budget _budget  # the vocabulary's
    cdef ReadingClasses _classes
    cdef readonly SectionScheduler scheduler
    cdef RuleRunner _runner
    cdef PointerReader _pointers
    cdef CohortWriter _writer
    cdef CohortLog _log
    cdef object _new_loop  # makes the report of rules that would not end

    # From the grammar and its settings.
    cdef int _delimiters, _soft_delimiters  # sets, or -1
    cdef list _text_delimiters  # compiled patterns
    cdef dict _closing  # for PARENTHESES: the wordform that closes each opening one
    cdef Py_ssize_t _soft_limit, _hard_limit, _dep_delimit
    cdef int _sight  # how many windows a context can see on each side
    cdef bint _is_left_to_right, _holds_windows, _has_pointers, _keeps_bag, _marks_ends, _traces_passes
    cdef readonly bint reads_tree
    cdef bint _restores  # rules may have removed something that is to come back
    cdef bint _reads_blanks  # the grammar has META:

    cdef dict _prototypes  # by the numbers of their words
    cdef int _prototype_count
    cdef CohortPrototype _window_start  # that of `>>>`

    cdef list[PendingSentence] _sentences  # pushed, and not yet taken
    cdef list _commands  # the SETVAR and REMVAR that wait for the next window
    cdef bint _is_ignoring, _has_exited  # after the stream's IGNORE and EXIT
    cdef Cohort _last  # the cohort whose blank is still growing, or None
    cdef bint _last_is_delimiter
    cdef long long _window_count
    cdef Window _open  # the window that is still getting cohorts, or None
    cdef list[Window] _waiting  # whole, and not yet run
    cdef list[Window] _done  # run, and still in sight
    # Each cohort that is read allows DELIMIT one cut. It runs out only if ADDCOHORT feeds it for ever.
    cdef int _spare_cuts

    @cython.locals(draft=Draft, gap=str, prototypes=list, word=Word)
    cpdef int push(self, PendingSentence sentence) except -1
    @cython.locals(cohort=Cohort, cohorts=list[Cohort], like_vislcg3=bint, origin=Py_ssize_t)
    cdef int _add_words(self, PendingSentence sentence, Draft draft, list[CohortPrototype] prototypes) except -1
    cdef str _add_text(self, str text, adapter)
    cdef int _end_window(self) except -1
    @cython.locals(prototype=CohortPrototype)
    cdef CohortPrototype _prototype(self, Word word, adapter)
    cdef bint _meets(self, Cohort cohort, int set_number) except -1
    @cython.locals(window=Window, start=Cohort)
    cdef Window _new_window(self)
    @cython.locals(count=Py_ssize_t, is_soft=bint, window=Window)
    cdef int _add(self, Cohort cohort, bint like_vislcg3) except -1
    cdef Py_ssize_t _look_back(self, Window window) except? -1
    @cython.locals(rest=Window, cohort=Cohort, later=Window)
    cdef Window _cut(self, Window window, Py_ssize_t at)
    cdef int _settle_last(self) except -1
    cdef int _close(self) except -1
    cpdef int flush(self) except -1
    cdef int _work(self, Py_ssize_t held) except -1
    @cython.locals(window=Window, linked=Window, in_sight=list, is_whole=bint)
    cdef int _run_next(self) except -1
    @cython.locals(is_whole=bint, has_enclosures=bint, cohort=Cohort)
    cdef bint _run(self, Window window) except -1
    cdef bint _run_pass(self, Window window, int number) except -1
    @cython.locals(window=Window, cohort=Cohort)
    cdef int _link(self, list[Window] windows) except -1
    @cython.locals(window=Window)
    cdef int _drop_done(self, Py_ssize_t kept) except -1
    @cython.locals(cohorts=list[Cohort], cohort=Cohort, start=Cohort, sentence=PendingSentence)
    cdef int _hand_over(self, Window window) except -1
    @cython.locals(count=Py_ssize_t, sentence=PendingSentence, cohort=Cohort)
    cpdef list take(self)
