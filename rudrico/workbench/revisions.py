"""One version of the rules run over a corpus, and what it does otherwise than the version before."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from rudrico.core.program import Program
from rudrico.errors import place
from rudrico.language.printer import quoted
from rudrico.language.source import RuleSource
from rudrico.model import Segment, Sentence, fold, number_of, spans_of
from rudrico.pipeline.loading import engine_for
from rudrico.workbench import notation
from rudrico.workbench.alignment import Link
from rudrico.workbench.corpus import default_properties
from rudrico.workbench.grammars import RuleTexts
from rudrico.workbench.history import History, histories
from rudrico.workbench.readings import Criteria, tags_of
from rudrico.workbench.report import commonest_first, percent
from rudrico.workbench.scoring import Score
from rudrico.workbench.whole import whole_figures

KINDS = ("broken", "fixed", "more ambiguous", "less ambiguous", "changed")
_MOST_SHOWN = 200  # of each kind
_MOST_AMBIGUITIES = 12
_WORDS_SHOWN = 4


@dataclass(frozen=True)
class Corpus:
    """It has `links` and `criteria` if there is gold."""

    sentences: Sequence[Sentence]
    links: Sequence[Sequence[Link]] = ()
    criteria: Criteria | None = None


class Revision:
    def __init__(self, sources: Sequence[RuleSource], program: Program, corpus: Corpus) -> None:
        self.sources = sources
        self.corpus = corpus
        self.histories = list(histories(engine_for(program), corpus.sentences))
        self._texts = RuleTexts(sources)
        self._score = None
        if corpus.criteria:
            self._score = Score(corpus.criteria)
            for history, links in zip(self.histories, corpus.links, strict=True):
                self._score.add(history, links)
        self.scores = self._scores()

    def _words(self) -> Iterator[Segment]:
        return (word for history in self.histories for word in history.result)

    def _scores(self) -> dict[str, float | None]:
        """Each is a percentage, or None where no word counts."""
        if not (self._score and self.corpus.criteria):
            counts = [len(word.annotations) for word in self._words()]
            return {"words with several readings": percent(sum(count > 1 for count in counts), len(counts))}
        summary: Any = self._score.summary()
        whole: Any = whole_figures(self._score.fates.all(), self.corpus.criteria.features)
        return {
            "all words: right reading kept": whole["all_words"]["kept"],
            "all words: ambiguous": whole["all_words"]["ambiguous"],
            "scored words: right category kept": summary["kept"],
            "scored words: ambiguous category": summary["ambiguous"],
        }

    def ambiguities(self) -> list[dict[str, Any]]:
        """The commonest sets of categories that are left, each with a pattern that finds it."""
        criteria = self.corpus.criteria
        name = (criteria.properties if criteria else [*default_properties(self.corpus.sentences), "CAT"])[0]
        words: dict[str, Counter[str]] = defaultdict(Counter)
        patterns = {}
        for word in self._words():
            if len(word.annotations) > 1 and len(tags := sorted(tags_of(word, [name]) - {""})) > 1:
                shown = " / ".join(tags)
                words[shown][fold(word.surface)] += 1
                if shown not in patterns:
                    patterns[shown] = "".join(f"[{name}={quoted(tag)}]" for tag in tags)
        return [
            {
                "tags": shown,
                "count": counts.total(),
                "words": [word for word, _ in counts.most_common(_WORDS_SHOWN)],
                "pattern": patterns[shown],
            }
            for shown, counts in commonest_first(words)[:_MOST_AMBIGUITIES]
        ]

    def rightness(self, number: int, index: int) -> tuple[bool, bool] | None:
        """Whether a word that was read has kept its right category, and its right whole reading."""
        fate = self._score.sentences[number].fates.get(index) if self._score else None
        return (fate.kept_category, fate.kept_reading) if fate else None

    def rules_on(self, number: int, index: int) -> dict[str, dict[str, str]]:
        """Those that changed a word that was read, by their text. A rule's line may move with any edit."""
        rules = {}
        for edit in self.histories[number].edits:
            if any(min(span) <= index <= max(span) for span in edit.spans):
                text = self._texts.of(edit.rule)
                rules[text] = {"place": place(edit.rule.file, edit.rule.line), "text": text}
        return rules


def _outcomes(history: History) -> list[list[Segment]]:
    """What each word that was read has become."""
    outcomes: list[list[Segment]] = [[] for _ in history.sentence]
    for segment, span in zip(history.result, spans_of(history.result), strict=True):
        for index in range(min(span), max(span) + 1):
            outcomes[index].append(segment)
    return outcomes


def _spare_readings(words: Sequence[Segment]) -> int:
    return sum(max(len(word.annotations) - 1, 0) for word in words)


def _kind(was: tuple[bool, bool] | None, now: tuple[bool, bool] | None, growth: int) -> str:
    """`growth` is in the number of readings."""
    if was and now and was != now:
        return "fixed" if now > was else "broken"
    if growth:
        return "more ambiguous" if growth > 0 else "less ambiguous"
    return "changed"


def _culprits(old: Revision, new: Revision, number: int, index: int) -> list[dict[str, object]]:
    """The rules that act on the word in only one of the two. If there are none, a neighbour has changed."""
    before = old.rules_on(number, index)
    now = new.rules_on(number, index)
    added: list[dict[str, object]] = [{**now[text], "acts": True} for text in now if text not in before]
    gone: list[dict[str, object]] = [{**before[text], "acts": False} for text in before if text not in now]
    return added + gone or [{**rule, "acts": True} for rule in now.values()]


def changes(old: Revision, new: Revision) -> list[dict[str, Any]]:
    """For each kind: how many words, and the first of them in their sentences."""
    counts: Counter[str] = Counter()
    shown: dict[str, list[dict[str, Any]]] = {kind: [] for kind in KINDS}
    for number, (before, now) in enumerate(zip(old.histories, new.histories, strict=True)):
        if before.result == now.result:
            continue
        for index, (was, became) in enumerate(zip(_outcomes(before), _outcomes(now), strict=True)):
            if was == became:
                continue
            growth = _spare_readings(became) - _spare_readings(was)
            kind = _kind(old.rightness(number, index), new.rightness(number, index), growth)
            counts[kind] += 1
            if counts[kind] <= _MOST_SHOWN:
                surfaces = [word.surface for word in now.sentence]
                shown[kind].append(
                    {
                        "sentence": number_of(now.sentence),
                        "left": " ".join(surfaces[:index]),
                        "match": surfaces[index],
                        "right": " ".join(surfaces[index + 1 :]),
                        "before": notation.sentence_text(was),
                        "now": notation.sentence_text(became),
                        "rules": _culprits(old, new, number, index),
                    }
                )
    return [{"kind": kind, "count": counts[kind], "words": shown[kind]} for kind in KINDS]
