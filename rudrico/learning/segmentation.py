"""Contractions and expansions, from the places where gold is tokenised otherwise than the text."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from rudrico.language import tree
from rudrico.learning.facts import Atom, can_be_written, condition
from rudrico.learning.material import Passage, TrackRecord
from rudrico.model import Segment, fold, nfc, spans_of
from rudrico.taggers.lexicon import commonest
from rudrico.workbench.readings import tags_of

_LEAST_SUPPORT = 2
_LEAST_WORDS_FOR_A_PATTERN = 4


class Learned(NamedTuple):
    rule: tree.Rule
    record: TrackRecord


def _item(*conditions: tree.Condition, every: bool = False) -> tree.Item:
    return tree.Item(((tree.Test(conditions, every=every),),))


def _usual_reading(words: Sequence[Segment], names: Collection[str], surface: str) -> list[tree.Condition]:
    """The commonest lemma and properties of these gold words, of the properties that the text has too."""
    readings: Counter[tuple[Atom, ...]] = Counter()
    for annotation in (word.annotations[0] for word in words if word.annotations):
        lemma = [(tree.LEMMA, annotation.lemma)] * (annotation.lemma not in (surface, "_"))
        pairs = [*lemma, *((name, value) for name, value in annotation.properties if name in names)]
        readings[tuple(pair for pair in pairs if can_be_written("".join(pair)))] += 1
    return [condition(*atom) for atom in (commonest(readings) if readings else ())]


def _usual_surface(words: Sequence[Segment]) -> str:
    surfaces = Counter(word.surface for word in words)
    return next((surface for surface in surfaces if surface.islower()), commonest(surfaces))


def contractions(passages: Sequence[Passage], names: Collection[str], precision: float) -> list[Learned]:
    """The longest first, since the first rule wins."""
    joined: dict[tuple[str, ...], list[Segment]] = defaultdict(list)
    texts = [[fold(word.surface) for word in passage.sentence] for passage in passages]
    for passage, text in zip(passages, texts, strict=True):
        spans = spans_of(passage.sentence)
        for link in (link for link in passage.links if len(link.words) > 1 == len(link.gold)):
            inside = [
                at for at, (first, last) in enumerate(spans) if first in link.words and last in link.words
            ]
            if len(inside) > 1 and can_be_written("".join(words := tuple(text[inside[0] : inside[-1] + 1]))):
                joined[words].append(link.gold[0])
    frequent = {words for words, golds in joined.items() if len(golds) >= _LEAST_SUPPORT}
    seen: Counter[tuple[str, ...]] = Counter()
    learned = []
    for length in sorted(set(map(len, frequent)), reverse=True):
        places = [
            (text, at)
            for text in texts
            for at in range(len(text) - length + 1)
            if tuple(text[at : at + length]) in frequent
        ]
        seen.update(tuple(text[at : at + length]) for text, at in places)
        accepted = {
            words
            for words in frequent
            if len(words) == length and len(joined[words]) >= precision * seen[words]
        }
        for words in sorted(accepted, key=lambda words: (-seen[words], words)):
            surface = _usual_surface(joined[words])
            spelled = [] if fold(surface) == " ".join(words) else [condition(tree.SURFACE, surface)]
            new = tree.New(_item(*spelled, *_usual_reading(joined[words], names, surface)))
            body = tuple(_item(condition(tree.SURFACE, word)) for word in words)
            learned.append(
                Learned(
                    tree.Rule(body, (new,)),
                    TrackRecord(max(seen[words], len(joined[words])), len(joined[words])),
                )
            )
        # What a longer rule takes is no evidence against a shorter one.
        for text, at in places:
            if tuple(text[at : at + length]) in accepted:
                text[at : at + length] = [""] * length
    return learned


Occurrence = tuple[Segment, Sequence[Segment]]


class _Guard(NamedTuple):
    conditions: list[tree.Condition]
    every: bool  # whether all the word's readings must meet them
    record: TrackRecord


def _best_guard(
    occurrences: Sequence[Occurrence], is_right: Sequence[bool], main: str, precision: float
) -> _Guard | None:
    """The weakest demand on the word's category under which the split is right often enough."""
    tags = [tags_of(word, [main]) for word, _ in occurrences]
    first_parts = Counter(
        tag
        for (_, gold), right in zip(occurrences, is_right, strict=True)
        if right
        for tag in sorted(tags_of(gold[0], [main]))
    )
    guards: list[tuple[list[tree.Condition], bool, list[bool]]] = [([], False, [True] * len(tags))]
    for tag, _ in first_parts.most_common(1):
        guards.append(([condition(main, tag)], False, [tag in of_word for of_word in tags]))
        guards.append(([condition(main, tag)], True, [of_word == {tag} for of_word in tags]))
    for conditions, every, fires in guards:
        record = TrackRecord(sum(fires), sum(a and b for a, b in zip(fires, is_right, strict=True)))
        if record.right >= _LEAST_SUPPORT and record.precision >= precision:
            return _Guard(conditions, every, record)
    return None


def _parts(gold: Sequence[Segment]) -> tuple[str, ...]:
    return tuple(fold(word.surface) for word in gold)


def _new_part(golds: Sequence[Segment], names: Collection[str]) -> tree.New:
    surface = _usual_surface(golds)
    if len(set(golds)) > 1 or not surface.isupper():
        surface = surface.lower()
    return tree.New(_item(condition(tree.SURFACE, surface), *_usual_reading(golds, names, surface)))


def _ending_of(surface: str, parts: tuple[str, ...]) -> tuple[str, str] | None:
    """For a split into a stem and an ending: what stands between them, and the ending."""
    if len(parts) == 2:
        stem, ending = parts
        if surface.startswith(stem) and surface[len(stem) :].endswith(ending):
            return surface[len(stem) : len(surface) - len(ending)], ending
    return None


def _by_ending(
    by_surface: dict[str, list[Occurrence]], names: Collection[str], main: str, precision: float
) -> Iterator[tuple[Learned, str]]:
    """Rules such as "split off -se", which also serve words that the corpus lacks."""
    stems: dict[tuple[str, str], set[str]] = defaultdict(set)
    for surface, occurrences in by_surface.items():
        for ending in filter(None, (_ending_of(surface, _parts(gold)) for _, gold in occurrences)):
            stems[ending].add(surface)
    for ending in sorted(stems, key=lambda ending: (-len("".join(ending)), ending)):
        text = "".join(ending)
        if len(stems[ending]) < _LEAST_WORDS_FOR_A_PATTERN:
            continue
        occurrences = [
            each
            for surface, of_surface in by_surface.items()
            if surface[1:].endswith(text)
            for each in of_surface
        ]
        is_right = [_ending_of(fold(word.surface), _parts(gold)) == ending for word, gold in occurrences]
        if guard := _best_guard(occurrences, is_right, main, precision):
            pattern = tree.Regex("(?P<Stem>.+)" + re.sub(r"[^\w'-]", r"\\\g<0>", text), ignore_case=True)
            carried = [tree.Condition(tree.LEMMA, (tree.Variable("Lemma"),))]
            carried += guard.conditions or [tree.Condition(main, (tree.Variable("Tag"),))]
            tests = [tree.Test((tree.Condition(tree.SURFACE, (pattern,)), *carried))]
            tests += [tree.Test(tuple(guard.conditions), every=True)] * guard.every
            stem = tree.New(_item(tree.Condition(tree.SURFACE, (tree.Variable("Stem"),)), *carried))
            seconds = [gold[1] for (_, gold), right in zip(occurrences, is_right, strict=True) if right]
            yield (
                Learned(
                    tree.Rule((tree.Item((tuple(tests),)),), (stem, _new_part(seconds, names))), guard.record
                ),
                text,
            )


def expansions(
    passages: Sequence[Passage], names: Collection[str], main: str, precision: float
) -> list[Learned]:
    by_surface: dict[str, list[Occurrence]] = defaultdict(list)
    for passage in passages:
        for word, gold in zip(passage.sentence, passage.gold_words(), strict=True):
            if gold and can_be_written(word.surface):
                by_surface[fold(word.surface)].append((word, gold))
    general = list(_by_ending(by_surface, names, main, precision))
    splits = {
        surface: Counter(_parts(gold) for _, gold in occurrences if len(gold) > 1)
        for surface, occurrences in by_surface.items()
    }
    learned = []
    for surface, parts in ((surface, commonest(counts)) for surface, counts in splits.items() if counts):
        ending = _ending_of(surface, parts)
        # A part that is itself split could bring the word back, without end.
        if any(splits.get(part) and len(part) >= len(surface) for part in parts) or not can_be_written(
            "".join(parts)
        ):
            continue
        is_right = [_parts(gold) == parts for _, gold in by_surface[surface]]
        guard = _best_guard(by_surface[surface], is_right, main, precision)
        if guard and not (ending and any(text == "".join(ending) for _, text in general)):
            golds = [gold for (_, gold), right in zip(by_surface[surface], is_right, strict=True) if right]
            news = tuple(_new_part(column, names) for column in zip(*golds, strict=True))
            body = _item(condition(tree.SURFACE, nfc(surface)), *guard.conditions, every=guard.every)
            learned.append(Learned(tree.Rule((body,), news), guard.record))
    learned.sort(key=lambda each: -each.record.support)
    return learned + [pair for pair, _ in general]
