"""Reads one `<sentence>`, and writes it back with only what rules touched changed."""

from __future__ import annotations

import re
from collections import namedtuple
from collections.abc import Sequence

from rudrico import limits
from rudrico.core.base.memo import Memo
from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft, Vocab
from rudrico.core.scan.pieces import NO_SCOPE, Piece, Scope
from rudrico.core.scan.scanner import Scanner
from rudrico.core.scan.xml import XmlDialect, XmlScanner
from rudrico.core.scan.xml_holes import OFFSET_HOLES
from rudrico.formats.codec import Codec
from rudrico.formats.faults import Unreadable
from rudrico.formats.stretches import extras_of, replaced_extras, stretches
from rudrico.formats.xml import markup
from rudrico.formats.xml.layouts import OTHER_MARKUP, XmlLayout, text_between
from rudrico.formats.xml.markup import MOST_OPEN_TAGS, OPAQUE, SPACE, TAG, name_of, quoted
from rudrico.model import (
    LOW,
    Annotation,
    Extra,
    Layout,
    Segment,
    Sentence,
    Source,
    edited_spans,
    gap_origins,
    layout_of,
    make_annotation,
    source_of,
    spans_of,
)

TYPE_CHECKING = False  # a run that converts nothing starts sooner without this
if TYPE_CHECKING:
    from rudrico.core.scan.converters import Converter

# How new words are spelled: the namespace prefix, the space before each kind of tag, and the offsets that
# each reading ends with, which are holes or none.
# Importing typing, for its NamedTuple, would take a tenth of a short run.
Style = namedtuple("Style", "prefix before_word before_class before_id after_ids after_classes offsets")

# The tags around a sentence that declare namespaces, and the declarations in its own tag.
_Declarations = tuple[tuple[str, ...], str]

_INDENTED = Style("", "\n  ", "\n    ", "\n      ", "\n    ", "\n  ", ())
_ANY_PREFIX = r"(?:[\w.-]++:)?"
_TAGS_BY_PLACE = {
    "before_word": re.compile(rf"<{_ANY_PREFIX}word\b"),
    "before_class": re.compile(rf"<{_ANY_PREFIX}class\b"),
    "before_id": re.compile(rf"<{_ANY_PREFIX}id\b"),
    "after_ids": re.compile(rf"</{_ANY_PREFIX}class\b"),
    "after_classes": re.compile(rf"</{_ANY_PREFIX}word\b"),
}
_FRESH_OPENING = "<sentence>"
_FRESH_CLOSING = "\n</sentence>\n"
_LOW_HOLE = dict(OFFSET_HOLES)[LOW]
_MOST_REMEMBERED = 100  # DOCTYPEs, and ways of declaring namespaces


class XmlCodec(Codec, XmlDialect):
    name = "xml"
    title = "XML"
    word_mark = "<word "

    def new_scanner(self, vocab: Vocab) -> Scanner:
        self._scope = NO_SCOPE  # of the sentence that is being scanned
        self._can_scan = True  # in that scope
        self._declaring_tags: tuple[str, ...] = ()  # those of its open tags that declare namespaces
        self._is_inert: Memo[str, bool] = Memo(markup.is_inert, _MOST_REMEMBERED)
        self._prefixes: Memo[_Declarations, frozenset[bytes]] = Memo(_declared_prefixes, _MOST_REMEMBERED)
        return XmlScanner(vocab, self)

    def scan(self, piece: Piece) -> Draft | None:
        if not isinstance(self.scanner, XmlScanner):
            return None
        if piece.scope is not self._scope:
            self._enter(piece.scope)
        if not self._can_scan or _has_too_many_tags(piece):
            return None
        self.scanner.lifts = self.lift_offsets
        draft = super().scan(piece)
        if not draft and self.lift_offsets:
            self.scanner.lifts = False
            return super().scan(piece)
        return draft

    def _enter(self, scope: Scope) -> None:
        self._scope = scope
        self._can_scan = len(scope.open_tags) <= MOST_OPEN_TAGS and self._is_inert[scope.doctype]
        self._declaring_tags = tuple([tag for tag in scope.open_tags if "xmlns" in tag])

    def prefixes(self, declarations: str) -> frozenset[bytes]:
        return self._prefixes[self._declaring_tags, declarations]

    def gap_of(self, text: str) -> str:
        return text_between(text)

    def markup_of(self, blank: str) -> str:
        kept, _ = markup.without_text(blank)
        return kept

    def note_replaced(self, extra: Extra) -> None:
        if extra.tags:
            self.note(f"rudrico: warning: words that rules join or replace lose their {extra.tags} in XML")

    def layout_of_draft(self, draft: Draft, piece: Piece, words: Sequence[Segment]) -> Layout:
        gaps = list(map(bytes.decode, draft.blanks))
        return XmlLayout(words, piece.scope, gaps, draft.lifted)

    def restored(self, sentence: Sentence) -> Sentence:
        layout = layout_of(sentence)
        assert isinstance(layout, XmlLayout)
        return layout.restored(sentence) if layout.lifted else sentence

    def parse(self, text: str, piece: Piece) -> Layout:
        from rudrico.formats.xml.plain import read_sentence

        if _has_too_many_tags(piece):
            raise Unreadable(f"the sentence has more than the limit of {limits.XML_TAGS:,} tags")
        segments, gaps = read_sentence(text, piece.scope)
        return XmlLayout(segments, piece.scope, gaps, [])

    def parse_word(self, text: str) -> Segment:
        raise Unreadable("a word that the scanner gives up on is read with its whole sentence")

    def style_after(self, text: str) -> Style:
        """New words are indented like the first word of their sentence."""
        spaces = {place: _spaces_before(tag, text) for place, tag in _TAGS_BY_PLACE.items()}
        prefix = name_of(text.lstrip()).removesuffix("word")
        return Style(prefix=prefix, offsets=OFFSET_HOLES if _LOW_HOLE in text else (), **spaces)

    def spell(self, segment: Segment, style: object) -> str:
        assert isinstance(style, Style)
        classes = "".join([_class_text(annotation, style) for annotation in segment.annotations])
        opening = f"{style.before_word}<{style.prefix}word name={quoted(segment.surface)}>"
        return f"{opening}{classes}{style.after_classes}</{style.prefix}word>"

    def respell(self, segment: Segment, source: Source, surface_read: str) -> str:
        from rudrico.formats.xml.editing import edited_class, with_attribute, with_content

        assert source.before_edits
        style = self.style_after(source.text)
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
                parts[owner] = edited_class(
                    source.parts[owner],
                    make_annotation(old.lemma, old.properties + style.offsets),
                    make_annotation(new.lemma, new.properties + style.offsets),
                    lambda pair: _id_text(pair, style),
                )
        *texts, closing = [parts[index] for index in sorted(parts)]
        text = "".join([*texts, with_content(closing, added) if added else closing])
        return (
            text if segment.surface == surface_read else with_attribute(text, "word", "name", segment.surface)
        )

    def write_back(self, sentence: Sentence, layout: Layout) -> str:
        assert isinstance(layout, XmlLayout)
        style = None
        if edited_spans(sentence) and (source := source_of(layout.originals[0])):
            style = self.style_after(source.text)._replace(
                prefix=name_of(layout.opening).removesuffix("sentence")
            )
        words = self.word_texts(sentence, style)
        if layout.lifted:
            owners = layout.owners_of_extras()
            for index, (first, last) in enumerate(spans_of(sentence)):
                extras = extras_of([sentence[index]])
                words[index] = layout.filled(
                    words[index], first, last, owners[extras[0]] if extras else first
                )
        if layout.inner or (edited_spans(sentence) is not None and extras_of(layout.originals)):
            words = _with_gaps(sentence, layout, words, self)
        return "".join([layout.opening, *words, layout.closing])

    def write_fresh(self, sentence: Sentence, serial: int) -> str:
        words = [self.spell(segment, _INDENTED) for segment in sentence]
        return "".join([_FRESH_OPENING, *words, _FRESH_CLOSING])

    def write_converted(
        self, draft: Draft, reader: Codec, converter: Converter, serial: int, output: Buffer
    ) -> bool:
        output.add(_FRESH_OPENING.encode())
        converter.write(draft, _INDENTED, b"", output)
        output.add(_FRESH_CLOSING.encode())
        return True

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
        return OTHER_MARKUP if piece.gap.strip() and not is_frame else None


def _spaces_before(tag: re.Pattern[str], text: str) -> str:
    """Before the first such tag."""
    first = tag.search(text)
    before = text[: first.start()] if first else ""
    return before[len(before.rstrip(SPACE)) :]


def _id_text(pair: tuple[str, str], style: Style) -> str:
    name, value = pair
    spelled = f'"{value}"' if pair in style.offsets else quoted(value)
    return f"{style.before_id}<{style.prefix}id atrib={quoted(name)} value={spelled}/>"


def _class_text(annotation: Annotation, style: Style) -> str:
    ids = "".join([_id_text(pair, style) for pair in annotation.properties + style.offsets])
    opening = f"{style.before_class}<{style.prefix}class root={quoted(annotation.lemma)}>"
    return f"{opening}{ids}{style.after_ids}</{style.prefix}class>"


def _has_too_many_tags(piece: Piece) -> bool:
    return len(piece.data) > limits.XML_TAGS and piece.data.count(b"<") > limits.XML_TAGS


def _declared_prefixes(key: _Declarations) -> frozenset[bytes]:
    open_tags, declarations = key
    if not open_tags and not declarations:
        return frozenset()
    from rudrico.formats.xml.plain import parse_fragment

    (sentence,) = parse_fragment(f"<sentence{declarations}/>", Scope(open_tags=open_tags))
    return frozenset(prefix.encode() for prefix in sentence.nsmap if prefix)


def _with_gaps(sentence: Sentence, layout: XmlLayout, words: list[str], dialect: XmlDialect) -> list[str]:
    """The markup between joined words, and the comments inside replaced ones, follow the new words."""
    gaps = layout.inner or [""] * len(layout.originals)
    words = [*words, ""]  # the last stands for the end of the sentence, which may have no word left
    owners = layout.owners_of_extras()
    for read, written in stretches(sentence, len(gaps)):
        for extra in replaced_extras(sentence, layout.originals, read, written):
            owner = owners[extra]
            words[max(written.stop - 1, 0)] += layout.filled(extra.text, owner, owner, owner)
            if written:
                dialect.note_replaced(extra)
    text: list[str] = []
    done = 0
    for word, origin in zip(words, [*gap_origins(sentence), len(gaps)], strict=True):
        # If a rule named the text of such a gap, it is now part of a word.
        text += map(dialect.markup_of, gaps[done : max(origin, 0)])
        text += [gaps[origin] if 0 <= origin < len(gaps) else "", word]
        done = max(done, origin + 1)
    return text
