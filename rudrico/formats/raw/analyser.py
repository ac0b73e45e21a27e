"""What gives the sentences of plain text their words, and those their readings."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.core.scan.plain_text import Unit
from rudrico.errors import RudricoError, Warn
from rudrico.formats.options import Options
from rudrico.formats.raw.sentences import Splitter
from rudrico.formats.raw.user_words import UserWords


class Analyser:
    def __init__(self, options: Options) -> None:
        self.options = options
        self.user_words = options.user_words or UserWords()

    def splitter(self, options: Options, asked: Analyser | None = None) -> Splitter:
        """For one text. It takes its questions to `asked`, if that stands in front of this analyser."""
        return Splitter(options, (asked or self).abbreviations_among)

    def abbreviations_among(self, words: Sequence[str]) -> set[str]:
        """Those that it knows with a full stop after them. Raises InputError."""
        return set()

    def units(self, sentences: Sequence[str], final: bool) -> list[list[Unit]]:
        """The sentences are in NFC, with single spaces. With `final`, none will follow. Raises InputError."""
        raise NotImplementedError

    def close(self) -> None:
        """Ends whatever it has started."""


def open_analyser(options: Options, warn: Warn, file: str) -> Analyser:
    """`file` is the input to name if that fails."""
    assert options.analyser
    try:
        analyser: Analyser = options.analyser(options, warn)
    except RudricoError as error:
        error.file = error.file or file
        raise
    return analyser
