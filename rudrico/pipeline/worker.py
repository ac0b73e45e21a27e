"""Turns a batch of text into output bytes. The same code runs in one process, in many, and on a cluster."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from rudrico.core.pieces import Piece
from rudrico.core.program import Program
from rudrico.core.texts import Buffer
from rudrico.core.words import Draft, Words
from rudrico.engine.engine import Engine
from rudrico.engine.loops import Loop
from rudrico.errors import InputError, LoopError, OutputError, RudricoError, UsageError, Warn, place
from rudrico.formats.codec import Codec, describe, sentence_text
from rudrico.formats.cutting import FLUSH
from rudrico.formats.faults import Unwritable
from rudrico.formats.options import Options
from rudrico.formats.registry import classes_of
from rudrico.model import Sentence, narrowed, origin, with_segments


class Job:
    """All that a worker needs. It holds no paths, so a worker needs no files."""

    # Whether all inputs are written in the first one's format, or else each in its own.
    unifies_formats = True

    def __init__(
        self,
        options: Options,
        program: Program | None = None,
        *,
        last_stage: Callable[[Sentence, Warn], Sentence] | None = None,
        strict: bool = False,
        keep_going: bool = False,
    ) -> None:
        self.options = options
        self.program = program
        self.last_stage = last_stage  # a tagger
        self.strict = strict
        self.keep_going = keep_going

    def new_worker(self) -> Worker:
        return Worker(self)


class Batch:
    def __init__(self, file: str, source_format: str, target_format: str, pieces: list[Piece]) -> None:
        self.file = file
        self.source_format = source_format
        self.target_format = target_format
        self.pieces = pieces
        self.sentences_before = 0  # in its file
        self.written_before = 0  # in its output
        self.bare_returns = False
        self.ends_output = False
        self.then_waits = False  # the input has paused, so nothing may be held back


class Result:
    """`data` holds what came before `error`. A note is said once in a run, and a warning each time."""

    def __init__(
        self, data: bytes, warnings: list[str], notes: list[str], error: RudricoError | None
    ) -> None:
        self.data: bytes | memoryview = data
        self.warnings = warnings
        self.notes = notes
        self.error = error
        self.input_names: set[str] = set()  # of the properties that the worker has read so far


def report_loops(sentence: Sentence, loops: Sequence[Loop], strict: bool, warn: Warn) -> None:
    for loop in loops:
        cause = f"{describe(sentence)} meets {loop}"
        advice = "Put rules that feed each other in separate layers"
        if strict:
            raise LoopError(f"{cause}. {advice}", *origin(sentence))
        warn(f"{place(*origin(sentence)) or 'rudrico'}: warning: {cause}. The layer is undone here. {advice}")


class Worker:
    def __init__(self, job: Job) -> None:
        self._job = job
        self._words = Words()
        self._engine = Engine(job.program, self._words) if job.program else None
        self._codecs: dict[str, Codec] = {}
        self._notes: dict[str, None] = {}
        self._warnings: list[str] = []
        self._output = Buffer()

    def codec(self, name: str) -> Codec:
        if name not in self._codecs:
            self._codecs[name] = classes_of(name)[1](self._job.options, self._notes.setdefault, self._words)
        return self._codecs[name]

    def process(self, batch: Batch) -> Result:
        self._warnings = []
        error = None
        try:
            self.write_batch(batch, self._output)
        except RudricoError as fault:
            error = fault
        data = self._output.take()
        if batch.bare_returns and batch.source_format == batch.target_format:
            data = data.replace(b"\n", b"\r")
        if self._job.options.output_encoding != "utf-8":
            try:
                data = self.codec(batch.target_format).encode(data.decode())
            except RudricoError as fault:
                data, error, fault.file = b"", fault, batch.file
        result = Result(data, self._warnings, list(self._notes), error)
        result.input_names = set(self._words.input_names)
        return result

    def write_batch(self, batch: Batch, output: Buffer) -> None:
        reader, writer = self.codec(batch.source_format), self.codec(batch.target_format)
        program = self._job.program
        reader.lift_offsets = reader is writer and not (program and program.sees_offsets)
        options = self._job.options
        if (
            (options.no_surface or options.generation)
            and not writer.takes_cg_proc_options
            and any(p.data for p in batch.pieces)
        ):
            raise UsageError(f"-n and -g are for the Apertium stream, and the output is {writer.title}")
        narrows = options.first_only and not writer.takes_cg_proc_options
        scanner = reader.scanner if reader is writer and not self._job.last_stage and not narrows else None
        count = 0
        for piece in batch.pieces:
            output.add((piece.gap if reader is writer else _converted_gap(piece, reader, writer)).encode())
            if not piece.data:
                continue
            count += 1
            draft = reader.scan(piece)
            loops = self._engine.run(draft) if draft and self._engine else ()
            try:
                if draft and scanner and not loops and scanner.write(draft, output):
                    continue
            except Unwritable:
                pass  # the plain way says which sentence it is
            output.add(self._plainly(batch, piece, count, draft, loops))

    def _plainly(
        self, batch: Batch, piece: Piece, count: int, draft: Draft | None, loops: Sequence[Loop]
    ) -> bytes:
        """Finishes a sentence as segments. If it has a draft, the rules have been applied to that."""
        job, number = self._job, batch.sentences_before + count
        reader, writer = self.codec(batch.source_format), self.codec(batch.target_format)
        try:
            result = sentence = reader.read(piece, batch.file, number, draft)
        except InputError as fault:
            # Another format cannot hold the sentence's text, and leaving it out would lose it.
            if not job.keep_going or reader is not writer:
                raise
            self._warnings.append(f"{fault.describe('warning')}. The sentence passes through unchanged")
            return piece.data
        if self._engine and not draft:
            result, loops = self._engine.apply(sentence)
        if loops:
            report_loops(
                reader.read(piece, batch.file, number, None), loops, job.strict, self._warnings.append
            )
        if job.last_stage:
            result = job.last_stage(result, self._notes.setdefault)
        if job.options.first_only and not writer.takes_cg_proc_options:
            firsts = [narrowed(word, [0]) if len(word.annotations) > 1 else word for word in result]
            result = with_segments(result, firsts, only_narrowed=True)
        return encoded(sentence_text(writer, result, batch.written_before + count), batch.file)


def encoded(text: str, file: str) -> bytes:
    try:
        return text.encode()
    except UnicodeEncodeError as error:
        raise OutputError(f"the result has {text[error.start]!r}, which is no character", file) from None


def _converted_gap(piece: Piece, reader: Codec, writer: Codec) -> str:
    if piece.mark == FLUSH and writer.flush_mark:
        return writer.flush_mark
    if loss := "flush marks" if piece.mark == FLUSH else reader.loss_of_gap(piece):
        writer.note_loss(loss)
    return ""
