"""From a value to the atoms that it meets."""

from __future__ import annotations

import re

from rudrico.engine.program import Program
from rudrico.model import fold, nfc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    _Patterns = list[tuple[Callable[[str], object], list[int]]]


def required_mark(pattern: str) -> str:
    """A punctuation mark that every match must contain, or "" if none is evident."""
    tokens = re.findall(r"(?s)\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|.", pattern)
    depth, marks = 0, []
    for token, following in zip(tokens, [*tokens[1:], ""], strict=False):
        depth += (token == "(") - (token == ")")
        if depth == 0 and token == "|":
            return ""
        if depth == 0 and token in ("-", "'", "\\+", "\\.") and following not in ("?", "*", "{"):
            marks.append(token[-1])
    # Comments and inline flags change how the rest is read.
    return marks[0] if marks and not re.search(r"\(\?[#a-zA-OQ-Z-]", pattern) else ""


class ValueIndex:
    """For one property, the surface or the lemma."""

    def __init__(self, program: Program, name: str) -> None:
        self._normal = fold if name == "surface" else nfc
        self._literals = program.literals.get(name, {})
        self._negated = frozenset(program.negated.get(name, ()))
        users: dict[tuple[str, bool], list[int]] = {}
        for atom, pattern, ignore_case in program.regexes.get(name, ()):
            users.setdefault((pattern, ignore_case), []).append(atom)
        # Rule sets hold many patterns like /.+mente/, and each is tried only on values that end like it.
        self._by_ending: dict[str, _Patterns] = {}
        # The others go by a mark that a value must hold, such as the hyphen of /(.+)-se/; or else by "".
        self._by_mark: dict[str, _Patterns] = {}
        for (pattern, ignore_case), atoms in users.items():
            is_ending = pattern.startswith((".+", ".*")) and pattern[2:].isalnum() and len(pattern) > 3
            if is_ending and not ignore_case:
                group = self._by_ending.setdefault(pattern[-2:], [])
            else:
                group = self._by_mark.setdefault(required_mark(pattern), [])
            group.append((re.compile(pattern, re.IGNORECASE * ignore_case).fullmatch, atoms))
        self._has_patterns = bool(users)

    def atoms(self, value: str) -> frozenset[int]:
        found = self._literals.get(self._normal(value))
        if self._has_patterns:
            value = nfc(value)
            patterns = self._by_ending.get(value[-2:], [])
            for mark, group in self._by_mark.items():
                if mark in value:
                    patterns = patterns + group
            for matches, atoms in patterns:
                if matches(value):
                    found = found + atoms if found else atoms
        return self._negated.symmetric_difference(found) if found else self._negated
