"""From a value to the atoms that it meets."""

from __future__ import annotations

import re

from rudrico.engine.program import Program
from rudrico.model import fold, nfc

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    _Patterns = list[tuple[Callable[[str], object], list[int]]]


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
        self._others: _Patterns = []
        for (pattern, ignore_case), atoms in users.items():
            is_ending = pattern.startswith((".+", ".*")) and pattern[2:].isalnum() and len(pattern) > 3
            group = (
                self._by_ending.setdefault(pattern[-2:], [])
                if is_ending and not ignore_case
                else self._others
            )
            group.append((re.compile(pattern, re.IGNORECASE * ignore_case).fullmatch, atoms))
        self._has_patterns = bool(users)

    def atoms(self, value: str) -> frozenset[int]:
        found = self._literals.get(self._normal(value))
        if self._has_patterns:
            value = nfc(value)
            for matches, atoms in self._others + self._by_ending.get(value[-2:], []):
                if matches(value):
                    found = found + atoms if found else atoms
        return self._negated.symmetric_difference(found) if found else self._negated
