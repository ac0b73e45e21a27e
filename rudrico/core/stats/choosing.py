"""The ranker on a draft: the short cut to what taggers/ranking.py does with a sentence.

The ranker chooses among the readings that the rules have left. But it has learned from words as the analyser
gave them, so that is how it must see the neighbours. If a rule has cut `a` down to its determiner, then
`casa` still has "the word before may be a determiner or a preposition" as a feature. A word that rules have
joined or split was never analysed, and is seen as it stands.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rudrico.core.base import texts
from rudrico.core.base.integers import Ints
from rudrico.core.base.vocab import Draft, Vocab, Word
from rudrico.core.stats.crf import Lattice
from rudrico.core.stats.crf_features import Label, Priors, Token
from rudrico.model import UNKNOWN, Properties, Segment, Span


def sole_origins(spans: Sequence[Span]) -> list[int]:
    """For each word, the word read that it stands for alone; or -1, if it was joined or split."""
    origins = []
    for at, span in enumerate(spans):
        first, last = span
        is_split = (at > 0 and spans[at - 1] == span) or (at + 1 < len(spans) and spans[at + 1] == span)
        origins.append(first if first == last and not is_split else -1)
    return origins


class DraftChooser:
    def __init__(
        self,
        lattice: Lattice,
        vocab: Vocab,
        tag_of: Callable[[Properties], str],
        priors_of: Callable[[str], Priors | None],
        complete: Callable[[Segment], Segment] | None,
    ) -> None:
        self._priors_of = priors_of
        self._complete = complete
        self._completed: dict[Word, Word] = {}
        self._lattice = lattice
        self._vocab = vocab
        self._tag_of = tag_of
        self._generation = vocab.budget.generation
        self._tokens: dict[Word, Token] = {}
        self._labels: dict[object, Label] = {}
        self._kept = Ints(1)

    def _token(self, word: Word) -> Token:
        token = self._tokens.get(word)
        if token is not None:
            return token
        features = self._lattice.features
        surface = texts.normalised(word.surface)
        priors = self._priors_of(surface) if len(word.readings) > 1 else None
        candidates = []
        for reading in word.readings:
            label = self._labels.get(reading.tags)
            if label is None:
                label = self._labels[reading.tags] = features.label(self._tag_of(reading.tags.properties))
            candidates.append(features.candidate(texts.normalised(reading.lemma), label, priors))
        token = self._tokens[word] = features.token_of(surface, candidates)
        self._vocab.budget.charge(300 + 150 * len(candidates))
        return token

    def _keep_up(self) -> None:
        if self._generation != self._vocab.budget.generation:
            self._generation = self._vocab.budget.generation
            self._tokens = {}
            self._labels = {}
            self._completed = {}

    def complete(self, draft: Draft) -> None:
        """Gives its unknown words their guesses, if the model has any."""
        if self._complete is None:
            return
        self._keep_up()
        words = [self._completed.get(word) or self._completed_word(word) for word in draft.words]
        if words != draft.words:
            draft.words = words
            if draft.spans is None:  # which would say that words have only lost readings
                draft.spans = [(at, at) for at in range(len(words))]
                draft.gap_origins = list(range(len(words)))

    def _completed_word(self, word: Word) -> Word:
        result = word
        if self._complete is not None and word.readings and UNKNOWN in word.readings[0].tags.properties:
            segment = self._complete(word.segment())
            if segment is not word.segment():
                result = self._vocab.of_segment(segment, False)
        self._completed[word] = result
        self._vocab.budget.charge(50)
        return result

    def choose(self, draft: Draft) -> None:
        """Leaves each of its words with one reading."""
        for word in draft.words:
            if len(word.readings) > 1:
                break
        else:
            return
        self._keep_up()
        offered = []
        context = []
        origins = None if draft.spans is None else sole_origins(draft.spans)
        for at in range(len(draft.words)):
            origin = at if origins is None else origins[at]
            offered.append(self._token(draft.words[at]))
            context.append(offered[at] if origin < 0 else self._token(draft.originals[origin]))
        self._lattice.weigh(context, offered)
        self._lattice.find_marginals()
        words = draft.words[:]
        for at in range(len(words)):
            if len(words[at].readings) > 1:
                self._kept.cells[0] = self._lattice.best(offered[at], at)
                words[at] = self._vocab.narrowed(words[at], self._kept)
        draft.words = words
