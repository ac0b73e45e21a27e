cimport cython

from rudrico.core.base.integers cimport Ints
from rudrico.core.stats cimport layout
from rudrico.core.stats.affixes cimport AffixTrie
from rudrico.core.stats.scratch cimport Notes, Sums

cdef int _NO_EDIT
cdef Py_ssize_t _SURE_STEM, _LONGEST_BEGINNING, _LONGEST_ENDING
cdef double _LEAST_EDITED_SHARE, _TAG_WEIGHT, _LEAST_SHARE, _LEAST_CASING_SHARE

@cython.final
@cython.no_gc
cdef class LemmaEdit:
    cdef str old, new  # what the word has, and what the lemma has instead

@cython.final
@cython.no_gc
@cython.freelist(32)
cdef class LemmaGuess:
    cdef str lemma
    cdef double share
    cdef bint edits_beginning

@cython.final
cdef class EditTable:
    cdef bint _from_end
    cdef list[LemmaEdit] edits  # by their numbers
    cdef dict _numbers  # by the old and the new text
    cdef Ints _of_entries  # the number of each one's edit
    cdef Py_ssize_t edited_count  # of the entries whose edit changes something
    cdef AffixTrie _by_tag, _by_category
    cdef str _word  # the one at hand, in lower case
    cdef Notes _fits  # by an edit's number: whether the word has its old text
    cdef Notes _nodes_of_categories  # where the word leads in `_by_category`
    cdef Sums shares  # by the edits' numbers, under the tag that was last weighed

    @cython.locals(number=int)
    cdef int add_entry(self, str old, str new) except -1
    cdef int index(self, list words, Ints tags, Ints categories, Py_ssize_t depth) except -1
    cdef int begin(self, str word) except -1
    @cython.locals(total=double, node=int)
    cdef int weigh(self, int tag, int category) except -1
    @cython.locals(total=double, share=double, at=Py_ssize_t, number=int, fits=int)
    cdef double _gather(self, AffixTrie trie, int node, double weight) except? -1
    @cython.locals(start=Py_ssize_t)
    cdef bint _has_affix(self, str affix) except -1

@cython.locals(run=Py_ssize_t)
cdef Py_ssize_t _common_run(str word, str lemma, Py_ssize_t in_word, Py_ssize_t in_lemma) except -1
cdef int _casing_of(str word, str lower, str lemma, str lower_lemma) except -1

@cython.final
cdef class Lemmatiser:
    cdef Ints _categories
    cdef EditTable _endings, _beginnings
    # Each entry's casing, and its group, which is its category together with its word's shape.
    cdef Ints _casings, _casing_groups
    cdef AffixTrie _by_shape  # it has only roots, with the casings of each group
    # The word at hand.
    cdef str _word, _lower
    cdef int _shape
    cdef list[LemmaGuess] _guesses

    @cython.locals(
        stem=Py_ssize_t, run=Py_ssize_t, word_start=Py_ssize_t, lemma_start=Py_ssize_t, in_word=Py_ssize_t,
        in_lemma=Py_ssize_t,
    )
    cdef int add_entry(self, str word, str lower, str lemma, str lower_lemma, int tag, int shape) except -1
    @cython.locals(categories=Ints)
    cdef int index(self, list words, Ints tags) except -1
    cdef int begin(self, str word, str lower, int shape) except -1
    @cython.locals(
        endings=Sums, beginnings=Sums, ending=int, beginning=int, casings=int, share=double, category=int,
        at=Py_ssize_t, index=Py_ssize_t,
    )
    cdef list guesses(self, int tag, double least)
    @cython.locals(first=LemmaEdit, last=LemmaEdit, edits_beginning=bint, at=Py_ssize_t)
    cdef void _add_casings(self, int beginning, int ending, int casings, double share)
    @cython.locals(source=str, lemma=str, has_capital=bint)
    cdef str _edited(self, LemmaEdit beginning, LemmaEdit ending, int casing)
    @cython.locals(guess=LemmaGuess)
    cdef void _add_guess(self, str lemma, double share, bint edits_beginning)
