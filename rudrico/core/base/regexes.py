"""Regular expressions that are compiled, and tried, only when a text might match.

A large rule set has thousands of patterns, and compiling them all would take longer than a short run does.
So each comes with an `Outline`: plain facts that hold for every match, which string methods can test. For
`^"[a-c].*mente"$` the prefix is `"`, the first character is `[a-c]`, and the suffix is `mente"`. A pattern is
compiled when the first text passes its outline, and most never are.

An outline may admit texts that do not match, but must never rule out one that does. Each rule language works
its outlines out for its own syntax, and brings its own compiler.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable


def python_regex(pattern: str, ignores_case: bool) -> re.Pattern[str]:
    # Python's doubts about `[[:alpha:]]` name no rule, and the loader has voiced its own.
    with warnings.catch_warnings(action="ignore"):
        return re.compile(pattern, re.IGNORECASE if ignores_case else 0)


def python_tokens(pattern: str) -> list[str]:
    """Each is a named character, another escape, a whole character class, or one character."""
    return re.findall(r"(?s)\\N\{[^}]*\}|\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|.", pattern)


class Outline:
    def __init__(
        self, prefix: str = "", first: str = "", infix: str = "", last: str = "", suffix: str = ""
    ) -> None:
        self.prefix = prefix
        self.first = first
        self.infix = infix
        self.last = last
        self.suffix = suffix


_NO_OUTLINE = Outline()


class LazyRegex:
    def __init__(
        self,
        pattern: str,
        ignores_case: bool,
        compiler: Callable[[str, bool], re.Pattern[str]],
        outline: Outline = _NO_OUTLINE,
    ) -> None:
        self.pattern = pattern
        self._ignores_case = ignores_case
        self._compiler = compiler
        self._outline = outline
        self._compiled: re.Pattern[str] | None = None
        self._first = LazyRegex(outline.first, ignores_case, compiler) if outline.first else None
        self._last = LazyRegex(outline.last, ignores_case, compiler) if outline.last else None
        self._admitted: dict[str, bool] = {}

    def compiled(self) -> re.Pattern[str]:
        if self._compiled is None:
            self._compiled = self._compiler(self.pattern, self._ignores_case)
        return self._compiled

    def _admits_character(self, text: str, at: int) -> bool:
        """For a pattern of one character. Beyond the end of the text it cannot tell, and so says True."""
        if not 0 <= at < len(text):
            return True
        character = text[at : at + 1]
        admitted = self._admitted.get(character)
        if admitted is None:
            # A letter that folds to several, as ß does, may stand for as many of the pattern's.
            admitted = len(character.casefold()) > 1 or self.compiled().match(character) is not None
            self._admitted[character] = admitted
        return admitted

    def may_start_with(self, opening: str) -> bool:
        """Whether a text that opens like this could match. Callers index their patterns by the answer."""
        prefix = self._outline.prefix
        if not (opening.startswith(prefix) or prefix.startswith(opening)):
            return False
        return self._first is None or self._first._admits_character(opening, len(prefix))

    def may_match(self, text: str, folded: str) -> bool:
        """By its end. `folded` is the text case-folded, which a caller can do once for many patterns."""
        suffix = self._outline.suffix
        if not (folded if self._ignores_case else text).endswith(suffix):
            return False
        if self._last is None or len(folded) != len(text):
            return True
        return self._last._admits_character(text, len(text) - len(suffix) - 1)

    def search(self, text: str) -> re.Match[str] | None:
        prefix = self._outline.prefix
        if not prefix:
            return self.compiled().search(text)
        return self.compiled().match(text) if text.startswith(prefix) else None

    def fullmatch(self, text: str) -> re.Match[str] | None:
        return self.compiled().fullmatch(text) if self._outline.infix in text else None
