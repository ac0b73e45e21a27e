"""A word's spellings with other capitals and quotes. Stored models depend on what is made here."""

from __future__ import annotations

PLAIN_QUOTES = {"’": "'", "‘": "'", "ʼ": "'", "“": '"', "”": '"', "„": '"'}
_TO_PLAIN_QUOTES = str.maketrans(PLAIN_QUOTES)
_FIRST_QUOTE = ord(min(PLAIN_QUOTES))


def lowered(text: str, has_dotless_i: bool) -> str:
    """At the same length, for only `İ` would grow. With `has_dotless_i`, as in Turkish, `I` becomes `ı`."""
    if has_dotless_i:
        text = text.replace("I", "ı")
    return text.replace("İ", "i").lower()


def _has_quote(text: str) -> bool:
    """Asking this first is far quicker than translating."""
    for character in text:
        if ord(character) >= _FIRST_QUOTE and character in PLAIN_QUOTES:
            return True
    return False


def _with_plain_quotes(text: str) -> str:
    return text.translate(_TO_PLAIN_QUOTES) if _has_quote(text) else text


def folded(text: str) -> str:
    """The same for all of a word's spellings."""
    if text.isalpha() and text.islower():
        return text
    return _with_plain_quotes(lowered(text, has_dotless_i=False))


def other_spellings(word: str, is_listed: bool, has_dotless_i: bool) -> list[str]:
    """Those under which a lexicon may have it. `is_listed` says whether that has it as it is."""
    if word.isalpha() and word.islower():
        return [] if is_listed else [word.capitalize()]
    if not word:
        return []
    lower = lowered(word, has_dotless_i)
    spellings = [lower, word[:1] + lower[1:]]
    if not word.isalnum():
        for spelling in (word, lower):
            spellings.append(_with_plain_quotes(spelling))
            spellings.append(spelling.replace("'", "’"))
    others: list[str] = []
    for spelling in spellings:
        if spelling != word and spelling not in others:
            others.append(spelling)
    return others
