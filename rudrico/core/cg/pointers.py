"""The tags that point at cohorts, as they are read and written: `#3->2`, `ID:7` and `R:name:7`.

A grammar that has a use for them takes them out of the readings, and follows them to the cohorts that they
mean. They are written anew from the cohorts as those then stand, so no rule can leave one stale.
Only where a tag of the grammar could match them do they also stay on the readings, to be left out in print.

The input's node numbers start again wherever one is no higher than the last. A pointer forwards waits until
its cohort comes, and one whose cohort never does is dropped.
"""

from __future__ import annotations

from rudrico.core.cg.cohorts import Cohort, CohortPrototype, ReadingLine
from rudrico.core.cg.compiled import CompiledGrammar
from rudrico.core.cg.dependencies import Dependencies
from rudrico.core.cg.relations import Relations
from rudrico.core.cg.settings import RunSettings
from rudrico.core.cg.tag_syntax import is_relation_tag

_MOST_WAITING = 10_000
_LONGEST_NUMBER = 15


class InputPointers:
    """Those of one word."""

    def __init__(self) -> None:
        self.node = -1
        self.head = -1
        self.identity = -1
        self.relations: list[tuple[str, int]] = []


class PointerReader:
    def __init__(
        self,
        grammar: CompiledGrammar,
        settings: RunSettings,
        dependencies: Dependencies,
        relations: Relations,
    ) -> None:
        self._dependencies = dependencies
        self._relations = relations
        self._reads_tree = settings.reads_tree
        self._reads_relations = grammar.reads_relations
        self._keeps_tags = grammar.sees_pointers
        self.clear()

    def clear(self) -> None:
        self._highest_node = 0
        self._by_node: dict[int, Cohort] = {}
        self._by_identity: dict[int, Cohort] = {}
        self._children: dict[int, list[Cohort]] = {}
        self._sources: dict[int, list[tuple[Cohort, str]]] = {}

    def take_from(self, prototype: CohortPrototype, prefix: str) -> None:
        """Before its readings are made."""
        pointers = InputPointers()
        for tag in prototype.static_tags:  # a quirk: there it counts, and is printed again as it stands
            if self._take(tag, pointers):
                prototype.pointers = pointers
        for lines in prototype.lines:
            for depth, line in enumerate(lines):
                tags = [tag for tag in line.tags if not self._take(tag.removeprefix(prefix), pointers)]
                if len(tags) < len(line.tags):
                    prototype.pointers = pointers
                    if not self._keeps_tags:
                        lines[depth] = line.with_tags(line.baseform, tuple(tags), "")

    def without_pointers(self, line: ReadingLine, prefix: str) -> ReadingLine:
        """For a grammar whose readings keep them."""
        pointers = InputPointers()
        return line.with_texts(
            [text for text in line.texts() if not self._take(text.removeprefix(prefix), pointers)]
        )

    def _take(self, tag: str, pointers: InputPointers) -> bool:
        """Whether it is a pointer."""
        if self._reads_tree and tag.startswith("#"):
            node, _, head = tag[1:].replace("→", "->").partition("->")
            if _is_number(node) and _is_number(head):
                pointers.node = int(node)
                pointers.head = int(head)
                return True
        if self._reads_relations and tag.startswith("ID:") and _is_number(tag[len("ID:") :]):
            pointers.identity = int(tag[len("ID:") :])
            return True
        if self._reads_relations and is_relation_tag(tag):
            name, _, identity = tag[len("R:") :].rpartition(":")
            if _is_number(identity):
                pointers.relations.append((name, int(identity)))
                return True
        return False

    def breaks_before(self, cohort: Cohort, widest_jump: int) -> bool:
        """For vislcg3's `-D`: whether its number does not go on from the last."""
        pointers: InputPointers | None = cohort.prototype.pointers
        if pointers is None or pointers.node < 0 or not self._highest_node:
            return False
        return not 0 < pointers.node - self._highest_node <= widest_jump

    def connect(self, cohort: Cohort) -> None:
        """For a cohort that has just joined a window."""
        pointers: InputPointers | None = cohort.prototype.pointers
        if pointers is None:
            return
        if pointers.node > 0:
            self._dependencies.is_in_use = True
            if pointers.node <= self._highest_node or len(self._children) > _MOST_WAITING:
                self._by_node.clear()
                self._children.clear()
            self._highest_node = pointers.node
            if pointers.head == 0:
                cohort.parent = cohort.window.cohorts[0]
            elif pointers.head < pointers.node:
                cohort.parent = self._by_node.get(pointers.head)
            elif pointers.head > pointers.node:
                self._children.setdefault(pointers.head, []).append(cohort)
            self._by_node[pointers.node] = cohort
            for child in self._children.pop(pointers.node, ()):
                child.parent = cohort
        if pointers.identity >= 0:
            cohort.relations = cohort.relations or {}
            self._by_identity[pointers.identity] = cohort
            for source, name in self._sources.pop(pointers.identity, ()):
                self._relations.relate(source, name, cohort)
        if len(self._sources) > _MOST_WAITING:
            self._sources.clear()
        for name, identity in pointers.relations:
            cohort.relations = cohort.relations or {}
            if identity in self._by_identity:
                self._relations.relate(cohort, name, self._by_identity[identity])
            else:
                self._sources.setdefault(identity, []).append((cohort, name))

    def release(self, cohort: Cohort) -> None:
        """For one that has been written. Nothing more can point at it, and it keeps no other alive."""
        pointers: InputPointers | None = cohort.prototype.pointers
        if pointers is not None:
            if self._by_node.get(pointers.node) is cohort:
                del self._by_node[pointers.node]
            if self._by_identity.get(pointers.identity) is cohort:
                del self._by_identity[pointers.identity]
        cohort.parent = None
        cohort.former_parents = None
        cohort.relations = None


class PointerWriter:
    def __init__(
        self,
        grammar: CompiledGrammar,
        settings: RunSettings,
        dependencies: Dependencies,
        relations: Relations,
    ) -> None:
        self._dependencies = dependencies
        self._relations = relations
        self._builds_tree = grammar.builds_tree
        self._prints_ids = settings.print_ids
        self._is_absolute = settings.dep_absolute
        self._arrow = "→" if settings.unicode_tags else "->"
        self._place_digits = len(str(settings.hard_limit))

    def tags_of(self, cohort: Cohort, numbers: dict[Cohort, int] | None) -> tuple[str, ...]:
        """With `numbers`, those of its sentence's cohorts, that sentence is one tree.

        A cohort without a parent points at itself. In a stream, CG-3 writes no dependency at all until it has
        met or tried the first.
        """
        tags = []
        if numbers is None:
            if self._dependencies.is_in_use and not cohort.is_removed:
                tags.append(self._link_in_window(cohort))
        elif (self._dependencies.is_in_use or self._builds_tree) and cohort in numbers:
            number = numbers[cohort]
            if cohort.parent is None:
                head = number
            else:
                head = numbers.get(cohort.parent, number) if cohort.parent.at else 0
            tags.append(f"#{number}{self._arrow}{head}")
        if cohort.relations is not None or self._prints_ids:
            tags += [f"ID:{cohort.identity}", *self._relations.tags_of(cohort)]
        return tuple(tags)

    def _link_in_window(self, cohort: Cohort) -> str:
        parent = cohort.parent
        # A quirk: CG-3 has forgotten the windows that it has printed.
        if parent is None or (
            parent.at and (parent.is_removed or parent.window.number < cohort.window.number)
        ):
            parent = cohort
        if self._is_absolute:
            return f"#{cohort.identity}{self._arrow}{parent.identity}"
        if not self._dependencies.has_spanned:
            return f"#{cohort.at}{self._arrow}{parent.at}"
        node = f"{cohort.window.number}{str(cohort.at).zfill(self._place_digits)}"
        head = f"{parent.window.number}{str(parent.at).zfill(self._place_digits)}"
        return f"#{node}{self._arrow}{head}"

    def as_cg_proc_writes(self, tags: tuple[str, ...], is_main: bool, is_first: bool) -> tuple[str, ...]:
        """Of a reading's parts, the main one has the relations, the first the link, and none the ID."""
        relations = [tag for tag in tags if is_main and is_relation_tag(tag)]
        links = [tag.replace("->", "→") for tag in tags if is_first and tag.startswith("#")]
        return (*relations, *links)

    def logged_tags(self, cohort: Cohort) -> tuple[str, ...]:
        """A log shows only the pointers that there are."""
        parent = cohort.parent
        tags = () if parent is None else (f"#{cohort.at}{self._arrow}{parent.at}",)
        if cohort.relations is None:
            return tags
        return (*tags, f"ID:{cohort.identity}", *self._relations.tags_of(cohort))


def _is_number(text: str) -> bool:
    return text.isascii() and text.isdecimal() and len(text) <= _LONGEST_NUMBER
