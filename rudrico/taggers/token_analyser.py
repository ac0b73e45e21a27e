"""A model as the analyser of tokens that another tool has found."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from copy import copy

from rudrico.model import (
    Annotation,
    Layout,
    Segment,
    Sentence,
    Span,
    layout_of,
    make_sentence,
    nfc,
)
from rudrico.taggers.stages import LexiconLookup
from rudrico.taggers.trained import Trained


class TokenAnalyser:
    """Threads may share it."""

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
