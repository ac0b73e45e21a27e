"""The first RuDriCo's way of writing rules to the second's, wherever the result stays the same."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

from rudrico.language import tree

_KEEP = tree.Filter(tree.Item(((tree.Test(()),),)), keep=True)


def upgrade(file: tree.RuleFile) -> tree.RuleFile:
    statements: list[tree.Statement] = []
    for statement in file.statements:
        is_plain = isinstance(statement, tree.Rule) and not _has_later_forms(statement)
        statements.append(
            _upgraded(statement) if is_plain and isinstance(statement, tree.Rule) else statement
        )
        while len(statements) > 1 and (merged := _merged(statements[-2], statements[-1])):
            statements[-2:] = [merged]
    return tree.RuleFile(file.source, statements, file.comments)


def _has_later_forms(rule: tree.Rule) -> bool:
    """A rule with gaps, negative contexts or edits was not written for the first RuDriCo, and stays."""
    return rule.has_side_conditions or any(
        isinstance(result, tree.Amend | tree.Addition)
        or (isinstance(result, tree.Copy) and (result.changes or isinstance(result.source, tree.BodySurface)))
        for result in rule.consequent
    )


def _upgraded(rule: tree.Rule) -> tree.Rule:
    rule = _without_idle_variables(_with_contexts(replace(rule, old_syntax=False)))
    return _without_default_lemmas(_without_idle_variables(_with_plain_filters(rule)))


def _without_default_lemmas(rule: tree.Rule) -> tree.Rule:
    def cleaned(new: tree.New) -> tree.New:
        defaults = [
            replace(c, name=tree.LEMMA)
            for t in new.item.tests
            for c in t.conditions
            if c.name == tree.SURFACE
        ]
        return tree.New(_without(new.item, defaults.__contains__, tidy=False))

    return replace(
        rule, consequent=tuple(cleaned(r) if isinstance(r, tree.New) else r for r in rule.consequent)
    )


def _uses(rule: tree.Rule) -> Counter[tree.Variable]:
    sources = [result.source for result in rule.consequent if isinstance(result, tree.Copy)]
    copied = [source for source in sources if isinstance(source, tree.Variable)]
    return Counter([*copied, *(variable for item in rule.all_items() for variable in item.variables())])


def _lone_variable(condition: tree.Condition) -> tree.Variable | None:
    value = condition.values[0]
    return (
        value
        if isinstance(value, tree.Variable) and len(condition.values) == 1 and not condition.negated
        else None
    )


def _without(item: tree.Item, goes: Callable[[tree.Condition], bool], tidy: bool) -> tree.Item:
    def cleaned(tests: tree.Alternative) -> tree.Alternative:
        after = [replace(test, conditions=tuple(c for c in test.conditions if not goes(c))) for test in tests]
        needed = [
            new for new, old in zip(after, tests, strict=True) if new.conditions or new == old or not tidy
        ]
        return tuple(needed or after[:1])

    return replace(
        item, alternatives=tuple(cleaned(a) if isinstance(a, tuple) else a for a in item.alternatives)
    )


def _without_idle_variables(rule: tree.Rule) -> tree.Rule:
    uses = _uses(rule)

    def cleaned(items: tuple[tree.Item, ...]) -> tuple[tree.Item, ...]:
        return tuple(
            _without(
                item, lambda c: (variable := _lone_variable(c)) is not None and uses[variable] == 1, tidy=True
            )
            for item in items
        )

    return replace(rule, left=cleaned(rule.left), body=cleaned(rule.body), right=cleaned(rule.right))


def _with_plain_filters(rule: tree.Rule) -> tree.Rule:
    """Drops from a filter the variables that only say "the annotation that the body matched"."""
    uses = _uses(rule)
    results = list(rule.consequent)
    for place, result in enumerate(results):
        if not isinstance(result, tree.Filter) or len(rule.body[place].alternatives) != 1:
            continue
        matched = rule.body[place].tests
        redundant = {
            c for test in matched for c in test.conditions if c.name == tree.SURFACE and _is_plain(test)
        }
        for chosen in result.item.tests:
            for test in filter(_is_plain, matched):
                # Whatever meets the rest of the filter then meets this test too, and binds its own values.
                if set(test.conditions) - redundant <= set(chosen.conditions):
                    redundant |= {c for c in test.conditions if (v := _lone_variable(c)) and uses[v] == 2}
        results[place] = replace(result, item=_without(result.item, redundant.__contains__, tidy=False))
    return replace(rule, consequent=tuple(results))


def _is_plain(test: tree.Test) -> bool:
    return not (test.negated or test.every)


def _with_contexts(rule: tree.Rule) -> tree.Rule:
    """Segments that are copied to where they stood become contexts, or `[]+` among filters."""
    stays = [
        isinstance(r, tree.Copy) and rule.copied_place(r) == place for place, r in enumerate(rule.consequent)
    ]
    others = [result for result, stay in zip(rule.consequent, stays, strict=True) if not stay]
    values = [
        v
        for r in others
        if isinstance(r, tree.New)
        for t in r.item.tests
        for c in t.conditions
        for v in c.values
    ]
    # New segments take their offsets from the ends of the body, and `@1` counts from its start.
    if len(rule.consequent) != len(rule.body) or any(isinstance(value, tree.BodySurface) for value in values):
        return rule
    if not others or any(isinstance(result, tree.Copy) for result in others):
        return rule
    first = stays.index(False)
    last = len(stays) - stays[::-1].index(False)
    if first and _would_take_a_capital(rule.consequent[first]):
        first -= 1
    filters = all(isinstance(result, tree.Filter) for result in others)
    results = [_KEEP if stays[place] and filters else rule.consequent[place] for place in range(first, last)]
    return replace(
        rule,
        left=rule.left + rule.body[:first],
        body=rule.body[first:last],
        right=rule.body[last:] + rule.right,
        consequent=tuple(results),
    )


def _would_take_a_capital(result: tree.Result) -> bool:
    """As the consequent's first item, a new surface follows the capital of the word it replaces."""
    conditions = (
        [c for test in result.item.tests for c in test.conditions] if isinstance(result, tree.New) else []
    )
    return any(
        condition.name == tree.SURFACE
        and not condition.joined
        and not isinstance(value := condition.values[0], tree.Variable)
        and not (isinstance(value, tree.Text) and value.value[:1] == value.value[:1].title())
        for condition in conditions
    )


def _merged(one: tree.Statement, other: tree.Statement) -> tree.Rule | None:
    if not (isinstance(one, tree.Rule) and isinstance(other, tree.Rule)):
        return None
    if _has_later_forms(one) or _has_later_forms(other):
        return None
    frames = [
        (r.layer or 0, r.name, r.consequent, len(r.left), len(r.body), len(r.right), r.at_start, r.at_end)
        for r in (one, other)
    ]
    if frames[0] != frames[1]:
        return None
    differing = [index for index, (a, b) in enumerate(zip(one.items, other.items, strict=True)) if a != b]
    if len(differing) != 1:
        return None
    a = one.items[differing[0]]
    b = other.items[differing[0]]
    # With repeats, two rules take turns in another order than one rule's ways of matching do.
    order_matters = any(item.repeat for item in one.left) or (any(i.repeat for i in one.right) and _uses(one))
    if a.repeat or b.repeat or a.variables() or b.variables() or order_matters:
        return None
    items = list(one.items)
    items[differing[0]] = replace(a, alternatives=tuple(dict.fromkeys(a.alternatives + b.alternatives)))
    start = len(one.left)
    stop = len(one.left) + len(one.body)
    return replace(
        one,
        left=tuple(items[:start]),
        body=tuple(items[start:stop]),
        right=tuple(items[stop:]),
        end=other.end,
    )
