cimport cython

from rudrico.core.integers cimport Ints, Lists

@cython.final
cdef class _Characters:
    cdef str _text
    cdef bint _ignores_case
    cdef object _compiled
    cdef dict _known
    cdef bint admits(self, str text, Py_ssize_t at) except -1

@cython.final
cdef class Pattern:
    cdef int tag
    cdef str start, end, _text
    cdef bint _ignores_case
    cdef _Characters _first, _last
    cdef object _search
    cpdef bint may_follow(self, str opening) except -1
    cpdef bint may_match(self, str text, str folded) except -1
    cpdef search(self, str text)

@cython.final
cdef class Labels:
    cdef list[str] texts
    cdef dict patterns, _literals, _caseless, _known, _known_blanks, _by_opening
    cdef list _numerics, _match_all, _variables
    cdef list[Pattern] _metas
    cdef Ints _row
    cdef Lists met
    cdef int start(self) except -1
    @cython.locals(pattern=Pattern, number=int, folded=str)
    cdef int of_text(self, str text) except? -1
    @cython.locals(pattern=Pattern, found=list)
    cdef list _candidates(self, str text)
    cdef int of_blank(self, bytes blank) except? -1
    cdef int of_variables(self, dict values) except? -1
    cdef bint is_matched_by_all(self, str text, str pattern) except -1
