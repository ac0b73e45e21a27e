cimport cython


@cython.final
cdef class Outline:
    # Each may be empty, and then says nothing.
    cdef readonly str prefix  # the text that every match starts with
    cdef readonly str first  # a pattern for the character after the prefix
    cdef readonly str infix  # a text that every match has somewhere
    cdef readonly str last  # a pattern for the character before the suffix
    cdef readonly str suffix  # the text that every match ends with: case-folded, if the pattern ignores case


@cython.final
cdef class LazyRegex:
    cdef readonly str pattern
    cdef bint _ignores_case
    cdef Outline _outline
    cdef object _compiler
    cdef object _compiled  # None until a text has passed the outline
    cdef LazyRegex _first, _last  # the outline's patterns for one character, or None
    cdef dict _admitted  # for such a pattern: its answer for each character so far

    cpdef compiled(self)
    cdef bint _admits_character(self, str text, Py_ssize_t at) except -1
    cpdef bint may_start_with(self, str opening) except -1
    cpdef bint may_match(self, str text, str folded) except -1
    cpdef search(self, str text)
    cpdef fullmatch(self, str text)
