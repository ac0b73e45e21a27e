from rudrico.core.base cimport texts


cpdef tuple content_of(str lemma, tuple properties)
cdef list _places_of(list properties, str name, str value)
cdef list _without(list properties, list places)
cdef list _changed(list properties, str operator, str name, str value)
