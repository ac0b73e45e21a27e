"""Scores rules against gold. docs/workbench.md defines the figures."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from rudrico.errors import InputError
from rudrico.model import Segment, Sentence, fold, number_of, spans_of, tag_of
from rudrico.workbench.alignment import Link, letters
from rudrico.workbench.history import History
from rudrico.workbench.readings import Criteria, is_unknown, names_in
from rudrico.workbench.report import Report, Row, commonest_first, percent
from rudrico.workbench.whole import WholeScore

if TYPE_CHECKING:
    from rudrico.engine.edits import AnyRule

_PUNCTUATION = {("CAT", "pun"), ("UPOS", "PUNCT")}
_EXAMPLES = 3
_CONTEXT = 3  # words on each side, in an example


def tags_of(segment: Segment, properties: Sequence[str]) -> frozenset[str]:
    return frozenset([tag_of(annotation, properties) for annotation in segment.annotations])


def is_scored(word: Segment, gold: Segment, properties: Sequence[str]) -> bool:
    """Not punctuation, not unknown to the analyser, and with the right reading among those it has."""
    punctuation = all(not _PUNCTUATION.isdisjoint(annotation.properties) for annotation in word.annotations)
    if punctuation or is_unknown(word):
        return False
    return not tags_of(word, properties).isdisjoint(tags_of(gold, properties) - {""})


def choose_properties(
    asked: Sequence[str] | None, sentences: Iterable[Sentence], gold: Iterable[Sentence], gold_name: str
) -> Sequence[str]:
    """By default CAT, or UPOS where that is what both have."""
    ours, theirs = (names_in(text) | {"lemma"} for text in (sentences, gold))
    chosen = asked or [next((name for name in ("CAT", "UPOS") if name in ours and name in theirs), "CAT")]
    for name in chosen:
        if name not in ours or name not in theirs:
            side = "the gold" if name in ours else "the input"
            advice = "choose --properties that both have, or map tags to them with --tags"
            raise InputError(f"{side} has no property {name}: {advice}", gold_name)
    return chosen


def first_parts(result: Sentence) -> dict[int, Segment | None]:
    """For each word read, what it became: its first part if it was split, and None if it was joined."""
    parts: dict[int, Segment | None] = {}
    for segment, span in zip(result, spans_of(result), strict=True):
        for index in range(min(span), max(span) + 1):
            parts.setdefault(index, segment if min(span) == max(span) else None)
    return parts


def in_context(sentence: Sentence, index: int) -> str:
    words = [
        segment.surface for segment in sentence.segments[max(0, index - _CONTEXT) : index + _CONTEXT + 1]
    ]
    words[min(index, _CONTEXT)] = f"[{sentence[index].surface}]"
    return f"{number_of(sentence)}: {' '.join(words)}"


@dataclass(frozen=True)
class Verdict:
    """The fate of one scored word."""

    sentence: Sentence
    index: int
    gold: frozenset[str]
    left: frozenset[str]
    culprit: AnyRule | None

    @property
    def kept(self) -> bool:
        return not self.left.isdisjoint(self.gold)


class _Overlap:
    def __init__(self) -> None:
        self.right = self.ours = self.theirs = 0

    def add(self, right: int, ours: int, theirs: int) -> None:
        self.right += right
        self.ours += ours
        self.theirs += theirs

    def row(self, unit: str) -> Row:
        shares = {"precision": percent(self.right, self.ours), "recall": percent(self.right, self.theirs)}
        return {"unit": unit, "in_output": self.ours, "in_gold": self.theirs, **shares}


class Score:
    def __init__(
        self,
        criteria: Criteria,
        last_stage: Callable[[Sentence], Sentence] | None = None,
    ) -> None:
        self._properties = criteria.properties
        self._whole = WholeScore(criteria)
        self._lost: dict[AnyRule | None, list[str]] = defaultdict(list)  # whole readings, in their context
        self._last_stage = last_stage
        self.verdicts: dict[tuple[int, int], Verdict] = {}
        # For each word with one gold word: its surface, its gold tags and the tags left.
        self.all_words: list[tuple[str, frozenset[str], frozenset[str]]] = []
        self._counts: Counter[str] = Counter()
        self._fired: Counter[AnyRule] = Counter()
        self._segmentation = {unit: _Overlap() for unit in ("words", "splits", "joins")}

    def add(self, history: History, links: Sequence[Link]) -> None:
        sentence = history.sentence
        result = self._last_stage(history.result) if self._last_stage else history.result
        self._fired.update(edit.rule for edit in history.edits)
        self._counts.update(
            sentences=1,
            words=len(sentence),
            segments=len(result),
            readings_before=sum(len(segment.annotations) for segment in sentence),
            readings=sum(len(segment.annotations) for segment in result),
            unaligned=len(sentence) - sum(len(link.words) for link in links),
            loops=len(history.loops),
        )
        parts = first_parts(result)
        for link in (link for link in links if len(link.words) == 1):
            index = link.words.start
            gold = tags_of(link.gold[0], self._properties)
            scorable = is_scored(sentence[index], link.gold[0], self._properties)
            self._counts["scorable"] += scorable
            part = parts.get(index, Segment(""))
            if part is None:
                continue
            left = tags_of(part, self._properties)
            self.all_words.append((sentence[index].surface, gold, left))
            if scorable:
                has_category = partial(self._has_category, gold=gold)
                culprit = None if has_category(part) else self._culprit(history, index, has_category)
                self.verdicts[self._counts["sentences"], index] = Verdict(
                    sentence, index, gold, left, culprit
                )
            is_phrase = len(link.gold) > 1 and " " in sentence[index].surface
            if not is_phrase and self._whole.add(sentence[index], part, link.gold[0], scorable):
                has_right = partial(self._whole.has_right, read=sentence[index], gold=link.gold[0])
                self._lost[self._culprit(history, index, has_right)].append(in_context(sentence, index))
        self._compare_segmentation(history, links)

    def _has_category(self, word: Segment, gold: frozenset[str]) -> bool:
        return not tags_of(word, self._properties).isdisjoint(gold)

    def _culprit(self, history: History, index: int, has_right: Callable[[Segment], bool]) -> AnyRule | None:
        """The last rule after which the word lacked its right reading."""
        culprit = None
        had = True
        states = history.states()
        next(states)
        for edit, (segments, spans) in zip(history.edits, states, strict=True):
            part = segments[spans.index((index, index))] if (index, index) in spans else Segment("")
            has = has_right(part)
            if has:
                culprit = None
            elif had:
                culprit = edit.rule
            had = has
        return culprit

    def _compare_segmentation(self, history: History, links: Sequence[Link]) -> None:
        starting_at: dict[int, list[tuple[int, str]]] = defaultdict(list)
        for segment, span in zip(history.result, spans_of(history.result), strict=True):
            starting_at[min(span)].append((max(span), letters(segment.surface)))
        # A split counts as it was made, even if a part of it was then joined to its neighbours.
        splits = {
            first: [letters(part.surface) for part in edit.after]
            for edit in reversed(history.edits)
            if len(edit.before) == 1 < len(edit.after)
            for first, _ in edit.spans
        }
        for link in links:
            first = link.words[0]
            last = link.words[-1]
            ours = [(index, end, text) for index in link.words for end, text in starting_at.get(index, ())]
            theirs = [letters(word.surface) for word in link.gold]
            inside = [text for _, end, text in ours if end <= last]
            whole = len(theirs) == 1 and [(start, end) for start, end, _ in ours] == [(first, last)]
            right = 1 if whole else (Counter(inside) & Counter(theirs)).total()
            self._segmentation["words"].add(right, len(ours), len(theirs))
            joined = sum(start != end for start, end, _ in ours)
            gold_joins = first != last and len(theirs) == 1
            self._segmentation["joins"].add(gold_joins and whole, joined, gold_joins)
            if first == last:
                parts = [text for _, end, text in ours] if len(inside) == len(ours) > 1 else splits.get(first)
                self._segmentation["splits"].add(parts == theirs, parts is not None, len(theirs) > 1)

    def summary(self) -> Row:
        verdicts = list(self.verdicts.values())
        counts = self._counts
        return {
            "sentences": counts["sentences"],
            "words": counts["words"],
            "words_not_in_gold": counts["unaligned"],
            "scored": len(verdicts),
            "scored_share": percent(len(verdicts), counts["scorable"]),
            "kept": percent(sum(verdict.kept for verdict in verdicts), len(verdicts)),
            "ambiguous": percent(sum(len(verdict.left) > 1 for verdict in verdicts), len(verdicts)),
            "readings_per_word_before": round(counts["readings_before"] / max(counts["words"], 1), 3),
            "readings_per_word": round(counts["readings"] / max(counts["segments"], 1), 3),
            "layers_undone": counts["loops"],
        }

    def report(self) -> Report:
        errors: dict[AnyRule | None, list[Verdict]] = defaultdict(list)
        ambiguities: dict[str, Counter[str]] = defaultdict(Counter)
        for verdict in self.verdicts.values():
            if not verdict.kept:
                errors[verdict.culprit].append(verdict)
            if len(verdict.left) > 1:
                ambiguities[" / ".join(sorted(verdict.left))][
                    fold(verdict.sentence[verdict.index].surface)
                ] += 1
        whole = self._whole.report()
        is_cut_otherwise = self._segmentation["splits"].theirs or self._segmentation["joins"].theirs
        examples = {
            rule: dict.fromkeys([*(in_context(v.sentence, v.index) for v in errors[rule]), *self._lost[rule]])
            for rule in self._fired
        }
        return {
            "summary": self.summary(),
            **{title: section for title, section in whole.items() if title != "readings_left"},
            "segmentation": [
                overlap.row(unit) for unit, overlap in self._segmentation.items() if is_cut_otherwise
            ],
            "rules": [
                {
                    "rule": rule.label,
                    "fired": self._fired[rule],
                    "removed_right": len(errors[rule]),
                    "whole": len(self._lost[rule]),
                    "examples": " | ".join(list(examples[rule])[:_EXAMPLES]),
                }
                for rule in sorted(
                    self._fired, key=lambda rule: (-len(examples[rule]), -self._fired[rule], rule.number)
                )
            ],
            "ambiguities_left": [
                {
                    "tags": tags,
                    "count": words.total(),
                    "words": ", ".join(f"{w} ({n})" for w, n in words.most_common(5)),
                }
                for tags, words in commonest_first(ambiguities)
            ],
            "readings_left": whole["readings_left"],
        }


def comparison(score: Score, other: Score) -> Report:
    """What `score`'s rules do better and worse than the other's, on the words that both leave to be
    scored."""
    changes: dict[str, list[Row]] = {"fixed": [], "broke": [], "less_ambiguous": [], "more_ambiguous": []}
    for key, new in score.verdicts.items():
        old = other.verdicts.get(key)
        if old is None or (old.kept == new.kept and (not new.kept or len(old.left) == len(new.left))):
            continue
        if old.kept != new.kept:
            kind = "fixed" if new.kept else "broke"
        else:
            kind = "less_ambiguous" if len(new.left) < len(old.left) else "more_ambiguous"
        culprit = old.culprit or new.culprit
        tags = {
            name: " / ".join(sorted(of_word))
            for name, of_word in (("gold", new.gold), ("before", old.left), ("now", new.left))
        }
        changes[kind].append(
            {"word": in_context(new.sentence, new.index), **tags, "rule": culprit.label if culprit else None}
        )
    before = other.summary()
    counts = {kind: len(rows) for kind, rows in changes.items()}
    return {
        "against": {"kept_before": before["kept"], "ambiguous_before": before["ambiguous"], **counts},
        **changes,
    }
