"""Words repeat, so each distinct text is parsed once."""

from __future__ import annotations

from rudrico import limits
from rudrico.formats.base import Unreadable
from rudrico.memo import Memo
from rudrico.model import Outline, Segment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable


CACHED_CHARACTERS = 40_000_000  # counting 512 for the objects of each word


class WordCache(dict[str, Segment]):
    """Equal text gives the same Segment object, which is what lets the engine skip it.

    It is a Memo written out, because every new word of a text passes through it.
    """

    __slots__ = ("_parse", "_weight")

    def __init__(self, parse: Callable[[str], Segment]) -> None:
        self._parse = parse
        self._weight = 0

    def __missing__(self, text: str) -> Segment:
        self._weight += 512 + len(text)
        if self._weight > CACHED_CHARACTERS or len(text) > limits.TOKEN_CHARACTERS:
            check_token(len(text))
            self.clear()
            self._weight = 0
        segment = self[text] = self._parse(text)
        return segment


def outline_cache(
    outline: Callable[[tuple[str, ...]], Outline | None],
) -> Memo[tuple[str, ...], Outline | None]:
    """From a word's text without its surface and lemmas. None is for words that must be parsed whole."""
    return Memo(outline, 4_000_000, lambda skeleton: 400 + sum(map(len, skeleton)))


def check_token(length: int, offset: int = 0) -> None:
    if length > limits.TOKEN_CHARACTERS:
        raise Unreadable(f"a word is longer than the limit of {limits.TOKEN_CHARACTERS:,} characters", offset)


def look_up_words(cache: WordCache, texts: list[str], offset_of: Callable[[int], int]) -> list[Segment]:
    """`offset_of` gives where the word at an index starts, should it be unreadable."""
    try:
        return list(map(cache.__getitem__, texts))
    except Unreadable:
        for index, text in enumerate(texts):
            try:
                cache[text]
            except Unreadable as fault:
                raise Unreadable(fault.message, offset_of(index) + fault.offset) from None
        raise
