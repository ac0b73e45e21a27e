"""A linear-chain conditional random field over a sentence's readings: their probabilities, and training.

A node is one candidate of one word, and an edge joins two nodes of neighbouring words:

    a: DET ───── casa: NOUN
           ╲ ╱
           ╱ ╲
    a: ADP ───── casa: VERB

Each has a potential, which is e to the sum of its features' weights. A path takes one node of each word, and
its probability is in proportion to the product of its potentials. The forward-backward algorithm sums that
over all the paths through each node, which gives the node's own probability, its marginal.

Training raises the probability of the paths that are right. The gradient for a weight is how often its
feature is expected on those paths, less how often on all paths. So it runs the algorithm twice, the second
time with the wrong nodes shut, and moves the weights by AdaGrad.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints, TripleMap
from rudrico.core.stats import layout
from rudrico.core.stats.crf_features import Label, RankerFeatures, Token
from rudrico.core.stats.weights import Reals, WeightTable

_LARGEST_SCORE = 40.0  # so that no product of potentials leaves the range of a double
_MOST_LABEL_PAIRS = 50_000
_TIE = 1e-9  # probabilities that differ by less are equal, however their sums were rounded

_LEARNING_RATE = 0.05
_SLIGHT_ERROR = 0.01  # not worth an update
_DROPPED_PERCENT = 30  # of a word's features, each time that it is trained on, so that none is leaned on
_DRAWS = 1 << 30  # the random numbers then start again


def _potential(score: float) -> float:
    return primitives.exp(min(max(score, -_LARGEST_SCORE), _LARGEST_SCORE))


def _add_range(ranges: Ints, start: int, stop: int) -> None:
    at = ranges.size
    ranges.resize(at + layout.RANGE_CELLS)
    ranges.cells[at + layout.RANGE_START] = start
    ranges.cells[at + layout.RANGE_STOP] = stop


class Lattice(WeightTable):
    def __init__(self, features: RankerFeatures, bits: int) -> None:
        WeightTable.__init__(self, bits)
        self.features = features
        self._boost = 1.0
        self.first_nodes = Ints()
        self.first_edges = Ints()
        self.word_ranges = Ints()
        self.edge_ranges = Ints()
        self.node_potentials = Reals()
        self.edge_potentials = Reals()
        self.forward = Reals()
        self.backward = Reals()
        self.scales = Reals()
        self.marginals = Reals()
        self.aspect_sums = Reals()
        self._label_pairs = TripleMap()
        self._pair_sums = Reals(_MOST_LABEL_PAIRS)
        self._pair_count = 0

    def _drop_out(self, start: int) -> None:
        """Training drops some of the features from here on."""

    def weigh(self, context: list[Token], offered: list[Token]) -> None:
        """Lays a sentence out. `context` has its words as analysed, and `offered` as rules left them."""
        self.features.codes.size = 0
        self.word_ranges.size = 0
        self.edge_ranges.size = 0
        self.first_nodes.size = 0
        self.first_edges.size = 0
        self.first_nodes.add(0)
        self.first_edges.add(0)
        previous_width = 0
        for at in range(len(offered)):
            width = len(offered[at].candidates)
            self.first_nodes.add(self.first_nodes.cells[at] + width)
            self.first_edges.add(self.first_edges.cells[at] + previous_width * width)
            previous_width = width
        node_count = self.first_nodes.cells[len(offered)]
        self.node_potentials.reserve(node_count)
        self.forward.reserve(node_count)
        self.backward.reserve(node_count)
        self.marginals.reserve(node_count)
        self.scales.reserve(len(offered))
        self.edge_potentials.reserve(self.first_edges.cells[len(offered)])
        for at in range(len(offered)):
            self._weigh_word(context, offered[at], at)
            if at:
                self._weigh_edges(offered[at - 1], offered[at], self.first_edges.cells[at])

    def _weigh_word(self, context: list[Token], token: Token, at: int) -> None:
        codes = self.features.codes
        start = codes.size
        if len(token.candidates) > 1:  # every path goes through an only candidate, so it needs no features
            self.features.add_word_features(context, at)
            self._drop_out(start)
            if token.aspects is None:
                self.features.tell_apart(token)
        if not self.is_loaded:
            _add_range(self.word_ranges, start, codes.size)
        node = self.first_nodes.cells[at]
        aspects = token.aspects
        if aspects is None:
            self.node_potentials.cells[node] = 1.0
            return
        self.aspect_sums.reserve(token.aspect_count)
        for index in range(token.aspect_count):
            self.aspect_sums.cells[index] = (
                self.total(codes, start, codes.size, aspects.cells[index]) * self._boost
            )
        score = 0.0
        for index in range(token.aspect_count, aspects.size):
            if aspects.cells[index] == layout.END_OF_CANDIDATE:
                prior = token.candidates[node - self.first_nodes.cells[at]].prior
                self.node_potentials.cells[node] = _potential(score + prior)
                node += 1
                score = 0.0
            else:
                score += self.aspect_sums.cells[aspects.cells[index]]

    def _weigh_edges(self, left: Token, right: Token, edge: int) -> None:
        codes = self.features.codes
        has_choice = len(left.candidates) > 1 or len(right.candidates) > 1
        for first in left.candidates:
            for second in right.candidates:
                start = codes.size
                score = 0.0
                if has_choice:
                    score = self._weigh_labels(first.label, second.label)
                    self.features.add_edge_features(first, second)
                    score += self.total(codes, start, codes.size, 0)
                self.edge_potentials.cells[edge] = _potential(score) if score else 1.0
                if not self.is_loaded:
                    _add_range(self.edge_ranges, start, codes.size)
                edge += 1

    def _weigh_labels(self, one: Label, other: Label) -> float:
        """The sum for the features that only two tags decide. In training it adds those features instead."""
        codes = self.features.codes
        start = codes.size
        if not self.is_loaded:
            self.features.add_label_features(one, other)
            return 0.0
        place = self._label_pairs.get(one.whole, other.whole, 0)
        if place < 0:
            if self._pair_count == _MOST_LABEL_PAIRS:
                self._label_pairs = TripleMap()
                self._pair_count = 0
            place = self._pair_count
            self._pair_count += 1
            self._label_pairs.put(one.whole, other.whole, 0, place)
            self.features.add_label_features(one, other)
            self._pair_sums.cells[place] = self.total(codes, start, codes.size, 0)
            codes.size = start
        return self._pair_sums.cells[place]

    def find_marginals(self) -> None:
        self._go_forward()
        self._go_backward()

    def _go_forward(self) -> None:
        """A node's forward value sums the paths from the start to it. Each word's are scaled to sum to 1."""
        for at in range(self.first_nodes.size - 1):
            start = self.first_nodes.cells[at]
            width = self.first_nodes.cells[at + 1] - start
            previous = self.first_nodes.cells[max(at - 1, 0)]
            total = 0.0
            for index in range(width):
                arriving = 0.0 if at else 1.0
                edge = self.first_edges.cells[at] + index
                for other in range(previous, start):
                    arriving += self.forward.cells[other] * self.edge_potentials.cells[edge]
                    edge += width
                self.forward.cells[start + index] = arriving * self.node_potentials.cells[start + index]
                total += self.forward.cells[start + index]
            self.scales.cells[at] = total
            for node in range(start, start + width):
                self.forward.cells[node] /= total

    def _go_backward(self) -> None:
        """A node's backward value sums the paths from it to the end.

        It has the scale of the forward value, so the product of the two is the node's marginal.
        """
        word_count = self.first_nodes.size - 1
        for at in range(word_count - 1, -1, -1):
            following = self.first_nodes.cells[at + 1]
            stop = self.first_nodes.cells[min(at + 2, word_count)]
            edge = self.first_edges.cells[at + 1]
            for node in range(self.first_nodes.cells[at], following):
                leaving = 0.0 if stop > following else 1.0
                for other in range(following, stop):
                    onward = self.node_potentials.cells[other] * self.backward.cells[other]
                    leaving += self.edge_potentials.cells[edge] * onward / self.scales.cells[at + 1]
                    edge += 1
                self.backward.cells[node] = leaving
                self.marginals.cells[node] = leaving * self.forward.cells[node]

    def best(self, token: Token, at: int) -> int:
        """A candidate counts with the others of its category, which matters most. The first wins a tie."""
        start = self.first_nodes.cells[at]
        best = 0
        highest = -1.0
        for index in range(len(token.candidates)):
            total = self.marginals.cells[start + index]
            for other in range(len(token.candidates)):
                if token.candidates[other].label.category == token.candidates[index].label.category:
                    total += self.marginals.cells[start + other]
            if total > highest + _TIE:
                best = index
                highest = total
        return best

    def rank(self, context: list[Token], offered: list[Token]) -> list[tuple[int, list[float]]]:
        """For each word: its best candidate, and the probability of each."""
        self.weigh(context, offered)
        self.find_marginals()
        ranks = []
        for at in range(len(offered)):
            start = self.first_nodes.cells[at]
            marginals = [self.marginals.cells[node] for node in range(start, self.first_nodes.cells[at + 1])]
            ranks.append((self.best(offered[at], at), marginals))
        return ranks


class CrfTrainer(Lattice):
    def __init__(self, features: RankerFeatures, bits: int) -> None:
        Lattice.__init__(self, features, bits)
        self.start_training()
        self._boost = 100 / (100 - _DROPPED_PERCENT)
        self._draw = 0
        self._node_errors = Reals()
        self._edge_errors = Reals()

    def _drop_out(self, start: int) -> None:
        codes = self.features.codes
        stop = codes.size
        codes.size = start
        for feature in range(start, stop):
            self._draw += 1
            if self._draw == _DRAWS:
                self._draw = 0
            if primitives.mix(self._draw, 0) % 100 >= _DROPPED_PERCENT:
                codes.add(codes.cells[feature])

    def learn(self, tokens: list[Token], rights: list[int]) -> None:
        """Each word has a bit for each of its right candidates. With none, any may be right."""
        self.weigh(tokens, tokens)
        edge_count = self.first_edges.cells[len(tokens)]
        self._node_errors.reserve(self.first_nodes.cells[len(tokens)])
        self._edge_errors.reserve(edge_count)
        self._note_marginals(False)
        for at in range(len(tokens)):
            right = rights[at]
            start = self.first_nodes.cells[at]
            for index in range(self.first_nodes.cells[at + 1] - start):
                if right and not right & primitives.bit(index):
                    self.node_potentials.cells[start + index] = 0.0
        self._note_marginals(True)
        for at in range(len(tokens)):
            self._correct_word(tokens[at], at)
        for edge in range(edge_count):
            self._correct(self.edge_ranges, edge, 0, self._edge_errors.cells[edge])

    def _note_marginals(self, is_constrained: bool) -> None:
        """The errors start as minus the marginals over all paths, and then gain those over the right ones."""
        self.find_marginals()
        for at in range(self.first_nodes.size - 1):
            start = self.first_nodes.cells[at]
            stop = self.first_nodes.cells[at + 1]
            for node in range(start, stop):
                if is_constrained:
                    self._node_errors.cells[node] += self.marginals.cells[node]
                else:
                    self._node_errors.cells[node] = -self.marginals.cells[node]
            edge = self.first_edges.cells[at]
            for other in range(self.first_nodes.cells[max(at - 1, 0)], start):
                for node in range(start, stop):
                    share = (
                        self.forward.cells[other] * self.edge_potentials.cells[edge] / self.scales.cells[at]
                    )
                    share *= self.node_potentials.cells[node] * self.backward.cells[node]
                    if is_constrained:
                        self._edge_errors.cells[edge] += share
                    else:
                        self._edge_errors.cells[edge] = -share
                    edge += 1

    def _correct_word(self, token: Token, at: int) -> None:
        """An aspect's error is the sum of those of the candidates that have it."""
        aspects = token.aspects
        if aspects is None:
            return
        for index in range(token.aspect_count):
            self.aspect_sums.cells[index] = 0.0
        node = self.first_nodes.cells[at]
        for index in range(token.aspect_count, aspects.size):
            if aspects.cells[index] == layout.END_OF_CANDIDATE:
                node += 1
            else:
                self.aspect_sums.cells[aspects.cells[index]] += self._node_errors.cells[node]
        for index in range(token.aspect_count):
            self._correct(self.word_ranges, at, aspects.cells[index], self.aspect_sums.cells[index])

    def _correct(self, ranges: Ints, number: int, aspect: int, error: float) -> None:
        """Moves the weights of the features of a word or an edge. An edge has no aspects, and gives 0."""
        if not (error > _SLIGHT_ERROR or error < -_SLIGHT_ERROR):
            return
        start = ranges.cells[layout.RANGE_CELLS * number + layout.RANGE_START]
        stop = ranges.cells[layout.RANGE_CELLS * number + layout.RANGE_STOP]
        self.correct(self.features.codes, start, stop, aspect, error, _LEARNING_RATE)
