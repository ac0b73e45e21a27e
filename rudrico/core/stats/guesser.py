"""The readings of any word, each with its probability before the context is seen.

A frequent word has those of the lexicon. A rare or a new one may have others, so they are proposed:

1. Tags come from the words that end as it does, and begin as it does (affixes.py).
2. Under each tag, lemmas come from the way that such words turn into theirs (lemmas.py).
3. An outside analyser, if there is one, may hint at more of both.

A small classifier then weighs the proposals. It sees how likely each step was, and above all what the
lexicon says of the lemma: `cantavam` is far likelier a form of `cantar` if `cantar` is a known verb. Each tag
keeps its best lemma, and the likeliest tags are the word's readings.

Stored models depend on all that is computed here, in affixes.py and in lemmas.py.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from operator import itemgetter

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints
from rudrico.core.stats import layout
from rudrico.core.stats.affixes import AffixTrie
from rudrico.core.stats.lemmas import Lemmatiser
from rudrico.core.stats.loglinear import LogLinear

TYPE_CHECKING = False  # importing typing takes a tenth of a short run
if TYPE_CHECKING:
    from typing import Any

# What an analyser says of a word: for each of its readings, the lemma, and the share of each of our tags.
Hints = Sequence[tuple[str, dict[int, float]]]

_RARE = 3  # occurrences, up to which a word may have readings that were not seen
_RARE_WITH_HINTS = 10
_TEACHING = 15  # occurrences, up to which a word is like enough to new ones to teach about them
_LONGEST_ENDING = 8
_LONGEST_BEGINNING = 3
_MOST_TAGS = 12
_MOST_READINGS = 10
_LEAST_PROPOSED = 0.003
_LEAST_KEPT = 0.008
_LEAST_SEEN = 0.002  # of a frequent word's occurrences
_UNSEEN = 0.5  # all the guesses together count as so many occurrences
_OTHER_SPELLING = 0.5  # an occurrence with other capitals counts for so much
_HINTED = 0.85  # the part that hints have in the share of a tag or a lemma
_AS_IF_SMALL = 0.5  # the weight that words in small letters have for one with capitals
_SMOOTHING = 0.01
_FAINTEST = 1e-5

# What the lexicon says of a proposed lemma. Each is more than the one before.
_NEW_LEMMA = 0
_A_WORD = 1
_OF_ANOTHER_CATEGORY = 2
_OF_THE_CATEGORY = 3
_OF_THE_PARADIGM = 4  # it also has the features that a lemma keeps in all its forms, such as a noun's gender
_WITH_THE_TAG = 5

# What the hints say of it.
_NOT_HINTED = 0
_HINTED_FOR_ANOTHER_CATEGORY = 1
_HINTED_FOR_THE_CATEGORY = 2


class Proposal:
    def __init__(self, lemma: str, tag: int) -> None:
        self.lemma = lemma
        self.tag = tag
        self.count = 0.0
        self.tag_share = 0.0
        self.lemma_share = 0.0
        self.ending = -1
        self.beginning = -1


def _shape(word: str) -> int:
    for character in word:
        if character.isdigit():
            return layout.WITH_DIGITS
    if word[0].isupper():
        return layout.ALL_CAPITALS if len(word) > 1 and word.isupper() else layout.FIRST_CAPITAL
    for character in word:
        if character.isalpha():
            return layout.SMALL_LETTERS
    return layout.NO_LETTERS


def _level(amount: float) -> int:
    """A share or a count as a feature: its logarithm, as a small whole number."""
    return int(1.5 * primitives.log(amount / _FAINTEST)) if amount > _FAINTEST else 0


class ReadingProposer:
    def __init__(
        self,
        entries: dict[str, list[Any]],
        categories: list[int],
        paradigms: list[int],
        lowered: Callable[[str], str],
        classifier: LogLinear,
    ) -> None:
        """`entries` are a lexicon's. Each tag has the number of its category, and that of its paradigm."""
        self._entries = entries
        self._categories = Ints()
        self._paradigms = Ints()
        for tag in range(len(categories)):
            self._categories.add(categories[tag])
            self._paradigms.add(paradigms[tag])
        self._lowered = lowered
        self._classifier = classifier
        self._lemmatiser = Lemmatiser(self._categories)
        self._tags_of_lemmas: dict[str, list[int]] = {}
        self._index()

    def _lower(self, text: str) -> str:
        return text if text.islower() else self._lowered(text)

    def _index(self) -> None:
        words = []
        tags = Ints()
        shapes = Ints()
        for word, entry in self._entries.items():
            teaches = len(word) > 0 and _occurrences(entry) <= _TEACHING
            for at in range(len(entry) // layout.ENTRY_CELLS):
                tag = entry[layout.ENTRY_CELLS * at + layout.ENTRY_TAG]
                lemma = entry[layout.ENTRY_CELLS * at + layout.ENTRY_LEMMA] or word
                self._tags_of_lemmas.setdefault(lemma, []).append(tag)
                if teaches:
                    lower = self._lower(word)
                    shape = _shape(word)
                    words.append(lower)
                    tags.add(tag)
                    shapes.add(shape)
                    self._lemmatiser.add_entry(word, lower, lemma, self._lower(lemma), tag, shape)
        self._lemmatiser.index(words, tags)
        self._by_ending = AffixTrie(words, tags, shapes, True, _LONGEST_ENDING)
        self._by_beginning = AffixTrie(words, tags, shapes, False, _LONGEST_BEGINNING)

    def readings(self, word: str, spellings: list[str], hints: Hints) -> list[tuple[str, int, float]]:
        """Each lemma, tag and probability, the likeliest first. `spellings` are others to look it up by."""
        proposals = self._seen(word, spellings)
        total = _total(proposals)
        if not self._is_guessed(word, total, hints):
            seen = [(each.lemma, each.tag, each.count / total) for each in proposals]
            seen.sort(key=itemgetter(2), reverse=True)
            return [reading for reading in seen if reading[2] >= _LEAST_SEEN] or [(word, 0, 1.0)]
        self._ask(word, proposals, hints)
        self._classifier.best()
        return self._likeliest(proposals)

    def teach(self, word: str, spellings: list[str], hints: Hints, lemma: str, tag: int) -> None:
        """Has the classifier keep the question about this word, if the right reading is proposed."""
        proposals = self._seen(word, spellings)
        if not self._is_guessed(word, _total(proposals), hints):
            return
        self._ask(word, proposals, hints)
        for at in range(len(proposals)):
            proposal = proposals[at]
            if proposal.tag == tag and proposal.lemma == lemma:
                self._classifier.keep(at)

    def _is_guessed(self, word: str, total: float, hints: Hints) -> bool:
        """`total` counts it in all its spellings. But with a capital, even a frequent word may be a name."""
        if not word:
            return False
        if word[0].isupper() and _occurrences(self._entries.get(word, [])) <= _RARE:
            return True
        return total <= (_RARE_WITH_HINTS if hints else _RARE)

    def _seen(self, word: str, spellings: list[str]) -> list[Proposal]:
        proposals: list[Proposal] = []
        for spelling in (word, *spellings):
            entry = self._entries.get(spelling)
            if entry is None:
                continue
            for at in range(len(entry) // layout.ENTRY_CELLS):
                lemma = entry[layout.ENTRY_CELLS * at + layout.ENTRY_LEMMA] or spelling
                proposal = _proposal(proposals, lemma, entry[layout.ENTRY_CELLS * at + layout.ENTRY_TAG])
                count = entry[layout.ENTRY_CELLS * at + layout.ENTRY_COUNT]
                proposal.count += count if spelling is word else _OTHER_SPELLING * count
        return proposals

    def _add_tag_shares(self, lower: str, shape: int, weight: float, shares: dict[int, float]) -> None:
        """The ending proposes them. The beginning only says how much commoner each is there than at all."""
        ending = self._by_ending.find(shape, lower)
        beginning = self._by_beginning.find(shape, lower)
        anywhere = self._by_beginning.root(shape)
        for at in range(self._by_ending.start(ending), self._by_ending.stop(ending)):
            tag = self._by_ending.outcomes.cells[at]
            there = self._by_beginning.share_of(beginning, tag) + _SMOOTHING
            at_all = self._by_beginning.share_of(anywhere, tag) + _SMOOTHING
            share = weight * self._by_ending.share(at) * primitives.sqrt(there / at_all)
            shares[tag] = shares.get(tag, 0.0) + share

    def _tag_shares(self, lower: str, shape: int, hints: Hints) -> list[tuple[float, int]]:
        shares: dict[int, float] = {}
        self._add_tag_shares(lower, shape, 1.0, shares)
        if not shares or shape in (layout.FIRST_CAPITAL, layout.ALL_CAPITALS):
            self._add_tag_shares(lower, layout.SMALL_LETTERS, _AS_IF_SMALL, shares)
        total = sum(shares.values()) or 1.0
        for _, hinted in hints:
            for tag, share in hinted.items():
                shares[tag] = shares.get(tag, 0.0) + total * share * _HINTED / (1 - _HINTED) / len(hints)
        total /= 1 - _HINTED if hints else 1
        return sorted([(share / total, tag) for tag, share in shares.items()], reverse=True)[:_MOST_TAGS]

    def _propose(self, word: str, shape: int, proposals: list[Proposal], hints: Hints) -> None:
        lower = self._lower(word)
        seen = proposals[:]
        for tag_share, tag in self._tag_shares(lower, shape, hints):
            if tag_share < _LEAST_PROPOSED:
                break
            of_tag = [each for each in seen if each.tag == tag]
            seen_count = len(of_tag)
            least = min(_LEAST_PROPOSED / tag_share, 0.2)
            for guess in self._lemmatiser.guesses(word, lower, tag, shape, least):
                proposal = _proposal(of_tag, guess.lemma, tag)
                proposal.lemma_share = guess.share
                proposal.ending = guess.ending
                proposal.beginning = guess.beginning
            if hints:
                self._propose_hinted(tag, of_tag, hints)
            for proposal in of_tag:
                proposal.tag_share = tag_share
            proposals += of_tag[seen_count:]
        if not proposals:
            proposals.append(Proposal(word, 0))

    def _propose_hinted(self, tag: int, of_tag: list[Proposal], hints: Hints) -> None:
        """The lemmas that are hinted for the tag's category take most of the share from the others."""
        lemmas = {lemma: None for lemma, hinted in hints if self._has_category(hinted, tag)}
        for proposal in of_tag if lemmas else ():
            proposal.lemma_share *= 1 - _HINTED
        for lemma in lemmas:
            proposal = _proposal(of_tag, lemma, tag)
            proposal.lemma_share += _HINTED / len(lemmas)

    def _has_category(self, hinted: dict[int, float], tag: int) -> bool:
        for other in hinted:
            if self._categories.cells[other] == self._categories.cells[tag]:
                return True
        return False

    def _ask(self, word: str, proposals: list[Proposal], hints: Hints) -> None:
        """Adds the guesses to those seen, and puts them all before the classifier."""
        shape = _shape(word)
        total = _total(proposals)
        commonest = proposals[0] if proposals else Proposal("", -1)
        self._propose(word, shape, proposals, hints)
        familiarity = 2 * _level(min(total, _TEACHING)) + (word in self._entries)
        is_seen = total > 0
        classifier = self._classifier
        classifier.ask()
        for proposal in proposals:
            guessed = _UNSEEN * proposal.tag_share * proposal.lemma_share
            classifier.option(primitives.log(min(proposal.count, _TEACHING) + guessed + _FAINTEST))
            category = self._categories.cells[proposal.tag]
            standing = self._standing(proposal)
            was_seen = proposal.count > 0
            has_seen_lemma = proposal.lemma == commonest.lemma
            classifier.add(_level(proposal.count), familiarity, shape)
            classifier.add(_level(proposal.tag_share), is_seen, was_seen)
            classifier.add(_level(proposal.lemma_share), is_seen, was_seen)
            classifier.add(standing, is_seen + was_seen, has_seen_lemma)
            classifier.add(standing, category, is_seen + was_seen)
            classifier.add(standing, proposal.lemma == word, shape)
            classifier.add(standing, proposal.beginning > 0, min(len(proposal.lemma), _LONGEST_ENDING))
            classifier.add(category, shape, is_seen + was_seen)
            classifier.add(commonest.tag, proposal.tag, has_seen_lemma)
            if hints:
                self._add_hints(proposal, hints, shape, standing, is_seen + was_seen)

    def _standing(self, proposal: Proposal) -> int:
        tags = self._tags_of_lemmas.get(proposal.lemma)
        if tags is None:
            return _A_WORD if proposal.lemma in self._entries else _NEW_LEMMA
        standing = _OF_ANOTHER_CATEGORY
        for tag in tags:
            if tag == proposal.tag:
                return _WITH_THE_TAG
            if self._paradigms.cells[tag] == self._paradigms.cells[proposal.tag]:
                standing = _OF_THE_PARADIGM
            elif self._categories.cells[tag] == self._categories.cells[proposal.tag]:
                standing = max(standing, _OF_THE_CATEGORY)
        return standing

    def _add_hints(
        self, proposal: Proposal, hints: Hints, shape: int, standing: int, familiarity: int
    ) -> None:
        backing = _NOT_HINTED
        share = 0.0
        for lemma, hinted in hints:
            share = max(share, hinted.get(proposal.tag, 0.0))
            if lemma == proposal.lemma:
                fits = self._has_category(hinted, proposal.tag)
                backing = max(backing, _HINTED_FOR_THE_CATEGORY if fits else _HINTED_FOR_ANOTHER_CATEGORY)
        self._classifier.add(_level(share), familiarity, 0)
        self._classifier.add(backing, familiarity, standing)
        self._classifier.add(backing, share > 0, shape)
        self._classifier.add(backing, self._categories.cells[proposal.tag], share > 0)

    def _likeliest(self, proposals: list[Proposal]) -> list[tuple[str, int, float]]:
        """By the classifier's last answer. A reading that was seen is never dropped."""
        shares = self._classifier.shares
        best_of_tags: dict[int, int] = {}
        totals: dict[int, float] = {}
        for at in range(len(proposals)):
            tag = proposals[at].tag
            best = best_of_tags.setdefault(tag, at)
            if shares.cells[at] > shares.cells[best]:
                best_of_tags[tag] = at
            totals[tag] = totals.get(tag, 0.0) + shares.cells[at]
        readings: list[tuple[str, int, float]] = []
        for tag, share in sorted(totals.items(), key=itemgetter(1), reverse=True):
            proposal = proposals[best_of_tags[tag]]
            is_likely = share >= _LEAST_KEPT and len(readings) < _MOST_READINGS
            if is_likely or proposal.count or not readings:
                readings.append((proposal.lemma, tag, max(share, _FAINTEST)))
        return readings


def _proposal(proposals: list[Proposal], lemma: str, tag: int) -> Proposal:
    """It is added, unless it is among them already."""
    for proposal in proposals:
        if proposal.tag == tag and proposal.lemma == lemma:
            return proposal
    proposal = Proposal(lemma, tag)
    proposals.append(proposal)
    return proposal


def _total(proposals: list[Proposal]) -> float:
    total = 0.0
    for proposal in proposals:
        total += proposal.count
    return total


def _occurrences(entry: list[Any]) -> int:
    total = 0
    for at in range(len(entry) // layout.ENTRY_CELLS):
        total += entry[layout.ENTRY_CELLS * at + layout.ENTRY_COUNT]
    return total
