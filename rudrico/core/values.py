"""From a value to the atoms that it meets."""

from __future__ import annotations

import re
from collections.abc import Callable
from unicodedata import normalize
from zlib import crc32

from rudrico.core import primitives
from rudrico.core.integers import Ints, Lists
from rudrico.core.program import Compiled, Program


def required_mark(pattern: str) -> str:
    """A punctuation mark that every match must contain, or "" if none is evident."""
    tokens = re.findall(r"(?s)\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|.", pattern)
    depth, marks = 0, []
    for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
        depth += (token == "(") - (token == ")")
        if depth == 0 and token == "|":
            return ""
        if depth == 0 and token in ("-", "'", "\\+", "\\.") and following not in ("?", "*", "{"):
            marks.append(token[len(token) - 1])
    # Comments and inline flags change how the rest is read.
    return marks[0] if marks and not re.search(r"\(\?[#a-zA-OQ-Z-]", pattern) else ""


class _Pattern:
    """A regular expression, compiled only once a value holds the text that every match must."""

    def __init__(self, pattern: str, ignore_case: bool, needed: str) -> None:
        self.atoms: list[int] = []
        self._pattern = pattern
        self._flags = re.IGNORECASE * ignore_case
        self._needed = needed
        self._fullmatch: Callable[[str], object] | None = None

    def may_start(self, character: str) -> bool:
        first = re.match(r"(?:\[[^\]\[\\]+\]|[^\W_])(?![?*{]|\(\?#)", self._pattern)
        if first is None or "|" in self._pattern or first[0] == "[^]":
            return True
        return re.fullmatch(first[0], character, self._flags) is not None

    def matches(self, value: str) -> bool:
        if self._needed not in value:
            return False
        if self._fullmatch is None:
            self._fullmatch = re.compile(self._pattern, self._flags).fullmatch
        return self._fullmatch(value) is not None


def loaded(program: Compiled, name: str) -> Lists:
    lists = Lists()
    lists.load(*program.tables[name])
    return lists


class ValueIndex:
    """For one property, the surface or the lemma."""

    def __init__(self, program: Program, name: str) -> None:
        self._folds = name == "surface"
        self._prefix = name.encode() + b"\0"
        self._prefix_code = crc32(self._prefix)
        self._buckets, self._atoms = loaded(program, "literal_buckets"), loaded(program, "literal_atoms")
        self._keys, self._key_starts = program.records, program.record_starts[program.size :]
        self._negated = program.negated.get(name, [])
        # Rule sets hold many patterns like /.+mente/, and each is tried only on values that end like it.
        self._by_ending: dict[str, list[_Pattern]] = {}
        self._by_mark: dict[str, list[_Pattern]] = {}
        self._others: list[_Pattern] = []
        self._by_start: dict[str, list[_Pattern]] = {}  # those of the others that can start with a character
        known: dict[tuple[str, bool], _Pattern] = {}
        for atom, text, ignore_case in program.regexes.get(name, ()):
            if (text, ignore_case) not in known:
                known[text, ignore_case] = self._add_pattern(text, ignore_case)
            known[text, ignore_case].atoms.append(atom)

    def _add_pattern(self, text: str, ignore_case: bool) -> _Pattern:
        if text.startswith((".+", ".*")) and text[2:].isalnum() and len(text) > 3 and not ignore_case:
            pattern = _Pattern(text, ignore_case, text[2:])
            self._by_ending.setdefault(text[len(text) - 2 :], []).append(pattern)
        elif mark := required_mark(text):
            pattern = _Pattern(text, ignore_case, mark)
            self._by_mark.setdefault(mark, []).append(pattern)
        else:
            pattern = _Pattern(text, ignore_case, "")
            self._others.append(pattern)
        return pattern

    def _listing(self, key: bytes) -> list[int]:
        """For the literal that is the prefix and then this key."""
        code = crc32(key, self._prefix_code)
        bucket = code % self._buckets.count
        for entry in range(self._buckets.start(bucket), self._buckets.stop(bucket)):
            literal = self._buckets.cells[entry]
            start = self._key_starts[literal]
            if (
                self._key_starts[literal + 1] - start == len(self._prefix) + len(key)
                and primitives.stands_at(self._keys, key, start + len(self._prefix))
                and primitives.stands_at(self._keys, self._prefix, start)
            ):
                return [
                    self._atoms.cells[at]
                    for at in range(self._atoms.start(literal), self._atoms.stop(literal))
                ]
        return _NOTHING

    def matching(self, value: str) -> list[int]:
        """The atoms that list the value, or a pattern that it matches."""
        plain = value.isascii()  # as in the model's `nfc` and `fold`, which would be calls into Python
        normal = value if plain else normalize("NFC", value)
        key = normal if not self._folds else value.lower() if plain else normalize("NFC", normal.casefold())
        found = self._listing(key.encode() if plain else key.encode("utf-8", "surrogatepass"))
        if self._by_ending and len(normal) > 1:
            found = _with_matches(found, self._by_ending.get(normal[len(normal) - 2 :], _NO_PATTERNS), normal)
        for mark, patterns in self._by_mark.items():
            if mark in normal:
                found = _with_matches(found, patterns, normal)
        return _with_matches(found, self._starting(normal[:1]), normal) if self._others else found

    def _starting(self, character: str) -> list[_Pattern]:
        found = self._by_start.get(character)
        if found is None:
            found = self._by_start[character] = [each for each in self._others if each.may_start(character)]
        return found

    def add_atoms(self, value: str, atoms: Ints) -> None:
        found = self.matching(value)
        for atom in set(found).symmetric_difference(self._negated) if found and self._negated else found:
            atoms.add(atom)
        if not found:
            for atom in self._negated:
                atoms.add(atom)


_NOTHING: list[int] = []
_NO_PATTERNS: list[_Pattern] = []


def _with_matches(found: list[int], patterns: list[_Pattern], value: str) -> list[int]:
    for pattern in patterns:
        if pattern.matches(value):
            found = found + pattern.atoms
    return found
