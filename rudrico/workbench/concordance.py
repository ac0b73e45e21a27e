"""A pattern's matches in their contexts, with the readings that gold calls right, and counts of them."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rudrico.errors import place
from rudrico.language.tree import SURFACE
from rudrico.model import Segment, Sentence, fold, layout_of, number_of, printable, spans_of
from rudrico.workbench import notation
from rudrico.workbench.alignment import Link
from rudrico.workbench.readings import Criteria, tags_of
from rudrico.workbench.report import Cell, Row, commonest_first, percent
from rudrico.workbench.search import SearchPattern

_NO_VALUE = "_"
_NOT_IN_GOLD = "?"
_WIDTH_A_WORD = 9  # of the left context, so that the matches stand in a column
_SHOWN_ANSWERS = 4


@dataclass(frozen=True)
class GoldAnswer:
    """What gold says of a match."""

    category: str
    reading: str
    is_offered: bool  # whether each word still has a right reading


@dataclass(frozen=True)
class Hit:
    sentence: Sentence
    words: range
    answer: GoldAnswer | None = None

    @property
    def segments(self) -> Sequence[Segment]:
        return self.sentence.segments[self.words.start : self.words.stop]

    def row(self, context: int) -> Row:
        layout = layout_of(self.sentence)
        assert layout
        segments = self.sentence.segments
        first_read, _ = spans_of(self.sentence)[self.words.start]
        row: dict[str, Cell] = {
            "input": layout.file,
            "line": layout.line_of(first_read),
            "sentence": number_of(self.sentence),
            "word": self.words.start + 1,
            "left": _surfaces(segments[max(0, self.words.start - context) : self.words.start]),
            "match": _surfaces(self.segments),
            "right": _surfaces(segments[self.words.stop : self.words.stop + context]),
            "readings": notation.sentence_text(self.segments),
        }
        if self.answer:
            row.update(gold=self.answer.reading, offered=self.answer.is_offered)
        return row

    def line(self, context: int, with_readings: bool) -> str:
        row = self.row(context)
        where = place(str(row["input"]), int(row["line"] or 0))
        match = row["readings"] if with_readings else row["match"]
        room = max(0, _WIDTH_A_WORD * context - len(str(row["line"])))
        text = f"{where}: {str(row['left']).rjust(room)} [{match}] {row['right']}".rstrip()
        if self.answer:
            text += f"  => {self.answer.reading}"
            if not self.answer.is_offered:
                text += " (not offered)"
        return printable(text) + "\n"

    def value(self, name: str) -> str:
        """Of the surface, the lemma or a property. Where readings disagree, it has all their values."""
        return " ".join(_value_of(segment, name) for segment in self.segments)


def _surfaces(segments: Iterable[Segment]) -> str:
    return " ".join(segment.surface for segment in segments)


def _value_of(segment: Segment, name: str) -> str:
    if name == SURFACE:
        return fold(segment.surface)
    return "/".join(sorted(tags_of(segment, [name]) - {""})) or _NO_VALUE


def hits_in(
    result: Sentence, pattern: SearchPattern, links: Sequence[Link] = (), criteria: Criteria | None = None
) -> list[Hit]:
    """With `criteria`, each has the gold's answer."""
    matches = pattern.matches(result)
    if not (criteria and matches):
        return [Hit(result, words) for words in matches]
    gold = _gold_words(result, links)
    return [Hit(result, words, _answer_for(result, words, gold, criteria)) for words in matches]


def _gold_words(result: Sentence, links: Sequence[Link]) -> dict[int, Segment]:
    """By the index of each word after the rules, wherever both sides cut a stretch into as many words."""
    link_at = {word: number for number, link in enumerate(links) for word in link.words}
    stretches: dict[range, list[int]] = defaultdict(list)
    for index, span in enumerate(spans_of(result)):
        if min(span) in link_at and max(span) in link_at:
            stretches[range(link_at[min(span)], link_at[max(span)] + 1)].append(index)
    pairs: dict[int, Segment] = {}
    for numbers, indexes in stretches.items():
        gold = [word for number in numbers for word in links[number].gold]
        if len(gold) == len(indexes):
            pairs.update(zip(indexes, gold, strict=True))
    return pairs


def _answer_for(sentence: Sentence, words: range, gold: dict[int, Segment], criteria: Criteria) -> GoldAnswer:
    """A right reading is shown as the word has it, and otherwise as the gold does."""
    categories = []
    readings = []
    is_offered = True
    for index in words:
        if index not in gold or not gold[index].annotations:
            categories.append(_NOT_IN_GOLD)
            readings.append(_NOT_IN_GOLD)
            continue
        word = sentence[index]
        judged = zip(word.annotations, criteria.readings(word), strict=True)
        right = [annotation for annotation, reading in judged if criteria.is_right(reading, gold[index])]
        is_offered = is_offered and bool(right)
        categories.append("/".join(sorted(criteria.scored(gold[index]).categories)))
        readings.append(notation.reading_text((right or gold[index].annotations)[0], word.surface))
    return GoldAnswer(" ".join(categories), " ".join(readings), is_offered)


class HitTally:
    """`name` is what the matches are counted by, if they are."""

    def __init__(self, name: str | None) -> None:
        self._name = name
        self.total = 0
        self._by_value: dict[str, Counter[str]] = defaultdict(Counter)  # each counts gold's categories
        self._categories: Counter[str] = Counter()

    def add(self, hit: Hit) -> None:
        self.total += 1
        category = hit.answer.category if hit.answer else ""
        if self._name:
            self._by_value[hit.value(self._name)][category] += 1
        if hit.answer:
            self._categories[category] += 1

    def counts(self) -> list[Row]:
        rows: list[Row] = []
        for value, answers in commonest_first(self._by_value):
            row: Row = {
                "value": value,
                "count": answers.total(),
                "share": percent(answers.total(), self.total),
            }
            if self._categories:
                commonest = answers.most_common(_SHOWN_ANSWERS)
                row = {**row, "gold": ", ".join(f"{category} ({count})" for category, count in commonest)}
            rows.append(row)
        return rows

    def right_categories(self) -> list[Row]:
        return [
            {"category": category, "count": count, "share": percent(count, self.total)}
            for category, count in self._categories.most_common()
        ]
