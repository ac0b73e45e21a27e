"""Regular expressions as ICU reads them, which is what CG-3 uses.

Most patterns mean the same to Python's `re`, which is already loaded. The others are spelled anew for the
`regex` package, which is slow to import and to compile.
"""

from __future__ import annotations

import re

# What `re` would read otherwise than ICU does: most escaped letters, set operations, POSIX classes, flags.
_BEYOND_RE = r"\\[a-ce-zA-Z]|\[[^\]]*(?:\[|&&|--|\|\||~~)|\[\^?[:\]]|\(\?[^:=!]"
# What `regex` spells otherwise. Any other escape is matched too, so that it is passed over whole.
_TOKEN = r"""(?sx)
    \\Q (?P<quoted>.*?) (?:\\E|\Z)
  | \\x\{ (?P<code>[0-9A-Fa-f]+) \}
  | \\0 (?P<octal>[0-3][0-7][0-7] | [0-7]{1,2})
  | \\c (?P<control>.)
  | \\k< (?P<group>\w+) >
  | \[: (?P<negation>\^?) (?P<posix>\w+) :\]
  | \\[pP]\{[^}]*\}
  | \\.
  | .
"""
_HORIZONTAL_SPACE = r"\t\p{Zs}"
_VERTICAL_SPACE = r"\n-\r\x85\u2028\u2029"
_ESCAPES = {
    r"\h": f"[{_HORIZONTAL_SPACE}]",
    r"\H": f"[^{_HORIZONTAL_SPACE}]",
    r"\v": f"[{_VERTICAL_SPACE}]",
    r"\V": f"[^{_VERTICAL_SPACE}]",
    r"\R": rf"(?:\r\n|[{_VERTICAL_SPACE}])",
    r"\e": r"\x1b",
    r"\z": r"\Z",
    r"\Z": r"(?=\n?\Z)",
}
# ICU takes these from Unicode, where `regex` follows POSIX. So its punctuation has no symbols.
_POSIX_CLASSES = {"punct": "P", "digit": "Nd"}
_CONTROL_MASK = 0x1F
_DOTLESS_I = "ı"


def icu_regex(pattern: str, ignores_case: bool) -> re.Pattern[str]:
    """Raises ValueError."""
    if re.search(_BEYOND_RE, pattern) or (ignores_case and not _folds_simply(pattern)):
        return _by_regex(pattern, ignores_case)
    try:
        if ignores_case:
            return _CaselessPattern(pattern)  # type: ignore[return-value]
        return re.compile(pattern)
    except (re.error, OverflowError, RecursionError) as error:
        raise ValueError(str(error)) from None


def _folds_simply(text: str) -> bool:
    """`re` does not match ß against ss, and takes the Turkish ı and İ for i."""
    return text.isascii() or (len(text.casefold()) == len(text) and _DOTLESS_I not in text)


class _CaselessPattern:
    """It turns to `regex` only for a text that `re` would fold otherwise than ICU does."""

    def __init__(self, pattern: str) -> None:
        self._simple = re.compile(pattern, re.IGNORECASE)
        self._full: re.Pattern[str] | None = None

    def _for(self, text: str) -> re.Pattern[str]:
        if _folds_simply(text):
            return self._simple
        if self._full is None:
            try:
                self._full = _by_regex(self._simple.pattern, True)
            except ValueError:  # it takes a stray `{` for syntax of its own
                self._full = self._simple
        return self._full

    def match(self, text: str) -> re.Match[str] | None:
        return self._for(text).match(text)

    def search(self, text: str) -> re.Match[str] | None:
        return self._for(text).search(text)


def _by_regex(pattern: str, ignores_case: bool) -> re.Pattern[str]:
    import regex

    flags = regex.V1 | (regex.IGNORECASE if ignores_case else 0)
    try:
        return regex.compile(_respelled(pattern), flags)  # type: ignore[return-value]
    except (regex.error, OverflowError, RecursionError) as error:
        raise ValueError(str(error)) from None


def _respelled(pattern: str) -> str:
    tokens = list(map(_respelled_token, re.finditer(_TOKEN, pattern)))
    depth = 0  # of the sets that are open
    for at, token in enumerate(tokens):
        if token == "[":
            depth += 1
        elif token == "]" and depth:
            depth -= 1
        elif token in ("-", "&") and depth and _closes_set(tokens[at - 1]) and _opens_set(tokens[at + 1 :]):
            tokens[at] = 2 * token  # between two sets, one sign is enough for ICU
    return "".join(tokens)


def _closes_set(token: str) -> bool:
    return token.startswith((r"\p", r"\P")) or (token.endswith("]") and token != r"\]")


def _opens_set(tokens: list[str]) -> bool:
    return bool(tokens) and tokens[0].startswith(("[", r"\p", r"\P"))


def _respelled_token(token: re.Match[str]) -> str:
    if token["quoted"] is not None:
        return re.escape(token["quoted"])
    if token["code"]:
        return f"\\U{token['code']:0>8}"
    if token["octal"]:
        return f"\\x{int(token['octal'], 8):02x}"
    if token["control"]:
        return f"\\x{ord(token['control']) & _CONTROL_MASK:02x}"
    if token["group"]:
        return f"(?P={token['group']})"
    if token["posix"] in _POSIX_CLASSES:
        return f"[{token['negation']}\\p{{{_POSIX_CLASSES[token['posix']]}}}]"
    if token["posix"]:
        return f"[{token[0]}]"
    return _ESCAPES.get(token[0], token[0])
