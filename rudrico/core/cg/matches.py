"""What a rule has found at one cohort. The runner fills it in, and an action reads it."""

from __future__ import annotations

from rudrico.core.cg import keywords, layout
from rudrico.core.cg.cohorts import CgReading, Cohort
from rudrico.core.cg.rules import CgRule


class ReadingEdit:
    def __init__(
        self, reading: CgReading, level: CgReading, new_tags: list[str], old_tags: list[str]
    ) -> None:
        self.reading = reading
        self.level = level
        self.new_tags = new_tags
        self.old_tags = old_tags


class RuleMatch:
    """The runner has one, and uses it again for each match."""

    target: Cohort
    cohort: Cohort
    readings: list[CgReading]
    contexts_hold: bool
    edits: list[ReadingEdit]
    destination: Cohort
    named: list[Cohort | None]
    refusal: int
    is_redirected: bool
    tally: int
    ends_sweep: bool

    def __init__(self, keeps_hits: bool) -> None:
        self.keeps_hits = keeps_hits

    def note_hit(self, reading: CgReading, rule: CgRule) -> None:
        if self.keeps_hits:
            level: CgReading | None = reading
            if rule.kind == keywords.FILTERS and rule.subreading != layout.ANY_SUBREADING:
                level = reading.at_depth(rule.subreading)  # it acts on the whole, but shows where it looked
            if level is not None:
                level.hits = [*(level.hits or ()), rule]

    def note_hits(self, cohort: Cohort, rule: CgRule) -> None:
        """On all its readings."""
        cohort.is_changed = True
        for reading in cohort.readings:
            self.note_hit(reading, rule)

    def note_act(self, rule: CgRule) -> None:
        """For a rule that acts once on a cohort. It shows on the readings that matched."""
        for reading in self.readings:
            self.note_hit(reading, rule)
        reading = self.readings[0]
        if self.keeps_hits or reading.is_magic:
            self.cohort.is_changed = True
            self.cohort.is_edited = self.cohort.is_edited or reading.is_magic
            reading.is_magic = False
