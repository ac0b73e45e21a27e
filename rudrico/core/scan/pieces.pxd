cimport cython

from rudrico.core.base cimport primitives

@cython.final
cdef class Scope:
    cdef readonly str doctype  # in XML
    cdef readonly tuple open_tags  # in XML: the start tags of the elements around the sentence
    cdef readonly tuple columns  # in CoNLL-U Plus, unless they are the standard ones
    cdef readonly str written_text  # the sentence as it was before it was analysed, or None
    cdef readonly long long text_offset  # where that text starts, in characters
    cdef readonly tuple multiwords  # for plain text: see pieces.py

@cython.final
cdef class Piece:
    cdef public str gap  # the text that passes through
    cdef public bytes data  # the sentence, or nothing
    cdef readonly long long line, column  # where the sentence starts, from 1
    cdef public str mark  # what the gap is, if it is something to heed, such as a flush
    cdef readonly Scope scope

@cython.final
cdef class Delimiters:
    cdef list _surfaces  # in UTF-8
    cdef bytes _may_start  # for each byte: 1 if a delimiter can start with it
    cdef bytes mark  # the delimiter that belongs to no sentence, or nothing
    cdef bint by_lines  # a line's end is a sentence's too
    cdef bint has_markup  # one is such as `</s>`, which may come as text, and not as a word
    cdef Py_ssize_t most_words  # after so many, a sentence is cut by force

    cdef bint may_start(self, bytes data, Py_ssize_t at) except -1
    cdef bint has(self, bytes surface) except -1

cdef class QuickCutter:
    cdef readonly Py_ssize_t taken  # how many bytes of the data have gone into pieces
    cdef readonly long long line, column  # of the first byte that has not
    cdef Py_ssize_t start  # of the sentence that `sentence_end` has just found

    @cython.locals(end=Py_ssize_t)
    cpdef list cut(self, bytes data, long long line, long long column, Scope scope)
    cdef Py_ssize_t sentence_end(self, bytes data, Py_ssize_t at) except -2
    @cython.locals(line_start=Py_ssize_t, characters=Py_ssize_t)
    cdef int _advance(self, bytes data, Py_ssize_t end) except -1

cdef class LineQuickCutter(QuickCutter):
    cdef Py_ssize_t sentence_end(self, bytes data, Py_ssize_t at) except -2
