cimport cython

from rudrico.core.cg cimport dependencies, keywords, layout
from rudrico.core.cg.actions cimport Actions
from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport (
    CgReading, Cohort, CohortCounter, CohortPrototype, PendingSentence, ReadingLine, Window
)
from rudrico.core.cg.dependencies cimport Dependencies
from rudrico.core.cg.matches cimport RuleMatch
from rudrico.core.cg.relations cimport Relations
from rudrico.core.cg.rules cimport CgRule

@cython.final
cdef class Restructuring:
    cdef ReadingClasses _classes
    cdef Actions _actions
    cdef Dependencies _dependencies
    cdef Relations _relations
    cdef CohortCounter counter
    cdef bint _attaches_added

    cdef int perform(self, CgRule rule, RuleMatch match) except -1
    cdef int _delimit(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(cohort=Cohort, added=Cohort, edge=Cohort, old_last=Cohort)
    cdef int _add(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(cohort=Cohort, old_last=Cohort)
    cdef int _remove(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(original=Cohort, anchor=Cohort, edge=Cohort, copy=Cohort, prototype=CohortPrototype, reading=CgReading)
    cdef int _copy(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(cohort=Cohort, parts=list[Cohort], part=Cohort, at=Py_ssize_t, heir=Cohort)
    cdef int _split(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(anchor=Cohort, merged=Cohort, cohort=Cohort, cohorts=list[Cohort], old_last=Cohort)
    cdef int _merge(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(cohort=Cohort, parents=list, window=Window, neighbour=Cohort)
    cdef void _attach_merged(self, Cohort merged, Cohort anchor, list cohorts)
    @cython.locals(cohort=Cohort, anchor=Cohort, window=Window, moving=list, edges=list, staying=list, at=Py_ssize_t)
    cdef int _move(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(cohort=Cohort, other=Cohort, order=list)
    cdef int _switch(self, CgRule rule, RuleMatch match) except -1
    cdef list _recipes(self, CgRule rule)
    @cython.locals(prototype=CohortPrototype, cohort=Cohort, reading=CgReading)
    cdef Cohort _made(self, CgRule rule, RuleMatch match, recipe, Cohort beside)
    @cython.locals(cohorts=list)
    cdef Cohort _edge(self, CgRule rule, Cohort cohort, int children)
    @cython.locals(window=Window)
    cdef int _insert(self, Cohort added, Cohort beside, bint goes_before) except -1
    @cython.locals(window=Window)
    cdef int _take_out(self, CgRule rule, RuleMatch match, Cohort cohort) except -1
    @cython.locals(last=Cohort)
    cdef int _move_end_tag(self, Cohort old_last) except -1

@cython.locals(cohort=Cohort, other=Cohort, sentence=PendingSentence, places=list, travelling=list)
cdef int _reorder(Window window, list order) except -1
