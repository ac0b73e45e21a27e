"""Patterns for markup."""

from __future__ import annotations

import re

HOLE = "\0"  # keeps the place of offsets that were lifted out of a word
# The scanner serves sentences no deeper than this, so a word that fits here fits in any of them.
MOST_OPEN_TAGS = 100
SPACE = " \t\r\n"
TAG = re.compile(r"""<(/?)([^\s/<>"'!?]++)[^<>"']*+(?:(?:"[^"<]*+"|'[^'<]*+')[^<>"']*+)*>""")
# Each also matches up to the end of the text, so that an unfinished one hides the tags in it.
OPAQUE = r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z)"

# The marks of the pieces that frame a document.
DECLARATION, DOCTYPE, ROOT_START, ROOT_END = ("declaration", "doctype", "root start", "root end")
FRESH_ROOT = "<l2f_annotation>"


def name_of(tag: str) -> str:
    found = TAG.match(tag)
    return found[2] if found else ""


def end_tag(start_tag: str) -> str:
    return f"</{name_of(start_tag)}>"


def has_subset(doctype: str) -> bool:
    return doctype.rstrip(SPACE + ">").endswith("]")


def declaration(encoding: str) -> str:
    return f'<?xml version="1.0" encoding="{encoding_label(encoding)}"?>'


def encoding_label(encoding: str) -> str:
    """From Python's name for an encoding to the one that XML parsers know."""
    label = re.sub(r"^iso(?=8859|2022)", "iso-", re.sub(r"^cp(?=125)", "windows-", encoding))
    label = re.sub(r"(?<=utf-..)-(?=[bl]e)", "", label).removesuffix("-sig")
    return {"ascii": "US-ASCII", "shift_jis": "Shift_JIS"}.get(label, label.replace("_", "-").upper())
