cimport cython

from rudrico.core.cg cimport keywords, layout
from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport CgReading, Cohort, CohortPrototype, ReadingLine, Window
from rudrico.core.cg.mappings cimport MappingTags
from rudrico.core.cg.rules cimport CgRule
from rudrico.core.cg.unifier cimport Unifier

@cython.final
@cython.freelist(16)
cdef class ReadingEdit:
    cdef CgReading reading
    cdef CgReading level  # what is to be edited: the reading itself, or one of its sub-readings
    cdef list new_tags
    cdef list old_tags  # those of the rule's that the level has

@cython.final
cdef class RuleMatch:
    cdef Window window
    cdef Py_ssize_t target_at  # the place in the window of the cohort that the rule was tried on
    cdef Cohort cohort  # the one to act on: that same cohort, unless a context has `A`
    cdef Py_ssize_t at  # its place, which is 0 for `>>>`
    cdef list[CgReading] readings  # those that matched
    cdef bint contexts_hold  # false only for IFF, and `readings` are then those that meet the target
    cdef list[ReadingEdit] edits  # one for each of `readings`, unless the rule only filters
    # An action that restructures fills these in.
    cdef Cohort added  # or None
    cdef bint cuts_window  # after `at`

    cdef int begin(self, Window window, Py_ssize_t at) except -1

@cython.final
cdef class Actions:
    cdef ReadingClasses _classes
    cdef Unifier _unifier
    cdef MappingTags mappings
    cdef bint keeps_hits  # for cg-proc's `-t`: note on each reading the rules that acted, and keep the removed

    cdef bint perform(self, CgRule rule, RuleMatch match) except -1
    cdef list new_tags_for(self, CgRule rule)
    cdef list old_tags_for(self, CgRule rule, CgReading level)
    cdef bint _select(self, CgRule rule, Cohort cohort, list[CgReading] chosen) except -1
    @cython.locals(victim=CgReading, readings=list[CgReading], hole=Py_ssize_t)
    cdef bint _remove(self, CgRule rule, Cohort cohort, list[CgReading] victims) except -1
    cdef bint _retag_all(self, CgRule rule, RuleMatch match) except -1
    cdef bint _substitute(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(copy=CgReading, level=CgReading)
    cdef bint _copy(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(changed=bint)
    cdef bint _unmap(self, CgRule rule, RuleMatch match) except -1
    cdef bint _protect(self, CgRule rule, RuleMatch match, bint is_protected) except -1
    @cython.locals(line=ReadingLine, reading=CgReading, edit=ReadingEdit)
    cdef bint _append(self, CgRule rule, RuleMatch match) except -1
    cdef bint _delimit(self, RuleMatch match) except -1
    @cython.locals(prototype=CohortPrototype, added=Cohort, beside=Cohort)
    cdef bint _add_cohort(self, CgRule rule, RuleMatch match) except -1
    cdef bint _remove_cohort(self, RuleMatch match) except -1
    cdef void _note_hit(self, CgReading reading, CgRule rule)
    cdef int _note_edit(self, CgRule rule, ReadingEdit edit) except -1
    cdef int _reclassify(self, Cohort cohort, CgReading edited, Py_ssize_t first_new) except -1
    @cython.locals(line=ReadingLine, new_line=ReadingLine, level=CgReading, mappings=list)
    cdef int _retag(self, CgRule rule, Cohort cohort, ReadingEdit edit) except -1
    @cython.locals(texts=list, at=Py_ssize_t)
    cdef ReadingLine _retagged(self, CgRule rule, ReadingLine line, tuple new_tags, list old_tags)
    @cython.locals(wanted=list)
    cdef Py_ssize_t _place_for(self, CgRule rule, ReadingLine line, list texts) except? -1
    @cython.locals(level=CgReading)
    cdef int _rename(self, Cohort cohort, str wordform) except -1

@cython.locals(places=list, filled=list, at=Py_ssize_t)
cdef list _substituted(list texts, list old_tags, list new_tags)
@cython.locals(line=ReadingLine, wordforms=list, baseforms=list)
cdef ReadingLine _line_of(list texts, ReadingLine old)
cdef list _lines_in(list tags)
cdef int _note_removed(Cohort cohort, CgReading reading) except -1
@cython.locals(at=Py_ssize_t)
cdef Py_ssize_t _place_of(CgReading wanted, list[CgReading] readings, Py_ssize_t likely_stop) except -2
