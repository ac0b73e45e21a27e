cimport cython

from rudrico.core.base.budget cimport Budget
from rudrico.core.base.vocab cimport Word
from rudrico.core.cg.cohorts cimport CohortPrototype, ReadingLine
from rudrico.core.scan cimport units

@cython.locals(character=Py_UCS4)
cdef str _escaped(str text, str reserved)
@cython.locals(at=Py_ssize_t)
cdef Py_ssize_t _plus_in(str text) except -2

@cython.final
@cython.no_gc
cdef class UnitNote:
    cdef str text  # of the whole unit
    cdef str head  # its surface with any tags, as it was spelled; or None if it has no surface
    cdef str removed  # the readings that an earlier trace has marked as removed, each with its slash
    cdef bint is_left_to_right

@cython.final
cdef class UnitCohorts:
    cdef object _text_of  # spells any word of the stream
    cdef object _word_of  # reads one
    cdef Budget _budget  # for the next two, in entries
    cdef dict _tags  # `<n>` -> `n`
    cdef dict _endings  # `<n><f>` -> its tags, for the readings that are a lemma and then tags

    cdef str _tag(self, str spelled)
    @cython.locals(text=str, lemma=str, spelled=str, plus=Py_ssize_t, at=Py_ssize_t, runs=list[str], start=Py_ssize_t)
    cdef list _lines(self, str reading)
    @cython.locals(head=str, surface=str, field=str, fields=list, note=UnitNote)
    cpdef CohortPrototype prototype(self, Word word, bint is_left_to_right)
    @cython.locals(lines=list, note=UnitNote)
    cpdef Word result(self, CohortPrototype prototype, str surface, list readings, Py_ssize_t kept_count)

@cython.locals(line=ReadingLine)
cdef ReadingLine _line(str spelling, tuple tags, str text)
cdef str _tags_text(tuple tags)
cdef str _text(ReadingLine line, str surface)
