"""Layer after layer, from the safest rules to the boldest, each learned on what the earlier ones leave."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rudrico.engine.compiler import compile_rules
from rudrico.engine.engine import Engine
from rudrico.language import tree
from rudrico.language.printer import rule_text
from rudrico.language.source import Source
from rudrico.learning.facts import Facts
from rudrico.learning.material import Outcome, Passage, Record, applied
from rudrico.learning.phrasing import rules_of
from rudrico.learning.search import find_rules
from rudrico.learning.segmentation import Learned, contractions, expansions
from rudrico.model import OFFSETS
from rudrico.taggers.base import Progress

# The precision that each layer's rules must be expected to have. A level recurs, because a layer makes
# its neighbours unambiguous and so gives the next one new evidence.
_LEVELS = (
    0.997,
    0.995,
    0.99,
    0.99,
    0.98,
    0.98,
    0.97,
    0.96,
    0.95,
    0.94,
    0.92,
    0.9,
    0.88,
    0.85,
    0.82,
    0.78,
    0.72,
    0.65,
    0.55,
)
_SEGMENTATION_PRECISION = 0.9
_HELD_OUT_EVERY = 5
_RUNS = 100  # sentences are held out in runs, because neighbours share their vocabulary
_SOURCE = Source("learned", "")


@dataclass(frozen=True)
class Layer:
    title: str
    rules: list[Learned]


@dataclass(frozen=True)
class Lesson:
    layers: list[Layer]
    held_out_sentences: int
    held_out: Record  # the removals there, of rules learned without those sentences

    def text(self) -> str:
        blocks = []
        for number, layer in enumerate([layer for layer in self.layers if layer.rules], 1):
            blocks.append(f"# ---- Layer {number}: {layer.title} ----\n")
            for rule, record in layer.rules:
                figures = f"# support {record.support}, precision {100 * record.precision:.1f}%"
                blocks.append(f"{figures}\n{rule_text(replace(rule, layer=number))}\n")
        return "\n".join(blocks)


def _engine(rules: Sequence[tree.Rule]) -> Engine:
    return Engine(compile_rules([tree.CheckedRule(rule, _SOURCE, 0) for rule in rules], [_SOURCE.name]))


def _layers(
    passages: Sequence[Passage], facts: Facts, levels: Sequence[float]
) -> Iterator[tuple[Layer, list[Passage]]]:
    for level in levels:
        rules = rules_of(find_rules(passages, facts, level), facts)
        # Rules in a layer act on each other's results, so only a run shows what each really does.
        while True:
            outcome = Outcome(_engine(rules), passages, facts.properties)
            records = [outcome.records[number] for number in range(len(rules))]
            sound = [
                (rule, own)
                for rule, own in zip(rules, records, strict=True)
                if own.support and own.precision >= 2 * level - 1
            ]
            if all(own.precision >= 2 * level - 1 for own in records):
                break
            rules = [rule for rule, _ in sound]
        passages = outcome.passages
        yield Layer(f"rules expected to be right {100 * level:g}% of the time", sound), outcome.passages


def _count_safe_layers(
    passages: Sequence[Passage], facts: Facts, precision: float, progress: Progress
) -> tuple[int, int, Record]:
    """How many layers keep the precision on sentences that they were not learned from."""
    run = max(1, len(passages) // _RUNS)
    is_held = [index // run % _HELD_OUT_EVERY == _HELD_OUT_EVERY - 1 for index in range(len(passages))]
    held_out = [passage for passage, held in zip(passages, is_held, strict=True) if held]
    rest = [passage for passage, held in zip(passages, is_held, strict=True) if not held]
    safe, at_safe, total = 0, Record(), Record()
    for count, (layer, _) in enumerate(_layers(rest, facts, _LEVELS), 1):
        progress("checking on held-out sentences", count, len(_LEVELS))
        outcome = Outcome(_engine([rule for rule, _ in layer.rules]), held_out, facts.properties)
        held_out = outcome.passages
        total = Record(total.support + outcome.scored.support, total.right + outcome.scored.right)
        if total.precision >= precision:
            safe, at_safe = count, total
        elif count > safe + 1 and total.support > 200:
            break
    return safe, len(held_out), at_safe


def learn(
    passages: Sequence[Passage], properties: Sequence[str], precision: float, progress: Progress
) -> Lesson:
    words = {id(word): word for passage in passages for word in passage.sentence}.values()
    names = {name for word in words for each in word.annotations for name, _ in each.properties} - set(
        OFFSETS
    )
    joins = contractions(passages, names, _SEGMENTATION_PRECISION)
    passages = applied(_engine([rule for rule, _ in joins]), passages)
    facts = Facts([passage.sentence for passage in passages], properties)
    count, held_out_sentences, held_out = _count_safe_layers(passages, facts, precision, progress)
    layers = [Layer("contractions", joins)]
    for layer, after in _layers(passages, facts, _LEVELS[:count]):
        progress("learning from all sentences", len(layers), count)
        layers.append(layer)
        passages = after
    layers.append(Layer("expansions", expansions(passages, names, properties[0], _SEGMENTATION_PRECISION)))
    return Lesson(layers, held_out_sentences, held_out)
