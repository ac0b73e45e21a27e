"""Scores whole readings: lemma, category and features together."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence

from rudrico.model import fold
from rudrico.workbench.fates import Fate
from rudrico.workbench.readings import ScoredReading
from rudrico.workbench.report import Percent, Report, Row, percent, word_rows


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


def _shares(fates: Sequence[Fate], *names: str) -> Row:
    counts = {
        "category": sum(fate.count for fate in fates if fate.kept_category),
        "kept": sum(fate.count for fate in fates if fate.kept_reading),
        "exact": sum(fate.count for fate in fates if fate.is_exact),
        "ambiguous": sum(fate.count for fate in fates if len(fate.readings_left) > 1),
    }
    words = sum(fate.count for fate in fates)
    return {"words": words, **{name: percent(counts[name], words) for name in names or counts}}


def _coverage(part: Sequence[Fate], every: Sequence[Fate]) -> Percent | None:
    return percent(sum(fate.count for fate in part), sum(fate.count for fate in every))


def whole_figures(fates: Sequence[Fate], features: Sequence[str]) -> Report:
    judged = [fate for fate in fates if fate.has_whole_gold]
    scored = [fate for fate in judged if fate.is_scored_whole]
    unknown = [fate for fate in judged if fate.is_unknown]
    return {
        "all_words": _shares(judged),
        "whole_readings": {
            "features": ", ".join(features) or None,
            **_shares(scored, "kept", "ambiguous"),
            "share_of_all_words": _coverage(scored, judged),
        },
        "unknown_words": {**_shares(unknown), "share_of_all_words": _coverage(unknown, judged)}
        if unknown
        else [],
    }


def readings_left(fates: Sequence[Fate]) -> list[Row]:
    ambiguities: dict[str, Counter[str]] = defaultdict(Counter)
    for fate in fates:
        if fate.is_scored_whole and len(fate.readings_left) > 1:
            ambiguities[_differences(fate.readings_left)][fold(fate.read.surface)] += fate.count
    return word_rows("readings", ambiguities)
