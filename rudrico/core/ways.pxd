cimport cython

from rudrico.core.integers cimport Ints, Rows
from rudrico.core.kinds cimport Classifier
from rudrico.core.rules cimport Condition, Rule, Step, Test, Value
from rudrico.core.words cimport Tags, Word, Words

@cython.final
cdef class Ways(Ints):
    cdef int width
    cdef int reset(self, int width) except -1
    cdef int begin(self, int position, int variables) except -1
    cdef Py_ssize_t copy(self, Ways other, Py_ssize_t way) except? -1
    cdef int become(self, Ways other) except -1
    @cython.locals(way=Py_ssize_t, unsorted=Ways)
    cdef int sort_by_position(self) except -1

@cython.final
cdef class Solver:
    cdef Words _words
    cdef Classifier _classifier
    cdef Py_ssize_t _most_ways
    cdef Rows _seen
    cdef Ints _key, _actual, _tag_values
    cdef Ways _current, _following, _met, _spare
    cdef int start(self) except -1
    @cython.locals(size=Py_ssize_t, way=Py_ssize_t)
    cdef void merge(self, Ways ways, list live)
    @cython.locals(slot=int)
    cdef int set_key(self, Ints key, Ways ways, Py_ssize_t way, list live) except -1
    cdef int bound(self, Rule rule, Ways ways, list live, Py_ssize_t spare) except -1
    cdef int settle(self, Rule rule, Ways ways, list live, Py_ssize_t spare) except -1
    @cython.locals(current=Ways, following=Ways, own=Py_ssize_t)
    cdef int solve(self, Rule rule, Step step, Word word, Ways ways, Py_ssize_t way, Ways found) except -1
    @cython.locals(meeting=Py_ssize_t, count=Py_ssize_t, judges=bint)
    cdef int _solve_test(self, Rule rule, Test test, Word word, Ways ways, Py_ssize_t way, Ways found) except -1
    cdef bint meets(self, Rule rule, Test test, Word word, int index, Ways ways) except -1
    @cython.locals(way=Py_ssize_t)
    cdef Py_ssize_t first_meeting(self, Rule rule, list[Test] tests, Word word, int index, Ways ways) except -2
    @cython.locals(met=Ways, spare=Ways, way=Py_ssize_t)
    cdef Ways _meet(self, Rule rule, Test test, Word word, int index, Ways ways, Py_ssize_t start, Py_ssize_t stop)
    cdef void _find_actual(self, Condition condition, Word word, int index)
    cdef _number_values(self, Tags tags)
    cdef bint _holds(self, Condition condition, int actual, Ways ways, Py_ssize_t way) except -1
    @cython.locals(slot=int)
    cdef bint _captures(self, Value value, int actual, Ways ways, Py_ssize_t way) except -1
