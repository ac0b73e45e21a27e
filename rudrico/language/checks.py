"""Everything a rule must meet beyond its syntax. Rules arrive here with their definitions spelled out."""

from __future__ import annotations

from rudrico import limits
from rudrico.language import tree
from rudrico.language.advice import FOR_NOT
from rudrico.language.definitions import Report


def check_definition(meaning: tuple[tree.Value, ...] | tree.Item, report: Report) -> None:
    if not isinstance(meaning, tree.Item):
        meaning = tree.Item(((tree.Test((tree.Condition("", meaning),)),),))
    _check_tests(meaning, report)
    for variable in meaning.variables():
        if _is_variable(variable, report):
            report(variable.at, f"a definition cannot hold a variable such as {variable.name}")


def check_rule(rule: tree.Rule, report: Report) -> None:
    matched = sum(item.counts[1] or item.counts[0] + 1 for item in (*rule.items, *rule.negative_items))
    if max(matched, len(rule.consequent)) > limits.RULE_ITEMS:
        report(rule.at, f"the rule has more than the limit of {limits.RULE_ITEMS} items")
        return
    scope = _VariableScope(report)
    for item in rule.items:
        _check_tests(item, report)
        scope.read(item)
    for item in rule.negative_items:
        _check_tests(item, report)
        for variable in item.variables():
            scope.use(variable, "a negative context binds nothing, so bind it in the body or a plain context")
    for item in rule.body:
        if item.repeat:
            cause = f"`{item.repeat}` may stand only in a context: the body has a fixed length"
            report(item.at, cause + f". {FOR_NOT}" * is_optional_negation(item))
    _check_gaps(rule, report)
    for result in rule.consequent:
        _check_result(result, rule, scope, report)
    placed = [result for result in rule.consequent if not isinstance(result, tree.Copy | tree.New)]
    if placed and len(rule.consequent) != len(rule.body):
        counts = f"as many items as the body ({len(rule.body)}), but it has {len(rule.consequent)}"
        if isinstance(placed[0], tree.Filter):
            cause = f"with `+` or `-` the consequent needs {counts}: write []+ for a word that stays"
            report(placed[0].item.at, f"{cause}, or move it to a context")
        else:
            cause = f"with `[…]{{…}}` or `&` the consequent needs {counts}"
            report(placed[0].item.at, f"{cause}: in a join or a split, change a copy, as in @1*{{CAT='x'}}")


def is_optional_negation(item: tree.Item) -> bool:
    return item.repeat == "?" and all(test.negated for test in item.tests)


def _check_result(result: tree.Result, rule: tree.Rule, scope: _VariableScope, report: Report) -> None:
    for change in tree.changes_of(result):
        _check_change(change, rule, report)
        for variable in change.condition.variables():
            scope.use(variable)
    if isinstance(result, tree.Copy):
        source = result.source
        if isinstance(source, tree.BodySurface) and rule.copied_place(result) is None:
            report(source.at, f"a copy is of one word of the body, from @1* to @{len(rule.body)}*")
        elif isinstance(source, tree.Variable) and scope.use(source) and rule.copied_place(result) is None:
            cause = f"{source.name}* needs a word of the body that binds surface={source.name}"
            report(source.at, f"{cause}; contexts are never copied")
        return
    if isinstance(result, tree.Filter | tree.Amend):
        _check_filter(result.item, report)
    else:
        _check_new(result, rule, report)
    for variable in result.item.variables():
        scope.use(variable)


def _check_change(change: tree.Change, rule: tree.Rule, report: Report) -> None:
    condition = change.condition
    name = change.condition.name
    if name in (tree.SURFACE, tree.LEMMA) and change.action != "=":
        report(condition.at, f"there is always one {name}, so it can only be set: write {name}='…'")
    _check_new_value(condition, rule, "a change", ": tests stand in the brackets before it", report)


def _check_gaps(rule: tree.Rule, report: Report) -> None:
    ends = [rule.items[0].gap_before, rule.items[-1].gap_after] if rule.items else []
    ends += [negative.items[0].gap_before for negative in rule.not_left if negative.items]
    ends += [negative.items[-1].gap_after for negative in rule.not_right if negative.items]
    for gap in filter(None, ends):
        report(gap.at, tree.LONE_GAP)
    for gap in (gap for item in (*rule.items, *rule.negative_items) for gap in item.gaps):
        if gap.variables() or any(isinstance(value, tree.BodySurface) for value in gap.values):
            report(gap.at, "a gap is a string or a pattern, as in <'-'> or </-+/>, and holds no variable")


def _is_variable(variable: tree.Variable, report: Report) -> bool:
    if not variable.name[0].isupper():
        report(variable.at, f"a value needs quotes: write '{variable.name}' (variables start with a capital)")
    return variable.name[0].isupper()


class _VariableScope:
    """The variables bound so far, reading a rule from left to right."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._bound: set[str] = set()
        self._partly_bound: set[str] = set()

    def read(self, item: tree.Item) -> None:
        bound = [self._read_alternative(tests, item) for tests in item.choices]
        if any(bound):
            self._bound |= set.intersection(*bound)
            self._partly_bound |= set.union(*bound) - self._bound

    def _read_alternative(self, tests: tree.Alternative, item: tree.Item) -> set[str]:
        bound_here: set[str] = set()
        for test in tests:
            for condition in test.conditions:
                for variable in condition.variables():
                    if variable.name in self._partly_bound:
                        self.use(variable)
                    elif variable.name not in self._bound | bound_here and _is_variable(
                        variable, self._report
                    ):
                        bound_here.add(variable.name)
                        if obstacle := _obstacle_to_binding(item, test, condition):
                            cause = f"{variable.name} first occurs {obstacle}, where it cannot get a value"
                            self._report(variable.at, f"{cause}: bind it earlier, in a plain test")
        return bound_here

    def use(self, variable: tree.Variable, repair: str = "bind it before `-->`") -> bool:
        name = variable.name
        if name in self._partly_bound:
            self._report(
                variable.at, f"{name} is bound in only some alternatives of its item: bind it in all"
            )
        elif name not in self._bound and _is_variable(variable, self._report):
            self._report(variable.at, f"{name} has no value: {repair}, or write '{name}' for a string")
        return name in self._bound


def _obstacle_to_binding(item: tree.Item, test: tree.Test, condition: tree.Condition) -> str | None:
    if item.repeat:
        return "in an item that repeats"
    if test.negated or test.every:
        return "under `~[…]`" if test.negated else "under `!`"
    if condition.negated:
        return "after `=~`"
    return "in a list of values" if len(condition.values) > 1 and not condition.joined else None


def _check_repeated_names(tests: tree.Alternative, report: Report) -> None:
    surfaces = [c for test in tests for c in test.conditions if c.name == tree.SURFACE]
    if len(surfaces) > 1:
        report(
            surfaces[1].at,
            "a second `surface` for one word: is a comma missing between two items? "
            "For a choice of words, write surface=('a';'b')",
        )
    for test in tests:
        lemmas = [condition for condition in test.conditions if condition.name == tree.LEMMA]
        if len(lemmas) > 1:
            report(lemmas[1].at, "a reading has one lemma: for a choice, write lemma=('a';'b')")


def _check_tests(item: tree.Item, report: Report) -> None:
    for tests in item.choices:
        _check_repeated_names(tests, report)
    for test in item.tests:
        for condition in test.conditions:
            if condition.joined:
                report(condition.at, "`+` builds values only in a new word, not in a test")
            for value in condition.values:
                if isinstance(value, tree.BodySurface):
                    report(value.at, "`@1` and `@@` stand only in a new word: in a test, use a variable")


def _check_filter(item: tree.Item, report: Report) -> None:
    _check_tests(item, report)
    for test in item.tests:
        if test.negated:
            report(test.at, "a filter cannot use `~[…]`: swap `+` and `-` instead")
        if test.every:
            report(test.at, "a filter looks at one reading at a time, so `!` has no meaning in it")


def _check_new_value(
    condition: tree.Condition, rule: tree.Rule, what: str, advice: str, report: Report
) -> None:
    several = len(condition.values) > 1 and not condition.joined
    if condition.negated or several or any(isinstance(value, tree.Regex) for value in condition.values):
        report(condition.at, f"{what} needs one definite value for {condition.name}{advice}")
    for value in condition.values:
        if isinstance(value, tree.BodySurface) and value.number not in (None, *range(1, len(rule.body) + 1)):
            report(value.at, f"there is no @{value.number}: the body has words @1 to @{len(rule.body)}")


def _check_new(result: tree.New | tree.Addition, rule: tree.Rule, report: Report) -> None:
    item = result.item
    as_filter = "; to choose among readings, end the item with `+` or `-`"
    if len(item.alternatives) > 1:
        report(item.at, f"a new word cannot have alternatives{as_filter}")
        return
    _check_repeated_names(tuple(item.tests), report)
    conditions = [condition for test in item.tests for condition in test.conditions]
    for test in item.tests:
        if test.negated or test.every:
            report(test.at, f"`~` and `!` have no meaning in a new word{as_filter}")
    for condition in conditions:
        _check_new_value(condition, rule, "a new word", as_filter, report)
    surfaces = [condition for condition in conditions if condition.name == tree.SURFACE]
    if isinstance(result, tree.Addition):
        if surfaces:
            report(
                surfaces[0].at,
                "`&` adds a reading, which has no surface: to set one, write []{surface=…}",
            )
    elif len(rule.consequent) > 1 and not surfaces:
        report(item.at, f"each new word needs a `surface` when the consequent has several items{as_filter}")
