cimport cython

from rudrico.core.integers cimport Ints

cdef unsigned long long _SPREAD, _STIR
cdef Py_ssize_t _MOST_CHOICES, _REACH, _BAG

@cython.locals(state=cython.ulonglong)
cdef int mix(unsigned int a, unsigned int b) noexcept
@cython.locals(state=cython.ulonglong, character=Py_UCS4, at=Py_ssize_t)
cdef int _code(str text, Py_ssize_t start, Py_ssize_t stop) except -1
@cython.locals(code=int, at=Py_ssize_t)
cdef int _code_of_set(Ints codes) except -1
@cython.locals(character=Py_UCS4, shape=int, last=int, own=int, count=int)
cdef int _shape(str surface) except -1

@cython.final
cdef class Label:
    cdef int category, whole
    cdef Ints names, values, aspects

@cython.final
cdef class Choice:
    cdef Label label
    cdef int lemma

@cython.final
cdef class Token:
    cdef list[Choice] choices
    cdef int word, shape, ending1, ending2, ending3, ending4, start3, categories, tags, lemmas, first
    cdef bint is_pivot, is_certain
    cdef Ints aspects, owned

@cython.final
cdef class Clues:
    cdef dict _labels
    cdef int _pivot, _template
    cdef Ints _codes, found
    cdef Token outside
    @cython.locals(label=Label, name=int, value=int, part=str)
    cdef Label label(self, str tag)
    @cython.locals(choice=Choice)
    cdef Choice choice(self, str lemma, Label label)
    @cython.locals(token=Token, lower=str, size=Py_ssize_t, choice=Choice)
    cdef Token token_of(self, str surface, list[Choice] choices)
    @cython.locals(choice=Choice, at=Py_ssize_t, place=Py_ssize_t, count=Py_ssize_t, index=Py_ssize_t, aspect=int, start=Py_ssize_t)
    cdef int tell_apart(self, Token token) except -1
    cdef int scrambled(self, int number) except -1
    cdef inline int _add(self, int a, int b, int c) except -1
    cdef inline Token _at(self, list[Token] tokens, Py_ssize_t at)
    @cython.locals(own=Token, near=Token, far=Token, left=Token, right=Token, step=Py_ssize_t, side=int)
    cdef int observe(self, list[Token] tokens, Py_ssize_t at) except -1
    @cython.locals(own=Token, other=Token, distance=Py_ssize_t, template=int, has_pivot=bint, has_like=bint)
    cdef int _look_further(self, list[Token] tokens, Py_ssize_t at, Py_ssize_t step) except -1
    @cython.locals(one=Label, other=Label, at=Py_ssize_t, index=Py_ssize_t, agreement=int, same=int, pair=int, template=int)
    cdef int connect(self, Choice first, Choice second) except -1
