cimport cython

from rudrico.core.base.budget cimport Budget
from rudrico.core.base.texts cimport Buffer
from rudrico.core.base.vocab cimport Word

cdef Py_ssize_t _MOST_READINGS


@cython.final
cdef class Frames:
    cdef object _spell
    cdef str _harmless_signs
    cdef Budget _budget
    cdef dict _frames  # by a style, and for each reading: whether it is marked, its lemma's index, and its tags
    cdef Buffer _buffer  # scratch space, empty between calls

    @cython.locals(texts=list, shape=list, frame=list)
    cdef bytes text(self, Word word, style)
    cdef bint _is_harmless(self, str text) except -1
    cdef list _new_frame(self, Word word, style, list texts)


cdef str _unmarked(str lemma)
cdef bint _has_reserved(str text) except -1
