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
    cdef bint passes_origin, sets_origin, sets_mark, attaches, names_cohort
    cdef bint only_target_reading, only_other_readings
    cdef bint includes_self, has_self_barrier, needs_all, needs_none
    cdef int seen_removals  # a bit for each way of removing a reading that leaves it in this test's sight
    cdef bint is_placed, jumps_first
    cdef int jump  # where to
    cdef int reach
    cdef bint is_transitive, is_deep, only_left, only_right, is_leftmost, is_rightmost
    cdef int relation  # for `r:`, the tag that its name must meet
    cdef bint is_linear  # it counts words from where it starts, and does no more
    cdef bint is_plain  # the bits of the readings' classes answer it
    cdef bint holds_nowhere  # its answer where there is no cohort
    # Only for the first test of a context.
    cdef int retry  # when to try the rule again if this context fails
    cdef int as_written  # the context's place among its rule's, from 0

cdef class CgRules

@cython.final
cdef class CgRule:
    cdef readonly int index  # in its grammar's running order
    cdef int action, kind  # see keywords.py
    cdef int target  # a set
    cdef int subreading  # `SUB:1`, or 0
    # These are sets, or -1.
    cdef int main_list  # the tags that it adds, the readings that it restores, or the name of what it sets
    cdef int second_list  # the tags that it takes away, a variable's value, or the name of the relation back
    cdef int beside  # the tags before or after which the new ones go
    cdef int children, destination_children  # WITHCHILD
    cdef list[ContextualTest] contexts  # in the order in which they are tried
    cdef int early_contexts  # so many of them depend on no reading, and are tried before the target
    cdef ContextualTest destination  # the context after TO and its like, or None
    cdef ContextualTest next_destination  # the same, to go on from a cohort that would not do
    cdef list[ContextualTest] destination_contexts  # the rest. For MERGECOHORTS, each finds a cohort.
    cdef list[CgRule] inner_rules  # of a WITH
    cdef int with_targets  # within a WITH: bit n is set if `_Cn_` is in its target, which sends it to that cohort
    cdef int enclosure  # ENCL_INNER and its like
    cdef int removal  # the way in which it removes readings, or that of those that it restores
    cdef int retry  # when to try it again after a failure that no one context explains
    cdef list fixed_tags  # the texts of `main_list`, once they are known, unless they vary

    cdef bint iterates  # its work makes the section run again
    cdef bint is_unnoticed  # see memory.py
    cdef bint moves_cohorts  # or a rule within it does
    cdef bint repeats  # REPEAT
    cdef bint is_unsafe  # UNSAFE
    cdef bint goes_before  # BEFORE
    cdef bint skips_mapped  # mapped readings are closed to it
    cdef bint skips_attached  # NOPARENT
    cdef bint remembers_mark  # REMEMBERX
    cdef bint has_origin  # vislcg3's `-o`: no context may land on the target
    cdef bint takes_nearest, allows_loop, allows_crossing  # NEAREST, ALLOWLOOP and ALLOWCROSS
    cdef bint is_reversed  # REVERSE or FROM
    cdef bint unmaps_last, has_output, detaches  # UNMAPLAST, OUTPUT and DETACH
    cdef bint takes_first_match  # it tries no more readings once one has matched
    cdef bint needs_choice  # it can do nothing to a cohort with one reading
    cdef bint uses_varstrings  # so the groups of its patterns must be captured
    cdef bint has_varying_tags  # the tags that it adds or removes depend on bindings
    cdef bint jumps  # a context sets a landmark, or jumps to one
    cdef bint depends_on_reading  # its contexts may hold for one target reading, and not for another
    # Even so, the answer for one reading may be used for the cohort's later ones:
    cdef bint shares_success  # if the contexts held
    cdef bint shares_failure  # if they failed
    cdef bint shares_with_twins  # a quirk: if they differ only in their sub-readings
    cdef bint shares_by_bindings  # if the targets have bound the same
    cdef CgRules _grammar_rules

@cython.final
cdef class CgRules:
    cdef readonly object grammar, file
    cdef readonly int first_number  # of its rules, among all those of the program
    cdef IntLists records  # the table `rules`
    cdef IntLists _test_records, _inner_rules
    cdef list _rules, _tests  # each is None until it has been read
    cdef list _unfinished  # the numbers of the tests whose links and alternatives are still to be read

    @cython.locals(rule=CgRule)
    cpdef CgRule get(self, int index)
    @cython.locals(rule=CgRule, test=ContextualTest, at=int, context=int, inner=int)
    cdef CgRule _read_rule(self, int index)
    @cython.locals(at=int)
    cdef ContextualTest _new_test(self, int number)
    @cython.locals(at=int, alternative=int)
    cdef int _read_inner_tests(self, ContextualTest test, int number) except -1
    @cython.locals(test=ContextualTest)
    cdef ContextualTest _shared_test(self, int number)
