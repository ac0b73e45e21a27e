"""Numbers the atoms, tests and patterns of a rule set, and files each under its rarest part.

core/rewrite/layout.py defines these words, and lists the tables. A thing holds only if all its parts do, so
it is enough to look at it when one of them does, and the rarest wastes the least time. The clause
`surface='a', CAT='det'` is filed under its first atom, so other determiners never look at it.

There is no corpus to count in, so rarity is a guess from the kind of condition.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple
from zlib import crc32

from rudrico.core.base.tables import starts_of, table_of
from rudrico.core.base.texts import comparable
from rudrico.core.rewrite import layout
from rudrico.language import tree

Clause = frozenset[int]

# Ranks of rarity: the higher, the fewer the words that meet such an atom.
_ANYTHING = 0
_ANY_READING = 1
_NEGATION = 2
_PROPERTY = 3
_LEXICAL_REGEX = 4
_LEXICAL_LITERAL = 5


class Pattern(NamedTuple):
    """The numbers of tests, by how many of a word's readings must meet them."""

    of_some: frozenset[int]
    of_every: frozenset[int]
    of_none: frozenset[int]
    not_of_every: frozenset[int]


def _rank(is_negated: bool, is_lexical: bool, has_regex: bool) -> int:
    if is_negated:
        return _NEGATION
    if not is_lexical:
        return _PROPERTY
    return _LEXICAL_REGEX if has_regex else _LEXICAL_LITERAL


class RuleIndexes:
    def __init__(self) -> None:
        self._atoms: dict[object, int] = {"always": layout.ALWAYS, "annotated": layout.ANNOTATED}
        self._atom_ranks = {layout.ALWAYS: _ANYTHING, layout.ANNOTATED: _ANY_READING}
        self._lexical_atoms: set[int] = set()
        self._tests: dict[frozenset[Clause], int] = {
            frozenset({Clause({layout.ALWAYS})}): layout.ALWAYS,
            frozenset(): layout.AMBIGUOUS,
        }
        self._test_ranks = {layout.ALWAYS: _ANYTHING, layout.AMBIGUOUS: _ANY_READING}
        self._patterns: dict[Pattern, int] = {}
        self._served: list[list[list[int]]] = []
        self._literals: dict[str, dict[str, list[int]]] = defaultdict(lambda: defaultdict(list))
        self._regexes: dict[str, list[tuple[int, str, bool]]] = defaultdict(list)
        self._negated: dict[str, list[int]] = defaultdict(list)

    def atom(self, name: str, values: Iterable[tree.Value], negated: bool) -> int:
        is_surface = name == tree.SURFACE
        texts = frozenset(comparable(v.value, is_surface) for v in values if isinstance(v, tree.Text))
        regexes = tuple((v.pattern, v.ignore_case) for v in values if isinstance(v, tree.Regex))
        atom = self._atoms.setdefault((name, texts, regexes, negated), len(self._atoms))
        if atom not in self._atom_ranks:
            literals = self._literals[name]
            for text in sorted(texts):
                literals[text].append(atom)
            self._regexes[name] += [(atom, *regex) for regex in regexes]
            if negated:
                self._negated[name].append(atom)
            is_lexical = is_surface or name == tree.LEMMA
            if is_lexical:
                self._lexical_atoms.add(atom)
            self._atom_ranks[atom] = _rank(negated, is_lexical, bool(regexes))
        return atom

    def test(self, clauses: Iterable[Clause]) -> int:
        key = frozenset(atoms or Clause({layout.ALWAYS}) for atoms in clauses)
        test = self._tests.setdefault(key, len(self._tests))
        if test not in self._test_ranks:
            self._test_ranks[test] = min(max(self._atom_ranks[atom] for atom in atoms) for atoms in key)
        return test

    def pattern(self, pattern: Pattern) -> int:
        number = self._patterns.setdefault(pattern, len(self._patterns))
        if number == len(self._served):
            self._served.append([[] for _ in range(layout.WINDOW)])
        return number

    def serve(self, pattern: int, place: int, rule: int) -> None:
        """Notes that a word which meets the pattern can stand at this place of the rule's window."""
        self._served[pattern][place].append(rule)

    def fields(self, rule_records: list[bytes]) -> dict[str, Any]:
        """Those of CompiledRules that come from the conditions."""
        keys = [
            f"{name}\0{value}".encode("utf-8", "surrogatepass")
            for name, literals in self._literals.items()
            for value in literals
        ]
        buckets: list[list[int]] = [[] for _ in range(len(keys) + 1)]
        for number, key in enumerate(keys):
            buckets[crc32(key) % len(buckets)].append(number)
        tables = {
            "literal_buckets": buckets,
            "literal_atoms": [atoms for literals in self._literals.values() for atoms in literals.values()],
            **self._clause_tables(),
            **self._pattern_tables(),
        }
        records = [*rule_records, *keys]
        return {
            "atom_count": len(self._atoms),
            "names": list(self._literals),
            "records": b"".join(records),
            "record_starts": starts_of(records),
            "regexes": dict(self._regexes),
            "negated": dict(self._negated),
            "tables": {name: table_of(lists) for name, lists in tables.items()},
        }

    def _clause_tables(self) -> dict[str, list[list[int]]]:
        clauses = [
            (test, atoms) for choices, test in self._tests.items() for atoms in sorted(map(sorted, choices))
        ]
        clauses_under: list[list[int]] = [[] for _ in self._atoms]
        for number, (_, atoms) in enumerate(clauses):
            clauses_under[max(atoms, key=self._atom_ranks.__getitem__)].append(number)
        return {
            "clauses_under": clauses_under,
            "clause_atoms": [atoms for _, atoms in clauses],
            "clause_tests": [[test for test, _ in clauses]],
        }

    def _pattern_tables(self) -> dict[str, list[list[int]]]:
        lexical_tests = {
            test
            for clauses, test in self._tests.items()
            if any(atoms & self._lexical_atoms for atoms in clauses)
        }
        patterns_under: list[list[int]] = [[] for _ in range(layout.PATTERN_GROUPS * len(self._tests))]
        for (of_some, of_every, of_none, not_of_every), number in self._patterns.items():
            rarest = max(sorted(of_some | of_every), key=self._test_ranks.__getitem__, default=layout.ALWAYS)
            is_general = lexical_tests.isdisjoint(of_some | of_every | of_none | not_of_every)
            group = layout.GENERAL if is_general else layout.LEXICAL
            patterns_under[layout.PATTERN_GROUPS * rarest + group].append(number)
        return {
            "lexical_tests": [[int(test in lexical_tests) for test in range(len(self._tests))]],
            "patterns_under": patterns_under,
            "needed": [_facts(pattern.of_some, pattern.of_every) for pattern in self._patterns],
            "forbidden": [_facts(pattern.of_none, pattern.not_of_every) for pattern in self._patterns],
            "served": [rules for places in self._served for rules in places],
        }


def _facts(of_some: Iterable[int], of_every: Iterable[int]) -> list[int]:
    facts = [layout.FACTS_PER_TEST * test + layout.SOME_READING for test in of_some]
    facts += [layout.FACTS_PER_TEST * test + layout.EVERY_READING for test in of_every]
    return sorted(facts)
