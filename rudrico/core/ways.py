"""The ways in which a rule has matched so far, and how a word's readings extend them."""

from __future__ import annotations

from rudrico import limits
from rudrico.core.integers import Ints, Rows
from rudrico.core.kinds import Classifier
from rudrico.core.rules import Condition, Rule, Step, Test, Value
from rudrico.core.words import Tags, Word, Words
from rudrico.errors import RuleError
from rudrico.model import nfc


class Ways(Ints):
    """In order of preference. A way is `width` cells: the next position, then each variable's value or -1."""

    def __init__(self) -> None:
        Ints.__init__(self)
        self.width = 1

    def reset(self, width: int) -> None:
        self.width = width
        self.size = 0

    def begin(self, position: int, variables: int) -> None:
        self.reset(1 + variables)
        self.add(position)
        for _ in range(variables):
            self.add(-1)

    def copy(self, other: Ways, way: int) -> int:
        """Adds one of another's ways, given as the index of its first cell, and gives its new index."""
        self.extend(other, way, way + self.width)
        return self.size - self.width

    def become(self, other: Ways) -> None:
        self.reset(other.width)
        self.extend(other, 0, other.size)

    def sort_by_position(self) -> None:
        way = self.width
        while way < self.size and self.cells[way - self.width] <= self.cells[way]:
            way += self.width
        if way < self.size:
            order = sorted([(self.cells[way], way) for way in range(0, self.size, self.width)])
            unsorted = Ways()
            unsorted.become(self)
            self.size = 0
            for pair in order:
                self.copy(unsorted, pair[1])


class Solver:
    """Evaluates tests with variables on one word."""

    def __init__(self, words: Words, classifier: Classifier) -> None:
        self._words = words
        self._classifier = classifier
        self._most_ways = limits.WAYS_TO_MATCH
        self._seen = Rows()
        self._key, self._actual = Ints(), Ints()
        self._current, self._following, self._met, self._spare = Ways(), Ways(), Ways(), Ways()
        self.start()

    def start(self) -> None:
        """For a new generation of words."""
        self._tag_values = Ints()

    def merge(self, ways: Ways, live: list[int] | None) -> None:
        """Keeps the first of the ways that agree in their position and in these variables, or in all."""
        if ways.size <= ways.width:
            return
        self._seen.clear()
        size = way = 0
        while way < ways.size:
            self.set_key(self._key, ways, way, live)
            if self._seen.number(self._key) * ways.width == size:
                for at in range(ways.width):
                    ways.cells[size + at] = ways.cells[way + at]
                size += ways.width
            way += ways.width
        ways.size = size

    def set_key(self, key: Ints, ways: Ways, way: int, live: list[int] | None) -> None:
        key.size = 0
        key.extend(ways, way, way + (ways.width if live is None else 1))
        if live is not None:
            for slot in live:
                key.add(ways.cells[way + 1 + slot])

    def bound(self, rule: Rule, ways: Ways, live: list[int] | None, spare: int) -> None:
        """Merges the ways once they are too many, and raises RuleError if they still are."""
        most = (self._most_ways + spare) * ways.width
        if ways.size > 2 * most:
            self.settle(rule, ways, live, spare)

    def settle(self, rule: Rule, ways: Ways, live: list[int] | None, spare: int) -> None:
        self.merge(ways, live)
        if ways.size > (self._most_ways + spare) * ways.width:
            cause = (
                f"the rule's variables can be bound in more than the limit of {limits.WAYS_TO_MATCH:,} ways"
            )
            raise RuleError(
                f"{cause}: split it into rules with fewer variables", rule.file, rule.line, rule.column
            )

    def solve(self, rule: Rule, step: Step, word: Word, ways: Ways, way: int, found: Ways) -> None:
        """Adds to `found` each way in which the word meets the step, going on from this one."""
        for alternative in step.alternatives:
            if not self._classifier.accepts(self._classifier.kind(word), alternative.pattern):
                continue
            current, following = self._current, self._following
            current.reset(ways.width)
            current.copy(ways, way)
            for test in alternative.tests:
                following.reset(ways.width)
                own = 0
                while own < current.size:
                    self._solve_test(rule, test, word, current, own, following)
                    self.bound(rule, following, None, 0)
                    own += ways.width
                self.settle(rule, following, None, 0)
                current, following = following, current
            found.extend(current, 0, current.size)

    def _solve_test(self, rule: Rule, test: Test, word: Word, ways: Ways, way: int, found: Ways) -> None:
        judges = test.every or test.negated
        meeting = 0
        count = len(word.readings) if test.on_reading else 1
        for index in range(count):
            met = self._meet(rule, test, word, index, ways, way, way + ways.width)
            meeting += met.size > 0
            if not judges:
                found.extend(met, 0, met.size)
        if judges and (meeting > 0 and (meeting == count or not test.every)) != test.negated:
            found.copy(ways, way)

    def meets(self, rule: Rule, test: Test, word: Word, index: int, ways: Ways) -> bool:
        """Whether a reading meets the test in any of the ways."""
        return self._meet(rule, test, word, index, ways, 0, ways.size).size > 0

    def first_meeting(self, rule: Rule, tests: list[Test], word: Word, index: int, ways: Ways) -> int:
        """The first way in which a reading meets one of the tests, or -1."""
        way = 0
        while way < ways.size:
            for test in tests:
                if self._meet(rule, test, word, index, ways, way, way + ways.width).size:
                    return way
            way += ways.width
        return -1

    def _meet(
        self, rule: Rule, test: Test, word: Word, index: int, ways: Ways, start: int, stop: int
    ) -> Ways:
        """Each way in which one reading meets the conditions, going on from this range of ways."""
        met, spare = self._met, self._spare
        met.reset(ways.width)
        if test.on_reading and not self._classifier.meets(self._classifier.kind(word), index, test.relaxed):
            return met
        met.extend(ways, start, stop)
        for condition in test.conditions:
            self._find_actual(condition, word, index)
            spare.reset(ways.width)
            way = 0
            while way < met.size:
                for at in range(self._actual.size):
                    extended = spare.copy(met, way)
                    if self._holds(condition, self._actual.cells[at], spare, extended) == condition.negated:
                        spare.size = extended
                way += ways.width
            if self._actual.size > 1:
                self.settle(rule, spare, None, 0)
            met, spare = spare, met
            if not met.size:
                break
        return met

    def _find_actual(self, condition: Condition, word: Word, index: int) -> None:
        """Gathers the values that the reading has for the condition's name."""
        self._actual.size = 0
        if condition.on_surface:
            self._actual.add(self._words.value(word.surface))
            return
        reading = word.readings[index]
        if condition.on_lemma:
            self._actual.add(self._words.value(reading.lemma))
            return
        tags = reading.tags
        if tags.values < 0:
            self._number_values(tags)
        for at in range(len(tags.names)):
            if tags.names[at] == condition.name:
                self._actual.add(self._tag_values.cells[tags.values + at])

    def _number_values(self, tags: Tags) -> None:
        tags.values = self._tag_values.size
        tags.names = [nfc(name) for name, _ in tags.properties]
        for _, value in tags.properties:
            self._tag_values.add(self._words.value(value))

    def _holds(self, condition: Condition, actual: int, ways: Ways, way: int) -> bool:
        """Whether one of the condition's values matches. It binds the variables that are still free."""
        words = self._words
        for value in condition.values:
            if value.slot >= 0:
                bound = ways.cells[way + 1 + value.slot]
                if bound < 0:
                    ways.cells[way + 1 + value.slot] = actual
                    return True
                folded = condition.on_surface
                if bound == actual or words.comparable(bound, folded) == words.comparable(actual, folded):
                    return True
            elif value.text is not None:
                if words.values[words.comparable(actual, condition.on_surface)] == value.text:
                    return True
            elif self._captures(value, actual, ways, way):
                return True
        return False

    def _captures(self, value: Value, actual: int, ways: Ways, way: int) -> bool:
        words = self._words
        found = value.pattern and value.pattern.fullmatch(words.values[words.comparable(actual, False)])
        if not found:
            return False
        for group, slot in value.groups:
            captured = words.value(found[group] or "")
            bound = ways.cells[way + 1 + slot]
            if bound < 0:
                ways.cells[way + 1 + slot] = captured
            elif words.comparable(bound, False) != captured:
                return False
        return True
