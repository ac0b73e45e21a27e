"""Writes sentences that come from anywhere, in any order. Whole files are written by the pipeline."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from rudrico.core.scan.pieces import Scope
from rudrico.formats.codec import Codec, sentence_text
from rudrico.formats.registry import cutter_class
from rudrico.formats.xml.codec import XmlLayout
from rudrico.formats.xml.frames import FRESH_SCOPE, Bridge
from rudrico.model import Layout, Sentence, layout_of


def _scope(layout: Layout | None) -> Scope | None:
    return layout.scope if isinstance(layout, XmlLayout) else None


def document_text(codec: Codec, sentences: Iterable[Sentence]) -> Iterator[str]:
    """While sentences follow one another as they were read, the text between them is written too."""
    is_xml = codec.name == "xml"
    bridge: Bridge | None = None
    previous: Layout | None = None
    separator = ""
    for serial, sentence in enumerate(sentences, 1):
        layout = layout_of(sentence)
        if layout and layout.format != codec.name:
            layout = None
        in_order = (
            layout and layout.number == serial and (not previous or previous.document is layout.document)
        )
        text = sentence_text(codec, sentence, serial)
        yield separator
        separator = "" if is_xml or not text else cutter_class(codec.name).separator(text[-20:])
        if layout and (not is_xml or (in_order and not bridge)):
            yield layout.gap + text
        elif is_xml:
            bridge = bridge or Bridge(_scope(previous))
            yield bridge.to(_scope(layout) or FRESH_SCOPE) + text + "\n" * bool(layout)
        else:
            yield text
        previous = layout
    if previous and previous.tail is not None and not bridge:
        yield previous.tail
    elif is_xml:
        yield (bridge or Bridge(_scope(previous))).finish()
