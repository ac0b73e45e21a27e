cimport cython

from rudrico.core.integers cimport Ints, Rows
from rudrico.core.kinds cimport Classifier
from rudrico.core.rules cimport Result, Rule, Template, Value
from rudrico.core.ways cimport Solver, Ways
from rudrico.core.words cimport Word, Words

@cython.final
cdef class Builder:
    cdef Words _words
    cdef Classifier _classifier
    cdef Solver _solver
    cdef Ints _kept, _key
    cdef Rows _bodies
    cdef list _built
    cdef int start(self) except -1
    @cython.locals(meets=bint)
    cdef Word filtered(self, Rule rule, Result result, Word word, Ways ways)
    @cython.locals(place=Py_ssize_t)
    cdef list finish(self, Rule rule, list[Word] body, list[Word] filtered, Ways way)
    cdef list _new_words(self, Rule rule, list[Word] body, Ways way)
    cdef Word _new_word(self, Result result, list[Word] body, Ways way, int place)
    cdef tuple _properties(self, Template template, list body, Ways way, list inherited)
    cdef str _text(self, list[Value] parts, list[Word] body, Ways way)

cdef list _offset(Word donor, str name)
cdef bint _same_content(Word one, Word other)
cdef list _content(Word word)
