"""The short cut: cut a sentence at its word ends, and parse only the words not seen before.

It gives exactly what `plain` gives, or gives up. LOW and HIG would make every word's text unique, so on
request they are lifted out: a NUL, which XML cannot hold, keeps their place.
"""

from __future__ import annotations

import re
from itertools import repeat

from rudrico.formats.base import Unreadable, word_cache
from rudrico.memo import Memo
from rudrico.model import Segment, make_annotation, make_segment

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rudrico.model import Properties

HOLE = "\0"
_SPACE = r"[ \t\r\n]*+"
_VALUE = r'"([^"<&\x00-\x1f\ufffe\uffff]*+)"'
_OFFSETS = re.compile(rf'<id atrib="LOW" value="([0-9]++)"/>({_SPACE})<id atrib="HIG" value="([0-9]++)"/>')
_WORD = re.compile(f"{_SPACE}<word name={_VALUE}>")
_CLASS = re.compile(f"{_SPACE}<class root={_VALUE}>")
_ID = re.compile(f"{_SPACE}<id atrib={_VALUE} value={_VALUE}/>")
_PROBE = (("LOW", "\ue000"), ("HIG", "\ue001"))
_PROBE_TEXT = "".join(f'<id atrib="{name}" value="{value}"/>' for name, value in _PROBE)
# The short cut serves sentences no deeper than this, so a word that fits here fits in any of them.
MOST_OPEN_TAGS = 100
_DEEPEST_SCOPE = ("", ("<_>",) * MOST_OPEN_TAGS)


class _NotSimple(Exception):
    """The quick patterns do not cover this word."""


def offsets_text(low: str, space: str, high: str) -> str:
    return f'<id atrib="LOW" value="{low}"/>{space}<id atrib="HIG" value="{high}"/>'


class FastReader:
    def __init__(self) -> None:
        self._words = word_cache(self._word)
        self._properties = Memo(self._properties_of, 20_000, lambda text: 1 + (len(text) >> 9))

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
        try:
            return self._simple_word(key)
        except _NotSimple:
            return _word_through_lxml(key)

    def _simple_word(self, key: str) -> Segment:
        head = _WORD.match(key)
        if not head:
            raise _NotSimple
        *classes, space = key[head.end() :].split("</class>")
        if space.strip(" \t\r\n"):
            raise _NotSimple
        lifted = HOLE in key
        parts = [head[0]]
        annotations = []
        for index, text in enumerate(classes, 1):
            opening = _CLASS.match(text)
            if not opening:
                raise _NotSimple
            properties, has_hole = self._properties[text[opening.end() :]]
            if has_hole != lifted:
                raise _NotSimple
            annotations.append(make_annotation(opening[1], properties, index))
            parts.append(text + "</class>")
        parts.append(space + "</word>")
        return make_segment(head[1], tuple(annotations), (parts, (0, len(parts) - 1), False), key + "</word>")

    @staticmethod
    def _properties_of(text: str) -> tuple[Properties, bool]:
        properties = []
        done = 0
        while found := _ID.match(text, done):
            properties.append((found[1], found[2]))
            done = found.end()
        rest = text[done:].strip(" \t\r\n")
        if rest not in ("", HOLE) or (rest and any(name in ("LOW", "HIG") for name, _ in properties)):
            raise _NotSimple
        return tuple(properties), bool(rest)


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
    parts, fixed, unknown = word._source
    annotations = []
    for annotation in word.annotations:
        own = annotation.properties[:-2]
        lifted = annotation.properties[-2:] == _PROBE and _PROBE_TEXT in parts[annotation._source]
        if not lifted or any(name in ("LOW", "HIG") for name, _ in own):
            raise Unreadable("the offsets differ between annotations")
        annotations.append(make_annotation(annotation.lemma, own, annotation._source))
    if key.count(HOLE) != len(annotations):
        raise Unreadable("offsets stand outside the annotations")
    source = ([part.replace(_PROBE_TEXT, HOLE) for part in parts], fixed, unknown)
    return make_segment(word.surface, tuple(annotations), source, key + "</word>")
