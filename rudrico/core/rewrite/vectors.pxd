cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport Ints

cdef int _BLOCK_BYTES, _CELL_BYTES, _FIRST_VECTORS


@cython.final
cdef class RuleVector:
    cdef Py_ssize_t offset  # of its first block in the pool
    cdef int extras_start, extras_stop  # its further rules in the pool's extras, in ascending order
    # Each has `bit(block)` for a block that has such a rule. Beyond 64 blocks, several share a bit.
    cdef primitives.Block blocks_of_extras, blocks_of_all


@cython.final
cdef class VectorPool:
    cdef int _rule_count
    cdef int _length  # of a vector in blocks, without its summary
    cdef int _stride  # the same with its summary
    cdef object _bits  # the bitarray
    cdef primitives.Block[::1] _blocks  # the same memory
    cdef Py_ssize_t _used  # how many of the blocks are taken
    cdef Ints _extras
    cdef int most_extras  # of one vector

    cdef Py_ssize_t bytes_used(self) except? -1
    cdef RuleVector _empty(self)
    cdef RuleVector of(self, rules)
    @cython.locals(vector=RuleVector)
    cdef RuleVector with_extras(self, RuleVector base, Ints rules)
    cdef RuleVector with_bits(self, RuleVector base, Ints rules)
    cdef inline int _summarise(self, RuleVector vector, Py_ssize_t block) except -1
    cdef inline bint _has(self, RuleVector vector, int rule) except -1
    @cython.locals(shared=primitives.Block)
    cdef int first_shared(self, RuleVector a, RuleVector b, RuleVector c, RuleVector d, int low) except? -1
    cdef inline int _first_extra(
        self, RuleVector vector, RuleVector b, RuleVector c, RuleVector d, int low, int best
    ) except? -1


@cython.locals(vector=RuleVector)
cdef RuleVector _vector(Py_ssize_t offset, int extras_start, int extras_stop)
