"""A Constraint Grammar at work on a stream of sentences, which it cuts into windows of its own.

`push` takes sentences, and `take` gives them back, in order, once all their cohorts are done. A window ends
at one of the grammar's DELIMITERS, which need not be where the reader ended a sentence. So `a . | b | c .` is
three sentences in, and two windows, and `b` comes back only after `c .` has been pushed.

A window goes from open, to waiting, to done. It is not closed until the text after its last cohort is known,
if META: needs that. It is not run until the windows that its contexts can see have come. Nothing else is
held.
"""

from __future__ import annotations

from collections.abc import Callable

from rudrico.core.base.vocab import Draft, Vocab, Word
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import (
    Cohort,
    CohortAdapter,
    CohortPrototype,
    PendingSentence,
    ReadingLine,
    Window,
)
from rudrico.core.cg.results import CohortWriter
from rudrico.core.cg.rules import CgRule, CgRules
from rudrico.core.cg.scheduler import SectionScheduler
from rudrico.core.cg.tag_syntax import WINDOW_START

# CG-3's defaults: from the first on, SOFT-DELIMITERS end a window, and at the second anything does.
_SOFT_LIMIT = 300
_HARD_LIMIT = 500
_WINDOWS_IN_SIGHT = 2
_MOST_SPARE_CUTS = 5000


class WindowStream:
    def __init__(
        self, rules: CgRules, vocab: Vocab, writer: CohortWriter, new_loop: Callable[[list[CgRule]], object]
    ) -> None:
        grammar = rules.grammar
        self._budget = vocab.budget
        self._classes = ReadingClasses(grammar, vocab.budget)
        self.scheduler = SectionScheduler(rules, self._classes, writer)
        self._writer = writer
        self._new_loop = new_loop
        self._delimiters = grammar.delimiters
        self._soft_delimiters = grammar.soft_delimiters
        self._sight = _WINDOWS_IN_SIGHT if grammar.spans_windows else 0
        self._is_left_to_right = grammar.is_left_to_right
        self._reads_blanks = bool(grammar.metas)
        self._reads_commands = bool(grammar.variables)
        self._prototypes: dict[int, CohortPrototype] = {}
        self._prototype_count = 0
        line = ReadingLine("", ())
        line.wordform = WINDOW_START
        self._window_start = CohortPrototype("", (), [], "", None)
        self._window_start.readings.append(line.new_reading(0, -1))
        self._sentences: list[PendingSentence] = []
        self._variables: dict[str, str] = {}
        self._last: Cohort | None = None
        self._open: Window | None = None
        self._waiting: list[Window] = []
        self._done: list[Window] = []
        self._spare_cuts = _HARD_LIMIT

    def print_hits(self) -> None:
        """Readings then name the rules that acted on them, and the removed ones stay in sight."""
        self._writer.prints_hits = True
        self.scheduler.runner.actions.keeps_hits = True

    def has_met_plain_tag(self) -> bool:
        return self._classes.tags.has_met_plain_tag

    def push(self, sentence: PendingSentence) -> None:
        """If it raises OversizedWord, the stream is as it was."""
        if self._classes.generation != self._budget.generation:
            self._classes.forget()
            self._writer.forget()
            self._prototypes.clear()
            self._prototype_count = 0
        draft = sentence.draft
        prototypes = []
        if draft is not None:
            prototypes = [self._prototype(word, sentence.adapter) for word in draft.words]
        gap = sentence.gap
        may_flush = len(gap) > 1 or gap == "\0"  # most gaps are one space, and need no call into Python
        if may_flush and (flush := sentence.adapter.flush_in(gap)):
            start, stop = flush
            self._add_text(gap[:start], sentence.adapter)
            self.flush()
            gap = gap[stop:]
        self._add_text(gap, sentence.adapter)
        self._sentences.append(sentence)
        if draft is not None:
            self._add_words(sentence, draft, prototypes)
            self._work(self._sight)

    def _add_words(self, sentence: PendingSentence, draft: Draft, prototypes: list[CohortPrototype]) -> None:
        adapter = sentence.adapter
        like_vislcg3 = adapter.like_vislcg3
        sentence.unfinished = len(draft.words)
        for at in range(len(draft.words)):
            if self._last is not None and at and sentence.blanks:
                origin = at if draft.gap_origins is None else draft.gap_origins[at]
                self._last.blank += b" " if origin < 0 else sentence.blanks[origin]
            self._settle_last()
            cohort = prototypes[at].new_cohort(sentence, at)
            sentence.cohorts.append(cohort)
            self._add(cohort, like_vislcg3)
            if cohort.prototype.text:
                self._add_text(cohort.prototype.text, adapter)
        if sentence.ends_window:
            self._settle_last()
            self._close()

    def _add_text(self, text: str, adapter: CohortAdapter) -> None:
        if self._last is not None:
            self._last.blank += text.encode()
        if self._reads_commands and "<STREAMCMD:" in text:
            self._variables = dict(self._variables)
            for command, argument in adapter.commands_in(text):
                for assignment in argument.split(","):
                    name, _, value = assignment.partition("=")
                    if command == "SETVAR":
                        self._variables[name] = value
                    else:
                        self._variables.pop(name, None)

    def _prototype(self, word: Word, adapter: CohortAdapter) -> CohortPrototype:
        prototype = self._prototypes.get(word.number)
        if prototype is None or prototype.word is not word:  # an older generation's word may have this number
            prototype = self._prototypes[word.number] = adapter.prototype(word, self._is_left_to_right)
            self._prototype_count += 1
            prototype.word = word
            prototype.number = self._prototype_count
            prototype.generation = self._budget.generation
            self.scheduler.runner.actions.mappings.prepare(prototype, adapter.like_vislcg3)
            self._budget.charge(500)
        return prototype

    def _meets(self, cohort: Cohort, set_number: int) -> bool:
        """For a cohort that has no surroundings yet."""
        if set_number < 0:
            return False
        for reading in cohort.readings:
            if self._classes.has(self._classes.class_of(reading.line, 0), set_number):
                return True
        return False

    def _new_window(self, variables: dict[str, str]) -> Window:
        return Window(self._window_start.new_cohort(None, 0), variables)

    def _add(self, cohort: Cohort, like_vislcg3: bool) -> None:
        if self._open is None:
            self._open = self._new_window(self._variables)
        self._open.cohorts.append(cohort)
        self._spare_cuts = min(max(self._spare_cuts, 0) + 1, _MOST_SPARE_CUTS)
        count = len(self._open.cohorts)
        if like_vislcg3:
            count -= 1  # cg-proc counts `>>>` towards the limits, and vislcg3 does not
            if count == _SOFT_LIMIT:
                count = self._look_back(self._open)
        is_soft = count >= _SOFT_LIMIT and self._meets(cohort, self._soft_delimiters)
        cohort.is_last = is_soft or count >= _HARD_LIMIT or self._meets(cohort, self._delimiters)
        self._last = cohort
        if not self._reads_blanks:
            self._settle_last()

    def _look_back(self, window: Window) -> int:
        """At the soft limit, vislcg3 cuts at the last soft delimiter. Gives how many words are left."""
        for at in range(len(window.cohorts) - 2, 0, -1):
            if self._meets(window.cohorts[at], self._soft_delimiters):
                rest = self._cut(window, at)
                self._close()
                self._open = rest
                return len(rest.cohorts) - 1
        return len(window.cohorts) - 1

    def _cut(self, window: Window, at: int) -> Window:
        """Ends it with this cohort, and gives the rest as a new window."""
        rest = self._new_window(window.variables)
        rest.cohorts += window.cohorts[at + 1 :]
        del window.cohorts[at + 1 :]
        window.cohorts[at].is_last = True
        window.generation = -1  # that cohort now meets `<<<`
        return rest

    def _settle_last(self) -> None:
        """No more text will come after the last cohort."""
        if self._last is not None:
            if self._last.is_last:
                self._close()
            self._last = None

    def _close(self) -> None:
        if self._open is not None:
            self._open.cohorts[len(self._open.cohorts) - 1].is_last = True
            self._waiting.append(self._open)
            self._open = None

    def flush(self) -> None:
        """Nothing crosses a flush: no window, no context and no variable."""
        self._settle_last()
        self._close()
        self._work(0)
        self._done.clear()
        self._variables = {}

    def _work(self, held: int) -> None:
        """Runs all the waiting windows but so many."""
        while len(self._waiting) > held:
            window = self._waiting[0]
            in_sight = self._done + self._waiting[: 1 + self._sight]
            self._link(in_sight)
            is_whole = self.scheduler.run(window)
            for linked in in_sight:  # a ring of links would keep its windows for ever
                linked.before = None
                linked.after = None
            if not is_whole:
                self._spare_cuts -= 1
                if self._spare_cuts >= 0:
                    self._waiting.insert(1, self._cut(window, self.scheduler.cut_at))
                    continue
            self._done.append(self._waiting.pop(0))
            del self._done[: max(len(self._done) - self._sight, 0)]
            for cohort in window.cohorts:
                if cohort.sentence is not None:
                    cohort.sentence.unfinished -= 1
                    if self.scheduler.endless:  # the window's first sentence gets the report
                        cohort.sentence.loops.append(self._new_loop(self.scheduler.endless))
                        self.scheduler.endless = []

    def _link(self, windows: list[Window]) -> None:
        """Lets contexts go from each to the next, and sees that their readings have classes."""
        for at in range(len(windows)):
            window = windows[at]
            window.before = windows[at - 1] if at else None
            window.after = windows[at + 1] if at + 1 < len(windows) else None
            if window.generation != self._classes.generation:
                window.generation = self._classes.generation
                for cohort in window.cohorts:
                    self._classes.classify(cohort, window)

    def take(self) -> list[PendingSentence]:
        count = 0
        while count < len(self._sentences) and not self._sentences[count].unfinished:
            self._writer.finish(self._sentences[count])
            count += 1
        finished = self._sentences[:count]
        del self._sentences[:count]
        return finished

    def ends_window(self, word: Word, adapter: CohortAdapter) -> bool:
        """Whether this word is one of the grammar's delimiters. Ask only a stream that is otherwise idle."""
        self.push(PendingSentence("", None, adapter))  # which joins the vocabulary's present generation
        self.take()
        return self._meets(self._prototype(word, adapter).new_cohort(None, 0), self._delimiters)
