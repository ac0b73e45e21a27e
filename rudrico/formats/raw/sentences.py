"""Where the sentences of plain text end, by default. The answer does not depend on how the text arrives.

A sentence could end at each of Unicode's sentence terminals, with the quotes and brackets that close after
it, and at each line's end. Each such candidate gets a verdict. A model may overrule those that are not sure.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

import regex

from rudrico.core.base.memo import Memo
from rudrico.core.stats.layout import ENDS, GOES_ON, NEVER_ENDS, SURELY_ENDS
from rudrico.formats.options import Options
from rudrico.formats.raw.tokens import is_abbreviation, word_before
from rudrico.formats.streams import BOUNDARY_MARK, LINE_END

_MARKS_WITHOUT_SPACE = "。！？｡"
_MARK = rf"[[\p{{Sentence_Terminal}}…።។]--[{_MARKS_WITHOUT_SPACE}]]"
# German closes with the quotes that English opens with. Before a space they can only close.
_CLOSERS = r"""(?:["'\p{Pe}\p{Pf}\p{Pi}]|[^\S\n]»(?!\w))*+"""
_CLOSERS_WITHOUT_SPACE = r"""["'\p{Pe}\p{Pf}]*+"""
# As in `saiu.Depois`, where nothing else could be meant.
_SPACE_LEFT_OUT = r"[.!?](?<=(?<![\w.@/-])\p{Ll}{3,30}.)(?=\p{Lu}\p{Ll}*+[,;:.!?]?\s)"
_OPENERS = re.compile(r"""(?:[^\S\n]|[-–—«“"'‘„‚»(\[¿¡])*+""")
_BLANK_LINE = re.compile(r"[^\S\n]*+[\n\0]")
_FULL_STOP = re.compile(r"\.(?<=\w\.)")
_LONGEST_NUMBER = 9  # of a numbered item, with its full stop
_WRAPPED_LINE = range(55, 101)  # how long a line is that an editor has broken
_MOST_ASKED = 10_000  # words at a time, of an analyser

# Says which of some words an analyser knows with a full stop.
AbbreviationsAmong = Callable[[Sequence[str]], set[str]]


class Splitter:
    def __init__(self, options: Options, abbreviations_among: AbbreviationsAmong | None) -> None:
        delimiters = options.delimiters
        marks = [each for each in delimiters or () if each not in (LINE_END, BOUNDARY_MARK)]
        spaced = ("|".join(map(regex.escape, marks)) or "(?!)") if delimiters else _MARK
        unspaced = "(?!)" if delimiters else f"[{_MARKS_WITHOUT_SPACE}]++"
        left_out = "(?!)" if delimiters else _SPACE_LEFT_OUT
        self._by_lines = LINE_END in (delimiters or ())
        # A row of marks that ends nothing is matched too, or it would be searched again from each mark.
        self.candidates = regex.compile(
            rf"(?P<mark>(?:{spaced})++){_CLOSERS}(?=[\s\0])|(?P<mark>{left_out})"
            rf"|(?P<unspaced>{unspaced}{_CLOSERS_WITHOUT_SPACE}(?=[\s\S]))|[\n\0]"
            rf"|(?P<idle>(?:{spaced})++|{unspaced})",
            regex.VERSION1,
        )
        self.most_words = options.max_words
        self._longest = re.compile(rf"(?:\S++\s++){{{self.most_words}}}(?=\S)")
        self._user_words = options.user_words
        self._abbreviations_among = abbreviations_among
        self._is_abbreviation: Memo[str, bool] = Memo()

    def end(self, text: str, start: int, column: int, final: bool) -> int | None:
        """For the sentence that starts here, in this column of its line. None while more text is needed."""
        stop = len(text)
        is_sure = final
        for count, candidate in enumerate(self.candidates.finditer(text, start), 1):
            if count % self.most_words == 0 and self._longest.match(text, start, candidate.start()):
                break  # the sentence is too long already, so the rest of the text need not be searched
            verdict = self.verdict(text, start, column, candidate)
            if verdict is None or verdict >= ENDS:
                stop = candidate.end() if candidate.lastgroup else candidate.start()
                is_sure = final or verdict is not None
                break
        longest = self._longest.match(text, start, stop)
        if not longest and not is_sure:
            return None
        return start + len(text[start : longest.end() if longest else stop].rstrip())

    def verdict(self, text: str, start: int, column: int, candidate: regex.Match[str]) -> int | None:
        """One of those in core/stats/layout.py, or None while more text is needed."""
        if candidate["idle"]:
            return GOES_ON
        if candidate["unspaced"]:
            return ENDS
        if candidate[0] == "\0" or (candidate[0] == "\n" and self._by_lines):
            return SURELY_ENDS
        if candidate["mark"] == ".":
            if self._user_words and self._user_words.has_abbreviation_at(text, candidate.start()):
                return NEVER_ENDS
            if self._belongs_to_word(text, start, candidate.start()):
                return GOES_ON
        if _BLANK_LINE.match(text, candidate.end()):
            return SURELY_ENDS
        openers = _OPENERS.match(text, candidate.end())
        following = text[openers.end() : openers.end() + 1] if openers else ""
        if not following:
            return None
        if candidate["mark"]:
            return GOES_ON if following.islower() or following in ",;:" else ENDS
        line_start = text.rfind("\n", start, candidate.start()) + 1
        line = text[line_start or start : candidate.start()].rstrip()
        length = len(line) + (0 if line_start else column - 1)
        is_heading = length not in _WRAPPED_LINE and not line.endswith((",", "-", "."))
        return SURELY_ENDS if following.isupper() and is_heading else GOES_ON

    def _belongs_to_word(self, text: str, start: int, stop: int) -> bool:
        """For a full stop, in the sentence that starts here."""
        if stop < start + _LONGEST_NUMBER and text[start:stop].isdecimal():
            return True
        if is_abbreviation(text, stop):
            return True
        word = word_before(text, stop) if self._abbreviations_among else ""
        if word and word not in self._is_abbreviation:
            self._ask_analyser(word, text, stop)
        return bool(word) and self._is_abbreviation[word]

    def _ask_analyser(self, word: str, text: str, stop: int) -> None:
        """It is asked about the later words too, as each question costs a wait."""
        later = (word_before(text, each.start()) for each in _FULL_STOP.finditer(text, stop))
        words = [each for each in dict.fromkeys(later) if each and each not in self._is_abbreviation]
        words = [*words[:_MOST_ASKED], word]
        known = self._abbreviations_among(words) if self._abbreviations_among else set()
        for each in words:
            self._is_abbreviation.remember(each, each in known)
