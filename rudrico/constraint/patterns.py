"""What every match of a pattern must look like, so that most patterns are never tried on most words."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

_TOKEN = r"(?s)\\[pP]\{[^}]*\}|\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\{[0-9,]*\}|."
_BEYOND_OUTLINES = r"\(\?|\\[QxuUN0-9c]|\\[pP][^{]|\[[^\]]*\["
_MOST_GROUPS = 50


@dataclass
class _Item:
    """A token, or a group with its alternatives."""

    token: str
    alternatives: list[list[_Item]]
    is_counted: bool = False
    is_optional: bool = False

    @property
    def literal(self) -> str:
        if len(self.token) == 2 and self.token[0] == "\\":
            return "" if self.token[1].isalnum() else self.token[1]
        return self.token if len(self.token) == 1 and self.token not in ".^$*+?()[]{}|\\" else ""


def _alternatives(tokens: Iterator[str]) -> list[list[_Item]]:
    found: list[list[_Item]] = [[]]
    for token in takewhile(lambda token: token != ")", tokens):
        if token == "|":
            found.append([])
        elif token[0] in "?*+{" and found[-1]:
            item = found[-1][-1]
            item.is_counted = True
            item.is_optional |= not re.match(r"\+|\{[1-9]", token)
        else:
            found[-1].append(_Item(token, _alternatives(tokens) if token == "(" else []))
    return found


def _openers(items: list[_Item], step: int) -> list[str] | None:
    """Patterns for the first character, or with a step of -1 for the last. None if it is not known."""
    found: list[str] = []
    for item in items[::step]:
        is_character = item.literal or item.token.startswith(("[", "\\p", "\\d"))
        for own in [_openers(each, step) for each in item.alternatives] or [
            [item.token] if is_character else None
        ]:
            if own is None:
                return None
            found += own
        if not item.is_optional:
            return found
    return None


def outline(pattern: str, ignores_case: bool) -> tuple[str, str, str, str]:
    """The text at a match's start, patterns for the character after it and for the one before the text at
    its end, and that text. Each may be empty. Where case is ignored, the last is case-folded."""
    is_unfoldable = ignores_case and len(pattern.casefold()) > len(pattern)
    if is_unfoldable or re.search(_BEYOND_OUTLINES, pattern) or pattern.count("(") > _MOST_GROUPS:
        return "", "", "", ""
    tokens = re.findall(_TOKEN, pattern)
    items, *others = _alternatives(iter(tokens))
    has_plain_brace = "{" in tokens or "{}" in tokens
    if has_plain_brace or others or len(items) < 3 or items[0].is_counted or items[-1].is_counted:
        return "", "", "", ""

    def fixed(items: list[_Item], any_letter: bool) -> str:
        texts = ("" if item.is_counted else item.literal for item in items)
        return "".join(takewhile(lambda text: text and (any_letter or text.lower() == text.upper()), texts))

    start = first = last = end = ""
    if items[0].token == "^":
        start = fixed(items[1:], not ignores_case)
        first = "|".join(dict.fromkeys(_openers(items[1 + len(start) :], 1) or ()))
    if items[-1].token == "$" and (end := fixed(items[-2::-1], True)[::-1]):
        last = "|".join(dict.fromkeys(_openers(items[: -1 - len(end)], -1) or ()))
    return start, first, last, end.casefold() if ignores_case else end
