"""What the ranker knows of a word and of its readings. Each clue is a hash code, so a model holds no words.

Stored weights depend on every code that is made here. A change needs a new version of the model format.
"""

from __future__ import annotations

from rudrico import limits
from rudrico.core.integers import Ints

_SPREAD, _STIR = 0x5BD1E995, 0x9E3779B97F4A7C15
_MOST_CHOICES = limits.RANKED_READINGS
_REACH, _BAG = 12, 5


def mix(a: int, b: int) -> int:
    """The same on every machine, compiled or not."""
    state = a * _SPREAD + b + 1
    return (state ^ state >> 29) * _STIR >> 32 & 0x7FFFFFFF


def _code(text: str, start: int, stop: int) -> int:
    state = 7
    for at in range(max(start, 0), min(stop, len(text))):
        character = text[at]
        state = (state * 1000003 + ord(character)) & 0xFFFFFFFFFFFF
    return mix(state >> 24, state & 0xFFFFFF)


def _code_of_set(codes: Ints) -> int:
    codes.make_set()
    code = 0
    for at in range(codes.size):
        code = mix(code, codes.cells[at])
    codes.size = 0
    return code


def _shape(surface: str) -> int:
    """The first runs of capitals, small letters, digits and other characters."""
    shape = last = count = 0
    for character in surface:
        own = 1 if character.isupper() else 2 if character.isalpha() else 3 if character.isdigit() else 4
        if own != last and count < 4:
            shape, count = shape * 5 + own, count + 1
        last = own
    return shape


class Label:
    """A tag. Its `aspects` are what it shares with others: its category, and each of its properties."""

    category: int
    whole: int
    names: Ints
    values: Ints
    aspects: Ints


class Choice:
    label: Label
    lemma: int  # with the category


class Token:
    """A word. Its `aspects` tell its choices apart. `owned` has the indexes of each choice's, and then -1."""

    choices: list[Choice]
    word: int
    shape: int
    ending1: int
    ending2: int
    ending3: int
    ending4: int
    start3: int
    categories: int
    tags: int
    lemmas: int
    first: int
    is_pivot: bool
    is_certain: bool
    aspects: Ints | None
    owned: Ints | None


class Clues:
    """The `pivot` is the category that is sought far to both sides: the verb, in most languages."""

    def __init__(self, pivot: str) -> None:
        self._labels: dict[str, Label] = {}
        self._pivot = _code(pivot, 0, len(pivot))
        self._codes, self.found = Ints(), Ints()
        self._template = 0
        self.outside = self.token_of("", [])

    def label(self, tag: str) -> Label:
        """A tag is `category|Name=value|…`."""
        label = self._labels.get(tag)
        if label is None:
            if len(self._labels) > 20_000:
                self._labels.clear()
            label = self._labels[tag] = Label()
            part, *parts = tag.split("|")
            label.category, label.whole = _code(part, 0, len(part)), mix(_code(tag, 0, len(tag)), 1)
            label.names, label.values, label.aspects = Ints(), Ints(), Ints()
            label.aspects.add(label.category)
            label.aspects.add(label.whole)
            for part in parts:
                name, value = _code(part, 0, part.find("=")), _code(part, 0, len(part))
                label.names.add(name)
                label.values.add(value)
                label.aspects.add(mix(label.category, value))
        return label

    def choice(self, lemma: str, label: Label) -> Choice:
        choice = Choice.__new__(Choice)
        choice.label, choice.lemma = label, mix(_code(lemma.lower(), 0, len(lemma)), label.category)
        return choice

    def token(self, surface: str, readings: list[tuple[str, str]]) -> Token:
        """Each reading is a lemma and a tag, in NFC."""
        return self.token_of(surface, [self.choice(lemma, self.label(tag)) for lemma, tag in readings])

    def token_of(self, surface: str, choices: list[Choice]) -> Token:
        token, lower = Token.__new__(Token), surface.lower()
        token.choices = choices[:_MOST_CHOICES] if choices else [self.choice("", self.label(""))]
        token.aspects = token.owned = None
        size = len(lower)
        token.word, token.shape, token.start3 = _code(lower, 0, size), _shape(surface), _code(lower, 0, 3)
        token.ending1, token.ending2 = _code(lower, size - 1, size), _code(lower, size - 2, size)
        token.ending3, token.ending4 = _code(lower, size - 3, size), _code(lower, size - 4, size)
        token.first, token.is_pivot, token.is_certain = token.choices[0].label.whole, False, True
        for choice in token.choices:
            self._codes.add(choice.label.category)
            token.is_pivot = token.is_pivot or choice.label.category == self._pivot
            token.is_certain = token.is_certain and choice.label.category == self._codes.cells[0]
        token.categories = _code_of_set(self._codes)
        for choice in token.choices:
            self._codes.add(choice.label.whole)
        token.tags = _code_of_set(self._codes)
        for choice in token.choices:
            self._codes.add(choice.lemma)
        token.lemmas = _code_of_set(self._codes)
        return token

    def tell_apart(self, token: Token) -> None:
        """Gives a token its `aspects` and `owned`."""
        every, aspects, owned = Ints(), Ints(), Ints()
        for choice in token.choices:
            every.extend(choice.label.aspects, 0, choice.label.aspects.size)
            every.add(choice.lemma)
            every.add(-1)
        for at in range(every.size):
            aspect, count, place = every.cells[at], 0, 0
            for index in range(every.size):
                count += every.cells[index] == aspect
            if aspect < 0:
                owned.add(-1)
            elif count < len(token.choices):
                while place < aspects.size and aspects.cells[place] != aspect:
                    place += 1
                if place == aspects.size:
                    aspects.add(aspect)
                owned.add(place)
        token.aspects, token.owned = aspects, owned

    def scrambled(self, number: int) -> int:
        return mix(number, 0)

    def _add(self, a: int, b: int, c: int) -> None:
        self._template += 1
        self.found.add(mix(mix(mix(self._template, a), b), c))

    def _at(self, tokens: list[Token], at: int) -> Token:
        return tokens[at] if 0 <= at < len(tokens) else self.outside

    def observe(self, tokens: list[Token], at: int) -> None:
        """Adds to `found` the clues in and around a word. Each has a weight for each aspect."""
        own, left, right = tokens[at], self._at(tokens, at - 1), self._at(tokens, at + 1)
        self._template = 0
        self._add(0, 0, 0)
        self._add(own.word, 0, 0)
        self._add(own.lemmas, 0, 0)
        self._add(own.categories, 0, 0)
        self._add(own.tags, 0, 0)
        self._add(own.first, 0, 0)
        self._add(own.shape, at == 0, 0)
        self._add(own.shape, left.shape, right.shape)
        self._add(own.ending1, 0, 0)
        self._add(own.ending2, 0, 0)
        self._add(own.ending3, 0, 0)
        self._add(own.ending4, 0, 0)
        self._add(own.start3, 0, 0)
        self._add(left.word, right.word, 0)
        self._add(own.word, left.categories, right.categories)
        self._add(own.categories, left.categories, right.categories)
        for side in range(2):
            step = 2 * side - 1
            near, far = self._at(tokens, at + step), self._at(tokens, at + 2 * step)
            self._add(near.word, 0, 0)
            self._add(near.lemmas, 0, 0)
            self._add(near.tags, 0, 0)
            self._add(near.ending3, 0, 0)
            self._add(near.shape, 0, 0)
            self._add(far.word, 0, 0)
            self._add(far.tags, 0, 0)
            self._add(far.categories, 0, 0)
            self._add(near.word, far.word, 0)
            self._add(near.word, far.categories, 0)
            self._add(near.categories, far.word, 0)
            self._add(near.categories, far.categories, self._at(tokens, at + 3 * step).categories)
            self._add(near.word, self._at(tokens, at - step).categories, 0)
            self._add(own.word, near.word, 0)
            self._add(own.word, near.lemmas, 0)
            self._add(own.word, near.tags, 0)
            self._add(own.word, near.categories, 0)
            self._add(own.word, near.shape, 0)
            self._add(own.word, far.lemmas, 0)
            self._add(own.word, near.categories, far.categories)
            self._add(own.tags, near.tags, 0)
            self._add(own.tags, near.word, far.tags)
            self._add(own.categories, near.word, 0)
            self._add(own.categories, near.categories, far.categories)
            self._look_further(tokens, at, step)

    def _look_further(self, tokens: list[Token], at: int, step: int) -> None:
        """The near words in any order, the nearest pivot, and the nearest other word to agree with."""
        own, template = tokens[at], self._template
        has_pivot = has_like = False
        for distance in range(1, _REACH + 1):
            other = self._at(tokens, at + distance * step)
            if 1 < distance <= _BAG and other is not self.outside:
                self._template = template
                self._add(other.word, own.is_pivot, 0)
            if not has_pivot and (other is self.outside or (other.is_pivot and other.is_certain)):
                has_pivot, self._template = True, template + 1
                self._add(other.tags, own.is_pivot, 0)
                self._add(other.lemmas, own.categories, 0)
                self._add(min(distance, 5), other is self.outside, own.categories)
                self._add(other.tags, self._at(tokens, at + step).word, 0)
            is_inflected = other.is_certain and not other.is_pivot and other.choices[0].label.names.size > 1
            if not has_like and distance > 1 and is_inflected:
                has_like, self._template = True, template + 5
                self._add(other.tags, own.categories, 0)
            if other is self.outside:
                break
        self._template = template + 6

    def connect(self, first: Choice, second: Choice) -> None:
        """Adds to `found` the clues of two readings side by side, such as whether they agree."""
        one, other = first.label, second.label
        pair, self._template = mix(one.category, other.category), 1000
        self._add(pair, 0, 0)
        self._add(one.whole, other.whole, 0)
        self._add(one.whole, other.category, 0)
        self._add(one.category, other.whole, 0)
        self._add(first.lemma, other.category, 0)
        self._add(one.category, second.lemma, 0)
        self._add(first.lemma, other.whole, 0)
        self._add(one.whole, second.lemma, 0)
        self._add(first.lemma, second.lemma, 0)
        agreement, template = 0, self._template
        for at in range(one.names.size):
            for index in range(other.names.size):
                if one.names.cells[at] == other.names.cells[index]:
                    same, self._template = one.values.cells[at] == other.values.cells[index], template
                    agreement = mix(agreement, one.names.cells[at] ^ same)
                    self._add(one.names.cells[at], same, 0)
                    self._add(one.names.cells[at], same, pair)
        self._template = template + 2
        self._add(agreement, pair, 0)
        self._add(agreement, first.lemma, other.category)
