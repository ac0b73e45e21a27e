"""How Constraint Grammar spells a tag. Its readers need this, and so do tags that rules build as they run."""

from __future__ import annotations

import re

_NUMERIC = r"<([^=<>:!]+)(<=|>=|!=|<>|[=:<>])(MAX|MIN|[-+]?[0-9]*\.?[0-9]+|[-+]?[0-9]+\.)>"
_CLOSING = {'"': '"', "<": ">", "/": "/"}
INFINITY = float(2**48)


def text_and_suffix(spelled: str) -> tuple[str, str]:
    """`"a.*"ri` is `"a.*"` with `ri`."""
    text = spelled.rstrip("rivlp")
    suffix = spelled[len(text) :]
    is_closed = len(text) > 1 and text[-1] == _CLOSING.get(text[0])
    return (text, suffix) if is_closed and len(set(suffix)) == len(suffix) else (spelled, "")


def unescaped(text: str) -> str:
    return re.sub(r"(?s)\\(.)", r"\1", text) if "\\" in text else text


def without_slashes(text: str) -> str:
    return text[1:-1] if len(text) > 1 and text[0] == "/" == text[-1] else text


def pattern_of(text: str) -> str:
    """The anchors are not grouped, so `"ab|x"r` matches whatever starts with `"ab`."""
    return f"^{text}$" if without_slashes(text) == text else text[1:-1]


def is_wordform(text: str) -> bool:
    return len(text) > 3 and text.startswith('"<') and text.endswith('>"')


def is_lemma(text: str) -> bool:
    return len(text) > 1 and text[0] == '"' == text[-1] and not is_wordform(text)


def numeric(text: str) -> tuple[str, str, float] | None:
    """The name, the comparison and the value of a tag such as `<W>5>`."""
    if not text.startswith("<") or not (found := re.fullmatch(_NUMERIC, text)):
        return None
    value = {"MAX": INFINITY, "MIN": -INFINITY}.get(found[3]) or float(found[3])
    return found[1], {":": "=", "<>": "!="}.get(found[2], found[2]), value


def can_both_hold(one: tuple[str, float], other: tuple[str, float]) -> bool:
    """A reading's numeric tag meets a grammar's if some number meets both comparisons."""
    low, high = sorted((one[1], other[1]))
    return any(
        all(("<" if x < value else ">" if x > value else "=") in _sides(sign) for sign, value in (one, other))
        for x in (low - 1, low, (low + high) / 2, high, high + 1)
    )


def _sides(sign: str) -> str:
    return "<>" if sign == "!=" else sign


def compiled(pattern: str, ignores_case: bool) -> re.Pattern[str]:
    """For ICU's syntax. `regex` is slow to import, so `re` takes what both read alike. Raises ValueError."""
    if not re.search(r"\\[a-ce-zA-Z]|\[[^\]]*(?:\[|&&|--|\|\||~~)|\[\^?[:\]]|\(\?[^:=!]", pattern):
        try:
            return re.compile(pattern, re.IGNORECASE * ignores_case)
        except (re.error, OverflowError, RecursionError) as error:
            raise ValueError(str(error)) from None
    import regex

    def translated(found: re.Match[str]) -> str:
        if found[1] is not None:
            return regex.escape(found[1])
        return f"\\U{found[2]:0>8}" if found[2] else f"[{found[3]}]" if found[3] else found[0]

    pattern = re.sub(r"(?s)\\Q(.*?)(?:\\E|\Z)|\\x\{([0-9A-Fa-f]+)\}|(\[:\^?\w+:\])|\\.", translated, pattern)
    try:
        return regex.compile(pattern, regex.V1 | regex.IGNORECASE * ignores_case)  # type: ignore[return-value]
    except (regex.error, OverflowError, RecursionError) as error:
        raise ValueError(str(error)) from None
