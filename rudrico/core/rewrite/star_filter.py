"""Where a rule with `*` can match in a sentence, kept up to date with one bit a position.

Such a rule can look arbitrarily far, so searching again from every start after every edit would take cubic
time on a long sentence. Here, as in the shift-and algorithm, each item has the set of the words that it
accepts, as an integer. A few shifts and ANDs, from the last item to the first, give all the positions at
which the rule can start. For `[det], [adj]*, [nou]`, with position 0 on the left:

    words           det  adj  adj  nou  det
    from [nou] on    0    0    0    1    0
    from [adj]* on   0    1    1    1    0
    from [det] on    1    0    0    0    0

An edit splices a few bits into each set, and the starts are worked out again. Variables, gaps and negative
contexts are ignored, so for a rule that has them this is only a filter: it may allow a start that the exact
matcher then turns down, but never refuses one that matches.
"""

from __future__ import annotations

from collections.abc import Iterator

from rudrico.core.base import primitives
from rudrico.core.base.vocab import Word
from rudrico.core.rewrite.matcher import Matcher
from rudrico.core.rewrite.rules import RewriteRule, RuleItem


def _only(position: int) -> int:
    """The set of this one position. As a function it stays a Python integer, which cannot overflow."""
    return 1 << position


def _spliced(positions: int, position: int, removed: int, added: int, middle: int) -> int:
    """The set with `added` bits of `middle` in the place of `removed` ones."""
    before = positions & (_only(position) - 1)
    after = positions >> (position + removed)
    return before | middle << position | after << (position + added)


def _members(positions: int) -> Iterator[int]:
    while positions:
        lowest = positions & -positions
        yield lowest.bit_length() - 1
        positions ^= lowest


class StarFilter:
    """For one rule, on the sentence that the matcher has."""

    def __init__(self, rule: RewriteRule, matcher: Matcher, word_count: int) -> None:
        self._rule = rule
        self._matcher = matcher
        self._word_count = word_count
        self._accepted = [self._accepted_by(item, self._matcher.words) for item in self._rule.items]
        self._refused = 0
        self._find_starts()

    def _accepted_by(self, item: RuleItem, words: list[Word]) -> int:
        """It gathers a block of bits at a time, as each change to a long integer copies it."""
        accepted = 0
        block = 0
        for position in range(len(words) - 1, -1, -1):
            if self._matcher.accepts(item, words[position]):
                block |= primitives.bit(position)
            if position % primitives.BLOCK_BITS == 0:
                accepted = accepted << primitives.BLOCK_BITS | block
                block = 0
        return accepted

    def _find_starts(self) -> None:
        rule = self._rule
        # The positions from which the items after the one at hand can match.
        starts = _only(self._word_count) if rule.at_end else _only(self._word_count + 1) - 1
        for index in range(rule.length - 1, -1, -1):
            item = rule.items[index]
            accepted = self._accepted[index]
            if item.is_starred:
                # By doubling: `accepted` has the starts of runs of 1 accepted word, then of 2, of 4 and so
                # on.
                run_length = 1
                while accepted:
                    starts |= accepted & (starts >> run_length)
                    accepted &= accepted >> run_length
                    run_length *= 2
            elif item.is_optional:
                starts |= accepted & (starts >> 1)
            else:
                starts = accepted & (starts >> 1)
            if index == rule.left_length:
                self._bodies = starts
        self._starts = starts

    def allows(self, start: int) -> bool:
        """Whether the rule can match here. If not, `update` reports the start once it can."""
        if (self._starts >> start) & 1:
            return True
        self._refused |= _only(start)
        return False

    def body_positions(self, start: int) -> Iterator[int]:
        """Where the body can stand in a match from this start, the nearest first."""
        reached = _only(start)
        for index in range(self._rule.left_length):
            item = self._rule.items[index]
            accepted = self._accepted[index]
            if item.is_starred:
                # The carry of the addition runs to the end of each stretch that the item accepts.
                reached |= ((reached & accepted) + accepted) ^ accepted
            elif item.is_optional:
                reached |= (reached & accepted) << 1
            else:
                reached = (reached & accepted) << 1
        return _members(reached & self._bodies)

    def update(self, position: int, removed: int, added: list[Word]) -> Iterator[int]:
        """Takes in an edit, and gives the starts that were refused and can match now."""
        self._word_count += len(added) - removed
        for index in range(self._rule.length):
            middle = self._accepted_by(self._rule.items[index], added)
            self._accepted[index] = _spliced(self._accepted[index], position, removed, len(added), middle)
        self._find_starts()
        refused = _spliced(self._refused, position, removed, len(added), 0)
        self._refused = refused & ~self._starts
        return _members(refused & self._starts)
