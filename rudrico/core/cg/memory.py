"""A quirk: CG-3 remembers on which cohorts it has tried a rule, and some actions do not make it forget.

It does not try a rule twice on one cohort unless something has changed in between. That would show nowhere,
but the actions that keywords.py marks as unnoticed do not count as a change. So in a section,

    SWITCH Adj WITH (1 Noun)        big old house   ->   big house old

stops there. The rule has failed on `big` once, and is not tried there again until some other rule has, say,
removed a reading. Grammars rely on this: without it, a COPYCOHORT would make a new copy in every pass.

The scheduler skips most tries, so they are not noted one by one. A rule that has swept the whole window has
been tried on every cohort that was there. Beyond that, only the tries in which a rule acted are noted.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.integers import empty_blocks
from rudrico.core.cg.cohorts import Cohort, CohortCounter
from rudrico.core.cg.rules import CgRule


class TryMemory:
    def __init__(self, rule_count: int, counter: CohortCounter) -> None:
        self._counter = counter
        self._swept = empty_blocks(primitives.blocks_for(rule_count))
        self._acts: set[tuple[int, int]] = set()
        self._first_new_cohort = 0
        self.forgettings = 0

    def forget(self) -> None:
        for block in range(len(self._swept)):
            self._swept[block] = 0
        if self._acts:
            self._acts.clear()
        self._first_new_cohort = self._counter.count
        self.forgettings += 1

    def note_act(self, rule: CgRule, target: Cohort) -> None:
        if rule.is_unnoticed:
            self._acts.add((rule.index, target.identity))
        else:
            self.forget()

    def note_sweeps(self, low: int, high: int) -> None:
        """Of the rules from `low` up to `high`, which lie in one block."""
        if low < high:
            block = primitives.block_of(low)
            rules = primitives.bits_from(low)
            if block == primitives.block_of(high):
                rules = primitives.without(rules, primitives.bits_from(high))
            self._swept[block] |= rules

    def has_tried(self, rule: CgRule, cohort: Cohort) -> bool:
        if not self._acts:  # then nothing has changed unnoticed, and another try does no harm
            return False
        has_swept = self._swept[primitives.block_of(rule.index)] & primitives.bit(rule.index) != 0
        if has_swept and cohort.identity < self._first_new_cohort:
            return True
        return (rule.index, cohort.identity) in self._acts
