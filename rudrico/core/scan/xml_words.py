"""Reads the text of one <word>, or its skeleton, the first time that it is met.

    <word name="casa"><class root="casa"><id atrib="CAT" value="nou"/></class></word>

The text starts with the spaces before the word, and each reading with the spaces before its <class>, so
indentation is kept for free. Any other markup stays in the text, and the word's `Extra` tells of it.

New words far outnumber new sets of tags. So what a <class> holds is looked up by its bytes too, and only a
new one is read tag by tag. Within that, so is each <id/>.

A skeleton is refused unless its holes are harmless. No surface, lemma or tag may have one. The offsets' holes
must be the values of the last two properties of every reading, or else be absent. A word with a serial must
have an `Extra`, as it is by that that the writer finds the serial again.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.texts import InternedTexts
from rudrico.core.base.vocab import Reading, Tags, Vocab, Word
from rudrico.core.scan import layout, xml_holes, xml_markup
from rudrico.core.scan.xml_holes import OFFSET_HOLES
from rudrico.core.scan.xml_markup import MarkupReader
from rudrico.model import OFFSETS, Extra

OTHER_TAGS = "other attributes or elements"  # as a warning calls them
_ID_ATTRIBUTES = 2  # `atrib` and `value`. A <word> has only its `name`, and a <class> its `root`.


class OtherMarkup:
    """What some XML holds besides words, readings and properties."""

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.is_any = False
        self.has_tags = False
        self.comments: list[str] = []

    def note(self, markup: MarkupReader, text: bytes, stop: int) -> None:
        """For the item that was just read."""
        if markup.kind == layout.COMMENT:
            self.comments.append(primitives.decoded(text, markup.start, stop))
            self.is_any = True
        elif markup.kind == layout.INSTRUCTION:
            self.is_any = True
        elif markup.starts_element() and not _has_only_our_attributes(markup, text):
            self.has_tags = True
            self.is_any = True

    def add_all(self, other: OtherMarkup) -> None:
        if other.is_any:
            self.is_any = True
            self.has_tags |= other.has_tags
            self.comments += other.comments


def _has_hole(text: str) -> bool:
    for character in text:
        if ord(character) == layout.HOLE_MARK:
            return True
    return False


def _has_only_our_attributes(markup: MarkupReader, text: bytes) -> bool:
    """For a start tag. False for an element that is not ours."""
    if markup.is_named(text, b"id"):
        return markup.attribute_count == _ID_ATTRIBUTES
    is_ours = markup.is_named(text, b"class") or markup.is_named(text, b"word")
    return is_ours and markup.attribute_count == 1


class ClassContent:
    """What stands between the tags of a <class>."""

    def __init__(self, tags: Tags, has_offset_holes: bool, other: OtherMarkup) -> None:
        self.tags = tags
        self.has_offset_holes = has_offset_holes
        self.other = other


class WordReader:
    """It serves one generation of the vocabulary, and one prefix, which is that of our own elements."""

    def __init__(self, vocab: Vocab, markup: MarkupReader, prefix: bytes) -> None:
        self._vocab = vocab
        self._markup = markup
        self._class_closing = b"</" + prefix + b"class"
        self._content_texts = InternedTexts()
        self._contents: list[ClassContent] = []
        self._id_texts = InternedTexts()
        self._id_properties: list[tuple[str, str]] = []
        self._other = OtherMarkup()
        self._readings_with_holes = 0

    def read(self, text: bytes) -> Word | None:
        """None if it gives up. The text must start as a <word> does."""
        markup = self._markup
        markup.begin()
        at = markup.read(text, 0)
        surface = self._value_without_holes(text, b"name") if at >= 0 else None
        if surface is None:
            return None
        self._other.clear()
        self._other.note(markup, text, at)
        self._readings_with_holes = 0
        readings: list[Reading] = []
        while markup.depth:
            earliest = readings[len(readings) - 1].stop if readings else 0
            at = markup.read(text, at)
            if at < 0:
                return None
            self._other.note(markup, text, at)
            if markup.starts_element() and markup.is_named(text, b"class"):
                start = xml_markup.before_spaces(text, markup.start, earliest)
                at = self._add_reading(readings, text, start, at)
                if at < 0:
                    return None
        if at != len(text) or not self._has_harmless_holes(text, len(readings)):
            return None
        word = self._vocab.word(surface, readings)
        word.source = text
        word.text = text
        if self._other.is_any:
            word.extra = Extra(OTHER_TAGS if self._other.has_tags else "", "".join(self._other.comments))
        return word

    def _value_without_holes(self, text: bytes, name: bytes) -> str | None:
        value = self._markup.attribute(text, name)
        return None if value is None or _has_hole(value) else value

    def _has_harmless_holes(self, text: bytes, reading_count: int) -> bool:
        if self._readings_with_holes not in (0, reading_count):
            return False
        offset_holes = len(OFFSET_HOLES) * self._readings_with_holes
        if primitives.count_byte(text, layout.HOLE_MARK, 0, len(text)) == offset_holes:
            return True
        return self._other.is_any and xml_holes.offset_hole_count(text) == offset_holes

    def _add_reading(self, readings: list[Reading], text: bytes, start: int, at: int) -> int:
        """For the <class> whose start tag was just read, and ends at `at`. Gives the element's end, or -1."""
        lemma = self._value_without_holes(text, b"root")
        is_empty = self._markup.kind == layout.EMPTY_TAG
        closing = at if is_empty else primitives.find(text, self._class_closing, ord("/"), at, len(text))
        content = None if closing < 0 else self._content(text, at, closing)
        if lemma is None or content is None:
            return -1
        stop = at if is_empty else self._markup.read(text, closing)
        self._other.add_all(content.other)
        self._readings_with_holes += content.has_offset_holes
        readings.append(self._vocab.reading(lemma, content.tags, start, stop))
        return stop

    def _content(self, text: bytes, start: int, stop: int) -> ClassContent | None:
        number = self._content_texts.find(text, start, stop)
        if number >= 0:
            return self._contents[number]
        other = OtherMarkup()
        properties = self._properties(text, start, stop, other)
        if properties is None:
            return None
        others = len(properties) - len(OFFSET_HOLES)
        has_holes = others >= 0 and properties[others:] == OFFSET_HOLES
        if has_holes:
            properties = properties[:others]
        has_own_offsets = False
        for name, value in properties:
            has_own_offsets = has_own_offsets or name in OFFSETS
            if _has_hole(name) or _has_hole(value) or (has_holes and has_own_offsets):
                return None
        content = ClassContent(self._vocab.tags(properties, True), has_holes, other)
        if not has_own_offsets:  # or else it will never come again
            self._content_texts.intern(text[start:stop])
            self._contents.append(content)
            self._vocab.budget.charge(300 + 2 * (stop - start))
        return content

    def _properties(
        self, text: bytes, at: int, stop: int, other: OtherMarkup
    ) -> tuple[tuple[str, str], ...] | None:
        """Those of the <id> elements in this range, which must hold whole elements."""
        markup = self._markup
        class_depth = markup.depth
        id_depth = 0  # inside the <id> that is open, if any is
        properties = []
        while (start := xml_markup.after_spaces(text, at)) < stop:
            at = primitives.find_byte(text, ord(">"), start, stop) + 1
            number = self._id_texts.find(text, start, at) if at and not id_depth else -1
            if number >= 0:
                properties.append(self._id_properties[number])
                continue
            at = markup.read(text, start)
            if at < 0 or at > stop or markup.depth < class_depth:
                return None
            other.note(markup, text, at)
            if markup.depth < id_depth:
                id_depth = 0
            if markup.starts_element() and markup.is_named(text, b"id") and not id_depth:
                pair = self._property(text, at)
                if pair is None:
                    return None
                properties.append(pair)
                if markup.kind == layout.START_TAG:
                    id_depth = markup.depth
        return tuple(properties) if markup.depth == class_depth else None

    def _property(self, text: bytes, stop: int) -> tuple[str, str] | None:
        """That of the <id> that was just read. One that is whole, and says no more, is remembered."""
        markup = self._markup
        name = markup.attribute(text, b"atrib")
        value = markup.attribute(text, b"value")
        if name is None or value is None:
            return None
        pair = (name, value)
        is_bare = markup.kind == layout.EMPTY_TAG and markup.attribute_count == _ID_ATTRIBUTES
        is_own_offset = name in OFFSETS and not _has_hole(value)
        if is_bare and not is_own_offset:
            number = self._id_texts.intern(primitives.sliced(text, markup.start, stop))
            if number == len(self._id_properties):
                self._id_properties.append(pair)
                self._vocab.budget.charge(300 + 2 * (stop - markup.start))
        return pair
