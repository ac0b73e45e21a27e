cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.scan cimport xml_markup
from rudrico.core.scan.pieces cimport QuickCutter

cdef class XmlQuickCutter(QuickCutter):
    cdef bytes _name

    @cython.locals(name=Py_ssize_t, declaration=Py_ssize_t, instruction=Py_ssize_t, opaque=Py_ssize_t)
    cdef Py_ssize_t sentence_end(self, bytes data, Py_ssize_t at) except -2
    @cython.locals(name_stop=Py_ssize_t, open_quote=int, at=Py_ssize_t, byte=cython.uchar)
    cdef Py_ssize_t _start_tag_end(self, bytes data, Py_ssize_t start) except -2

cdef Py_ssize_t _find_before(bytes data, bytes opener, Py_ssize_t start, Py_ssize_t stop) except -2
cdef Py_ssize_t _opaque_end(bytes data, Py_ssize_t start) except -2
cdef Py_ssize_t _after(bytes data, bytes closer, Py_ssize_t start) except -2
