"""What a learned rule may say about a word, and about two neighbours."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from rudrico.core.stats.layout import WORD_FACT
from rudrico.language import tree
from rudrico.learning.habits import Habit
from rudrico.model import OFFSETS, Annotation, Segment, Sentence, fold, nfc

Atom = tuple[str, str]
_MOST_VALUES = 40  # a property with more is a kind of identifier
_AMBIGUITY_CLASSES = 16
_MOST_AGREEING = 3
_MOST_AGREEING_VALUES = 8
_AGREEMENT_LIFT = 0.4
_CAPITAL = r"[A-ZÀ-ÖØ-ÞΑ-ΩА-Я].*"
_starts_with_capital = re.compile(_CAPITAL).fullmatch


def condition(name: str, *values: str) -> tree.Condition:
    return tree.Condition(name, tuple(map(tree.Text, values)))


def can_be_written(text: str) -> bool:
    return text.isprintable() and len(text) < 100


def _atoms(properties: Iterable[Atom]) -> set[Atom]:
    return {(nfc(name), nfc(value)) for name, value in properties if can_be_written(name + value)}


@dataclass(frozen=True, order=True)
class Agreement:
    """The first word has a reading with one tag, and a reading of the second with another agrees with it, or
    none does."""

    first: Atom
    second: Atom
    holds: bool


# For each of a word's readings: its category, and its values of the properties that agree.
_Signature = frozenset[tuple[Atom, tuple[str | None, ...]]]


class _WordFacts(NamedTuple):
    word: Segment  # kept, so that no other can get its id
    facts: tuple[int, ...]
    signature: int


class Facts:
    """Numbers the tests that hold on words. `properties` are the ones to be disambiguated."""

    def __init__(
        self,
        sentences: Sequence[Sentence],
        properties: Sequence[str],
        ignored: Sequence[str],
        habits: Sequence[Habit],
    ) -> None:
        self.habits = habits
        self.properties = properties
        self.tests: list[tree.Test | Agreement] = [tree.Test(())] * 2  # for EDGE_FACT and WORD_FACT
        self.is_target_only = [False] * 2  # a neighbour's ending is more often an accident than a reason
        self.only_beside: dict[int, tuple[str, int]] = {}  # the facts that serve one word, on one side
        self._listed: dict[int, list[tuple[int, int]]] = {}
        self._targets: dict[int, tuple[set[Atom], Annotation]] = {}
        self._numbers: dict[object, int] = {}
        self._known: dict[int, _WordFacts] = {}
        self._signatures: dict[_Signature, int] = {}
        self._signature_list: list[_Signature] = []
        self._agreements: dict[tuple[int, int], tuple[int, ...]] = {}
        counts = Counter(id(word) for sentence in sentences for word in sentence)
        words = {id(word): word for sentence in sentences for word in sentence}
        values: dict[str, set[str]] = defaultdict(set)
        classes: Counter[frozenset[str]] = Counter()
        for key, word in words.items():
            atoms = _atoms(pair for annotation in word.annotations for pair in annotation.properties)
            for name, value in atoms:
                values[name].add(value)
            classes[frozenset(value for name, value in atoms if name == properties[0])] += counts[key]
        self.categories = sorted(values[properties[0]])[:_MOST_VALUES]
        self._details = {name for name in values if len(values[name]) <= _MOST_VALUES} - {
            properties[0],
            *OFFSETS,
            *ignored,
        }
        self._classes = [each for each, _ in classes.most_common() if len(each) > 1][:_AMBIGUITY_CLASSES]
        self.agreeing = _agreeing_properties(
            sentences, words, sorted(n for n in self._details if len(values[n]) <= _MOST_AGREEING_VALUES)
        )

    def number(self, *atoms: tuple[str, ...], every: bool = False) -> int:
        """Each atom is a name and its values."""
        known = self._numbers.get(key := (atoms, every))
        return known or self._add(key, tree.Test(tuple(condition(*atom) for atom in atoms), every=every))

    def _add(self, key: object, test: tree.Test | Agreement, is_target_only: bool = False) -> int:
        if key not in self._numbers:
            self._numbers[key] = len(self.tests)
            self.tests.append(test)
            self.is_target_only.append(is_target_only)
        return self._numbers[key]

    def _pattern(self, pattern: str) -> int:
        test = tree.Test((tree.Condition(tree.SURFACE, (tree.Regex(pattern),)),))
        return self._add(pattern, test, pattern != _CAPITAL)

    def is_surface(self, fact: int) -> bool:
        test = self.tests[fact]
        return isinstance(test, tree.Test) and any(each.name == tree.SURFACE for each in test.conditions)

    def targets(self, reading: Annotation) -> set[Atom]:
        """What a rule may name it by."""
        if id(reading) not in self._targets:
            named = [
                (name, value)
                for name, value in reading.properties
                if name in self._details or name in self.properties
            ]
            self._targets[id(reading)] = _atoms([*named, (tree.LEMMA, reading.lemma)]), reading
        atoms, _ = self._targets[id(reading)]
        return atoms

    def _entry(self, word: Segment) -> _WordFacts:
        if id(word) not in self._known:
            signature = frozenset(
                ((self.properties[0], nfc(category)), tuple([annotation.get(name) for name in self.agreeing]))
                for annotation in word.annotations
                if (category := annotation.get(self.properties[0])) and can_be_written(category)
            )
            if signature not in self._signatures:
                self._signatures[signature] = len(self._signature_list)
                self._signature_list.append(signature)
            self._known[id(word)] = _WordFacts(
                word, tuple(set(self._facts_of(word))), self._signatures[signature]
            )
        return self._known[id(word)]

    def of(self, word: Segment, part: int) -> tuple[int, ...]:
        if id(word) not in self._listed:
            self._listed[id(word)] = list(self._lists_with(word))
        return (
            *self._entry(word).facts,
            *[fact for fact, parts in self._listed[id(word)] if parts >> part & 1],
        )

    def _lists_with(self, word: Segment) -> Iterator[tuple[int, int]]:
        """Each fact of the habits, with the parts in which it holds."""
        main = self.properties[0]
        for name, category, lemmas, beside in self.habits:
            parts = 0
            for each in word.annotations:
                if category in (None, nfc(each.get(main) or "")):
                    parts |= lemmas.get(nfc(each.lemma), 0)
            if parts:
                of_category = [] if category is None else [condition(main, category)]
                listed = tree.Condition(tree.LEMMA, (tree.Reference(name),))
                fact = self._add(name, tree.Test((*of_category, listed)))
                if beside:
                    self.only_beside[fact] = beside
                yield fact, parts

    def _facts_of(self, word: Segment) -> Iterator[int]:
        main = self.properties[0]
        surface = nfc(word.surface)
        readings = [_atoms(annotation.properties) for annotation in word.annotations]
        categories = [{value for name, value in atoms if name == main} for atoms in readings]
        present = set().union(*categories)
        yield WORD_FACT
        for category in (each for each in self.categories if each in present):
            yield self.number((main, category))
            if readings and all(category in of_reading for of_reading in categories):
                yield self.number((main, category), every=True)
        for members in self._classes:
            if readings and all(of_reading & members for of_reading in categories):
                yield self.number((main, *sorted(members)), every=True)
        for atom in sorted(set().union(*readings)):
            name, _ = atom
            if name in self._details:
                yield self.number(atom)
                if all(atom in atoms for atoms in readings):
                    yield self.number(atom, every=True)
        for lemma in sorted({nfc(annotation.lemma) for annotation in word.annotations}):
            if can_be_written(lemma) and lemma[:1].isalpha():  # analysers spell the others differently
                yield self.number((tree.LEMMA, lemma))
        if can_be_written(surface):
            yield self.number((tree.SURFACE, fold(surface)))
        if _starts_with_capital(surface):
            yield self._pattern(_CAPITAL)
        for length in (2, 3):
            if (
                len(surface) > length
                and surface[-length:].isalpha()
                and surface[-length:].islower()
                and "\n" not in surface
            ):
                yield self._pattern(".+" + surface[-length:])

    def between(self, first: Segment, second: Segment) -> tuple[int, ...]:
        key = self._entry(first).signature, self._entry(second).signature
        if key not in self._agreements:
            ones, others = (self._signature_list[signature] for signature in key)
            agreements = {
                Agreement(tag, other, (other, values) in others)
                for tag, values in ones
                if values and None not in values
                for other, _ in others
            }
            self._agreements[key] = tuple(self._add(each, each) for each in sorted(agreements))
        return self._agreements[key]


def _agreeing_properties(
    sentences: Sequence[Sentence], words: dict[int, Segment], names: Sequence[str]
) -> list[str]:
    """The properties that neighbours often have, and share far more often than chance would have it."""
    agreeing = []
    for name in names:
        values = {key: {each.get(name) for each in word.annotations} - {None} for key, word in words.items()}
        sole = {key: of_word.pop() for key, of_word in values.items() if len(of_word) == 1}
        pairs = [
            (sole[id(a)], sole[id(b)])
            for sentence in sentences
            for a, b in pairwise(sentence)
            if id(a) in sole and id(b) in sole
        ]
        if len(pairs) > sum(map(len, sentences)) / 15:
            chance = sum((count / len(pairs)) ** 2 for count in Counter(a for a, _ in pairs).values())
            observed = sum(a == b for a, b in pairs) / len(pairs)
            if observed - chance > _AGREEMENT_LIFT * (1 - chance) > 0:
                agreeing.append((-len(pairs), name))
    return [name for _, name in sorted(agreeing)[:_MOST_AGREEING]]
