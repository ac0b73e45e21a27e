"""The guesser of a ranker's model, from format 3 on. core/stats/guesser.py has the method."""

from __future__ import annotations

import threading
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from rudrico.core.base.memo import Memo
from rudrico.core.stats.crf_features import Priors
from rudrico.core.stats.guesser import Hints, Proposal, ReadingProposer
from rudrico.core.stats.loglinear import LogLinear
from rudrico.taggers.hints import AnalyserHints, Fusion
from rudrico.taggers.lexicon import Lexicon, category_of
from rudrico.taggers.packing import StoredTable

_LEAST_DOTLESS = 0.02  # of a lexicon's words have `ı`, if its language writes that as the small `I`
_STEADY = 0.85  # of the lemmas keep a feature in all their forms, if it is inherent


def habits_of(lexicon: Lexicon) -> dict[str, Any]:
    """What the guesser must know of the language, and would take too long to find at each run."""
    values: dict[tuple[str, str], dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for lemma, tag in {(lemma, tag) for word in lexicon.entries for tag, lemma in lexicon.readings(word)}:
        category, *features = tag.split("|")
        for name, _, value in (feature.partition("=") for feature in features):
            values[category, name][lemma].append(value)
    inherent = []
    for (category, name), by_lemma in sorted(values.items()):
        is_steady = Counter(len(set(each)) == 1 for each in by_lemma.values() if len(each) > 1)
        if is_steady[True] > _STEADY * is_steady.total():
            inherent.append(f"{category}|{name}")
    dotless = sum("ı" in word for word in lexicon.entries)
    return {"inherent": inherent, "has_dotless_i": dotless > _LEAST_DOTLESS * len(lexicon.entries)}


def _numbered(keys: Iterable[object]) -> list[int]:
    numbers: dict[object, int] = {}
    return [numbers.setdefault(key, len(numbers)) for key in keys]


def _paradigm_of(tag: str, inherent: set[str]) -> tuple[str, ...]:
    """What the tags of one lemma's forms have in common."""
    category, *features = tag.split("|")
    return category, *[each for each in features if f"{category}|{each.partition('=')[0]}" in inherent]


class Guesser:
    """Threads may share it."""

    def __init__(
        self, lexicon: Lexicon, habits: Mapping[str, Any], classifier: LogLinear, hints: AnalyserHints | None
    ) -> None:
        self._lexicon = lexicon
        self.hints = hints
        has_dotless_i = bool(habits["has_dotless_i"])
        inherent = set(habits["inherent"])
        categories = _numbered(map(category_of, lexicon.tags))
        paradigms = _numbered(_paradigm_of(tag, inherent) for tag in lexicon.tags)
        self._proposer = ReadingProposer(lexicon.entries, categories, paradigms, has_dotless_i, classifier)
        self._lock = threading.Lock()
        self.priors_of = Memo(self._priors)

    @classmethod
    def from_data(cls, data: Mapping[str, Any], lexicon: Lexicon) -> Guesser:
        hints = AnalyserHints(data["analyser"], len(lexicon.tags)) if "analyser" in data else None
        return cls(lexicon, data, StoredTable(data).classifier(), hints)

    def knows(self, word: str) -> bool:
        """In any spelling."""
        return self._proposer.knows(word)

    def prepare(self, words: Sequence[str]) -> None:
        """An outside analyser answers far sooner for many words at once."""
        if self.hints:
            with self._lock:
                self.hints.prepare(words)

    def fusion(self, token: str) -> Fusion:
        """For a guesser that has hints."""
        assert self.hints
        with self._lock:
            return self.hints.fusion(token)

    def _hints(self, word: str) -> Hints:
        return self.hints.of(word) if self.hints else ()

    def readings(self, word: str) -> list[Proposal]:
        """They are made anew each time."""
        with self._lock:
            return self._proposer.readings(word, self._hints(word))

    def _priors(self, word: str) -> Priors:
        tags = self._lexicon.tags
        return {(each.lemma, tags[each.tag]): each.share for each in self.readings(word)}

    def teach(self, word: str, tag: str, lemma: str) -> None:
        self._proposer.teach(word, self._hints(word), lemma, self._lexicon.numbers[tag])
