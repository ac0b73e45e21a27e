"""From what the rules can see of a segment to its bit vectors."""

from __future__ import annotations

from operator import invert

from bitarray import bitarray

from rudrico.engine.program import ALWAYS, AMBIGUOUS, OPENING, Program, decode
from rudrico.memo import Memo

TYPE_CHECKING = False
if TYPE_CHECKING:
    Numbers = frozenset[int]
    # The atoms that the surface meets, and those that each annotation meets.
    Look = tuple[Numbers, tuple[Numbers, ...]]
    # A pattern, the facts that it needs and those that it forbids. A fact is a test that some annotation
    # meets, or `~test` if all do.
    _Pattern = tuple[int, Numbers, Numbers]

_NOTHING: Numbers = frozenset()
_MOST_BYTES = 80_000_000


def bits_from_hex(text: str) -> bitarray:
    bits = bitarray()
    bits.frombytes(bytes.fromhex(text))
    return bits


class Kind:
    """A class of segments that no vector tells apart."""

    __slots__ = ("look", "narrowings", "patterns", "tests", "vectors")

    def __init__(self, look: Look, tests: list[Numbers], patterns: Numbers, vectors: list[bitarray]) -> None:
        self.look = look
        self.tests = tests  # for each annotation, those it meets
        self.patterns = patterns
        self.vectors = vectors
        self.narrowings: dict[int, tuple[tuple[int, ...], Kind]] = {}


class Kinds(dict["Look", Kind]):
    """Each kind is made when it is first looked up.

    Most patterns say nothing about surfaces and lemmas. Their vectors are made once for all words with the
    same properties, and a word that some rule names adds its few bits to a copy.
    """

    def __init__(self, program: Program) -> None:
        self._program = program
        self._tests = Memo(self._tests_met)
        self._tests_under = Memo(self._decode_atom, len(program.atom_records))
        self._patterns_under = Memo(self._decode_test, len(program.test_records))
        # These grow as records are decoded, and never beyond the program.
        self._served: dict[int, list[tuple[int, list[int]]]] = {}
        self._word_facts: set[int] = set()
        self._bases: dict[Numbers, tuple[Numbers, list[bitarray], list[_Pattern]]] = {}
        self._vectors: dict[tuple[int, ...], bitarray] = {}
        self._bytes = 0
        self._blank = [self._with_stop_bit(text) for text in program.ended]
        self._blank.append(self._blank[0])
        edge = [self._blank[place] | self._with_stop_bit(text) for place, text in enumerate(program.at_edge)]
        self.end = Kind((_NOTHING, ()), [], _NOTHING, [*edge, edge[0]])

    def _with_stop_bit(self, text: str) -> bitarray:
        """One more bit, always set, so that a search for the first rule never fails."""
        bits = bits_from_hex(text)[: self._program.size]
        bits.append(1)
        return bits

    def trim(self) -> bool:
        """Starts afresh if the bound is passed, and says whether it did."""
        if self._bytes < _MOST_BYTES:
            return False
        self._bytes = 0
        for table in (self, self._bases, self._vectors):
            table.clear()
        return True

    def _decode_atom(self, atom: int) -> list[tuple[int, Numbers]]:
        records = decode(self._program.atom_records[atom])
        self._word_facts.update(
            [fact for test, _, about_words in records if about_words for fact in (test, ~test)]
        )
        return [(test, frozenset(atoms)) for test, atoms, _ in records]

    def _decode_test(self, test: int) -> tuple[list[_Pattern], list[_Pattern]]:
        """The patterns indexed under a test: those that are not about words, and those that are."""
        groups: tuple[list[_Pattern], list[_Pattern]] = ([], [])
        for pattern, needed, forbidden, about_words, served in decode(self._program.test_records[test]):
            self._served[pattern] = served
            groups[about_words].append((pattern, frozenset(needed), frozenset(forbidden)))
        return groups

    def _tests_met(self, atoms: Numbers) -> Numbers:
        atoms |= {ALWAYS}
        under = self._tests_under
        return frozenset([test for atom in atoms for test, needed in under[atom] if needed <= atoms])

    def __missing__(self, look: Look) -> Kind:
        of_surface, of_annotations = look
        tests = [self._tests[atoms | of_surface if of_surface else atoms] for atoms in of_annotations]
        if len(tests) > 1:
            facts = _NOTHING.union(*tests, (AMBIGUOUS,), map(invert, tests[0].intersection(*tests)))
        else:
            facts = tests[0].union(map(invert, tests[0])) if tests else self._tests[of_surface]
        general = facts - self._word_facts
        patterns, vectors, candidates = self._bases.get(general) or self._base(general)
        for fact in facts - general:
            if fact >= 0:
                candidates = candidates + self._patterns_under[fact][1]
        if own := _accepted(candidates, facts):
            patterns, vectors = patterns.union(own), self._with_patterns(vectors, own)
        self._bytes += 600 + 40 * (len(patterns) + len(tests))
        kind = self[look] = Kind(look, tests, patterns, vectors)
        return kind

    def _base(self, facts: Numbers) -> tuple[Numbers, list[bitarray], list[_Pattern]]:
        groups = [self._patterns_under[fact] for fact in facts if fact >= 0]
        patterns = _accepted([pattern for general, _ in groups for pattern in general], facts)
        undecided = [pattern for _, about_words in groups for pattern in about_words]
        self._bases[facts] = frozenset(patterns), self._with_patterns(self._blank, patterns), undecided
        self._bytes += 600 + 40 * (len(facts) + len(patterns))
        return self._bases[facts]

    def _with_patterns(self, vectors: list[bitarray], patterns: list[int]) -> list[bitarray]:
        """Equal vectors are one object, by which the agenda sees what an edit leaves alone."""
        additions: dict[int, list[tuple[int, list[int]]]] = {}
        for pattern in sorted(patterns):
            for place, rules in self._served[pattern]:
                additions.setdefault(place, []).append((pattern, rules))
        vectors = vectors[:]
        # Rules without `^` serve at the start of a sentence too.
        if 0 in additions and (OPENING in additions or vectors[OPENING] is not vectors[0]):
            additions[OPENING] = additions.get(OPENING, []) + additions[0]
        shares_opening = OPENING not in additions and vectors[OPENING] is vectors[0]
        for place, added in additions.items():
            key = (place, id(vectors[place]), *[pattern for pattern, _ in added])
            if key not in self._vectors:
                vector = self._vectors[key] = vectors[place].copy()
                for _, rules in added:
                    vector[rules] = 1
                self._bytes += vector.nbytes + 8 * len(key) + 200
            vectors[place] = self._vectors[key]
        if shares_opening:
            vectors[OPENING] = vectors[0]
        return vectors


def _accepted(candidates: list[_Pattern], facts: Numbers) -> list[int]:
    return [
        pattern
        for pattern, needed, forbidden in candidates
        if needed <= facts and forbidden.isdisjoint(facts)
    ]
