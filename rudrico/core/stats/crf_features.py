"""What the ranker knows of a word and its readings. Each feature is a hash code, so a model holds no words.

The ranker does not choose among a fixed set of tags, but among a word's own candidates. So a candidate is
seen as its aspects: `VERB|Mood=Ind` with the lemma `casar` has the aspects VERB, the whole tag, VERB with
Mood=Ind, and VERB with casar. Each feature of the word's surroundings, such as "the word before is `a`", has
a weight for each aspect. What is learned of one verb form then serves for all that share an aspect with it.

There are two sets of features. The rich one is for an analyser's readings, of which nothing else is known.
The lean one is for a guesser's, whose priors already say all that the word itself can. It is far quicker.

A feature's code mixes up to three values with the number of its template, and the templates are numbered by
the order of the calls of `_add`. So stored weights depend on every code that is made here, and on the order
of those lines. Any change needs a new version of the model format.
"""

from __future__ import annotations

from rudrico import limits
from rudrico.core.base import primitives
from rudrico.core.base.budget import Budget
from rudrico.core.base.integers import Ints
from rudrico.core.stats import layout

_CODE_BITS = 0xFFFFFFFFFFFF
_MOST_CANDIDATES = limits.RANKED_READINGS
_MOST_LABELS = 20_000

# A model that has a guesser starts from the probability that this gives each lemma and tag of a word.
Priors = dict[tuple[str, str], float]
_UNLISTED = 0.01  # that of any other reading, such as one that a rule has made

# In words, from the one that the features are for.
_FARTHEST = 12
_BAG_REACH = 5
_FARTHEST_TOLD_APART = 5

# A shape has a digit for each of a word's first runs of one kind of character.
_CAPITAL = 1
_SMALL_LETTER = 2
_DIGIT = 3
_OTHER = 4
_SHAPE_BASE = 5
_SHAPE_RUNS = 4

# Where a template may be used any number of times, the numbers are set aside for it.
_BAG_TEMPLATES = 1
_PIVOT_TEMPLATES = 4
_INFLECTED_TEMPLATES = 1
_AGREEMENT_TEMPLATES = 2
_EDGE_TEMPLATES_START = 1000
_LEMMA_TEMPLATES_START = 2000


def feature_code(template: int, first: int, second: int, third: int) -> int:
    return primitives.mix(primitives.mix(primitives.mix(template, first), second), third)


def text_code(text: str, start: int, stop: int) -> int:
    """For as much of this stretch as the text has: a polynomial hash of 48 bits, with its halves mixed."""
    state = 7
    for at in range(max(start, 0), min(stop, len(text))):
        character = text[at]
        state = (state * 1000003 + ord(character)) & _CODE_BITS
    return primitives.mix(state >> 24, state & 0xFFFFFF)


def _code_of_set(codes: Ints) -> int:
    """It leaves them empty."""
    codes.make_set()
    code = 0
    for at in range(codes.size):
        code = primitives.mix(code, codes.cells[at])
    codes.size = 0
    return code


def _kind_of(character: str) -> int:
    if character.isupper():
        return _CAPITAL
    if character.isalpha():
        return _SMALL_LETTER
    return _DIGIT if character.isdigit() else _OTHER


def _shape(surface: str) -> int:
    shape = 0
    last = 0
    runs = 0
    for character in surface:
        kind = _kind_of(character)
        if kind != last and runs < _SHAPE_RUNS:
            shape = shape * _SHAPE_BASE + kind
            runs += 1
        last = kind
    return shape


class Label:
    """A tag."""

    tag: str
    category: int
    whole: int
    names: Ints
    values: Ints
    aspects: Ints


class Candidate:
    """A reading."""

    label: Label
    lemma: int
    prior: float


class Token:
    """A word."""

    candidates: list[Candidate]
    word: int
    shape: int
    prefix3: int
    suffix1: int
    suffix2: int
    suffix3: int
    suffix4: int
    categories: int
    tags: int
    lemmas: int
    usual_tag: int
    usual_category: int
    may_be_pivot: bool
    has_one_category: bool
    aspects: Ints | None
    aspect_count: int


class RankerFeatures:
    def __init__(self, pivot: str, is_lean: bool) -> None:
        """The pivot is the category that is sought far to both sides: the verb, in most languages."""
        self._is_lean = is_lean
        self.codes = Ints()
        self._pivot = text_code(pivot, 0, len(pivot))
        self._template = 0
        self._budget = Budget(_MOST_LABELS)
        self._labels: dict[str, Label] = {}
        self._set = Ints()
        self._tallies = Ints()
        self._every_aspect = Ints()
        self.outside = self.token_of("", [])

    def label(self, tag: str) -> Label:
        """A tag is `category|Name=value|…`."""
        label = self._labels.get(tag)
        if label is not None:
            return label
        if self._budget.renew_if_spent():
            self._labels.clear()
        self._budget.charge(1)
        label = self._labels[tag] = Label()
        label.tag = tag
        category, *parts = tag.split("|")
        label.category = text_code(category, 0, len(category))
        # It is mixed, so that it differs from a bare category's.
        label.whole = primitives.mix(text_code(tag, 0, len(tag)), 1)
        label.names = Ints()
        label.values = Ints()
        label.aspects = Ints()
        label.aspects.add(label.category)
        label.aspects.add(label.whole)
        for part in parts:
            value = text_code(part, 0, len(part))
            label.names.add(text_code(part, 0, part.find("=")))
            label.values.add(value)
            label.aspects.add(primitives.mix(label.category, value))
        return label

    def candidate(self, lemma: str, label: Label, priors: Priors | None) -> Candidate:
        candidate = Candidate.__new__(Candidate)
        candidate.prior = 0.0 if priors is None else primitives.log(priors.get((lemma, label.tag), _UNLISTED))
        candidate.label = label
        candidate.lemma = primitives.mix(text_code(lemma.lower(), 0, len(lemma)), label.category)
        return candidate

    def token(self, surface: str, readings: list[tuple[str, str]], priors: Priors | None) -> Token:
        """Each reading is a lemma and a tag, in NFC."""
        return self.token_of(
            surface, [self.candidate(lemma, self.label(tag), priors) for lemma, tag in readings]
        )

    def token_of(self, surface: str, candidates: list[Candidate]) -> Token:
        token = Token.__new__(Token)
        token.candidates = (
            candidates[:_MOST_CANDIDATES] if candidates else [self.candidate("", self.label(""), None)]
        )
        lower = surface.lower()
        size = len(lower)
        token.word = text_code(lower, 0, size)
        token.shape = _shape(surface)
        token.prefix3 = text_code(lower, 0, 3)
        token.suffix1 = text_code(lower, size - 1, size)
        token.suffix2 = text_code(lower, size - 2, size)
        token.suffix3 = text_code(lower, size - 3, size)
        token.suffix4 = text_code(lower, size - 4, size)
        usual = token.candidates[0]
        for candidate in token.candidates:
            if candidate.prior > usual.prior:
                usual = candidate
        token.usual_tag = usual.label.whole
        token.usual_category = usual.label.category
        token.may_be_pivot = False
        token.has_one_category = True
        for candidate in token.candidates:
            self._set.add(candidate.label.category)
            if candidate.label.category == self._pivot:
                token.may_be_pivot = True
            if candidate.label.category != token.candidates[0].label.category:
                token.has_one_category = False
        token.categories = _code_of_set(self._set)
        for candidate in token.candidates:
            self._set.add(candidate.label.whole)
        token.tags = _code_of_set(self._set)
        for candidate in token.candidates:
            self._set.add(candidate.lemma)
        token.lemmas = _code_of_set(self._set)
        token.aspects = None
        token.aspect_count = 0
        return token

    def tell_apart(self, token: Token) -> None:
        """Gives a token its aspects. One that all its candidates share decides nothing, and is left out."""
        self._tallies.size = 0
        self._every_aspect.size = 0
        for candidate in token.candidates:
            for at in range(candidate.label.aspects.size):
                self._tally(candidate.label.aspects.cells[at])
            if not self._is_lean:
                self._tally(candidate.lemma)
            self._every_aspect.add(layout.END_OF_CANDIDATE)
        tallies = self._tallies
        aspects = Ints(tallies.size // layout.TALLY_CELLS + self._every_aspect.size)
        aspects.size = 0
        for number in range(tallies.size // layout.TALLY_CELLS):
            tally = layout.TALLY_CELLS * number
            if tallies.cells[tally + layout.TALLY_COUNT] < len(token.candidates):
                tallies.cells[tally + layout.TALLY_INDEX] = aspects.size
                aspects.add(tallies.cells[tally + layout.TALLY_ASPECT])
        token.aspect_count = aspects.size
        for at in range(self._every_aspect.size):
            tally = self._every_aspect.cells[at]
            if tally == layout.END_OF_CANDIDATE:
                aspects.add(layout.END_OF_CANDIDATE)
            elif tallies.cells[tally + layout.TALLY_COUNT] < len(token.candidates):
                aspects.add(tallies.cells[tally + layout.TALLY_INDEX])
        token.aspects = aspects

    def _tally(self, aspect: int) -> None:
        """Counts one more candidate with this aspect."""
        tallies = self._tallies
        tally = 0
        while tally < tallies.size and tallies.cells[tally + layout.TALLY_ASPECT] != aspect:
            tally += layout.TALLY_CELLS
        if tally == tallies.size:
            tallies.resize(tally + layout.TALLY_CELLS)
            tallies.cells[tally + layout.TALLY_ASPECT] = aspect
            tallies.cells[tally + layout.TALLY_COUNT] = 0
        tallies.cells[tally + layout.TALLY_COUNT] += 1
        self._every_aspect.add(tally)

    def _add(self, first: int, second: int, third: int) -> None:
        """A feature under the next template. A value that it has no use for is 0."""
        self._template += 1
        self.codes.add(feature_code(self._template, first, second, third))

    def _at(self, tokens: list[Token], at: int) -> Token:
        return tokens[at] if 0 <= at < len(tokens) else self.outside

    def add_word_features(self, tokens: list[Token], at: int) -> None:
        """Those in and around a word. Each has a weight for each aspect."""
        token = tokens[at]
        left = self._at(tokens, at - 1)
        right = self._at(tokens, at + 1)
        self._template = 0
        self._add(0, 0, 0)
        self._add(token.word, 0, 0)
        if not self._is_lean:
            self._add(token.lemmas, 0, 0)
            self._add(token.categories, 0, 0)
            self._add(token.tags, 0, 0)
            self._add(token.usual_tag, 0, 0)
        self._add(token.shape, at == 0, 0)
        self._add(token.shape, left.shape, right.shape)
        if self._is_lean:
            self._add(token.categories, 0, 0)
            self._add(token.suffix2, 0, 0)
            self._add(token.word, left.usual_category, right.usual_category)
            self._add(0, left.usual_category, right.usual_category)
            self._add_lean_side(tokens, at, -1)
            self._add_lean_side(tokens, at, 1)
        else:
            self._add_rich_features(tokens, at)

    def _add_lean_side(self, tokens: list[Token], at: int, step: int) -> None:
        token = tokens[at]
        near = self._at(tokens, at + step)
        far = self._at(tokens, at + 2 * step)
        self._add(near.word, 0, 0)
        self._add(near.usual_tag, 0, 0)
        self._add(near.suffix2, near.usual_category, 0)
        self._add(far.word, 0, 0)
        self._add(far.usual_tag, 0, 0)
        self._add(near.word, far.usual_category, 0)
        self._add(near.usual_category, far.usual_category, 0)
        self._add(token.word, near.word, 0)
        self._add(token.word, near.usual_tag, 0)
        self._add(token.word, near.usual_category, far.usual_category)
        distance = 1
        while distance < _FARTHEST and near is not self.outside and near.usual_category != self._pivot:
            distance += 1
            near = self._at(tokens, at + distance * step)
        self._add(near.usual_tag, min(distance, _FARTHEST_TOLD_APART) // 2, 0)
        self._add(near.candidates[0].lemma, 0, 0)

    def _add_rich_features(self, tokens: list[Token], at: int) -> None:
        token = tokens[at]
        left = self._at(tokens, at - 1)
        right = self._at(tokens, at + 1)
        self._add(token.suffix1, 0, 0)
        self._add(token.suffix2, 0, 0)
        self._add(token.suffix3, 0, 0)
        self._add(token.suffix4, 0, 0)
        self._add(token.prefix3, 0, 0)
        self._add(left.word, right.word, 0)
        self._add(token.word, left.categories, right.categories)
        self._add(token.categories, left.categories, right.categories)
        self._add_side(tokens, at, -1)
        self._add_side(tokens, at, 1)

    def _add_side(self, tokens: list[Token], at: int, step: int) -> None:
        token = tokens[at]
        near = self._at(tokens, at + step)
        far = self._at(tokens, at + 2 * step)
        self._add(near.word, 0, 0)
        self._add(near.lemmas, 0, 0)
        self._add(near.tags, 0, 0)
        self._add(near.suffix3, 0, 0)
        self._add(near.shape, 0, 0)
        self._add(far.word, 0, 0)
        self._add(far.tags, 0, 0)
        self._add(far.categories, 0, 0)
        self._add(near.word, far.word, 0)
        self._add(near.word, far.categories, 0)
        self._add(near.categories, far.word, 0)
        self._add(near.categories, far.categories, self._at(tokens, at + 3 * step).categories)
        self._add(near.word, self._at(tokens, at - step).categories, 0)
        self._add(token.word, near.word, 0)
        self._add(token.word, near.lemmas, 0)
        self._add(token.word, near.tags, 0)
        self._add(token.word, near.categories, 0)
        self._add(token.word, near.shape, 0)
        self._add(token.word, far.lemmas, 0)
        self._add(token.word, near.categories, far.categories)
        self._add(token.tags, near.tags, 0)
        self._add(token.tags, near.word, far.tags)
        self._add(token.categories, near.word, 0)
        self._add(token.categories, near.categories, far.categories)
        self._look_further(tokens, at, step)

    def _look_further(self, tokens: list[Token], at: int, step: int) -> None:
        """The near words as a bag, the nearest pivot or edge, and the nearest other word to agree with."""
        token = tokens[at]
        before_bag = self._template
        before_pivot = before_bag + _BAG_TEMPLATES
        before_inflected = before_pivot + _PIVOT_TEMPLATES
        has_pivot = False
        has_inflected = False
        for distance in range(1, _FARTHEST + 1):
            other = self._at(tokens, at + distance * step)
            is_outside = other is self.outside
            if 1 < distance <= _BAG_REACH and not is_outside:
                self._template = before_bag
                self._add(other.word, token.may_be_pivot, 0)
            if not has_pivot and (is_outside or (other.may_be_pivot and other.has_one_category)):
                has_pivot = True
                self._template = before_pivot
                self._add(other.tags, token.may_be_pivot, 0)
                self._add(other.lemmas, token.categories, 0)
                self._add(min(distance, _FARTHEST_TOLD_APART), is_outside, token.categories)
                self._add(other.tags, self._at(tokens, at + step).word, 0)
            is_inflected = (
                other.has_one_category and not other.may_be_pivot and other.candidates[0].label.names.size > 1
            )
            if not has_inflected and distance > 1 and is_inflected:
                has_inflected = True
                self._template = before_inflected
                self._add(other.tags, token.categories, 0)
            if is_outside:
                break
        self._template = before_inflected + _INFLECTED_TEMPLATES

    def add_edge_features(self, first: Candidate, second: Candidate) -> None:
        """Those of two readings side by side, such as whether they agree. Each has one weight."""
        if self._is_lean:
            self._template = _LEMMA_TEMPLATES_START
            self._add(first.lemma, second.label.category, 0)
            self._add(first.label.category, second.lemma, 0)
            self._add(first.lemma, second.label.whole, 0)
        else:
            self._add_rich_edge_features(first, second)

    def add_label_features(self, one: Label, other: Label) -> None:
        """Those of an edge that its tags alone decide, which only the lean set keeps apart."""
        if self._is_lean:
            self._add_tag_pairs(one, other)
            self._add_agreement(one, other)

    def _add_tag_pairs(self, one: Label, other: Label) -> None:
        self._template = _EDGE_TEMPLATES_START
        self._add(primitives.mix(one.category, other.category), 0, 0)
        self._add(one.whole, other.whole, 0)
        self._add(one.whole, other.category, 0)
        self._add(one.category, other.whole, 0)

    def _add_rich_edge_features(self, first: Candidate, second: Candidate) -> None:
        one = first.label
        other = second.label
        self._add_tag_pairs(one, other)
        self._add(first.lemma, other.category, 0)
        self._add(one.category, second.lemma, 0)
        self._add(first.lemma, other.whole, 0)
        self._add(one.whole, second.lemma, 0)
        self._add(first.lemma, second.lemma, 0)
        self._add(self._add_agreement(one, other), first.lemma, other.category)

    def _add_agreement(self, one: Label, other: Label) -> int:
        pair = primitives.mix(one.category, other.category)
        before_agreement = self._template
        agreement = 0  # which properties both have, and in which of those they agree
        for at in range(one.names.size):
            for index in range(other.names.size):
                if one.names.cells[at] == other.names.cells[index]:
                    agrees = one.values.cells[at] == other.values.cells[index]
                    agreement = primitives.mix(agreement, one.names.cells[at] ^ agrees)
                    self._template = before_agreement
                    self._add(one.names.cells[at], agrees, 0)
                    self._add(one.names.cells[at], agrees, pair)
        self._template = before_agreement + _AGREEMENT_TEMPLATES
        self._add(agreement, pair, 0)
        return agreement
