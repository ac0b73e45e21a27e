cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport TripleMap
from rudrico.core.stats cimport layout
from rudrico.core.stats.atoms cimport Atoms, KnownTokens
from rudrico.core.stats.loglinear cimport LogLinear

cdef double _DEFAULT_ODDS
cdef int _LONGEST_TOLD_APART, _LOOKAHEAD, _ATOMS_PER_STEP, _MOST_STEPS, _FIRST_IDEOGRAPH, _NO, _YES, _UNKNOWN

@cython.final
cdef class BoundaryQuestions:
    cdef LogLinear classifier
    cdef bint _is_counting
    cdef TripleMap _doubtful  # the kinds, as a set
    cdef readonly dict occurrences, mistakes  # by kind: how often it was met, and how often the default erred

    @cython.locals(kind=int, shapes=int)
    cdef bint begin(self, Atoms atoms, Py_ssize_t atom, int verdict, int truth) except -1
    cdef bint answer(self, int truth) except -1

cdef int _length(Atoms atoms, Py_ssize_t atom) except -1
cdef int _add_surroundings(LogLinear classifier, Atoms atoms, KnownTokens known, Py_ssize_t atom, int sort) except -1
@cython.locals(character=Py_UCS4)
cdef bint _is_one_word(str stretch) except -1

@cython.final
cdef class TokenFinder:
    cdef Atoms _atoms
    cdef KnownTokens _known
    cdef BoundaryQuestions _questions
    cdef object _cuts
    cdef bytearray _verdicts  # the default's, before each atom

    @cython.locals(
        atoms=Atoms, stretch=str, verdicts=bytes, start=Py_ssize_t, stop=Py_ssize_t, position=Py_ssize_t,
        limit=Py_ssize_t, verdict=int,
    )
    cdef int _read(self, str text, set edges) except -1
    @cython.locals(
        atoms=Atoms, first=Py_ssize_t, atom=Py_ssize_t, so_far=int, next_fixed=Py_ssize_t, position=Py_ssize_t,
        verdict=int, truth=int, ends=bint, start=Py_ssize_t, stop=Py_ssize_t,
    )
    cpdef list tokens(self, str text, list fixed, set gold)
    @cython.locals(length=int, from_first=int, from_left=int, from_right=int, from_far_right=int)
    cdef int _add_features(self, Py_ssize_t first, Py_ssize_t atom, int so_far, int verdict) except -1

@cython.final
cdef class SentenceFinder:
    cdef Atoms _atoms
    cdef KnownTokens _known
    cdef BoundaryQuestions _questions
    cdef int _pivot
    cdef public Py_ssize_t gold_end  # for training: where the sentence at hand really ends

    # The sentence so far.
    cdef str _text
    cdef Py_ssize_t _atom  # the first that is not yet part of it
    cdef Py_ssize_t _words_left
    cdef bint _has_pivot, _is_quoted
    cdef int _open_brackets

    cpdef void begin(self, str text, Py_ssize_t start, bint is_whole, Py_ssize_t most_words)
    @cython.locals(atoms=Atoms, end=Py_ssize_t)
    cpdef Py_ssize_t go_to(self, Py_ssize_t stop, int verdict) except? -9
    @cython.locals(sign=Py_UCS4)
    cdef int _note(self, Py_ssize_t atom) except -1
    @cython.locals(atom=Py_ssize_t, truth=int, length=int, openness=int)
    cdef bint _ends(self, Py_ssize_t end, int verdict) except -1
