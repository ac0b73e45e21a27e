"""Turns a Doc into sentences for the rules, and writes their results back into it."""

from __future__ import annotations

import os
import tempfile
import warnings
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from spacy.tokens import Doc, MorphAnalysis, Token

from rudrico.errors import RudricoError, RudricoWarning
from rudrico.formats.conllu.words import EMPTY
from rudrico.formats.stretches import stretches
from rudrico.model import Annotation, Segment, Sentence
from rudrico.spacy_component.resources import MANIFEST, Resources, configured_recipe, saved_recipe, unpack
from rudrico.spacy_component.retokenising import retokenise
from rudrico.workbench.notation import sentence_with_gaps

# Each is a lemma and its properties, in plain lists so that spaCy can store them.
if not Token.has_extension("readings"):
    Token.set_extension("readings", default=None)

_Place = tuple[int, int]  # a start and an end in the Doc's text


def _warn(message: str) -> None:
    warnings.warn(message.replace(": warning", "", 1), RudricoWarning, stacklevel=2)


def _shares(text: str, start: int, stop: int, words: Sequence[Segment]) -> list[_Place]:
    """A Doc's text cannot change, so `na` is cut as `n` and `a`. Words that get no letter are left out."""
    places = []
    for left, word in reversed(list(enumerate(words))):
        spare = len("".join(text[start:stop].split())) - left
        if spare > 0 and left:
            fits = text[start:stop].lower().endswith(word.surface.lower()) and len(word.surface) <= spare
            cut = stop - (len(word.surface) if fits else 1)
            places.append((cut, stop))
            stop = start + len(text[start:cut].rstrip())
    return [(start, stop), *reversed(places)]


class Component:
    def __init__(self, rules: Sequence[str] | None, model: str | None, analyser: str | None) -> None:
        self._recipe = configured_recipe(rules, model, analyser)
        # spaCy makes a saved component from its old settings, whose files may be gone, and only then calls
        # `from_disk`. So an error waits for the first use.
        with suppress(RudricoError):
            self._resources = Resources(self._recipe, _warn)

    @cached_property
    def _resources(self) -> Resources:
        return Resources(self._recipe, _warn)

    def to_bytes(self, *, exclude: Iterable[str] = ()) -> bytes:
        for path in self._resources.absolute_paths:
            _warn(f"the saved rules will still need {path}: name it by a relative path to have it saved")
        return self._resources.archive

    def to_disk(self, path: str | os.PathLike[str], *, exclude: Iterable[str] = ()) -> None:
        unpack(self.to_bytes(), Path(path))

    def from_disk(self, path: str | os.PathLike[str], *, exclude: Iterable[str] = ()) -> Component:
        """Release 0.2.0 saved nothing, so its pipelines go by their settings."""
        if Path(path, MANIFEST).exists():
            self._resources = Resources(saved_recipe(Path(path)), _warn)
        return self

    def from_bytes(self, data: bytes, *, exclude: Iterable[str] = ()) -> Component:
        self._folder = tempfile.TemporaryDirectory(prefix="rudrico-")  # an analyser opens its file later
        unpack(data, Path(self._folder.name))
        self._resources = Resources(saved_recipe(Path(self._folder.name)), _warn)
        return self

    def __reduce__(self) -> tuple[object, ...]:
        return _unpickled, (self._resources.archive,)

    def __call__(self, doc: Doc) -> Doc:
        spans = doc.sents if doc.has_annotation("SENT_START") else [doc[:]]
        sentences = [tokens for span in spans if (tokens := [token for token in span if not token.is_space])]
        analysed = self._analysed(doc)
        results = self._resources.rules.apply_all(self._sentence(tokens, analysed) for tokens in sentences)
        text = doc.text
        words: dict[_Place, Segment] = {}
        for tokens, result in zip(sentences, results, strict=True):
            if model := self._resources.model:
                result = model.choose(result)
            for read, written in filter(all, stretches(result, len(tokens))):
                parts = result.segments[written.start : written.stop]
                last = tokens[read[-1]]
                places = _shares(text, tokens[read[0]].idx, last.idx + len(last), parts)
                words.update(zip(places, parts, strict=False))
        retokenise(doc, dict(words.keys()))
        by_start = {start: word for (start, _), word in words.items()}
        for token in doc:
            if token.idx in by_start:
                self._annotate(token, by_start[token.idx])
        return doc

    def _analysed(self, doc: Doc) -> dict[str, Sequence[Annotation]]:
        """Where no earlier component has tagged the Doc, the analyser gets each token by itself."""
        intake = self._resources.intake
        if not intake.analyser or doc.has_annotation("POS") or doc.has_annotation("TAG"):
            return {}
        text = "\n".join(dict.fromkeys(token.text for token in doc if not token.is_space))
        return {
            sentence[0].surface: sentence[0].annotations
            for sentence in intake.text(text, _warn, True)
            if len(sentence) == 1
        }

    def _sentence(self, tokens: Sequence[Token], analysed: dict[str, Sequence[Annotation]]) -> Sentence:
        words = [Segment(token.text, self._readings(token, analysed)) for token in tokens]
        gaps = {
            at: "" for at, (one, other) in enumerate(pairwise(tokens), 1) if one.idx + len(one) == other.idx
        }
        sentence = sentence_with_gaps(words, gaps)
        analyser = self._resources.token_analyser
        return analyser.analysed(sentence) if analyser else sentence

    def _readings(self, token: Token, analysed: dict[str, Sequence[Annotation]]) -> Sequence[Annotation]:
        if token._.readings is not None:
            return [Annotation(lemma, properties) for lemma, properties in token._.readings]
        columns = [column or EMPTY for column in (token.pos_, token.tag_, str(token.morph))]
        if columns == [EMPTY] * 3:
            tags = self._resources.intake.tags
            guesses = tags.stand_in("*" + token.text) if tags and analysed else []
            readings = analysed.get(token.text) or [
                Annotation(token.text, properties) for properties in guesses
            ]
            return [Annotation(each.lemma.removeprefix("*") or "*", each.properties) for each in readings]
        return [
            Annotation(token.lemma_ or token.text, properties)
            for properties in self._resources.columns.meaning(*columns)
        ]

    def _annotate(self, token: Token, word: Segment) -> None:
        """spaCy's own attributes get what all the readings agree on."""
        token._.readings = [[each.lemma, list(map(list, each.properties))] for each in word.annotations]
        if word.surface != token.text:
            token.norm_ = word.surface.lower()
        written = [
            self._resources.columns.write(Segment("", [each]), needs_upos=False) for each in word.annotations
        ]
        if written:
            lemmas, upos, xpos, feats = zip(*(columns for columns, _ in written), strict=True)
            token.lemma_ = _agreed(lemmas)
            token.pos_ = _agreed(upos)
            token.tag_ = _agreed(xpos)
            features = set.intersection(*(set(column.split("|")) - {EMPTY} for column in feats))
            token.morph = MorphAnalysis(token.vocab, "|".join(sorted(features)))


def _agreed(values: Sequence[str]) -> str:
    return values[0] if len(set(values)) == 1 and values[0] != EMPTY else ""


def _unpickled(archive: bytes) -> Component:
    return Component([], None, None).from_bytes(archive)
