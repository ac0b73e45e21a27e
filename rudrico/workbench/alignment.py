"""Lines up a text with its gold by their letters, so that they may differ in words and in sentences.

Both are rows of tokens. From where they last agreed, the shortest runs that spell the same letters are
linked, so `Coreia do Sul` as one word is linked to the three words of the gold. Where no runs do, the texts
really differ, and it looks for the next place at which they agree: first nearby, for a corrected spelling,
and then far ahead, for a missing passage. Links never cross, and never span two of the input's sentences.
"""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from rudrico.errors import InputError
from rudrico.model import Layout, Segment, Sentence, fold, layout_of, origin

_NEAR = 8  # tokens within which a difference in spelling is looked past
_FAR = 3000  # and within which missing sentences are
_ANCHOR = 4  # tokens that must be the same there
_LOOK_AHEAD = 20
_SKIPS = sorted(
    [(a, b) for a in range(_NEAR) for b in range(_NEAR) if a or b], key=lambda pair: (sum(pair), pair)
)
_LEAST_SHARED = 0.5


@lru_cache(maxsize=1 << 16)
def letters(surface: str) -> str:
    return "".join(fold(surface).replace("_", " ").split()) or surface


class Link(NamedTuple):
    """Words of one input sentence, and the gold words for the same stretch of text."""

    words: range
    gold: Sequence[Segment]


class _Tokens:
    """The tokens of the text: in CoNLL-U, one token may hold several words."""

    def __init__(self, sentences: Sequence[Sentence], with_segments: bool) -> None:
        # For each token: its letters, the number of its sentence, its words there, and those as segments.
        self.keys: list[str] = []
        self.numbers: list[int] = []
        self.words: list[range] = []
        self.segments: list[Sequence[Segment]] = []
        for number, sentence in enumerate(sentences):
            segments = sentence.segments
            words, texts = (layout_of(sentence) or Layout(segments)).tokens()
            self.keys += map(letters, texts)
            self.numbers += [number] * len(words)
            self.words += words
            if with_segments:
                self.segments += [segments[each.start : each.stop] for each in words]


def _same_letters(ours: list[str], theirs: list[str], i: int, j: int) -> tuple[int, int] | None:
    """The ends of the shortest runs from here that spell the same, hyphens aside."""
    if i >= len(ours) or j >= len(theirs) or ours[i] == theirs[j]:
        return (i + 1, j + 1) if ours[i : i + 1] == theirs[j : j + 1] else None
    one = ours[i].replace("-", "")
    other = theirs[j].replace("-", "")
    if not one or not other:
        return None
    i = i + 1
    j = j + 1
    while one != other:
        if other.startswith(one) and i < len(ours):
            other = other[len(one) :]
            one = ours[i].replace("-", "")
            i += 1
        elif one.startswith(other) and j < len(theirs):
            one = one[len(other) :]
            other = theirs[j].replace("-", "")
            j = j + 1
        else:
            return None
    return i, j


def _agreeing_runs(ours: list[str], theirs: list[str], i: int, j: int, most: int) -> int:
    for count in range(most):
        if i > len(ours) or j > len(theirs):
            return most if count else 0
        if not (stops := _same_letters(ours, theirs, i, j)):
            return count
        i, j = stops
    return most


def _near_agreement(ours: list[str], theirs: list[str], i: int, j: int) -> tuple[int, int] | None:
    """The nearest place where the texts meet again, unless one a little further on agrees for longer."""
    best = None
    least_cost = math.inf
    for our_skip, their_skip in _SKIPS:
        if our_skip + their_skip >= least_cost:
            break
        if runs := _agreeing_runs(ours, theirs, i + our_skip, j + their_skip, 2):
            cost = our_skip + their_skip + (runs == 1) * 2 + (not our_skip or not their_skip)
            if cost < least_cost:
                least_cost = cost
                best = i + our_skip, j + their_skip
    return best


def _goes_on_alike(ours: list[str], theirs: list[str], i: int, j: int) -> bool:
    """Whether half of our next letters are in tokens that they soon have too."""
    ahead = ours[i : i + _LOOK_AHEAD]
    text = "".join(theirs[j : j + 2 * _LOOK_AHEAD])
    return 2 * sum(len(key) for key in ahead if key in text) >= sum(map(len, ahead))


def _far_agreement(ours: list[str], theirs: list[str], i: int, j: int) -> tuple[int, int] | None:
    """After a passage that one side lacks."""
    their_places = reversed(range(j, min(j + _FAR, len(theirs))))
    starts = {tuple(theirs[at : at + _ANCHOR]): at for at in their_places}
    meetings = [
        (at, starts[anchor])
        for at in range(i, min(i + _FAR, len(ours)))
        if (anchor := tuple(ours[at : at + _ANCHOR])) in starts
    ]
    return min(meetings, key=sum, default=None)


def _next_agreement(ours: list[str], theirs: list[str], i: int, j: int) -> tuple[int, int]:
    near = _near_agreement(ours, theirs, i, j)
    if near and _goes_on_alike(ours, theirs, *near):
        return near
    return _far_agreement(ours, theirs, i, j) or near or (len(ours), len(theirs))


def _count_alike(ours: _Tokens, theirs: _Tokens, i: int, j: int, stop: int) -> int:
    """How many of our tokens before `stop` are single words that they have too. Nearly all are."""
    for at, their_at in zip(range(i, stop), range(j, len(theirs.keys)), strict=False):
        if ours.keys[at] != theirs.keys[their_at] or len(ours.words[at]) != 1:
            return at - i
    return min(stop - i, len(theirs.keys) - j)


def _links_of(words: range, sentence: Sentence, gold: Sequence[Segment]) -> list[Link]:
    """One link a word, if both sides have the same words."""
    if [letters(sentence[index].surface) for index in words] != [letters(word.surface) for word in gold]:
        return [Link(words, gold)]
    return [Link(range(index, index + 1), [word]) for index, word in zip(words, gold, strict=True)]


def align(sentences: Sequence[Sentence], gold: Sequence[Sentence], gold_name: str) -> list[list[Link]]:
    """The links of each sentence. Words with nothing in gold to compare with have none."""
    ours = _Tokens(sentences, with_segments=False)
    theirs = _Tokens(gold, with_segments=True)
    links: list[list[Link]] = [[] for _ in sentences]
    i = j = 0
    while i < len(ours.keys) and j < len(theirs.keys):
        number = ours.numbers[i]
        if count := _count_alike(ours, theirs, i, j, bisect_right(ours.numbers, number, i)):
            links[number] += map(Link, ours.words[i : i + count], theirs.segments[j : j + count])
            i += count
            j += count
            continue
        stops = _same_letters(ours.keys, theirs.keys, i, j) or _next_agreement(ours.keys, theirs.keys, i, j)
        our_stop, their_stop = stops
        are_short_runs = 0 < our_stop - i <= 2 * _NEAR and 0 < their_stop - j <= 2 * _NEAR
        if are_short_runs and ours.numbers[our_stop - 1] == number:
            words = range(ours.words[i].start, ours.words[our_stop - 1].stop)
            gold_words = [word for token in range(j, their_stop) for word in theirs.segments[token]]
            links[number] += _links_of(words, sentences[number], gold_words)
        i, j = stops
    linked = sum(len(link.words) for of_sentence in links for link in of_sentence)
    if linked <= _LEAST_SHARED * min(sum(map(len, sentences)), sum(map(len, gold))):
        file, _ = origin(sentences[0]) if sentences else ("the input", None)
        raise InputError(f"this is not the same text as {file}: only {linked:,} words line up", gold_name)
    return links
