cimport cython

from rudrico.core.cg cimport keywords, layout
from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport CgReading, Cohort, Window
from rudrico.core.cg.matches cimport RuleMatch
from rudrico.core.cg.rules cimport CgRule, ContextualTest

cdef int _LONGEST_PATH

@cython.final
cdef class Dependencies:
    cdef ReadingClasses _classes
    cdef bint _allows_loops, _refuses_crossing
    cdef bint is_in_use  # the input has had a dependency, or a rule has tried to make one
    cdef bint has_spanned  # a rule has made one between two windows

    @cython.locals(is_parent=bint)
    cdef int perform(self, CgRule rule, RuleMatch match) except -1
    cdef int _attach(self, CgRule rule, RuleMatch match, Cohort child, Cohort parent) except -1
    @cython.locals(parent=Cohort, sibling=Cohort)
    cdef int _switch_parent(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(child=Cohort, cohorts=list)
    cdef list with_children(self, Cohort cohort, int set_number)
    @cython.locals(reading=CgReading)
    cdef bint _meets(self, Cohort cohort, int set_number) except -1

cdef int set_parent(Cohort child, Cohort parent) except -1
@cython.locals(old_parent=Cohort)
cdef int _leave_parent(Cohort child, Cohort new_parent) except -1
@cython.locals(child=Cohort)
cdef int hand_over_children(Cohort cohort, Cohort heir) except -1
@cython.locals(ancestor=Cohort, steps=int)
cdef bint descends_from(Cohort cohort, Cohort other) except -1
cdef bint _would_loop(Cohort child, Cohort parent) except -1
@cython.locals(grandparent=Cohort)
cdef bint _would_cross(Cohort child, Cohort parent) except -1
@cython.locals(window=Window, cohort=Cohort)
cdef list children_of(Cohort parent)
@cython.locals(window=Window, cohort=Cohort)
cdef list _claimed_children(Cohort parent)
@cython.locals(window=Window, cohort=Cohort)
cdef bint _any_has_former_parents(Window at_work) except -1
@cython.locals(descendants=list, descendant=Cohort, child=Cohort)
cdef list _claimed_descendants(Cohort cohort)
@cython.locals(window=Window, other=Cohort)
cdef list _descendants(Cohort cohort)
@cython.locals(ancestor=Cohort, ancestors=list)
cdef list _ancestors(Cohort cohort)
@cython.locals(cohorts=list[Cohort], cohort=Cohort)
cdef list relatives(ContextualTest test, Cohort start)
cdef list _while_going_on(ContextualTest test, list[Cohort] cohorts)
@cython.locals(cohort=Cohort, chosen=list)
cdef list on_sides(ContextualTest test, Cohort start, list cohorts)
cdef bint _can_reach(ContextualTest test, Cohort start, Cohort cohort) except -1
@cython.locals(at=Py_ssize_t, cohort=Cohort, ordered=list[Cohort])
cdef list in_order(list cohorts)
cdef Cohort parent_outside(Cohort cohort, list cohorts)
