"""An averaged perceptron that tags from left to right, trained with a margin.

A feature's weights for all tags are lanes of one integer, so a word's scores are one sum of integers.
"""

from __future__ import annotations

import random
import struct
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from itertools import count
from operator import mul
from typing import Any, Self

from rudrico.memo import Memo
from rudrico.taggers import features
from rudrico.taggers.base import Allowed, Progress, Settings, Tagger
from rudrico.taggers.features import OUTSIDE, View
from rudrico.taggers.lexicon import Corpus, Lexicon

_MARGIN = 60  # by which the right tag must lead; one update moves it by about a hundred
_FOLDS = 10
_SCALE = 8  # stored weights are whole numbers, so many to an update
# Beyond so many features, the weak ones are dropped: they add nothing on held-out text, and slow tagging.
_FEATURES_KEPT = 50_000
_LEAST_WEIGHT = 3 * _SCALE
_CERTAIN = 20  # a word seen so often, and all but always with one tag, is not scored
_OFFSETS = (-2, -1, 1, 2)
# A sentence's views, each word's feature numbers, and its tags.
_Example = tuple[list[View], list[list[int]], list[int]]


class _Lanes:
    def __init__(self, tags: int, code: str) -> None:
        self._struct = struct.Struct(f"<{tags}{code}")
        bits = 8 * struct.calcsize(code)
        self.units = [1 << bits * tag for tag in range(tags)]
        self.zero = 1 << bits - 1
        # Added before unpacking, so that no lane is negative and borrows from the next.
        self._bias = sum(self.units) * self.zero

    def unpack(self, packed: int) -> tuple[int, ...]:
        return self._struct.unpack((packed + self._bias).to_bytes(self._struct.size, "little"))


def _kinds(corpus: Corpus, lexicon: Lexicon) -> dict[str, str]:
    counts: dict[str, Counter[int]] = defaultdict(Counter)
    pairs = Counter(pair for words, tags, _ in corpus for pair in zip(words, tags, strict=True))
    for (word, tag), times in pairs.items():
        counts[word.lower()][lexicon.numbers[tag]] += times
    return {word: features.kind_of(own) for word, own in counts.items()}


def _examples(
    corpus: Corpus, lexicon: Lexicon, numbers: dict[str, int], progress: Progress
) -> list[_Example]:
    """Each tenth gets its ambiguity classes from the other nine, so that they are as unreliable as in use."""
    examples = []
    for fold in range(_FOLDS):
        progress("features", fold, _FOLDS)
        start, stop = len(corpus) * fold // _FOLDS, len(corpus) * (fold + 1) // _FOLDS
        kinds = _kinds([*corpus[:start], *corpus[stop:]], lexicon)
        for words, tags, _ in corpus[start:stop]:
            views = [OUTSIDE, OUTSIDE, *[features.view_of(word, kinds) for word in words], OUTSIDE, OUTSIDE]
            numbered = []
            for at in range(2, len(views) - 2):
                names = features.own_features(views[at], kinds) + features.joint_features(views, at)
                for offset in _OFFSETS:
                    names += features.neighbour_features(views[at + offset], offset)
                numbered.append(list(map(numbers.__getitem__, names)))
            examples.append((views, numbered, [lexicon.numbers[tag] for tag in tags]))
    return examples


class _Training:
    def __init__(self, tag_count: int) -> None:
        self.numbers: dict[str, int] = defaultdict(count().__next__)
        self._lanes, self._wide = _Lanes(tag_count, "I"), _Lanes(tag_count, "Q")
        self._weights: dict[int, int] = {}
        # Each update times the moment it was made, from which the average over all moments follows.
        self._timed: dict[int, int] = {}
        self._moment = 1

    def learn(self, example: _Example, rng: random.Random) -> None:
        views, numbered, tags = example
        weights, timed, lanes = self._weights, self._timed, self._lanes
        previous = before = -1
        for at, (static, right) in enumerate(zip(numbered, tags, strict=True), 2):
            history = features.history_features(views[at], views[at + 1], previous, before)
            active = [*static, *map(self.numbers.__getitem__, history)]
            scores = list(lanes.unpack(sum(filter(None, map(weights.get, active)))))
            guess = scores.index(max(scores))
            scores[right] -= _MARGIN
            rival = scores.index(max(scores))
            self._moment += 1
            if rival != right:
                step = lanes.units[right] - lanes.units[rival]
                timed_step = (self._wide.units[right] - self._wide.units[rival]) * self._moment
                for feature in active:
                    weights[feature] = weights.get(feature, 0) + step
                    timed[feature] = timed.get(feature, 0) + timed_step
            # Half the time it goes on from its own guess, as it will have to in use.
            previous, before = guess if rng.random() < 0.5 else right, previous

    def averages(self) -> dict[str, str]:
        """For each feature that matters: `tag weight tag weight …`."""
        stored = {}
        for name, number in self.numbers.items():
            if number in self._weights:
                pairs = zip(
                    self._lanes.unpack(self._weights[number]),
                    self._wide.unpack(self._timed[number]),
                    strict=True,
                )
                own = [
                    round(_SCALE * (last - self._lanes.zero - (timed - self._wide.zero) / self._moment))
                    for last, timed in pairs
                ]
                stored[name] = (
                    max(map(abs, own)),
                    " ".join([f"{tag} {weight}" for tag, weight in enumerate(own) if weight]),
                )
        strengths = sorted([strength for strength, _ in stored.values()], reverse=True)
        least = min(_LEAST_WEIGHT, strengths[_FEATURES_KEPT]) if len(strengths) > _FEATURES_KEPT else 1
        return {name: text for name, (strength, text) in stored.items() if strength >= least}


class PerceptronTagger(Tagger):
    def __init__(self, data: Mapping[str, Any], lexicon: Lexicon) -> None:
        super().__init__(data, lexicon)
        self._kinds: dict[str, str] = data["kinds"]
        self._lanes = _Lanes(len(lexicon.tags), "I")
        self._weights = {name: self._pack(stored) for name, stored in data["weights"].items()}
        self._words = Memo(self._read)
        self._outside = (OUTSIDE, self._weigh(OUTSIDE), ())

    @classmethod
    def train(cls, corpus: Corpus, lexicon: Lexicon, settings: Settings, progress: Progress) -> Self:
        training = _Training(len(lexicon.tags))
        examples = _examples(corpus, lexicon, training.numbers, progress)
        rng = random.Random(0)
        for iteration in range(settings.iterations):
            rng.shuffle(examples)
            for done, example in enumerate(examples, iteration * len(examples)):
                progress("training", done, settings.iterations * len(examples))
                training.learn(example, rng)
        return cls({"kinds": _kinds(corpus, lexicon), "weights": training.averages()}, lexicon)

    def _pack(self, stored: str) -> int:
        cells = list(map(int, stored.split()))
        return sum(map(mul, map(self._lanes.units.__getitem__, cells[::2]), cells[1::2]))

    def _sum(self, names: list[str]) -> int:
        return sum(filter(None, map(self._weights.get, names)))

    def _read(self, word: str) -> tuple[View, list[int], tuple[int, ...]]:
        view, entry = features.view_of(word, self._kinds), self.lexicon.entries.get(word, [])
        is_certain = entry and entry[1] >= max(_CERTAIN, 0.995 * sum(entry[1::3]))
        return view, self._weigh(view), (entry[0],) if is_certain else ()

    def _weigh(self, view: View) -> list[int]:
        """What a word adds to its own scores, and to those of the words that have it at each offset."""
        around = [self._sum(features.neighbour_features(view, offset)) for offset in _OFFSETS]
        return [*around, self._sum(features.own_features(view, self._kinds))]

    def tag(self, words: Sequence[str], allowed: Allowed | None = None) -> list[str]:
        edge = [self._outside] * 2
        views, sums, certain = zip(*edge, *map(self._words.__getitem__, words), *edge, strict=True)
        tags = []
        previous = before = -1
        for at in range(2, len(words) + 2):
            own = allowed and allowed[at - 2]
            choices = sorted(map(self.lexicon.numbers.__getitem__, own)) if own else certain[at]
            if len(choices) == 1:
                best = choices[0]
            else:
                names = features.joint_features(views, at)
                names += features.history_features(views[at], views[at + 1], previous, before)
                total = sums[at - 2][0] + sums[at - 1][1] + sums[at + 1][2] + sums[at + 2][3] + sums[at][4]
                scores = self._lanes.unpack(total + self._sum(names))
                best = max(choices, key=scores.__getitem__) if choices else scores.index(max(scores))
            tags.append(self.lexicon.tags[best])
            previous, before = best, previous
        return tags
