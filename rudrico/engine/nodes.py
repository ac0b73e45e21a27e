"""Segments as the agenda sees them, each worked out once however often it occurs."""

from __future__ import annotations

from rudrico.engine.program import ANNOTATED, Program
from rudrico.engine.values import ValueIndex
from rudrico.engine.vectors import Kind, Kinds
from rudrico.memo import Memo
from rudrico.model import NO_NODE, Segment, narrowed, nfc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from rudrico.engine.vectors import Numbers
    from rudrico.model import Outline, Properties

_MOST_NODES = 90_000
_NEVER_FILTERED: dict[int | tuple[int, ...], Node] = {}  # shared by most nodes, and never written to


class Node:
    """`at0` to `at3` are the rules that accept the segment at each place."""

    __slots__ = ("at0", "at1", "at2", "at3", "filtered", "kind", "opening", "owner", "segment", "shape")

    def __init__(self, segment: Segment, kind: Kind, owner: Classifier | None = None) -> None:
        self.owner = owner
        self.segment = segment
        self.kind = kind
        self.at0, self.at1, self.at2, self.at3, self.opening = kind.vectors
        self.filtered: dict[int | tuple[int, ...], Node] = _NEVER_FILTERED
        self.shape: object = None


class Classifier:
    def __init__(self, program: Program) -> None:
        self._values = {
            name: ValueIndex(program, name) for name in program.literals.keys() - {"surface", "lemma"}
        }
        self._surfaces = ValueIndex(program, "surface")
        lemmas = ValueIndex(program, "lemma") if "lemma" in program.literals else None
        self._lemma_atoms = Memo(lemmas.atoms, 500_000, len) if lemmas else None
        self._property_atoms = Memo(self._atoms_of_properties)
        self._outline_atoms = Memo(self._atoms_of_outline, 10_000)
        self._shapes: Memo[tuple[Properties, ...], object] = Memo(lambda _: object())
        self._kinds = Kinds(program)
        self._attached: list[Segment] = []
        self._weight = 0
        self.end = Node(Segment(""), self._kinds.end)

    def trim(self) -> bool:
        """Forgets what has outgrown its bound, and says whether it did."""
        if not self._kinds.trim() and self._weight < _MOST_NODES:
            return False
        # A segment and its node hold each other, and would otherwise wait for the garbage collector.
        for segment in self._attached:
            segment._node = NO_NODE
        self._attached.clear()
        self._weight = 0
        return True

    def nodes(self, segments: Sequence[Segment]) -> list[Node]:
        # Readers hand out one object for equal words, and it carries its node: a table would miss the caches.
        return [node if (node := segment._node).owner is self else self.node(segment) for segment in segments]

    def node(self, segment: Segment) -> Node:
        outline = segment._outline
        if outline:
            atoms = self._outline_atoms[outline]
        else:
            atoms = tuple([self._property_atoms[each._properties] for each in segment.annotations])
        if self._lemma_atoms is not None:
            lemmas = segment._lemmas if outline else [each._lemma for each in segment.annotations]
            if any(found := list(map(self._lemma_atoms.__getitem__, lemmas))):
                readings = outline.readings if outline else range(len(atoms))
                atoms = tuple([own | found[reading] for own, reading in zip(atoms, readings, strict=True)])
        self._weight += 1 + ((len(segment._text or segment._surface) + 100 * len(atoms)) >> 10)
        kind = self._kinds[self._surfaces.atoms(segment._surface), atoms]
        node = segment._node = Node(segment, kind, self)
        self._attached.append(segment)
        return node

    def filtered(self, node: Node, choice: int) -> Node:
        """After a filter that is known to split the node. `choice` is a test to keep, or `~test` to drop."""
        kind = node.kind
        if choice not in kind.narrowings:
            test, keep = (choice, True) if choice >= 0 else (~choice, False)
            kept = tuple([index for index, tests in enumerate(kind.tests) if (test in tests) == keep])
            kind.narrowings[choice] = kept, self._narrowed_kind(kind, kept)
        result = self.narrowed(node, *kind.narrowings[choice])
        node.filtered[choice] = result
        return result

    def narrowed(self, node: Node, kept: tuple[int, ...], kind: Kind | None = None) -> Node:
        result = node.filtered.get(kept)
        if result is None:
            kind = kind or self._narrowed_kind(node.kind, kept)
            node.filtered = node.filtered or {}
            result = node.filtered[kept] = Node(narrowed(node.segment, kept), kind)
            self._weight += 1
        return result

    def _narrowed_kind(self, kind: Kind, kept: tuple[int, ...]) -> Kind:
        of_surface, atoms = kind.look
        return self._kinds[of_surface, tuple([atoms[index] for index in kept])]

    def shape(self, node: Node) -> object:
        """A token shared by the nodes whose annotations have the same properties."""
        segment = node.segment
        own = (
            segment._outline.properties if segment._outline else [a._properties for a in segment.annotations]
        )
        node.shape = self._shapes[tuple(own)]
        return node.shape

    def _atoms_of_outline(self, outline: Outline) -> tuple[Numbers, ...]:
        return tuple([self._property_atoms[properties] for properties in outline.properties])

    def _atoms_of_properties(self, properties: Properties) -> Numbers:
        atoms = {ANNOTATED}
        for name, value in properties:
            if index := self._values.get(nfc(name)):
                atoms |= index.atoms(value)
        return frozenset(atoms)
