cimport cython

from rudrico.core cimport primitives
from rudrico.core.clues cimport Choice, Clues, Token
from rudrico.core.integers cimport Ints, Lists

cdef double _LIMIT, _RATE, _SLIGHT, _UNIT
cdef int _DROPPED

@cython.final
cdef class Reals:
    cdef double[::1] cells
    cdef int reserve(self, Py_ssize_t size) except -1

cdef double _potential(double score) except? -1

cdef class Lattice:
    cdef readonly Clues clues
    cdef float[::1] weights
    cdef int mask
    cdef double _boost
    cdef Ints nodes, edges, node_clues, edge_clues
    cdef Reals node_potentials, edge_potentials, forward, backward, shares, scales, sums
    @cython.locals(place=Py_ssize_t, at=Py_ssize_t, value=int)
    cpdef void load(self, bytes steps, bytes values)
    @cython.locals(place=Py_ssize_t, last=Py_ssize_t, weight=double)
    cpdef tuple stored(self, double least)
    cdef int _thin(self, Py_ssize_t start) except -1
    @cython.locals(at=Py_ssize_t, size=Py_ssize_t, width=Py_ssize_t, before=Py_ssize_t)
    cdef int weigh(self, list[Token] context, list[Token] offered) except -1
    @cython.locals(aspects=Ints, owned=Ints, found=Ints, start=Py_ssize_t, index=Py_ssize_t, clue=Py_ssize_t, node=Py_ssize_t, aspect=int, total=double, best=double)
    cdef void _weigh_word(self, list[Token] context, Token token, Py_ssize_t at)
    @cython.locals(found=Ints, start=Py_ssize_t, clue=Py_ssize_t, total=double, first=Choice, second=Choice)
    cdef int _weigh_pair(self, Token one, Token other, Py_ssize_t edge) except -1
    @cython.locals(at=Py_ssize_t, count=Py_ssize_t, start=Py_ssize_t, width=Py_ssize_t, before=Py_ssize_t, edge=Py_ssize_t, own=Py_ssize_t, other=Py_ssize_t, total=double, part=double)
    cdef int spread(self) except -1
    @cython.locals(start=Py_ssize_t, index=Py_ssize_t, other=Py_ssize_t, best=Py_ssize_t, total=double, highest=double)
    cdef Py_ssize_t best(self, Token token, Py_ssize_t at) except -1

cdef class Trainer(Lattice):
    cdef float[::1] _squares
    cdef int _draw
    cdef Reals _node_errors, _edge_errors
    @cython.locals(found=Ints, stop=Py_ssize_t, clue=Py_ssize_t)
    cdef int _thin(self, Py_ssize_t start) except -1
    @cython.locals(at=Py_ssize_t, index=Py_ssize_t, start=Py_ssize_t, edge=Py_ssize_t, clue=Py_ssize_t, right=cython.ulonglong, error=double)
    cpdef void learn(self, list[Token] tokens, list rights)
    @cython.locals(at=Py_ssize_t, start=Py_ssize_t, before=Py_ssize_t, edge=Py_ssize_t, own=Py_ssize_t, other=Py_ssize_t, share=double)
    cdef int _add_shares(self, double sign) except -1
    @cython.locals(aspects=Ints, owned=Ints, index=Py_ssize_t, node=Py_ssize_t, clue=Py_ssize_t, error=double)
    cdef void _correct_word(self, Token token, Py_ssize_t at)
    cdef inline int _correct(self, int code, double error) except -1
