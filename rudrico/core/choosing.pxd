cimport cython

from rudrico.core.clues cimport Choice, Clues, Label, Token
from rudrico.core.integers cimport Ints
from rudrico.core.lattice cimport Lattice
from rudrico.core.words cimport Draft, Reading, Word, Words

@cython.final
cdef class DraftChooser:
    cdef Lattice _lattice
    cdef Words _words
    cdef object _tag_of
    cdef int _generation
    cdef dict _tokens, _labels
    cdef Ints _kept
    @cython.locals(token=Token, label=Label, reading=Reading, choices=list, clues=Clues)
    cdef Token _token(self, Word word)
    @cython.locals(word=Word, offered=list[Token], context=list[Token], at=Py_ssize_t, is_settled=bint, words=list[Word])
    cpdef void choose(self, Draft draft)
