"""What makes a whole reading right. docs/workbench.md defines it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from rudrico.core.base.memo import Memo
from rudrico.formats.tagmap import Entry, TagMap
from rudrico.model import (
    OFFSETS,
    Annotation,
    Properties,
    Segment,
    Sentence,
    fold,
    make_annotation,
    source_of,
    tag_of,
    with_segments,
)
from rudrico.taggers.trained import CATEGORIES

UNKNOWN = "UNK"
_MOST_WORDS = 100_000  # that are remembered. Each run of the rules makes new ones.
# Treebanks and analysers agree on the lemmas of these, and not on those of function words.
_OPEN_CLASSES = frozenset({"nou", "ver", "adj", "NOUN", "PROPN", "VERB", "AUX", "ADJ"})
_PUNCTUATION = {("CAT", "pun"), ("UPOS", "PUNCT")}
_NO_FEATURES = {*CATEGORIES, "XPOS", UNKNOWN, *OFFSETS}


class ScoredReading(NamedTuple):
    lemma: str
    category: str
    features: frozenset[tuple[str, str]]

    @property
    def tag(self) -> tuple[str, frozenset[tuple[str, str]]]:
        """All but its lemma."""
        return self.category, self.features


def distinct_words(sentences: Iterable[Sentence]) -> Iterable[Segment]:
    """A reader makes equal words one object."""
    return {id(word): word for sentence in sentences for word in sentence}.values()


def names_in(sentences: Iterable[Sentence]) -> set[str]:
    distinct = {each.properties for word in distinct_words(sentences) for each in word.annotations}
    return {name for properties in distinct for name, _ in properties}


def tags_of(segment: Segment, properties: Sequence[str]) -> frozenset[str]:
    return frozenset([tag_of(annotation, properties) for annotation in segment.annotations])


def is_unknown(word: Segment) -> bool:
    return UNKNOWN in [name for each in word.annotations for name, _ in each.properties]


def _corrected_properties(
    entries: Sequence[Entry], lemma_tag: str, properties: Properties
) -> Properties | None:
    """None if no entry applies."""
    tags = {lemma_tag, *(f"{name}={value}" for name, value in properties)}
    changes = next((entry.choices[0] for entry in entries if entry.needed <= tags), None)
    if changes is None:
        return None
    kept = [(name, value) for name, value in properties if name not in dict(changes)]
    return (*kept, *((name, value) for name, value in changes if value))


def corrected_gold(gold: Iterable[Sentence], tags: TagMap | None) -> list[Sentence]:
    """With the changes of the map's [gold] section."""

    def corrected(reading: Annotation) -> Annotation:
        lemma = f"lemma={fold(reading.lemma)}"
        key = (lemma if lemma in tested else "", reading.properties)
        if key not in known_properties:
            known_properties[key] = _corrected_properties(entries, *key)
        properties = known_properties[key]
        return reading if properties is None else make_annotation(reading.lemma, properties)

    def word_for(word: Segment) -> Segment:
        if id(word) not in known:
            readings = tuple(map(corrected, word.annotations))
            known[id(word)] = word if readings == word.annotations else Segment(word.surface, readings), word
        result, _ = known[id(word)]
        return result

    entries = tags.gold_entries if tags else []
    tested = {tag for entry in entries for tag in entry.needed}
    known_properties: dict[tuple[str, Properties], Properties | None] = {}
    known: dict[int, tuple[Segment, Segment]] = {}
    return [
        with_segments(each, map(word_for, each), only_narrowed=True) if entries else each for each in gold
    ]


class _ScoredTag(NamedTuple):
    """What scoring makes of some properties."""

    category: str
    features: frozenset[tuple[str, str]]
    is_unknown: bool
    is_punctuation: bool


class ScoredWord:
    """All that scoring asks of one word, worked out once."""

    __slots__ = ("categories", "is_punctuation", "is_unknown", "readings", "shared_features", "word")

    def __init__(self, word: Segment, judged: Sequence[tuple[ScoredReading, _ScoredTag]]) -> None:
        self.word = word  # kept alive, because it is known by its id
        self.readings = readings = [reading for reading, _ in judged]
        self.categories = frozenset([each.category for each in readings])
        self.is_unknown = False
        self.is_punctuation = True
        for _, tag in judged:
            self.is_unknown |= tag.is_unknown
            self.is_punctuation &= tag.is_punctuation
        # By each reading of the word's text: what its annotations have in common. Empty if each has just one.
        self.shared_features: dict[int, frozenset[tuple[str, str]]] = {}
        source = source_of(word)
        if source and source.parts and len(set(source.owners)) < len(readings):
            for owner, each in zip(source.owners, readings, strict=True):
                self.shared_features[owner] = each.features & self.shared_features.get(owner, each.features)


class Criteria:
    """`properties` make up the category. The `features` are by default all others that both sides have."""

    def __init__(
        self,
        properties: Sequence[str],
        features: Sequence[str] | None,
        shared_names: set[str],
        gold: Sequence[Sentence],
    ) -> None:
        self.properties = properties
        self.features = list(
            sorted(shared_names - _NO_FEATURES - set(properties)) if features is None else features
        )
        categories = {
            each.get(properties[0])
            for sentence in gold[:500]
            for word in sentence
            for each in word.annotations
        }
        self._knows_classes = not categories.isdisjoint(_OPEN_CLASSES)
        self._known: Memo[int, ScoredWord] = Memo(limit=_MOST_WORDS)
        self._counts_lemma = "lemma" in (*self.properties, *self.features)
        self._known_tags: dict[tuple[str, Properties], _ScoredTag] = {}
        self._known_readings: dict[tuple[str, Properties], tuple[ScoredReading, _ScoredTag]] = {}

    def _tag(self, annotation: Annotation) -> _ScoredTag:
        properties = annotation.properties
        key = (annotation.lemma if self._counts_lemma else "", properties)
        if key not in self._known_tags:
            features = [(name, value) for name in self.features if (value := tag_of(annotation, [name]))]
            self._known_tags[key] = _ScoredTag(
                category=tag_of(annotation, self.properties),
                features=frozenset(features),
                is_unknown=UNKNOWN in dict(properties),
                is_punctuation=not _PUNCTUATION.isdisjoint(properties),
            )
        return self._known_tags[key]

    def _judged(self, annotation: Annotation) -> tuple[ScoredReading, _ScoredTag]:
        key = (annotation.lemma, annotation.properties)
        judged = self._known_readings.get(key)
        if judged is None:
            tag = self._tag(annotation)
            reading = ScoredReading(fold(annotation.lemma), tag.category, tag.features)
            judged = self._known_readings[key] = reading, tag
        return judged

    def _reading(self, annotation: Annotation) -> ScoredReading:
        reading, _ = self._judged(annotation)
        return reading

    def scored(self, word: Segment) -> ScoredWord:
        scored = self._known.get(id(word))
        if scored is None:
            scored = self._known.remember(
                id(word), ScoredWord(word, list(map(self._judged, word.annotations)))
            )
        return scored

    def readings(self, word: Segment, read: Segment | None = None) -> list[ScoredReading]:
        """One for each annotation. Those that a tag map made of one reading of the word as it was `read`
        stand for that reading, which has only the features that they share."""
        readings = self.scored(word).readings
        read = read or word
        source = source_of(word)
        first = source_of(read)
        if source and first and source.parts and source.parts == first.parts and not source.before_edits:
            shared = self.scored(read).shared_features
            if shared:
                return [
                    each._replace(features=shared[owner])
                    for owner, each in zip(source.owners, readings, strict=True)
                ]
        return readings

    def is_scored(self, word: Segment, gold: Segment) -> bool:
        """Not punctuation, not unknown to the analyser, and with the right category among those it has."""
        scored = self.scored(word)
        if scored.is_punctuation or scored.is_unknown:
            return False
        return any(scored.categories & self.scored(gold).categories)

    def is_right(self, reading: ScoredReading, gold: Segment) -> bool:
        return self.any_right([reading], self.readings(gold))

    def any_right(self, readings: Iterable[ScoredReading], wanted: Sequence[ScoredReading]) -> bool:
        for reading in readings:
            for gold in wanted:
                if reading.category == gold.category and self._fits(reading, gold):
                    return True
        return False

    def _fits(self, reading: ScoredReading, gold: ScoredReading) -> bool:
        if not gold.category or reading.category != gold.category:
            return False
        if reading.lemma != gold.lemma and self._needs_lemma(gold):
            return False
        others = reading.features - gold.features
        return not others or dict(others).keys().isdisjoint(dict(gold.features))

    def _needs_lemma(self, gold: ScoredReading) -> bool:
        return gold.lemma != "_" and (not self._knows_classes or gold.category.split("|")[0] in _OPEN_CLASSES)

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
