cimport cython

from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport Cohort, Window

@cython.final
cdef class Variables:
    cdef ReadingClasses _classes
    cdef list _tags  # the grammar's VAR: and LVAR: tags
    cdef dict _values  # replaced when one changes, as the windows that are done keep the old
    cdef object _patterns  # a memo

    cpdef bint holds(self, str test, Window window) except -1
    cdef bint _fits(self, str wanted, str text) except -1
    cdef int note_tags(self, Window window) except -1
    cdef bint begin(self, Window window) except -1
    @cython.locals(start=Cohort)
    cdef int assign(self, Window window, str name, str value, bint has_output) except -1
    cdef list names(self)
    @cython.locals(other=Window, cohort=Cohort)
    cdef int _reclassify(self, Window window) except -1
    cdef int clear(self) except -1

cdef dict _after(dict values, list commands)
