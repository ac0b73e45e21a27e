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


class Reading(NamedTuple):
    lemma: str
    category: str
    features: frozenset[tuple[str, str]]


def names_in(sentences: Iterable[Sentence]) -> set[str]:
    words = {id(word): word for sentence in sentences for word in sentence}.values()
    return {name for word in words for each in word.annotations for name, _ in each.properties}


def is_unknown(word: Segment) -> bool:
    return any(each.get(UNKNOWN) is not None for each in word.annotations)


def corrected_gold(gold: Iterable[Sentence], tags: TagMap | None) -> list[Sentence]:
    """With the changes of the map's [gold] section."""

    def corrected(reading: Annotation) -> Annotation:
        own = {f"lemma={fold(reading.lemma)}", *(f"{name}={value}" for name, value in reading.properties)}
        changes = next((entry.choices[0] for entry in entries if entry.needed <= own), None)
        if changes is None:
            return reading
        kept = [pair for pair in reading.properties if pair[0] not in dict(changes)]
        return Annotation(reading.lemma, [*kept, *(pair for pair in changes if pair[1])])

    def word_for(word: Segment) -> Segment:
        if id(word) not in known:
            readings = tuple(map(corrected, word.annotations))
            known[id(word)] = word if readings == word.annotations else Segment(word.surface, readings), word
        return known[id(word)][0]

    entries = tags.gold_entries if tags else []
    known: dict[int, tuple[Segment, Segment]] = {}
    return [with_segments(own, map(word_for, own), only_narrowed=True) if entries else own for own in gold]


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
            each.get(properties[0]) for own in gold[:500] for word in own for each in word.annotations
        }
        self._knows_classes = not categories.isdisjoint(_OPEN_CLASSES)
        self._known: dict[tuple[int, int], tuple[list[Reading], Segment, Segment]] = {}

    def _reading(self, annotation: Annotation) -> Reading:
        features = frozenset((name, value) for name in self.features if (value := tag_of(annotation, [name])))
        return Reading(fold(annotation.lemma), tag_of(annotation, self.properties), features)

    def readings(self, word: Segment, read: Segment | None = None) -> list[Reading]:
        """One for each annotation. Those that a tag map made of one reading of the word as it was `read`
        stand for that reading, which has only the features that they share."""
        read = read or word
        if (key := (id(word), id(read))) not in self._known:
            own, source, first = list(map(self._reading, word.annotations)), source_of(word), source_of(read)
            if source and first and source.parts and source.parts == first.parts and not source.before_edits:
                common: dict[int, frozenset[tuple[str, str]]] = {}
                for owner, each in zip(first.owners, map(self._reading, read.annotations), strict=True):
                    common[owner] = each.features & common.get(owner, each.features)
                own = [
                    each._replace(features=common[at]) for at, each in zip(source.owners, own, strict=True)
                ]
            self._known[key] = own, word, read
        return self._known[key][0]

    def is_right(self, reading: Reading, gold: Segment) -> bool:
        return any(self._fits(reading, each) for each in self.readings(gold))

    def _fits(self, reading: Reading, gold: Reading) -> bool:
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
        wanted, other = self._reading(gold.annotations[0]), gold.annotations[0]
        likeness = [
            (
                bool(own.category) and own.category == wanted.category,
                self._fits(own, wanted),
                own.lemma == wanted.lemma,
                len(own.features & wanted.features)
                - len(own.features - wanted.features)
                + sum(pair in other.properties for pair in each.properties if pair[0] not in self.features),
            )
            for each, own in zip(word.annotations, map(self._reading, word.annotations), strict=True)
        ]
        best = max(likeness)
        return [at for at, own in enumerate(likeness) if own == best and best[0]]
