cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.texts cimport InternedTexts
from rudrico.core.base.vocab cimport Reading, Tags, Vocab, Word
from rudrico.core.scan cimport layout, xml_holes, xml_markup
from rudrico.core.scan.xml_markup cimport MarkupReader

cdef int _ID_ATTRIBUTES


@cython.final
cdef class OtherMarkup:
    cdef bint is_any  # the two below, or a processing instruction
    cdef bint has_tags  # other elements, or other attributes on ours
    cdef list comments

    cdef int clear(self) except -1
    cdef int note(self, MarkupReader markup, bytes text, Py_ssize_t stop) except -1
    cdef int add_all(self, OtherMarkup other) except -1


cdef bint _has_hole(str text) except -1
cdef bint _has_only_our_attributes(MarkupReader markup, bytes text) except -1


@cython.final
cdef class ClassContent:
    cdef Tags tags  # without the offsets, if those are holes
    cdef bint has_offset_holes
    cdef OtherMarkup other


@cython.final
cdef class WordReader:
    cdef Vocab _vocab
    cdef MarkupReader _markup
    cdef bytes _class_closing  # the end tag of a <class>, without its `>`
    cdef InternedTexts _content_texts
    cdef list[ClassContent] _contents  # by the numbers of their texts
    cdef InternedTexts _id_texts
    cdef list _id_properties  # likewise

    # The word at hand, so far.
    cdef OtherMarkup _other
    cdef Py_ssize_t _readings_with_holes

    @cython.locals(at=Py_ssize_t, earliest=Py_ssize_t, word=Word, readings=list[Reading])
    cdef Word read(self, bytes text)
    cdef str _value_without_holes(self, bytes text, bytes name)
    @cython.locals(offset_holes=Py_ssize_t)
    cdef bint _has_harmless_holes(self, bytes text, Py_ssize_t reading_count) except -1
    @cython.locals(closing=Py_ssize_t, stop=Py_ssize_t, content=ClassContent)
    cdef Py_ssize_t _add_reading(self, list readings, bytes text, Py_ssize_t start, Py_ssize_t at) except -2
    @cython.locals(other=OtherMarkup, others=Py_ssize_t, properties=tuple, name=str, value=str, has_holes=bint, has_own_offsets=bint)
    cdef ClassContent _content(self, bytes text, Py_ssize_t start, Py_ssize_t stop)
    @cython.locals(name=str, value=str, pair=tuple)
    cdef tuple _property(self, bytes text, Py_ssize_t stop)
    @cython.locals(id_depth=int, start=Py_ssize_t, number=int)
    cdef tuple _properties(self, bytes text, Py_ssize_t at, Py_ssize_t stop, OtherMarkup other)
