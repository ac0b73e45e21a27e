cimport cython

from rudrico.core.integers cimport Lists

@cython.final
cdef class Step:
    cdef bint careful, negated, inverted, scans, persists, absolute, spans_left, spans_right, is_plain, forgets
    cdef bint passes_origin, sets_origin, sets_mark, from_mark, attaches, only_own, only_others, holds_nowhere
    cdef int offset, part, wanted, barrier, careful_barrier, wakes, written
    cdef Step link
    cdef list[Step] alternatives

cdef class Directives

@cython.final
cdef class Directive:
    cdef readonly int index
    cdef bint by_reading, builds, needs_choice, shares_verdicts, has_varying_tags
    cdef bint iterates, repeats, unsafe, goes_before, skips_mapped, shares_bindings, shares_failures, jumps
    cdef int action, target, part, tags, old_tags, beside, wakes, first_steps
    cdef list[Step] steps
    cdef list known_tags
    cdef Directives _owner

@cython.final
cdef class Directives:
    cdef readonly object grammar, file
    cdef readonly int first_number
    cdef Lists table, _steps
    cdef list _known, _known_steps
    @cython.locals(rule=Directive)
    cpdef Directive get(self, int index)
    @cython.locals(rule=Directive, step=Step, own=int)
    cdef Directive _read(self, int index)
    @cython.locals(step=Step, own=int)
    cdef Step _read_step(self, int number)
    @cython.locals(step=Step)
    cdef Step _shared_step(self, int number, int outer)
