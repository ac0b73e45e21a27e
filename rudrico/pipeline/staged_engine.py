"""Applies a program that has Constraint Grammars, as a row of stages.

Each grammar is a stage, and so is each run of RuDriCo2 layers before, between or after them. A grammar cuts
windows of its own, and holds a sentence back until those are done. So sentences are pushed in at one end, and
come out of the other in the same order, but perhaps later. A flush brings out all that are held.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from copy import copy

from rudrico.core.base.vocab import Draft, Vocab
from rudrico.core.cg.cohorts import CohortAdapter, OversizedWord, PendingSentence
from rudrico.core.cg.logs import CohortLog
from rudrico.core.cg.rules import CgRule, CgRules
from rudrico.core.cg.settings import RunSettings
from rudrico.core.cg.windows import WindowStream
from rudrico.core.program import Program
from rudrico.engine.edits import CohortEdit, Edit, Miss
from rudrico.engine.engine import Engine, Log, Outcome, result_of
from rudrico.engine.loops import EndlessSection, Loop
from rudrico.errors import InputError
from rudrico.formats.codec import Codec
from rudrico.formats.cohort_adapters import adapter_for
from rudrico.formats.streams import StreamLayout
from rudrico.model import Layout, Sentence, edited_spans, gap_origins, layout_of, make_sentence, origin

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rudrico.engine.edits import AnyRule

Place = tuple[str | None, int | None]


def loops_of(pending: PendingSentence) -> list[Loop]:
    return [loop for loop in pending.loops if isinstance(loop, Loop)]


def as_finished(result: Sentence, pending: PendingSentence) -> Sentence:
    """With a layout that tells its writer what the grammars have seen to themselves."""
    layout = layout_of(result)
    spans = edited_spans(result)
    has_text_to_write = bool(pending.lead) and not pending.needs_mending
    if layout is None or (spans is None and not has_text_to_write):
        return result
    layout = copy(layout)
    layout.is_reordered = pending.is_reordered
    layout.joined_gaps = pending.joined_gaps or set()
    if not pending.needs_mending:
        layout.needs_mending = False
        layout.gap += pending.lead
    return make_sentence(result.segments, layout, spans, gap_origins(result) if spans else None)


def _follows(layout: Layout | None, last: Layout | None) -> bool:
    """Whether a sentence came right after another in their input, so that a window may hold both."""
    return bool(last and layout and last.document is layout.document and last.number + 1 == layout.number)


class StagedEngine(Engine):
    def __init__(
        self,
        program: Program,
        vocab: Vocab | None = None,
        place_of: Callable[[Any], Place] = origin,
        grammar_options: Mapping[str, object] | None = None,
    ) -> None:
        """`place_of` gives the file and the line of a pending sentence's payload."""
        super().__init__(program, vocab)
        self._place_of = place_of
        self.grammar_rules: list[CgRules] = []
        self.grammars: list[WindowStream] = []
        self._stages: list[WindowStream | range] = []  # a range has the numbers of RuDriCo2 rules
        self._last_codec: Codec | None = None
        self._adapter = adapter_for(None, self.vocab, program.size > 0)
        self._reads_blanks = any(grammar.metas for grammar in program.grammars)
        rules_placed = 0
        first_number = program.size
        for grammar in program.grammars:
            rules = CgRules(grammar, program.file_names[grammar.file_number], first_number)
            settings = RunSettings(grammar, grammar_options or {})
            stream = WindowStream(rules, settings, self.vocab, CohortLog(CohortEdit, Miss), EndlessSection)
            self.grammar_rules.append(rules)
            self.grammars.append(stream)
            if grammar.rules_before > rules_placed:
                self._stages.append(range(rules_placed, grammar.rules_before))
            self._stages.append(stream)
            rules_placed = grammar.rules_before
            first_number += grammar.size
        if program.size > rules_placed:
            self._stages.append(range(rules_placed, program.size))

    def all_rules(self) -> list[AnyRule]:
        of_grammars = [
            rules.get(index) for rules in self.grammar_rules for index in range(rules.grammar.size)
        ]
        return [*super().all_rules(), *of_grammars]

    def grammars_met(self) -> dict[int, bool]:
        return {number: stream.has_met_plain_tag() for number, stream in enumerate(self.grammars)}

    def meter_with(self, meter: Callable[[int, float, bool], None]) -> None:
        if self.program.size:
            super().meter_with(meter)
        for stream in self.grammars:
            stream.scheduler.meter = meter

    def watch(self, rule: CgRule) -> None:
        """Logs then have a Miss for each word on which it does not act."""
        for rules, stream in zip(self.grammar_rules, self.grammars, strict=True):
            if rules.grammar.file_number == rule.file_number:
                stream.scheduler.watch(rule.index)

    def adapter(self, codec: Codec | None) -> CohortAdapter:
        if codec is not self._last_codec:
            self._last_codec = codec
            self._adapter = adapter_for(codec, self.vocab, self.program.size > 0)
        return self._adapter

    def pending(
        self, gap: str, draft: Draft | None, codec: Codec | None, layout: Layout | None, payload: object
    ) -> PendingSentence:
        """`layout` is that of a sentence that no scanner read."""
        pending = PendingSentence(gap, draft, self.adapter(codec), payload)
        if codec is not None and codec.options.delimiters is not None:
            pending.ends_window = True
        pending.layout = layout
        # Between grammars alone, a cohort's lines of text and its pointers go with it, as in vislcg3.
        pending.needs_mending = self.program.size > 0 or not pending.adapter.like_vislcg3
        if draft and self._reads_blanks:
            pending.blanks = pending.adapter.blanks(draft, layout)
        return pending

    def push(self, sentences: list[PendingSentence], flush: bool = False) -> list[PendingSentence]:
        """Gives those that have come through, in order. After a flush, that is all of them."""
        for stage in self._stages:
            if isinstance(stage, range):
                for pending in sentences:
                    self._run_layers(pending, stage)
                continue
            for pending in sentences:
                if stage.reads_tree:
                    self._show_tree(pending)
                try:
                    stage.push(pending)
                except OversizedWord as fault:
                    self._drop_all_before(stage)
                    raise InputError(str(fault), *self._place_of(pending.payload)) from None
            if flush:
                stage.flush()
            sentences = stage.take()
        return sentences

    def _show_tree(self, pending: PendingSentence) -> None:
        """To the first grammar that reads one, if the format holds it apart from the words."""
        tree = pending.layout and pending.layout.tree()
        draft = pending.draft
        pending.layout = None
        if tree and draft and draft.words:
            from rudrico.formats.tree_tags import with_tree_tags

            segments = with_tree_tags(make_sentence(draft.segments(), None, draft.spans), tree)
            draft.words = [self.vocab.of_segment(segment, False) for segment in segments]

    def _drop_all_before(self, failed: WindowStream) -> None:
        """Earlier stages hold only later sentences, which must not come out in the faulty one's place."""
        for stream in self.grammars[: self.grammars.index(failed)]:
            stream.flush()
            stream.take()

    def _run_layers(self, pending: PendingSentence, rules: range) -> None:
        draft = pending.draft
        if not draft or not draft.words:
            return
        log: Log = []
        gaps_before = list(draft.gap_origins or range(len(draft.words)))
        pending.loops += self.run(draft, None if pending.log is None else log, rules)
        if draft.gap_origins is not None:
            joined = set(gaps_before).difference(draft.gap_origins)
            pending.joined_gaps = joined.union(pending.joined_gaps or ())
        if pending.log is not None:
            pending.log += log

    def apply(self, sentence: Sentence, log: Log | None = None) -> tuple[Sentence, Sequence[Loop]]:
        ((_, result, loops, entries),) = self.apply_all([sentence], log is not None)
        if log is not None:
            log += entries
        return result, loops

    def apply_all(self, sentences: Iterable[Sentence], logs: bool = False) -> Iterator[Outcome]:
        try:
            yield from self._apply_all(sentences, logs)
        except InputError:
            yield from self._ended(None)
            raise

    def _apply_all(self, sentences: Iterable[Sentence], logs: bool) -> Iterator[Outcome]:
        last: Layout | None = None
        for sentence in sentences:
            layout = layout_of(sentence)
            if not _follows(layout, last):
                yield from self._ended(last)
            last = layout
            codec = layout.codec if isinstance(layout, StreamLayout) else None
            gap = layout.gap if layout else ""
            pending = self.pending(gap, self.vocab.draft(sentence), codec, layout, sentence)
            pending.log = [] if logs else None
            yield from self._outcomes(self.push([pending]))
        yield from self._ended(last)

    def _ended(self, last: Layout | None) -> Iterator[Outcome]:
        tail = PendingSentence((last and last.tail) or "", None, self._adapter)
        return self._outcomes(self.push([tail], flush=True))

    def _outcomes(self, finished: list[PendingSentence]) -> Iterator[Outcome]:
        for pending in finished:
            sentence = pending.payload
            if isinstance(sentence, Sentence) and pending.draft:
                log = [entry for entry in pending.log or () if isinstance(entry, Edit | Loop | Miss)]
                yield (
                    sentence,
                    as_finished(result_of(sentence, pending.draft), pending),
                    loops_of(pending),
                    log,
                )
