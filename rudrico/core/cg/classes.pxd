cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.budget cimport Budget
from rudrico.core.base.integers cimport InternedLists, IntLists, Ints, TripleMap
from rudrico.core.cg cimport layout
from rudrico.core.cg.cohorts cimport CgReading, Cohort, ReadingLine, Window
from rudrico.core.cg.tags cimport TagMatcher

cdef int _FIRST_CLASSES, _LINE_NUMBERS

@cython.final
cdef class ReadingClasses:
    cdef primitives.Block[::1] bits  # of all the classes: see layout.py. It is replaced as it grows.
    cdef int set_blocks  # how many of a class's blocks are for sets. Those for rules follow.
    cdef int _class_blocks  # how many it has in all
    cdef int _used  # blocks of `bits`
    cdef int generation  # of the vocabulary, when the classes were made
    cdef Budget _budget
    cdef TagMatcher tags
    cdef int _line_count

    # The grammar's tables: see layout.py.
    cdef IntLists entries, lists, members, operators, set_flags
    cdef IntLists _entry_sets, _entries_under, _parents, _aimed_at
    cdef list _always  # the tags that every class is taken to meet

    cdef InternedLists _tag_lists  # sorted lists of the grammar's tags. List 0 is empty.
    cdef TripleMap _by_place  # a line's tag list, and that of its surroundings -> its class
    cdef TripleMap _bases  # a tag list without quoted tags -> its class

    # Scratch space.
    cdef Ints _met  # the tag list being made
    cdef Ints _quoted
    cdef Ints _has_tag  # 1 for each tag of the class being made, and otherwise 0
    cdef primitives.Block[::1] _undecided  # the combinations of which a member has just changed

    cdef int forget(self) except -1
    cdef inline bint has(self, int class_at, int set_number) except -1
    cdef bint has_tag(self, int class_at, int tag) except -1
    cdef int _add_met(self, int number) except -1
    cdef int class_of(self, ReadingLine line, int surroundings) except? -1
    cdef int _match_line(self, ReadingLine line) except -1
    cdef int number_of(self, list tags) except? -1
    @cython.locals(reading=CgReading)
    cdef int classify(self, Cohort cohort) except -1
    cdef int classify_reading(self, CgReading reading, Cohort cohort) except -1
    @cython.locals(level=CgReading)
    cdef int _classify_levels(self, CgReading reading, Cohort cohort) except -1
    cdef CgReading bag_of(self, Window window)
    cdef int _class_in(self, int met_tags, int surroundings) except? -1
    @cython.locals(count=Py_ssize_t, tag=int)
    cdef int _class_of_met(self) except? -1
    @cython.locals(larger=cython.ulonglong[::1])
    cdef int _grow(self) except -1
    @cython.locals(class_at=int)
    cdef int _allocate(self, int tag_list, int base) except? -1
    @cython.locals(set_number=int, block=int)
    cdef int _new_class(self, int tag_list, int base, Ints added) except? -1
    cdef int _note_tags(self, int tag_list, bint are_met) except -1
    cdef inline bint _has_entry(self, int entry) except -1
    cdef int _flip(self, int class_at, int set_number) except -1
    @cython.locals(holds=bint)
    cdef bint _combination_holds(self, int class_at, int set_number) except -1
