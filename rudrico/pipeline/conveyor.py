"""Applies a program that has Constraint Grammars. Those cut their own windows, and hold sentences back."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence

from rudrico.core.cohorts import Passage, Wording
from rudrico.core.directives import Directive, Directives
from rudrico.core.program import Program
from rudrico.core.results import Results
from rudrico.core.windows import Windows
from rudrico.core.words import Draft, Words
from rudrico.engine.edits import AnyRule, Edit, Miss
from rudrico.engine.engine import Engine, Log, Outcome, result_of
from rudrico.engine.loops import EndlessSection, Loop
from rudrico.formats.codec import Codec
from rudrico.formats.streams import StreamLayout
from rudrico.formats.wordings import wording_of
from rudrico.model import Layout, Sentence, layout_of


def loops_of(passage: Passage) -> list[Loop]:
    return [loop for loop in passage.loops if isinstance(loop, Loop)]


class Conveyor(Engine):
    """Its stages are the grammars, and the runs of our own rules between them."""

    def __init__(self, program: Program, words: Words | None = None) -> None:
        super().__init__(program, words)
        self.directives: list[Directives] = []
        self.grammars: list[Windows] = []
        self._stages: list[Windows | range] = []
        self._wording: tuple[Codec | None, Wording] = None, wording_of(None, self.words)
        self._reads_blanks = any(grammar.metas for grammar in program.grammars)
        done, number = 0, program.size
        for grammar in program.grammars:
            self.directives.append(Directives(grammar, program.file_names[grammar.file_number], number))
            self.grammars.append(
                Windows(self.directives[-1], self.words, Results(self.words, Edit, Miss), EndlessSection)
            )
            self._stages += [*filter(None, [range(done, grammar.after)]), self.grammars[-1]]
            done, number = grammar.after, number + grammar.size
        self._stages += filter(None, [range(done, program.size)])

    def all_rules(self) -> list[AnyRule]:
        own = [rules.get(index) for rules in self.directives for index in range(rules.grammar.size)]
        return [*super().all_rules(), *own]

    def watch(self, rule: Directive) -> None:
        """Logs then have a Miss for each word on which it does not act."""
        for rules, grammar in zip(self.directives, self.grammars, strict=True):
            if rules.grammar.file_number == rule.file_number:
                grammar.sweeper.watch(rule.index)

    def wording(self, codec: Codec | None) -> Wording:
        if self._wording[0] is not codec:
            self._wording = codec, wording_of(codec, self.words)
        return self._wording[1]

    def passage(
        self, gap: str, draft: Draft | None, codec: Codec | None, layout: Layout | None, payload: object
    ) -> Passage:
        """`layout` is that of a sentence that no scanner read."""
        passage = Passage(gap, draft, self.wording(codec), payload)
        passage.ends_window |= codec is not None and codec.options.delimiters is not None
        if draft and self._reads_blanks:
            passage.blanks = passage.wording.blanks(draft, layout)
        return passage

    def push(self, passages: list[Passage], flush: bool = False) -> list[Passage]:
        """Gives the passages that have come through, in order. After a flush, that is all of them."""
        for stage in self._stages:
            for passage in passages:
                if isinstance(stage, Windows):
                    stage.push(passage)
                elif passage.draft and passage.draft.words:
                    log: Log | None = None if passage.log is None else []
                    passage.loops += self.run(passage.draft, log, stage)
                    passage.log = None if passage.log is None else [*passage.log, *(log or ())]
            if isinstance(stage, Windows):
                if flush:
                    stage.flush()
                passages = stage.take()
        return passages

    def apply(self, sentence: Sentence, log: Log | None = None) -> tuple[Sentence, Sequence[Loop]]:
        ((_, result, loops, own),) = self.apply_all([sentence], log is not None)
        if log is not None:
            log += own
        return result, loops

    def apply_all(self, sentences: Iterable[Sentence], logs: bool = False) -> Iterator[Outcome]:
        last: Layout | None = None
        for sentence in sentences:
            layout = layout_of(sentence)
            if not (
                last and layout and last.document is layout.document and last.number + 1 == layout.number
            ):
                yield from self._ended(last)
            last = layout
            codec = layout.codec if isinstance(layout, StreamLayout) else None
            passage = self.passage(
                layout.gap if layout else "", self.words.draft(sentence), codec, layout, sentence
            )
            passage.log = [] if logs else None
            yield from self._outcomes(self.push([passage]))
        yield from self._ended(last)

    def _ended(self, last: Layout | None) -> Iterator[Outcome]:
        tail = Passage((last and last.tail) or "", None, self._wording[1])
        return self._outcomes(self.push([tail], flush=True))

    @staticmethod
    def _outcomes(passages: list[Passage]) -> Iterator[Outcome]:
        for passage in passages:
            if isinstance(sentence := passage.payload, Sentence) and passage.draft:
                log = [entry for entry in passage.log or () if isinstance(entry, Edit | Loop | Miss)]
                yield sentence, result_of(sentence, passage.draft), loops_of(passage), log
