cimport cython

from rudrico.core.base cimport primitives, texts
from rudrico.core.base.integers cimport IntLists, Ints
from rudrico.core.base.regexes cimport LazyRegex

cdef Py_ssize_t _ENDING_LENGTH
cdef list _NO_ATOMS, _NO_REGEXES


@cython.final
cdef class _ListedRegex:
    cdef LazyRegex regex
    cdef list atoms  # those that list it


@cython.final
cdef class ValueIndex:
    cdef bint _is_surface
    cdef list _negated  # the atoms that hold when their values do not match
    cdef set _negated_set  # the same

    # The literals of all names are one hash table, whose keys are a name, a NUL and a value.
    cdef bytes _prefix  # this name, and the NUL
    cdef object _prefix_code  # its CRC-32, from which that of a whole key goes on
    cdef IntLists _buckets, _literal_atoms
    cdef bytes _keys
    cdef int[::1] _key_starts  # for each literal: where its key starts in `_keys`

    # Each regex is in one of these three.
    cdef dict _by_ending  # by the last characters that a match must have
    cdef dict _by_mark  # by a punctuation mark that a match must have
    cdef list[_ListedRegex] _others
    cdef dict _others_by_start  # for each first character so far: the others that can start with it

    @cython.locals(listed=_ListedRegex)
    cdef _ListedRegex _add_regex(self, str pattern, bint ignores_case)
    @cython.locals(bucket=int, code=cython.longlong)
    cdef list _listing(self, bytes value)
    @cython.locals(mark=str, normal=str, key=str, ending=str)
    cpdef list matching(self, str value)
    cdef list _starting_with(self, str character)
    cdef int add_atoms(self, str value, Ints atoms) except -1


cdef list _with_matches(list atoms, list[_ListedRegex] regexes, str value)
