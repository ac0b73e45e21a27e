cimport cython

from rudrico.core.integers cimport Ints, Rows
from rudrico.core.kinds cimport Classifier
from rudrico.core.rules cimport Change, Result, Rule, Template, Value
from rudrico.core.ways cimport Solver, Ways
from rudrico.core.words cimport Word, Words

@cython.final
cdef class Builder:
    cdef Words _words
    cdef Classifier _classifier
    cdef Solver _solver
    cdef Ints _kept, _key, _chosen
    cdef Rows _keys
    cdef list[Word] _built, _body, _placed
    cdef list _named_gaps
    cdef int start(self) except -1
    cdef int begin(self, list body, list named_gaps) except -1
    @cython.locals(placed=Word)
    cdef bint apply_in_place(self, Rule rule, int search, Ways ways) except -1
    @cython.locals(body=list[Word])
    cdef list finish(self, Rule rule, Ways way)
    cdef Word _result(self, Rule rule, int place, Ways way)
    cdef int _start_key(self, Rule rule, int place, bint with_body) except -1
    cdef int _remember(self, Word word) except -1
    @cython.locals(meets=bint)
    cdef Word _filtered(self, Rule rule, Result result, Word word, Ways ways)
    @cython.locals(meeting=Py_ssize_t)
    cdef Word _edited(self, Rule rule, Result result, int place, Word word, Ways ways)
    cdef Py_ssize_t _way_for(self, Rule rule, Result result, Word word, int index, Ways ways) except -2
    cdef _amendment(self, Rule rule, Result result, int place, Word word, Ways ways)
    cdef list _changes(self, Rule rule, list[Change] changes, Ways ways, Py_ssize_t way)
    cdef Word _new_word(self, Rule rule, Result result, int place, Ways way)
    @cython.locals(first=int, last=int)
    cdef list _offsets(self, Rule rule, int place)
    cdef tuple _properties(self, Rule rule, Template template, int place, Ways way)
    cdef str _text(self, Rule rule, list[Value] parts, Ways ways, Py_ssize_t way)

cdef list _offset(Word donor, str name)
cdef bint _same_content(Word one, Word other) except -1
cdef list _content(Word word)
