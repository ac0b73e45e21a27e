"""The log of what a grammar's rules did to each sentence, which the workbench reads.

An entry replaces a stretch of the sentence's words by others, so that the log can be played from the start.
Each sentence keeps its cohorts as the log last showed them. After a rule has restructured a window, those are
compared with the window's, and the entry is what lies between the unchanged ends.
"""

from __future__ import annotations

from collections.abc import Callable

from rudrico.core.cg import keywords, layout
from rudrico.core.cg.cohorts import Cohort, PendingSentence, Window
from rudrico.core.cg.results import CohortWriter
from rudrico.core.cg.rules import CgRule
from rudrico.core.cg.scheduler import RuleObserver
from rudrico.model import Segment


class CohortLog(RuleObserver):
    writer: CohortWriter

    def __init__(self, new_edit: Callable[..., object], new_miss: Callable[..., object]) -> None:
        self._new_edit = new_edit
        self._new_miss = new_miss
        self._is_wanted = False

    def begin(self, sentence: PendingSentence, cohorts: list[Cohort]) -> None:
        if sentence.log is not None:
            self._is_wanted = True
            sentence.logged = cohorts[:]
            sentence.logged_spans = [cohort.span() for cohort in cohorts]

    def acted(self, rule: CgRule, cohort: Cohort, effect: int) -> None:
        if not self._is_wanted:
            return
        if rule.kind in (keywords.STEERS, keywords.ASSIGNS):
            self._note_control(rule, cohort)
            return
        if effect in (layout.FILTERED, layout.BUILT):
            changed = [cohort]
        else:
            windows = cohort.window.in_sight()
            cohorts: list[Cohort] = []
            for window in windows:
                cohorts += window.all_cohorts()
            if effect == layout.RESTRUCTURED:
                for sentence in dict.fromkeys([other.sentence for other in cohorts]):
                    if sentence is not None and sentence.log is not None:
                        self._note_order(rule, sentence, windows, cohorts, cohort)
            changed = [other for other in cohorts if other.is_relinked]
        for other in changed:
            if other.sentence is not None and other in other.sentence.logged:
                at = other.sentence.logged.index(other)
                self._note(rule, other.sentence, at, at + 1, [other])

    def _note_control(self, rule: CgRule, cohort: Cohort) -> None:
        """For a rule that changes no word. Its entry puts the one that it matched in its own place."""
        sentence = cohort.sentence
        if sentence is not None and sentence.log is not None and cohort in sentence.logged:
            at = sentence.logged.index(cohort)
            words = [_segment_now(cohort)]
            spans = [sentence.logged_spans[at]]
            sentence.log.append(self._new_edit(rule, at, words, words, spans, spans))

    def _note_order(
        self,
        rule: CgRule,
        sentence: PendingSentence,
        windows: list[Window],
        cohorts: list[Cohort],
        cohort: Cohort,
    ) -> None:
        """`cohorts` are all that those windows have, and `cohort` is the one that the rule acted on."""
        old = sentence.logged
        first_number = windows[0].number
        earlier = [each for each in old if each.window is not None and each.window.number < first_number]
        later = [each for each in old[len(earlier) :] if each.window not in windows]
        new = (
            earlier + [each for each in cohorts if each.sentence is sentence and not each.is_removed] + later
        )
        if new == old:
            return
        start = 0
        while start < min(len(old), len(new)) and old[start] is new[start]:
            start += 1
        stop = len(old)
        growth = len(new) - len(old)
        while stop > start and stop + growth > start and old[stop - 1] is new[stop + growth - 1]:
            stop -= 1
        if start == stop:  # an added word is shown with its neighbour
            if stop < len(old) and (start == 0 or old[stop] is cohort):
                stop += 1
            else:
                start = max(start - 1, 0)
        self._note(rule, sentence, start, stop, new[start : stop + growth])

    def _note(
        self, rule: CgRule, sentence: PendingSentence, start: int, stop: int, new: list[Cohort]
    ) -> None:
        """An edit that does not show is left out."""
        before = [_segment_now(each) for each in sentence.logged[start:stop]]
        spans = sentence.logged_spans[start:stop]
        for each in new:
            each.logged = self.writer.logged_word(each, sentence)
            each.is_relinked = False
        after = [_segment_now(each) for each in new]
        new_spans = [each.span() for each in new]
        sentence.logged[start:stop] = new
        sentence.logged_spans[start:stop] = new_spans
        if sentence.log is not None and (after != before or new_spans != spans):
            sentence.log.append(self._new_edit(rule, start, before, after, spans, new_spans))

    def missed(self, rule: CgRule, cohort: Cohort, cause: int, last_seen: Cohort | None) -> None:
        sentence = cohort.sentence
        if sentence is not None and sentence.log is not None:
            seen = None if last_seen is None else _segment_now(last_seen)
            sentence.log.append(self._new_miss(rule, cohort.span(), _segment_now(cohort), cause, seen))


def _segment_now(cohort: Cohort) -> Segment | None:
    """As the log last showed it. `>>>` has none."""
    word = cohort.logged or cohort.prototype.word
    return None if word is None else word.segment()
