"""A sentence of the stream, with its blanks. Those of plain text become tokens in the other formats."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise
from unicodedata import category

from rudrico.formats.apertium.blanks import gap_text, unescape
from rudrico.formats.streams import StreamCodec, StreamLayout
from rudrico.formats.stretches import extras_of
from rudrico.formats.tagmap import CATEGORY
from rudrico.model import (
    OFFSETS,
    Annotation,
    Segment,
    Sentence,
    Span,
    gap_origins,
    make_sentence,
    spans_of,
)

# A run of letters; or one other character, with its repetitions and what an emoji may have after it.
_TOKEN = r"\w[\w\u0300-\u036f]*|(\S)(?:(?<=[-*=_.~#])\1+|[\ufe0f\U0001f3fb-\U0001f3ff]|\u200d\S)*"


class ApertiumLayout(StreamLayout):
    may_hold_text = True

    def __init__(self, originals: Sequence[Segment], codec: StreamCodec, blanks: list[str]) -> None:
        super().__init__(originals, codec)
        self.blanks = blanks  # before each unit

    def gaps(self) -> list[str]:
        return [blank if blank == " " else gap_text(blank) for blank in self.blanks]

    def losses(self, target: str) -> list[str]:
        losses = super().losses(target)
        if any(blank.strip() for blank in self.blanks):
            losses.append("the text and formatting between words")
        if extras_of(self.originals):
            losses.append("removed readings and tags on the surface")
        return losses


class _TokenLayout(StreamLayout):
    """`places` has the start and the stop of each token in `text`."""

    def __init__(self, tokens: Sequence[Segment], codec: StreamCodec, text: str, places: list[Span]) -> None:
        super().__init__(tokens, codec)
        self.written_text = re.sub(r"[^\S ]*[\n\r\x0b\x0c\x1c-\x1e\x85\u2028\u2029]\s*", " ", text)
        self._gaps = [" ", *(" " if stop < start else "" for (_, stop), (start, _) in pairwise(places))]

    def gaps(self) -> list[str]:
        return self._gaps


class RawLayout(ApertiumLayout):
    def __init__(
        self, originals: Sequence[Segment], codec: StreamCodec, blanks: list[str], text: str, offset: int
    ) -> None:
        super().__init__(originals, codec, blanks)
        self._text = text
        self._offset = offset

    def losses(self, target: str) -> list[str]:
        return []

    def converted(self, sentence: Sentence, target: str) -> Sentence:
        """What the analyser passed over, such as a bracket, was a gap to the rules, and is now a token."""
        runs = self._runs()
        places = [place for run in runs for place in run]
        tokens = [self._token(self._text[start:stop]) for run in runs for start, stop in run]
        ends = list(accumulate(map(len, runs)))
        for word, end in zip(self.originals, ends, strict=False):
            tokens[end - 1] = word
        segments: list[Segment] = []
        spans: list[Span] = []

        def add_gap(origin: int) -> None:
            for at in range(ends[origin] - len(runs[origin]), ends[origin] - (origin < len(self.originals))):
                segments.append(tokens[at])
                spans.append((at, at))

        done = 0
        for segment, (first, last), origin in zip(
            sentence, spans_of(sentence), gap_origins(sentence), strict=True
        ):
            # The gaps beside a word that a rule has dropped stay too. Those inside a join are part of it.
            for each in [*range(done, min(first, last)), *[origin] * (origin >= done)]:
                add_gap(each)
            done = max(done, first + 1, last + 1, origin + 1)
            segments.append(segment)
            spans.append((ends[first] - 1, ends[last] - 1))
        for each in range(done, len(runs)):
            add_gap(each)
        if target != "cg":  # whose tags come over as they are
            for at, span in enumerate(spans):
                start, _ = places[min(span)]
                _, stop = places[max(span)]
                offsets = self._offset + start, self._offset + stop - 1
                segments[at] = _tidied(segments[at], offsets if target == "xml" else ())
        layout = _TokenLayout(tokens, self.codec, self._text, places)
        layout.format = self.format
        layout.file = self.file
        layout.line = self.line
        layout.number = self.number
        return make_sentence(segments, layout, spans)

    def _runs(self) -> list[list[Span]]:
        """For each word, the tokens before it and then itself; and at last those after the last word."""
        token = re.compile(_TOKEN)
        runs = []
        done = 0
        for blank, word in zip(self.blanks, self.originals, strict=True):
            start = stop = done + len(unescape(blank))
            for part in word.surface.split():
                stop = self._text.index(part, stop) + len(part)
            runs.append([*(match.span() for match in token.finditer(self._text, done, start)), (start, stop)])
            done = stop
        return [*runs, [match.span() for match in token.finditer(self._text, done)]]

    def _token(self, text: str) -> Segment:
        kind = {"P": "PUNCT", "S": "SYM"}.get(category(text[0])[0], "X")
        choices = self.codec.tags.stand_in("*" + text) or [((CATEGORY, kind),)]
        return Segment(text, [Annotation(text, properties) for properties in choices])


def _tidied(word: Segment, offsets: Sequence[int]) -> Segment:
    """Without the analyser's marks in lemmas, and with each reading once."""
    added = tuple(zip(OFFSETS, map(str, offsets), strict=False))
    readings = []
    for each in word.annotations:
        lemma = each.lemma.replace("# ", " ")
        is_marked = lemma.startswith("*") and (lemma[1:] == word.surface or not word.surface.startswith("*"))
        kept = [(name, value) for name, value in each.properties if not added or name not in OFFSETS]
        readings.append(Annotation(lemma[1:] or lemma if is_marked else lemma, (*kept, *added)))
    return Segment(word.surface, dict.fromkeys(readings))
