"""Cuts, reads and writes CoNLL-U. Rules see syntactic words, and neither ranges nor empty nodes."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cached_property

from rudrico import limits
from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft, Vocab
from rudrico.core.scan.conllu import ConlluQuickCutter, ConlluScanner
from rudrico.core.scan.layout import DEPREL, DEPS, FORM, HEAD, ID, LEMMA, MISC, UPOS
from rudrico.core.scan.pieces import NO_SCOPE, Piece, Scope
from rudrico.core.scan.scanner import Scanner
from rudrico.errors import Warn
from rudrico.formats.codec import Codec
from rudrico.formats.conllu.block import NO_SPACE, SentenceRows, text_of
from rudrico.formats.conllu.heading import sentence_of_text, with_heading
from rudrico.formats.conllu.misc import items_of, set_items
from rudrico.formats.conllu.plan import STANDARD
from rudrico.formats.conllu.rewrite import Rewriter, set_annotations
from rudrico.formats.conllu.tokens import with_whole_tokens
from rudrico.formats.conllu.words import (
    EMPTY,
    OUR_KEYS,
    READINGS,
    SURFACE,
    Columns,
    cell,
    misc_items,
    surface_note,
)
from rudrico.formats.cutting import Cutter
from rudrico.formats.faults import Unreadable, Unwritable
from rudrico.formats.options import Options
from rudrico.formats.tree_tags import Branch, link_of, without_tree_tags
from rudrico.formats.trees import LOST_TREE
from rudrico.model import (
    Layout,
    Properties,
    Segment,
    Sentence,
    edited_spans,
    layout_of,
    nfc,
    with_segments,
)

TYPE_CHECKING = False  # a run that converts nothing starts sooner without this
if TYPE_CHECKING:
    from rudrico.core.scan.converters import Converter

_BLANK_LINES = re.compile(r"(?:[^\S\n]*+\n)*")
_COLUMNS = re.compile(r"(?m)^#[^\S\n]*global\.columns[^\S\n]*=(.*)")
_END = re.compile(r"\n[^\S\n]*+\n")
_ROW = re.compile(r"(?m)^[^\S\n]*+[^#\s\x1a]")


class ConlluCutter(Cutter):
    how_words_look = "in CoNLL-U, each is a line with ten columns"

    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        super().__init__(file, options, warn)
        self.quick = ConlluQuickCutter()

    @staticmethod
    def separator(last_text: str) -> str:
        return "\n" * max(0, 2 - last_text[len(last_text.rstrip()) :].count("\n"))

    def cut(self, final: bool) -> Iterator[Piece]:
        buffer = self.buffer
        while self.pending:
            blank = _BLANK_LINES.match(buffer, self.taken)
            start = blank.end() if blank else self.taken
            empty_line = _END.search(buffer, start)
            if not empty_line and not final:
                return
            end = empty_line.end() if empty_line else len(buffer)
            self._read_columns(start, end)
            if not empty_line:
                self._check_whole(start)
            yield self.take(start if _ROW.search(buffer, start, end) else end, end)

    def _read_columns(self, start: int, end: int) -> None:
        """The columns that a comment names hold for the sentences from there on, as their scope."""
        if declaration := _COLUMNS.search(self.buffer, start, end):
            names = tuple(declaration[1].split())
            if not names or len(set(names)) < len(names):
                raise self.error("`# global.columns` must name each column once", declaration.start())
            self.scope = NO_SCOPE if names == STANDARD else Scope(columns=names)

    def _check_whole(self, start: int) -> None:
        """A last sentence without its empty line is either carelessly saved, or cut off."""
        if self.buffer.count("\n", start) > 2 * limits.SENTENCE_WORDS:
            return  # the codec refuses it for its size
        try:
            block = SentenceRows(self.buffer[start:], self.scope.columns)
        except Unreadable as fault:
            raise self.error(f"{fault.message} (the input ends here)", start + fault.offset) from None
        stated = "".join((block.stated_text() or "").split())
        present = "".join(text_of([row for _, row in block.tokens()]).split())
        announced = not block.words and any("sent_id" in comment for comment in block.comments)
        if announced or (stated != present and stated.startswith(present) and "FORM" in block.plan.names):
            raise self.error("the input is cut off: the last sentence has fewer words than its `# text`")


class ConlluLayout(Layout):
    def __init__(self, originals: Sequence[Segment], data: bytes) -> None:
        super().__init__(originals)
        self._data = data

    def gaps(self) -> list[str]:
        touching = {words.stop for words, row in self.block.tokens() if NO_SPACE in misc_items(row[MISC])}
        return ["" if index in touching else " " for index in range(len(self.originals))]

    @cached_property
    def block(self) -> SentenceRows:
        return SentenceRows(self._data.decode())

    def line_of(self, index: int) -> int:
        return self.line + self.block.word_lines[index]

    def tokens(self) -> tuple[Sequence[range], Sequence[str]]:
        tokens = self.block.tokens()
        return [words for words, _ in tokens], [row[FORM] for _, row in tokens]

    def tree(self) -> list[Branch] | None:
        rows = self.block.words
        if all(row[HEAD] == EMPTY for row in rows):
            return None
        return [(int(row[ID] if row[HEAD] == EMPTY else row[HEAD]), row[DEPREL]) for row in rows]

    def starts_paragraph(self) -> bool:
        return any(re.match(r"#\s*new(?:par|doc)", comment) for comment in self.block.comments)

    def touching_tokens(self) -> list[bool]:
        """For each token, whether no space follows it."""
        return [NO_SPACE in misc_items(row[MISC]) for _, row in self.block.tokens()]

    def losses(self, target: str) -> list[str]:
        block = self.block
        misc = [
            item for row in block.words for item in misc_items(row[MISC]) if not item.startswith(OUR_KEYS)
        ]
        present = {
            "CoNLL-U's comments": block.comments,
            LOST_TREE: any(row[HEAD] != EMPTY for row in block.words),
            "CoNLL-U's DEPS column": any(row[DEPS] != EMPTY for row in block.words),
            "CoNLL-U's multiword tokens and empty nodes": block.ranges or block.empty_nodes,
            "CoNLL-U's MISC column": misc,
            "the extra columns of CoNLL-U Plus": block.plan.extra_names,
        }
        return [what for what, is_there in present.items() if is_there]


class ConlluCodec(Codec):
    name = "conllu"
    title = "CoNLL-U"
    word_mark = "\n"
    harmless_signs = "-'."

    def __init__(self, options: Options, note: Warn, vocab: Vocab | None = None) -> None:
        super().__init__(options, note, vocab)
        self._columns = Columns(options.tags.conllu_entries if options.tags else ())

    def new_scanner(self, vocab: Vocab) -> Scanner:
        return ConlluScanner(vocab, self, [key.encode() for key in OUR_KEYS], self._changed_row)

    def scan(self, piece: Piece) -> Draft | None:
        return None if piece.scope.columns else super().scan(piece)

    def layout_of_draft(self, draft: Draft, piece: Piece, words: Sequence[Segment]) -> Layout:
        return ConlluLayout(words, piece.data)

    def parse(self, text: str, piece: Piece) -> Layout:
        block = SentenceRows(text, piece.scope.columns)
        has_our_keys = READINGS in text or SURFACE in text
        texts = ["\t".join(row[FORM:HEAD] + [row[MISC]] * has_our_keys) for row in block.words]
        layout = ConlluLayout(
            self.parse_words(texts, lambda n: block.offset_of_line(block.word_lines[n])), b""
        )
        layout.block = block
        return layout

    def parse_word(self, text: str) -> Segment:
        return self._columns.read(text)

    def meaning(self, tags: str) -> tuple[str, Sequence[Properties]] | None:
        return None if tags == "_\t_\t_" else ("", self._columns.meaning(*tags.split("\t")))

    def _changed_row(self, line: str, segment: Segment) -> str:
        row = line.rstrip(" \r").split("\t")
        set_annotations(row, segment, self._columns)
        return "\t".join(row)

    def write(self, sentence: Sentence, serial: int) -> str:
        sentence, tree = without_tree_tags(sentence)
        text = super().write(sentence, serial)
        if tree is None:
            return text
        layout = layout_of(sentence)
        block = SentenceRows(text, layout.block.plan.names if isinstance(layout, ConlluLayout) else ())
        for row, number, (head, relation) in zip(block.words, block.word_lines, tree, strict=True):
            row[HEAD] = str(head)
            row[DEPREL] = cell(relation).replace(" ", "_")
            if row[UPOS] == EMPTY:
                row[UPOS] = "X"  # UD's tools demand one wherever there is a tree
            line_end = "\r" * block.lines[number].endswith("\r")
            block.lines[number] = block.plan.line_of(row, self.note) + line_end
        return "\n".join(block.lines)

    def write_back(self, sentence: Sentence, layout: Layout) -> str:
        assert isinstance(layout, ConlluLayout)
        if layout.originals and not sentence:
            return self.write_fresh(sentence, layout.number)  # a grammar has removed all its words
        block = layout.block
        line_end = "\r" if block.lines[0].endswith("\r") else ""
        in_place = all(
            span == (index, index) and segment.surface == original.surface
            for index, (span, segment, original) in enumerate(
                zip(edited_spans(sentence) or (), sentence, layout.originals, strict=False)
            )
        )
        if not in_place or len(sentence) != len(layout.originals):
            lines = Rewriter(block, layout.originals, sentence, self._columns, self.note).lines()
            return "".join([f"{line}{line_end}\n" for line in (*lines, "")])
        lines = block.lines[:]
        for index, segment in enumerate(sentence):
            if segment is not layout.originals[index]:
                row = block.words[index][:]
                set_annotations(row, segment, self._columns)
                lines[block.word_lines[index]] = block.plan.line_of(row, self.note) + line_end
        return "\n".join(lines)

    def write_fresh(self, sentence: Sentence, serial: int) -> str:
        if not sentence.segments:
            self.note_loss("empty sentences")
            return ""
        layout = layout_of(sentence)
        originals = layout.originals if layout else sentence.segments
        block = SentenceRows()
        for number, segment in enumerate(originals, 1):
            form = cell(segment.surface)
            block.words.append(
                [
                    str(number),
                    form,
                    *[EMPTY] * (MISC - LEMMA),
                    "".join(surface_note(form, segment.surface)) or EMPTY,
                ]
            )
        text = layout and layout.written_text
        if layout and text:
            for row, gap in zip(block.words, layout.gaps()[1:], strict=False):
                set_items(row, items_of(row) + [NO_SPACE] * (not gap))
            sentence = with_segments(
                sentence, map(self._columns.within_columns, sentence), only_narrowed=False
            )
            sentence = with_whole_tokens(sentence)
        block.comments = [f"# sent_id = {serial}", f"# text = {text or text_of(block.words)}"]
        written = "\n".join([*Rewriter(block, originals, sentence, self._columns, self.note).lines(), "", ""])
        return nfc(written) if text else written  # UD asks for NFC, and plain text has no spelling to keep

    def converted_word(self, segment: Segment, reader: Codec | None, style: object) -> str:
        return self._row_without_id(segment, [])

    def converted_token(self, segment: Segment, reader: Codec, style: object) -> str:
        """The style is whether it touches the next token."""
        _refuse_tree(segment)
        if (columns := self._columns.of_universal(segment)) and cell(segment.surface) == segment.surface:
            misc = NO_SPACE if style else EMPTY
            return "\t".join(["", segment.surface, *columns, *[EMPTY] * (MISC - HEAD), misc]) + "\n"
        return self._row_without_id(self._columns.within_columns(segment), [NO_SPACE] if style else [])

    def _row_without_id(self, segment: Segment, spacing: list[str]) -> str:
        _refuse_tree(segment)
        form = cell(segment.surface)
        lemma_to_feats, added = self._columns.write(segment, needs_upos=False)
        misc = "|".join(surface_note(form, segment.surface) + spacing + added) or EMPTY
        return "\t".join(["", form, *lemma_to_feats, *[EMPTY] * (MISC - HEAD), misc]) + "\n"

    def write_converted(
        self, draft: Draft, reader: Codec, converter: Converter, serial: int, output: Buffer
    ) -> bool:
        spaced_words = Buffer()
        buffer = Buffer()
        converter.write_rows(draft, spaced_words, buffer)
        rows = buffer.take()
        if converter.keeps_spacing:
            output.add(sentence_of_text(serial, draft.data.decode(), rows))
        else:
            output.add(with_heading(serial, spaced_words.take()[1:], rows))
        return True


def _refuse_tree(segment: Segment) -> None:
    """That leaves its sentence to `write`."""
    if link_of(segment):
        raise Unwritable("a word's place in a tree depends on the other words")
