"""Reads one `<sentence>`, and writes it back with only what rules touched changed."""

from __future__ import annotations

import re

from rudrico import limits
from rudrico.formats.base import Options, Unreadable, Unwritable
from rudrico.formats.codec import Codec, Layout
from rudrico.formats.stretches import replaced_words, stretches
from rudrico.formats.xml.fast import HOLE, MOST_OPEN_TAGS, FastReader, offsets_text
from rudrico.formats.xml.markup import DECLARATION, OPAQUE, ROOT_END, ROOT_START, TAG, has_subset, name_of
from rudrico.memo import Memo
from rudrico.model import Segment, Sentence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rudrico.errors import Warn
    from rudrico.formats.base import Piece
    from rudrico.formats.xml.markup import Scope

    # The namespace prefix; the space before <word>, <class>, <id>, </class> and </word>; are offsets lifted?
    Style = tuple[str, str, str, str, str, str, bool]

_INDENTED: Style = ("", "\n  ", "\n    ", "\n      ", "\n    ", "\n  ", False)
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
_OTHER_MARKUP = "the XML's other elements, attributes and comments"
_SPECIAL = re.compile(r'[&<>"\x00-\x1f\ud800-\udfff\ufffe\uffff]')


def _escape_one(found: re.Match[str]) -> str:
    if found[0] not in _ESCAPES:
        raise Unwritable(
            f"XML has no way to hold the character U+{ord(found[0]):04X} in {found.string[:60]!r}"
        )
    return _ESCAPES[found[0]]


def _quoted(value: str) -> str:
    return '"' + _SPECIAL.sub(_escape_one, value) + '"'


class Detail:
    """The text around a sentence's words. `inner` is None where there is only space between them."""

    __slots__ = ("closing", "inner", "offsets", "opening")

    def __init__(
        self, opening: str, inner: list[str] | None, closing: str, offsets: list[re.Match[str]] | None
    ) -> None:
        self.opening = opening
        self.inner = inner
        self.closing = closing
        self.offsets = offsets


class XmlCodec(Codec):
    name = "xml"
    title = "XML"
    word_mark = "<word "

    def __init__(self, options: Options, note: Warn) -> None:
        super().__init__(options, note)
        self._fast = FastReader()
        self._styles = Memo(_style_of, 5000, lambda key: 1 + (len(key[1]) >> 9))
        self._shared: Memo[Style, Style] = Memo(lambda style: style, 100)

    def _parse(self, text: str, context: Scope) -> tuple[list[Segment], Detail]:
        if len(text) > limits.XML_TAGS and text.count("<") > limits.XML_TAGS:
            raise Unreadable(f"the sentence has more than the limit of {limits.XML_TAGS:,} tags")
        simple_scope = not has_subset(context[0]) and len(context[1]) <= MOST_OPEN_TAGS
        if self.use_short_cuts and simple_scope and (found := self._fast.read(text, self.lift_offsets)):
            segments, opening, closing, offsets = found
            return segments, Detail(opening, None, closing, offsets)
        from rudrico.formats.xml.plain import read_sentence

        segments, gaps = read_sentence(text, context)
        if not segments:
            return segments, Detail(text, None, "", None)
        inner = ["", *gaps[1:-1]]
        return segments, Detail(gaps[0], inner if any(inner) else None, gaps[-1], None)

    def _spell(self, segment: Segment, style: Style) -> str:
        prefix, before_word, before_class, before_id, after_ids, after_classes, lifted = style
        text = [f"{before_word}<{prefix}word name={_quoted(segment.surface)}>"]
        for annotation in segment.annotations:
            text.append(f"{before_class}<{prefix}class root={_quoted(annotation.lemma)}>")
            for name, value in annotation.properties:
                text.append(f"{before_id}<{prefix}id atrib={_quoted(name)} value={_quoted(value)}/>")
            text.append(f"{(before_id + HOLE) * lifted}{after_ids}</{prefix}class>")
        return "".join([*text, f"{after_classes}</{prefix}word>"])

    def _write_back(self, sentence: Sentence, layout: Layout) -> str:
        detail: Detail = layout.detail
        spans, offsets = sentence._spans, detail.offsets
        style = None
        if spans is not None:
            prefix = (
                ""
                if detail.opening.startswith("<sentence")
                else name_of(detail.opening).removesuffix("sentence")
            )
            style = self._shared[self._styles[prefix, layout.originals[0]._text or "", offsets is not None]]
        changed = self._changed_text
        words = [each._text or changed(each, style) for each in sentence._segments]
        if offsets and spans is None:
            words = [word.replace(HOLE, found[0]) for word, found in zip(words, offsets, strict=True)]
        elif offsets and spans:
            words = [
                word.replace(
                    HOLE, offsets[low][0] if low == high else _joined_offsets(offsets[low], offsets[high])
                )
                for word, (low, high) in zip(words, spans, strict=True)
            ]
        if detail.inner or (spans and any([each._extra for each in layout.originals])):
            words = _with_gaps(sentence, layout, words)
        return "".join([detail.opening, *words, detail.closing])

    def _write_fresh(self, sentence: Sentence, serial: int) -> str:
        words = [self._spell(segment, _INDENTED) for segment in sentence]
        return "".join(["<sentence>", *words, "\n</sentence>\n"])

    def _encode_with_escapes(self, text: str, error: UnicodeEncodeError) -> bytes:
        # Character references mean nothing in comments, CDATA and names.
        literal = re.findall(f"(?s){OPAQUE}", text)
        literal += [
            re.sub(r"""\"[^"]*"|'[^']*'""", "", tag[0]) for tag in TAG.finditer(text) if not tag[0].isascii()
        ]
        for part in literal:
            try:
                part.encode(self._options.output_encoding)
            except UnicodeEncodeError as unescapable:
                return super()._encode_with_escapes(part, unescapable)
        return text.encode(self._options.output_encoding, "xmlcharrefreplace")

    def loss_of_gap(self, piece: Piece) -> str | None:
        is_frame = piece[4] in (DECLARATION, ROOT_END) or (piece[4] == ROOT_START and "=" not in piece[0])
        return _OTHER_MARKUP if piece[0].strip() and not is_frame else None

    def losses(self, layout: Layout, target: str) -> list[str]:
        detail: Detail = layout.detail
        bare = re.fullmatch(r"<[\w:.-]+\s*/?>\s*(?:</[^>]*>)?", detail.opening + detail.closing)
        if not bare or detail.inner or any(segment._extra for segment in layout.originals):
            return [_OTHER_MARKUP]
        return []


def _joined_offsets(first: re.Match[str], last: re.Match[str]) -> str:
    return offsets_text(first[1], first[2], last[3])


def _style_of(key: tuple[str, str, bool]) -> Style:
    """New words are indented like the first word of their sentence."""
    prefix, sample, lifted = key
    sample = sample.replace(HOLE, "<id/>")

    def space_before(tag: str) -> str:
        found = re.search(rf"<{tag[: -len(tag.lstrip('/'))]}(?:[\w.-]+:)?{tag.lstrip('/')}\b", sample)
        before = sample[: found.start()] if found else ""
        return before[len(before.rstrip(" \t\r\n")) :]

    word, reading, pair, after_pairs, after_readings = map(
        space_before, ("word", "class", "id", "/class", "/word")
    )
    return prefix, word, reading, pair, after_pairs, after_readings, lifted


def _with_gaps(sentence: Sentence, layout: Layout, words: list[str]) -> list[str]:
    """What stood between joined words, and the comments inside replaced ones, follow the new words."""
    gaps = layout.detail.inner or [""] * len(layout.originals)
    text = []
    for read, written in stretches(sentence, len(gaps)):
        text += [gaps[read.start], *words[written.start : written.stop], *gaps[read.start + 1 : read.stop]]
        for gone in replaced_words(sentence, layout.originals, read, written):
            text += [
                each for each in re.findall("(?s)" + OPAQUE, gone._text or "") if each.startswith("<!--")
            ]
    return text
