"""The main job, for a program that has Constraint Grammars.

A grammar's window may reach from one batch into the next. In one process, the engine just holds those
sentences back. Where batches are shared among workers, each must end where a window does. So what follows a
batch's last sure end of a window is taken from it, and put before the next.
"""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy

from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft
from rudrico.core.cg.cohorts import OversizedWord, PendingSentence
from rudrico.core.cg.settings import RunSettings
from rudrico.core.program import Program
from rudrico.core.scan.pieces import Piece
from rudrico.engine.engine import result_of
from rudrico.errors import InputError, OutputError
from rudrico.formats.cutting import FLUSH
from rudrico.formats.drafts import DraftWriter
from rudrico.formats.faults import Unreadable, Unwritable
from rudrico.formats.options import Options
from rudrico.formats.trees import LOST_TREE
from rudrico.model import Sentence, layout_of
from rudrico.pipeline.staged_engine import StagedEngine, as_finished, loops_of
from rudrico.pipeline.worker import Batch, Job, Worker, converted_gap


class GrammarJob(Job):
    program: Program
    regroups_by_words = True

    def __init__(self, options: Options, program: Program) -> None:
        super().__init__(options, program)
        self.grammar_options: dict[str, object] = {}  # vislcg3's
        self.skips = True  # tests turn this off, to compare with trying every rule on every word

    def new_worker(self) -> _GrammarWorker:
        return _GrammarWorker(self)

    def obstacle_to_sharing(self) -> str | None:
        if any(RunSettings(grammar, self.grammar_options).is_sequential for grammar in self.program.grammars):
            return "this grammar carries what it has seen from one window to the next"
        return None

    def regrouped(self, batches: Iterator[Batch], is_shared: bool) -> Iterator[Batch]:
        """An input's last batch ends its windows, even if a fault cuts it short. Shared batches all do."""
        window_finder = self.new_worker() if is_shared else None
        held: Batch | None = None
        try:
            for batch in batches:
                if held and (
                    held.input_number != batch.input_number or held.source_format != batch.source_format
                ):
                    yield _ending(held)
                    held = None
                if held:
                    batch.pieces = held.pieces + batch.pieces
                    batch.sentences_before = held.sentences_before
                    batch.written_before = held.written_before
                held = _rest_of(batch, window_finder)
                batch.ends_windows = is_shared or batch.ends_output
                yield batch
                if batch.ends_output:
                    held = None
        except InputError:
            if held:
                yield _ending(held)
            raise


def _ending(batch: Batch) -> Batch:
    batch.ends_windows = True
    return batch


def _switches_rules_off(piece: Piece) -> bool:
    if "<STREAMCMD:" not in piece.gap and b"<STREAMCMD:" not in piece.data:
        return False
    text = piece.gap.encode() + piece.data
    return b"<STREAMCMD:IGNORE>" in text or b"<STREAMCMD:EXIT>" in text


def _rest_of(batch: Batch, window_finder: _GrammarWorker | None) -> Batch:
    """Takes from a shared batch what follows the last end of a window."""
    cut = len(batch.pieces)
    if window_finder and not batch.ends_output and any(map(_switches_rules_off, batch.pieces)):
        cut = 0  # only the worker that reads this command knows of it, so that one gets all the rest
    while window_finder and cut and not batch.ends_output and not window_finder.can_cut(batch, cut):
        cut -= 1
    rest = copy(batch)
    rest.pieces = batch.pieces[cut:]
    batch.pieces = batch.pieces[:cut]
    if cut and rest.pieces and not (first := rest.pieces[0]).mark and first.data:
        # META: sees the text after the window's last word.
        batch.pieces.append(Piece(first.gap, scope=first.scope))
        rest.pieces[0] = Piece("", first.data, first.line, first.column, scope=first.scope)
    count = sum(bool(piece.data) for piece in batch.pieces)
    rest.sentences_before = batch.sentences_before + count
    rest.written_before = batch.written_before + count
    return rest


class _Provenance:
    """Where a pending sentence came from. It has its `sentence` if no scanner read it."""

    def __init__(self, batch: Batch, piece: Piece, count: int, draft_writer: DraftWriter | None) -> None:
        self.batch = batch
        self.piece = piece
        self.count = count  # its number in the batch, from 1
        self.draft_writer = draft_writer
        self.sentence: Sentence | None = None

    def place(self) -> tuple[str, int]:
        return self.batch.file, self.piece.line


class _GrammarWorker(Worker):
    def __init__(self, job: GrammarJob) -> None:
        super().__init__(job)
        self._staged = StagedEngine(job.program, self.vocab, _Provenance.place, job.grammar_options)
        for stream in self._staged.grammars:
            stream.scheduler.skips = job.skips

    def grammars_met(self) -> dict[int, bool]:
        return self._staged.grammars_met()

    def can_cut(self, batch: Batch, cut: int) -> bool:
        """Whether windows are sure to end before this piece."""
        grammars = self._staged.program.grammars
        reader = self.codec(batch.source_format)
        adapter = self._staged.adapter(reader)
        last = batch.pieces[cut - 1]
        if last.mark == FLUSH or not adapter.is_stream:
            return True
        has_next = cut < len(batch.pieces) and bool(batch.pieces[cut].data)
        if not last.data or (not has_next and any(grammar.metas for grammar in grammars)):
            return False
        if reader.options.delimiters is not None:
            return True
        # An earlier stage could change the word that a later one takes for a delimiter.
        if grammars[0].rules_before or len(grammars) > 1:
            return False
        draft = reader.scan(last)
        try:
            return draft is not None and self._staged.grammars[0].ends_window(draft.words[-1], adapter)
        except OversizedWord:
            return False  # the worker that gets it will say so, in its turn

    def write_batch(self, batch: Batch, output: Buffer) -> None:
        try:
            self._push(batch, output)
        except InputError:
            self._write(self._staged.push([], flush=True), output)
            raise
        except (Unreadable, Unwritable) as fault:
            raise OutputError(f"cannot write what the grammar made of a word: {fault}", batch.file) from None

    def _push(self, batch: Batch, output: Buffer) -> None:
        reader, writer, draft_writer = self.route(batch)
        reads_tree = any(stream.reads_tree for stream in self._staged.grammars)
        if reads_tree:
            writer.carried.add(LOST_TREE)
        if reads_tree and writer.name == "conllu":
            draft_writer = None  # it writes word by word, and the tree must go to its own columns
        stays_stream = reader is writer and reader.is_stream
        if draft_writer and reader.scanner and stays_stream and not self._staged.program.size:
            reader.scanner.defer_parsing()
        count = 0
        for piece in batch.pieces:
            count += bool(piece.data)
            provenance = _Provenance(batch, piece, count, draft_writer)
            draft = reader.scan(piece) if piece.data else None
            layout = None
            if piece.data and not draft:
                provenance.sentence = self.sentence(batch, piece, count, None)
            if provenance.sentence is not None:
                draft = self.vocab.draft(provenance.sentence)
                layout = layout_of(provenance.sentence)
            pending = self._staged.pending(piece.gap, draft, reader, layout, provenance)
            if reads_tree and draft and layout is None:
                pending.layout = reader.layout_of_draft(draft, piece, [])
            if reader is not writer:
                pending.needs_mending = True
                pending.is_one_tree = True
            self._write(self._staged.push([pending]), output)
        if batch.ends_windows:
            self._write(self._staged.push([], flush=True), output)

    def _write(self, finished: list[PendingSentence], output: Buffer) -> None:
        for pending in finished:
            provenance = pending.payload
            assert isinstance(provenance, _Provenance)
            piece = provenance.piece
            reader = self.codec(provenance.batch.source_format)
            writer = self.codec(provenance.batch.target_format)
            if reader is writer:
                output.add((pending.adapter.tidied(pending.gap) + pending.lead).encode())
            else:
                output.add(converted_gap(piece, reader, writer).encode())
            draft = pending.draft
            if not draft:
                output.add(piece.data)
            elif draft.words:  # REMCOHORT may have left nothing of it
                is_scanned = provenance.sentence is None and not pending.loops
                keeps_order = reader is writer or not pending.is_reordered  # as a quick conversion assumes
                draft_writer = provenance.draft_writer if is_scanned and keeps_order else None
                if draft_writer and not pending.needs_mending:
                    draft.spans = None  # so that each word is written as it is
                serial = provenance.batch.written_before + provenance.count
                if not (draft_writer and draft_writer.write(draft, piece, serial, output)):
                    output.add(self._written_plainly(provenance, draft, pending))

    def _written_plainly(self, provenance: _Provenance, draft: Draft, pending: PendingSentence) -> bytes:
        place = provenance.batch, provenance.piece, provenance.count
        if provenance.sentence is None:
            result = self.sentence(*place, draft)
            assert result is not None
        else:
            result = result_of(provenance.sentence, draft)
        return self.finished(*place, as_finished(result, pending), loops_of(pending))
