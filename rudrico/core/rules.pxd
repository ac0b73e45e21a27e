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

@cython.final
cdef class Template:
    cdef list[Value] lemma
    cdef list names, values

@cython.final
cdef class Result:
    cdef int copied, search, test
    cdef bint filters, keep, follows_capital
    cdef list slots
    cdef list[Test] tests
    cdef list[Value] surface
    cdef list[Template] templates

@cython.final
cdef class Rule:
    cdef readonly int number, file_number, line, column, text_length, body, result_count
    cdef readonly str name, file
    cdef readonly bint only_filters, piles_up_text
    cdef int length, left, variables, searches
    cdef bint at_start, at_end, repeats, unbounded
    cdef list[Step] steps
    cdef list[Result] results
    @cython.locals(step=Step)
    cdef int _prepare_search(self) except -1
    cpdef list spans_after(self, list spans)

@cython.final
cdef class Rules:
    cdef object _program
    cdef list _known
    @cython.locals(rule=Rule)
    cdef Rule get(self, int number)
