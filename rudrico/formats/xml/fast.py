"""The short cut: cut a sentence at its word ends, and parse only the words not seen before.

It gives exactly what `plain` gives, or gives up. LOW and HIG would make every word's text unique, so on
request they are lifted out: a NUL, which XML cannot hold, keeps their place.
"""

from __future__ import annotations

import re
from itertools import repeat

from rudrico.formats.base import Unreadable
from rudrico.formats.words import WordCache, outline_cache
from rudrico.model import Outline, Segment, make_annotation, make_segment, outlined_segment

TYPE_CHECKING = False
if TYPE_CHECKING:
    pass

HOLE = "\0"
_SPACE = r"[ \t\r\n]*+"
_VALUE = r'"([^"<&\x00-\x1f\ufffe\uffff]*+)"'
_OFFSETS = re.compile(rf'<id atrib="LOW" value="([0-9]++)"/>({_SPACE})<id atrib="HIG" value="([0-9]++)"/>')
_WORD = re.compile(f"{_SPACE}<word name={_VALUE}>{_SPACE}")
_CLASS = re.compile(f"<class root={_VALUE}>")
_ID = re.compile(f"<id atrib={_VALUE} value={_VALUE}/>")
_CONTENT = re.compile(f"(?:{_SPACE}{_ID.pattern})*{_SPACE}{HOLE}?{_SPACE}</class>{_SPACE}")
_PROBE = (("LOW", "\ue000"), ("HIG", "\ue001"))
_PROBE_TEXT = "".join(f'<id atrib="{name}" value="{value}"/>' for name, value in _PROBE)
# The short cut serves sentences no deeper than this, so a word that fits here fits in any of them.
MOST_OPEN_TAGS = 100
_DEEPEST_SCOPE = ("", ("<_>",) * MOST_OPEN_TAGS)


def offsets_text(low: str, space: str, high: str) -> str:
    return f'<id atrib="LOW" value="{low}"/>{space}<id atrib="HIG" value="{high}"/>'


class FastReader:
    def __init__(self) -> None:
        self._words = WordCache(self._word)
        self._outlines = outline_cache(self._outline_of)

    def read(
        self, text: str, lift: bool
    ) -> tuple[list[Segment], str, str, list[re.Match[str]] | None] | None:
        """The words, the text before and after them, and the offsets lifted out; or None to give up."""
        start = text.find(">") + 1
        *words, closing = text[start:].split("</word>")
        opening = text[:start]
        if closing.lstrip(" \t\r\n") != "</sentence>" or HOLE in text or not _is_simple_opening(opening):
            return None
        if lift and words:
            offsets: list[re.Match[str]] = list(map(_OFFSETS.search, words))  # type: ignore[arg-type]
            if all(offsets):
                keys = map(str.replace, words, [found[0] for found in offsets], repeat(HOLE))
                try:
                    return list(map(self._words.__getitem__, keys)), opening, closing, offsets
                except Unreadable:
                    pass
        try:
            return list(map(self._words.__getitem__, words)), opening, closing, None
        except Unreadable:
            return None

    def _word(self, key: str) -> Segment:
        opening, *fields = _CLASS.split(key)
        head = _WORD.fullmatch(opening)
        outline = self._outlines[tuple(fields[1::2])]
        if head and outline:
            return outlined_segment(head[1], fields[::2], outline, key + "</word>")
        return _word_through_lxml(key)

    def _outline_of(self, class_contents: tuple[str, ...]) -> Outline | None:
        if not class_contents or not all(map(_CONTENT.fullmatch, class_contents)):
            return None
        properties = [tuple(_ID.findall(content)) for content in class_contents]
        if any(HOLE in content for content in class_contents):
            own_offsets = any(name in ("LOW", "HIG") for pairs in properties for name, _ in pairs)
            if own_offsets or not all(HOLE in content for content in class_contents):
                return None
        return Outline([[pairs] for pairs in properties], _classes)


def _classes(word: str) -> list[str]:
    """For a word that has an outline, and so is known to be simple."""
    start = len(word[: word.index("<class ")].rstrip())
    *classes, closing = word[start:].split("</class>")
    return [word[:start], *[each + "</class>" for each in classes], closing]


def _is_simple_opening(tag: str) -> bool:
    if tag == "<sentence>":
        return True
    if not re.fullmatch(f"<sentence(?: (?!xml)[A-Za-z_]+={_VALUE})*>", tag):
        return False
    names = re.findall(r' (\w+)="[^"]*"', tag)
    return len(set(names)) == len(names)


def _word_through_lxml(key: str) -> Segment:
    """Raises Unreadable unless the text is one word that means the same in any sentence."""
    from rudrico.formats.xml.plain import read_sentence

    if "<!" in key or "<?" in key or "\ue000" in key:
        raise Unreadable("not a simple word")
    text = key.replace(HOLE, _PROBE_TEXT)
    words, gaps = read_sentence(f"<sentence>{text}</word></sentence>", _DEEPEST_SCOPE)
    if gaps != ["<sentence>", "</sentence>"]:
        raise Unreadable("not one word")
    word = words[0]
    if HOLE not in key:
        return word
    assert word._parts
    parts, fixed = word._parts
    annotations = []
    for annotation in word.annotations:
        own = annotation.properties[:-2]
        lifted = annotation.properties[-2:] == _PROBE and _PROBE_TEXT in parts[annotation._part]
        if not lifted or any(name in ("LOW", "HIG") for name, _ in own):
            raise Unreadable("the offsets differ between annotations")
        annotations.append(make_annotation(annotation.lemma, own, annotation._part))
    if key.count(HOLE) != len(annotations):
        raise Unreadable("offsets stand outside the annotations")
    with_holes = [part.replace(_PROBE_TEXT, HOLE) for part in parts]
    return make_segment(word.surface, annotations, (with_holes, fixed), key + "</word>", word._extra)
