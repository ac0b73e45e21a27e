"""The lemmas that a word may have under a tag, by the way that other words turn into theirs.

A word and its lemma share a stem. What differs is an edit at the end, an edit at the beginning, and a casing:

    cantavam  cantar     ending  vam -> r
    gathod    cath       ending  od  ->         beginning  g -> c
    Hunde     Hund       ending  e   ->         capitalised

The three are learned apart, so any ending goes with any beginning. Which edits suit a word is told by the
words that end or begin as it does and have the same tag. A rare tag has few such words, so those of its
whole category have a say too.
"""

from __future__ import annotations

from rudrico.core.base.integers import Ints
from rudrico.core.stats import layout
from rudrico.core.stats.affixes import AffixTrie

_SURE_STEM = 3  # a word and a lemma that start with so many letters alike have no edit at the beginning
_LONGEST_BEGINNING = 4
_LONGEST_ENDING = 8
_LEAST_EDITED_SHARE = 0.005  # of the entries. In a language with fewer, beginnings are left alone.
_TAG_WEIGHT = 0.7  # and the category has the rest
_LEAST_SHARE = 0.004
_LEAST_CASING_SHARE = 0.05


class LemmaEdit:
    def __init__(self, number: int, old: str, new: str) -> None:
        self.number = number
        self.old = old
        self.new = new
        self.share = 0.0


class LemmaGuess:
    lemma: str
    share: float
    ending: int
    beginning: int


class EditTable:
    """The edits at one end of the words."""

    def __init__(self, from_end: bool) -> None:
        self._from_end = from_end
        self._edits = [LemmaEdit(0, "", "")]
        self._numbers = {("", ""): 0}
        self._of_entries = Ints()
        self.edited_count = 0
        self._by_tag: AffixTrie | None = None
        self._by_category: AffixTrie | None = None
        self._suitable: list[LemmaEdit] = []

    def add_entry(self, old: str, new: str) -> None:
        number = 0
        if old or new:
            number = self._numbers.setdefault((old, new), len(self._edits))
            if number == len(self._edits):
                self._edits.append(LemmaEdit(number, old, new))
            self.edited_count += 1
        self._of_entries.add(number)

    def index(self, words: list[str], tags: Ints, categories: Ints, depth: int) -> None:
        """Until this is called, it leaves every word as it is."""
        self._by_tag = AffixTrie(words, self._of_entries, tags, self._from_end, depth)
        self._by_category = AffixTrie(words, self._of_entries, categories, self._from_end, depth)

    def suitable(self, word: str, tag: int, category: int) -> list[LemmaEdit]:
        """The edits that fit the word. Their shares add up to 1, and hold until the next call."""
        for edit in self._suitable:
            edit.share = 0.0
        self._suitable.clear()
        total = self._gather(self._edits[0], _LEAST_SHARE)
        if self._by_tag is not None and self._by_category is not None:
            total += self._gather_from(self._by_tag, self._by_tag.find(tag, word), word, _TAG_WEIGHT)
            node = self._by_category.find(category, word)
            total += self._gather_from(self._by_category, node, word, 1 - _TAG_WEIGHT)
        for edit in self._suitable:
            edit.share /= total
        return self._suitable

    def _gather_from(self, trie: AffixTrie, node: int, word: str, weight: float) -> float:
        total = 0.0
        for at in range(trie.start(node), trie.stop(node)):
            edit = self._edits[trie.outcomes.cells[at]]
            in_word = len(word) - len(edit.old) if self._from_end else 0
            if in_word >= 0 and _common_run(word, edit.old, in_word, 0) == len(edit.old):
                total += self._gather(edit, weight * trie.share(at))
        return total

    def _gather(self, edit: LemmaEdit, share: float) -> float:
        if not edit.share:
            self._suitable.append(edit)
        edit.share += share
        return share


def _common_run(word: str, lemma: str, in_word: int, in_lemma: int) -> int:
    run = 0
    while in_word + run < len(word) and in_lemma + run < len(lemma):
        if word[in_word + run] != lemma[in_lemma + run]:
            break
        run += 1
    return run


def _casing_of(word: str, lemma: str, lower_lemma: str) -> int:
    if lemma == lower_lemma:
        return layout.IN_LOWER_CASE
    if word.startswith(lemma[:2]) or lemma[1:] != lower_lemma[1:]:
        return layout.AS_THE_WORD
    return layout.CAPITALISED


class Lemmatiser:
    def __init__(self, categories: Ints) -> None:
        """`categories` has the number of each tag's."""
        self._categories = categories
        self._endings = EditTable(True)
        self._beginnings = EditTable(False)
        self._casings = Ints()
        self._casing_groups = Ints()
        self._by_shape = AffixTrie([], self._casings, self._casing_groups, True, 0)

    def add_entry(self, word: str, lower: str, lemma: str, lower_lemma: str, tag: int, shape: int) -> None:
        stem = _common_run(lower, lower_lemma, 0, 0)
        word_start = 0
        lemma_start = 0
        if stem < min(_SURE_STEM, len(lower)):
            for in_word in range(_LONGEST_BEGINNING + 1):
                for in_lemma in range(_LONGEST_BEGINNING + 1):
                    run = _common_run(lower, lower_lemma, in_word, in_lemma)
                    if run > max(stem, 1):
                        stem = run
                        word_start = in_word
                        lemma_start = in_lemma
        self._beginnings.add_entry(lower[:word_start], lower_lemma[:lemma_start])
        self._endings.add_entry(lower[word_start + stem :], lower_lemma[lemma_start + stem :])
        self._casings.add(_casing_of(word, lemma, lower_lemma))
        self._casing_groups.add(layout.WORD_SHAPES * self._categories.cells[tag] + shape)

    def index(self, words: list[str], tags: Ints) -> None:
        """Call it after the last entry, with each one's word in lower case, and its tag."""
        categories = Ints()
        for entry in range(tags.size):
            categories.add(self._categories.cells[tags.cells[entry]])
        self._endings.index(words, tags, categories, _LONGEST_ENDING)
        if self._beginnings.edited_count >= _LEAST_EDITED_SHARE * len(words):
            self._beginnings.index(words, tags, categories, _LONGEST_BEGINNING)
        self._by_shape = AffixTrie(words, self._casings, self._casing_groups, True, 0)

    def guesses(self, word: str, lower: str, tag: int, shape: int, least: float) -> list[LemmaGuess]:
        """Those with at least this share. `lower` must be as long as the word."""
        category = self._categories.cells[tag]
        endings = self._endings.suitable(lower, tag, category)
        beginnings = self._beginnings.suitable(lower, tag, category)
        casings = self._by_shape.root(layout.WORD_SHAPES * category + shape)
        first_casing = self._by_shape.start(casings)
        casings_stop = self._by_shape.stop(casings)
        guesses: list[LemmaGuess] = []
        for ending in endings:
            for beginning in beginnings:
                share = ending.share * beginning.share
                if share < least or len(beginning.old) + len(ending.old) >= len(word):
                    continue
                if first_casing == casings_stop:
                    _add_guess(guesses, _edited(word, lower, beginning, ending, layout.AS_THE_WORD), share)
                for at in range(first_casing, casings_stop):
                    if self._by_shape.share(at) >= _LEAST_CASING_SHARE:
                        guess = _edited(word, lower, beginning, ending, self._by_shape.outcomes.cells[at])
                        _add_guess(guesses, guess, share * self._by_shape.share(at))
        return guesses


def _edited(word: str, lower: str, beginning: LemmaEdit, ending: LemmaEdit, casing: int) -> LemmaGuess:
    source = word if casing == layout.AS_THE_WORD else lower
    lemma = source[len(beginning.old) : len(source) - len(ending.old)] + ending.new
    if beginning.new:
        lemma = beginning.new + lemma
    if casing == layout.CAPITALISED or (casing == layout.AS_THE_WORD and word[0] != lower[0]):
        lemma = lemma[:1].upper() + lemma[1:]
    guess = LemmaGuess.__new__(LemmaGuess)
    guess.lemma = lemma
    guess.ending = ending.number
    guess.beginning = beginning.number
    return guess


def _add_guess(guesses: list[LemmaGuess], guess: LemmaGuess, share: float) -> None:
    """Different edits may give the same lemma."""
    guess.share = share
    for other in guesses:
        if other.lemma == guess.lemma:
            other.share += share
            break
    else:
        guesses.append(guess)
