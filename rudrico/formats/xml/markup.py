"""Patterns for markup."""

from __future__ import annotations

import re

from rudrico.formats.faults import Unwritable

# The scanner serves sentences no deeper than this, so a word that fits here fits in any of them.
MOST_OPEN_TAGS = 100
SPACE = " \t\r\n"
TAG = re.compile(r"""<(?P<slash>/?)(?P<name>[^\s/<>"'!?]++)[^<>"']*+(?:(?:"[^"<]*+"|'[^'<]*+')[^<>"']*+)*>""")
# Each also matches up to the end of the text, so that an unfinished one hides the tags in it.
OPAQUE = r"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z)"

# The marks of the pieces that frame a document.
DECLARATION = "declaration"
DOCTYPE = "doctype"
ROOT_START = "root start"
ROOT_END = "root end"
FRESH_ROOT = "<l2f_annotation>"


_TEXT_MARK = "\0"  # XML cannot hold it
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
_SPECIAL = r'[&<>"\x00-\x1f\ud800-\udfff\ufffe\uffff]'


def _escape_one(match: re.Match[str]) -> str:
    if match[0] not in _ESCAPES:
        raise Unwritable(
            f"XML has no way to hold the character U+{ord(match[0]):04X} in {match.string[:60]!r}"
        )
    return _ESCAPES[match[0]]


def quoted(value: str) -> str:
    return f'"{value if value.isalnum() else re.sub(_SPECIAL, _escape_one, value)}"'


def without_text(between: str) -> tuple[str, str]:
    """Of what stands between two words: the markup, with whole elements, and the text beside it."""
    pieces: list[list[str]] = [[]]  # for each open element; a text is marked by a NUL before it
    for match in re.finditer(rf"(?s){OPAQUE}|{TAG.pattern}|[^<]+", between):
        piece = match[0]
        if (piece.startswith("<![") or not piece.startswith("<")) and piece.strip():
            piece = _TEXT_MARK + piece
        if match["slash"] and len(pieces) > 1:
            whole = "".join(pieces.pop()).replace(_TEXT_MARK, "")
            piece = whole + piece
        elif match["name"] and not match["slash"] and not piece.endswith("/>"):
            pieces.append([])
        pieces[-1].append(piece)
    flat = [piece for element in pieces for piece in element]
    texts = [
        piece[len(_TEXT_MARK + "<![CDATA[") : -len("]]>")].replace("&", "&amp;")
        if piece.startswith(_TEXT_MARK + "<")
        else piece[1:]
        for piece in flat
        if piece[0] == _TEXT_MARK
    ]
    return "".join(piece for piece in flat if piece[0] != _TEXT_MARK), "".join(texts)


def local_name(tag: re.Match[str]) -> str:
    """Without its prefix."""
    return tag["name"].split(":")[-1]


def name_of(tag: str) -> str:
    match = TAG.match(tag)
    return match["name"] if match else ""


def end_tag(start_tag: str) -> str:
    return f"</{name_of(start_tag)}>"


def has_subset(doctype: str) -> bool:
    return doctype.rstrip(SPACE + ">").endswith("]")


def is_inert(doctype: str) -> bool:
    """Whether it leaves the meaning of all markup that has no reference to its own entities as it is.

    A DTD can give an attribute a default, or a type under which the spaces in its value are tidied.
    """
    if not has_subset(doctype):
        return True
    lists = " ".join(re.findall(r"<!ATTLIST[^>]*", doctype))
    has_default = "'" in lists or '"' in lists
    has_type = re.search(r"\s(?:name|root|atrib|value|xmlns\S*)\s+(?!CDATA|\s)", lists)
    return not ("%" in doctype or has_default or has_type)


def declaration(encoding: str) -> str:
    return f'<?xml version="1.0" encoding="{encoding_label(encoding)}"?>'


def encoding_label(encoding: str) -> str:
    """From Python's name for an encoding to the one that XML parsers know."""
    label = re.sub(r"^iso(?=8859|2022)", "iso-", re.sub(r"^cp(?=125)", "windows-", encoding))
    label = re.sub(r"(?<=utf-..)-(?=[bl]e)", "", label).removesuffix("-sig")
    return {"ascii": "US-ASCII", "shift_jis": "Shift_JIS"}.get(label, label.replace("_", "-").upper())
