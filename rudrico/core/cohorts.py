"""Words as a Constraint Grammar sees them."""

from __future__ import annotations

from rudrico.core.words import Draft, Word
from rudrico.model import Layout

TYPE_CHECKING = False  # importing typing takes a tenth of a short run
if TYPE_CHECKING:
    from typing import Any

    from rudrico.core.directives import Directive


class Line:
    """One part of a reading: its lemma in quotes, its tags and its mapping tag. Rules make new ones.

    `spelling` is the lemma as its format wrote it, and `text` the whole line as the format will write it.
    """

    def __init__(self, lemma: str, tags: tuple[str, ...], spelling: str | None = None) -> None:
        self.lemma = lemma
        self.tags = tags
        self.spelling = spelling
        self.text: str | None = None
        self.wordform = self.mapping = ""
        self.after_mapping = 0  # how many tags were added after it
        self.generation = self.number = self.row = self.kind = -1
        self.successors: dict[int | str, Line] | None = None  # what rules and mappings make of it

    def with_tags(self, lemma: str, tags: tuple[str, ...], mapping: str) -> Line:
        line = Line(lemma, tags, self.spelling if lemma == self.lemma else None)
        line.wordform, line.mapping = self.wordform, mapping
        return line

    def new_part(self, order: int, owner: int) -> Part:
        part = Part.__new__(Part)
        part.line, part.kind, part.order, part.owner = self, -1, order, owner
        part.mapped = part.protected = part.hidden = part.marked = False
        part.deeper = part.hits = None
        return part

    def texts(self) -> tuple[str, ...]:
        return (
            (self.wordform, self.lemma, *self.all_tags()) if self.lemma else (self.wordform, *self.all_tags())
        )

    def all_tags(self) -> tuple[str, ...]:
        if not self.mapping:
            return self.tags
        at = len(self.tags) - self.after_mapping
        return (*self.tags[:at], self.mapping, *self.tags[at:])

    def equals(self, other: Line, with_mapping: bool) -> bool:
        """The order of tags makes no difference, and nor does a repeated one."""
        if self is other:
            return True
        if self.lemma != other.lemma or (with_mapping and self.mapping != other.mapping):
            return False
        if self.generation == other.generation and self.mapping == other.mapping and self.row != other.row:
            return False
        return self.tags == other.tags or set(self.tags) == set(other.tags)


class Part:
    """A reading at work, or one of the sub-readings that are `deeper` in it.

    `order` is where a reading is printed, `owner` is which of the word's it came from, or -1, and `kind` is
    where the classes have its bits. A `hidden` one stands in for the readings of a word that has none.
    """

    line: Line
    deeper: Part | None
    kind: int
    order: int
    owner: int
    mapped: bool
    protected: bool
    hidden: bool
    marked: bool
    hits: list[Directive] | None  # the rules that have acted on it, if those are wanted

    def copy(self) -> Part:
        part = Part.__new__(Part)
        part.line, part.kind, part.order, part.owner = self.line, self.kind, self.order, self.owner
        part.mapped, part.protected, part.hidden = self.mapped, self.protected, self.hidden
        part.marked = self.marked
        part.deeper = None if self.deeper is None else self.deeper.copy()
        part.hits = None if self.hits is None else self.hits[:]
        return part

    def lines(self) -> list[Line]:
        found = []
        part: Part | None = self
        while part is not None:
            found.append(part.line)
            part = part.deeper
        return found

    def equals(self, other: Part, with_mapping: bool) -> bool:
        if not self.line.equals(other.line, with_mapping):
            return False
        if self.deeper is None or other.deeper is None:
            return self.deeper is other.deeper
        return self.deeper.equals(other.deeper, True)


class Analysis:
    """What a format makes of a word. Each reading is its lines, with the primary one first.

    `tags` are those on the wordform, `text` is what follows the readings, and `note` is the format's own.
    """

    def __init__(
        self, surface: str, tags: tuple[str, ...], readings: list[list[Line]], text: str, note: Any
    ) -> None:
        self.surface = surface
        self.tags = tags
        self.readings = readings
        self.text = text
        self.note = note
        # The rest is filled in by the run that asked for it.
        self.word: Word | None = None
        self.parts: list[Part] = []
        self.head: Line | None = None
        self.number = self.generation = -1
        self.unchanged: Word | None = None  # its result where no rule acts

    def new_cohort(self, passage: Passage | None, origin: int) -> Cohort:
        cohort = Cohort.__new__(Cohort)
        cohort.passage, cohort.analysis, cohort.origin = passage, self, origin
        cohort.wordform = self.parts[0].line.wordform
        cohort.readings = []
        for part in self.parts:
            cohort.readings.append(part.copy())
        cohort.head = None if self.head is None else self.head.new_part(0, -1)
        cohort.note_head()
        cohort.removed = cohort.result = None
        cohort.blank, cohort.surroundings, cohort.inner_surroundings = b"", 0, 0
        cohort.is_last = cohort.is_added = cohort.is_changed = cohort.is_edited = False
        return cohort


class Wording:
    """Between a format's words and lines. The settings are where cg-proc and vislcg3 differ."""

    is_stream = False  # in the other formats, a sentence's end is a window's too
    like_vislcg3 = False

    def analysis(self, word: Word, first_part_leads: bool) -> Analysis:
        raise NotImplementedError

    def result(
        self,
        analysis: Analysis,
        surface: str,
        readings: list[list[Line]],
        owners: list[int],
        ends_window: bool,
    ) -> Word:
        """The word with these readings. Those that have no owner in the list were removed, and are there for
        a trace. An analysis without a word is that of a new one."""
        raise NotImplementedError

    def blanks(self, draft: Draft, layout: Layout | None) -> list[bytes]:
        """The text before each word that was read, as META: sees it."""
        return [gap.encode() for gap in draft.gaps_read()]

    def tidied(self, gap: str) -> str:
        """The text between two sentences as it is written."""
        return gap

    def flush_in(self, gap: str) -> tuple[int, int] | None:
        """Where the last flush mark starts and ends in the text between two sentences."""
        return None

    def commands_in(self, text: str) -> list[tuple[str, str]]:
        """Each SETVAR or REMVAR, with its argument."""
        return []


class Passage:
    """A sentence on its way through the rules, and the text before it. It may be that text alone."""

    def __init__(self, gap: str, draft: Draft | None, wording: Wording, payload: object = None) -> None:
        self.gap = gap
        self.draft = draft
        self.wording = wording
        self.payload = payload  # whatever its sender needs when it comes back
        self.ends_window = not wording.is_stream
        self.blanks: list[bytes] = []  # only where META: needs them
        self.log: list[object] | None = None
        self.loops: list[object] = []
        self.cohorts: list[Cohort] = []
        self.unfinished = 0


class Cohort:
    """A word at work. Its `readings` are in working order, and contexts have `seen` a `head` before those."""

    passage: Passage | None
    analysis: Analysis
    wordform: str
    readings: list[Part]
    seen: list[Part]
    removed: list[Part] | None  # only where they are to be printed
    head: Part | None
    blank: bytes  # the text after it, for META:
    surroundings: int  # the tags that it has from its place: `<<<`, META: and VAR:
    inner_surroundings: int  # the same for sub-readings, which have no `<<<`
    origin: int  # its place in its passage's draft, or that of the word beside which it was added
    is_last: bool
    is_added: bool
    is_changed: bool
    is_edited: bool
    result: Word | None

    def note_head(self) -> None:
        self.seen = self.readings if self.head is None else [self.head, *self.readings]


class Window:
    """Its first cohort is the invisible `>>>`."""

    def __init__(self, start: Cohort, variables: dict[str, str]) -> None:
        self.cohorts = [start]
        self.variables = variables
        self.before: Window | None = None
        self.after: Window | None = None
        self.generation = -1
