"""Writes sentences that come from anywhere, in any order. Whole files are written by the pipeline."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from rudrico.core.scan.pieces import Piece, Scope
from rudrico.formats.codec import Codec, sentence_text
from rudrico.formats.deferred import DeferredWriter
from rudrico.formats.registry import cutter_class
from rudrico.formats.xml.frames import FRESH_SCOPE, Bridge
from rudrico.formats.xml.layouts import XmlLayout
from rudrico.model import Layout, Sentence, place_of

_ENDING_BYTES = 20  # enough to tell what must separate a sentence from the next


def _scope(place: Layout | None) -> Scope | None:
    if isinstance(place, XmlLayout):
        return place.scope
    return place.piece.scope if place and isinstance(place.piece, Piece) else None


def document_bytes(codec: Codec, sentences: Iterable[Sentence]) -> Iterator[bytes]:
    """In UTF-8. While sentences follow one another as they were read, the text between is written too."""
    is_xml = codec.name == "xml"
    deferred_writer = DeferredWriter(codec)
    bridge: Bridge | None = None
    previous: Layout | None = None
    separator = ""
    for serial, sentence in enumerate(sentences, 1):
        place = place_of(sentence)
        if place and place.format != codec.name:
            place = None
        in_order = place and place.number == serial and (not previous or previous.document is place.document)
        text = deferred_writer.text(sentence, serial)
        if text is None:
            text = codec.encode(sentence_text(codec, sentence, serial))
        if place and (not is_xml or (in_order and not bridge)):
            yield (separator + place.gap).encode() + text
        elif is_xml:
            bridge = bridge or Bridge(_scope(previous))
            yield bridge.to(_scope(place) or FRESH_SCOPE).encode() + text + b"\n" * bool(place)
        else:
            yield separator.encode() + text
        ending = text[-_ENDING_BYTES:].decode(errors="ignore")
        separator = "" if is_xml or not text else cutter_class(codec.name).separator(ending)
        previous = place
    if previous and previous.tail is not None and not bridge:
        yield previous.tail.encode()
    elif is_xml:
        yield (bridge or Bridge(_scope(previous))).finish().encode()
