"""Findings as rules that read well: those that differ in one thing become one rule with alternatives."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from rudrico.language import tree
from rudrico.learning.facts import Agreement, Atom, Facts, condition
from rudrico.learning.search import EDGE, Feature, Finding
from rudrico.workbench.logic import implies

_ANYTHING = tree.Test(())


def rules_of(findings: Sequence[Finding], facts: Facts) -> list[tree.Rule]:
    """The widest first."""
    families: dict[tuple[Atom, Atom, frozenset[Feature], int], list[tuple[Finding, int]]] = defaultdict(list)
    for finding in findings:
        for offset, fact in sorted(finding.features, key=repr):
            if isinstance(fact, int) and fact != EDGE:
                families[finding.target, finding.anchor, finding.features - {(offset, fact)}, offset].append(
                    (finding, fact)
                )
    left = dict.fromkeys(findings)
    rules = []
    for (_, _, shared, offset), family in sorted(families.items(), key=lambda pair: -len(pair[1])):
        members = [(finding, fact) for finding, fact in family if finding in left]
        if len(members) > 1:
            variants = [facts.tests[fact] for _, fact in members]
            rule = _rule(replace(members[0][0], features=shared), facts, offset, variants)
            rules.append((sum(finding.support for finding, _ in members), rule))
            for finding, _ in members:
                del left[finding]
    rules += [(finding.support, _rule(finding, facts)) for finding in left]
    return [rule for _, rule in sorted(rules, key=lambda pair: -pair[0])]


def _agreement_tests(
    agreement: Agreement, names: Sequence[str], suffix: str
) -> tuple[list[tree.Test], list[tree.Test]]:
    def variable(number: int, name: str) -> tree.Variable:
        return tree.Variable(
            (name.title() if re.fullmatch("[A-Za-z]+", name) else f"Value{number}_") + suffix
        )

    shared = [tree.Condition(name, (variable(number, name),)) for number, name in enumerate(names)]
    second = tree.Test((condition(*agreement.second), *shared), negated=not agreement.holds)
    present = [] if agreement.holds else [tree.Test((condition(*agreement.second),))]
    return [tree.Test((condition(*agreement.first), *shared))], [*present, second]


def _rule(finding: Finding, facts: Facts, varied: int = 0, variants: Sequence[tree.Test] = ()) -> tree.Rule:
    tests: dict[int, list[tree.Test]] = defaultdict(list)
    tests[0] = [tree.Test((condition(*atom),)) for atom in (finding.anchor, finding.target)]
    edges = []
    suffix = ""
    for offset, fact in sorted(finding.features, key=lambda feature: (feature[0], repr(feature[1]))):
        if isinstance(fact, Agreement):
            first, second = _agreement_tests(fact, facts.agreeing, suffix)
            tests[offset] += first
            tests[offset + 1] += second
            suffix = "2"
        elif fact == EDGE:
            edges.append(offset)
        else:
            tests[offset].append(facts.tests[fact])
    used = [*tests, varied, *(edge + 1 if edge < 0 else edge - 1 for edge in edges)]
    items = [
        tree.Item(
            tuple(
                _tidy([*tests[offset], variant])
                for variant in (_listed(variants) if offset == varied else [_ANYTHING])
            )
        )
        for offset in range(min(used), max(used) + 1)
    ]
    body = -min(used)
    removal = tree.Filter(tree.Item(((tree.Test((condition(*finding.target),)),),)), keep=False)
    at_start, at_end = any(edge < 0 for edge in edges), any(edge > 0 for edge in edges)
    return tree.Rule(
        (items[body],), (removal,), tuple(items[:body]), tuple(items[body + 1 :]), at_start, at_end
    )


def _listed(variants: Sequence[tree.Test]) -> list[tree.Test]:
    """`[surface='a'];[surface='b']` reads better as `[surface=('a';'b')]`."""
    lists: dict[object, list[tree.Test]] = defaultdict(list)
    for test in variants:
        lists[test if test.negated or test.every else test.conditions[0].name].append(test)
    merged = []
    for first, *others in lists.values():
        values = [value for test in (first, *others) for value in test.conditions[0].values]
        merged.append(
            replace(
                first, conditions=(replace(first.conditions[0], values=tuple(sorted(values, key=_spelling))),)
            )
        )
    return merged or [_ANYTHING]


def _spelling(value: tree.Value) -> str:
    return value.value if isinstance(value, tree.Text) else "~" + getattr(value, "pattern", "")


def _tidy(tests: Sequence[tree.Test]) -> tree.Alternative:
    """Leaves out what other tests imply, and puts the surface into the first bracket."""
    distinct = [test for test in dict.fromkeys(tests) if test.conditions]
    needed = [
        test
        for test in distinct
        if test.negated
        or test.every
        or not any(
            other != test and not other.negated and implies(other.conditions, test.conditions)
            for other in distinct
        )
    ]
    surface = next((test for test in needed if test.conditions[0].name == tree.SURFACE), None)
    rest = [test for test in needed if test is not surface]
    if surface and rest and not rest[0].negated:
        return replace(rest[0], conditions=surface.conditions + rest[0].conditions), *rest[1:]
    return (surface, *rest) if surface else tuple(rest) or (_ANYTHING,)
