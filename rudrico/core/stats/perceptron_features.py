"""What the perceptron sees. Models store the features' names, so a change here needs a new format version.

layout.py lists the templates. A name such as `ww+ a⇥casa` is spelled only when a model is written, and taken
apart only when one is read. In between, each text has a number, so a feature is looked up as three numbers,
and no string is built for it.

Looking features up is mostly waiting for memory. So the `ask_` methods only note their keys and start the
fetch, and `look_up` then finds them all together.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints, TripleMap
from rudrico.core.base.texts import InternedTexts
from rudrico.core.stats import layout
from rudrico.core.stats.layout import TEMPLATES

_TEMPLATE_NUMBERS = {name: number for number, (name, _, _) in enumerate(TEMPLATES)}
_MOST_SPLITS = 1000
_MOST_WANTED = 64  # no word asks for more features at once
_LONGEST_SHAPE = 40


def utf8(text: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError:
        return text.encode("utf-8", "surrogatepass")


def _shape_letter(character: str) -> str:
    if character.isupper():
        return "X"
    if character.isalpha():
        return "x"
    return "d" if character.isdigit() else str(character)


def shape_of(word: str) -> str:
    """`Xx` for Lisboa, `d,d` for 3,14."""
    if word.isalpha():
        if word.islower():
            return "x"
        if word[0].isupper() and word[1:].islower():
            return "Xx"
    shape = ""
    last = ""
    for character in word[:_LONGEST_SHAPE]:
        letter = _shape_letter(character)
        if letter != last or letter == "\n":  # the first models were made so
            shape += letter
        last = letter
    return shape


class WordParts:
    def __init__(self, features: PerceptronFeatures, word: str | None, classes: dict[str, str]) -> None:
        """With no word, it stands beyond the sentence's edge."""
        lower = "" if word is None else word.lower()
        self.text = utf8(lower)
        self.lower = features.part(self.text)
        self.as_written = self.lower if word is None or word == lower else features.part(utf8(word))
        self.ambiguity_class = features.part(b"-" if word is None else utf8(classes.get(lower, "?")))
        self.shape = features.part(utf8(shape_of(word or "")))
        self.compound: list[int] = []
        if not lower.isalnum() and len(words := lower.replace("-", " ").split()) > 1:
            ends = [words[0], words[len(words) - 1]]
            self.compound = [
                features.part(utf8(text)) for text in ends + [classes.get(end, "?") for end in ends]
            ]
        self.certain_tag = -1
        self.cached_at = -1


class PerceptronFeatures:
    def __init__(self, tag_count: int, is_training: bool) -> None:
        self.active = Ints()
        self.count = 0
        self._is_training = is_training
        self._parts = InternedTexts()
        self._numbers = TripleMap()
        self._wanted = Ints(layout.KEY_CELLS * _MOST_WANTED)
        self._wanted.size = 0
        self._keys = Ints()
        self._by_name: dict[bytes, int] = {}
        fixed_parts = {layout.NO_PART: "", layout.FALSE_PART: "False", layout.TRUE_PART: "True"}
        for tag in range(-1, tag_count):
            fixed_parts[layout.TAG_PARTS + tag] = str(tag)
        for number in range(len(fixed_parts)):
            self._parts.intern(fixed_parts[number].encode())

    def part(self, text: bytes) -> int:
        """-1 for one that no feature has."""
        return self._parts.intern(text) if self._is_training else self._parts.find(text, 0, len(text))

    def _part_of(self, text: bytes, start: int, stop: int) -> int:
        part = self._parts.find(text, start, stop)
        return self._parts.intern(text[start:stop]) if part < 0 and self._is_training else part

    def name(self, feature: int) -> bytes:
        """Only in training."""
        at = layout.KEY_CELLS * feature
        head = self._keys.cells[at + layout.KEY_HEAD]
        name, part_count, separator = TEMPLATES[head % layout.TEMPLATE_LIMIT]
        if head % layout.TEMPLATE_LIMIT == layout.BIAS:
            return name
        parts = [
            self._parts.texts[head // layout.TEMPLATE_LIMIT],
            self._parts.texts[self._keys.cells[at + layout.KEY_SECOND]],
            self._parts.texts[self._keys.cells[at + layout.KEY_THIRD]],
        ]
        return name + b" " + separator.join(parts[:part_count])

    def add_name(self, name: bytes) -> int:
        """Numbers a model's feature. Parts may hold the separator, so every way to split them is entered."""
        feature = self.count
        self.count += 1
        space = primitives.find_byte(name, ord(" "), 0, len(name))
        template = _TEMPLATE_NUMBERS.get(name[:space] if space >= 0 else name, -1)
        if template < 0:
            return feature
        rest = name[space + 1 :] if space >= 0 else b""
        _, part_count, separator = TEMPLATES[template]
        if part_count == 1:
            self._enter(feature, template, rest, b"", b"")
            return feature
        for first, later in _splits(rest, separator):
            if part_count == 2:
                self._enter(feature, template, first, later, b"")
            else:
                for second, third in _splits(later, separator):
                    self._enter(feature, template, first, second, third)
        return feature

    def _enter(self, feature: int, template: int, first: bytes, second: bytes, third: bytes) -> None:
        self._numbers.put(
            layout.TEMPLATE_LIMIT * self._parts.intern(first) + template,
            self._parts.intern(second) if second else layout.NO_PART,
            self._parts.intern(third) if third else layout.NO_PART,
            feature,
        )

    def _ask(self, template: int, first: int, second: int, third: int) -> None:
        if first >= 0 and second >= 0 and third >= 0:
            head = layout.TEMPLATE_LIMIT * first + template
            self._numbers.prefetch(head, second, third)
            at = self._wanted.size
            self._wanted.size = at + layout.KEY_CELLS
            self._wanted.cells[at + layout.KEY_HEAD] = head
            self._wanted.cells[at + layout.KEY_SECOND] = second
            self._wanted.cells[at + layout.KEY_THIRD] = third

    def _ask_one(self, template: int, part: int) -> None:
        self._ask(template, part, layout.NO_PART, layout.NO_PART)

    def look_up(self) -> None:
        """Adds the numbers of the features that were asked for to `active`."""
        wanted = self._wanted
        at = 0
        while at < wanted.size:
            head = wanted.cells[at + layout.KEY_HEAD]
            second = wanted.cells[at + layout.KEY_SECOND]
            third = wanted.cells[at + layout.KEY_THIRD]
            feature = self._numbers.get(head, second, third)
            if feature < 0 and self._is_training:
                feature = self._new_feature(head, second, third)
            if feature >= 0:
                self.active.add(feature)
            at += layout.KEY_CELLS
        wanted.size = 0

    def _new_feature(self, head: int, second: int, third: int) -> int:
        feature = self.count
        at = layout.KEY_CELLS * feature
        self._keys.resize(at + layout.KEY_CELLS)
        self._keys.cells[at + layout.KEY_HEAD] = head
        self._keys.cells[at + layout.KEY_SECOND] = second
        self._keys.cells[at + layout.KEY_THIRD] = third
        # Parts that hold the separator can spell one name in several ways, and are then one feature.
        template = head % layout.TEMPLATE_LIMIT
        is_word_pair = template in (layout.WORD_WITH_LEFT_WORD, layout.WORD_WITH_RIGHT_WORD)
        has_tab = is_word_pair and (self._has_tab(head // layout.TEMPLATE_LIMIT) or self._has_tab(second))
        if has_tab or template == layout.THREE_SHAPES:
            feature = self._by_name.setdefault(self.name(feature), feature)
        if feature == self.count:
            self.count += 1
        self._numbers.put(head, second, third, feature)
        return feature

    def _has_tab(self, part: int) -> bool:
        text = self._parts.texts[part]
        return primitives.find_byte(text, ord("\t"), 0, len(text)) >= 0

    def _suffix(self, text: bytes, length: int) -> int:
        """The part for so many last characters."""
        start = len(text)
        while start and length:
            start -= 1
            length -= primitives.starts_character(text[start])
        return self._part_of(text, start, len(text))

    def ask_word(self, word: WordParts, offset: int) -> None:
        """For the features of one word, which stands at this distance from the one being tagged."""
        if offset:
            run = layout.REACH + offset if offset < 0 else layout.REACH + offset - 1
            first = layout.NEIGHBOURS + layout.NEIGHBOUR_TEMPLATES * run
            self._ask_one(first + layout.NEIGHBOUR_WORD, word.lower)
            self._ask_one(first + layout.NEIGHBOUR_CLASS, word.ambiguity_class)
            if offset in (-1, 1):
                self._ask_one(
                    first + layout.NEIGHBOUR_SUFFIX, self._suffix(word.text, layout.NEIGHBOUR_SUFFIX_LENGTH)
                )
                self._ask_one(first + layout.NEIGHBOUR_SHAPE, word.shape)
            return
        self._ask_one(layout.BIAS, layout.NO_PART)
        self._ask_one(layout.WORD_AS_WRITTEN, word.as_written)
        self._ask_one(layout.WORD, word.lower)
        self._ask_one(layout.CLASS, word.ambiguity_class)
        self._ask_one(layout.SHAPE, word.shape)
        for at in range(layout.LONGEST_SUFFIX):
            self._ask_one(layout.SUFFIXES + at, self._suffix(word.text, at + 1))
        for at in range(layout.LONGEST_PREFIX):
            self._ask_one(layout.PREFIXES + at, self._part_of(word.text, 0, _prefix_end(word.text, at + 1)))
        for index in range(len(word.compound)):
            self._ask_one(layout.COMPOUND + index, word.compound[index])

    def ask_window(self, words: list[WordParts], at: int) -> None:
        """For those of several words together. The list has REACH more at each end."""
        left = words[at - 1]
        word = words[at]
        right = words[at + 1]
        is_first = layout.TRUE_PART if at == layout.REACH else layout.FALSE_PART
        self._ask(layout.SHAPE_CLASS_IS_FIRST, word.shape, word.ambiguity_class, is_first)
        self._ask(layout.THREE_SHAPES, left.shape, word.shape, right.shape)
        self._ask(layout.WORD_WITH_LEFT_WORD, left.lower, word.lower, layout.NO_PART)
        self._ask(layout.WORD_WITH_RIGHT_WORD, word.lower, right.lower, layout.NO_PART)
        self._ask(layout.WORD_WITH_LEFT_CLASS, word.lower, left.ambiguity_class, layout.NO_PART)
        self._ask(layout.WORD_WITH_RIGHT_CLASS, word.lower, right.ambiguity_class, layout.NO_PART)
        self._ask(layout.CLASS_WITH_LEFT_CLASS, word.ambiguity_class, left.ambiguity_class, layout.NO_PART)
        self._ask(layout.CLASS_WITH_RIGHT_CLASS, word.ambiguity_class, right.ambiguity_class, layout.NO_PART)
        self._ask(layout.CLASS_WITH_LEFT_WORD, word.ambiguity_class, left.lower, layout.NO_PART)
        self._ask(layout.CLASS_WITH_RIGHT_WORD, word.ambiguity_class, right.lower, layout.NO_PART)
        self._ask(
            layout.NEXT_TWO_CLASSES, right.ambiguity_class, words[at + 2].ambiguity_class, layout.NO_PART
        )

    def ask_history(self, word: WordParts, following: WordParts, last_tag: int, tag_before: int) -> None:
        """For those that have the last two tags, which are -1 before the sentence's start."""
        tag = layout.TAG_PARTS + last_tag
        self._ask_one(layout.TAG, tag)
        self._ask(layout.TWO_TAGS, tag, layout.TAG_PARTS + tag_before, layout.NO_PART)
        self._ask(layout.TAG_WITH_WORD, tag, word.lower, layout.NO_PART)
        self._ask(layout.TAG_WITH_CLASS, tag, word.ambiguity_class, layout.NO_PART)
        self._ask(layout.TAG_WITH_TWO_CLASSES, tag, word.ambiguity_class, following.ambiguity_class)


def _splits(text: bytes, separator: bytes) -> list[tuple[bytes, bytes]]:
    splits: list[tuple[bytes, bytes]] = []
    at = primitives.find_byte(text, separator[0], 0, len(text))
    while at >= 0 and len(splits) < _MOST_SPLITS:
        splits.append((text[:at], text[at + 1 :]))
        at = primitives.find_byte(text, separator[0], at + 1, len(text))
    return splits


def _prefix_end(text: bytes, length: int) -> int:
    """Where so many first characters end."""
    at = 0
    while at < len(text) and (length or not primitives.starts_character(text[at])):
        length -= primitives.starts_character(text[at])
        at += 1
    return at
