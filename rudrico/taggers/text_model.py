"""How a treebank cuts its text, as a model keeps it. core/stats/boundaries.py has the method."""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from typing import Any
from zlib import crc32

import regex

from rudrico.core.stats.atoms import KnownTokens
from rudrico.core.stats.boundaries import BoundaryQuestions, SentenceFinder, TokenFinder
from rudrico.core.stats.layout import EVERY_FOLD, GOES_ON, NEEDS_TEXT, NOT_YET, SURELY_ENDS
from rudrico.formats.options import Options
from rudrico.formats.raw.sentences import AbbreviationsAmong, Splitter
from rudrico.formats.raw.tokens import Tokeniser
from rudrico.taggers.lexicon import Lexicon, category_of
from rudrico.taggers.multiwords import MultiwordSplitter, splits_from_data
from rudrico.taggers.packing import StoredTable
from rudrico.taggers.proposing import Guesser

_MULTIWORD = "+"  # the category of a multiword token


def category_code(category: str) -> int:
    """It is never 0, which stands for an unknown word."""
    return crc32(category.encode()) >> 2 | 1


def known_tokens(
    cut_scripts: list[str], lexicon: Lexicon, multiwords: Iterable[str], folds: Mapping[str, int]
) -> KnownTokens:
    """For training, `folds` has a bit for each that a token occurs in."""
    known = KnownTokens(cut_scripts)
    for token in multiwords:
        known.add(token, category_code(_MULTIWORD), folds.get(token, EVERY_FOLD))
    known.add_lexicon(lexicon.entries, [category_code(category_of(tag)) for tag in lexicon.tags], dict(folds))
    return known


def default_tokeniser(lexicon: Lexicon) -> Tokeniser:
    return Tokeniser(lambda word: word in lexicon or word.lower() in lexicon)


def abbreviations_in(lexicon: Lexicon, words: Sequence[str]) -> set[str]:
    """Those that it has more often with a full stop than without."""

    def count(word: str) -> int:
        return sum(map(lexicon.occurrences, {word, word.lower()}))

    return {word for word in words if f"{word}." in lexicon and count(f"{word}.") > count(word)}


class LearnedSplitter(Splitter):
    def __init__(
        self,
        options: Options,
        abbreviations_among: AbbreviationsAmong | None,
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


class _StoredQuestions:
    def __init__(self, data: Mapping[str, Any]) -> None:
        self._table = StoredTable(data)
        self._doubtful = array("i", data["doubtful"]).tolist()  # the array refuses what is no kind

    def questions(self) -> BoundaryQuestions:
        return BoundaryQuestions(self._table.classifier(), self._doubtful)


class TextModel:
    """Making one checks the data. Each text gets finders of its own, so that threads may share the model."""

    def __init__(self, data: Mapping[str, Any], lexicon: Lexicon, guesser: Guesser | None) -> None:
        self.data = data
        self._fusion_of = guesser.fusion if guesser and guesser.hints else None
        self._lexicon = lexicon
        self._scripts = list(map(str, data["cut_scripts"]))
        self._pivot = category_code(data["pivot"])
        # A corpus whose tokens never touch does not show how to cut, so its lexicon has to.
        self.trusts_lexicon: bool = data["trusts_lexicon"]
        self._tokens = _StoredQuestions(data["tokens"])
        self._sentences = _StoredQuestions(data["sentences"])
        self._splits = StoredTable(data["multiwords"])
        self.split_counts, self._patterns = splits_from_data(data["multiwords"])

    @cached_property
    def _known(self) -> KnownTokens:
        return known_tokens(self._scripts, self._lexicon, self.split_counts, {})

    def sentence_finder(self) -> SentenceFinder:
        return SentenceFinder(self._scripts, self._known, self._sentences.questions(), self._pivot)

    def token_finder(self) -> TokenFinder:
        tokeniser = default_tokeniser(self._lexicon) if self.trusts_lexicon else Tokeniser()
        questions = self._tokens.questions()
        return TokenFinder(self._scripts, self._known, questions, tokeniser.verdicts.__getitem__)

    def multiword_splitter(self) -> MultiwordSplitter:
        classifier = self._splits.classifier()
        return MultiwordSplitter(
            self.split_counts, self._patterns, self._lexicon, classifier, self._fusion_of
        )
