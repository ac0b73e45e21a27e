cimport cython

from rudrico.core.base.integers cimport IntLists
from rudrico.core.cg cimport keywords, layout

@cython.final
cdef class ContextualTest:
    cdef int offset
    cdef int subreading  # `/1`, or 0 for the reading itself
    cdef int wanted  # the set, or -1 if the test is a choice among `alternatives`
    cdef int barrier, careful_barrier  # sets, or -1
    cdef ContextualTest link  # or None
    cdef list[ContextualTest] alternatives
    # The letters of its position. layout.py says which is which.
    cdef bint is_careful, is_negate, is_not, is_absolute, spans_left, spans_right
    cdef bint scans  # with `*` or `**`
    cdef bint scans_all  # with `**`: a cohort that meets the set does not end the scan if the link fails
    cdef bint passes_origin, sets_origin, sets_mark, jumps_to_mark, attaches
    cdef bint only_target_reading, only_other_readings, remembers_miss
    cdef bint is_plain  # the bits of the readings' classes answer it
    cdef bint holds_nowhere  # its answer where there is no cohort
    # Only for the first test of a context.
    cdef int retry  # when to try the rule again if this context fails
    cdef int as_written  # the context's place among its rule's, from 0

cdef class CgRules

@cython.final
cdef class CgRule:
    cdef readonly int index  # in its grammar's running order
    cdef int action, kind, growth  # see keywords.py
    cdef int target  # a set
    cdef int subreading  # `SUB:1`, or 0
    cdef int new_tags  # the set of the tags that it adds, or -1
    cdef int old_tags  # SUBSTITUTE's first list or COPY's EXCEPT, or -1
    cdef int beside  # the set of the tags before or after which the new ones go, or -1
    cdef list[ContextualTest] contexts  # in the order in which they are tried
    cdef int early_contexts  # so many of them depend on no reading, and are tried before the target
    cdef int retry  # when to try it again after a failure that no one context explains
    cdef list fixed_tags  # the texts of `new_tags`, once they are known, unless they vary

    cdef bint iterates  # its work makes the section run again
    cdef bint repeats  # REPEAT
    cdef bint is_unsafe  # UNSAFE
    cdef bint goes_before  # BEFORE
    cdef bint skips_mapped  # mapped readings are closed to it
    cdef bint needs_choice  # it can do nothing to a cohort with one reading
    cdef bint uses_varstrings  # so the groups of its patterns must be captured
    cdef bint has_varying_tags  # the tags that it adds or removes depend on bindings
    cdef bint jumps  # a context has `X`, `x` or `A`
    cdef bint depends_on_reading  # its contexts may hold for one target reading, and not for another
    # Even so, the answer for one reading may be used for the cohort's later ones:
    cdef bint shares_success  # if the contexts held
    cdef bint shares_failure  # if they failed
    cdef bint shares_by_bindings  # if the targets have bound the same
    cdef CgRules _grammar_rules

@cython.final
cdef class CgRules:
    cdef readonly object grammar, file
    cdef readonly int first_number  # of its rules, among all those of the program
    cdef IntLists records  # the table `rules`
    cdef IntLists _test_records
    cdef list _rules, _tests  # each is None until it has been read

    @cython.locals(rule=CgRule)
    cpdef CgRule get(self, int index)
    @cython.locals(rule=CgRule, test=ContextualTest, at=int, context=int)
    cdef CgRule _read_rule(self, int index)
    @cython.locals(test=ContextualTest, at=int, alternative=int)
    cdef ContextualTest _read_test(self, int number)
    @cython.locals(test=ContextualTest)
    cdef ContextualTest _inner_test(self, int number, int outer)
