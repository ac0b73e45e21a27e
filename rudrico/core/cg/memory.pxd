cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.cg.cohorts cimport Cohort, CohortCounter
from rudrico.core.cg.rules cimport CgRule

@cython.final
cdef class TryMemory:
    cdef CohortCounter _counter
    # The next three are about the time since it last forgot.
    cdef primitives.Block[::1] _swept  # a bit for each rule
    cdef set _acts  # each a rule's index and a cohort's identity
    cdef long long _first_new_cohort  # the identity of the first that a rule has made
    cdef long long forgettings  # how often it has forgotten

    @cython.locals(block=Py_ssize_t)
    cdef int forget(self) except -1
    cdef int note_act(self, CgRule rule, Cohort target) except -1
    @cython.locals(block=int, rules=cython.ulonglong)
    cdef int note_sweeps(self, int low, int high) except -1
    @cython.locals(has_swept=bint)
    cdef bint has_tried(self, CgRule rule, Cohort cohort) except -1
