"""Applies a program to sentences. The core does the work; a log and the loop guard watch it from here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence

from rudrico.core.base.vocab import Draft, Vocab
from rudrico.core.program import Program
from rudrico.engine.edits import Edit, Miss
from rudrico.engine.loops import Loop, LoopGuard
from rudrico.model import Sentence, layout_of, make_sentence

TYPE_CHECKING = False
if TYPE_CHECKING:
    from rudrico.engine.edits import AnyRule

Log = list[Edit | Loop | Miss]
# A sentence, its result, the loops that it met, and its log.
Outcome = tuple[Sentence, Sentence, Sequence[Loop], Log]


def result_of(sentence: Sentence, draft: Draft) -> Sentence:
    return make_sentence(draft.segments(), layout_of(sentence), draft.spans, draft.gap_origins)


class Engine:
    """It keeps tables between sentences, so use one a thread. A vocabulary serves only one engine."""

    def __init__(self, program: Program, vocab: Vocab | None = None) -> None:
        self.program = program
        self.vocab = vocab or Vocab()
        if program.size or not program.grammars:  # a grammar alone starts sooner without this
            from rudrico.core.rewrite.agenda import Agenda

            self._agenda = Agenda(program, self.vocab)
            self.rules = self._agenda.rules

    def apply(self, sentence: Sentence, log: Log | None = None) -> tuple[Sentence, Sequence[Loop]]:
        """The result, and the layers that were undone. `log` receives every edit that stands."""
        draft = self.vocab.draft(sentence)
        loops = self.run(draft, log)
        return result_of(sentence, draft), loops

    def apply_all(self, sentences: Iterable[Sentence], logs: bool = False) -> Iterator[Outcome]:
        for sentence in sentences:
            log: Log = []
            yield sentence, *self.apply(sentence, log if logs else None), log

    def grammars_met(self) -> dict[int, bool]:
        """For each Constraint Grammar: whether a word has had one of its plain tags."""
        return {}

    def all_rules(self) -> list[AnyRule]:
        """By their numbers."""
        return [self.rules[number] for number in range(self.program.size)]

    def run(self, draft: Draft, log: Log | None = None, rules: range | None = None) -> Sequence[Loop]:
        """The same for a draft, which it changes. `rules` are whole layers, and by default all."""
        agenda = self._agenda
        low = rules.start if rules else 0
        agenda.high = rules.stop if rules else self.program.size
        if log is None and agenda.run(draft, low):
            return ()
        loops = []
        agenda.begin(draft, low)
        while agenda.next_layer():
            guard = None
            logged = len(log or ())
            if agenda.may_loop:
                agenda.finish(draft)
                guard = LoopGuard(draft.words, draft.spans)
            if loop := self._watch_layer(guard, log):
                agenda.begin(draft, agenda.layer_stop)
                loops.append(loop)
                if log is not None:
                    log[logged:] = [loop]
        agenda.finish(draft)
        return loops

    def meter_with(self, meter: Callable[[int, float, bool], None]) -> None:
        """It hears of each attempt at a match: the rule's number, the seconds, and whether it succeeded."""
        self._agenda.meter = meter

    def probe(self, rule: int, sentence: Sentence, position: int) -> bool:
        """Whether this rule alone would change something with its body at `position`."""
        return self._agenda.probe(rule, self.vocab.draft(sentence), position)

    def places_of(self, rule: int, sentence: Sentence, left_lengths: range) -> list[int]:
        """All the positions at which `probe` holds, if its left context has one of these lengths."""
        return self._agenda.places_of(rule, self.vocab.draft(sentence), left_lengths[0], left_lengths[-1])

    def _watch_layer(self, guard: LoopGuard | None, log: Log | None) -> Loop | None:
        agenda = self._agenda
        while rule := agenda.next_match():
            position = agenda.position()
            if log is not None:
                log.append(agenda.described(Edit))
            agenda.apply()
            if guard and not rule.only_filters:
                loop = guard.check(rule, position, agenda.draft.words, agenda.draft.spans or ())
                if loop:
                    return loop
        return None
