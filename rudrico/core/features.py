"""What the perceptron sees. Models store the names, so a change here needs a new model format version.

A feature's name is its template, a space, and one to three parts. Parts are numbered, so that a feature is
looked up as a few numbers, and spelled only when a model is written.
"""

from __future__ import annotations

from rudrico.core import primitives
from rudrico.core.integers import Ints, Map
from rudrico.core.texts import Texts

# Those with several parts come first. Then come a word's own, and w, k, s and h for each neighbour.
_HK, _HHH, _TKK, _WW_LEFT, _WW_RIGHT, _WK_LEFT, _WK_RIGHT, _KK_LEFT, _KK_RIGHT, _KW_LEFT = range(10)
_KW_RIGHT, _KK_FURTHER, _TT, _TW, _TK, _T, _BIAS, _WORD, _LOWER, _KIND, _SHAPE, _SUFFIX = range(10, 22)
_PREFIX, _COMPOUND, _NEIGHBOUR = 26, 30, 34
_NAMES = b"""
    hk hhh tkk ww- ww+ wk- wk+ kk- kk+ kw- kw+ kk++ tt tw tk t bias W w k h s1 s2 s3 s4 s5 p1 p2 p3 p4
    F L Fk Lk -2w -2k -2s -2h -1w -1k -1s -1h 1w 1k 1s 1h 2w 2k 2s 2h
""".split()
_TEMPLATES = {name: template for template, name in enumerate(_NAMES)}
_MOST_SPLITS = 1000


def utf8(text: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError:
        return text.encode("utf-8", "surrogatepass")


def shape_of(word: str) -> str:
    """`Xx` for Lisboa, `d,d` for 3,14."""
    if word.isalpha():
        if word.islower():
            return "x"
        if word[0].isupper() and word[1:].islower():
            return "Xx"
    shape = last = ""
    for c in word[:40]:
        kind = "X" if c.isupper() else "x" if c.isalpha() else "d" if c.isdigit() else str(c)
        if kind != last or kind == "\n":
            shape += kind
        last = kind
    return shape


def _separator(template: int) -> bytes:
    return b"\t" if template in (_WW_LEFT, _WW_RIGHT) else b" "


class View:
    """A word, and the numbers of its parts. `kind` is its ambiguity class: its commonest tags."""

    def __init__(self, features: Features, word: str | None, kinds: dict[str, str]) -> None:
        """With no word, it stands beyond the sentence's edge."""
        lower = "" if word is None else word.lower()
        self.text = utf8(lower)
        self.lower = features.part(self.text)
        self.word = self.lower if word is None or word == lower else features.part(utf8(word))
        self.kind = features.part(b"-" if word is None else utf8(kinds.get(lower, "?")))
        self.shape = features.part(utf8(shape_of(word or "")))
        self.compound: list[int] = []  # its first and last word, then their classes
        if not lower.isalnum() and len(words := lower.replace("-", " ").split()) > 1:
            ends = [words[0], words[len(words) - 1]]
            self.compound = [
                features.part(utf8(text)) for text in ends + [kinds.get(end, "?") for end in ends]
            ]
        self.certain = -1  # the tag that it all but always has
        self.known = -1  # where its user keeps what it gives the words at each distance


class Features:
    """The `of_` methods ask for features, and `look_up` finds them together. Learning adds new ones."""

    def __init__(self, tag_count: int, learning: bool) -> None:
        self.found = Ints()
        self._wanted = Ints(3 * 64)  # no word asks for more at once
        self._wanted.size = self.count = 0
        self._learning = learning
        self._parts = Texts()
        self._numbers = Map()
        self._keys = Ints()  # in learning: the template and three parts of each feature
        self._ambiguous_names: dict[bytes, int] = {}
        # The empty part is 0, then come the two truth values, and the tags from -1 on.
        for text in ["", "False", "True", *map(str, range(-1, tag_count))]:
            self._parts.number(text.encode())

    def part(self, text: bytes) -> int:
        """-1 for one that no feature has."""
        return self._parts.number(text) if self._learning else self._parts.find(text, 0, len(text))

    def _part_of(self, text: bytes, start: int, stop: int) -> int:
        part = self._parts.find(text, start, stop)
        return self._parts.number(text[start:stop]) if part < 0 and self._learning else part

    def name(self, feature: int) -> bytes:
        template = self._keys.cells[4 * feature]
        count = 3 if template <= _TKK else 2 if template <= _TK else 1
        parts = [self._parts.texts[self._keys.cells[4 * feature + 1 + at]] for at in range(count)]
        return _NAMES[template] + (b"" if template == _BIAS else b" " + _separator(template).join(parts))

    def add_name(self, name: bytes) -> int:
        """Numbers a model's feature. Parts may hold the separator, so every way to split them is entered."""
        space = primitives.find_byte(name, ord(" "), 0, len(name))
        template = _TEMPLATES.get(name[:space] if space >= 0 else name, -1)
        rest = name[space + 1 :] if space >= 0 else b""
        self.count += 1
        if template > _TK:
            self._numbers.put(self._parts.number(rest) * 64 + template, 0, 0, self.count - 1)
        elif template >= 0:
            for first, later in _splits(rest, _separator(template)):
                a = self._parts.number(first) * 64 + template
                for second, third in _splits(later, b" ") if template <= _TKK else [(later, b"")]:
                    self._numbers.put(
                        a, self._parts.number(second), self._parts.number(third), self.count - 1
                    )
        return self.count - 1

    def _add(self, template: int, a: int, b: int, c: int) -> None:
        if a >= 0 and b >= 0 and c >= 0:
            self._numbers.expect(a * 64 + template, b, c)
            wanted, at = self._wanted, self._wanted.size
            wanted.size = at + 3
            wanted.cells[at], wanted.cells[at + 1], wanted.cells[at + 2] = a * 64 + template, b, c

    def look_up(self) -> None:
        """Adds the numbers of the features that were asked for to `found`."""
        wanted = self._wanted
        for at in range(0, wanted.size, 3):
            key, b, c = wanted.cells[at], wanted.cells[at + 1], wanted.cells[at + 2]
            feature = self._numbers.get(key, b, c)
            if feature < 0 and self._learning:
                feature = self._new_feature(key & 63, key >> 6, b, c)
            if feature >= 0:
                self.found.add(feature)
        wanted.size = 0

    def _new_feature(self, template: int, a: int, b: int, c: int) -> int:
        feature = self.count
        self._keys.resize(4 * feature + 4)
        self._keys.cells[4 * feature], self._keys.cells[4 * feature + 1] = template, a
        self._keys.cells[4 * feature + 2], self._keys.cells[4 * feature + 3] = b, c
        # Different parts can spell one name, and are then one feature.
        if template == _HHH or (_separator(template) == b"\t" and self._has_tab(a) + self._has_tab(b)):
            feature = self._ambiguous_names.setdefault(self.name(feature), feature)
        self.count += feature == self.count
        self._numbers.put(a * 64 + template, b, c, feature)
        return feature

    def _has_tab(self, part: int) -> bool:
        text = self._parts.texts[part]
        return primitives.find_byte(text, ord("\t"), 0, len(text)) >= 0

    def of_word(self, view: View, offset: int) -> None:
        """Those of a word that stands at this distance from the one being tagged."""
        text = view.text
        if offset:
            first = _NEIGHBOUR + 4 * (offset + 2 - (offset > 0))
            self._add(first, view.lower, 0, 0)
            self._add(first + 1, view.kind, 0, 0)
            if offset == 1 or offset == -1:
                self._add(first + 2, self._part_of(text, _last_characters(text, 3), len(text)), 0, 0)
                self._add(first + 3, view.shape, 0, 0)
            return
        self._add(_BIAS, 0, 0, 0)
        self._add(_WORD, view.word, 0, 0)
        self._add(_LOWER, view.lower, 0, 0)
        self._add(_KIND, view.kind, 0, 0)
        self._add(_SHAPE, view.shape, 0, 0)
        for at in range(5):
            self._add(_SUFFIX + at, self._part_of(text, _last_characters(text, at + 1), len(text)), 0, 0)
        for at in range(4):
            self._add(_PREFIX + at, self._part_of(text, 0, _first_characters(text, at + 1)), 0, 0)
        for at in range(len(view.compound)):
            self._add(_COMPOUND + at, view.compound[at], 0, 0)

    def of_window(self, views: list[View], at: int) -> None:
        """`views` has two more at each end."""
        left, own, right = views[at - 1], views[at], views[at + 1]
        self._add(_HK, own.shape, own.kind, 1 + (at == 2))
        self._add(_HHH, left.shape, own.shape, right.shape)
        self._add(_WW_LEFT, left.lower, own.lower, 0)
        self._add(_WW_RIGHT, own.lower, right.lower, 0)
        self._add(_WK_LEFT, own.lower, left.kind, 0)
        self._add(_WK_RIGHT, own.lower, right.kind, 0)
        self._add(_KK_LEFT, own.kind, left.kind, 0)
        self._add(_KK_RIGHT, own.kind, right.kind, 0)
        self._add(_KW_LEFT, own.kind, left.lower, 0)
        self._add(_KW_RIGHT, own.kind, right.lower, 0)
        self._add(_KK_FURTHER, right.kind, views[at + 2].kind, 0)

    def of_history(self, own: View, following: View, previous: int, before: int) -> None:
        """The last two tags are -1 before the sentence's start."""
        tag = previous + 4
        self._add(_T, tag, 0, 0)
        self._add(_TT, tag, before + 4, 0)
        self._add(_TW, tag, own.lower, 0)
        self._add(_TK, tag, own.kind, 0)
        self._add(_TKK, tag, own.kind, following.kind)


def _splits(text: bytes, separator: bytes) -> list[tuple[bytes, bytes]]:
    found: list[tuple[bytes, bytes]] = []
    at = -1
    while (at := primitives.find_byte(text, separator[0], at + 1, len(text))) >= 0 and len(
        found
    ) < _MOST_SPLITS:
        found.append((text[:at], text[at + 1 :]))
    return found


def _last_characters(text: bytes, count: int) -> int:
    """Where they start."""
    at = len(text)
    while at and count:
        at -= 1
        count -= text[at] & 0xC0 != 0x80
    return at


def _first_characters(text: bytes, count: int) -> int:
    """Where they end."""
    at = 0
    while at < len(text) and (count or text[at] & 0xC0 == 0x80):
        count -= text[at] & 0xC0 != 0x80
        at += 1
    return at
