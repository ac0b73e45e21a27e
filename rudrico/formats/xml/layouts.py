"""What a sentence of XML remembers: the markup around its words, and what was lifted out of them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from rudrico.core.base.texts import Buffer
from rudrico.core.scan.layout import HOLE_MARK
from rudrico.core.scan.pieces import Scope
from rudrico.core.scan.xml import touch
from rudrico.core.scan.xml_holes import fill, has_offsets, offsets_in
from rudrico.formats.stretches import extras_of
from rudrico.formats.xml import markup
from rudrico.model import (
    HIGH,
    LOW,
    OFFSETS,
    Annotation,
    BeforeEdits,
    Extra,
    Layout,
    Properties,
    Segment,
    Sentence,
    Source,
    edited_spans,
    gap_origins,
    make_annotation,
    make_sentence,
    one_spaced,
    read_segment,
    source_of,
    spans_of,
)

OTHER_MARKUP = "the XML's other elements, attributes and comments"


def text_between(between: str) -> str:
    """The text that stands between two words, without its markup."""
    _, text = markup.without_text(between)
    if not text.strip():
        return ""
    from html import unescape

    return one_spaced(unescape(text.strip()))


class XmlLayout(Layout):
    """`gaps` has the text before each word and after the last, with the sentence's own tags."""

    def __init__(
        self, originals: Sequence[Segment], scope: Scope, gaps: list[str], lifted: list[bytes]
    ) -> None:
        super().__init__(originals)
        self.scope = scope
        self.opening, *inner, self.closing = gaps if len(gaps) > 1 else [*gaps, ""]
        self.inner = ["", *inner] if any(inner) else None
        self.lifted = lifted  # what was lifted out of each word, if anything
        self.may_hold_text = self.inner is not None

    def gaps(self) -> list[str]:
        if self.lifted and has_offsets(self.lifted[0]):
            pairs: Sequence[tuple[str | None, ...]] = list(map(offsets_in, self.lifted))
        else:
            firsts = [word.annotations[0] if word.annotations else Annotation("") for word in self.originals]
            pairs = [tuple(map(first.get, OFFSETS)) for first in firsts]
        gaps = [" ", *("" if touch(high, low) else " " for (_, high), (low, _) in pairwise(pairs))]
        for index, between in enumerate(self.inner or ()):
            if text := text_between(between):
                gaps[index] = text
        return gaps

    def losses(self, target: str) -> list[str]:
        bare = re.fullmatch(r"<[\w:.-]+\s*/?>\s*(?:</[^>]*>)?", self.opening + self.closing)
        return [OTHER_MARKUP] if not bare or self.inner or extras_of(self.originals) else []

    def filled(self, text: str, first: int, last: int, owner: int) -> str:
        """With what was lifted out of the two ends of its span, and of the word whose markup it is."""
        if not self.lifted or chr(HOLE_MARK) not in text:
            return text
        output = Buffer()
        fill(
            text.encode(errors="surrogatepass"),
            self.lifted[first],
            self.lifted[last],
            self.lifted[owner],
            output,
        )
        return output.take().decode(errors="surrogatepass")

    def owners_of_extras(self) -> dict[Extra, int]:
        return {extra: index for index, word in enumerate(self.originals) for extra in extras_of([word])}

    def restored(self, sentence: Sentence) -> Sentence:
        """The sentence with offsets in its annotations, and no hole in its text. It changes this layout."""
        extras = {
            extra: (owner, Extra(extra.tags, self.filled(extra.text, owner, owner, owner)))
            for extra, owner in self.owners_of_extras().items()
        }
        originals = [self._restored(word, at, at, extras) for at, word in enumerate(self.originals)]
        words = [
            originals[first]
            if first == last and word is self.originals[first]
            else self._restored(word, first, last, extras)
            for word, (first, last) in zip(sentence, spans_of(sentence), strict=True)
        ]
        self.originals = originals
        self.lifted = []
        spans = edited_spans(sentence)
        return make_sentence(words, self, spans, gap_origins(sentence) if spans else None)

    def _restored(
        self, word: Segment, first: int, last: int, extras: dict[Extra, tuple[int, Extra]]
    ) -> Segment:
        """`extras` gives the owner of each, and the same without holes."""
        low, _ = offsets_in(self.lifted[first])
        _, high = offsets_in(self.lifted[last])
        offsets: Properties = ((LOW, low), (HIGH, high)) if low else ()

        def with_offsets(annotation: Annotation) -> Annotation:
            return make_annotation(annotation.lemma, annotation.properties + offsets)

        source = source_of(word)
        if source:
            owner, extra = extras[source.extra] if source.extra else (first, None)
            parts = [self.filled(part, first, last, owner) for part in source.parts]
            text = self.filled(source.text, first, last, owner)
            before = source.before_edits
            if before:
                before = BeforeEdits(
                    before.surface, [each and with_offsets(each) for each in before.annotations]
                )
            source = Source(parts, source.owners, source.fixed, extra, text, before)
        return read_segment(word.surface, map(with_offsets, word.annotations), source)
