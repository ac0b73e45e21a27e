cimport cython

from rudrico.core.base.integers cimport IntLists, Ints
from rudrico.core.stats cimport layout
from rudrico.core.stats.weights cimport Reals

cpdef int fact_of(int feature) noexcept
cpdef int slot_of(int feature) noexcept
cpdef int offset_of(int feature) noexcept
cpdef bint is_negated(int feature) noexcept
cdef bint _concerns_target(int slot) noexcept
cdef bint _is_borrowed(int part) noexcept

@cython.final
@cython.no_gc
cdef class Tally:
    cdef readonly int feature
    # Of the cases that have it:
    cdef readonly double gain  # the sum of the values above 0
    cdef readonly double loss  # that of the others, as a positive number
    cdef readonly int vetoes

@cython.final
cdef class Evidence:
    cdef IntLists _facts  # sorted lists
    cdef Ints _words  # for each position: the number of the list of its word's facts
    cdef Ints _pairs  # the same for the facts that it has together with the next word
    cdef Ints _is_target_only  # for each fact: 1 if it counts only on the word that a rule would act on

    # The tally at hand. The first four go by feature, and mean nothing where the count is 0.
    cdef Ints _counts, _vetoes
    cdef Reals _gains, _losses
    cdef Ints _counted  # the features whose count is not 0
    cdef int _unborrowed_cases
    cdef double _borrowed_loss  # borrowed cases are not counted for the target, since they meet anything there
    cdef int _borrowed_vetoes

    @cython.locals(fact=int)
    cpdef int add_facts(self, facts) except -1
    cdef inline int _list_at(self, Py_ssize_t position, int slot) except -1
    cdef bint has(self, Py_ssize_t position, int feature) except -1
    cdef int start_tally(self) except -1
    @cython.locals(index=Py_ssize_t, slot=int, fact=int, feature=int, is_veto=bint)
    cdef int count_case(self, Py_ssize_t position, double value, int part) except -1
    @cython.locals(at=Py_ssize_t, feature=int, any_word=int, gain=double, loss=double, vetoes=int)
    cdef list end_tally(self, int case_count, double least_gain)
    @cython.locals(tally=Tally)
    cdef Tally _tally(self, int feature, double gain, double loss, int vetoes)

@cython.final
cdef class Cases:
    cdef Evidence _evidence
    # For each case:
    cdef Ints _positions, _parts
    cdef Reals _values
    cdef Ints _open  # the cases that no rule covers yet
    cdef Ints _chosen  # those of them that `_choose` last chose

    cdef inline bint _has(self, int case, int feature) except -1
    @cython.locals(at=Py_ssize_t, count=Py_ssize_t, feature=int)
    cdef int _choose(self, tuple features, int failing) except -1
    @cython.locals(at=Py_ssize_t, case=int)
    cpdef list extensions(self, tuple features, double least_gain)
    @cython.locals(at=Py_ssize_t, case=int, sums=Reals, part=int)
    cpdef list values_by_part(self, tuple features, int failing)
    @cython.locals(case=int, count=Py_ssize_t, total=Py_ssize_t)
    cpdef double share_with(self, int feature) except? -1
    @cython.locals(index=Py_ssize_t, count=Py_ssize_t, case=int)
    cpdef list close(self, tuple features)
