"""Scores whole readings: lemma, category and features together."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection

from rudrico.model import Segment, fold
from rudrico.workbench.readings import Criteria, ScoredReading, is_unknown
from rudrico.workbench.report import Report, percent


def _differences(readings: Collection[ScoredReading]) -> str:
    """What tells these readings apart. Where the categories differ, that is all that is said."""
    categories = sorted({each.category for each in readings})
    if len(categories) > 1:
        return " / ".join(categories)
    shared = frozenset.intersection(*(each.features for each in readings))
    inflections = {".".join(value for _, value in sorted(each.features - shared)) or "-" for each in readings}
    differences = []
    if len({each.lemma for each in readings}) > 1:
        differences.append("lemma")
    if len(inflections) > 1:
        differences.append(" / ".join(sorted(inflections)))
    return f"{categories[0]}: " + ", ".join(differences)


class WholeScore:
    def __init__(self, criteria: Criteria) -> None:
        self.criteria = criteria
        self._counts: dict[str, Counter[str]] = defaultdict(Counter)
        self._ambiguities: dict[str, Counter[str]] = defaultdict(Counter)

    def has_right(self, word: Segment, read: Segment, gold: Segment) -> bool:
        return any(self.criteria.is_right(each, gold) for each in self.criteria.readings(word, read))

    def add(self, read: Segment, result: Segment, gold: Segment, is_scorable: bool) -> bool:
        """Whether the word has lost its right reading."""
        left = set(self.criteria.readings(result, read))
        wanted = self.criteria.readings(gold)
        is_scored = is_scorable and self.has_right(read, read, gold)
        kept = self.has_right(result, read, gold)
        for group in ["all", *["scored"] * is_scored, *["unknown"] * is_unknown(read)]:
            self._counts[group].update(
                words=1,
                category=any(each.category == other.category for each in left for other in wanted),
                kept=int(kept),
                exact=int(not left.isdisjoint(wanted)),
                ambiguous=int(len(left) > 1),
            )
        if is_scored and len(left) > 1:
            self._ambiguities[_differences(left)][fold(read.surface)] += 1
        return is_scored and not kept

    def report(self) -> Report:
        def shares(group: str, *names: str) -> dict[str, float | None]:
            counts = self._counts[group]
            return {
                "words": counts["words"],
                **{name: percent(counts[name], counts["words"]) for name in names},
            }

        features = ", ".join(self.criteria.features) or None
        return {
            "whole_readings": {"features": features, **shares("scored", "kept", "ambiguous")},
            "all_words": shares("all", "category", "kept", "exact", "ambiguous"),
            "unknown_words": shares("unknown", "category", "kept", "exact", "ambiguous")
            if self._counts["unknown"]
            else [],
            "readings_left": [
                {
                    "readings": kind,
                    "count": words.total(),
                    "words": ", ".join(f"{word} ({count})" for word, count in words.most_common(5)),
                }
                for kind, words in sorted(self._ambiguities.items(), key=lambda p: (-p[1].total(), p[0]))
            ],
        }
