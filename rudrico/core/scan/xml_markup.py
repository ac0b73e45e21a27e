"""Reads XML item by item, in any spelling, and makes sure that it is well formed.

An item is a tag, a comment, a processing instruction or some text. Spaces before an item are skipped, so
`<a n='1'> <b/>x</a>` is a START_TAG, an EMPTY_TAG, CHARACTER_DATA and an END_TAG.

Whatever it accepts, lxml accepts and reads alike. It gives up, by saying -1, on everything else, and also on
what could mean something else in another place: a reference to an entity that a DTD would define, and a
namespace declaration. So the same bytes mean the same wherever the same prefixes are declared, and a scanner
may read them only once.

It lets the holes of xml_holes.py pass as characters, but not as parts of a name or of a reference.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints
from rudrico.core.scan import layout

# Each is far below lxml's own limit, which is then lxml's to report.
_LONGEST_NAME = 200
_LONGEST_TEXT = 1_000_000
_MOST_DEPTH = 25
_MOST_ATTRIBUTES = 50
_LONGEST_REFERENCE = len("&#x0010FFFF;")

_ENTITIES = {"amp": "&", "lt": "<", "gt": ">", "quot": '"', "apos": "'"}


def is_space(byte: int) -> bool:
    return byte in b" \t\r\n"


def after_spaces(data: bytes, at: int) -> int:
    while at < len(data) and is_space(data[at]):
        at += 1
    return at


def before_spaces(data: bytes, at: int, earliest: int) -> int:
    while at > earliest and is_space(data[at - 1]):
        at -= 1
    return at


def is_in_name(byte: int) -> bool:
    """A name can have it. Any byte of a character beyond ASCII counts."""
    return primitives.is_alphanumeric(byte) or byte in b"_-.:" or byte > ord("\x7f")


def spells(data: bytes, start: int, stop: int, wanted: bytes) -> bool:
    return stop - start == len(wanted) and primitives.stands_at(data, wanted, start)


def _are_alike(data: bytes, start: int, stop: int, other_start: int, other_stop: int) -> bool:
    return stop - start == other_stop - other_start and primitives.repeats(data, start, stop, other_start)


def _has_only_letters_beyond_ascii(name: str) -> bool:
    """XML allows all the letters from À on in a name."""
    for character in name:
        if not (character <= "z" or (character >= "À" and character.isalpha())):
            return False
    return True


def _referenced(name: str) -> str:
    """The character that `&name;` stands for, or nothing."""
    if name.startswith("#x") and name[2:] and not name[2:].strip("0123456789abcdefABCDEF"):
        code = int(name[2:], 16)
    elif name.startswith("#") and name[1:] and not name[1:].strip("0123456789"):
        code = int(name[1:])
    else:
        return _ENTITIES.get(name, "")
    # The production Char of XML 1.0.
    is_allowed = 0x20 <= code <= 0xD7FF or 0xE000 <= code <= 0xFFFD or 0x10000 <= code <= 0x10FFFF
    return chr(code) if is_allowed or code in (ord("\t"), ord("\n"), ord("\r")) else ""


def _are_characters(data: bytes, start: int, stop: int, is_literal: bool) -> bool:
    """Whether XML can hold this text. In a literal one, such as a comment, `<` and `&` mean nothing."""
    if stop < start or stop - start > _LONGEST_TEXT:
        return False
    for at in range(start, stop):
        byte = data[at]
        if ord("<") < byte < ord(b"\xef"):
            continue  # most bytes are letters
        if byte < ord(" "):
            if byte != layout.HOLE_MARK and not is_space(byte):
                return False
        elif byte == ord(b"\xef"):
            is_fffe = primitives.stands_at(data, b"\xef\xbf\xbe", at)
            if is_fffe or primitives.stands_at(data, b"\xef\xbf\xbf", at):
                return False
        elif byte in b"<&" and not is_literal:
            semicolon = primitives.find_byte(data, ord(";"), at, min(stop, at + _LONGEST_REFERENCE))
            if byte == ord("<") or semicolon < 0:
                return False
            if not _referenced(primitives.decoded(data, at + 1, semicolon)):
                return False
    return True


def _value(data: bytes, start: int, stop: int) -> str:
    text = primitives.decoded(data, start, stop)
    for at in range(start, stop):
        if data[at] in b"&\t\r\n":
            return _normalised(text)
    return text


def _normalised(text: str) -> str:
    """What an attribute's text means: a line end or a tab is a space, and a reference is its character."""
    parts = text.replace("\r\n", " ").replace("\r", " ").replace("\n", " ").replace("\t", " ").split("&")
    for index in range(1, len(parts)):
        name, _, rest = parts[index].partition(";")
        parts[index] = _referenced(name) + rest
    return "".join(parts)


class MarkupReader:
    """Its fields describe the last item. All the items since `begin` must be from the same data."""

    def __init__(self) -> None:
        self.prefixes: frozenset[bytes] = frozenset()
        self._open_starts = Ints(_MOST_DEPTH)
        self._open_stops = Ints(_MOST_DEPTH)
        self._attributes = Ints(layout.ATTRIBUTE_CELLS * _MOST_ATTRIBUTES)
        self.depth = 0
        self.kind = layout.CHARACTER_DATA
        self.start = 0
        self.name_start = 0
        self.name_stop = 0
        self._local_start = 0
        self._last_part_start = 0
        self.attribute_count = 0

    def begin(self) -> None:
        self.depth = 0

    def accepts(self, content: bytes) -> bool:
        """Whether an element can certainly hold this. It has no holes, so a NUL is an error."""
        if primitives.find_byte(content, layout.HOLE_MARK, 0, len(content)) >= 0:
            return False
        data = b"<_>" + content + b"</_>"
        self.begin()
        at = self.read(data, 0)
        while at >= 0 and self.depth:
            at = self.read(data, at)
        return at == len(data)

    def read(self, data: bytes, at: int) -> int:
        """The end of the next item, or -1."""
        at = after_spaces(data, at)
        self.start = at
        if at + 1 >= len(data):
            return -1
        if data[at] != ord("<"):
            return self._text(data, at)
        if data[at + 1] == ord("/"):
            return self._end_tag(data, at)
        if data[at + 1] == ord("!"):
            return self._comment_or_cdata(data, at)
        if data[at + 1] == ord("?"):
            return self._instruction(data, at)
        end = self.start_tag(data, at)
        return end if end >= 0 and self.has_known_names(data, False) else -1

    def _text(self, data: bytes, at: int) -> int:
        self.kind = layout.CHARACTER_DATA
        end = primitives.find_byte(data, ord("<"), at, len(data))
        if not _are_characters(data, at, end, False):
            return -1
        return end if primitives.find(data, b"]]>", ord("]"), at, end) < 0 else -1

    def _comment_or_cdata(self, data: bytes, at: int) -> int:
        if primitives.stands_at(data, b"<!--", at):
            self.kind = layout.COMMENT
            closing = primitives.find(data, b"--", ord("-"), at + len(b"<!--"), len(data))
            if closing < 0 or not primitives.stands_at(data, b"-->", closing):
                return -1
        elif primitives.stands_at(data, b"<![CDATA[", at):
            self.kind = layout.CHARACTER_DATA
            closing = primitives.find(data, b"]]>", ord("]"), at, len(data))
        else:
            return -1
        return closing + len(b"-->") if _are_characters(data, at, closing, True) else -1

    def _instruction(self, data: bytes, at: int) -> int:
        self.kind = layout.INSTRUCTION
        start = at + len(b"<?")
        stop = self._name_stop(data, start)
        if stop < 0 or self._last_part_start != start or data[start:stop].lower().startswith(b"xml"):
            return -1
        closing = primitives.find(data, b"?>", ord("?"), stop, len(data))
        if not _are_characters(data, stop, closing, True):
            return -1
        return closing + len(b"?>") if closing == stop or is_space(data[stop]) else -1

    def _end_tag(self, data: bytes, at: int) -> int:
        self.kind = layout.END_TAG
        if not self.depth:
            return -1
        self.depth -= 1
        self.name_start = self._open_starts.cells[self.depth]
        self.name_stop = self._open_stops.cells[self.depth]
        at += len(b"</")
        if not primitives.repeats(data, self.name_start, self.name_stop, at):
            return -1
        at = after_spaces(data, at + self.name_stop - self.name_start)
        return at + 1 if at < len(data) and data[at] == ord(">") else -1

    def start_tag(self, data: bytes, at: int) -> int:
        """As `read`, for a tag that is known to start here. It leaves `has_known_names` to the caller."""
        self.name_start = at + len(b"<")
        self.name_stop = self._name_stop(data, self.name_start)
        self._local_start = self._last_part_start
        self.attribute_count = 0
        at = self.name_stop
        while at >= 0:
            spaces_stop = after_spaces(data, at)
            if spaces_stop == len(data):
                break
            if data[spaces_stop] == ord("/") and primitives.stands_at(data, b"/>", spaces_stop):
                self.kind = layout.EMPTY_TAG
                return spaces_stop + len(b"/>")
            if data[spaces_stop] == ord(">") and self.depth < _MOST_DEPTH:
                self.kind = layout.START_TAG
                self._open_starts.cells[self.depth] = self.name_start
                self._open_stops.cells[self.depth] = self.name_stop
                self.depth += 1
                return spaces_stop + len(b">")
            at = self._attribute(data, spaces_stop) if spaces_stop > at else -1
        return -1

    def _attribute(self, data: bytes, start: int) -> int:
        """Notes the one that starts here, and gives its end; or -1."""
        name_stop = self._name_stop(data, start)
        if name_stop < 0 or self.attribute_count == _MOST_ATTRIBUTES:
            return -1
        equals = after_spaces(data, name_stop)
        if equals == len(data) or data[equals] != ord("="):
            return -1
        quote = after_spaces(data, equals + 1)
        if quote == len(data) or data[quote] not in b"\"'":
            return -1
        value_stop = primitives.find_byte(data, data[quote], quote + 1, len(data))
        if not _are_characters(data, quote + 1, value_stop, False):
            return -1
        record = layout.ATTRIBUTE_CELLS * self.attribute_count
        self._attributes.cells[record + layout.NAME_START] = start
        self._attributes.cells[record + layout.LOCAL_START] = self._last_part_start
        self._attributes.cells[record + layout.NAME_STOP] = name_stop
        self._attributes.cells[record + layout.VALUE_START] = quote + 1
        self._attributes.cells[record + layout.VALUE_STOP] = value_stop
        self.attribute_count += 1
        return value_stop + 1

    def _name_stop(self, data: bytes, start: int) -> int:
        """The end of the name that starts here, with at most one prefix; or -1."""
        stop = start
        part_start = start
        is_ascii = True
        while stop < len(data) and is_in_name(data[stop]):
            byte = data[stop]
            if stop == part_start and (primitives.is_digit(byte) or byte in b"-.:"):
                return -1
            stop += 1
            if byte == ord(":"):
                if part_start != start:
                    return -1
                part_start = stop
            is_ascii = is_ascii and primitives.is_visible_ascii(byte)
        if stop == part_start or stop - start > _LONGEST_NAME:
            return -1
        self._last_part_start = part_start
        return (
            stop if is_ascii or _has_only_letters_beyond_ascii(primitives.decoded(data, start, stop)) else -1
        )

    def _field(self, attribute: int, field: int) -> int:
        return self._attributes.cells[layout.ATTRIBUTE_CELLS * attribute + field]

    def has_known_names(self, data: bytes, may_declare: bool) -> bool:
        """Whether all the tag's prefixes are declared, and no two of its attributes could be the same one."""
        if not self._has_known_prefix(data, self.name_start, self._local_start):
            return False
        for attribute in range(self.attribute_count):
            start = self._field(attribute, layout.NAME_START)
            local = self._field(attribute, layout.LOCAL_START)
            if data[start] == ord("x") and primitives.stands_at(data, b"xmlns", start):
                if not may_declare:
                    return False
            elif not self._has_known_prefix(data, start, local) or self._repeats_a_name(data, attribute):
                return False
        return True

    def _has_known_prefix(self, data: bytes, start: int, local_start: int) -> bool:
        if local_start == start:
            return True
        colon = local_start - 1
        return spells(data, start, colon, b"xml") or primitives.sliced(data, start, colon) in self.prefixes

    def _repeats_a_name(self, data: bytes, attribute: int) -> bool:
        """Two prefixes may stand for one namespace, so all prefixes are taken to be alike."""
        start = self._field(attribute, layout.NAME_START)
        stop = self._field(attribute, layout.NAME_STOP)
        local = self._field(attribute, layout.LOCAL_START)
        for earlier in range(attribute):
            other_start = self._field(earlier, layout.NAME_START)
            other_stop = self._field(earlier, layout.NAME_STOP)
            other_local = self._field(earlier, layout.LOCAL_START)
            are_prefixed_alike = (local == start) == (other_local == other_start)
            if are_prefixed_alike and _are_alike(data, local, stop, other_local, other_stop):
                return True
        return False

    def declarations(self, data: bytes) -> str:
        """The tag's namespace declarations as they are written, each after a space."""
        text = ""
        for attribute in range(self.attribute_count):
            start = self._field(attribute, layout.NAME_START)
            if primitives.stands_at(data, b"xmlns", start):
                text += " " + primitives.decoded(data, start, self._field(attribute, layout.VALUE_STOP) + 1)
        return text

    def starts_element(self) -> bool:
        return self.kind in (layout.START_TAG, layout.EMPTY_TAG)

    def prefix(self, data: bytes) -> bytes:
        """That of a start tag's name, with its colon; or nothing."""
        return primitives.sliced(data, self.name_start, self._local_start)

    def is_named(self, data: bytes, local_name: bytes) -> bool:
        """For a start tag, whatever its prefix is."""
        return spells(data, self._local_start, self.name_stop, local_name)

    def attribute(self, data: bytes, name: bytes) -> str | None:
        """Its value, if the tag has it."""
        for attribute in range(self.attribute_count):
            start = self._field(attribute, layout.NAME_START)
            if spells(data, start, self._field(attribute, layout.NAME_STOP), name):
                value_start = self._field(attribute, layout.VALUE_START)
                return _value(data, value_start, self._field(attribute, layout.VALUE_STOP))
        return None
