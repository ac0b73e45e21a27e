"""The comments above the rows of a sentence that did not come from CoNLL-U."""

from __future__ import annotations

from collections.abc import Sequence

from rudrico.core.scan.layout import FORM
from rudrico.model import nfc, on_one_line, one_spaced


def respaced(text: str, forms: Sequence[str]) -> str | None:
    """The text with the spaces that these forms have within them, or None if they do not spell it."""
    pieces = []
    done = 0
    for form in forms:
        for index, chunk in enumerate(form.split()):
            start = text.find(chunk, done)
            if start < 0 or text[done:start].strip():
                return None
            pieces += [" " if index else text[done:start], chunk]
            done = start + len(chunk)
    return None if text[done:].strip() else "".join(pieces)


def with_heading(serial: int, text: bytes, rows: bytes) -> bytes:
    return b"# sent_id = %d\n# text = %b\n%b\n" % (serial, text, rows)


def sentence_of_text(serial: int, text: str, rows: bytes) -> bytes:
    """For plain text, as it was written. UD asks for NFC."""
    return nfc(with_heading(serial, _as_written(text, rows).encode(), rows).decode()).encode()


def _as_written(text: str, rows: bytes) -> str:
    """The `# text` of plain text. Inside a token it has the spaces that FORM has."""
    text = on_one_line(text)
    if one_spaced(text) == text:
        return text
    from rudrico.formats.conllu.block import SentenceRows

    return respaced(text, [row[FORM] for _, row in SentenceRows(rows.decode()).tokens()]) or text
