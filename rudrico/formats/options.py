"""How text is read and written."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rudrico.errors import Warn
from rudrico.formats.tagmap import TagMap

TYPE_CHECKING = False  # a run on analysed text starts sooner without these
if TYPE_CHECKING:
    from typing import Any

    from rudrico.formats.raw.user_words import UserWords

DEFAULT_MAX_WORDS = 1000
# The encodings that start with a byte-order mark, and how the text after it is written.
MARKED_ENCODINGS = {"utf-8-sig": "utf-8", "utf-16": "utf-16-le", "utf-32": "utf-32-le"}


class Options:
    """Each format takes what concerns it."""

    def __init__(
        self,
        *,
        input_format: str | None = None,
        plain_format: str | None = None,
        analyser: Callable[[Options, Warn], Any] | None = None,
        encoding: str | None = None,
        output_encoding: str = "utf-8",
        tags: TagMap | None = None,
        delimiters: Sequence[str] | None = None,
        max_words: int = DEFAULT_MAX_WORDS,
        copy_case: bool = False,
        first_only: bool = False,
        no_surface: bool = False,
        generation: bool = False,
        for_grammar: bool = False,
        short_cuts: bool = True,
    ) -> None:
        self.input_format = input_format
        self.plain_format = plain_format  # what text in no known format is taken for, if anything
        self.analyser = analyser  # starts the Analyser of plain text
        self.expects_text = False  # the user has named it, so a first line of prose is evidence enough
        self.user_words: UserWords | None = None
        self.signs_are_words = False  # those of plain text that the analyser passes over
        self.keeps_multiwords = False  # a model does not split them
        self.encoding = encoding
        self.output_encoding = output_encoding
        self.tags = tags
        self.delimiters = delimiters
        self.max_words = max_words
        self.copy_case = copy_case
        self.for_grammar = for_grammar  # a Constraint Grammar sees every word, and cuts windows of its own
        self.first_only = first_only
        self.no_surface = no_surface
        self.generation = generation
        # Tests turn the core's scanners off, to compare them with the plain path.
        self.short_cuts = short_cuts

    @property
    def is_for_plain_text(self) -> bool:
        """Whether it has a setting that only plain text obeys."""
        return not self.plain_format and bool(
            self.user_words or self.signs_are_words or self.keeps_multiwords
        )

    @property
    def changes_every_word(self) -> bool:
        return self.copy_case or self.first_only or self.no_surface or self.generation
