"""Reads one `<sentence>`, and writes it back with only what rules touched changed."""

from __future__ import annotations

import re
from collections.abc import Sequence

from rudrico import limits
from rudrico.core.pieces import Piece, Scope
from rudrico.core.scanner import Scanner
from rudrico.core.words import Draft, Words
from rudrico.core.xml import XmlScanner, joined_offsets, read_properties
from rudrico.formats.codec import Codec
from rudrico.formats.faults import Unreadable, Unwritable
from rudrico.formats.stretches import extras_of, replaced_extras, stretches
from rudrico.formats.xml import markup
from rudrico.formats.xml.markup import HOLE, MOST_OPEN_TAGS, OPAQUE, TAG, has_subset, name_of
from rudrico.model import Layout, Properties, Segment, Sentence, edited_spans, source_of, spans_of

# The namespace prefix; the space before <word>, <class>, <id>, </class> and </word>; a hole or nothing.
Style = tuple[str, ...]

_INDENTED: Style = ("", "\n  ", "\n    ", "\n      ", "\n    ", "\n  ", "")
_SPACED_TAG = re.compile(r"([ \t\r\n]*)(?:<(/?)(?:[\w.-]+:)?(word|class|id)\b|\0)")
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
_OTHER_MARKUP = "the XML's other elements, attributes and comments"
_SPECIAL = r'[&<>"\x00-\x1f\ud800-\udfff\ufffe\uffff]'


def _escape_one(found: re.Match[str]) -> str:
    if found[0] not in _ESCAPES:
        raise Unwritable(
            f"XML has no way to hold the character U+{ord(found[0]):04X} in {found.string[:60]!r}"
        )
    return _ESCAPES[found[0]]


def _quoted(value: str) -> str:
    return f'"{value if value.isalnum() else re.sub(_SPECIAL, _escape_one, value)}"'


class XmlLayout(Layout):
    """`gaps` has the text before each word and after the last, with the sentence's own tags."""

    def __init__(
        self, originals: Sequence[Segment], scope: Scope, gaps: list[str], offsets: list[bytes]
    ) -> None:
        super().__init__(originals)
        self.scope = scope
        self.opening, *inner, self.closing = gaps if originals else [gaps[0], ""]
        self.inner = ["", *inner] if any(inner) else None
        self.offsets = offsets  # what was lifted out of each word, if anything

    def losses(self, target: str) -> list[str]:
        bare = re.fullmatch(r"<[\w:.-]+\s*/?>\s*(?:</[^>]*>)?", self.opening + self.closing)
        return [_OTHER_MARKUP] if not bare or self.inner or extras_of(self.originals) else []


class XmlCodec(Codec):
    name = "xml"
    title = "XML"
    word_mark = "<word "

    def new_scanner(self, words: Words) -> Scanner:
        return XmlScanner(words, self)

    def scan(self, piece: Piece) -> Draft | None:
        doctype, open_tags = piece.scope
        if (doctype and has_subset(doctype)) or len(open_tags) > MOST_OPEN_TAGS:
            return None
        if (
            not isinstance(self.scanner, XmlScanner)
            or _has_too_many_tags(piece)
            or not _opens_simply(piece.data)
        ):
            return None
        self.scanner.lifts_offsets = self.lift_offsets
        draft = super().scan(piece)
        if not draft and self.lift_offsets:
            self.scanner.lifts_offsets = False
            return super().scan(piece)
        return draft

    def layout_of_draft(self, draft: Draft, piece: Piece) -> Layout:
        gaps = [gap.decode() for gap in draft.gaps] if draft.originals else [piece.data.decode()]
        return XmlLayout(draft.original_segments(), piece.scope, gaps, draft.offsets)

    def parse(self, text: str, piece: Piece) -> Layout:
        from rudrico.formats.xml.plain import read_sentence

        if _has_too_many_tags(piece):
            raise Unreadable(f"the sentence has more than the limit of {limits.XML_TAGS:,} tags")
        segments, gaps = read_sentence(text, piece.scope)
        return XmlLayout(segments, piece.scope, gaps if segments else [text], [])

    def parse_word(self, text: str) -> Segment:
        from rudrico.formats.xml.plain import read_lone_word

        return read_lone_word(text)

    def meaning(self, tags: str) -> tuple[str, Sequence[Properties]] | None:
        properties = read_properties(tags.encode())
        return None if properties is None else ("", [properties])

    def style_after(self, text: str) -> Style:
        """New words are indented like the first word of their sentence."""
        spaces = {slash + (name or "id"): space for space, slash, name in reversed(_SPACED_TAG.findall(text))}
        indents = [spaces.get(tag, "") for tag in ("word", "class", "id", "/class", "/word")]
        return "", *indents, HOLE if HOLE in text else ""

    def spell(self, segment: Segment, style: object) -> str:
        assert isinstance(style, tuple)
        prefix, before_word, before_class, before_id, after_ids, after_classes, hole = style
        text = [f"{before_word}<{prefix}word name={_quoted(segment.surface)}>"]
        for annotation in segment.annotations:
            text.append(f"{before_class}<{prefix}class root={_quoted(annotation.lemma)}>")
            for name, value in annotation.properties:
                text.append(f"{before_id}<{prefix}id atrib={_quoted(name)} value={_quoted(value)}/>")
            text.append(f"{hole and before_id + hole}{after_ids}</{prefix}class>")
        return "".join([*text, f"{after_classes}</{prefix}word>"])

    def write_back(self, sentence: Sentence, layout: Layout) -> str:
        assert isinstance(layout, XmlLayout)
        style = None
        if edited_spans(sentence) and (first := source_of(layout.originals[0])):
            style = name_of(layout.opening).removesuffix("sentence"), *self.style_after(first.text)[1:]
        words, offsets = self.word_texts(sentence, style), layout.offsets
        if offsets:
            words = [
                word.replace(
                    HOLE,
                    (offsets[low] if low == high else joined_offsets(offsets[low], offsets[high])).decode(),
                )
                for word, (low, high) in zip(words, spans_of(sentence), strict=True)
            ]
        if layout.inner or (style and extras_of(layout.originals)):
            words = _with_gaps(sentence, layout, words)
        return "".join([layout.opening, *words, layout.closing])

    def write_fresh(self, sentence: Sentence, serial: int) -> str:
        words = [self.spell(segment, _INDENTED) for segment in sentence]
        return "".join(["<sentence>", *words, "\n</sentence>\n"])

    def encode_with_escapes(self, text: str, error: UnicodeEncodeError) -> bytes:
        # Character references mean nothing in comments, CDATA and names.
        literal = re.findall(f"(?s){OPAQUE}", text)
        literal += [
            re.sub(r"""\"[^"]*"|'[^']*'""", "", tag[0]) for tag in TAG.finditer(text) if not tag[0].isascii()
        ]
        for part in literal:
            try:
                part.encode(self.options.output_encoding)
            except UnicodeEncodeError as unescapable:
                return super().encode_with_escapes(part, unescapable)
        return text.encode(self.options.output_encoding, "xmlcharrefreplace")

    def loss_of_gap(self, piece: Piece) -> str | None:
        is_bare_root = piece.mark == markup.ROOT_START and "=" not in piece.gap
        is_frame = is_bare_root or piece.mark in (markup.DECLARATION, markup.ROOT_END)
        return _OTHER_MARKUP if piece.gap.strip() and not is_frame else None


def _has_too_many_tags(piece: Piece) -> bool:
    return len(piece.data) > limits.XML_TAGS and piece.data.count(b"<") > limits.XML_TAGS


def _opens_simply(data: bytes) -> bool:
    if data.startswith(b"<sentence>"):
        return True
    tag = data[: data.find(b">") + 1].decode()
    if not re.fullmatch(r'<sentence(?: (?!xml)[A-Za-z_]+="[^"<&\x00-\x1f\ufffe\uffff]*+")*>', tag):
        return False
    names = re.findall(r' (\w+)="[^"]*"', tag)
    return len(set(names)) == len(names)


def _with_gaps(sentence: Sentence, layout: XmlLayout, words: list[str]) -> list[str]:
    """What stood between joined words, and the comments inside replaced ones, follow the new words."""
    gaps = layout.inner or [""] * len(layout.originals)
    text = []
    for read, written in stretches(sentence, len(gaps)):
        text += [gaps[read.start], *words[written.start : written.stop], *gaps[read.start + 1 : read.stop]]
        text += [extra.text for extra in replaced_extras(sentence, layout.originals, read, written)]
    return text
