cimport cython

from rudrico.core.base.budget cimport Budget
from rudrico.core.base.integers cimport IntLists, Ints
from rudrico.core.base.regexes cimport LazyRegex, Outline

cdef Py_ssize_t _WORDFORM_OPENING, _OTHER_OPENING

@cython.final
cdef class PatternTag:
    cdef int tag
    cdef LazyRegex regex
    cdef str infix  # a text that every match has

@cython.final
cdef class TagMatcher:
    cdef Budget _budget
    cdef list[str] texts  # of the grammar's tags, by their numbers
    cdef IntLists met  # the lists that the `of_` methods give the numbers of. List 0 is empty.
    cdef bint has_met_plain_tag  # in any generation
    # The grammar's tags, by kind.
    cdef dict patterns, line_patterns, metas  # tag -> PatternTag
    cdef dict _literals  # text -> tag
    cdef dict _caseless  # case-folded text -> tags
    cdef list _numerics  # each with its NumericTag
    cdef list _match_all
    # What has been worked out in this generation.
    cdef dict _of_texts, _of_blanks
    cdef dict _by_opening  # a text's first characters -> the patterns that can start so
    cdef Ints _tags  # the list being made

    cdef int forget(self) except -1
    cdef int _stored(self) except? -1
    @cython.locals(pattern=PatternTag, number=int, folded=str)
    cdef int of_text(self, str text) except? -1
    cdef void _add_numerics(self, str text)
    @cython.locals(pattern=PatternTag, candidates=list)
    cdef list _candidates(self, str text)
    @cython.locals(pattern=PatternTag)
    cdef int of_blank(self, bytes blank) except? -1
    @cython.locals(pattern=PatternTag)
    cdef int of_line(self, str line) except? -1
    cdef bint stands_for(self, int tag, str text) except -1
    cdef bint is_matched_by_all(self, str text, str pattern) except -1
