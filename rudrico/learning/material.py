"""The text to learn from, as the rules so far have left it, beside its gold."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace

from rudrico.core.stats.layout import PARTS, VETO
from rudrico.engine.engine import Engine
from rudrico.model import Segment, Sentence, edited_spans, spans_of
from rudrico.workbench.alignment import Link
from rudrico.workbench.history import histories

_WEIGHT_OF_GOLD = 0.4
_NEXT_BEST = 0.3  # of an error, where the reading that is left is right but less like the gold


@dataclass(frozen=True, slots=True)
class Truth:
    """What is known of a `word` as it stood when the removals began. The lists go by its annotations."""

    word: Segment
    read: Segment
    right: Sequence[int]
    best: Sequence[int]
    is_scored: bool  # by `rudrico eval`
    shares: Sequence[float] = ()  # the probabilities that a ranker gives them

    def holds_in(self, word: Segment) -> bool:
        return any(self.word.annotations[at] in word.annotations for at in self.right)

    def among(self, word: Segment) -> Truth:
        """With only the annotations that are left."""
        if word is self.word or len(self.right) + len(self.best) < 3:
            return self
        right, best = (
            [at for at in indexes if self.word.annotations[at] in word.annotations]
            for indexes in (self.right, self.best)
        )
        return Truth(self.word, self.read, right, best, self.is_scored, self.shares)

    def verdict(self, lost: Sequence[int]) -> float:
        """How much of an error it is to lose these annotations."""
        if self.right and all(at in lost for at in self.right):
            return 1.0
        return _NEXT_BEST if self.best and all(at in lost for at in self.best) else 0.0


def risk_of(truth: Truth, lost: Sequence[int]) -> float:
    """Partly the gold's verdict, and partly the doubt of a ranker that has not seen the sentence. The doubt
    tells a record that is clean by luck from one that is clean for a reason."""
    doubt = sum([truth.shares[at] for at in lost if at < len(truth.shares)])
    return _WEIGHT_OF_GOLD * truth.verdict(lost) + (1 - _WEIGHT_OF_GOLD) * doubt


@dataclass(frozen=True)
class Passage:
    sentence: Sentence
    links: Sequence[Link]
    truths: Mapping[int, Truth] = field(default_factory=dict)  # by word
    is_protected: bool = False

    def is_recut(self) -> bool:
        """Whether rules have joined or split any of its words."""
        return any(span != (at, at) for at, span in enumerate(spans_of(self.sentence)))

    def gold_words(self) -> list[Sequence[Segment]]:
        """For each segment, the gold words for exactly its text. None where the two are cut differently."""
        by_span = {(link.words[0], link.words[-1]): link.gold for link in self.links}
        spans = spans_of(self.sentence)
        if edited_spans(self.sentence) is None:
            return [by_span.get(span, ()) for span in spans]
        parts = Counter(spans)
        seen = Counter[tuple[int, int]]()
        golds: list[Sequence[Segment]] = []
        for span in spans:
            gold = by_span.get(span, ())
            if parts[span] > 1:
                paired = len(gold) == parts[span] or not seen[span]
                gold = gold[seen[span] : seen[span] + 1] if paired else ()
            seen[span] += 1
            golds.append(gold)
        return golds


def in_parts(passages: Sequence[Passage]) -> Iterator[tuple[int, Passage]]:
    """Each with its part of the corpus. The protected ones come last, and are no part of it."""
    ordinary = sum(not passage.is_protected for passage in passages)
    return ((VETO if each.is_protected else at * PARTS // ordinary, each) for at, each in enumerate(passages))


@dataclass
class TrackRecord:
    """How often a rule applied to a word whose right reading is known, and how often rightly."""

    support: int = 0
    right: int = 0

    @property
    def precision(self) -> float:
        return self.right / self.support if self.support else 1.0

    def add(self, right: bool) -> None:
        self.support += 1
        self.right += right


class FilterRun:
    """Filters applied to passages."""

    def __init__(self, engine: Engine, passages: Sequence[Passage]) -> None:
        self.passages: list[Passage] = []
        self.records: dict[int, TrackRecord] = defaultdict(TrackRecord)
        self.scored = TrackRecord()  # all rules together, on the words that `rudrico eval` scores
        self.breakers: set[int] = set()  # the rules that take a protected reading
        for passage, history in zip(passages, histories(engine, (p.sentence for p in passages)), strict=True):
            self.passages.append(replace(passage, sentence=history.result) if history.edits else passage)
            for edit in history.edits:
                truth = passage.truths.get(edit.position)
                if truth and truth.holds_in(edit.before[0]):
                    self._note(edit.rule.number, truth.holds_in(edit.after[0]), truth, passage)

    def _note(self, rule: int, is_right: bool, truth: Truth, passage: Passage) -> None:
        if not passage.is_protected:
            self.records[rule].add(is_right)
        elif not is_right:
            self.breakers.add(rule)
        if truth.is_scored:
            self.scored.add(is_right)


def words_kept(passages: Sequence[Passage]) -> TrackRecord:
    """The scored words, and those of them that still have a right reading."""
    record = TrackRecord()
    for passage in passages:
        for at, truth in passage.truths.items():
            if truth.is_scored:
                word = passage.sentence[at]
                record.add(bool(truth.right) if word is truth.word else truth.holds_in(word))
    return record


def applied(engine: Engine, passages: Sequence[Passage]) -> list[Passage]:
    outcomes = engine.apply_all(passage.sentence for passage in passages)
    return [
        replace(passage, sentence=result)
        for (_, result, _, _), passage in zip(outcomes, passages, strict=True)
    ]
