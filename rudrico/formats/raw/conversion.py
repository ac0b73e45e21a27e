"""From a draft of plain text to another format: the short cut to `RawLayout.converted` and a writer."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft, Vocab
from rudrico.core.scan.pieces import Piece
from rudrico.core.scan.signs import TokenDrafter
from rudrico.formats.codec import Codec
from rudrico.formats.conversion import STAND_INS, Conversion
from rudrico.formats.raw.layouts import TokenLayout, segment_of_sign, tidied
from rudrico.formats.streams import StreamCodec
from rudrico.model import Layout, Segment


class TextConversion(Conversion):
    keeps_spacing = True

    def __init__(self, reader: Codec, writer: Codec, vocab: Vocab) -> None:
        super().__init__(reader, writer, vocab)
        assert isinstance(reader, StreamCodec)
        self._stream_codec = reader
        self._target = writer
        self._drafter = TokenDrafter(vocab, partial(segment_of_sign, reader.tags), writer.name == "xml")

    def write(self, draft: Draft, piece: Piece, serial: int, output: Buffer) -> bool:
        scope = piece.scope
        if not draft.words or not scope.written_text:
            return False
        tokens = self._drafter.with_signs(draft, scope.written_text, scope.text_offset, scope.multiwords)
        return self.write_words(tokens, serial, output)

    def prepared(self, segment: Segment, has_offsets: bool) -> Segment:
        if self._target.name == "cg":  # whose tags come over as they are
            return segment
        return tidied(segment, [stand_in for _, stand_in in STAND_INS if has_offsets])

    def layout_of_stretch(self, read: Sequence[Segment], touches: Sequence[bool]) -> Layout:
        gaps = ["" if is_touching else " " for is_touching in touches]
        text = "".join(word.surface + gap for word, gap in zip(read, gaps, strict=True))
        return TokenLayout(read, self._stream_codec, text, [" ", *gaps])
