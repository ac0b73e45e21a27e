"""The plainest XML: double quotes, and no entities, comments, prefixes or other attributes within a word.

    <word name="casa"><class root="casa"><id atrib="CAT" value="nou"/></class></word>

Only spaces may differ from that. A word's text starts with the spaces before it, so indentation is kept for
free. A draft has two blanks, which are the sentence's start tag and its end tag.

The properties LOW and HIG give a word's place in the text, and would make every word's text unique. So on
request they are lifted out of it, and kept in the draft's `offsets`. A NUL, which XML cannot hold, marks each
hole.

The helpers give the place after what they looked for, or -1. A failure passes on through later calls, so a
row of them needs one check at its end.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft, Reading, Vocab, Word
from rudrico.core.scan.pieces import QuickCutter
from rudrico.core.scan.scanner import Dialect, Scanner
from rudrico.model import HIGH, LOW, OFFSETS

_LOW_OPENING = f'<id atrib="{LOW}" value="'.encode()
_HIGH_OPENING = f'<id atrib="{HIGH}" value="'.encode()
_LOW_INITIAL = ord(LOW[0])  # the rarest byte of its opening
_HOLE = 0
_MOST_DIGITS = 40  # in two offsets together. Python is slow to read a huge number, or refuses it.


def _after_spaces(data: bytes, at: int) -> int:
    while at < len(data) and data[at] in b" \t\r\n":
        at += 1
    return at


def _after(data: bytes, wanted: bytes, at: int) -> int:
    return at + len(wanted) if at >= 0 and primitives.stands_at(data, wanted, at) else -1


def _value_end(data: bytes, at: int) -> int:
    """The quote that ends an attribute's value, if that needs no unescaping."""
    while 0 <= at < len(data):
        byte = data[at]
        if byte == ord('"'):
            return at
        # U+FFFE and U+FFFF, which XML forbids, start so in UTF-8.
        may_be_forbidden = byte == ord(b"\xef") and primitives.stands_at(data, b"\xef\xbf", at)
        if byte < ord(" ") or byte in b"<&" or may_be_forbidden:
            break
        at += 1
    return -1


def _after_number(data: bytes, opening: bytes, at: int) -> int:
    """Past an <id> whose value is a number."""
    start = _after(data, opening, at)
    at = start
    while 0 <= at < len(data) and primitives.is_digit(data[at]):
        at += 1
    return _after(data, b'"/>', at) if at > start else -1


def joined_offsets(first: bytes, last: bytes) -> bytes:
    """The LOW of one word's lifted offsets, and the HIG of another's."""
    return first[: first.index(_HIGH_OPENING)] + last[last.index(_HIGH_OPENING) :]


def lifted_values(offsets: bytes) -> tuple[str, str]:
    _, low, _, high = offsets.decode().split('"')[1::2]  # what is in quotes: each name, and then its value
    return low, high


def touch(high: str | None, low: str | None) -> bool:
    """Whether a word starts right after another's last character."""
    if not (high and low and high.isdecimal() and low.isdecimal()) or len(high) + len(low) > _MOST_DIGITS:
        return False
    return int(low) == int(high) + 1


def _offsets_of(word: Word, lifted: bytes) -> tuple[str | None, str | None]:
    if lifted:
        return lifted_values(lifted)
    first_values = dict(reversed(word.readings[0].tags.properties)) if word.readings else {}
    return first_values.get(LOW), first_values.get(HIGH)


class XmlQuickCutter(QuickCutter):
    def sentence_end(self, data: bytes, at: int) -> int:
        """It gives up wherever a `>` or the word `sentence` might not be what it seems."""
        self.start = _after_spaces(data, at)
        at = _after(data, b"<sentence", self.start)
        if at < 0 or at == len(data) or data[at] not in b" >":
            return -1
        tag_end = primitives.find_byte(data, ord(">"), at, len(data))
        if tag_end < 0 or data[tag_end - 1] == ord("/"):
            return -1
        is_in_quotes = primitives.count_byte(data, ord('"'), at, tag_end) % 2 == 1
        if is_in_quotes or primitives.count_bytes(data, ord("<"), ord("'"), ord("\0"), at, tag_end):
            return -1
        name = primitives.find(data, b"sentence", ord("n"), tag_end, len(data))
        end = _after(data, b"</sentence>", name - len(b"</"))
        if end < 0 or primitives.find(data, b"<!", ord("!"), tag_end, end) >= 0:
            return -1
        return end if primitives.find(data, b"<?", ord("?"), tag_end, end) < 0 else -1


class XmlScanner(Scanner):
    def __init__(self, vocab: Vocab, dialect: Dialect) -> None:
        Scanner.__init__(self, vocab, dialect)
        self.lifts_offsets = False

    def read(self, data: bytes, draft: Draft) -> bool:
        if primitives.find_byte(data, _HOLE, 0, len(data)) >= 0:
            return False
        at = primitives.find_byte(data, ord(">"), 0, len(data)) + 1
        draft.blanks.append(data[:at])
        while (closing := primitives.find(data, b"</word>", ord("w"), at, len(data))) >= 0:
            end = closing + len(b"</word>")
            word = self._lifted(data, at, end, draft) if self.lifts_offsets else self.word(data, at, end)
            if word is None or len(draft.words) > self.most_words:
                return False
            draft.words.append(word)
            at = end
        draft.blanks.append(data[at:])
        return _after(data, b"</sentence>", _after_spaces(data, at)) == len(data)

    def _lifted(self, data: bytes, at: int, end: int, draft: Draft) -> Word | None:
        """The word with a hole wherever its first offsets stand. None if it has none."""
        place = primitives.find(data, _LOW_OPENING, _LOW_INITIAL, at, end)
        after_low = _after_number(data, _LOW_OPENING, place)
        stop = _after_number(data, _HIGH_OPENING, _after_spaces(data, after_low)) if after_low >= 0 else -1
        if stop < 0:
            return None
        offsets = data[place:stop]
        draft.offsets.append(offsets)
        while place >= 0:
            self.buffer.add_range(data, at, place)
            self.buffer.add(b"\0")
            at = place + len(offsets)
            place = primitives.find(data, offsets, _LOW_INITIAL, at, end)
        self.buffer.add_range(data, at, end)
        text = self.buffer.take()
        return self.word(text, 0, len(text))

    def plain_word(self, text: bytes) -> Word | None:
        surface = _after(text, b'<word name="', _after_spaces(text, 0))
        surface_end = _value_end(text, surface)
        at = _after(text, b'">', surface_end)
        if at < 0:
            return None
        has_holes = primitives.find_byte(text, _HOLE, 0, len(text)) >= 0
        readings: list[Reading] = []
        while _after(text, b"</word>", _after_spaces(text, at)) < 0:
            at = self._add_reading(readings, text, at, has_holes)
            if at < 0:
                return None
        if not readings:
            return None
        return self.read_word(primitives.decoded(text, surface, surface_end), readings, text, at)

    def _add_reading(self, readings: list[Reading], text: bytes, start: int, has_hole: bool) -> int:
        """The end of the <class> that follows, or -1. Either all of a word's have a hole, or none."""
        lemma = _after(text, b'<class root="', _after_spaces(text, start))
        lemma_end = _value_end(text, lemma)
        content = _after(text, b'">', lemma_end)
        closing = primitives.find(text, b"</class>", ord("c"), content, len(text)) if content >= 0 else -1
        if closing < 0 or has_hole != (primitives.find_byte(text, _HOLE, content, closing) >= 0):
            return -1
        if has_hole or primitives.find(text, _LOW_OPENING, _LOW_INITIAL, content, closing) < 0:
            meaning = self.meaning(text, content, closing)
            choices = None if meaning is None else meaning.choices
        else:  # a content with its offsets in it never comes again, so there is no point in remembering it
            properties = read_properties(text[content:closing])
            choices = None if properties is None else [self.vocab.tags(properties, True)]
        if choices is None:
            return -1
        stop = closing + len(b"</class>")
        self.add_readings(readings, primitives.decoded(text, lemma, lemma_end), choices, start, stop)
        return stop

    def read_gaps(self, draft: Draft) -> list[str]:
        gaps = []
        previous_high: str | None = None
        for index in range(len(draft.originals)):
            low, high = _offsets_of(draft.originals[index], draft.offsets[index] if draft.offsets else b"")
            gaps.append("" if touch(previous_high, low) else " ")
            previous_high = high
        return gaps

    def write(self, draft: Draft, output: Buffer) -> bool:
        spans = draft.spans
        if spans is not None and self.has_extras(draft):
            return False
        self.spell(draft)
        start_tag, end_tag = draft.blanks
        output.add(start_tag)
        for index in range(len(draft.words)):
            text = draft.words[index].output or b""
            at = 0
            if draft.offsets:
                first, last = (index, index) if spans is None else spans[index]
                offsets = draft.offsets[first]
                if first != last:
                    offsets = joined_offsets(offsets, draft.offsets[last])
                while (hole := primitives.find_byte(text, _HOLE, at, len(text))) >= 0:
                    output.add_range(text, at, hole)
                    output.add(offsets)
                    at = hole + 1
            output.add_range(text, at, len(text))
        output.add(end_tag)
        return True


def read_properties(content: bytes) -> tuple[tuple[str, str], ...] | None:
    """For what a <class> holds: plain <id> elements, and perhaps a last hole in the place of its offsets."""
    properties = []
    at = _after_spaces(content, 0)
    while (name := _after(content, b'<id atrib="', at)) >= 0:
        name_end = _value_end(content, name)
        value = _after(content, b'" value="', name_end)
        value_end = _value_end(content, value)
        at = _after(content, b'"/>', value_end)
        if at < 0:
            return None
        properties.append(
            (primitives.decoded(content, name, name_end), primitives.decoded(content, value, value_end))
        )
        at = _after_spaces(content, at)
    if at < len(content) and content[at] == _HOLE:
        at = _after_spaces(content, at + 1)
        for property_name, _ in properties:
            if property_name in OFFSETS:
                return None
    return tuple(properties) if at == len(content) else None
