cimport cython

from rudrico.core.cg cimport layout
from rudrico.core.cg.cohorts cimport CgReading, Cohort, Window

@cython.final
cdef class Landmarks:
    cdef Cohort target
    cdef CgReading target_reading  # the one that the rule is being tried on. A destination's `T` sees None.
    cdef CgReading target_level  # the same, or its sub-reading under SUB:
    cdef Cohort mark  # at first the target, and then wherever `X` was
    cdef Cohort attached  # where a test with `A` held, or None
    cdef CgReading attached_reading  # the one that it held for
    cdef CgReading attached_level  # the same, or the sub-reading that the test looked at
    cdef Cohort named  # where a test with `w` held, or None
    # Within a WITH, and otherwise None.
    cdef list[Cohort] with_cohorts  # what each of its contexts found
    cdef Cohort with_mark

    cdef Cohort jump_target(self, int jump)
    cdef list targets_of(self, int contexts, Cohort target)
    @cython.locals(window=Window)
    cdef bint meets_magic(self, str tag, CgReading reading, Cohort cohort) except -1
