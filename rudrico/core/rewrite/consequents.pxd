cimport cython

from rudrico.core.base cimport texts
from rudrico.core.base.integers cimport InternedLists, Ints
from rudrico.core.base.vocab cimport Vocab, Word
from rudrico.core.rewrite cimport layout
from rudrico.core.rewrite.classifier cimport Classifier
from rudrico.core.rewrite.rules cimport ConsequentItem, PropertyChange, ReadingTemplate, RewriteRule, RuleValue
from rudrico.core.rewrite.states cimport MatchStates, VariableBinder

cdef Py_ssize_t _FIRST_STATE, _NO_STATE


@cython.final
cdef class ConsequentBuilder:
    cdef Vocab _vocab
    cdef Classifier _classifier
    cdef VariableBinder _binder

    # The words built in this generation. A key has all that the word depends on.
    cdef InternedLists _keys
    cdef list[Word] _built
    cdef Ints _key

    # The match at hand.
    cdef list[Word] _body
    cdef list[Word] _in_place  # the body, with what the results that stand in place have made of it so far
    cdef list _named_gaps  # the text of each gap that the rule names, or None if it names none
    cdef Ints _kept  # the readings that a filter keeps
    cdef Ints _state_of_reading  # the state under which the result picks each out, or less than 0

    cdef int forget(self) except -1
    cdef int begin(self, list body, list named_gaps) except -1
    @cython.locals(word=Word)
    cdef bint apply_in_place(self, RewriteRule rule, int search, MatchStates states) except -1
    @cython.locals(body=list[Word])
    cdef list finish(self, RewriteRule rule, MatchStates first_state)
    cdef Word _result(self, RewriteRule rule, int place, MatchStates first_state)
    cdef int _start_key(self, RewriteRule rule, int place, bint with_body) except -1
    cdef int _add_bindings(self, MatchStates states, Py_ssize_t state) except -1
    cdef int _remember(self, Word word) except -1
    @cython.locals(has_test=bint, has_variables=bint)
    cdef int _find_state_of_readings(
        self, RewriteRule rule, ConsequentItem result, Word word, MatchStates states
    ) except -1
    cdef Word _filtered(self, RewriteRule rule, ConsequentItem result, Word word, MatchStates states)
    @cython.locals(any_meets=bint)
    cdef Word _edited(self, RewriteRule rule, ConsequentItem result, int place, Word word, MatchStates states)
    cdef _amendment(self, RewriteRule rule, ConsequentItem result, int place, Word word, MatchStates states)
    cdef list _changes(self, RewriteRule rule, list[PropertyChange] changes, MatchStates states, Py_ssize_t state)
    cdef Word _new_word(self, RewriteRule rule, ConsequentItem result, int place, MatchStates states)
    cdef str _lemma(self, RewriteRule rule, ReadingTemplate template, MatchStates states, str default)
    cdef list _offsets(self, RewriteRule rule, int place)
    cdef tuple _properties(self, RewriteRule rule, ReadingTemplate template, int place, MatchStates states)
    cdef str _text(self, RewriteRule rule, list[RuleValue] parts, MatchStates states, Py_ssize_t state)
    cdef str _body_text(self, RewriteRule rule)


cdef list _offset(Word donor, str name)
cdef bint _same_content(Word one, Word other) except -1
cdef list _content(Word word)
