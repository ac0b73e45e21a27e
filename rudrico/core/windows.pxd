cimport cython

from rudrico.core.classes cimport Classes
from rudrico.core.cohorts cimport Analysis, Cohort, Line, Part, Passage, Window
from rudrico.core.directives cimport Directives
from rudrico.core.results cimport Results
from rudrico.core.sweeps cimport Sweeper
from rudrico.core.words cimport Draft, Word, Words

cdef int _SOFT_LIMIT, _HARD_LIMIT, _MOST_SPARE_CUTS

@cython.final
cdef class Windows:
    cdef Words _words
    cdef Classes _classes
    cdef readonly Sweeper sweeper
    cdef Results _results
    cdef object _new_loop
    cdef int _delimiters, _soft_delimiters, _sight, _analysis_count, _spare_cuts
    cdef bint _first_part_leads, _reads_blanks, _reads_commands
    cdef dict _analyses, _variables
    cdef list[Passage] _passages
    cdef list[Window] _waiting, _done
    cdef Cohort _last
    cdef Window _open
    cdef Analysis _start
    @cython.locals(draft=Draft, cohort=Cohort, like_vislcg3=bint, gap=str, origin=Py_ssize_t)
    cpdef void push(self, Passage passage)
    cdef int _add_text(self, str text, wording) except -1
    @cython.locals(analysis=Analysis)
    cdef Analysis _analysis(self, Word word, wording)
    cdef bint _meets(self, Cohort cohort, int number) except -1
    @cython.locals(window=Window, count=Py_ssize_t, is_soft=bint)
    cdef int _add(self, Cohort cohort, bint like_vislcg3) except -1
    cdef Py_ssize_t _look_back(self, Window window) except? -1
    @cython.locals(rest=Window)
    cdef Window _cut(self, Window window, Py_ssize_t at)
    cdef int _settle_last(self) except -1
    cdef int _close(self) except -1
    cpdef void flush(self)
    @cython.locals(window=Window, cohort=Cohort, is_whole=bint)
    cdef int _work(self, Py_ssize_t held) except -1
    @cython.locals(window=Window, cohort=Cohort)
    cdef int _link(self, list[Window] windows, bint is_on) except -1
    @cython.locals(count=Py_ssize_t)
    cpdef list take(self)
