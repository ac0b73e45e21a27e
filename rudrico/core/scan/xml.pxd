cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.texts cimport Buffer
from rudrico.core.base.vocab cimport Draft, Reading, Vocab, Word
from rudrico.core.scan cimport layout, stretches, xml_holes, xml_markup
from rudrico.core.scan.scanner cimport Scanner
from rudrico.core.scan.xml_holes cimport Lifter
from rudrico.core.scan.xml_markup cimport MarkupReader
from rudrico.core.scan.xml_words cimport WordReader

@cython.locals(readings=list[Reading])
cdef tuple _offsets_of(Draft draft, Py_ssize_t index)

cdef class XmlScanner(Scanner):
    cdef public bint lifts  # whether offsets and serials are lifted out of the words
    cdef object _dialect
    cdef MarkupReader _markup
    cdef Lifter _lifter
    cdef Buffer _skeletons  # of the sentence at hand, end to end

    # These hold for one prefix of the sentences, one set of declared prefixes, and one generation.
    cdef bytes _prefix  # with its colon, or nothing
    cdef bytes _word_opening, _word_closing  # a word's two tags, as far as the end of the name
    cdef WordReader _word_reader
    cdef dict _twins  # for a word with an Extra: what stands for it the second time in a sentence, and so on
    cdef dict _gaps  # the text in each blank

    cdef int forget(self) except -1
    @cython.locals(at=Py_ssize_t, tag=Py_ssize_t, start=Py_ssize_t, blank_start=Py_ssize_t, has_text=bint)
    cdef bint read(self, bytes data, Draft draft) except -1
    cdef Py_ssize_t _open_sentence(self, bytes data) except -2
    @cython.locals(name_stop=Py_ssize_t)
    cdef bint _opens_word(self, bytes data, Py_ssize_t at) except -1
    cdef Py_ssize_t _word_end(self, bytes data, Py_ssize_t start) except -2
    cdef Py_ssize_t _take_word(self, bytes data, Py_ssize_t start, Py_ssize_t stop, Draft draft) except -2
    cdef Word plain_word(self, bytes text)
    @cython.locals(index=Py_ssize_t, earlier=Py_ssize_t, word=Word, twins=list)
    cdef int _tell_extras_apart(self, list[Word] words) except -1
    @cython.locals(index=Py_ssize_t)
    cpdef list read_gaps(self, Draft draft)
    cdef str _text_of(self, bytes blank)

    @cython.locals(index=Py_ssize_t)
    cpdef bint write(self, Draft draft, Buffer output) except -1
    @cython.locals(
        index=Py_ssize_t, next_blank=Py_ssize_t, origin=Py_ssize_t, first=Py_ssize_t, last=Py_ssize_t, owner=Py_ssize_t,
        word=Word, comments=dict
    )
    cdef int _write_moved(self, Draft draft, list spans, list gap_origins, Buffer output) except -1
    @cython.locals(index=Py_ssize_t)
    cdef int _write_markup(self, Draft draft, Py_ssize_t start, Py_ssize_t stop, Buffer output) except -1
    @cython.locals(
        index=Py_ssize_t, read_start=Py_ssize_t, read_stop=Py_ssize_t, written_start=Py_ssize_t, written_stop=Py_ssize_t
    )
    cdef dict _comments_left(self, Draft draft, list spans)

@cython.locals(index=Py_ssize_t)
cdef dict _owners_of_extras(list[Word] words)
@cython.locals(index=Py_ssize_t)
cdef bint _is_kept(extra, list[Word] words, Py_ssize_t start, Py_ssize_t stop) except -1
@cython.locals(start=Py_ssize_t)
cdef int _write_word(
    Draft draft, Word word, Py_ssize_t first, Py_ssize_t last, Py_ssize_t owner, Buffer output
) except -1
