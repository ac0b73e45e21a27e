cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport Ints
from rudrico.core.stats cimport crf_features
from rudrico.core.stats.weights cimport Reals, WeightTable

cdef double _PRIOR_UNIT, _SLIGHT_ERROR

@cython.final
cdef class LogLinear(WeightTable):
    cdef Reals shares  # of the options, after `best`

    # The questions that have been kept lie end to end in these, and the one at hand comes after them.
    cdef Ints _codes  # of the features
    cdef Ints _first_codes, _priors  # for each option
    cdef Ints _first_options  # for each question, the one at hand included
    cdef Ints _answers  # for each question kept
    cdef Py_ssize_t _kept_codes  # how many of the codes belong to those
    cdef int _template  # the number of the last feature that was added

    cpdef void ask(self)
    cpdef void option(self, double prior)
    cdef int add(self, int first, int second, int third) except -1
    @cython.locals(code=int, text=str)
    cpdef void add_texts(self, str subject, list texts)
    cdef inline Py_ssize_t _stop_of(self, Py_ssize_t option) except -1
    @cython.locals(best=Py_ssize_t, option=Py_ssize_t, at=Py_ssize_t, score=double, highest=double, total=double)
    cdef Py_ssize_t _find_shares(self, Py_ssize_t first, Py_ssize_t stop) except -1
    cpdef Py_ssize_t best(self) except -1
    cpdef void keep(self, int answer)
    @cython.locals(order=Ints, count=int, question=int, number=int, at=int, other=int)
    cpdef void fit(self, int passes, double rate, int dropped_percent)
    @cython.locals(
        first=Py_ssize_t, count=Py_ssize_t, copy=Py_ssize_t, option=Py_ssize_t, start=Py_ssize_t, stop=Py_ssize_t,
        at=Py_ssize_t, index=Py_ssize_t, error=double,
    )
    cdef int _learn(self, int question, double rate, int draw, int dropped_percent) except -1
