"""A tagger that weighs whole readings. Its tag names each property: `VERB|Mood=Ind|Tense=Past`."""

from __future__ import annotations

from base64 import b64decode, b64encode
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any, NamedTuple, Self

from rudrico import limits
from rudrico.core.clues import Clues, Token
from rudrico.core.lattice import Lattice, Trainer
from rudrico.memo import Memo
from rudrico.taggers.base import Allowed, Progress, Settings, Tagger
from rudrico.taggers.lexicon import Corpus, Lexicon

_FOLDS = 10
_BITS = range(10, 23)  # of a clue's code, to find its weight
_LEAST_WEIGHT = 0.02


class Word(NamedTuple):
    surface: str
    readings: tuple[tuple[str, str], ...]  # each a lemma and a tag


# A sentence's words; and for each, a bit for each of its right readings, or 0 if none is known to be.
Example = tuple[Sequence[Word], list[int]]


def _closest(readings: Sequence[tuple[str, str]], lemma: str, tag: str) -> int:
    category, *values = tag.split("|")
    wanted = set(values)
    likeness = [
        (own[0] == category, -len(wanted.symmetric_difference(own[1:])), own_lemma == lemma)
        for own_lemma, own in ((each[0], each[1].split("|")) for each in readings[: limits.RANKED_READINGS])
    ]
    best = max(likeness)
    return sum(1 << at for at, own in enumerate(likeness) if own == best) if best[0] else 0


def _examples(corpus: Corpus, progress: Progress) -> list[Example]:
    """Each tenth gets its readings from the other nine, so that it has unknown words as new text does."""
    from rudrico.taggers.guessing import Guesser

    examples: list[Example] = []
    for fold in range(_FOLDS):
        progress("readings", fold, _FOLDS)
        start, stop = len(corpus) * fold // _FOLDS, len(corpus) * (fold + 1) // _FOLDS
        guesser = Guesser(Lexicon.of([*corpus[:start], *corpus[stop:]] or corpus))
        known: dict[tuple[str, str, str], tuple[Word, int]] = {}
        for sentence in corpus[start:stop]:
            triples = list(zip(*sentence, strict=True))
            for surface, tag, lemma in (triple for triple in triples if triple not in known):
                word = Word(surface, tuple(guesser.readings(surface)))
                known[surface, tag, lemma] = word, _closest(word.readings, lemma, tag)
            examples.append(([known[each][0] for each in triples], [known[each][1] for each in triples]))
    return examples


def _pivot(words: Sequence[Word]) -> str:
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
        self.lattice = Lattice(Clues(data["pivot"]), data["bits"])
        self.lattice.load(b64decode(data["steps"]), b64decode(data["weights"]))

    @classmethod
    def train(cls, corpus: Corpus, lexicon: Lexicon, settings: Settings, progress: Progress) -> Self:
        return cls.of_examples(_examples(corpus, progress), lexicon, settings, progress)

    @classmethod
    def of_examples(
        cls, examples: Sequence[Example], lexicon: Lexicon, settings: Settings, progress: Progress
    ) -> Self:
        import random

        words = list(dict.fromkeys(word for own, _ in examples for word in own))
        choices = sum(len(word.readings) - 1 for own, _ in examples for word in own if word.readings)
        bits = min(max((64 * choices).bit_length(), _BITS[0]), _BITS[-1])
        trainer = Trainer(Clues(pivot := _pivot(words)), bits)
        tokens = {word: trainer.clues.token(word.surface, list(word.readings)) for word in words}
        sentences = [([tokens[word] for word in own], rights) for own, rights in examples]
        rng = random.Random(0)
        for iteration in range(settings.iterations):
            rng.shuffle(sentences)
            for done, sentence in enumerate(sentences, iteration * len(sentences)):
                progress("training", done, settings.iterations * len(sentences))
                trainer.learn(*sentence)
        steps, weights = (b64encode(part).decode() for part in trainer.stored(_LEAST_WEIGHT))
        return cls({"pivot": pivot, "bits": bits, "steps": steps, "weights": weights}, lexicon)

    def token(self, word: Word) -> Token:
        return self.lattice.clues.token(word.surface, list(word.readings))

    @cached_property
    def readings_of(self) -> Memo[str, list[tuple[str, str]]]:
        """Any word's lemmas and tags, by the lexicon."""
        from rudrico.taggers.guessing import Guesser

        return Memo(Guesser(self.lexicon).readings)

    def check(self) -> None:
        tokens = [self.token(Word("a", (("a", "A"), ("a", "B|C=d"))))] * 2
        self.lattice.rank(tokens, tokens)

    def tag(self, words: Sequence[str], allowed: Allowed | None = None) -> list[str]:
        readings = [self.readings_of[word] for word in words]
        tokens = list(map(self.lattice.clues.token, words, readings))
        ranks = self.lattice.rank(tokens, tokens)
        return [own[best][1] for own, (best, _) in zip(readings, ranks, strict=True)]
