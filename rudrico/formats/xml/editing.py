"""Changes the values in a word's own markup, so that whatever else it holds stays."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable

from rudrico.formats.respelling import replacements
from rudrico.formats.xml.markup import OPAQUE, SPACE, TAG, local_name, quoted
from rudrico.model import OFFSETS, Annotation

_ATTRIBUTE = r"""(?P<opening>\s(?P<name>[^\s=]+)\s*=\s*)(?:"[^"]*"|'[^']*')"""


def _elements(text: str, name: str) -> list[tuple[int, int]]:
    """Where the outermost elements of this name start and end. The last may be unfinished."""
    extents: list[tuple[int, int]] = []
    depth = 0
    for tag in re.finditer(f"(?s){OPAQUE}|{TAG.pattern}", text):
        if tag["name"] and local_name(tag) == name:
            start, _ = extents.pop() if depth else tag.span()
            extents.append((start, tag.end()))
            if tag["slash"]:
                depth -= 1
            elif not tag[0].endswith("/>"):
                depth += 1
    return extents


def with_attribute(text: str, element: str, name: str, value: str, keeps_quotes: bool = False) -> str:
    """Sets it on the first such element, in double quotes unless it `keeps_quotes`."""
    start, _ = _elements(text, element)[0]
    tag = TAG.match(text, start)
    assert tag
    others = [attribute for attribute in re.finditer(_ATTRIBUTE, tag[0]) if attribute["name"] == name]
    if not others:  # it had the DOCTYPE's default
        name_end = tag.end("name")
        return f"{text[:name_end]} {name}={quoted(value)}{text[name_end:]}"
    start = tag.start() + others[0].end("opening")
    quote = text[start]
    spelled = quote + value + quote if keeps_quotes and value.isalnum() else quoted(value)
    return text[:start] + spelled + text[tag.start() + others[0].end() :]


def with_content(text: str, content: str) -> str:
    """Adds to the end of the element with which the text ends."""
    if text.endswith("/>"):
        name = re.findall(r"<([^\s/<>]+)", text)[-1]
        return f"{text[:-2]}>{content}</{name}>"
    end = len(text[: text.rindex("</")].rstrip(SPACE))
    return text[:end] + content + text[end:]


def edited_class(
    text: str, old: Annotation, new: Annotation, spell_id: Callable[[tuple[str, str]], str]
) -> str:
    replaced = replacements(old.properties, new.properties)
    staying = Counter(new.properties) - Counter(replaced.values())
    added = list((staying - Counter(old.properties)).elements())
    pieces = []
    done = 0
    for index, (start, end) in enumerate(_elements(text, "id")):
        spaced = done + len(text[done:start].rstrip(SPACE))
        pieces.append(text[done:spaced])
        element = text[spaced:end]
        done = end
        if index in replaced:
            name, value = replaced[index]
            # The scanner moves offsets by their digits alone, and both ways must give the same text.
            element = with_attribute(element, "id", "value", value, keeps_quotes=name in OFFSETS)
        elif staying[old.properties[index]]:
            staying[old.properties[index]] -= 1
        else:
            element = ""
        pieces.append(element)
    # The offsets stay last.
    names = [name for name, _ in old.properties]
    kept = len(names)
    while kept and names[kept - 1] in OFFSETS:
        kept -= 1
    more = "".join(map(spell_id, added))
    if kept < len(old.properties):
        pieces.insert(2 * kept + 1, more)  # each <id> has two pieces: what stands before it, and itself
        more = ""
    text = "".join([*pieces, text[done:]])
    if more:
        text = with_content(text, more)
    return text if old.lemma == new.lemma else with_attribute(text, "class", "root", new.lemma)
