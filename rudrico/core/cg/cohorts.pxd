cimport cython

from rudrico.core.base.vocab cimport Draft, Word
from rudrico.core.cg cimport layout

cdef class CgReading
cdef class PendingSentence
cdef class Cohort

@cython.final
@cython.no_gc
cdef class ReadingLine:
    cdef readonly str wordform  # `"<casas>"`
    cdef readonly str baseform  # `"casa"`, or empty
    cdef readonly tuple tags  # without the mapping tag
    cdef readonly str mapping  # or empty
    cdef int tags_after_mapping  # so many of `tags` were added later, and are printed after it
    cdef readonly str spelling  # the baseform as its format wrote it, or None if a rule made it
    cdef public str text  # the whole line as its format will write it, or None until that is wanted
    cdef Py_ssize_t _known_code  # 0 until `_code` is wanted
    # ReadingClasses fills these in. They hold only in the vocabulary's `generation`.
    cdef int generation
    cdef int number  # tells it from other lines
    cdef int met_tags  # the number of the list of the grammar's tags that it meets
    cdef int class_at  # its class where the surroundings add no tags, or -1
    # The lines that have been made of this one. Each dictionary is None until it is needed.
    cdef dict by_rule  # by the rule's index
    cdef dict by_mapping  # by their mapping tag
    cdef dict by_subreading  # for `SUB:*`: by the number of the line that was merged into it

    @cython.locals(line=ReadingLine)
    cpdef ReadingLine with_tags(self, str baseform, tuple tags, str mapping)
    @cython.locals(line=ReadingLine)
    cdef ReadingLine with_mapping(self, str mapping)
    @cython.locals(reading=CgReading)
    cdef CgReading new_reading(self, int print_order, int owner)
    @cython.locals(reading=CgReading)
    cdef CgReading new_magic_reading(self)
    cdef tuple texts(self)
    cdef bint has_text(self, str text) except -1
    cpdef tuple all_tags(self)
    cdef bint equals(self, ReadingLine other) except -1
    cdef Py_ssize_t _code(self) except -1

@cython.final
@cython.no_gc
@cython.freelist(256)
cdef class CgReading:
    cdef ReadingLine line
    cdef CgReading subreading  # or None
    cdef int class_at  # where ReadingClasses has its bits
    cdef int print_order  # rules see readings in another order than they are printed in
    cdef int owner  # which of the word's readings it came from, or -1 if a rule made it
    cdef bint is_mapped, is_protected
    cdef bint is_magic  # it stands in for the readings of a cohort that has none, and is not printed
    cdef bint is_marked  # it is a sub-reading, and the last `SUB:n` rule to try it matched
    cdef list hits  # the rules that have acted on it, if they are to be printed; or None

    @cython.locals(copy=CgReading)
    cdef CgReading copy(self)
    @cython.locals(level=CgReading)
    cdef list lines(self)
    @cython.locals(line=ReadingLine, level=CgReading, content=list)
    cdef tuple content(self, bint with_mapping)

cdef Py_ssize_t _MOST_READINGS, _MOST_SUBREADINGS
cpdef int check_size(Py_ssize_t reading_count, Py_ssize_t depth) except -1

@cython.final
cdef class CohortPrototype:
    # The adapter gives these.
    cdef readonly str surface
    cdef readonly tuple static_tags  # those on the wordform
    cdef readonly list lines  # for each reading, its line and then those of its sub-readings
    cdef readonly str text  # what follows the readings
    cdef readonly object note  # whatever else the adapter needs to write the word back
    # The run fills these in.
    cdef readonly Word word  # None if a rule has added the cohort
    cdef list[CgReading] readings  # each cohort gets copies
    cdef ReadingLine static_line  # the static tags, or None
    cdef int number, generation  # the number tells it from others of the vocabulary's same generation
    cdef Word unchanged  # the result where no rule acts, or None until that is wanted

    @cython.locals(cohort=Cohort)
    cdef Cohort new_cohort(self, PendingSentence sentence, int origin)

@cython.final
cdef class PendingSentence:
    cdef readonly str gap  # the text before it
    cdef readonly Draft draft  # None if there is only that text
    cdef readonly object adapter
    cdef readonly object payload  # whatever its sender needs when it comes back
    cdef public bint ends_window
    cdef public list blanks  # the text before each word that was read, if META: needs it
    cdef public list log  # or None
    cdef public list loops  # the sections that were given up in its windows
    cdef list cohorts
    cdef int unfinished  # how many of them are in windows that are not done

@cython.final
cdef class Cohort:
    cdef PendingSentence sentence  # None for `>>>`
    cdef int origin  # its place in the sentence's draft, or that of the word beside which it was added
    cdef CohortPrototype prototype
    cdef readonly str wordform
    cdef list[CgReading] readings  # in working order, and never empty
    cdef CgReading static_reading  # holds the static tags, or None
    cdef list[CgReading] visible  # what contexts see: the static reading, and then the others
    cdef list removed  # the readings that it has lost, if they are to be printed; or None
    cdef bytes blank  # the text after it, for META:
    # The numbers of the lists of tags that its readings meet by standing here.
    cdef int surroundings  # `<<<`, META: and VAR:
    cdef int inner_surroundings  # the same without `<<<`, for sub-readings
    cdef bint is_last  # in its window
    cdef bint is_added  # by a rule
    cdef bint is_changed  # by any rule
    cdef bint is_edited  # by a rule that does more than filter
    cdef Word logged  # the word as the log last showed it, or None

    cdef int update_visible(self) except -1

@cython.final
cdef class Window:
    cdef list[Cohort] cohorts  # the first is the invisible `>>>`
    cdef dict variables  # of the stream, when the window began
    cdef Window before, after  # None unless a context may look there now
    cdef int generation  # the one in which its readings were given their classes, or -1
