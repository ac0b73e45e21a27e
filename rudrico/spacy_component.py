"""A spaCy pipeline component, `rudrico`, which applies rules to a Doc and retokenises it."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from itertools import pairwise

from spacy.language import Language
from spacy.tokens import Doc, MorphAnalysis, Span, Token

from rudrico.api import load_model, load_rules
from rudrico.errors import RudricoWarning
from rudrico.formats.conllu.words import EMPTY, Columns
from rudrico.formats.stretches import stretches
from rudrico.language.layers import tag_map_for
from rudrico.model import Annotation, Segment, Sentence
from rudrico.pipeline.intake import Intake
from rudrico.pipeline.loading import analyser_for, load_tag_map
from rudrico.workbench.notation import sentence_with_gaps

# Each is a lemma and its properties, in plain lists so that spaCy can store them.
if not Token.has_extension("readings"):
    Token.set_extension("readings", default=None)

_Place = tuple[int, int]  # a start and an end in the Doc's text


def _warn(message: str) -> None:
    warnings.warn(message, RudricoWarning, stacklevel=2)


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


def _retokenise(doc: Doc, places: Sequence[_Place]) -> None:
    starts = {start for start, _ in places}
    with doc.retokenize() as retokeniser:
        for token in doc:
            if cuts := [at for at in range(1, len(token)) if token.idx + at in starts]:
                parts = [token.text[start:stop] for start, stop in pairwise([0, *cuts, len(token)])]
                head = (token, 0) if token.head == token else token.head
                retokeniser.split(token, parts, heads=[head, *[(token, 0)] * len(cuts)])
    with doc.retokenize() as retokeniser:
        for span in (doc.char_span(*place) for place in places):
            if span is not None and len(span) > 1:
                retokeniser.merge(span)


class Component:
    def __init__(self, rules: Sequence[str], model: str | None, analyser: str | None) -> None:
        self._settings = rules, model, analyser
        self._rules = load_rules(*rules)
        self._model = load_model(model) if model else None
        tags = load_tag_map(path, _warn) if (path := tag_map_for(rules)) else None
        self._intake = Intake(tags, analyser_for(analyser, rules))
        self._columns = Columns(tags.conllu_entries if tags else ())

    def __reduce__(self) -> tuple[object, ...]:
        return Component, self._settings

    def __call__(self, doc: Doc) -> Doc:
        spans = doc.sents if doc.has_annotation("SENT_START") else [doc[:]]
        sentences = [tokens for span in spans if (tokens := [token for token in span if not token.is_space])]
        analysed = self._analysed(doc)
        results = self._rules.apply_all(self._sentence(tokens, analysed) for tokens in sentences)
        text = doc.text
        words: dict[_Place, Segment] = {}
        for tokens, result in zip(sentences, results, strict=True):
            if self._model:
                result = self._model.choose(result)
            for read, written in filter(all, stretches(result, len(tokens))):
                parts = result.segments[written.start : written.stop]
                last = tokens[read[-1]]
                places = _shares(text, tokens[read[0]].idx, last.idx + len(last), parts)
                words.update(zip(places, parts, strict=False))
        _retokenise(doc, list(words))
        for place, word in words.items():
            span: Span | None = doc.char_span(*place)
            if span is not None:
                self._annotate(span[0], word)
        return doc

    def _analysed(self, doc: Doc) -> dict[str, Sequence[Annotation]]:
        """Where no earlier component has tagged the Doc, the analyser gets each token by itself."""
        if not self._intake.analyser or doc.has_annotation("POS") or doc.has_annotation("TAG"):
            return {}
        text = "\n".join(dict.fromkeys(token.text for token in doc if not token.is_space))
        return {
            sentence[0].surface: sentence[0].annotations
            for sentence in self._intake.text(text, _warn, True)
            if len(sentence) == 1
        }

    def _sentence(self, tokens: Sequence[Token], analysed: dict[str, Sequence[Annotation]]) -> Sentence:
        words = [Segment(token.text, self._readings(token, analysed)) for token in tokens]
        gaps = {
            at: "" for at, (one, other) in enumerate(pairwise(tokens), 1) if one.idx + len(one) == other.idx
        }
        return sentence_with_gaps(words, gaps)

    def _readings(self, token: Token, analysed: dict[str, Sequence[Annotation]]) -> Sequence[Annotation]:
        if token._.readings is not None:
            return [Annotation(lemma, properties) for lemma, properties in token._.readings]
        columns = [column or EMPTY for column in (token.pos_, token.tag_, str(token.morph))]
        if columns == [EMPTY] * 3:
            guesses = self._intake.tags.stand_in("*" + token.text) if self._intake.tags and analysed else []
            readings = analysed.get(token.text) or [
                Annotation(token.text, properties) for properties in guesses
            ]
            return [Annotation(each.lemma.removeprefix("*") or "*", each.properties) for each in readings]
        return [
            Annotation(token.lemma_ or token.text, properties)
            for properties in self._columns.meaning(*columns)
        ]

    def _annotate(self, token: Token, word: Segment) -> None:
        """spaCy's own attributes get what all the readings agree on."""
        token._.readings = [[each.lemma, list(map(list, each.properties))] for each in word.annotations]
        if word.surface != token.text:
            token.norm_ = word.surface.lower()
        written = [self._columns.write(Segment("", [each]), needs_upos=False) for each in word.annotations]
        if written:
            lemmas, upos, xpos, feats = zip(*(columns for columns, _ in written), strict=True)
            token.lemma_ = _agreed(lemmas)
            token.pos_ = _agreed(upos)
            token.tag_ = _agreed(xpos)
            features = set.intersection(*(set(column.split("|")) - {EMPTY} for column in feats))
            token.morph = MorphAnalysis(token.vocab, "|".join(sorted(features)))


def _agreed(values: Sequence[str]) -> str:
    return values[0] if len(set(values)) == 1 and values[0] != EMPTY else ""


@Language.factory(
    "rudrico",
    default_config={"rules": "pt", "model": None, "analyser": None},
    assigns=["token.lemma", "token.pos", "token.tag", "token.morph", "token._.readings"],
    retokenizes=True,
)
def make_component(
    nlp: Language, name: str, rules: str | list[str], model: str | None, analyser: str | None
) -> Component:
    return Component([rules] if isinstance(rules, str) else rules, model, analyser)
