cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.cg cimport dependencies, layout
from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport CgReading, Cohort, ReadingLine, Window
from rudrico.core.cg.landmarks cimport Landmarks
from rudrico.core.cg.relations cimport Relations
from rudrico.core.cg.rules cimport ContextualTest
from rudrico.core.cg.unifier cimport Unifier

cdef int _DEEPEST

@cython.final
cdef class ContextMatcher:
    cdef ReadingClasses _classes
    cdef Unifier _unifier
    cdef Landmarks _landmarks
    cdef Relations _relations
    cdef list[ContextualTest] _pending  # the links that follow the choices that are being tried
    cdef int _depth  # of links and choices
    cdef int _open_choices  # how many are being tried
    # While any is: the outermost cohorts of the match so far, and the one that was tried last.
    cdef Cohort _leftmost, _rightmost, _last_in_choice

    cdef bint notes_last_seen  # if the runner sets this, it can read the next three afterwards
    cdef Cohort last_seen  # the last cohort that a test looked at
    cdef bint ended_nowhere  # a later test found no cohort to look at
    cdef bint met_barrier

    cdef int reset(self) except -1
    cdef CgReading subreading_of(self, CgReading reading, Py_ssize_t depth, Cohort cohort)
    @cython.locals(level=CgReading, union=CgReading, line=ReadingLine, is_mapped=bint)
    cdef CgReading _union(self, CgReading reading, Cohort cohort)
    @cython.locals(merged=ReadingLine)
    cdef ReadingLine _merged(self, ReadingLine line, ReadingLine other)

    cdef bint holds(self, ContextualTest test, Cohort start, Cohort origin) except -1
    @cython.locals(holds=bint)
    cdef bint holds_whatever_origin(self, ContextualTest test, Cohort start, Cohort origin) except -1
    @cython.locals(holds=bint, leftmost=Cohort, rightmost=Cohort)
    cdef bint _choice_holds(self, ContextualTest test, Cohort start, Cohort origin) except -1
    @cython.locals(edge=Cohort)
    cdef bint _lies_at_position(self, ContextualTest test, Cohort start) except -1
    @cython.locals(cohort=Cohort)
    cdef bint _position_holds(self, ContextualTest test, Cohort start, Cohort origin) except -1
    cdef bint _nowhere(self, ContextualTest test) except -1
    @cython.locals(window=Window, at=Py_ssize_t)
    cdef inline Cohort _landing(self, ContextualTest test, Cohort start)
    @cython.locals(at=Py_ssize_t)
    cdef Cohort _absolute_landing(self, ContextualTest test, Window window)
    @cython.locals(outcome=int, rightwards=bint, window=Window, beyond=Window, at=Py_ssize_t)
    cdef bint _holds_from(self, ContextualTest test, Cohort cohort, Cohort origin) except -1
    cdef Window _beyond(self, ContextualTest test, Window window, bint rightwards)
    @cython.locals(left=Window, right=Window, left_at=Py_ssize_t, right_at=Py_ssize_t, outcome=int, is_last=bint)
    cdef bint _scan_both_ways(self, ContextualTest test, Cohort start, Cohort origin) except -1
    @cython.locals(cohort=Cohort, window=Window, is_left=bint, at=Py_ssize_t, outcome=int)
    cdef bint _unusual_holds(self, ContextualTest test, Cohort start, Cohort origin) except -1
    @cython.locals(outcome=int, is_origin=bint)
    cdef int _try_self(self, ContextualTest test, Cohort start, Cohort origin) except -1
    @cython.locals(outcome=int)
    cdef bint _scan_along(self, ContextualTest test, list[Cohort] cohorts, Cohort origin) except -1
    @cython.locals(outcome=int, holds=bint, relatives=list[Cohort])
    cdef bint _relative_holds(self, ContextualTest test, Cohort start, Cohort origin, list seen) except -1
    @cython.locals(holds=bint, window=Window)
    cdef bint _bag_holds(self, ContextualTest test, Cohort start, Cohort origin) except -1

    @cython.locals(outcome=int)
    cdef inline int _try(self, ContextualTest test, Cohort cohort, Cohort origin) except -1
    @cython.locals(has_arrived=bint)
    cdef inline bint _ends_scan(self, ContextualTest test, Cohort cohort, int outcome) except -1
    @cython.locals(is_met=bint)
    cdef inline bint _is_barrier(self, ContextualTest test, Cohort cohort) except -1
    cdef inline bint _has(self, CgReading reading, int set_number) except -1
    @cython.locals(removal=int)
    cdef list _with_removed(self, ContextualTest test, Cohort cohort, list readings)
    cdef inline bint _any_has(self, Cohort cohort, int set_number) except -1
    @cython.locals(readings=list[CgReading])
    cdef bint _any_meets(self, ContextualTest test, Cohort cohort, int set_number) except -1
    @cython.locals(readings=list[CgReading])
    cdef bint _is_careful_barrier(self, ContextualTest test, Cohort cohort) except -1
    cdef bint _meets(self, CgReading reading, int set_number, Cohort cohort) except -1
    cdef inline int _try_by_bits(self, ContextualTest test, Cohort cohort) except -1
    @cython.locals(any_met=bint, any_failed=bint, level=CgReading, outcome=int, readings=list[CgReading])
    cdef int _try_each_reading(self, ContextualTest test, Cohort cohort, Cohort origin) except -1
    cdef inline bint _may_look_at(self, ContextualTest test, CgReading reading) except -1
    cdef int _note_landmarks(self, ContextualTest test, Cohort cohort, CgReading reading, CgReading level) except -1
    @cython.locals(holds=bint, link=ContextualTest)
    cdef inline bint _link_holds(self, ContextualTest test, Cohort cohort, Cohort origin) except -1
    cdef int _forget_edges(self) except -1
    cdef int _note_edge(self, Cohort cohort) except -1
