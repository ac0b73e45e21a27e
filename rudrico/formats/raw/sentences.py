"""Where the sentences of plain text end. The answer does not depend on how the text arrives."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico.formats.streams import BOUNDARY_MARK, LINE_END

_MARKS = (".", "!", "?", "…", "؟", "।")
_MARKS_WITHOUT_SPACE = "。！？"
_CLOSERS = r"""(?:["'”’)\]」]|[^\S\n]?»(?!\w))*+"""
_TITLES = (
    "sr sra srs sras srta dr dra drs prof profa eng exmo exma arq av sto sta pág págs núm "
    "cf mr mrs ms jr st vs"
)
_ABBREVIATION = re.compile(rf"(?<!\w)(?:(?i:{'|'.join(_TITLES.split())})|[A-ZÀ-ÖØ-Þ]|[^\W\d]\.[^\W\d])\Z")
_OPENERS = re.compile(r"""(?:[^\S\n]|[-–—«“"'‘(\[¿¡])*+""")
_BLANK_LINE = re.compile(r"[^\S\n]*+[\n\0]")
_LONGEST_ABBREVIATION = 6
_LONGEST_NUMBER = 9  # of a numbered item, with its full stop
_WRAPPED_LINE = range(55, 101)  # how long a line is that an editor has broken


def is_abbreviation(text: str, stop: int) -> bool:
    """Whether a full stop at this place belongs to the word before it."""
    return _ABBREVIATION.search(text, max(0, stop - _LONGEST_ABBREVIATION), stop) is not None


class Splitter:
    def __init__(self, delimiters: Sequence[str] | None, most_words: int) -> None:
        marks = [each for each in delimiters or _MARKS if each not in (LINE_END, BOUNDARY_MARK)]
        spaced = "|".join(map(re.escape, marks)) or "(?!)"
        unspaced = "(?!)" if delimiters else f"[{_MARKS_WITHOUT_SPACE}]++"
        self._by_lines = LINE_END in (delimiters or ())
        # A row of marks that ends nothing is matched too, or it would be searched again from each mark.
        self._candidates = re.compile(
            rf"(?P<mark>(?:{spaced})++){_CLOSERS}(?=[\s\0])|(?P<sure>{unspaced}{_CLOSERS}(?=[\s\S]))|[\n\0]"
            rf"|(?P<idle>(?:{spaced})++|{unspaced})"
        )
        self._most_words = most_words
        self._longest = re.compile(rf"(?:\S++\s++){{{most_words}}}(?=\S)")

    def end(self, text: str, start: int, column: int, final: bool) -> int | None:
        """For the sentence that starts here, in this column of its line. None while more text is needed."""
        stop = len(text)
        is_sure = final
        for count, candidate in enumerate(self._candidates.finditer(text, start), 1):
            if count % self._most_words == 0 and self._longest.match(text, start, candidate.start()):
                break  # the sentence is too long already, so the rest of the text need not be searched
            ends = self._ends(text, start, column, candidate)
            if ends is not False:
                stop = candidate.end() if candidate.lastgroup else candidate.start()
                is_sure = final or bool(ends)
                break
        longest = self._longest.match(text, start, stop)
        if not longest and not is_sure:
            return None
        return start + len(text[start : longest.end() if longest else stop].rstrip())

    def _ends(self, text: str, start: int, column: int, candidate: re.Match[str]) -> bool | None:
        if candidate["idle"]:
            return False
        if candidate["sure"] or candidate[0] == "\0" or (candidate[0] == "\n" and self._by_lines):
            return True
        is_number = (
            text[start : min(candidate.start(), start + _LONGEST_NUMBER)].isdecimal()
            and candidate.start() < start + _LONGEST_NUMBER
        )
        if candidate["mark"] == "." and (is_number or is_abbreviation(text, candidate.start())):
            return False
        if _BLANK_LINE.match(text, candidate.end()):
            return True
        openers = _OPENERS.match(text, candidate.end())
        following = text[openers.end() : openers.end() + 1] if openers else ""
        if not following:
            return None
        if candidate["mark"]:
            return not following.islower() and following not in ",;:"
        line_start = text.rfind("\n", start, candidate.start()) + 1
        line = text[line_start or start : candidate.start()].rstrip()
        length = len(line) + (0 if line_start else column - 1)
        return following.isupper() and length not in _WRAPPED_LINE and not line.endswith((",", "-", "."))
