cimport cython

from rudrico.core.base.integers cimport IntLists


@cython.locals(field=Py_ssize_t)
cpdef list record_of(dict fields)
@cython.locals(flags=int, flag=int)
cpdef int flags_of(dict conditions) except? -1
@cython.locals(lists=IntLists)
cpdef IntLists loaded(compiled, str name)
