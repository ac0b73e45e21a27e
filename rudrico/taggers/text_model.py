"""How a treebank cuts its text, as a model keeps it. core/stats/boundaries.py has the method."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any
from zlib import crc32

import regex

from rudrico.core.stats.atoms import KnownTokens
from rudrico.core.stats.boundaries import BoundaryQuestions, SentenceFinder, TokenFinder
from rudrico.core.stats.layout import GOES_ON, NEEDS_TEXT, NOT_YET, SURELY_ENDS
from rudrico.formats.options import Options
from rudrico.formats.raw.sentences import Splitter
from rudrico.formats.raw.tokens import Tokeniser
from rudrico.taggers.lexicon import Lexicon, category_of
from rudrico.taggers.multiwords import MultiwordSplitter
from rudrico.taggers.packing import unpacked_classifier

_MULTIWORD = "+"  # the category of a multiword token
_EVERY_FOLD = 1


def category_code(category: str) -> int:
    """It is never 0, which stands for an unknown word."""
    return crc32(category.encode()) >> 2 | 1


def known_tokens(
    cut_scripts: list[str], lexicon: Lexicon, multiwords: Iterable[str], folds: Mapping[str, int]
) -> KnownTokens:
    """For training, `folds` has a bit for each that a token occurs in."""
    known = KnownTokens(cut_scripts)
    for token in multiwords:
        known.add(token, category_code(_MULTIWORD), folds.get(token, _EVERY_FOLD))
    codes = [category_code(category_of(tag)) for tag in lexicon.tags]
    for word, (commonest_tag, *_) in lexicon.entries.items():
        known.add(word, codes[commonest_tag], folds.get(word, _EVERY_FOLD))
    return known


def default_tokeniser(lexicon: Lexicon) -> Tokeniser:
    return Tokeniser(lambda word: word in lexicon or word.lower() in lexicon)


def abbreviations_in(lexicon: Lexicon, words: Sequence[str]) -> set[str]:
    """Those that it has more often with a full stop than without."""

    def count(word: str) -> int:
        return sum(sum(lexicon.counts(spelling).values()) for spelling in {word, word.lower()})

    return {word for word in words if f"{word}." in lexicon and count(f"{word}.") > count(word)}


class LearnedSplitter(Splitter):
    def __init__(
        self,
        options: Options,
        abbreviations_among: Callable[[Sequence[str]], set[str]],
        finder: SentenceFinder,
    ) -> None:
        super().__init__(options, abbreviations_among)
        self._finder = finder
        self._searched: tuple[str, int, regex.Match[str] | None] = ("", 0, None)

    def _candidate(self, text: str, position: int) -> regex.Match[str] | None:
        """The next one. It may lie many sentences away, and is then sought only once."""
        searched, start, candidate = self._searched
        if searched is not text or position < start or (candidate and position > candidate.start()):
            candidate = self.candidates.search(text, position)
            self._searched = (text, position, candidate)
        return candidate

    def end(self, text: str, start: int, column: int, final: bool) -> int | None:
        self._finder.begin(text, start, final, self.most_words)
        position = start
        end = NOT_YET
        while end == NOT_YET:
            candidate = self._candidate(text, position)
            verdict = self.verdict(text, start, column, candidate) if candidate else GOES_ON
            if verdict is None and not final:
                return None
            position = candidate.end() if candidate else len(text)
            stop = candidate.start() if candidate and not candidate.lastgroup else position
            while text[stop - 1].isspace():
                stop -= 1
            end = self._finder.go_to(stop, GOES_ON if verdict is None else verdict)
            if end == NOT_YET and verdict == SURELY_ENDS:
                return stop  # a full stop at the same place has been passed already
        return None if end == NEEDS_TEXT else end


def multiword_splitter(data: Mapping[str, Any], lexicon: Lexicon) -> MultiwordSplitter:
    """Of a `TextModel`'s data. It needs none of the tables for cutting, which take far longer to build."""
    splits = data["multiwords"]
    return MultiwordSplitter.from_data(splits, lexicon, unpacked_classifier(splits))


class TextModel:
    def __init__(self, data: Mapping[str, Any], lexicon: Lexicon) -> None:
        self.multiwords = multiword_splitter(data, lexicon)
        scripts = data["cut_scripts"]
        known = known_tokens(scripts, lexicon, self.multiwords.counts, {})
        # A corpus whose tokens never touch does not show how to cut, so its lexicon has to.
        self.trusts_lexicon: bool = data["trusts_lexicon"]
        tokeniser = default_tokeniser(lexicon) if self.trusts_lexicon else Tokeniser()
        self.tokens = TokenFinder(scripts, known, _questions(data["tokens"]), tokeniser.verdicts.__getitem__)
        self._data = data
        self._known = known

    def sentence_finder(self) -> SentenceFinder:
        """Each text gets its own, so that threads may cut texts at the same time."""
        questions = _questions(self._data["sentences"])
        return SentenceFinder(
            self._data["cut_scripts"], self._known, questions, category_code(self._data["pivot"])
        )


def _questions(data: Mapping[str, Any]) -> BoundaryQuestions:
    return BoundaryQuestions(unpacked_classifier(data), data["doubtful"])


def check_text_data(data: Mapping[str, Any]) -> None:
    """Uses it without its lexicon, which is soon done, so that damage shows when a model is loaded."""
    model = TextModel(data, Lexicon.of([]))
    model.tokens.tokens("a.", [], None)
    model.sentence_finder()
