"""What every match of a pattern must look like, so that most patterns are never tried on most words.

The pattern is parsed only as far as its groups and repeats. Plain characters after `^` are then its prefix,
and those before `$` its suffix. Next to each, the characters that can stand there are gathered, going past
whatever is optional. For `^"(re)?faz.*ndo"$` the prefix is `"`, then comes `r` or `f`, and the suffix is
`ndo"`.

Whatever is not understood gives an empty outline, which admits every text.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from rudrico.core.base.regexes import Outline

_TOKEN = r"(?s)\\[pP]\{[^}]*\}|\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\{[0-9,]*\}|."
_BEYOND_OUTLINES = r"\(\?|\\[QxuUN0-9c]|\\[pP][^{]|\[[^\]]*\["
_MOST_GROUPS = 50
_FORWARDS = 1
_BACKWARDS = -1


@dataclass
class _Term:
    """A token, or a group with its alternatives."""

    token: str
    alternatives: list[list[_Term]]
    is_repeated: bool = False  # or optional
    is_optional: bool = False

    @property
    def literal(self) -> str:
        if len(self.token) == 2 and self.token[0] == "\\":
            return "" if self.token[1].isalnum() else self.token[1]
        return self.token if len(self.token) == 1 and self.token not in ".^$*+?()[]{}|\\" else ""

    @property
    def is_one_character(self) -> bool:
        return bool(self.literal) or self.token.startswith(("[", "\\p", "\\d"))


def _alternatives(tokens: Iterator[str]) -> list[list[_Term]]:
    """Up to the end of the group."""
    alternatives: list[list[_Term]] = [[]]
    for token in takewhile(lambda token: token != ")", tokens):
        terms = alternatives[-1]
        if token == "|":
            alternatives.append([])
        elif token[0] in "?*+{" and terms:
            terms[-1].is_repeated = True
            terms[-1].is_optional |= not re.match(r"\+|\{[1-9]", token)
        else:
            terms.append(_Term(token, _alternatives(tokens) if token == "(" else []))
    return alternatives


def _edge_characters(terms: list[_Term], direction: int) -> list[str] | None:
    """Patterns for the character that comes first in this direction. None if that is not known."""
    patterns: list[str] = []
    for term in terms[::direction]:
        if not term.alternatives:
            if not term.is_one_character:
                return None
            patterns.append(term.token)
        for alternative in term.alternatives:
            inner = _edge_characters(alternative, direction)
            if inner is None:
                return None
            patterns += inner
        if not term.is_optional:
            return patterns
    return None


def _edge_pattern(terms: list[_Term], direction: int) -> str:
    return "|".join(dict.fromkeys(_edge_characters(terms, direction) or ()))


def _fixed_text(terms: list[_Term], takes_letters: bool) -> str:
    """The plain characters that they start with."""
    characters = ("" if term.is_repeated else term.literal for term in terms)
    return "".join(
        takewhile(lambda text: text and (takes_letters or text.lower() == text.upper()), characters)
    )


def outline_of(pattern: str, ignores_case: bool) -> Outline:
    is_unfoldable = ignores_case and len(pattern.casefold()) > len(pattern)
    if is_unfoldable or re.search(_BEYOND_OUTLINES, pattern) or pattern.count("(") > _MOST_GROUPS:
        return Outline()
    tokens = re.findall(_TOKEN, pattern)
    terms, *other_alternatives = _alternatives(iter(tokens))
    has_plain_brace = "{" in tokens or "{}" in tokens
    if (
        has_plain_brace
        or other_alternatives
        or len(terms) < 3
        or terms[0].is_repeated
        or terms[-1].is_repeated
    ):
        return Outline()
    prefix = first = last = suffix = ""
    if terms[0].token == "^":
        prefix = _fixed_text(terms[1:], takes_letters=not ignores_case)
        first = _edge_pattern(terms[1 + len(prefix) :], _FORWARDS)
    if terms[-1].token == "$":
        suffix = _fixed_text(terms[:-1][::-1], takes_letters=True)[::-1]
    if suffix:
        last = _edge_pattern(terms[: -1 - len(suffix)], _BACKWARDS)
    return Outline(
        prefix=prefix, first=first, last=last, suffix=suffix.casefold() if ignores_case else suffix
    )


def infix_of(pattern: str, ignores_case: bool) -> str:
    """The longest text that every match has in it."""
    simplified = pattern.replace("(?:", "(")
    if ignores_case or re.search(_BEYOND_OUTLINES, simplified) or pattern.count("(") > _MOST_GROUPS:
        return ""
    tokens = re.findall(_TOKEN, simplified)
    terms, *other_alternatives = _alternatives(iter(tokens))
    if other_alternatives or "{" in tokens or "{}" in tokens:
        return ""
    return max(
        [_fixed_text(terms[start:], takes_letters=True) for start in range(len(terms))], key=len, default=""
    )
