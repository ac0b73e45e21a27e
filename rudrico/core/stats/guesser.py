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

from collections.abc import Sequence

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints
from rudrico.core.stats import layout, spellings
from rudrico.core.stats.affixes import AffixTrie
from rudrico.core.stats.lemmas import Lemmatiser
from rudrico.core.stats.loglinear import LogLinear
from rudrico.core.stats.scratch import Notes, Sums

TYPE_CHECKING = False  # importing typing takes a tenth of a short run
if TYPE_CHECKING:
    from typing import Any

# What an analyser says of a word: for each of its readings, the lemma, and the share of each of our tags.
Hints = Sequence[tuple[str, dict[int, float]]]

_RARE = 2  # occurrences, up to which a word may have readings that were not seen
_RARE_WITH_HINTS = 10
_TEACHING = 15  # occurrences, up to which a word is like enough to new ones to teach about them
_LONGEST_ENDING = 8
_LONGEST_BEGINNING = 3
_MOST_TAGS = 10
_MOST_READINGS = 10
_LEAST_PROPOSED = 0.008
_ALWAYS_PROPOSED = 0.2  # the share of a lemma that is proposed however unlikely its tag is
_LEAST_KEPT = 0.02
_LEAST_SEEN = 0.005  # of a frequent word's occurrences
_UNSEEN = 0.5  # all the guesses together count as so many occurrences
_OTHER_SPELLING = 0.5  # an occurrence with other capitals counts for so much
_HINTED = 0.85  # the part that hints have in the share of a tag or a lemma
_AS_IF_SMALL = 0.5  # the weight that words in small letters have for one with capitals
_SMOOTHING = 0.01
_FAINTEST = 1e-5
_LEVELS_PER_E = 1.5  # so an amount has the next level when it has nearly doubled
_COMMONEST_TAG = 0  # a lexicon numbers its tags by their frequency
_NO_TAG = -1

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
    lemma: str
    tag: int
    count: float
    tag_share: float
    lemma_share: float
    edits_beginning: bool
    share: float


def _new_proposal(lemma: str, tag: int) -> Proposal:
    proposal = Proposal.__new__(Proposal)
    proposal.lemma = lemma
    proposal.tag = tag
    proposal.count = 0.0
    proposal.tag_share = 0.0
    proposal.lemma_share = 0.0
    proposal.edits_beginning = False
    proposal.share = 0.0
    return proposal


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
    return int(_LEVELS_PER_E * primitives.log(amount / _FAINTEST)) if amount > _FAINTEST else 0


class ReadingProposer:
    def __init__(
        self,
        entries: dict[str, list[Any]],
        categories: list[int],
        paradigms: list[int],
        has_dotless_i: bool,
        classifier: LogLinear,
    ) -> None:
        """`entries` are a lexicon's. Each tag has the number of its category, and that of its paradigm."""
        self._entries = entries
        self._categories = Ints()
        self._paradigms = Ints()
        for tag in range(len(categories)):
            self._categories.add(categories[tag])
            self._paradigms.add(paradigms[tag])
        self._has_dotless_i = has_dotless_i
        self._classifier = classifier
        self._lemmatiser = Lemmatiser(self._categories)
        self._tags_of_lemmas: dict[str, list[int]] = {}
        self._tag_shares = Sums(len(categories))
        self._best_of_tags = Notes()
        self._index()

    def _lower(self, text: str) -> str:
        return text if text.islower() else spellings.lowered(text, self._has_dotless_i)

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

    def readings(self, word: str, hints: Hints) -> list[Proposal]:
        """The likeliest comes first."""
        proposals = self._seen(word)
        total = _total(proposals)
        if self._is_guessed(word, total, hints):
            self._ask(word, proposals, hints)
            self._classifier.best()
            return self._likeliest(proposals)
        kept: list[Proposal] = []
        for proposal in proposals:
            proposal.share = proposal.count / total
            if proposal.share >= _LEAST_SEEN:
                _insert(kept, proposal)
        if not kept:
            kept.append(_new_proposal(word, _COMMONEST_TAG))
            kept[0].share = 1.0
        return kept

    def teach(self, word: str, hints: Hints, lemma: str, tag: int) -> None:
        """Has the classifier keep the question about this word, if the right reading is proposed."""
        proposals = self._seen(word)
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

    def _spellings(self, word: str) -> list[str]:
        """All those under which the lexicon may have it. Its own comes first."""
        return [word, *spellings.other_spellings(word, word in self._entries, self._has_dotless_i)]

    def knows(self, word: str) -> bool:
        for spelling in self._spellings(word):
            if spelling in self._entries:
                return True
        return False

    def _seen(self, word: str) -> list[Proposal]:
        proposals: list[Proposal] = []
        for spelling in self._spellings(word):
            entry = self._entries.get(spelling)
            if entry is None:
                continue
            for at in range(len(entry) // layout.ENTRY_CELLS):
                lemma = entry[layout.ENTRY_CELLS * at + layout.ENTRY_LEMMA] or spelling
                proposal = _proposal(proposals, lemma, entry[layout.ENTRY_CELLS * at + layout.ENTRY_TAG])
                count = entry[layout.ENTRY_CELLS * at + layout.ENTRY_COUNT]
                proposal.count += count if spelling is word else _OTHER_SPELLING * count
        return proposals

    def _add_tag_shares(self, lower: str, shape: int, weight: float) -> None:
        """The ending proposes them. The beginning only says how much commoner each is there than at all."""
        ending = self._by_ending.find(shape, lower)
        beginning = self._by_beginning.find(shape, lower)
        anywhere = self._by_beginning.root(shape)
        for at in range(self._by_ending.start(ending), self._by_ending.stop(ending)):
            tag = self._by_ending.outcomes.cells[at]
            there = self._by_beginning.share_of(beginning, tag) + _SMOOTHING
            at_all = self._by_beginning.share_of(anywhere, tag) + _SMOOTHING
            self._tag_shares.add(tag, weight * self._by_ending.share(at) * primitives.sqrt(there / at_all))

    def _weigh_tags(self, lower: str, shape: int, hints: Hints) -> None:
        shares = self._tag_shares
        shares.clear()
        self._add_tag_shares(lower, shape, 1.0)
        if not shares.keys.size or shape in (layout.FIRST_CAPITAL, layout.ALL_CAPITALS):
            self._add_tag_shares(lower, layout.SMALL_LETTERS, _AS_IF_SMALL)
        total = shares.total() or 1.0
        for _, hinted in hints:
            for tag, share in hinted.items():
                shares.add(tag, total * share * _HINTED / (1 - _HINTED) / len(hints))
        shares.divide(total / (1 - _HINTED) if hints else total)

    def _likeliest_tag(self) -> int:
        """Among those that still have a share, if any. The higher number wins a tie."""
        shares = self._tag_shares
        best = _NO_TAG
        highest = _LEAST_PROPOSED
        for at in range(shares.keys.size):
            tag = shares.keys.cells[at]
            share = shares.by_key.cells[tag]
            if share > highest or (share == highest and tag > best):
                best = tag
                highest = share
        return best

    def _propose(self, word: str, shape: int, proposals: list[Proposal], hints: Hints) -> None:
        lower = self._lower(word)
        self._weigh_tags(lower, shape, hints)
        self._lemmatiser.begin(word, lower, shape)
        for _ in range(_MOST_TAGS):
            tag = self._likeliest_tag()
            if tag == _NO_TAG:
                break
            tag_share = self._tag_shares.by_key.cells[tag]
            self._tag_shares.by_key.cells[tag] = 0.0
            for guess in self._lemmatiser.guesses(tag, min(_LEAST_PROPOSED / tag_share, _ALWAYS_PROPOSED)):
                proposal = _proposal(proposals, guess.lemma, tag)
                proposal.lemma_share = guess.share
                proposal.edits_beginning = guess.edits_beginning
            if hints:
                self._propose_hinted(tag, proposals, hints)
            for proposal in proposals:
                if proposal.tag == tag:
                    proposal.tag_share = tag_share
        if not proposals:
            proposals.append(_new_proposal(word, _COMMONEST_TAG))

    def _propose_hinted(self, tag: int, proposals: list[Proposal], hints: Hints) -> None:
        """The lemmas that are hinted for the tag's category take most of the share from the others."""
        lemmas = {lemma: None for lemma, hinted in hints if self._has_category(hinted, tag)}
        for proposal in proposals:
            if lemmas and proposal.tag == tag:
                proposal.lemma_share *= 1 - _HINTED
        for lemma in lemmas:
            proposal = _proposal(proposals, lemma, tag)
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
        commonest = proposals[0] if proposals else _new_proposal("", _NO_TAG)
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
            classifier.add(standing, proposal.edits_beginning, min(len(proposal.lemma), _LONGEST_ENDING))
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

    def _likeliest(self, proposals: list[Proposal]) -> list[Proposal]:
        """By the classifier's last answer. A reading that was seen is never dropped."""
        shares = self._classifier.shares
        totals = self._tag_shares
        totals.clear()
        best_of_tags = self._best_of_tags
        best_of_tags.forget()
        for at in range(len(proposals)):
            tag = proposals[at].tag
            best = best_of_tags.get(tag)
            if best < 0 or shares.cells[at] > shares.cells[best]:
                best_of_tags.put(tag, at)
            totals.add(tag, shares.cells[at])
        ranked: list[Proposal] = []
        for at in range(totals.keys.size):
            proposal = proposals[best_of_tags.get(totals.keys.cells[at])]
            proposal.share = totals.by_key.cells[proposal.tag]
            _insert(ranked, proposal)
        kept: list[Proposal] = []
        for proposal in ranked:
            is_likely = proposal.share >= _LEAST_KEPT and len(kept) < _MOST_READINGS
            if is_likely or proposal.count or not kept:
                proposal.share = max(proposal.share, _FAINTEST)
                kept.append(proposal)
        return kept


def _insert(ranked: list[Proposal], proposal: Proposal) -> None:
    """After all those whose share is no smaller."""
    at = len(ranked)
    ranked.append(proposal)
    while at and ranked[at - 1].share < proposal.share:
        ranked[at] = ranked[at - 1]
        at -= 1
    ranked[at] = proposal


def _proposal(proposals: list[Proposal], lemma: str, tag: int) -> Proposal:
    """It is added, unless it is among them already."""
    for proposal in proposals:
        if proposal.tag == tag and proposal.lemma == lemma:
            return proposal
    proposal = _new_proposal(lemma, tag)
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
