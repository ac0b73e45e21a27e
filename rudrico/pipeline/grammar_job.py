"""The main job, for a program that has Constraint Grammars. A batch may leave sentences to the next one."""

from __future__ import annotations

from collections.abc import Iterator
from copy import copy

from rudrico.core.cohorts import Passage
from rudrico.core.pieces import Piece
from rudrico.core.program import Program
from rudrico.core.scanner import Scanner
from rudrico.core.texts import Buffer
from rudrico.engine.engine import result_of
from rudrico.errors import InputError, OutputError
from rudrico.formats.cutting import FLUSH
from rudrico.formats.faults import Unreadable, Unwritable
from rudrico.formats.options import Options
from rudrico.model import Sentence, layout_of
from rudrico.pipeline.conveyor import Conveyor, loops_of
from rudrico.pipeline.worker import Batch, Job, Worker, converted_gap, is_written


class GrammarJob(Job):
    program: Program

    def __init__(self, options: Options, program: Program) -> None:
        super().__init__(options, program)
        self.sections: int | None = None  # how many of them run, if not all
        self.prints_hits = False
        self.skips = True  # tests turn this off, to compare with trying every rule on every word

    def new_worker(self) -> _GrammarWorker:
        return _GrammarWorker(self)

    def obstacle_to_sharing(self) -> str | None:
        grammars = self.program.grammars
        if any(grammar.spans or grammar.variables for grammar in grammars):
            return "this grammar carries what it has seen from one window to the next"
        return None

    def regrouped(self, batches: Iterator[Batch], is_shared: bool) -> Iterator[Batch]:
        """An input's last batch ends its windows, even if a fault cuts it short. Shared batches all do."""
        judge = self.new_worker() if is_shared else None
        held: Batch | None = None
        try:
            for batch in batches:
                if held and (held.input_number, held.source_format) != (
                    batch.input_number,
                    batch.source_format,
                ):
                    yield _ending(held)
                    held = None
                if held:
                    batch.pieces = held.pieces + batch.pieces
                    batch.sentences_before, batch.written_before = held.sentences_before, held.written_before
                held = _rest_of(batch, judge)
                batch.ends_windows = is_shared or batch.ends_output
                yield batch
                held = None if batch.ends_output else held
        except InputError:
            yield from [_ending(held)] if held else []
            raise


def _ending(batch: Batch) -> Batch:
    batch.ends_windows = True
    return batch


def _rest_of(batch: Batch, judge: _GrammarWorker | None) -> Batch:
    """Takes from a shared batch what follows the last end of a window."""
    pieces, rest = batch.pieces, copy(batch)
    cut = len(pieces)
    while judge and cut and not batch.ends_output and not judge.can_cut(batch, cut):
        cut -= 1
    batch.pieces, rest.pieces = pieces[:cut], pieces[cut:]
    if cut and rest.pieces and not (first := rest.pieces[0]).mark and first.data:
        # META: sees the text after the window's last word.
        batch.pieces.append(Piece(first.gap, scope=first.scope))
        rest.pieces[0] = Piece("", first.data, first.line, first.column, scope=first.scope)
    count = sum(bool(piece.data) for piece in batch.pieces)
    rest.sentences_before, rest.written_before = batch.sentences_before + count, batch.written_before + count
    return rest


class _Place:
    """Where a passage came from. It has its `sentence` if no scanner read it."""

    def __init__(self, batch: Batch, piece: Piece, count: int, scanner: Scanner | None) -> None:
        self.batch = batch
        self.piece = piece
        self.count = count
        self.scanner = scanner
        self.sentence: Sentence | None = None


class _GrammarWorker(Worker):
    def __init__(self, job: GrammarJob) -> None:
        super().__init__(job)
        self._conveyor = Conveyor(job.program, self.words)
        for grammar in self._conveyor.grammars:
            grammar.sweeper.skips = job.skips
            if job.prints_hits:
                grammar.print_hits()
            if job.sections:
                grammar.sweeper.stages = grammar.sweeper.stages[: job.sections + 1]

    def can_cut(self, batch: Batch, cut: int) -> bool:
        """Whether windows are sure to end before this piece."""
        program, reader, last = self._conveyor.program, self.codec(batch.source_format), batch.pieces[cut - 1]
        wording = self._conveyor.wording(reader)
        if last.mark == FLUSH or not wording.is_stream:
            return True
        has_next = cut < len(batch.pieces) and bool(batch.pieces[cut].data)
        if not last.data or (not has_next and any(grammar.metas for grammar in program.grammars)):
            return False
        if reader.options.delimiters is not None:
            return True
        # An earlier stage could change the word that a later one takes for a delimiter.
        if program.grammars[0].after or len(program.grammars) > 1:
            return False
        draft = reader.scan(last)
        return draft is not None and self._conveyor.grammars[0].ends_window(draft.words[-1], wording)

    def write_batch(self, batch: Batch, output: Buffer) -> None:
        try:
            self._push(batch, output)
        except InputError:
            self._write(self._conveyor.push([], flush=True), output)
            raise
        except (Unreadable, Unwritable) as fault:
            raise OutputError(f"cannot write what the grammar made of a word: {fault}", batch.file) from None

    def _push(self, batch: Batch, output: Buffer) -> None:
        reader, _, scanner = self.route(batch)
        if scanner and reader.name == "apertium" and not self._conveyor.program.size:
            scanner.defer_parsing()
        count = 0
        for piece in batch.pieces:
            count += bool(piece.data)
            place = _Place(batch, piece, count, scanner)
            draft = reader.scan(piece) if piece.data else None
            if piece.data and not draft:
                place.sentence = self.sentence(batch, piece, count, None)
                draft = None if place.sentence is None else self.words.draft(place.sentence)
            layout = None if place.sentence is None else layout_of(place.sentence)
            passage = self._conveyor.passage(piece.gap, draft, reader, layout, place)
            self._write(self._conveyor.push([passage]), output)
        if batch.ends_windows:
            self._write(self._conveyor.push([], flush=True), output)

    def _write(self, passages: list[Passage], output: Buffer) -> None:
        for passage in passages:
            place, draft = passage.payload, passage.draft
            assert isinstance(place, _Place)
            batch, piece, read = place.batch, place.piece, place.sentence
            reader, writer = self.codec(batch.source_format), self.codec(batch.target_format)
            gap = (
                passage.wording.tidied(piece.gap)
                if reader is writer
                else converted_gap(piece, reader, writer)
            )
            output.add(gap.encode())
            if not draft:
                output.add(piece.data)
            elif not draft.words:
                continue  # REMCOHORT has left nothing of it
            elif (
                read is not None
                or passage.loops
                or not (place.scanner and is_written(place.scanner, draft, output))
            ):
                result = (
                    self.sentence(batch, piece, place.count, draft)
                    if read is None
                    else result_of(read, draft)
                )
                assert result is not None
                output.add(self.finished(batch, piece, place.count, result, loops_of(passage)))
