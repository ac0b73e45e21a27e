cimport cython

from rudrico.core.base.integers cimport InternedLists, Ints
from rudrico.core.cg cimport enclosures, keywords, layout
from rudrico.core.cg.actions cimport Actions
from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport CgReading, Cohort, Window
from rudrico.core.cg.contexts cimport ContextMatcher
from rudrico.core.cg.dependencies cimport Dependencies
from rudrico.core.cg.landmarks cimport Landmarks
from rudrico.core.cg.matches cimport ReadingEdit, RuleMatch
from rudrico.core.cg.relations cimport Relations
from rudrico.core.cg.restructuring cimport Restructuring
from rudrico.core.cg.rules cimport CgRule, ContextualTest
from rudrico.core.cg.unifier cimport Unifier
from rudrico.core.cg.variables cimport Variables

@cython.final
cdef class RuleRunner:
    cdef Variables variables
    cdef Unifier unifier
    cdef Landmarks landmarks
    cdef ContextMatcher contexts
    cdef Actions actions
    cdef Dependencies dependencies
    cdef Relations relations
    cdef Restructuring restructuring
    cdef bint explains  # someone will ask why the rule failed
    # What `run` leaves for its caller.
    cdef RuleMatch match  # if the rule acted
    cdef int cause  # if it did not: why. See layout.py.
    cdef int retry  # and when that could change
    # These hold while one rule is tried on one cohort.
    cdef int _early_contexts  # how many contexts were tried before the target
    cdef bint _fails_for_all  # a context has failed without asking anything that depends on the reading
    cdef InternedLists _trails  # the bindings with which the contexts have been tried
    cdef Ints _answers  # and whether they held with each

    @cython.locals(effect=int)
    cdef int run(self, CgRule rule, Cohort cohort) except -1
    cdef bint _is_barred(self, CgRule rule, Cohort cohort) except -1
    @cython.locals(test=ContextualTest, index=Py_ssize_t, origin=Cohort, holds=bint)
    cdef inline bint _contexts_hold(self, CgRule rule, Cohort cohort, Py_ssize_t start, Py_ssize_t stop) except -1
    @cython.locals(holds=bint)
    cdef bint _names_cohort(self, ContextualTest test, Cohort start, Cohort origin, bint is_destination) except -1
    @cython.locals(number=int)
    cdef bint _contexts_hold_for(self, CgRule rule, Cohort cohort, CgReading reading) except -1
    cdef inline bint _is_closed(self, CgRule rule, CgReading reading) except -1
    @cython.locals(
        reading=CgReading, level=CgReading, any_holds=bint, holds=bint, is_tried=bint, contexts_hold=bint, attached=Cohort,
        is_redirected=bint, twin=CgReading,
        attached_readings=list[CgReading],
    )
    cdef bint _matches(self, CgRule rule, Cohort cohort) except -1
    cdef bint _shares_answer(self, CgRule rule, bint contexts_held) except -1
    cdef ReadingEdit _edit_for(self, CgRule rule, CgReading reading, CgReading level)
    @cython.locals(start=Cohort, destination=Cohort, test=ContextualTest, seen=list, effect=int, met_barrier=bint, trail_size=Py_ssize_t)
    cdef int _seek_destination(self, CgRule rule) except -1
    @cython.locals(test=ContextualTest)
    cdef bint _accepts(self, CgRule rule, Cohort destination) except -1
    @cython.locals(test=ContextualTest, cohort=Cohort)
    cdef bint _finds_cohorts_to_merge(self, CgRule rule) except -1
    cdef int _perform(self, CgRule rule) except -1
    @cython.locals(window=Window)
    cdef int _assign(self, CgRule rule) except -1

@cython.locals(other=CgReading)
cdef CgReading _twin_of(CgReading reading, list targets)
