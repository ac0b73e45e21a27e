"""Spells a model's readings as those of a unit in the Apertium stream."""

from __future__ import annotations

from collections.abc import Iterable

from rudrico.core.base.memo import Memo
from rudrico.errors import Warn
from rudrico.formats.apertium.codec import ApertiumCodec, reading_text
from rudrico.formats.options import Options
from rudrico.formats.tagmap import CATEGORY, named_tags
from rudrico.model import Annotation, Properties

_STAND_IN = "x"  # for a lemma that needs no escapes


class ReadingSpeller:
    def __init__(self, options: Options, warn: Warn) -> None:
        self._codec = ApertiumCodec(options, warn)
        self._has_tag_map = bool(options.tags)
        self._tags = Memo(self._spelled_tags)
        self._named_tags: Memo[tuple[str, str], str] = Memo(
            lambda pair: reading_text([("", named_tags((pair,)))]).removeprefix("/")
        )

    def spelled(self, readings: Iterable[tuple[str, Properties]]) -> str:
        tags = self._tags
        return "".join(
            [
                f"/{lemma}{tags[properties]}" if lemma.isalnum() else self._spelled_reading(lemma, properties)
                for lemma, properties in readings
            ]
        )

    def _spelled_reading(self, lemma: str, properties: Properties) -> str:
        return self._codec.spell_reading(self._codec.spell_annotation(Annotation(lemma, properties), None))

    def _spelled_tags(self, properties: Properties) -> str:
        (category, _), *_ = properties
        if category != CATEGORY and not self._has_tag_map:  # then every tag is named, which is soon done
            return "".join(map(self._named_tags.__getitem__, properties))
        return self._spelled_reading(_STAND_IN, properties).removeprefix(f"/{_STAND_IN}")
