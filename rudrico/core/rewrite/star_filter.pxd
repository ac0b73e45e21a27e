cimport cython

from rudrico.core.base cimport primitives
from rudrico.core.base.vocab cimport Word
from rudrico.core.rewrite.matcher cimport Matcher
from rudrico.core.rewrite.rules cimport RewriteRule, RuleItem


cdef _only(position)


@cython.final
cdef class StarFilter:
    cdef RewriteRule _rule
    cdef Matcher _matcher
    cdef int _word_count
    # The rest are sets of positions, as Python integers of any length.
    cdef list _accepted  # for each item: the words that it accepts
    cdef object _starts  # where the whole rule can match
    cdef object _bodies  # where its body and its right context can
    cdef object _refused  # the starts that `allows` has turned down, and that have not been reported since

    @cython.locals(accepted=object, block=cython.ulonglong)
    cdef _accepted_by(self, RuleItem item, list[Word] words)
    @cython.locals(item=RuleItem)
    cdef int _find_starts(self) except -1
    cdef bint allows(self, int start) except -1
    @cython.locals(item=RuleItem)
    cdef body_positions(self, int start)
    cdef update(self, int position, int removed, list added)
