"""A sentence of plain text as an analyser gets it: in NFC, with single spaces, and without soft hyphens."""

from __future__ import annotations

import re
from collections.abc import Sequence
from unicodedata import category, is_normalized

from rudrico.model import nfc, one_spaced

_SOFT_HYPHEN = "\xad"  # lt-proc drops it


def single_spaced(text: str) -> str | None:
    """None if more than its spaces must change."""
    if _SOFT_HYPHEN in text or not is_normalized("NFC", text):
        return None
    return text if text.isprintable() and "  " not in text else one_spaced(text)


def _joins_the_last(text: str, at: int) -> bool:
    """Whether this character and the one before it may become one."""
    character = text[at]
    is_later_jamo = "\u1160" <= character <= "\u11ff"  # a vowel or a final of a Korean syllable
    is_later_space = text[at - 1 : at + 1].isspace()
    return category(character)[0] == "M" or character == _SOFT_HYPHEN or is_later_jamo or is_later_space


def simplified(text: str) -> tuple[str, Sequence[int]]:
    """And where each of its characters, and its end, stand in the text."""
    simple = single_spaced(text)
    if simple is not None and len(simple) == len(text):
        return simple, range(len(text) + 1)
    if simple is not None:
        return simple, [*(run.start() for run in re.finditer(r"\s+|\S", text)), len(text)]
    starts = [at for at in range(len(text)) if not at or not _joins_the_last(text, at)]
    parts = [
        " " if text[start].isspace() else nfc(text[start:stop].replace(_SOFT_HYPHEN, ""))
        for start, stop in zip(starts, [*starts[1:], len(text)], strict=True)
    ]
    places = [start for start, part in zip(starts, parts, strict=True) for _ in part]
    return "".join(parts), [*places, len(text)]
