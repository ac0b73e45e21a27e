cimport cython

from rudrico.core cimport primitives
from rudrico.core.cohorts cimport Cohort, Line, Part, Window
from rudrico.core.integers cimport Ints, Lists, Map, Rows
from rudrico.core.labels cimport Labels
from rudrico.core.words cimport Words

cdef int _OR, _BOTH, _VETO, _DYNAMIC, _BINDS_MEMBERS

@cython.final
cdef class Classes:
    cdef unsigned long long[::1] bits, _doubtful
    cdef int generation, set_blocks, _width, _line_count, _used
    cdef Words _words
    cdef Labels labels
    cdef Lists entries, lists, members, operators, set_flags, _entry_sets, _under, _parents, _aimed_at
    cdef list _always
    cdef Ints _row, _quoted, _has_tag
    cdef Rows _rows
    cdef Map _kinds
    cdef int start(self) except -1
    cdef inline bint has(self, int kind, int number) except -1
    cdef bint has_tag(self, int kind, int tag) except -1
    cdef int _add_met(self, int number) except -1
    cdef int kind_of(self, Line line, int surroundings) except? -1
    cdef int classify(self, Cohort cohort, Window window) except -1
    @cython.locals(part=Part)
    cdef int classify_reading(self, Part reading, Cohort cohort) except -1
    cdef int _kind(self, int row, int surroundings) except? -1
    @cython.locals(count=Py_ssize_t, tag=int)
    cdef int _kind_of_row(self) except? -1
    @cython.locals(larger=cython.ulonglong[::1], kind=int, number=int, block=int)
    cdef int _new_kind(self, int row, int base, Ints added) except? -1
    cdef int _flag_tags(self, int row, int flag) except -1
    cdef inline bint _has_entry(self, int entry) except -1
    cdef int _turn(self, int kind, int number) except -1
    @cython.locals(holds=bint)
    cdef bint _combination_holds(self, int kind, int number) except -1
