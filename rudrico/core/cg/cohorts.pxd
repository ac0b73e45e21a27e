cimport cython

from rudrico.core.base.vocab cimport Draft, Word
from rudrico.core.cg cimport layout

cdef class CgReading
cdef class PendingSentence
cdef class Cohort
cdef class Window

@cython.final
@cython.no_gc
cdef class ReadingLine:
    cdef readonly str wordform  # `"<casas>"`
    cdef readonly str baseform  # `"casa"`, or empty
    cdef readonly tuple tags  # without the mapping tag
    cdef readonly str mapping  # or empty
    cdef int tags_after_mapping  # so many of `tags` were added later, and are printed after it
    cdef int tags_before_baseform  # so many of `tags` stand before it for the rules, though not in print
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
    cdef str main_text  # for a line that was so merged: that of the main reading alone
    cdef ReadingLine _at_end  # the one with `<<<`, or None
    cdef ReadingLine _as_read  # for that one: the one without it, as far as its format's text goes; or None

    @cython.locals(line=ReadingLine)
    cpdef ReadingLine with_tags(self, str baseform, tuple tags, str mapping)
    @cython.locals(line=ReadingLine)
    cdef ReadingLine with_mapping(self, str mapping)
    @cython.locals(line=ReadingLine)
    cdef ReadingLine with_end_tag(self)
    @cython.locals(line=ReadingLine, texts=list)
    cdef ReadingLine without_tag(self, str tag)
    @cython.locals(line=ReadingLine, wordforms=list, baseforms=list)
    cdef ReadingLine with_texts(self, list texts)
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
    cdef list hits  # for a trace: the rules that have acted on it, and any marks between them; or None

    @cython.locals(copy=CgReading)
    cdef CgReading copy(self)
    @cython.locals(level=CgReading)
    cdef CgReading at_depth(self, Py_ssize_t depth)
    @cython.locals(level=CgReading)
    cdef list lines(self)
    @cython.locals(line=ReadingLine, level=CgReading, content=list)
    cdef tuple content(self, bint with_mapping, bint is_ordered)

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
    cdef object pointers  # the InputPointers that were taken out of its lines, or None

    @cython.locals(cohort=Cohort)
    cdef Cohort new_cohort(self, PendingSentence sentence, int origin)

@cython.final
cdef class PendingSentence:
    cdef public str gap  # the text before it
    cdef readonly Draft draft  # None if there is only that text
    cdef readonly object adapter
    cdef readonly object payload  # whatever its sender needs when it comes back
    cdef public object layout  # if that may have a tree which its words do not show yet; or None
    cdef public bint ends_window
    cdef public list blanks  # the text before each word that was read, if META: needs it
    cdef public list log  # or None
    cdef public list loops  # the sections that were given up in its windows
    cdef readonly bint is_reordered  # MOVE or SWITCH has changed the place of one of its words
    cdef public set joined_gaps  # as `Layout` has them, or None if there are none
    cdef public bint needs_mending  # the format's writer is to put its text lines and pointers right
    cdef public bint is_one_tree  # its dependencies are numbered through it, and not window by window
    cdef public str lead  # if not: the text lines that now come before its first word
    cdef list[Cohort] cohorts  # those of the windows that are done, in order, and with the removed ones
    cdef int unfinished  # how many more will come
    cdef list[Cohort] logged  # its cohorts as the log last showed them, if it has one
    cdef list logged_spans  # and the span of each

@cython.final
cdef class Cohort:
    cdef PendingSentence sentence  # None for `>>>`
    cdef int origin  # its place in the sentence's draft, or that of the word beside which it was added
    cdef CohortPrototype prototype
    cdef readonly str wordform
    cdef list[CgReading] readings  # in working order, and never empty
    cdef CgReading static_reading  # holds the static tags, or None
    cdef list[CgReading] visible  # what contexts see: the static reading, and then the others
    cdef list removed  # for each way of removing, the readings that it has lost so; or None
    cdef bytes blank  # the text after it, for META:
    cdef str text  # the lines of text that are printed after it. Those of `>>>` come before the window.
    cdef int surroundings  # the number of the list of the META: and VAR: tags that it meets

    cdef Window window
    cdef Py_ssize_t at  # its place there. A cohort that is out of sight keeps the last that it had.
    cdef long long identity  # `ID:`. It is unique in the stream.
    cdef Cohort parent  # or None. The root is `>>>`.
    cdef list former_parents  # those that still take it for their child, or None: see dependencies.py
    cdef dict relations  # name -> cohorts. None unless it has been at either end of one.
    # Out of the rules' sight, each of these follows it. Both are None or lists of cohorts.
    cdef list followers  # those that have been removed, or are being ignored
    cdef list enclosure  # from one parenthesis to the other

    cdef tuple pointers  # as they are to be printed, once its window is done
    cdef bint ends_window  # vislcg3 prints an empty line after it
    cdef bint is_removed, is_hidden  # the second is also true of those that will come back
    cdef bint is_enclosed  # it is hidden, but only with its parentheses
    cdef bint is_added  # by a rule, or moved here from another sentence
    cdef int last_origin  # as `origin`, which differs only after MERGECOHORTS
    cdef bint is_relinked  # since the log last showed it
    cdef bint is_changed  # by any rule
    cdef bint is_edited  # by a rule that does more than filter
    cdef Word logged  # the word as the log last showed it, or None

    cdef str surface(self)
    @cython.locals(draft=Draft)
    cdef tuple span(self)
    cdef int update_visible(self) except -1
    @cython.locals(reading=CgReading)
    cdef int set_end_tag(self, bint has_it) except -1
    cdef int keep_removed(self, CgReading reading, int removal) except -1
    cdef bint precedes(self, Cohort other) except -1
    cdef bint is_in_sight(self) except -1
    cdef bint is_in_reach(self) except -1
    @cython.locals(holder=Cohort)
    cdef int follow_with(self, Cohort other) except -1
    @cython.locals(other=Cohort)
    cdef int add_with_followers(self, list cohorts) except -1

@cython.final
cdef class Window:
    cdef list[Cohort] cohorts  # none once it is out of sight. The first is the invisible `>>>`
    cdef long long number  # in its stream, from 1
    cdef Window before, after  # None unless a context may look there now
    cdef int generation  # the one in which its readings were given their classes, or -1
    cdef bint is_skipped  # a stream command has said that no rule is to run on it
    cdef list commands  # the stream's SETVAR and REMVAR that come before it
    cdef dict variables  # those that LVAR: sees in it, or None until it runs
    cdef int variable_tags  # the number of the list of the VAR: and LVAR: tags that hold in it
    cdef dict bag  # every text that its readings have had, if a context has `B`; or None
    cdef CgReading bag_reading  # one that has them all, or None until that is wanted
    cdef int enclosure_pass  # see layout.py
    # The places of the enclosure that was last put back, or -1. A quirk: they stay if a rule moves its cohorts.
    cdef Py_ssize_t left_parenthesis, right_parenthesis
    cdef str closing_wordform  # of that enclosure. Those two places do not follow cohorts that rules add.

    cdef int add(self, Cohort cohort) except -1
    @cython.locals(cohort=Cohort, at=Py_ssize_t)
    cdef int renumber(self) except -1
    @cython.locals(cohort=Cohort, cohorts=list)
    cdef list all_cohorts(self)
    @cython.locals(cohort=Cohort)
    cdef list cohorts_in_reach(self)
    cdef Cohort last(self)
    cdef void put_in_bag(self, CgReading reading)
    cdef void fill_bag(self, Cohort cohort)
    cdef bint encloses(self, Cohort cohort) except -1
    @cython.locals(window=Window, windows=list)
    cdef list in_sight(self)

@cython.final
cdef class CohortCounter:
    cdef long long count

    cdef int identify(self, Cohort cohort) except -1

cpdef int print_order_of(CgReading reading) except? -1
