"""Lists of lemmas that speak against a category: the word's own, or those of the word before or after it.

One such lemma is too rare for a rule of its own, but together they can share one.
"""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from hashlib import blake2b
from typing import NamedTuple

from rudrico.core.stats.layout import PARTS
from rudrico.language import tree
from rudrico.learning.material import Passage, in_parts, risk_of
from rudrico.model import fold, nfc

_ITSELF = {"Hardly": 0.07, "Seldom": 0.2, "Less": 0.35}  # the most risk that a lemma of each list has shown
_BESIDE = {"Seldom": 0.13}
_PRIOR_RISK = 0.3
_PRIOR_CASES = 1.0
_LEAST_LEMMAS = 10
_FREQUENT = 300  # cases, for a word to have lists of its neighbours

# The category; the frequent word that has it, or nothing for any; and where the lemma stands.
_Key = tuple[str, str, int]


class Habit(NamedTuple):
    """`parts` has a bit for each part of the corpus without which a lemma would be listed too, and a last
    bit for the whole corpus. A rule is judged on each part with the list that the others give."""

    name: str
    category: str | None  # that the reading with the lemma must have
    parts: dict[str, int]
    beside: tuple[str, int] | None  # for a list of neighbours: whose, and on which side

    def definition(self) -> tree.Definition:
        listed = [lemma for lemma, bits in self.parts.items() if bits >> PARTS]
        return tree.Definition(self.name, tuple(map(tree.Text, sorted(listed))))


def _risks(passages: Sequence[Passage], main: str) -> Iterator[tuple[_Key, str, int, float]]:
    ordinary = [(part, each) for part, each in in_parts(passages) if not each.is_protected]
    words = (truth.word for _, each in ordinary for truth in each.truths.values())
    counts = Counter(fold(word.surface) for word in words if len(word.annotations) > 1)
    for part, passage in ordinary:
        for at, truth in passage.truths.items():
            categories = [nfc(each.get(main) or "") for each in truth.word.annotations]
            surface = fold(truth.word.surface)
            for category in set(categories) if len(set(categories)) > 1 else ():
                lost = [index for index, other in enumerate(categories) if other == category]
                risk = risk_of(truth, lost)
                for lemma in {truth.word.annotations[index].lemma for index in lost}:
                    yield (category, "", 0), nfc(lemma), part, risk
                for side in (-1, 1) if counts[surface] >= _FREQUENT else ():
                    for word in passage.sentence.segments[max(at + side, 0) : at + side + 1]:
                        for lemma in {each.lemma for each in word.annotations}:
                            yield (category, surface, side), nfc(lemma), part, risk


def _parts(risks: list[tuple[int, float]], most: float) -> int:
    spare = [(_PRIOR_CASES * (most - _PRIOR_RISK)) + sum(most - risk for _, risk in risks)] * (PARTS + 1)
    for part, risk in risks:
        spare[part] -= most - risk
    others = {part for part, _ in risks}
    return sum(1 << part for part, left in enumerate(spare) if left >= 0 and others != {part})


def habits_in(passages: Sequence[Passage], main: str) -> list[Habit]:
    risks: dict[_Key, dict[str, list[tuple[int, float]]]] = defaultdict(lambda: defaultdict(list))
    for key, lemma, part, risk in _risks(passages, main):
        if lemma.isalpha():
            risks[key][lemma].append((part, risk))
    habits = []
    for (category, word, side), by_lemma in sorted(risks.items()):
        for degree, most in (_BESIDE if side else _ITSELF).items():
            parts = {
                lemma: bits
                for lemma, of_lemma in sorted(by_lemma.items())
                if (bits := _parts(of_lemma, most))
            }
            # The digest keeps the name apart from those of another learned file that runs beside this one.
            digest = blake2b(" ".join([word, *parts]).encode(), digest_size=2).hexdigest()
            words = [{0: "", 1: "After", -1: "Before"}[side], word, degree, category]
            name = "".join(re.sub("[^A-Za-z0-9]", "", each).title() for each in words) + "_" + digest
            if sum(bits >> PARTS for bits in parts.values()) >= _LEAST_LEMMAS:
                habits.append(Habit(name, None if side else category, parts, (word, side) if side else None))
    return habits
