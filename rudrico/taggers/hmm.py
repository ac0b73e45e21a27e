"""A trigram hidden Markov model with deleted interpolation, decoded by Viterbi's method within a beam.

This is Brants's TnT. A sentence's best tags are those that maximise the product, over its words, of two
probabilities: of the state after the two before it, and of the word in that state. Viterbi's method finds
them word by word. It needs to keep only the best path to each pair of last states, since nothing earlier
affects what follows. In `a casa`, both (DET, NOUN) and (ADP, VERB) are kept, until one falls further behind
than the beam allows.

A state is a tag together with whether the word has a capital. The last state is the sentence's edge.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from math import inf, log
from operator import itemgetter
from typing import Any, Final, Self

from rudrico.core.base.memo import Memo
from rudrico.taggers.base import Allowed, Progress, Settings, Tagger
from rudrico.taggers.lexicon import Corpus, Lexicon
from rudrico.taggers.suffixes import TagGuesser, learn_suffixes

_BEAM = log(500)
_UNLIKELY_TAG = 1 / 300  # of a word's likeliest
_GUESS_WEIGHT = 0.1  # how many sightings of a word the guess from its ending is worth
_CONTEXT_SMOOTHING = 20  # how many sightings of a word the usual neighbours of its tag are worth
_TRUSTED = 20  # sightings after which a word is taken to have no other tags

_STATES_PER_TAG = 2  # a state is this times its tag's number, plus 1 for a word with a capital

# For each previous state: the states that a word may have, with the log probability of emitting it.
_Column = list[list[tuple[int, float]]]
_Path = tuple[int, "_Path"] | None  # the last state, and the path before it
_SCORE: Final = 0  # of a path that has been scored: (score, path)


def _interpolation_weights(trigrams: Counter[tuple[int, int, int]]) -> list[float]:
    """Each trigram votes, with its count, for the order that predicts it best when it is itself left out."""
    pairs_before, bigrams, singles_before, unigrams = (Counter[Any]() for _ in range(4))
    for (a, b, c), count in trigrams.items():
        pairs_before[a, b] += count
        bigrams[b, c] += count
        singles_before[b] += count
        unigrams[c] += count
    votes = [1, 1, 1]
    total = unigrams.total()
    for (a, b, c), count in trigrams.items():
        fractions = (unigrams[c], total), (bigrams[b, c], singles_before[b]), (count, pairs_before[a, b])
        estimates = [(part - 1) / (whole - 1) if whole > 1 else 0 for part, whole in fractions]
        votes[estimates.index(max(estimates))] += count
    return [vote / sum(votes) for vote in votes]


class HmmTagger(Tagger):
    def __init__(self, data: Mapping[str, Any], lexicon: Lexicon) -> None:
        super().__init__(data, lexicon)
        self._edge = _STATES_PER_TAG * len(lexicon.tags)
        self._size = self._edge + 1
        self._after_pair: dict[int, dict[int, int]] = defaultdict(dict)
        self._after_one = [[0] * self._size for _ in range(self._size)]
        for a, b, c, count in data["trigrams"]:
            self._after_pair[a * self._size + b][c] = count
            self._after_one[b][c] += count
        counts = self._counts = [sum(column) + 1 for column in zip(*self._after_one, strict=True)]
        self._priors = [count / sum(counts) for count in counts]
        self._guesser = TagGuesser(data["suffixes"], len(lexicon.tags))
        self._transitions = Memo(self._transitions_after, 2_000_000 // self._size)
        self._neighbours: dict[str, list[list[int]]] = data["neighbours"]
        self._columns = Memo(self._column_of, 5_000_000 // (self._size + 65))
        self._constrained: Memo[tuple[str, frozenset[str]], _Column] = Memo(
            lambda key: self._column_of(*key), 5_000_000 // (self._size + 65)
        )
        self._last_column: _Column = [[(self._edge, 0.0)]] * self._size

    @classmethod
    def train(cls, corpus: Corpus, lexicon: Lexicon, settings: Settings, progress: Progress) -> Self:
        edge = _STATES_PER_TAG * len(lexicon.tags)
        trigrams: Counter[tuple[int, int, int]] = Counter()
        pairs: Counter[tuple[str, int, int]] = Counter()
        for done, (words, tags, _) in enumerate(corpus):
            progress("counting", done, len(corpus))
            states = [
                edge,
                edge,
                *[
                    _STATES_PER_TAG * lexicon.numbers[t] + w[:1].isupper()
                    for w, t in zip(words, tags, strict=True)
                ],
                edge,
            ]
            pairs.update(zip(words, states[1:], states[2:], strict=False))
            trigrams.update(zip(states, states[1:], states[2:], strict=False))
        neighbours = defaultdict(list)
        for (word, previous, state), count in pairs.items():
            if len(counts := lexicon.counts(word)) > 1 and sum(counts.values()) >= _CONTEXT_SMOOTHING:
                neighbours[word].append([previous, state, count])
        data = {
            "neighbours": dict(neighbours),
            "trigrams": [[*states, count] for states, count in sorted(trigrams.items())],
            "weights": _interpolation_weights(trigrams),
            "suffixes": learn_suffixes(lexicon, settings),
        }
        return cls(data, lexicon)

    def _transitions_after(self, pair: int) -> list[float]:
        unigram, bigram, trigram = self.data["weights"]
        after_one = self._after_one[pair % self._size]
        after_pair = self._after_pair.get(pair, {})
        bigram /= sum(after_one) or 1
        trigram /= sum(after_pair.values()) or 1
        return [
            log(unigram * prior + bigram * after_one[state] + trigram * after_pair.get(state, 0))
            for state, prior in enumerate(self._priors)
        ]

    def _emissions_of(self, word: str, allowed: frozenset[str] | None = None) -> list[tuple[int, float]]:
        """log P(word | state), up to a constant, by way of P(tag | word)."""
        counts: Mapping[int, float] = self.lexicon.counts(word)
        seen = sum(counts.values())
        if allowed or seen < _TRUSTED:
            weights = [_GUESS_WEIGHT * share for share in self._guesser.guess(word)]
            lower = self.lexicon.counts(word.lower()) if word != word.lower() else {}
            for tag, count in lower.items():
                weights[tag] += 2 * _GUESS_WEIGHT * count / sum(lower.values())
            for tag, sightings in counts.items():
                weights[tag] += sightings
            least = max(weights) * _UNLIKELY_TAG
            tags = sorted(map(self.lexicon.numbers.__getitem__, allowed)) if allowed else None
            counts = {
                tag: weights[tag] for tag in tags or range(len(weights)) if tags or weights[tag] > least
            }
        capital = word[:1].isupper()
        return [
            (_STATES_PER_TAG * tag + capital, log(weight / self._priors[_STATES_PER_TAG * tag + capital]))
            for tag, weight in counts.items()
        ]

    def _column_of(self, word: str, allowed: frozenset[str] | None = None) -> _Column:
        """A frequent ambiguous word's emissions also depend on the state before it, as in HunPos."""
        emissions = self._emissions_of(word, allowed)
        if word not in self._neighbours:
            return [emissions] * self._size
        seen = {(previous, state): count for previous, state, count in self._neighbours[word]}
        totals = self.lexicon.counts(word)

        def adjustment(previous: int, state: int) -> float:
            usual = (self._after_one[previous][state] + 0.5) / self._counts[state]
            for_word = (seen.get((previous, state), 0) + _CONTEXT_SMOOTHING * usual) / (
                totals.get(state // _STATES_PER_TAG, 0) + _CONTEXT_SMOOTHING
            )
            return log(for_word / usual)

        return [
            [(state, base + adjustment(previous, state)) for state, base in emissions]
            for previous in range(self._size)
        ]

    def tag(self, words: Sequence[str], allowed: Allowed | None = None) -> list[str]:
        size = self._size
        transitions = self._transitions
        if allowed:
            columns = [
                self._constrained[w, a] if a else self._columns[w]
                for w, a in zip(words, allowed, strict=True)
            ]
        else:
            columns = list(map(self._columns.__getitem__, words))
        # For each pair of last states: the best score, and the path that has it.
        paths: dict[int, tuple[float, _Path]] = {self._edge * size + self._edge: (0.0, None)}
        floor = -inf
        for column in (*columns, self._last_column):
            extended: dict[int, tuple[float, _Path]] = {}
            next_floor = -inf
            for pair, (score, path) in paths.items():
                if score < floor:
                    continue
                after = transitions[pair]
                last = pair % size
                base = last * size
                for state, emission in column[last]:
                    total = score + after[state] + emission
                    if total > next_floor:
                        rival = extended.get(base + state)
                        if rival is None or total > rival[_SCORE]:
                            extended[base + state] = total, (state, path)
                            if total - _BEAM > next_floor:
                                next_floor = total - _BEAM
            paths = extended
            floor = next_floor
        states = []
        _, best = max(paths.values(), key=itemgetter(_SCORE))
        while best:
            state, best = best
            states.append(state)
        return [self.lexicon.tags[state // _STATES_PER_TAG] for state in states[:0:-1]]
