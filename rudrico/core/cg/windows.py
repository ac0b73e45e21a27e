"""A Constraint Grammar at work on a stream of sentences, which it cuts into windows of its own.

`push` takes sentences, and `take` gives them back, in order, once all their cohorts are done. A window ends
at one of the grammar's DELIMITERS, which need not be where the reader ended a sentence. So `a . | b | c .` is
three sentences in, and two windows, and `b` comes back only after `c .` has been pushed.

A window goes from open, to waiting, to done. It is not closed until the text after its last cohort is known,
if META: needs that. It is not run until the windows that its contexts can see have come. Once it is done, it
hands its cohorts over to their sentences. But where later rules can still change it, as they can a tree, it
does that only when it has gone out of sight. Nothing else is held.
"""

from __future__ import annotations

from collections.abc import Callable

from rudrico.core.base.vocab import Draft, Vocab, Word
from rudrico.core.cg import enclosures
from rudrico.core.cg.classes import ReadingClasses
from rudrico.core.cg.cohorts import (
    Cohort,
    CohortAdapter,
    CohortPrototype,
    PendingSentence,
    ReadingLine,
    Window,
)
from rudrico.core.cg.icu import icu_regex
from rudrico.core.cg.logs import CohortLog
from rudrico.core.cg.pointers import PointerReader, PointerWriter
from rudrico.core.cg.results import CohortWriter
from rudrico.core.cg.rules import CgRule, CgRules
from rudrico.core.cg.scheduler import SectionScheduler
from rudrico.core.cg.settings import RunSettings
from rudrico.core.cg.tag_syntax import WINDOW_START

_MOST_SPARE_CUTS = 5000
_EXIT = "<STREAMCMD:EXIT>"


class WindowStream:
    def __init__(
        self,
        rules: CgRules,
        settings: RunSettings,
        vocab: Vocab,
        log: CohortLog,
        new_loop: Callable[[list[CgRule]], object],
    ) -> None:
        grammar = rules.grammar
        self._budget = vocab.budget
        self._classes = ReadingClasses(grammar, vocab.budget)
        self.scheduler = SectionScheduler(rules, self._classes, settings, log)
        self._runner = self.scheduler.runner
        dependencies = self._runner.dependencies
        relations = self._runner.relations
        self._pointers = PointerReader(grammar, settings, dependencies, relations)
        pointer_writer = PointerWriter(grammar, settings, dependencies, relations)
        self._writer = CohortWriter(grammar, settings, vocab, self._pointers, pointer_writer)
        self._log = log
        self._log.writer = self._writer
        self._new_loop = new_loop
        self._delimiters = -1 if settings.dep_delimit else grammar.delimiters
        self._soft_delimiters = grammar.soft_delimiters
        self._text_delimiters = [icu_regex(*pattern) for pattern in settings.text_delimiters]
        self._closing = dict(grammar.parentheses)
        self._soft_limit = settings.soft_limit
        self._hard_limit = settings.hard_limit
        self._dep_delimit = settings.dep_delimit
        self._sight = settings.num_windows if grammar.spans_windows or settings.holds_windows else 0
        self._is_left_to_right = grammar.is_left_to_right
        self._holds_windows = settings.holds_windows
        self._has_pointers = settings.has_pointers
        self._keeps_bag = grammar.keeps_bag
        self._marks_ends = not settings.no_break
        self._traces_passes = settings.trace_encl
        self.reads_tree = settings.reads_tree
        self._restores = grammar.keeps_removed
        self._reads_blanks = bool(grammar.metas)
        self._prototypes: dict[int, CohortPrototype] = {}
        self._prototype_count = 0
        line = ReadingLine("", ())
        line.wordform = WINDOW_START
        self._window_start = CohortPrototype("", (), [], "", None)
        self._window_start.readings.append(line.new_reading(0, -1))
        self._sentences: list[PendingSentence] = []
        self._commands: list[tuple[str, str]] = []
        self._is_ignoring = False
        self._has_exited = False
        self._last: Cohort | None = None
        self._last_is_delimiter = False
        self._window_count = 0
        self._open: Window | None = None
        self._waiting: list[Window] = []
        self._done: list[Window] = []
        self._spare_cuts = _MOST_SPARE_CUTS // 10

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
            sentence.gap = self._add_text(gap[:start], sentence.adapter)
            self.flush()
            sentence.gap += self._add_text(gap[start:stop], sentence.adapter)
            sentence.gap += self._add_text(gap[stop:], sentence.adapter)
        else:
            sentence.gap = self._add_text(gap, sentence.adapter)
        self._sentences.append(sentence)
        if draft is not None:
            self._add_words(sentence, draft, prototypes)
            if not self._holds_windows:
                self._work(self._sight)

    def _add_words(self, sentence: PendingSentence, draft: Draft, prototypes: list[CohortPrototype]) -> None:
        adapter = sentence.adapter
        like_vislcg3 = adapter.like_vislcg3
        cohorts = [prototypes[at].new_cohort(sentence, at) for at in range(len(prototypes))]
        self._log.begin(sentence, cohorts)
        sentence.unfinished = len(cohorts)
        for at in range(len(cohorts)):
            if self._has_exited:
                sentence.unfinished -= len(cohorts) - at
                break
            if self._last is not None and at and sentence.blanks:
                origin = at if draft.gap_origins is None else draft.gap_origins[at]
                self._last.blank += b" " if origin < 0 else sentence.blanks[origin]
            self._settle_last()
            cohort = cohorts[at]
            self._add(cohort, like_vislcg3)
            if cohort.text:
                cohort.text = self._add_text(cohort.text, adapter)
        if sentence.ends_window:
            self._end_window()

    def _add_text(self, text: str, adapter: CohortAdapter) -> str:
        """For text between words. Gives what is to be written of it, which is nothing after EXIT."""
        if self._has_exited:
            return ""
        if self._last is not None:
            self._last.blank += text.encode()
        for delimiter in self._text_delimiters:
            if delimiter.search(text):
                self._end_window()
        if "<STREAMCMD:" not in text:
            return text
        for command, argument in adapter.commands_in(text):
            if command in ("SETVAR", "REMVAR"):
                self._commands.append((command, argument))
                continue
            self._end_window()
            self._is_ignoring = command == "IGNORE"
            if command == "EXIT":
                self._has_exited = True
                return text[: text.find("\n", text.index(_EXIT)) + 1] or text
        return text

    def _end_window(self) -> None:
        self._settle_last()
        self._close()

    def _prototype(self, word: Word, adapter: CohortAdapter) -> CohortPrototype:
        prototype = self._prototypes.get(word.number)
        if prototype is None or prototype.word is not word:  # an older generation's word may have this number
            prototype = self._prototypes[word.number] = adapter.prototype(word, self._is_left_to_right)
            self._prototype_count += 1
            prototype.word = word
            prototype.number = self._prototype_count
            prototype.generation = self._budget.generation
            if self._has_pointers:
                self._pointers.take_from(prototype, adapter.pointer_prefix)
            self._runner.actions.mappings.prepare(prototype, adapter.like_vislcg3)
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

    def _new_window(self) -> Window:
        start = self._window_start.new_cohort(None, 0)
        self._runner.restructuring.counter.identify(start)
        self._window_count += 1
        window = Window(start, self._window_count)
        window.is_skipped = self._is_ignoring
        if self._keeps_bag:
            window.bag = {}
            window.fill_bag(start)
        return window

    def _add(self, cohort: Cohort, like_vislcg3: bool) -> None:
        if self._dep_delimit and self._pointers.breaks_before(cohort, self._dep_delimit):
            self._close()
        if self._open is None:
            self._open = self._new_window()
            if self._commands:
                self._open.commands = self._commands
                self._commands = []
        window = self._open
        if self._holds_windows and len(self._waiting) > self._sight:
            self._run_next()  # just when CG-3 does, as that shows in the IDs of the cohorts that rules add
        window.add(cohort)
        window.fill_bag(cohort)
        self._runner.restructuring.counter.identify(cohort)
        if self._has_pointers:
            self._pointers.connect(cohort)
        self._spare_cuts = min(max(self._spare_cuts, 0) + 1, _MOST_SPARE_CUTS)
        count = len(window.cohorts)
        if like_vislcg3:
            count -= 1  # cg-proc counts `>>>` towards the limits, and vislcg3 does not
            if count == self._soft_limit:
                count = self._look_back(window)
        is_soft = count >= self._soft_limit and self._meets(cohort, self._soft_delimiters)
        self._last = cohort
        self._last_is_delimiter = (
            is_soft or count >= self._hard_limit or self._meets(cohort, self._delimiters)
        )
        if not self._reads_blanks:
            self._settle_last()

    def _look_back(self, window: Window) -> int:
        """At the soft limit, vislcg3 cuts at the last soft delimiter. Gives how many words are left."""
        for at in range(len(window.cohorts) - 2, 0, -1):
            if self._meets(window.cohorts[at], self._soft_delimiters):
                self._open = self._cut(window, at)
                self._waiting.append(window)
                return len(self._open.cohorts) - 1
        return len(window.cohorts) - 1

    def _cut(self, window: Window, at: int) -> Window:
        """Ends it with this cohort, and gives the rest as a new window."""
        rest = self._new_window()
        rest.number = window.number + 1
        rest.is_skipped = window.is_skipped
        for later in [*self._waiting, self._open]:
            if later is not None and later.number >= rest.number:
                later.number += 1
        for cohort in window.cohorts[at + 1 :]:
            rest.add(cohort)
            if cohort.parent is window.cohorts[0]:
                cohort.parent = rest.cohorts[0]
        del window.cohorts[at + 1 :]
        window.last().set_end_tag(True)
        window.generation = -1  # its readings must be classified again
        return rest

    def _settle_last(self) -> None:
        """No more text will come after the last cohort."""
        if self._last is not None:
            if self._last_is_delimiter:
                self._close()
            self._last = None

    def _close(self) -> None:
        if self._open is not None:
            self._open.last().set_end_tag(True)
            self._open.fill_bag(self._open.last())
            self._waiting.append(self._open)
            self._open = None

    def flush(self) -> None:
        """Nothing crosses a flush: no window, no context, no pointer and no variable."""
        self._end_window()
        self._work(0)
        self._drop_done(0)
        self._pointers.clear()
        self._runner.variables.clear()
        self._commands = []

    def _work(self, held: int) -> None:
        """Runs all the waiting windows but so many."""
        while len(self._waiting) > held:
            self._run_next()

    def _run_next(self) -> None:
        window = self._waiting[0]
        while not window.is_skipped:
            in_sight = self._done + self._waiting[: 1 + self._sight]
            if self._runner.variables.begin(window):
                for linked in in_sight:
                    linked.generation = -1
            self._link(in_sight)
            is_whole = self._run(window)
            for linked in in_sight:  # a ring of links would keep its windows for ever
                linked.before = None
                linked.after = None
            if not is_whole:
                self._spare_cuts -= 1
            if is_whole or self._spare_cuts < 0 or self.scheduler.cut_after is None:
                break
            self._waiting.insert(1, self._cut(window, self.scheduler.cut_after.at))
        if self._restores:
            self._runner.actions.restore_ignored(window)
            window.generation = -1
        self._done.append(self._waiting.pop(0))
        if not self._holds_windows:
            self._hand_over(window)
        self._drop_done(self._sight)

    def _run(self, window: Window) -> bool:
        """False if a DELIMIT has cut it."""
        has_enclosures = bool(self._closing) and enclosures.hide_all(window, self._closing)
        passes = 1
        is_whole = self._run_pass(window, passes)
        while has_enclosures and is_whole and not self.scheduler.endless:
            has_enclosures = enclosures.restore_next(window)
            passes += 1
            is_whole = self._run_pass(window, passes)
        if self._closing:
            enclosures.restore_all(window)
        if self.scheduler.endless and (is_whole or self._spare_cuts <= 0):
            for cohort in window.all_cohorts():
                if cohort.sentence is not None:  # the window's first sentence gets the report
                    cohort.sentence.loops.append(self._new_loop(self.scheduler.endless))
                    break
        return is_whole

    def _run_pass(self, window: Window, number: int) -> bool:
        if self._traces_passes:
            for cohort in window.cohorts:
                for reading in cohort.readings:
                    reading.hits = [*(reading.hits or ()), f"ENCL:{number}"]
        return self.scheduler.run(window)

    def _link(self, windows: list[Window]) -> None:
        """Lets contexts go from each to the next, and sees that their readings have classes."""
        for at in range(len(windows)):
            window = windows[at]
            window.before = windows[at - 1] if at else None
            window.after = windows[at + 1] if at + 1 < len(windows) else None
            if window.generation != self._classes.generation:
                window.generation = self._classes.generation
                self._runner.variables.note_tags(window)
                for cohort in window.cohorts:
                    self._classes.classify(cohort)

    def _drop_done(self, kept: int) -> None:
        """All but so many go out of sight."""
        while len(self._done) > kept:
            window = self._done.pop(0)
            if self._holds_windows:
                self._hand_over(window)
            window.cohorts = []  # they hold the window, and a ring would never be freed

    def _hand_over(self, window: Window) -> None:
        cohorts = window.all_cohorts()
        start = cohorts[0]
        if start.text:  # it is then written as a removed cohort's is
            start.is_removed = True
            start.sentence = cohorts[1].sentence
            if start.sentence is not None:
                start.sentence.unfinished += 1
        cohorts[len(cohorts) - 1].ends_window = self._marks_ends and not window.is_skipped
        for cohort in cohorts:
            sentence = cohort.sentence
            if sentence is not None:
                if self._has_pointers and not sentence.is_one_tree:
                    cohort.pointers = self._writer.pointers.tags_of(cohort, None)
                sentence.cohorts.append(cohort)
                sentence.unfinished -= 1

    def take(self) -> list[PendingSentence]:
        count = 0
        while count < len(self._sentences) and not self._sentences[count].unfinished:
            sentence = self._sentences[count]
            self._writer.finish(sentence)
            if self._has_pointers:
                for cohort in sentence.cohorts:
                    self._pointers.release(cohort)
            sentence.cohorts = []
            sentence.logged = []
            count += 1
        finished = self._sentences[:count]
        del self._sentences[:count]
        return finished

    def ends_window(self, word: Word, adapter: CohortAdapter) -> bool:
        """Whether this word is one of the grammar's delimiters. Ask only a stream that is otherwise idle."""
        self.push(PendingSentence("", None, adapter))  # which joins the vocabulary's present generation
        self.take()
        return self._meets(self._prototype(word, adapter).new_cohort(None, 0), self._delimiters)
