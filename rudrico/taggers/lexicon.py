"""The words of a corpus, with their tags, counts and lemmas."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple, TypeVar

from rudrico.core.stats.layout import ENTRY_CELLS, ENTRY_COUNT, ENTRY_LEMMA, ENTRY_TAG


class Tagged(NamedTuple):
    """One sentence of a corpus."""

    words: Sequence[str]
    tags: Sequence[str]
    lemmas: Sequence[str]


Corpus = Sequence[Tagged]
_Counted = TypeVar("_Counted")

_FOLDS = 10
_TAGS = slice(ENTRY_TAG, None, ENTRY_CELLS)
_COUNTS = slice(ENTRY_COUNT, None, ENTRY_CELLS)
_LEMMAS = slice(ENTRY_LEMMA, None, ENTRY_CELLS)


def category_of(tag: str) -> str:
    """For a ranker's tag."""
    return tag.partition("|")[0]


def commonest(counts: Mapping[_Counted, int]) -> _Counted:
    """A tie goes to the first."""
    return max(counts, key=counts.__getitem__)


class Lexicon:
    """`tags` are in order of frequency. core/stats/layout.py describes the entries."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self.data = data
        self.tags: list[str] = data["tags"]
        self.entries: dict[str, list[Any]] = data["entries"]
        self.numbers = {tag: number for number, tag in enumerate(self.tags)}
        in_use = set(list(chain.from_iterable(self.entries.values()))[_TAGS])
        if not in_use <= set(range(len(self.tags))) or any(
            size % ENTRY_CELLS for size in map(len, self.entries.values())
        ):
            raise ValueError("a word has a tag that the model lacks")

    @classmethod
    def of(cls, corpus: Corpus, numbers: Mapping[str, int] | None = None) -> Lexicon:
        """Ties go to what was seen first. The tags may be given the numbers that they have in another."""
        triples: Counter[tuple[str, str, str]] = Counter()
        for sentence in corpus:
            triples.update(zip(*sentence, strict=True))
        tags: Counter[str] = Counter()
        words: dict[str, dict[str, dict[str, int]]] = defaultdict(lambda: defaultdict(dict))
        for (word, tag, lemma), count in triples.items():
            tags[tag] += count
            words[word][tag][lemma] = count
        numbers = numbers or {tag: number for number, (tag, _) in enumerate(tags.most_common())}
        entries: dict[str, list[Any]] = {}
        for word, readings in words.items():
            counts = {tag: sum(lemmas.values()) for tag, lemmas in readings.items()}
            entries[word] = []
            for tag in sorted(counts, key=counts.__getitem__, reverse=True):
                lemma = commonest(readings[tag])
                entries[word] += [numbers[tag], counts[tag], "" if lemma == word else lemma]
        return cls({"tags": list(numbers), "entries": entries})

    def __contains__(self, word: object) -> bool:
        return word in self.entries

    def counts(self, word: str) -> dict[int, int]:
        """By tag number, the commonest first. Empty for an unknown word."""
        entry = self.entries.get(word, ())
        return dict(zip(entry[_TAGS], entry[_COUNTS], strict=True))

    def occurrences(self, word: str) -> int:
        return sum(self.entries.get(word, ())[_COUNTS])

    def readings(self, word: str) -> Iterator[tuple[str, str]]:
        """Each tag and its lemma."""
        entry = self.entries.get(word, ())
        return (
            (self.tags[tag], lemma or word) for tag, lemma in zip(entry[_TAGS], entry[_LEMMAS], strict=True)
        )

    def rare_words(self, most: int) -> list[tuple[str, int, int]]:
        """Word, tag number and count, for those seen at most so often. They are most like unknown words."""
        rare = [word for word, entry in self.entries.items() if sum(entry[_COUNTS]) <= most] or self.entries
        return [(word, tag, count) for word in rare for tag, count in self.counts(word).items()]


class Fold(NamedTuple):
    """Some sentences of a corpus, and the lexicon of the others. To that, they are as new text is."""

    start: int
    stop: int
    lexicon: Lexicon


def folds_of(corpus: Corpus, lexicon: Lexicon, progress: Callable[[str, int, int], None]) -> list[Fold]:
    folds = []
    for number in range(_FOLDS):
        progress("lexicon", number, _FOLDS)
        start = len(corpus) * number // _FOLDS
        stop = len(corpus) * (number + 1) // _FOLDS
        folds.append(
            Fold(start, stop, Lexicon.of([*corpus[:start], *corpus[stop:]] or corpus, lexicon.numbers))
        )
    return folds
