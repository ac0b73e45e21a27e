"""The order of work: which rule applies next, and where, redoing only what an edit touched."""

from __future__ import annotations

from itertools import pairwise

from rudrico.engine.edits import Edit, spans_after
from rudrico.engine.loops import Loop, LoopGuard
from rudrico.engine.matcher import Matcher
from rudrico.engine.nodes import Classifier, Node
from rudrico.engine.program import WINDOW, Program
from rudrico.engine.rule import CompiledRule
from rudrico.engine.survey import Survey
from rudrico.engine.vectors import bits_from_hex
from rudrico.memo import Memo
from rudrico.model import Sentence, make_sentence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from rudrico.engine.matcher import Match
    from rudrico.model import Segment, Span

    Log = list[Edit | Loop]

_OWN_SPANS = [(index, index) for index in range(200)]


class Engine:
    """Applies a program to one sentence at a time. It keeps tables between sentences, so use one a thread.

    While a sentence is worked on, `_nodes` is its segments followed by a window of end marks, `_first[i]`
    is the first rule not yet ruled out for a match that starts at i, and `_due[i]` is that rule's layer.
    The least of those is the next layer with work, so idle layers cost nothing.
    """

    def __init__(self, program: Program) -> None:
        self.program = program
        self.rules: Memo[int, CompiledRule] = Memo(lambda number: CompiledRule(program, number), program.size)
        # A layer goes by the number of its first rule. One past the last rule stands for none.
        self._layer_of = [
            low for low, high in pairwise([*program.layer_starts, program.size]) for _ in range(low, high)
        ]
        self._layer_of.append(program.size)
        loop_prone = bits_from_hex(program.loop_prone)
        self._may_loop: Memo[int, bool] = Memo(
            lambda low: loop_prone.find(1, low, program.layer_around(low).stop) >= 0, program.size
        )
        self._classifier = Classifier(program)
        self._matcher = Matcher(self._classifier)
        self._ends = [self._classifier.end] * WINDOW
        self._nodes: list[Node] = []
        self._first: list[int] = []
        self._due: list[int] = []
        self._spans: list[Span] | None = None
        self._log: Log | None = None
        # Starts that the exact matcher turned down, each with the furthest reach up to and including it.
        self._rejected: list[tuple[int, int]] = []
        self._surveys: dict[CompiledRule, Survey] = {}

    def apply(self, sentence: Sentence, log: Log | None = None) -> tuple[Sentence, Sequence[Loop]]:
        """The result, and the layers that were undone. `log` receives every edit that stands."""
        if not sentence._segments:
            return sentence, ()
        self._matcher.trim(self._classifier.trim())
        self._nodes = self._classifier.nodes(sentence._segments) + self._ends
        self._scan_all(0)
        self._spans = list(sentence._spans) if sentence._spans else None
        self._log = log
        loops: list[Loop] = []
        while (layer := min(self._due)) < self.program.size:
            guard = LoopGuard(self._nodes, self._spans, len(log or ())) if self._may_loop[layer] else None
            loop = self._run_layer(layer, guard)
            if loop and guard:
                self._nodes, self._spans = guard.nodes, guard.spans or None
                self._scan_all(self.program.layer_around(layer).stop)
                loops.append(loop)
                if log is not None:
                    log[guard.logged :] = [loop]
        return make_sentence(
            [node.segment for node in self._nodes[:-WINDOW]], sentence._layout, self._spans
        ), loops

    def probe(self, rule: int, segments: Sequence[Segment], position: int) -> bool:
        """Whether this rule alone would change something with its body at `position`."""
        return self._matcher.probe(self.rules[rule], self._classifier.nodes(segments) + self._ends, position)

    def _scan_all(self, low: int) -> None:
        self._first = [0] * (len(self._nodes) - WINDOW)
        self._due = [*self._first, self.program.size]
        self._scan(0, len(self._first), low)

    def _scan(self, start: int, stop: int, low: int) -> None:
        """Finds the first rule from `low` on, for each window that starts in this range."""
        nodes, first, due, layer_of = self._nodes, self._first, self._due, self._layer_of
        a, b, c = nodes[start], nodes[start + 1], nodes[start + 2]
        for d in nodes[start + 3 : stop + 3]:
            rules = (a.at0 if start else a.opening) & b.at1
            rules &= c.at2
            rules &= d.at3
            rule = first[start] = rules.find(1, low)
            due[start] = layer_of[rule]
            start += 1
            a, b, c = b, c, d

    def _run_layer(self, low: int, guard: LoopGuard | None) -> Loop | None:
        nodes, first, rules, scan = self._nodes, self._first, self.rules, self._scan
        rejected, surveys, plain = self._rejected, self._surveys, self._matcher.apply_plain
        if rejected or surveys:
            rejected.clear()
            surveys.clear()
        due = self._due
        due[-1] = low  # so that the search always ends
        start = 0
        while (start := due.index(low, start)) < len(first):
            rule = rules[first[start]]
            if rule.target >= 0:
                # One plain filter. Only the windows in which the segment's vector changes are touched.
                position = start + rule.target
                old = nodes[position]
                new = old.filtered.get(rule.choice) or self._classifier.filtered(old, rule.choice)
                if self._log is not None:
                    self._record_filter(rule, start, new)
                nodes[position] = new
                back = (
                    3 if old.at3 is not new.at3 else 2 if old.at2 is not new.at2 else old.at1 is not new.at1
                )
                removed = added = 1
            else:
                if rule.proven and rule.resizes:
                    found = plain(rule, nodes, start + rule.left, start + rule.length)
                else:
                    found = self._confirm(rule, start)
                if found is None:
                    scan(start, start + 1, rule.number + 1)
                    continue
                position, end, replacement = found
                removed, added, back = rule.body, len(replacement), WINDOW - 1
                if loop := self._replace(rule, (start, end), position, replacement, guard):
                    return loop
            touched = position - back if position > back else 0
            scan(touched, position + added, low)
            if touched < start:
                start = touched
            if rejected or surveys:
                start = self._reconsider(start, position, removed, added, low)
        due[-1] = self.program.size
        return None

    def _confirm(self, rule: CompiledRule, start: int) -> Match | None:
        nodes, matcher = self._nodes, self._matcher
        if rule.proven:
            found = matcher.apply_plain(rule, nodes, start + rule.left, start + rule.length)
            matcher.reach = start + rule.length
        elif not rule.unbounded:
            found = matcher.find(rule, nodes, start)
        else:
            survey = self._surveys.get(rule)
            if survey is None:
                survey = self._surveys[rule] = Survey(rule, nodes, len(self._first))
            if not survey.allows(start):
                return None
            found = (
                matcher.find(rule, nodes, start) if rule.unbound else self._first_change(rule, survey, start)
            )
        if found is None:
            rejected = self._rejected
            rejected.append((start, max(matcher.reach, rejected[-1][1]) if rejected else matcher.reach))
        return found

    def _first_change(self, rule: CompiledRule, survey: Survey, start: int) -> Match | None:
        for position in survey.body_positions(start):
            if found := self._matcher.apply_plain(rule, self._nodes, position, position + rule.body):
                if self._log is None:
                    return found
                # Only a trace needs to know where the right context ends.
                return self._matcher.complete(rule, self._nodes, position, {frozenset(): [(position, ())]})
        self._matcher.reach = len(self._first)
        return None

    def _replace(
        self,
        rule: CompiledRule,
        extent: tuple[int, int],
        position: int,
        new: list[Node],
        guard: LoopGuard | None,
    ) -> Loop | None:
        body = slice(position, position + rule.body)
        if self._log is not None:
            self._record(rule, extent, position, new)
        if rule.only_filters:
            self._nodes[body] = new
            return None
        spans = self._spans = self._spans or self._own_spans()
        spans[body] = spans_after(rule, spans[body])
        self._nodes[body] = new
        self._first[body] = self._due[body] = [0] * len(new)
        return guard.check(rule, position, self._nodes, spans) if guard else None

    def _own_spans(self) -> list[Span]:
        count = len(self._first)
        return _OWN_SPANS[:count] if count <= len(_OWN_SPANS) else [(index, index) for index in range(count)]

    def _reconsider(self, start: int, position: int, removed: int, added: int, low: int) -> int:
        """Puts back the rules that were turned down for what the edit has changed. Gives where to resume."""
        rejected = self._rejected
        for survey in self._surveys.values():
            for window in survey.update(position, removed, self._nodes[position : position + added]):
                self._scan(window, window + 1, low)
                start = min(start, window)
        while rejected and (rejected[-1][1] >= position or rejected[-1][0] >= start):
            window = rejected.pop()[0]
            self._scan(window, window + 1, low)
            start = min(start, window)
        return start

    def _record_filter(self, rule: CompiledRule, start: int, new: Node) -> None:
        position = start + rule.left
        replacement = self._nodes[position : position + rule.body]
        replacement[rule.target - rule.left] = new
        self._record(rule, (start, start + rule.length), position, replacement)

    def _record(self, rule: CompiledRule, extent: tuple[int, int], position: int, new: list[Node]) -> None:
        assert self._log is not None
        places = range(position, position + rule.body)
        spans = [self._spans[place] if self._spans else (place, place) for place in places]
        before = [self._nodes[place].segment for place in places]
        self._log.append(Edit(rule, extent, position, before, [node.segment for node in new], spans))
