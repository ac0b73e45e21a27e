"""Changes the values in a word's own markup, so that whatever else it holds stays."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable

from rudrico.formats.respelling import replacements
from rudrico.formats.xml.markup import HOLE, OPAQUE, SPACE, TAG, quoted
from rudrico.model import OFFSETS, Annotation

_ATTRIBUTE = r"""(\s([^\s=]+)\s*=\s*)(?:"[^"]*"|'[^']*')"""


def _elements(text: str, name: str) -> list[tuple[int, int]]:
    """Where the outermost elements of this name start and end. The last may be unfinished."""
    found: list[tuple[int, int]] = []
    depth = 0
    for tag in re.finditer(f"(?s){OPAQUE}|{TAG.pattern}", text):
        if tag[2] and tag[2].rpartition(":")[2] == name:
            start = found.pop()[0] if depth else tag.start()
            found.append((start, tag.end()))
            depth += -1 if tag[1] else not tag[0].endswith("/>")
    return found


def with_attribute(text: str, element: str, name: str, value: str) -> str:
    """Sets it on the first such element."""
    tag = TAG.match(text, _elements(text, element)[0][0])
    assert tag
    others = [found for found in re.finditer(_ATTRIBUTE, tag[0]) if found[2] == name]
    if not others:  # it had the DOCTYPE's default
        return f"{text[: tag.end(2)]} {name}={quoted(value)}{text[tag.end(2) :]}"
    return text[: tag.start() + others[0].end(1)] + quoted(value) + text[tag.start() + others[0].end() :]


def with_content(text: str, content: str) -> str:
    """Adds to the end of the element with which the text ends, but before a hole."""
    if text.endswith("/>"):
        name = re.findall(r"<([^\s/<>]+)", text)[-1]
        return f"{text[:-2]}>{content}</{name}>"
    end = len(text[: text.index(HOLE) if HOLE in text else text.rindex("</")].rstrip(SPACE))
    return text[:end] + content + text[end:]


def edited_class(
    text: str, old: Annotation, new: Annotation, spell_id: Callable[[tuple[str, str]], str]
) -> str:
    replaced = replacements(old.properties, new.properties)
    staying = Counter(new.properties) - Counter(replaced.values())
    added = list((staying - Counter(old.properties)).elements())
    pieces, done = [], 0
    for index, (start, end) in enumerate(_elements(text, "id")):
        spaced = done + len(text[done:start].rstrip(SPACE))
        pieces.append(text[done:spaced])
        element, done = text[spaced:end], end
        if index in replaced:
            element = with_attribute(element, "id", "value", replaced[index][1])
        elif staying[old.properties[index]]:
            staying[old.properties[index]] -= 1
        else:
            element = ""
        pieces.append(element)
    # The offsets stay last.
    kept = len(old.properties)
    while kept and old.properties[kept - 1][0] in OFFSETS:
        kept -= 1
    more = "".join(map(spell_id, added))
    if kept < len(old.properties):
        pieces.insert(2 * kept + 1, more)
        more = ""
    text = "".join([*pieces, text[done:]])
    text = with_content(text, more) if more else text
    return text if old.lemma == new.lemma else with_attribute(text, "class", "root", new.lemma)
