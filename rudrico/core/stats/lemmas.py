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
from rudrico.core.stats.scratch import Notes, Sums

_NO_EDIT = 0  # the number of the edit that changes nothing
_SURE_STEM = 3  # a word and a lemma that start with so many letters alike have no edit at the beginning
_LONGEST_BEGINNING = 4
_LONGEST_ENDING = 8
_LEAST_EDITED_SHARE = 0.005  # of the entries. In a language with fewer, beginnings are left alone.
_TAG_WEIGHT = 0.7  # and the category has the rest
_LEAST_SHARE = 0.004
_LEAST_CASING_SHARE = 0.05


class LemmaEdit:
    def __init__(self, old: str, new: str) -> None:
        self.old = old
        self.new = new


class LemmaGuess:
    lemma: str
    share: float
    edits_beginning: bool


class EditTable:
    """The edits at one end of the words.

    One word is at hand at a time, and is asked about under many tags. So whether an edit fits it, and which
    node of a category it leads to, are found only once.
    """

    def __init__(self, from_end: bool) -> None:
        self._from_end = from_end
        self.edits = [LemmaEdit("", "")]
        self._numbers = {("", ""): _NO_EDIT}
        self._of_entries = Ints()
        self.edited_count = 0
        self._by_tag: AffixTrie | None = None
        self._by_category: AffixTrie | None = None
        self._word = ""
        self._fits = Notes()
        self._nodes_of_categories = Notes()
        self.shares = Sums(1)

    def add_entry(self, old: str, new: str) -> None:
        number = _NO_EDIT
        if old or new:
            number = self._numbers.setdefault((old, new), len(self.edits))
            if number == len(self.edits):
                self.edits.append(LemmaEdit(old, new))
            self.edited_count += 1
        self._of_entries.add(number)

    def index(self, words: list[str], tags: Ints, categories: Ints, depth: int) -> None:
        """Until this is called, it leaves every word as it is."""
        self._by_tag = AffixTrie(words, self._of_entries, tags, self._from_end, depth)
        self._by_category = AffixTrie(words, self._of_entries, categories, self._from_end, depth)
        self.shares = Sums(len(self.edits))

    def begin(self, word: str) -> None:
        self._word = word
        self._fits.forget()
        self._nodes_of_categories.forget()

    def weigh(self, tag: int, category: int) -> None:
        """Leaves the edits that fit the word in `shares`, where they add up to 1."""
        self.shares.clear()
        self.shares.add(_NO_EDIT, _LEAST_SHARE)
        total = _LEAST_SHARE
        if self._by_tag is not None and self._by_category is not None:
            total += self._gather(self._by_tag, self._by_tag.find(tag, self._word), _TAG_WEIGHT)
            node = self._nodes_of_categories.get(category)
            if node < 0:
                node = self._by_category.find(category, self._word)
                self._nodes_of_categories.put(category, node)
            total += self._gather(self._by_category, node, 1 - _TAG_WEIGHT)
        self.shares.divide(total)

    def _gather(self, trie: AffixTrie, node: int, weight: float) -> float:
        total = 0.0
        for at in range(trie.start(node), trie.stop(node)):
            number = trie.outcomes.cells[at]
            fits = self._fits.get(number)
            if fits < 0:
                fits = self._has_affix(self.edits[number].old)
                self._fits.put(number, fits)
            if fits:
                share = weight * trie.share(at)
                self.shares.add(number, share)
                total += share
        return total

    def _has_affix(self, affix: str) -> bool:
        start = len(self._word) - len(affix) if self._from_end else 0
        return start >= 0 and _common_run(self._word, affix, start, 0) == len(affix)


def _common_run(word: str, lemma: str, in_word: int, in_lemma: int) -> int:
    run = 0
    while in_word + run < len(word) and in_lemma + run < len(lemma):
        if word[in_word + run] != lemma[in_lemma + run]:
            break
        run += 1
    return run


def _casing_of(word: str, lower: str, lemma: str, lower_lemma: str) -> int:
    if lemma == lower_lemma:
        # A word without capitals has lost none, so `1994` says nothing against `F-1`.
        return layout.AS_THE_WORD if word == lower else layout.IN_LOWER_CASE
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
        self._guesses: list[LemmaGuess] = []
        self.begin("", "", layout.NO_LETTERS)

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
        self._casings.add(_casing_of(word, lower, lemma, lower_lemma))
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

    def begin(self, word: str, lower: str, shape: int) -> None:
        """`guesses` are then for this word. `lower` must be as long as it."""
        self._word = word
        self._lower = lower
        self._shape = shape
        self._endings.begin(lower)
        self._beginnings.begin(lower)

    def guesses(self, tag: int, least: float) -> list[LemmaGuess]:
        """Those with at least this share. The list holds until the next call."""
        category = self._categories.cells[tag]
        self._endings.weigh(tag, category)
        self._beginnings.weigh(tag, category)
        endings = self._endings.shares
        beginnings = self._beginnings.shares
        casings = self._by_shape.root(layout.WORD_SHAPES * category + self._shape)
        self._guesses.clear()
        for at in range(endings.keys.size):
            ending = endings.keys.cells[at]
            if endings.by_key.cells[ending] < least:
                continue
            for index in range(beginnings.keys.size):
                beginning = beginnings.keys.cells[index]
                share = endings.by_key.cells[ending] * beginnings.by_key.cells[beginning]
                if share >= least:
                    self._add_casings(beginning, ending, casings, share)
        return self._guesses

    def _add_casings(self, beginning: int, ending: int, casings: int, share: float) -> None:
        """The edits are given by their numbers, and the casings by their node."""
        first = self._beginnings.edits[beginning]
        last = self._endings.edits[ending]
        if len(first.old) + len(last.old) >= len(self._word):
            return
        edits_beginning = beginning != _NO_EDIT
        start = self._by_shape.start(casings)
        stop = self._by_shape.stop(casings)
        if start == stop:
            self._add_guess(self._edited(first, last, layout.AS_THE_WORD), share, edits_beginning)
        for at in range(start, stop):
            if self._by_shape.share(at) >= _LEAST_CASING_SHARE:
                lemma = self._edited(first, last, self._by_shape.outcomes.cells[at])
                self._add_guess(lemma, share * self._by_shape.share(at), edits_beginning)

    def _edited(self, beginning: LemmaEdit, ending: LemmaEdit, casing: int) -> str:
        source = self._word if casing == layout.AS_THE_WORD else self._lower
        lemma = source[len(beginning.old) : len(source) - len(ending.old)] + ending.new
        if beginning.new:
            lemma = beginning.new + lemma
        has_capital = self._word[0] != self._lower[0]
        if casing == layout.CAPITALISED or (casing == layout.AS_THE_WORD and has_capital):
            return lemma[:1].upper() + lemma[1:]
        return lemma

    def _add_guess(self, lemma: str, share: float, edits_beginning: bool) -> None:
        """Different edits may give the same lemma."""
        for guess in self._guesses:
            if guess.lemma == lemma:
                guess.share += share
                return
        guess = LemmaGuess.__new__(LemmaGuess)
        guess.lemma = lemma
        guess.share = share
        guess.edits_beginning = edits_beginning
        self._guesses.append(guess)
