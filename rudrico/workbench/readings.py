"""What makes a whole reading right. docs/workbench.md defines it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rudrico.formats.tagmap import TagMap
from rudrico.model import OFFSETS, Annotation, Segment, Sentence, fold, source_of, tag_of, with_segments
from rudrico.taggers.trained import CATEGORIES

UNKNOWN = "UNK"
# Treebanks and analysers agree on the lemmas of these, and not on those of function words.
_OPEN_CLASSES = frozenset({"nou", "ver", "adj", "NOUN", "PROPN", "VERB", "AUX", "ADJ"})
_NO_FEATURES = {*CATEGORIES, "XPOS", UNKNOWN, *OFFSETS}


class ScoredReading(NamedTuple):
    lemma: str
    category: str
    features: frozenset[tuple[str, str]]

    @property
    def tag(self) -> tuple[str, frozenset[tuple[str, str]]]:
        """All but its lemma."""
        return self.category, self.features


def names_in(sentences: Iterable[Sentence]) -> set[str]:
    words = {id(word): word for sentence in sentences for word in sentence}.values()
    return {name for word in words for each in word.annotations for name, _ in each.properties}


def is_unknown(word: Segment) -> bool:
    return any(each.get(UNKNOWN) is not None for each in word.annotations)


def corrected_gold(gold: Iterable[Sentence], tags: TagMap | None) -> list[Sentence]:
    """With the changes of the map's [gold] section."""

    def corrected(reading: Annotation) -> Annotation:
        tags = {f"lemma={fold(reading.lemma)}", *(f"{name}={value}" for name, value in reading.properties)}
        changes = next((entry.choices[0] for entry in entries if entry.needed <= tags), None)
        if changes is None:
            return reading
        kept = [(name, value) for name, value in reading.properties if name not in dict(changes)]
        return Annotation(reading.lemma, [*kept, *((name, value) for name, value in changes if value)])

    def word_for(word: Segment) -> Segment:
        if id(word) not in known:
            readings = tuple(map(corrected, word.annotations))
            known[id(word)] = word if readings == word.annotations else Segment(word.surface, readings), word
        result, _ = known[id(word)]
        return result

    entries = tags.gold_entries if tags else []
    known: dict[int, tuple[Segment, Segment]] = {}
    return [
        with_segments(each, map(word_for, each), only_narrowed=True) if entries else each for each in gold
    ]


class Criteria:
    """`properties` make up the category. The `features` are by default all others that both sides have."""

    def __init__(
        self,
        properties: Sequence[str],
        features: Sequence[str] | None,
        sentences: Sequence[Sentence],
        gold: Sequence[Sentence],
    ) -> None:
        self._shared = (names_in(sentences) & names_in(gold)) - set(OFFSETS)
        self.properties = properties
        self.features = list(
            sorted(self._shared - _NO_FEATURES - set(properties)) if features is None else features
        )
        categories = {
            each.get(properties[0])
            for sentence in gold[:500]
            for word in sentence
            for each in word.annotations
        }
        self._knows_classes = not categories.isdisjoint(_OPEN_CLASSES)
        self._known: dict[tuple[int, int], tuple[list[ScoredReading], Segment, Segment]] = {}

    def _reading(self, annotation: Annotation) -> ScoredReading:
        features = frozenset((name, value) for name in self.features if (value := tag_of(annotation, [name])))
        return ScoredReading(fold(annotation.lemma), tag_of(annotation, self.properties), features)

    def readings(self, word: Segment, read: Segment | None = None) -> list[ScoredReading]:
        """One for each annotation. Those that a tag map made of one reading of the word as it was `read`
        stand for that reading, which has only the features that they share."""
        read = read or word
        if (key := (id(word), id(read))) not in self._known:
            readings = list(map(self._reading, word.annotations))
            source = source_of(word)
            first = source_of(read)
            if source and first and source.parts and source.parts == first.parts and not source.before_edits:
                common: dict[int, frozenset[tuple[str, str]]] = {}
                for owner, each in zip(first.owners, map(self._reading, read.annotations), strict=True):
                    common[owner] = each.features & common.get(owner, each.features)
                readings = [
                    each._replace(features=common[at])
                    for at, each in zip(source.owners, readings, strict=True)
                ]
            self._known[key] = readings, word, read
        readings, _, _ = self._known[key]
        return readings

    def is_right(self, reading: ScoredReading, gold: Segment) -> bool:
        return any(self._fits(reading, each) for each in self.readings(gold))

    def _fits(self, reading: ScoredReading, gold: ScoredReading) -> bool:
        has_lemma = gold.lemma != "_" and (
            not self._knows_classes or gold.category.split("|")[0] in _OPEN_CLASSES
        )
        values = dict(gold.features)
        return (
            bool(gold.category)
            and reading.category == gold.category
            and (reading.lemma == gold.lemma or not has_lemma)
            and all(values.get(name, value) == value for name, value in reading.features)
        )

    def closest(self, word: Segment, gold: Segment) -> list[int]:
        """The annotations to learn from: those most like the gold, if any has its category."""
        if not word.annotations or not gold.annotations:
            return []
        wanted = self._reading(gold.annotations[0])
        other = gold.annotations[0]
        likeness = [
            (
                bool(reading.category) and reading.category == wanted.category,
                self._fits(reading, wanted),
                reading.lemma == wanted.lemma,
                len(reading.features & wanted.features)
                - len(reading.features - wanted.features)
                + sum(
                    (name, value) in other.properties
                    for name, value in each.properties
                    if name not in self.features
                ),
            )
            for each, reading in zip(word.annotations, map(self._reading, word.annotations), strict=True)
        ]
        best = max(likeness)
        has_category, *_ = best
        return [at for at in range(len(likeness)) if likeness[at] == best] if has_category else []
