"""Shares a run out by whole files: a worker reads an input, and writes its result, by itself.

No text passes through the main process, and a Constraint Grammar sees all the windows of a file in order.

An input that has an output of its own is written there, whole or not at all, so it can safely be done twice.
Inputs that share an output are written to temporary parts, which the main process appends in order. Such an
input must know what came before it, such as how many sentences. So the main process also cuts each of them,
which takes little beside the grammars that need this.
"""

from __future__ import annotations

import heapq
import os
import tempfile
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from copy import deepcopy
from itertools import chain

from rudrico.errors import OutputError, RudricoError
from rudrico.files.reading import CHUNK
from rudrico.files.writing import Output
from rudrico.pipeline.batches import Batcher, BatchPolicy, Series
from rudrico.pipeline.run import Executor, Report, Task, byte_order_mark, results_of
from rudrico.pipeline.worker import Batch, Job, Result

_OPEN_FILES = ("/dev/fd/", "/dev/stdin", "/proc/")  # names that mean something else in each process
_MOST_IMBALANCE = 1.1  # sharing batches instead costs about a tenth


class Share:
    """One input, for a worker to do. With a `part`, its result goes there, and not to the series' output."""

    def __init__(self, path: str, series: Series, part: str | None = None) -> None:
        self.path = path
        self.series = series
        self.part = part


# Has shares done, and gives each with its result, in order. It takes only a few shares ahead of those.
Distribute = Callable[[Iterable[Share]], Iterator[tuple[Share, Result]]]


def can_share_files(tasks: Sequence[Task]) -> bool:
    """Whether any process finds the same bytes in each input, however often and whenever it reads them."""
    inputs = [path for paths, _ in tasks for path in paths]
    if "-" in inputs or not all(map(os.path.isfile, inputs)):
        return False
    if any(os.path.abspath(path).startswith(_OPEN_FILES) for path in inputs):
        return False
    own_outputs = {os.path.realpath(output) for paths, output in tasks if len(paths) == 1}
    return own_outputs.isdisjoint(map(os.path.realpath, inputs))


def divide_evenly(paths: Sequence[str], process_count: int) -> bool:
    """Whether no process would be left waiting for long, if each took the next file when it was free."""
    loads = [0] * process_count
    for path in paths:
        heapq.heapreplace(loads, loads[0] + os.path.getsize(path))
    return max(loads) <= _MOST_IMBALANCE * sum(loads) / process_count


def do_share(executor: Executor, share: Share) -> Result:
    """The result has no data, but all that is to be said."""
    summary = Result(b"", [], [], None)
    batches = Batcher(executor.job, executor.policy, summary.warnings.append).batches_of(
        share.path, share.series
    )
    try:
        with Output(share.part or share.series.output) as output:
            if not share.part:
                output.write(byte_order_mark(executor.job))
            try:
                _write(results_of(executor, chain(batches, _ending(share))), output, summary)
            except RudricoError as error:
                if not share.part:
                    raise
                summary.error = error  # what came before it is kept, as it would be in one process
    except RudricoError as error:
        summary.error = error
    return summary


def _ending(share: Share) -> Iterator[Batch]:
    """The last batch. Only the main process can close an output that is shared."""
    batch = share.series.last_batch()
    if share.part:
        batch.pieces = []
    yield batch


def _write(results: Iterator[tuple[Result, bool]], output: Output, summary: Result) -> None:
    for result, _ in results:
        output.write(result.data)
        summary.warnings += result.warnings
        summary.notes = result.notes
        summary.sightings.add(result.sightings)
        if result.error:
            raise result.error


def run_whole_files(
    job: Job, distribute: Distribute, tasks: Sequence[Task], target_format: str | None, report: Report
) -> None:
    """There is either one task, or one input in each."""
    if len(tasks) == 1:
        _run_in_parts(job, distribute, tasks[0], target_format, report)
        return
    shares = (Share(path, Series(output, target_format, 1)) for (path,), output in tasks)
    for share, result in distribute(shares):
        report.add(result)
        report.advance(os.path.getsize(share.path))


def _run_in_parts(
    job: Job, distribute: Distribute, task: Task, target_format: str | None, report: Report
) -> None:
    paths, output_path = task
    series = Series(output_path, target_format, len(paths))
    try:
        folder = tempfile.TemporaryDirectory(prefix="rudrico-", ignore_cleanup_errors=True)
    except OSError as error:
        raise OutputError(f"cannot make a temporary folder: {error.strerror}") from None
    with folder, Output(output_path) as output:
        output.write(byte_order_mark(job))
        for share, result in distribute(_parts(job, paths, series, folder.name)):
            if share.part and os.path.exists(share.part):
                _move(share.part, output)
            report.add(result)
            report.advance(os.path.getsize(share.path))
        report.add(job.new_worker().process(series.last_batch()), output)


def _parts(job: Job, paths: Sequence[str], series: Series, folder: str) -> Iterator[Share]:
    # Each worker meets the same warnings and faults in its file, and those are reported.
    batcher = Batcher(job, BatchPolicy(analysed=False), warn=lambda message: None)
    for number, path in enumerate(paths):
        yield Share(path, deepcopy(series), os.path.join(folder, str(number)))
        try:
            deque(batcher.batches_of(path, series), maxlen=0)
        except RudricoError:
            return


def _move(part: str, output: Output) -> None:
    with open(part, "rb") as file:
        while data := file.read(CHUNK):
            output.write(data)
    os.remove(part)
