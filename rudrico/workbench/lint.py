"""Warnings about rules that load, but cannot be what their writer meant."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from itertools import groupby, islice, product

from rudrico.engine.compiler import compile_rules
from rudrico.engine.engine import Engine
from rudrico.errors import RuleError
from rudrico.formats.tagmap import NEXT_LEMMA, OTHER_TAG
from rudrico.language import tree
from rudrico.language.printer import item_text, quoted
from rudrico.model import Annotation, Segment, Sentence, nfc
from rudrico.workbench.history import History
from rudrico.workbench.logic import Logic
from rudrico.workbench.notation import surfaces_text
from rudrico.workbench.shadows import Shadows

_WITNESSES_PER_RULE = 8


class Vocabulary:
    """The properties and values of a corpus, and the rules that fire on it."""

    def __init__(self, engine: Engine, sentences: Iterable[Sentence]) -> None:
        self.fired: set[int] = set()
        self.values: dict[str, set[str]] = defaultdict(set)
        self.repeating: set[str] = set()
        seen: set[tuple[tuple[str, str], ...]] = set()
        for sentence in sentences:
            history = History(engine, sentence)
            self.fired.update(edit.rule.number for edit in history.edits)
            self.fired.update(rule.number for loop in history.loops for rule in loop.rules)
            built = [segment for edit in history.edits if edit.kind != "choose" for segment in edit.after]
            seen.update(each.properties for segment in (*sentence, *built) for each in segment.annotations)
        for properties in seen:
            names = [nfc(name) for name, _ in properties]
            self.repeating.update(name for name in names if names.count(name) > 1)
            for name, (_, value) in zip(names, properties, strict=True):
                self.values[name].add(nfc(value))


def lint(rule_set: tree.RuleSet, corpus: Vocabulary | None = None) -> list[RuleError]:
    """The warnings, in the order of the files. They are RuleErrors for the sake of their place."""
    logic = Logic({OTHER_TAG, NEXT_LEMMA, *(corpus.repeating if corpus else ())})
    shadows = Shadows(rule_set.rules, logic)
    warnings = [
        source.problem(each.at, f"@{each.name} is never used") for source, each in rule_set.unused_definitions
    ]
    for number, checked in enumerate(rule_set.rules):
        earlier = shadows.examine(number)
        found = _pointless(checked.rule, logic)
        if earlier and not found:
            where = f"{earlier[1].source.name}:{earlier[1].source.position(earlier[1].rule.at)[0]}"
            cause = (
                "a duplicate of" if earlier[0] == "duplicate" else "shadowed: its matches are always taken by"
            )
            found = checked.rule.at, f"the rule is {cause} the one at {where}"
        if corpus and not found and number not in corpus.fired:
            found = checked.rule.at, "the rule never fired on the corpus"
        if found:
            warnings.append(checked.source.problem(*found))
    warnings += _loops(rule_set)
    warnings += _unknown_names(rule_set, corpus) if corpus else []
    order = {file.source.name: number for number, file in enumerate(rule_set.files)}
    return sorted(warnings, key=lambda each: (order[each.file or ""], each.line or 0, each.column or 0))


def _pointless(rule: tree.Rule, logic: Logic) -> tuple[int, str] | None:
    for item in rule.items:
        if not item.repeat and all(map(logic.is_impossible, item.choices)):
            advice = "for two readings write [A][B], and for a choice [A];[B]"
            return item.at, f"the rule can never match: no word meets {item_text(item)[:80]} ({advice})"
    if len(rule.consequent) == len(rule.body) and all(
        rule.copied_place(result) == place
        if isinstance(result, tree.Copy)
        else isinstance(result, tree.Filter)
        and all(logic.never_splits(t, result.item.tests) for t in rule.body[place].choices)
        for place, result in enumerate(rule.consequent)
    ):
        return (
            rule.at,
            "the rule can never change anything: it keeps all of a word's readings, or would keep none",
        )
    return None


def _example_value(condition: tree.Condition) -> str:
    texts = [value.value for value in condition.values if isinstance(value, tree.Text)]
    return texts[0] if texts and not condition.negated else "x"


def _witness(tests: tree.Alternative) -> Segment:
    """A word that probably meets the tests."""
    present = [test for test in tests if not test.negated]
    shared = [c for test in present for c in test.conditions if test.every or c.name == tree.SURFACE]
    readings = [{c.name: _example_value(c) for c in (*test.conditions, *shared)} for test in present] or [{}]
    surface = readings[0].get(tree.SURFACE, "x")
    return Segment(
        surface,
        [
            Annotation(
                own.get(tree.LEMMA, surface),
                [p for p in own.items() if p[0] not in (tree.SURFACE, tree.LEMMA)],
            )
            for own in readings
        ],
    )


def _loops(rule_set: tree.RuleSet) -> Iterator[RuleError]:
    """Runs each layer on words made to fit its own rules, so every loop that is reported is a real one."""
    names = [file.source.name for file in rule_set.files]
    for _, group in groupby(rule_set.rules, key=lambda checked: checked.layer):
        layer = list(group)
        builders = [c.rule for c in layer if not all(isinstance(r, tree.Filter) for r in c.rule.consequent)]
        engine = Engine(compile_rules(layer if builders else [], names))
        reported: set[int] = set()
        for rule in builders:
            needed = [item.choices for item in rule.items if not item.repeat]
            for choice in islice(product(*needed), _WITNESSES_PER_RULE):
                sentence = Sentence(map(_witness, choice))
                for loop in engine.apply(sentence)[1]:
                    if (first := loop.rules[0].number) not in reported:
                        reported.add(first)
                        cause = f"on {surfaces_text(sentence)!r} this layer meets {loop}"
                        advice = "Put rules that feed each other in separate layers"
                        yield layer[first].source.problem(layer[first].rule.at, f"{cause}. {advice}")


def _conditions(items: Iterable[tree.Item]) -> list[tree.Condition]:
    return [
        c
        for item in items
        for test in item.tests
        for c in test.conditions
        if c.name not in (tree.SURFACE, tree.LEMMA)
    ]


def _suggestion(word: str, known: Sequence[str]) -> str:
    by_case = [each for each in known if each.lower() == word.lower()]
    same_letters = [each for each in known if sorted(each) == sorted(word)]
    close = by_case or same_letters or get_close_matches(word, known, 1)
    return f": did you mean `{close[0]}`?" if close else ""


def _unknown_names(rule_set: tree.RuleSet, corpus: Vocabulary) -> Iterator[RuleError]:
    values = defaultdict(set, {name: set(own) for name, own in corpus.values.items()})
    for checked in rule_set.rules:
        for condition in _conditions(r.item for r in checked.rule.consequent if isinstance(r, tree.New)):
            values[condition.name].update(nfc(v.value) for v in condition.values if isinstance(v, tree.Text))
    for file in rule_set.files:
        # As they were written, so that a definition's values are reported once, and where they stand.
        for statement in file.statements:
            if isinstance(statement, tree.Rule):
                items = [
                    *statement.items,
                    *(r.item for r in statement.consequent if isinstance(r, tree.Filter)),
                ]
            else:
                items = [statement.meaning] if isinstance(statement.meaning, tree.Item) else []
            for condition in _conditions(items):
                name = condition.name
                if name not in values:
                    known = [*sorted(values), tree.SURFACE, tree.LEMMA]
                    yield file.source.problem(
                        condition.at, f"`{name}` never occurs in the corpus{_suggestion(name, known)}"
                    )
                    continue
                for value in condition.values:
                    if isinstance(value, tree.Text) and nfc(value.value) not in values[name]:
                        cause = f"`{name}={quoted(value.value)}` never occurs in the corpus"
                        yield file.source.problem(
                            value.at, cause + _suggestion(value.value, sorted(values[name]))
                        )
