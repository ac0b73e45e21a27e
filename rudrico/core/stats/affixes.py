"""What the words that end as a given word does have in common, such as their tag. Or those that begin so.

Each entry is a word and its outcome, which is any number. A trie leads from the last letter inwards, and a
node has the shares of the outcomes among the entries that reach it. Few words reach a deep node, so its
counts are mixed with its parent's shares:

    share = (count + BACK_OFF * parent's share) / (entries + BACK_OFF)

So `-avam` counts for more than `-vam`, the more words it has been seen on. A node keeps only its likeliest
outcomes. It is made when a word first leads to it, so a short text pays for little of a large lexicon.
"""

from __future__ import annotations

from rudrico.core.base.integers import Ints, TripleMap
from rudrico.core.stats import layout
from rudrico.core.stats.weights import Reals

_BACK_OFF = 3.0
_MOST_OUTCOMES = 16
_SHARE_UNIT = 1 / (1 << 28)  # shares are kept as whole numbers
_LEAST_SHARE = 0.002
_NO_ENTRY = -1
_EMPTY_NODE = 0  # the root of every group that has no entries, and the parent of the others


class AffixTrie:
    """A node is known by where its record starts: see layout.py."""

    def __init__(self, words: list[str], outcomes: Ints, groups: Ints, from_end: bool, depth: int) -> None:
        """Each entry also has a group, and each group has a trie of its own."""
        self._words = words
        self._entry_outcomes = outcomes
        self._from_end = from_end
        self._depth = depth
        self.outcomes = Ints()
        self._shares = Ints()
        self._nodes = Ints(layout.NODE_CELLS)
        self._children = TripleMap()
        self._next_entries = Ints(len(words))
        self._sums = Reals()
        self._summed = Ints()
        self._plant(groups)

    def _plant(self, groups: Ints) -> None:
        for entry in range(len(self._words)):
            self._hand_down(entry, _EMPTY_NODE, groups.cells[entry])
            self._sums.reserve(self._entry_outcomes.cells[entry] + 1)

    def _hand_down(self, entry: int, parent: int, key: int) -> None:
        """Moves an entry to the end of a child's chain. Its parent has been weighed, and needs it no more."""
        nodes = self._nodes
        child = self._children.get(parent, key, 0)
        if child < 0:
            child = nodes.size
            self._children.put(parent, key, 0, child)
            nodes.resize(child + layout.NODE_CELLS)
            nodes.cells[child + layout.NODE_FIRST_ENTRY] = entry
            nodes.cells[child + layout.NODE_ENTRIES] = 0
            nodes.cells[child + layout.NODE_HAS_CHILDREN] = False
            nodes.cells[child + layout.NODE_START] = -1
        else:
            self._next_entries.cells[nodes.cells[child + layout.NODE_LAST_ENTRY]] = entry
        nodes.cells[child + layout.NODE_LAST_ENTRY] = entry
        nodes.cells[child + layout.NODE_ENTRIES] += 1
        self._next_entries.cells[entry] = _NO_ENTRY

    def start(self, node: int) -> int:
        """A node has a range of `outcomes`, the likeliest first."""
        return self._nodes.cells[node + layout.NODE_START]

    def stop(self, node: int) -> int:
        return self._nodes.cells[node + layout.NODE_STOP]

    def share(self, at: int) -> float:
        """That of `outcomes[at]`."""
        return self._shares.cells[at] * _SHARE_UNIT

    def share_of(self, node: int, outcome: int) -> float:
        for at in range(self.start(node), self.stop(node)):
            if self.outcomes.cells[at] == outcome:
                return self.share(at)
        return 0.0

    def _letter(self, word: str, depth: int) -> int:
        """0 stands for the word's other edge."""
        if depth >= len(word):
            return 0
        letter = word[len(word) - 1 - depth] if self._from_end else word[depth]
        return ord(letter)

    def _child(self, parent: int, key: int) -> int:
        """Weighed; or -1 if there is none."""
        child = self._children.get(parent, key, 0)
        if child >= 0 and self.start(child) < 0:
            self._weigh(child, parent)
        return child

    def root(self, group: int) -> int:
        return max(self._child(_EMPTY_NODE, group), _EMPTY_NODE)

    def find(self, group: int, word: str) -> int:
        """The node of the longest affix that the word shares with an entry of the group."""
        node = self.root(group)
        for depth in range(min(self._depth, len(word) + 1) if node != _EMPTY_NODE else 0):
            if not self._nodes.cells[node + layout.NODE_HAS_CHILDREN]:
                self._branch(node, depth)
            child = self._child(node, self._letter(word, depth))
            if child < 0:
                break
            node = child
            if self.stop(node) - self.start(node) == 1 and self._nodes.cells[node + layout.NODE_ENTRIES] == 1:
                break  # no longer affix could say anything else
        return node

    def _branch(self, node: int, depth: int) -> None:
        self._nodes.cells[node + layout.NODE_HAS_CHILDREN] = True
        entry = self._nodes.cells[node + layout.NODE_FIRST_ENTRY]
        while entry != _NO_ENTRY:
            following = self._next_entries.cells[entry]
            self._hand_down(entry, node, self._letter(self._words[entry], depth))
            entry = following

    def _add(self, outcome: int, amount: float) -> None:
        if not self._sums.cells[outcome]:
            self._summed.add(outcome)
        self._sums.cells[outcome] += amount

    def _weigh(self, node: int, parent: int) -> None:
        self._summed.size = 0
        for at in range(self.start(parent), self.stop(parent)):
            self._add(self.outcomes.cells[at], _BACK_OFF * self.share(at))
        entry = self._nodes.cells[node + layout.NODE_FIRST_ENTRY]
        while entry != _NO_ENTRY:
            self._add(self._entry_outcomes.cells[entry], 1.0)
            entry = self._next_entries.cells[entry]
        total = self._nodes.cells[node + layout.NODE_ENTRIES] + (0.0 if parent == _EMPTY_NODE else _BACK_OFF)
        start = self.outcomes.size
        for at in range(self._summed.size):
            outcome = self._summed.cells[at]
            share = self._sums.cells[outcome] / total
            self._sums.cells[outcome] = 0.0
            if share >= _LEAST_SHARE:
                self._insert(start, outcome, int(share / _SHARE_UNIT))
        self._nodes.cells[node + layout.NODE_START] = start
        self._nodes.cells[node + layout.NODE_STOP] = self.outcomes.size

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
