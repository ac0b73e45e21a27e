cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport Ints, TripleMap
from rudrico.core.base.texts cimport InternedTexts
from rudrico.core.stats cimport layout

cdef dict _TEMPLATE_NUMBERS
cdef int _MOST_SPLITS, _MOST_WANTED, _LONGEST_SHAPE

cpdef bytes utf8(str text)
cdef str _shape_letter(Py_UCS4 character)
@cython.locals(shape=str, last=str, letter=str, character=Py_UCS4)
cpdef str shape_of(str word)

cdef class WordParts

@cython.final
cdef class PerceptronFeatures:
    cdef Ints active  # the numbers of the features that have been looked up. Its user empties it.
    cdef int count  # of all the features
    cdef bint _is_training  # so that a feature which is asked for, and is new, gets a number
    cdef InternedTexts _parts
    cdef TripleMap _numbers  # from a key: see layout.py
    cdef Ints _wanted  # the keys that have been asked for, and not yet looked up
    cdef Ints _keys  # in training: that of each feature
    cdef dict _by_name  # in training: the features whose names other keys could spell too

    cpdef int part(self, bytes text) except? -2
    cdef int _part_of(self, bytes text, Py_ssize_t start, Py_ssize_t stop) except? -2
    @cython.locals(at=Py_ssize_t, head=int, parts=list)
    cdef bytes name(self, Py_ssize_t feature)
    @cython.locals(template=int, part_count=int, rest=bytes, separator=bytes)
    cdef int add_name(self, bytes name) except? -1
    cdef int _enter(self, int feature, int template, bytes first, bytes second, bytes third) except -1
    @cython.locals(at=Py_ssize_t, head=int)
    cdef inline int _ask(self, int template, int first, int second, int third) except -1
    cdef inline int _ask_one(self, int template, int part) except -1
    @cython.locals(at=Py_ssize_t, head=int, second=int, third=int, feature=int)
    cdef int look_up(self) except -1
    @cython.locals(at=Py_ssize_t, feature=int, template=int)
    cdef int _new_feature(self, int head, int second, int third) except? -1
    cdef bint _has_tab(self, int part) except -1
    cdef int _suffix(self, bytes text, int length) except? -2
    @cython.locals(run=int, first=int)
    cdef void ask_word(self, WordParts word, int offset)
    @cython.locals(left=WordParts, word=WordParts, right=WordParts, is_first=int)
    cdef int ask_window(self, list[WordParts] words, Py_ssize_t at) except -1
    @cython.locals(tag=int)
    cdef int ask_history(self, WordParts word, WordParts following, int last_tag, int tag_before) except -1

@cython.final
cdef class WordParts:
    cdef bytes text  # in lower case
    # Each of these is the number of a part, or -1 if no feature has that text.
    cdef int as_written, lower, shape
    cdef int ambiguity_class  # the word's commonest tags
    cdef list compound  # if it has hyphens or spaces: one for each template of COMPOUND
    # These are for its user.
    cdef int certain_tag  # the one that it all but always has, or -1
    cdef Py_ssize_t cached_at  # where the user keeps what it gives the words at each distance, or -1

@cython.locals(at=Py_ssize_t)
cdef list _splits(bytes text, bytes separator)
@cython.locals(at=Py_ssize_t)
cdef Py_ssize_t _prefix_end(bytes text, int length) except? -1
