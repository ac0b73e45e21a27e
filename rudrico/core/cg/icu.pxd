cimport cython

cdef bint _folds_simply(str text) except -1

@cython.final
cdef class _CaselessPattern:
    cdef object _simple
    cdef object _full  # None until a text needs it

    cdef _for(self, str text)
