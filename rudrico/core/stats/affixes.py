"""What the words that end as a given word does have in common, such as their tag. Or those that begin so.

Each entry is a word and its outcome, which is any number. A trie leads from the last letter inwards, and a
node has the shares of the outcomes among the entries that reach it. Few words reach a deep node, so its
counts are mixed with its parent's shares:

    share = (count + BACK_OFF * parent's share) / (entries + BACK_OFF)

So `-avam` counts for more than `-vam`, the more words it has been seen on. A node keeps only its likeliest
outcomes. It is made when a word first leads to it, so a short text pays for little of a large lexicon.
"""

from __future__ import annotations

from rudrico.core.base.integers import Ints
from rudrico.core.stats.weights import Reals

_BACK_OFF = 3.0
_MOST_OUTCOMES = 24
_SHARE_UNIT = 1 / (1 << 28)  # shares are kept as whole numbers
_LEAST_SHARE = 0.0003


class AffixNode:
    def __init__(self) -> None:
        self.entries: list[int] = []
        self.children: dict[int, AffixNode] | None = None
        self.start = -1
        self.stop = -1


class AffixTrie:
    def __init__(self, words: list[str], outcomes: Ints, groups: Ints, from_end: bool, depth: int) -> None:
        """Each entry also has a group, and each group has a trie of its own."""
        self._words = words
        self._entry_outcomes = outcomes
        self._from_end = from_end
        self._depth = depth
        self.outcomes = Ints()
        self._shares = Ints()
        self._empty = AffixNode()
        self._empty.start = 0
        self._empty.stop = 0
        self._roots: dict[int, AffixNode] = {}
        self._sums = Reals()
        self._summed = Ints()
        self._plant(groups)

    def _plant(self, groups: Ints) -> None:
        for entry in range(len(self._words)):
            _child(self._roots, groups.cells[entry]).entries.append(entry)
            self._sums.reserve(self._entry_outcomes.cells[entry] + 1)

    def share(self, at: int) -> float:
        """That of `outcomes[at]`. A node has a range of them, the likeliest first."""
        return self._shares.cells[at] * _SHARE_UNIT

    def share_of(self, node: AffixNode, outcome: int) -> float:
        for at in range(node.start, node.stop):
            if self.outcomes.cells[at] == outcome:
                return self.share(at)
        return 0.0

    def _letter(self, word: str, depth: int) -> int:
        """0 stands for the word's other edge."""
        if depth >= len(word):
            return 0
        letter = word[len(word) - 1 - depth] if self._from_end else word[depth]
        return ord(letter)

    def root(self, group: int) -> AffixNode:
        node = self._roots.get(group, self._empty)
        if node.start < 0:
            self._weigh(node, self._empty)
        return node

    def find(self, group: int, word: str) -> AffixNode:
        """The node of the longest affix that the word shares with an entry of the group."""
        node = self.root(group)
        for depth in range(min(self._depth, len(word) + 1)):
            if node.children is None:
                node.children = {}
                for entry in node.entries:
                    _child(node.children, self._letter(self._words[entry], depth)).entries.append(entry)
            child = node.children.get(self._letter(word, depth))
            if child is None:
                break
            if child.start < 0:
                self._weigh(child, node)
            node = child
            if node.stop - node.start == 1 and len(node.entries) == 1:
                break  # no longer affix could say anything else
        return node

    def _add(self, outcome: int, amount: float) -> None:
        if not self._sums.cells[outcome]:
            self._summed.add(outcome)
        self._sums.cells[outcome] += amount

    def _weigh(self, node: AffixNode, parent: AffixNode) -> None:
        self._summed.size = 0
        for at in range(parent.start, parent.stop):
            self._add(self.outcomes.cells[at], _BACK_OFF * self.share(at))
        for entry in node.entries:
            self._add(self._entry_outcomes.cells[entry], 1.0)
        total = len(node.entries) + (0.0 if parent is self._empty else _BACK_OFF)
        node.start = self.outcomes.size
        for at in range(self._summed.size):
            outcome = self._summed.cells[at]
            share = self._sums.cells[outcome] / total
            self._sums.cells[outcome] = 0.0
            if share >= _LEAST_SHARE:
                self._insert(node.start, outcome, int(share / _SHARE_UNIT))
        node.stop = self.outcomes.size

    def _insert(self, start: int, outcome: int, share: int) -> None:
        """Into the last range, which stays sorted and loses its last if it grows too long."""
        place = self.outcomes.size
        self.outcomes.add(outcome)
        self._shares.add(share)
        while place > start and self._shares.cells[place - 1] < share:
            self.outcomes.cells[place] = self.outcomes.cells[place - 1]
            self._shares.cells[place] = self._shares.cells[place - 1]
            place -= 1
        self.outcomes.cells[place] = outcome
        self._shares.cells[place] = share
        self.outcomes.size = min(self.outcomes.size, start + _MOST_OUTCOMES)
        self._shares.size = self.outcomes.size


def _child(children: dict[int, AffixNode], key: int) -> AffixNode:
    child = children.get(key)
    if child is None:
        child = children[key] = AffixNode()
    return child
