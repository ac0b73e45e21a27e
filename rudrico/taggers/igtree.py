"""IGTrees: a base of cases compressed into a trie, whose levels are the features by information gain.

A case is a row of feature values, with the tag that it had. To classify a new one, follow its values down
from the root for as long as there is a branch, and take the commonest tag of the node where that ends. If the
most telling feature is the word's ambiguity class, then the root has a branch for `NOUN VERB`, and that one
for each tag before it.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from math import log2
from typing import Any, Final

Case = tuple[str, ...]
# The tags of the cases below a node, commonest first; and its children by the next feature's value.
Node = tuple[list[str], dict[str, Any]]
RANKING: Final = 0
CHILDREN: Final = 1


def _scaled_entropy(counts: Iterable[int]) -> float:
    sizes = list(counts)
    return sum(sizes) * log2(sum(sizes)) - sum(count * log2(count) for count in sizes)


def order_by_gain(cases: Counter[tuple[Case, str]]) -> list[int]:
    """The feature that leaves the least entropy gains the most."""

    def entropy_left(feature: int) -> float:
        by_value: dict[str, Counter[str]] = defaultdict(Counter)
        for (case, tag), count in cases.items():
            by_value[case[feature]][tag] += count
        return sum(_scaled_entropy(tags.values()) for tags in by_value.values())

    any_case, _ = next(iter(cases))
    return sorted(range(len(any_case)), key=entropy_left)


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
        for case, tag, count in cases:
            by_value[case[order[0]]].append((case, tag, count))
        for value, with_value in by_value.items():
            child = grow(with_value, order[1:], ranking)
            if child[CHILDREN] or child[RANKING][0] != ranking[0]:
                children[value] = child
    return ranking, children


def classify_among(node: Node, values: Iterable[str], allowed: frozenset[str]) -> str | None:
    """The likeliest allowed tag at the deepest node that has one."""
    rankings = [node[RANKING]]
    for value in values:
        if value not in node[CHILDREN]:
            break
        node = node[CHILDREN][value]
        rankings.append(node[RANKING])
    return next((tag for ranking in reversed(rankings) for tag in ranking if tag in allowed), None)
