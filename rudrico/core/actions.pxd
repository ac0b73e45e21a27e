cimport cython

from rudrico.core.classes cimport Classes
from rudrico.core.cohorts cimport Analysis, Cohort, Line, Part
from rudrico.core.directives cimport Directive
from rudrico.core.unifier cimport Unifier

cdef int _MAP, _ADD, _REPLACE, _APPEND, _SUBSTITUTE, _COPY, _UNMAP, _PROTECT, _UNPROTECT, _APART

@cython.final
cdef class Actions:
    cdef Classes _classes
    cdef Unifier _unifier
    cdef Py_UCS4 _prefix
    cdef list _reopened
    cdef bint keeps_hits
    @cython.locals(line=Line, reading=Part, part=Part, parts=list[Part], mappings=list)
    cdef int prepare(self, Analysis analysis, bint reverses) except -1
    cdef list _mappings_in(self, tuple tags)
    cdef inline bint _is_mapping(self, str tag) except -1
    cdef tuple _others_in(self, tuple tags)
    cdef int _map_part(self, Part part, list mappings) except -1
    @cython.locals(other=Part, copy=Part, count=int)
    cdef int _split(self, list readings, Part reading, list mappings) except -1
    cdef Line _mapped(self, Line line, tag)
    cdef int note_hit(self, Part part, Directive rule) except -1
    cdef int select(self, Directive rule, Cohort cohort, list chosen) except -1
    @cython.locals(victim=Part, readings=list[Part])
    cdef int remove(self, Directive rule, Cohort cohort, list[Part] victims) except -1
    cdef int _changed(self, Cohort cohort) except -1
    cdef list tags_for(self, Directive rule)
    cdef list old_tags_for(self, Directive rule, Part part)
    cdef bint edit(self, Directive rule, Cohort cohort, Part reading, Part part, list tags, list old) except -1
    @cython.locals(part=Part)
    cdef int _thin_parts(self, Directive rule, Part copy) except -1
    @cython.locals(line=Line, new=Line)
    cdef int _retag(self, Directive rule, Cohort cohort, Part reading, Part part, list tags, list old) except -1
    cdef Line _retagged(self, Directive rule, Line line, tuple tags, list old)
    cdef Py_ssize_t _place_for(self, Directive rule, Line line, list own) except? -1
    @cython.locals(part=Part)
    cdef int _rename(self, Cohort cohort, str wordform) except -1
    @cython.locals(line=Line, reading=Part)
    cdef int append(self, Directive rule, Cohort cohort, list tags) except -1
