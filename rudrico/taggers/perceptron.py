"""An averaged perceptron that tags from left to right, trained with a margin. The core does the counting."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, Self

from rudrico.core.stats.perceptron import PerceptronScorer, PerceptronTrainer
from rudrico.taggers.base import Allowed, Progress, Settings, Tagger
from rudrico.taggers.lexicon import Corpus, Lexicon

_MARGIN = 60  # by which the right tag must lead; one update moves it by about a hundred
_FOLDS = 10
_SCALE = 8  # stored weights are whole numbers, so many to an update
# Beyond so many features, the weak ones are dropped: they add nothing on held-out text, and slow tagging.
_FEATURES_KEPT = 50_000
_LEAST_WEIGHT = 3 * _SCALE
_CERTAIN = 20  # a word seen so often, and all but always with one tag, is not scored
_CERTAIN_SHARE = 0.995
_CLASS_TAGS = 3
_LEAST_SHARE = 0.05  # of a word's occurrences, for a tag to be in its ambiguity class

# For each word in lower case, how often it has each tag.
_Counts = dict[str, dict[int, int]]


def _counts(corpus: Corpus, lexicon: Lexicon) -> _Counts:
    pairs: Counter[tuple[str, str]] = Counter()
    for words, tags, _ in corpus:
        pairs.update(zip(words, tags, strict=True))
    counts: _Counts = defaultdict(dict)
    for (word, tag), times in pairs.items():
        of_word = counts[word.lower()]
        number = lexicon.numbers[tag]
        of_word[number] = of_word.get(number, 0) + times
    return counts


def _ambiguity_class(counts: dict[int, int]) -> str:
    """A word's commonest tags."""
    if len(counts) == 1:
        return str(*counts)
    least = _LEAST_SHARE * sum(counts.values())
    commonest = sorted(counts, key=lambda tag: (-counts[tag], tag))[:_CLASS_TAGS]
    return ",".join([str(tag) for tag in commonest if counts[tag] >= least])


def _classes_without(part: _Counts, whole: _Counts, classes: dict[str, str]) -> dict[str, str]:
    """The ambiguity classes that the rest of the corpus gives."""
    classes = dict(classes)
    for word, in_part in part.items():
        if in_part == whole[word]:
            del classes[word]
        else:
            rest = {tag: times - in_part.get(tag, 0) for tag, times in whole[word].items()}
            classes[word] = _ambiguity_class({tag: times for tag, times in rest.items() if times})
    return classes


class PerceptronTagger(Tagger):
    def __init__(self, data: Mapping[str, Any], lexicon: Lexicon) -> None:
        super().__init__(data, lexicon)
        self._scorer = PerceptronScorer(len(lexicon.tags), data["weights"], data["kinds"], self._certain_tag)

    @classmethod
    def train(cls, corpus: Corpus, lexicon: Lexicon, settings: Settings, progress: Progress) -> Self:
        import random

        whole = _counts(corpus, lexicon)
        classes = {word: _ambiguity_class(counts) for word, counts in whole.items()}
        trainer = PerceptronTrainer(len(lexicon.tags), _MARGIN)
        # Each tenth gets its ambiguity classes from the other nine, so that they are as unreliable as in use.
        for fold in range(_FOLDS):
            progress("features", fold, _FOLDS)
            part = corpus[len(corpus) * fold // _FOLDS : len(corpus) * (fold + 1) // _FOLDS]
            sentences = [(words, [lexicon.numbers[tag] for tag in tags]) for words, tags, _ in part]
            trainer.add_sentences(sentences, _classes_without(_counts(part, lexicon), whole, classes))
        rng = random.Random(0)
        order = list(range(len(corpus)))
        for iteration in range(settings.iterations):
            rng.shuffle(order)
            for done, sentence in enumerate(order, iteration * len(order)):
                progress("training", done, settings.iterations * len(order))
                trainer.learn(sentence, rng.random)
        strengths = trainer.averages(_SCALE)
        too_many = len(strengths) > _FEATURES_KEPT
        least = min(_LEAST_WEIGHT, sorted(strengths, reverse=True)[_FEATURES_KEPT]) if too_many else 1
        return cls({"kinds": classes, "weights": trainer.stored(strengths, least)}, lexicon)

    def _certain_tag(self, word: str) -> int:
        counts = self.lexicon.counts(word)
        commonest, count = next(iter(counts.items()), (-1, 0))
        return commonest if count >= _CERTAIN and count >= _CERTAIN_SHARE * sum(counts.values()) else -1

    def tag(self, words: Sequence[str], allowed: Allowed | None = None) -> list[str]:
        numbers = self.lexicon.numbers
        tags = self.lexicon.tags
        choices = (
            [sorted([numbers[tag] for tag in names]) if names else None for names in allowed]
            if allowed
            else None
        )
        return [tags[number] for number in self._scorer.tag(words, choices)]
