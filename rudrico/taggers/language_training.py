"""Trains all that plain text needs from one treebank: the ranker, its guesser, and the cutting of text."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import islice
from typing import Any

from rudrico.errors import Warn
from rudrico.taggers.base import Progress, Settings
from rudrico.taggers.hints import AnalyserHints
from rudrico.taggers.lexicon import Corpus, Lexicon, commonest, folds_of
from rudrico.taggers.ranker import Ranker
from rudrico.taggers.text_learning import WrittenSentence, learn_text
from rudrico.taggers.text_model import TextModel
from rudrico.taggers.trained import Trained
from rudrico.taggers.xpos import XPOS, without_xpos

# Of a corpus's distinct words. An analyser that knows fewer knows them mostly by chance, and would mislead.
_LEAST_COVERAGE = 0.25


def _readings_of_splits(corpus: Corpus, written: Sequence[WrittenSentence]) -> dict[str, Any]:
    """By the words of a multiword token: the commonest lemma and tag of each there. Only rules need them."""
    counts: dict[str, Counter[tuple[tuple[str, str], ...]]] = defaultdict(Counter)
    for tagged, sentence in zip(corpus, written, strict=True):
        readings = zip(tagged.lemmas, tagged.tags, strict=True)
        for token in sentence.tokens:
            of_token = tuple(islice(readings, len(token.words)))
            if len(of_token) > 1:
                counts[" ".join(token.split().words)][of_token] += 1
    return {words: commonest(each) for words, each in counts.items()}


def train_language(
    corpus: Corpus,
    written: Sequence[WrittenSentence],
    properties: Sequence[str],
    *,
    chooses_xpos: bool,
    analyser: str | None,
    settings: Settings,
    progress: Progress,
    note: Warn,
) -> Trained:
    """`written` has the same sentences as the corpus. Raises RudricoError if the analyser fails."""
    xpos = None
    if XPOS in properties[1:] and not chooses_xpos:
        corpus, xpos = without_xpos(corpus)
    if xpos:
        cause = "XPOS gives this corpus's words many readings, so each word will get its commonest"
        note(f"note: {cause}. To have it chosen in context, which is slower, name it in --properties")
    lexicon = Lexicon.of(corpus)
    hints = AnalyserHints.learn(analyser, lexicon) if analyser else None
    if hints:
        coverage = hints.data["coverage"]
        knowledge = f"{analyser} knows {coverage:.0%} of the corpus's distinct words"
        if coverage < _LEAST_COVERAGE:
            note(f"rudrico: warning: {knowledge}, so it is left out: is it for this language?")
            hints = None
        else:
            note(f"note: {knowledge}")
    folds = folds_of(corpus, lexicon, progress)
    ranker = Ranker.of_folds(corpus, lexicon, folds, hints, settings, progress)
    model = Trained(ranker, settings, [name for name in properties if not (xpos and name == XPOS)])
    model.xpos = xpos
    text = learn_text(written, lexicon, folds, ranker.data["pivot"], hints, progress)
    model.text = TextModel(
        text | {"readings_of_splits": _readings_of_splits(corpus, written)}, lexicon, ranker.guesser
    )
    return model
