"""A tagger that weighs whole readings. Its tag names each property: `VERB|Mood=Ind|Tense=Past`."""

from __future__ import annotations

from base64 import b64decode, b64encode
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

from rudrico import limits
from rudrico.core.base.memo import Memo
from rudrico.core.stats.crf import CrfTrainer, Lattice
from rudrico.core.stats.crf_features import RankerFeatures, Token
from rudrico.taggers.base import Allowed, Progress, Settings, Tagger
from rudrico.taggers.lexicon import Corpus, Lexicon

_FOLDS = 10
_BITS = range(10, 23)  # of a feature's code, to find its weight
_LEAST_WEIGHT = 0.02


class AnalysedWord(NamedTuple):
    surface: str
    readings: tuple[tuple[str, str], ...]  # each a lemma and a tag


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


def _examples(corpus: Corpus, progress: Progress) -> list[Example]:
    """Each tenth gets its readings from the other nine, so that it has unknown words as new text does."""
    from rudrico.taggers.guessing import ReadingGuesser

    examples: list[Example] = []
    for fold in range(_FOLDS):
        progress("readings", fold, _FOLDS)
        start = len(corpus) * fold // _FOLDS
        stop = len(corpus) * (fold + 1) // _FOLDS
        guesser = ReadingGuesser(Lexicon.of([*corpus[:start], *corpus[stop:]] or corpus))
        known: dict[tuple[str, str, str], tuple[AnalysedWord, int]] = {}
        for sentence in corpus[start:stop]:
            triples = list(zip(*sentence, strict=True))
            for surface, tag, lemma in (triple for triple in triples if triple not in known):
                word = AnalysedWord(surface, tuple(guesser.readings(surface)))
                known[surface, tag, lemma] = word, _closest(word.readings, lemma, tag)
            examples.append(example_of([known[triple] for triple in triples]))
    return examples


def _pivot(words: Sequence[AnalysedWord]) -> str:
    """The category that has the most tags among those of many words."""
    tags = {tag for word in words for _, tag in word.readings}
    variety = Counter(tag.partition("|")[0] for tag in tags)
    spread = Counter(tag.partition("|")[0] for word in words for _, tag in word.readings)
    common = [category for category, count in spread.items() if 20 * count >= len(words)]
    return max(sorted(common), key=variety.__getitem__, default="")


class Ranker(Tagger):
    def __init__(self, data: Mapping[str, Any], lexicon: Lexicon) -> None:
        super().__init__(data, lexicon)
        if data["bits"] not in _BITS:
            raise ValueError("its table has a size that no model has")
        self.lattice = Lattice(RankerFeatures(data["pivot"]), data["bits"])
        self.lattice.load(b64decode(data["steps"]), b64decode(data["weights"]))

    @classmethod
    def train(cls, corpus: Corpus, lexicon: Lexicon, settings: Settings, progress: Progress) -> Self:
        return cls.of_examples(_examples(corpus, progress), lexicon, settings, progress)

    @classmethod
    def of_examples(
        cls, examples: Sequence[Example], lexicon: Lexicon, settings: Settings, progress: Progress
    ) -> Self:
        import random

        words = list(dict.fromkeys(word for example_words, _ in examples for word in example_words))
        choices = sum(
            len(word.readings) - 1 for example_words, _ in examples for word in example_words if word.readings
        )
        bits = min(max((64 * choices).bit_length(), _BITS[0]), _BITS[-1])
        pivot = _pivot(words)
        trainer = CrfTrainer(RankerFeatures(pivot), bits)
        tokens = {word: trainer.features.token(word.surface, list(word.readings)) for word in words}
        sentences = [([tokens[word] for word in example_words], rights) for example_words, rights in examples]
        rng = random.Random(0)
        for iteration in range(settings.iterations):
            rng.shuffle(sentences)
            for done, sentence in enumerate(sentences, iteration * len(sentences)):
                progress("training", done, settings.iterations * len(sentences))
                trainer.learn(*sentence)
        steps, weights = (b64encode(part).decode() for part in trainer.stored(_LEAST_WEIGHT))
        return cls({"pivot": pivot, "bits": bits, "steps": steps, "weights": weights}, lexicon)

    def token(self, word: AnalysedWord) -> Token:
        return self.lattice.features.token(word.surface, list(word.readings))

    @cached_property
    def readings_of(self) -> Memo[str, list[tuple[str, str]]]:
        """Any word's lemmas and tags, by the lexicon."""
        from rudrico.taggers.guessing import ReadingGuesser

        return Memo(ReadingGuesser(self.lexicon).readings)

    def check(self) -> None:
        tokens = [self.token(AnalysedWord("a", (("a", "A"), ("a", "B|C=d"))))] * 2
        self.lattice.rank(tokens, tokens)

    def tag(self, words: Sequence[str], allowed: Allowed | None = None) -> list[str]:
        readings = [self.readings_of[word] for word in words]
        tokens = list(map(self.lattice.features.token, words, readings))
        ranks = self.lattice.rank(tokens, tokens)
        chosen = [candidates[best] for candidates, (best, _) in zip(readings, ranks, strict=True)]
        return [tag for _, tag in chosen]
