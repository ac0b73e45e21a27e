cimport cython

from rudrico.core.classes cimport Classes
from rudrico.core.cohorts cimport Cohort, Line, Part, Window
from rudrico.core.directives cimport Step
from rudrico.core.integers cimport Ints
from rudrico.core.unifier cimport Unifier

cdef int _ANY_PART, _HOLDS, _MET, _STOPS

@cython.final
cdef class Contexts:
    cdef Classes _classes
    cdef Unifier _unifier
    cdef Part target
    cdef Window mark_window
    cdef Py_ssize_t mark_at
    cdef Cohort attached, last_seen
    cdef list attached_readings
    cdef bint watches
    cdef Ints forgotten
    @cython.locals(part=Part)
    cdef Part part_of(self, Part reading, Py_ssize_t depth, Cohort cohort)
    @cython.locals(part=Part, line=Line, mapped=bint, marked=bint)
    cdef Part _union(self, Part reading, Cohort cohort)
    cdef Line _merged(self, Line line, Line other)
    cdef bint holds(self, Step step, Window window, Py_ssize_t at, Cohort origin) except -1
    @cython.locals(found=int, forward=bint, beyond=Window)
    cdef bint _step_holds(self, Step step, Window window, Py_ssize_t at, Cohort origin) except -1
    cdef Window _beyond(self, Step step, Window window, bint forward)
    @cython.locals(left=Window, right=Window, left_at=Py_ssize_t, right_at=Py_ssize_t, found=int)
    cdef bint _scan_both_ways(self, Step step, Window window, Py_ssize_t at, Cohort origin) except -1
    @cython.locals(found=int)
    cdef inline int _try(self, Step step, Window window, Py_ssize_t at, Cohort origin) except -1
    cdef inline bint _any_meets(self, Cohort cohort, int number, bint is_plain) except -1
    cdef inline bint _has(self, Part reading, int number) except -1
    @cython.locals(meets=bint)
    cdef bint _is_careful_barrier(self, Step step, Cohort cohort) except -1
    cdef bint _meets(self, Part part, int number, Cohort cohort) except -1
    @cython.locals(count=Py_ssize_t)
    cdef inline int _plainly(self, Step step, Cohort cohort) except -1
    @cython.locals(met=bint, missed=bint, part=Part)
    cdef int _by_reading(self, Step step, Window window, Py_ssize_t at, Cohort origin) except? -1
    cdef int _attach(self, Cohort cohort, Part reading) except -1
    cdef bint _follow(self, Step step, Window window, Py_ssize_t at, Cohort origin) except -1
