"""Reads one `<sentence>`, and writes it back with only what rules touched changed."""

from __future__ import annotations

import re
from collections import namedtuple
from collections.abc import Sequence
from itertools import pairwise

from rudrico import limits
from rudrico.core.base.vocab import Draft, Vocab
from rudrico.core.scan.pieces import Piece, Scope
from rudrico.core.scan.scanner import Scanner
from rudrico.core.scan.xml import XmlScanner, joined_offsets, lifted_values, read_properties, touch
from rudrico.errors import Warn
from rudrico.formats.codec import Codec
from rudrico.formats.faults import Unreadable
from rudrico.formats.stretches import extras_of, replaced_extras, stretches
from rudrico.formats.xml import markup
from rudrico.formats.xml.markup import HOLE, MOST_OPEN_TAGS, OPAQUE, TAG, has_subset, name_of, quoted
from rudrico.model import (
    OFFSETS,
    Annotation,
    Layout,
    Properties,
    Segment,
    Sentence,
    Source,
    edited_spans,
    gap_origins,
    one_spaced,
    source_of,
    spans_of,
)

# How new words are spelled: the namespace prefix, the space before each kind of tag, and a hole or nothing.
# Importing typing, for its NamedTuple, would take a tenth of a short run.
Style = namedtuple("Style", "prefix before_word before_class before_id after_ids after_classes hole")

_INDENTED = Style("", "\n  ", "\n    ", "\n      ", "\n    ", "\n  ", "")
_SPACED_TAG = re.compile(r"([ \t\r\n]*)(?:<(/?)(?:[\w.-]+:)?(word|class|id)\b|\0)")
_OTHER_MARKUP = "the XML's other elements, attributes and comments"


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
        self.may_hold_text = self.inner is not None

    def gaps(self) -> list[str]:
        if self.offsets:
            pairs: Sequence[tuple[str | None, ...]] = list(map(lifted_values, self.offsets))
        else:
            firsts = [word.annotations[0] if word.annotations else Annotation("") for word in self.originals]
            pairs = [tuple(map(first.get, OFFSETS)) for first in firsts]
        gaps = [" ", *("" if touch(high, low) else " " for (_, high), (low, _) in pairwise(pairs))]
        for index, between in enumerate(self.inner or ()):
            _, text = markup.without_text(between)
            if text := text.strip():
                from html import unescape

                gaps[index] = one_spaced(unescape(text))
        return gaps

    def losses(self, target: str) -> list[str]:
        bare = re.fullmatch(r"<[\w:.-]+\s*/?>\s*(?:</[^>]*>)?", self.opening + self.closing)
        return [_OTHER_MARKUP] if not bare or self.inner or extras_of(self.originals) else []


class XmlCodec(Codec):
    name = "xml"
    title = "XML"
    word_mark = "<word "

    def new_scanner(self, vocab: Vocab) -> Scanner:
        return XmlScanner(vocab, self)

    def scan(self, piece: Piece) -> Draft | None:
        doctype = piece.scope.doctype
        if (doctype and has_subset(doctype)) or len(piece.scope.open_tags) > MOST_OPEN_TAGS:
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
        gaps = [gap.decode() for gap in draft.blanks] if draft.originals else [piece.data.decode()]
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
        return Style(
            prefix="",
            before_word=spaces.get("word", ""),
            before_class=spaces.get("class", ""),
            before_id=spaces.get("id", ""),
            after_ids=spaces.get("/class", ""),
            after_classes=spaces.get("/word", ""),
            hole=HOLE if HOLE in text else "",
        )

    def spell(self, segment: Segment, style: object) -> str:
        assert isinstance(style, Style)
        classes = "".join([_class_text(annotation, style) for annotation in segment.annotations])
        opening = f"{style.before_word}<{style.prefix}word name={quoted(segment.surface)}>"
        return f"{opening}{classes}{style.after_classes}</{style.prefix}word>"

    def respell(self, segment: Segment, source: Source, surface_read: str) -> str:
        from rudrico.formats.xml.editing import edited_class, with_attribute, with_content

        assert source.before_edits
        style = self.style_after(source.text)._replace(
            prefix=name_of(source.text.lstrip()).removesuffix("word")
        )
        parts = {index: source.parts[index] for index in source.fixed}
        added = ""
        for owner, old, new in zip(
            source.owners, source.before_edits.annotations, segment.annotations, strict=True
        ):
            if old is None:
                added += _class_text(new, style)
            elif old == new:
                parts[owner] = source.parts[owner]
            else:
                parts[owner] = edited_class(source.parts[owner], old, new, lambda pair: _id_text(pair, style))
        *texts, closing = [parts[index] for index in sorted(parts)]
        text = "".join([*texts, with_content(closing, added) if added else closing])
        return (
            text if segment.surface == surface_read else with_attribute(text, "word", "name", segment.surface)
        )

    def write_back(self, sentence: Sentence, layout: Layout) -> str:
        assert isinstance(layout, XmlLayout)
        style = None
        if edited_spans(sentence) and (first := source_of(layout.originals[0])):
            style = self.style_after(first.text)._replace(
                prefix=name_of(layout.opening).removesuffix("sentence")
            )
        words = self.word_texts(sentence, style)
        offsets = layout.offsets
        if offsets:
            words = [
                word.replace(
                    HOLE,
                    (offsets[low] if low == high else joined_offsets(offsets[low], offsets[high])).decode(),
                )
                for word, (low, high) in zip(words, spans_of(sentence), strict=True)
            ]
        if layout.inner or (style and extras_of(layout.originals)):
            words = _with_gaps(sentence, layout, words, self.note)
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


def _id_text(pair: tuple[str, str], style: Style) -> str:
    name, value = pair
    return f"{style.before_id}<{style.prefix}id atrib={quoted(name)} value={quoted(value)}/>"


def _class_text(annotation: Annotation, style: Style) -> str:
    ids = "".join([_id_text(pair, style) for pair in annotation.properties])
    if style.hole:
        ids += style.before_id + style.hole
    opening = f"{style.before_class}<{style.prefix}class root={quoted(annotation.lemma)}>"
    return f"{opening}{ids}{style.after_ids}</{style.prefix}class>"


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


def _with_gaps(sentence: Sentence, layout: XmlLayout, words: list[str], note: Warn) -> list[str]:
    """The markup between joined words, and the comments inside replaced ones, follow the new words."""
    gaps = layout.inner or [""] * len(layout.originals)
    words = words[:]
    for read, written in stretches(sentence, len(gaps)):
        for extra in replaced_extras(sentence, layout.originals, read, written):
            words[max(written.stop - 1, 0)] += extra.text
            if extra.tags and written:
                note(f"rudrico: warning: words that rules join or replace lose their {extra.tags} in XML")
    text = []
    done = 0
    for word, origin in zip([*words, ""], [*gap_origins(sentence), len(gaps)], strict=True):
        # If a rule named the text of such a gap, it is now part of a word.
        text += [kept for kept, _ in map(markup.without_text, gaps[done : max(origin, 0)])]
        text += [gaps[origin] if 0 <= origin < len(gaps) else "", word]
        done = max(done, origin + 1)
    return text
