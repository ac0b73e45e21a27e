"""Mapping tags, such as `@SUBJ`, and the readings that a cohort starts with.

While the rules run, a reading holds at most one mapping tag, so that they can choose among them. One that
comes with several, or is given several, is split:

    "casa" n @SUBJ @OBJ      becomes      "casa" n @OBJ      and      "casa" n @SUBJ

The reading keeps its place and the last tag. The copies go to the end of the cohort, where rules see them,
but are numbered to be printed just before it. results.py merges them again where vislcg3 would.
"""

from __future__ import annotations

from rudrico.core.cg import layout
from rudrico.core.cg.cohorts import CgReading, CohortPrototype, ReadingLine
from rudrico.core.cg.compiled import CompiledGrammar


class MappingTags:
    def __init__(self, grammar: CompiledGrammar) -> None:
        self._prefix = (grammar.mapping_prefix or "@")[0]
        self._reopened = grammar.reopened

    def _is_mapping(self, tag: str) -> bool:
        return len(tag) > 0 and tag[0] == self._prefix

    def mappings_in(self, tags: tuple[str, ...]) -> list[str]:
        return [tag for tag in tags if self._is_mapping(tag)]

    def others_in(self, tags: tuple[str, ...]) -> tuple[str, ...]:
        return tuple([tag for tag in tags if not self._is_mapping(tag)])

    def prepare(self, prototype: CohortPrototype, reverses: bool) -> None:
        """Makes its readings from its lines. vislcg3 `reverses` their mapping tags, and cg-proc does not."""
        wordform = f'"<{prototype.surface}>"'
        for owner in range(len(prototype.lines)):
            lines = prototype.lines[owner]
            reading: CgReading | None = None
            mappings: list[str] = []
            for line in reversed(lines):  # so the loop ends with the reading itself, and its mappings
                line.wordform = wordform
                level = line.new_reading(layout.READING_DISTANCE * (owner + 1), owner)
                level.subreading = reading
                reading = level
                mappings = self.mappings_in(line.tags)
                if mappings:
                    level.line = line.with_tags(line.baseform, self.others_in(line.tags), "")
                    level.is_mapped = mappings[0] not in self._reopened
                    if line is not lines[0]:
                        self.map_subreading(level, mappings)
            if reading is not None:
                prototype.readings.append(reading)
                if mappings:
                    self.map_reading(prototype.readings, reading, mappings[::-1] if reverses else mappings)
        if not prototype.readings:
            line = ReadingLine("", ())
            line.wordform = wordform
            prototype.readings.append(line.new_magic_reading())
        if prototype.static_tags:
            prototype.static_line = ReadingLine("", prototype.static_tags)
            prototype.static_line.wordform = wordform

    def map_reading(self, readings: list[CgReading], reading: CgReading, mappings: list[str]) -> None:
        """Adds a copy to the readings for each tag but the last, unless they have such a reading already."""
        line = reading.line
        if line.mapping:
            mappings = [*mappings, line.mapping]
        copies_left = len(mappings) - 1
        for tag in mappings[:copies_left]:
            copy = reading.copy()
            copy.line = line.with_mapping(tag)
            copy.print_order = reading.print_order - copies_left
            for other in readings:
                if other is not reading and other.line.equals(copy.line):
                    break
            else:
                readings.append(copy)
                copies_left -= 1
        reading.line = line.with_mapping(mappings[len(mappings) - 1])

    def map_subreading(self, level: CgReading, mappings: list[str]) -> None:
        """A sub-reading is never split, so all but the last of its mapping tags become plain tags."""
        line = level.line
        tags = list(dict.fromkeys([line.mapping, *mappings] if line.mapping else mappings))
        last = tags.pop()
        level.line = line.with_tags(line.baseform, (*line.tags, *tags), last)
