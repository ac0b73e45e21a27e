cimport cython

from rudrico.core.cg cimport keywords, layout
from rudrico.core.cg.cohorts cimport CgReading, Cohort
from rudrico.core.cg.rules cimport CgRule

@cython.final
@cython.freelist(16)
cdef class ReadingEdit:
    cdef CgReading reading
    cdef CgReading level  # what is to be edited: the reading itself, or one of its sub-readings
    cdef list new_tags
    cdef list old_tags  # those of the rule's that the level has

@cython.final
cdef class RuleMatch:
    cdef Cohort target
    cdef Cohort cohort  # the one to act on: the target, unless a context has `A`
    cdef list[CgReading] readings  # those that matched
    cdef bint contexts_hold  # false only for IFF, and `readings` are then those that meet the target
    cdef list[ReadingEdit] edits  # one for each of `readings`, if the rule builds
    cdef Cohort destination  # or None
    cdef list[Cohort] named  # what each context has found, for WITH and MERGECOHORTS. It may have None.
    cdef int refusal  # why the action did nothing: see layout.py
    cdef bint is_redirected  # `A` has given the cohort and the readings
    cdef Py_ssize_t tally  # how many CG-3 takes `readings` to be. With `A`, it counts those of the target.
    cdef bint ends_sweep  # the action's answer: the rule is to be tried on no more cohorts in this turn
    cdef bint keeps_hits  # for a trace: note on each reading the rules that acted

    @cython.locals(level=CgReading)
    cdef int note_hit(self, CgReading reading, CgRule rule) except -1
    @cython.locals(reading=CgReading)
    cdef int note_hits(self, Cohort cohort, CgRule rule) except -1
    @cython.locals(reading=CgReading)
    cdef int note_act(self, CgRule rule) except -1
