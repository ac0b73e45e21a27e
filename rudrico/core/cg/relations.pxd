cimport cython

from rudrico.core.cg cimport dependencies, keywords, layout
from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport CgReading, Cohort, Window
from rudrico.core.cg.matches cimport RuleMatch
from rudrico.core.cg.rules cimport CgRule, ContextualTest
from rudrico.core.cg.unifier cimport Unifier

@cython.final
cdef class Relations:
    cdef ReadingClasses _classes
    cdef Unifier _unifier
    cdef bint _are_tags  # whether readings have their cohort's relations as tags

    @cython.locals(source=Cohort, target=Cohort, cohort=Cohort, changed=bint, action=int)
    cdef int perform(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(changed=bint, targets=list)
    cdef bint _change(self, int action, Cohort source, str name, Cohort target) except -1
    @cython.locals(reading=CgReading, tags=list, texts=list)
    cdef int _retag(self, Cohort cohort) except -1
    @cython.locals(window=Window, other=Cohort, targets=list)
    cdef void hand_over(self, Cohort cohort, Cohort heir)
    @cython.locals(cohort=Cohort, cohorts=list)
    cdef list relatives(self, ContextualTest test, Cohort start)
    @cython.locals(targets=list)
    cdef bint relate(self, Cohort source, str name, Cohort target) except -1
    @cython.locals(target=Cohort)
    cdef list tags_of(self, Cohort cohort)
