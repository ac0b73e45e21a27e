cimport cython

@cython.locals(start=Py_ssize_t, stop=Py_ssize_t)
cpdef list texts_of(str text, list spans)
@cython.locals(at=Py_ssize_t)
cpdef list units_of(list spans, list tokens, readings_of, split)
@cython.locals(start=Py_ssize_t, stop=Py_ssize_t, done=Py_ssize_t, blank=str, surface=str, readings=str)
cpdef tuple stream_of(str text, list units, tuple escapes)
