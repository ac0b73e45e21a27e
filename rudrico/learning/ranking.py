"""Trains the ranker on an analyser's readings."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico import limits
from rudrico.learning.material import Passage
from rudrico.model import OFFSETS, Segment
from rudrico.taggers.base import Progress, Settings
from rudrico.taggers.lexicon import Lexicon
from rudrico.taggers.ranker import AnalysedWord, Example, Ranker, example_of
from rudrico.taggers.ranking import as_analysed, word_of
from rudrico.taggers.trained import Trained
from rudrico.workbench.readings import Criteria, names_in


def all_properties(passages: Sequence[Passage], criteria: Criteria) -> list[str]:
    names = names_in(passage.sentence for passage in passages)
    return [criteria.properties[0], *sorted(names - {criteria.properties[0], *OFFSETS})]


def examples_of(passages: Sequence[Passage], criteria: Criteria, names: Sequence[str]) -> list[Example]:
    """With all the readings that were read: rules are too right on their own corpus to be trained after."""
    known: dict[tuple[int, int], tuple[AnalysedWord, int]] = {}

    def learned(word: Segment, gold: Sequence[Segment]) -> tuple[AnalysedWord, int]:
        if (key := (id(word), id(gold[0]) if gold else 0)) not in known:
            closest = criteria.closest(word, gold[0]) if gold and len(word.annotations) > 1 else []
            known[key] = word_of(word, names), sum(1 << at for at in closest if at < limits.RANKED_READINGS)
        return known[key]

    return [
        example_of(list(map(learned, as_analysed(each.sentence), each.gold_words()))) for each in passages
    ]


def train_ranker(
    passages: Sequence[Passage],
    criteria: Criteria,
    names: Sequence[str] | None,
    settings: Settings,
    progress: Progress,
) -> Trained:
    names = names or all_properties(passages, criteria)
    examples = examples_of(passages, criteria, names)
    return Trained(Ranker.of_examples(examples, Lexicon.of([]), settings, progress), settings, names)
