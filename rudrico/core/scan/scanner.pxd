cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport Ints
from rudrico.core.base.texts cimport Buffer, InternedTexts
from rudrico.core.base.vocab cimport Draft, Reading, Tags, Vocab, Word
from rudrico.core.scan.frames cimport Frames

@cython.final
cdef class Meaning:
    cdef str lemma_suffix  # what the text adds to the lemma before it, such as a multiword's tail
    cdef list[Tags] choices  # a tag map can make several readings of one

cdef class Scanner:
    cdef readonly Vocab vocab
    cdef object dialect
    cdef bint _presents  # an option such as -w changes every word that is written
    cdef public bint only_recases  # that leaves a word alone unless it has a capital
    cdef object _deferred_parser  # if words are parsed only when they are looked at; or None
    cdef object _read_gaps  # the bound method, made once for all drafts
    cdef Py_ssize_t most_words  # in a sentence
    cdef Py_ssize_t longest_word  # in bytes
    cdef Buffer buffer  # scratch space, empty between calls

    # The words of the sentence at hand that have been noted.
    cdef Ints _starts, _stops, _numbers

    # What it has learned in the vocabulary's `_generation`. Each list goes by the numbers of the table above it.
    cdef int _generation
    cdef InternedTexts _word_texts
    cdef list[Word] _words
    cdef InternedTexts _meaning_texts
    cdef list _meanings
    cdef Frames _frames

    cdef int forget(self) except -1
    cdef int _catch_up(self) except -1
    @cython.locals(draft=Draft)
    cpdef Draft scan(self, bytes data)
    cdef bint read(self, bytes data, Draft draft) except -1
    cpdef list read_gaps(self, Draft draft)
    cpdef bint write(self, Draft draft, Buffer output) except -1
    cdef Word plain_word(self, bytes text)
    cdef bint is_surely_word(self, bytes text) except -1
    @cython.locals(word=Word, is_deferred=bint)
    cdef Word word(self, bytes data, Py_ssize_t start, Py_ssize_t stop)
    cdef bint note_word(self, Py_ssize_t start, Py_ssize_t stop) except -1
    @cython.locals(at=Py_ssize_t, number=int, word=Word)
    cdef int add_words(self, bytes data, Draft draft) except -1
    @cython.locals(word=Word)
    cdef Word _unparsed(self, bytes text)
    cdef Word read_word(self, str surface, list[Reading] readings, bytes text)
    @cython.locals(meaning=Meaning)
    cdef Meaning meaning(self, bytes data, Py_ssize_t start, Py_ssize_t stop)
    cdef list tags_of(self, choices)
    cdef int add_readings(self, list readings, str lemma, list[Tags] choices, Py_ssize_t start, Py_ssize_t stop) except -1
    cdef bint has_extras(self, Draft draft) except -1
    cdef _style_of(self, Draft draft)
    @cython.locals(text=bytes)
    cdef int spell(self, Draft draft) except -1
    @cython.locals(text=bytes)
    cdef bytes _spelled(self, Word word, style)
