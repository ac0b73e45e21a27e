"""The exact matcher: confirms what the vectors only suggest.

The vectors prove a rule of up to four plain items. Anything more comes here: a longer rule, repeats,
variables, gaps and negative contexts.

The language defines matching by backtracking, which can take exponential time. The matcher simulates it as
Thompson's algorithm does an NFA: it keeps a list of states, and takes them all through one item at a time. A
state is a position and the values of the variables. For `|[GEN=G], []?| [GEN=G]` from word 0, where that
word can be `m` or `f`:

    after [GEN=G]   (1, m) (1, f)
    after []?       (1, m) (2, m) (1, f) (2, f)

The list is always in the order in which backtracking would try it, so its first state is "the first way".
States that no later item can tell apart are merged into the earlier one, which keeps the list short.
"""

from __future__ import annotations

from rudrico.core.base.integers import InternedLists, Ints
from rudrico.core.base.vocab import Draft, Vocab, Word
from rudrico.core.rewrite import layout
from rudrico.core.rewrite.classifier import Classifier
from rudrico.core.rewrite.consequents import ConsequentBuilder
from rudrico.core.rewrite.rules import NegativeContext, RewriteRule, RuleItem, RuleValue
from rudrico.core.rewrite.states import MatchStates, VariableBinder

_ANYWHERE = -1  # as the position of the body


class Matcher:
    """A match counts only if it changes something, so the matcher also has the replacement built.

    After a success it leaves the body's `position`, the match's `end` and the `replacement`. After a failure
    it leaves its `reach`: no edit beyond that word can change the answer.
    """

    def __init__(self, vocab: Vocab, classifier: Classifier) -> None:
        self._classifier = classifier
        self._binder = VariableBinder(vocab, classifier)
        self._builder = ConsequentBuilder(vocab, classifier, self._binder)
        self.draft = Draft([])
        self.words: list[Word] = []
        self.position = 0
        self.end = 0
        self.replacement: list[Word] = []
        self.reach = 0
        self._states = MatchStates()
        self._spare = MatchStates()
        self._first_state = MatchStates()
        self._trial = MatchStates()
        self._after_left: list[MatchStates] = []
        self._resumed = Ints()
        self._visited = InternedLists()
        self._key = Ints()
        self._active_items = Ints()
        self._next_items = Ints()

    def forget(self) -> None:
        """For a new generation of words."""
        self._binder.forget()
        self._builder.forget()

    def accepts(self, item: RuleItem, word: Word) -> bool:
        """Leaving variables aside."""
        word_class = self._classifier.class_of(word)
        for alternative in item.alternatives:
            if self._classifier.accepts(word_class, alternative.pattern):
                return True
        return False

    def find(self, rule: RewriteRule, start: int) -> bool:
        """The rule's first match at `start` that changes something. Its bit must be set in that window."""
        if rule.has_repeats:
            return self.search(rule, start, _ANYWHERE)
        end = start + rule.length
        self.reach = end
        if rule.text_gap_place >= 0:  # few gaps hold text, so this settles most places
            gap = rule.items[rule.text_gap_place].gap_before
            if not self.draft.may_hold_text or not self._gap_fits(gap, start + rule.text_gap_place):
                return False
        if rule.items:
            for place in range(layout.WINDOW, rule.length):
                if not self.accepts(rule.items[place], self.words[start + place]):
                    return False
            if rule.at_end and self.words[end] is not self._classifier.end:
                return False
            if rule.needs_search:
                return self.search(rule, start, _ANYWHERE)
        self.end = end
        return self.rewrite_body(rule, start + rule.left_length)

    # Building the replacement.

    def rewrite_body(self, rule: RewriteRule, position: int) -> bool:
        """For a rule that is known to match, and needs no search: whether it changes something."""
        self._first_state.begin(position, 0)
        return self._take_body(rule, position) and self._finish(rule, position)

    def _take_body(self, rule: RewriteRule, position: int) -> bool:
        """False if a join or a split would move text: a gap that holds some, and that it does not name."""
        if rule.result_count != rule.body_length and self.draft.may_hold_text:
            for place in range(1, rule.body_length):
                gap = self.draft.gap(position + place)
                if gap != " " and gap != "" and place not in rule.named_gaps:
                    return False
        gaps = [self.draft.gap(position + place) for place in rule.named_gaps] if rule.named_gaps else None
        self._builder.begin(self.words[position : position + rule.body_length], gaps)
        return True

    def _finish(self, rule: RewriteRule, position: int) -> bool:
        """Builds the results that go by the first way of matching."""
        if not self._builder.apply_in_place(rule, layout.NO_SEARCH, self._first_state):
            return False
        replacement = self._builder.finish(rule, self._first_state)
        if replacement is None:
            return False
        self.position = position
        self.replacement = replacement
        return True

    # The search.

    def search(self, rule: RewriteRule, start: int, body_position: int) -> bool:
        """Runs the left context once, and then tries the rest at each position where that can end.

        The nearest comes first, as the shortest left context wins. `body_position` may allow only one.
        """
        self.reach = start
        self._resumed.size = 0
        for search in range(rule.search_count):
            if search == len(self._after_left):
                self._after_left.append(MatchStates())
            self._states.begin(start, rule.variable_count)
            self._run(rule, 0, rule.left_length, search)
            self._states.sort_by_position()
            self._after_left[search].become(self._states)
            self._resumed.add(0)
        # The searches differ in how they merge states, and not in the positions that they reach.
        after_left = self._after_left[0]
        position = -1
        state = 0
        while state < after_left.size:
            if after_left.cells[state + layout.STATE_POSITION] != position:
                position = after_left.cells[state + layout.STATE_POSITION]
                if (
                    (body_position == _ANYWHERE or body_position == position)  # noqa: SIM109
                    and self.accepts(rule.items[rule.left_length], self.words[position])
                    and self._complete(rule, position)
                ):
                    return True
            state += after_left.width
        return False

    def _resume(self, search: int, position: int) -> None:
        """Takes up the states whose left context ends at `position`."""
        after_left = self._after_left[search]
        state = self._resumed.cells[search]
        self._states.reset(after_left.width)
        while state < after_left.size and after_left.cells[state + layout.STATE_POSITION] <= position:
            if after_left.cells[state + layout.STATE_POSITION] == position:
                self._states.add_copy(after_left, state)
            state += after_left.width
        self._resumed.cells[search] = state

    def _complete(self, rule: RewriteRule, position: int) -> bool:
        """Whether the body at `position` and the right context match, and the rule changes something."""
        for search in range(rule.search_count):
            self._resume(search, position)
            self._run(rule, rule.left_length, rule.length, search)
            if rule.at_end or rule.negatives:
                self._keep_allowed(rule, position)
            if not self._states.size:
                return False
            if search == 0:
                self._first_state.reset(self._states.width)
                self._first_state.add_copy(self._states, 0)
                if not self._take_body(rule, position):
                    return False
            if not self._builder.apply_in_place(rule, search, self._states):
                return False
        self.end = self._first_state.cells[layout.STATE_POSITION]
        return self._finish(rule, position)

    def _run(self, rule: RewriteRule, first: int, stop: int, search: int) -> None:
        """Takes `_states` through this range of items."""
        for index in range(first, stop):
            item = rule.items[index]
            if item.gap_before is not None:
                self._keep_at_gap(item.gap_before)
            if item.is_optional:
                self._repeat(rule, item, item.live_slots[search])
            else:
                self._advance(rule, item, item.live_slots[search])
            if not self._states.size:
                return
            state = 0
            while state < self._states.size:
                self.reach = max(self.reach, self._states.cells[state + layout.STATE_POSITION])
                state += self._states.width
            if item.gap_after is not None:
                self._keep_at_gap(item.gap_after)

    def _empty_spare(self) -> MatchStates:
        self._spare.reset(self._states.width)
        return self._spare

    def _swap(self) -> None:
        self._states, self._spare = self._spare, self._states

    def _advance(self, rule: RewriteRule, item: RuleItem, live: list[int]) -> None:
        """Through an item that takes exactly one word."""
        states = self._states
        advanced = self._empty_spare()
        state = 0
        while state < states.size:
            word = self.words[states.cells[state + layout.STATE_POSITION]]
            if item.slots:
                self._binder.bind(rule, item, word, states, state, advanced)
                self._binder.merge_if_crowded(rule, advanced, live, 0)
            elif self.accepts(item, word):
                advanced.add_copy(states, state)
            state += states.width
        if item.slots:
            self._binder.merge(rule, advanced, live, 0)
        state = 0
        while state < advanced.size:
            advanced.cells[state + layout.STATE_POSITION] += 1
            state += advanced.width
        self._swap()

    def _repeat(self, rule: RewriteRule, item: RuleItem, live: list[int]) -> None:
        """Through an item with `?` or `*`. It binds nothing, and takes the fewest words first."""
        states = self._states
        reached = self._empty_spare()
        self._visited.clear()
        state = 0
        while state < states.size:
            start = states.cells[state + layout.STATE_POSITION]
            stop = len(self.words) if item.is_starred else start + 2
            states.copy_key(state, live, self._key)
            for position in range(start, stop):
                self._key.cells[layout.STATE_POSITION] = position
                is_new = self._visited.intern(self._key) * states.width == reached.size
                if is_new:
                    added = reached.add_copy(states, state)
                    reached.cells[added + layout.STATE_POSITION] = position
                elif item.is_starred:
                    break  # an equal state has gone on from here already
                if not self._holds(rule, item, self.words[position], states, state):
                    break
            self._binder.merge_if_crowded(rule, reached, live, len(self.words))
            state += states.width
        self._swap()

    def _holds(self, rule: RewriteRule, item: RuleItem, word: Word, states: MatchStates, state: int) -> bool:
        """For an item that only reads variables."""
        if not item.slots:
            return self.accepts(item, word)
        self._trial.reset(states.width)
        self._binder.bind(rule, item, word, states, state, self._trial)
        return self._trial.size > 0

    # Gaps.

    def _gap_fits(self, values: list[RuleValue] | None, position: int) -> bool:
        """The gap before this word. There is none before the first word, or after the last."""
        if values is None:
            return True
        if not 0 < position < len(self.words) - layout.WINDOW:
            return False
        gap = self.draft.gap(position)
        for value in values:
            if value.admits(gap, False):
                return True
        return False

    def _keep_at_gap(self, values: list[RuleValue]) -> None:
        states = self._states
        kept = self._empty_spare()
        state = 0
        while state < states.size:
            if self._gap_fits(values, states.cells[state + layout.STATE_POSITION]):
                kept.add_copy(states, state)
            state += states.width
        self._swap()

    # Negative contexts.

    def _keep_allowed(self, rule: RewriteRule, position: int) -> None:
        """The states that reach `$`, if the rule has it, and under which no negative context matches."""
        states = self._states
        kept = self._empty_spare()
        is_forbidden = False
        state = 0
        while state < states.size:
            if state == 0 or rule.variable_count:  # without variables, all states get the same answer
                is_forbidden = self._is_forbidden(rule, position, state)
            end = states.cells[state + layout.STATE_POSITION]
            if not is_forbidden and (not rule.at_end or self.words[end] is self._classifier.end):
                kept.add_copy(states, state)
            state += states.width
        self._swap()

    def _is_forbidden(self, rule: RewriteRule, position: int, state: int) -> bool:
        for negative in rule.negatives:
            anchor = position + rule.body_length if negative.direction == layout.RIGHTWARDS else position
            if self._negative_matches(rule, negative, anchor, state):
                return True
        return False

    def _negative_matches(
        self, rule: RewriteRule, negative: NegativeContext, position: int, state: int
    ) -> bool:
        """Goes outwards a word at a time, so it looks no further than the nearest match.

        It binds nothing, so its own states are only the items that can take the next word. Here a position
        lies between two words, and has the number of the second.
        """
        is_leftwards = negative.direction == layout.LEFTWARDS
        self._next_items.size = 0
        if self._enter(negative, 0, position):
            return True
        while self._next_items.size and not (is_leftwards and position == 0):
            self._next_items.make_set()
            self._active_items, self._next_items = self._next_items, self._active_items
            self._next_items.size = 0
            word = self.words[position - 1 if is_leftwards else position]
            position += negative.direction
            self.reach = max(self.reach, position)
            for at in range(self._active_items.size):
                index = self._active_items.cells[at]
                item = negative.items[index]
                if not self._holds(rule, item, word, self._states, state):
                    continue
                if item.is_starred:
                    self._next_items.add(index)
                if self._gap_fits(item.gap_after, position) and self._enter(negative, index + 1, position):
                    return True
        return False

    def _enter(self, negative: NegativeContext, first: int, position: int) -> bool:
        """Notes the items from `first` on that can take the next word. True if the context can end here."""
        for index in range(first, len(negative.items)):
            item = negative.items[index]
            if not self._gap_fits(item.gap_before, position):
                return False
            self._next_items.add(index)
            if not item.is_optional or not self._gap_fits(item.gap_after, position):
                return False
        edge = 0 if negative.direction == layout.LEFTWARDS else len(self.words) - layout.WINDOW
        return not negative.to_edge or position == edge
