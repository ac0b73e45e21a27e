cimport cython

from rudrico.core.base.integers cimport InternedLists, Ints
from rudrico.core.base.vocab cimport Draft, Vocab, Word
from rudrico.core.rewrite cimport layout
from rudrico.core.rewrite.classifier cimport Classifier
from rudrico.core.rewrite.consequents cimport ConsequentBuilder
from rudrico.core.rewrite.rules cimport NegativeContext, RewriteRule, RuleItem, RuleValue
from rudrico.core.rewrite.states cimport MatchStates, VariableBinder

cdef int _ANYWHERE


@cython.final
cdef class Matcher:
    cdef Classifier _classifier
    cdef VariableBinder _binder
    cdef ConsequentBuilder _builder

    # The agenda sets these.
    cdef Draft draft
    cdef list[Word] words  # the draft's, which are followed by a window of end marks

    # After a success.
    cdef int position  # of the body
    cdef int end  # just after the whole match
    cdef list[Word] replacement
    # After a failure.
    cdef int reach  # the furthest position that was looked at

    cdef MatchStates _states  # those that have come through the items so far
    cdef MatchStates _spare  # the next ones are put together here, and then the two change places
    cdef MatchStates _first_state  # of the match that is being rewritten
    cdef MatchStates _trial  # for a test whose bindings are not wanted
    cdef list[MatchStates] _after_left  # for each of the rule's searches: the states after the left context
    cdef Ints _resumed  # for each search: how many cells of those have been taken up
    cdef InternedLists _visited  # within a repeat: the positions and live values that have been reached
    cdef Ints _key
    cdef Ints _active_items, _next_items  # of a negative context: those that can take this word, and the next

    cdef int forget(self) except -1
    cdef bint accepts(self, RuleItem item, Word word) except -1
    cdef bint find(self, RewriteRule rule, int start) except -1
    cdef bint rewrite_body(self, RewriteRule rule, int position) except -1
    cdef bint _take_body(self, RewriteRule rule, int position) except -1
    cdef bint _finish(self, RewriteRule rule, int position) except -1
    @cython.locals(position=int, state=Py_ssize_t)
    cdef bint search(self, RewriteRule rule, int start, int body_position) except -1
    @cython.locals(state=Py_ssize_t)
    cdef int _resume(self, int search, int position) except -1
    cdef bint _complete(self, RewriteRule rule, int position) except -1
    @cython.locals(state=Py_ssize_t, item=RuleItem)
    cdef void _run(self, RewriteRule rule, int first, int stop, int search)
    cdef inline MatchStates _empty_spare(self)
    cdef inline int _swap(self) except -1
    @cython.locals(state=Py_ssize_t, states=MatchStates, advanced=MatchStates)
    cdef int _advance(self, RewriteRule rule, RuleItem item, list live) except -1
    @cython.locals(state=Py_ssize_t, position=Py_ssize_t, stop=Py_ssize_t, states=MatchStates, reached=MatchStates)
    cdef int _repeat(self, RewriteRule rule, RuleItem item, list live) except -1
    cdef bint _holds(self, RewriteRule rule, RuleItem item, Word word, MatchStates states, Py_ssize_t state) except -1
    cdef bint _gap_fits(self, list[RuleValue] values, int position) except -1
    @cython.locals(state=Py_ssize_t, states=MatchStates, kept=MatchStates)
    cdef int _keep_at_gap(self, list values) except -1
    @cython.locals(state=Py_ssize_t, states=MatchStates, kept=MatchStates, is_forbidden=bint)
    cdef int _keep_allowed(self, RewriteRule rule, int position) except -1
    cdef bint _is_forbidden(self, RewriteRule rule, int position, Py_ssize_t state) except -1
    cdef bint _negative_matches(self, RewriteRule rule, NegativeContext negative, int position, Py_ssize_t state) except -1
    cdef bint _enter(self, NegativeContext negative, int first, int position) except -1
