cimport cython

from rudrico.core.base.vocab cimport Draft, Vocab, Word


@cython.final
cdef class TextTokens:
    cdef readonly str text
    cdef readonly list places
    cdef readonly list words
    cdef list _token_of_word  # for each word read, and then for the end of the sentence

    cdef int _add_signs(self, Py_ssize_t start, Py_ssize_t stop) except -1
    @cython.locals(start=Py_ssize_t, stop=Py_ssize_t)
    cpdef str text_of(self, Py_ssize_t token)
    cpdef bint is_spaced(self, Py_ssize_t token) except -1
    @cython.locals(done=Py_ssize_t, first=Py_ssize_t, last=Py_ssize_t, origin=Py_ssize_t, dropped=Py_ssize_t, word=Py_ssize_t)
    cpdef tuple merged(self, spans, gap_origins)
    @cython.locals(first=Py_ssize_t, token=Py_ssize_t)
    cdef int _place_signs_before(self, Py_ssize_t word, list order, list token_spans) except -1


@cython.locals(length=Py_ssize_t, is_escaped=bint)
cdef Py_ssize_t _unescaped_length(str blank) except -1
cdef Py_ssize_t _word_stop(str text, Py_ssize_t start, str surface) except -1


@cython.final
cdef class TokenDrafter:
    cdef Vocab _vocab
    cdef object _segment_of_sign
    cdef bint _lifts_offsets  # as if the draft had been read from XML
    cdef int _generation  # of the vocabulary, in which `_signs` were made
    cdef dict _signs  # by their texts

    cdef Word _sign(self, str text)
    @cython.locals(
        tokens=TextTokens, result=Draft, order=list, spans=list, first=Py_ssize_t, last=Py_ssize_t, start=Py_ssize_t,
        stop=Py_ssize_t
    )
    cpdef Draft with_signs(self, Draft draft, str text, long long offset, tuple multiwords)
