cimport cython

from rudrico.core cimport primitives
from rudrico.core.integers cimport Ints
from rudrico.core.texts cimport Buffer
from rudrico.core.vectors cimport Vector

@cython.final
cdef class Tags:
    cdef tuple properties
    cdef int number, atoms, values
    cdef bint is_from_input
    cdef list[str] names

@cython.final
@cython.no_gc
cdef class Reading:
    cdef str lemma
    cdef Tags tags
    cdef int start, stop, lemma_atoms

@cython.final
@cython.no_gc
cdef class Kind:
    cdef Vector at0, at1, at2, at3
    cdef int general_patterns, own_patterns, tests

@cython.final
cdef class Word:
    cdef int number, surface_atoms, head, tail
    cdef bint is_new, is_edited, has_extra
    cdef Kind kind
    cdef unsigned long long mask
    cdef Word first_narrowed, next_narrowed
    cdef str surface
    cdef list[Reading] readings
    cdef bytes source, text, shown
    cdef object style, view, parser
    cpdef segment(self)
    cdef _source(self)
    cdef bytes own_text(self, Buffer buffer)
    cpdef Py_ssize_t longest_value(self) except? -1

@cython.final
cdef class Draft:
    cdef public list[Word] originals, words
    cdef public list spans, gap_origins
    cdef object read_gaps
    cdef bint may_hold_text
    cdef list _gaps
    cdef readonly bytes data
    cdef readonly list[bytes] blanks, offsets
    @cython.locals(origin=Py_ssize_t)
    cdef str gap(self, Py_ssize_t position)
    @cython.locals(other=Draft)
    cpdef Draft copy(self)

@cython.final
cdef class Words:
    cdef readonly int generation
    cdef readonly set input_names
    cdef int _count
    cdef Py_ssize_t weight, _most_bytes
    cdef Ints _normal, _folded
    cdef dict _tags, _of_segments, _value_numbers
    cdef list[str] values
    cdef int _start(self) except -1
    cdef int trim(self) except -1
    @cython.locals(tags=Tags)
    cdef Tags tags(self, tuple properties, bint from_input)
    @cython.locals(reading=Reading)
    cdef Reading reading(self, str lemma, Tags tags, int start, int stop)
    cdef Word word(self, str surface, list readings)
    @cython.locals(word=Word)
    cpdef Word of_segment(self, segment, bint from_input)
    @cython.locals(mask=cython.ulonglong, tried=int, result=Word)
    cdef Word narrowed(self, Word word, Ints kept)
    cdef Word _narrowed_anew(self, Word word, Ints kept)
    cdef int value(self, str text) except? -1
    cdef int comparable(self, int value, bint folded) except? -1
    @cython.locals(draft=Draft)
    cpdef Draft draft(self, sentence)
