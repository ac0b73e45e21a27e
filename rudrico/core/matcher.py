"""The exact matcher: confirms what the vectors only suggest.

It advances all ways of matching together, one item at a time, and merges those that no later item
can tell apart. That keeps backtracking's order without its exponential cost.
"""

from __future__ import annotations

from rudrico.core.consequents import Builder
from rudrico.core.integers import Ints, Rows
from rudrico.core.kinds import Classifier
from rudrico.core.program import WINDOW
from rudrico.core.rules import Negative, Rule, Step, Value
from rudrico.core.ways import Solver, Ways
from rudrico.core.words import Draft, Word, Words
from rudrico.model import nfc


class Matcher:
    """Works on `draft`, whose words are `sentence`. They are followed by a window of end marks.

    A search that succeeds leaves the body's `position`, the `end` of the whole match, and the `replacement`.
    One that fails leaves its `reach`, the furthest position that it looked at.
    """

    def __init__(self, words: Words, classifier: Classifier) -> None:
        self._classifier = classifier
        self._solver = Solver(words, classifier)
        self._builder = Builder(words, classifier, self._solver)
        self.draft = Draft([])
        self.sentence: list[Word] = []
        self.replacement: list[Word] = []
        self.position = self.end = self.reach = 0
        self._ways, self._next, self._first, self._probe = Ways(), Ways(), Ways(), Ways()
        # For each of a rule's searches: the ways through its left context, and how many have been tried.
        self._lefts: list[Ways] = []
        self._tried = Ints()
        self._visited = Rows()
        self._key = Ints()
        self._active, self._reached = Ints(), Ints()  # the steps that a negative context has come to

    def start(self) -> None:
        """For a new generation of words."""
        self._solver.start()
        self._builder.start()

    def accepts(self, step: Step, word: Word) -> bool:
        """Leaving variables aside."""
        kind = self._classifier.kind(word)
        for alternative in step.alternatives:
            if self._classifier.accepts(kind, alternative.pattern):
                return True
        return False

    def find(self, rule: Rule, start: int) -> bool:
        """The rule's first match at `start` that changes something. Its bit must be set in that window."""
        if rule.repeats:
            return self.search(rule, start, -1)
        self.reach = end = start + rule.length
        if rule.steps:
            for place in range(WINDOW, rule.length):
                if not self.accepts(rule.steps[place], self.sentence[start + place]):
                    return False
            if rule.at_end and self.sentence[end] is not self._classifier.end:
                return False
            if rule.needs_search:
                return self.search(rule, start, -1)
        self.end = end
        return self.apply_plain(rule, start + rule.left)

    def apply_plain(self, rule: Rule, position: int) -> bool:
        """For a rule that needs no search, whose outcome depends on the body alone."""
        self._first.begin(position, 0)
        return (
            self._take_body(rule, position)
            and self._builder.apply_in_place(rule, -1, self._first)
            and self._finish(rule, position)
        )

    def _take_body(self, rule: Rule, position: int) -> bool:
        """False if the rule would move text: it has another number of segments, and does not name the gap."""
        if rule.result_count != rule.body and self.draft.may_hold_text:
            for place in range(1, rule.body):
                gap = self.draft.gap(position + place)
                if gap != " " and gap != "" and place not in rule.named_gaps:
                    return False
        gaps = [self.draft.gap(position + place) for place in rule.named_gaps] if rule.named_gaps else None
        self._builder.begin(self.sentence[position : position + rule.body], gaps)
        return True

    def search(self, rule: Rule, start: int, only: int) -> bool:
        """Tries each position at which the left context can end, or `only` that one if it is not -1."""
        self.reach = start
        self._tried.size = 0
        for search in range(rule.searches):
            if search == len(self._lefts):
                self._lefts.append(Ways())
            self._ways.begin(start, rule.variables)
            self._run(rule, 0, rule.left, search)
            self._ways.sort_by_position()
            self._lefts[search].become(self._ways)
            self._tried.add(0)
        lefts = self._lefts[0]
        position, way = -1, 0
        while way < lefts.size:
            if lefts.cells[way] != position:
                position = lefts.cells[way]
                fits = (only < 0 or only == position) and self.accepts(
                    rule.steps[rule.left], self.sentence[position]
                )
                if fits and self._complete(rule, position):
                    return True
            way += lefts.width
        return False

    def _resume(self, search: int, position: int) -> None:
        """Takes up the ways whose left context ends at `position`."""
        lefts = self._lefts[search]
        way = self._tried.cells[search]
        self._ways.reset(lefts.width)
        while way < lefts.size and lefts.cells[way] <= position:
            if lefts.cells[way] == position:
                self._ways.copy(lefts, way)
            way += lefts.width
        self._tried.cells[search] = way

    def _complete(self, rule: Rule, position: int) -> bool:
        for search in range(rule.searches):
            self._resume(search, position)
            self._run(rule, rule.left, rule.length, search)
            if rule.at_end or rule.negatives:
                self._keep_valid_ways(rule, position)
            if not self._ways.size:
                return False
            if not search:
                self._first.reset(self._ways.width)
                self._first.copy(self._ways, 0)
                if not self._take_body(rule, position):
                    return False
            if not self._builder.apply_in_place(rule, search, self._ways):
                return False
        self.end = self._first.cells[0]
        return self._builder.apply_in_place(rule, -1, self._first) and self._finish(rule, position)

    def _finish(self, rule: Rule, position: int) -> bool:
        replacement = self._builder.finish(rule, self._first)
        if replacement is None:
            return False
        self.position, self.replacement = position, replacement
        return True

    def _keep_valid_ways(self, rule: Rule, position: int) -> None:
        """Those that reach `$`, if the rule has it, and under which no negative context matches."""
        ways, kept = self._ways, self._next
        kept.reset(ways.width)
        way = 0
        denied = False
        while way < ways.size:
            if not way or rule.variables:
                denied = False
                for negative in rule.negatives:
                    anchor = position + rule.body if negative.direction > 0 else position
                    denied = denied or self._matches(rule, negative, anchor, ways, way)
            if not denied and (not rule.at_end or self.sentence[ways.cells[way]] is self._classifier.end):
                kept.copy(ways, way)
            way += ways.width
        self._ways, self._next = kept, ways

    def _matches(self, rule: Rule, negative: Negative, position: int, ways: Ways, way: int) -> bool:
        """Goes outwards a word at a time, so it looks no further than the nearest match."""
        self._reached.size = 0
        if self._enter(negative, 0, position):
            return True
        while self._reached.size and (position or negative.direction > 0):
            self._reached.make_set()
            self._active, self._reached = self._reached, self._active
            self._reached.size = 0
            word = self.sentence[position - (negative.direction < 0)]
            position += negative.direction
            self.reach = max(self.reach, position)
            for at in range(self._active.size):
                index = self._active.cells[at]
                step = negative.steps[index]
                if self._holds(rule, step, word, ways, way):
                    if step.unbounded:
                        self._reached.add(index)
                    if self._gap_fits(step.gap_after, position) and self._enter(
                        negative, index + 1, position
                    ):
                        return True
        return False

    def _enter(self, negative: Negative, first: int, position: int) -> bool:
        """Notes the steps that can take the next word, and says whether the context can end here."""
        for index in range(first, len(negative.steps)):
            step = negative.steps[index]
            if not self._gap_fits(step.gap_before, position):
                return False
            self._reached.add(index)
            if not step.optional or not self._gap_fits(step.gap_after, position):
                return False
        return not negative.to_edge or position == (
            len(self.sentence) - WINDOW if negative.direction > 0 else 0
        )

    def _gap_fits(self, values: list[Value] | None, position: int) -> bool:
        if values is None:
            return True
        if not 0 < position < len(self.sentence) - WINDOW:
            return False
        gap = self.draft.gap(position)
        gap = gap if gap.isascii() else nfc(gap)
        for value in values:
            if gap == value.text or (value.pattern is not None and value.pattern.fullmatch(gap)):
                return True
        return False

    def _keep_at_gap(self, values: list[Value]) -> None:
        ways, kept = self._ways, self._next
        kept.reset(ways.width)
        way = 0
        while way < ways.size:
            if self._gap_fits(values, ways.cells[way]):
                kept.copy(ways, way)
            way += ways.width
        self._ways, self._next = kept, ways

    def _run(self, rule: Rule, first: int, stop: int, search: int) -> None:
        """Takes `_ways` through these steps."""
        for index in range(first, stop):
            step = rule.steps[index]
            if step.gap_before is not None:
                self._keep_at_gap(step.gap_before)
            ways, found = self._ways, self._next
            found.reset(ways.width)
            if step.optional:
                self._repeat(rule, step, step.live[search], ways, found)
            else:
                self._advance(rule, step, step.live[search], ways, found)
            self._ways, self._next = found, ways
            if not found.size:
                return
            way = 0
            while way < found.size:
                self.reach = max(self.reach, found.cells[way])
                way += found.width
            if step.gap_after is not None:
                self._keep_at_gap(step.gap_after)

    def _advance(self, rule: Rule, step: Step, live: list[int], ways: Ways, found: Ways) -> None:
        way = 0
        while way < ways.size:
            word = self.sentence[ways.cells[way]]
            if step.slots:
                self._solver.solve(rule, step, word, ways, way, found)
                self._solver.bound(rule, found, live, 0)
            elif self.accepts(step, word):
                found.copy(ways, way)
            way += ways.width
        if step.slots:
            self._solver.settle(rule, found, live, 0)
        way = 0
        while way < found.size:
            found.cells[way] += 1
            way += found.width

    def _repeat(self, rule: Rule, step: Step, live: list[int], ways: Ways, found: Ways) -> None:
        self._visited.clear()
        way = 0
        while way < ways.size:
            start = ways.cells[way]
            self._solver.set_key(self._key, ways, way, live)
            for position in range(start, len(self.sentence) if step.unbounded else start + 2):
                self._key.cells[0] = position
                if self._visited.number(self._key) * ways.width == found.size:
                    reached = found.copy(ways, way)
                    found.cells[reached] = position
                elif step.unbounded:
                    break
                if not self._holds(rule, step, self.sentence[position], ways, way):
                    break
            self._solver.bound(rule, found, live, len(self.sentence))
            way += ways.width

    def _holds(self, rule: Rule, step: Step, word: Word, ways: Ways, way: int) -> bool:
        if not step.slots:
            return self.accepts(step, word)
        self._probe.reset(ways.width)
        self._solver.solve(rule, step, word, ways, way, self._probe)
        return self._probe.size > 0
