"""Finds the conditions under which one action is worth taking."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import nlargest
from itertools import islice

from rudrico.core.evidence import (
    BORROWED,
    FIRST_PAIR,
    NEGATED,
    OWN,
    PARTS,
    SLOTS,
    VETO,
    WORD,
    Cases,
    Evidence,
    Tally,
)
from rudrico.learning.facts import Facts

VETO_VALUE = -1.0  # what a veto weighs in the search. In the end no rule may have one at all
_DEPTH = 3  # of the beam search. Exceptions may follow
_MOST_CONDITIONS = 6
_LEAST_PARTS = 3  # of the corpus, in which a rule must pay
_LEAST_PARTS_FOR_A_CONDITION = 2
_TELLING = 3.0  # how much commoner a context must be on one side, to speak for that side
_LEAST_SAVED, _LEAST_SAVED_ALONE = 0.02, 0.1  # the share of a reading's right places that an exception names
_FAR, _EXCEPTION = 2.0, 1.5  # such conditions are more often accidents, so their toll is higher
# The beam keeps two rules for each of these weights of an error, as a later condition may shut errors out.
_WEIGHTS = (1.0, 0.4, 0.15, 0.05)
_MOST_CHECKED = 40
_LEAST_WITNESSES, _MOST_WITNESSES = 10, 1500

Features = tuple[int, ...]


def _is_context(feature: int) -> bool:
    return feature % NEGATED != OWN


def sample(places: Sequence[int], most: int) -> Sequence[int]:
    return places[:: len(places) // most + 1]


class Witnesses:
    """Places where the reading that an action removes is the right one, on any word."""

    def __init__(self, evidence: Evidence, places: Sequence[int], facts: Facts) -> None:
        self.cases = Cases(evidence, [(at, 1.0, 0) for at in sample(places, _MOST_WITNESSES)])
        self.are_enough = len(places) >= _LEAST_WITNESSES
        self._facts = facts

    @cached_property
    def neighbours(self) -> list[int]:
        """The commonest features of the words beside them."""
        counted = [
            (count, feature)
            for feature, count, _, _ in self.cases.extensions((), 0)
            if abs(feature % SLOTS - OWN) == 1
            and not self._facts.is_surface(feature // SLOTS)
            and feature // SLOTS not in self._facts.only_beside
        ]
        return [feature for _, feature in nlargest(_MOST_CHECKED, counted) if feature // SLOTS > WORD]


@dataclass(frozen=True)
class Search:
    """`toll` is what a rule and each condition must earn, as a good record may be luck."""

    cases: Cases
    witnesses: Witnesses
    facts: Facts
    toll: float
    needs_context: bool
    surface: str | None  # the word's, if the action names it

    def rules(self) -> Iterator[tuple[Features, list[int]]]:
        """Each with the cases that it newly covers, the most valuable first."""
        while True:
            finished = map(self._finished, filter(self._is_sound, self._candidates()))
            if (features := next((each for each in finished if each is not None), None)) is None:
                return
            yield features, self.cases.close(features)

    def _toll_of(self, feature: int) -> float:
        return (
            self.toll
            * (_FAR if abs(feature % NEGATED - OWN) == 2 else 1)
            * (_EXCEPTION if feature & NEGATED else 1)
        )

    def _tolls(self, features: Features) -> float:
        return self.toll + sum(map(self._toll_of, features))

    def _worth(self, features: Features) -> float:
        return sum(self.cases.values_by_part(features, -1)) - self._tolls(features)

    def _extensions(self, features: Features) -> list[Tally]:
        found = self.cases.extensions(features, self._tolls(features) + self.toll)
        taken = {each % NEGATED for each in features} | {OWN}
        only_beside = self.facts.only_beside
        return [
            own
            for own in found
            if (own[0] % NEGATED not in taken or self._can_join(features, own[0]))
            and only_beside.get(own[0] // SLOTS) in (None, (self.surface, own[0] % SLOTS - OWN))
        ]

    def _candidates(self) -> list[Features]:
        worth: dict[Features, float] = {(): self._worth(())}
        beam: list[Features] = [()]
        for _ in range(_DEPTH):
            found: dict[tuple[float, float], Features] = {}
            for features in beam:
                tolls = self._tolls(features)
                for feature, gain, loss, _ in self._extensions(features):
                    gain -= tolls + self._toll_of(feature)
                    found[gain, loss] = (*features, feature)
                    if gain > loss:
                        worth[tuple(sorted(found[gain, loss]))] = gain - loss
            sums = [own for own in found if own[0] > self.toll and own[1]]
            best = [own for weight in _WEIGHTS for own in _best_two(sums, weight)]
            beam = [found[own] for own in dict.fromkeys(best)]
        ranked = sorted((each for each in worth if worth[each] > 0), key=lambda each: -worth[each])
        # The best ones are often a short rule with an accident added, so more of the short ones get a turn.
        return (
            ranked[:_MOST_CHECKED]
            + [each for each in ranked[_MOST_CHECKED:] if len(each) < 2][:_MOST_CHECKED]
        )

    def _finished(self, features: Features) -> Features | None:
        """With the conditions that the vetoes demand, and with a context if it needs one."""
        while vetoes := round(sum(self.cases.values_by_part(features, -1)[VETO:BORROWED]) / VETO_VALUE):
            options = sorted(
                self._extensions(features), key=lambda own: own[2] - own[1] + self._toll_of(own[0])
            )
            longer = islice(((*features, own[0]) for own in options if own[3] < vetoes), _MOST_CHECKED)
            features = next((each for each in longer if self._has_reason(each, each[-1])), ())
            if not 0 < len(features) <= _MOST_CONDITIONS:
                return None
        if self.needs_context and not any(_is_context(each) and each // SLOTS != WORD for each in features):
            guards = [each + NEGATED for each in self.witnesses.neighbours]
            guarded = [(*features, each) for each in guards if self._speaks(each, _LEAST_SAVED_ALONE)]
            if not guarded:
                return None
            features = max(guarded, key=self._worth)
        return features if self._worth(features) > 0 and self._pays_widely(features) else None

    def _can_join(self, features: Features, new: int) -> bool:
        """An item may name its surface only once, and a pair of words agree only once."""
        rivals = [each for each in features if each % NEGATED == new % NEGATED]
        if new % NEGATED >= FIRST_PAIR:
            return not rivals
        if not self.facts.is_surface(new // SLOTS):
            return True
        is_named = self.surface is not None and not _is_context(new)
        return not is_named and not any(self.facts.is_surface(each // SLOTS) for each in rivals)

    def _pays_widely(self, features: Features) -> bool:
        return sum(value > 0 for value in self.cases.values_by_part(features, -1)[:PARTS]) >= _LEAST_PARTS

    def _is_sound(self, features: Features) -> bool:
        return self._pays_widely(features) and all(self._has_reason(features, each) for each in features)

    def _has_reason(self, features: Features, feature: int) -> bool:
        """It shuts out errors in several parts of the corpus, or it speaks against the reading in general."""
        shut_out = self.cases.values_by_part(features, feature)[:PARTS]
        is_needed = sum(value < 0 for value in shut_out) >= _LEAST_PARTS_FOR_A_CONDITION
        return (is_needed and sum(shut_out) < -self._toll_of(feature)) or self._speaks(feature, _LEAST_SAVED)

    def _speaks(self, feature: int, least: float) -> bool:
        """A context is rare where the reading is right, and what an exception names is common there."""
        if not _is_context(feature) or not self.witnesses.are_enough:
            return False
        is_any_word = feature // SLOTS == WORD  # which is to say: except at the edge
        named = feature % SLOTS if is_any_word else feature & ~NEGATED
        where_right, here = self.witnesses.cases.share_with(named), self.cases.share_with(named)
        if is_any_word or feature & NEGATED:
            return where_right > max(_TELLING * here, least)
        return here > _TELLING * where_right


def _best_two(sums: list[tuple[float, float]], weight: float) -> list[tuple[float, float]]:
    return nlargest(2, sums, key=lambda own: own[0] - weight * own[1])
