"""A model at work on sentences: choosing among readings, tagging from scratch, and giving readings."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import cached_property

from rudrico.core.base.memo import Memo
from rudrico.core.base.vocab import Vocab
from rudrico.core.stats.choosing import DraftChooser
from rudrico.core.stats.spellings import lowered
from rudrico.errors import UsageError, Warn
from rudrico.model import (
    UNKNOWN,
    Annotation,
    Properties,
    Segment,
    Sentence,
    narrowed,
    nfc,
    tag_of,
    with_segments,
)
from rudrico.taggers.base import Settings
from rudrico.taggers.ranker import Ranker
from rudrico.taggers.suffixes import TagGuesser, learn_suffixes
from rudrico.taggers.trained import CATEGORIES, FEATS, NO_TAG, Trained, named_tag
from rudrico.taggers.xpos import XPOS, with_xpos

_GUESSED_SHARE = 0.98
_MOST_GUESSES = 6


class Stage:
    """The last stage of the pipeline. `note` takes what should be said once."""

    def __init__(self, model: Trained, category: str = "CAT") -> None:
        self.model = model
        self._category = category  # the property that a bare tag is written as

    def __call__(self, sentence: Sentence, note: Warn) -> Sentence:
        raise NotImplementedError

    def blindness(self, input_names: set[str]) -> str | None:
        """A warning at the end of a run, if it cannot see a text that has these properties."""
        return None

    def completed(self, sentence: Sentence) -> Sentence:
        """Its result, with guesses on the words that the analyser lacks, if the model has any."""
        return sentence

    def short_cut(self, vocab: Vocab) -> DraftChooser | None:
        """What does the same two things to a draft, if anything does."""
        return None

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.model, self._category)


def column_for(model: Trained, named: str | None) -> str:
    """Where a model's bare tags go in CoNLL-U."""
    if named and model.properties not in ([], [named]):
        raise UsageError(
            f"--column is for a model of bare tags, and this one sets {', '.join(model.properties)}"
        )
    if named == FEATS != model.column:
        raise UsageError("--column FEATS needs a model whose tags are features, such as Case=Nom|Number=Sing")
    return named or model.column


def tag_in(model: Trained, annotation: Annotation) -> str:
    """An annotation's tag, as this model would name it."""
    if model.ranks:
        return named_tag(annotation.properties, model.properties)
    if model.properties:
        return tag_of(annotation, model.properties)
    if model.column == FEATS:
        names = sorted({name for name, _ in annotation.properties if _is_feature(name)}, key=str.lower)
        return "|".join(f"{name}={tag_of(annotation, [name])}" for name in names) or NO_TAG
    tags = [tag_of(annotation, [name]) for name in (*CATEGORIES, "XPOS")]
    return next((tag for tag in tags if tag in model.lexicon.numbers), tags[0] or tags[1])


def _is_feature(name: str) -> bool:
    return name[:1].isupper() and not name.isupper()


class _Choices:
    __slots__ = ("allowed", "chosen", "segment", "tags")

    def __init__(self, segment: Segment, model: Trained) -> None:
        self.segment = segment
        self.tags = [tag_in(model, annotation) for annotation in segment.annotations]
        self.allowed = frozenset([tag for tag in self.tags if tag in model.lexicon.numbers]) or None
        self.chosen: dict[str, Segment] = {}


class Chooser(Stage):
    """Keeps one whole annotation on each word. It never makes one up."""

    def __init__(self, model: Trained, category: str = "CAT") -> None:
        super().__init__(model, category)
        self._known: Memo[int, _Choices] = Memo()  # by the id of the segment, which they keep alive

    def _learn(self, segment: Segment) -> _Choices:
        return self._known.remember(id(segment), _Choices(segment, self.model))

    def __call__(self, sentence: Sentence, note: Warn) -> Sentence:
        words = [self._known.get(id(segment)) or self._learn(segment) for segment in sentence]
        if all(len(word.tags) < 2 for word in words):
            return sentence
        if sum(bool(word.tags) for word in words) > 3 and not any(word.allowed for word in words):
            names = ", ".join(self.model.properties or CATEGORIES)
            note(
                "rudrico: warning: a sentence has no tag that the model "
                f"knows ({names}), so first readings are kept"
            )
        tags = self.model.tag([word.segment.surface for word in words], [word.allowed for word in words])
        chosen = [
            word.chosen.get(tag) or self._choose(word, tag) for word, tag in zip(words, tags, strict=True)
        ]
        return with_segments(sentence, chosen, only_narrowed=True)

    def _choose(self, word: _Choices, tag: str) -> Segment:
        """The annotation with that tag, or the one most like it; then the usual lemma; then the first."""
        segment = word.segment
        if len(word.tags) > 1:
            surface = nfc(segment.surface)
            lemmas = {dict(self.model.lexicon.readings(form)).get(tag) for form in (surface, surface.lower())}

            def fitness(index: int) -> tuple[int, bool]:
                shared = sum(
                    a == b for a, b in zip(word.tags[index].split("|"), tag.split("|"), strict=False)
                )
                return shared, nfc(segment.annotations[index].lemma) in lemmas

            segment = narrowed(segment, (max(range(len(word.tags)), key=fitness),))
        word.chosen[tag] = segment
        return segment


class Retagger(Stage):
    """Sets the model's properties on each word, whatever it had. Its other properties and lemma stay."""

    def __call__(self, sentence: Sentence, note: Warn) -> Sentence:
        names = [*self.model.properties, *[XPOS] * bool(self.model.xpos)] or [self._category]
        is_replaced = _is_feature if names == [FEATS] and not self.model.properties else names.__contains__
        segments = []
        for segment, tag in zip(
            sentence, self.model.tag([segment.surface for segment in sentence]), strict=True
        ):
            old = segment.annotations[0] if segment.annotations else Annotation("_")
            properties = [
                *self.model.properties_of(self.model.with_xpos(segment.surface, tag), names[0]),
                *[(name, value) for name, value in old.properties if not is_replaced(name)],
            ]
            new = Annotation(old.lemma, properties)
            segments.append(segment if segment.annotations == (new,) else Segment(segment.surface, [new]))
        return with_segments(sentence, segments, only_narrowed=False)


class LexiconLookup(Stage):
    """Gives each word the lexicon's readings; or guesses, marked UNK.

    For the model's own corpus, `holds_out` leaves each word's own occurrence out of the lexicon.
    """

    def __init__(self, model: Trained, category: str = "CAT", holds_out: bool = False) -> None:
        super().__init__(model, category)
        model.need_lexicon()
        self._holds_out = holds_out
        self._segments = Memo(self._analyse)
        self._known_properties: Memo[str, Properties] = Memo(lambda tag: model.properties_of(tag, category))
        self._unknown_properties: Memo[str, Properties] = Memo(
            lambda tag: (*self._known_properties[tag], UNKNOWN)
        )

    def __reduce__(self) -> tuple[object, ...]:
        return LexiconLookup, (self.model, self._category, self._holds_out)

    @cached_property
    def _guesser(self) -> TagGuesser:
        return TagGuesser(learn_suffixes(self.model.lexicon, Settings()), len(self.model.lexicon.tags))

    def __call__(self, sentence: Sentence, note: Warn) -> Sentence:
        if self._holds_out and not any(word.annotations for word in sentence):
            note("rudrico: warning: --held-out needs the corpus with its tags, and this text has none")
        self.model.prepare([[nfc(word.surface) for word in sentence]])
        words = [self._segments[word.surface, self._held_out_tag(word)] for word in sentence]
        return with_segments(sentence, words, only_narrowed=False)

    def _held_out_tag(self, word: Segment) -> str | None:
        """If the lexicon has it from this occurrence alone."""
        if not self._holds_out or not word.annotations:
            return None
        lexicon = self.model.lexicon
        tag = tag_in(self.model, word.annotations[0])
        return tag if lexicon.counts(nfc(word.surface)).get(lexicon.numbers.get(tag, -1)) == 1 else None

    def _analyse(self, key: tuple[str, str | None]) -> Segment:
        surface, left_out = key
        return Segment(surface, [Annotation(*reading) for reading in self.readings(surface, left_out)])

    def readings(self, surface: str, left_out: str | None = None) -> list[tuple[str, Properties]]:
        """Each lemma and its properties."""
        model = self.model
        word = nfc(surface)
        readings: Collection[tuple[str, str]]
        if model.guesser and not left_out:
            readings = model.guesser.priors_of[word]
            is_known = model.guesser.knows(word)
        else:
            readings = self._known_readings(word, left_out)
            is_known = bool(readings)
            if isinstance(model.tagger, Ranker) and not left_out:
                readings = model.tagger.readings_of[word]
        readings = readings or [(surface, tag) for tag in self._guesses(word)]
        if model.xpos:
            readings = [(lemma, with_xpos(model.xpos, word, tag)) for lemma, tag in readings]
        properties = self._known_properties if is_known else self._unknown_properties
        return [(lemma, properties[tag]) for lemma, tag in readings]

    def _known_readings(self, word: str, left_out: str | None) -> list[tuple[str, str]]:
        known: dict[str, str] = {}
        for form in (word, lowered(word, has_dotless_i=False), lowered(word, has_dotless_i=True)):
            for tag, lemma in self.model.lexicon.readings(form):
                if (form, tag) != (word, left_out):
                    known.setdefault(tag, lemma)
        return [(lemma, tag) for tag, lemma in known.items()]

    def _guesses(self, word: str) -> Iterator[str]:
        shares = self._guesser.guess(word)
        covered = 0.0
        for number in sorted(range(len(shares)), key=lambda number: -shares[number])[:_MOST_GUESSES]:
            if covered < _GUESSED_SHARE:
                yield self.model.lexicon.tags[number]
                covered += shares[number]
