"""What the perceptron sees. Models store these names, so a change here needs a new model format version."""

from __future__ import annotations

from rudrico.core.integers import Ints
from rudrico.core.texts import Buffer, Texts

_NEIGHBOURS = [[f"{offset}{fact} ".encode() for fact in "wksh"] for offset in range(-2, 3)]
_SUFFIXES = [f"s{length} ".encode() for length in range(1, 6)]
_PREFIXES = [f"p{length} ".encode() for length in range(1, 5)]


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


class View:
    """A word as features spell it. `kind` is its ambiguity class: its commonest tags in the lexicon."""

    def __init__(self, word: str | None, kinds: dict[str, str]) -> None:
        """With no word, it stands beyond the sentence's edge."""
        lower = "" if word is None else word.lower()
        self.word = utf8(word or "")
        self.lower = utf8(lower)
        self.kind = b"-" if word is None else utf8(kinds.get(lower, "?"))
        self.shape = utf8(shape_of(word or ""))
        self.parts: list[bytes] = []  # of a compound: the first and the last, then their classes
        if not lower.isalnum() and len(parts := lower.replace("-", " ").split()) > 1:
            ends = [parts[0], parts[len(parts) - 1]]
            self.parts = [utf8(text) for text in ends + [kinds.get(end, "?") for end in ends]]
        self.certain = -1  # the tag that it all but always has
        self.known = -1  # where its user keeps what it gives the words at each distance


class Features:
    """Each method adds the numbers of some features to `found`. New ones are numbered only in learning."""

    def __init__(self, tag_count: int, learning: bool) -> None:
        self.names = Texts()
        self.found = Ints()
        self._learning = learning
        self._name = Buffer()
        self._tags = [str(tag).encode() for tag in range(-1, tag_count)]

    def _add(self, prefix: bytes, text: bytes, start: int, stop: int) -> None:
        self._name.add(prefix)
        self._name.add_part(text, start, stop)
        name = self._name.take()
        number = self.names.number(name) if self._learning else self.names.find(name, 0, len(name))
        if number >= 0:
            self.found.add(number)

    def _one(self, prefix: bytes, a: bytes) -> None:
        self._add(prefix, a, 0, len(a))

    def _two(self, prefix: bytes, a: bytes, between: bytes, b: bytes) -> None:
        self._name.add(prefix)
        self._name.add(a)
        self._one(between, b)

    def _three(self, prefix: bytes, a: bytes, b: bytes, c: bytes) -> None:
        self._name.add(prefix)
        self._name.add(a)
        self._two(b" ", b, b" ", c)

    def of_word(self, view: View, offset: int) -> None:
        """Those of a word that stands at this distance from the one being tagged."""
        if offset:
            prefixes = _NEIGHBOURS[offset + 2]
            self._one(prefixes[0], view.lower)
            self._one(prefixes[1], view.kind)
            if offset == 1 or offset == -1:
                self._add(prefixes[2], view.lower, _last_characters(view.lower, 3), len(view.lower))
                self._one(prefixes[3], view.shape)
            return
        self._one(b"bias", b"")
        self._one(b"W ", view.word)
        self._one(b"w ", view.lower)
        self._one(b"k ", view.kind)
        self._one(b"h ", view.shape)
        for at in range(len(_SUFFIXES)):
            self._add(_SUFFIXES[at], view.lower, _last_characters(view.lower, at + 1), len(view.lower))
        for at in range(len(_PREFIXES)):
            self._add(_PREFIXES[at], view.lower, 0, _first_characters(view.lower, at + 1))
        for at in range(len(view.parts)):
            self._one((b"F ", b"L ", b"Fk ", b"Lk ")[at], view.parts[at])

    def of_window(self, views: list[View], at: int) -> None:
        """`views` has two more at each end."""
        left, own, right = views[at - 1], views[at], views[at + 1]
        self._three(b"hk ", own.shape, own.kind, b"True" if at == 2 else b"False")
        self._three(b"hhh ", left.shape, own.shape, right.shape)
        self._two(b"ww- ", left.lower, b"\t", own.lower)
        self._two(b"ww+ ", own.lower, b"\t", right.lower)
        self._two(b"wk- ", own.lower, b" ", left.kind)
        self._two(b"wk+ ", own.lower, b" ", right.kind)
        self._two(b"kk- ", own.kind, b" ", left.kind)
        self._two(b"kk+ ", own.kind, b" ", right.kind)
        self._two(b"kw- ", own.kind, b" ", left.lower)
        self._two(b"kw+ ", own.kind, b" ", right.lower)
        self._two(b"kk++ ", right.kind, b" ", views[at + 2].kind)

    def of_history(self, own: View, following: View, previous: int, before: int) -> None:
        """The last two tags are -1 before the sentence's start."""
        tag = self._tags[previous + 1]
        self._one(b"t ", tag)
        self._two(b"tt ", tag, b" ", self._tags[before + 1])
        self._two(b"tw ", tag, b" ", own.lower)
        self._two(b"tk ", tag, b" ", own.kind)
        self._three(b"tkk ", tag, own.kind, following.kind)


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
