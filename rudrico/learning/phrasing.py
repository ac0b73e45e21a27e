"""Findings as rules that read well: those that differ in one thing become one rule with alternatives."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from operator import itemgetter

from rudrico.core.stats.evidence import fact_of, is_negated, offset_of, slot_of
from rudrico.core.stats.layout import EDGE_FACT, FIRST_PAIR_SLOT, WORD_FACT
from rudrico.language import tree
from rudrico.learning.facts import Agreement, Facts, condition
from rudrico.learning.removals import Finding, Removal
from rudrico.workbench.logic import implies

_ANYTHING = tree.Test(())


def rules_of(findings: Sequence[Finding], facts: Facts) -> list[tree.Rule]:
    """The widest first."""
    families: dict[tuple[Removal, frozenset[int], int], list[tuple[Finding, tree.Test]]] = defaultdict(list)
    for finding in findings:
        for feature in sorted(finding.features):
            test = facts.tests[fact_of(feature)]
            if isinstance(test, tree.Test) and fact_of(feature) > WORD_FACT and not is_negated(feature):
                key = finding.removal, finding.features - {feature}, offset_of(feature)
                families[key].append((finding, test))
    left = dict.fromkeys(findings)
    rules = []
    for key in sorted(families, key=lambda key: -len(families[key])):
        _, shared, offset = key
        members = [(finding, test) for finding, test in families[key] if finding in left]
        if len(members) > 1:
            variants = [test for _, test in members]
            first, _ = members[0]
            rule = _rule(replace(first, features=shared), facts, offset, variants)
            rules.append((sum(finding.support for finding, _ in members), rule))
            for finding, _ in members:
                del left[finding]
    rules += [(finding.support, _rule(finding, facts)) for finding in left]
    return [rule for _, rule in sorted(rules, key=itemgetter(0), reverse=True)]


def name_of(rule: tree.Rule) -> str:
    """Such as `que-not-con`, `PER3-not-PER1` or `split-na`."""
    words = list(map(_subject, rule.body))
    first = rule.consequent[0]
    if isinstance(first, tree.Filter) and not first.keep and words[0] in ("", _subject(first.item)):
        words = []
    if isinstance(first, tree.Filter):
        words += ["is" if first.keep else "not", _subject(first.item)]
    else:
        words.insert(0, "join" if len(words) > 1 else "split")
    return "-".join(re.findall(r"[^\W_]+", " ".join(words)))


def _subject(item: tree.Item) -> str:
    for each in item.choices[0][0].conditions[:1]:
        if isinstance(value := each.values[0], tree.Text):
            return (
                value.value if value.value.isalpha() or each.name == tree.SURFACE else each.name + value.value
            )
    return ""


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
    target, anchor, keep = finding.removal
    tests[0] = [tree.Test((condition(*atom),)) for atom in (anchor, target)]
    edges = []
    suffix = ""
    for feature in sorted(
        finding.features, key=lambda feature: (is_negated(feature), slot_of(feature), feature)
    ):
        fact = facts.tests[fact_of(feature)]
        if isinstance(fact, Agreement):
            first, second = _agreement_tests(fact, facts.agreeing, suffix)
            offset = slot_of(feature) - FIRST_PAIR_SLOT  # of the pair's second word
            tests[offset - 1] += first
            tests[offset] += second
            suffix = "2"
        elif fact_of(feature) == EDGE_FACT:
            edges.append(offset_of(feature))
        else:
            tests[offset_of(feature)].append(replace(fact, negated=is_negated(feature)))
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
    removal = tree.Filter(tree.Item(((tree.Test((condition(*target),)),),)), keep=keep)
    at_start = any(edge < 0 for edge in edges)
    at_end = any(edge > 0 for edge in edges)
    return tree.Rule(
        (items[body],), (removal,), tuple(items[:body]), tuple(items[body + 1 :]), at_start, at_end
    )


def _listed(variants: Sequence[tree.Test]) -> list[tree.Test]:
    """`[surface='a'];[surface='b']` reads better as `[surface=('a';'b')]`."""
    lists: dict[object, list[tree.Test]] = defaultdict(list)
    for test in variants:
        is_plain = not (test.negated or test.every or test.conditions[1:])
        lists[test.conditions[0].name if is_plain else test].append(test)
    merged = []
    for first, *others in lists.values():
        values = [value for test in (first, *others) for value in test.conditions[0].values]
        listed = replace(first.conditions[0], values=tuple(sorted(values, key=_spelling)))
        merged.append(replace(first, conditions=(listed, *first.conditions[1:])))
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
    surface = next(
        (test for test in needed if test.conditions[0].name == tree.SURFACE and not test.negated), None
    )
    rest = [test for test in needed if test is not surface]
    if surface and rest and not rest[0].negated:
        return replace(rest[0], conditions=surface.conditions + rest[0].conditions), *rest[1:]
    return (surface, *rest) if surface else tuple(rest) or (_ANYTHING,)
