"""Finds one layer's removal rules. Sets of cases are integers, a bit a case, so a candidate costs two
ANDs."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from heapq import nlargest
from math import log
from typing import NamedTuple

from rudrico.language import tree
from rudrico.learning.facts import Agreement, Atom, Facts, can_be_written
from rudrico.learning.material import Passage
from rudrico.model import Segment, fold, nfc, tag_of
from rudrico.workbench.scoring import tags_of

EDGE = -1  # the fact that the sentence ends just there
_OFFSETS = (0, -1, 1, -2, 2)
_LEAST_SUPPORT = 3
_OWN_RULES_FROM = 40  # cases, for a word to have rules searched for it alone
_BEAM = 3
# By a rule's number of features: how many imaginary cases, at the anchor's usual rate, join its real ones.
# The more features, the more candidates there were, and the likelier that a clean record is luck.
_DOUBT = (1.5, 2.5, 5.0, 9.0)

# An offset from the word, and a fact's number; or the first of two neighbours, and their agreement.
Feature = tuple[int, int | Agreement]


class Case(NamedTuple):
    words: Sequence[Segment]
    index: int  # type: ignore[assignment]
    removable: bool


@dataclass(frozen=True)
class Finding:
    """Remove the readings with `target` from a word that meets `anchor`, where all the features hold."""

    target: Atom
    anchor: Atom
    features: frozenset[Feature]
    support: int


def _removals(word: Segment, gold: frozenset[str], properties: Sequence[str]) -> list[tuple[Atom, bool]]:
    """Each value that a filter could take from the word, and whether the right reading would survive it."""
    right = [annotation for annotation in word.annotations if tag_of(annotation, properties) in gold]
    atoms = {
        pair for annotation in word.annotations for pair in annotation.properties if pair[0] in properties
    }
    return [
        ((nfc(atom[0]), nfc(atom[1])), any(atom not in annotation.properties for annotation in right))
        for atom in sorted(atoms)
        if right
        and can_be_written("".join(atom))
        and any(atom not in each.properties for each in word.annotations)
    ]


def _cases_by_anchor(
    passages: Sequence[Passage], properties: Sequence[str]
) -> dict[tuple[Atom, Atom], list[Case]]:
    cases: dict[tuple[Atom, Atom], list[Case]] = defaultdict(list)
    known: dict[tuple[int, int], list[tuple[Atom, bool]]] = {}
    for passage in passages:
        words = passage.sentence.segments
        for index, (word, gold) in enumerate(zip(words, passage.gold_words(), strict=True)):
            if not gold or len(word.annotations) < 2:
                continue
            if (key := (id(word), id(gold[0]))) not in known:
                known[key] = _removals(word, tags_of(gold[0], properties), properties)
            for target, removable in known[key]:
                case = Case(words, index, removable)
                for other, _ in known[key]:
                    if other != target and other[0] == target[0]:
                        cases[target, other].append(case)
                if can_be_written(word.surface):
                    cases[target, (tree.SURFACE, fold(word.surface))].append(case)
    return cases


def _feature_masks(cases: Sequence[Case], facts: Facts) -> dict[Feature, int]:
    masks: dict[Feature, int] = defaultdict(int)
    for offset in _OFFSETS:
        # Many cases have the same neighbour, whose facts are then spread once.
        by_word: dict[int, int] = defaultdict(int)
        neighbours = {}
        for bit, (words, index, _) in enumerate(cases):
            at = index + offset
            if 0 <= at < len(words):
                by_word[id(words[at])] |= 1 << bit
                neighbours[id(words[at])] = words[at]
                if offset in (-1, 0) and at + 1 < len(words):
                    for agreement in facts.between(words[at], words[at + 1]):
                        masks[offset, agreement] |= 1 << bit
            elif at in (-1, len(words)):
                masks[offset, EDGE] |= 1 << bit
        for key, mask in by_word.items():
            for fact in facts.of(neighbours[key]):
                masks[offset, fact] |= mask
    return masks


class _Anchor:
    def __init__(self, anchor: Atom, cases: Sequence[Case], facts: Facts, strictness: float) -> None:
        self._strictness = strictness
        self._wrong = sum(1 << bit for bit, case in enumerate(cases) if not case.removable)
        self._open = (1 << len(cases)) - 1
        self._usual = (len(cases) - self._wrong.bit_count() + 0.5) / (len(cases) + 1)
        self._features: list[tuple[Feature, int, int | None]] = []
        if self._estimate(len(cases) - self._wrong.bit_count(), 0, 1) < strictness:
            return
        seen = {self._open}
        for feature, mask in _feature_masks(cases, facts).items():
            slot = _surface_slot(feature, facts)
            if mask not in seen and not (slot == 0 and anchor[0] == tree.SURFACE):
                seen.add(mask)
                self._features.append((feature, mask, slot))

    def _estimate(self, right: int, wrong: int, size: int) -> float:
        return (right + _DOUBT[size] * self._usual) / (right + wrong + _DOUBT[size])

    def rules(self) -> Iterator[tuple[frozenset[Feature], int]]:
        """Each rule with the cases that it newly covers, the widest first."""
        while found := self._widest():
            self._open &= ~found[1]
            yield found

    def _widest(self) -> tuple[frozenset[Feature], int] | None:
        wrong = (self._open & self._wrong).bit_count()
        total = self._open.bit_count()
        if total >= _LEAST_SUPPORT and self._estimate(total - wrong, wrong, 0) >= self._strictness:
            return frozenset(), self._open
        least = next(
            (n for n in range(_LEAST_SUPPORT, total + 1) if self._estimate(n, 0, 1) >= self._strictness),
            total + 1,
        )
        removable = self._open & ~self._wrong
        counted = [
            ((mask & removable).bit_count(), (feature, mask, slot)) for feature, mask, slot in self._features
        ]
        counted = sorted([pair for pair in counted if pair[0] >= least], key=lambda pair: -pair[0])
        self._features = [entry for _, entry in counted]
        best, widest = None, least - 1
        beam: list[tuple[frozenset[Feature], int, frozenset[int | None]]] = [
            (frozenset(), self._open, frozenset())
        ]
        for size in range(1, len(_DOUBT)):
            promising = []
            for features, covered, slots in beam:
                good, bad = covered & removable, covered & self._wrong
                for most, (feature, mask, slot) in counted:
                    if most <= widest:
                        break
                    if (right := (good & mask).bit_count()) <= widest or (slot is not None and slot in slots):
                        continue
                    errors = (bad & mask).bit_count()
                    if self._estimate(right, errors, size) >= self._strictness:
                        best, widest = (features | {feature}, covered & mask), right
                    elif errors and bad & mask != bad:
                        promising.append(
                            (right, errors, (features | {feature}, covered & mask, slots | {slot}))
                        )
            beam = self._most_promising(
                [each for each in promising if each[0] > widest], (total - wrong) / max(total, 1)
            )
        return best

    def _most_promising(
        self,
        candidates: list[tuple[int, int, tuple[frozenset[Feature], int, frozenset[int | None]]]],
        rate: float,
    ) -> list[tuple[frozenset[Feature], int, frozenset[int | None]]]:
        """Some for their information gain, and some for being nearly good enough already."""
        cost = self._strictness / (1 - self._strictness) / 3
        gaining = nlargest(_BEAM, candidates, key=lambda c: c[0] * log(c[0] / (c[0] + c[1]) / rate))
        nearly = nlargest(_BEAM, candidates, key=lambda c: c[0] - cost * c[1])
        return list({entry[1]: entry for _, _, entry in gaining + nearly}.values())


def _surface_slot(feature: Feature, facts: Facts) -> int | None:
    """An item may name its surface only once, and a pair of words agree only once."""
    offset, fact = feature
    if isinstance(fact, Agreement):
        return 10 + offset
    return offset if fact != EDGE and facts.tests[fact].conditions[0].name == tree.SURFACE else None


def find_rules(passages: Sequence[Passage], facts: Facts, strictness: float) -> list[Finding]:
    """`strictness` is the precision that each rule must be expected to have on new text."""
    by_anchor = _cases_by_anchor(passages, facts.properties)
    sizes = Counter({key: len(cases) for key, cases in by_anchor.items()})
    covered: set[int] = set()
    findings = []
    # A frequent word follows its own habits, so it comes before the rules for its whole class.
    for target, anchor in sorted(sizes, key=lambda key: (key[1][0] != tree.SURFACE, -sizes[key], key)):
        cases = [case for case in by_anchor[target, anchor] if id(case) not in covered]
        if len(cases) < (_OWN_RULES_FROM if anchor[0] == tree.SURFACE else _LEAST_SUPPORT):
            continue
        for features, mask in _Anchor(anchor, cases, facts, strictness).rules():
            findings.append(Finding(target, anchor, features, mask.bit_count()))
            covered.update(
                id(case) for case, bit in zip(cases, reversed(f"{mask:b}"), strict=False) if bit == "1"
            )
    return findings
