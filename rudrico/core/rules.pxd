cimport cython

@cython.final
cdef class Value:
    cdef str text
    cdef int slot, place
    cdef object pattern
    cdef list groups

@cython.final
cdef class Condition:
    cdef str name
    cdef bint negated, on_surface, on_lemma
    cdef list[Value] values

@cython.final
cdef class Test:
    cdef int relaxed
    cdef bint on_reading, negated, every
    cdef list[Condition] conditions

@cython.final
cdef class Alternative:
    cdef int pattern
    cdef list[Test] tests

@cython.final
cdef class Step:
    cdef bint optional, unbounded
    cdef list[Alternative] alternatives
    cdef list slots, live
    cdef list[Value] gap_before, gap_after

@cython.final
cdef class Negative:
    cdef int direction
    cdef bint to_edge
    cdef list[Step] steps

@cython.final
cdef class Change:
    cdef str action, name
    cdef list[Value] value

@cython.final
cdef class Template:
    cdef list[Value] lemma
    cdef list names, values

@cython.final
cdef class Result:
    cdef int copied, search, test
    cdef bint is_new, filters, amends, adds, in_place, spans_body, keep, takes_all, follows_capital
    cdef list[Change] changes
    cdef list slots
    cdef list[Test] tests
    cdef list[Value] surface
    cdef list[Template] templates

@cython.final
cdef class Rule:
    cdef readonly int number, file_number, line, column, text_length, body, result_count
    cdef readonly str name, file
    cdef readonly bint only_filters, only_in_place, piles_up_text
    cdef int length, left, variables, searches
    cdef bint at_start, at_end, repeats, unbounded, reads_body, needs_search
    cdef list named_gaps
    cdef list[Negative] negatives
    cdef list[Step] steps
    cdef list[Result] results
    @cython.locals(step=Step)
    cdef int _prepare_search(self) except -1
    cpdef list spans_after(self, list spans)
    cpdef list gaps_after(self, list origins)
    cdef bint replaces_gap(self, int place) except -1

@cython.final
cdef class Rules:
    cdef object _program
    cdef list _known
    @cython.locals(rule=Rule)
    cdef Rule get(self, int number)
