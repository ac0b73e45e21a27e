cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.budget cimport Budget
from rudrico.core.base.integers cimport IntLists, Ints
from rudrico.core.stats cimport layout, perceptron_features
from rudrico.core.stats.perceptron_features cimport PerceptronFeatures, WordParts

cdef Py_ssize_t _MOST_DIGITS
cdef double _OWN_GUESS_SHARE

cdef int _best(Ints scores) except? -1
cdef Py_ssize_t _add_zeros(Ints ints, Py_ssize_t count) except? -1

@cython.final
cdef class PerceptronScorer:
    cdef Py_ssize_t _tag_count  # the length of every row
    cdef dict _classes  # the ambiguity class of each known word in lower case
    cdef object _certain_tag  # gives the tag that a word all but always has, or -1
    cdef PerceptronFeatures _features
    cdef Ints _weights  # a row for each feature
    cdef Ints _scores  # the row of the word being tagged
    # The words that have been met, with their sums.
    cdef Budget _budget
    cdef dict _words
    cdef WordParts _outside  # what stands beyond a sentence's edge
    cdef Ints _sums  # for each word, a row for each place in the window

    @cython.locals(at=Py_ssize_t, start=Py_ssize_t, tag=int, sign=int, number=int)
    cdef int _read_row(self, int feature, bytes stored) except -1
    cdef int _forget(self) except -1
    @cython.locals(width=Py_ssize_t)
    cdef int _add_active(self, Ints rows, Py_ssize_t start) except -1
    @cython.locals(place=int)
    cdef WordParts _with_sums(self, WordParts word)
    @cython.locals(word=WordParts)
    cdef WordParts _word(self, str surface)
    @cython.locals(words=list[WordParts], choices=list, best=int, last_tag=int, tag_before=int, at=Py_ssize_t)
    cpdef list tag(self, surfaces, allowed)
    @cython.locals(place=int)
    cdef int _score(self, list[WordParts] words, Py_ssize_t at, int last_tag, int tag_before) except -1
    @cython.locals(best=int, tag=int)
    cdef int _best_among(self, list choices) except? -1

@cython.final
cdef class PerceptronTrainer:
    cdef Py_ssize_t _tag_count
    cdef int _margin
    cdef PerceptronFeatures _features
    # The corpus. Its words are numbered through all its sentences.
    cdef list _sentences  # the words of each, with REACH more at each end
    cdef Ints _first_words  # the number of each sentence's first
    cdef Ints _right_tags
    cdef IntLists _fixed_features  # of each word: all but those of its history
    cdef IntLists _word_features  # what a distinct word gives at some distance
    cdef Ints _word_lists  # for each distinct word and place in the window: which of those, or -1
    # The model.
    cdef Ints _rows  # for each feature: the number of its row plus 1, or 0 while its weights have not moved
    cdef Ints _weights
    cdef long long[::1] _timed  # for each weight: the sum of its updates, each times its moment
    cdef long long _moment  # goes up with every word
    cdef Ints _scores

    @cython.locals(offset=int, place=int)
    cdef int _add_word(self, list[WordParts] words, Py_ssize_t at) except -1
    @cython.locals(cell=Py_ssize_t)
    cdef void _activate(self, WordParts word, int offset)
    @cython.locals(words=list[WordParts], last_tag=int, tag_before=int, at=Py_ssize_t)
    cpdef void learn(self, int sentence, random)
    @cython.locals(width=Py_ssize_t)
    cdef int _score(self) except -1
    @cython.locals(larger=cython.longlong[::1])
    cdef int _add_row(self, int feature) except -1
    cdef int _update(self, int right, int rival) except -1
    @cython.locals(strength=int, average=double)
    cpdef list averages(self, int scale)
    @cython.locals(weight=int)
    cpdef dict stored(self, list strengths, int least)
