"""The text to learn from, as the rules so far have left it, beside its gold."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from rudrico.engine.edits import Edit
from rudrico.engine.engine import Engine
from rudrico.model import Segment, Sentence, edited_spans, spans_of
from rudrico.workbench.alignment import Link
from rudrico.workbench.history import histories
from rudrico.workbench.scoring import is_scored, tags_of


@dataclass(frozen=True)
class Passage:
    sentence: Sentence
    links: Sequence[Link]

    def is_recut(self) -> bool:
        """Whether rules have joined or split any of its words."""
        return any(span != (at, at) for at, span in enumerate(spans_of(self.sentence)))

    def gold_words(self) -> list[Sequence[Segment]]:
        """For each segment, the gold words for exactly its text. None where the two are cut differently."""
        by_span = {(link.words[0], link.words[-1]): link.gold for link in self.links}
        spans = spans_of(self.sentence)
        if edited_spans(self.sentence) is None:
            return [by_span.get(span, ()) for span in spans]
        parts, seen = Counter(spans), Counter[tuple[int, int]]()
        found: list[Sequence[Segment]] = []
        for span in spans:
            gold = by_span.get(span, ())
            if parts[span] > 1:
                paired = len(gold) == parts[span] or not seen[span]
                gold = gold[seen[span] : seen[span] + 1] if paired else ()
            seen[span] += 1
            found.append(gold)
        return found


@dataclass
class Record:
    """How often a rule applied to a word whose right reading is known, and how often rightly."""

    support: int = 0
    right: int = 0

    @property
    def precision(self) -> float:
        return self.right / self.support if self.support else 1.0

    def add(self, right: bool) -> None:
        self.support += 1
        self.right += right


class Outcome:
    """Filters applied to passages."""

    def __init__(self, engine: Engine, passages: Sequence[Passage], properties: Sequence[str]) -> None:
        self.passages: list[Passage] = []
        self.records: dict[int, Record] = defaultdict(Record)
        self.scored = Record()  # all rules together, on the words that `rudrico eval` scores
        for passage in passages:
            history = next(histories(engine, [passage.sentence]))
            self.passages.append(Passage(history.result, passage.links) if history.edits else passage)
            gold = passage.gold_words() if history.edits else []
            for edit in history.edits:
                self._judge(edit, gold[edit.position], properties)

    def _judge(self, edit: Edit, gold: Sequence[Segment], properties: Sequence[str]) -> None:
        wanted = tags_of(gold[0], properties) if gold else frozenset()
        if not wanted.isdisjoint(tags_of(edit.before[0], properties)):
            right = not wanted.isdisjoint(tags_of(edit.after[0], properties))
            self.records[edit.rule.number].add(right)
            if is_scored(edit.before[0], gold[0], properties):
                self.scored.add(right)


def applied(engine: Engine, passages: Sequence[Passage]) -> list[Passage]:
    outcomes = engine.apply_all(passage.sentence for passage in passages)
    return [Passage(outcome[1], passage.links) for outcome, passage in zip(outcomes, passages, strict=True)]
