"""How Constraint Grammar spells a tag. Its readers need this, and so do tags that rules build as they run."""

from __future__ import annotations

import re

WINDOW_START = ">>>"
WINDOW_END = "<<<"
# With the suffix `r`, these three stand for a whole kind of tag.
ANY_BASEFORM = '".*"'
ANY_WORDFORM = '"<.*>"'
ANY_SECONDARY_TAG = "<.*>"
MAGIC_TAG = r"_(?:SAME_BASIC|LEFT|RIGHT|TARGET|MARK|ATTACHTO|ENCL|C[1-9])_"

_CLOSING = {'"': '"', "<": ">", "/": "/"}


def text_and_suffix(spelled: str) -> tuple[str, str]:
    """`"a.*"ri` is `"a.*"` with `ri`."""
    text = spelled.rstrip("rivl")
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


def line_pattern_of(text: str) -> str:
    """For the suffix `l`, which matches a whole reading. `__` stands for any tags, or for an end of it."""
    return pattern_of(text).replace("__", "(?:^|$| | .+? )")


def is_plain(text: str) -> bool:
    """Whether it is a tag such as an analyser gives, and not a wordform, a baseform or a window's edge."""
    return not text.startswith('"') and text not in (WINDOW_START, WINDOW_END)


def is_wordform(text: str) -> bool:
    return len(text) >= len('"<>"') and text.startswith('"<') and text.endswith('>"')


def is_baseform(text: str) -> bool:
    return len(text) > 1 and text[0] == '"' == text[-1] and not is_wordform(text)


def is_relation_tag(tag: str) -> bool:
    return tag.startswith("R:") and tag.count(":") > 1 and tag.rpartition(":")[2].isdecimal()
