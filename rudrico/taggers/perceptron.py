"""An averaged perceptron that tags from left to right, trained with a margin. The core does the counting."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, Self

from rudrico.core.perceptron import Scorer, Trainer
from rudrico.taggers.base import Allowed, Progress, Settings, Tagger
from rudrico.taggers.lexicon import Corpus, Lexicon

_MARGIN = 60  # by which the right tag must lead; one update moves it by about a hundred
_FOLDS = 10
_SCALE = 8  # stored weights are whole numbers, so many to an update
# Beyond so many features, the weak ones are dropped: they add nothing on held-out text, and slow tagging.
_FEATURES_KEPT = 50_000
_LEAST_WEIGHT = 3 * _SCALE
_CERTAIN = 20  # a word seen so often, and all but always with one tag, is not scored
_LEAST_SHARE = 0.05  # of a word's occurrences, for a tag to be in its ambiguity class

# For each word in lower case, how often it has each tag.
_Counts = dict[str, dict[int, int]]


def _counts(corpus: Corpus, lexicon: Lexicon) -> _Counts:
    pairs: Counter[tuple[str, str]] = Counter()
    for words, tags, _ in corpus:
        pairs.update(zip(words, tags, strict=True))
    counts: _Counts = defaultdict(dict)
    for (word, tag), times in pairs.items():
        own, number = counts[word.lower()], lexicon.numbers[tag]
        own[number] = own.get(number, 0) + times
    return counts


def _kind_of(counts: dict[int, int]) -> str:
    """A word's ambiguity class: its commonest tags."""
    if len(counts) == 1:
        return str(*counts)
    least = _LEAST_SHARE * sum(counts.values())
    commonest = sorted(counts, key=lambda tag: (-counts[tag], tag))[:3]
    return ",".join([str(tag) for tag in commonest if counts[tag] >= least])


def _kinds_without(part: _Counts, whole: _Counts, kinds: dict[str, str]) -> dict[str, str]:
    """The ambiguity classes that the rest of the corpus gives."""
    kinds = dict(kinds)
    for word, own in part.items():
        if own == whole[word]:
            del kinds[word]
        else:
            rest = {tag: times - own.get(tag, 0) for tag, times in whole[word].items()}
            kinds[word] = _kind_of({tag: times for tag, times in rest.items() if times})
    return kinds


class PerceptronTagger(Tagger):
    def __init__(self, data: Mapping[str, Any], lexicon: Lexicon) -> None:
        super().__init__(data, lexicon)
        self._scorer = Scorer(len(lexicon.tags), data["weights"], data["kinds"], self._certain_tag)

    @classmethod
    def train(cls, corpus: Corpus, lexicon: Lexicon, settings: Settings, progress: Progress) -> Self:
        import random

        whole = _counts(corpus, lexicon)
        kinds = {word: _kind_of(own) for word, own in whole.items()}
        trainer = Trainer(len(lexicon.tags), _MARGIN)
        # Each tenth gets its ambiguity classes from the other nine, so that they are as unreliable as in use.
        for fold in range(_FOLDS):
            progress("features", fold, _FOLDS)
            part = corpus[len(corpus) * fold // _FOLDS : len(corpus) * (fold + 1) // _FOLDS]
            sentences = [(words, [lexicon.numbers[tag] for tag in tags]) for words, tags, _ in part]
            trainer.add_sentences(sentences, _kinds_without(_counts(part, lexicon), whole, kinds))
        rng, order = random.Random(0), list(range(len(corpus)))
        for iteration in range(settings.iterations):
            rng.shuffle(order)
            for done, sentence in enumerate(order, iteration * len(order)):
                progress("training", done, settings.iterations * len(order))
                trainer.learn(sentence, rng.random)
        strengths = trainer.averages(_SCALE)
        too_many = len(strengths) > _FEATURES_KEPT
        least = min(_LEAST_WEIGHT, sorted(strengths, reverse=True)[_FEATURES_KEPT]) if too_many else 1
        return cls({"kinds": kinds, "weights": trainer.stored(strengths, least)}, lexicon)

    def _certain_tag(self, word: str) -> int:
        entry = self.lexicon.entries.get(word)
        return entry[0] if entry and entry[1] >= _CERTAIN and entry[1] >= 0.995 * sum(entry[1::3]) else -1

    def tag(self, words: Sequence[str], allowed: Allowed | None = None) -> list[str]:
        numbers, tags = self.lexicon.numbers, self.lexicon.tags
        choices = (
            [sorted([numbers[tag] for tag in own]) if own else None for own in allowed] if allowed else None
        )
        return [tags[number] for number in self._scorer.tag(words, choices)]
