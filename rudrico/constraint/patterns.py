"""What every match of a pattern must look like, so that most patterns are never tried on most words."""

from __future__ import annotations

import re

_TOKEN = r"(?s)\\[pP]\{[^}]*\}|\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\{[0-9,]*\}|."


def _literal(token: str) -> str | None:
    if len(token) == 2 and token[0] == "\\":
        return None if token[1].isalnum() else token[1]
    return token if len(token) == 1 and token not in ".^$*+?()[]{}|\\" else None


def outline(pattern: str, ignores_case: bool) -> tuple[str, str, str]:
    """The text at a match's start, a pattern for the character after that, and the text at its end.

    Where case is ignored, that last text is case-folded.
    """
    tokens = re.findall(_TOKEN, pattern)
    depth = 0
    for token in tokens:
        depth += (token == "(") - (token == ")")
        if token == "|" and not depth:
            return "", "", ""
    if re.search(r"\(\?|\\[QxuUN0-9c]|\[[^\]]*\[", pattern) or len(tokens) < 3:
        return "", "", ""

    def is_fixed(token: str) -> bool:
        text = _literal(token)
        return text is not None and not (ignores_case and text.isalpha())

    start, first, end = "", "", ""
    if tokens[0] == "^":
        at = 1
        while at + 1 < len(tokens) and is_fixed(tokens[at]) and tokens[at + 1][0] not in "?*{+":
            start, at = start + str(_literal(tokens[at])), at + 1
        always_entered = "|" not in tokens and not re.search(r"\)[?*{]", pattern)
        while at < len(tokens) and tokens[at] == "(" and always_entered:
            at += 1
        first = "" if ignores_case else _first_character(tokens[at:])
    for token in reversed(tokens[1:-1]) if tokens[-1] == "$" else ():
        if (text := _literal(token)) is None:
            break
        end = text + end
    return start, first, end.casefold() if ignores_case else end


def _first_character(tokens: list[str]) -> str:
    """The classes that open a pattern, up to the first that it cannot do without."""
    classes = []
    while len(tokens) > 2 and tokens[0].startswith(("[", "\\p")):
        classes.append(tokens[0])
        if not re.match(r"[?*]|\{[0,]", tokens[1]):
            return "|".join(classes)
        tokens = tokens[2:]
    return ""
