"""Writes sentences that come from anywhere, in any order. Whole files are written by the pipeline."""

from __future__ import annotations

from rudrico.formats.codec import Codec, sentence_text
from rudrico.formats.registry import classes_of
from rudrico.formats.xml.frames import FRESH_SCOPE, Bridge

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from rudrico.model import Sentence


def document_text(codec: Codec, sentences: Iterable[Sentence]) -> Iterator[str]:
    """While sentences follow one another as they were read, the text between them is written too."""
    is_xml = codec.name == "xml"
    bridge: Bridge | None = None
    previous = None
    separator = ""
    for serial, sentence in enumerate(sentences, 1):
        layout = sentence._layout if sentence._layout and sentence._layout.codec.name == codec.name else None
        in_order = layout and layout.number == serial and (not previous or previous.token is layout.token)
        text = sentence_text(codec, sentence, serial)
        yield separator
        separator = "" if is_xml or not text else classes_of(codec.name)[0].separator(text[-20:])
        if layout and (not is_xml or (in_order and not bridge)):
            yield layout.gap + text
        elif is_xml:
            bridge = bridge or Bridge(previous.context if previous else None)
            yield bridge.to(layout.context if layout else FRESH_SCOPE) + text + "\n" * bool(layout)
        else:
            yield text
        previous = layout
    if previous and previous.tail is not None and not bridge:
        yield previous.tail
    elif is_xml:
        yield (bridge or Bridge(previous.context if previous else None)).finish()
