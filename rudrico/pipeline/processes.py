"""Shares work among processes on this machine, by batches or by whole files."""

from __future__ import annotations

import mmap
import multiprocessing
import os
import pickle
import signal
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import cycle
from multiprocessing.connection import Connection, wait
from typing import Any

from rudrico.errors import RudricoError
from rudrico.pipeline.batches import BatchPolicy
from rudrico.pipeline.run import Executor
from rudrico.pipeline.whole_files import Share, do_share
from rudrico.pipeline.worker import Batch, Job, Result

_FORKS = sys.platform == "linux"
_CONTEXT: Any = multiprocessing.get_context("fork" if _FORKS else "spawn")
_DEATH = "a worker process died, perhaps for lack of memory; the output is not complete"
_PR_SET_PDEATHSIG = 1  # of <linux/prctl.h>
_SLOT_BYTES = 1 << 22
_QUEUED_BATCHES = 3  # enough to keep a child busy while the main process does a batch itself
_UNDER_WAY_PER_PROCESS = 4


def _serve(connection: Connection, job: Job, handle: Callable[[Executor, Any], object]) -> None:
    """The life of a child: it answers each request, until it gets None."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _end_with_parent()
    executor = Executor(job)
    try:
        while (request := connection.recv()) is not None:
            connection.send(handle(executor, request))
    except (EOFError, ConnectionError, MemoryError):
        os._exit(1)  # the parent reports it, if it lives
    executor.close()
    os._exit(0)  # freeing the tables object by object would take a tenth of a run


def _end_with_parent() -> None:
    """A thread cannot run while a regular expression does, so on Linux the kernel is asked as well."""
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    threading.Thread(target=_outwait_parent, daemon=True).start()


def _outwait_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


class _Child:
    """It answers requests in order. Those are small, so sending one never waits for an answer to be read."""

    def __init__(self, job: Job, handle: Callable[[Executor, Any], object]) -> None:
        try:
            self.connection, other_end = _CONTEXT.Pipe()
            self._process = _CONTEXT.Process(target=_serve, args=(other_end, job, handle), daemon=True)
            self._process.start()
        except OSError as error:
            raise RudricoError(f"cannot start another process: {error.strerror}") from None
        other_end.close()
        self.unanswered = 0
        self.answers: deque[Any] = deque()  # those that have come, and have not been taken

    def ask(self, request: object) -> None:
        try:
            self.connection.send(request)
        except OSError:
            raise RudricoError(_DEATH) from None
        self.unanswered += 1

    def receive(self) -> None:
        try:
            self.answers.append(self.connection.recv())
        except (EOFError, OSError):
            raise RudricoError(_DEATH) from None
        self.unanswered -= 1

    def take_answer(self) -> Any:
        if not self.answers:
            self.receive()
        return self.answers.popleft()

    def close(self) -> None:
        """Work that is under way is abandoned."""
        if self.unanswered:
            self._process.kill()
        else:
            with suppress(RudricoError):
                self.ask(None)
        self._process.join()


def _receive_from_any(children: Sequence[_Child], timeout: float | None) -> None:
    busy = {child.connection: child for child in children if child.unanswered}
    for connection in wait(busy, timeout):
        busy[connection].receive()


def _least_busy(children: Sequence[_Child]) -> _Child:
    return min(children, key=lambda child: child.unanswered)


class _Slot:
    """Memory that the processes share, for one batch and then for its result."""

    def __init__(self) -> None:
        self._memory = mmap.mmap(-1, _SLOT_BYTES) if _FORKS else _CONTEXT.RawArray("B", _SLOT_BYTES)
        self._size = 0

    def view(self) -> memoryview:
        return memoryview(self._memory).cast("B")

    def put(self, batch: Batch) -> bool:
        """False if it does not fit."""
        self._size = 0
        try:
            pickle.dump(batch, self, pickle.HIGHEST_PROTOCOL)
        except BufferError:
            return False
        return True

    def write(self, data: bytes) -> None:
        """The batch arrives here in parts that are still in the processor's cache."""
        stop = self._size + len(data)
        if stop > _SLOT_BYTES:
            raise BufferError
        self.view()[self._size : stop] = data
        self._size = stop


def _do_batch(slots: Sequence[_Slot], executor: Executor, slot_number: int) -> tuple[Result, int]:
    """The result, and how many bytes of its data are in the batch's slot instead."""
    slot = slots[slot_number].view()
    result = executor.submit(pickle.loads(slot))()
    size = len(result.data)
    if size > _SLOT_BYTES:
        return result, 0
    slot[:size] = result.data
    result.data = b""
    return result, size


class Processes(Executor):
    """The main process is one of them: it cuts all the text, and does a batch whenever the others are busy.

    A batch and then its result lie in a slot of shared memory, since pipes would take a fifth of the time.
    """

    is_shared = True

    def __init__(self, job: Job, count: int) -> None:
        super().__init__(job)
        self.policy = BatchPolicy(most_pieces=400, patience=0.01, analysed=job.regroups_by_words)
        self._count = count
        self._slots = [_Slot() for _ in range(self.depth + 1)]
        self._turns = cycle(range(len(self._slots)))
        self._children = [_Child(job, partial(_do_batch, self._slots)) for _ in range(count - 1)]

    @property
    def depth(self) -> int:
        return _UNDER_WAY_PER_PROCESS * self._count

    def submit(self, batch: Batch) -> Callable[[], Result]:
        _receive_from_any(self._children, timeout=0)
        child = _least_busy(self._children)
        slot_number = next(self._turns)
        slot = self._slots[slot_number]
        if child.unanswered >= _QUEUED_BATCHES or not slot.put(batch):
            return super().submit(batch)
        child.ask(slot_number)

        def wait_for_result() -> Result:
            answer: tuple[Result, int] = child.take_answer()
            result, size = answer
            if size:
                result.data = slot.view()[:size]
            return result

        return wait_for_result

    def close(self) -> None:
        super().close()
        for child in self._children:
            child.close()


class FileProcesses:
    """Each does one file at a time. The main process only hands those out."""

    def __init__(self, job: Job, count: int) -> None:
        self._children = [_Child(job, do_share) for _ in range(count)]

    def distribute(self, shares: Iterable[Share]) -> Iterator[tuple[Share, Result]]:
        under_way: deque[tuple[Share, _Child]] = deque()

        def take_first() -> tuple[Share, Result]:
            share, child = under_way.popleft()
            return share, child.take_answer()

        for share in shares:
            while _least_busy(self._children).unanswered:
                _receive_from_any(self._children, timeout=None)
            most = _UNDER_WAY_PER_PROCESS * len(self._children)
            while under_way and (under_way[0][1].answers or len(under_way) > most):
                yield take_first()
            child = _least_busy(self._children)
            child.ask(share)
            under_way.append((share, child))
        while under_way:
            yield take_first()

    def close(self) -> None:
        for child in self._children:
            child.close()
