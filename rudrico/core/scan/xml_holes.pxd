cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport Ints
from rudrico.core.base.texts cimport Buffer
from rudrico.core.base.vocab cimport Draft
from rudrico.core.scan cimport layout, xml_markup

cdef list _HOLES
cdef bytes _LOW, _HIGH, _USUAL_LOW, _USUAL_HIGH
cdef Py_ssize_t _LONGEST_TAG


@cython.final
cdef class Lifter:
    # The holes of the word at hand, and where the text of each lies. An offset not yet met stops at 0.
    cdef int _hole_count
    cdef Ints _starts, _stops
    cdef Buffer _lifted  # scratch space, empty between calls

    @cython.locals(at=Py_ssize_t, copied=Py_ssize_t, run_start=Py_ssize_t, run_stop=Py_ssize_t, kind=int, hole=int,
                   size=Py_ssize_t, target=bytearray)
    cdef bytes lift(self, bytes data, Py_ssize_t start, Py_ssize_t stop, Buffer skeleton)
    @cython.locals(hole=int, size=Py_ssize_t, target=bytearray)
    cdef bytes _texts_of_holes(self, bytes data, Py_ssize_t most_bytes)
    @cython.locals(hole=int)
    cdef int _hole_for(self, int kind, bytes data, Py_ssize_t start, Py_ssize_t stop) except -2


@cython.locals(at=Py_ssize_t, byte=cython.uchar)
cdef int _kind_of_run(bytes data, Py_ssize_t earliest, Py_ssize_t start, int earlier_kind) except -2
@cython.locals(start=Py_ssize_t)
cdef bint _follows(bytes data, Py_ssize_t at, bytes wanted) except -1
@cython.locals(equals=Py_ssize_t, start=Py_ssize_t, stop=Py_ssize_t)
cdef int _kind_of_value(bytes data, Py_ssize_t quote) except -2
@cython.locals(start=Py_ssize_t, stop=Py_ssize_t)
cdef int _kind_of_property(bytes data, Py_ssize_t at) except -2
@cython.locals(count=Py_ssize_t, at=Py_ssize_t, mark=Py_ssize_t)
cdef Py_ssize_t offset_hole_count(bytes skeleton) except -1
cpdef bint has_offsets(bytes lifted) except -1
cdef bint has_lifted_offsets(Draft draft) except -1
cdef int write_filled(
    bytes text, Draft draft, Py_ssize_t first, Py_ssize_t last, Py_ssize_t owner, Buffer output
) except -1
cpdef tuple offsets_in(bytes lifted)
@cython.locals(at=Py_ssize_t, mark=Py_ssize_t, hole=int, size=Py_ssize_t, start=Py_ssize_t, lifted=bytes)
cpdef int fill(bytes skeleton, bytes of_first, bytes of_last, bytes of_source, Buffer output) except -1
@cython.locals(at=Py_ssize_t)
cdef Py_ssize_t _start_of_text(int hole, bytes lifted) except -1
