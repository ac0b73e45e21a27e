"""Cuts, reads and writes CoNLL-U. Rules see syntactic words, and neither ranges nor empty nodes."""

from __future__ import annotations

import re

from rudrico import limits
from rudrico.formats.base import Options, Unreadable
from rudrico.formats.codec import Codec, Layout
from rudrico.formats.conllu.block import Block, text_of
from rudrico.formats.conllu.rewrite import Rewriter, set_annotations
from rudrico.formats.conllu.words import (
    DEPS,
    EMPTY,
    FORM,
    HEAD,
    MISC,
    OWN_KEYS,
    READINGS,
    SURFACE,
    Words,
    cell,
    misc_items,
    surface_note,
)
from rudrico.formats.cutting import Cutter
from rudrico.formats.words import WordCache, look_up_words
from rudrico.model import Segment, Sentence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from rudrico.errors import Warn
    from rudrico.formats.base import Piece

_BLANK_LINES = re.compile(r"(?:[^\S\n]*+\n)*")
_END = re.compile(r"\n[^\S\n]*+\n")
_ROW = re.compile(r"(?m)^[^\S\n]*+[^#\s\x1a]")


class ConlluCutter(Cutter):
    @staticmethod
    def separator(last_text: str) -> str:
        return "\n" * max(0, 2 - last_text[len(last_text.rstrip()) :].count("\n"))

    def _cut(self, final: bool) -> Iterator[Piece]:
        buffer = self._buffer
        while self.pending:
            blank = _BLANK_LINES.match(buffer, self._taken)
            start = blank.end() if blank else self._taken
            found = _END.search(buffer, start)
            if not found and not final:
                return
            end = found.end() if found else len(buffer)
            if not found:
                self._check_whole(start)
            yield self._take(start if _ROW.search(buffer, start, end) else end, end)

    def _check_whole(self, start: int) -> None:
        """A last sentence without its empty line is either carelessly saved, or cut off."""
        if self._buffer.count("\n", start) > 2 * limits.SENTENCE_WORDS:
            return  # the codec refuses it for its size
        try:
            block = Block(self._buffer[start:])
        except Unreadable as fault:
            raise self.error(f"{fault.message} (the input ends here)", start + fault.offset) from None
        stated = "".join((block.stated_text() or "").split())
        present = "".join(text_of([row for _, row in block.tokens()]).split())
        announced = not block.words and any("sent_id" in comment for comment in block.comments)
        if announced or (stated != present and stated.startswith(present)):
            raise self.error("the input is cut off: the last sentence has fewer words than its `# text`")


class ConlluCodec(Codec):
    name = "conllu"
    title = "CoNLL-U"
    word_mark = "\n"

    def __init__(self, options: Options, note: Warn) -> None:
        super().__init__(options, note)
        self._words = Words(options.tags.conllu_entries if options.tags else ())
        self._segments = WordCache(self._words.read)

    def _parse(self, text: str, context: object) -> tuple[list[Segment], Block]:
        block = Block(text)
        if READINGS in text or SURFACE in text:
            keys = ["\t".join([*row[FORM:HEAD], row[MISC]]) for row in block.words]
        else:
            keys = ["\t".join(row[FORM:HEAD]) + "\t_" for row in block.words]
        return look_up_words(self._segments, keys, lambda n: block.offset_of_line(block.word_lines[n])), block

    def _write_back(self, sentence: Sentence, layout: Layout) -> str:
        block: Block = layout.detail
        line_end = "\r" if block.lines[0].endswith("\r") else ""
        in_place = sentence._spans is None or all(
            span == (index, index) and segment.surface == original.surface
            for index, (span, segment, original) in enumerate(
                zip(sentence._spans, sentence, layout.originals, strict=False)
            )
        )
        if not in_place or len(sentence) != len(layout.originals):
            lines = Rewriter(block, layout.originals, sentence, self._words).lines()
            return "".join([f"{line}{line_end}\n" for line in (*lines, "")])
        lines = block.lines[:]
        for index, segment in enumerate(sentence):
            if segment is not layout.originals[index]:
                row = block.words[index][:]
                set_annotations(row, segment, self._words)
                lines[block.word_lines[index]] = "\t".join(row) + line_end
        return "\n".join(lines)

    def _write_fresh(self, sentence: Sentence, serial: int) -> str:
        if not sentence.segments:
            self.note_loss("empty sentences")
            return ""
        originals = sentence._layout.originals if sentence._layout else list(sentence)
        block = Block()
        for number, segment in enumerate(originals, 1):
            form = cell(segment.surface)
            block.words.append(
                [str(number), form, *[EMPTY] * 7, "".join(surface_note(form, segment.surface)) or EMPTY]
            )
        block.comments = [f"# sent_id = {serial}", f"# text = {text_of(block.words)}"]
        return "\n".join([*Rewriter(block, originals, sentence, self._words).lines(), "", ""])

    def line_of(self, layout: Layout, index: int) -> int:
        block: Block = layout.detail
        return layout.line + block.word_lines[index]

    def losses(self, layout: Layout, target: str) -> list[str]:
        block: Block = layout.detail
        misc = [
            item
            for row in block.words
            for item in misc_items(row[MISC].strip())
            if not item.startswith(OWN_KEYS)
        ]
        present = {
            "CoNLL-U's comments": block.comments,
            "CoNLL-U's dependencies": any(row[HEAD] != EMPTY or row[DEPS] != EMPTY for row in block.words),
            "CoNLL-U's multiword tokens and empty nodes": block.ranges or block.empty_nodes,
            "CoNLL-U's MISC column": misc,
        }
        return [what for what, found in present.items() if found]
