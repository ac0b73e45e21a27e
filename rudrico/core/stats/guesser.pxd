cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.integers cimport Ints
from rudrico.core.stats cimport layout, spellings
from rudrico.core.stats.affixes cimport AffixTrie
from rudrico.core.stats.lemmas cimport LemmaGuess, Lemmatiser
from rudrico.core.stats.loglinear cimport LogLinear
from rudrico.core.stats.scratch cimport Notes, Sums
from rudrico.core.stats.weights cimport Reals

cdef int _RARE, _RARE_WITH_HINTS, _TEACHING, _LONGEST_ENDING, _LONGEST_BEGINNING, _MOST_TAGS, _MOST_READINGS
cdef double _LEAST_PROPOSED, _LEAST_KEPT, _LEAST_SEEN, _UNSEEN, _OTHER_SPELLING, _HINTED, _SMOOTHING, _FAINTEST
cdef double _AS_IF_SMALL, _ALWAYS_PROPOSED, _LEVELS_PER_E
cdef int _COMMONEST_TAG, _NO_TAG
cdef int _NEW_LEMMA, _A_WORD, _OF_ANOTHER_CATEGORY, _OF_THE_CATEGORY, _OF_THE_PARADIGM, _WITH_THE_TAG
cdef int _NOT_HINTED, _HINTED_FOR_ANOTHER_CATEGORY, _HINTED_FOR_THE_CATEGORY

@cython.final
@cython.no_gc
@cython.freelist(64)
cdef class Proposal:
    cdef readonly str lemma
    cdef readonly int tag
    cdef double count  # of the word's occurrences with this reading
    cdef double tag_share  # by the word's affixes
    cdef double lemma_share  # under the tag
    cdef bint edits_beginning  # whether the lemma begins otherwise than the word
    cdef readonly double share  # its probability in the end

@cython.locals(proposal=Proposal)
cdef Proposal _new_proposal(str lemma, int tag)
@cython.locals(character=Py_UCS4)
cdef int _shape(str word) except -1
cdef int _level(double amount) except? -1

@cython.final
cdef class ReadingProposer:
    cdef dict _entries  # the lexicon's: see layout.py
    cdef Ints _categories, _paradigms  # by tag
    cdef bint _has_dotless_i
    cdef LogLinear _classifier
    cdef Lemmatiser _lemmatiser
    cdef dict _tags_of_lemmas
    cdef AffixTrie _by_ending, _by_beginning  # their outcomes are tags, and their groups shapes
    # Scratch space for one word, by tag.
    cdef Sums _tag_shares
    cdef Notes _best_of_tags  # the index of each one's likeliest proposal

    cdef str _lower(self, str text)
    @cython.locals(word=str, entry=list, lemma=str, lower=str, tags=Ints, shapes=Ints, at=Py_ssize_t, teaches=bint)
    cdef int _index(self) except -1
    @cython.locals(total=double, proposal=Proposal, kept=list[Proposal])
    cpdef list readings(self, str word, hints)
    @cython.locals(proposal=Proposal)
    cpdef void teach(self, str word, hints, str lemma, int tag)
    cdef bint _is_guessed(self, str word, double total, hints) except -1
    cdef list _spellings(self, str word)
    @cython.locals(entry=list, at=Py_ssize_t, count=double, proposal=Proposal)
    cdef list _seen(self, str word)
    @cython.locals(
        ending=int, beginning=int, anywhere=int, at=Py_ssize_t, tag=int, share=double,
        there=double, at_all=double,
    )
    cdef int _add_tag_shares(self, str lower, int shape, double weight) except -1
    @cython.locals(shares=Sums, share=double, total=double, tag=int)
    cdef int _weigh_tags(self, str lower, int shape, hints) except -1
    @cython.locals(shares=Sums, share=double, highest=double, tag=int, best=int, at=Py_ssize_t)
    cdef int _likeliest_tag(self) except -2
    @cython.locals(tag=int, tag_share=double, guess=LemmaGuess, proposal=Proposal)
    cdef int _propose(self, str word, int shape, list proposals, hints) except -1
    @cython.locals(proposal=Proposal)
    cdef int _propose_hinted(self, int tag, list proposals, hints) except -1
    @cython.locals(other=int)
    cdef bint _has_category(self, dict hinted, int tag) except -1
    @cython.locals(
        commonest=Proposal, proposal=Proposal, classifier=LogLinear, familiarity=int, is_seen=int, was_seen=int,
        has_seen_lemma=bint, total=double, guessed=double,
    )
    cdef int _ask(self, str word, list proposals, hints) except -1
    @cython.locals(tags=list, tag=int, standing=int)
    cdef int _standing(self, Proposal proposal) except -1
    @cython.locals(share=double, backing=int)
    cdef int _add_hints(self, Proposal proposal, hints, int shape, int standing, int familiarity) except -1
    @cython.locals(shares=Reals, totals=Sums, best_of_tags=Notes, at=Py_ssize_t, best=int, tag=int, proposal=Proposal)
    cdef list _likeliest(self, list[Proposal] proposals)

@cython.locals(at=Py_ssize_t)
cdef int _insert(list[Proposal] ranked, Proposal proposal) except -1
@cython.locals(proposal=Proposal)
cdef Proposal _proposal(list proposals, str lemma, int tag)
@cython.locals(proposal=Proposal, total=double)
cdef double _total(list proposals) except? -1
@cython.locals(at=Py_ssize_t, total=cython.longlong)
cdef long long _occurrences(list entry) except? -1
