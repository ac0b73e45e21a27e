"""From a segment to its bit vectors, computed once for all segments that look alike to the rules."""

from __future__ import annotations

from bitarray import bitarray

from rudrico.engine.program import ALWAYS, AMBIGUOUS, ANNOTATED, OPENING, WINDOW, Program, decode
from rudrico.engine.values import ValueIndex
from rudrico.memo import Memo
from rudrico.model import Segment, narrowed, nfc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from rudrico.model import Outline, Properties

    Numbers = frozenset[int]
    # The atoms that the surface meets, then those that each annotation meets.
    Look = tuple[Numbers, tuple[Numbers, ...]]
    _Needs = tuple[int, Numbers, Numbers, Numbers, Numbers]

_NOTHING: Numbers = frozenset()
_NODES = 90_000
_KINDS = 30_000
_VECTOR_BYTES = 80_000_000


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
        self.narrowings: dict[int, tuple[int, ...]] = {}


class Node:
    """A segment as the agenda sees it. `at0` to `at3` are the rules that accept it at each place."""

    __slots__ = ("at0", "at1", "at2", "at3", "filtered", "kind", "opening", "segment", "shape")

    def __init__(self, segment: Segment, kind: Kind) -> None:
        self.segment = segment
        self.kind = kind
        self.at0, self.at1, self.at2, self.at3, self.opening = kind.vectors
        self.filtered: dict[int | tuple[int, ...], Node] = {}
        self.shape: object = None


class Classifier:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._values = {name: ValueIndex(program, name) for name in program.literals}
        self._surfaces = self._values.pop("surface", None) or ValueIndex(program, "surface")
        self._lemmas = self._values.pop("lemma", None)
        self._property_atoms = Memo(self._atoms_of_properties)
        self._outline_atoms = Memo(self._atoms_of_outline, 10_000)
        self._lemma_atoms = Memo(self._lemmas.atoms, 500_000, len) if self._lemmas else None
        self._tests = Memo(self._tests_met)
        self._kinds = Memo(self._kind, _KINDS * 4, lambda look: 2 + len(look[1]))
        self._tests_under = Memo(self._decode_atom, len(program.atom_records))
        self._patterns_under = Memo(self._decode_test, len(program.test_records))
        # These grow as patterns are decoded, and never beyond the program.
        self._served: dict[int, list[list[int]]] = {}
        self._serving: list[set[int]] = [set() for _ in range(WINDOW + 1)]
        self._about_words: set[int] = set()
        self._vectors: list[dict[Numbers, bitarray]] = [{} for _ in range(WINDOW + 1)]
        self._blank = [self._with_stop_bit(text) for text in (*program.ended, program.ended[0])]
        edge = [self._blank[place] | self._with_stop_bit(text) for place, text in enumerate(program.at_edge)]
        self.end = Node(Segment(""), Kind((_NOTHING, ()), [], _NOTHING, [*edge, edge[0]]))
        self._nodes: dict[int, Node] = {}
        self._shapes: Memo[tuple[object, ...], object] = Memo(lambda _: object())
        self._weight = 0
        self._vector_bytes = 0

    def _with_stop_bit(self, text: str) -> bitarray:
        """One more bit, always set, so that a search for the first rule never fails."""
        bits = bits_from_hex(text)[: self._program.size]
        bits.append(1)
        return bits

    def nodes(self, segments: Sequence[Segment]) -> list[Node]:
        # Readers hand out one object for equal words, and a node keeps its segment's id from being reused.
        known = self._nodes.get
        return [known(id(segment)) or self.node(segment) for segment in segments]

    def trim(self) -> bool:
        """Forgets what has outgrown its bound, and says whether it did."""
        if self._vector_bytes > _VECTOR_BYTES:
            self._vector_bytes = 0
            self._kinds.clear()
            for vectors in self._vectors:
                vectors.clear()
        elif self._weight < _NODES:
            return False
        self._nodes.clear()
        self._weight = 0
        return True

    def node(self, segment: Segment) -> Node:
        outline = segment._outline
        if outline:
            atoms = self._outline_atoms[outline]
        else:
            atoms = tuple([self._property_atoms[annotation._properties] for annotation in segment.annotations])
        if self._lemma_atoms is not None:
            lemmas = segment._lemmas if outline else [annotation._lemma for annotation in segment.annotations]
            if any(of_lemmas := list(map(self._lemma_atoms.__getitem__, lemmas))):
                readings = outline.readings if outline else range(len(atoms))
                atoms = tuple([own | of_lemmas[reading] for own, reading in zip(atoms, readings, strict=True)])
        self._weight += 1 + ((len(segment._text or segment._surface) + 100 * len(atoms)) >> 10)
        node = self._nodes[id(segment)] = Node(segment, self._kinds[self._surfaces.atoms(segment._surface), atoms])
        return node

    def filtered(self, node: Node, choice: int) -> Node:
        """The node after a filter that is known to split it. `choice` is a test to keep, or `~test` to drop."""
        kind = node.kind
        kept = kind.narrowings.get(choice)
        if kept is None:
            test, keep = (choice, True) if choice >= 0 else (~choice, False)
            kept = tuple([index for index, tests in enumerate(kind.tests) if (test in tests) == keep])
            kind.narrowings[choice] = kept
        result = node.filtered[choice] = self.narrowed(node, kept)
        return result

    def narrowed(self, node: Node, kept: tuple[int, ...]) -> Node:
        result = node.filtered.get(kept)
        if result is None:
            of_surface, atoms = node.kind.look
            kind = self._kinds[of_surface, tuple([atoms[index] for index in kept])]
            result = node.filtered[kept] = Node(narrowed(node.segment, kept), kind)
            self._weight += 1
        return result

    def shape(self, node: Node) -> object:
        """A token shared by nodes that differ only in surface and lemmas, and that no vector tells apart."""
        segment = node.segment
        own = (segment._outline,) if segment._outline else [each._properties for each in segment.annotations]
        node.shape = self._shapes[(node.kind, *own)]
        return node.shape

    def _atoms_of_outline(self, outline: Outline) -> tuple[Numbers, ...]:
        return tuple([self._property_atoms[properties] for properties in outline.properties])

    def _atoms_of_properties(self, properties: Properties) -> Numbers:
        atoms = {ANNOTATED}
        for name, value in properties:
            if index := self._values.get(nfc(name)):
                atoms |= index.atoms(value)
        return frozenset(atoms)

    def _decode_atom(self, atom: int) -> list[tuple[int, Numbers]]:
        return [(test, frozenset(atoms)) for test, atoms in decode(self._program.atom_records[atom])]

    def _decode_test(self, test: int) -> list[_Needs]:
        decoded: list[_Needs] = []
        for pattern, *needs in decode(self._program.test_records[test]):
            some, every, none, not_every = map(frozenset, needs)
            decoded.append((pattern, some, every, none, not_every))
            about_words, self._served[pattern] = decode(self._program.pattern_records[pattern])
            if about_words:
                self._about_words.add(pattern)
            for serving, rules in zip(self._serving, self._served[pattern], strict=True):
                if rules:
                    serving.add(pattern)
        return decoded

    def _tests_met(self, atoms: Numbers) -> Numbers:
        atoms |= {ALWAYS}
        under = self._tests_under
        return frozenset([test for atom in atoms for test, needed in under[atom] if needed <= atoms])

    def _kind(self, look: Look) -> Kind:
        of_surface, of_annotations = look
        tests = [self._tests[atoms | of_surface if of_surface else atoms] for atoms in of_annotations]
        if len(tests) > 1:
            some, every = _NOTHING.union(*tests, (AMBIGUOUS,)), tests[0].intersection(*tests)
        else:
            some, every = (tests[0], tests[0]) if tests else (self._tests[of_surface], _NOTHING)
        under = self._patterns_under
        patterns = frozenset(
            [
                pattern
                for test in some
                for pattern, in_some, in_every, in_none, not_in_every in under[test]
                if in_some <= some
                and in_every <= every
                and in_none.isdisjoint(some)
                and not_in_every.isdisjoint(every)
            ]
        )
        vectors = [self._vector(place, patterns & self._serving[place]) for place in range(WINDOW)]
        # Most kinds open no rule with `^`, and share one vector for both first places.
        at_start = patterns & self._serving[OPENING]
        vectors.append(self._vector(OPENING, at_start) | vectors[0] if at_start else vectors[0])
        self._vector_bytes += vectors[0].nbytes if at_start else 0
        return Kind(look, tests, patterns, vectors)

    def _vector(self, place: int, patterns: Numbers) -> bitarray:
        vector = self._vectors[place].get(patterns)
        if vector is None:
            # The general patterns set most of the bits and are shared by many words, so start from theirs.
            own: Iterable[int] = patterns & self._about_words
            vector = (self._vector(place, patterns.difference(own)) if own else self._blank[place]).copy()
            for pattern in own or patterns:
                vector[self._served[pattern][place]] = 1
            self._vectors[place][patterns] = vector
            self._vector_bytes += vector.nbytes + 40 * len(patterns) + 300
        return vector
