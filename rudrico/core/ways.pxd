cimport cython

from rudrico.core.integers cimport Ints, Rows
from rudrico.core.kinds cimport Classifier
from rudrico.core.rules cimport Condition, Rule, Step, Test, Value
from rudrico.core.words cimport Tags, Word, Words

@cython.final
cdef class Ways(Ints):
    cdef int width
    cdef void reset(self, int width)
    cdef void begin(self, int position, int variables)
    cdef Py_ssize_t copy(self, Ways other, Py_ssize_t way)
    cdef void become(self, Ways other)
    @cython.locals(way=Py_ssize_t, unsorted=Ways)
    cdef void sort_by_position(self)

@cython.final
cdef class Solver:
    cdef Words _words
    cdef Classifier _classifier
    cdef Py_ssize_t _most_ways
    cdef Rows _seen
    cdef Ints _key, _actual, _tag_values
    cdef Ways _current, _following, _met, _spare
    cdef void start(self)
    @cython.locals(size=Py_ssize_t, way=Py_ssize_t)
    cdef void merge(self, Ways ways, list live)
    @cython.locals(slot=int)
    cdef void set_key(self, Ints key, Ways ways, Py_ssize_t way, list live)
    cdef void bound(self, Rule rule, Ways ways, list live, Py_ssize_t spare)
    cdef void settle(self, Rule rule, Ways ways, list live, Py_ssize_t spare)
    @cython.locals(current=Ways, following=Ways, own=Py_ssize_t)
    cdef void solve(self, Rule rule, Step step, Word word, Ways ways, Py_ssize_t way, Ways found)
    @cython.locals(meeting=Py_ssize_t, count=Py_ssize_t, judges=bint)
    cdef void _solve_test(self, Rule rule, Test test, Word word, Ways ways, Py_ssize_t way, Ways found)
    cdef bint meets(self, Rule rule, Test test, Word word, int index, Ways ways)
    @cython.locals(met=Ways, spare=Ways, way=Py_ssize_t)
    cdef Ways _meet(self, Rule rule, Test test, Word word, int index, Ways ways, Py_ssize_t start, Py_ssize_t stop)
    cdef void _find_actual(self, Condition condition, Word word, int index)
    cdef _number_values(self, Tags tags)
    cdef bint _holds(self, Condition condition, int actual, Ways ways, Py_ssize_t way)
    @cython.locals(slot=int)
    cdef bint _captures(self, Value value, int actual, Ways ways, Py_ssize_t way)
