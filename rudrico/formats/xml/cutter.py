"""Finds the sentences in a stream of XML, and checks the markup around them, which passes through."""

from __future__ import annotations

import re
from collections.abc import Iterator

from rudrico import limits
from rudrico.core.scan.pieces import Piece, Scope
from rudrico.core.scan.xml_cutter import XmlQuickCutter
from rudrico.core.scan.xml_markup import MarkupReader
from rudrico.errors import Warn
from rudrico.files.decoding import text_encoding
from rudrico.formats.cutting import Cutter
from rudrico.formats.faults import Unreadable
from rudrico.formats.options import Options
from rudrico.formats.xml import markup
from rudrico.formats.xml.markup import OPAQUE, SPACE, TAG

_SPACES = re.compile(r"[ \t\r\n]*")
# Markup so plain that it is certainly well formed. Most else is shown to lxml, which is slow to import.
_PLAIN = re.compile(
    r'</?[A-Za-z_][A-Za-z0-9_]{0,99}>|<\?xml version="1\.0"(?: encoding="[A-Za-z][A-Za-z0-9-]*")?\?>'
)
_DOCTYPE = (
    r"""(?s)<!DOCTYPE(?:[^"'\[>]++|"[^"]*+"|'[^']*+')*"""
    r"""(?:\[(?:[^"'\]<]++|<!--(?>.*?-->)|<\?(?>.*?\?>)|<(?!!--|\?)|"[^"]*+"|'[^']*+')*\]\s*)?>"""
)
_WORD_TAG = r"<(?:[^\s<>:]+:)?word[\s/>]"
_CLOSERS = (("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>"))
# What editors and `cat` leave outside the root element.
_STRAY = ("\ufeff", "\x1a", "\xa0")
_ENCODING = r"""\s+encoding\s*=\s*["'](?P<label>[^"']*)["']"""


class XmlCutter(Cutter):
    """Several documents, or bare sentences, may follow one another."""

    how_words_look = (
        'rudrico reads <word name="…"> inside <sentence>. '
        "For other XML, take out its text, or rename its elements"
    )

    def __init__(self, file: str, options: Options, warn: Warn) -> None:
        super().__init__(file, options, warn)
        self._doctype = ""
        self._open: tuple[str, ...] = ()
        self._awaiting_root = True
        self._in_prolog = False
        self._begun = False
        self._sentence_name = ""  # that of the last one, with its prefix
        self._markup = MarkupReader()

    def cut(self, final: bool) -> Iterator[Piece]:
        buffer = self.buffer
        while self.pending:
            spaces = _SPACES.match(buffer, self.taken)
            start = spaces.end() if spaces else self.taken
            tag = TAG.match(buffer, start)
            if tag and not tag["slash"] and markup.local_name(tag) == "sentence":
                end = self._sentence_end(tag)
                if end:
                    self._sentence_name = tag["name"]
                    self._awaiting_root = self._in_prolog = False
                    self.scope = Scope(self._doctype, self._open)
                    yield from self._declared(self.take(start, end))
                    continue
            elif end := tag.end() if tag else self._other_end(start, final):
                yield from self._declared(self._pass_through(start, end, tag))
                continue
            if final and start < len(buffer):
                raise self._cut_off(start, tag)
            if start > self.taken and self._begun:
                yield self.take(start, start)
            break
        self.scope = Scope(self._doctype, self._open)
        is_among_sentences = self._sentence_name and not self._awaiting_root
        self.quick = XmlQuickCutter(self._sentence_name.encode()) if is_among_sentences else None
        if final:
            self._check_end()

    def _declared(self, piece: Piece) -> Iterator[Piece]:
        """Output that is not UTF-8 needs a declaration, even if the input had none."""
        if not self._begun:
            self._begun = True
            if piece.mark != markup.DECLARATION and not self.options.output_encoding.startswith("utf-8"):
                yield Piece(markup.declaration(self.options.output_encoding) + "\n", mark=markup.DECLARATION)
        yield piece

    def _cut_off(self, start: int, tag: re.Match[str] | None) -> Exception:
        what = f"<{tag['name']}> is never closed" if tag else "this markup is never finished"
        return self.error(f"the XML is cut off: {what}", start)

    def _check_end(self) -> None:
        if self._open:
            raise self.error(f"the XML is cut off: {markup.end_tag(self._open[-1])} is missing")
        if self._awaiting_root:
            raise self.error("the XML is empty or cut off: it has no root element")

    def has_words(self, piece: Piece) -> bool:
        """An entity may hold some."""
        may_be_hidden = b"&" in piece.data and re.search(_WORD_TAG, piece.scope.doctype)
        return bool(may_be_hidden or re.search(_WORD_TAG.encode(), piece.data))

    def has_content(self, piece: Piece) -> bool:
        is_frame = piece.mark in (markup.DECLARATION, markup.DOCTYPE, markup.ROOT_START, markup.ROOT_END)
        is_empty_root = not piece.scope.open_tags and piece.gap.endswith("/>")
        return bool(piece.data or (piece.gap.strip() and not is_frame and not is_empty_root))

    def _sentence_end(self, tag: re.Match[str]) -> int | None:
        buffer = self.buffer
        start = tag.end()
        name = tag["name"]
        if tag[0].endswith("/>"):
            return start
        at = buffer.find(name, start)
        if at < 0:
            return None
        if buffer.startswith(f"</{name}>", at - len("</")) and not self._has_opaque(start, at):
            return at + len(name) + 1
        for other in re.compile(rf"(?s){OPAQUE}|<(?P<slash>/?){re.escape(name)}(?:\s*>|(?=[\s/]))").finditer(
            buffer, start
        ):
            if other["slash"] == "":
                return other.start()  # the sentence before it is not closed, which the codec will report
            if other["slash"] and other[0].endswith(">"):
                return other.end()
        return None

    def _has_opaque(self, start: int, end: int) -> bool:
        # Searching for one rare character is many times faster than searching for two.
        buffer = self.buffer
        return any(
            buffer.find(mark[1], start, end) >= 0 and buffer.find(mark, start, end) >= 0
            for mark in ("<!", "<?")
        )

    def _other_end(self, start: int, final: bool) -> int | None:
        """The end of the text, comment, instruction or DOCTYPE at `start`; None while it is unfinished."""
        buffer = self.buffer
        if not buffer.startswith("<", start):
            if start < len(buffer) and not self._open:
                if buffer[start] in _STRAY:
                    return start + 1
                raise self.error("bad XML: text stands outside the root element", start)
            end = buffer.find("<", start)
            if end >= 0:
                return end
            return len(buffer) if final and start < len(buffer) else None
        for opener, closer in _CLOSERS:
            if buffer.startswith(opener, start):
                end = buffer.find(closer, start + len(opener))
                return end + len(closer) if end >= 0 else None
        if buffer.startswith("<!DOCTYPE", start):
            doctype = re.compile(_DOCTYPE).match(buffer, start, start + limits.XML_DOCTYPE_CHARACTERS)
            if not doctype and len(buffer) > start + limits.XML_DOCTYPE_CHARACTERS:
                most = limits.XML_DOCTYPE_CHARACTERS
                raise self.error(f"the DOCTYPE does not end within the limit of {most:,} characters", start)
            return doctype.end() if doctype else None
        if buffer.find("<", start + 1) >= 0:
            raise self.error("bad XML: this tag is not well formed", start)
        return None

    def _pass_through(self, start: int, end: int, tag: re.Match[str] | None) -> Piece:
        text = self.buffer[start:end]
        try:
            mark = self._follow_tag(tag) if tag else self._follow_other(text)
        except Unreadable as fault:
            raise self.error(fault.message, start + min(fault.offset, len(text))) from None
        if tag and not tag["slash"] and markup.local_name(tag) == "word":
            self.warn_once("a <word> outside any <sentence> passes through unchanged", start)
        piece = self.take(end, end, mark or "")
        if mark == markup.DECLARATION:
            piece.gap = (piece.gap[: -len(text)] if self._begun else "") + self._redeclared(text)
        elif not self._open and text in _STRAY:
            piece.gap = piece.gap[:-1]
        return piece

    def _redeclared(self, text: str) -> str:
        wanted = self.options.output_encoding
        declared = re.search(_ENCODING, text) if "encoding" in text else None
        label = (
            markup.encoding_label(wanted)
            if not declared or text_encoding(declared["label"]) != wanted
            else declared["label"]
        )
        if declared:
            return text[: declared.start("label")] + label + text[declared.end("label") :]
        if wanted.startswith("utf-8"):
            return text
        return re.sub(r"""version\s*=\s*["'][^"']*["']""", rf'\g<0> encoding="{label}"', text, count=1)

    def _check(self, text: str) -> None:
        if (
            self.options.short_cuts
            and not markup.has_subset(self._doctype)
            and self._markup.accepts(text.encode())
        ):
            return
        from rudrico.formats.xml.plain import parse_fragment

        fragment = parse_fragment(text, Scope(self._doctype, self._open))
        if not text.startswith("<") and fragment.find(".//{*}word") is not None:
            cause = "an entity here holds words, which rules cannot reach: expand it with `xmllint --noent`"
            self.warn_once(cause, self.taken)

    def _follow_tag(self, tag: re.Match[str]) -> str | None:
        text = tag[0]
        if tag["slash"]:
            if not self._open or text[:-1].rstrip(SPACE) + ">" != markup.end_tag(self._open[-1]):
                expected = (
                    f"expected {markup.end_tag(self._open[-1])}" if self._open else "no element is open"
                )
                raise Unreadable(f"bad XML: found {text[:80]}, but {expected}")
            self._open = self._open[:-1]
            return None if self._open else markup.ROOT_END
        if not self._open and not self._in_prolog:
            self._doctype = ""
        if len(self._open) >= limits.XML_DEPTH:
            raise Unreadable(f"elements are nested deeper than the limit of {limits.XML_DEPTH}")
        is_empty = text.endswith("/>")
        if not _PLAIN.fullmatch(text):
            self._check(text if is_empty else text + markup.end_tag(text))
        self._awaiting_root = self._in_prolog = False
        if is_empty:
            return None
        self._open += (text,)
        return markup.ROOT_START if len(self._open) == 1 else None

    def _follow_other(self, text: str) -> str | None:
        is_declaration = text.startswith("<?xml") and text[len("<?xml")] in SPACE
        if not (is_declaration or text.startswith("<!DOCTYPE")):
            if not self._open and text.startswith("<!["):
                raise Unreadable("bad XML: text stands outside the root element")
            if self._open or text.startswith("<"):
                self._check(text)
            return None
        if self._open:
            raise Unreadable(
                f"the XML is cut off: a new document starts before {markup.end_tag(self._open[-1])}"
            )
        if self._in_prolog and (is_declaration or self._doctype):
            raise Unreadable(
                "the XML is cut off: a new document starts before the last one has a root element"
            )
        if not _PLAIN.fullmatch(text):
            from rudrico.formats.xml.plain import check_prolog

            check_prolog(text)
        self._doctype = "" if is_declaration else text
        self._awaiting_root = self._in_prolog = True
        return markup.DECLARATION if is_declaration else markup.DOCTYPE
