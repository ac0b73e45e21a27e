cimport cython

from rudrico.core.base.integers cimport InternedLists, Ints
from rudrico.core.base.vocab cimport Draft, Vocab, Word
from rudrico.core.cg cimport layout
from rudrico.core.cg.cohorts cimport CgReading, Cohort, CohortPrototype, PendingSentence, ReadingLine
from rudrico.core.cg.pointers cimport PointerReader, PointerWriter

@cython.final
cdef class CohortWriter:
    cdef Vocab _vocab
    cdef PointerReader _pointer_reader
    cdef PointerWriter pointers
    cdef object _settings
    cdef bint _is_ordered, _is_left_to_right, _hides_pointers, _has_pointers
    cdef bint _is_plain  # no option asks for more than a cohort's lines
    cdef Ints _key  # of the cohort at hand
    cdef InternedLists _keys  # of those that have been spelled in this generation
    cdef list[Word] _words  # what each of those gave

    cdef int forget(self) except -1
    @cython.locals(
        draft=Draft, cohort=Cohort, cohorts=list[Cohort], like_vislcg3=bint, any_moved=bint, any_edited=bint, at=Py_ssize_t
    )
    cdef void finish(self, PendingSentence sentence)
    @cython.locals(cohort=Cohort, previous=Cohort, kept=list[Cohort], text=str)
    cdef list _without_removed(self, PendingSentence sentence)
    @cython.locals(cohort=Cohort)
    cdef list _gap_origins(self, list cohorts, Draft draft)
    @cython.locals(ends_window=bint, level=CgReading, word=Word)
    cdef Word _word(self, Cohort cohort, PendingSentence sentence, bint like_vislcg3)
    @cython.locals(kept=list[CgReading], removed=list[CgReading], reading=CgReading, text=str, like_vislcg3=bint)
    cdef Word _spelled(self, Cohort cohort, PendingSentence sentence, bint ends_window)
    @cython.locals(kept=list[CgReading], reading=CgReading)
    cdef Word logged_word(self, Cohort cohort, PendingSentence sentence)
    @cython.locals(kept=list, reading=CgReading)
    cdef list _merged(self, list[CgReading] readings, bint like_vislcg3)
    @cython.locals(level=CgReading, line=ReadingLine, lines=list, added=tuple)
    cdef list _lines(self, CgReading reading, tuple pointers, adapter)
    cdef str _hit_tag(self, hit)
    @cython.locals(kept=list[CgReading], places=dict, further=dict, line=ReadingLine, at=Py_ssize_t)
    cdef list _with_mappings_merged(self, list[CgReading] readings)
    @cython.locals(level=CgReading)
    cdef tuple _content(self, CgReading reading)
