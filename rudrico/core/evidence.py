"""The counting behind learning/search.py. A feature is a fact at one place near a word, as one number."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from rudrico.core.integers import Ints, Lists
from rudrico.core.lattice import Reals

# A feature is its fact times SLOTS, plus its slot: five for the words from two before to two after, and then
# two for the pairs that the word makes with its neighbours. With NEGATED, a word is there and lacks the fact.
SLOTS, OWN, FIRST_PAIR, NEGATED = 16, 2, 5, 8
EDGE, WORD = 0, 1  # the facts that the sentence ends just there, and that it does not
# A case is in one of the parts of the corpus, or else it is a veto: a place where no rule may act. A borrowed
# case lends only its context, and its word is taken to meet any condition.
PARTS = 10
VETO, BORROWED_VETO, BORROWED = PARTS, PARTS + 1, PARTS + 2
_SLOTS, _OWN, _FIRST_PAIR, _NEGATED, _WORD = SLOTS, OWN, FIRST_PAIR, NEGATED, WORD
_VETO, _BORROWED_VETO, _BORROWED = VETO, BORROWED_VETO, BORROWED

# A feature; and of the cases that have it, the sums of the positive and the negative values, and the vetoes.
Tally = tuple[int, float, float, int]


def _concerns_the_word(slot: int) -> bool:
    return slot == _OWN or slot >= _FIRST_PAIR


class Evidence:
    """A text as the facts of each word, and of each word with the next. Two places pad each sentence."""

    def __init__(self) -> None:
        self._facts = Lists()
        self._words, self._pairs, self._is_own_only = Ints(), Ints(), Ints()
        self._counts, self._vetoes, self._touched = Ints(), Ints(), Ints()
        self._gains, self._losses = Reals(), Reals()
        self._borrowed_loss, self._borrowed_vetoes, self._own_cases = 0.0, 0, 0

    def add_facts(self, facts: Iterable[int]) -> int:
        """Gives the number of this list."""
        self._touched.size = 0
        for fact in sorted(facts):
            self._touched.add(fact)
        return self._facts.append(self._touched)

    def lay_out(self, words: Sequence[int], pairs: Sequence[int], is_own_only: Sequence[bool]) -> None:
        """Each place has the number of a list. Some facts count only on the word itself."""
        self._words.size = self._pairs.size = self._is_own_only.size = 0
        for word, pair in zip(words, pairs, strict=True):
            self._words.add(word)
            self._pairs.add(pair)
        for own in is_own_only:
            self._is_own_only.add(own)
        self._counts, self._vetoes = Ints(_SLOTS * len(is_own_only)), Ints(_SLOTS * len(is_own_only))
        self._gains.reserve(self._counts.size)
        self._losses.reserve(self._counts.size)

    def _list_at(self, position: int, slot: int) -> int:
        if slot < _FIRST_PAIR:
            return self._words.cells[position + slot - _OWN]
        return self._pairs.cells[position + slot - _FIRST_PAIR - 1]

    def has(self, position: int, feature: int) -> bool:
        number = self._list_at(position, feature % _NEGATED)
        if feature & _NEGATED:
            return self._facts.has(number, _WORD) and not self._facts.has(number, feature // _SLOTS)
        return self._facts.has(number, feature // _SLOTS)

    def start_tally(self) -> None:
        self._touched.size = self._borrowed_vetoes = self._own_cases = 0
        self._borrowed_loss = 0.0

    def tally(self, position: int, value: float, part: int) -> None:
        is_veto, is_borrowed = part in (_VETO, _BORROWED_VETO), part >= _BORROWED_VETO
        if is_borrowed:
            self._borrowed_loss -= value
            self._borrowed_vetoes += is_veto
        else:
            self._own_cases += 1
        for slot in range(_FIRST_PAIR + 2):
            if is_borrowed and _concerns_the_word(slot):
                continue
            number = self._list_at(position, slot)
            for index in range(self._facts.starts.cells[number], self._facts.starts.cells[number + 1]):
                fact = self._facts.cells[index]
                if slot != _OWN and self._is_own_only.cells[fact]:
                    continue
                feature = fact * _SLOTS + slot
                if not self._counts.cells[feature]:
                    self._touched.add(feature)
                    self._gains.cells[feature] = self._losses.cells[feature] = 0.0
                    self._vetoes.cells[feature] = 0
                self._counts.cells[feature] += 1
                self._vetoes.cells[feature] += is_veto
                if value > 0:
                    self._gains.cells[feature] += value
                else:
                    self._losses.cells[feature] -= value

    def end_tally(self, cases: int, least_gain: float) -> list[Tally]:
        """A feature that all the cases have says nothing, and nor does shutting out cases that pay."""
        found = []
        for at in range(self._touched.size):
            feature = self._touched.cells[at]
            slot, whole = feature % _SLOTS, _WORD * _SLOTS + feature % _SLOTS
            gain, loss, vetoes = (
                self._gains.cells[feature],
                self._losses.cells[feature],
                self._vetoes.cells[feature],
            )
            is_own = _concerns_the_word(slot)
            more_loss, more_vetoes = self._borrowed_loss * is_own, self._borrowed_vetoes * is_own
            if self._counts.cells[feature] < (self._own_cases if is_own else cases) and gain > least_gain:
                found.append((feature, gain, loss + more_loss, vetoes + more_vetoes))
            if slot < _FIRST_PAIR and feature // _SLOTS > _WORD and (loss > gain or vetoes):
                gain, loss = self._gains.cells[whole] - gain, self._losses.cells[whole] - loss
                vetoes = self._vetoes.cells[whole] - vetoes
                if gain > least_gain:
                    found.append((feature + _NEGATED, gain, loss + more_loss, vetoes + more_vetoes))
            self._counts.cells[feature] = 0
        return found


class Cases:
    """Places where one action could be taken, each with what that is worth and its part."""

    def __init__(self, evidence: Evidence, cases: Sequence[tuple[int, float, int]]) -> None:
        self._evidence = evidence
        self._positions, self._parts, self._open, self._chosen = Ints(), Ints(), Ints(), Ints()
        self._values = Reals()
        self._values.reserve(len(cases))
        for position, value, part in cases:
            self._values.cells[self._open.size] = value
            self._open.add(self._open.size)
            self._positions.add(position)
            self._parts.add(part)

    def _has(self, case: int, feature: int) -> bool:
        if self._parts.cells[case] >= _BORROWED_VETO and _concerns_the_word(feature % _NEGATED):
            return True
        return self._evidence.has(self._positions.cells[case], feature)

    def _choose(self, features: tuple[int, ...], failing: int) -> None:
        """The open cases that have these features, except that they lack the one that is `failing`."""
        self._chosen.size = 0
        self._chosen.extend(self._open, 0, self._open.size)
        for feature in features:
            count, self._chosen.size = self._chosen.size, 0
            for at in range(count):
                if self._has(self._chosen.cells[at], feature) != (feature == failing):
                    self._chosen.add(self._chosen.cells[at])

    def extensions(self, features: tuple[int, ...], least_gain: float) -> list[Tally]:
        """Each further feature, with what it leaves."""
        self._choose(features, -1)
        self._evidence.start_tally()
        for at in range(self._chosen.size):
            case = self._chosen.cells[at]
            self._evidence.tally(
                self._positions.cells[case], self._values.cells[case], self._parts.cells[case]
            )
        # A first context is worth offering even if all the cases have it, as a rule may need one.
        return self._evidence.end_tally(self._chosen.size + (not features), least_gain)

    def values_by_part(self, features: tuple[int, ...], failing: int) -> list[float]:
        self._choose(features, failing)
        sums = Reals()
        for at in range(self._chosen.size):
            case = self._chosen.cells[at]
            sums.cells[self._parts.cells[case]] += self._values.cells[case]
        return [sums.cells[part] for part in range(_BORROWED + 1)]

    def share_with(self, feature: int) -> float:
        """Of the cases from the corpus, open or not."""
        count = total = 0
        for case in range(self._positions.size):
            if self._parts.cells[case] < _VETO:
                count, total = count + self._has(case, feature), total + 1
        return (count + 0.5) / (total + 1.0)

    def close(self, features: tuple[int, ...]) -> list[int]:
        """Gives the open cases from the corpus that a rule covers, which are then open no longer."""
        self._choose(features, -1)
        chosen = {self._chosen.cells[at] for at in range(self._chosen.size)}
        closed, count, self._open.size = [], self._open.size, 0
        for index in range(count):
            case = self._open.cells[index]
            if self._parts.cells[case] < _VETO and case in chosen:
                closed.append(case)
            else:
                self._open.add(case)
        return closed
