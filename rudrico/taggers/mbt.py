"""The memory-based tagger of Daelemans, Zavrel and Berck (1996).

It keeps each word of the corpus as a case: the tags decided before it, and its own and the next word's
ambiguity classes. Tagging goes from left to right, and gives each word the tag of the most similar cases,
which igtree.py finds. Unknown words have a case base of their own, made from rare words, with letters in the
place of the class.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, Self

from rudrico.core.base.memo import Memo
from rudrico.taggers.base import Allowed, Progress, Settings, Tagger
from rudrico.taggers.igtree import CHILDREN, RANKING, Case, Node, classify_among, grow, order_by_gain
from rudrico.taggers.lexicon import Corpus, Lexicon

_RARE = 5
_LEAST_SHARE = 0.05  # of a word's occurrences, for a tag to be in its ambiguity class
_UNKNOWN_CLASS = "?"
_OUTSIDE = ""
_MARGIN = 9
_LETTERS = "dafwpshnc"

# A letter of a pattern, and how far it reaches: to a neighbour, or into the word.
Feature = tuple[str, int]


def parse_pattern(pattern: str) -> list[Feature]:
    """Raises ValueError. The letters are in docs/taggers.md."""
    if not pattern or set(pattern) - set(_LETTERS) or max(map(pattern.count, pattern)) > _MARGIN:
        raise ValueError(
            f"a pattern is made of the letters {' '.join(_LETTERS)}, each at most {_MARGIN} times"
        )
    return [(letter, pattern[: index + 1].count(letter)) for index, letter in enumerate(pattern)]


def _value(feature: Feature, word: str, at: int, classes: Sequence[str], decided: Sequence[str]) -> str:
    letter, reach = feature
    if letter == "d":
        return decided[at - reach]
    if letter in "af":
        return classes[at + reach * (letter == "a")]
    if letter in "ps":
        if reach > len(word):
            return ""
        return word[reach - 1] if letter == "p" else word[-reach]
    if letter == "w":
        return word
    if letter == "h":
        is_so = "-" in word
    elif letter == "n":
        is_so = any(map(str.isdigit, word))
    else:
        is_so = word[:1].isupper()
    return "+" if is_so else ""


def _ambiguity_class(lexicon: Lexicon, word: str) -> str:
    counts = lexicon.counts(word) or lexicon.counts(word.lower())
    if not counts:
        return _UNKNOWN_CLASS
    if len(counts) == 1:
        return str(*counts)
    least = min(_LEAST_SHARE * sum(counts.values()), max(counts.values()))
    return " ".join([str(tag) for tag, count in counts.items() if count >= least])


class MemoryTagger(Tagger):
    def __init__(self, data: Mapping[str, Any], lexicon: Lexicon) -> None:
        super().__init__(data, lexicon)
        self._classes: Memo[str, str] = Memo(lambda word: _ambiguity_class(lexicon, word))
        self._known, self._unknown = (
            (data[base]["tree"], [(letter, reach) for letter, reach in data[base]["features"]])
            for base in ("known", "unknown")
        )

    @classmethod
    def train(cls, corpus: Corpus, lexicon: Lexicon, settings: Settings, progress: Progress) -> Self:
        features = {
            "known": parse_pattern(settings.known_pattern),
            "unknown": parse_pattern(settings.unknown_pattern),
        }
        class_of = {word: _ambiguity_class(lexicon, word) for word in lexicon.entries}
        rare = {word for word, _, _ in lexicon.rare_words(_RARE)}
        seen_once = {word for word in lexicon.entries if sum(lexicon.counts(word).values()) == 1}
        cases: dict[str, Counter[tuple[Case, str]]] = {"known": Counter(), "unknown": Counter()}
        for done, (words, tags, _) in enumerate(corpus):
            progress("collecting cases", done, len(corpus))
            # A word seen once stands in for the unknown neighbours that the tagger will meet.
            around = [_UNKNOWN_CLASS if word in seen_once else class_of[word] for word in words] + [
                _OUTSIDE
            ] * _MARGIN
            decided = [*tags, *[_OUTSIDE] * _MARGIN]
            for at, word in enumerate(words):
                around[at] = class_of[word]
                for base in ("known", "unknown") if word in rare else ("known",):
                    cases[base][
                        tuple([_value(f, word, at, around, decided) for f in features[base]]), tags[at]
                    ] += 1
        data = {}
        for base, of_base in cases.items():
            order = order_by_gain(of_base)
            tree = grow([(case, tag, count) for (case, tag), count in of_base.items()], order, lexicon.tags)
            data[base] = {"features": [features[base][index] for index in order], "tree": tree}
        return cls(data, lexicon)

    def tag(self, words: Sequence[str], allowed: Allowed | None = None) -> list[str]:
        # The margin at the end also stands before the start, through negative indexes.
        classes = [*map(self._classes.__getitem__, words), *[_OUTSIDE] * _MARGIN]
        decided = [_OUTSIDE] * len(classes)
        node: Node
        for at, word in enumerate(words):
            node, features = self._unknown if classes[at] == _UNKNOWN_CLASS else self._known
            if allowed and (tags := allowed[at]):
                values = (_value(feature, word, at, classes, decided) for feature in features)
                decided[at] = classify_among(node, values, tags) or min(
                    tags, key=self.lexicon.numbers.__getitem__
                )
                continue
            for feature in features:
                if not node[CHILDREN]:
                    break
                letter, _ = feature
                child = node[CHILDREN].get(
                    classes[at] if letter == "f" else _value(feature, word, at, classes, decided)
                )
                if child is None:
                    break
                node = child
            decided[at] = node[RANKING][0]
        return decided[:-_MARGIN]
