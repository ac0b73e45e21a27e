"""From a draft in one format to the text of another, without a segment for each word.

It gives exactly what `Codec.write` gives for the same sentence, notes included, or else gives up. The core's
converter does the copying, and asks here for the text of whatever it has not met.
"""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft, Vocab
from rudrico.core.scan.converters import Converter, SpelledRow, SpelledStretch, Speller
from rudrico.core.scan.frames import FIRST_RESERVED
from rudrico.core.scan.pieces import Piece
from rudrico.core.scan.xml_holes import OFFSET_HOLES
from rudrico.formats.codec import Codec
from rudrico.formats.faults import Unwritable
from rudrico.model import (
    OFFSETS,
    Layout,
    Segment,
    Span,
    make_annotation,
    make_sentence,
    read_segment,
    source_of,
)

# No codec would write a hole, so it is given these as the offsets' values, and they become holes afterwards.
STAND_INS = tuple((name, chr(ord(FIRST_RESERVED) + index)) for index, name in enumerate(OFFSETS))


class Conversion(Speller):
    def __init__(self, reader: Codec, writer: Codec, vocab: Vocab) -> None:
        self._reader = reader
        self._writer = writer
        self.harmless_signs = writer.harmless_signs
        self.fits_frames = writer.fits_frames
        self.reads_sources = reader.is_stream and writer.is_stream  # tags then come over as they are
        self.presents = writer.is_stream and writer.options.changes_every_word
        tags = writer.options.tags
        self._needs_offsets = bool(tags and tags.mentions(OFFSETS))
        self._converter = Converter(vocab, self)

    def write(self, draft: Draft, piece: Piece, serial: int, output: Buffer) -> bool:
        """Adds the sentence to the output; or adds nothing, and says False."""
        if not draft.words or (draft.lifted and self._needs_offsets):
            return False
        # Only the words that hold more than readings bear on what is lost.
        layout = self._reader.layout_of_draft(draft, piece, draft.segments_with_extras())
        for loss in layout.losses(self._writer.name):
            self._writer.note_loss(loss)
        return self.write_words(draft, serial, output)

    def write_words(self, draft: Draft, serial: int, output: Buffer) -> bool:
        size = output.size
        try:
            if self._writer.write_converted(draft, self._reader, self._converter, serial, output):
                return True
        except (Unwritable, UnicodeEncodeError):
            output.size = size  # the plain way says which sentence it is
        return False

    def spell(self, segment: Segment, manner: object) -> str:
        assert isinstance(manner, tuple)
        style, has_offsets = manner
        if has_offsets:
            segment = _with_stand_ins(segment)
        segment = self.prepared(segment, has_offsets)
        if self.keeps_spacing:
            text = self._writer.converted_token(segment, self._reader, style)
        else:
            text = self._writer.converted_word(segment, self._reader, style)
        return _with_holes(text) if has_offsets else text

    def prepared(self, segment: Segment, has_offsets: bool) -> Segment:
        """What the writer is to be given for it."""
        return segment

    def layout_of_stretch(self, read: Sequence[Segment], touches: Sequence[bool]) -> Layout:
        return Layout(read)

    def present(self, text: str) -> str:
        return self._writer.present(text)

    def spell_stretch(
        self, read: Sequence[Segment], written: Sequence[Segment], spans: Sequence[Span], manner: object
    ) -> SpelledStretch:
        assert isinstance(manner, tuple)
        touches, has_offsets = manner
        if not written:
            raise Unwritable("a word that is dropped changes the row before it")
        if has_offsets:
            read = [_with_stand_ins(Segment(word.surface)) for word in read]  # only surfaces are written
            written = list(map(_with_stand_ins, written))
        written = [self.prepared(word, has_offsets) for word in written]
        sentence = make_sentence(written, self.layout_of_stretch(read, touches), spans)
        text = self._writer.write_fresh(sentence, serial=1)
        if has_offsets:
            text = _with_holes(text)
        _, text_comment, *lines = text.removesuffix("\n\n").split("\n")
        rows = []
        for line in lines:
            identifier, tab, columns = line.partition("\t")
            first, _, last = identifier.partition("-")
            rows.append(SpelledRow(int(first), int(last or first), f"{tab}{columns}\n".encode()))
        return SpelledStretch(text_comment.removeprefix("# text = ").encode(), rows)


def _with_stand_ins(segment: Segment) -> Segment:
    """Raises Unwritable if any of its own text could be taken for one."""
    readings = (each.lemma + "".join(map("".join, each.properties)) for each in segment.annotations)
    text = segment.surface + "".join(readings)
    if any(stand_in in text for _, stand_in in STAND_INS):
        raise Unwritable("the word has a character that stands for an offset")
    annotations = [make_annotation(each.lemma, each.properties + STAND_INS) for each in segment.annotations]
    return read_segment(segment.surface, annotations, source_of(segment))


def _with_holes(text: str) -> str:
    for (_, stand_in), (_, hole) in zip(STAND_INS, OFFSET_HOLES, strict=True):
        text = text.replace(stand_in, hole)
    return text
