cimport cython

from rudrico.core.actions cimport Actions
from rudrico.core.classes cimport Classes
from rudrico.core.cohorts cimport Cohort, Part, Window
from rudrico.core.contexts cimport Contexts
from rudrico.core.directives cimport Directive, Step
from rudrico.core.integers cimport Ints
from rudrico.core.unifier cimport Unifier

cdef int _SELECT, _REMOVE, _IFF, _MAP, _REPLACE, _APPEND, _UNMAP, _UNPROTECT
cdef int _ANY_PART

@cython.final
cdef class Judge:
    cdef Classes _classes
    cdef Unifier unifier
    cdef Ints _tried
    cdef Contexts contexts
    cdef Actions actions
    cdef int _tried_steps
    cdef bint _fails_anyhow
    cdef Cohort cohort
    cdef int cause, wakes
    cdef list tags
    @cython.locals(step=Step, index=Py_ssize_t)
    cdef inline bint _contexts_hold(self, Directive rule, Window window, Py_ssize_t at, Py_ssize_t start, Py_ssize_t stop) except -1
    @cython.locals(trail=Ints, tried=Ints, place=Py_ssize_t, index=Py_ssize_t, same=bint)
    cdef bint _verdict(self, Directive rule, Window window, Py_ssize_t at, Part reading) except -1
    cdef bint try_rule(self, Directive rule, Window window, Py_ssize_t at) except -1
    cdef bint _is_closed(self, Directive rule, Part part) except -1
    @cython.locals(cohort=Cohort, part=Part, any_holds=bint, holds=bint, taken=list, known=int)
    cdef bint _judge(self, Directive rule, Window window, Py_ssize_t at) except -1
    cdef bint _has_twin(self, Directive rule, list[Part] aimed) except -1
    cdef bint _act(self, Directive rule, Cohort cohort, list taken, list plans) except -1
    cdef list _old_tags(self, Directive rule, Part part)
    cdef bint _choose(self, Directive rule, Cohort cohort, list[Part] taken, bint selects) except -1
    @cython.locals(changed=bint)
    cdef bint _edit(self, Directive rule, Cohort cohort, list taken, list plans) except -1
