"""From the name of an analyser to the analyser: an Apertium direction, a transducer, or a model."""

from __future__ import annotations

import threading
from collections.abc import Sequence

from rudrico.core.scan.plain_text import Unit
from rudrico.errors import Warn
from rudrico.formats.options import Options
from rudrico.formats.raw.analyser import Analyser
from rudrico.formats.raw.lttoolbox import LtProc, command_of, head_of, is_direction
from rudrico.formats.raw.outside import Ownership
from rudrico.formats.raw.sentences import Splitter
from rudrico.locations import shipped_model


def is_model(name: str) -> bool:
    if shipped_model(name):
        return True
    return not is_direction(name) and (
        head_of(name).startswith((b"\x1f\x8b", b"{")) or name.lower().endswith(".rdr")
    )


def named_analyser(name: str, options: Options, warn: Warn) -> Analyser:
    """Raises RudricoError."""
    if not is_model(name):
        return LtProc(options, *command_of(name))
    from rudrico.taggers.model_analyser import ModelAnalyser
    from rudrico.taggers.storage import load_model

    return ModelAnalyser(load_model(name, warn), options, warn)


class KeptAnalyser(Analyser):
    """One that outlives a text, as starting it costs far more than a sentence does. Threads may share it."""

    def __init__(self, analyser: Analyser) -> None:
        super().__init__(analyser.options)
        self._analyser = analyser
        self._lock = threading.Lock()
        self.ownership = Ownership(self, analyser)

    def splitter(self, options: Options, asked: Analyser | None = None) -> Splitter:
        return self._analyser.splitter(options, self)

    def abbreviations_among(self, words: Sequence[str]) -> set[str]:
        with self._lock, self.ownership.in_use():
            return self._analyser.abbreviations_among(words)

    def units(self, sentences: Sequence[str], final: bool) -> list[list[Unit]]:
        with self._lock, self.ownership.in_use():
            return self._analyser.units(sentences, False)
