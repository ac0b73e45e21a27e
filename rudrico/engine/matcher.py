"""The exact matcher: confirms what the vectors only suggest, and works out the consequent.

It advances all ways of matching together, one item at a time, and merges those that no later item
can tell apart. That keeps backtracking's order without its exponential cost.
"""

from __future__ import annotations

from rudrico import limits
from rudrico.engine.edits import build_segment, same_content
from rudrico.engine.program import WINDOW
from rudrico.engine.rule import CompiledRule, Filter, New, Step
from rudrico.errors import RuleError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence, Sized

    from rudrico.engine.conditions import Bindings
    from rudrico.engine.nodes import Classifier, Node

    # The next position, and the variables so far.
    Way = tuple[int, Bindings]
    # The body's position, the end of the whole match, and what replaces the body.
    Match = tuple[int, int, list[Node]]
    Kept = tuple[tuple[int, ...] | None, ...]

_REMEMBERED = 60_000


class Matcher:
    def __init__(self, classifier: Classifier) -> None:
        self._classifier = classifier
        self._built: dict[tuple[object, ...], list[Node]] = {}
        self._kept: dict[tuple[object, ...], Kept] = {}
        self._solved: dict[tuple[object, ...], list[Bindings]] = {}
        # The furthest position that the last search looked at: an edit beyond it cannot change the answer.
        self.reach = 0

    def trim(self, everything: bool) -> None:
        for table in (self._built, self._kept, self._solved):
            if everything or len(table) > _REMEMBERED:
                table.clear()

    def find(self, rule: CompiledRule, nodes: list[Node], start: int) -> Match | None:
        """The rule's first match at `start` that changes something. Its bit must be set in that window."""
        if rule.repeats:
            return self._search(rule, nodes, start)
        self.reach = end = start + rule.length
        for place in range(WINDOW, rule.length):
            if rule.steps[place].patterns.isdisjoint(nodes[start + place].kind.patterns):
                return None
        if rule.at_end and nodes[end] is not self._classifier.end:
            return None
        position = start + rule.left
        if not rule.unbound:
            return self.apply_plain(rule, nodes, position, end)
        if rule.about_words or not rule.only_filters:
            return self._search(rule, nodes, start)
        return self._agree(rule, nodes, start, end)

    def apply_plain(self, rule: CompiledRule, nodes: list[Node], position: int, end: int) -> Match | None:
        """For a rule without variables, whose outcome depends on the body alone."""
        body = nodes[position : position + rule.body]
        key = (rule, *body)
        replacement = self._built.get(key)
        if replacement is None:
            replacement = self._built[key] = self._replace(rule, body, self._choose(rule, body, {}), ())
        return (position, end, replacement) if replacement else None

    def _agree(self, rule: CompiledRule, nodes: list[Node], start: int, end: int) -> Match | None:
        """For agreement, whose outcome is the same for all words with the same properties."""
        shape = self._classifier.shape
        position = start + rule.left
        body = nodes[position : position + rule.body]
        parts: list[object] = [rule]
        for place, names_words in rule.deciding:
            node = nodes[start + place]
            parts += (node.shape or shape(node), names_words and node.kind)
        key = tuple(parts)
        kept = self._kept.get(key)
        if kept is None:
            ways = {
                slots: self._run(rule, rule.steps, nodes, [(start, rule.unbound)], slots)
                for slots in rule.searches
            }
            kept = self._kept[key] = self._choose(rule, body, ways) if all(ways.values()) else ()
        return (position, end, self._replace(rule, body, kept, ())) if kept else None

    def probe(self, rule: CompiledRule, nodes: list[Node], position: int) -> bool:
        starts = range(1 if rule.at_start else position + 1)
        return any(self._search(rule, nodes, start, position) for start in starts)

    def _search(
        self, rule: CompiledRule, nodes: list[Node], start: int, only: int | None = None
    ) -> Match | None:
        self.reach = start
        opening = rule.steps[rule.left].patterns
        by_position: dict[int, dict[frozenset[int], list[Way]]] = {}
        for slots in rule.searches:
            for way in self._run(rule, rule.steps[: rule.left], nodes, [(start, rule.unbound)], slots):
                if not opening.isdisjoint(nodes[way[0]].kind.patterns):
                    by_position.setdefault(way[0], {}).setdefault(slots, []).append(way)
        for position in sorted(by_position):
            if only in (None, position) and (
                found := self.complete(rule, nodes, position, by_position[position])
            ):
                return found
        return None

    def complete(
        self, rule: CompiledRule, nodes: list[Node], position: int, begun: dict[frozenset[int], list[Way]]
    ) -> Match | None:
        """Finishes the ways whose left context ends at `position`."""
        ways = {}
        for slots, started in begun.items():
            ways[slots] = self._run(rule, rule.steps[rule.left :], nodes, started, slots)
            if rule.at_end:
                ways[slots] = [way for way in ways[slots] if nodes[way[0]] is self._classifier.end]
            if not ways[slots]:
                return None
        body = nodes[position : position + rule.body]
        end, bindings = ways[rule.searches[0]][0]
        replacement = self._replace(rule, body, self._choose(rule, body, ways), bindings)
        return (position, end, replacement) if replacement else None

    def _run(
        self,
        rule: CompiledRule,
        steps: Iterable[Step],
        nodes: list[Node],
        ways: list[Way],
        wanted: frozenset[int],
    ) -> list[Way]:
        for step in steps:
            if step.repeat:
                ways = self._repeat(rule, step, nodes, ways, step.later | wanted | step.slots)
            elif step.slots:
                live = step.later | wanted
                merged: dict[object, Way] = {}
                for position, bindings in ways:
                    for solved in self._solve(rule, step, nodes[position], bindings):
                        merged.setdefault(
                            (position, *[solved[slot] for slot in live]), (position + 1, solved)
                        )
                    _check_size(rule, merged)
                ways = list(merged.values())
            else:
                ways = [
                    (at + 1, bound)
                    for at, bound in ways
                    if not step.patterns.isdisjoint(nodes[at].kind.patterns)
                ]
            if not ways:
                break
            self.reach = max(self.reach, ways[0][0] if len(ways) == 1 else max([way[0] for way in ways]))
        return ways

    def _repeat(
        self, rule: CompiledRule, step: Step, nodes: list[Node], ways: list[Way], live: frozenset[int]
    ) -> list[Way]:
        merged: dict[tuple[int, object], Way] = {}
        for start, bindings in ways:
            values = tuple([bindings[slot] for slot in live])
            for position in range(start, len(nodes) if step.repeat == "*" else start + 2):
                if (position, values) not in merged:
                    merged[position, values] = (position, bindings)
                elif step.repeat == "*":
                    break
                node = nodes[position]
                if step.patterns.isdisjoint(node.kind.patterns):
                    break
                if step.slots and not self._solve(rule, step, node, bindings):
                    break
            _check_size(rule, merged, len(nodes))
        return list(merged.values())

    def _solve(self, rule: CompiledRule, step: Step, node: Node, bindings: Bindings) -> list[Bindings]:
        if step.patterns.isdisjoint(node.kind.patterns):
            return []
        look = node if step.about_words else node.shape or self._classifier.shape(node)
        key = (step, look, step.names_words and node.kind, bindings)
        solved = self._solved.get(key)
        if solved is None:
            found: dict[Bindings, None] = {}
            for pattern, tests in step.alternatives:
                ways = {bindings: None} if pattern in node.kind.patterns else {}
                for test in tests:
                    earlier, ways = ways, {}
                    for way in earlier:
                        ways.update(dict.fromkeys(test.solve(node, way)))
                        _check_size(rule, ways)
                found.update(ways)
            solved = list(found)
            if len(self._solved) > _REMEMBERED:
                self._solved.clear()
            if len(solved) < 16:
                self._solved[key] = solved
        return solved

    def _choose(
        self, rule: CompiledRule, body: Sequence[Node], ways: dict[frozenset[int], list[Way]]
    ) -> Kept:
        """For each result, the annotations its filter keeps, or None if it leaves all. Empty: no match."""
        choices: list[tuple[int, ...] | None] = []
        for place, result in enumerate(rule.results):
            if not isinstance(result, Filter):
                choices.append(None)
                continue
            node = body[place]
            meets = [result.test in tests for tests in node.kind.tests]
            if result.slots:
                distinct = {
                    tuple([bound[slot] for slot in result.slots]): bound for _, bound in ways[result.slots]
                }
                chosen = {
                    index
                    for test in result.tests
                    for bindings in distinct.values()
                    for index, _ in test.solutions(node, bindings)
                }
                meets = [index in chosen for index in range(len(meets))]
            kept = tuple([index for index, met in enumerate(meets) if met == result.keep])
            if meets and not kept:
                return ()
            choices.append(kept if len(kept) < len(meets) else None)
        return tuple(choices) if any(choices) or not rule.only_filters else ()

    def _replace(self, rule: CompiledRule, body: list[Node], kept: Kept, bindings: Bindings) -> list[Node]:
        """The nodes that replace the body; none if the rule would change nothing."""
        if not kept:
            return []
        if rule.only_filters:
            narrowed = self._classifier.narrowed
            return [narrowed(node, some) if some else node for node, some in zip(body, kept, strict=True)]
        segments = [node.segment for node in body]
        same_length = len(rule.results) == len(body)
        replacement = []
        for place, (result, some) in enumerate(zip(rule.results, kept, strict=True)):
            if isinstance(result, New):
                segment = build_segment(result, segments, bindings, place if same_length else None)
                replacement.append(self._classifier.node(segment))
            elif isinstance(result, Filter):
                replacement.append(self._classifier.narrowed(body[place], some) if some else body[place])
            else:
                replacement.append(body[result])
        if same_length and all(map(same_content, segments, [node.segment for node in replacement])):
            return []
        return replacement


def _check_size(rule: CompiledRule, ways: Sized, spare: int = 0) -> None:
    if len(ways) > limits.WAYS_TO_MATCH + spare:
        cause = f"the rule's variables can be bound in more than the limit of {limits.WAYS_TO_MATCH:,} ways"
        raise RuleError(
            f"{cause}: split it into rules with fewer variables", rule.file, rule.line, rule.column
        )
