cimport cython

from rudrico.core cimport primitives
from rudrico.core.classes cimport Classes
from rudrico.core.cohorts cimport Analysis, Cohort, Part, Window
from rudrico.core.directives cimport Directive, Directives
from rudrico.core.integers cimport Ints
from rudrico.core.screens cimport Screens
from rudrico.core.verdicts cimport Judge

cdef int _DELIMIT, _ADDCOHORT, _REMCOHORT, _ANY_PART, _NEAR, _MOST_PASSES, _MOST_READINGS, _MOST_WORDS
cdef int _QUIET, _STIRRED, _PARTED, _ENDLESS

cdef class Observer:
    cdef void acted(self, Directive rule, Cohort cohort, Cohort added)
    cdef int missed(self, Directive rule, Cohort cohort, int cause, Cohort seen) except -1

@cython.final
cdef class Sweeper:
    cdef unsigned long long[::1] _vectors, _choosing, _differing, _on_parts, _only_on_parts, _restless, _watched
    cdef unsigned long long[::1] _spent, _folded
    cdef Directives _rules
    cdef Classes _classes
    cdef Judge judge
    cdef Screens _screens
    cdef Observer observer
    cdef Ints _visited, _near_times
    cdef int _after, _size, _blocks, _time, _edit_time, _count, cut_at
    cdef public list stages
    cdef public bint skips
    cdef list endless
    @cython.locals(rule=int, block=int, bit=cython.ulonglong, bits=int, part=int)
    cdef int _sort_rules(self, bint keeps_marks) except -1
    cpdef void watch(self, int rule)
    @cython.locals(outcome=int, passes=int)
    cdef bint run(self, Window window) except -1
    cdef int _lay_out(self, Window window) except -1
    @cython.locals(classes=Classes, has_parts=bint, is_first=bint, is_alone=bint, block=Py_ssize_t, count=Py_ssize_t,
                   place=Py_ssize_t, stride=Py_ssize_t, some=cython.ulonglong, folded=cython.ulonglong[::1],
                   vectors=cython.ulonglong[::1])
    cdef int _aim(self, Cohort cohort, int at) except -1
    @cython.locals(since=int, at=int, place=Py_ssize_t, found=cython.ulonglong, own=cython.ulonglong, is_stirred=bint,
                   is_edited=bint, vectors=cython.ulonglong[::1])
    cdef unsigned long long _awake(self, int block, unsigned long long wanted) except? 0xFFFFFFFFFFFFFFFF
    @cython.locals(outcome=int, block=int, index=int, awake=cython.ulonglong, wanted=cython.ulonglong)
    cdef int _pass(self, Window window, int low, int high) except? -1
    @cython.locals(outcome=int, time=int, repeats=int)
    cdef inline int _apply(self, Directive rule, Window window) except -1
    @cython.locals(block=int, bit=cython.ulonglong, tries_all=bint, outcome=int, at=int, place=Py_ssize_t)
    cdef int _sweep(self, Directive rule, Window window) except? -1
    cdef inline bint _tries(self, Directive rule, Window window, int at, bint watches) except -1
    @cython.locals(cohort=Cohort, near=int)
    cdef int _follow_up(self, Directive rule, Window window, int at) except? -1
    @cython.locals(cohorts=list[Cohort], cohort=Cohort, added=Cohort)
    cdef int _restructure(self, Directive rule, Window window, int at) except? -1
    cdef Cohort _new_word(self, Cohort beside, list tags)
