"""Lists of the lemmas that seldom have a category which the analyser offers them.

One such word is too rare for a rule of its own, but together they can share one.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from hashlib import blake2b
from typing import NamedTuple

from rudrico.language import tree
from rudrico.learning.material import Passage, risk_of
from rudrico.model import nfc

_DEGREES = {"Hardly": 0.06, "Seldom": 0.25}  # the most risk that a lemma of each list has shown
_PRIOR_RISK, _PRIOR_CASES = 0.3, 1.0
_LEAST_LEMMAS = 10


class Habit(NamedTuple):
    name: str
    category: str
    lemmas: frozenset[str]

    def definition(self) -> tree.Definition:
        return tree.Definition(self.name, tuple(map(tree.Text, sorted(self.lemmas))))


def habits_in(passages: Sequence[Passage], main: str) -> list[Habit]:
    risks: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for truth in (
        each for passage in passages if not passage.is_protected for each in passage.truths.values()
    ):
        categories = [each.get(main) or "" for each in truth.word.annotations]
        for category in set(categories) if len(set(categories)) > 1 else ():
            lost = [at for at, own in enumerate(categories) if own == category]
            for lemma in {nfc(truth.word.annotations[at].lemma) for at in lost}:
                risks[nfc(category)][lemma].append(risk_of(truth, lost))
    habits = []
    for category, by_lemma in sorted(risks.items()):
        for degree, most in _DEGREES.items():
            lemmas = sorted(
                lemma
                for lemma, own in by_lemma.items()
                if lemma.isalpha()
                and sum(own) + _PRIOR_RISK * _PRIOR_CASES <= most * (len(own) + _PRIOR_CASES)
            )
            # The digest keeps the name apart from those of another learned file that runs beside this one.
            digest = blake2b(" ".join(lemmas).encode(), digest_size=2).hexdigest()
            name = f"{degree}{re.sub('[^A-Za-z0-9]', '', category).title()}_{digest}"
            habits += [Habit(name, category, frozenset(lemmas))] * (len(lemmas) >= _LEAST_LEMMAS)
    return habits
