"""Words as a Constraint Grammar sees them.

    "<casas>"                a Cohort, in a Window
        "casa" n f pl        a CgReading, whose text is a ReadingLine
        "casar" vblex pri    another

Text is shared, and state is not. A `CohortPrototype` and its lines are made once for each distinct word, and
a line's text never changes: a rule that retags a reading gives it another line. So what has been worked out
for a line serves wherever the word comes again. Each occurrence has only its own `Cohort` and small
`CgReading`s.

As in CG-3, `<<<` is a tag on the readings of a window's last cohort. So it can be replaced or moved like any
other, and is only left out in print.
"""

from __future__ import annotations

from rudrico import limits
from rudrico.core.base.vocab import Draft, Word
from rudrico.core.cg import layout
from rudrico.core.cg.tag_syntax import WINDOW_END, is_baseform, is_wordform
from rudrico.model import Layout, Span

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
        self.tags_before_baseform = 0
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
        self.main_text: str | None = None
        self._at_end: ReadingLine | None = None
        self._as_read: ReadingLine | None = None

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
            line.tags_before_baseform = self.tags_before_baseform
        return line

    def with_end_tag(self) -> ReadingLine:
        if self._at_end is None:
            line = self._at_end = self.with_texts([*self.texts(), WINDOW_END])
            if self.text is not None:  # a copy, as two lines that held each other would never be freed
                line._as_read = self.with_texts(list(self.texts()))
                line._as_read.text = self.text
        return self._at_end

    def without_tag(self, tag: str) -> ReadingLine:
        if tag not in self.tags:
            return self
        if tag == WINDOW_END and self._as_read is not None:
            return self._as_read
        return self.with_texts([text for text in self.texts() if text != tag])

    def with_texts(self, texts: list[str]) -> ReadingLine:
        """Sorts edited texts into a line again. The first wordform and the first baseform are the line's."""
        wordforms = [text for text in texts if is_wordform(text)]
        baseforms = [text for text in texts if is_baseform(text)]
        if wordforms:
            texts.remove(wordforms[0])
        tags_before_baseform = 0
        if baseforms:
            tags_before_baseform = texts.index(baseforms[0])
            del texts[tags_before_baseform]
        mapping = self.mapping if self.mapping in texts else ""
        tags_after_mapping = 0
        if mapping:
            tags_after_mapping = len(texts) - 1 - texts.index(mapping)
            texts.remove(mapping)
        line = self.with_tags(baseforms[0] if baseforms else "", tuple(texts), mapping)
        line.tags_after_mapping = tags_after_mapping
        line.tags_before_baseform = tags_before_baseform
        if wordforms:
            line.wordform = wordforms[0]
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
        reading.hits = None
        return reading

    def new_magic_reading(self) -> CgReading:
        """It lets rules see the wordform of a cohort that has no reading."""
        reading = self.new_reading(layout.READING_DISTANCE, -1)
        reading.is_magic = True
        return reading

    def texts(self) -> tuple[str, ...]:
        """All that a grammar's tags can match."""
        tags = self.all_tags()
        if not self.baseform:
            return (self.wordform, *tags)
        at = self.tags_before_baseform
        if at:
            return (self.wordform, *tags[:at], self.baseform, *tags[at:])
        return (self.wordform, self.baseform, *tags)

    def whole_text(self) -> str:
        """What a tag with the suffix `l` is matched against."""
        return self.main_text or " ".join(self.texts())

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
    hits: list[CgRule | str] | None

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
        copy.hits = None if self.hits is None else self.hits[:]
        return copy

    def at_depth(self, depth: int) -> CgReading | None:
        """A negative one counts from the deepest, and finds nothing in a reading without sub-readings."""
        if depth < 0:
            depth += len(self.lines())
            if depth < 0 or self.subreading is None:
                return None
        level: CgReading | None = self
        while depth > 0 and level is not None:
            level = level.subreading
            depth -= 1
        return level

    def lines(self) -> list[ReadingLine]:
        """Its line, and then those of its sub-readings."""
        lines = []
        level: CgReading | None = self
        while level is not None:
            lines.append(level.line)
            level = level.subreading
        return lines

    def content(self, with_mapping: bool, is_ordered: bool) -> tuple[object, ...]:
        """The same for readings whose lines are equal. The mapping tags of sub-readings always count."""
        line = self.line
        content: list[object] = [line.baseform, frozenset(line.tags), line.mapping if with_mapping else ""]
        if is_ordered:
            content.append(line.tags)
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
        self.pointers: Any = None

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
        cohort.text = self.text
        cohort.surroundings = 0
        cohort.window = None  # type: ignore[assignment]  # until it is added to one
        cohort.at = 0
        cohort.identity = 0
        cohort.parent = None
        cohort.former_parents = None
        cohort.relations = None
        cohort.followers = None
        cohort.enclosure = None
        cohort.pointers = ()
        cohort.ends_window = False
        cohort.is_removed = False
        cohort.is_hidden = False
        cohort.is_enclosed = False
        cohort.is_added = False
        cohort.last_origin = origin
        cohort.is_relinked = False
        cohort.is_changed = False
        cohort.is_edited = False
        cohort.logged = None
        return cohort


class CohortAdapter:
    """Between a format's words and cohorts. The formats package has one for each."""

    is_stream = False  # in the other formats, a sentence's end is a window's too
    like_vislcg3 = False  # and not like cg-proc, where the two differ
    pointer_prefix = ""  # what stands before `#1->2` and its like in a tag

    def prototype(self, word: Word, is_left_to_right: bool) -> CohortPrototype:
        raise NotImplementedError

    def result(
        self,
        prototype: CohortPrototype,
        surface: str,
        readings: list[list[ReadingLine]],
        owners: list[int],
        text: str,
    ) -> Word:
        """The word with these readings, and these lines of text after them.

        Any readings beyond the last owner were removed, and are there for a trace.
        """
        raise NotImplementedError

    def removed_text(self, word: Word) -> str:
        """How a trace shows a cohort that a rule has removed."""
        return ""

    def line_end(self, prototype: CohortPrototype) -> str:
        """As the word's own lines have it."""
        return "\n"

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
        """Each stream command but FLUSH, with its argument if it has one."""
        return []


class PendingSentence:
    """A sentence on its way through the rules. A window may hold several, or only a part of one."""

    def __init__(self, gap: str, draft: Draft | None, adapter: CohortAdapter, payload: object = None) -> None:
        self.gap = gap
        self.draft = draft
        self.adapter = adapter
        self.payload = payload
        self.layout: Layout | None = None
        self.ends_window = not adapter.is_stream
        self.blanks: list[bytes] = []
        self.log: list[object] | None = None
        self.loops: list[object] = []
        self.needs_mending = True
        self.is_reordered = False
        self.joined_gaps: set[int] | None = None
        self.lead = ""
        self.is_one_tree = not adapter.is_stream
        self.cohorts: list[Cohort] = []
        self.unfinished = 0
        self.logged: list[Cohort] = []
        self.logged_spans: list[Span] = []


class Cohort:
    """A word at work. `CohortPrototype.new_cohort` makes one."""

    sentence: PendingSentence | None
    origin: int
    prototype: CohortPrototype
    wordform: str
    readings: list[CgReading]
    static_reading: CgReading | None
    visible: list[CgReading]
    removed: list[list[CgReading]] | None
    blank: bytes
    text: str
    surroundings: int
    window: Window
    at: int
    identity: int
    parent: Cohort | None
    former_parents: list[Cohort] | None
    relations: dict[str, list[Cohort]] | None
    followers: list[Cohort] | None
    enclosure: list[Cohort] | None
    pointers: tuple[str, ...]
    ends_window: bool
    is_removed: bool
    is_hidden: bool
    is_enclosed: bool
    is_added: bool
    last_origin: int
    is_relinked: bool
    is_changed: bool
    is_edited: bool
    logged: Word | None

    def surface(self) -> str:
        return self.wordform[len('"<') : len(self.wordform) - len('>"')]

    def span(self) -> Span:
        """The words read that it stands for."""
        draft = self.sentence.draft if self.sentence is not None else None
        if draft is None or not draft.spans:
            return self.origin, self.last_origin
        first, _ = draft.spans[self.origin]
        _, last = draft.spans[self.last_origin]
        return first, last

    def update_visible(self) -> None:
        """Call it whenever `readings` has changed."""
        self.visible = self.readings if self.static_reading is None else [self.static_reading, *self.readings]

    def set_end_tag(self, has_it: bool) -> None:
        """Its readings must then be classified again."""
        for reading in self.readings:
            if not has_it:
                reading.line = reading.line.without_tag(WINDOW_END)
            elif WINDOW_END not in reading.line.tags:
                reading.line = reading.line.with_end_tag()

    def keep_removed(self, reading: CgReading, removal: int) -> None:
        if self.removed is None:
            self.removed = [[] for _ in range(layout.REMOVALS)]
        self.removed[removal].append(reading)

    def precedes(self, other: Cohort) -> bool:
        if self.window is other.window:
            return self.at < other.at
        return self.window.number < other.window.number

    def is_in_sight(self) -> bool:
        return not self.is_hidden and len(self.window.cohorts) > 0

    def is_in_reach(self) -> bool:
        """Of dependencies and relations, which also lead into parentheses that are hidden."""
        return (self.is_enclosed or not self.is_hidden) and len(self.window.cohorts) > 0

    def follow_with(self, other: Cohort) -> None:
        """For the next cohort in the window, as it goes out of sight."""
        other.is_hidden = True
        holder = self
        if self.enclosure is not None:  # it goes after all that is hidden here already
            holder = self.enclosure[len(self.enclosure) - 1]
        holder.followers = [*(holder.followers or ()), other, *(other.followers or ())]
        if other.enclosure is not None:
            self.enclosure = [*(self.enclosure or ()), *other.enclosure]
        other.followers = None
        other.enclosure = None

    def add_with_followers(self, cohorts: list[Cohort]) -> None:
        """In the order of the text."""
        cohorts.append(self)
        if self.followers is not None:
            cohorts += self.followers
        if self.enclosure is not None:
            for other in self.enclosure:
                other.add_with_followers(cohorts)


class Window:
    def __init__(self, start: Cohort, number: int) -> None:
        self.cohorts: list[Cohort] = []
        self.add(start)
        self.number = number
        self.before: Window | None = None
        self.after: Window | None = None
        self.generation = -1
        self.is_skipped = False
        self.commands: list[tuple[str, str]] | None = None
        self.variables: dict[str, str] | None = None
        self.variable_tags = 0
        self.bag: dict[str, None] | None = None
        self.bag_reading: CgReading | None = None
        self.enclosure_pass = layout.NO_ENCLOSURES
        self.left_parenthesis = -1
        self.right_parenthesis = -1
        self.closing_wordform = ""

    def add(self, cohort: Cohort) -> None:
        cohort.window = self
        cohort.at = len(self.cohorts)
        self.cohorts.append(cohort)

    def renumber(self) -> None:
        """Call it whenever `cohorts` has changed otherwise than by `add`."""
        for at in range(len(self.cohorts)):
            cohort = self.cohorts[at]
            cohort.window = self
            cohort.at = at
            cohort.is_hidden = False
            cohort.is_enclosed = False

    def all_cohorts(self) -> list[Cohort]:
        """With those that are out of sight."""
        cohorts: list[Cohort] = []
        for cohort in self.cohorts:
            cohort.add_with_followers(cohorts)
        return cohorts

    def cohorts_in_reach(self) -> list[Cohort]:
        if self.enclosure_pass != layout.SOME_HIDDEN:
            return self.cohorts
        return [cohort for cohort in self.all_cohorts() if cohort.is_in_reach()]

    def last(self) -> Cohort:
        return self.cohorts[len(self.cohorts) - 1]

    def put_in_bag(self, reading: CgReading | None) -> None:
        while reading is not None and self.bag is not None:
            self.bag.update(dict.fromkeys(reading.line.texts()))
            reading = reading.subreading

    def fill_bag(self, cohort: Cohort) -> None:
        """A quirk: a window that DELIMIT has cut off starts with an empty bag."""
        if self.bag is not None:
            for reading in cohort.visible:
                self.put_in_bag(reading)

    def encloses(self, cohort: Cohort) -> bool:
        """Whether it is in the enclosure that was last put back, whose parentheses count as inside."""
        return self.left_parenthesis <= cohort.at <= self.right_parenthesis

    def in_sight(self) -> list[Window]:
        """All the windows that can be reached from it, in order."""
        window = self
        while window.before is not None:
            window = window.before
        windows = [window]
        while window.after is not None:
            window = window.after
            windows.append(window)
        return windows


class CohortCounter:
    def __init__(self) -> None:
        self.count = 0

    def identify(self, cohort: Cohort) -> None:
        """CG-3 counts each `>>>` too, and the first is 0."""
        cohort.identity = self.count
        self.count += 1


def print_order_of(reading: CgReading) -> int:
    return reading.print_order
