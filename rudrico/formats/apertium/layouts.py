"""A sentence of the stream, with its blanks."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.formats.apertium.blanks import gap_text
from rudrico.formats.streams import StreamCodec, StreamLayout
from rudrico.formats.stretches import extras_of
from rudrico.model import Segment


class ApertiumLayout(StreamLayout):
    may_hold_text = True

    def __init__(self, originals: Sequence[Segment], codec: StreamCodec, blanks: list[str]) -> None:
        super().__init__(originals, codec)
        self.blanks = blanks  # before each unit

    def gaps(self) -> list[str]:
        return [blank if blank == " " else gap_text(blank) for blank in self.blanks]

    def losses(self, target: str) -> list[str]:
        losses = super().losses(target)
        if any(blank.strip() for blank in self.blanks):
            losses.append("the text and formatting between words")
        if extras_of(self.originals):
            losses.append("removed readings and tags on the surface")
        return losses
