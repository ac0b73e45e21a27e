cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport Ints
from rudrico.core.scan cimport layout

cdef Py_ssize_t _LONGEST_NAME, _LONGEST_TEXT, _MOST_DEPTH, _MOST_ATTRIBUTES, _LONGEST_REFERENCE
cdef dict _ENTITIES

cdef bint is_space(unsigned char byte) noexcept
cdef Py_ssize_t after_spaces(bytes data, Py_ssize_t at) except -2
cdef Py_ssize_t before_spaces(bytes data, Py_ssize_t at, Py_ssize_t earliest) except -2
cdef bint is_in_name(unsigned char byte) noexcept
cdef bint spells(bytes data, Py_ssize_t start, Py_ssize_t stop, bytes wanted) except -1
cdef bint _are_alike(
    bytes data, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t other_start, Py_ssize_t other_stop
) except -1
cdef bint _has_only_letters_beyond_ascii(str name) except -1
@cython.locals(code=cython.longlong)
cdef str _referenced(str name)
@cython.locals(at=Py_ssize_t, byte=cython.uchar)
cdef bint _are_characters(bytes data, Py_ssize_t start, Py_ssize_t stop, bint is_literal) except -1
@cython.locals(at=Py_ssize_t)
cdef str _value(bytes data, Py_ssize_t start, Py_ssize_t stop)
cdef str _normalised(str text)


@cython.final
cdef class MarkupReader:
    cdef frozenset prefixes  # those that are declared, in bytes and without their colons
    cdef int depth  # how many elements are open
    cdef Ints _open_starts, _open_stops  # where the name of each lies, from the outermost on

    # The last item.
    cdef int kind  # see layout.py
    cdef Py_ssize_t start  # after the spaces before it
    cdef Py_ssize_t name_start, name_stop  # of a tag. For an end tag, they lie in its start tag.
    cdef Py_ssize_t _local_start  # of a start tag's name, after any prefix
    cdef Py_ssize_t _last_part_start  # the same for whichever name was read last
    cdef int attribute_count
    cdef Ints _attributes  # a record for each: see layout.py

    cdef int begin(self) except -1
    @cython.locals(at=Py_ssize_t, data=bytes)
    cpdef bint accepts(self, bytes content) except -1
    cdef Py_ssize_t read(self, bytes data, Py_ssize_t at) except -2
    cdef Py_ssize_t _text(self, bytes data, Py_ssize_t at) except -2
    cdef Py_ssize_t _comment_or_cdata(self, bytes data, Py_ssize_t at) except -2
    @cython.locals(start=Py_ssize_t)
    cdef Py_ssize_t _instruction(self, bytes data, Py_ssize_t at) except -2
    cdef Py_ssize_t _end_tag(self, bytes data, Py_ssize_t at) except -2
    cdef Py_ssize_t start_tag(self, bytes data, Py_ssize_t at) except -2
    @cython.locals(record=Py_ssize_t)
    cdef Py_ssize_t _attribute(self, bytes data, Py_ssize_t start) except -2
    @cython.locals(stop=Py_ssize_t, part_start=Py_ssize_t, is_ascii=bint, byte=cython.uchar)
    cdef Py_ssize_t _name_stop(self, bytes data, Py_ssize_t start) except -2
    cdef inline Py_ssize_t _field(self, int attribute, int field) except -2
    @cython.locals(attribute=int)
    cdef bint has_known_names(self, bytes data, bint may_declare) except -1
    cdef bint _has_known_prefix(self, bytes data, Py_ssize_t start, Py_ssize_t local_start) except -1
    @cython.locals(earlier=int)
    cdef bint _repeats_a_name(self, bytes data, int attribute) except -1
    @cython.locals(attribute=int)
    cdef str declarations(self, bytes data)
    cdef bint starts_element(self) except -1
    cdef bytes prefix(self, bytes data)
    cdef bint is_named(self, bytes data, bytes local_name) except -1
    @cython.locals(attribute=int)
    cdef str attribute(self, bytes data, bytes name)
