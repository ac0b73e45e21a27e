"""From a value of a word to the atoms that it meets, without trying the atoms one by one.

There is an index for each name that rules test. Take these atoms of `lemma`:

    5: lemma=('ser';'estar')      6: lemma=~'ser'      7: lemma=/.+mente/

The value `ser` is looked up in a hash table of literals, which lists 5 and 6. A negated atom holds where it
is not listed, so `ser` meets 5 alone, and `casa` meets 6 alone. The hash table is stored ready-made, so a
long word list takes no time to load. A regex is filed under its ending, a punctuation mark or its first
character, and 7 is tried only on values that end in `te`.

The result must be what `RuleValue.admits` gives atom by atom. Filing a regex may therefore be cautious, but
must never hide it from a value that matches.
"""

from __future__ import annotations

import re
from zlib import crc32

from rudrico.core.base import primitives, texts
from rudrico.core.base.integers import Ints
from rudrico.core.base.regexes import LazyRegex, Outline, python_regex, python_tokens
from rudrico.core.base.tables import loaded
from rudrico.core.rewrite.compiled import CompiledRules

_ENDING_LENGTH = 2
_NO_ATOMS: list[int] = []
_NO_REGEXES: list[_ListedRegex] = []


def _required_ending(pattern: str) -> str:
    """For a pattern such as `.+mente`: the letters that it ends in. Otherwise empty."""
    letters = pattern[len(".+") :]
    is_simple = pattern.startswith((".+", ".*")) and letters.isalnum()
    return letters if is_simple and len(letters) >= _ENDING_LENGTH else ""


def _required_mark(pattern: str) -> str:
    """A punctuation mark that every match must contain, or "" if none is evident."""
    tokens = python_tokens(pattern)
    depth = 0
    marks = []
    for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
        depth += (token == "(") - (token == ")")
        if depth == 0 and token == "|":
            return ""
        if depth == 0 and token in ("-", "'", "\\+", "\\.") and following not in ("?", "*", "{"):
            marks.append(token.removeprefix("\\"))
    # Comments and inline flags change how the rest is read.
    return marks[0] if marks and not re.search(r"\(\?[#a-zA-OQ-Z-]", pattern) else ""


def _required_start(pattern: str) -> str:
    """The letter or the character class that every match starts with, or "" if none is evident."""
    start = re.match(r"(?:\[[^\]\[\\]+\]|[^\W_])(?![?*{]|\(\?#)", pattern)
    if start is None or "|" in pattern or start.group() == "[^]":
        return ""
    return start.group()


class _ListedRegex:
    def __init__(self, pattern: str, ignores_case: bool, outline: Outline) -> None:
        self.regex = LazyRegex(pattern, ignores_case, python_regex, outline)
        self.atoms: list[int] = []


class ValueIndex:
    """For one property, the surface or the lemma."""

    def __init__(self, compiled: CompiledRules, name: str) -> None:
        self._is_surface = name == "surface"
        self._negated = compiled.negated.get(name, [])
        self._negated_set = set(self._negated)
        self._prefix = name.encode() + b"\0"
        self._prefix_code = crc32(self._prefix)
        self._buckets = loaded(compiled, "literal_buckets")
        self._literal_atoms = loaded(compiled, "literal_atoms")
        self._keys = compiled.records
        self._key_starts = compiled.record_starts[compiled.size :]
        self._by_ending: dict[str, list[_ListedRegex]] = {}
        self._by_mark: dict[str, list[_ListedRegex]] = {}
        self._others: list[_ListedRegex] = []
        self._others_by_start: dict[str, list[_ListedRegex]] = {}
        atoms_of: dict[tuple[str, bool], list[int]] = {}
        for atom, pattern, ignores_case in compiled.regexes.get(name, ()):
            if (pattern, ignores_case) not in atoms_of:
                atoms_of[pattern, ignores_case] = self._add_regex(pattern, ignores_case).atoms
            atoms_of[pattern, ignores_case].append(atom)

    def _add_regex(self, pattern: str, ignores_case: bool) -> _ListedRegex:
        if not ignores_case and (ending := _required_ending(pattern)):
            listed = _ListedRegex(pattern, ignores_case, Outline(infix=ending))
            self._by_ending.setdefault(ending[len(ending) - _ENDING_LENGTH :], []).append(listed)
        elif mark := _required_mark(pattern):
            listed = _ListedRegex(pattern, ignores_case, Outline(infix=mark))
            self._by_mark.setdefault(mark, []).append(listed)
        else:
            listed = _ListedRegex(pattern, ignores_case, Outline(first=_required_start(pattern)))
            self._others.append(listed)
        return listed

    def _listing(self, value: bytes) -> list[int]:
        """The atoms that list this literal."""
        code = crc32(value, self._prefix_code)
        bucket = code % self._buckets.count
        for entry in range(self._buckets.start(bucket), self._buckets.stop(bucket)):
            literal = self._buckets.cells[entry]
            start = self._key_starts[literal]
            if (
                self._key_starts[literal + 1] - start == len(self._prefix) + len(value)
                and primitives.stands_at(self._keys, value, start + len(self._prefix))
                and primitives.stands_at(self._keys, self._prefix, start)
            ):
                atoms = self._literal_atoms
                return [atoms.cells[at] for at in range(atoms.start(literal), atoms.stop(literal))]
        return _NO_ATOMS

    def matching(self, value: str) -> list[int]:
        """The atoms that list the value, or a regex that it matches. The list must not be changed."""
        normal = texts.normalised(value)
        key = texts.comparable(normal, True) if self._is_surface else normal
        atoms = self._listing(key.encode() if key.isascii() else key.encode("utf-8", "surrogatepass"))
        if self._by_ending and len(normal) >= _ENDING_LENGTH:
            ending = normal[len(normal) - _ENDING_LENGTH :]
            atoms = _with_matches(atoms, self._by_ending.get(ending, _NO_REGEXES), normal)
        for mark, regexes in self._by_mark.items():
            if mark in normal:
                atoms = _with_matches(atoms, regexes, normal)
        if self._others:
            atoms = _with_matches(atoms, self._starting_with(normal[:1]), normal)
        return atoms

    def _starting_with(self, character: str) -> list[_ListedRegex]:
        regexes = self._others_by_start.get(character)
        if regexes is None:
            regexes = [listed for listed in self._others if listed.regex.may_start_with(character)]
            self._others_by_start[character] = regexes
        return regexes

    def add_atoms(self, value: str, atoms: Ints) -> None:
        """Adds those that the value meets, in any order, and perhaps more than once."""
        matching = self.matching(value)
        for atom in self._negated:
            if not matching or atom not in matching:
                atoms.add(atom)
        for atom in matching:
            if atom not in self._negated_set:
                atoms.add(atom)


def _with_matches(atoms: list[int], regexes: list[_ListedRegex], value: str) -> list[int]:
    for listed in regexes:
        if listed.regex.fullmatch(value) is not None:
            atoms = atoms + listed.atoms
    return atoms
