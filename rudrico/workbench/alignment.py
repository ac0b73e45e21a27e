"""Lines up a text with its gold by their letters, so that they may differ in words and in sentences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from rudrico.errors import InputError
from rudrico.model import Layout, Segment, Sentence, fold, layout_of, origin

_NEAR = 8  # tokens within which a difference in spelling is looked past
_FAR = 3000  # and within which missing sentences are
_SKIPS = sorted(
    [(a, b) for a in range(_NEAR) for b in range(_NEAR) if a or b], key=lambda pair: (sum(pair), pair)
)
_LEAST_SHARED = 0.5


def letters(surface: str) -> str:
    return "".join(fold(surface).replace("_", " ").split()) or surface


@dataclass(frozen=True)
class Link:
    """Words of one input sentence, and the gold words for the same stretch of text."""

    words: range
    gold: Sequence[Segment]


class _Tokens:
    """The tokens of the text: in CoNLL-U, one token may hold several words."""

    def __init__(self, sentences: Sequence[Sentence]) -> None:
        self.keys: list[str] = []
        self.places: list[tuple[int, range]] = []
        for number, sentence in enumerate(sentences):
            tokens = (layout_of(sentence) or Layout(sentence.segments)).tokens()
            self.keys += [letters(text) for _, text in tokens]
            self.places += [(number, words) for words, _ in tokens]


def _same_letters(ours: list[str], theirs: list[str], i: int, j: int) -> tuple[int, int] | None:
    """The ends of the shortest runs from here that spell the same, hyphens aside."""
    if i >= len(ours) or j >= len(theirs) or ours[i] == theirs[j]:
        return (i + 1, j + 1) if ours[i : i + 1] == theirs[j : j + 1] else None
    one, other = ours[i].replace("-", ""), theirs[j].replace("-", "")
    if not one or not other:
        return None
    i, j = i + 1, j + 1
    while one != other:
        if other.startswith(one) and i < len(ours):
            one, other, i = ours[i].replace("-", ""), other[len(one) :], i + 1
        elif one.startswith(other) and j < len(theirs):
            one, other, j = one[len(other) :], theirs[j].replace("-", ""), j + 1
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


def _next_agreement(ours: list[str], theirs: list[str], i: int, j: int) -> tuple[int, int]:
    """Where the texts meet again: the nearest place, unless one a little further on agrees for longer."""
    best: tuple[int, int, int] | None = None
    for a, b in _SKIPS:
        if best and a + b >= best[0]:
            break
        if runs := _agreeing_runs(ours, theirs, i + a, j + b, 2):
            cost = a + b + (runs == 1) * 2 + (not a or not b)
            best = (cost, i + a, j + b) if not best or cost < best[0] else best
    if best:
        ahead = ours[best[1] : best[1] + 20]
        text = "".join(theirs[best[2] : best[2] + 40])
        if 2 * sum(len(key) for key in ahead if key in text) >= sum(map(len, ahead)):
            return best[1:]
    # A whole passage may be missing from one side.
    starts = {tuple(theirs[b : b + 4]): b for b in reversed(range(j, min(j + _FAR, len(theirs))))}
    far = [
        (a + b, a, b)
        for a in range(i, min(i + _FAR, len(ours)))
        if (b := starts.get(tuple(ours[a : a + 4]), -1)) >= 0
    ]
    return min(far)[1:] if far else best[1:] if best else (len(ours), len(theirs))


def _runs(ours: list[str], theirs: list[str]) -> Iterator[tuple[range, range]]:
    i = j = 0
    while i < len(ours) and j < len(theirs):
        stops = _same_letters(ours, theirs, i, j) or _next_agreement(ours, theirs, i, j)
        yield range(i, stops[0]), range(j, stops[1])
        i, j = stops


def align(sentences: Sequence[Sentence], gold: Sequence[Sentence], gold_name: str) -> list[list[Link]]:
    """The links of each sentence. Words with nothing in gold to compare with have none."""
    ours, theirs = _Tokens(sentences), _Tokens(gold)
    links: list[list[Link]] = [[] for _ in sentences]
    for own, other in _runs(ours.keys, theirs.keys):
        if not own or not other or max(len(own), len(other)) > 2 * _NEAR:
            continue
        (number, first), (last_number, last) = ours.places[own[0]], ours.places[own[-1]]
        gold_words = [
            gold[at][index] for at, words in theirs.places[other.start : other.stop] for index in words
        ]
        words = range(first.start, last.stop)
        if number != last_number:
            continue
        if [letters(sentences[number][index].surface) for index in words] == [
            letters(w.surface) for w in gold_words
        ]:
            links[number] += [
                Link(range(at, at + 1), [word]) for at, word in zip(words, gold_words, strict=True)
            ]
        else:
            links[number].append(Link(words, gold_words))
    linked = sum(len(link.words) for own in links for link in own)
    if linked <= _LEAST_SHARED * min(sum(map(len, sentences)), sum(map(len, gold))):
        file = origin(sentences[0])[0] if sentences else "the input"
        raise InputError(f"this is not the same text as {file}: only {linked:,} words line up", gold_name)
    return links
