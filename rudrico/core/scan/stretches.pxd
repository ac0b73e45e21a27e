cimport cython

@cython.locals(
    index=Py_ssize_t, first=Py_ssize_t, last=Py_ssize_t, earliest=Py_ssize_t, read=Py_ssize_t, written=Py_ssize_t,
    reach=Py_ssize_t
)
cpdef list stretch_stops(list spans, Py_ssize_t read_count)
