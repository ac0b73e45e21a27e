"""The averaged perceptron's inner loops. A feature's weights for all tags are one row of integers."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Sequence

from rudrico.core import primitives
from rudrico.core.features import Features, View, utf8
from rudrico.core.integers import Ints, Lists

_MOST_SUMS = 5_000_000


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


class Scorer:
    """Tags from left to right. `weights` has `tag weight tag weight …` for each feature's name."""

    def __init__(
        self, tag_count: int, weights: dict[str, str], kinds: dict[str, str], certain: Callable[[str], int]
    ) -> None:
        self._tag_count = tag_count
        self._kinds = kinds
        self._certain = certain
        self._features = Features(tag_count, False)
        self._weights = Ints(len(weights) * tag_count)
        for name, stored in weights.items():
            self._read_row(self._features.add_name(utf8(name)), stored.encode())
        self._scores = Ints(tag_count)
        self._forget()

    def _read_row(self, feature: int, stored: bytes) -> None:
        at, tag = 0, -1
        while at < len(stored):
            sign = -1 if stored[at] == ord("-") else 1
            start = at = at + (sign < 0)
            number = 0
            while at < len(stored) and ord("0") <= stored[at] <= ord("9") and at < start + 9:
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
        self._views: dict[str, View] = {}
        self._sums = Ints()
        self._outside = self._weighed(View(self._features, None, self._kinds))

    def _add_found(self, scores: Ints, start: int) -> None:
        self._features.look_up()
        found, width = self._features.found, self._tag_count
        for at in range(found.size):
            primitives.prefetch(self._weights.cells, found.cells[at] * width)
            primitives.prefetch(self._weights.cells, found.cells[at] * width + width - 1)
        for at in range(found.size):
            primitives.add_ints(scores.cells, start, self._weights.cells, found.cells[at] * width, width)
        found.size = 0

    def _weighed(self, view: View) -> View:
        """Sums what a word adds to the scores of the words at each distance from it."""
        view.known = _add_zeros(self._sums, 5 * self._tag_count)
        for offset in range(-2, 3):
            self._features.of_word(view, offset)
            self._add_found(self._sums, view.known + (offset + 2) * self._tag_count)
        return view

    def _view(self, word: str) -> View:
        view = self._views.get(word)
        if view is None:
            view = self._views[word] = self._weighed(View(self._features, word, self._kinds))
            view.certain = self._certain(word)
        return view

    def tag(self, words: Sequence[str], allowed: Sequence[list[int] | None] | None) -> list[int]:
        """`allowed` has the tags that each word may get, in order; or None where any will do."""
        if self._sums.size > _MOST_SUMS or len(self._views) > 50_000:
            self._forget()
        edge = [self._outside, self._outside]
        views = edge + [self._view(word) for word in words] + edge
        tags = []
        previous = before = -1
        for at in range(2, len(views) - 2):
            choices = None if allowed is None else allowed[at - 2]
            best = views[at].certain if not choices else choices[0] if len(choices) == 1 else -1
            if best < 0:
                self._score(views, at, previous, before)
                best = self._best_among(choices) if choices else _best(self._scores)
            tags.append(best)
            previous, before = best, previous
        return tags

    def _score(self, views: list[View], at: int, previous: int, before: int) -> None:
        self._features.of_window(views, at)
        self._features.of_history(views[at], views[at + 1], previous, before)
        width = self._tag_count
        self._scores.size = 0
        _add_zeros(self._scores, width)
        for place in range(5):
            primitives.add_ints(
                self._scores.cells, 0, self._sums.cells, views[at + place - 2].known + place * width, width
            )
        self._add_found(self._scores, 0)

    def _best_among(self, choices: list[int]) -> int:
        best = choices[0]
        for tag in choices:
            if self._scores.cells[tag] > self._scores.cells[best]:
                best = tag
        return best


class Trainer:
    """Learns with a margin: the right tag must lead by that much, or the weights move."""

    def __init__(self, tag_count: int, margin: int) -> None:
        self._tag_count = tag_count
        self._margin = margin
        self._features = Features(tag_count, True)
        self._sentences: list[list[View]] = []
        self._first_words = Ints()
        self._right_tags = Ints()
        self._of_words = Lists()  # the features of each word of the corpus, but for those of its history
        self._of_views = Lists()
        self._view_lists = Ints()  # for each view and distance: its list in `_of_views`, or -1
        self._rows = Ints()  # for each feature: its row of weights plus one, or 0 while they have not moved
        self._weights = Ints()
        # Each update times the moment it was made, from which the average over all moments follows.
        self._timed = array("q", bytes(1024))
        self._moment = 1
        self._scores = Ints(tag_count)

    def add_sentences(
        self, sentences: Sequence[tuple[Sequence[str], list[int]]], kinds: dict[str, str]
    ) -> None:
        """Each has its words and their tags. They are numbered in the order in which they are added."""
        known: dict[str, View] = {}
        edge = [View(self._features, None, kinds)] * 2
        for words, tags in sentences:
            for word in words:
                if word not in known:
                    known[word] = View(self._features, word, kinds)
            views = edge + [known[word] for word in words] + edge
            self._sentences.append(views)
            self._first_words.add(self._right_tags.size)
            for at in range(2, len(views) - 2):
                self._right_tags.add(tags[at - 2])
                self._add_word(views, at)

    def _add_word(self, views: list[View], at: int) -> None:
        self._features.found.size = 0
        self._find_for_view(views[at], 0)
        self._features.of_window(views, at)
        self._features.look_up()
        for offset in range(-2, 3):
            if offset:
                self._find_for_view(views[at + offset], offset)
        self._of_words.append(self._features.found)

    def _find_for_view(self, view: View, offset: int) -> None:
        found, lists = self._features.found, self._of_views
        if view.known < 0:
            view.known = self._view_lists.size
            for _ in range(5):
                self._view_lists.add(-1)
        number = self._view_lists.cells[view.known + offset + 2]
        if number >= 0:
            found.extend(lists, lists.start(number), lists.stop(number))
            return
        start = found.size
        self._features.of_word(view, offset)
        self._features.look_up()
        self._view_lists.cells[view.known + offset + 2] = lists.append_part(found, start, found.size)

    def learn(self, sentence: int, random: Callable[[], float]) -> None:
        views, active, scores = self._sentences[sentence], self._features.found, self._scores
        previous = before = -1
        for at in range(2, len(views) - 2):
            word = self._first_words.cells[sentence] + at - 2
            right = self._right_tags.cells[word]
            active.size = 0
            active.extend(self._of_words, self._of_words.start(word), self._of_words.stop(word))
            self._features.of_history(views[at], views[at + 1], previous, before)
            self._features.look_up()
            self._score()
            guess = _best(scores)
            scores.cells[right] -= self._margin
            rival = _best(scores)
            self._moment += 1
            if rival != right:
                self._update(right, rival)
            # Half the time it goes on from its own guess, as it will have to in use.
            previous, before = guess if random() < 0.5 else right, previous

    def _score(self) -> None:
        active, width = self._features.found, self._tag_count
        _add_zeros(self._rows, self._features.count - self._rows.size)
        self._scores.size = 0
        _add_zeros(self._scores, width)
        for at in range(active.size):
            row = self._rows.cells[active.cells[at]]
            if row:
                primitives.add_ints(self._scores.cells, 0, self._weights.cells, (row - 1) * width, width)

    def _update(self, right: int, rival: int) -> None:
        active, width = self._features.found, self._tag_count
        for at in range(active.size):
            feature = active.cells[at]
            if not self._rows.cells[feature]:
                self._rows.cells[feature] = _add_zeros(self._weights, width) // width + 1
                if self._weights.size > len(self._timed):
                    larger = array("q", (0,)) * (2 * self._weights.size)
                    memoryview(larger)[: len(self._timed)] = memoryview(self._timed)
                    self._timed = larger
            start = (self._rows.cells[feature] - 1) * width
            self._weights.cells[start + right] += 1
            self._weights.cells[start + rival] -= 1
            self._timed[start + right] += self._moment
            self._timed[start + rival] -= self._moment

    def averages(self, scale: int) -> list[int]:
        """Ends the training: the weights become their averages, times `scale`. Gives each row's strength."""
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
        """The features that are strong enough, as Scorer takes them."""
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
