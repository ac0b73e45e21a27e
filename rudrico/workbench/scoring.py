"""Scores rules against gold. docs/workbench.md defines the figures."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING

from rudrico.errors import InputError
from rudrico.model import Segment, Sentence, fold, number_of
from rudrico.workbench.alignment import Link
from rudrico.workbench.cuts import CutScore
from rudrico.workbench.fates import REMOVED, Fate, Fates, first_parts
from rudrico.workbench.history import History
from rudrico.workbench.readings import Criteria
from rudrico.workbench.report import Report, Row, percent, word_rows
from rudrico.workbench.whole import readings_left, whole_figures

if TYPE_CHECKING:
    from rudrico.engine.edits import AnyRule

_EXAMPLES = 3
_CONTEXT = 3  # words on each side, in an example


def choose_properties(
    asked: Sequence[str] | None, in_input: set[str], in_gold: set[str], gold_name: str
) -> Sequence[str]:
    """By default CAT, or UPOS where that is what both have. The sets hold the names that each side has."""
    ours = in_input | {"lemma"}
    theirs = in_gold | {"lemma"}
    chosen = asked or [next((name for name in ("CAT", "UPOS") if name in ours and name in theirs), "CAT")]
    for name in chosen:
        if name not in ours or name not in theirs:
            side = "the gold" if name in ours else "the input"
            advice = "choose --properties that both have, or map tags to them with --tags"
            raise InputError(f"{side} has no property {name}: {advice}", gold_name)
    return chosen


def in_context(sentence: Sentence, index: int) -> str:
    words = [
        segment.surface for segment in sentence.segments[max(0, index - _CONTEXT) : index + _CONTEXT + 1]
    ]
    words[min(index, _CONTEXT)] = f"[{sentence[index].surface}]"
    return f"{number_of(sentence)}: {' '.join(words)}"


def _culprit(history: History, index: int, has_right: Callable[[Segment], bool]) -> AnyRule | None:
    """The last rule after which the word lacked its right reading."""
    culprit = None
    had = True
    seen = None
    states = history.states()
    next(states)
    for edit, (segments, spans) in zip(history.edits, states, strict=True):
        part = segments[spans.index((index, index))] if (index, index) in spans else REMOVED
        if part is seen:
            continue
        seen = part
        has = has_right(part)
        if has:
            culprit = None
        elif had:
            culprit = edit.rule
        had = has
    return culprit


class JudgedSentence:
    """Both tables go by the indexes of the words as read."""

    def __init__(self, sentence: Sentence) -> None:
        self.sentence = sentence
        self.fates: dict[int, Fate] = {}  # of the words that have gold of their own, and were not joined
        self.culprits: dict[int, AnyRule | None] = {}  # of the scored words that have lost their category


class Score:
    def __init__(
        self,
        criteria: Criteria,
        last_stage: Callable[[Sentence], Sentence] | None = None,
    ) -> None:
        self._criteria = criteria
        self._last_stage = last_stage
        self._cuts = CutScore()
        self._counts: Counter[str] = Counter()
        self._fired: Counter[AnyRule] = Counter()
        # By the rule to blame: the words that have lost their category, or their whole reading, in context.
        self._lost_categories: dict[AnyRule | None, list[str]] = defaultdict(list)
        self._lost_readings: dict[AnyRule | None, list[str]] = defaultdict(list)
        self.fates = Fates(criteria)
        self.sentences: list[JudgedSentence] = []

    def add(self, history: History, links: Sequence[Link]) -> None:
        sentence = history.sentence
        result = self._last_stage(history.result) if self._last_stage else history.result
        self._fired.update([edit.rule for edit in history.edits])
        self._counts.update(
            words=len(sentence),
            segments=len(result),
            readings_before=sum([len(segment.annotations) for segment in sentence]),
            readings=sum([len(segment.annotations) for segment in result]),
            unaligned=len(sentence) - sum([len(link.words) for link in links]),
            loops=len(history.loops),
        )
        self._cuts.add(history, links)
        self._judge(history, first_parts(result), links)

    def _judge(self, history: History, parts: dict[int, Segment | None], links: Sequence[Link]) -> None:
        judged = JudgedSentence(history.sentence)
        self.sentences.append(judged)
        read = history.sentence.segments
        for words, gold in links:
            if len(words) != 1:
                continue
            index = words.start
            part = parts.get(index, REMOVED)
            if part is None:
                self._counts["joined"] += self._criteria.is_scored(read[index], gold[0])
                continue
            fate = judged.fates[index] = self.fates.counted(read[index], part, gold[0], len(gold) > 1)
            if fate.lost_category:
                culprit = judged.culprits[index] = _culprit(history, index, fate.has_category)
                self._lost_categories[culprit].append(in_context(history.sentence, index))
            if fate.lost_reading:
                culprit = _culprit(history, index, fate.has_reading)
                self._lost_readings[culprit].append(in_context(history.sentence, index))

    def summary(self) -> Row:
        fates = [fate for fate in self.fates.all() if fate.is_scored]
        scored = sum(fate.count for fate in fates)
        counts = self._counts
        return {
            "sentences": len(self.sentences),
            "words": counts["words"],
            "words_not_in_gold": counts["unaligned"],
            "scored": scored,
            "scored_share": percent(scored, scored + counts["joined"]),
            "scored_of_all_words": percent(scored, counts["words"]),
            "kept": percent(sum(fate.count for fate in fates if fate.kept_category), scored),
            "ambiguous": percent(sum(fate.count for fate in fates if len(fate.categories_left) > 1), scored),
            "readings_per_word_before": round(counts["readings_before"] / max(counts["words"], 1), 3),
            "readings_per_word": round(counts["readings"] / max(counts["segments"], 1), 3),
            "layers_undone": counts["loops"],
        }

    def report(self) -> Report:
        fates = self.fates.all()
        ambiguities: dict[str, Counter[str]] = defaultdict(Counter)
        for fate in fates:
            if fate.is_scored and len(fate.categories_left) > 1:
                ambiguities[_shown(fate.categories_left)][fold(fate.read.surface)] += fate.count
        return {
            "summary": self.summary(),
            **whole_figures(fates, self._criteria.features),
            "segmentation": self._cuts.rows(),
            "rules": self._rule_rows(),
            "ambiguities_left": word_rows("tags", ambiguities),
            "readings_left": readings_left(fates),
        }

    def _rule_rows(self) -> list[Row]:
        fired = self._fired
        examples = {
            rule: list(dict.fromkeys([*self._lost_categories[rule], *self._lost_readings[rule]]))
            for rule in fired
        }
        return [
            {
                "rule": rule.label,
                "fired": fired[rule],
                "removed_right": len(self._lost_categories[rule]),
                "whole": len(self._lost_readings[rule]),
                "examples": " | ".join(examples[rule][:_EXAMPLES]),
            }
            for rule in sorted(fired, key=lambda rule: (-len(examples[rule]), -fired[rule], rule.number))
        ]


def _shown(categories: frozenset[str]) -> str:
    return " / ".join(sorted(categories))


def _change(old: Fate, new: Fate) -> str | None:
    if old.kept_category != new.kept_category:
        return "fixed" if new.kept_category else "broke"
    if not new.kept_category or len(old.categories_left) == len(new.categories_left):
        return None
    return "less_ambiguous" if len(new.categories_left) < len(old.categories_left) else "more_ambiguous"


def _changes(before: JudgedSentence, now: JudgedSentence) -> Iterator[tuple[str, Row]]:
    for index, new in now.fates.items():
        old = before.fates.get(index)
        if old and new.is_scored and (kind := _change(old, new)):
            culprit = before.culprits.get(index) or now.culprits.get(index)
            row = {
                "word": in_context(now.sentence, index),
                "gold": _shown(new.gold_categories),
                "before": _shown(old.categories_left),
                "now": _shown(new.categories_left),
                "rule": culprit.label if culprit else None,
            }
            yield kind, row


def comparison(score: Score, other: Score) -> Report:
    """What `score`'s rules do better and worse than the other's, on the words that both leave to be
    scored."""
    changes: dict[str, list[Row]] = {"fixed": [], "broke": [], "less_ambiguous": [], "more_ambiguous": []}
    for of_other, of_score in zip(other.sentences, score.sentences, strict=True):
        for kind, row in _changes(of_other, of_score):
            changes[kind].append(row)
    before = other.summary()
    counts = {kind: len(rows) for kind, rows in changes.items()}
    return {
        "against": {"kept_before": before["kept"], "ambiguous_before": before["ambiguous"], **counts},
        **changes,
    }
