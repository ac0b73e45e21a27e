cimport cython

from rudrico.core.base cimport texts
from rudrico.core.base.integers cimport Ints
from rudrico.core.base.vocab cimport Draft, Reading, Vocab, Word
from rudrico.core.stats.crf cimport Lattice
from rudrico.core.stats.crf_features cimport Candidate, Label, RankerFeatures, Token

@cython.final
cdef class DraftChooser:
    cdef Lattice _lattice
    cdef Vocab _vocab
    cdef object _tag_of  # spells properties as the model's tag
    cdef object _priors_of  # by a surface
    cdef object _complete  # gives an unknown word its guess; or None
    cdef int _generation  # of the vocabulary, when the next three were filled
    cdef dict _completed  # what each word becomes
    cdef dict _tokens  # by their words
    cdef dict _labels  # by their Tags
    cdef Ints _kept  # one cell, for the reading that stays

    @cython.locals(token=Token, label=Label, reading=Reading, candidates=list)
    cdef Token _token(self, Word word)
    cdef int _keep_up(self) except -1
    @cython.locals(word=Word)
    cpdef void complete(self, Draft draft)
    cdef Word _completed_word(self, Word word)
    @cython.locals(word=Word, offered=list[Token], context=list[Token], at=Py_ssize_t, words=list[Word])
    cpdef void choose(self, Draft draft)
