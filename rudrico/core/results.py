"""From cohorts back to words, and the log of what the rules did to them."""

from __future__ import annotations

from collections.abc import Callable

from rudrico.core.cohorts import Cohort, Line, Part, Passage
from rudrico.core.directives import ACTIONS, Directive
from rudrico.core.integers import Ints, Rows
from rudrico.core.sweeps import Observer
from rudrico.core.words import Word, Words
from rudrico.model import Span

_REMCOHORT = ACTIONS.index("REMCOHORT")


class Results(Observer):
    """`new_edit` and `new_miss` make the entries of a log."""

    def __init__(
        self, words: Words, new_edit: Callable[..., object], new_miss: Callable[..., object]
    ) -> None:
        self._words = words
        self._new_edit, self._new_miss = new_edit, new_miss
        self.prints_hits = False
        self._key = Ints()
        self.start()

    def start(self) -> None:
        self._keys = Rows()
        self._known: list[Word] = []

    def finish(self, passage: Passage) -> None:
        """Gives its draft the words that its cohorts have become."""
        draft, cohorts, like_vislcg3 = passage.draft, passage.cohorts, passage.wording.like_vislcg3
        if draft is None:
            return
        moved = len(cohorts) != len(draft.words)
        edited = False
        for at in range(len(cohorts)):
            cohort = cohorts[at]
            moved = moved or cohort.is_added
            edited = edited or cohort.is_edited
        if moved or (edited and not passage.wording.is_stream):
            draft.spans, draft.gap_origins = [self._span(each) for each in cohorts], self._origins(passage)
        draft.words = [self._word(each, passage, like_vislcg3) for each in cohorts]
        passage.cohorts = []

    def _span(self, cohort: Cohort) -> Span:
        spans = cohort.passage.draft.spans if cohort.passage and cohort.passage.draft else None
        return spans[cohort.origin] if spans else (cohort.origin, cohort.origin)

    def _origins(self, passage: Passage) -> list[int]:
        """A word that is added beside another has a space between them."""
        old = passage.draft.gap_origins if passage.draft else None
        found, previous = [], -1
        for cohort in passage.cohorts:
            found.append(-1 if cohort.origin == previous else old[cohort.origin] if old else cohort.origin)
            previous = cohort.origin
        return found

    def _word(self, cohort: Cohort, passage: Passage, like_vislcg3: bool) -> Word:
        analysis, ends_window = cohort.analysis, cohort.is_last and like_vislcg3
        is_current = analysis.generation == self._words.generation
        if is_current and not cohort.is_changed and not ends_window:
            if analysis.unchanged is None:
                analysis.unchanged = self._spelled(cohort, passage, True, False)
            return analysis.unchanged
        if not is_current or self.prints_hits:
            word = self._spelled(cohort, passage, True, ends_window)
            # A word that waited while the table was emptied must join the new one.
            return word if is_current else self._words.of_segment(word.segment(), False)
        self._key.size = 0
        self._key.add(2 * analysis.number + ends_window)
        for reading in cohort.readings:
            self._key.add(-1 - reading.order)
            part: Part | None = reading
            while part is not None:
                self._key.add(part.line.number)
                part = part.deeper
        number = self._keys.number(self._key)
        if number == len(self._known):
            self._known.append(self._spelled(cohort, passage, True, ends_window))
            self._words.weight += 50 + 8 * self._key.size
        return self._known[number]

    def _spelled(self, cohort: Cohort, passage: Passage, is_final: bool, ends_window: bool) -> Word:
        """In the end equal readings merge; for vislcg3, so do those that differ only in their mapping."""
        merged: dict[int, list[str]] | None = {} if is_final and passage.wording.like_vislcg3 else None
        kept: list[Part] = []
        for reading in cohort.readings:
            if not reading.hidden and not (is_final and self._merge(kept, reading, merged)):
                kept.append(reading)
        if merged is not None and len(kept) < len(cohort.readings):
            # A quirk: where any readings merge, each mapping tag of the word moves to the end of its line.
            for at in range(len(kept)):
                if kept[at].line.after_mapping:
                    merged.setdefault(at, [])
        if merged:
            for at, mappings in merged.items():
                kept[at] = kept[at].copy()
                line = kept[at].line
                kept[at].line = line.with_tags(line.lemma, (*line.tags, line.mapping, *mappings), "")
        _sort(kept)
        readings = [self._lines(reading, False) for reading in kept]
        owners = [reading.owner for reading in kept]
        if cohort.removed is not None and is_final:
            _sort(cohort.removed)
            readings += [self._lines(reading, True) for reading in cohort.removed]
        surface = cohort.wordform[2 : len(cohort.wordform) - 2]
        return passage.wording.result(cohort.analysis, surface, readings, owners, ends_window)

    def _merge(self, kept: list[Part], reading: Part, merged: dict[int, list[str]] | None) -> bool:
        for at in range(len(kept)):
            if kept[at].equals(reading, merged is None):
                mapping = reading.line.mapping
                if merged is not None and mapping and not kept[at].line.mapping:
                    kept[at] = reading
                elif merged is not None and mapping not in ("", kept[at].line.mapping, *merged.get(at, ())):
                    merged.setdefault(at, []).append(mapping)
                return True
        return False

    def _lines(self, reading: Part, is_removed: bool) -> list[Line]:
        lines = reading.lines()
        part: Part | None = reading
        for at in range(len(lines) if self.prints_hits else 0):
            assert part is not None
            marks = [
                f"{rule.keyword}:{rule.line}{':' + rule.name if rule.name else ''}"
                for rule in part.hits or ()
            ]
            lines[at] = lines[at].with_tags(lines[at].lemma, (*lines[at].all_tags(), *marks), "")
            part = part.deeper
        return lines

    def acted(self, rule: Directive, cohort: Cohort, added: Cohort | None) -> None:
        passage = cohort.passage
        if passage is None:
            return
        is_removed = rule.action == _REMCOHORT
        if passage.log is None and added is None and not is_removed:
            return
        at = passage.cohorts.index(cohort)
        after = [] if is_removed else [cohort] if added is None else [cohort, added]
        passage.cohorts[at : at + 1] = after = after[::-1] if rule.goes_before else after
        passage.unfinished += len(after) - 1
        if passage.log is not None:
            before = cohort.result or cohort.analysis.word
            for each in after:
                each.result = self._spelled(each, passage, False, False)
            segments = [each.result.segment() for each in after if each.result]
            if before is not None and segments != [before.segment()]:
                passage.log.append(
                    self._new_edit(rule, (at, at + 1), at, [before.segment()], segments, [self._span(cohort)])
                )

    def missed(self, rule: Directive, cohort: Cohort, cause: int, seen: Cohort | None) -> None:
        passage = cohort.passage
        if passage is not None and passage.log is not None:
            word, other = cohort.result or cohort.analysis.word, seen and (seen.result or seen.analysis.word)
            segment = other.segment() if other else None
            passage.log.append(
                self._new_miss(rule, self._span(cohort), word and word.segment(), cause, segment)
            )


def _sort(readings: list[Part]) -> None:
    """Into the order in which they are printed. They are few, and mostly in order."""
    for end in range(1, len(readings)):
        at = end
        while at and readings[at - 1].order > readings[at].order:
            readings[at - 1], readings[at] = readings[at], readings[at - 1]
            at -= 1
