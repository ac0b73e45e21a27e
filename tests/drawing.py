"""What the strategies for rules, grammars and texts share.

Every choice is a draw, and its first option is the simplest. So Hypothesis can shrink a failure by leaving out
rules, items and words, and by turning each feature off.

All choices are throws of the same die. Hypothesis makes most cases by copying one part of an earlier case over
another, which shifts the draws that follow. A shifted draw of another range would fall back on the simplest
option, and a third of all sentences would be empty.
"""

from hypothesis import Phase, given, settings
from hypothesis import strategies as st

SIDES = 300  # from a much larger range, Hypothesis would prefer the small numbers
DIE = st.sampled_from(range(SIDES))


def one_of(*options):
    """An option that is repeated is drawn more often."""
    assert len(options) <= SIDES
    return DIE.map(lambda throw: options[throw * len(options) // SIDES])


class Writer:
    """Writes a text part by part, where what may come depends on what has been written."""

    def __init__(self, draw):
        self.draw = draw

    def pick(self, *options):
        return options[self.draw(DIE) * len(options) // SIDES]

    def chance(self, percent):
        return self.draw(DIE) * 100 >= (100 - percent) * SIDES

    def maybe(self, text, percent):
        return text if self.chance(percent) else ""

    def several(self, write, *percents):
        """The chance of a first one, then that of a second, and so on."""
        written = []
        for percent in percents:
            if percent < 100 and not self.chance(percent):
                break
            written.append(write())
        return written


@st.composite
def long_lists(draw, elements, longest, shortest=0):
    """Hypothesis's own lists have about five elements, however long they may be. Half of these are full."""
    optional = longest - shortest
    chances = [100] * shortest + [100 * 0.5 ** (1 / optional)] * optional
    return Writer(draw).several(lambda: draw(elements), *chances)


def samples(strategy, count):
    """For a test that counts over many cases, and so cannot be a property of each."""
    drawn = []

    @settings(max_examples=count, phases=[Phase.generate])
    @given(strategy)
    def collect(value):
        drawn.append(value)

    collect()
    return drawn
