cimport cython

from rudrico.core cimport primitives
from rudrico.core.integers cimport Ints, Map
from rudrico.core.texts cimport Texts

cdef int _HK, _HHH, _TKK, _WW_LEFT, _WW_RIGHT, _WK_LEFT, _WK_RIGHT, _KK_LEFT, _KK_RIGHT, _KW_LEFT, _KW_RIGHT
cdef int _KK_FURTHER, _TT, _TW, _TK, _T, _BIAS, _WORD, _LOWER, _KIND, _SHAPE, _SUFFIX, _PREFIX, _COMPOUND
cdef int _NEIGHBOUR, _MOST_SPLITS
cdef dict _TEMPLATES

cpdef bytes utf8(str text)
@cython.locals(shape=str, last=str, kind=str)
cpdef str shape_of(str word)
cdef bytes _separator(int template)

cdef class View

@cython.final
cdef class Features:
    cdef Ints _wanted, found, _keys
    cdef int count
    cdef bint _learning
    cdef Texts _parts
    cdef Map _numbers
    cdef dict _ambiguous_names
    cpdef int part(self, bytes text) except? -2
    cdef int _part_of(self, bytes text, Py_ssize_t start, Py_ssize_t stop) except? -2
    cdef bytes name(self, Py_ssize_t feature)
    @cython.locals(template=int, rest=bytes)
    cdef int add_name(self, bytes name) except? -1
    @cython.locals(wanted=Ints, at=Py_ssize_t)
    cdef inline int _add(self, int template, int a, int b, int c) except -1
    @cython.locals(feature=int)
    @cython.locals(wanted=Ints, at=Py_ssize_t, key=int, b=int, c=int)
    cdef int look_up(self) except -1
    cdef int _new_feature(self, int template, int a, int b, int c) except? -1
    cdef bint _has_tab(self, int part) except -1
    cdef void of_word(self, View view, int offset)
    @cython.locals(left=View, own=View, right=View)
    cdef int of_window(self, list[View] views, Py_ssize_t at) except -1
    cdef int of_history(self, View own, View following, int previous, int before) except -1

@cython.final
cdef class View:
    cdef bytes text
    cdef int word, lower, kind, shape, certain
    cdef list compound
    cdef Py_ssize_t known

@cython.locals(at=Py_ssize_t)
cdef list _splits(bytes text, bytes separator)
cdef Py_ssize_t _last_characters(bytes text, int count) except? -1
@cython.locals(at=Py_ssize_t)
cdef Py_ssize_t _first_characters(bytes text, int count) except? -1
