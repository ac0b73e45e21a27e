"""From cohorts back to words, and the log of what the rules did to them.

Spelling a word is slow, as the format's adapter does it in Python. But the same word mostly ends the same
way. So a result is known by a key of numbers, and is spelled once in a generation:

    | prototype | whether it ends a window | -1 - print order | its lines … | -1 - print order | its lines … |

Line numbers are never negative, so the key shows where each reading starts. A cohort that no rule has touched
needs no key, as its prototype holds its result.
"""

from __future__ import annotations

from collections.abc import Callable

from rudrico.core.base.integers import InternedLists, Ints
from rudrico.core.base.vocab import Draft, Vocab, Word
from rudrico.core.cg.cohorts import CgReading, Cohort, PendingSentence, ReadingLine
from rudrico.core.cg.rules import CgRule
from rudrico.core.cg.scheduler import RuleObserver
from rudrico.model import Segment, Span


class CohortWriter(RuleObserver):
    def __init__(
        self, vocab: Vocab, new_edit: Callable[..., object], new_miss: Callable[..., object]
    ) -> None:
        self._vocab = vocab
        self._new_edit = new_edit
        self._new_miss = new_miss
        self.prints_hits = False
        self._key = Ints()
        self.forget()

    def forget(self) -> None:
        self._keys = InternedLists()
        self._words: list[Word] = []

    def finish(self, sentence: PendingSentence) -> None:
        """Gives its draft the words that its cohorts have become."""
        draft = sentence.draft
        if draft is None:
            return
        cohorts = sentence.cohorts
        any_moved = len(cohorts) != len(draft.words)
        any_edited = False
        for cohort in cohorts:
            any_moved = any_moved or cohort.is_added
            any_edited = any_edited or cohort.is_edited
        # A stream's edited word is read again from its new text. Other writers know of edits by the spans.
        if any_moved or (any_edited and not sentence.adapter.is_stream):
            draft.spans = [self._span(cohort) for cohort in cohorts]
            draft.gap_origins = self._gap_origins(cohorts, draft)
        like_vislcg3 = sentence.adapter.like_vislcg3
        draft.words = [self._word(cohort, sentence, like_vislcg3) for cohort in cohorts]
        sentence.cohorts = []

    def _span(self, cohort: Cohort) -> Span:
        draft = cohort.sentence.draft if cohort.sentence is not None else None
        if draft is not None and draft.spans:
            return draft.spans[cohort.origin]
        return cohort.origin, cohort.origin

    def _gap_origins(self, cohorts: list[Cohort], draft: Draft) -> list[int]:
        origins = []
        previous = -1
        for cohort in cohorts:
            if cohort.origin == previous:
                origins.append(-1)  # a word that is added beside another has a new space between them
            elif draft.gap_origins:
                origins.append(draft.gap_origins[cohort.origin])
            else:
                origins.append(cohort.origin)
            previous = cohort.origin
        return origins

    def _word(self, cohort: Cohort, sentence: PendingSentence, like_vislcg3: bool) -> Word:
        prototype = cohort.prototype
        ends_window = cohort.is_last and like_vislcg3  # vislcg3 prints an empty line there
        if prototype.generation != self._vocab.budget.generation:
            # It was added by a rule, or waited while the vocabulary was emptied, and must join the new one.
            word = self._spelled(cohort, sentence, True, ends_window)
            return self._vocab.of_segment(word.segment(), False)
        if not cohort.is_changed and not ends_window:
            if prototype.unchanged is None:
                prototype.unchanged = self._spelled(cohort, sentence, True, False)
            return prototype.unchanged
        if self.prints_hits:
            return self._spelled(cohort, sentence, True, ends_window)
        self._key.size = 0
        self._key.add(prototype.number)
        self._key.add(ends_window)
        for reading in cohort.readings:
            self._key.add(-1 - reading.print_order)
            level: CgReading | None = reading
            while level is not None:
                self._key.add(level.line.number)
                level = level.subreading
        number = self._keys.intern(self._key)
        if number == len(self._words):
            self._words.append(self._spelled(cohort, sentence, True, ends_window))
            self._vocab.budget.charge(50 + 8 * self._key.size)
        return self._words[number]

    def _spelled(self, cohort: Cohort, sentence: PendingSentence, is_final: bool, ends_window: bool) -> Word:
        """A log shows every reading at work. Only in the final result are equal ones merged."""
        if not is_final:
            kept = [reading for reading in cohort.readings if not reading.is_magic]
        elif sentence.adapter.like_vislcg3:
            kept = _with_mappings_merged(cohort.readings)
        else:
            kept = _without_repeats(cohort.readings)
        kept.sort(key=_print_order)
        readings = [self._lines(reading) for reading in kept]
        owners = [reading.owner for reading in kept]
        if cohort.removed is not None and is_final:
            cohort.removed.sort(key=_print_order)
            readings += [self._lines(reading) for reading in cohort.removed]
        surface = cohort.wordform[len('"<') : len(cohort.wordform) - len('>"')]
        return sentence.adapter.result(cohort.prototype, surface, readings, owners, ends_window)

    def _lines(self, reading: CgReading) -> list[ReadingLine]:
        if not self.prints_hits:
            return reading.lines()
        lines = []
        level: CgReading | None = reading
        while level is not None:
            line = level.line
            hits = [_hit_tag(rule) for rule in level.hits or ()]
            lines.append(line.with_tags(line.baseform, (*line.all_tags(), *hits), ""))
            level = level.subreading
        return lines

    def acted(self, rule: CgRule, cohort: Cohort, added: Cohort | None) -> None:
        """Keeps the sentence's cohorts in step with the window's, and logs the edit if it shows."""
        sentence = cohort.sentence
        if sentence is None or (sentence.log is None and rule.growth == 0):
            return
        if rule.growth < 0:
            after = []
        elif added is None:
            after = [cohort]
        else:
            after = [added, cohort] if rule.goes_before else [cohort, added]
        at = sentence.cohorts.index(cohort)
        sentence.cohorts[at : at + 1] = after
        sentence.unfinished += len(after) - 1
        if sentence.log is None:
            return
        before = cohort.logged or cohort.prototype.word
        for each in after:
            each.logged = self._spelled(each, sentence, False, False)
        segments = [_segment_now(each) for each in after]
        if before is not None and segments != [before.segment()]:
            edit = self._new_edit(rule, (at, at + 1), at, [before.segment()], segments, [self._span(cohort)])
            sentence.log.append(edit)

    def missed(self, rule: CgRule, cohort: Cohort, cause: int, last_seen: Cohort | None) -> None:
        sentence = cohort.sentence
        if sentence is not None and sentence.log is not None:
            seen = None if last_seen is None else _segment_now(last_seen)
            sentence.log.append(self._new_miss(rule, self._span(cohort), _segment_now(cohort), cause, seen))


def _segment_now(cohort: Cohort) -> Segment | None:
    """As the log last showed it. `>>>` has none."""
    word = cohort.logged or cohort.prototype.word
    return None if word is None else word.segment()


def _hit_tag(rule: CgRule) -> str:
    tag = f"{rule.keyword}:{rule.line}"
    return f"{tag}:{rule.name}" if rule.name else tag


def _without_repeats(readings: list[CgReading]) -> list[CgReading]:
    firsts: dict[tuple[object, ...], CgReading] = {}
    for reading in readings:
        if not reading.is_magic:
            firsts.setdefault(reading.content(True), reading)
    return list(firsts.values())


def _with_mappings_merged(readings: list[CgReading]) -> list[CgReading]:
    """For vislcg3, readings that differ only in their mapping tags are one reading with all those tags."""
    kept: list[CgReading] = []
    places: dict[tuple[object, ...], int] = {}  # in `kept`, by content
    further: dict[int, list[str]] = {}  # the mapping tags that each kept reading takes on
    for reading in readings:
        if reading.is_magic:
            continue
        at = places.setdefault(reading.content(False), len(kept))
        mapping = reading.line.mapping
        if at == len(kept):
            kept.append(reading)
        elif mapping and not kept[at].line.mapping:
            kept[at] = reading
        elif mapping and mapping != kept[at].line.mapping and mapping not in further.get(at, ()):
            further.setdefault(at, []).append(mapping)
    if len(kept) == len(readings):
        return kept
    for at in range(len(kept)):
        line = kept[at].line
        # A quirk: where any readings merge, each mapping tag of the cohort moves to the end of its line.
        if at in further or line.tags_after_mapping:
            kept[at] = kept[at].copy()
            kept[at].line = line.with_tags(
                line.baseform, (*line.tags, line.mapping, *further.get(at, ())), ""
            )
    return kept


def _print_order(reading: CgReading) -> int:
    return reading.print_order
