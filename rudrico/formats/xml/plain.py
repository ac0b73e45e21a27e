"""The plain path: lxml judges and reads the text, and a scan of the tags finds each word's own bytes."""

from __future__ import annotations

import re
import threading
from collections.abc import Iterable, Iterator
from itertools import accumulate
from typing import Any

from lxml import etree

from rudrico import limits
from rudrico.core.scan.pieces import Scope
from rudrico.core.scan.xml_words import OTHER_TAGS
from rudrico.formats.faults import Unreadable, check_token
from rudrico.formats.xml.markup import OPAQUE, SPACE, TAG, end_tag, has_subset
from rudrico.model import (
    Annotation,
    Extra,
    Segment,
    Source,
    make_annotation,
    read_segment,
)

Element = etree._Element  # lxml's documented name for the type

_MARKUP = re.compile(f"(?s){OPAQUE}|{TAG.pattern}")
_ATTRIBUTE_COUNTS = {"word": 1, "class": 1, "id": 2}
_READ_ATTRIBUTES = ("name", "root", "atrib", "value")
_parsers = threading.local()


class _NothingOutside(etree.Resolver):
    """libxml2 loads a DTD under more settings than `load_dtd`, so whatever it asks for is empty."""

    def resolve(self, system_url: str | None, public_id: str | None, context: Any, /) -> Any:
        return self.resolve_string(" ", context)


def _parser(has_entities: bool) -> etree.XMLParser:
    """Lifting libxml2's limits on size can also lift those on entities, so that is done only without any."""
    parsers: dict[bool, etree.XMLParser] = vars(_parsers).setdefault("by_entities", {})
    if has_entities not in parsers:
        parsers[has_entities] = etree.XMLParser(
            encoding="utf-8",
            load_dtd=False,
            no_network=True,
            resolve_entities="internal",
            huge_tree=not has_entities,
            collect_ids=False,  # an `xml:id` that is no name, or comes twice, leaves the XML well formed
        )
        parsers[has_entities].resolvers.add(_NothingOutside())
    return parsers[has_entities]


def parse_fragment(text: str, scope: Scope) -> Element:
    """A wrapper element around `text`, parsed with the scope's entities and namespaces. Raises Unreadable."""
    declaring = [tag for tag in scope.open_tags if "xmlns" in tag]
    before = (scope.doctype if has_subset(scope.doctype) else "") + "".join(declaring) + "<_>\n"
    after = "</_>" + "".join(map(end_tag, reversed(declaring)))
    wrapper = _parse(before, text, after)
    for _ in declaring:
        wrapper = wrapper[0]
    return wrapper


def check_prolog(text: str) -> None:
    """For a declaration or a DOCTYPE."""
    _parse("", text, "<_/>")


def _parse(before: str, text: str, after: str) -> Element:
    parser = _parser(has_entities="<!ENTITY" in before or "<!ENTITY" in text)
    try:
        root = etree.fromstring((before + text + after).encode(), parser)
        # With an external DTD libxml2 only warns of an unknown entity, and drops it from the text.
        faults = [entry for entry in parser.error_log if entry.type_name.endswith("UNDECLARED_ENTITY")]
        if not faults:
            return root
    except etree.XMLSyntaxError:
        faults = [entry for entry in parser.error_log if entry.level_name != "WARNING"] or list(
            parser.error_log
        )
    fault = faults[0]
    lines = text.split("\n")[: max(1, fault.line - before.count("\n"))]
    offset = sum(len(line) + 1 for line in lines[:-1]) + min(max(fault.column - 1, 0), len(lines[-1]))
    raise Unreadable(_explain(fault.message.strip()), offset)


def _explain(message: str) -> str:
    if "amplification" in message or "entity reference loop" in message or "entity nesting" in message:
        return "entities expand beyond the limit"
    if "Excessive depth" in message:
        return _TOO_DEEP
    if "too long" in message and "Name" not in message:
        most = f"{limits.XML_TEXT_BYTES:,} bytes"
        return f"this text is longer than the limit of {most}, which holds where a DOCTYPE defines entities"
    if unclosed := re.match(r"Opening and ending tag mismatch: (\S+) line \d+ and (\S+)", message):
        instead = "" if unclosed[2] == "_" else f" before </{unclosed[2]}>"
        return f"bad XML: <{unclosed[1]}> is not closed{instead}"
    if message.startswith("Entity "):
        return f"bad XML: {message}; external entities and DTDs are never read"
    if message.startswith(("xmlParseEntityRef", "EntityRef")):
        return "bad XML: a bare `&` must be written `&amp;`"
    return "bad XML: " + re.sub(r",? (?:use|try) XML_PARSE_HUGE.*| line \d+", "", message)


_TOO_DEEP = f"elements are nested deeper than the limit of {limits.XML_DEPTH}"


def _outermost(element: Element, name: str) -> Iterator[Element]:
    for child in element:
        if isinstance(child.tag, str):
            if child.tag == name or child.tag.endswith("}" + name):
                yield child
            elif len(child):
                yield from _outermost(child, name)


def _extents(text: str, depth: int) -> list[tuple[int, int]]:
    """Where each element starts and ends, in document order."""
    starts: list[int] = []
    ends: list[int] = []
    opened: list[int] = []  # the numbers of the elements that are open
    for tag in _MARKUP.finditer(text):
        if tag["slash"]:
            ends[opened.pop()] = tag.end()
        elif tag["name"]:
            starts.append(tag.start())
            ends.append(tag.end())
            if depth + len(opened) >= limits.XML_DEPTH:
                raise Unreadable(_TOO_DEEP, tag.start())
            if not tag[0].endswith("/>"):
                opened.append(len(starts) - 1)
    return list(zip(starts, ends, strict=True))


def _check_expansion(sizes: Iterable[int], text: str) -> None:
    most = limits.XML_EXPANSION_FACTOR * len(text) + limits.XML_EXPANSION_SLACK
    if any(total > most for total in accumulate(sizes)):
        raise Unreadable("entities expand beyond the limit")


def _space_start(text: str, end: int, limit: int) -> int:
    return limit + len(text[limit:end].rstrip(SPACE))


def read_sentence(text: str, scope: Scope) -> tuple[list[Segment], list[str]]:
    """The words, each with the space before it, and the text before, between and after them."""
    sentence = parse_fragment(text, scope)[0]
    elements = list(sentence.iter(etree.Element))
    if has_subset(scope.doctype):
        # `get` also sees the default values that a DOCTYPE gives.
        _check_expansion((len(each.get(name, "")) for each in elements for name in _READ_ATTRIBUTES), text)
    extents = _extents(text, len(scope.open_tags))
    if len(extents) != len(elements):
        # An entity held markup, so the text has to be written out to have a place for every word.
        expanded = etree.tostring(sentence, encoding="unicode", with_tail=False)
        _check_expansion([len(expanded)], text)
        return read_sentence(expanded, scope)
    extent_of = dict(zip(elements, extents, strict=True))
    segments = []
    gaps = []
    done = 0
    for word in _outermost(sentence, "word"):
        start, end = extent_of[word]
        check_token(end - start, start)
        start = _space_start(text, start, done)
        gaps.append(text[done:start])
        segments.append(_read_word(word, text, start, extent_of))
        done = end
    return segments, [*gaps, text[done:]]


def _read_word(word: Element, text: str, start: int, extent_of: dict[Element, tuple[int, int]]) -> Segment:
    def attribute(element: Element, name: str) -> str:
        value = element.get(name)
        if value is None:
            element_start, _ = extent_of[element]
            raise Unreadable(f"this <{etree.QName(element).localname}> has no `{name}`", element_start)
        return value

    surface = attribute(word, "name")
    check_token(len(surface), start)
    parts: list[str] = []
    annotations: list[Annotation] = []
    done = start
    for reading in _outermost(word, "class"):
        opening, closing = extent_of[reading]
        opening = _space_start(text, opening, done)
        parts += [text[done:opening], text[opening:closing]]
        properties = tuple(
            (attribute(each, "atrib"), attribute(each, "value")) for each in _outermost(reading, "id")
        )
        annotations.append(make_annotation(attribute(reading, "root"), properties))
        done = closing
    _, end = extent_of[word]
    parts.append(text[done:end])
    comments = [each for each in re.findall("(?s)" + OPAQUE, text[start:end]) if each.startswith("<!--")]
    has_more = any(
        len(each.attrib) != _ATTRIBUTE_COUNTS.get(str(each.tag).split("}")[-1])
        for each in word.iter(etree.Element)
    )
    is_plain = not has_more and all(isinstance(each.tag, str) for each in word.iter())
    extra = None if is_plain else Extra(OTHER_TAGS * has_more, "".join(comments))
    owners = range(1, len(parts), 2)
    fixed = range(0, len(parts), 2)
    return read_segment(surface, annotations, Source(parts, owners, fixed, extra, text[start:end]))
