cimport cython

from rudrico.core.integers cimport Ints
from rudrico.core.texts cimport Buffer, Texts

cdef list _NEIGHBOURS, _SUFFIXES, _PREFIXES

cpdef bytes utf8(str text)
@cython.locals(shape=str, last=str, kind=str)
cpdef str shape_of(str word)

@cython.final
cdef class View:
    cdef bytes word, lower, kind, shape
    cdef list[bytes] parts
    cdef int certain
    cdef Py_ssize_t known

@cython.final
cdef class Features:
    cdef Texts names
    cdef Ints found
    cdef bint _learning
    cdef Buffer _name
    cdef list[bytes] _tags
    cdef void _add(self, bytes prefix, bytes text, Py_ssize_t start, Py_ssize_t stop)
    cdef inline void _one(self, bytes prefix, bytes a)
    cdef inline void _two(self, bytes prefix, bytes a, bytes between, bytes b)
    cdef inline void _three(self, bytes prefix, bytes a, bytes b, bytes c)
    @cython.locals(prefixes=list)
    cdef void of_word(self, View view, int offset)
    @cython.locals(left=View, own=View, right=View)
    cdef void of_window(self, list[View] views, Py_ssize_t at)
    cdef void of_history(self, View own, View following, int previous, int before)

cdef Py_ssize_t _last_characters(bytes text, int count)
@cython.locals(at=Py_ssize_t)
cdef Py_ssize_t _first_characters(bytes text, int count)
