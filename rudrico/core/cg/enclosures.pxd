cimport cython

from rudrico.core.cg cimport layout
from rudrico.core.cg.cohorts cimport Cohort, Window

@cython.locals(at=Py_ssize_t, stop=Py_ssize_t, holder=Cohort, cohort=Cohort, enclosure=list, any_hidden=bint)
cdef bint hide_all(Window window, dict closing) except -1
@cython.locals(holder=Cohort, enclosure=list[Cohort])
cdef bint restore_next(Window window) except -1
cdef int restore_all(Window window) except -1
cdef bint admits(Window window, Cohort cohort, int enclosure) except -1
