"""The ranker on a draft: the short cut to what taggers/stages.py does with a sentence."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rudrico.core.clues import Label, Token
from rudrico.core.integers import Ints
from rudrico.core.lattice import Lattice
from rudrico.core.words import Draft, Word, Words
from rudrico.model import Properties, Span, nfc


def sole_origins(spans: Sequence[Span]) -> list[int]:
    """For each word, the word read that it stands for alone; or -1, if it was joined or split."""
    padded = [None, *spans, None]
    return [
        span[0] if span[0] == span[1] and padded[at] != span != padded[at + 2] else -1
        for at, span in enumerate(spans)
    ]


class DraftChooser:
    def __init__(self, lattice: Lattice, words: Words, tag_of: Callable[[Properties], str]) -> None:
        self._lattice = lattice
        self._words = words
        self._tag_of = tag_of
        self._generation = words.generation
        self._tokens: dict[Word, Token] = {}
        self._labels: dict[object, Label] = {}
        self._kept = Ints(1)

    def _token(self, word: Word) -> Token:
        token = self._tokens.get(word)
        if token is None:
            clues, choices = self._lattice.clues, []
            for reading in word.readings:
                label = self._labels.get(reading.tags)
                if label is None:
                    label = self._labels[reading.tags] = clues.label(self._tag_of(reading.tags.properties))
                choices.append(
                    clues.choice(reading.lemma if reading.lemma.isascii() else nfc(reading.lemma), label)
                )
            surface = word.surface if word.surface.isascii() else nfc(word.surface)
            token = self._tokens[word] = clues.token_of(surface, choices)
            self._words.weight += 300 + 150 * len(choices)
        return token

    def choose(self, draft: Draft) -> None:
        is_settled = True
        for word in draft.words:
            is_settled = is_settled and len(word.readings) < 2
        if is_settled:
            return
        if self._generation != self._words.generation:
            self._generation, self._tokens, self._labels = self._words.generation, {}, {}
        offered, context = [], []
        origins = None if draft.spans is None else sole_origins(draft.spans)
        for at in range(len(draft.words)):
            origin = at if origins is None else origins[at]
            offered.append(self._token(draft.words[at]))
            context.append(offered[at] if origin < 0 else self._token(draft.originals[origin]))
        self._lattice.weigh(context, offered)
        self._lattice.spread()
        words = draft.words[:]
        for at in range(len(words)):
            if len(words[at].readings) > 1:
                self._kept.cells[0] = self._lattice.best(offered[at], at)
                words[at] = self._words.narrowed(words[at], self._kept)
        draft.words = words
