"""An Apertium analyser's readings as evidence for a treebank's, with no tag map.

The map is counted. Each training word that the analyser knows pairs the treebank's tag with the analyser's
readings, and which of those it goes with is settled by a few rounds of expectation-maximisation. A reading
whose tags were never met falls back on its first tags: `<n><f><pl>` on `<n><f>`, and that on `<n>`.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from rudrico import limits
from rudrico.core.base.memo import Memo
from rudrico.core.stats.guesser import Hints
from rudrico.taggers.lexicon import Lexicon

TYPE_CHECKING = False  # a model without an analyser starts sooner without this
if TYPE_CHECKING:
    from rudrico.formats.raw.lttoolbox import WordLookup

_ROUNDS = 4
_OTHER_LEMMA = 0.15  # a word counts for so much if the analyser lacks its lemma, and so perhaps its reading
_LEAST_COUNT = 0.05
_LEAST_SHARE = 0.02
_BACK_OFF = 0.5  # how many words of a reading's tags weigh as much as all that its first tags say
_STEM_LETTERS = 3

Analysis = tuple[str, str]  # the analyser's lemma and tags
Parts = list[Analysis]  # of one reading


class Fusion(NamedTuple):
    """Whether the analyser takes a token for several words, as in `em<pr>+esse<det>`."""

    parts: Parts  # of its first such reading, if it has any
    whole_lemmas: list[str]  # of its other readings


def _is_compound(parts: Parts) -> bool:
    _, first_tags = parts[0]
    return len(parts) > 1 and re.search("<(?:cmp|compound)", first_tags) is not None


def _analysis(word: str, parts: Parts) -> Analysis:
    """A compound inflects as its last part does. In any other joined reading, the first part is the word."""
    (lemma, tags), *later = parts
    if _is_compound(parts):
        lemma, tags = later[-1]
        return word[: max(word.lower().rfind(lemma[:_STEM_LETTERS].lower()), 0)] + lemma, tags
    return lemma.replace("#", ""), tags + "<+>" * bool(later)


def _analyses(word: str, readings: list[Parts]) -> list[Analysis]:
    return list(dict.fromkeys(_analysis(word, parts) for parts in readings))[: limits.RANKED_READINGS]


def _counts(lexicon: Lexicon, analyses: Mapping[str, list[Analysis]]) -> dict[str, dict[int, float]]:
    """For each of the analyser's tags, on how many words it has each of the treebank's."""
    pairs: dict[tuple[int, tuple[str, ...]], float] = defaultdict(float)
    for word, of_word in analyses.items():
        for tag, lemma in lexicon.readings(word) if of_word else ():
            alike = [tags for other, tags in of_word if other.lower() == lemma.lower()]
            choices = tuple(sorted(set(alike or [tags for _, tags in of_word])))
            pairs[lexicon.numbers[tag], choices] += 1 if alike else _OTHER_LEMMA
    counts: dict[str, dict[int, float]] = {}
    for _ in range(_ROUNDS):
        totals = {tags: sum(of_tags.values()) for tags, of_tags in counts.items()}
        fresh: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for (number, choices), count in pairs.items():
            weights = [counts[tags][number] / totals[tags] if counts else 1.0 for tags in choices]
            for tags, weight in zip(choices, weights, strict=True):
                fresh[tags][number] += count * weight / sum(weights)
        counts = fresh
    return counts


def _shortened(tags: str) -> str:
    return tags[: max(tags.rfind("<"), 0)]


class AnalyserHints:
    def __init__(self, data: dict[str, Any], tag_count: int) -> None:
        """The name in its data is that of a direction or a transducer. It may change until the first word."""
        self.data = data
        self._readings: Memo[str, list[Parts]] = Memo(limit=limits.SENTENCE_WORDS)
        self._shares = Memo(self._shares_of)
        self._counts: dict[str, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for tags, number, count in data["counts"]:
            if number not in range(tag_count):
                raise ValueError("the analyser's map has a tag that the model lacks")
            while tags:
                self._counts[tags][number] += count
                tags = _shortened(tags)

    @classmethod
    def learn(cls, name: str, lexicon: Lexicon) -> AnalyserHints:
        """Raises RudricoError."""
        from rudrico.formats.raw.lttoolbox import WordLookup

        words = list(lexicon.entries)
        analyses = dict(zip(words, map(_analyses, words, WordLookup(name).readings(words)), strict=True))
        counts = [
            [tags, number, round(count, 2)]
            for tags, of_tags in _counts(lexicon, analyses).items()
            for number, count in of_tags.items()
            if count >= _LEAST_COUNT
        ]
        known = sum(map(bool, analyses.values())) / len(analyses)
        return cls({"name": name, "counts": counts, "coverage": round(known, 3)}, len(lexicon.tags))

    @cached_property
    def _lookup(self) -> WordLookup:
        from rudrico.formats.raw.lttoolbox import WordLookup

        return WordLookup(str(self.data["name"]))

    def prepare(self, words: Sequence[str]) -> None:
        if new := [word for word in dict.fromkeys(words) if word not in self._readings]:
            for word, readings in zip(new, self._lookup.readings(new), strict=True):
                self._readings.remember(word, readings)

    def of(self, word: str) -> Hints:
        self.prepare([word])
        analyses = _analyses(word, self._readings[word])
        return [(lemma, self._shares[tags]) for lemma, tags in analyses if self._shares[tags]]

    def fusion(self, token: str) -> Fusion:
        self.prepare([token])
        readings = self._readings[token]
        fused = [parts for parts in readings if parts[1:] and not _is_compound(parts)]
        whole = _analyses(token, [parts for parts in readings if parts not in fused])
        return Fusion(fused[0] if fused else [], [lemma for lemma, _ in whole])

    def _shares_of(self, tags: str) -> dict[int, float]:
        general = self._shares[_shortened(tags)] if tags else {}
        counts = self._counts.get(tags)
        if not counts:
            return general
        total = sum(counts.values()) + _BACK_OFF * bool(general)
        numbers = sorted({*counts, *general})
        shares = {each: (counts.get(each, 0) + _BACK_OFF * general.get(each, 0)) / total for each in numbers}
        return {number: share for number, share in shares.items() if share >= _LEAST_SHARE}
