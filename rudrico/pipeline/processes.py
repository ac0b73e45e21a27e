"""A crew of processes on this machine."""

from __future__ import annotations

import mmap
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from itertools import cycle
from typing import Any

from rudrico.errors import RudricoError
from rudrico.pipeline.run import Crew
from rudrico.pipeline.worker import Batch, Job, Result, Worker

_DEATH = "a worker process died, perhaps for lack of memory; the output is not complete"
_SLOT_BYTES = 1 << 22
_worker: Worker
_slots: Sequence[mmap.mmap] = ()


def _start(job: Job, slots: Sequence[mmap.mmap]) -> None:
    global _worker, _slots
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_leave_with_parent, daemon=True).start()
    _worker, _slots = Worker(job), slots


def _leave_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _narrowed(text: str) -> str | bytes:
    """Most text is held a byte a character, and then this is a plain copy, where pickle would transcode
    it."""
    try:
        return text.encode("latin-1")
    except UnicodeEncodeError:
        return text


def _pack(batch: Batch) -> bytes:
    pieces = [
        (gap, _narrowed(text), line, column, context) for gap, text, line, column, context in batch.pieces
    ]
    batch.pieces = []
    return pickle.dumps((batch, pieces), pickle.HIGHEST_PROTOCOL)


def _unpack(data: bytes | memoryview) -> Batch:
    unpacked: tuple[Batch, list[Any]] = pickle.loads(data)
    batch, pieces = unpacked
    batch.pieces = [
        (gap, text if isinstance(text, str) else text.decode("latin-1"), line, column, context)
        for gap, text, line, column, context in pieces
    ]
    return batch


def _put(slots: Sequence[mmap.mmap], slot: int, data: bytes | memoryview) -> bytes | int:
    """What has to go through the pipe: the length, if the data fits in the shared memory."""
    if not slots or len(data) > _SLOT_BYTES:
        return bytes(data)
    slots[slot][: len(data)] = data
    return len(data)


def _get(slots: Sequence[mmap.mmap], slot: int, sent: bytes | int) -> bytes | memoryview:
    return memoryview(slots[slot])[:sent] if isinstance(sent, int) else sent


def _process(slot: int, sent: bytes | int) -> tuple[Result, bytes | int]:
    result = _worker.process(_unpack(_get(_slots, slot, sent)))
    data, result.data = result.data, b""
    return result, _put(_slots, slot, data)


class Processes(Crew):
    """Where processes fork, a batch and then its result lie in a slot of shared memory: pipes would take
    a fifth of the time."""

    batch_size = 1 << 20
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
        try:
            future = self._pool.submit(_process, slot, _put(self._slots, slot, _pack(batch)))
        except BrokenExecutor:
            raise RudricoError(_DEATH) from None
        except OSError as error:
            raise RudricoError(f"cannot start {self._count} processes: {error.strerror}") from None

        def wait() -> Result:
            try:
                result, sent = future.result()
            except BrokenExecutor:
                raise RudricoError(_DEATH) from None
            result.data = _get(self._slots, slot, sent)
            return result

        return wait

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)
