cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.budget cimport Budget
from rudrico.core.base.integers cimport Ints
from rudrico.core.base.texts cimport Buffer
from rudrico.core.stats.crf cimport Lattice
from rudrico.core.stats.crf_features cimport Candidate, Label, RankerFeatures, Token
from rudrico.core.stats.guesser cimport Proposal

cdef Py_ssize_t _MOST_WORDS, _LONGEST_WORD
cdef str _BEFORE_MISC
cdef bytes _AFTER_MULTIWORD

@cython.final
@cython.no_gc
cdef class RowWord:
    cdef str surface
    cdef list[Proposal] readings
    cdef Token token  # it has a candidate for each reading
    cdef list rows  # for each reading, once it has won

cdef bint _is_plain(str text) except -1

@cython.final
cdef class RowWriter:
    cdef Lattice _lattice
    cdef list _tags, _labels, _columns  # by their numbers in the lexicon
    cdef object _source
    cdef Budget _budget  # for the next two, in entries
    cdef dict _words_of_tokens  # those that never split
    cdef dict _words_of_splits  # the others

    # The sentence at hand.
    cdef list[RowWord] _words
    cdef Ints _touches  # for each word: whether no space follows. A multiword token's first word speaks for it.
    cdef Ints _multiword_sizes  # for each word: how many the multiword token has that starts with it, or 0
    cdef Ints _choices  # for each word: the index of its best reading
    cdef list[str] _multiwords  # their surfaces
    cdef Buffer _buffer

    @cython.locals(word=RowWord, tokens=list[Token], at=Py_ssize_t)
    cpdef bytes rows(self, str text, list spans, Py_ssize_t most_words)
    @cython.locals(word=RowWord, token=str, at=Py_ssize_t, start=Py_ssize_t, stop=Py_ssize_t, touches=bint)
    cdef bint _find_words(self, str text, list spans) except -1
    cdef int _add_word(self, RowWord word, bint touches, int multiword_size) except -1
    @cython.locals(word=RowWord, surfaces=list, surface=str, is_multiword=bint, index=Py_ssize_t)
    cdef bint _add_split(self, list tokens, Py_ssize_t at, bint touches) except -1
    @cython.locals(label=Label)
    cdef Label _label(self, int tag)
    @cython.locals(word=RowWord, features=RankerFeatures, readings=list, reading=Proposal, candidate=Candidate)
    cdef RowWord _new_word(self, str surface)
    @cython.locals(row=bytes, reading=Proposal, columns=str)
    cdef bytes _row(self, RowWord word, Py_ssize_t choice)
    @cython.locals(output=Buffer, at=Py_ssize_t, multiword_count=Py_ssize_t, size=int, touches=int)
    cdef bint _write(self) except -1

cdef bytes _misc(int touches)
