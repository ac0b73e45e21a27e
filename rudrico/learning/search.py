"""Finds the conditions under which one removal is worth making, by sequential covering.

A beam search adds one condition after another, and gives candidates in the order of their worth: what they
gain on the open cases, less what they lose, less a toll for each condition. The first that is sound becomes a
rule, the cases that it covers are closed, and the search starts again. To remove a verb from a possible noun,
`[CAT='art']` before the word might come first, and then `[CAT='pre']`, for what is left.

A good score may be luck. So a rule must pay in several parts of the corpus, each condition must have a
reason of its own, and no rule may act on a veto.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from heapq import nlargest
from itertools import islice

from rudrico.core.stats.evidence import Cases, Evidence, Tally, fact_of, is_negated, offset_of, slot_of
from rudrico.core.stats.layout import (
    BORROWED_VETO,
    EDGE_FACT,
    FIRST_PAIR_SLOT,
    NEGATED,
    PARTS,
    SLOTS,
    TARGET_SLOT,
    VETO,
    WORD_FACT,
)
from rudrico.learning.facts import Facts

VETO_VALUE = -1.0  # what a veto weighs in the search. In the end no rule may have one at all
_DEPTH = 3  # of the beam search. Exceptions may follow
_MOST_CONDITIONS = 6
_LEAST_PARTS = 3  # of the corpus, in which a rule must pay
_LEAST_PARTS_FOR_A_CONDITION = 2
_TELLING = 3.0  # how much commoner a context must be on one side, to speak for that side
# The share of a reading's right places that an exception must name.
_LEAST_SAVED = 0.02
_LEAST_SAVED_ALONE = 0.1
# Such conditions are more often accidents, so their toll is higher.
_FAR = 2.0
_EXCEPTION = 1.5
# The beam keeps two rules for each of these weights of an error, as a later condition may shut errors out.
_WEIGHTS = (1.0, 0.4, 0.15, 0.05)
_MOST_CHECKED = 40
_LEAST_WITNESSES = 10
_MOST_WITNESSES = 1500

Features = tuple[int, ...]
_Balance = tuple[float, float]  # a rule's gain after its tolls, and its loss


def _is_context(feature: int) -> bool:
    return slot_of(feature) != TARGET_SLOT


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
            (tally.gain, tally.feature)  # each witness has the value 1, so the gain is a count
            for tally in self.cases.extensions((), 0)
            if abs(offset_of(tally.feature)) == 1
            and not is_negated(tally.feature)
            and not self._facts.is_surface(fact_of(tally.feature))
            and fact_of(tally.feature) not in self._facts.only_beside
        ]
        return [feature for _, feature in nlargest(_MOST_CHECKED, counted) if fact_of(feature) > WORD_FACT]


@dataclass(frozen=True)
class Search:
    """`toll` is what a rule and each condition must earn, as a good score may be luck."""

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
        toll = self.toll
        if abs(offset_of(feature)) == 2:
            toll *= _FAR
        if is_negated(feature):
            toll *= _EXCEPTION
        return toll

    def _tolls(self, features: Features) -> float:
        return self.toll + sum(map(self._toll_of, features))

    def _worth(self, features: Features) -> float:
        return sum(self.cases.values_by_part(features, -1)) - self._tolls(features)

    def _extensions(self, features: Features) -> list[Tally]:
        tallies = self.cases.extensions(features, self._tolls(features) + self.toll)
        taken_slots = {TARGET_SLOT, *map(slot_of, features)}
        only_beside = self.facts.only_beside
        return [
            tally
            for tally in tallies
            if (slot_of(tally.feature) not in taken_slots or self._can_join(features, tally.feature))
            and (fact_of(tally.feature) not in only_beside or self._is_beside_its_word(tally.feature))
        ]

    def _is_beside_its_word(self, feature: int) -> bool:
        """For a fact that serves only one word, on one side."""
        place = self.facts.only_beside[fact_of(feature)]
        return not is_negated(feature) and place == (self.surface, offset_of(feature))

    def _candidates(self) -> list[Features]:
        worth: dict[Features, float] = {(): self._worth(())}
        beam: list[Features] = [()]
        for _ in range(_DEPTH):
            # Those with the same balance are most likely the same rule.
            by_balance: dict[_Balance, Features] = {}
            for features in beam:
                tolls = self._tolls(features)
                for tally in self._extensions(features):
                    gain = tally.gain - (tolls + self._toll_of(tally.feature))
                    longer = by_balance[gain, tally.loss] = (*features, tally.feature)
                    if gain > tally.loss:
                        worth[tuple(sorted(longer))] = gain - tally.loss
            improvable = [(gain, loss) for gain, loss in by_balance if gain > self.toll and loss]
            best = [balance for weight in _WEIGHTS for balance in _best_two(improvable, weight)]
            beam = [by_balance[balance] for balance in dict.fromkeys(best)]
        ranked = sorted((each for each in worth if worth[each] > 0), key=lambda each: -worth[each])
        # The best ones are often a short rule with an accident added, so more of the short ones get a turn.
        return (
            ranked[:_MOST_CHECKED]
            + [each for each in ranked[_MOST_CHECKED:] if len(each) < 2][:_MOST_CHECKED]
        )

    def _vetoes(self, features: Features) -> int:
        values = self.cases.values_by_part(features, -1)
        return round((values[VETO] + values[BORROWED_VETO]) / VETO_VALUE)

    def _finished(self, features: Features) -> Features | None:
        """With the conditions that the vetoes demand, and with a context if it needs one."""
        while vetoes := self._vetoes(features):
            tallies = self._extensions(features)
            tallies.sort(key=lambda tally: tally.loss - tally.gain + self._toll_of(tally.feature))
            longer = islice(
                ((*features, tally.feature) for tally in tallies if tally.vetoes < vetoes), _MOST_CHECKED
            )
            features = next((each for each in longer if self._has_reason(each, each[-1])), ())
            if not 0 < len(features) <= _MOST_CONDITIONS:
                return None
        if self.needs_context and not any(
            _is_context(each) and fact_of(each) != WORD_FACT for each in features
        ):
            guards = [each + NEGATED for each in self.witnesses.neighbours]
            guarded = [(*features, each) for each in guards if self._speaks(each, _LEAST_SAVED_ALONE)]
            if not guarded:
                return None
            features = max(guarded, key=self._worth)
        return features if self._worth(features) > 0 and self._pays_widely(features) else None

    def _can_join(self, features: Features, new: int) -> bool:
        """An item may name its surface only once, and a pair of words agree only once."""
        rivals = [each for each in features if slot_of(each) == slot_of(new)]
        if slot_of(new) >= FIRST_PAIR_SLOT:
            return not rivals
        if not self.facts.is_surface(fact_of(new)):
            return True
        is_named = self.surface is not None and not _is_context(new)
        return not is_named and not any(self.facts.is_surface(fact_of(each)) for each in rivals)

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
        is_any_word = fact_of(feature) == WORD_FACT  # which is to say: except at the edge
        named = SLOTS * EDGE_FACT + feature % SLOTS if is_any_word else feature & ~NEGATED
        where_right = self.witnesses.cases.share_with(named)
        here = self.cases.share_with(named)
        if is_any_word or is_negated(feature):
            return where_right > max(_TELLING * here, least)
        return here > _TELLING * where_right


def _best_two(balances: list[_Balance], weight: float) -> list[_Balance]:
    def worth(balance: _Balance) -> float:
        gain, loss = balance
        return gain - weight * loss

    return nlargest(2, balances, key=worth)
