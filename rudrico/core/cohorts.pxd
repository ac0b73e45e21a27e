cimport cython

from rudrico.core.words cimport Draft, Word

cdef class Part
cdef class Passage
cdef class Cohort

@cython.final
@cython.no_gc
cdef class Line:
    cdef readonly str lemma, spelling, wordform, mapping
    cdef readonly tuple tags
    cdef public str text
    cdef int generation, number, row, kind, after_mapping
    cdef dict successors
    @cython.locals(line=Line)
    cpdef Line with_tags(self, str lemma, tuple tags, str mapping)
    @cython.locals(part=Part)
    cdef Part new_part(self, int order, int owner)
    cdef tuple texts(self)
    cpdef tuple all_tags(self)
    cdef bint equals(self, Line other, bint with_mapping) except -1

@cython.final
@cython.no_gc
@cython.freelist(256)
cdef class Part:
    cdef Line line
    cdef Part deeper
    cdef int kind, order, owner
    cdef bint mapped, protected, hidden, marked
    cdef list hits
    @cython.locals(part=Part)
    cdef Part copy(self)
    @cython.locals(part=Part)
    cdef list lines(self)
    cdef bint equals(self, Part other, bint with_mapping) except -1

@cython.final
cdef class Analysis:
    cdef readonly str surface, text
    cdef readonly tuple tags
    cdef readonly list readings
    cdef readonly object note
    cdef readonly Word word
    cdef Word unchanged
    cdef list[Part] parts
    cdef Line head
    cdef int number, generation
    @cython.locals(cohort=Cohort)
    cdef Cohort new_cohort(self, Passage passage, int origin)

@cython.final
cdef class Passage:
    cdef readonly str gap
    cdef readonly Draft draft
    cdef readonly object wording, payload
    cdef public bint ends_window
    cdef public list log, loops, blanks
    cdef list cohorts
    cdef int unfinished

@cython.final
cdef class Cohort:
    cdef Passage passage
    cdef Analysis analysis
    cdef readonly str wordform
    cdef list[Part] readings, seen
    cdef list removed
    cdef Part head
    cdef bytes blank
    cdef int surroundings, inner_surroundings, origin
    cdef bint is_last, is_added, is_changed, is_edited
    cdef Word result
    cdef int note_head(self) except -1

@cython.final
cdef class Window:
    cdef list[Cohort] cohorts
    cdef dict variables
    cdef Window before, after
    cdef int generation
