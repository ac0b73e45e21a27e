"""An executor with processes on this machine."""

from __future__ import annotations

import mmap
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from itertools import cycle

from rudrico.errors import RudricoError
from rudrico.pipeline.run import Executor
from rudrico.pipeline.worker import Batch, Job, Result, Worker

_DEATH = "a worker process died, perhaps for lack of memory; the output is not complete"
_SLOT_BYTES = 1 << 21
_worker: Worker
_slots: Sequence[mmap.mmap] = ()


def _start(job: Job, slots: Sequence[mmap.mmap]) -> None:
    global _worker, _slots
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    _worker = job.new_worker()
    _slots = slots


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _stow(batch: Batch, slot: mmap.mmap) -> list[int]:
    """Moves the sentences' texts into the slot, if they fit, and gives their lengths."""
    lengths = [len(piece.data) for piece in batch.pieces]
    if sum(lengths) > _SLOT_BYTES:
        return []
    slot.seek(0)
    for piece in batch.pieces:
        slot.write(piece.data)
        piece.data = b""
    return lengths


def _process(batch: Batch, number: int, stowed: list[int]) -> tuple[Result, int]:
    """The result, and how many bytes of its data are in the slot instead."""
    if not _slots:
        return _worker.process(batch), 0
    slot = _slots[number]
    slot.seek(0)
    for piece, length in zip(batch.pieces, stowed, strict=False):
        piece.data = slot.read(length)
    result = _worker.process(batch)
    size = len(result.data) if len(result.data) <= _SLOT_BYTES else 0
    if size:
        slot[:size] = result.data
        result.data = b""
    return result, size


class Processes(Executor):
    """Where processes fork, a batch and then its result lie in a slot of shared memory: pipes would take
    a fifth of the time."""

    batch_size = 1 << 19
    patience = 0.01

    def __init__(self, job: Job, count: int) -> None:
        super().__init__(job)
        self._count = count
        forks = sys.platform == "linux"
        self._slots = [mmap.mmap(-1, _SLOT_BYTES) for _ in range(self.depth + 1)] if forks else []
        self._turns = cycle(range(self.depth + 1))
        context = multiprocessing.get_context("fork" if forks else None)
        self._pool = ProcessPoolExecutor(count, context, _start, (job, self._slots))

    @property
    def depth(self) -> int:
        return 3 * self._count

    def submit(self, batch: Batch) -> Callable[[], Result]:
        slot = next(self._turns)
        stowed = _stow(batch, self._slots[slot]) if self._slots else []
        try:
            future = self._pool.submit(_process, batch, slot, stowed)
        except BrokenExecutor:
            raise RudricoError(_DEATH) from None
        except OSError as error:
            raise RudricoError(f"cannot start {self._count} processes: {error.strerror}") from None

        def wait() -> Result:
            try:
                result, size = future.result()
            except BrokenExecutor:
                raise RudricoError(_DEATH) from None
            if size:
                result.data = memoryview(self._slots[slot])[:size]
            return result

        return wait

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
