cimport cython

from rudrico.core.integers cimport Ints
from rudrico.core.kinds cimport Classifier
from rudrico.core.matcher cimport Matcher
from rudrico.core.rules cimport Rule, Rules
from rudrico.core.survey cimport Survey
from rudrico.core.words cimport Draft, Kind, Word, Words

cdef int WINDOW
cdef list _OWN_SPANS, _OWN_PLACES

@cython.final
cdef class Agenda:
    cdef readonly Rules rules
    cdef readonly Draft draft
    cdef readonly int layer_stop, start
    cdef readonly bint may_loop
    cdef public int high
    cdef int _size, _generation, _low
    cdef Words _words
    cdef Classifier _classifier
    cdef Matcher _matcher
    cdef Ints _layer_starts, _layer_stops, _loop_prone, _anchored, _first, _rejected, _reaches
    cdef dict _surveys
    cdef Rule _rule
    @cython.locals(start=int, stop=int, rule=int, may_loop=bint)
    cdef int _read_layers(self, program) except -1
    @cython.locals(rule=Rule)
    cpdef bint run(self, Draft draft, int low) except -1
    cdef bint _has_long_value(self) except -1
    cpdef void begin(self, Draft draft, int low)
    @cython.locals(draft=Draft, count=Py_ssize_t)
    cdef int _move_spans(self, Rule rule, int start, int stop) except -1
    @cython.locals(own=Draft)
    cpdef void finish(self, Draft draft)
    @cython.locals(classifier=Classifier, a=Kind, b=Kind, c=Kind, d=Kind)
    cdef int _scan(self, int start, int stop, int low) except -1
    cpdef bint next_layer(self) except -1
    cpdef Rule next_match(self)
    @cython.locals(survey=Survey)
    cdef bint _confirm(self, Rule rule, int start) except -1
    cdef bint _first_change(self, Rule rule, Survey survey, int start) except -1
    @cython.locals(rule=Rule, position=int, removed=int, added=int, replacement=list)
    cpdef void apply(self)
    @cython.locals(old=Kind, new=Kind)
    cdef int _windows_back(self, Rule rule, int position, Word word) except? -1
    @cython.locals(survey=Survey)
    cdef int _reconsider(self, int position, int removed, list replacement) except -1
    cdef int _reopen(self, int window) except -1
    cpdef bint probe(self, int number, Draft draft, int position) except -1
