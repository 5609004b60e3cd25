"""Run tasks on a Dask cluster. Tasks travel as pickles, so the cluster must be one that you trust."""

import pickle
import warnings
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any

from domes_core.errors import Fault, ScenarioError
from domes_core.workers.executor import WorkerLostError

PLACE = "Scheduler (--scheduler)"


class DaskExecutor:
    def __init__(self, address: str, wait_s: float) -> None:
        try:
            import distributed
        except ImportError as error:
            raise ScenarioError(
                [Fault(PLACE, "Dask is not installed.", "Install DOMES with its extra `dask`.")]
            ) from error
        try:
            self._client = distributed.Client(address, timeout=wait_s, set_as_default=False)
        except (OSError, ValueError) as error:
            mend = "Start one with `dask scheduler`, and give the address that it prints."
            raise ScenarioError([Fault(PLACE, f"No scheduler answers at {address}.", mend)]) from error
        try:
            self._client.wait_for_workers(1, timeout=wait_s)
        except TimeoutError as error:
            self._client.close()
            mend = f"Start some with `dask worker {address}`."
            raise ScenarioError([Fault(PLACE, "The cluster has no worker.", mend)]) from error
        self.slots = sum(self._client.nthreads().values()) or 1
        self._running: set[Any] = set()

    def share(self, value: object) -> Any:
        """As a task, not as scattered data, so that the scheduler can make it again after a worker's death."""
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")
            return self._client.submit(pickle.loads, pickle.dumps(value), pure=False)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future:
        from distributed import KilledWorker

        future: Future = Future()
        future.set_running_or_notify_cancel()

        def finish(remote: Any) -> None:
            try:
                future.set_result(remote.result())
            except Exception as error:
                lost = remote.status != "error" or isinstance(error, KilledWorker)
                future.set_exception(WorkerLostError() if lost else error)
            self._running.discard(remote)

        remote = self._client.submit(function, *arguments, pure=False)
        self._running.add(remote)
        remote.add_done_callback(finish)
        return future

    def news(self) -> list[Any]:
        return []

    def close(self) -> None:
        self._client.close()
