"""A Constraint Grammar at work on a stream of sentences, which it cuts into windows of its own."""

from __future__ import annotations

from collections.abc import Callable

from rudrico.core.classes import Classes
from rudrico.core.cohorts import Analysis, Cohort, Line, Passage, Window, Wording
from rudrico.core.directives import Directive, Directives
from rudrico.core.labels import START
from rudrico.core.results import Results
from rudrico.core.sweeps import Sweeper
from rudrico.core.words import Word, Words

_SOFT_LIMIT, _HARD_LIMIT = 300, 500
_MOST_SPARE_CUTS = 5000
_IN_SIGHT = 2  # how many windows a context can see on each side


class Windows:
    """`push` takes passages, and `take` gives them back in order once all their windows are done.

    A word is held until the text after it is known, if META: needs that. A window is held until those that
    its contexts can see have come.
    """

    def __init__(
        self, rules: Directives, words: Words, results: Results, new_loop: Callable[[list[Directive]], object]
    ) -> None:
        grammar = rules.grammar
        self._words = words
        self._classes = Classes(grammar, words)
        self.sweeper = Sweeper(rules, self._classes)
        self.sweeper.observer = self._results = results
        self._new_loop = new_loop
        self._delimiters, self._soft_delimiters = grammar.delimiters, grammar.soft_delimiters
        self._first_part_leads = grammar.first_part_leads
        self._sight = _IN_SIGHT if grammar.spans else 0
        self._reads_blanks, self._reads_commands = bool(grammar.metas), bool(grammar.variables)
        self._analyses: dict[int, Analysis] = {}
        self._analysis_count = 0
        self._spare_cuts = _HARD_LIMIT  # DELIMIT needs one a word, unless ADDCOHORT feeds it for ever
        self._passages: list[Passage] = []
        self._variables: dict[str, str] = {}
        self._last: Cohort | None = None  # the word whose blank is still growing
        self._open: Window | None = None
        self._waiting: list[Window] = []
        self._done: list[Window] = []
        self._start = Analysis("", (), [], "", None)
        self._start.parts.append(Line("", ()).new_part(0, -1))
        self._start.parts[0].line.wordform = START

    def print_hits(self) -> None:
        """Readings then name the rules that acted on them, and the removed ones stay in sight."""
        self._results.prints_hits = self.sweeper.judge.actions.keeps_hits = True

    def push(self, passage: Passage) -> None:
        if self._classes.generation != self._words.generation:
            self._classes.start()
            self._results.start()
            self._analyses.clear()
        gap, wording, draft = passage.gap, passage.wording, passage.draft
        if flush := wording.flush_in(gap) if len(gap) > 1 or gap == "\0" else None:
            self._add_text(gap[: flush[0]], wording)
            self.flush()
            gap = gap[flush[1] :]
        self._add_text(gap, wording)
        self._passages.append(passage)
        if draft is None:
            return
        passage.unfinished = len(draft.words) + 1
        like_vislcg3 = wording.like_vislcg3
        for at in range(len(draft.words)):
            origin = at if draft.gap_origins is None else draft.gap_origins[at]
            if self._last is not None and at and passage.blanks:
                self._last.blank += b" " if origin < 0 else passage.blanks[origin]
            self._settle_last()
            cohort = self._analysis(draft.words[at], wording).new_cohort(passage, at)
            passage.cohorts.append(cohort)
            self._add(cohort, like_vislcg3)
            if cohort.analysis.text:
                self._add_text(cohort.analysis.text, wording)
        if passage.ends_window:
            self._settle_last()
            self._close()
        passage.unfinished -= 1
        self._work(self._sight)

    def _add_text(self, text: str, wording: Wording) -> None:
        if self._last is not None:
            self._last.blank += text.encode()
        if self._reads_commands and "<STREAMCMD:" in text:
            self._variables = dict(self._variables)
            for command, argument in wording.commands_in(text):
                for assignment in argument.split(","):
                    name, _, value = assignment.partition("=")
                    self._variables.pop(name, None)
                    self._variables.update({name: value} if command == "SETVAR" else {})

    def _analysis(self, word: Word, wording: Wording) -> Analysis:
        analysis = self._analyses.get(word.number)
        if analysis is None or analysis.word is not word:
            analysis = self._analyses[word.number] = wording.analysis(word, self._first_part_leads)
            self._analysis_count = (self._analysis_count + 1) & 0x1FFFFFFF
            analysis.word, analysis.number, analysis.generation = (
                word,
                self._analysis_count,
                self._words.generation,
            )
            self.sweeper.judge.actions.prepare(analysis, wording.like_vislcg3)
            self._words.weight += 500
        return analysis

    def _meets(self, cohort: Cohort, number: int) -> bool:
        for reading in cohort.readings:
            if number >= 0 and self._classes.has(self._classes.kind_of(reading.line, 0), number):
                return True
        return False

    def _add(self, cohort: Cohort, like_vislcg3: bool) -> None:
        window = self._open
        if window is None:
            window = self._open = Window(self._start.new_cohort(None, 0), self._variables)
        window.cohorts.append(cohort)
        self._spare_cuts = min(max(self._spare_cuts, 0) + 1, _MOST_SPARE_CUTS)
        count = len(window.cohorts) - like_vislcg3
        if like_vislcg3 and count == _SOFT_LIMIT:
            count = self._look_back(window)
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
        rest = Window(self._start.new_cohort(None, 0), window.variables)
        rest.cohorts += window.cohorts[at + 1 :]
        del window.cohorts[at + 1 :]
        window.cohorts[at].is_last, window.generation = True, -1
        return rest

    def _settle_last(self) -> None:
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
        while len(self._waiting) > held:
            window = self._waiting[0]
            in_sight = self._done + self._waiting[: 1 + self._sight]
            self._link(in_sight, True)
            is_whole = self.sweeper.run(window)
            self._link(in_sight, False)
            self._spare_cuts -= not is_whole
            if not is_whole and self._spare_cuts >= 0:
                self._waiting.insert(1, self._cut(window, self.sweeper.cut_at))
                continue
            self._done.append(self._waiting.pop(0))
            del self._done[: max(len(self._done) - self._sight, 0)]
            for cohort in window.cohorts:
                if cohort.passage is not None:
                    cohort.passage.unfinished -= 1
                    if self.sweeper.endless:
                        cohort.passage.loops.append(self._new_loop(self.sweeper.endless))
                        self.sweeper.endless = []

    def _link(self, windows: list[Window], is_on: bool) -> None:
        """Links are taken away again, as a ring of them would keep its windows for ever."""
        for at in range(len(windows)):
            window = windows[at]
            window.before = windows[at - 1] if is_on and at else None
            window.after = windows[at + 1] if is_on and at + 1 < len(windows) else None
            if window.generation != self._classes.generation:
                window.generation = self._classes.generation
                for cohort in window.cohorts:
                    self._classes.classify(cohort, window)

    def take(self) -> list[Passage]:
        count = 0
        while count < len(self._passages) and not self._passages[count].unfinished:
            self._results.finish(self._passages[count])
            count += 1
        finished = self._passages[:count]
        del self._passages[:count]
        return finished

    def ends_window(self, word: Word, wording: Wording) -> bool:
        """Whether this word is one of the grammar's delimiters."""
        self.push(Passage("", None, wording))
        self.take()
        return self._meets(self._analysis(word, wording).new_cohort(None, 0), self._delimiters)
