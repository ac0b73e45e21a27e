cimport cython

from rudrico.core.base.budget cimport Budget
from rudrico.core.base.integers cimport InternedLists, IntLists, Ints
from rudrico.core.base.regexes cimport LazyRegex
from rudrico.core.cg cimport layout
from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport CgReading, Cohort, ReadingLine
from rudrico.core.cg.landmarks cimport Landmarks
from rudrico.core.cg.tags cimport PatternTag, TagMatcher

@cython.final
cdef class Unifier:
    cdef ReadingClasses _classes
    cdef object _variables
    cdef Landmarks landmarks
    cdef Ints trail  # the bindings in the order in which they were made: see layout.py
    cdef Ints _bound  # for each set: its value on the trail plus 1, or 0 if it has none
    cdef dict _first_texts  # `$$` over `".*"r` and its like: the tag -> the text that it first met
    # It goes up with every answer that might have been another for another target reading.
    cdef long long dependent_answers
    cdef int _dynamic_flags  # the flags of the sets that the bits cannot decide for the present rule

    cdef set _always, _match_all, _magic, _set_references  # the grammar's tags of these kinds
    cdef dict _static_sets
    cdef int _reference_depth
    cdef dict _varstrings  # tag -> its suffix, and each `{set}` in it with that set's number

    # What the values on the trail stand for. They are dropped together, between windows.
    cdef Budget _budget
    cdef InternedLists _member_lists
    cdef list[str] _texts
    cdef dict _text_numbers

    cdef object _made_tags, _made_patterns  # memos of what varstrings have made
    cdef Ints _member_stack, _members  # scratch space for `&&`, which may be nested

    cdef int begin(self, bint captures) except -1
    cdef int trim(self) except -1
    cdef int _forget(self) except -1
    @cython.locals(key=int)
    cdef int undo(self, Py_ssize_t trail_size) except -1
    cdef int _bind(self, int key, int value) except -1
    cdef int _bind_text(self, int key, str text) except -1
    @cython.locals(at=Py_ssize_t)
    cdef list _captures(self)
    @cython.locals(holds=bint, start=int, stop=int)
    cdef bint meets(self, CgReading reading, int set_number, Cohort cohort, bint unifies) except -1
    @cython.locals(bound=int)
    cdef int _share_binding(self, int start, int stop) except -1
    @cython.locals(bound=int)
    cdef bint _meets_members(self, CgReading reading, int wrapper, int inner, Cohort cohort, bint unifies) except -1
    @cython.locals(bound=int, entry=int)
    cdef inline bint _meets_list(self, CgReading reading, int set_number, Cohort cohort, bint unifies) except -1
    cdef inline bint _meets_entry(
        self, CgReading reading, int entry, int set_number, Cohort cohort, bint unifies
    ) except -1
    cdef bint _confirm(self, CgReading reading, int tag, Cohort cohort, bint unifies) except -1
    cdef bint _meets_late_tag(self, CgReading reading, int tag, Cohort cohort) except -1
    cdef bint _meets_static_set(self, CgReading reading, str name, Cohort cohort) except -1
    @cython.locals(wanted=str, suffix=str)
    cdef bint _meets_varstring(self, CgReading reading, int tag, Cohort cohort) except -1
    @cython.locals(regex=LazyRegex)
    cdef str _text_met_by(self, ReadingLine line, str wanted, str suffix)
    @cython.locals(pattern=PatternTag)
    cdef int capture(self, int tag, str text) except -1
    cdef bint _capture_groups(self, LazyRegex regex, str text) except -1
    cdef str met_text(self, ReadingLine line, int tag)
    cdef bint names(self, int tag, str name) except -1
    cdef tuple _made(self, int tag)
    cdef str text_of(self, int tag)
    cdef list tags_in(self, int set_number, bint unifies)
    cdef list texts_in(self, int set_number)

@cython.locals(at=int)
cdef list _listed(IntLists lists, int number)
@cython.locals(reading=CgReading)
cdef bint _meets_numeric(ReadingLine line, wanted, Cohort cohort) except -1
cdef str _first_by_hash(list texts)
