cimport cython

from rudrico.core.base.budget cimport Budget
from rudrico.core.base.vocab cimport Word
from rudrico.core.cg.cohorts cimport CohortPrototype, ReadingLine

@cython.final
cdef class StreamCohorts:
    cdef object _text_of  # spells any word of the stream
    cdef object _split_tags  # for those that have quotes or backslashes
    cdef Budget _budget  # for the next two, in entries
    cdef dict _tags  # the text after a baseform -> its tags
    cdef dict _spellings  # a tag that was read with an escape -> that spelling

    @cython.locals(head=str, line=str, text=str, lines=list, stop=Py_ssize_t, indent=Py_ssize_t, first_indent=Py_ssize_t)
    cpdef CohortPrototype prototype(self, Word word)
    @cython.locals(tags=tuple)
    cdef tuple _tags_in(self, str text)
    @cython.locals(line_end=str, pieces=list, lines=list, at=Py_ssize_t, depth=Py_ssize_t)
    cpdef str text(self, CohortPrototype prototype, str surface, list readings, Py_ssize_t kept_count)
    cdef str _line_text(self, ReadingLine line, str surface)
    cdef str _tags_text(self, tuple tags)

@cython.locals(at=Py_ssize_t, fallback=Py_ssize_t, character=Py_UCS4, is_escaped=bint, ends_word=bint)
cdef Py_ssize_t _closing_end(str line, Py_ssize_t start, bint is_wordform) except -2
@cython.locals(at=Py_ssize_t)
cdef Py_ssize_t _indent_of(str line) except -1
