"""A sentence that was plain text. In any format but the Apertium stream, its signs become tokens."""

from __future__ import annotations

from collections.abc import Sequence
from unicodedata import category

from rudrico.core.scan.pieces import Scope
from rudrico.core.scan.signs import SIGN, TextTokens
from rudrico.formats.apertium.layouts import ApertiumLayout
from rudrico.formats.streams import StreamCodec, StreamLayout
from rudrico.formats.tagmap import CATEGORY, TagMap
from rudrico.model import (
    OFFSETS,
    Annotation,
    Segment,
    Sentence,
    Span,
    gap_origins,
    make_sentence,
    on_one_line,
    spans_of,
)


def segment_of_sign(tags: TagMap, text: str) -> Segment:
    kind = {"P": "PUNCT", "S": "SYM"}.get(category(text[0])[0], "X")
    choices = tags.stand_in("*" + text) or [((CATEGORY, kind),)]
    return Segment(text, [Annotation(text, properties) for properties in choices])


def tidied(word: Segment, offsets: Sequence[str] = ()) -> Segment:
    """Without the analyser's marks in lemmas, and with each reading once."""
    added = tuple(zip(OFFSETS, offsets, strict=False))
    readings = []
    for each in word.annotations:
        lemma = each.lemma.replace("# ", " ")
        is_marked = lemma.startswith("*") and (lemma[1:] == word.surface or not word.surface.startswith("*"))
        kept = [(name, value) for name, value in each.properties if not added or name not in OFFSETS]
        readings.append(Annotation(lemma[1:] or lemma if is_marked else lemma, (*kept, *added)))
    return Segment(word.surface, dict.fromkeys(readings))


class TokenLayout(StreamLayout):
    """It has a gap before each token, and may have one more after the last."""

    def __init__(self, tokens: Sequence[Segment], codec: StreamCodec, text: str, gaps: list[str]) -> None:
        super().__init__(tokens, codec)
        self.written_text = on_one_line(text)
        self._gaps = gaps

    def gaps(self) -> list[str]:
        return self._gaps


class RawLayout(ApertiumLayout):
    def __init__(
        self, originals: Sequence[Segment], codec: StreamCodec, blanks: list[str], scope: Scope
    ) -> None:
        super().__init__(originals, codec, blanks)
        self._text = scope.written_text or ""
        self._offset = scope.text_offset
        self._multiwords = scope.multiwords

    def losses(self, target: str) -> list[str]:
        return []

    def _tokens(self) -> TextTokens:
        surfaces = [word.surface for word in self.originals]
        return TextTokens(self._text, self.blanks, surfaces, self._multiwords)

    def _place_of(self, tokens: TextTokens, span: Span) -> tuple[int, int]:
        start, _ = tokens.places[min(span)]
        _, stop = tokens.places[max(span)]
        return self._offset + start, self._offset + stop

    def offsets(self, sentence: Sentence) -> list[tuple[int, int] | None]:
        tokens = self._tokens()
        order, spans = tokens.merged(spans_of(sentence), gap_origins(sentence))
        return [
            self._place_of(tokens, span) for index, span in zip(order, spans, strict=True) if index != SIGN
        ]

    def converted(self, sentence: Sentence, target: str) -> Sentence:
        tokens = self._tokens()
        read = [
            segment_of_sign(self.codec.tags, tokens.text_of(token))
            if index == SIGN
            else self.originals[index]
            for token, index in enumerate(tokens.words)
        ]
        order, spans = tokens.merged(spans_of(sentence), gap_origins(sentence))
        segments = [
            read[first] if index == SIGN else sentence[index]
            for index, (first, _) in zip(order, spans, strict=True)
        ]
        if target != "cg":  # whose tags come over as they are
            for at, span in enumerate(spans):
                start, stop = self._place_of(tokens, span)
                offsets = str(start), str(stop - 1)
                segments[at] = tidied(segments[at], offsets if target == "xml" else ())
        gaps = [" " if tokens.is_spaced(token) else "" for token in range(len(read))]
        layout = TokenLayout(read, self.codec, self._text, gaps)
        layout.format = self.format
        layout.file = self.file
        layout.line = self.line
        layout.number = self.number
        layout.is_reordered = self.is_reordered
        return make_sentence(segments, layout, spans)
