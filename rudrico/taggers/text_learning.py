"""Learns from a treebank where its tokens and sentences end, and which words its tokens stand for."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from rudrico import limits
from rudrico.core.stats.atoms import SCRIPTS_WITHOUT_SPACES, script_of
from rudrico.core.stats.boundaries import BoundaryQuestions, SentenceFinder, TokenFinder
from rudrico.core.stats.loglinear import LogLinear
from rudrico.core.stats.spellings import folded
from rudrico.formats.options import Options
from rudrico.formats.raw.tokens import Tokeniser
from rudrico.taggers.base import Progress
from rudrico.taggers.hints import AnalyserHints
from rudrico.taggers.lexicon import Fold, Lexicon
from rudrico.taggers.multiwords import MultiwordSplitter, Split, SplitCounts, precise_patterns
from rudrico.taggers.packing import bits_for, packed
from rudrico.taggers.text_model import (
    LearnedSplitter,
    abbreviations_in,
    category_code,
    default_tokeniser,
    known_tokens,
)

_LEAST_CUT_SHARE = 0.05  # of a script's neighbouring letters lie in two tokens, if it has no spaces
_LEAST_MISTAKEN_SHARE = 0.0003  # of a kind of boundary, to make it doubtful
_PLACES_PER_QUESTION = 16
_SPLITTER_BITS = 18
_MOST_BOUNDARY_BITS = 21
_PASSES = 8
_RATE = 0.15
_DROPPED_PERCENT = 25
_LEAST_WEIGHT = 0.03


class WrittenToken(NamedTuple):
    form: str
    words: tuple[str, ...]
    touches_next: bool
    is_multiword: bool = True

    def split(self) -> Split:
        return Split(tuple(map(folded, self.words if self.words[1:] else [self.form])), self.is_multiword)


class WrittenSentence(NamedTuple):
    tokens: list[WrittenToken]
    starts_paragraph: bool

    def text(self) -> str:
        *tokens, last = self.tokens
        return "".join([token.form + " " * (not token.touches_next) for token in tokens]) + last.form

    def starts(self) -> set[int]:
        starts = set()
        position = 0
        for token in self.tokens:
            starts.add(position)
            position += len(token.form) + (not token.touches_next)
        return starts


def _shared_script(left: WrittenToken, right: WrittenToken) -> str:
    """That of the letters between which the two tokens touch, if they do."""
    letters = left.form[-1] + right.form[0]
    if not left.touches_next or not letters.isalpha():
        return ""
    return script_of(letters[0]) if script_of(letters[0]) == script_of(letters[1]) else ""


def _cut_scripts(sentences: Sequence[WrittenSentence]) -> list[str]:
    cuts = Counter(_shared_script(*pair) for sentence in sentences for pair in pairwise(sentence.tokens))
    letters: Counter[str] = Counter()
    for letter, count in Counter("".join(map(WrittenSentence.text, sentences))).items():
        letters[script_of(letter)] += count
    return sorted(
        script for script, count in cuts.items() if script and count > _LEAST_CUT_SHARE * letters[script]
    )


def _glued(sentence: WrittenSentence, cut_scripts: list[str]) -> WrittenSentence:
    """Tokens that touch inside a run of letters, as `do` and `n't` do, are found as one, and then split."""
    tokens = sentence.tokens[:1]
    for token in sentence.tokens[1:]:
        last = tokens[-1]
        is_plain = not token.words[1:] and not (last.words[1:] and last.is_multiword)
        if is_plain and _shared_script(last, token) not in ("", *SCRIPTS_WITHOUT_SPACES, *cut_scripts):
            tokens[-1] = WrittenToken(
                last.form + token.form, last.words + token.words, token.touches_next, False
            )
        else:
            tokens.append(token)
    return sentence._replace(tokens=tokens)


def _split_counts(sentences: Sequence[WrittenSentence]) -> SplitCounts:
    counts: SplitCounts = defaultdict(Counter)
    for token, count in Counter(token for sentence in sentences for token in sentence.tokens).items():
        counts[folded(token.form)][token.split()] += count
    return counts


def _ever_split(counts: SplitCounts) -> SplitCounts:
    return {token: splits for token, splits in counts.items() if any(split.words[1:] for split in splits)}


def _learn_multiwords(
    sentences: Sequence[WrittenSentence], lexicon: Lexicon, folds: Sequence[Fold], hints: AnalyserHints | None
) -> dict[str, Any]:
    fusion_of = hints.fusion if hints else None
    if hints:
        hints.prepare([token.form for sentence in sentences for token in sentence.tokens])
    every = _split_counts(sentences)
    counts = _ever_split(every)
    patterns = precise_patterns(every)
    classifier = LogLinear(_SPLITTER_BITS)
    for fold in folds if counts or hints else ():
        held_out = sentences[fold.start : fold.stop]
        in_fold = _split_counts(held_out)
        elsewhere = _ever_split({token: splits - in_fold[token] for token, splits in counts.items()})
        splitter = MultiwordSplitter(elsewhere, patterns, fold.lexicon, classifier, fusion_of)
        for sentence in held_out:
            forms = [token.form for token in sentence.tokens]
            for at, token in enumerate(sentence.tokens):
                if splitter.options_of[token.form]:
                    splitter.teach(forms, at, token.split())
    classifier.fit(_PASSES, _RATE, _DROPPED_PERCENT)
    table = packed(classifier, _SPLITTER_BITS, _LEAST_WEIGHT)
    return MultiwordSplitter(counts, patterns, lexicon, classifier, fusion_of).to_data() | table


def _learn_boundaries(go_through: Callable[[BoundaryQuestions], None]) -> dict[str, Any]:
    survey = BoundaryQuestions(LogLinear(0), None)
    go_through(survey)
    occurrences = survey.occurrences
    doubtful = [
        kind for kind, count in survey.mistakes.items() if count > _LEAST_MISTAKEN_SHARE * occurrences[kind]
    ]
    bits = min(
        bits_for(_PLACES_PER_QUESTION * sum(occurrences[kind] for kind in doubtful)), _MOST_BOUNDARY_BITS
    )
    classifier = LogLinear(bits)
    go_through(BoundaryQuestions(classifier, doubtful))
    classifier.fit(_PASSES, _RATE, _DROPPED_PERCENT)
    return {"doubtful": sorted(doubtful)} | packed(classifier, bits, _LEAST_WEIGHT)


def _running_text(sentences: Sequence[WrittenSentence]) -> tuple[str, list[tuple[int, int]]]:
    """And where each sentence starts and stops in it."""
    parts = []
    spans = []
    position = 0
    for sentence, following in zip(sentences, [*sentences[1:], None], strict=True):
        text = sentence.text()
        gap = (
            " " * (not sentence.tokens[-1].touches_next)
            if following and not following.starts_paragraph
            else "\n\n"
        )
        parts += [text, gap]
        spans.append((position, position + len(text)))
        position += len(text) + len(gap)
    return "".join(parts), spans


class _BoundaryTeacher:
    def __init__(
        self,
        sentences: Sequence[WrittenSentence],
        scripts: list[str],
        lexicon: Lexicon,
        folds: Sequence[Fold],
    ) -> None:
        self._sentences = sentences
        self._scripts = scripts
        self._lexicon = lexicon
        self._folds = folds
        self.trusts_lexicon = not any(token.touches_next for each in sentences for token in each.tokens)
        self._tokeniser = default_tokeniser(lexicon) if self.trusts_lexicon else Tokeniser()
        occurrences: dict[str, int] = defaultdict(int)
        for number, fold in enumerate(folds):
            for token in {token for each in sentences[fold.start : fold.stop] for token in each.tokens}:
                for spelling in (*token.words, *[folded(token.form)] * bool(token.words[1:])):
                    occurrences[spelling] |= 1 << number
        self._known = known_tokens(scripts, lexicon, _ever_split(_split_counts(sentences)), occurrences)

    def _numbers(self) -> Iterator[int]:
        """Those of the sentences. While one is at hand, the tokens of its fold alone are unknown."""
        for number, fold in enumerate(self._folds):
            self._known.hidden = 1 << number
            yield from range(fold.start, fold.stop)

    def show_tokens(self, questions: BoundaryQuestions) -> None:
        finder = TokenFinder(self._scripts, self._known, questions, self._tokeniser.verdicts.__getitem__)
        for sentence in map(self._sentences.__getitem__, self._numbers()):
            finder.tokens(sentence.text(), [], sentence.starts())

    def show_sentences(self, questions: BoundaryQuestions, pivot: str) -> None:
        finder = SentenceFinder(self._scripts, self._known, questions, category_code(pivot))
        splitter = LearnedSplitter(
            Options(max_words=limits.SENTENCE_WORDS),
            partial(abbreviations_in, self._lexicon) if self.trusts_lexicon else None,
            finder,
        )
        text, spans = _running_text(self._sentences)
        for start, stop in map(spans.__getitem__, self._numbers()):
            finder.gold_end = stop
            splitter.end(text, start, 1, True)


def learn_text(
    sentences: Sequence[WrittenSentence],
    lexicon: Lexicon,
    folds: Sequence[Fold],
    pivot: str,
    hints: AnalyserHints | None,
    progress: Progress,
) -> dict[str, Any]:
    """The data of a `TextModel`."""
    progress("multiword tokens", 0, 1)
    scripts = _cut_scripts(sentences)
    sentences = [_glued(sentence, scripts) for sentence in sentences]
    data = {
        "cut_scripts": scripts,
        "pivot": pivot,
        "multiwords": _learn_multiwords(sentences, lexicon, folds, hints),
    }
    progress("tokens", 0, 1)
    teacher = _BoundaryTeacher(sentences, scripts, lexicon, folds)
    data["tokens"] = _learn_boundaries(teacher.show_tokens)
    progress("sentences", 0, 1)
    data["sentences"] = _learn_boundaries(lambda questions: teacher.show_sentences(questions, pivot))
    return data | {"trusts_lexicon": teacher.trusts_lexicon}
