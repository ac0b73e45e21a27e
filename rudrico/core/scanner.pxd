cimport cython

from rudrico.core cimport primitives
from rudrico.core.integers cimport Ints, Rows
from rudrico.core.texts cimport Buffer, Texts
from rudrico.core.words cimport Draft, Reading, Tags, Word, Words

@cython.final
cdef class Meaning:
    cdef str suffix
    cdef list[Tags] choices

cdef class Scanner:
    cdef readonly Words words
    cdef object dialect, _read_gaps, _parser
    cdef bint _presents
    cdef public bint only_recases
    cdef Buffer buffer
    cdef Py_ssize_t most_words, _longest
    cdef int _generation
    cdef Ints _key, _places, _numbers
    cdef Texts _word_texts, _meaning_texts
    cdef list[Word] _known
    cdef list _meanings
    cdef dict _styles, _templates
    cdef Rows _template_keys
    cdef int _start(self) except -1
    @cython.locals(draft=Draft)
    cpdef Draft scan(self, bytes data)
    cdef int _catch_up(self) except -1
    cdef bint read(self, bytes data, Draft draft) except -1
    cpdef list read_gaps(self, Draft draft)
    cpdef bint write(self, Draft draft, Buffer output) except -1
    cdef Word plain_word(self, bytes text)
    @cython.locals(word=Word)
    cdef Word _unparsed(self, bytes text)
    @cython.locals(word=Word)
    cdef Word word(self, bytes data, Py_ssize_t start, Py_ssize_t stop)
    cdef bint note_word(self, Py_ssize_t start, Py_ssize_t stop) except -1
    @cython.locals(places=Ints, numbers=Ints, at=Py_ssize_t, number=int, word=Word)
    cdef int add_words(self, bytes data, Draft draft) except -1
    cdef Word read_word(self, str surface, list[Reading] readings, bytes text, Py_ssize_t tail)
    cdef Meaning meaning(self, bytes data, Py_ssize_t start, Py_ssize_t stop)
    cdef list tags_of(self, choices)
    cdef int add_readings(self, list readings, str lemma, list[Tags] choices, Py_ssize_t start, Py_ssize_t stop) except -1
    cdef bint has_extras(self, Draft draft) except -1
    cdef style_of(self, Draft draft)
    cdef int spell(self, Draft draft, style) except -1
    cdef bint _shows_as_it_is(self, Word word) except -1
    @cython.locals(harmless=bint, template=list)
    cdef bytes _spelled(self, Word word, style)
    cdef list _template(self, Word word, style)

cdef bint _is_harmless(str text) except -1
