cimport cython

from rudrico.core.base.integers cimport Ints, TripleMap
from rudrico.core.stats cimport layout
from rudrico.core.stats.weights cimport Reals

cdef double _BACK_OFF, _SHARE_UNIT, _LEAST_SHARE
cdef Py_ssize_t _MOST_OUTCOMES
cdef int _NO_ENTRY, _EMPTY_NODE

@cython.final
cdef class AffixTrie:
    cdef list[str] _words
    cdef Ints _entry_outcomes
    cdef bint _from_end
    cdef Py_ssize_t _depth  # the longest affix, in letters
    cdef Ints _nodes  # their records
    cdef TripleMap _children  # a node and a letter's code -> a node. The empty node's are by groups.
    cdef Ints _next_entries  # for each entry: the next in its node's chain
    cdef Ints outcomes, _shares  # those of all nodes, end to end
    # Scratch space for one node. The sums are by outcome, and all 0 between calls.
    cdef Reals _sums
    cdef Ints _summed

    cdef int _plant(self, Ints groups) except -1
    @cython.locals(nodes=Ints, child=int)
    cdef inline int _hand_down(self, int entry, int parent, int key) except -1
    cdef int start(self, int node) except? -2
    cdef int stop(self, int node) except? -2
    cdef double share(self, Py_ssize_t at) except? -1
    @cython.locals(at=int)
    cdef double share_of(self, int node, int outcome) except? -1
    @cython.locals(letter=Py_UCS4)
    cdef inline int _letter(self, str word, Py_ssize_t depth) except -1
    cdef inline int _child(self, int parent, int key) except -2
    cdef int root(self, int group) except -1
    @cython.locals(node=int, child=int, depth=Py_ssize_t)
    cdef int find(self, int group, str word) except -1
    cdef int _branch(self, int node, Py_ssize_t depth) except -1
    cdef inline int _add(self, int outcome, double amount) except -1
    @cython.locals(at=Py_ssize_t, entry=int, total=double, share=double, outcome=int)
    cdef int _weigh(self, int node, int parent) except -1
    @cython.locals(place=Py_ssize_t)
    cdef inline int _insert(self, Py_ssize_t start, int outcome, int share) except -1
