"""Single-classification ripple-down trees: rules that correct initial tags, with exceptions to exceptions."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from rudrico.memo import Memo
from rudrico.taggers.base import Allowed

# RDRPOSTagger's name for each thing that a rule can test: the offset of the word, and which of its facts.
WORD, TAG, SUFFIX2, SUFFIX3, SUFFIX4 = range(5)
KEYS = {
    "prevWord2": (-2, WORD),
    "prevTag2": (-2, TAG),
    "prevWord1": (-1, WORD),
    "prevTag1": (-1, TAG),
    "word": (0, WORD),
    "tag": (0, TAG),
    "nextWord1": (1, WORD),
    "nextTag1": (1, TAG),
    "nextWord2": (2, WORD),
    "nextTag2": (2, TAG),
    "suffixL2": (0, SUFFIX2),
    "suffixL3": (0, SUFFIX3),
    "suffixL4": (0, SUFFIX4),
}
_QUOTES = ('"', "“", "”")


class Rule(NamedTuple):
    """An exception to the nearest earlier rule of smaller depth."""

    depth: int
    tests: dict[str, str]
    tag: str


def spelled(word: str) -> str:
    """A word as rules and lexicon know it. RDRPOSTagger's files can hold neither spaces nor double quotes."""
    if word.isalnum():
        return word
    return "''" if word in _QUOTES else "_".join(word.split()) or "_"


def facts_of(word: str, tag: str) -> tuple[str, str, str, str, str]:
    if len(word) < 4:
        return "" if word == "<W>" else word, "" if tag == "<T>" else tag, "", "", ""
    return word, "" if tag == "<T>" else tag, word[-2:], word[-3:], word[-4:] if len(word) > 4 else ""


# A word's initial tag, then the rules that accept it at each offset from -2 to 2.
Entry = tuple[str, int, int, int, int, int]


class Tree:
    """One bit a rule, the first rule highest. Five ANDs give every rule that holds at a word."""

    def __init__(self, rules: Sequence[Rule]) -> None:
        self.rules = rules
        count = len(rules)
        everything = (1 << count) - 1
        # For each offset and fact: the rules that do not test it, and those that want each value.
        self._silent = dict.fromkeys(KEYS.values(), everything)
        self._wanting: dict[tuple[int, int], dict[str, int]] = {
            place: defaultdict(int) for place in self._silent
        }
        # By bit length, with the root as 0.
        self._exceptions = [0] * (count + 1)
        self._tags = ["", *[rule.tag for rule in reversed(rules)]]
        ancestors = [(0, 0)]
        for index, rule in enumerate(rules):
            bit = 1 << (count - 1 - index)
            for key, value in rule.tests.items():
                self._silent[KEYS[key]] ^= bit
                self._wanting[KEYS[key]][value] |= bit
            while len(ancestors) > 1 and ancestors[-1][0] >= rule.depth:
                ancestors.pop()
            self._exceptions[ancestors[-1][1]] |= bit
            ancestors.append((rule.depth, bit.bit_length()))
        self._tested = [
            frozenset(v for (_, f), own in self._wanting.items() if f == fact for v in own)
            for fact in range(5)
        ]
        self._entries = Memo(self._entry_of)
        self._outside = self.entry("", "")

    def entry(self, word: str, tag: str) -> Entry:
        # Values that no rule tests are all alike, so most words share an entry.
        own, initial, two, three, four = facts_of(word, tag)
        words, _, twos, threes, fours = self._tested
        return self._entries[
            tag,
            own if own in words else None,
            initial,
            two if two in twos else None,
            three if three in threes else None,
            four if four in fours else None,
        ]

    def _entry_of(self, key: tuple[str, str | None, str, str | None, str | None, str | None]) -> Entry:
        masks = [-1] * 5
        for (offset, fact), silent in self._silent.items():
            value = key[fact + 1]
            masks[offset + 2] &= (
                silent if value is None else silent | self._wanting[offset, fact].get(value, 0)
            )
        return key[0], masks[0], masks[1], masks[2], masks[3], masks[4]

    def _holding(self, entries: list[Entry]) -> list[int]:
        around = [self._outside, self._outside, *entries, self._outside, self._outside]
        return [
            a[1] & b[2] & c[3] & d[4] & e[5]
            for a, b, c, d, e in zip(around, around[1:], entries, around[3:], around[4:], strict=False)
        ]

    def correct(self, entries: list[Entry], allowed: Allowed | None = None) -> list[str]:
        if allowed:
            return [
                next((rule.tag for rule in reversed(path) if not own or rule.tag in own), entry[0])
                for path, entry, own in zip(self.paths(entries), entries, allowed, strict=True)
            ]
        exceptions, conclusions = self._exceptions, self._tags
        tags = []
        for holding, entry in zip(self._holding(entries), entries, strict=True):
            last = 0
            while rule := (holding & exceptions[last]).bit_length():
                last = rule
            tags.append(conclusions[last] if last else entry[0])
        return tags

    def paths(self, entries: list[Entry]) -> list[list[Rule]]:
        """For each word, the rules taken from the root down. The last one decides."""
        paths: list[list[Rule]] = []
        for holding in self._holding(entries):
            paths.append([])
            last = 0
            while last := (holding & self._exceptions[last]).bit_length():
                paths[-1].append(self.rules[len(self.rules) - last])
        return paths
