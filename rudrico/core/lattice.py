"""A conditional random field over the readings of a sentence: their probabilities, and its training."""

from __future__ import annotations

from array import array

from rudrico.core import primitives
from rudrico.core.clues import Clues, Token
from rudrico.core.integers import Ints

_LIMIT = 40.0  # of a score, so that no product of potentials leaves the range of a double
_UNIT = 1 / 64  # stored weights are bytes, so many to one
_RATE = 0.05
_SLIGHT = 0.01  # an error that is not worth an update
_DROPPED = 30  # in a hundred: the clues that training leaves out each time, so that none is leaned on


def _potential(score: float) -> float:
    return primitives.exp(min(max(score, -_LIMIT), _LIMIT))


class Reals:
    def __init__(self) -> None:
        self.cells = array("d", (0,)) * 64

    def reserve(self, size: int) -> None:
        """What the cells held may be lost."""
        if size > len(self.cells):
            self.cells = array("d", (0,)) * (2 * size)


class Lattice:
    """A node is one choice of one word, and an edge is two nodes side by side. `nodes` and `edges` have each
    word's first one; `node_clues` (for a word) and `edge_clues` have starts and stops in `clues.found`."""

    def __init__(self, clues: Clues, bits: int) -> None:
        self.clues = clues
        self.weights = array("f", (0,)) * (1 << bits)
        self.mask = (1 << bits) - 1
        self._boost = 1.0
        self.nodes, self.edges, self.node_clues, self.edge_clues = Ints(), Ints(), Ints(), Ints()
        self.node_potentials, self.edge_potentials, self.sums = Reals(), Reals(), Reals()
        self.forward, self.backward, self.shares, self.scales = Reals(), Reals(), Reals(), Reals()

    def load(self, steps: bytes, values: bytes) -> None:
        """Each value is a signed byte, and its step says how far it stands from the one before."""
        place = 0
        for at in range(len(steps)):
            place += steps[at]
            self.weights[place] = ((values[at] ^ 128) - 128) * _UNIT

    def stored(self, least: float) -> tuple[bytes, bytes]:
        """For `load`, without the weights below `least`."""
        steps, values, last = bytearray(), bytearray(), 0
        for place in range(self.mask + 1):
            weight = self.weights[place]
            if weight >= least or weight <= -least or place - last == 255:
                steps.append(place - last)
                values.append(min(max(round(weight / _UNIT), -127), 127) & 255)
                last = place
        return bytes(steps), bytes(values)

    def _thin(self, start: int) -> None:
        """Training drops some of the clues from here on."""

    def weigh(self, context: list[Token], offered: list[Token]) -> None:
        """`context` has the words as they were analysed, and `offered` the choices that they have left."""
        self.nodes.size = self.edges.size = self.node_clues.size = self.edge_clues.size = 0
        self.clues.found.size = 0
        self.nodes.add(0)
        self.edges.add(0)
        before = 0
        for at in range(len(offered)):
            width = len(offered[at].choices)
            self.nodes.add(self.nodes.cells[at] + width)
            self.edges.add(self.edges.cells[at] + before * width)
            before = width
        size = self.nodes.cells[len(offered)]
        self.node_potentials.reserve(size)
        self.forward.reserve(size)
        self.backward.reserve(size)
        self.shares.reserve(size)
        self.scales.reserve(size)
        self.edge_potentials.reserve(self.edges.cells[len(offered)])
        for at in range(len(offered)):
            self._weigh_word(context, offered[at], at)
            if at:
                self._weigh_pair(offered[at - 1], offered[at], self.edges.cells[at])

    def _weigh_word(self, context: list[Token], token: Token, at: int) -> None:
        found, node = self.clues.found, self.nodes.cells[at]
        start = found.size
        if len(token.choices) > 1:
            self.clues.observe(context, at)
            self._thin(start)
            if token.aspects is None:
                self.clues.tell_apart(token)
        self.node_clues.add(start)
        self.node_clues.add(found.size)
        self.node_potentials.cells[node] = 1.0
        aspects, owned = token.aspects, token.owned
        if aspects is None or owned is None:
            return
        self.sums.reserve(aspects.size)
        for index in range(aspects.size):
            aspect, total = aspects.cells[index], 0.0
            for clue in range(start, found.size):
                total += self.weights[(found.cells[clue] ^ aspect) & self.mask]
            self.sums.cells[index] = total * self._boost
        total = 0.0
        for index in range(owned.size):
            if owned.cells[index] >= 0:
                total += self.sums.cells[owned.cells[index]]
            else:
                self.node_potentials.cells[node] = _potential(total)
                node, total = node + 1, 0.0

    def _weigh_pair(self, one: Token, other: Token, edge: int) -> None:
        found = self.clues.found
        for first in one.choices:
            for second in other.choices:
                start, total = found.size, 0.0
                if len(one.choices) + len(other.choices) > 2:
                    self.clues.connect(first, second)
                for clue in range(start, found.size):
                    total += self.weights[found.cells[clue] & self.mask]
                self.edge_potentials.cells[edge] = _potential(total) if total else 1.0
                self.edge_clues.add(start)
                self.edge_clues.add(found.size)
                edge += 1

    def spread(self) -> None:
        """The forward-backward algorithm, which leaves each node's probability in `shares`."""
        count = self.nodes.size - 1
        for at in range(count):
            start, width = self.nodes.cells[at], self.nodes.cells[at + 1] - self.nodes.cells[at]
            before, edge, total = self.nodes.cells[max(at - 1, 0)], self.edges.cells[at], 0.0
            for own in range(width):
                part = 0.0 if at else 1.0
                for other in range(start - before):
                    part += (
                        self.forward.cells[before + other]
                        * self.edge_potentials.cells[edge + other * width + own]
                    )
                self.forward.cells[start + own] = part * self.node_potentials.cells[start + own]
                total += self.forward.cells[start + own]
            self.scales.cells[at] = total
            for own in range(start, start + width):
                self.forward.cells[own] /= total
        for at in range(count - 1, -1, -1):
            start, edge = self.nodes.cells[at + 1], self.edges.cells[at + 1]
            width = self.nodes.cells[min(at + 2, count)] - start
            for own in range(self.nodes.cells[at], start):
                part = 0.0 if width else 1.0
                for other in range(start, start + width):
                    total = self.node_potentials.cells[other] * self.backward.cells[other]
                    part += self.edge_potentials.cells[edge] * total / self.scales.cells[at + 1]
                    edge += 1
                self.backward.cells[own] = part
                self.shares.cells[own] = part * self.forward.cells[own]

    def best(self, token: Token, at: int) -> int:
        """A choice counts with the others of its category, as the category matters most."""
        start, best, highest = self.nodes.cells[at], 0, -1.0
        for index in range(len(token.choices)):
            total = self.shares.cells[start + index]
            for other in range(len(token.choices)):
                if token.choices[other].label.category == token.choices[index].label.category:
                    total += self.shares.cells[start + other]
            if total > highest + 1e-9:  # a tie goes to the first, however the sums were rounded
                best, highest = index, total
        return best

    def rank(self, context: list[Token], offered: list[Token]) -> list[tuple[int, list[float]]]:
        """For each word: its best choice, and the probability of each."""
        self.weigh(context, offered)
        self.spread()
        return [
            (
                self.best(offered[at], at),
                [self.shares.cells[node] for node in range(self.nodes.cells[at], self.nodes.cells[at + 1])],
            )
            for at in range(len(offered))
        ]


class Trainer(Lattice):
    """AdaGrad on the likelihood that each word gets one of its right choices."""

    def __init__(self, clues: Clues, bits: int) -> None:
        Lattice.__init__(self, clues, bits)
        self._boost = 100 / (100 - _DROPPED)
        self._squares = array("f", (0,)) * (1 << bits)
        self._draw = 0
        self._node_errors, self._edge_errors = Reals(), Reals()

    def _thin(self, start: int) -> None:
        found = self.clues.found
        stop, found.size = found.size, start
        for clue in range(start, stop):
            self._draw = (self._draw + 1) & 0x3FFFFFFF
            if self.clues.scrambled(self._draw) % 100 >= _DROPPED:
                found.add(found.cells[clue])

    def learn(self, tokens: list[Token], rights: list[int]) -> None:
        """A word's right choices are bits. With none, it may be anything."""
        self.weigh(tokens, tokens)
        self._node_errors.reserve(self.nodes.cells[len(tokens)])
        self._edge_errors.reserve(self.edges.cells[len(tokens)])
        self._add_shares(-1.0)
        for at in range(len(tokens)):
            right, start = rights[at], self.nodes.cells[at]
            for index in range(self.nodes.cells[at + 1] - start if right else 0):
                if not right >> index & 1:
                    self.node_potentials.cells[start + index] = 0.0
        self._add_shares(1.0)
        for at in range(len(tokens)):
            self._correct_word(tokens[at], at)
        for edge in range(self.edges.cells[len(tokens)]):
            error = self._edge_errors.cells[edge]
            if error > _SLIGHT or error < -_SLIGHT:
                for clue in range(self.edge_clues.cells[2 * edge], self.edge_clues.cells[2 * edge + 1]):
                    self._correct(self.clues.found.cells[clue], error)

    def _add_shares(self, sign: float) -> None:
        """The errors start as minus the model's shares, and then gain those under the right choices."""
        self.spread()
        for at in range(self.nodes.size - 1):
            start, before, edge = self.nodes.cells[at], self.nodes.cells[max(at - 1, 0)], self.edges.cells[at]
            for own in range(start, self.nodes.cells[at + 1]):
                share = self.shares.cells[own]
                self._node_errors.cells[own] = self._node_errors.cells[own] + share if sign > 0 else -share
            for other in range(before, start):
                for own in range(start, self.nodes.cells[at + 1]):
                    share = (
                        self.forward.cells[other] * self.edge_potentials.cells[edge] / self.scales.cells[at]
                    )
                    share *= self.node_potentials.cells[own] * self.backward.cells[own]
                    self._edge_errors.cells[edge] = (
                        self._edge_errors.cells[edge] + share if sign > 0 else -share
                    )
                    edge += 1

    def _correct_word(self, token: Token, at: int) -> None:
        aspects, owned, node = token.aspects, token.owned, self.nodes.cells[at]
        if aspects is None or owned is None:
            return
        for index in range(aspects.size):
            self.sums.cells[index] = 0.0
        for index in range(owned.size):
            if owned.cells[index] >= 0:
                self.sums.cells[owned.cells[index]] += self._node_errors.cells[node]
            else:
                node += 1
        for index in range(aspects.size):
            error = self.sums.cells[index]
            if error > _SLIGHT or error < -_SLIGHT:
                for clue in range(self.node_clues.cells[2 * at], self.node_clues.cells[2 * at + 1]):
                    self._correct(self.clues.found.cells[clue] ^ aspects.cells[index], error)

    def _correct(self, code: int, error: float) -> None:
        place = code & self.mask
        self._squares[place] += error * error
        self.weights[place] += _RATE * error / primitives.sqrt(self._squares[place] + 0.1)
