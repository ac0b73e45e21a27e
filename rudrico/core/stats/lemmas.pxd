cimport cython

from rudrico.core.base.integers cimport Ints
from rudrico.core.stats cimport layout
from rudrico.core.stats.affixes cimport AffixTrie

cdef Py_ssize_t _SURE_STEM, _LONGEST_BEGINNING, _LONGEST_ENDING
cdef double _LEAST_EDITED_SHARE, _TAG_WEIGHT, _LEAST_SHARE, _LEAST_CASING_SHARE

@cython.final
@cython.no_gc
cdef class LemmaEdit:
    cdef int number  # 0 is the edit that changes nothing
    cdef str old, new  # what the word has, and what the lemma has instead
    cdef double share  # for the word at hand

@cython.final
@cython.no_gc
cdef class LemmaGuess:
    cdef str lemma
    cdef double share
    cdef int ending, beginning  # the numbers of its edits

@cython.final
cdef class EditTable:
    cdef bint _from_end
    cdef list[LemmaEdit] _edits  # by their numbers
    cdef dict _numbers  # by the old and the new text
    cdef Ints _of_entries  # the number of each one's edit
    cdef Py_ssize_t edited_count  # of the entries whose edit changes something
    cdef AffixTrie _by_tag, _by_category
    cdef list[LemmaEdit] _suitable  # for the word at hand. All the others have a share of 0.

    @cython.locals(number=int)
    cdef int add_entry(self, str old, str new) except -1
    cdef int index(self, list words, Ints tags, Ints categories, Py_ssize_t depth) except -1
    @cython.locals(edit=LemmaEdit, total=double)
    cdef list suitable(self, str word, int tag, int category)
    @cython.locals(edit=LemmaEdit, total=double, at=Py_ssize_t, in_word=Py_ssize_t)
    cdef double _gather_from(self, AffixTrie trie, int node, str word, double weight) except? -1
    cdef inline double _gather(self, LemmaEdit edit, double share) except? -1

@cython.locals(run=Py_ssize_t)
cdef Py_ssize_t _common_run(str word, str lemma, Py_ssize_t in_word, Py_ssize_t in_lemma) except -1
cdef int _casing_of(str word, str lemma, str lower_lemma) except -1

@cython.final
cdef class Lemmatiser:
    cdef Ints _categories
    cdef EditTable _endings, _beginnings
    # Each entry's casing, and its group, which is its category together with its word's shape.
    cdef Ints _casings, _casing_groups
    cdef AffixTrie _by_shape  # it has only roots, with the casings of each group

    @cython.locals(
        stem=Py_ssize_t, run=Py_ssize_t, word_start=Py_ssize_t, lemma_start=Py_ssize_t, in_word=Py_ssize_t,
        in_lemma=Py_ssize_t,
    )
    cdef int add_entry(self, str word, str lower, str lemma, str lower_lemma, int tag, int shape) except -1
    @cython.locals(categories=Ints)
    cdef int index(self, list words, Ints tags) except -1
    @cython.locals(ending=LemmaEdit, beginning=LemmaEdit, casings=int, share=double, at=Py_ssize_t, category=int)
    cdef list guesses(self, str word, str lower, int tag, int shape, double least)

@cython.locals(source=str, lemma=str, guess=LemmaGuess)
cdef LemmaGuess _edited(str word, str lower, LemmaEdit beginning, LemmaEdit ending, int casing)
@cython.locals(other=LemmaGuess)
cdef int _add_guess(list guesses, LemmaGuess guess, double share) except -1
