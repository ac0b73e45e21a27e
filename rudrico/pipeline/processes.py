"""A crew of processes on this machine."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor

from rudrico.errors import RudricoError
from rudrico.pipeline.run import Crew
from rudrico.pipeline.worker import Batch, Job, Result, Worker

_DEATH = "a worker process died, perhaps for lack of memory; the output is not complete"
_worker: Worker


def _start(job: Job) -> None:
    global _worker
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    _worker = Worker(job)


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _process(batch: Batch) -> Result:
    return _worker.process(batch)


class Processes(Crew):
    batch_size = 1 << 20
    patience = 0.01

    def __init__(self, job: Job, count: int) -> None:
        super().__init__(job)
        self._count = count
        self._pool = ProcessPoolExecutor(count, initializer=_start, initargs=(job,))

    @property
    def depth(self) -> int:
        return 3 * self._count

    def submit(self, batch: Batch) -> Callable[[], Result]:
        try:
            future = self._pool.submit(_process, batch)
        except BrokenExecutor:
            raise RudricoError(_DEATH) from None

        def wait() -> Result:
            try:
                return future.result()
            except BrokenExecutor:
                raise RudricoError(_DEATH) from None

        return wait

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
