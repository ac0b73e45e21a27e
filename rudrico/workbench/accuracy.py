"""How often a tagger is right."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Container, Iterable
from statistics import mean, stdev

from rudrico.errors import UsageError
from rudrico.model import nfc
from rudrico.taggers.base import Progress
from rudrico.taggers.lexicon import Corpus
from rudrico.taggers.trained import Trained
from rudrico.workbench.fates import Fate
from rudrico.workbench.report import Percent, Report, Row, commonest_first, percent


class Accuracy:
    def __init__(self) -> None:
        self._counts: Counter[tuple[bool, bool]] = Counter()  # by whether known, and whether right
        self._confusions: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)

    def _add(self, word: str, gold: str, tag: str, count: int, lexicon: Container[str]) -> None:
        self._counts[nfc(word) in lexicon, gold == tag] += count
        if gold != tag:
            self._confusions[gold, tag][word] += count

    def add_corpus(self, model: Trained, corpus: Corpus) -> None:
        for words, tags, _ in corpus:
            for word, gold, tag in zip(words, tags, model.tag(words), strict=True):
                self._add(word, gold, tag, 1, model.lexicon)

    def add_fates(self, fates: Iterable[Fate], lexicon: Container[str]) -> None:
        """Where the gold allows several categories, the one that was chosen counts as the right one."""
        for fate in fates:
            if fate.gold_categories:
                gold = min(fate.gold_categories & fate.categories_left or fate.gold_categories)
                self._add(fate.read.surface, gold, min(fate.categories_left, default=""), fate.count, lexicon)

    def figures(self) -> Row:
        counts = self._counts
        known, unknown = (counts[seen, True] + counts[seen, False] for seen in (True, False))
        return {
            "words": known + unknown,
            "accuracy": percent(counts[True, True] + counts[False, True], known + unknown),
            "known_words": known,
            "known_accuracy": percent(counts[True, True], known),
            "unknown_words": unknown,
            "unknown_accuracy": percent(counts[False, True], unknown),
        }

    def report(self) -> Report:
        return {
            "tagger": self.figures(),
            "confusions": [
                {
                    "gold": gold,
                    "tagged": tag,
                    "count": words.total(),
                    "words": ", ".join(w for w, _ in words.most_common(5)),
                }
                for (gold, tag), words in commonest_first(self._confusions)
            ],
        }


def cross_validate(model: Trained, corpus: Corpus, folds: int, progress: Progress) -> Report:
    """Trains as the model was trained. Folds are runs of sentences, as neighbours share their vocabulary."""
    if not 2 <= folds <= len(corpus):
        raise UsageError(f"--folds must be from 2 to the number of sentences, {len(corpus):,}")
    overall = Accuracy()
    rows: list[Row] = []
    for fold in range(folds):
        start = len(corpus) * fold // folds
        stop = len(corpus) * (fold + 1) // folds
        trained = Trained.train([*corpus[:start], *corpus[stop:]], model.settings, model.properties, progress)
        of_fold = Accuracy()
        for accuracy in (of_fold, overall):
            accuracy.add_corpus(trained, corpus[start:stop])
        rows.append({"fold": fold + 1, **of_fold.figures()})
    scores = [float(row["accuracy"] or 0) for row in rows]
    spread = {
        "folds": folds,
        "mean": Percent(round(mean(scores), 2)),
        "standard_deviation": round(stdev(scores), 2),
    }
    return {"cross_validation": spread, "folds": rows, **overall.report()}
