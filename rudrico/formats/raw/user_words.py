"""The abbreviations and lexicon entries that a user adds to any analyser. See docs/text.md."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rudrico import limits
from rudrico.errors import InputError, Warn
from rudrico.files.reading import read_text
from rudrico.model import Span, nfc

_NEARBY = 30  # characters, which is more than an abbreviation has
_UNSPACED_SCRIPTS = "\u0e00-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff"
_LETTER = rf"[^\W{_UNSPACED_SCRIPTS}]"
# No entry is found inside a longer word, a compound or an address.
_INSIDE_A_WORD = rf"(?<={_LETTER})(?:[-@.]?{_LETTER})|(?<={_LETTER}[-@./]){_LETTER}"


class UserReading(NamedTuple):
    lemma: str
    tags: list[str]


def _lines(path: str, warn: Warn) -> Iterator[tuple[int, str]]:
    text = nfc(read_text(path, limits.RULE_FILE_CHARACTERS, warn, flag=None))
    lines = [line.strip() for line in text.split("\n")]
    listed = [
        (number, line) for number, line in enumerate(lines, 1) if line and not re.match(r"#(?: |$)", line)
    ]
    if not listed:
        warn(f"{path}: warning: this list is empty")
    return iter(listed)


class UserWords:
    def __init__(self) -> None:
        self.abbreviations: set[str] = set()  # in lower case, each with its full stop
        self._readings: dict[str, list[UserReading]] = {}
        self._lengths: dict[str, list[int]] = {}  # of the forms, by their first letter in lower case

    @classmethod
    def read(cls, abbreviation_files: Sequence[str], lexicon_files: Sequence[str], warn: Warn) -> UserWords:
        """Raises InputError."""
        words = cls()
        for path in abbreviation_files:
            words._read_abbreviations(path, warn)
        for path in lexicon_files:
            words._read_lexicon(path, warn)
        return words

    def __bool__(self) -> bool:
        return bool(self._lengths)

    def _add_form(self, form: str) -> None:
        lengths = self._lengths.setdefault(form[0].lower(), [])
        if len(form) not in lengths:
            lengths.append(len(form))
            lengths.sort(reverse=True)

    def _read_abbreviations(self, path: str, warn: Warn) -> None:
        for number, line in _lines(path, warn):
            if re.search(r"[,;\t]", line):
                raise InputError("write one abbreviation on each line, and nothing else", path, number)
            form = " ".join(line.split()).removesuffix(".") + "."
            self.abbreviations.add(form.lower())
            self._add_form(form)

    def _read_lexicon(self, path: str, warn: Warn) -> None:
        for number, line in _lines(path, warn):
            fields = [
                " ".join(field.split()) for field in (line.split("\t") if "\t" in line else line.split())
            ]
            tags = [tag for tag in re.findall(r"[^\s|<>]+", " ".join(fields[2:])) if tag != "_"]
            if not tags or not all(fields[:2]):
                cause = "an entry is a word, its lemma and its tags, with tabs between them"
                raise InputError(f"{cause}, as in `cats<TAB>cat<TAB>NOUN Number=Plur`", path, number)
            form, lemma, *_ = fields
            self._readings.setdefault(form, []).append(UserReading(lemma, tags))
            self._add_form(form)
            if form.endswith(".") and form[0].isalpha():
                self.abbreviations.add(form.lower())

    def readings(self, word: str) -> list[UserReading]:
        """An entry in lower case also serves the word with capitals."""
        spellings = (word, word[:1].lower() + word[1:], word.lower(), word.capitalize() * word.isupper())
        return next(filter(None, map(self._readings.get, spellings)), [])

    def spans(self, text: str) -> list[Span]:
        """Where the listed words stand in a sentence with single spaces. The leftmost and longest wins."""
        inside_a_word = re.compile(_INSIDE_A_WORD)
        spans: list[Span] = []
        done = 0
        for start, letter in enumerate(text if self else ""):
            if start < done or letter.lower() not in self._lengths or inside_a_word.match(text, start):
                continue
            for stop in (start + length for length in self._lengths[letter.lower()]):
                form = text[start:stop]
                is_listed = form.lower() in self.abbreviations or self.readings(form)
                if is_listed and stop <= len(text) and not inside_a_word.match(text, stop):
                    spans.append((start, stop))
                    done = stop
                    break
        return spans

    def has_abbreviation_at(self, text: str, stop: int) -> bool:
        """Whether the full stop at this place is part of one."""
        start = max(0, stop - _NEARBY)
        spans = self.spans(text[start : stop + 1 + _NEARBY]) if self.abbreviations else []
        return any(first <= stop - start < last for first, last in spans)
