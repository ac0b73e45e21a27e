cimport cython

from rudrico.core.consequents cimport Builder
from rudrico.core.integers cimport Ints, Rows
from rudrico.core.kinds cimport Classifier
from rudrico.core.rules cimport Negative, Rule, Step, Value
from rudrico.core.ways cimport Solver, Ways
from rudrico.core.words cimport Draft, Word, Words

cdef int WINDOW

@cython.final
cdef class Matcher:
    cdef Classifier _classifier
    cdef Solver _solver
    cdef Builder _builder
    cdef list[Word] sentence, replacement
    cdef int position, end, reach
    cdef Ways _ways, _next, _first, _probe
    cdef list[Ways] _lefts
    cdef Draft draft
    cdef Ints _tried, _key, _active, _reached
    cdef Rows _visited
    cdef int start(self) except -1
    cdef bint accepts(self, Step step, Word word) except -1
    cdef bint find(self, Rule rule, int start) except -1
    cdef bint apply_plain(self, Rule rule, int position) except -1
    @cython.locals(position=int, way=Py_ssize_t, fits=bint)
    cdef bint search(self, Rule rule, int start, int only) except -1
    @cython.locals(way=Py_ssize_t)
    cdef int _resume(self, int search, int position) except -1
    cdef bint _complete(self, Rule rule, int position) except -1
    cdef bint _take_body(self, Rule rule, int position) except -1
    cdef bint _finish(self, Rule rule, int position) except -1
    @cython.locals(way=Py_ssize_t, ways=Ways, kept=Ways, denied=bint, anchor=int)
    cdef int _keep_valid_ways(self, Rule rule, int position) except -1
    cdef bint _matches(self, Rule rule, Negative negative, int position, Ways ways, Py_ssize_t way) except -1
    cdef bint _enter(self, Negative negative, int first, int position) except -1
    cdef bint _gap_fits(self, list[Value] values, int position) except -1
    @cython.locals(way=Py_ssize_t, ways=Ways, kept=Ways)
    cdef int _keep_at_gap(self, list values) except -1
    @cython.locals(way=Py_ssize_t, step=Step, ways=Ways, found=Ways)
    cdef void _run(self, Rule rule, int first, int stop, int search)
    @cython.locals(way=Py_ssize_t)
    cdef int _advance(self, Rule rule, Step step, list live, Ways ways, Ways found) except -1
    @cython.locals(way=Py_ssize_t, position=Py_ssize_t)
    cdef int _repeat(self, Rule rule, Step step, list live, Ways ways, Ways found) except -1
    cdef bint _holds(self, Rule rule, Step step, Word word, Ways ways, Py_ssize_t way) except -1
