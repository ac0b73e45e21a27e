"""The order of work: which rule applies next, and where, redoing only what an edit touched."""

from __future__ import annotations

from rudrico.core.integers import Ints
from rudrico.core.kinds import Classifier
from rudrico.core.matcher import Matcher
from rudrico.core.program import WINDOW, Program
from rudrico.core.rules import Rule, Rules
from rudrico.core.survey import Survey
from rudrico.core.vectors import bits_from_hex
from rudrico.core.words import Draft, Word, Words

# Few sentences see this many joins, splits and rewrites in one layer, or so long a value. Until they do,
# the layer is not suspected of looping.
UNWATCHED_EDITS = 32
UNWATCHED_CHARACTERS = 1024

_OWN_PLACES = list(range(200))
_OWN_SPANS = [(index, index) for index in _OWN_PLACES]


class Agenda:
    """Works on one sentence at a time: either `run` it, or `begin` it and take it edit by edit.

    `_first[i]` is the first rule not yet ruled out for a match that starts at i. The least of those is in
    the next layer with work, so idle layers cost nothing.
    """

    def __init__(self, program: Program, words: Words) -> None:
        self.rules = Rules(program)
        self._size = program.size
        self._words = words
        self._generation = words.generation
        self._classifier = Classifier(program, words)
        self._matcher = Matcher(words, self._classifier)
        self._layer_starts, self._layer_stops = Ints(program.size), Ints(program.size)
        self._loop_prone = Ints(program.size)  # for each rule, whether its layer may loop
        self._anchored = Ints(program.size)
        self._read_layers(program)
        self._first = Ints()
        # Starts that the exact matcher turned down, each with the furthest reach up to and including it.
        self._rejected, self._reaches = Ints(), Ints()
        self._surveys: dict[int, Survey] = {}
        self.draft = Draft([])  # a copy of the one given, whose words are followed by a window of end marks
        self.high = program.size  # no layer runs from this rule on
        self._low = self.layer_stop = self.start = 0
        self._rule: Rule | None = None

    def _read_layers(self, program: Program) -> None:
        loop_prone = bits_from_hex(program.loop_prone)
        stop = program.size
        for start in reversed(program.layer_starts):
            may_loop = loop_prone.find(1, start, stop) >= 0
            for rule in range(start, stop):
                self._layer_starts.cells[rule] = start
                self._layer_stops.cells[rule] = stop
                self._loop_prone.cells[rule] = may_loop
            stop = start
        for rule in bits_from_hex(program.anchored).search(1):
            self._anchored.cells[rule] = 1

    def run(self, draft: Draft, low: int) -> bool:
        """Applies the layers from `low` on. If one may not end, it changes nothing and says False."""
        self.begin(draft, low)
        while self.next_layer():
            # A rule that edits each word in its place needs more turns than that, and is no less innocent.
            edits, spare = 0, 4 * self._first.size
            while (rule := self.next_match()) is not None:
                if self.may_loop and not rule.only_filters:
                    if spare and rule.only_in_place:
                        spare -= 1
                    else:
                        edits += 1
                    if edits >= UNWATCHED_EDITS or self._has_long_value():
                        return False
                self.apply()
        self.finish(draft)
        return True

    def _has_long_value(self) -> bool:
        for word in self._matcher.replacement:
            if word.longest_value() > UNWATCHED_CHARACTERS:
                return True
        return False

    def begin(self, draft: Draft, low: int) -> None:
        """Starts a sentence, with the rules from `low` on."""
        if self._generation != self._words.generation:
            self._generation = self._words.generation
            self._classifier.start()
            self._matcher.start()
        self.draft = self._matcher.draft = draft.copy()
        self.draft.words += [self._classifier.end] * WINDOW
        self._matcher.sentence = self.draft.words
        self._first.resize(len(draft.words))
        self._scan(0, len(draft.words), low)

    def finish(self, draft: Draft) -> None:
        """Gives the draft the sentence as it now stands."""
        own = self.draft
        draft.words = own.words[: self._first.size]
        draft.spans = None if own.spans is None else own.spans[:]
        draft.gap_origins = None if own.gap_origins is None else own.gap_origins[:]

    def _scan(self, start: int, stop: int, low: int) -> None:
        """Finds the first rule from `low` on, for each window that starts in this range."""
        classifier, sentence = self._classifier, self.draft.words
        a = classifier.kind(sentence[start])
        b = classifier.kind(sentence[start + 1])
        c = classifier.kind(sentence[start + 2])
        for at in range(start, stop):
            d = classifier.kind(sentence[at + 3])
            rule = classifier.pool.first_shared(a.at0, b.at1, c.at2, d.at3, low)
            while at and rule < self._size and self._anchored.cells[rule]:
                rule = classifier.pool.first_shared(a.at0, b.at1, c.at2, d.at3, rule + 1)
            self._first.cells[at] = rule
            a, b, c = b, c, d

    def next_layer(self) -> bool:
        """Turns to the next layer that has a candidate, if there is one."""
        rule = self._size
        for at in range(self._first.size):
            rule = min(rule, self._first.cells[at])
        if rule >= self.high:
            return False
        self._low = self._layer_starts.cells[rule]
        self.layer_stop = self._layer_stops.cells[rule]
        self.may_loop = bool(self._loop_prone.cells[rule])
        self.start = self._rejected.size = self._reaches.size = 0
        if self._surveys:
            self._surveys.clear()
        return True

    def next_match(self) -> Rule | None:
        """The rule that applies next in this layer. `match` says where, and `apply` makes the edit."""
        start = self.start
        while start < self._first.size:
            number = self._first.cells[start]
            if number >= self.layer_stop:
                start += 1
                continue
            rule = self.rules.get(number)
            if self._confirm(rule, start):
                self.start, self._rule = start, rule
                return rule
            self._scan(start, start + 1, number + 1)
        return None

    def _confirm(self, rule: Rule, start: int) -> bool:
        matcher = self._matcher
        if not rule.unbounded:
            found = matcher.find(rule, start)
        else:
            survey = self._surveys.get(rule.number)
            if survey is None:
                survey = self._surveys[rule.number] = Survey(rule, matcher, self._first.size)
            if not survey.allows(start):
                return False
            found = (
                matcher.find(rule, start) if rule.needs_search else self._first_change(rule, survey, start)
            )
        if not found:
            count = self._reaches.size
            self._rejected.add(start)
            self._reaches.add(max(matcher.reach, self._reaches.cells[count - 1] if count else 0))
        return found

    def _first_change(self, rule: Rule, survey: Survey, start: int) -> bool:
        for position in survey.body_positions(start):
            if self._matcher.apply_plain(rule, position):
                self._matcher.end = -1
                return True
        self._matcher.reach = self._first.size
        return False

    def match(self) -> tuple[int, list[Word]]:
        """The position of the body that is about to be replaced, and what will replace it."""
        return self._matcher.position, self._matcher.replacement

    def match_end(self) -> int:
        """Only a trace needs to know where a right context with `*` ends."""
        if self._matcher.end < 0 and self._rule is not None:
            self._matcher.search(self._rule, self.start, self._matcher.position)
        return self._matcher.end

    def apply(self) -> None:
        rule, position, replacement = self._rule, self._matcher.position, self._matcher.replacement
        assert rule is not None
        removed, added = rule.body, len(replacement)
        if not rule.only_filters:
            self._move_spans(rule, position, position + removed)
            if added != removed:
                self._first.splice(position, removed, added)
        touched = max(0, position - self._windows_back(rule, position, replacement[0]))
        self.draft.words[position : position + removed] = replacement
        self._scan(touched, position + added, self._low)
        self.start = min(self.start, touched)
        self._reconsider(position, removed, replacement)

    def _move_spans(self, rule: Rule, start: int, stop: int) -> None:
        draft, count = self.draft, self._first.size
        if draft.spans is None or draft.gap_origins is None:
            draft.spans, draft.gap_origins = _OWN_SPANS[:count], _OWN_PLACES[:count]
            for index in range(len(_OWN_PLACES), count):
                draft.spans.append((index, index))
                draft.gap_origins.append(index)
        if not rule.only_in_place:
            draft.spans[start:stop] = rule.spans_after(draft.spans[start:stop])
            draft.gap_origins[start:stop] = rule.gaps_after(draft.gap_origins[start:stop])

    def _windows_back(self, rule: Rule, position: int, word: Word) -> int:
        """How far before an edit the windows start whose vectors it changes."""
        if rule.body != 1 or rule.result_count != 1:
            return WINDOW - 1
        old, new = self._classifier.kind(self.draft.words[position]), self._classifier.kind(word)
        return 3 if old.at3 is not new.at3 else 2 if old.at2 is not new.at2 else int(old.at1 is not new.at1)

    def _reconsider(self, position: int, removed: int, replacement: list[Word]) -> None:
        """Puts back the rules that were turned down for what the edit has changed."""
        if self._surveys:
            for survey in self._surveys.values():
                for window in survey.update(position, removed, replacement):
                    self._reopen(window)
        last = self._rejected.size - 1
        while last >= 0 and (
            self._reaches.cells[last] >= position or self._rejected.cells[last] >= self.start
        ):
            self._reopen(self._rejected.cells[last])
            self._rejected.size = self._reaches.size = last
            last -= 1

    def _reopen(self, window: int) -> None:
        self._scan(window, window + 1, self._low)
        self.start = min(self.start, window)

    def probe(self, number: int, draft: Draft, position: int) -> bool:
        """Whether this rule alone would change something with its body at `position`."""
        rule = self.rules.get(number)
        self.begin(draft, self._size)
        for start in range(1 if rule.at_start else position + 1):
            if self._matcher.search(rule, start, position):
                return True
        return False
