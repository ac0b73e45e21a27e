"""Turns what the library is given into sentences, with the rules' own tag map and analyser."""

from __future__ import annotations

import re
import threading
from collections.abc import Callable, Iterable, Iterator
from io import StringIO

from rudrico import limits
from rudrico.core.scan.pieces import Piece
from rudrico.errors import InputError, Warn
from rudrico.formats.codec import Codec
from rudrico.formats.deferred import DeferredDraft, deferred_draft, scanned
from rudrico.formats.options import Options
from rudrico.formats.reader import Reader
from rudrico.formats.registry import codec_class
from rudrico.formats.streams import LINE_END
from rudrico.formats.tagmap import TagMap
from rudrico.model import Layout, Segment, Sentence, deferred_sentence, edited_spans, layout_of, place_of

TYPE_CHECKING = False  # analysed text needs neither
if TYPE_CHECKING:
    from rudrico.formats.raw.analyser import Analyser
    from rudrico.pipeline.analysers import KeptAnalyser


class Intake:
    def __init__(self, tags: TagMap | None, analyser: Callable[[Options, Warn], Analyser] | None) -> None:
        self.tags = tags
        self.analyser = analyser
        self._kept: KeptAnalyser | None = None
        self._codecs: dict[str, Codec] = {}
        self._lock = threading.Lock()

    def __reduce__(self) -> tuple[object, ...]:
        return Intake, (self.tags, self.analyser)

    def _kept_analyser(self, options: Options, warn: Warn) -> Analyser:
        from rudrico.pipeline.analysers import KeptAnalyser

        if not self.analyser:
            raise InputError("plain text needs an analyser: load the rules with analyser=NAME")
        if not self._kept or not self._kept.ownership.is_usable():
            self._kept = KeptAnalyser(self.analyser(options, warn))
        return self._kept

    def text(self, text: str, warn: Warn, by_lines: bool = False) -> Iterator[Sentence]:
        options = Options(input_format="text", tags=self.tags, analyser=self._kept_analyser)
        if by_lines:
            options.delimiters = [LINE_END]
            options.max_words = limits.SENTENCE_WORDS
        return Reader(StringIO(text, newline=""), options, warn).deferred_sentences()

    def sentence(self, given: Sentence | Iterable[Segment] | str, warn: Warn) -> Sentence:
        if isinstance(given, str):
            return [*self.text(re.sub(r"[\r\n\0]", " ", given), warn, by_lines=True), Sentence()][0]
        if isinstance(given, Sentence):
            return self._mapped(given, warn)
        sentence = Sentence(given)
        if not all(isinstance(word, Segment) for word in sentence):
            raise TypeError("expected a Sentence, a list of Segment objects, or a string of plain text")
        return sentence

    def _mapped(self, sentence: Sentence, warn: Warn) -> Sentence:
        """One that was read without a map, and is still as it was, is read again with ours."""
        place = place_of(sentence)
        if not self.tags or not place or place.tags or not isinstance(place.piece, Piece):
            return sentence
        if not _is_as_read(sentence):
            return sentence
        mapped = Layout(())
        mapped.take_place_of(place)
        mapped.tags = self.tags
        deferred = deferred_draft(sentence)
        if deferred and place.format == "xml":  # whose words are the same under any map
            return deferred_sentence(DeferredDraft(deferred.draft, deferred.codec, mapped, deferred.lock))
        with self._lock:
            if place.format not in self._codecs:
                self._codecs[place.format] = codec_class(place.format)(Options(tags=self.tags), warn)
            return scanned(self._codecs[place.format], place.piece, mapped, self._lock)


def _is_as_read(sentence: Sentence) -> bool:
    if deferred := deferred_draft(sentence):
        return deferred.is_as_read()
    layout = layout_of(sentence)
    return bool(layout and not edited_spans(sentence) and sentence.segments == tuple(layout.originals))
