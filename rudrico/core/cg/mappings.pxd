cimport cython

from rudrico.core.cg cimport layout
from rudrico.core.cg.cohorts cimport CgReading, CohortPrototype, ReadingLine

@cython.final
cdef class MappingTags:
    cdef Py_UCS4 _prefix  # MAPPING-PREFIX
    cdef list _reopened  # REOPEN-MAPPINGS

    cdef inline bint _is_mapping(self, str tag) except -1
    cdef list mappings_in(self, tuple tags)
    cdef tuple others_in(self, tuple tags)
    @cython.locals(line=ReadingLine, reading=CgReading, level=CgReading, mappings=list, lines=list)
    cdef int prepare(self, CohortPrototype prototype, bint reverses) except -1
    @cython.locals(other=CgReading, copy=CgReading, copies_left=int)
    cdef int map_reading(self, list readings, CgReading reading, list mappings) except -1
    @cython.locals(tags=list)
    cdef int map_subreading(self, CgReading level, list mappings) except -1
