cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport Ints
from rudrico.core.cg cimport layout
from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport CgReading, Cohort, ReadingLine, Window
from rudrico.core.cg.rules cimport ContextualTest
from rudrico.core.cg.unifier cimport Unifier

@cython.final
cdef class ContextMatcher:
    cdef ReadingClasses _classes
    cdef Unifier _unifier
    # The runner sets these before it asks.
    cdef CgReading target  # the reading that the rule is being tried on, for `T` and `t`
    cdef Window mark_window  # where `x` jumps to: at first the target, and then wherever `X` was
    cdef Py_ssize_t mark_at
    cdef Ints missed_sets  # those that a `0T` has missed on the target cohort
    cdef bint notes_last_seen
    # And it reads these afterwards.
    cdef Cohort attached  # where a test with `A` held, or None
    cdef list attached_readings  # those that it held for
    cdef Cohort last_seen  # the last cohort that a test looked at, or None if it found none

    @cython.locals(level=CgReading)
    cdef CgReading subreading_of(self, CgReading reading, Py_ssize_t depth, Cohort cohort)
    @cython.locals(level=CgReading, union=CgReading, line=ReadingLine, is_mapped=bint, is_marked=bint)
    cdef CgReading _union(self, CgReading reading, Cohort cohort)
    cdef ReadingLine _merged(self, ReadingLine line, ReadingLine other)
    cdef bint holds(self, ContextualTest test, Window window, Py_ssize_t at, Cohort origin) except -1
    @cython.locals(outcome=int, rightwards=bint, beyond=Window)
    cdef bint _position_holds(self, ContextualTest test, Window window, Py_ssize_t at, Cohort origin) except -1
    cdef Window _beyond(self, ContextualTest test, Window window, bint rightwards)
    @cython.locals(left=Window, right=Window, left_at=Py_ssize_t, right_at=Py_ssize_t, outcome=int)
    cdef bint _scan_both_ways(self, ContextualTest test, Window window, Py_ssize_t at, Cohort origin) except -1
    @cython.locals(outcome=int)
    cdef inline int _try(self, ContextualTest test, Window window, Py_ssize_t at, Cohort origin) except -1
    cdef inline bint _ends_scan(self, ContextualTest test, Cohort cohort, int outcome) except -1
    cdef inline bint _has(self, CgReading reading, int set_number) except -1
    cdef inline bint _any_meets(self, Cohort cohort, int set_number, bint is_plain) except -1
    cdef bint _is_careful_barrier(self, ContextualTest test, Cohort cohort) except -1
    cdef bint _meets(self, CgReading reading, int set_number, Cohort cohort) except -1
    @cython.locals(count=Py_ssize_t)
    cdef inline int _try_by_bits(self, ContextualTest test, Cohort cohort) except -1
    @cython.locals(any_met=bint, any_failed=bint, level=CgReading, outcome=int)
    cdef int _try_each_reading(self, ContextualTest test, Window window, Py_ssize_t at, Cohort origin) except -1
    cdef bint _has_missed(self, int set_number) except -1
    cdef inline bint _may_look_at(self, ContextualTest test, CgReading reading) except -1
    cdef int _attach(self, Cohort cohort, CgReading reading) except -1
    cdef bint _link_holds(self, ContextualTest test, Window window, Py_ssize_t at, Cohort origin) except -1
