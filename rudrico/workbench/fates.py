"""What becomes of a word, judged against its gold. docs/workbench.md defines the terms.

A reader makes equal words one object, and so does the engine. The same three objects (the word as read, what
it became, and its gold) therefore meet again and again. Each such meeting is a `Fate`, which is judged once
and then only counted.
"""

from __future__ import annotations

from rudrico.model import Segment, Sentence, spans_of
from rudrico.workbench.readings import Criteria

REMOVED = Segment("")  # what is left of a word that a grammar has taken out


def first_parts(result: Sentence) -> dict[int, Segment | None]:
    """For each word read, what it became: its first part if it was split, and None if it was joined."""
    parts: dict[int, Segment | None] = {}
    for segment, (first, last) in zip(result, spans_of(result), strict=True):
        if first == last:
            parts.setdefault(first, segment)
        else:
            for index in range(min(first, last), max(first, last) + 1):
                parts.setdefault(index, None)
    return parts


class Fate:
    def __init__(
        self, criteria: Criteria, read: Segment, result: Segment, gold: Segment, has_gold_parts: bool
    ) -> None:
        """`gold` is the first of its parts, if the gold has several words for this one."""
        self._criteria = criteria
        self.read = read
        self.result = result
        self.gold = gold
        self.count = 0
        self.is_unknown = criteria.scored(read).is_unknown

        self.gold_categories = criteria.scored(gold).categories
        self.categories_left = criteria.scored(result).categories
        self.is_scored = criteria.is_scored(read, gold)
        self.kept_category = not self.categories_left.isdisjoint(self.gold_categories)

        # A phrase that the analyser has joined has no one lemma in the gold.
        self.has_whole_gold = not (has_gold_parts and " " in read.surface)
        self._gold_readings = criteria.readings(gold)
        self.readings_left = set(criteria.readings(result, read))
        self.is_scored_whole = self.has_whole_gold and self.is_scored and self.has_reading(read)
        self.kept_reading = criteria.any_right(self.readings_left, self._gold_readings)
        self.is_exact = not self.readings_left.isdisjoint(self._gold_readings)

        self.lost_category = self.is_scored and not self.kept_category
        self.lost_reading = self.is_scored_whole and not self.kept_reading

    def has_category(self, word: Segment) -> bool:
        """Whether this state of the word has the right one."""
        return not self._criteria.scored(word).categories.isdisjoint(self.gold_categories)

    def has_reading(self, word: Segment) -> bool:
        """Whether this state of the word has the right one."""
        return self._criteria.any_right(self._criteria.readings(word, self.read), self._gold_readings)


class Fates:
    """The distinct ones, in the order in which they first occurred."""

    def __init__(self, criteria: Criteria) -> None:
        self._criteria = criteria
        # A fate keeps its three segments alive, so their ids stay theirs.
        self._known: dict[tuple[int, int, int, bool], Fate] = {}

    def counted(self, read: Segment, result: Segment, gold: Segment, has_gold_parts: bool) -> Fate:
        key = (id(read), id(result), id(gold), has_gold_parts)
        fate = self._known.get(key)
        if fate is None:
            fate = self._known[key] = Fate(self._criteria, read, result, gold, has_gold_parts)
        fate.count += 1
        return fate

    def all(self) -> list[Fate]:
        return list(self._known.values())
