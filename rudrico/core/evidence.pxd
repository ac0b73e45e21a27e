cimport cython

from rudrico.core.integers cimport Ints, Lists
from rudrico.core.lattice cimport Reals

cdef int _SLOTS, _OWN, _FIRST_PAIR, _NEGATED, _WORD, _VETO, _BORROWED_VETO, _BORROWED

cdef bint _concerns_the_word(int slot) noexcept

@cython.final
cdef class Evidence:
    cdef Lists _facts
    cdef Ints _words, _pairs, _counts, _vetoes, _touched, _is_own_only
    cdef Reals _gains, _losses
    cdef double _borrowed_loss
    cdef int _borrowed_vetoes, _own_cases
    @cython.locals(fact=int)
    cpdef int add_facts(self, facts) except -1
    cdef inline int _list_at(self, Py_ssize_t position, int slot) except -1
    @cython.locals(number=int)
    cdef bint has(self, Py_ssize_t position, int feature) except -1
    cdef int start_tally(self) except -1
    @cython.locals(index=Py_ssize_t, slot=int, number=int, fact=int, feature=int, is_veto=bint, is_borrowed=bint)
    cdef int tally(self, Py_ssize_t position, double value, int part) except -1
    @cython.locals(at=Py_ssize_t, feature=int, slot=int, whole=int, gain=double, loss=double, vetoes=int)
    @cython.locals(is_own=bint, more_loss=double, more_vetoes=int)
    cdef list end_tally(self, int cases, double least_gain)

@cython.final
cdef class Cases:
    cdef Evidence _evidence
    cdef Ints _positions, _parts, _open, _chosen
    cdef Reals _values
    cdef inline bint _has(self, int case, int feature) except -1
    @cython.locals(at=Py_ssize_t, count=Py_ssize_t, feature=int)
    cdef int _choose(self, tuple features, int failing) except -1
    @cython.locals(at=Py_ssize_t, case=int)
    cpdef list extensions(self, tuple features, double least_gain)
    @cython.locals(at=Py_ssize_t, case=int, sums=Reals)
    cpdef list values_by_part(self, tuple features, int failing)
    @cython.locals(case=int, count=Py_ssize_t, total=Py_ssize_t)
    cpdef double share_with(self, int feature) except? -1
    @cython.locals(index=Py_ssize_t, count=Py_ssize_t, case=int)
    cpdef list close(self, tuple features)
