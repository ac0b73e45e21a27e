"""Tokenised text and `word/TAG` text, a sentence a line. In a line with tabs, words may hold spaces."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rudrico import limits
from rudrico.formats.base import Unreadable, Unwritable
from rudrico.formats.codec import Codec, Layout
from rudrico.formats.cutting import Cutter
from rudrico.formats.words import check_token
from rudrico.model import Annotation, Segment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rudrico.formats.base import Piece

BARE_TAG = "CAT"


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
    return separator.join([f"{word}/{tag}" for word, tag in zip(words, tags, strict=True)]) + ending


def check_tags(tags: Sequence[str]) -> None:
    for tag in tags:
        if len(tag.split()) != 1 or ("/" in tag and tag != "/"):
            raise Unwritable(f"word/TAG text cannot hold the tag {tag!r}: use CoNLL-U")


class LineCutter(Cutter):
    def _cut(self, final: bool) -> Iterator[Piece]:
        buffer = self._buffer
        while end := buffer.find("\n", self._taken) + 1 or (final and self.pending and len(buffer)):
            yield self._take(end if buffer[self._taken : end].isspace() else self._taken, end)


class TextCodec(Codec):
    """For reading only."""

    name = "text"

    def _parse(self, text: str, context: object) -> tuple[list[Segment], None]:
        return [Segment(word) for word in split_line(text)[0]], None

    def losses(self, layout: Layout, target: str) -> list[str]:
        return []


class TaggedCodec(TextCodec):
    name = "tagged"

    def _parse(self, text: str, context: object) -> tuple[list[Segment], None]:
        segments = []
        for token in split_line(text)[0]:
            word, _, tag = ("/", "", "/") if token == "///" else token.rpartition("/")
            if not word or not tag:
                raise Unreadable(
                    f"the word {token[:60]!r} has no tag: write word/TAG", f" {text} ".find(f" {token}")
                )
            segments.append(Segment(word, [Annotation(word, [(BARE_TAG, tag)])]))
        return segments, None
