"""Spells a word without asking its codec, if the codec has spelled a word of the same shape.

A codec is plain Python, and takes many times as long to spell a word as a scanner takes to read one. But
words with the same tags differ only in their surfaces and lemmas. So the codec spells a stand-in, which has a
placeholder for each distinct one of those, and its text is kept as a frame:

    casa, as casa<n> and casar<v>      texts: casa, casar
    frame                              ^ 0 / 0 <n>/ 1 <v>$

`fala`, as a noun and as `falar`, then fits the same frame. That holds only for texts that the format writes
as they are, which are called harmless. A word with any other goes to the codec itself.
"""

from __future__ import annotations

import re
from collections.abc import Callable

from rudrico.core.base.budget import Budget
from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Word
from rudrico.model import LOW, Segment, make_annotation

# The last private characters of Unicode are the placeholders. Those just before them are free for callers.
FIRST_RESERVED = "\U0010ff00"
_FIRST_PLACEHOLDER = 0x10FF10
_PLACEHOLDER = "([\U0010ff10-\U0010ffff])"
_MOST_READINGS = 100


class Frames:
    """It must not outlive the generation of the budget that it charges."""

    def __init__(self, spell: Callable[[Segment, object], str], harmless_signs: str, budget: Budget) -> None:
        """`spell` takes a segment and a style. Letters and digits are harmless in any format."""
        self._spell = spell
        self._harmless_signs = harmless_signs
        self._budget = budget
        self._frames: dict[tuple[object, ...], list[bytes | int] | None] = {}
        self._buffer = Buffer()

    def text(self, word: Word, style: object) -> bytes | None:
        """None if the codec must spell the word itself."""
        if len(word.readings) > _MOST_READINGS or not self._is_harmless(word.surface):
            return None
        texts = [word.surface]
        shape = [style]
        for reading in word.readings:
            lemma = _unmarked(reading.lemma)
            if lemma not in texts:
                if not self._is_harmless(lemma):
                    return None
                texts.append(lemma)
            shape.append(len(lemma) < len(reading.lemma))
            shape.append(texts.index(lemma))
            shape.append(reading.tags)
        key = tuple(shape)
        if key not in self._frames:
            self._frames[key] = self._new_frame(word, style, texts)
        frame = self._frames[key]
        if frame is None:
            return None
        for part in frame:
            self._buffer.add(part if isinstance(part, bytes) else texts[part].encode())
        return self._buffer.take()

    def _is_harmless(self, text: str) -> bool:
        for character in text:
            if not (character.isalnum() or character in self._harmless_signs):
                return False
        return bool(text)

    def _new_frame(self, word: Word, style: object, texts: list[str]) -> list[bytes | int] | None:
        """Fixed bytes, and between them the indexes of texts."""
        self._budget.charge(300 + 400 * len(word.readings))
        annotations = []
        for reading in word.readings:
            for name, value in reading.tags.properties:
                is_unique = name == LOW  # no other word has its offsets
                if is_unique or _has_reserved(name) or _has_reserved(value):
                    return None
            lemma = _unmarked(reading.lemma)
            placeholder = reading.lemma[: -len(lemma)] + chr(_FIRST_PLACEHOLDER + texts.index(lemma))
            annotations.append(make_annotation(placeholder, reading.tags.properties))
        parts = re.split(_PLACEHOLDER, self._spell(Segment(chr(_FIRST_PLACEHOLDER), annotations), style))
        return [
            ord(parts[at]) - _FIRST_PLACEHOLDER if at % 2 else parts[at].encode() for at in range(len(parts))
        ]


def _unmarked(lemma: str) -> str:
    """Without the star of an unknown word, which belongs to the frame."""
    return lemma[1:] if lemma.startswith("*") else lemma


def _has_reserved(text: str) -> bool:
    return not text.isascii() and max(text) >= FIRST_RESERVED
