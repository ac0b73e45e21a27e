"""Works out what is known of each word: from the gold, from a ranker, and from labels."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from rudrico.core.base.memo import Memo
from rudrico.core.stats.choosing import sole_origins
from rudrico.learning.material import Passage, Truth
from rudrico.learning.ranking import all_properties, examples_of
from rudrico.model import Segment, Sentence, spans_of
from rudrico.taggers.base import Progress, Settings
from rudrico.taggers.lexicon import Lexicon
from rudrico.taggers.ranker import Ranker
from rudrico.taggers.ranking import as_analysed, word_of
from rudrico.workbench.labelled import Labelled
from rudrico.workbench.readings import Criteria

_FOLDS = 5
_RUNS = 100  # sentences go to the folds in runs, because neighbours share their vocabulary
_ITERATIONS = 4


def fold_of(index: int, count: int) -> int:
    return index // max(1, count // _RUNS) % _FOLDS


def _second_opinions(
    passages: Sequence[Passage], criteria: Criteria, progress: Progress
) -> list[list[list[float]]]:
    """For each word of each passage, the probabilities from a ranker that was trained without it."""
    names = all_properties(passages, criteria)
    examples = examples_of(passages, criteria, names)
    folds = [fold_of(index, len(passages)) for index in range(len(passages))]
    shares: list[list[list[float]]] = [[] for _ in passages]
    for fold in range(_FOLDS):
        progress("a second opinion", fold, _FOLDS)
        others = [example for at, example in enumerate(examples) if folds[at] != fold]
        ranker = Ranker.of_examples(others, Lexicon.of([]), Settings(iterations=_ITERATIONS), lambda *_: None)
        tokens = Memo(ranker.token)
        for at in (at for at in range(len(folds)) if folds[at] == fold):
            words, _ = examples[at]
            context = [tokens[word] for word in words]
            offered = [tokens[word_of(word, names)] for word in passages[at].sentence]
            shares[at] = [marginals for _, marginals in ranker.lattice.rank(context, offered)]
    return shares


def with_truths(passages: Sequence[Passage], criteria: Criteria, progress: Progress) -> list[Passage]:
    known: dict[tuple[int, int, int], Truth] = {}

    def truth(word: Segment, read: Segment, gold: Segment) -> Truth:
        if (key := (id(word), id(read), id(gold))) not in known:
            right = [
                at for at, each in enumerate(criteria.readings(word, read)) if criteria.is_right(each, gold)
            ]
            could = any(criteria.is_right(each, gold) for each in criteria.readings(read))
            scored = could and criteria.is_scored(read, gold)
            # Where the analyser offers no reading that is wholly right, the nearest is still worth keeping.
            best = criteria.closest(word, gold) if right or not could else []
            known[key] = Truth(word, read, right or best, best, scored)
        return known[key]

    done = []
    for passage, shares in zip(passages, _second_opinions(passages, criteria, progress), strict=True):
        words = zip(passage.sentence, as_analysed(passage.sentence), passage.gold_words(), strict=True)
        by_word = {at: truth(word, read, gold[0]) for at, (word, read, gold) in enumerate(words) if gold}
        truths = {
            at: replace(known_truth, shares=shares[at])
            for at, known_truth in by_word.items()
            if known_truth.best or known_truth.is_scored
        }
        done.append(replace(passage, truths=truths))
    return done


def protected_passage(labelled: Labelled, result: Sentence) -> Passage:
    """`result` is the sentence after the rules that run before the removals."""
    truths = {}
    for at, origin in enumerate(sole_origins(spans_of(result))):
        if origin in labelled.labels:
            right = labelled.right_readings(origin, result[at])
            truths[at] = Truth(result[at], result[at], right, (), False)
    return Passage(result, (), truths, is_protected=True)
