"""Where a rule with `*` can match in a sentence, kept up to date with one bit a position.

Such a rule can look arbitrarily far. Scanning again from every start after every edit would take cubic
time on a long sentence; here an edit costs a few operations on Python's integers. Variables are ignored,
so for a rule that has them this is only a filter.
"""

from __future__ import annotations

from collections.abc import Iterator

from rudrico.core import primitives
from rudrico.core.matcher import Matcher
from rudrico.core.rules import Rule, Step
from rudrico.core.words import Word


def _bit(position: int) -> int:
    return 1 << position


def _spliced(mask: int, position: int, removed: int, added: int, middle: int) -> int:
    return (
        mask & (_bit(position) - 1) | middle << position | mask >> (position + removed) << (position + added)
    )


def _positions(mask: int) -> Iterator[int]:
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class Survey:
    def __init__(self, rule: Rule, matcher: Matcher, count: int) -> None:
        self._rule = rule
        self._matcher = matcher
        self._count = count
        self._accepts = [self._accepted(step, self._matcher.sentence) for step in self._rule.steps]
        self._passed_over = 0
        self._solve()

    def _accepted(self, step: Step, words: list[Word]) -> int:
        accepted = block = 0
        for position in range(len(words) - 1, -1, -1):
            if self._matcher.accepts(step, words[position]):
                block |= primitives.bit(position)
            if not position & 63:
                accepted, block = accepted << 64 | block, 0
        return accepted

    def _solve(self) -> None:
        rule = self._rule
        rest = _bit(self._count) if rule.at_end else _bit(self._count + 1) - 1
        for index in range(rule.length - 1, -1, -1):
            accepts, step = self._accepts[index], rule.steps[index]
            if step.unbounded:
                stride = 1
                while accepts:
                    rest |= accepts & rest >> stride
                    accepts &= accepts >> stride
                    stride *= 2
            else:
                rest = accepts & rest >> 1 | (rest if step.optional else 0)
            if index == rule.left:
                self._bodies = rest
        self._starts = rest

    def allows(self, start: int) -> bool:
        """Whether the rule can match here. If not, `update` reports the start once it can."""
        if self._starts >> start & 1:
            return True
        self._passed_over |= _bit(start)
        return False

    def body_positions(self, start: int) -> Iterator[int]:
        reached = _bit(start)
        for index in range(self._rule.left):
            accepts, step = self._accepts[index], self._rule.steps[index]
            if step.unbounded:
                # The carry of the addition runs to the end of each stretch that the item accepts.
                reached |= ((reached & accepts) + accepts) ^ accepts
            else:
                reached = (reached & accepts) << 1 | (reached if step.optional else 0)
        return _positions(reached & self._bodies)

    def update(self, position: int, removed: int, added: list[Word]) -> Iterator[int]:
        """Takes in an edit, and gives the starts that were passed over and can match now."""
        self._count += len(added) - removed
        for index in range(self._rule.length):
            middle = self._accepted(self._rule.steps[index], added)
            self._accepts[index] = _spliced(self._accepts[index], position, removed, len(added), middle)
        self._solve()
        passed_over = _spliced(self._passed_over, position, removed, len(added), 0)
        self._passed_over = passed_over & ~self._starts
        return _positions(passed_over & self._starts)
