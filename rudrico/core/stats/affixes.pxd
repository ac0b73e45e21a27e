cimport cython

from rudrico.core.base.integers cimport Ints
from rudrico.core.stats cimport layout
from rudrico.core.stats.weights cimport Reals

cdef double _BACK_OFF, _SHARE_UNIT, _LEAST_SHARE
cdef Py_ssize_t _MOST_OUTCOMES
cdef int _NO_ENTRY, _NO_NODE, _UNWEIGHED, _EMPTY_NODE

@cython.final
cdef class AffixTrie:
    cdef list[str] _words
    cdef Ints _entry_outcomes
    cdef bint _from_end
    cdef Py_ssize_t _depth  # the longest affix, in letters
    cdef Ints _nodes  # their records
    cdef Ints _next_entries  # for each entry: the next in its node's chain
    cdef Ints _entry_keys  # for each entry: the key of the node that it is in, or is being handed down to
    cdef Ints outcomes, _shares  # those of all nodes, end to end
    # Scratch space for one node. The sums are by outcome, and all 0 between calls.
    cdef Reals _sums
    cdef Ints _summed
    cdef Ints _keys  # of its children

    @cython.locals(outcome_count=int, first=int, entry=Py_ssize_t)
    cdef int _plant(self) except -1
    @cython.locals(entry=int)
    cdef int _branch(self, int node, Py_ssize_t depth) except -1
    @cython.locals(nodes=Ints, child=int, entry=int, backwards=int, following=int)
    cdef int _hand_down(self, int parent) except -1
    @cython.locals(nodes=Ints, first=Py_ssize_t, child=Py_ssize_t, at=Py_ssize_t)
    cdef inline int _add_children(self, int parent) except -1
    cdef int start(self, int node) except? -2
    cdef int stop(self, int node) except? -2
    cdef double share(self, Py_ssize_t at) except? -1
    @cython.locals(at=int)
    cdef double share_of(self, int node, int outcome) except? -1
    @cython.locals(letter=Py_UCS4)
    cdef inline int _letter(self, str word, Py_ssize_t depth) except -1
    @cython.locals(first=int, low=int, high=int, middle=int, child=int, other=int)
    cdef inline int _sought_child(self, int parent, int key) except -2
    cdef inline int _child(self, int parent, int key) except -2
    cdef int root(self, int group) except -1
    @cython.locals(node=int, child=int, depth=Py_ssize_t)
    cdef int find(self, int group, str word) except -1
    @cython.locals(count=Py_ssize_t, at=Py_ssize_t, entry=int, outcome=int)
    cdef inline Py_ssize_t _count(self, int node, int parent) except -1
    @cython.locals(at=Py_ssize_t, start=Py_ssize_t, stop=Py_ssize_t, total=double, share=double, outcome=int)
    cdef int _weigh(self, int node, int parent) except -1
    @cython.locals(place=Py_ssize_t)
    cdef inline int _insert(self, Py_ssize_t start, Py_ssize_t stop, int outcome, int share) except -1
