"""The default tokeniser, which needs no data. A token never has a space in it.

Some tokens are wholes, which no analyser may cut: numbers, dates, times, addresses and the like. The rest are
words, with the hyphens and apostrophes inside them, and signs.

A model of format 3 has learned to correct these answers, so a change here also changes how it cuts.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from itertools import pairwise

import regex

from rudrico import limits
from rudrico.core.base.memo import Memo
from rudrico.core.stats import layout
from rudrico.model import Span

_TITLES = (
    "sr sra srs sras srta dr dra drs prof profa eng exmo exma arq av sto sta pág págs núm "
    "cf mr mrs ms jr st vs"
)
# These may be words too, so they are taken for abbreviations only before a number.
_BEFORE_NUMBERS = "art arts cap caps fig figs vol vols tel nr no nos n p pp pg pag séc sec ed op ch"
_TITLE_SET = frozenset(_TITLES.split())
_BEFORE_NUMBER_SET = frozenset(_BEFORE_NUMBERS.split())
_LONGEST_ABBREVIATION = 12
_MOST_REJOINED = 6  # tokens, that may be one known word together
_WORD_BEFORE = re.compile(r"(?<![\w.])(?:[^\W\d_]++[\u0300-\u036f.]?)++\Z")
_NUMBER_AFTER = re.compile(r"\.[^\S\n]*+\d")
_DOMAINS = r"com|org|net|edu|gov|info|(?<=\w{4}\.)[a-z]{2}"
_LETTER = r"[\w--[\p{Han}\p{Hiragana}]]"
_IN_ADDRESS = r"[[\x21-\x7e\p{Latin}\p{Cyrillic}\p{Greek}]--[<>\"()\[\]]]"
_BRACKETED = rf"\({_IN_ADDRESS}*+\)"
_WHOLE = "|".join(
    [
        rf"(?P<address>(?i:[a-z]{{3,5}}://|www\.)(?:{_IN_ADDRESS}|{_BRACKETED})*(?:[\w/=]|{_BRACKETED})",
        r"[\w.+%-]{1,64}@\w++(?:[.-]\w++)++",
        rf"(?:[a-z0-9-]{{2,63}}+\.){{1,4}}(?:{_DOMAINS})(?:\.[a-z]{{2}})?(?:/{_IN_ADDRESS}*[\w/])?(?!\w))",
        r"(?P<number>(?:\d{4}-\d\d-\d\d|\d\d?-\d\d?-\d{4}|\d\d?h\d\d(?:min|m)?|\d\d?h)(?!\w)",
        r"\d++(?:[.,:/]\d++)++)",
        r"\w{1,4}\.[ºª]s?(?!\w)",  # n.º and 1.ª
        r"\p{Lu}{1,3}\$",
        r"(?:\p{L}{1,3}\.){0,3}\p{L}\.(?:\p{L}{1,3}\.){1,6}(?!\w)|(?:\p{L}{1,3}\.){1,3}\p{L}\.(?!\w)",
    ]
)
_TOKEN = regex.compile(
    rf"(?P<whole>{_WHOLE})|[\p{{Han}}\p{{Hiragana}}]|{_LETTER}++(?:[-'’]{_LETTER}++)*+|\.{{2,}}|-{{2,}}|\X",
    regex.VERSION1,
)
# Most stretches are like this, and need no more.
_PLAIN_WORD = re.compile(r'(?P<opener>[(«“"])?(?P<letters>[A-Za-zÀ-ÖØ-öø-ɏα-ωа-я]++)(?P<sign>[.,;:!?)»”"])?')
# Every whole has one of these, and few other stretches do.
_SIGN_OF_WHOLE = re.compile(r"[\d@$]|\.\w|://")
_PLAIN_APOSTROPHES = str.maketrans("’ʼ", "''")


def word_before(text: str, stop: int) -> str:
    """The letters before a full stop, with any full stops among them. Empty if no abbreviation is so long."""
    earliest = max(0, stop - _LONGEST_ABBREVIATION)
    start = text.rfind(" ", earliest, stop) + 1
    if start and text[start:stop].isalpha():  # as most are
        return text[start:stop]
    word = _WORD_BEFORE.search(text, earliest, stop)
    return word[0] if word else ""


def is_abbreviation(text: str, stop: int) -> bool:
    """Whether a full stop at this place belongs to the word before it, in any language."""
    word = word_before(text, stop)
    if word.lower() in _BEFORE_NUMBER_SET and _NUMBER_AFTER.match(text, stop):
        return True
    *earlier, last = word.split(".")
    is_one_letter = len(last) == 1 or (len(last) == 2 and not last.isalpha())  # it may have a mark
    if earlier and last and (is_one_letter or len(earlier[-1]) == 1):
        return len(last) <= len("etc")
    return last.lower() in _TITLE_SET or (is_one_letter and last.isupper())


def _ends_abbreviation(stretch: str, stop: int) -> bool:
    """A stretch is judged without what follows it. So `art.` is taken to stand before a number."""
    return stretch.endswith(".") and is_abbreviation(stretch + "0", stop)


def _starts_of_plain(plain: re.Match[str]) -> list[int]:
    start, stop = plain.span("letters")
    starts = [0, start] if plain["opener"] else [0]
    if plain["sign"] and not _ends_abbreviation(plain.string, stop):
        starts.append(stop)
    return starts


def _wholes_of(stretch: str) -> list[tuple[int, int, str]]:
    matches = [match for match in _TOKEN.finditer(stretch) if match["whole"]]
    return [
        (*match.span(), "address" if match["address"] else match["number"] and "number") for match in matches
    ]


_WHOLES = Memo(_wholes_of, 1_000_000, lambda stretch: 20 + len(stretch))


def wholes(text: str) -> Iterator[tuple[int, int, str | None]]:
    """For a text with single spaces: where each starts and stops, and if it is a number or an address."""
    done = 0
    while sign := _SIGN_OF_WHOLE.search(text, done):
        start = text.rfind(" ", done, sign.start()) + 1 or done
        done = text.find(" ", start) + 1 or len(text) + 1
        for first, stop, kind in _WHOLES[text[start : done - 1]]:
            yield start + first, start + stop, kind
        if done > len(text):
            break


class Tokeniser:
    def __init__(self, knows: Callable[[str], bool] | None = None) -> None:
        """A word that it `knows` stays whole, and a new one is cut at an apostrophe into known parts."""
        self._knows = knows
        self.verdicts = Memo(self._verdicts, 2_000_000, lambda stretch: 20 + len(stretch))

    def _has(self, word: str) -> bool:
        assert self._knows
        return self._knows(word) or self._knows(word.translate(_PLAIN_APOSTROPHES))

    def _verdicts(self, stretch: str) -> bytes:
        """Whether a token starts at each character of a stretch without spaces."""
        verdicts = bytearray([layout.GOES_ON]) * len(stretch)
        for start in self._starts(stretch):
            verdicts[start] = layout.ENDS
        return bytes(verdicts)

    def _starts(self, stretch: str) -> list[int]:
        plain = _PLAIN_WORD.fullmatch(stretch)
        starts = _starts_of_plain(plain) if plain else self._starts_of_any(stretch)
        return self._rejoined(stretch, starts)

    def _starts_of_any(self, stretch: str) -> list[int]:
        starts = []
        for match in _TOKEN.finditer(stretch):
            if match[0] != "." or not _ends_abbreviation(stretch, match.start()):
                starts.append(match.start())
            if self._knows and not match["whole"]:
                starts += [match.start() + at for at in self._cuts_at_apostrophe(match[0])]
        return starts

    def _cuts_at_apostrophe(self, word: str) -> list[int]:
        """As in `do` and `n't`, or `l'` and `eau`."""
        if (
            word.isalnum()
            or not word[0].isalpha()
            or len(word) > limits.ANALYSED_CHARACTERS
            or self._has(word)
        ):
            return []
        apostrophes = [apostrophe.start() for apostrophe in re.finditer("['’]", word)]
        for at in (apostrophe + shift for apostrophe in apostrophes for shift in (0, -1, 1)):
            if 0 < at < len(word) and self._has(word[at:]) and (self._has(word[:at]) or word[at] in "'’"):
                return [at]
        return [at + 1 for at in apostrophes[:1] if self._has(word[: at + 1])]

    def _rejoined(self, stretch: str, starts: list[int]) -> list[int]:
        """Without the cuts inside a known word, such as `EU:n`. The longest comes first."""
        if not self._knows:
            return starts
        edges = [*starts, len(stretch)]
        kept = []
        first = 0
        while first < len(starts):
            kept.append(starts[first])
            stops = range(min(first + _MOST_REJOINED, len(starts)), first + 1, -1)
            first = next(
                (stop for stop in stops if self._has(stretch[edges[first] : edges[stop]])), first + 1
            )
        return kept

    def tokens(self, text: str, fixed: list[Span]) -> list[Span]:
        """For a sentence with single spaces. The `fixed` spans are tokens whatever they hold."""
        starts: set[int] = set()
        position = 0
        for stretch in text.split(" "):
            verdicts = self.verdicts[stretch]
            starts.update(position + at for at, verdict in enumerate(verdicts) if verdict == layout.ENDS)
            position += len(stretch) + 1
        if text.endswith(".") and text[:-1].rpartition(" ")[2].isalpha():
            starts.add(len(text) - 1)  # a sentence's last full stop is its own
        for start, stop in fixed:
            starts.difference_update(range(start, stop))
            starts.update((start, stop + text.startswith(" ", stop)))
        edges = sorted(starts | {len(text)})
        return [(start, stop - (text[stop - 1] == " ")) for start, stop in pairwise(edges)]
