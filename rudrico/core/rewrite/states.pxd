cimport cython

from rudrico.core.base cimport texts
from rudrico.core.base.integers cimport InternedLists, Ints
from rudrico.core.base.vocab cimport Tags, Vocab, Word
from rudrico.core.rewrite cimport layout
from rudrico.core.rewrite.classifier cimport Classifier
from rudrico.core.rewrite.rules cimport RewriteRule, RuleItem, RuleValue, VariableCondition, VariableTest


@cython.final
cdef class MatchStates(Ints):
    cdef int width  # of one state, in cells

    cdef int reset(self, int width) except -1
    cdef int begin(self, int position, int variable_count) except -1
    cdef Py_ssize_t add_copy(self, MatchStates other, Py_ssize_t state) except? -1
    cdef int become(self, MatchStates other) except -1
    @cython.locals(state=Py_ssize_t, unsorted=MatchStates)
    cdef void sort_by_position(self)
    @cython.locals(slot=int)
    cdef void copy_key(self, Py_ssize_t state, list live, Ints key)


@cython.final
cdef class VariableBinder:
    cdef Vocab _vocab
    cdef Classifier _classifier
    cdef Py_ssize_t _most_states, _most_unindexed
    cdef dict _indexes  # by the equation and the number of the word
    cdef Ints _tag_values  # the numbers of the values of each Tags, from its `values_start` on

    # Room for the work of one call.
    cdef InternedLists _seen
    cdef Ints _key
    cdef Ints _to_try  # readings
    cdef Ints _actual  # the values that the reading at hand has for a condition's name
    cdef MatchStates _before_test, _after_test, _before_condition, _after_condition

    cdef int forget(self) except -1
    cdef int merge_if_crowded(self, RewriteRule rule, MatchStates states, list live, Py_ssize_t allowance) except -1
    cdef int merge(self, RewriteRule rule, MatchStates states, list live, Py_ssize_t allowance) except -1
    @cython.locals(size=Py_ssize_t, state=Py_ssize_t)
    cdef void _drop_repeats(self, MatchStates states, list live)
    @cython.locals(before=MatchStates, after=MatchStates, each=Py_ssize_t)
    cdef int bind(
        self, RewriteRule rule, RuleItem item, Word word, MatchStates states, Py_ssize_t state, MatchStates results
    ) except -1
    @cython.locals(meeting=Py_ssize_t, count=Py_ssize_t, only_checks=bint, holds=bint)
    cdef int _bind_test(
        self, RewriteRule rule, VariableTest test, Word word, MatchStates states, Py_ssize_t state, MatchStates results
    ) except -1
    @cython.locals(state=Py_ssize_t, reading=int)
    cdef int find_first_states(
        self, RewriteRule rule, list[VariableTest] tests, Word word, MatchStates states, Ints firsts
    ) except -1
    @cython.locals(equation=VariableCondition, bound=int, reading=int)
    cdef int _find_readings_to_try(
        self, VariableTest test, Word word, Py_ssize_t count, MatchStates states, Py_ssize_t state
    ) except -1
    @cython.locals(readings=list)
    cdef dict _index(self, VariableCondition equation, Word word)
    @cython.locals(before=MatchStates, after=MatchStates, state=Py_ssize_t)
    cdef MatchStates _bind_reading(
        self, RewriteRule rule, VariableTest test, Word word, int reading, MatchStates states, Py_ssize_t start
    )
    cdef void _find_actual(self, VariableCondition condition, Word word, int reading)
    cdef _number_values(self, Tags tags)
    cdef bint _bind_value(self, VariableCondition condition, int actual, MatchStates states, Py_ssize_t state) except -1
    @cython.locals(slot=int)
    cdef bint _bind_groups(self, RuleValue value, int actual, MatchStates states, Py_ssize_t state) except -1
