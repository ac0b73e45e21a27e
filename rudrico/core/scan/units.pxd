cimport cython

@cython.locals(end=Py_ssize_t)
cdef Py_ssize_t _tag_end(str text, Py_ssize_t at) except -1
@cython.locals(start=Py_ssize_t, at=Py_ssize_t)
cpdef list fields_of(str text)
@cython.locals(start=Py_ssize_t, at=Py_ssize_t, end=Py_ssize_t)
cdef list runs_of(str field)
cpdef bint is_all_capitals(str surface) except -1
@cython.locals(place=Py_ssize_t, at=Py_ssize_t)
cpdef str capitalised(str lemma, str surface)
cdef str _recased(str reading, str surface, bint unknown_too)
cdef str _generated(str reading, str surface)
cpdef str presented(str unit, bint copy_case, bint first_only, bint no_surface, bint generation, bint unknown_too)
cdef bint _has_no_capital(str unit) except -1
