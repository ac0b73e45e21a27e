"""What each rule and each layer costs on a text, so that a slow rule can be found.

The engine looks at a rule only where bits say that it could match. Each such attempt is timed. A regular
expression costs elsewhere: it runs once for each distinct value, for all the rules that have it. So a rule's
expressions are timed apart, on all the distinct values of the text. That is the most that they can cost.
A Constraint Grammar's expressions belong to its sets and not to one rule, so they are not timed apart.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from time import perf_counter

from rudrico.core.program import Program
from rudrico.language import tree
from rudrico.model import Sentence, nfc
from rudrico.pipeline.loading import engine_for
from rudrico.workbench.readings import distinct_words
from rudrico.workbench.report import Row


@dataclass
class _Cost:
    attempts: int = 0
    edits: int = 0
    matching: float = 0.0  # in seconds
    regexes: float = 0.0

    def add(self, other: _Cost) -> None:
        self.attempts += other.attempts
        self.edits += other.edits
        self.matching += other.matching
        self.regexes += other.regexes

    def row(self, heading: str, name: str) -> Row:
        return {
            heading: name,
            "ms": round(1000 * (self.matching + self.regexes), 2),
            "regex_ms": round(1000 * self.regexes, 2),
            "attempts": self.attempts,
            "edits": self.edits,
        }


def _values_in(sentences: Sequence[Sentence]) -> dict[str, set[str]]:
    values: dict[str, set[str]] = defaultdict(set)
    for word in distinct_words(sentences):
        values[tree.SURFACE].add(nfc(word.surface))
        for reading in word.annotations:
            for name, value in ((tree.LEMMA, reading.lemma), *reading.properties):
                values[name].add(nfc(value))
    return values


def _regex_seconds(rule: tree.Rule, values: dict[str, set[str]]) -> float:
    seconds = 0.0
    for name, value in {(each.name, value) for each in rule.conditions for value in each.values}:
        if isinstance(value, tree.Regex):
            fullmatch = value.compiled().fullmatch
            started = perf_counter()
            for text in values[name]:
                fullmatch(text)
            seconds += perf_counter() - started
    return seconds


def _dearest_first(heading: str, costs: Sequence[tuple[str, _Cost]]) -> list[Row]:
    ordered = sorted(costs, key=lambda pair: -(pair[1].matching + pair[1].regexes))
    return [cost.row(heading, name) for name, cost in ordered]


def _layer_names(program: Program, rule_set: tree.RuleSet) -> Iterator[str]:
    """One for each rule, by its number. A grammar's sections count as its layers."""
    for checked in rule_set.rules:
        file, layer = checked.layer
        yield f"{program.file_names[file]}, layer {layer}"
    for grammar in program.grammars:
        sections = [f"SECTION {number}" for number in range(1, len(grammar.section_ends))]
        names = ["BEFORE-SECTIONS", *sections, "AFTER-SECTIONS", "inside WITH, or NULL-SECTION"]
        ends = [*grammar.section_ends, grammar.running_size]
        for index in range(grammar.size):
            yield f"{program.file_names[grammar.file_number]}, {names[bisect_right(ends, index)]}"


def costs_of(program: Program, rule_set: tree.RuleSet, sentences: Sequence[Sentence]) -> dict[str, list[Row]]:
    values = _values_in(sentences)
    costs = [_Cost(regexes=_regex_seconds(checked.rule, values)) for checked in rule_set.rules]
    costs += [_Cost() for grammar in program.grammars for _ in range(grammar.size)]

    def meter(rule: int, seconds: float, matches: bool) -> None:
        costs[rule].add(_Cost(attempts=1, edits=matches, matching=seconds))

    engine = engine_for(program)
    engine.meter_with(meter)
    for _ in engine.apply_all(sentences):
        pass
    layers: dict[str, _Cost] = defaultdict(_Cost)
    for name, cost in zip(_layer_names(program, rule_set), costs, strict=True):
        layers[name].add(cost)
    labels = [rule.label for rule in engine.all_rules()]
    return {
        "cost_of_layers": _dearest_first("layer", list(layers.items())),
        "cost_of_rules": _dearest_first("rule", list(zip(labels, costs, strict=True))),
    }
