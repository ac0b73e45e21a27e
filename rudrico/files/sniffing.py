"""Tells the format of analysed text from its beginning."""

from __future__ import annotations

import re

APERTIUM_UNIT = r"\^[^$^\n/<]*+[/<][^$^\n]*+\$"


def sniff_format(head: str) -> str | None:
    """The format's name, or None while the text gives no evidence."""
    start = head.lstrip()
    if start.startswith(("#", "//")):
        start = re.sub(r"\A(?:(?:#|//)[^\r\n]*+\s*+)+", "", start)
    if start.startswith(('"<', "<STREAMCMD:")):
        return "cg"
    if start.startswith("^"):
        return "apertium"
    cohort = '"<' in start and re.search(r'[\r\n]"<.*>"', start)
    if start.startswith("<"):
        # Markup is ordinary text to a CG stream, so a cohort outweighs it.
        element = re.search(r"<\?xml|<!DOCTYPE|<(?:[\w.-]+:)?(?:sentence|word)[\s>/]", start)
        if element and not (cohort and "word" not in start[: cohort.start()]):
            return "xml"
    if "\t" in start and re.match(r"\d+(?:[-.]\d+)?\t", start):
        return "conllu"
    if cohort:
        return "cg"
    if start.startswith("<") or ("-->" in start and ">$" not in start):
        return None
    return "apertium" if "^" in start and re.search(APERTIUM_UNIT, start) else None


def is_wordless(head: str) -> bool:
    """What an analyser makes of text that has no words: punctuation, escapes and superblanks."""
    return re.fullmatch(r"(?s)(?:\[(?:[^\\\]]|\\.)*+\]|\\.|[^\w\[\\^$<>]|_)*+", head) is not None
