"""Single-classification ripple-down trees: rules that correct initial tags, with exceptions to exceptions.

From the root, a word takes the first rule that holds, then the first of that rule's exceptions that holds,
and so on. The last rule taken gives its tag. Under "DET stays DET" may stand "but before a verb it is PRON",
and under that "but not if the word is `as`".

No rule is tested by itself. Each is a bit, with the first rule highest, and each word has the bits of the
rules that accept it at each of the five offsets. The AND of five neighbours' bits is every rule that holds
there, and the highest bit that is left among a rule's exceptions is the next rule to take.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rudrico.core.base.memo import Memo
from rudrico.taggers.base import Allowed

# RDRPOSTagger's name for each thing that a rule can test: the offset of the word, and which of its facts.
WORD, TAG, SUFFIX2, SUFFIX3, SUFFIX4 = _FACTS = range(5)
_OFFSETS = range(-2, 3)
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


class RippleRule(NamedTuple):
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


class TreeEntry:
    """A word's initial tag, and the rules that accept it at each offset."""

    __slots__ = ("as_next", "as_previous", "as_second_next", "as_second_previous", "as_target", "tag")

    def __init__(self, tag: str, accepting: Iterable[int]) -> None:
        self.tag = tag
        self.as_second_previous, self.as_previous, self.as_target, self.as_next, self.as_second_next = (
            accepting
        )


class Tree:
    def __init__(self, rules: Sequence[RippleRule]) -> None:
        self.rules = rules
        count = len(rules)
        everything = (1 << count) - 1
        # For each offset and fact: the rules that do not test it, and those that want each value.
        self._indifferent = dict.fromkeys(KEYS.values(), everything)
        self._wanting: dict[tuple[int, int], dict[str, int]] = {
            place: defaultdict(int) for place in self._indifferent
        }
        # By bit length, with the root as 0.
        self._exceptions = [0] * (count + 1)
        self._tags = ["", *[rule.tag for rule in reversed(rules)]]
        ancestors: list[RippleRule] = []
        ancestor_numbers = [0]
        for index, rule in enumerate(rules):
            bit = 1 << (count - 1 - index)
            for key, value in rule.tests.items():
                self._indifferent[KEYS[key]] ^= bit
                self._wanting[KEYS[key]][value] |= bit
            while ancestors and ancestors[-1].depth >= rule.depth:
                ancestors.pop()
                ancestor_numbers.pop()
            self._exceptions[ancestor_numbers[-1]] |= bit
            ancestors.append(rule)
            ancestor_numbers.append(bit.bit_length())
        self._tested = [
            frozenset(
                value for (_, tested), values in self._wanting.items() if tested == fact for value in values
            )
            for fact in _FACTS
        ]
        self._entries = Memo(self._entry_of)
        self._outside = self.entry("", "")

    def entry(self, word: str, tag: str) -> TreeEntry:
        # Values that no rule tests are all alike, so most words share an entry.
        spelling, initial, two, three, four = facts_of(word, tag)
        words, _, twos, threes, fours = self._tested
        return self._entries[
            tag,
            spelling if spelling in words else None,
            initial,
            two if two in twos else None,
            three if three in threes else None,
            four if four in fours else None,
        ]

    def _entry_of(self, key: tuple[str, str | None, str, str | None, str | None, str | None]) -> TreeEntry:
        tag, *facts = key
        accepting = dict.fromkeys(_OFFSETS, -1)  # every bit is set
        for (offset, fact), indifferent in self._indifferent.items():
            value = facts[fact]
            accepting[offset] &= (
                indifferent if value is None else indifferent | self._wanting[offset, fact].get(value, 0)
            )
        return TreeEntry(tag, accepting.values())

    def _holding(self, entries: list[TreeEntry]) -> list[int]:
        around = [self._outside, self._outside, *entries, self._outside, self._outside]
        return [
            a.as_second_previous & b.as_previous & c.as_target & d.as_next & e.as_second_next
            for a, b, c, d, e in zip(around, around[1:], entries, around[3:], around[4:], strict=False)
        ]

    def correct(self, entries: list[TreeEntry], allowed: Allowed | None = None) -> list[str]:
        if allowed:
            return [
                next((rule.tag for rule in reversed(path) if not choices or rule.tag in choices), entry.tag)
                for path, entry, choices in zip(self.paths(entries), entries, allowed, strict=True)
            ]
        exceptions = self._exceptions
        conclusions = self._tags
        tags = []
        for holding, entry in zip(self._holding(entries), entries, strict=True):
            last = 0
            while rule := (holding & exceptions[last]).bit_length():
                last = rule
            tags.append(conclusions[last] if last else entry.tag)
        return tags

    def paths(self, entries: list[TreeEntry]) -> list[list[RippleRule]]:
        """For each word, the rules taken from the root down. The last one decides."""
        paths: list[list[RippleRule]] = []
        for holding in self._holding(entries):
            paths.append([])
            last = 0
            while last := (holding & self._exceptions[last]).bit_length():
                paths[-1].append(self.rules[len(self.rules) - last])
        return paths
