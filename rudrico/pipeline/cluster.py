"""An executor with Dask workers. A lost worker's batches are run again, and each is written once."""

from __future__ import annotations

import logging
import threading
import uuid
import warnings
from collections.abc import Callable

from rudrico.errors import RudricoError
from rudrico.pipeline.run import Executor
from rudrico.pipeline.worker import Batch, Job, Result
from rudrico.version import VERSION

_CONNECT_SECONDS = 10
_WAIT_FOR_WORKERS_SECONDS = 120
_local = threading.local()


def _hold(job: Job, version: str) -> Job:
    """Makes the job a task's result, which, unlike scattered data, survives the death of its worker."""
    if version != VERSION:
        raise RudricoError(f"the cluster runs rudrico {VERSION}, but this is {version}")
    return job


def _process(job: Job, run: str, batch: Batch) -> Result:
    if getattr(_local, "run", None) != run:
        _local.worker = job.new_worker()
        _local.run = run
    result: Result = _local.worker.process(batch)
    return result


class Cluster(Executor):
    batch_size = 1 << 21
    patience = 0.05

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
        self._threads = sum(self._client.nthreads().values())
        self._job = self._client.submit(_hold, job, VERSION, key=f"rudrico-job-{self._run}")

    @property
    def depth(self) -> int:
        return 2 * max(2, self._threads)

    def submit(self, batch: Batch) -> Callable[[], Result]:
        try:
            future = self._client.submit(_process, self._job, self._run, batch, pure=False)
        except Exception as error:
            raise self._failure(error) from None

        def wait() -> Result:
            try:
                while True:
                    try:
                        result: Result = future.result(timeout=_WAIT_FOR_WORKERS_SECONDS)
                        return result
                    except TimeoutError:
                        if not self._client.nthreads():
                            raise RudricoError("the cluster has no workers", self._address) from None
            except RudricoError:
                raise
            except Exception as error:  # Dask reports a lost cluster in many ways
                raise self._failure(error) from None

        return wait

    def _failure(self, error: Exception) -> RudricoError:
        return RudricoError(f"the cluster failed ({type(error).__name__}: {error})", self._address)

    def close(self) -> None:
        self._client.close()
