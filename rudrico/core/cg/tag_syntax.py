"""How Constraint Grammar spells a tag. Its readers need this, and so do tags that rules build as they run."""

from __future__ import annotations

import re

WINDOW_START = ">>>"
WINDOW_END = "<<<"
# With the suffix `r`, these three stand for a whole kind of tag.
ANY_BASEFORM = '".*"'
ANY_WORDFORM = '"<.*>"'
ANY_SECONDARY_TAG = "<.*>"
INFINITY = float(2**48)  # the value of MAX, until a cohort gives it one

_NUMERIC = r"<([^=<>:!]+)(<=|>=|!=|<>|[=:<>])(MAX|MIN|[-+]?[0-9]*\.?[0-9]+|[-+]?[0-9]+\.)>"
_EXTREMES = {"MAX": INFINITY, "MIN": -INFINITY}
_COMPARISON_SYNONYMS = {":": "=", "!=": "<>"}
_CLOSING = {'"': '"', "<": ">", "/": "/"}
# What `re` would read otherwise than ICU does: most escaped letters, set operations, POSIX classes, flags.
_BEYOND_RE = r"\\[a-ce-zA-Z]|\[[^\]]*(?:\[|&&|--|\|\||~~)|\[\^?[:\]]|\(\?[^:=!]"
# What `regex` spells otherwise. Any other escape is matched too, so that it is passed over whole.
_ICU_SPELLINGS = r"(?s)\\Q(?P<quoted>.*?)(?:\\E|\Z)|\\x\{(?P<code>[0-9A-Fa-f]+)\}|(?P<posix>\[:\^?\w+:\])|\\."


def text_and_suffix(spelled: str) -> tuple[str, str]:
    """`"a.*"ri` is `"a.*"` with `ri`."""
    text = spelled.rstrip("rivlp")
    suffix = spelled[len(text) :]
    is_closed = len(text) > 1 and text[-1] == _CLOSING.get(text[0])
    if is_closed and len(set(suffix)) == len(suffix):
        return text, suffix
    return spelled, ""


def unescaped(text: str) -> str:
    return re.sub(r"(?s)\\(.)", r"\1", text) if "\\" in text else text


def without_slashes(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == "/" == text[-1] else text


def pattern_of(text: str) -> str:
    """A quirk: the anchors are not grouped, so `"ab|x"r` matches whatever starts with `"ab`."""
    return f"^{text}$" if without_slashes(text) == text else text[1:-1]


def is_plain(text: str) -> bool:
    """Whether it is a tag such as an analyser gives, and not a wordform, a baseform or a window's edge."""
    return not text.startswith('"') and text not in (WINDOW_START, WINDOW_END)


def is_wordform(text: str) -> bool:
    return len(text) >= len('"<>"') and text.startswith('"<') and text.endswith('>"')


def is_baseform(text: str) -> bool:
    return len(text) > 1 and text[0] == '"' == text[-1] and not is_wordform(text)


class NumericTag:
    """`<W>=5>` has the name W, the comparison `>=` and the value 5. It stands for 5 and all above it."""

    __slots__ = ("comparison", "name", "value")

    def __init__(self, name: str, comparison: str, value: float) -> None:
        self.name = name
        self.comparison = comparison  # any of `<`, `=` and `>`, or two of them
        self.value = value

    def admits(self, number: float) -> bool:
        if number == self.value:
            return "=" in self.comparison
        return ("<" if number < self.value else ">") in self.comparison

    def agrees_with(self, other: NumericTag) -> bool:
        """A reading's tag meets a grammar's if some number meets both."""
        if self.name != other.name:
            return False
        low, high = sorted((self.value, other.value))
        # The two values cut the numbers into five stretches, and one sample speaks for each.
        samples = (low - 1, low, (low + high) / 2, high, high + 1)
        return any(self.admits(number) and other.admits(number) for number in samples)


def numeric(text: str) -> NumericTag | None:
    match = re.fullmatch(_NUMERIC, text) if text.startswith("<") else None
    if match is None:
        return None
    name, comparison, value = match.groups()
    return NumericTag(
        name, _COMPARISON_SYNONYMS.get(comparison, comparison), _EXTREMES.get(value) or float(value)
    )


def icu_regex(pattern: str, ignores_case: bool) -> re.Pattern[str]:
    """`regex` is slow to import, so `re` takes what it reads as ICU does. Raises ValueError."""
    if not re.search(_BEYOND_RE, pattern):
        try:
            return re.compile(pattern, re.IGNORECASE if ignores_case else 0)
        except (re.error, OverflowError, RecursionError) as error:
            raise ValueError(str(error)) from None
    import regex

    def respelled(match: re.Match[str]) -> str:
        if match["quoted"] is not None:
            return regex.escape(match["quoted"])
        if match["code"]:
            return f"\\U{match['code']:0>8}"
        return f"[{match[0]}]" if match["posix"] else match[0]

    flags = regex.V1 | (regex.IGNORECASE if ignores_case else 0)
    try:
        return regex.compile(re.sub(_ICU_SPELLINGS, respelled, pattern), flags)  # type: ignore[return-value]
    except (regex.error, OverflowError, RecursionError) as error:
        raise ValueError(str(error)) from None
