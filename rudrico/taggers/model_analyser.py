"""A model as the analyser of plain text: its way of cutting, and its lexicon with the guesses."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, pairwise

from rudrico.core.base.memo import Memo
from rudrico.core.scan.plain_text import Unit, texts_of, units_of
from rudrico.core.stats.boundaries import TokenFinder
from rudrico.errors import Warn
from rudrico.formats.options import Options
from rudrico.formats.raw.analyser import Analyser
from rudrico.formats.raw.sentences import Splitter
from rudrico.formats.raw.user_words import UserReading
from rudrico.model import (
    Properties,
    Span,
)
from rudrico.taggers.multiwords import MultiwordSplitter
from rudrico.taggers.stages import LexiconLookup
from rudrico.taggers.text_model import LearnedSplitter, abbreviations_in, default_tokeniser
from rudrico.taggers.trained import Trained

TYPE_CHECKING = False  # a run that writes no stream starts sooner without this
if TYPE_CHECKING:
    from rudrico.formats.raw.speller import ReadingSpeller


class ModelAnalyser(Analyser):
    def __init__(self, model: Trained, options: Options, warn: Warn) -> None:
        """Raises RudricoError."""
        super().__init__(options)
        self._model = model
        self._lookup = LexiconLookup(model)
        self._warn = warn
        self._text = model.text
        self._tokeniser = default_tokeniser(model.lexicon)
        self._readings = Memo(self._spelled_readings)
        self._of_tokens = Memo(self._readings_unless_split)

    # One that is asked only where sentences end needs none of the next three.

    @cached_property
    def _speller(self) -> ReadingSpeller:
        from rudrico.formats.raw.speller import ReadingSpeller

        return ReadingSpeller(self.options, self._warn)

    @cached_property
    def _token_finder(self) -> TokenFinder | None:
        return self._text.token_finder() if self._text else None

    @cached_property
    def _multiwords(self) -> MultiwordSplitter | None:
        return self._text.multiword_splitter() if self._text and not self.options.keeps_multiwords else None

    def splitter(self, options: Options, asked: Analyser | None = None) -> Splitter:
        if not self._text or options.delimiters:
            return super().splitter(options, asked)
        abbreviations_among = self.abbreviations_among if self._text.trusts_lexicon else None
        return LearnedSplitter(options, abbreviations_among, self._text.sentence_finder())

    def abbreviations_among(self, words: Sequence[str]) -> set[str]:
        return abbreviations_in(self._model.lexicon, words)

    def units(self, sentences: Sequence[str], final: bool) -> list[list[Unit]]:
        spans = list(map(self._tokens, sentences))
        tokens = list(map(texts_of, sentences, spans))
        self._model.prepare(tokens)
        return list(map(self._units_of, spans, tokens))

    def _tokens(self, text: str) -> list[Span]:
        fixed = self.user_words.spans(text) if self.user_words else []
        if self._token_finder:
            return self._token_finder.tokens(text, fixed, None)
        return self._tokeniser.tokens(text, fixed)

    def _units_of(self, spans: list[Span], tokens: list[str]) -> list[Unit]:
        return units_of(spans, tokens, self._of_tokens, self._split)

    def _readings_unless_split(self, token: str) -> str | None:
        """None for a token that may stand for several words."""
        is_listed = self.user_words and self.user_words.readings(token)
        may_split = self._multiwords and self._multiwords.may_split(token)
        return None if may_split and not is_listed else self._readings[token]

    def _split(self, tokens: list[str], at: int, start: int) -> list[Unit]:
        assert self._multiwords
        token = tokens[at]
        words, is_multiword = self._multiwords.words_of(tokens, at)
        if is_multiword:
            return [(start, start + len(token), word, self._readings[word]) for word in words]
        edges = pairwise(accumulate(map(len, words), initial=start))
        return [(*span, "", self._readings[word]) for span, word in zip(edges, words, strict=True)]

    def _spelled_readings(self, word: str) -> str:
        listed = self.user_words.readings(word) if self.user_words else None
        return self._speller.spelled(map(self._of_entry, listed) if listed else self._lookup.readings(word))

    def _of_entry(self, entry: UserReading) -> tuple[str, Properties]:
        """The first tag without a name is the category, and a second one is XPOS."""
        names = iter([*(self._model.properties[:1] or ["CAT"]), "XPOS"])
        properties = []
        for name, equals, values in (tag.partition("=") for tag in entry.tags):
            if equals:
                properties += [(name, value) for value in values.split(",")]
            else:
                properties.append((next(names, "TAG"), name))
        return entry.lemma, tuple(properties)
