cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport Ints
from rudrico.core.base.vocab cimport Draft, Vocab, Word
from rudrico.core.rewrite cimport layout
from rudrico.core.rewrite.classifier cimport Classifier, WordClass
from rudrico.core.rewrite.matcher cimport Matcher
from rudrico.core.rewrite.rules cimport RewriteRule, RewriteRules
from rudrico.core.rewrite.star_filter cimport StarFilter

cdef int _FREE_EDITS_A_WORD
cdef list _UNMOVED_ORIGINS, _UNMOVED_SPANS


@cython.final
cdef class Agenda:
    cdef readonly RewriteRules rules
    cdef int _rule_count  # which also stands for "no rule"
    cdef Vocab _vocab
    cdef int _generation  # of the vocabulary, when the classifier and the matcher last forgot
    cdef Classifier _classifier
    cdef Matcher _matcher
    # Each has a cell for each rule.
    cdef Ints _layer_starts, _layer_stops, _layer_may_loop, _is_anchored
    cdef public object meter  # None, or what hears of each attempt: the rule, the seconds, and whether it matched

    # The sentence.
    cdef readonly Draft draft  # a copy of the one given, whose words are followed by a window of end marks
    cdef Ints _candidates  # for each word: the first rule not yet ruled out for a match that starts there
    cdef public int high  # no layer runs from this rule on

    # The layer.
    cdef int _layer_start
    cdef readonly int layer_stop
    cdef readonly bint may_loop
    cdef readonly int start  # no match of the layer starts before this word
    cdef RewriteRule _rule  # the one that `next_match` gave last
    cdef Ints _rejected  # the starts at which the exact matcher turned a rule down, in ascending order
    cdef Ints _reaches  # for each: the furthest word that it, or any before it, looked at
    cdef dict _star_filters  # by rule number

    @cython.locals(start=int, stop=int, rule=int, may_loop=bint)
    cdef int _read_layers(self, compiled) except -1
    @cython.locals(rule=RewriteRule)
    cpdef bint run(self, Draft draft, int low) except -1
    cdef bint _has_long_value(self) except -1
    cpdef void begin(self, Draft draft, int low)
    cpdef void finish(self, Draft draft)
    @cython.locals(classifier=Classifier, first=WordClass, second=WordClass, third=WordClass, fourth=WordClass)
    cdef int _find_candidates(self, int start, int stop, int low) except -1
    cpdef bint next_layer(self) except -1
    cpdef RewriteRule next_match(self)
    @cython.locals(rule=RewriteRule, matcher=Matcher, word=Word, position=int, stop=int, place=int)
    cpdef described(self, make_edit)
    @cython.locals(matches=bint)
    cdef bint _confirm_metered(self, RewriteRule rule, int start) except -1
    @cython.locals(star_filter=StarFilter)
    cdef bint _confirm(self, RewriteRule rule, int start) except -1
    cdef bint _first_change(self, RewriteRule rule, StarFilter star_filter, int start) except -1
    @cython.locals(rule=RewriteRule, position=int, removed=int, added=int, replacement=list)
    cpdef void apply(self)
    @cython.locals(draft=Draft, count=Py_ssize_t)
    cdef int _move_spans(self, RewriteRule rule, int start, int stop) except -1
    @cython.locals(old=WordClass, new=WordClass)
    cdef int _furthest_changed_place(self, RewriteRule rule, int position, Word word) except? -1
    @cython.locals(star_filter=StarFilter)
    cdef int _reconsider(self, int position, int removed, list replacement) except -1
    cdef int _reopen(self, int start) except -1
    cpdef bint probe(self, int number, Draft draft, int position) except -1
    @cython.locals(rule=RewriteRule, start=int, position=int, count=int)
    cpdef list places_of(self, int number, Draft draft, int nearest, int furthest)
