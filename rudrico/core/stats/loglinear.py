"""A small classifier that answers questions, such as whether a sentence ends here.

A question has options. An option has a prior, which is the logarithm of the odds that a fixed rule gives it,
and hashed features. Its probability is in proportion to e to the sum of the prior and the features' weights.
So with little to learn from, the weights stay near 0, and the fixed rule decides.

    ask()                       option(0.0)                 option(2.0), add(…), add(…)         best()

For training, `keep` takes the place of `best`, and `fit` then goes over all the questions kept, by AdaGrad.
Features are numbered by the order of the calls of `add`, so stored weights depend on that order.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints
from rudrico.core.stats import crf_features
from rudrico.core.stats.weights import Reals, WeightTable

_PRIOR_UNIT = 1 / 1024  # priors are kept as whole numbers
_SLIGHT_ERROR = 0.002  # not worth an update


class LogLinear(WeightTable):
    def __init__(self, bits: int) -> None:
        WeightTable.__init__(self, bits)
        self.shares = Reals()
        self._codes = Ints()
        self._first_codes = Ints()
        self._priors = Ints()
        self._first_options = Ints(1)
        self._answers = Ints()
        self._kept_codes = 0
        self._template = 0

    def ask(self) -> None:
        """Begins a question, and drops the last one unless it was kept."""
        self._codes.size = self._kept_codes
        self._first_codes.size = self._first_options.cells[self._answers.size]
        self._priors.size = self._first_codes.size

    def option(self, prior: float) -> None:
        self._first_codes.add(self._codes.size)
        self._priors.add(int(prior / _PRIOR_UNIT))
        self._template = 0

    def add(self, first: int, second: int, third: int) -> None:
        """A feature of the last option. A value that it has no use for is 0."""
        self._template += 1
        self._codes.add(crf_features.feature_code(self._template, first, second, third))

    def add_texts(self, subject: str, texts: list[str]) -> None:
        """A feature for each text, together with the subject."""
        code = crf_features.text_code(subject, 0, len(subject))
        for text in texts:
            self.add(code, crf_features.text_code(text, 0, len(text)), 0)

    def _stop_of(self, option: int) -> int:
        return (
            self._first_codes.cells[option + 1] if option + 1 < self._first_codes.size else self._codes.size
        )

    def _find_shares(self, first: int, stop: int) -> int:
        """For this range of options. It gives the best one's place in it, where the first wins a tie."""
        self.shares.reserve(stop - first)
        best = 0
        for option in range(first, stop):
            score = self._priors.cells[option] * _PRIOR_UNIT
            score += self.total(self._codes, self._first_codes.cells[option], self._stop_of(option), 0)
            self.shares.cells[option - first] = score
            if score > self.shares.cells[best]:
                best = option - first
        highest = self.shares.cells[best]
        total = 0.0
        for at in range(stop - first):
            self.shares.cells[at] = primitives.exp(self.shares.cells[at] - highest)
            total += self.shares.cells[at]
        for at in range(stop - first):
            self.shares.cells[at] /= total
        return best

    def best(self) -> int:
        """The likeliest option of the question. It leaves the probability of each in `shares`."""
        return self._find_shares(self._first_options.cells[self._answers.size], self._first_codes.size)

    def keep(self, answer: int) -> None:
        self._answers.add(answer)
        self._first_options.add(self._first_codes.size)
        self._kept_codes = self._codes.size

    def fit(self, passes: int, rate: float, dropped_percent: int) -> None:
        """Each time, a question loses some features, so that none is leaned on. No question stays kept."""
        self.start_training()
        self.ask()
        count = self._answers.size
        order = Ints()
        for question in range(count):
            order.add(question)
        for number in range(passes):
            for at in range(count):
                other = at + primitives.mix(number, at) % (count - at)
                order.cells[at], order.cells[other] = order.cells[other], order.cells[at]
                self._learn(order.cells[at], rate, primitives.mix(at, number), dropped_percent)
        self._answers.size = 0
        self._kept_codes = 0

    def _learn(self, question: int, rate: float, draw: int, dropped_percent: int) -> None:
        """It asks the question again, without the features that the draw drops, and learns from that."""
        first = self._first_options.cells[question]
        count = self._first_options.cells[question + 1] - first
        self.ask()
        copy = self._first_codes.size
        for option in range(first, first + count):
            start = self._first_codes.cells[option]
            stop = self._stop_of(option)
            self.option(self._priors.cells[option] * _PRIOR_UNIT)
            for at in range(start, stop):
                if primitives.mix(draw, at - start) % 100 >= dropped_percent:
                    self._codes.add(self._codes.cells[at])
        self.best()
        for index in range(count):
            error = (index == self._answers.cells[question]) - self.shares.cells[index]
            if error > _SLIGHT_ERROR or error < -_SLIGHT_ERROR:
                start = self._first_codes.cells[copy + index]
                self.correct(self._codes, start, self._stop_of(copy + index), 0, error, rate)
