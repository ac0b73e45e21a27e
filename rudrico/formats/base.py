"""What all formats share: their options, the pieces that text is cut into, and their faults."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Any

    from rudrico.formats.tagmap import TagMap

    # Text that passes through, then a sentence's text (or none), its line and column, and its context.
    Piece = tuple[str, str, int, int, Any]

FLUSH = "flush"  # the context of a piece that asks for an answer at once
DEFAULT_MAX_WORDS = 1000
# The encodings that start with a byte-order mark, and how the text after it is written.
MARKED_ENCODINGS = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}


class Options:
    """How text is read and written. Each format takes what concerns it."""

    def __init__(
        self,
        *,
        input_format: str | None = None,
        plain_format: str | None = None,
        encoding: str | None = None,
        output_encoding: str = "utf-8",
        tags: TagMap | None = None,
        delimiters: Sequence[str] | None = None,
        max_words: int = DEFAULT_MAX_WORDS,
        copy_case: bool = False,
    ) -> None:
        self.input_format = input_format
        self.plain_format = plain_format  # what text in no known format is taken for, if anything
        self.encoding = encoding
        self.output_encoding = output_encoding
        self.tags = tags
        self.delimiters = delimiters
        self.max_words = max_words
        self.copy_case = copy_case


class Unreadable(Exception):
    """A fault at an offset of a sentence's text. It becomes an InputError where the place is known."""

    def __init__(self, message: str, offset: int = 0) -> None:
        super().__init__(message)
        self.message = message
        self.offset = offset


class Unwritable(Exception):
    """Text that the format has no way to hold."""
