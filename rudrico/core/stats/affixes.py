"""What the words that end as a given word does have in common, such as their tag. Or those that begin so.

Each entry is a word and its outcome, which is any number. A trie leads from the last letter inwards, and a
node has the shares of the outcomes among the entries that reach it. Few words reach a deep node, so its
counts are mixed with its parent's shares:

    share = (count + BACK_OFF * parent's share) / (entries + BACK_OFF)

So `-avam` counts for more than `-vam`, the more words it has been seen on. A node keeps only its likeliest
outcomes. It is made when a word first leads to it, so a short text pays for little of a large lexicon.

A node's children lie side by side and are sought by bisection, because a hash table would cost one more
distant read of memory for each letter.
"""

from __future__ import annotations

from rudrico.core.base.integers import Ints
from rudrico.core.stats import layout
from rudrico.core.stats.weights import Reals

_BACK_OFF = 3.0
_MOST_OUTCOMES = 16
_SHARE_UNIT = 1 / (1 << 28)  # shares are kept as whole numbers
_LEAST_SHARE = 0.002
_NO_ENTRY = -1
_NO_NODE = -1
_UNWEIGHED = -1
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
        self._next_entries = Ints(len(words))
        self._entry_keys = Ints()
        self._entry_keys.extend(groups, 0, len(words))
        self._keys = Ints()
        self._plant()

    def _plant(self) -> None:
        """The empty node gets all the entries, and hands them down to the roots."""
        outcome_count = 1
        first = _NO_ENTRY
        for entry in range(len(self._words) - 1, -1, -1):
            self._next_entries.cells[entry] = first
            first = entry
            outcome_count = max(outcome_count, self._entry_outcomes.cells[entry] + 1)
        self._sums = Reals(outcome_count)
        self._summed = Ints(outcome_count)
        self._nodes.cells[_EMPTY_NODE + layout.NODE_FIRST_ENTRY] = first
        self._hand_down(_EMPTY_NODE)

    def _branch(self, node: int, depth: int) -> None:
        """It has been weighed, and so needs its entries no more."""
        entry = self._nodes.cells[node + layout.NODE_FIRST_ENTRY]
        while entry != _NO_ENTRY:
            self._entry_keys.cells[entry] = self._letter(self._words[entry], depth)
            entry = self._next_entries.cells[entry]
        self._hand_down(node)

    def _hand_down(self, parent: int) -> None:
        """Makes a child for each key among its entries, and gives it those that have the key, in order."""
        nodes = self._nodes
        self._keys.size = 0
        backwards = _NO_ENTRY  # the chain is turned round, because each child's is built from its end
        entry = nodes.cells[parent + layout.NODE_FIRST_ENTRY]
        while entry != _NO_ENTRY:
            if backwards == _NO_ENTRY or self._entry_keys.cells[entry] != self._entry_keys.cells[backwards]:
                self._keys.add(self._entry_keys.cells[entry])
            following = self._next_entries.cells[entry]
            self._next_entries.cells[entry] = backwards
            backwards = entry
            entry = following
        self._add_children(parent)
        while backwards != _NO_ENTRY:
            entry = backwards
            backwards = self._next_entries.cells[entry]
            child = self._sought_child(parent, self._entry_keys.cells[entry])
            self._next_entries.cells[entry] = nodes.cells[child + layout.NODE_FIRST_ENTRY]
            nodes.cells[child + layout.NODE_FIRST_ENTRY] = entry
            nodes.cells[child + layout.NODE_ENTRIES] += 1

    def _add_children(self, parent: int) -> None:
        """One for each distinct value in `_keys`, with no entries yet."""
        nodes = self._nodes
        if self._keys.size > 1:
            self._keys.make_set()
        first = nodes.size
        nodes.resize(first + layout.NODE_CELLS * self._keys.size)
        nodes.cells[parent + layout.NODE_FIRST_CHILD] = first
        nodes.cells[parent + layout.NODE_CHILDREN] = self._keys.size
        for at in range(self._keys.size):
            child = first + layout.NODE_CELLS * at
            nodes.cells[child + layout.NODE_KEY] = self._keys.cells[at]
            nodes.cells[child + layout.NODE_FIRST_ENTRY] = _NO_ENTRY
            nodes.cells[child + layout.NODE_ENTRIES] = 0
            nodes.cells[child + layout.NODE_CHILDREN] = 0
            nodes.cells[child + layout.NODE_START] = _UNWEIGHED

    def start(self, node: int) -> int:
        """A node has a range of `outcomes`, the likeliest first."""
        return self._nodes.cells[node + layout.NODE_START]

    def stop(self, node: int) -> int:
        return self._nodes.cells[node + layout.NODE_STOP]

    def share(self, at: int) -> float:
        return self._shares.cells[at] * _SHARE_UNIT

    def share_of(self, node: int, outcome: int) -> float:
        for at in range(self.start(node), self.stop(node)):
            if self.outcomes.cells[at] == outcome:
                return self.share(at)
        return 0.0

    def _letter(self, word: str, depth: int) -> int:
        """The code of the one at this depth. The word's edge is a letter too, with the code 0."""
        if depth >= len(word):
            return 0
        letter = word[len(word) - 1 - depth] if self._from_end else word[depth]
        return ord(letter)

    def _sought_child(self, parent: int, key: int) -> int:
        first = self._nodes.cells[parent + layout.NODE_FIRST_CHILD]
        low = 0
        high = self._nodes.cells[parent + layout.NODE_CHILDREN]
        while low < high:
            middle = (low + high) >> 1
            child = first + layout.NODE_CELLS * middle
            other = self._nodes.cells[child + layout.NODE_KEY]
            if other == key:
                return child
            if other < key:
                low = middle + 1
            else:
                high = middle
        return _NO_NODE

    def _child(self, parent: int, key: int) -> int:
        """It is weighed, if there is one."""
        child = self._sought_child(parent, key)
        if child != _NO_NODE and self.start(child) == _UNWEIGHED:
            self._weigh(child, parent)
        return child

    def root(self, group: int) -> int:
        return max(self._child(_EMPTY_NODE, group), _EMPTY_NODE)

    def find(self, group: int, word: str) -> int:
        """The node of the longest affix that the word shares with an entry of the group."""
        node = self.root(group)
        for depth in range(min(self._depth, len(word) + 1) if node != _EMPTY_NODE else 0):
            if not self._nodes.cells[node + layout.NODE_CHILDREN]:
                self._branch(node, depth)
            child = self._child(node, self._letter(word, depth))
            if child == _NO_NODE:
                break
            node = child
            if self.stop(node) - self.start(node) == 1 and self._nodes.cells[node + layout.NODE_ENTRIES] == 1:
                break  # no longer affix could say anything else
        return node

    def _count(self, node: int, parent: int) -> int:
        """Fills `_sums` with the numerators of its shares. It gives how many outcomes `_summed` lists."""
        count = 0
        for at in range(self.start(parent), self.stop(parent)):
            outcome = self.outcomes.cells[at]
            self._sums.cells[outcome] = _BACK_OFF * self.share(at)
            self._summed.cells[count] = outcome
            count += 1
        entry = self._nodes.cells[node + layout.NODE_FIRST_ENTRY]
        while entry != _NO_ENTRY:
            outcome = self._entry_outcomes.cells[entry]
            if not self._sums.cells[outcome]:
                self._summed.cells[count] = outcome
                count += 1
            self._sums.cells[outcome] += 1.0
            entry = self._next_entries.cells[entry]
        return count

    def _weigh(self, node: int, parent: int) -> None:
        total = self._nodes.cells[node + layout.NODE_ENTRIES] + (0.0 if parent == _EMPTY_NODE else _BACK_OFF)
        start = self.outcomes.size
        stop = start
        self.outcomes.resize(start + _MOST_OUTCOMES + 1)  # with room for the one that falls off the end
        self._shares.resize(start + _MOST_OUTCOMES + 1)
        for at in range(self._count(node, parent)):
            outcome = self._summed.cells[at]
            share = self._sums.cells[outcome] / total
            self._sums.cells[outcome] = 0.0
            if share >= _LEAST_SHARE:
                self._insert(start, stop, outcome, int(share / _SHARE_UNIT))
                stop = min(stop + 1, start + _MOST_OUTCOMES)
        self.outcomes.size = stop
        self._shares.size = stop
        self._nodes.cells[node + layout.NODE_START] = start
        self._nodes.cells[node + layout.NODE_STOP] = stop

    def _insert(self, start: int, stop: int, outcome: int, share: int) -> None:
        """Into this range, which stays sorted, and grows by one place."""
        place = stop
        while place > start and self._shares.cells[place - 1] < share:
            self.outcomes.cells[place] = self.outcomes.cells[place - 1]
            self._shares.cells[place] = self._shares.cells[place - 1]
            place -= 1
        self.outcomes.cells[place] = outcome
        self._shares.cells[place] = share
