"""RDRPOSTagger's method: a dictionary's initial tags, corrected by a ripple-down tree."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any, Self

from rudrico.core.base.memo import Memo
from rudrico.taggers.base import Allowed, Progress, Settings, Tagger
from rudrico.taggers.lexicon import Corpus, Lexicon, commonest
from rudrico.taggers.ripple import RippleRule, Tree, TreeEntry, spelled

UNKNOWN_WORD = "TAG4UNKN-WORD"
UNKNOWN_CAPITAL = "TAG4UNKN-CAPITAL"
UNKNOWN_NUMBER = "TAG4UNKN-NUM"
DEFAULTS = (UNKNOWN_WORD, UNKNOWN_CAPITAL, UNKNOWN_NUMBER)
# By a suffix's length: the shortest word that has one, and the count that its commonest tag must reach.
_SHORTEST_WORD = {5: 6, 4: 5, 3: 4, 2: 4}
_LEAST_COUNT = {5: 2, 4: 3, 3: 4, 2: 5}
_has_digit = re.compile("[0-9]").search


def initial_tag(dictionary: Mapping[str, str], word: str) -> str:
    if tag := dictionary.get(word) or dictionary.get(word.lower()):
        return tag
    if word == "''" and (tag := dictionary.get(".") or dictionary.get(",")):
        return tag
    if _has_digit(word):
        return dictionary[UNKNOWN_NUMBER]
    for length, shortest in _SHORTEST_WORD.items():
        if len(word) >= shortest and (tag := dictionary.get(".*" + word[-length:])):
            return tag
    return dictionary[UNKNOWN_CAPITAL if word[:1].isupper() else UNKNOWN_WORD]


def _guessing_entries(words: Mapping[str, str]) -> tuple[dict[str, str], dict[str, str]]:
    """The defaults and the suffixes. Each distinct word counts once."""
    classes: dict[str, Counter[str]] = defaultdict(Counter)
    suffixes: dict[str, Counter[str]] = defaultdict(Counter)
    for word, tag in words.items():
        kind = UNKNOWN_CAPITAL if word[:1].isupper() else UNKNOWN_WORD
        if _has_digit(word):
            kind = UNKNOWN_NUMBER
        classes[kind][tag] += 1
        for length, shortest in _SHORTEST_WORD.items():
            if kind != UNKNOWN_NUMBER and len(word) >= shortest:
                suffixes[word[-length:]][tag] += 1
    fallback = classes[UNKNOWN_WORD] or Counter(words.values())
    best = {suffix: tags.most_common(1)[0] for suffix, tags in suffixes.items()}
    return (
        {kind: commonest(classes[kind] or fallback) for kind in DEFAULTS},
        {".*" + suffix: tag for suffix, (tag, count) in best.items() if count >= _LEAST_COUNT[len(suffix)]},
    )


class TreeTagger(Tagger):
    """A tagger whose last word is had by a tree."""

    def __init__(self, data: Mapping[str, Any], lexicon: Lexicon) -> None:
        super().__init__(data, lexicon)
        self.tree = Tree([RippleRule(*rule) for rule in data["rules"]])

    def entries(self, words: Sequence[str], allowed: Allowed | None = None) -> list[TreeEntry]:
        raise NotImplementedError

    def tag(self, words: Sequence[str], allowed: Allowed | None = None) -> list[str]:
        return self.tree.correct(self.entries(words, allowed), allowed)


class RdrTagger(TreeTagger):
    def __init__(self, data: Mapping[str, Any], lexicon: Lexicon) -> None:
        super().__init__(data, lexicon)
        self.dictionary: dict[str, str] = data["dictionary"]
        self._entries = Memo(self._entry_of)

    @classmethod
    def train(cls, corpus: Corpus, lexicon: Lexicon, settings: Settings, progress: Progress) -> Self:
        from rudrico.taggers.ripple_learning import learn_tree

        spellings = {word: re.sub('["“”]', "''", spelled(word)) for word in lexicon.entries}
        counts: dict[str, Counter[int]] = defaultdict(Counter)
        for word, spelling in spellings.items():
            counts[spelling].update(lexicon.counts(word))
        words = {word: lexicon.tags[commonest(tags)] for word, tags in counts.items()}
        defaults, suffixes = _guessing_entries(words)
        # Without the words seen once, the training text has unknown words for rules to be learned on.
        reduced = {word: tag for word, tag in words.items() if counts[word].total() > 1} | defaults | suffixes
        initial = {word: initial_tag(reduced, spelling) for word, spelling in spellings.items()}
        sentences = [
            ([spellings[w] for w in sentence], [initial[w] for w in sentence], tags)
            for sentence, tags, _ in corpus
        ]
        dictionary = defaults | dict(sorted(words.items())) | suffixes
        return cls({"dictionary": dictionary, "rules": learn_tree(sentences, settings, progress)}, lexicon)

    def _entry_of(self, word: str) -> TreeEntry:
        word = spelled(word)
        return self.tree.entry(word, initial_tag(self.dictionary, word))

    def entries(self, words: Sequence[str], allowed: Allowed | None = None) -> list[TreeEntry]:
        entries = list(map(self._entries.__getitem__, words))
        for index, tags in enumerate(allowed or ()):
            if tags and entries[index].tag not in tags:
                seen = [
                    tag
                    for word in (words[index], words[index].lower())
                    for tag, _ in self.lexicon.readings(word)
                ]
                tag = next(tag for tag in (*seen, *self.lexicon.tags) if tag in tags)
                entries[index] = self.tree.entry(spelled(words[index]), tag)
        return entries
