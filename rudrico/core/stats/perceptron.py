"""The averaged perceptron (Collins, 2002), tagging greedily from left to right.

Each feature has a row of integers, with a weight for each tag. A word's scores are the sum of the rows of its
active features, and it gets the tag that scores highest. If `w a` has the row (DET 5, ADP 2) and `1k NOUN`
has (DET 3, ADP 1), then `a` before a noun scores (8, 3), and is a determiner.

Most features look at one word only. So the scorer sums those once for each distinct word and each distance,
and tagging adds five ready rows to the few features that look at several words or at the last tags.

Training moves the active rows towards the right tag, and away from its best rival, whenever the right one
does not lead by a margin. The model is each weight's average over all moments of training. That need not be
summed at each moment: it is the last value, less the sum of each update times its moment, divided by the
number of moments.
"""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence

from rudrico.core.base import primitives
from rudrico.core.base.budget import Budget
from rudrico.core.base.integers import IntLists, Ints
from rudrico.core.stats import layout, perceptron_features
from rudrico.core.stats.perceptron_features import PerceptronFeatures, WordParts

_MOST_BYTES = 30_000_000  # for the words that the scorer has met
_MOST_DIGITS = 9  # of a stored weight, to fit a C int
_OWN_GUESS_SHARE = 0.5  # so often, training goes on from its own guess, as it will have to in use


def _best(scores: Ints) -> int:
    best = 0
    for tag in range(1, scores.size):
        if scores.cells[tag] > scores.cells[best]:
            best = tag
    return best


def _add_zeros(ints: Ints, count: int) -> int:
    """Gives where they start."""
    start = ints.size
    ints.resize(start + count)
    for at in range(start, start + count):
        ints.cells[at] = 0
    return start


class PerceptronScorer:
    def __init__(
        self,
        tag_count: int,
        weights: dict[str, str],
        classes: dict[str, str],
        certain_tag: Callable[[str], int],
    ) -> None:
        """`weights` has `tag weight tag weight …` under each feature's name. Raises ValueError."""
        self._tag_count = tag_count
        self._classes = classes
        self._certain_tag = certain_tag
        self._features = PerceptronFeatures(tag_count, False)
        self._weights = Ints(len(weights) * tag_count)
        for name, stored in weights.items():
            self._read_row(self._features.add_name(perceptron_features.utf8(name)), stored.encode())
        self._scores = Ints(tag_count)
        self._budget = Budget(_MOST_BYTES)
        self._forget()

    def _read_row(self, feature: int, stored: bytes) -> None:
        tag = -1  # until its weight has been read
        at = 0
        while at < len(stored):
            sign = 1
            if stored[at] == ord("-"):
                sign = -1
                at += 1
            start = at
            number = 0
            while at < len(stored) and primitives.is_digit(stored[at]) and at < start + _MOST_DIGITS:
                number = 10 * number + stored[at] - ord("0")
                at += 1
            if at == start or (at < len(stored) and stored[at] != ord(" ")):
                raise ValueError("a weight is not a number")
            if tag >= 0:
                self._weights.cells[feature * self._tag_count + tag] += sign * number
                tag = -1
            elif sign > 0 and number < self._tag_count:
                tag = number
            else:
                raise ValueError("a weight is for a tag that the model lacks")
            at += 1

    def _forget(self) -> None:
        self._words: dict[str, WordParts] = {}
        self._sums = Ints()
        self._outside = self._with_sums(WordParts(self._features, None, self._classes))

    def _add_active(self, rows: Ints, start: int) -> None:
        """Adds the weights of the features that have been asked for to the row that starts here."""
        self._features.look_up()
        active = self._features.active
        width = self._tag_count
        for at in range(active.size):
            primitives.prefetch(self._weights.cells, active.cells[at] * width)
            primitives.prefetch(self._weights.cells, active.cells[at] * width + width - 1)
        for at in range(active.size):
            primitives.add_ints(rows.cells, start, self._weights.cells, active.cells[at] * width, width)
        active.size = 0

    def _with_sums(self, word: WordParts) -> WordParts:
        word.cached_at = _add_zeros(self._sums, layout.WINDOW * self._tag_count)
        for place in range(layout.WINDOW):
            self._features.ask_word(word, place - layout.REACH)
            self._add_active(self._sums, word.cached_at + place * self._tag_count)
        self._budget.charge(200 + 4 * layout.WINDOW * self._tag_count)
        return word

    def _word(self, surface: str) -> WordParts:
        word = self._words.get(surface)
        if word is None:
            word = self._words[surface] = self._with_sums(WordParts(self._features, surface, self._classes))
            word.certain_tag = self._certain_tag(surface)
        return word

    def tag(self, surfaces: Sequence[str], allowed: Sequence[list[int] | None] | None) -> list[int]:
        """`allowed` has the tags that each word may get, in order; or None where any will do."""
        if self._budget.renew_if_spent():
            self._forget()
        edge = [self._outside] * layout.REACH
        words = edge + [self._word(surface) for surface in surfaces] + edge
        tags = []
        last_tag = -1
        tag_before = -1
        for at in range(layout.REACH, len(words) - layout.REACH):
            choices = None if allowed is None else allowed[at - layout.REACH]
            if not choices and words[at].certain_tag >= 0:
                best = words[at].certain_tag
            elif choices and len(choices) == 1:
                best = choices[0]
            else:
                self._score(words, at, last_tag, tag_before)
                best = self._best_among(choices) if choices else _best(self._scores)
            tags.append(best)
            tag_before = last_tag
            last_tag = best
        return tags

    def _score(self, words: list[WordParts], at: int, last_tag: int, tag_before: int) -> None:
        self._features.ask_window(words, at)
        self._features.ask_history(words[at], words[at + 1], last_tag, tag_before)
        width = self._tag_count
        self._scores.size = 0
        _add_zeros(self._scores, width)
        for place in range(layout.WINDOW):
            row = words[at + place - layout.REACH].cached_at + place * width
            primitives.add_ints(self._scores.cells, 0, self._sums.cells, row, width)
        self._add_active(self._scores, 0)

    def _best_among(self, choices: list[int]) -> int:
        best = choices[0]
        for tag in choices:
            if self._scores.cells[tag] > self._scores.cells[best]:
                best = tag
        return best


class PerceptronTrainer:
    def __init__(self, tag_count: int, margin: int) -> None:
        self._tag_count = tag_count
        self._margin = margin
        self._features = PerceptronFeatures(tag_count, True)
        self._sentences: list[list[WordParts]] = []
        self._first_words = Ints()
        self._right_tags = Ints()
        self._fixed_features = IntLists()
        self._word_features = IntLists()
        self._word_lists = Ints()
        self._rows = Ints()
        self._weights = Ints()
        self._timed = array("q", (0,))
        self._moment = 1
        self._scores = Ints(tag_count)

    def add_sentences(
        self, sentences: Sequence[tuple[Sequence[str], list[int]]], classes: dict[str, str]
    ) -> None:
        """Each has its words and their tags. They are numbered in the order in which they are added."""
        known: dict[str, WordParts] = {}
        edge = [WordParts(self._features, None, classes)] * layout.REACH
        for surfaces, tags in sentences:
            for surface in surfaces:
                if surface not in known:
                    known[surface] = WordParts(self._features, surface, classes)
            words = edge + [known[surface] for surface in surfaces] + edge
            self._sentences.append(words)
            self._first_words.add(self._right_tags.size)
            for at in range(len(surfaces)):
                self._right_tags.add(tags[at])
                self._add_word(words, layout.REACH + at)

    def _add_word(self, words: list[WordParts], at: int) -> None:
        """Its features are the same in every round, but for those of its history, so they are found once."""
        self._features.active.size = 0
        self._activate(words[at], 0)
        self._features.ask_window(words, at)
        self._features.look_up()
        for place in range(layout.WINDOW):
            offset = place - layout.REACH
            if offset:
                self._activate(words[at + offset], offset)
        self._fixed_features.append(self._features.active)

    def _activate(self, word: WordParts, offset: int) -> None:
        """Adds the features that a word gives from this distance to the active ones."""
        active = self._features.active
        if word.cached_at < 0:
            word.cached_at = self._word_lists.size
            for _ in range(layout.WINDOW):
                self._word_lists.add(-1)
        cell = word.cached_at + layout.REACH + offset
        if self._word_lists.cells[cell] >= 0:
            self._word_features.copy_to(active, self._word_lists.cells[cell])
            return
        start = active.size
        self._features.ask_word(word, offset)
        self._features.look_up()
        self._word_lists.cells[cell] = self._word_features.append_range(active, start, active.size)

    def learn(self, sentence: int, random: Callable[[], float]) -> None:
        words = self._sentences[sentence]
        active = self._features.active
        last_tag = -1
        tag_before = -1
        for at in range(layout.REACH, len(words) - layout.REACH):
            word_number = self._first_words.cells[sentence] + at - layout.REACH
            right = self._right_tags.cells[word_number]
            active.size = 0
            self._fixed_features.copy_to(active, word_number)
            self._features.ask_history(words[at], words[at + 1], last_tag, tag_before)
            self._features.look_up()
            self._score()
            guess = _best(self._scores)
            self._scores.cells[right] -= self._margin
            rival = _best(self._scores)
            self._moment += 1
            if rival != right:
                self._update(right, rival)
            tag_before = last_tag
            last_tag = guess if random() < _OWN_GUESS_SHARE else right

    def _score(self) -> None:
        active = self._features.active
        width = self._tag_count
        _add_zeros(self._rows, self._features.count - self._rows.size)
        self._scores.size = 0
        _add_zeros(self._scores, width)
        for at in range(active.size):
            row = self._rows.cells[active.cells[at]] - 1
            if row >= 0:
                primitives.add_ints(self._scores.cells, 0, self._weights.cells, row * width, width)

    def _add_row(self, feature: int) -> None:
        """Most features are never updated, so a row is made only for one that is."""
        self._rows.cells[feature] = _add_zeros(self._weights, self._tag_count) // self._tag_count + 1
        if self._weights.size > len(self._timed):
            larger = array("q", (0,)) * (2 * self._weights.size)
            larger[: len(self._timed)] = self._timed
            self._timed = larger

    def _update(self, right: int, rival: int) -> None:
        active = self._features.active
        for at in range(active.size):
            feature = active.cells[at]
            if not self._rows.cells[feature]:
                self._add_row(feature)
            start = (self._rows.cells[feature] - 1) * self._tag_count
            self._weights.cells[start + right] += 1
            self._weights.cells[start + rival] -= 1
            self._timed[start + right] += self._moment
            self._timed[start + rival] -= self._moment

    def averages(self, scale: int) -> list[int]:
        """Ends the training: the weights become their averages, times `scale`. Gives each row's largest."""
        strengths = []
        for row in range(self._weights.size // self._tag_count):
            strength = 0
            for at in range(row * self._tag_count, (row + 1) * self._tag_count):
                if self._weights.cells[at] or self._timed[at]:
                    average = self._weights.cells[at] - self._timed[at] / self._moment
                    self._weights.cells[at] = round(scale * average)
                    strength = max(strength, abs(self._weights.cells[at]))
            strengths.append(strength)
        return strengths

    def stored(self, strengths: list[int], least: int) -> dict[str, str]:
        """The features that are strong enough, as the scorer takes them."""
        stored = {}
        for feature in range(self._rows.size):
            row = self._rows.cells[feature] - 1
            if row >= 0 and strengths[row] >= least:
                pairs = []
                for tag in range(self._tag_count):
                    if weight := self._weights.cells[row * self._tag_count + tag]:
                        pairs.append(f"{tag} {weight}")
                stored[self._features.name(feature).decode()] = " ".join(pairs)
        return stored
