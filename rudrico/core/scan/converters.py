"""Writes a draft in another format than the one it was read in. The codec spells each distinct word once.

In XML and the streams, a sentence is its words end to end, so `Converter.write` only copies their texts.
Where offsets were lifted out of XML, those texts have holes for them (xml_holes.py).

CoNLL-U also numbers its rows, and what it writes for a split or a join depends on all the words concerned.
So there the codec spells each distinct stretch (stretches.py), as a sentence of its own, and its rows are
copied with other numbers. After two words, the stretch `na` -> `em a` has its rows 1-2, 1 and 2 as 3-4, 3
and 4.

A converter's results hang on the words, so it forgets them in each new generation of its vocabulary.
"""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft, Vocab, Word
from rudrico.core.scan import stretches, xml_holes
from rudrico.core.scan.frames import Frames
from rudrico.model import OFFSETS, Segment, Span


class Speller:
    """What a converter asks of the two codecs. Each method may raise Unwritable."""

    fits_frames = True  # see frames.py
    harmless_signs = ""
    reads_sources = False  # whether a word that was read is spelled from its text, and so fits no frame
    presents = False  # whether an option such as -w changes every word
    keeps_spacing = False  # whether drafts come from signs.py, and so say which tokens touch the next

    def spell(self, segment: Segment, manner: object) -> str:
        """`manner` is the caller's style, and whether each reading is to end with the offsets' holes."""
        raise NotImplementedError

    def present(self, text: str) -> str:
        raise NotImplementedError

    def spell_stretch(
        self, read: Sequence[Segment], written: Sequence[Segment], spans: Sequence[Span], manner: object
    ) -> SpelledStretch:
        """The style in its `manner` says of each word read whether it touches the next."""
        raise NotImplementedError


class SpelledRow:
    """Its ID is the range from `first` to `last`, or one number if those are equal."""

    def __init__(self, first: int, last: int, columns: bytes) -> None:
        self.first = first
        self.last = last
        self.columns = columns


class SpelledStretch:
    def __init__(self, text: bytes, rows: list[SpelledRow]) -> None:
        self.text = text
        self.rows = rows


def _add_filled(text: bytes, draft: Draft, index: int, output: Buffer) -> None:
    """For the text of the word that now stands at this index."""
    first, last = (index, index) if draft.spans is None or not draft.lifted else draft.spans[index]
    xml_holes.write_filled(text, draft, first, last, first, output)


class Converter:
    """If the speller raises, part of the sentence may have been added to the output."""

    def __init__(self, vocab: Vocab, speller: Speller) -> None:
        self._budget = vocab.budget
        self._speller = speller
        self.keeps_spacing = speller.keeps_spacing
        self._forget()

    def _forget(self) -> None:
        self._generation = self._budget.generation
        self._frames = Frames(self._speller.spell, self._speller.harmless_signs, self._budget)
        self._texts: dict[object, dict[Word, bytes]] = {}
        self._stretches: dict[tuple[object, ...], SpelledStretch] = {}

    def _texts_in(self, manner: object) -> dict[Word, bytes]:
        if self._generation != self._budget.generation:
            self._forget()
        return self._texts.setdefault(manner, {})

    def _text_of(self, word: Word, manner: object, texts: dict[Word, bytes]) -> bytes:
        text = texts.get(word)
        if text is not None:
            return text
        if self._speller.fits_frames and (word.is_new or not (word.is_edited or self._speller.reads_sources)):
            text = self._frames.text(word, manner)
        if text is None:
            text = self._speller.spell(word.segment(), manner).encode()
        if self._speller.presents:
            text = self._speller.present(text.decode()).encode()
        texts[word] = text
        # In the library the word is another vocabulary's, and would otherwise be freed with that.
        self._budget.charge(300 + len(text) + len(word.source or b""))
        return text

    def write(self, draft: Draft, style: object, separator: bytes, output: Buffer) -> None:
        manner = (style, xml_holes.has_lifted_offsets(draft))
        texts = self._texts_in(manner)
        for index in range(len(draft.words)):
            if index:
                output.add(separator)
            _add_filled(self._text_of(draft.words[index], manner, texts), draft, index, output)

    def write_rows(self, draft: Draft, sentence_text: Buffer, output: Buffer) -> None:
        """For CoNLL-U. Each word read also goes to `sentence_text`, after a space."""
        # A row's style is whether its word touches the next.
        spaced = (False, xml_holes.has_lifted_offsets(draft))
        touching = (True, xml_holes.has_lifted_offsets(draft))
        spaced_texts = self._texts_in(spaced)
        touching_texts = self._texts_in(touching)
        spans = draft.spans or [(index, index) for index in range(len(draft.words))]
        read_start = written_start = 0
        added_rows = 0  # the codec may write a word as two
        for read_stop, written_stop in stretches.stretch_stops(spans, len(draft.originals)):
            is_one_for_one = read_stop == read_start + 1 and written_stop == written_start + 1
            if is_one_for_one and draft.words[written_start].surface == draft.originals[read_start].surface:
                if self._touches_next(draft, read_start):
                    columns = self._text_of(draft.words[written_start], touching, touching_texts)
                else:
                    columns = self._text_of(draft.words[written_start], spaced, spaced_texts)
                self._write_row(draft, written_start, added_rows, columns, sentence_text, output)
            else:
                stretch = self._stretch(draft, read_start, read_stop, written_start, written_stop)
                sentence_text.add(b" " + stretch.text)
                self._write_stretch(draft, stretch, written_start, added_rows, output)
                added_rows += stretch.rows[len(stretch.rows) - 1].last - (written_stop - written_start)
            read_start = read_stop
            written_start = written_stop

    def _touches_next(self, draft: Draft, read: int) -> bool:
        return self.keeps_spacing and read + 1 < len(draft.blanks) and not draft.blanks[read + 1]

    def _write_row(
        self, draft: Draft, index: int, added_rows: int, columns: bytes, sentence_text: Buffer, output: Buffer
    ) -> None:
        """`columns` start with the tab before FORM."""
        form_stop = 1
        while columns[form_stop] != ord("\t"):
            form_stop += 1
        sentence_text.add(b" ")
        sentence_text.add_range(columns, 1, form_stop)
        output.add_number(index + added_rows + 1)
        _add_filled(columns, draft, index, output)

    def _stretch(
        self, draft: Draft, read_start: int, read_stop: int, written_start: int, written_stop: int
    ) -> SpelledStretch:
        read = draft.originals[read_start:read_stop]
        written = draft.words[written_start:written_stop]
        spans = [
            (first - read_start, last - read_start)
            for first, last in (draft.spans or [])[written_start:written_stop]
        ]
        touches = [self._touches_next(draft, at) for at in range(read_start, read_stop)]
        manner = (tuple(touches), xml_holes.has_lifted_offsets(draft))
        key = (manner, *read, *spans, *written)
        stretch = self._stretches.get(key)
        if stretch is None:
            stretch = self._stretches[key] = self._speller.spell_stretch(
                [word.segment() for word in read], [word.segment() for word in written], spans, manner
            )
            self._budget.charge(1000 * len(key))
        return stretch

    def _write_stretch(
        self, draft: Draft, stretch: SpelledStretch, words_before: int, added_rows: int, output: Buffer
    ) -> None:
        for row in stretch.rows:
            output.add_number(words_before + added_rows + row.first)
            if row.last != row.first:
                output.add(b"-")
                output.add_number(words_before + added_rows + row.last)
            _add_filled(row.columns, draft, min(words_before + row.first, len(draft.words)) - 1, output)

    def property_names(self, draft: Draft) -> set[str]:
        """Those that its words will be written with."""
        names = set(OFFSETS if xml_holes.has_lifted_offsets(draft) else ())
        for word in draft.words:
            for reading in word.readings:
                for name, _ in reading.tags.properties:
                    names.add(name)
        return names
