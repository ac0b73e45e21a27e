"""A model as the analyser of plain text: its way of cutting, and its lexicon with the guesses."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from copy import copy
from functools import cached_property
from itertools import accumulate, pairwise

from rudrico.core.base.memo import Memo
from rudrico.core.scan.plain_text import Unit, texts_of, units_of
from rudrico.core.stats.boundaries import TokenFinder
from rudrico.errors import Warn
from rudrico.formats.apertium.codec import ApertiumCodec, reading_text
from rudrico.formats.options import Options
from rudrico.formats.raw.analyser import Analyser
from rudrico.formats.raw.sentences import Splitter
from rudrico.formats.raw.user_words import UserReading
from rudrico.formats.tagmap import CATEGORY, named_tags
from rudrico.model import (
    Annotation,
    Layout,
    Properties,
    Segment,
    Sentence,
    Span,
    layout_of,
    make_sentence,
    nfc,
)
from rudrico.taggers.multiwords import MultiwordSplitter
from rudrico.taggers.stages import LexiconLookup
from rudrico.taggers.text_model import LearnedSplitter, abbreviations_in, default_tokeniser
from rudrico.taggers.trained import Trained

_STAND_IN = "x"  # for a lemma that needs no escapes


class TokenAnalyser:
    """For a sentence whose tokens another tool has found. Threads may share it."""

    def __init__(self, model: Trained) -> None:
        self._model = model
        self._lookup = LexiconLookup(model)
        self._multiwords = model.text.multiword_splitter() if model.text else None
        self._lock = threading.Lock()

    def _parts(self, surface: str, tokens: Sequence[str], at: int) -> list[Segment]:
        """A token that stays whole keeps its surface, which need not be in NFC."""
        words, _ = self._multiwords.words_of(tokens, at) if self._multiwords else ([], False)
        return list(map(self._segment, words if len(words) > 1 else [surface]))

    def analysed(self, sentence: Sentence) -> Sentence:
        """Each token that has no readings is split if need be, and gets the model's."""
        tokens = [nfc(token.surface) for token in sentence]
        words: list[Segment] = []
        spans: list[Span] = []
        gaps: list[int] = []
        with self._lock:
            self._model.prepare([tokens])
            for at, token in enumerate(sentence):
                parts = [token] if token.annotations else self._parts(token.surface, tokens, at)
                words += parts
                spans += [(at, at)] * len(parts)
                gaps += [at, *[-1] * (len(parts) - 1)]
        # The ranker looks at the words as they were analysed, and those must be the model's.
        layout = copy(layout_of(sentence) or Layout(()))
        by_token = {first: word for (first, _), word in zip(spans, words, strict=True)}
        layout.originals = list(by_token.values())
        return make_sentence(words, layout, spans, gaps)

    def _segment(self, surface: str) -> Segment:
        return Segment(surface, [Annotation(*reading) for reading in self._lookup.readings(surface)])


class ModelAnalyser(Analyser):
    def __init__(self, model: Trained, options: Options, warn: Warn) -> None:
        """Raises RudricoError."""
        super().__init__(options)
        self._model = model
        self._lookup = LexiconLookup(model)
        self._text = model.text
        self._tokeniser = default_tokeniser(model.lexicon)
        self._codec = ApertiumCodec(options, warn)
        self._readings = Memo(self._spelled_readings)
        self._of_tokens = Memo(self._readings_unless_split)
        self._tags = Memo(self._spelled_tags)
        self._named_tags: Memo[tuple[str, str], str] = Memo(
            lambda pair: reading_text([("", named_tags((pair,)))]).removeprefix("/")
        )

    # One that is asked only where sentences end needs neither of the next two.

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

    def _spelled(self, lemma: str, properties: Properties) -> str:
        return self._codec.spell_reading(self._codec.spell_annotation(Annotation(lemma, properties), None))

    def _spelled_tags(self, properties: Properties) -> str:
        (category, _), *_ = properties
        if category != CATEGORY and not self.options.tags:  # then every tag is named, which is soon done
            return "".join(map(self._named_tags.__getitem__, properties))
        return self._spelled(_STAND_IN, properties).removeprefix(f"/{_STAND_IN}")

    def _spelled_readings(self, word: str) -> str:
        listed = self.user_words.readings(word) if self.user_words else None
        readings = list(map(self._of_entry, listed)) if listed else self._lookup.readings(word)
        tags = self._tags
        return "".join(
            [
                f"/{lemma}{tags[properties]}" if lemma.isalnum() else self._spelled(lemma, properties)
                for lemma, properties in readings
            ]
        )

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
