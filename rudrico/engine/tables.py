"""Numbers the atoms, tests and patterns of a rule set, and indexes each under its rarest part."""

from __future__ import annotations

from array import array
from collections import defaultdict
from collections.abc import Iterable
from itertools import accumulate
from typing import Any
from zlib import crc32

from rudrico.core.program import ALWAYS, AMBIGUOUS, ANNOTATED, WINDOW, table_of
from rudrico.language import tree
from rudrico.model import fold, nfc

Atoms = frozenset[int]
# The tests that some annotation, every annotation, none and not every one must meet.
Pattern = tuple[frozenset[int], frozenset[int], frozenset[int], frozenset[int]]


def comparable(name: str, value: str) -> str:
    return fold(value) if name == tree.SURFACE else nfc(value)


class Tables:
    def __init__(self) -> None:
        self._atoms: dict[object, int] = {"always": ALWAYS, "annotated": ANNOTATED}
        self._atom_ranks = [0, 1]
        self._word_atoms: set[int] = set()
        self._tests: dict[frozenset[Atoms], int] = {
            frozenset({Atoms({ALWAYS})}): ALWAYS,
            frozenset(): AMBIGUOUS,
        }
        self._test_ranks = [0, 1]
        self._patterns: dict[Pattern, int] = {}
        self._served: list[list[list[int]]] = []
        self._literals: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        self._regexes: dict[str, list[tuple[int, str, bool]]] = defaultdict(list)
        self._negated: dict[str, list[int]] = defaultdict(list)

    def atom(self, name: str, values: Iterable[tree.Value], negated: bool) -> int:
        texts = frozenset(comparable(name, v.value) for v in values if isinstance(v, tree.Text))
        regexes = tuple((v.pattern, v.ignore_case) for v in values if isinstance(v, tree.Regex))
        atom = self._atoms.setdefault((name, texts, regexes, negated), len(self._atoms))
        if atom == len(self._atom_ranks):
            literals = self._literals[name]
            for text in sorted(texts):
                literals[text].append(atom)
            self._regexes[name] += [(atom, *regex) for regex in regexes]
            if negated:
                self._negated[name].append(atom)
            about_words = name in (tree.SURFACE, tree.LEMMA)
            if about_words:
                self._word_atoms.add(atom)
            # The higher the rank, the fewer the segments that meet the atom.
            self._atom_ranks.append(2 if negated else 3 + about_words + (about_words and not regexes))
        return atom

    def test(self, choices: Iterable[Atoms]) -> int:
        key = frozenset(atoms or Atoms({ALWAYS}) for atoms in choices)
        test = self._tests.setdefault(key, len(self._tests))
        if test == len(self._test_ranks):
            self._test_ranks.append(min(max(self._atom_ranks[atom] for atom in atoms) for atoms in key))
        return test

    def pattern(self, pattern: Pattern) -> int:
        number = self._patterns.setdefault(pattern, len(self._patterns))
        if number == len(self._served):
            self._served.append([[] for _ in range(WINDOW)])
        return number

    def serve(self, pattern: int, place: int, rule: int) -> None:
        self._served[pattern][place].append(rule)

    def fields(self, rule_records: list[bytes]) -> dict[str, Any]:
        word_tests = {
            test
            for choices, test in self._tests.items()
            if any(atoms & self._word_atoms for atoms in choices)
        }
        clauses = [
            (test, atoms) for choices, test in self._tests.items() for atoms in sorted(map(sorted, choices))
        ]
        clauses_under: list[list[int]] = [[] for _ in self._atoms]
        for number, (_, atoms) in enumerate(clauses):
            clauses_under[max(atoms, key=self._atom_ranks.__getitem__)].append(number)
        patterns_under: list[list[int]] = [[] for _ in range(2 * len(self._tests))]
        for (some, every, none, not_every), number in self._patterns.items():
            rarest = max(sorted(some | every), key=self._test_ranks.__getitem__, default=ALWAYS)
            about_words = not word_tests.isdisjoint(some | every | none | not_every)
            patterns_under[2 * rarest + about_words].append(number)
        keys = [
            f"{name}\0{value}".encode("utf-8", "surrogatepass")
            for name, own in self._literals.items()
            for value in own
        ]
        buckets: list[list[int]] = [[] for _ in range(len(keys) + 1)]
        for number, key in enumerate(keys):
            buckets[crc32(key) % len(buckets)].append(number)
        lists = {
            "literal_buckets": buckets,
            "literal_atoms": [atoms for own in self._literals.values() for atoms in own.values()],
            "clauses_under": clauses_under,
            "clause_atoms": [atoms for _, atoms in clauses],
            "clause_tests": [[test for test, _ in clauses]],
            "word_tests": [[int(test in word_tests) for test in range(len(self._tests))]],
            "patterns_under": patterns_under,
            "needed": [_facts(some, every) for some, every, _, _ in self._patterns],
            "forbidden": [_facts(none, not_every) for _, _, none, not_every in self._patterns],
            "served": [rules for places in self._served for rules in places],
        }
        return {
            "atom_count": len(self._atoms),
            "names": list(self._literals),
            "records": b"".join([*rule_records, *keys]),
            "record_starts": array("i", accumulate(map(len, [*rule_records, *keys]), initial=0)),
            "regexes": dict(self._regexes),
            "negated": dict(self._negated),
            "tables": {name: table_of(own) for name, own in lists.items()},
        }


def _facts(of_some: Iterable[int], of_all: Iterable[int]) -> list[int]:
    return sorted([*(2 * test for test in of_some), *(2 * test + 1 for test in of_all)])
