"""Guesses an unknown word's tag from its ending and its shape, with a suffix tree for each tag.

A tag's tree has the endings that enough of its rare words share. A new word is followed down to its longest
ending in any tree, and each level refines the probabilities of the one above: `-e` says little, `-nte` more,
and `-mente` nearly all. The result is weighted by how often each tag has words of this shape, such as with a
capital.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from rudrico.core.base.memo import Memo
from rudrico.taggers.base import Settings
from rudrico.taggers.lexicon import Lexicon

_RARE = 5
_DEEPEST = 8
_START = "\0"  # stands before a word's first letter
_SMOOTHING = 15.0


def _kind_of(word: str) -> str:
    if any(map(str.isdigit, word)):
        return "digits" if not any(map(str.isalpha, word)) else "mixed"
    if word[:1].isupper():
        return "upper" if word.isupper() and len(word) > 1 else "capital"
    if not any(map(str.isalpha, word)):
        return "marks"
    return "hyphen" if "-" in word else "lower"


def _grow(words: Sequence[tuple[str, int]], settings: Settings) -> dict[str, int]:
    """One tag's tree, level by level: the support of each ending that survives.

    An ending needs enough distinct words, and either enough support or enough of its parent's.
    """
    tree = {"": sum(count for _, count in words)}
    for length in range(1, _DEEPEST + 1):
        support: Counter[str] = Counter()
        distinct: Counter[str] = Counter()
        for word, count in words:
            support[word[-length:]] += count
            distinct[word[-length:]] += 1
        for ending, count in support.items():
            supported = count >= settings.suffix_support or count >= settings.suffix_share * tree[ending[1:]]
            if supported and distinct[ending] >= settings.suffix_words:
                tree[ending] = count
        words = [(word, count) for word, count in words if len(word) > length and word[-length:] in tree]
    return tree


def learn_suffixes(lexicon: Lexicon, settings: Settings) -> dict[str, Any]:
    by_tag: dict[int, list[tuple[str, int]]] = defaultdict(list)
    kinds: dict[str, list[int]] = defaultdict(lambda: [0] * len(lexicon.tags))
    for word, tag, count in lexicon.rare_words(_RARE):
        by_tag[tag].append((_START + word.lower(), count))
        kinds[_kind_of(word)][tag] += count
    # For each ending: every tag whose tree has it, its support there, and the support that its children
    # leave.
    nodes: dict[str, list[list[int]]] = defaultdict(list)
    for tag, words in sorted(by_tag.items()):
        tree = _grow(words, settings)
        left = dict(tree)
        for ending, count in tree.items():
            left[ending[1:]] -= count if ending else 0
        for ending, count in tree.items():
            nodes[ending].append([tag, count, left[ending]])
    return {"nodes": dict(nodes), "kinds": dict(kinds)}


class TagGuesser:
    def __init__(self, data: Mapping[str, Any], tag_count: int) -> None:
        self._nodes: dict[str, list[list[int]]] = data["nodes"]
        self._kinds: dict[str, list[int]] = data["kinds"]
        self._tag_count = tag_count
        self._by_ending = Memo(self._of_ending)
        self._guesses = Memo(self._combine)

    def guess(self, word: str) -> list[float]:
        """The probability of each tag, by number."""
        letters = _START + word.lower()
        length = 0
        while length < len(letters) and letters[-length - 1 :] in self._nodes:
            length += 1
        return self._guesses[letters[len(letters) - length :], _kind_of(word)]

    def _of_ending(self, ending: str) -> list[float]:
        """Each level refines the one above it. A tag whose tree lacks this node gets a share of what its
        parent's surviving children leave."""
        counts = [0.0] * self._tag_count
        above = self._by_ending[ending[1:]] if ending else [1 / self._tag_count] * self._tag_count
        if ending:
            parents = self._nodes[ending[1:]]
            share = sum([support for _, support, _ in self._nodes[ending]]) / sum(
                [support for _, support, _ in parents]
            )
            for tag, _, left in parents:
                counts[tag] = min(left * share, 3.0)
        for tag, support, _ in self._nodes[ending]:
            counts[tag] = support
        total = sum(counts) + _SMOOTHING
        return [(count + _SMOOTHING * earlier) / total for count, earlier in zip(counts, above, strict=True)]

    def _combine(self, key: tuple[str, str]) -> list[float]:
        ending, kind = key
        of_kind = self._kinds.get(kind, [0] * self._tag_count)
        prior = self._by_ending[""]
        weights = [
            by_ending * (count + base) / base
            for by_ending, count, base in zip(self._by_ending[ending], of_kind, prior, strict=True)
        ]
        total = sum(weights)
        return [weight / total for weight in weights]
