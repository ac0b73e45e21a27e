"""The words of a corpus, with their tags, counts and lemmas."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from typing import Any, NamedTuple


class Tagged(NamedTuple):
    """One sentence of a corpus."""

    words: Sequence[str]
    tags: Sequence[str]
    lemmas: Sequence[str]


Corpus = Sequence[Tagged]


class Lexicon:
    """`tags` are in order of frequency. An entry is a flat list, which loads fastest: a tag's number, its
    count, its commonest lemma ("" for the word itself), and so on, the commonest tag first."""

    def __init__(self, data: Mapping[str, Any]) -> None:
        self.data = data
        self.tags: list[str] = data["tags"]
        self.entries: dict[str, list[Any]] = data["entries"]
        self.numbers = {tag: number for number, tag in enumerate(self.tags)}
        in_use = set(list(chain.from_iterable(self.entries.values()))[0::3])
        if not in_use <= set(range(len(self.tags))) or any(
            size % 3 for size in map(len, self.entries.values())
        ):
            raise ValueError("a word has a tag that the model lacks")

    @classmethod
    def of(cls, corpus: Corpus) -> Lexicon:
        """Ties go to what was seen first."""
        triples: Counter[tuple[str, str, str]] = Counter()
        for sentence in corpus:
            triples.update(zip(*sentence, strict=True))
        tags: Counter[str] = Counter()
        words: dict[str, dict[str, list[tuple[int, str]]]] = defaultdict(lambda: defaultdict(list))
        for (word, tag, lemma), count in triples.items():
            tags[tag] += count
            words[word][tag].append((count, lemma))
        numbers = {tag: number for number, (tag, _) in enumerate(tags.most_common())}
        entries = {}
        for word, readings in words.items():
            rows = [
                (numbers[tag], sum([count for count, _ in lemmas]), max(lemmas, key=lambda pair: pair[0])[1])
                for tag, lemmas in readings.items()
            ]
            rows.sort(key=lambda row: -row[1])
            entries[word] = [
                cell for tag, count, lemma in rows for cell in (tag, count, "" if lemma == word else lemma)
            ]
        return cls({"tags": list(numbers), "entries": entries})

    def __contains__(self, word: object) -> bool:
        return word in self.entries

    def counts(self, word: str) -> dict[int, int]:
        """By tag number, the commonest first. Empty for an unknown word."""
        entry = self.entries.get(word, ())
        return dict(zip(entry[0::3], entry[1::3], strict=True))

    def readings(self, word: str) -> Iterator[tuple[str, str]]:
        """Each tag and its lemma."""
        entry = self.entries.get(word, ())
        return ((self.tags[tag], lemma or word) for tag, lemma in zip(entry[0::3], entry[2::3], strict=True))

    def rare_words(self, most: int) -> list[tuple[str, int, int]]:
        """Word, tag number and count for the words seen at most so often: the best stand-ins for unknown
        ones."""
        rare = [word for word, entry in self.entries.items() if sum(entry[1::3]) <= most] or self.entries
        return [(word, tag, count) for word in rare for tag, count in self.counts(word).items()]
