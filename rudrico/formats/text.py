"""Tokenised text and `word/TAG` text, a sentence a line. In a line with tabs, words may hold spaces."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from rudrico import limits
from rudrico.core.scan.pieces import LineQuickCutter, Piece
from rudrico.errors import Warn
from rudrico.formats.codec import Codec
from rudrico.formats.cutting import Cutter
from rudrico.formats.faults import Unreadable, Unwritable, check_token
from rudrico.formats.options import Options
from rudrico.model import Annotation, Layout, Segment

BARE_TAG = "CAT"
_LINES_CHECKED = 200
_FEWEST_LINES_OF_A_COLUMN = 5


def split_line(line: str) -> tuple[list[str], str]:
    """The tokens, and what separates them. Raises Unreadable."""
    if len(line) > limits.SENTENCE_WORDS:
        check_token(max(map(len, line.split()), default=0))
    # A final tab marks a line whose only word has spaces.
    if "\t" in line.lstrip():
        return [token.strip() for token in line.split("\t") if token.strip()], "\t"
    return line.split(), " "


def tagged_line(words: Sequence[str], tags: Sequence[str], separator: str) -> str:
    ending = "\t\n" if separator == "\t" and len(words) == 1 else "\n"
    return separator.join(map("/".join, zip(words, tags, strict=True))) + ending


def check_tags(tags: Sequence[str]) -> None:
    for tag in tags:
        if len(tag.split()) != 1 or ("/" in tag and tag != "/"):
            raise Unwritable(f"word/TAG text cannot hold the tag {tag!r}: use CoNLL-U")


class LineCutter(Cutter):
    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        super().__init__(file, options, warn)
        self.quick = LineQuickCutter()

    @staticmethod
    def separator(last_text: str) -> str:
        return ""  # whoever writes such lines ends them

    def cut(self, final: bool) -> Iterator[Piece]:
        buffer = self.buffer
        while end := buffer.find("\n", self.taken) + 1 or (final and self.pending and len(buffer)):
            yield self.take(end if buffer[self.taken : end].isspace() else self.taken, end)


class TaggedCutter(LineCutter):
    def check_beginning(self, head: str) -> None:
        lines = [line.split() for line in head.splitlines()[:_LINES_CHECKED] if line.strip()]
        tokens = [token for line in lines for token in line]
        with_more = [token for token in tokens if re.search(r"[^/]/[^/]+/[^/]", token)]
        if 2 * len(with_more) > len(tokens):
            word = with_more[0].rpartition("/")[0]
            cause = f"only the last slash starts a tag, so {word[:40]!r} is taken for a word"
            self.warn_once(f"{cause}: write word/TAG, or use CoNLL-U to give lemmas", 0)
        elif len(tokens) == len(lines) > _FEWEST_LINES_OF_A_COLUMN:
            self.warn_once(
                "each line is a sentence, and these have one word each: join a sentence's lines", 0
            )


class TextCodec(Codec):
    """For reading only."""

    name = "text"

    def parse(self, text: str, piece: Piece) -> Layout:
        return Layout([Segment(word) for word in split_line(text)[0]])


class TaggedCodec(TextCodec):
    name = "tagged"

    def parse(self, text: str, piece: Piece) -> Layout:
        segments = []
        for token in split_line(text)[0]:
            word, _, tag = ("/", "", "/") if token == "///" else token.rpartition("/")
            if not word or not tag:
                raise Unreadable(
                    f"the word {token[:60]!r} has no tag: write word/TAG", f" {text} ".find(f" {token}")
                )
            segments.append(Segment(word, [Annotation(word, [(BARE_TAG, tag)])]))
        return Layout(segments)
