"""Runs a job over inputs, and writes the results in order, whoever computes them."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator, Sequence

from rudrico.errors import InputError, Warn
from rudrico.files.writing import Output
from rudrico.formats.options import MARKED_ENCODINGS
from rudrico.pipeline.batches import Batcher, BatchPolicy
from rudrico.pipeline.sightings import Sightings
from rudrico.pipeline.worker import Batch, Job, Result, Worker

Task = tuple[Sequence[str], str]  # some inputs, and the output that they share


class Executor:
    """What processes batches. This one does so in the calling process."""

    policy = BatchPolicy()
    is_shared = False  # whether each batch may go to another worker

    def __init__(self, job: Job) -> None:
        self.job = job
        self._worker: Worker | None = None

    @property
    def depth(self) -> int:
        """How many batches may be under way besides the one awaited. It bounds the memory in use."""
        return 0

    def submit(self, batch: Batch) -> Callable[[], Result]:
        """Gives a function that waits for the result, whose data holds until the next submission."""
        self._worker = self._worker or self.job.new_worker()
        result = self._worker.process(batch)
        return lambda: result

    def close(self) -> None:
        """Ends the processes or connections that were started."""
        if self._worker:
            self._worker.close()


class Report:
    """What a run has to say: warnings as they come, and at the end whatever did not fit the input."""

    def __init__(self, job: Job, warn: Warn, advance: Callable[[int], None] = lambda _: None) -> None:
        self._job = job
        self.warn = warn
        self.advance = advance  # hears of the bytes read
        self._said: set[str] = set()
        self._sightings = Sightings()

    def add(self, result: Result, output: Output | None = None) -> None:
        """Says its warnings, writes its data if there is an output, and then raises its error, if any."""
        for message in [note for note in result.notes if note not in self._said] + result.warnings:
            self.warn(message)
        self._said.update(result.notes)
        self._sightings.add(result.sightings)
        if output:
            output.write(result.data)
        if result.error:
            raise result.error

    def finish(self) -> None:
        program = self._job.program
        last_stage = self._job.last_stage
        if program and (warning := self._sightings.blindness(program, self._job.options.tags)):
            self.warn(warning)
        names = self._sightings.property_names.union(program.made_names if program else ())
        if last_stage and self._sightings.has_words and (warning := last_stage.blindness(names)):
            self.warn(warning)


def results_of(executor: Executor, batches: Iterator[Batch]) -> Iterator[tuple[Result, bool]]:
    """Each batch's result, in order, and whether it ends its output."""
    under_way: deque[tuple[Callable[[], Result], bool]] = deque()

    def collect(leaving: int) -> Iterator[tuple[Result, bool]]:
        while len(under_way) > leaving:
            wait, ends_output = under_way.popleft()
            yield wait(), ends_output

    try:
        for batch in executor.job.regrouped(batches, executor.is_shared):
            under_way.append((executor.submit(batch), batch.ends_output))
            yield from collect(0 if batch.then_waits else executor.depth)
    except InputError:
        yield from collect(0)
        raise
    yield from collect(0)


def byte_order_mark(job: Job) -> bytes:
    """What each of its outputs starts with, if anything."""
    unmarked = MARKED_ENCODINGS.get(job.options.output_encoding)
    return "\ufeff".encode(unmarked) if unmarked else b""


def run_batches(executor: Executor, tasks: Sequence[Task], target_format: str | None, report: Report) -> None:
    """This process reads all the inputs and writes all the outputs."""
    batcher = Batcher(executor.job, executor.policy, report.warn, report.advance)
    batches = (batch for inputs, output in tasks for batch in batcher.batches(inputs, output, target_format))
    results = results_of(executor, batches)
    for _, path in tasks:
        with Output(path) as output:
            output.write(byte_order_mark(executor.job))
            for result, ends_output in results:
                report.add(result, output)
                if ends_output:
                    break
