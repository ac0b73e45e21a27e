"""Any first stage, corrected by ripple-down rules learned from its errors on sentences it has not seen."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from operator import eq
from typing import Any, Self

from rudrico.taggers.base import Allowed, Progress, Settings, method_class
from rudrico.taggers.lexicon import Corpus, Lexicon
from rudrico.taggers.rdr import TreeTagger
from rudrico.taggers.ripple import Tree, TreeEntry, spelled
from rudrico.taggers.ripple_learning import Attempt, learn_tree

_HELD_OUT = 10  # one sentence in so many


def _gain_on_unseen(sentences: Sequence[Attempt], settings: Settings, progress: Progress) -> int:
    """What rules learned on each half gain on the other. From a small corpus they are noise."""
    gain = 0
    for half in (0, 1):
        tree = Tree(learn_tree(sentences[half::2], settings, progress))
        for words, initial, right in sentences[1 - half :: 2]:
            corrected = tree.correct(list(map(tree.entry, words, initial)))
            gain += sum(map(eq, corrected, right)) - sum(map(eq, initial, right))
    return gain


class HybridTagger(TreeTagger):
    def __init__(self, data: Mapping[str, Any], lexicon: Lexicon) -> None:
        super().__init__(data, lexicon)
        self._first = method_class(data["first_stage"])(data["first"], lexicon)

    @classmethod
    def train(cls, corpus: Corpus, lexicon: Lexicon, settings: Settings, progress: Progress) -> Self:
        first_stage = method_class(settings.first_stage)
        held_out = corpus[_HELD_OUT - 1 :: _HELD_OUT]
        rest = [sentence for number, sentence in enumerate(corpus, 1) if number % _HELD_OUT]
        partial = first_stage.train(rest, Lexicon.of(rest), settings, progress)
        tagged = [(list(map(spelled, words)), partial.tag(words), tags) for words, tags, _ in held_out]
        helps = _gain_on_unseen(tagged, settings, progress) >= settings.first_threshold
        rules = learn_tree(tagged, settings, progress) if helps else []
        # The rules are about the method's habits, which stay the same when it has seen the whole corpus.
        first = first_stage.train(corpus, lexicon, settings, progress)
        return cls({"first_stage": settings.first_stage, "first": first.data, "rules": rules}, lexicon)

    def entries(self, words: Sequence[str], allowed: Allowed | None = None) -> list[TreeEntry]:
        return list(map(self.tree.entry, map(spelled, words), self._first.tag(words, allowed)))
