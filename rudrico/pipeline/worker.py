"""Turns a batch of text into output bytes. The same code runs in one process, in many, and on a cluster."""

from __future__ import annotations

from rudrico.engine.agenda import Engine
from rudrico.errors import InputError, LoopError, RudricoError, place
from rudrico.formats.base import FLUSH, Options
from rudrico.formats.codec import Codec, describe, origin, sentence_text
from rudrico.formats.registry import classes_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator, Sequence
    from typing import TypeVar

    from rudrico.engine.loops import Loop
    from rudrico.engine.program import Program
    from rudrico.errors import Warn
    from rudrico.formats.base import Piece
    from rudrico.model import Sentence

    Item = TypeVar("Item")


class Job:
    """All that a worker needs. It holds no paths, so a worker needs no files."""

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
        self._engine = Engine(job.program) if job.program else None
        self._codecs: dict[str, Codec] = {}
        self._notes: dict[str, None] = {}

    def _codec(self, name: str) -> Codec:
        if name not in self._codecs:
            self._codecs[name] = classes_of(name)[1](self._job.options, self._notes.setdefault)
        return self._codecs[name]

    def process(self, batch: Batch) -> Result:
        reader, writer = self._codec(batch.source_format), self._codec(batch.target_format)
        program = self._job.program
        reader.lift_offsets = reader is writer and not (program and program.sees_offsets)
        warnings: list[str] = []
        # Stage by stage over the whole batch: the processor's caches like that better than sentence by
        # sentence.
        # A fault cuts its stage short, and what came before it still goes through the later stages.
        sentences, read_fault = _until_fault(self._read(batch, reader, writer, warnings))
        results, rule_fault = _until_fault(self._apply(sentences, warnings))
        texts, write_fault = _until_fault(self._write(batch, results, reader, writer))
        error = write_fault or rule_fault or read_fault
        data = b""
        text = "".join(texts)
        try:
            data = writer.encode(
                text.replace("\n", "\r") if batch.bare_returns and reader is writer else text
            )
        except RudricoError as fault:
            error, fault.file = fault, batch.file
        return Result(data, warnings, list(self._notes), error)

    def _read(
        self, batch: Batch, reader: Codec, writer: Codec, warnings: list[str]
    ) -> Iterator[Sentence | None]:
        """None stands for a sentence that passes through unread."""
        for number, piece in enumerate(
            [each for each in batch.pieces if each[1]], batch.sentences_before + 1
        ):
            try:
                sentence = reader.read(piece, batch.file)
            except InputError as fault:
                # Another format cannot hold the sentence's text, and leaving it out would lose it.
                if not self._job.keep_going or reader is not writer:
                    raise
                warnings.append(f"{fault.describe('warning')}. The sentence passes through unchanged")
                yield None
            else:
                sentence._layout.number = number
                yield sentence

    def _apply(self, sentences: list[Sentence | None], warnings: list[str]) -> Iterator[Sentence | None]:
        job, engine = self._job, self._engine
        for sentence in sentences:
            result = sentence
            if engine and sentence is not None:
                result, loops = engine.apply(sentence)
                if loops:
                    report_loops(sentence, loops, job.strict, warnings.append)
            yield (
                job.last_stage(result, self._notes.setdefault)
                if job.last_stage and result is not None
                else result
            )

    def _write(
        self, batch: Batch, results: list[Sentence | None], reader: Codec, writer: Codec
    ) -> Iterator[str]:
        count = 0
        for piece in batch.pieces:
            if reader is writer:
                yield piece[0]
            elif piece[4] == FLUSH and writer.flush_mark:
                yield writer.flush_mark
            elif loss := "flush marks" if piece[4] == FLUSH else reader.loss_of_gap(piece):
                writer.note_loss(loss)
            if piece[1]:
                if count == len(results):
                    return
                result = results[count]
                count += 1
                yield (
                    piece[1]
                    if result is None
                    else sentence_text(writer, result, batch.written_before + count)
                )


def _until_fault(items: Iterable[Item]) -> tuple[list[Item], RudricoError | None]:
    found: list[Item] = []
    try:
        found.extend(items)
    except RudricoError as fault:
        return found, fault
    return found, None
