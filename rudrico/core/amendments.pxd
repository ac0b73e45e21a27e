cdef str _normal(str text)
cdef list _changed(list properties, str action, str name, str value)
