"""Which segment takes each word's place in a dependency tree, after joins and splits."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.model import Sentence, spans_of

LOST_TREE = "CoNLL-U's dependencies"  # as a warning names it


def _depths(heads: Sequence[int]) -> list[int]:
    depths: dict[int, int] = {-1: 0}
    for word in range(len(heads)):
        path = []
        while word not in depths:
            depths[word] = 0  # marks the path, should the heads form a cycle
            path.append(word)
            word = heads[word]
        for step in reversed(path):
            depths[step] = depths[heads[step]] + 1
    return [depths[word] for word in range(len(heads))]


class Regrouping:
    """`heads` has each word's head, or -1. The words are those that were read, and count from 0."""

    def __init__(self, sentence: Sentence, heads: Sequence[int]) -> None:
        self.spans = [span if span[0] <= span[1] else (span[1], span[0]) for span in spans_of(sentence)]
        downwards = sorted(range(len(heads)), key=_depths(heads).__getitem__)
        carriers: dict[int, int] = {}
        for _, index in sorted([(last - first, index) for index, (first, last) in enumerate(self.spans)]):
            for word in range(self.spans[index][0], self.spans[index][1] + 1):
                carriers.setdefault(word, index)
        # For each segment, the words that it stands in for, nearest the root first.
        self.members: list[list[int]] = [[] for _ in self.spans]
        for word in downwards:
            # A dropped word leaves its dependents to its head.
            self.members[carriers.setdefault(word, carriers.get(heads[word], 0))].append(word)
        # For each word, the segment that takes over its dependents.
        self.carriers = [carriers[word] for word in range(len(heads))]
