cimport cython

from rudrico.core cimport primitives
from rudrico.core.matcher cimport Matcher
from rudrico.core.rules cimport Rule, Step
from rudrico.core.words cimport Word

cdef _bit(position)

@cython.final
cdef class Survey:
    cdef Rule _rule
    cdef Matcher _matcher
    cdef int _count
    cdef list _accepts
    cdef object _passed_over, _bodies, _starts
    @cython.locals(accepted=object, block=cython.ulonglong)
    cdef _accepted(self, Step step, list[Word] words)
    @cython.locals(step=Step)
    cdef int _solve(self) except -1
    cdef bint allows(self, int start) except -1
    @cython.locals(step=Step)
    cdef body_positions(self, int start)
    cdef update(self, int position, int removed, list added)
