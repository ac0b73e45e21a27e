cimport cython

from rudrico.core.classes cimport Classes
from rudrico.core.cohorts cimport Cohort, Line, Part
from rudrico.core.integers cimport Ints, Lists, Rows
from rudrico.core.labels cimport Labels, Pattern

cdef int _OR, _BOTH, _VETO, _DYNAMIC, _CAPTURES, _BINDS_ENTRY, _BINDS_MEMBERS, _CAPTURE, _SPECIAL, _SUBTRACTS

@cython.final
cdef class Unifier:
    cdef Classes _classes
    cdef Ints trail, _row, _met, _bindings
    cdef Rows _rows
    cdef list[str] _texts
    cdef int _changing, consulted
    cdef set _always, _match_all
    cdef dict _varstrings, _built, _text_numbers, _made_tags, _same
    cdef int begin(self, bint captures) except -1
    cdef int tidy(self) except -1
    cdef int undo(self, Py_ssize_t mark) except -1
    cdef int _bind(self, int key, int value) except -1
    cdef int _bind_text(self, int key, str text) except -1
    @cython.locals(at=Py_ssize_t)
    cdef list _bound_texts(self, int key)
    @cython.locals(holds=bint, start=int, stop=int, mark=Py_ssize_t, classes=Classes)
    cdef bint meets(self, Part part, int number, Cohort cohort, bint unifying) except -1
    @cython.locals(members=Lists, bound=int)
    cdef int _share_binding(self, int start, int stop) except -1
    @cython.locals(members=Lists, bound=int)
    cdef bint _meets_members(self, Part part, int wrapper, int inner, Cohort cohort, bint unifying) except -1
    @cython.locals(bound=int, entry=int, is_own=bint)
    cdef inline bint _meets_list(self, Part part, int number, Cohort cohort, bint unifying) except -1
    @cython.locals(start=int, stop=int)
    cdef inline bint _meets_entry(self, Part part, int entry, int number, Cohort cohort, bint unifying) except -1
    cdef bint _confirm(self, Line line, int tag, Cohort cohort, bint unifying) except -1
    cdef bint _search(self, Pattern pattern, Line line) except -1
    cdef met_text(self, Line line, int tag)
    cdef Pattern _built_pattern(self, text, suffix)
    cdef tuple _made(self, int tag)
    @cython.locals(classes=Classes, members=Lists)
    cdef list tags_in(self, int number, bint unifying)
    cdef list texts_in(self, int number)

cdef list _numbers(Line line, name)
cdef bint _has_extreme(Line line, str wanted, Cohort cohort) except -1
