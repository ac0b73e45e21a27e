cimport cython

cdef unsigned int _FIRST_QUOTE

cpdef str lowered(str text, bint has_dotless_i)
@cython.locals(character=Py_UCS4)
cdef bint _has_quote(str text) except -1
cdef str _with_plain_quotes(str text)
cpdef str folded(str text)
@cython.locals(lower=str, spelling=str)
cpdef list other_spellings(str word, bint is_listed, bint has_dotless_i)
