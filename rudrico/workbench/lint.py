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
from rudrico.language.typos import likely_typos
from rudrico.model import Annotation, Segment, Sentence, nfc
from rudrico.workbench.history import histories
from rudrico.workbench.logic import Logic
from rudrico.workbench.notation import sentence_with_gaps, surfaces_text
from rudrico.workbench.shadows import Shadows

_WITNESSES_PER_RULE = 8


class CorpusSummary:
    """The properties and values of a corpus, and the rules that fire on it."""

    def __init__(self, engine: Engine, sentences: Iterable[Sentence]) -> None:
        self.fired: set[int] = set()
        self.values: dict[str, set[str]] = defaultdict(set)
        self.repeating: set[str] = set()
        seen: set[tuple[tuple[str, str], ...]] = set()
        for history in histories(engine, sentences):
            sentence = history.sentence
            self.fired.update(edit.rule.number for edit in history.edits)
            self.fired.update(rule.number for loop in history.loops for rule in loop.rules)
            built = [segment for edit in history.edits if edit.kind != "choose" for segment in edit.after]
            seen.update(each.properties for segment in (*sentence, *built) for each in segment.annotations)
        for properties in seen:
            names = [nfc(name) for name, _ in properties]
            self.repeating.update(name for name in names if names.count(name) > 1)
            for name, (_, value) in zip(names, properties, strict=True):
                self.values[name].add(nfc(value))


def lint(rule_set: tree.RuleSet, corpus: CorpusSummary | None = None) -> list[RuleError]:
    """The warnings, in the order of the files. They are RuleErrors for the sake of their place."""
    changes = [c for checked in rule_set.rules for r in checked.rule.consequent for c in tree.changes_of(r)]
    added = [change.condition.name for change in changes if change.action == "+"]
    logic = Logic({OTHER_TAG, NEXT_LEMMA, *added, *(corpus.repeating if corpus else ())})
    shadows = Shadows(rule_set.rules, logic)
    warnings = [
        source.problem(each.at, f"@{each.name} is never used") for source, each in rule_set.unused_definitions
    ]
    for number, at, doubt in rule_set.doubts:
        source = rule_set.files[number].source
        warnings.append(RuleError(doubt, source.name) if at is None else source.problem(at, doubt))
    for number, checked in enumerate(rule_set.rules):
        warnings += [checked.source.problem(*typo) for typo in likely_typos(checked.rule)]
        earlier = shadows.examine(number)
        warning = _pointless(checked.rule, logic)
        if earlier and not warning:
            relation, other = earlier
            line, _ = other.source.position(other.rule.at)
            where = f"{other.source.name}:{line}"
            cause = (
                "a duplicate of" if relation == "duplicate" else "shadowed: its matches are always taken by"
            )
            warning = checked.rule.at, f"the rule is {cause} the one at {where}"
        if corpus and not warning and number not in corpus.fired:
            warning = checked.rule.at, "the rule never fired on the corpus"
        if warning:
            warnings.append(checked.source.problem(*warning))
    warnings += _loops(rule_set)
    warnings += _unknown_names(rule_set, corpus) if corpus else []
    order = {file.source.name: number for number, file in enumerate(rule_set.files)}
    return sorted(warnings, key=lambda each: (order[each.file or ""], each.line or 0, each.column or 0))


def _pointless(rule: tree.Rule, logic: Logic) -> tuple[int, str] | None:
    for item in rule.items:
        if item.counts[0] and all(map(logic.is_impossible, item.choices)):
            advice = "for two readings write [A][B], and for a choice [A];[B]"
            return item.at, f"the rule can never match: no word meets {item_text(item)[:80]} ({advice})"
    for negative in (*rule.not_left, *rule.not_right):
        if not negative.to_edge and not any(item.counts[0] or item.gaps for item in negative.items):
            cause = "this context may take no word, so it is always there: give it an item without a repeat"
            return negative.at, f"the rule can never match: {cause}"
    if len(rule.consequent) == len(rule.body) and all(
        rule.copied_place(result) == place and not result.changes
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
                reading.get(tree.LEMMA, surface),
                [(name, value) for name, value in reading.items() if name not in (tree.SURFACE, tree.LEMMA)],
            )
            for reading in readings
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
            needed: list[list[tree.Alternative]] = []
            gaps: dict[int, str] = {}
            for item in rule.items:
                gaps |= {len(needed): _example_value(item.gap_before)} if item.gap_before else {}
                needed += [item.choices] * item.counts[0]
                gaps |= {len(needed): _example_value(item.gap_after)} if item.gap_after else {}
            for choice in islice(product(*needed), _WITNESSES_PER_RULE):
                sentence = sentence_with_gaps(list(map(_witness, choice)), gaps)
                _, loops = engine.apply(sentence)
                for loop in loops:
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


def _tested(statement: tree.Statement) -> list[tree.Condition]:
    """The conditions that ask for something that the corpus should have."""
    if isinstance(statement, tree.Rule):
        results = statement.consequent
        chosen = [result.item for result in results if isinstance(result, tree.Filter | tree.Amend)]
        removed = [c.condition for result in results for c in tree.changes_of(result) if c.action == "-"]
        return _conditions([*statement.items, *statement.negative_items, *chosen]) + removed
    if isinstance(statement, tree.Definition) and isinstance(statement.meaning, tree.Item):
        return _conditions([statement.meaning])
    return []


def _suggestion(word: str, known: Sequence[str]) -> str:
    by_case = [each for each in known if each.lower() == word.lower()]
    same_letters = [each for each in known if sorted(each) == sorted(word)]
    close = by_case or same_letters or get_close_matches(word, known, 1)
    return f": did you mean `{close[0]}`?" if close else ""


def _unknown_names(rule_set: tree.RuleSet, corpus: CorpusSummary) -> Iterator[RuleError]:
    values = defaultdict(set, {name: set(seen) for name, seen in corpus.values.items()})
    for checked in rule_set.rules:
        results = checked.rule.consequent
        built = _conditions(r.item for r in results if isinstance(r, tree.New | tree.Addition))
        changed = [c.condition for r in results for c in tree.changes_of(r) if c.action != "-"]
        for condition in (*built, *changed):
            values[condition.name].update(nfc(v.value) for v in condition.values if isinstance(v, tree.Text))
    for file in rule_set.files:
        # As they were written, so that a definition's values are reported once, and where they stand.
        for statement in file.statements:
            for condition in _tested(statement):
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
