"""The states of the exact matcher, and how a word's readings bind and test their variables.

A state is one way in which a rule has matched so far: the position of the next word, and for each variable
the number of its value in the vocabulary, or UNBOUND. The first occurrence of a variable binds it, so one
state becomes several if the word has several values. A later occurrence tests it, so some states die:

    [GEN=G] on a word that is m or f      (0, unbound)    ->  (0, m) (0, f)
    [GEN=G] on a word that is f           (1, m) (1, f)   ->  (1, f)

New states come out in the order of the alternatives, the readings and their values, as backtracking would
meet them. Merging keeps the first of equal states, and so keeps that order.

With `lemma=L`, a word of a thousand lemmas makes a thousand states, and trying each on every reading of
another such word would be quadratic. So a large word's readings are indexed by their values, and a state is
tried only on those that have its own.
"""

from __future__ import annotations

from rudrico import limits
from rudrico.core.base import texts
from rudrico.core.base.integers import InternedLists, Ints
from rudrico.core.base.vocab import Tags, Vocab, Word
from rudrico.core.rewrite import layout
from rudrico.core.rewrite.classifier import Classifier
from rudrico.core.rewrite.rules import RewriteRule, RuleItem, RuleValue, VariableCondition, VariableTest
from rudrico.errors import RuleError

MOST_UNINDEXED = 32  # readings of one word


class MatchStates(Ints):
    """A list of states, each `width` cells as layout.py draws them. A state is known by its first cell."""

    def __init__(self) -> None:
        Ints.__init__(self)
        self.width = layout.STATE_VARIABLES

    def reset(self, width: int) -> None:
        self.width = width
        self.size = 0

    def begin(self, position: int, variable_count: int) -> None:
        """It then has one state, with nothing bound."""
        self.reset(layout.STATE_VARIABLES + variable_count)
        self.add(position)
        for _ in range(variable_count):
            self.add(layout.UNBOUND)

    def add_copy(self, other: MatchStates, state: int) -> int:
        """Adds one of another list's states, and gives the copy."""
        self.extend(other, state, state + self.width)
        return self.size - self.width

    def become(self, other: MatchStates) -> None:
        self.reset(other.width)
        self.extend(other, 0, other.size)

    def sort_by_position(self) -> None:
        """States at one position keep their order. Mostly they are sorted already."""
        state = layout.STATE_POSITION + self.width
        while state < self.size and self.cells[state - self.width] <= self.cells[state]:
            state += self.width
        if state >= self.size:
            return
        unsorted = MatchStates()
        unsorted.become(self)
        order = sorted(
            [(self.cells[state + layout.STATE_POSITION], state) for state in range(0, self.size, self.width)]
        )
        self.size = 0
        for _, state in order:
            self.add_copy(unsorted, state)

    def copy_key(self, state: int, live: list[int] | None, key: Ints) -> None:
        """What tells a state apart: its position, and the variables in these slots. None means all."""
        key.size = 0
        if live is None:
            key.extend(self, state, state + self.width)
            return
        key.add(self.cells[state + layout.STATE_POSITION])
        for slot in live:
            key.add(self.cells[state + layout.STATE_VARIABLES + slot])


class VariableBinder:
    """Evaluates tests with variables on one word. It leaves the positions of the states as they are."""

    def __init__(self, vocab: Vocab, classifier: Classifier) -> None:
        self._vocab = vocab
        self._classifier = classifier
        self._most_states = limits.WAYS_TO_MATCH
        self._most_unindexed = MOST_UNINDEXED
        self._to_try = Ints()
        self._seen = InternedLists()
        self._key = Ints()
        self._actual = Ints()
        self._before_test = MatchStates()
        self._after_test = MatchStates()
        self._before_condition = MatchStates()
        self._after_condition = MatchStates()
        self.forget()

    def forget(self) -> None:
        """For a new generation of words."""
        self._tag_values = Ints()
        self._indexes: dict[tuple[VariableCondition, int], dict[int, list[int]]] = {}

    def merge_if_crowded(
        self, rule: RewriteRule, states: MatchStates, live: list[int] | None, allowance: int
    ) -> None:
        """For a list that is still growing, which it would be quadratic to merge at every step."""
        if states.size > 2 * (self._most_states + allowance) * states.width:
            self.merge(rule, states, live, allowance)

    def merge(self, rule: RewriteRule, states: MatchStates, live: list[int] | None, allowance: int) -> None:
        """Keeps the first of equal states. Raises RuleError if more than the limit and `allowance` stay."""
        if states.size > states.width:
            self._drop_repeats(states, live)
        if states.size > (self._most_states + allowance) * states.width:
            cause = (
                f"the rule's variables can be bound in more than the limit of {limits.WAYS_TO_MATCH:,} ways"
            )
            raise RuleError(
                f"{cause}: split it into rules with fewer variables", rule.file, rule.line, rule.column
            )

    def _drop_repeats(self, states: MatchStates, live: list[int] | None) -> None:
        self._seen.clear()
        size = 0
        state = 0
        while state < states.size:
            states.copy_key(state, live, self._key)
            is_new = self._seen.intern(self._key) * states.width == size
            if is_new:
                for at in range(states.width):
                    states.cells[size + at] = states.cells[state + at]
                size += states.width
            state += states.width
        states.size = size

    def bind(
        self,
        rule: RewriteRule,
        item: RuleItem,
        word: Word,
        states: MatchStates,
        state: int,
        results: MatchStates,
    ) -> None:
        """Adds to `results` each state in which the word meets the item, going on from this one."""
        for alternative in item.alternatives:
            if not self._classifier.accepts(self._classifier.class_of(word), alternative.pattern):
                continue
            before = self._before_test
            after = self._after_test
            before.reset(states.width)
            before.add_copy(states, state)
            for test in alternative.tests:
                after.reset(states.width)
                each = 0
                while each < before.size:
                    self._bind_test(rule, test, word, before, each, after)
                    self.merge_if_crowded(rule, after, None, 0)
                    each += states.width
                self.merge(rule, after, None, 0)
                before, after = after, before
            results.extend(before, 0, before.size)

    def _bind_test(
        self,
        rule: RewriteRule,
        test: VariableTest,
        word: Word,
        states: MatchStates,
        state: int,
        results: MatchStates,
    ) -> None:
        """The same for one bracket. One with `!` or `~` binds nothing, so the state passes or it does not."""
        only_checks = test.every or test.negated
        meeting = 0
        count = len(word.readings) if test.on_reading else 1
        self._find_readings_to_try(test, word, count, states, state)
        for at in range(self._to_try.size):
            reading = self._to_try.cells[at]
            bound = self._bind_reading(rule, test, word, reading, states, state)
            if bound.size:
                meeting += 1
            if not only_checks:
                results.extend(bound, 0, bound.size)
        if only_checks:
            holds = meeting > 0 and (meeting == count or not test.every)
            if holds != test.negated:
                results.add_copy(states, state)

    def find_first_states(
        self, rule: RewriteRule, tests: list[VariableTest], word: Word, states: MatchStates, firsts: Ints
    ) -> None:
        """Replaces each UNDECIDED in `firsts` by the first state in which that reading meets a test."""
        state = 0
        while state < states.size:
            for test in tests:
                self._find_readings_to_try(test, word, len(word.readings), states, state)
                for at in range(self._to_try.size):
                    reading = self._to_try.cells[at]
                    if firsts.cells[reading] != layout.UNDECIDED:
                        continue
                    if self._bind_reading(rule, test, word, reading, states, state).size:
                        firsts.cells[reading] = state
            state += states.width

    def _find_readings_to_try(
        self, test: VariableTest, word: Word, count: int, states: MatchStates, state: int
    ) -> None:
        """Of the word's first `count` readings, those that may meet the test in this state, in order."""
        self._to_try.size = 0
        equation = test.equation
        bound = layout.UNBOUND
        if count > self._most_unindexed and equation is not None and test.on_reading:
            bound = states.cells[state + layout.STATE_VARIABLES + equation.values[0].slot]
        if equation is None or bound == layout.UNBOUND:
            for reading in range(count):
                self._to_try.add(reading)
        else:
            for reading in self._index(equation, word).get(self._vocab.comparable(bound, False), ()):
                self._to_try.add(reading)

    def _index(self, equation: VariableCondition, word: Word) -> dict[int, list[int]]:
        """The word's readings, under each value that they have for the equation's name."""
        key = (equation, word.number)
        if key not in self._indexes:
            index: dict[int, list[int]] = {}
            for reading in range(len(word.readings)):
                self._find_actual(equation, word, reading)
                for at in range(self._actual.size):
                    readings = index.setdefault(self._vocab.comparable(self._actual.cells[at], False), [])
                    if not readings or readings[len(readings) - 1] != reading:
                        readings.append(reading)
            self._indexes[key] = index
            self._vocab.budget.charge(150 * len(word.readings))
        return self._indexes[key]

    def _bind_reading(
        self,
        rule: RewriteRule,
        test: VariableTest,
        word: Word,
        reading: int,
        states: MatchStates,
        start: int,
    ) -> MatchStates:
        """Each state in which one reading meets the conditions, going on from the one at `start`.

        The list that it gives holds only until the next call.
        """
        before = self._before_condition
        after = self._after_condition
        before.reset(states.width)
        word_class = self._classifier.class_of(word)
        if test.on_reading and not self._classifier.meets(word_class, reading, test.relaxed):
            return before
        before.add_copy(states, start)
        for condition in test.conditions:
            self._find_actual(condition, word, reading)
            after.reset(states.width)
            state = 0
            while state < before.size:
                for at in range(self._actual.size):
                    added = after.add_copy(before, state)
                    if self._bind_value(condition, self._actual.cells[at], after, added) == condition.negated:
                        after.size = added  # takes the copy back
                state += states.width
            if self._actual.size > 1:
                self.merge(rule, after, None, 0)
            before, after = after, before
            if not before.size:
                break
        return before

    def _find_actual(self, condition: VariableCondition, word: Word, reading: int) -> None:
        """Gathers the values that the reading has for the condition's name. A property may repeat."""
        self._actual.size = 0
        if condition.on_surface:
            self._actual.add(self._vocab.value(word.surface))
            return
        if condition.on_lemma:
            self._actual.add(self._vocab.value(word.readings[reading].lemma))
            return
        tags = word.readings[reading].tags
        if tags.values_start < 0:
            self._number_values(tags)
        for at in range(len(tags.names)):
            if tags.names[at] == condition.name:
                self._actual.add(self._tag_values.cells[tags.values_start + at])

    def _number_values(self, tags: Tags) -> None:
        tags.values_start = self._tag_values.size
        tags.names = [texts.normalised(name) for name, _ in tags.properties]
        for _, value in tags.properties:
            self._tag_values.add(self._vocab.value(value))

    def _bind_value(self, condition: VariableCondition, actual: int, states: MatchStates, state: int) -> bool:
        """Whether one of the condition's values matches. It binds the variables that are still free."""
        vocab = self._vocab
        is_surface = condition.on_surface
        for value in condition.values:
            if value.form == layout.VARIABLE:
                cell = state + layout.STATE_VARIABLES + value.slot
                bound = states.cells[cell]
                if bound == layout.UNBOUND:
                    states.cells[cell] = actual
                    return True
                if bound == actual or vocab.comparable(bound, is_surface) == vocab.comparable(
                    actual, is_surface
                ):
                    return True
            elif value.form == layout.REGEX:
                if self._bind_groups(value, actual, states, state):
                    return True
            elif value.admits(vocab.values[actual], is_surface):
                return True
        return False

    def _bind_groups(self, value: RuleValue, actual: int, states: MatchStates, state: int) -> bool:
        """The same for a regex, whose named groups are variables."""
        match = value.match(self._vocab.values[actual])
        if match is None:
            return False
        for group, slot in value.groups:
            captured = self._vocab.value(match[group] or "")
            cell = state + layout.STATE_VARIABLES + slot
            if states.cells[cell] == layout.UNBOUND:
                states.cells[cell] = captured
            elif self._vocab.comparable(states.cells[cell], False) != captured:
                return False
        return True
