"""The counting behind learning/search.py: what would each further condition gain, and lose?

The learner looks for rules for one action at a time, such as removing the verb from words that may be nouns.
Each word where that could be done is a case, with a value: above 0 if it would help there, and below 0 if it
would harm. A rule's conditions are features, such as "the word before is a determiner". layout.py says how
they are numbered.

Trying each feature on each case would be slow, as there are very many features and a case has few. So each
case is visited once, and adds its value to the tally of each feature that it has. A negated feature needs no
visit: its tally is that of "there is a word there", less that of the feature.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from rudrico.core.base.integers import IntLists, Ints
from rudrico.core.stats import layout
from rudrico.core.stats.weights import Reals


def fact_of(feature: int) -> int:
    return feature // layout.SLOTS


def slot_of(feature: int) -> int:
    return feature % layout.NEGATED


def offset_of(feature: int) -> int:
    """From the target. For a pair it is beyond those of the words."""
    return slot_of(feature) - layout.TARGET_SLOT


def is_negated(feature: int) -> bool:
    return feature & layout.NEGATED != 0


def _concerns_target(slot: int) -> bool:
    return slot == layout.TARGET_SLOT or slot >= layout.FIRST_PAIR_SLOT


def _is_borrowed(part: int) -> bool:
    return part in (layout.BORROWED, layout.BORROWED_VETO)


class Tally:
    feature: int
    gain: float
    loss: float
    vetoes: int


class Evidence:
    """A text, as the facts at each of its positions."""

    def __init__(self) -> None:
        self._facts = IntLists()
        self._words = Ints()
        self._pairs = Ints()
        self._is_target_only = Ints()
        self._counts = Ints()
        self._vetoes = Ints()
        self._gains = Reals()
        self._losses = Reals()
        self._counted = Ints()
        self.start_tally()

    def add_facts(self, facts: Iterable[int]) -> int:
        """Gives the number of this list."""
        listed = Ints()
        for fact in sorted(facts):
            listed.add(fact)
        return self._facts.append(listed)

    def lay_out(self, words: Sequence[int], pairs: Sequence[int], is_target_only: Sequence[bool]) -> None:
        """Each position has the numbers of two lists. Each sentence must have its PADDING."""
        self._words.size = 0
        self._pairs.size = 0
        for word, pair in zip(words, pairs, strict=True):
            self._words.add(word)
            self._pairs.add(pair)
        self._is_target_only.size = 0
        for is_so in is_target_only:
            self._is_target_only.add(is_so)
        feature_count = layout.SLOTS * len(is_target_only)
        self._counts = Ints(feature_count)
        self._vetoes = Ints(feature_count)
        self._gains.reserve(feature_count)
        self._losses.reserve(feature_count)

    def _list_at(self, position: int, slot: int) -> int:
        if slot < layout.FIRST_PAIR_SLOT:
            return self._words.cells[position + slot - layout.TARGET_SLOT]
        return self._pairs.cells[position - 1 + slot - layout.FIRST_PAIR_SLOT]

    def has(self, position: int, feature: int) -> bool:
        facts = self._list_at(position, slot_of(feature))
        if is_negated(feature):
            return self._facts.has(facts, layout.WORD_FACT) and not self._facts.has(facts, fact_of(feature))
        return self._facts.has(facts, fact_of(feature))

    def start_tally(self) -> None:
        self._counted.size = 0
        self._unborrowed_cases = 0
        self._borrowed_loss = 0.0
        self._borrowed_vetoes = 0

    def count_case(self, position: int, value: float, part: int) -> None:
        is_veto = part in (layout.VETO, layout.BORROWED_VETO)
        is_borrowed = _is_borrowed(part)
        if is_borrowed:
            self._borrowed_loss -= value
            self._borrowed_vetoes += is_veto
        else:
            self._unborrowed_cases += 1
        for slot in range(layout.SLOTS_IN_USE):
            if is_borrowed and _concerns_target(slot):
                continue
            facts = self._list_at(position, slot)
            for index in range(self._facts.starts.cells[facts], self._facts.starts.cells[facts + 1]):
                fact = self._facts.cells[index]
                if slot != layout.TARGET_SLOT and self._is_target_only.cells[fact]:
                    continue
                feature = layout.SLOTS * fact + slot
                if not self._counts.cells[feature]:
                    self._counted.add(feature)
                    self._gains.cells[feature] = 0.0
                    self._losses.cells[feature] = 0.0
                    self._vetoes.cells[feature] = 0
                self._counts.cells[feature] += 1
                self._vetoes.cells[feature] += is_veto
                if value > 0:
                    self._gains.cells[feature] += value
                else:
                    self._losses.cells[feature] -= value

    def end_tally(self, case_count: int, least_gain: float) -> list[Tally]:
        """A feature that all the cases have says nothing, and nor does shutting out cases that pay."""
        tallies = []
        for at in range(self._counted.size):
            feature = self._counted.cells[at]
            slot = slot_of(feature)
            gain = self._gains.cells[feature]
            loss = self._losses.cells[feature]
            vetoes = self._vetoes.cells[feature]
            all_cases = self._unborrowed_cases if _concerns_target(slot) else case_count
            if self._counts.cells[feature] < all_cases and gain > least_gain:
                tallies.append(self._tally(feature, gain, loss, vetoes))
            can_be_negated = slot < layout.FIRST_PAIR_SLOT and fact_of(feature) > layout.WORD_FACT
            if can_be_negated and (loss > gain or vetoes):
                any_word = layout.SLOTS * layout.WORD_FACT + slot
                gain = self._gains.cells[any_word] - gain
                loss = self._losses.cells[any_word] - loss
                vetoes = self._vetoes.cells[any_word] - vetoes
                if gain > least_gain:
                    tallies.append(self._tally(feature + layout.NEGATED, gain, loss, vetoes))
            self._counts.cells[feature] = 0
        return tallies

    def _tally(self, feature: int, gain: float, loss: float, vetoes: int) -> Tally:
        tally = Tally.__new__(Tally)
        tally.feature = feature
        tally.gain = gain
        tally.loss = loss
        tally.vetoes = vetoes
        if _concerns_target(slot_of(feature)):
            tally.loss += self._borrowed_loss
            tally.vetoes += self._borrowed_vetoes
        return tally


class Cases:
    """The places where one action could be taken."""

    def __init__(self, evidence: Evidence, cases: Sequence[tuple[int, float, int]]) -> None:
        """Each has its position, its value and its part."""
        self._evidence = evidence
        self._positions = Ints()
        self._parts = Ints()
        self._values = Reals()
        self._values.reserve(len(cases))
        self._open = Ints()
        self._chosen = Ints()
        for position, value, part in cases:
            case = self._open.size
            self._open.add(case)
            self._positions.add(position)
            self._parts.add(part)
            self._values.cells[case] = value

    def _has(self, case: int, feature: int) -> bool:
        if _is_borrowed(self._parts.cells[case]) and _concerns_target(slot_of(feature)):
            return True
        return self._evidence.has(self._positions.cells[case], feature)

    def _choose(self, features: tuple[int, ...], failing: int) -> None:
        """The open cases that have these features, except that they lack the `failing` one, if any."""
        self._chosen.size = 0
        self._chosen.extend(self._open, 0, self._open.size)
        for feature in features:
            count = self._chosen.size
            self._chosen.size = 0
            for at in range(count):
                if self._has(self._chosen.cells[at], feature) != (feature == failing):
                    self._chosen.add(self._chosen.cells[at])

    def extensions(self, features: tuple[int, ...], least_gain: float) -> list[Tally]:
        """Each further feature, with what it leaves."""
        self._choose(features, -1)
        self._evidence.start_tally()
        for at in range(self._chosen.size):
            case = self._chosen.cells[at]
            self._evidence.count_case(
                self._positions.cells[case], self._values.cells[case], self._parts.cells[case]
            )
        # A first context is worth offering even if all the cases have it, as a rule may need one.
        case_count = self._chosen.size if features else self._chosen.size + 1
        return self._evidence.end_tally(case_count, least_gain)

    def values_by_part(self, features: tuple[int, ...], failing: int) -> list[float]:
        self._choose(features, failing)
        sums = Reals(layout.ALL_PARTS)
        for at in range(self._chosen.size):
            case = self._chosen.cells[at]
            sums.cells[self._parts.cells[case]] += self._values.cells[case]
        return [sums.cells[part] for part in range(layout.ALL_PARTS)]

    def share_with(self, feature: int) -> float:
        """Of the cases from the corpus, open or not. It is smoothed, and so is never 0."""
        count = 0
        total = 0
        for case in range(self._positions.size):
            if self._parts.cells[case] < layout.PARTS:
                count += self._has(case, feature)
                total += 1
        return (count + 0.5) / (total + 1.0)

    def close(self, features: tuple[int, ...]) -> list[int]:
        """Gives the open cases from the corpus that a rule covers, which are then open no longer."""
        self._choose(features, -1)
        chosen = {self._chosen.cells[at] for at in range(self._chosen.size)}
        closed = []
        count = self._open.size
        self._open.size = 0
        for index in range(count):
            case = self._open.cells[index]
            if self._parts.cells[case] < layout.PARTS and case in chosen:
                closed.append(case)
            else:
                self._open.add(case)
        return closed
