"""A tagger that weighs whole readings. Its tag names each property: `VERB|Mood=Ind|Tense=Past`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

from rudrico import limits
from rudrico.core.base.memo import Memo
from rudrico.core.stats.crf import CrfTrainer, Lattice
from rudrico.core.stats.crf_features import Priors, RankerFeatures, Token
from rudrico.core.stats.loglinear import LogLinear
from rudrico.taggers.base import Allowed, Progress, Settings, Tagger
from rudrico.taggers.hints import AnalyserHints
from rudrico.taggers.lexicon import Corpus, Fold, Lexicon, category_of, folds_of
from rudrico.taggers.packing import StoredTable, bits_for, packed
from rudrico.taggers.proposing import Guesser, habits_of

_GUESSER_BITS = 18
_GUESSER_PASSES = 4
_GUESSER_RATE = 0.1
_PLACES_PER_CHOICE = 64  # in the table of weights
_PLACES_PER_LEAN_CHOICE = 6  # a smaller table is quicker, as more of it stays in the cache
_LEAST_WEIGHT = 0.02


class AnalysedWord(NamedTuple):
    surface: str
    readings: tuple[tuple[str, str], ...]  # each a lemma and a tag
    shares: tuple[float, ...] = ()  # what a guesser gave them, for training

    def priors(self) -> Priors | None:
        return dict(zip(self.readings, self.shares, strict=True)) if self.shares else None


# A sentence's words; and for each, a bit for each of its right readings, or 0 if none is known to be.
Example = tuple[Sequence[AnalysedWord], list[int]]


def example_of(pairs: Sequence[tuple[AnalysedWord, int]]) -> Example:
    return [word for word, _ in pairs], [rights for _, rights in pairs]


def _closest(readings: Sequence[tuple[str, str]], lemma: str, tag: str) -> int:
    """A bit for each of the readings that are most like the right one, if any has its category."""
    category, *values = tag.split("|")
    wanted = set(values)
    likenesses = []
    for other_lemma, other_tag in readings[: limits.RANKED_READINGS]:
        other_category, *other_values = other_tag.split("|")
        differences = wanted.symmetric_difference(other_values)
        likenesses.append((other_category == category, -len(differences), other_lemma == lemma))
    best = max(likenesses)
    has_category, _, _ = best
    return sum(1 << at for at, likeness in enumerate(likenesses) if likeness == best) if has_category else 0


def _examples(
    corpus: Corpus, folds: Sequence[Fold], guessers: Sequence[Guesser], progress: Progress
) -> list[Example]:
    """Each fold gets its readings from the others, so that it has unknown words as new text does."""
    examples: list[Example] = []
    for number, (fold, guesser) in enumerate(zip(folds, guessers, strict=True)):
        progress("readings", number, len(folds))
        known: dict[tuple[str, str, str], tuple[AnalysedWord, int]] = {}
        for sentence in corpus[fold.start : fold.stop]:
            triples = list(zip(*sentence, strict=True))
            for surface, tag, lemma in (triple for triple in triples if triple not in known):
                priors = guesser.priors_of[surface]
                word = AnalysedWord(surface, tuple(priors), tuple(priors.values()))
                known[surface, tag, lemma] = word, _closest(word.readings, lemma, tag)
            examples.append(example_of([known[triple] for triple in triples]))
    return examples


def _taught_guessers(
    corpus: Corpus, lexicon: Lexicon, folds: Sequence[Fold], hints: AnalyserHints | None, progress: Progress
) -> tuple[list[Guesser], dict[str, Any]]:
    """One for each fold, and the data of the model's own."""
    habits = habits_of(lexicon)
    classifier = LogLinear(_GUESSER_BITS)
    guessers = [Guesser(fold.lexicon, habits, classifier, hints) for fold in folds]
    for number, (fold, guesser) in enumerate(zip(folds, guessers, strict=True)):
        progress("guesser", number, len(folds))
        sentences = corpus[fold.start : fold.stop]
        triples = dict.fromkeys(triple for sentence in sentences for triple in zip(*sentence, strict=True))
        guesser.prepare([word for word, _, _ in triples])
        for triple in triples:
            guesser.teach(*triple)
    classifier.fit(_GUESSER_PASSES, _GUESSER_RATE, 0)
    data = habits | packed(classifier, _GUESSER_BITS, _LEAST_WEIGHT)
    return guessers, data | ({"analyser": hints.data} if hints else {})


def _pivot(words: Sequence[AnalysedWord]) -> str:
    """The category that has the most tags among those of many words."""
    tags = {tag for word in words for _, tag in word.readings}
    variety = Counter(map(category_of, tags))
    spread = Counter(category_of(tag) for word in words for _, tag in word.readings)
    common = [category for category, count in spread.items() if 20 * count >= len(words)]
    return max(sorted(common), key=variety.__getitem__, default="")


def _learned_weights(examples: Sequence[Example], settings: Settings, progress: Progress) -> dict[str, Any]:
    import random

    words = list(dict.fromkeys(word for example_words, _ in examples for word in example_words))
    choices = sum(
        len(word.readings) - 1 for example_words, _ in examples for word in example_words if word.readings
    )
    has_priors = any(word.shares for word in words)
    bits = bits_for((_PLACES_PER_LEAN_CHOICE if has_priors else _PLACES_PER_CHOICE) * choices)
    pivot = _pivot(words)
    trainer = CrfTrainer(RankerFeatures(pivot, has_priors), bits)
    tokens = {
        word: trainer.features.token(word.surface, list(word.readings), word.priors()) for word in words
    }
    sentences = [([tokens[word] for word in example_words], rights) for example_words, rights in examples]
    rng = random.Random(0)
    for iteration in range(settings.iterations):
        rng.shuffle(sentences)
        for done, sentence in enumerate(sentences, iteration * len(sentences)):
            progress("training", done, settings.iterations * len(sentences))
            trainer.learn(*sentence)
    return {"pivot": pivot} | packed(trainer, bits, _LEAST_WEIGHT)


class Ranker(Tagger):
    def __init__(self, data: Mapping[str, Any], lexicon: Lexicon) -> None:
        super().__init__(data, lexicon)
        weights = StoredTable(data)
        self.lattice = Lattice(RankerFeatures(data["pivot"], "guesser" in data), weights.bits)
        weights.fill(self.lattice)
        # A model of format 2 has none. Its readings come from guessing.py, and have no priors.
        self.guesser = Guesser.from_data(data["guesser"], lexicon) if "guesser" in data else None

    @classmethod
    def train(cls, corpus: Corpus, lexicon: Lexicon, settings: Settings, progress: Progress) -> Self:
        return cls.of_folds(corpus, lexicon, folds_of(corpus, lexicon, progress), None, settings, progress)

    @classmethod
    def of_folds(
        cls,
        corpus: Corpus,
        lexicon: Lexicon,
        folds: Sequence[Fold],
        hints: AnalyserHints | None,
        settings: Settings,
        progress: Progress,
    ) -> Self:
        guessers, guesser_data = _taught_guessers(corpus, lexicon, folds, hints, progress)
        examples = _examples(corpus, folds, guessers, progress)
        del guessers
        return cls(_learned_weights(examples, settings, progress) | {"guesser": guesser_data}, lexicon)

    @classmethod
    def of_examples(
        cls, examples: Sequence[Example], lexicon: Lexicon, settings: Settings, progress: Progress
    ) -> Self:
        return cls(_learned_weights(examples, settings, progress), lexicon)

    def priors_of(self, word: str) -> Priors | None:
        return self.guesser.priors_of[word] if self.guesser else None

    def token(self, word: AnalysedWord) -> Token:
        priors = self.priors_of(word.surface) if len(word.readings) > 1 else None
        return self.lattice.features.token(word.surface, list(word.readings), priors)

    @cached_property
    def readings_of(self) -> Mapping[str, Collection[tuple[str, str]]]:
        """Any word's lemmas and tags, by the lexicon."""
        if self.guesser:
            return self.guesser.priors_of
        from rudrico.taggers.guessing import ReadingGuesser

        return Memo(ReadingGuesser(self.lexicon).readings)

    def check(self) -> None:
        tokens = [self.lattice.features.token("a", [("a", "A"), ("a", "B|C=d")], None)] * 2
        self.lattice.rank(tokens, tokens)

    def tag(self, words: Sequence[str], allowed: Allowed | None = None) -> list[str]:
        if self.guesser:
            self.guesser.prepare(words)
        readings = [list(self.readings_of[word]) for word in words]
        tokens = list(map(self.lattice.features.token, words, readings, map(self.priors_of, words)))
        ranks = self.lattice.rank(tokens, tokens)
        chosen = [candidates[best] for candidates, (best, _) in zip(readings, ranks, strict=True)]
        return [tag for _, tag in chosen]
