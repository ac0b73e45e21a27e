"""Lifts out of a word of XML what would make its text unique, and puts that back when it is written.

A word is looked up by its text. But its offsets, or an `id`, differ at every occurrence. Nearly all such
things have a digit, so the lifter takes out each run of letters and digits that has one, and leaves a hole.
What is left is the word's skeleton, which is the same at every occurrence:

    <word id="w7" name="casa"><class root="casa"><id atrib="LOW" value="21"/><id atrib="HIG" value="24"/>
    <word id="␀C" name="casa"><class root="casa"><id atrib="LOW" value="␀A"/><id atrib="HIG" value="␀B"/>
    lifted: `21 24 w7 `

The offsets always have the first two holes, so that a new word can inherit them. Any other run that is lifted
is called a serial. A run stays in if rules can see it, as in a surface or a tag, or if it is part of a name.

The lifter only guesses where it is, from the nearest quote or bracket. That is safe, because xml_words.py
reads each distinct skeleton in full, and refuses it unless every hole stands where any letters and digits are
harmless. The mark of a hole is a NUL, which XML itself cannot hold.
"""

from __future__ import annotations

from rudrico.core.base import primitives
from rudrico.core.base.integers import Ints
from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft
from rudrico.core.scan import layout, xml_markup
from rudrico.model import HIGH, LOW

_HOLES = [chr(layout.HOLE_MARK) + chr(layout.FIRST_HOLE_LETTER + hole) for hole in range(layout.MOST_HOLES)]
# The last two properties of a reading in a skeleton.
OFFSET_HOLES = ((LOW, _HOLES[layout.LOW_HOLE]), (HIGH, _HOLES[layout.HIGH_HOLE]))

_LOW = LOW.encode()
_HIGH = HIGH.encode()
_USUAL_LOW = _LOW + b'" value="'
_USUAL_HIGH = _HIGH + b'" value="'
_LONGEST_TAG = 200  # how far from a value the name of its property is looked for


class Lifter:
    def __init__(self) -> None:
        self._starts = Ints(layout.MOST_HOLES)
        self._stops = Ints(layout.MOST_HOLES)
        self._hole_count = 0
        self._lifted = Buffer()

    def lift(self, data: bytes, start: int, stop: int, skeleton: Buffer) -> bytes:
        """Adds the skeleton of the word in this range. Gives the text of each hole, followed by a space."""
        self._hole_count = layout.FIRST_SERIAL_HOLE
        for hole in range(self._hole_count):
            self._starts.cells[hole] = 0
            self._stops.cells[hole] = 0
        target = skeleton.room_for(layout.HOLE_BYTES * (stop - start))
        size = skeleton.size
        copied = start
        at = start
        kind = layout.NO_HOLE
        while (run_start := primitives.find_digit(data, at, stop)) >= 0:
            run_stop = run_start + 1
            while run_stop < stop and primitives.is_alphanumeric(data[run_stop]):
                run_stop += 1
            while run_start > at and primitives.is_alphanumeric(data[run_start - 1]):
                run_start -= 1
            kind = _kind_of_run(data, at, run_start, kind)
            hole = self._hole_for(kind, data, run_start, run_stop)
            if hole != layout.NO_HOLE:
                size = primitives.copy_bytes(target, size, data, copied, run_start)
                target[size] = layout.HOLE_MARK
                target[size + 1] = layout.FIRST_HOLE_LETTER + hole
                size += layout.HOLE_BYTES
                copied = run_stop
            at = run_stop
        skeleton.size = primitives.copy_bytes(target, size, data, copied, stop)
        return self._texts_of_holes(data, stop - start)

    def _texts_of_holes(self, data: bytes, most_bytes: int) -> bytes:
        target = self._lifted.room_for(most_bytes + self._hole_count)
        size = 0
        for hole in range(self._hole_count):
            size = primitives.copy_bytes(
                target, size, data, self._starts.cells[hole], self._stops.cells[hole]
            )
            target[size] = ord(" ")
            size += 1
        return primitives.first_bytes(target, size)

    def _hole_for(self, kind: int, data: bytes, start: int, stop: int) -> int:
        if kind == layout.NO_HOLE or (data[start - 1] == ord("#") and data[start - 2] == ord("&")):
            return layout.NO_HOLE
        hole = kind
        if kind == layout.SERIAL:
            if self._hole_count == layout.MOST_HOLES:
                return layout.NO_HOLE
            hole = self._hole_count
            self._hole_count += 1
        elif self._stops.cells[hole]:  # an earlier reading had this offset, and they must agree
            has_its_length = self._stops.cells[hole] - self._starts.cells[hole] == stop - start
            agrees = has_its_length and primitives.repeats(data, start, stop, self._starts.cells[hole])
            return hole if agrees else layout.NO_HOLE
        self._starts.cells[hole] = start
        self._stops.cells[hole] = stop
        return hole


def _kind_of_run(data: bytes, earliest: int, start: int, earlier_kind: int) -> int:
    """An offset's hole, SERIAL or NO_HOLE. The run before ends at `earliest`."""
    if _follows(data, start, _USUAL_LOW):
        return layout.LOW_HOLE
    if _follows(data, start, _USUAL_HIGH):
        return layout.HIGH_HOLE
    for at in range(start - 1, earliest - 1, -1):
        byte = data[at]
        if byte in b"\"'":
            return _kind_of_value(data, at)
        if byte == ord(">"):
            return layout.SERIAL
        if byte == ord("<"):
            return layout.SERIAL if data[at + 1] == ord("!") else layout.NO_HOLE
    return earlier_kind


def _follows(data: bytes, at: int, wanted: bytes) -> bool:
    start = at - len(wanted)
    return start >= 0 and data[start] == wanted[0] and primitives.stands_at(data, wanted, start)


def _kind_of_value(data: bytes, quote: int) -> int:
    """For a run after this quote."""
    equals = xml_markup.before_spaces(data, quote, 0) - 1
    if equals < 0 or data[equals] != ord("="):
        return layout.NO_HOLE  # the quote ends a value, so the run is in a name
    stop = xml_markup.before_spaces(data, equals, 0)
    start = stop
    while start > 0 and xml_markup.is_in_name(data[start - 1]):
        start -= 1
    if xml_markup.spells(data, start, stop, b"value"):
        return _kind_of_property(data, start)
    is_read = (
        xml_markup.spells(data, start, stop, b"name")
        or xml_markup.spells(data, start, stop, b"root")
        or xml_markup.spells(data, start, stop, b"atrib")
    )
    return layout.NO_HOLE if is_read else layout.SERIAL


def _kind_of_property(data: bytes, at: int) -> int:
    """By the name that the tag around this place gives, before or after its value."""
    start = at
    while start > max(0, at - _LONGEST_TAG) and data[start] != ord("<"):
        start -= 1
    stop = max(at, primitives.find_byte(data, ord(">"), at, min(len(data), at + _LONGEST_TAG)))
    if primitives.find(data, _LOW, _LOW[0], start, stop) >= 0:
        return layout.LOW_HOLE
    if primitives.find(data, _HIGH, _HIGH[0], start, stop) >= 0:
        return layout.HIGH_HOLE
    return layout.NO_HOLE


def offset_hole_count(skeleton: bytes) -> int:
    count = 0
    at = 0
    while (mark := primitives.find_byte(skeleton, layout.HOLE_MARK, at, len(skeleton))) >= 0:
        count += skeleton[mark + 1] - layout.FIRST_HOLE_LETTER < layout.FIRST_SERIAL_HOLE
        at = mark + layout.HOLE_BYTES
    return count


def has_offsets(lifted: bytes) -> bool:
    return lifted[0] != ord(" ")


def has_lifted_offsets(draft: Draft) -> bool:
    """Either all its words have, or none."""
    return len(draft.lifted) > 0 and has_offsets(draft.lifted[0])


def offsets_in(lifted: bytes) -> tuple[str, str]:
    """Its LOW and its HIG."""
    texts = lifted.decode().split(" ")
    return texts[layout.LOW_HOLE], texts[layout.HIGH_HOLE]


def fill(skeleton: bytes, of_first: bytes, of_last: bytes, of_source: bytes, output: Buffer) -> None:
    """Writes a word with what was lifted out of three of the words read.

    Its LOW is that of the first word that it stands for, and its HIG that of the last. Its serials are those
    of the word whose markup it has. For most words, these three are one.
    """
    at = 0
    while (mark := primitives.find_byte(skeleton, layout.HOLE_MARK, at, len(skeleton))) >= 0:
        hole = skeleton[mark + 1] - layout.FIRST_HOLE_LETTER
        lifted = of_source
        if hole == layout.LOW_HOLE:
            lifted = of_first
        elif hole == layout.HIGH_HOLE:
            lifted = of_last
        target = output.room_for(mark - at + len(lifted))
        size = primitives.copy_bytes(target, output.size, skeleton, at, mark)
        start = _start_of_text(hole, lifted)
        while lifted[start] != ord(" "):
            target[size] = lifted[start]
            size += 1
            start += 1
        output.size = size
        at = mark + layout.HOLE_BYTES
    output.add_range(skeleton, at, len(skeleton))


def write_filled(text: bytes, draft: Draft, first: int, last: int, owner: int, output: Buffer) -> None:
    """As `fill`, given the indexes of those three words. The draft may have nothing lifted from it."""
    if draft.lifted:
        fill(text, draft.lifted[first], draft.lifted[last], draft.lifted[owner], output)
    else:
        output.add(text)


def _start_of_text(hole: int, lifted: bytes) -> int:
    at = 0
    while hole:
        hole -= lifted[at] == ord(" ")
        at += 1
    return at
