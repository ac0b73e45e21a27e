cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.budget cimport Budget
from rudrico.core.base.integers cimport Ints
from rudrico.core.stats cimport layout

cdef unsigned long long _CODE_BITS
cdef Py_ssize_t _MOST_CANDIDATES, _FARTHEST, _BAG_REACH, _FARTHEST_TOLD_APART
cdef double _UNLISTED
cdef int _CAPITAL, _SMALL_LETTER, _DIGIT, _OTHER, _SHAPE_BASE, _SHAPE_RUNS
cdef int _BAG_TEMPLATES, _PIVOT_TEMPLATES, _INFLECTED_TEMPLATES, _EDGE_TEMPLATES_START, _AGREEMENT_TEMPLATES
cdef int _LEMMA_TEMPLATES_START

cdef int feature_code(int template, int first, int second, int third) noexcept
@cython.locals(state=cython.ulonglong, character=Py_UCS4, at=Py_ssize_t)
cdef int text_code(str text, Py_ssize_t start, Py_ssize_t stop) except -1
@cython.locals(code=int, at=Py_ssize_t)
cdef int _code_of_set(Ints codes) except -1
cdef int _kind_of(Py_UCS4 character) noexcept
@cython.locals(character=Py_UCS4, shape=int, last=int, kind=int, runs=int)
cdef int _shape(str surface) except -1

# Every whole number in the next three is a hash code.

@cython.final
cdef class Label:
    cdef str tag
    cdef int category
    cdef int whole  # the tag with all its properties
    cdef Ints names, values  # of its properties. A value's code is that of `Name=value`.
    cdef Ints aspects  # the category, the whole tag, and each value together with the category

@cython.final
cdef class Candidate:
    cdef Label label
    cdef int lemma  # in lower case, together with the category
    cdef double prior  # what its score starts from

@cython.final
cdef class Token:
    cdef list[Candidate] candidates  # never empty
    cdef int word, shape, prefix3, suffix1, suffix2, suffix3, suffix4  # but for the shape, in lower case
    cdef int categories, tags, lemmas  # the sets of those that its candidates have
    cdef int usual_tag, usual_category  # of the candidate with the highest prior, or else of the first
    cdef bint may_be_pivot
    cdef bint has_one_category
    cdef Ints aspects  # see layout.py. It is None until `tell_apart` has been called.
    cdef Py_ssize_t aspect_count  # of those that some candidates have, and others lack

@cython.final
cdef class RankerFeatures:
    cdef Ints codes  # of the features that have been made. Its user empties it.
    cdef Token outside  # what stands beyond a sentence's edge
    cdef bint _is_lean
    cdef int _pivot  # the code of that category
    cdef int _template  # the number of the last feature that was made
    cdef Budget _budget  # for the labels, in entries
    cdef dict _labels  # by their tags
    # Scratch space for one token.
    cdef Ints _set
    cdef Ints _tallies  # a record for each distinct aspect: see layout.py
    cdef Ints _every_aspect  # for each candidate, a run of the places of those records

    @cython.locals(label=Label, value=int, part=str, category=str)
    cdef Label label(self, str tag)
    @cython.locals(candidate=Candidate)
    cdef Candidate candidate(self, str lemma, Label label, dict priors)
    @cython.locals(token=Token, lower=str, size=Py_ssize_t, candidate=Candidate, usual=Candidate)
    cdef Token token_of(self, str surface, list[Candidate] candidates)
    @cython.locals(candidate=Candidate, tallies=Ints, aspects=Ints, at=Py_ssize_t, number=Py_ssize_t, tally=Py_ssize_t)
    cdef int tell_apart(self, Token token) except -1
    @cython.locals(tallies=Ints, tally=Py_ssize_t)
    cdef inline int _tally(self, int aspect) except -1
    cdef inline int _add(self, int first, int second, int third) except -1
    cdef inline Token _at(self, list[Token] tokens, Py_ssize_t at)
    @cython.locals(token=Token, left=Token, right=Token)
    cdef int add_word_features(self, list[Token] tokens, Py_ssize_t at) except -1
    @cython.locals(token=Token, near=Token, far=Token, distance=Py_ssize_t)
    cdef int _add_lean_side(self, list[Token] tokens, Py_ssize_t at, Py_ssize_t step) except -1
    @cython.locals(token=Token, left=Token, right=Token)
    cdef int _add_rich_features(self, list[Token] tokens, Py_ssize_t at) except -1
    @cython.locals(token=Token, near=Token, far=Token)
    cdef int _add_side(self, list[Token] tokens, Py_ssize_t at, Py_ssize_t step) except -1
    @cython.locals(
        token=Token, other=Token, distance=Py_ssize_t, before_bag=int, before_pivot=int, before_inflected=int,
        has_pivot=bint, has_inflected=bint, is_outside=bint,
    )
    cdef int _look_further(self, list[Token] tokens, Py_ssize_t at, Py_ssize_t step) except -1
    cdef int add_edge_features(self, Candidate first, Candidate second) except -1
    cdef int add_label_features(self, Label one, Label other) except -1
    cdef int _add_tag_pairs(self, Label one, Label other) except -1
    @cython.locals(one=Label, other=Label)
    cdef int _add_rich_edge_features(self, Candidate first, Candidate second) except -1
    @cython.locals(at=Py_ssize_t, index=Py_ssize_t, agreement=int, agrees=int, pair=int, before_agreement=int)
    cdef int _add_agreement(self, Label one, Label other) except -1
