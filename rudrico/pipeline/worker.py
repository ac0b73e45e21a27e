"""Turns a batch of text into output bytes. The same code runs in one process, in many, and on a cluster."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import attrgetter

from rudrico.core.base.texts import Buffer
from rudrico.core.base.vocab import Draft, Vocab
from rudrico.core.program import Program
from rudrico.core.scan.pieces import Piece
from rudrico.errors import InputError, LoopError, OutputError, RudricoError, UsageError, Warn, place
from rudrico.formats.codec import Codec, describe, sentence_text
from rudrico.formats.cutting import FLUSH
from rudrico.formats.drafts import DraftWriter
from rudrico.formats.options import Options
from rudrico.formats.registry import codec_class
from rudrico.model import Sentence, narrowed, origin, with_segments
from rudrico.pipeline.sightings import Sightings

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from rudrico.engine.engine import Engine
    from rudrico.engine.loops import Loop
    from rudrico.formats.raw.analysis import Analysis
    from rudrico.taggers.stages import Stage

_PIECE_FIELDS = [attrgetter(name) for name in ("gap", "data", "line", "column", "mark", "scope")]


class Job:
    """All that a worker needs. It holds no paths, so a worker needs no files."""

    # Whether all inputs are written in the first one's format, or else each in its own.
    unifies_formats = True
    # Whether `regrouped` looks at the words, so that plain text must be analysed before it is shared.
    regroups_by_words = False
    # Whether plain text is left for the worker to analyse, even where that is in the same process.
    analyses_in_workers = False

    def __init__(
        self,
        options: Options,
        program: Program | None = None,
        *,
        last_stage: Stage | None = None,
        strict: bool = False,
        keep_going: bool = False,
    ) -> None:
        self.options = options
        self.program = program
        self.last_stage = last_stage
        self.strict = strict
        self.keep_going = keep_going

    def new_worker(self) -> Worker:
        return Worker(self)

    def obstacle_to_sharing(self) -> str | None:
        """Why only one process can do it, if so."""
        return None

    def regrouped(self, batches: Iterator[Batch], is_shared: bool) -> Iterator[Batch]:
        """The batches as its workers need them. `is_shared` says that each may go to another worker."""
        return batches


class Batch:
    def __init__(self, file: str, source_format: str, target_format: str, pieces: list[Piece]) -> None:
        self.file = file
        self.source_format = source_format
        self.target_format = target_format
        self.pieces = pieces
        self.sentences_before = 0  # in its file
        self.written_before = 0  # in its output
        self.input_number = -1  # among those of its output
        self.has_words = False  # whether its input has had any so far
        self.bare_returns = False
        self.ends_output = False
        self.ends_windows = False  # no window of a Constraint Grammar reaches into the next batch
        self.then_waits = False  # the input has paused, so nothing may be held back
        self.needs_analysis = False  # its sentences are still plain text

    def part(self, pieces: list[Piece], sentences_before: int) -> Batch:
        """A batch of some of its pieces, which come after so many of its sentences."""
        part = Batch(self.file, self.source_format, self.target_format, pieces)
        part.sentences_before = self.sentences_before + sentences_before
        part.written_before = self.written_before + sentences_before
        return part

    def __getstate__(self) -> dict[str, Any]:
        """The pieces travel to a worker as a list for each field, which is several times quicker."""
        return self.__dict__ | {"pieces": [list(map(field, self.pieces)) for field in _PIECE_FIELDS]}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__ = state | {"pieces": list(map(Piece, *state["pieces"]))}


class Result:
    """`data` holds what came before `error`. A note is said once in a run, and a warning each time."""

    def __init__(
        self, data: bytes, warnings: list[str], notes: list[str], error: RudricoError | None
    ) -> None:
        self.data: bytes | memoryview = data
        self.warnings = warnings
        self.notes = notes
        self.error = error
        self.sightings = Sightings()  # all of its worker's so far


def report_loops(sentence: Sentence, loops: Sequence[Loop], strict: bool, warn: Warn) -> None:
    for loop in loops:
        cause = f"{describe(sentence)} meets {loop}"
        if strict:
            raise LoopError(f"{cause}. {loop.advice}", *origin(sentence))
        warn(f"{place(*origin(sentence)) or 'rudrico'}: warning: {cause}. {loop.outcome}. {loop.advice}")


def _engine_for(program: Program | None, vocab: Vocab) -> Engine | None:
    if not program or program.grammars:
        return None
    from rudrico.engine.engine import Engine

    return Engine(program, vocab)


class Worker:
    def __init__(self, job: Job) -> None:
        self.job = job
        self.vocab = Vocab()
        self._engine = _engine_for(job.program, self.vocab)
        has_grammars = job.program and job.program.grammars
        self._short_cut = (
            job.last_stage.short_cut(self.vocab) if job.last_stage and not has_grammars else None
        )
        self._codecs: dict[str, Codec] = {}
        self._draft_writers: dict[tuple[Codec, Codec], DraftWriter] = {}
        self._notes: dict[str, None] = {}
        self._warnings: list[str] = []
        self._output = Buffer()
        self._analysis: Analysis | None = None

    def close(self) -> None:
        if self._analysis:
            self._analysis.close()

    def warn(self, message: str) -> None:
        self._warnings.append(message)

    def codec(self, name: str) -> Codec:
        if name not in self._codecs:
            self._codecs[name] = codec_class(name)(self.job.options, self._notes.setdefault, self.vocab)
        return self._codecs[name]

    def process(self, batch: Batch) -> Result:
        self._warnings = []
        error = None
        try:
            if batch.needs_analysis:
                self.write_text(batch, self._output)
            else:
                self.write_batch(batch, self._output)
        except RudricoError as fault:
            error = fault
        data = self._output.take()
        if batch.bare_returns and batch.source_format == batch.target_format:
            data = data.replace(b"\n", b"\r")
        if self.job.options.output_encoding != "utf-8":
            try:
                data = self.codec(batch.target_format).encode(data.decode())
            except RudricoError as fault:
                data = b""
                error = fault
                fault.file = batch.file
        result = Result(data, self._warnings, list(self._notes), error)
        result.sightings.has_words = batch.has_words
        result.sightings.property_names = set(self.vocab.input_names)
        result.sightings.grammars_met = self.grammars_met()
        return result

    def grammars_met(self) -> dict[int, bool]:
        """As `Sightings` keeps it."""
        return {}

    def write_text(self, batch: Batch, output: Buffer) -> None:
        """For a batch that needs analysis."""
        from rudrico.formats.raw.analyser import open_analyser
        from rudrico.formats.raw.analysis import Analysis

        if not self._analysis:
            options = self.job.options
            note = self._notes.setdefault
            self._analysis = Analysis(open_analyser(options, note, batch.file), options, note)
        batch.pieces = self._analysis.analysed(batch.pieces, batch.file)
        self.write_batch(batch, output)

    def write_batch(self, batch: Batch, output: Buffer) -> None:
        reader, writer, draft_writer = self.route(batch)
        count = 0
        for piece in batch.pieces:
            output.add((piece.gap if reader is writer else converted_gap(piece, reader, writer)).encode())
            if not piece.data:
                continue
            count += 1
            draft = reader.scan(piece)
            loops = self._engine.run(draft) if draft and self._engine else ()
            if draft and draft_writer and not loops:
                if self._short_cut:
                    self._short_cut.choose(draft)
                    # Later stages of a stream's pipe look for the unknown word's `*`.
                    if not writer.is_stream:
                        self._short_cut.complete(draft)
                if draft_writer.write(draft, piece, batch.written_before + count, output):
                    continue
            result = self.sentence(batch, piece, count, draft)
            if result is not None and self._engine and not draft:
                result, loops = self._engine.apply(result)
            output.add(piece.data if result is None else self.finished(batch, piece, count, result, loops))

    def route(self, batch: Batch) -> tuple[Codec, Codec, DraftWriter | None]:
        """The batch's reader and writer, and what writes its drafts, unless a stage needs segments."""
        reader = self.codec(batch.source_format)
        writer = self.codec(batch.target_format)
        program = self.job.program
        options = self.job.options
        reader.lift_offsets = not (program and program.sees_offsets)
        is_misplaced = (options.no_surface or options.generation) and not writer.takes_cg_proc_options
        if is_misplaced and any(piece.data for piece in batch.pieces):
            raise UsageError(f"-n and -g are for the Apertium stream, and the output is {writer.title}")
        narrows = options.first_only and not writer.takes_cg_proc_options
        if narrows or (self.job.last_stage and not self._short_cut):
            return reader, writer, None
        if (reader, writer) not in self._draft_writers:
            self._draft_writers[reader, writer] = DraftWriter(reader, writer)
        return reader, writer, self._draft_writers[reader, writer]

    def sentence(self, batch: Batch, piece: Piece, count: int, draft: Draft | None) -> Sentence | None:
        """As its draft stands, or else as it was read. None for a damaged one that is to pass through."""
        reader = self.codec(batch.source_format)
        try:
            sentence = reader.read(piece, batch.file, batch.sentences_before + count, draft)
        except InputError as fault:
            # Another format cannot hold the sentence's text, and leaving it out would lose it.
            if not self.job.keep_going or batch.source_format != batch.target_format:
                raise
            self._warnings.append(f"{fault.describe('warning')}. The sentence passes through unchanged")
            return None
        # Only the format that lifted something out of the words can put it back as it writes them.
        return sentence if batch.source_format == batch.target_format else reader.restored(sentence)

    def finished(
        self, batch: Batch, piece: Piece, count: int, result: Sentence, loops: Sequence[Loop]
    ) -> bytes:
        """What the rules have made of a sentence goes through the last stage, and is written plainly."""
        job = self.job
        writer = self.codec(batch.target_format)
        if loops:
            report_loops(
                self.sentence(batch, piece, count, None) or result, loops, job.strict, self._warnings.append
            )
        if job.last_stage:
            result = job.last_stage(result, self._notes.setdefault)
            if not writer.is_stream:
                result = job.last_stage.completed(result)
        if job.options.first_only and not writer.takes_cg_proc_options:
            firsts = [narrowed(word, [0]) if len(word.annotations) > 1 else word for word in result]
            result = with_segments(result, firsts, only_narrowed=True)
        return encoded(sentence_text(writer, result, batch.written_before + count), batch.file)


def encoded(text: str, file: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError as error:
        raise OutputError(f"the result has {text[error.start]!r}, which is no character", file) from None


def converted_gap(piece: Piece, reader: Codec, writer: Codec) -> str:
    if piece.mark == FLUSH and writer.flush_mark:
        return writer.flush_mark
    if loss := "flush marks" if piece.mark == FLUSH else reader.loss_of_gap(piece):
        writer.note_loss(loss)
    return ""
