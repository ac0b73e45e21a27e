cimport cython

from rudrico.core.base.integers cimport InternedLists, Ints
from rudrico.core.cg cimport keywords, layout
from rudrico.core.cg.actions cimport Actions, ReadingEdit, RuleMatch
from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport CgReading, Cohort, Window
from rudrico.core.cg.contexts cimport ContextMatcher
from rudrico.core.cg.rules cimport CgRule, ContextualTest
from rudrico.core.cg.unifier cimport Unifier

@cython.final
cdef class RuleRunner:
    cdef Unifier unifier
    cdef ContextMatcher contexts
    cdef Actions actions
    # What `run` leaves for its caller.
    cdef RuleMatch match  # if the rule acted
    cdef int cause  # if it did not: why. See layout.py.
    cdef int retry  # and when that could change
    # These hold while one rule is tried on one cohort.
    cdef int _early_contexts  # how many contexts were tried before the target
    cdef bint _fails_for_all  # a context has failed without asking anything that depends on the reading
    cdef InternedLists _trails  # the bindings with which the contexts have been tried
    cdef Ints _answers  # and whether they held with each

    cdef bint run(self, CgRule rule, Window window, Py_ssize_t at) except -1
    @cython.locals(test=ContextualTest, index=Py_ssize_t)
    cdef inline bint _contexts_hold(
        self, CgRule rule, Window window, Py_ssize_t at, Py_ssize_t start, Py_ssize_t stop
    ) except -1
    @cython.locals(number=int)
    cdef bint _contexts_hold_for(self, CgRule rule, Window window, Py_ssize_t at, CgReading reading) except -1
    cdef inline bint _is_closed(self, CgRule rule, CgReading reading) except -1
    @cython.locals(level=CgReading, any_holds=bint, holds=bint, is_tried=bint, contexts_hold=bint)
    cdef bint _run_on_readings(self, CgRule rule, Window window, Py_ssize_t at) except -1
    cdef bint _shares_answer(self, CgRule rule, bint contexts_held, list[CgReading] targets) except -1
    cdef ReadingEdit _edit_for(self, CgRule rule, CgReading reading, CgReading level)
    @cython.locals(edits=list[ReadingEdit], reading=CgReading)
    cdef int _move_to_attached(self, CgRule rule) except -1
