"""The ranker as the last stage: it keeps each word's best reading, or all that are likely enough."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from operator import is_not

from rudrico.core.base.memo import Memo
from rudrico.core.base.vocab import Vocab
from rudrico.core.stats.choosing import DraftChooser, sole_origins
from rudrico.core.stats.crf_features import Token
from rudrico.errors import UsageError, Warn
from rudrico.model import (
    OFFSETS,
    Annotation,
    Segment,
    Sentence,
    edited,
    layout_of,
    narrowed,
    nfc,
    source_of,
    spans_of,
    with_segments,
)
from rudrico.taggers.ranker import AnalysedWord, Ranker
from rudrico.taggers.stages import Chooser, Stage
from rudrico.taggers.trained import Trained, named_tag

PROBABILITY = "PROB"


def word_of(segment: Segment, names: Sequence[str]) -> AnalysedWord:
    readings = [(nfc(each.lemma), named_tag(each.properties, names)) for each in segment.annotations]
    return AnalysedWord(nfc(segment.surface), tuple(readings))


def as_analysed(sentence: Sentence) -> list[Segment]:
    """Each word with the readings that it was read with. The ranker has learned its features from those."""
    layout = layout_of(sentence)
    if not layout:
        return list(sentence)
    origins = sole_origins(spans_of(sentence))
    return [word if at < 0 else layout.originals[at] for word, at in zip(sentence, origins, strict=True)]


def chooser_for(model: Trained, threshold: float | None = None, probabilities: bool = False) -> Stage:
    if model.ranks:
        return Ranking(model, threshold, probabilities)
    if threshold is not None or probabilities:
        raise UsageError(
            f"probabilities need a model of the method ranker, and this one is {model.settings.method}"
        )
    return Chooser(model)


class Ranking(Stage):
    def __init__(self, model: Trained, threshold: float | None, probabilities: bool) -> None:
        super().__init__(model)
        assert isinstance(model.tagger, Ranker)
        self._ranker = model.tagger
        self._threshold = threshold
        self._probabilities = probabilities
        self._complete: Callable[[Segment], Segment] | None = None
        if model.completed_by:
            from rudrico.taggers.completion import Completer

            self._complete = Completer(model.completed_by).completed
        # By the id of the segment, which is kept so that no other can get that id.
        self._tokens: Memo[int, tuple[Token, Segment]] = Memo()

    def __reduce__(self) -> tuple[object, ...]:
        return Ranking, (self.model, self._threshold, self._probabilities)

    def blindness(self, input_names: set[str]) -> str | None:
        category = self.model.properties[0]
        names = sorted(input_names - set(OFFSETS))
        if not names or category in names:
            return None
        cause = f"the model chooses by {category}, but the input has only {', '.join(names[:8])}"
        return f"rudrico: warning: {cause}: name the tag map that it was trained with, with --tags"

    def short_cut(self, vocab: Vocab) -> DraftChooser | None:
        if self._threshold is not None or self._probabilities:
            return None
        return DraftChooser(
            self._ranker.lattice,
            vocab,
            lambda properties: named_tag(properties, self.model.properties),
            self._ranker.priors_of,
            self._complete,
        )

    def completed(self, sentence: Sentence) -> Sentence:
        words = list(map(self._complete, sentence)) if self._complete else []
        is_changed = any(map(is_not, words, sentence))
        return with_segments(sentence, words, only_narrowed=False) if is_changed else sentence

    def _token(self, segment: Segment) -> Token:
        if id(segment) not in self._tokens:
            self._tokens.remember(
                id(segment), (self._ranker.token(word_of(segment, self.model.properties)), segment)
            )
        token, _ = self._tokens[id(segment)]
        return token

    def __call__(self, sentence: Sentence, note: Warn) -> Sentence:
        context, offered = (list(map(self._token, words)) for words in (as_analysed(sentence), sentence))
        ranks = self._ranker.lattice.rank(context, offered)
        words = [self._ranked(word, *rank) for word, rank in zip(sentence, ranks, strict=True)]
        return with_segments(sentence, words, only_narrowed=not self._probabilities)

    def _ranked(self, word: Segment, best: int, shares: list[float]) -> Segment:
        if not word.annotations or (len(word.annotations) == 1 and not self._probabilities):
            return word
        if self._threshold is None and not self._probabilities:
            return narrowed(word, [best])
        # Where a tag map has made several annotations of one reading, they are likely or not together.
        source = source_of(word)
        owners = source.owners if source and source.parts else [-1] * len(word.annotations)
        groups = [owner if owner >= 0 else -1 - at for at, owner in enumerate(owners)]
        totals: dict[int, float] = defaultdict(float)
        for group, share in zip(groups, shares, strict=False):
            totals[group] += share
        least = math.inf if self._threshold is None else self._threshold
        kept = [at for at, group in enumerate(groups) if at == best or totals[group] >= least]
        if not self._probabilities:
            return narrowed(word, kept) if len(kept) < len(groups) else word
        marked = [(at, _with_probability(word.annotations[at], totals[groups[at]])) for at in kept]
        return edited(word, word.surface, marked)


def _with_probability(reading: Annotation, share: float) -> Annotation:
    others = [(name, value) for name, value in reading.properties if name != PROBABILITY]
    return Annotation(reading.lemma, [*others, (PROBABILITY, f"{share:.3f}")])
