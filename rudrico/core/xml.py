"""The plainest XML: no entities, comments, prefixes or other attributes within a word.

LOW and HIG would make every word's text unique, so on request they are lifted out of it. A NUL, which XML
cannot hold, keeps their place.
"""

from __future__ import annotations

from rudrico.core import primitives
from rudrico.core.pieces import QuickCutter
from rudrico.core.scanner import Dialect, Scanner
from rudrico.core.texts import Buffer
from rudrico.core.words import Draft, Reading, Word, Words
from rudrico.model import OFFSETS

_LOW, _HIG = [f'<id atrib="{name}" value="'.encode() for name in OFFSETS]


def _after_spaces(data: bytes, at: int) -> int:
    while at < len(data) and data[at] in b" \t\r\n":
        at += 1
    return at


def _after(data: bytes, wanted: bytes, at: int) -> int:
    """Past `wanted` if it stands here, or else -1. A failure passes on through later calls."""
    return at + len(wanted) if at >= 0 and primitives.stands_at(data, wanted, at) else -1


def _after_value(data: bytes, at: int) -> int:
    """The quote that ends an attribute's value, if that needs no unescaping; or else -1."""
    while 0 <= at < len(data):
        byte = data[at]
        if byte == ord('"'):
            return at
        is_noncharacter = byte == 0xEF and primitives.stands_at(data, b"\xef\xbf", at)
        if byte < ord(" ") or byte in b"<&" or is_noncharacter:
            break
        at += 1
    return -1


def _after_number(data: bytes, opening: bytes, at: int) -> int:
    """Past an <id> whose value is a number."""
    at = start = _after(data, opening, at)
    while 0 <= at < len(data) and ord("0") <= data[at] <= ord("9"):
        at += 1
    return _after(data, b'"/>', at) if at > start else -1


def joined_offsets(first: bytes, last: bytes) -> bytes:
    """The LOW of one word's lifted offsets, and the HIG of another's."""
    return first[: first.index(_HIG)] + last[last.index(_HIG) :]


def lifted_values(offsets: bytes) -> tuple[str, str]:
    parts = offsets.decode().split('"')
    return parts[3], parts[7]


def touch(high: str | None, low: str | None) -> bool:
    """Whether a word starts right after another's last character."""
    if not (high and low and high.isdecimal() and low.isdecimal()) or len(high) + len(low) > 40:
        return False
    return int(low) == int(high) + 1


def offsets_of(word: Word, lifted: bytes) -> tuple[str | None, str | None]:
    if lifted:
        return lifted_values(lifted)
    values = dict(reversed(word.readings[0].tags.properties)) if word.readings else {}
    return values.get(OFFSETS[0]), values.get(OFFSETS[1])


class XmlQuickCutter(QuickCutter):
    def sentence_end(self, data: bytes, at: int) -> int:
        self.start = _after_spaces(data, at)
        at = _after(data, b"<sentence", self.start)
        if at < 0 or at == len(data) or data[at] not in b" >":
            return -1
        inside = primitives.find_byte(data, ord(">"), at, len(data))
        if (
            inside < 0
            or data[inside - 1] == ord("/")
            or primitives.count_byte(data, ord('"'), at, inside) & 1
        ):
            return -1
        if primitives.count_bytes(data, ord("<"), ord("'"), 0, at, inside):
            return -1
        name = primitives.find(data, b"sentence", 2, inside, len(data))
        end = _after(data, b"</sentence>", name - 2)
        if end < 0 or primitives.find(data, b"<!", 1, inside, end) >= 0:
            return -1
        return end if primitives.find(data, b"<?", 1, inside, end) < 0 else -1


class XmlScanner(Scanner):
    """A draft's blanks are the text before and after all its words, each of which starts with its spaces."""

    def __init__(self, words: Words, dialect: Dialect) -> None:
        Scanner.__init__(self, words, dialect)
        self.lifts_offsets = False

    def read(self, data: bytes, draft: Draft) -> bool:
        if primitives.find_byte(data, 0, 0, len(data)) >= 0:
            return False
        at = primitives.find_byte(data, ord(">"), 0, len(data)) + 1
        draft.blanks.append(data[:at])
        while (closing := primitives.find(data, b"</word>", 2, at, len(data))) >= 0:
            end = closing + len(b"</word>")
            word = self._lifted(data, at, end, draft) if self.lifts_offsets else self.word(data, at, end)
            if word is None or len(draft.words) > self.most_words:
                return False
            draft.words.append(word)
            at = end
        draft.blanks.append(data[at:])
        return _after(data, b"</sentence>", _after_spaces(data, at)) == len(data)

    def _lifted(self, data: bytes, at: int, end: int, draft: Draft) -> Word | None:
        found = primitives.find(data, _LOW, 11, at, end)
        middle = _after_number(data, _LOW, found)
        stop = _after_number(data, _HIG, _after_spaces(data, middle)) if middle >= 0 else -1
        if stop < 0:
            return None
        offsets = data[found:stop]
        draft.offsets.append(offsets)
        while found >= 0:
            self.buffer.add_part(data, at, found)
            self.buffer.add(b"\0")
            at = found + len(offsets)
            found = primitives.find(data, offsets, 11, at, end)
        self.buffer.add_part(data, at, end)
        text = self.buffer.take()
        return self.word(text, 0, len(text))

    def plain_word(self, text: bytes) -> Word | None:
        start = _after(text, b'<word name="', _after_spaces(text, 0))
        quote = _after_value(text, start)
        at = _after(text, b'">', quote)
        if at < 0:
            return None
        has_holes = primitives.find_byte(text, 0, 0, len(text)) >= 0
        readings: list[Reading] = []
        while _after(text, b"</word>", _after_spaces(text, at)) < 0:
            at = self._add_reading(readings, text, at, has_holes)
            if at < 0:
                return None
        return (
            self.read_word(primitives.decoded(text, start, quote), readings, text, at) if readings else None
        )

    def _add_reading(self, readings: list[Reading], text: bytes, start: int, has_hole: bool) -> int:
        """The end of the <class> that follows, or -1."""
        lemma = _after(text, b'<class root="', _after_spaces(text, start))
        quote = _after_value(text, lemma)
        content = _after(text, b'">', quote)
        closing = primitives.find(text, b"</class>", 2, content, len(text)) if content >= 0 else -1
        if closing < 0 or has_hole != (primitives.find_byte(text, 0, content, closing) >= 0):
            return -1
        # Contents with their offsets in them never repeat, so there is no point in remembering them.
        if has_hole or primitives.find(text, _LOW, 11, content, closing) < 0:
            meaning = self.meaning(text, content, closing)
            choices = None if meaning is None else meaning.choices
        else:
            properties = read_properties(text[content:closing])
            choices = None if properties is None else [self.words.tags(properties, True)]
        if choices is None:
            return -1
        stop = closing + len(b"</class>")
        self.add_readings(readings, primitives.decoded(text, lemma, quote), choices, start, stop)
        return stop

    def read_gaps(self, draft: Draft) -> list[str]:
        gaps = []
        end: str | None = None
        for index in range(len(draft.originals)):
            low, high = offsets_of(draft.originals[index], draft.offsets[index] if draft.offsets else b"")
            gaps.append("" if touch(end, low) else " ")
            end = high
        return gaps

    def write(self, draft: Draft, output: Buffer) -> bool:
        spans = draft.spans
        if spans is not None and self.has_extras(draft):
            return False
        self.spell(draft, None if spans is None else self.style_of(draft))
        output.add(draft.blanks[0])
        for index in range(len(draft.words)):
            text = draft.words[index].shown or b""
            at = 0
            if draft.offsets:
                first, last = (index, index) if spans is None else spans[index]
                offsets = draft.offsets[first]
                if first != last:
                    offsets = joined_offsets(offsets, draft.offsets[last])
                while (hole := primitives.find_byte(text, 0, at, len(text))) >= 0:
                    output.add_part(text, at, hole)
                    output.add(offsets)
                    at = hole + 1
            output.add_part(text, at, len(text))
        output.add(draft.blanks[1])
        return True


def read_properties(content: bytes) -> tuple[tuple[str, str], ...] | None:
    """For what a <class> holds: plain <id> elements, and perhaps a last hole in the place of its offsets."""
    properties = []
    at = _after_spaces(content, 0)
    while (name := _after(content, b'<id atrib="', at)) >= 0:
        name_end = _after_value(content, name)
        value = _after(content, b'" value="', name_end)
        value_end = _after_value(content, value)
        at = _after(content, b'"/>', value_end)
        if at < 0:
            return None
        properties.append(
            (primitives.decoded(content, name, name_end), primitives.decoded(content, value, value_end))
        )
        at = _after_spaces(content, at)
    if at < len(content) and content[at] == 0:
        at = _after_spaces(content, at + 1)
        for pair in properties:
            if pair[0] in OFFSETS:
                return None
    return tuple(properties) if at == len(content) else None
