cimport cython

from rudrico.core cimport primitives
from rudrico.core.features cimport Features, View
from rudrico.core.integers cimport Ints, Lists

cdef int _best(Ints scores) except? -1
cdef Py_ssize_t _add_zeros(Ints ints, Py_ssize_t count) except? -1

@cython.final
cdef class Scorer:
    cdef Py_ssize_t _tag_count
    cdef dict _kinds, _views
    cdef object _certain
    cdef Features _features
    cdef Ints _weights, _scores, _sums
    cdef View _outside
    @cython.locals(at=Py_ssize_t, start=Py_ssize_t, tag=int, sign=int, number=int)
    cdef int _read_row(self, int feature, bytes stored) except -1
    cdef int _forget(self) except -1
    @cython.locals(found=Ints, width=Py_ssize_t)
    cdef int _add_found(self, Ints scores, Py_ssize_t start) except -1
    cdef View _weighed(self, View view)
    @cython.locals(view=View)
    cdef View _view(self, str word)
    @cython.locals(views=list[View], choices=list, best=int, previous=int, before=int)
    cpdef list tag(self, words, allowed)
    cdef int _score(self, list[View] views, Py_ssize_t at, int previous, int before) except -1
    @cython.locals(best=int, tag=int)
    cdef int _best_among(self, list choices) except? -1

@cython.final
cdef class Trainer:
    cdef Py_ssize_t _tag_count
    cdef int _margin
    cdef long long _moment
    cdef long long[::1] _timed
    cdef Features _features
    cdef list _sentences
    cdef Ints _first_words, _right_tags, _view_lists, _rows, _weights, _scores
    cdef Lists _of_words, _of_views
    cdef int _add_word(self, list[View] views, Py_ssize_t at) except -1
    @cython.locals(found=Ints, lists=Lists)
    cdef void _find_for_view(self, View view, int offset)
    @cython.locals(views=list[View], active=Ints, scores=Ints, previous=int, before=int)
    cpdef void learn(self, int sentence, random)
    @cython.locals(active=Ints, width=Py_ssize_t)
    cdef int _score(self) except -1
    @cython.locals(active=Ints, width=Py_ssize_t)
    cdef int _update(self, int right, int rival) except -1
    @cython.locals(strength=int, average=double)
    cpdef list averages(self, int scale)
    @cython.locals(weight=int)
    cpdef dict stored(self, list strengths, int least)
