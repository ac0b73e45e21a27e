cimport cython

from rudrico.core.cg cimport keywords, layout
from rudrico.core.cg.classes cimport ReadingClasses
from rudrico.core.cg.cohorts cimport CgReading, Cohort, ReadingLine, Window
from rudrico.core.cg.mappings cimport MappingTags
from rudrico.core.cg.matches cimport ReadingEdit, RuleMatch
from rudrico.core.cg.rules cimport CgRule
from rudrico.core.cg.unifier cimport Unifier

@cython.final
cdef class Actions:
    cdef ReadingClasses _classes
    cdef Unifier _unifier
    cdef MappingTags mappings
    cdef bint _keeps_removed  # for a trace, or for rules that can see them
    cdef Py_ssize_t spared_readings  # in this sweep: see `_spares`. The scheduler sets it back to 0.

    @cython.locals(changed=bint)
    cdef int perform(self, CgRule rule, RuleMatch match) except -1
    cdef list new_tags_for(self, CgRule rule)
    cdef list old_tags_for(self, CgRule rule, CgReading level)
    @cython.locals(reading=CgReading)
    cdef bint has_tag_of(self, Cohort cohort, int set_number) except -1
    @cython.locals(chosen=list[CgReading])
    cdef int _select(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(
        victims=list[CgReading], victim=CgReading, spared=CgReading, readings=list[CgReading], hole=Py_ssize_t, effect=int
    )
    cdef int _remove(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(reading=CgReading)
    cdef bint _spares(self, CgRule rule, RuleMatch match) except -1
    cdef bint _retag_all(self, CgRule rule, RuleMatch match) except -1
    cdef bint _substitute(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(copy=CgReading, level=CgReading)
    cdef bint _copy(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(reading=CgReading, level=CgReading)
    cdef int retag_copy(self, CgRule rule, RuleMatch match, Cohort copy) except -1
    @cython.locals(changed=bint)
    cdef bint _unmap(self, CgRule rule, RuleMatch match) except -1
    cdef bint _unmap_level(self, CgReading level) except -1
    cdef bint _protect(self, CgRule rule, RuleMatch match, bint is_protected) except -1
    @cython.locals(line=ReadingLine, reading=CgReading, edit=ReadingEdit)
    cdef bint _append(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(reading=CgReading)
    cdef bint _restore(self, CgRule rule, RuleMatch match) except -1
    @cython.locals(cohort=Cohort)
    cdef int restore_ignored(self, Window window) except -1
    cdef int _note_edit(self, CgRule rule, RuleMatch match, ReadingEdit edit) except -1
    cdef int _reclassify(self, Cohort cohort, CgReading edited, Py_ssize_t first_new) except -1
    @cython.locals(line=ReadingLine, new_line=ReadingLine, level=CgReading, mappings=list)
    cdef int _retag(self, CgRule rule, Cohort cohort, ReadingEdit edit) except -1
    @cython.locals(texts=list, at=Py_ssize_t)
    cdef ReadingLine _retagged(self, CgRule rule, ReadingLine line, tuple new_tags, list old_tags)
    @cython.locals(wanted=list)
    cdef Py_ssize_t _place_for(self, CgRule rule, ReadingLine line, list texts) except? -1
    @cython.locals(level=CgReading)
    cdef int _rename(self, Cohort cohort, str wordform) except -1

cdef int _drop_magic(Cohort cohort) except -1
@cython.locals(at=Py_ssize_t)
cdef Py_ssize_t _place_of(CgReading wanted, list[CgReading] readings, Py_ssize_t likely_stop) except -2
@cython.locals(places=list, filled=list, at=Py_ssize_t)
cdef list _substituted(list texts, list old_tags, list new_tags)
