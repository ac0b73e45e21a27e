"""Shares work among Dask workers, by batches or by whole files. What a lost worker had is done again.

Whole files need storage that the client and the workers share. That cannot be taken on trust, since a worker
may have other files under the same names. So the client leaves a marker beside the outputs, and a worker only
starts if it sees that, and an input of the right size and age. Whatever a worker cannot do, for that reason
or any other, the client does in batches. An error is therefore always one that the client has met itself.
"""

from __future__ import annotations

import logging
import os
import tempfile
import threading
import time
import uuid
import warnings
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rudrico.errors import OutputError, RudricoError
from rudrico.pipeline.batches import BatchPolicy, Series
from rudrico.pipeline.run import Executor, Report, Task, run_batches
from rudrico.pipeline.whole_files import Share, do_share
from rudrico.pipeline.worker import Batch, Job, Result
from rudrico.version import VERSION

_CONNECT_SECONDS = 10
_WAIT_FOR_WORKERS_SECONDS = 120
_SECONDS_BETWEEN_COUNTS = 0.2  # of the workers' threads
_FILES_UNDER_WAY = 10_000  # a share is only a few names, so workers that join late find plenty
_local = threading.local()


def _hold(job: Job | None, version: str) -> Job | None:
    """Makes the job a task's result, which, unlike scattered data, survives the death of its worker.

    Every release has this function under this name, so it also serves to ask a worker for its release.
    """
    if version != VERSION:
        raise RudricoError(f"the cluster runs rudrico {VERSION}, but this is {version}")
    return job


def _checked(version: str, function: Callable[..., object], *arguments: object) -> object:
    """A worker may join at any time, so each task checks the release again."""
    _hold(None, version)
    return function(*arguments)


def _executor(job: Job, run: str) -> Executor:
    """Each thread keeps its own for as long as the run lasts, with all the words that it has met."""
    if getattr(_local, "run", None) != run:
        _local.executor = Executor(job)
        _local.run = run
    executor: Executor = _local.executor
    return executor


def _do_batch(job: Job, run: str, batch: Batch) -> Result:
    return _executor(job, run).submit(batch)()


def _stamp(path: str) -> tuple[int, int] | None:
    try:
        status = os.stat(path)
    except OSError:
        return None
    return status.st_size, int(status.st_mtime)


def _do_file(job: Job, run: str, share: Share, marker: str, stamp: tuple[int, int] | None) -> Result | None:
    """None if the worker does not see the client's files."""
    if not os.path.exists(marker) or _stamp(share.path) != stamp:
        return None
    result = do_share(_executor(job, run), share)
    if result.error:
        _local.run = None  # a grammar may still hold some of this file's windows
    return result


class Cluster(Executor):
    policy = BatchPolicy(size=1 << 21, patience=0.05)
    is_shared = True

    def __init__(self, job: Job, address: str) -> None:
        super().__init__(job)
        try:
            from distributed import Client
            from distributed.comm.addressing import resolve_address
        except ImportError:
            raise RudricoError(
                "--scheduler needs the `dask` extra: pip install '.[dask]' in a clone"
            ) from None
        logging.getLogger("distributed").setLevel(logging.CRITICAL)
        warnings.filterwarnings("ignore", "Sending large graph")
        self._address = address
        self._run = uuid.uuid4().hex
        try:
            resolve_address(address)  # a Client that fails on this cannot even clean itself up
            self._client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise RudricoError(f"cannot reach the Dask scheduler: {error}", address) from None
        self._threads = 0
        self._next_count = 0.0  # by the monotonic clock
        try:
            with self._reporting_failures():
                self._client.run(_hold, None, VERSION)
                self._job = self._client.submit(_hold, job, VERSION, key=f"rudrico-job-{self._run}")
        except RudricoError:
            self.close()
            raise

    @property
    def depth(self) -> int:
        """It follows the cluster, as workers come and go."""
        if time.monotonic() >= self._next_count:
            with self._reporting_failures():
                self._threads = sum(self._client.nthreads().values())
            self._next_count = time.monotonic() + _SECONDS_BETWEEN_COUNTS
        return 2 * max(2, self._threads)

    def submit(self, batch: Batch) -> Callable[[], Result]:
        return self._start(_do_batch, batch)

    def run_whole_files(self, tasks: Sequence[Task], target_format: str | None, report: Report) -> None:
        """Each task has one input, and all the outputs are in one folder."""
        folder = os.path.dirname(os.path.abspath(tasks[0][1]))
        try:
            marker = tempfile.NamedTemporaryFile(prefix=".rudrico-", dir=folder)  # noqa: SIM115
        except OSError as error:
            raise OutputError(f"cannot write in this folder: {error.strerror}", folder) from None
        under_way: deque[tuple[Task, Callable[[], Result | None]]] = deque()
        with marker:
            for task in tasks:
                (path,), output = task
                share = Share(os.path.abspath(path), Series(os.path.abspath(output), target_format, 1))
                under_way.append((task, self._start(_do_file, share, marker.name, _stamp(path))))
                if len(under_way) > _FILES_UNDER_WAY:
                    self._finish(*under_way.popleft(), target_format, report)
            while under_way:
                self._finish(*under_way.popleft(), target_format, report)

    def _finish(
        self, task: Task, wait: Callable[[], Result | None], target_format: str | None, report: Report
    ) -> None:
        (path,), _ = task
        result = wait()
        if result and not result.error:
            report.add(result)
            report.advance(os.path.getsize(path))
            return
        run_batches(
            Executor(self.job) if self.job.obstacle_to_sharing() else self, [task], target_format, report
        )
        cause = f"a worker failed ({result.error})" if result else "the workers do not see these files"
        report.add(
            Result(b"", [], [f"rudrico: warning: {cause}, so this process reads and writes for them"], None)
        )

    def _start(self, function: Callable[..., object], *arguments: object) -> Callable[[], Any]:
        """Gives a function that waits for what this one gives on a worker."""
        with self._reporting_failures():
            future = self._client.submit(
                _checked, VERSION, function, self._job, self._run, *arguments, pure=False
            )

        def wait() -> object:
            with self._reporting_failures():
                while True:
                    try:
                        return future.result(timeout=_WAIT_FOR_WORKERS_SECONDS)
                    except TimeoutError:
                        if not self._client.nthreads():
                            raise RudricoError("the cluster has no workers", self._address) from None

        return wait

    @contextmanager
    def _reporting_failures(self) -> Iterator[None]:
        try:
            yield
        except RudricoError:
            raise
        except Exception as error:  # Dask reports a lost cluster in many ways
            cause = f"the cluster failed ({type(error).__name__}: {error})"
            raise RudricoError(cause, self._address) from None

    def close(self) -> None:
        self._client.close()
