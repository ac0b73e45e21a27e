"""Layer after layer, from the safest rules to the boldest, each learned on what the earlier ones leave."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from rudrico.engine.engine import Engine
from rudrico.language import tree
from rudrico.language.printer import rule_text, statement_text
from rudrico.language.source import RuleSource
from rudrico.learning.facts import Facts
from rudrico.learning.habits import Habit, habits_in
from rudrico.learning.material import FilterRun, Passage, TrackRecord, applied, words_kept
from rudrico.learning.phrasing import name_of, rules_of
from rudrico.learning.removals import Removals
from rudrico.learning.segmentation import Learned, contractions, expansions
from rudrico.learning.truths import fold_of, protected_passage, with_truths
from rudrico.model import OFFSETS, Sentence
from rudrico.pipeline.loading import compile_sources
from rudrico.taggers.base import Progress
from rudrico.workbench.labelled import Labelled
from rudrico.workbench.readings import Criteria, names_in

# For each layer, the errors in a thousand that it may risk to settle a word. The steps are small, because a
# layer makes its neighbours unambiguous and so gives the next one new evidence.
_PRICES = (2, 4, 7, 11, 16, 22, 30, 40, 50, 60, 72, 85, 100, 115, 130, 150, 175, 200, 240, 290, 360, 450)
_SEGMENTATION_PRECISION = 0.9


class Aim(NamedTuple):
    """What must hold on held-out sentences: the share of removals that are right, and of words kept."""

    precision: float
    kept: float
    needs_context: bool
    only_chooses: bool  # no joins or splits
    ignored: Sequence[str]  # the properties that no rule may name


@dataclass(frozen=True)
class Layer:
    title: str
    rules: list[Learned]


@dataclass(frozen=True)
class Trial:
    """What so many layers did on sentences that they were not learned from."""

    layers: int
    sentences: int
    removals: TrackRecord
    words: TrackRecord


@dataclass(frozen=True)
class Lesson:
    layers: list[Layer]
    habits: Sequence[Habit]
    trial: Trial

    def text(self) -> str:
        blocks = []
        names = Counter[str]()
        for number, layer in enumerate([layer for layer in self.layers if layer.rules], 1):
            blocks.append(f"# ---- Layer {number}: {layer.title} ----\n")
            for rule, record in layer.rules:
                names[name := name_of(rule)] += 1
                named = replace(rule, layer=number, name=f"{name}-{names[name]}")
                figures = f"# support {record.support}, precision {100 * record.precision:.1f}%"
                blocks.append(f"{figures}\n{rule_text(named)}\n")
        lists = _definitions(self.habits, "".join(blocks))
        title = [
            "# ---- Lemmas that speak against a category: their own, or that of the word beside them ----\n"
        ]
        return "\n".join([*title * bool(lists), *lists, *blocks])


def _definitions(habits: Sequence[Habit], rules: str) -> list[str]:
    return [statement_text(habit.definition()) + "\n" for habit in habits if f"@{habit.name}" in rules]


def _engine(rules: Sequence[tree.Rule], habits: Sequence[Habit] = ()) -> Engine:
    """From their text, so that what is tried is what will be written."""
    text = "\n".join(map(rule_text, rules))
    return Engine(compile_sources([RuleSource("learned", "".join([*_definitions(habits, text), text]))]))


def _removals(passages: Sequence[Passage], criteria: Criteria, aim: Aim) -> Removals:
    sentences = [passage.sentence for passage in passages if not passage.is_protected]
    habits = habits_in(passages, criteria.properties[0])
    return Removals(
        passages, Facts(sentences, criteria.properties, aim.ignored, habits), criteria, aim.needs_context
    )


def _layers(passages: Sequence[Passage], removals: Removals) -> Iterator[tuple[Layer, list[Passage]]]:
    for price in (per_thousand / 1000 for per_thousand in _PRICES):
        rules = rules_of(removals.find(passages, price), removals.facts)
        # Rules in a layer act on each other's results, so only a run shows what each really does.
        while True:
            outcome = FilterRun(_engine(rules, removals.facts.habits), passages)
            faulty = outcome.breakers | {
                number
                for number, record in outcome.records.items()
                if record.support - record.right > 2 + 2 * price * record.support
            }
            if not faulty:
                break
            rules = [rule for number, rule in enumerate(rules) if number not in faulty]
        passages = outcome.passages
        used = [
            Learned(rule, outcome.records[number])
            for number, rule in enumerate(rules)
            if number in outcome.records
        ]
        yield Layer(f"rules that risk up to {100 * price:g}% of errors", used), outcome.passages


def _trial(passages: Sequence[Passage], criteria: Criteria, aim: Aim, progress: Progress) -> Trial:
    """As many layers as meet the aim."""
    is_held = [not each.is_protected and not fold_of(at, len(passages)) for at, each in enumerate(passages)]
    held_out = [passage for passage, held in zip(passages, is_held, strict=True) if held]
    rest = [passage for passage, held in zip(passages, is_held, strict=True) if not held]
    safe = Trial(0, len(held_out), TrackRecord(), words_kept(held_out))
    total = TrackRecord()
    removals = _removals(rest, criteria, aim)
    for count, (layer, _) in enumerate(_layers(rest, removals), 1):
        progress("checking on held-out sentences", count, len(_PRICES))
        outcome = FilterRun(_engine([rule for rule, _ in layer.rules], removals.facts.habits), held_out)
        held_out = outcome.passages
        kept = words_kept(outcome.passages)
        total = TrackRecord(total.support + outcome.scored.support, total.right + outcome.scored.right)
        if total.precision >= aim.precision and kept.precision >= aim.kept:
            safe = Trial(count, len(held_out), total, kept)
        elif kept.precision < aim.kept or (count > safe.layers + 1 and total.support > 200):
            break
    return safe


def learn(
    passages: Sequence[Passage],
    protected: Sequence[tuple[Labelled, Sentence]],
    criteria: Criteria,
    aim: Aim,
    progress: Progress,
) -> Lesson:
    names = names_in(passage.sentence for passage in passages) - {*OFFSETS, *aim.ignored}
    joins = [] if aim.only_chooses else contractions(passages, names, _SEGMENTATION_PRECISION)
    joiner = _engine([rule for rule, _ in joins])
    passages = with_truths(applied(joiner, passages), criteria, progress)
    for labelled, sentence in protected:
        joined, _ = joiner.apply(sentence)
        passages.append(protected_passage(labelled, joined))
    trial = _trial(passages, criteria, aim, progress)
    removals = _removals(passages, criteria, aim)
    layers = [Layer("joins", joins)]
    learned_layers = _layers(passages, removals)
    for count in range(trial.layers):
        progress("learning from all sentences", count, trial.layers)
        layer, passages = next(learned_layers)
        layers.append(layer)
    splits = (
        []
        if aim.only_chooses
        else expansions(passages, names, criteria.properties[0], _SEGMENTATION_PRECISION)
    )
    return Lesson([*layers, Layer("splits", splits)], removals.facts.habits, trial)
