cimport cython

from rudrico.core.base.integers cimport Ints
from rudrico.core.stats.weights cimport Reals

cdef double _BACK_OFF, _SHARE_UNIT, _LEAST_SHARE
cdef Py_ssize_t _MOST_OUTCOMES

@cython.final
@cython.no_gc
cdef class AffixNode:
    cdef list entries  # the numbers of those that reach it
    cdef dict children  # by the code of their letter; None until a word goes further
    cdef Py_ssize_t start, stop  # its range of the trie's outcomes; -1 until a word reaches it

@cython.final
cdef class AffixTrie:
    cdef list[str] _words
    cdef Ints _entry_outcomes
    cdef bint _from_end
    cdef Py_ssize_t _depth  # the longest affix, in letters
    cdef dict _roots  # by their groups
    cdef AffixNode _empty  # for a group that has no entries
    cdef Ints outcomes, _shares  # those of all nodes, end to end
    # Scratch space for one node. The sums are by outcome, and all 0 between calls.
    cdef Reals _sums
    cdef Ints _summed

    cdef int _plant(self, Ints groups) except -1
    cdef double share(self, Py_ssize_t at) except? -1
    cdef double share_of(self, AffixNode node, int outcome) except? -1
    @cython.locals(letter=Py_UCS4)
    cdef inline int _letter(self, str word, Py_ssize_t depth) except -1
    @cython.locals(node=AffixNode)
    cdef AffixNode root(self, int group)
    @cython.locals(node=AffixNode, child=AffixNode, depth=Py_ssize_t)
    cdef AffixNode find(self, int group, str word)
    cdef inline int _add(self, int outcome, double amount) except -1
    @cython.locals(at=Py_ssize_t, entry=Py_ssize_t, total=double, share=double, outcome=int)
    cdef int _weigh(self, AffixNode node, AffixNode parent) except -1
    @cython.locals(place=Py_ssize_t)
    cdef inline int _insert(self, Py_ssize_t start, int outcome, int share) except -1

@cython.locals(child=AffixNode)
cdef AffixNode _child(dict children, int key)
