cimport cython

from rudrico.core.base.budget cimport Budget
from rudrico.core.base.texts cimport Buffer
from rudrico.core.base.vocab cimport Draft, Reading, Vocab, Word
from rudrico.core.scan cimport stretches, xml_holes
from rudrico.core.scan.frames cimport Frames


@cython.final
cdef class SpelledRow:
    cdef Py_ssize_t first, last  # from 1, within the stretch
    cdef bytes columns  # all but the ID, from the first tab to the line feed


@cython.final
cdef class SpelledStretch:
    cdef bytes text  # its part of the sentence's `# text`
    cdef list[SpelledRow] rows


@cython.locals(first=Py_ssize_t, last=Py_ssize_t)
cdef int _add_filled(bytes text, Draft draft, Py_ssize_t index, Buffer output) except -1


@cython.final
cdef class Converter:
    cdef Budget _budget
    cdef object _speller
    cdef readonly bint keeps_spacing  # as the speller says

    # What has been spelled in the budget's `_generation`.
    cdef int _generation
    cdef Frames _frames
    cdef dict _texts  # for each manner, the text of each word
    cdef dict _stretches  # by the manner, the words read, the spans, and the words written

    cdef int _forget(self) except -1
    cdef dict _texts_in(self, manner)
    @cython.locals(text=bytes)
    cdef bytes _text_of(self, Word word, manner, dict texts)
    @cython.locals(index=Py_ssize_t)
    cpdef int write(self, Draft draft, style, bytes separator, Buffer output) except -1
    @cython.locals(
        index=Py_ssize_t, read_start=Py_ssize_t, read_stop=Py_ssize_t, written_start=Py_ssize_t, written_stop=Py_ssize_t,
        stretch=SpelledStretch
    )
    cpdef int write_rows(self, Draft draft, Buffer sentence_text, Buffer output) except -1
    cdef bint _touches_next(self, Draft draft, Py_ssize_t read) except -1
    @cython.locals(form_stop=Py_ssize_t)
    cdef int _write_row(self, Draft draft, Py_ssize_t index, Py_ssize_t added_rows, bytes columns, Buffer sentence_text, Buffer output) except -1
    @cython.locals(read=list[Word], written=list[Word])
    cdef SpelledStretch _stretch(
        self, Draft draft, Py_ssize_t read_start, Py_ssize_t read_stop, Py_ssize_t written_start, Py_ssize_t written_stop
    )
    cdef int _write_stretch(self, Draft draft, SpelledStretch stretch, Py_ssize_t words_before, Py_ssize_t added_rows, Buffer output) except -1
    @cython.locals(word=Word, reading=Reading, names=set)
    cpdef set property_names(self, Draft draft)
