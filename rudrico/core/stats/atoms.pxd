cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport Ints, TripleMap
from rudrico.core.stats cimport crf_features, layout

cdef int _JOINER, _UNSEEN, _SPACE, _LINE_END, _MARK, _DIGIT, _SIGN, _FIRST_SCRIPT
cdef int _TOKEN, _START_OF_TOKEN, _IN_LOWER_CASE, _FOLDS, _CATEGORY

@cython.final
cdef class Atoms:
    cdef list _cut_scripts
    cdef Ints _characters  # a record for each code point, all 0 until it is met: see layout.py
    cdef str _text
    cdef Py_ssize_t _position  # where the last atom stopped
    cdef bint _is_whole
    cdef bint is_starved  # whether reading has needed more text than there is
    cdef Py_ssize_t count
    cdef Ints records  # one for each atom: see layout.py

    cdef int begin(self, str text, Py_ssize_t start, bint is_whole) except -1
    @cython.locals(at=Py_ssize_t)
    cdef inline Py_ssize_t _look_up(self, int code) except -1
    cdef int _classify(self, character, Py_ssize_t at) except -1
    @cython.locals(character=Py_UCS4)
    cdef inline int _class_at(self, Py_ssize_t position) except -1
    @cython.locals(
        text=str, character=Py_UCS4, start=Py_ssize_t, stop=Py_ssize_t, at=Py_ssize_t, is_joined=bint, capitals=int,
        shape=int, word=int, ending=int, plain=int,
    )
    cdef bint read(self, Py_ssize_t limit, bint crosses_lines) except -1
    cdef int get(self, Py_ssize_t atom, int field) except? -1
    @cython.locals(details=int)
    cdef int outline(self, Py_ssize_t atom) except -1
    cdef int extended(self, unsigned int code, Py_ssize_t atom) except -1

@cython.final
cdef class KnownTokens:
    cdef Atoms _atoms
    cdef TripleMap _facts  # under a code and a fact: the folds in which that holds, and a token's category
    cdef public int hidden  # a bit for the fold, or 0

    @cython.locals(atoms=Atoms, code=int)
    cpdef void add(self, str token, int category, int folds)
    @cython.locals(word=str, entry=list)
    cpdef void add_lexicon(self, dict entries, list categories, dict folds)
    cdef int _add_folds(self, int code, int fact, int folds) except -1
    cdef inline bint _holds(self, int code, int fact) except -1
    cdef int category(self, int code) except? -1
    cdef bint starts_one(self, int code) except -1
    cdef bint is_seen_in_lower_case(self, int code) except -1
    @cython.locals(reach=Py_ssize_t, code=int, atom=Py_ssize_t)
    cdef Py_ssize_t reach(self, Atoms atoms, Py_ssize_t first) except -1
