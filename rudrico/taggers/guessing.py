"""The guesser that models of format 2 were trained with, and so must keep.

Each rare word of the lexicon teaches a guess to each of its endings: `cantavam`, as a verb with the lemma
`cantar`, teaches `-vam` and `-avam` to cut three letters and add `r`. A new word's guesses are mixed from its
shortest ending to its longest, so that a long ending counts for more the more words it has been seen on.
"""

from __future__ import annotations

from collections import Counter, defaultdict

from rudrico.taggers.lexicon import Lexicon

_RARE = 3  # occurrences, up to which a word teaches guesses and may itself have readings unseen
_LONGEST_ENDING = 5
_MOST_GUESSES = 8
_LEAST_SHARE = 0.01
_BACK_OFF = 4.0  # how many words of a longer ending weigh as much as all that the shorter ones say

# A tag, whether the lemma is in lower case, how many letters it lacks, and what it has instead.
_Guess = tuple[str, bool, int, str]


def _shape(word: str) -> str:
    if any(map(str.isdigit, word)):
        return "9"
    if word[:1].isupper():
        return "A"
    return "a" if word[:1].isalpha() else "."


def _keys(word: str) -> list[str]:
    """From the most general."""
    shape = _shape(word)
    return [shape + word[len(word) - size :].lower() for size in range(min(len(word), _LONGEST_ENDING) + 1)]


class ReadingGuesser:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._seen: dict[str, Counter[_Guess]] = defaultdict(Counter)
        self._shares: dict[str, dict[_Guess, float]] = {}
        for word in dict.fromkeys(word for word, _, _ in lexicon.rare_words(_RARE)):
            keys = _keys(word)
            for tag, lemma in lexicon.readings(word):
                lowers = lemma.islower() and not word.islower()
                form = word.lower() if lowers else word
                stem = next((at for at, letter in enumerate(form) if letter != lemma[at : at + 1]), len(form))
                cut = len(form) - stem if stem > 1 else 0
                guess = (tag, lowers, cut, lemma[stem:] if stem > 1 else "")
                # An ending predicts only the changes that lie within it.
                for key in keys[cut:]:
                    self._seen[key][guess] += 1

    def readings(self, word: str) -> list[tuple[str, str]]:
        """Each lemma and tag, the likeliest first."""
        forms = dict.fromkeys([word, word.lower()])
        known = [(lemma, tag) for form in forms for tag, lemma in self._lexicon.readings(form)]
        is_rare = sum(self._lexicon.counts(word).values()) <= _RARE
        guesses = self._guesses(word)[: _MOST_GUESSES // 2 if known else _MOST_GUESSES] if is_rare else []
        readings = list(dict.fromkeys(known + guesses))
        return readings or [(word, self._lexicon.tags[0])]

    def _guesses(self, word: str) -> list[tuple[str, str]]:
        shares: dict[_Guess, float] = {}
        for key in (key for key in _keys(word) if key in self._seen):
            if key not in self._shares:
                counts = self._seen[key]
                total = self._seen[key].total() + _BACK_OFF
                mixed = {
                    each: (counts[each] + _BACK_OFF * shares.get(each, 0)) / total
                    for each in [*counts, *shares]
                }
                likeliest = sorted(mixed, key=mixed.__getitem__, reverse=True)[: 3 * _MOST_GUESSES]
                self._shares[key] = {guess: mixed[guess] for guess in likeliest}
            shares = self._shares[key]
        return [
            ((word.lower() if lowers else word)[: len(word) - cut] + ending, tag)
            for (tag, lowers, cut, ending), share in shares.items()
            if share >= _LEAST_SHARE and cut < len(word)
        ]
