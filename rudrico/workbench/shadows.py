"""Finds the rules that never get their turn, because an earlier one always takes it.

An earlier rule shadows a later one if its items accept all that the later one's do, it is sure to act there,
and nothing in between can give it new work. So `[CAT='nou'] --> …` shadows a later
`[CAT='nou', NUM='s'] --> …` that does the same. Earlier rules are kept in a trie of their items, indexed by a
string that each item demands, so that a rule is compared only with those that could be more general. What is
reported is certain, and some are missed.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from rudrico.language import tree
from rudrico.model import fold
from rudrico.workbench.logic import Logic, item_implies, literals

_Key = tuple[str, str] | None


def _single_filter(rule: tree.Rule) -> tuple[int, list[tree.Test]] | None:
    """For a rule that is one filter without variables: its place in the match, and its tests."""
    active = [
        (place, r)
        for place, r in enumerate(rule.consequent)
        if not (isinstance(r, tree.Filter) and r.is_idle)
    ]
    if len(active) != 1:
        return None
    place, result = active[0]
    if not isinstance(result, tree.Filter) or result.item.variables():
        return None
    return len(rule.left) + place, result.item.tests


def _keys(tests: tree.Alternative) -> list[list[_Key]]:
    """For each condition that lists strings, those strings; words first, as they are the rarest."""
    conditions = [c for test in tests if not test.negated for c in test.conditions if not c.negated]
    ordered = sorted(conditions, key=lambda condition: condition.name not in (tree.SURFACE, tree.LEMMA))
    return [[(c.name, text) for text in texts] for c in ordered if (texts := literals(c))]


def _only_needs_presence(rule: tree.Rule) -> bool:
    """Whether removing readings can never give the rule a new match."""
    tests = [test for item in rule.items for test in item.tests]
    return not rule.negative_items and not any(test.negated or test.every for test in tests)


class _Trie:
    def __init__(self) -> None:
        self.children: dict[tree.Item, _Trie] = {}
        self.by_key: dict[_Key, list[tuple[tree.Item, _Trie]]] = defaultdict(list)
        self.rules: list[int] = []

    def add(self, items: Sequence[tree.Item], number: int) -> None:
        node = self
        for item in items:
            if item not in node.children:
                node.children[item] = _Trie()
                for key in {key for tests in item.choices for key in (_keys(tests) or [[None]])[0]}:
                    node.by_key[key].append((item, node.children[item]))
            node = node.children[item]
        node.rules.append(number)

    def more_general(self, items: Sequence[tree.Item]) -> Iterator[int]:
        """The rules whose items accept all that a beginning of these items accepts."""
        yield from self.rules
        if items and self.children:
            keys = [None, *(values[0] for values in _keys(items[0].choices[0]))]
            candidates = {child: general for key in keys for general, child in self.by_key.get(key, ())}
            for child, general in candidates.items():
                if item_implies(items[0], general):
                    yield from child.more_general(items[1:])


class Shadows:
    """Give it the rules in order."""

    def __init__(self, rules: Sequence[tree.CheckedRule], logic: Logic) -> None:
        self._rules = rules
        self._logic = logic
        self._trie = _Trie()
        self._seen: dict[tree.Rule, int] = {}
        self._builders = [
            n for n, c in enumerate(rules) if not all(isinstance(r, tree.Filter) for r in c.rule.consequent)
        ]

    def examine(self, number: int) -> tuple[str, tree.CheckedRule] | None:
        """Whether the rule is a "duplicate" or "shadowed", and the earlier rule."""
        rule = self._rules[number].rule
        bare = replace(rule, name=None, layer=None)
        twin = self._seen.get(bare)
        self._seen[bare] = number
        if twin is not None and self._still_spent(twin, number):
            return "duplicate", self._rules[twin]
        fixed = list(takewhile(lambda item: not item.repeat, rule.items))
        # An earlier layer takes its matches wherever they start; in one layer, only the same start wins.
        shadowing = [
            earlier
            for shift in range(len(fixed))
            for earlier in self._trie.more_general(fixed[shift:])
            if (not shift or self._rules[earlier].layer != self._rules[number].layer)
            and self._always_acts(self._rules[earlier].rule, rule, shift)
            and self._still_spent(earlier, number)
        ]
        if not rule.has_side_conditions and not any(item.repeat or item.variables() for item in rule.items):
            self._trie.add(rule.items, number)
        return ("shadowed", self._rules[min(shadowing)]) if shadowing else None

    def _always_acts(self, earlier: tree.Rule, later: tree.Rule, shift: int) -> bool:
        """Given that `earlier` has items that match wherever `later` acts."""
        if earlier.at_start and (shift or not later.at_start):
            return False
        if earlier.at_end and not (later.at_end and len(later.items) == shift + len(earlier.items)):
            return False
        if len(earlier.consequent) != len(earlier.body):
            # A join stops at a gap with text in it, which the later rule may be there for.
            return len(earlier.body) == 1 or not any(item.gaps for item in later.items)
        chosen = _single_filter(earlier)
        if not chosen:
            return (
                not shift
                and (earlier.left, earlier.consequent) == (later.left, later.consequent)
                and not any(item.variables() for item in later.all_items())
            )
        place, filter_tests = chosen
        place += shift
        fixed_left = not any(item.repeat for item in later.left)
        return (fixed_left and _single_filter(later) == (place, filter_tests)) or all(
            self._logic.always_splits(tests, filter_tests) for tests in later.items[place].choices
        )

    def _still_spent(self, earlier: int, later: int) -> bool:
        """Whether nothing between the two rules' layers can give the earlier one new work."""
        first = self._rules[earlier]
        last = self._rules[later]
        if first.layer == last.layer:
            return True
        if not _only_needs_presence(first.rule):
            return False
        between = (self._rules[n] for n in self._builders if n != later)
        return not any(
            first.layer < each.layer <= last.layer and _may_feed(each.rule, first.rule) for each in between
        )


def _surfaces(item: tree.Item) -> set[str] | None:
    """The only surfaces that an item accepts, or None if it is not limited so."""
    firsts = [(_keys(tests) or [[None]])[0] for tests in item.choices]
    keys = [key for keys in firsts for key in keys]
    surfaces = [text for name, text in filter(None, keys) if name == tree.SURFACE]
    return set(surfaces) if len(surfaces) == len(keys) else None


def _may_feed(builder: tree.Rule, rule: tree.Rule) -> bool:
    wanted = [_surfaces(item) for item in rule.items]
    if None in wanted:
        return True
    for result in builder.consequent:
        if isinstance(result, tree.Copy | tree.Amend | tree.Addition):
            return True
        if isinstance(result, tree.New):
            given = [
                c.values for test in result.item.tests for c in test.conditions if c.name == tree.SURFACE
            ]
            text = given[0][0] if given and len(given[0]) == 1 else None
            if not isinstance(text, tree.Text) or any(fold(text.value) in (words or ()) for words in wanted):
                return True
    return False
