"""Words as a Constraint Grammar sees them.

    "<casas>"                a Cohort, in a Window
        "casa" n f pl        a CgReading, whose text is a ReadingLine
        "casar" vblex pri    another

Text is shared, and state is not. A `CohortPrototype` and its lines are made once for each distinct word, and
a line's text never changes: a rule that retags a reading gives it another line. So what has been worked out
for a line serves wherever the word comes again. Each occurrence has only its own `Cohort` and small
`CgReading`s.
"""

from __future__ import annotations

from rudrico import limits
from rudrico.core.base.vocab import Draft, Word
from rudrico.core.cg import layout
from rudrico.model import Layout

TYPE_CHECKING = False  # importing typing takes a tenth of a short run
if TYPE_CHECKING:
    from typing import Any

    from rudrico.core.cg.rules import CgRule

_MOST_READINGS = limits.COHORT_READINGS
_MOST_SUBREADINGS = limits.SUBREADING_DEPTH


class ReadingLine:
    def __init__(self, baseform: str, tags: tuple[str, ...], spelling: str | None = None) -> None:
        self.wordform = ""
        self.baseform = baseform
        self.tags = tags
        self.mapping = ""
        self.tags_after_mapping = 0
        self.spelling = spelling
        self.text: str | None = None
        self._known_code = 0
        self.generation = -1
        self.number = -1
        self.met_tags = -1
        self.class_at = -1
        self.by_rule: dict[int, ReadingLine] | None = None
        self.by_mapping: dict[str, ReadingLine] | None = None
        self.by_subreading: dict[int, ReadingLine] | None = None

    def with_tags(self, baseform: str, tags: tuple[str, ...], mapping: str) -> ReadingLine:
        """A new line under the same wordform."""
        line = ReadingLine(baseform, tags, self.spelling if baseform == self.baseform else None)
        line.wordform = self.wordform
        line.mapping = mapping
        return line

    def with_mapping(self, mapping: str) -> ReadingLine:
        if self.by_mapping is None:
            self.by_mapping = {}
        line = self.by_mapping.get(mapping)
        if line is None:
            line = self.by_mapping[mapping] = self.with_tags(self.baseform, self.tags, mapping)
        return line

    def new_reading(self, print_order: int, owner: int) -> CgReading:
        reading = CgReading.__new__(CgReading)
        reading.line = self
        reading.subreading = None
        reading.class_at = -1
        reading.print_order = print_order
        reading.owner = owner
        reading.is_mapped = False
        reading.is_protected = False
        reading.is_magic = False
        reading.is_marked = False
        reading.hits = None
        return reading

    def new_magic_reading(self) -> CgReading:
        """It lets rules see the wordform of a cohort that has no reading."""
        reading = self.new_reading(layout.READING_DISTANCE, -1)
        reading.is_magic = True
        return reading

    def texts(self) -> tuple[str, ...]:
        """All that a grammar's tags can match."""
        if self.baseform:
            return (self.wordform, self.baseform, *self.all_tags())
        return (self.wordform, *self.all_tags())

    def has_text(self, text: str) -> bool:
        return text == self.baseform or text == self.wordform or text == self.mapping or text in self.tags

    def all_tags(self) -> tuple[str, ...]:
        if not self.mapping:
            return self.tags
        at = len(self.tags) - self.tags_after_mapping
        return (*self.tags[:at], self.mapping, *self.tags[at:])

    def equals(self, other: ReadingLine) -> bool:
        """The order of tags makes no difference, and nor does a repeated one."""
        if self is other:
            return True
        if self._code() != other._code() or self.baseform != other.baseform or self.mapping != other.mapping:
            return False
        return self.tags == other.tags or set(self.tags) == set(other.tags)

    def _code(self) -> int:
        """A hash code that equal lines share. It tells most others apart at once."""
        if not self._known_code:
            self._known_code = hash((self.baseform, self.mapping, frozenset(self.tags)))
        return self._known_code


class CgReading:
    """A reading at work, or a sub-reading. `ReadingLine.new_reading` makes one."""

    line: ReadingLine
    subreading: CgReading | None
    class_at: int
    print_order: int
    owner: int
    is_mapped: bool
    is_protected: bool
    is_magic: bool
    is_marked: bool
    hits: list[CgRule] | None

    def copy(self) -> CgReading:
        copy = CgReading.__new__(CgReading)
        copy.line = self.line
        copy.subreading = None if self.subreading is None else self.subreading.copy()
        copy.class_at = self.class_at
        copy.print_order = self.print_order
        copy.owner = self.owner
        copy.is_mapped = self.is_mapped
        copy.is_protected = self.is_protected
        copy.is_magic = self.is_magic
        copy.is_marked = self.is_marked
        copy.hits = None if self.hits is None else self.hits[:]
        return copy

    def lines(self) -> list[ReadingLine]:
        """Its line, and then those of its sub-readings."""
        lines = []
        level: CgReading | None = self
        while level is not None:
            lines.append(level.line)
            level = level.subreading
        return lines

    def content(self, with_mapping: bool) -> tuple[object, ...]:
        """The same for readings whose lines are equal. The mapping tags of sub-readings always count."""
        line = self.line
        content: list[object] = [line.baseform, frozenset(line.tags), line.mapping if with_mapping else ""]
        level = self.subreading
        while level is not None:
            content += [level.line.baseform, frozenset(level.line.tags), level.line.mapping]
            level = level.subreading
        return tuple(content)


class OversizedWord(Exception):
    """Beyond the limits, rules would be slow, and a chain of sub-readings could overflow the stack."""


def check_size(reading_count: int, depth: int) -> None:
    """`depth` is how many sub-readings a reading has."""
    if reading_count > _MOST_READINGS:
        raise OversizedWord(f"a word has more than a grammar's limit of {_MOST_READINGS:,} readings")
    if depth > _MOST_SUBREADINGS:
        raise OversizedWord(
            f"a reading has more than a grammar's limit of {_MOST_SUBREADINGS:,} sub-readings"
        )


class CohortPrototype:
    """What all the cohorts of one word start from."""

    def __init__(
        self, surface: str, static_tags: tuple[str, ...], lines: list[list[ReadingLine]], text: str, note: Any
    ) -> None:
        for reading in lines:
            check_size(len(lines), len(reading) - 1)
        self.surface = surface
        self.static_tags = static_tags
        self.lines = lines
        self.text = text
        self.note = note
        self.word: Word | None = None
        self.readings: list[CgReading] = []
        self.static_line: ReadingLine | None = None
        self.number = -1
        self.generation = -1
        self.unchanged: Word | None = None

    def new_cohort(self, sentence: PendingSentence | None, origin: int) -> Cohort:
        cohort = Cohort.__new__(Cohort)
        cohort.sentence = sentence
        cohort.origin = origin
        cohort.prototype = self
        cohort.wordform = self.readings[0].line.wordform
        cohort.readings = []
        for reading in self.readings:
            cohort.readings.append(reading.copy())
        cohort.static_reading = None if self.static_line is None else self.static_line.new_reading(0, -1)
        cohort.update_visible()
        cohort.removed = None
        cohort.blank = b""
        cohort.surroundings = 0
        cohort.inner_surroundings = 0
        cohort.is_last = False
        cohort.is_added = False
        cohort.is_changed = False
        cohort.is_edited = False
        cohort.logged = None
        return cohort


class CohortAdapter:
    """Between a format's words and cohorts. The formats package has one for each."""

    is_stream = False  # in the other formats, a sentence's end is a window's too
    like_vislcg3 = False  # and not like cg-proc, where the two differ

    def prototype(self, word: Word, is_left_to_right: bool) -> CohortPrototype:
        raise NotImplementedError

    def result(
        self,
        prototype: CohortPrototype,
        surface: str,
        readings: list[list[ReadingLine]],
        owners: list[int],
        ends_window: bool,
    ) -> Word:
        """The word with these readings. Any beyond the last owner were removed, and are there for a trace."""
        raise NotImplementedError

    def blanks(self, draft: Draft, sentence_layout: Layout | None) -> list[bytes]:
        """The text before each word that was read, as META: sees it."""
        return [gap.encode() for gap in draft.original_gaps()]

    def tidied(self, gap: str) -> str:
        """The text between two sentences as it is written."""
        return gap

    def flush_in(self, gap: str) -> tuple[int, int] | None:
        """Where the first flush mark starts and the last ends, in the text between two sentences."""
        return None

    def commands_in(self, text: str) -> list[tuple[str, str]]:
        """Each SETVAR or REMVAR, with its argument."""
        return []


class PendingSentence:
    """A sentence on its way through the rules. A window may hold several, or only a part of one."""

    def __init__(self, gap: str, draft: Draft | None, adapter: CohortAdapter, payload: object = None) -> None:
        self.gap = gap
        self.draft = draft
        self.adapter = adapter
        self.payload = payload
        self.ends_window = not adapter.is_stream
        self.blanks: list[bytes] = []
        self.log: list[object] | None = None
        self.loops: list[object] = []
        self.cohorts: list[Cohort] = []
        self.unfinished = 0


class Cohort:
    """A word at work. `CohortPrototype.new_cohort` makes one."""

    sentence: PendingSentence | None
    origin: int
    prototype: CohortPrototype
    wordform: str
    readings: list[CgReading]
    static_reading: CgReading | None
    visible: list[CgReading]
    removed: list[CgReading] | None
    blank: bytes
    surroundings: int
    inner_surroundings: int
    is_last: bool
    is_added: bool
    is_changed: bool
    is_edited: bool
    logged: Word | None

    def update_visible(self) -> None:
        """Call it whenever `readings` has changed."""
        self.visible = self.readings if self.static_reading is None else [self.static_reading, *self.readings]


class Window:
    def __init__(self, start: Cohort, variables: dict[str, str]) -> None:
        self.cohorts = [start]
        self.variables = variables
        self.before: Window | None = None
        self.after: Window | None = None
        self.generation = -1
