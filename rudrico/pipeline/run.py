"""Runs a job over inputs, and writes the results in order, whoever computes them."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence

from rudrico.errors import InputError, Warn
from rudrico.files.reading import CHUNK
from rudrico.files.writing import Output
from rudrico.formats.options import MARKED_ENCODINGS
from rudrico.pipeline.batches import Batcher
from rudrico.pipeline.loading import blindness
from rudrico.pipeline.worker import Batch, Job, Result, Worker


class Executor:
    """What processes batches. This one does so in the calling process."""

    batch_size = CHUNK
    patience = 0.0

    def __init__(self, job: Job) -> None:
        self.job = job
        self._worker: Worker | None = None

    @property
    def depth(self) -> int:
        """How many batches may be under way besides the one awaited. It bounds the memory in use."""
        return 0

    def submit(self, batch: Batch) -> Callable[[], Result]:
        """Gives a function that waits for the result, whose data holds until the next submission."""
        worker = self._worker = self._worker or self.job.new_worker()
        return lambda: worker.process(batch)

    def close(self) -> None:
        """Ends the processes or connections that were started."""


def _results(executor: Executor, batches: Iterable[Batch]) -> Iterator[tuple[Result, bool]]:
    """Each batch's result, in order, and whether it ends its output."""
    under_way: deque[tuple[Callable[[], Result], bool]] = deque()

    def collect(leaving: int) -> Iterator[tuple[Result, bool]]:
        while len(under_way) > leaving:
            wait, ends_output = under_way.popleft()
            yield wait(), ends_output

    try:
        for batch in batches:
            under_way.append((executor.submit(batch), batch.ends_output))
            yield from collect(0 if batch.then_waits else executor.depth)
    except InputError:
        yield from collect(0)
        raise
    yield from collect(0)


def run(
    executor: Executor,
    tasks: Sequence[tuple[Sequence[str], str]],
    target_format: str | None,
    warn: Warn,
    advance: Callable[[int], None] = lambda _: None,
) -> None:
    """Each task is some inputs and the output that they share."""
    options = executor.job.options
    batcher = Batcher(executor.job, target_format, warn, advance, executor.batch_size, executor.patience)
    batches = (batch for inputs, output in tasks for batch in batcher.batches(inputs, output))
    results = _results(executor, executor.job.regrouped(batches, is_shared=type(executor) is not Executor))
    said: set[str] = set()
    input_names: set[str] = set()
    for _, path in tasks:
        with Output(path) as output:
            if unmarked := MARKED_ENCODINGS.get(options.output_encoding):
                output.write("\ufeff".encode(unmarked))
            for result, ends_output in results:
                for message in [note for note in result.notes if note not in said] + result.warnings:
                    warn(message)
                said.update(result.notes)
                input_names |= result.input_names
                output.write(result.data)
                if result.error:
                    raise result.error
                if ends_output:
                    break
    if executor.job.program and (warning := blindness(executor.job.program, input_names, options)):
        warn(warning)
    made_names = executor.job.program.made_names if executor.job.program else ()
    if executor.job.last_stage and (
        warning := executor.job.last_stage.blindness(input_names.union(made_names))
    ):
        warn(warning)
