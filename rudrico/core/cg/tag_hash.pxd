cimport cython
from libc.stdint cimport int64_t


cpdef int64_t text_hash(str text) except -1
cpdef int64_t usable(int64_t state) except -1
@cython.locals(tail_start=Py_ssize_t, tail_size=Py_ssize_t, at=Py_ssize_t)
cpdef int64_t super_fast_hash(bytes data, int64_t state) except -1
cdef int64_t _half(bytes data, Py_ssize_t at) except -1
cdef int64_t _mixed(int64_t state, int left_shift, int64_t more, int right_shift) except -1
