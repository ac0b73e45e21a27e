"""Whole readings for any word, from a lexicon: its own, and for a rare word those of words that end alike."""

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


def _keys(word: str) -> list[str]:
    """From the most general."""
    shape = (
        "9"
        if any(map(str.isdigit, word))
        else "A"
        if word[:1].isupper()
        else "a"
        if word[:1].isalpha()
        else "."
    )
    return [shape + word[len(word) - size :].lower() for size in range(min(len(word), _LONGEST_ENDING) + 1)]


class Guesser:
    def __init__(self, lexicon: Lexicon) -> None:
        self._lexicon = lexicon
        self._seen: dict[str, Counter[_Guess]] = defaultdict(Counter)
        self._shares: dict[str, dict[_Guess, float]] = {}
        for word in dict.fromkeys(word for word, _, _ in lexicon.rare_words(_RARE)):
            keys = _keys(word)
            for tag, lemma in lexicon.readings(word):
                lowers = lemma.islower() and not word.islower()
                form = word.lower() if lowers else word
                stem = next((at for at, own in enumerate(form) if own != lemma[at : at + 1]), len(form))
                guess = (tag, lowers, len(form) - stem, lemma[stem:]) if stem > 1 else (tag, lowers, 0, "")
                # An ending predicts only the changes that lie within it.
                for key in keys[guess[2] :]:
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
                own, total = self._seen[key], self._seen[key].total() + _BACK_OFF
                mixed = {
                    each: (own[each] + _BACK_OFF * shares.get(each, 0)) / total for each in [*own, *shares]
                }
                self._shares[key] = dict(
                    sorted(mixed.items(), key=lambda pair: -pair[1])[: 3 * _MOST_GUESSES]
                )
            shares = self._shares[key]
        return [
            ((word.lower() if lowers else word)[: len(word) - cut] + ending, tag)
            for (tag, lowers, cut, ending), share in shares.items()
            if share >= _LEAST_SHARE and cut < len(word)
        ]
