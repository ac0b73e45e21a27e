cimport cython

from rudrico.core.cg.cohorts cimport Cohort, CohortPrototype, ReadingLine, Window
from rudrico.core.cg.dependencies cimport Dependencies
from rudrico.core.cg.relations cimport Relations

cdef Py_ssize_t _MOST_WAITING

@cython.final
cdef class InputPointers:
    cdef long long node, head  # of `#3->2`, or -1
    cdef long long identity  # of `ID:7`, or -1
    cdef list relations  # each name, with the ID that it leads to

@cython.final
cdef class PointerReader:
    cdef Dependencies _dependencies
    cdef Relations _relations
    cdef bint _reads_tree, _reads_relations, _keeps_tags
    cdef long long _highest_node  # since the numbers last started again
    cdef dict _by_node, _by_identity  # the cohorts that can still be pointed at
    cdef dict _children, _sources  # and those that wait for a number that has not come

    @cython.locals(pointers=InputPointers, lines=list, line=ReadingLine, tags=list, tag=str)
    cdef int take_from(self, CohortPrototype prototype, str prefix) except -1
    @cython.locals(pointers=InputPointers)
    cdef ReadingLine without_pointers(self, ReadingLine line, str prefix)
    @cython.locals(node=str, head=str)
    cdef bint _take(self, str tag, InputPointers pointers) except -1
    @cython.locals(pointers=InputPointers)
    cdef bint breaks_before(self, Cohort cohort, long long widest_jump) except -1
    @cython.locals(pointers=InputPointers, child=Cohort, source=Cohort)
    cdef void connect(self, Cohort cohort)
    @cython.locals(pointers=InputPointers)
    cdef int release(self, Cohort cohort) except -1
    cdef int clear(self) except -1

@cython.final
cdef class PointerWriter:
    cdef Dependencies _dependencies
    cdef Relations _relations
    cdef bint _builds_tree, _prints_ids, _is_absolute
    cdef str _arrow
    cdef int _place_digits

    @cython.locals(tags=list)
    cdef tuple tags_of(self, Cohort cohort, dict numbers)
    @cython.locals(parent=Cohort)
    cdef str _link_in_window(self, Cohort cohort)
    @cython.locals(parent=Cohort)
    cdef tuple logged_tags(self, Cohort cohort)
    cdef tuple as_cg_proc_writes(self, tuple tags, bint is_main, bint is_first)

cdef bint _is_number(str text) except -1
