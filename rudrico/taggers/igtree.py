"""IGTrees: a base of cases compressed into a trie, whose levels are the features by information gain."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from math import log2
from typing import Any

Case = tuple[str, ...]
# The tags of the cases below a node, commonest first; and its children by the next feature's value.
Node = tuple[list[str], dict[str, Any]]


def _scaled_entropy(counts: Iterable[int]) -> float:
    own = list(counts)
    return sum(own) * log2(sum(own)) - sum(count * log2(count) for count in own)


def order_by_gain(cases: Counter[tuple[Case, str]]) -> list[int]:
    """The feature that leaves the least entropy gains the most."""

    def entropy_left(feature: int) -> float:
        by_value: dict[str, Counter[str]] = defaultdict(Counter)
        for (case, tag), count in cases.items():
            by_value[case[feature]][tag] += count
        return sum(_scaled_entropy(tags.values()) for tags in by_value.values())

    return sorted(range(len(next(iter(cases))[0])), key=entropy_left)


def grow(cases: Sequence[tuple[Case, str, int]], order: Sequence[int], above: Sequence[str]) -> Node:
    """A path ends where its cases agree, and a leaf that only repeats its parent's answer is left out."""
    counts: Counter[str] = Counter()
    for _, tag, count in cases:
        counts[tag] += count
    # A tie is settled by the level above, which has seen more.
    ranking = sorted([tag for tag in above if tag in counts], key=lambda tag: -counts[tag])
    children = {}
    if len(ranking) > 1 and order:
        by_value = defaultdict(list)
        for case in cases:
            by_value[case[0][order[0]]].append(case)
        for value, own in by_value.items():
            child = grow(own, order[1:], ranking)
            if child[1] or child[0][0] != ranking[0]:
                children[value] = child
    return ranking, children


def classify_among(node: Node, values: Iterable[str], allowed: frozenset[str]) -> str | None:
    """The likeliest allowed tag at the deepest node that has one."""
    rankings = [node[0]]
    for value in values:
        if value not in node[1]:
            break
        node = node[1][value]
        rankings.append(node[0])
    return next((tag for ranking in reversed(rankings) for tag in ranking if tag in allowed), None)
