cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport Ints, TripleMap
from rudrico.core.stats cimport layout
from rudrico.core.stats.crf_features cimport Candidate, Label, RankerFeatures, Token
from rudrico.core.stats.weights cimport Reals, WeightTable

cdef double _LARGEST_SCORE, _TIE, _LEARNING_RATE, _SLIGHT_ERROR
cdef int _DROPPED_PERCENT, _DRAWS, _MOST_LABEL_PAIRS

cdef double _potential(double score) except? -1
cdef int _add_range(Ints ranges, Py_ssize_t start, Py_ssize_t stop) except -1

cdef class Lattice(WeightTable):
    cdef readonly RankerFeatures features
    cdef double _boost  # makes up for the features that training drops

    # The sentence at hand. Both have an entry for each word, and one for the end.
    cdef Ints first_nodes
    cdef Ints first_edges  # of those into the word, which go by the node before, and then by its own
    # For training: where the features of each word, and of each edge, lie in `features.codes`: see layout.py.
    cdef Ints word_ranges, edge_ranges
    cdef Reals node_potentials, edge_potentials
    cdef Reals forward, backward  # for each node, scaled so that they stay in range
    cdef Reals scales  # for each word: what its forward values were divided by
    cdef Reals marginals  # the probability of each node
    cdef Reals aspect_sums  # scratch space for one word

    # What `_weigh_labels` has found.
    cdef TripleMap _label_pairs  # the codes of two tags -> the place of their sum
    cdef Reals _pair_sums
    cdef int _pair_count

    cdef int _drop_out(self, Py_ssize_t start) except -1
    @cython.locals(at=Py_ssize_t, node_count=Py_ssize_t, width=Py_ssize_t, previous_width=Py_ssize_t)
    cdef int weigh(self, list[Token] context, list[Token] offered) except -1
    @cython.locals(start=Py_ssize_t, index=Py_ssize_t, feature=Py_ssize_t, node=Py_ssize_t, aspect=int, score=double)
    cdef void _weigh_word(self, list[Token] context, Token token, Py_ssize_t at)
    @cython.locals(start=Py_ssize_t, feature=Py_ssize_t, score=double, first=Candidate, second=Candidate)
    cdef int _weigh_edges(self, Token left, Token right, Py_ssize_t edge) except -1
    @cython.locals(start=Py_ssize_t, place=int)
    cdef inline double _weigh_labels(self, Label one, Label other) except? -1
    cdef int find_marginals(self) except -1
    @cython.locals(
        at=Py_ssize_t, start=Py_ssize_t, width=Py_ssize_t, previous=Py_ssize_t, edge=Py_ssize_t, index=Py_ssize_t,
        other=Py_ssize_t, node=Py_ssize_t, total=double, arriving=double,
    )
    cdef int _go_forward(self) except -1
    @cython.locals(
        at=Py_ssize_t, word_count=Py_ssize_t, following=Py_ssize_t, stop=Py_ssize_t, edge=Py_ssize_t, node=Py_ssize_t,
        other=Py_ssize_t, onward=double, leaving=double,
    )
    cdef int _go_backward(self) except -1
    @cython.locals(start=Py_ssize_t, index=Py_ssize_t, other=Py_ssize_t, best=Py_ssize_t, total=double, highest=double)
    cdef Py_ssize_t best(self, Token token, Py_ssize_t at) except -1

cdef class CrfTrainer(Lattice):
    cdef int _draw  # counts the random numbers, which are its hash codes
    cdef Reals _node_errors, _edge_errors

    @cython.locals(stop=Py_ssize_t, feature=Py_ssize_t)
    cdef int _drop_out(self, Py_ssize_t start) except -1
    @cython.locals(at=Py_ssize_t, index=Py_ssize_t, start=Py_ssize_t, edge=Py_ssize_t, right=cython.ulonglong)
    cpdef void learn(self, list[Token] tokens, list rights)
    @cython.locals(
        at=Py_ssize_t, start=Py_ssize_t, stop=Py_ssize_t, edge=Py_ssize_t, node=Py_ssize_t, other=Py_ssize_t, share=double,
    )
    cdef int _note_marginals(self, bint is_constrained) except -1
    @cython.locals(index=Py_ssize_t, node=Py_ssize_t)
    cdef void _correct_word(self, Token token, Py_ssize_t at)
    cdef void _correct(self, Ints ranges, Py_ssize_t number, int aspect, double error)
