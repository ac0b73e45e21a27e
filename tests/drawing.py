"""What the strategies for rules, grammars and texts share.

A function that takes a `Writer` makes a case, choice by choice. `drawn` turns it into a strategy. The first
option of every choice is the simplest, so Hypothesis can shrink a failure by leaving out rules, items and
words, and by turning each feature off.

All choices are throws of the same die. Hypothesis makes most cases by copying one part of an earlier case
over another, which shifts the draws that follow. A shifted draw of another range would fall back on the
simplest option, and a third of all sentences would be empty.
"""

from random import Random

from hypothesis import strategies as st

SIDES = 300  # from a much larger range, Hypothesis would prefer the small numbers
DIE = st.sampled_from(range(SIDES))


@st.composite
def drawn(draw, write, *arguments, **options):
    return write(Writer(draw), *arguments, **options)


def seeded(count, write, *arguments, **options):
    """The same cases in every run, for a test that counts over them.

    Hypothesis's cases change with any constant in the package, even when they are derandomised.
    """
    return [write(Writer(Random(seed)), *arguments, **options) for seed in range(count)]


def one_of(*options):
    return drawn(Writer.pick, *options)


def _one_or_none(source, write, percent):
    return [write()] if Writer(source).chance(percent) else []


_as_one_part = st.composite(_one_or_none)


class Writer:
    """Writes a text part by part, where what may come depends on what has been written."""

    def __init__(self, source):
        self.source = source  # Hypothesis's `draw`, or a Random
        self._is_seeded = isinstance(source, Random)

    def _throw(self):
        return self.source.randrange(SIDES) if self._is_seeded else self.source(DIE)

    def pick(self, *options):
        """An option that is repeated is drawn more often."""
        assert len(options) <= SIDES
        return options[self._throw() * len(options) // SIDES]

    def chance(self, percent):
        return percent >= 100 or self._throw() * 100 >= (100 - percent) * SIDES

    def maybe(self, text, percent):
        return text if self.chance(percent) else ""

    def several(self, write, *percents):
        """The chance of a first one, then that of a second, and so on."""
        written = []
        for percent in percents:
            if not self.chance(percent):
                break
            written.append(write())
        return written

    def many(self, write, most, least=0):
        """Half of these lists are full. Each item is one part, which shrinking can leave out whole."""
        optional = most - least
        written = []
        for percent in [100] * least + [100 * 0.5 ** (1 / optional)] * optional:
            if self._is_seeded:
                item = _one_or_none(self.source, write, percent)
            else:
                item = self.source(_as_one_part(write, percent))
            if not item:
                return written
            written += item
        if not self._is_seeded:
            self._throw()  # a full list also ends with a throw, which it needs once an item is left out
        return written
