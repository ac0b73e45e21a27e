"""The order of work: which rule applies next, and where, redoing only what an edit touched.

The language defines it simply: in each layer, apply the leftmost match, taking the first rule there, and
start again from the first word. The agenda gets the same result without starting again. It keeps one
candidate for each word: the first rule, over all the layers, whose bit is set in the four vectors of the
window that starts there.

    words        a    casa   na    rua
    candidates   7    none   2     none

The least candidate names the next layer with work, so idle layers cost nothing. Within the layer, the
leftmost candidate is confirmed by the matcher, and applied. If the matcher turns it down, the next rule that
the window has takes its place.

An edit can change the candidates only of the windows that contain it, and of the starts at which the matcher
turned a rule down after looking as far as the edit. Both are computed anew, and work resumes at the leftmost
of them. So at all times, no rule before a word's candidate has a match there that changes something.
"""

from __future__ import annotations

from collections.abc import Callable
from time import perf_counter

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints
from rudrico.core.base.vocab import Draft, Vocab, Word
from rudrico.core.rewrite import layout
from rudrico.core.rewrite.classifier import Classifier
from rudrico.core.rewrite.compiled import CompiledRules
from rudrico.core.rewrite.matcher import Matcher
from rudrico.core.rewrite.rules import RewriteRule, RewriteRules
from rudrico.core.rewrite.star_filter import StarFilter
from rudrico.core.rewrite.vectors import bits_from_hex

TYPE_CHECKING = False  # importing typing takes a tenth of a short run
if TYPE_CHECKING:
    from typing import TypeVar

    Edit = TypeVar("Edit")

# A rule that edits each word in its place needs more turns than that, and is no less innocent.
_FREE_EDITS_A_WORD = 4

# Ready-made for the words of most sentences, while each stands where it was read.
_UNMOVED_ORIGINS = list(range(200))
_UNMOVED_SPANS = [(index, index) for index in _UNMOVED_ORIGINS]


class Agenda:
    """Works on one sentence at a time. Either `run` it whole, or take it edit by edit, as a trace does:

    `begin`; for each `next_layer`, for each `next_match`, `apply`; and then `finish`.
    """

    def __init__(self, compiled: CompiledRules, vocab: Vocab) -> None:
        self.rules = RewriteRules(compiled)
        self._rule_count = compiled.size
        self._vocab = vocab
        self._generation = vocab.budget.generation
        self._classifier = Classifier(compiled, vocab)
        self._matcher = Matcher(vocab, self._classifier)
        self._layer_starts = Ints(compiled.size)
        self._layer_stops = Ints(compiled.size)
        self._layer_may_loop = Ints(compiled.size)
        self._is_anchored = Ints(compiled.size)
        self._read_layers(compiled)
        self.draft = Draft([])
        self._candidates = Ints()
        self.high = compiled.size
        self._layer_start = 0
        self.layer_stop = 0
        self.start = 0
        self._rule: RewriteRule | None = None
        self._rejected = Ints()
        self._reaches = Ints()
        self.meter: Callable[[int, float, bool], None] | None = None
        self._star_filters: dict[int, StarFilter] = {}

    def _read_layers(self, compiled: CompiledRules) -> None:
        loop_prone = bits_from_hex(compiled.loop_prone)
        stop = compiled.size
        for start in reversed(compiled.layer_starts):
            may_loop = loop_prone.find(1, start, stop) >= 0
            for rule in range(start, stop):
                self._layer_starts.cells[rule] = start
                self._layer_stops.cells[rule] = stop
                self._layer_may_loop.cells[rule] = may_loop
            stop = start
        for rule in bits_from_hex(compiled.anchored).search(1):
            self._is_anchored.cells[rule] = True

    def run(self, draft: Draft, low: int) -> bool:
        """Applies the layers from the rule `low` on.

        If a layer may be looping, it leaves the draft as it was and says False. The caller then takes the
        sentence edit by edit, under a loop guard.
        """
        self.begin(draft, low)
        while self.next_layer():
            edits = 0
            free_edits = _FREE_EDITS_A_WORD * self._candidates.size
            while (rule := self.next_match()) is not None:
                if self.may_loop and not rule.only_filters:
                    if free_edits and rule.only_in_place:
                        free_edits -= 1
                    else:
                        edits += 1
                    if edits >= layout.UNWATCHED_EDITS or self._has_long_value():
                        return False
                self.apply()
        self.finish(draft)
        return True

    def _has_long_value(self) -> bool:
        for word in self._matcher.replacement:
            if word.longest_value() > layout.UNWATCHED_CHARACTERS:
                return True
        return False

    def begin(self, draft: Draft, low: int) -> None:
        """Starts a sentence, with the rules from `low` on."""
        if self._generation != self._vocab.budget.generation:
            self._generation = self._vocab.budget.generation
            self._classifier.forget()
            self._matcher.forget()
        self.draft = draft.copy()
        self.draft.words += [self._classifier.end] * layout.WINDOW
        self._matcher.draft = self.draft
        self._matcher.words = self.draft.words
        self._candidates.resize(len(draft.words))
        self._find_candidates(0, len(draft.words), low)

    def finish(self, draft: Draft) -> None:
        """Gives the draft the sentence as it now stands."""
        draft.words = self.draft.words[: self._candidates.size]
        draft.spans = None if self.draft.spans is None else self.draft.spans[:]
        draft.gap_origins = None if self.draft.gap_origins is None else self.draft.gap_origins[:]

    def _find_candidates(self, start: int, stop: int, low: int) -> None:
        """The first rule from `low` on, for each window that starts in this range."""
        classifier = self._classifier
        words = self.draft.words
        first = classifier.class_of(words[start])
        second = classifier.class_of(words[start + 1])
        third = classifier.class_of(words[start + 2])
        for at in range(start, stop):
            fourth = classifier.class_of(words[at + layout.WINDOW - 1])
            rule = classifier.pool.first_shared(first.at0, second.at1, third.at2, fourth.at3, low)
            while at and rule < self._rule_count and self._is_anchored.cells[rule]:
                rule = classifier.pool.first_shared(first.at0, second.at1, third.at2, fourth.at3, rule + 1)
            self._candidates.cells[at] = rule
            first = second
            second = third
            third = fourth

    def next_layer(self) -> bool:
        """Turns to the next layer that has a candidate, if there is one."""
        rule = self._rule_count
        for at in range(self._candidates.size):
            rule = min(rule, self._candidates.cells[at])
        if rule >= self.high:
            return False
        self._layer_start = self._layer_starts.cells[rule]
        self.layer_stop = self._layer_stops.cells[rule]
        self.may_loop = bool(self._layer_may_loop.cells[rule])
        self.start = 0
        self._rejected.size = 0
        self._reaches.size = 0
        if self._star_filters:
            self._star_filters.clear()
        return True

    def next_match(self) -> RewriteRule | None:
        """The rule that applies next in this layer. `position` says where, and `apply` makes the edit."""
        start = self.start
        while start < self._candidates.size:
            number = self._candidates.cells[start]
            if number >= self.layer_stop:
                start += 1
                continue
            rule = self.rules.get(number)
            if self._confirm(rule, start) if self.meter is None else self._confirm_metered(rule, start):
                self.start = start
                self._rule = rule
                return rule
            self._find_candidates(start, start + 1, number + 1)
        return None

    def _confirm_metered(self, rule: RewriteRule, start: int) -> bool:
        started = perf_counter()
        matches = self._confirm(rule, start)
        assert self.meter is not None
        self.meter(rule.number, perf_counter() - started, matches)
        return matches

    def _confirm(self, rule: RewriteRule, start: int) -> bool:
        """Whether a candidate matches here and changes something. A rejection is noted with its reach."""
        matcher = self._matcher
        if rule.has_star:
            star_filter = self._star_filters.get(rule.number)
            if star_filter is None:
                star_filter = StarFilter(rule, matcher, self._candidates.size)
                self._star_filters[rule.number] = star_filter
            if not star_filter.allows(start):
                return False  # the filter will say when that changes
            if rule.needs_search:
                matches = matcher.find(rule, start)
            else:
                matches = self._first_change(rule, star_filter, start)
        else:
            matches = matcher.find(rule, start)
        if not matches:
            count = self._reaches.size
            earlier_reach = self._reaches.cells[count - 1] if count else 0
            self._rejected.add(start)
            self._reaches.add(max(matcher.reach, earlier_reach))
        return matches

    def _first_change(self, rule: RewriteRule, star_filter: StarFilter, start: int) -> bool:
        """For a rule that the star filter decides exactly: the nearest body that it would change."""
        for position in star_filter.body_positions(start):
            if self._matcher.rewrite_body(rule, position):
                self._matcher.end = -1  # left to `described`
                return True
        self._matcher.reach = self._candidates.size
        return False

    def position(self) -> int:
        """That of the body that is about to be replaced."""
        return self._matcher.position

    def described(self, make_edit: Callable[..., Edit]) -> Edit:
        """The edit that is about to be made, for a log. The core cannot import that class."""
        rule = self._rule
        assert rule is not None
        matcher = self._matcher
        position = matcher.position
        stop = position + rule.body_length
        before = [word.segment() for word in self.draft.words[position:stop]]
        after = [word.segment() for word in matcher.replacement]
        if self.draft.spans is None:
            spans = [(place, place) for place in range(position, stop)]
        else:
            spans = self.draft.spans[position:stop]
        if matcher.end < 0:  # only a log needs to know where a right context with `*` ends
            matcher.search(rule, self.start, position)
        return make_edit(rule, (self.start, matcher.end), position, before, after, spans)

    def apply(self) -> None:
        """Makes the edit that `next_match` found, and brings the candidates up to date."""
        rule = self._rule
        assert rule is not None
        position = self._matcher.position
        replacement = self._matcher.replacement
        removed = rule.body_length
        added = len(replacement)
        if not rule.only_filters:
            self._move_spans(rule, position, position + removed)
            if added != removed:
                self._candidates.splice(position, removed, added)
        first_touched = max(0, position - self._furthest_changed_place(rule, position, replacement[0]))
        primitives.replace_items(self.draft.words, position, position + removed, replacement)
        self._find_candidates(first_touched, position + added, self._layer_start)
        self.start = min(self.start, first_touched)
        self._reconsider(position, removed, replacement)

    def _move_spans(self, rule: RewriteRule, start: int, stop: int) -> None:
        draft = self.draft
        if draft.spans is None or draft.gap_origins is None:
            count = self._candidates.size
            draft.spans = _UNMOVED_SPANS[:count]
            draft.gap_origins = _UNMOVED_ORIGINS[:count]
            for index in range(len(_UNMOVED_ORIGINS), count):
                draft.spans.append((index, index))
                draft.gap_origins.append(index)
        if not rule.only_in_place:
            primitives.replace_items(draft.spans, start, stop, rule.spans_after(draft.spans[start:stop]))
            origins = rule.gaps_after(draft.gap_origins[start:stop])
            primitives.replace_items(draft.gap_origins, start, stop, origins)

    def _furthest_changed_place(self, rule: RewriteRule, position: int, word: Word) -> int:
        """The last place in a window whose vector the edit changes. Windows that far back are touched."""
        if rule.body_length != 1 or rule.result_count != 1:
            return layout.WINDOW - 1
        old = self._classifier.class_of(self.draft.words[position])
        new = self._classifier.class_of(word)
        if old.at3 is not new.at3:
            return 3
        if old.at2 is not new.at2:
            return 2
        return 1 if old.at1 is not new.at1 else 0

    def _reconsider(self, position: int, removed: int, replacement: list[Word]) -> None:
        """Puts back the rules that were turned down for what the edit has changed."""
        if self._star_filters:
            for star_filter in self._star_filters.values():
                for start in star_filter.update(position, removed, replacement):
                    self._reopen(start)
        # The reaches never fall along the list, so those that got as far as the edit are at its end. So are
        # the starts that work will pass again, which must go to keep the list in order.
        last = self._rejected.size - 1
        while last >= 0 and (
            self._reaches.cells[last] >= position or self._rejected.cells[last] >= self.start
        ):
            self._reopen(self._rejected.cells[last])
            self._rejected.size = last
            self._reaches.size = last
            last -= 1

    def _reopen(self, start: int) -> None:
        self._find_candidates(start, start + 1, self._layer_start)
        self.start = min(self.start, start)

    def probe(self, number: int, draft: Draft, position: int) -> bool:
        """Whether this rule alone would change something with its body at `position`."""
        rule = self.rules.get(number)
        self.begin(draft, self._rule_count)
        for start in range(1 if rule.at_start else position + 1):
            if self._matcher.search(rule, start, position):
                return True
        return False

    def places_of(self, number: int, draft: Draft, nearest: int, furthest: int) -> list[int]:
        """Every position at which `probe` would say True. Its left context takes between so many words."""
        rule = self.rules.get(number)
        self.begin(draft, number)
        count = self._candidates.size
        positions = set()
        for start in range(count):
            if self._candidates.cells[start] != number:
                continue
            for position in range(start + nearest, min(start + furthest + 1, count)):
                if position not in positions and self._matcher.search(rule, start, position):
                    positions.add(position)
        return sorted(positions)
