# layout.py explains each field that comes straight from a record.

cimport cython

from rudrico.core.base cimport texts
from rudrico.core.base.regexes cimport LazyRegex
from rudrico.core.rewrite cimport layout


cdef list _values(records)


@cython.final
cdef class RuleValue:
    cdef int form
    cdef str text  # of a TEXT
    cdef int slot  # of a VARIABLE
    cdef int place  # of a BODY_SURFACE
    cdef LazyRegex regex  # of a REGEX
    cdef list groups

    cpdef bint admits(self, str text, bint is_surface) except -1
    cdef match(self, str text)


@cython.final
cdef class VariableCondition:
    cdef str name
    cdef bint negated
    cdef bint on_surface, on_lemma  # whether the name is `surface`, or `lemma`
    cdef list[RuleValue] values  # any one of which must match
    cdef readonly bint is_equation  # it asks only that a reading's value be that of one variable, as `lemma=L` does


@cython.final
cdef class VariableTest:
    cdef int relaxed
    cdef bint on_reading, negated, every
    cdef list[VariableCondition] conditions
    cdef VariableCondition equation  # the first condition that is one, or None


@cython.final
cdef class ItemAlternative:
    cdef int pattern
    cdef list[VariableTest] tests


@cython.final
cdef class RuleItem:
    cdef bint is_optional  # it has `?` or `*`
    cdef bint is_starred
    cdef list[ItemAlternative] alternatives
    cdef list slots
    cdef list live_slots  # for each of the rule's searches: the variables that still matter after this item
    cdef list[RuleValue] gap_before, gap_after  # None if the rule does not name that gap


@cython.final
cdef class NegativeContext:
    cdef int direction
    cdef bint to_edge
    cdef list[RuleItem] items


@cython.final
cdef class PropertyChange:
    cdef str operator, name
    cdef list[RuleValue] value


@cython.final
cdef class ReadingTemplate:
    cdef list[RuleValue] lemma
    cdef list names, values


@cython.final
cdef class ConsequentItem:
    cdef int form
    cdef bint in_place  # it works on the body's segment at its own place
    cdef bint keeps, takes_all, spans_body, follows_capital
    cdef int copied
    cdef int test
    cdef list[VariableTest] tests
    cdef list slots
    cdef int search  # which of the rule's searches its variables need, or NO_SEARCH
    cdef list[PropertyChange] changes
    cdef list[RuleValue] surface
    cdef list[ReadingTemplate] templates


@cython.final
cdef class RewriteRule:
    cdef readonly int number  # in the order of work, over all layers
    cdef readonly int file_number, line, column, text_length
    cdef readonly str name, file
    cdef int length, left_length, variable_count
    cdef readonly int body_length, result_count
    cdef readonly bint only_filters, only_in_place, piles_up_text
    cdef bint at_start, at_end, reads_body, needs_search
    cdef bint has_repeats, has_star  # in its contexts
    cdef int search_count  # see `_plan_searches`
    cdef list named_gaps
    cdef int text_gap_place  # an item whose gap before it must hold more than a space, or -1
    cdef list[RuleItem] items
    cdef list[NegativeContext] negatives
    cdef list[ConsequentItem] results

    @cython.locals(item=RuleItem)
    cdef int _plan_searches(self) except -1
    cpdef list spans_after(self, list spans)
    cpdef list gaps_after(self, list origins)
    cdef bint replaces_gap(self, int place) except -1


@cython.final
cdef class RewriteRules:
    cdef object _compiled
    cdef list _rules  # None for each that has not been read yet

    @cython.locals(rule=RewriteRule)
    cdef RewriteRule get(self, int number)

@cython.locals(value=RuleValue)
cdef bint _asks_for_text(list gap) except -1
