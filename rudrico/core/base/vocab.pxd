cimport cython

from rudrico.core.base cimport primitives, texts
from rudrico.core.base.budget cimport Budget
from rudrico.core.base.integers cimport Ints
from rudrico.core.base.texts cimport Buffer

cdef Py_ssize_t _MOST_INPUT_NAMES, _LONGEST_CHAIN


@cython.final
cdef class Tags:
    cdef tuple properties
    cdef bint is_from_input  # whether its names are among the vocabulary's `input_names`
    # The rewrite room fills these in when it first needs them.
    cdef int atoms  # the number of the set of atoms that the properties meet, or -1
    cdef list[str] names  # of the properties, in NFC
    cdef int values_start  # where the binder keeps the numbers of their values, or -1


@cython.final
@cython.no_gc
cdef class Reading:
    cdef str lemma
    cdef Tags tags
    # Its bytes in its word's `source`. Readings that a tag map made of one share them.
    cdef int start, stop
    cdef int lemma_atoms  # for the rewrite room: the number of the set of atoms that the lemma meets, or -1


@cython.final
cdef class Word:
    cdef int number  # unique in its generation
    cdef int surface_atoms  # for the rewrite room: as a reading's `lemma_atoms`
    cdef bint is_new  # a rule or a program built it, so it has no text of its own
    cdef bint is_edited  # a rule changed its values, so its text must be spelled anew
    cdef object extra  # the Extra that says what its text holds besides readings, such as a comment; or None
    cdef object word_class  # for the rewrite room: its WordClass, or None

    # The words that filters have made of this one form a chain, from its `first_narrowed` through each
    # one's `next_narrowed`. `kept_mask` has a bit for each of its parent's readings that a word has kept.
    cdef primitives.Block kept_mask
    cdef Word first_narrowed, next_narrowed

    cdef str surface
    cdef list[Reading] readings
    cdef bytes source  # as a scanner read it, with the readings that it has since lost; or None
    cdef list[Reading] source_readings  # all that the source has. Its other bytes always stay.
    cdef bytes text  # the source without the lost readings; None until that is wanted
    cdef bytes output  # what a scanner writes for it, after options such as -w; None until that is wanted
    cdef object style  # of a new word: what `output` was spelled in. Of one read: what it suggests for new ones
    cdef object cached_segment
    cdef object parser  # from text to Segment, for a word of which only `text` is known; or None

    cpdef segment(self)
    @cython.locals(at=Py_ssize_t)
    cdef _source_in_parts(self)
    @cython.locals(at=Py_ssize_t, kept=Py_ssize_t)
    cdef bytes current_text(self, Buffer buffer)
    cpdef Py_ssize_t longest_value(self) except? -1


@cython.final
cdef class Draft:
    cdef public list[Word] originals  # as they were read
    cdef public list[Word] words  # as they now stand

    # Both are None while each word stands where it was read. Otherwise each has an entry for each word.
    cdef public list spans  # the first and the last of the originals that it stands for
    cdef public list gap_origins  # the original whose gap now stands before it, or -1 for a new space

    cdef object read_gaps  # given the draft, gives the gap before each original; or None for all spaces
    cdef bint may_hold_text  # whether a gap can be more than a space
    cdef list _gaps  # what `read_gaps` gave

    # A scanner keeps these, to write the sentence back.
    cdef readonly bytes data  # the whole sentence
    cdef readonly list[bytes] blanks  # the text around the words, as far as the format has any
    cdef readonly list[bytes] lifted  # in XML: what was lifted out of each word, such as its offsets
    cdef list word_stops  # in XML: where each word ends in `data`

    @cython.locals(origin=Py_ssize_t)
    cdef str gap(self, Py_ssize_t position)
    @cython.locals(other=Draft)
    cpdef Draft copy(self)


@cython.final
cdef class Vocab:
    cdef readonly Budget budget  # in bytes, roughly. Every cache that holds words or their numbers shares it.
    cdef readonly set input_names  # of the properties that have been read, in any generation
    cdef int _word_count
    cdef dict _tags  # by their properties
    cdef dict _words_of_segments  # by the id of the Segment, which the word keeps alive
    cdef dict _adopted  # the word that stands for each of another vocabulary or generation

    cdef list[str] values  # by their numbers
    cdef dict _value_numbers
    cdef Ints _normalised, _folded  # for each value: the number of that form of it, or -1

    cdef int _forget(self) except -1
    cpdef int trim(self) except -1
    @cython.locals(tags=Tags)
    cdef Tags tags(self, tuple properties, bint from_input)
    @cython.locals(reading=Reading)
    cdef Reading reading(self, str lemma, Tags tags, int start, int stop)
    cdef Word word(self, str surface, list readings)
    @cython.locals(word=Word)
    cpdef Word of_segment(self, segment, bint from_input)
    @cython.locals(mask=cython.ulonglong, chain_length=int, result=Word)
    cdef Word narrowed(self, Word word, Ints kept)
    @cython.locals(word=Word)
    cdef Word _like(self, Word other, list readings)
    @cython.locals(result=Word)
    cdef Word _narrowed_anew(self, Word word, Ints kept)
    cdef int value(self, str text) except? -1
    cdef int comparable(self, int value, bint ignores_case) except? -1
    @cython.locals(draft=Draft)
    cpdef Draft draft(self, sentence)
    @cython.locals(copy=Draft)
    cpdef Draft adopted(self, Draft draft)
    @cython.locals(word=Word)
    cdef Word _adopted_word(self, Word other)
