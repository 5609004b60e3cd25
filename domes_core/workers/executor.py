"""Where tasks run. All the search needs is `slots`, `share`, `submit` and `close`."""

import contextlib
import gc
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import Any, Protocol

ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "POLARS_MAX_THREADS"), "1")


class WorkerLostError(Exception):
    """A worker died. That costs its task and no more."""


class Executor(Protocol):
    @property
    def slots(self) -> int:
        """How many tasks can run at once."""

    def share(self, value: object) -> Any:
        """A stand-in for a large argument, which then travels to each worker once."""

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future: ...

    def news(self) -> list[Any]:
        """What running tasks have passed to `worker.announce` since the last call."""

    def close(self) -> None:
        """End every task at once."""


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def collect_seldom() -> None:
    """For a process of our own. A town is millions of objects, which Python would else keep searching for cycles."""
    gc.set_threshold(200_000, 20, 100)


_started_early: list[subprocess.Popen] = []


def start_early(count: int, *modules: str) -> None:
    """Start the next executor's workers now, so that they load these modules while this process loads its own."""
    _started_early.extend(_spawn(*modules) for _ in range(count - len(_started_early)))


def end_unused() -> None:
    while _started_early:
        with _started_early.pop() as process:
            process.kill()


def _spawn(*modules: str) -> subprocess.Popen:
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "domes_core.workers.process", *modules],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        process_group=0 if os.name == "posix" else None,  # Out of reach of Ctrl-C, even while it starts.
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),  # The same on Windows.
        env=os.environ | ONE_THREAD | {"PYTHONPATH": os.pathsep.join(path or os.getcwd() for path in sys.path)},
    )


@dataclass(frozen=True)
class Shared:
    number: int


class LocalExecutor:
    """Processes on this machine, each fed over its pipes by a thread.

    Unlike a `multiprocessing` pool, it never imports the caller's script again, outlives the death of a worker, and
    can end a solver that overruns its time. A worker ends by itself when its parent does.
    """

    def __init__(self, slots: int) -> None:
        self.slots = slots
        self._shared: list[bytes] = []
        self._tasks: queue.SimpleQueue = queue.SimpleQueue()
        self._news: queue.SimpleQueue = queue.SimpleQueue()
        self._processes: set[subprocess.Popen] = set()
        self._lock = threading.Lock()
        self._closed = False
        self._threads = [threading.Thread(target=self._serve, daemon=True) for _ in range(slots)]
        for thread in self._threads:
            thread.start()

    def share(self, value: object) -> Shared:
        self._shared.append(pickle.dumps(value))
        return Shared(len(self._shared) - 1)

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future:
        future: Future = Future()
        needs = {argument.number for argument in arguments if isinstance(argument, Shared)}
        # Pickled here and now: the caller goes on to use these objects, and fills their caches.
        self._tasks.put((future, needs, pickle.dumps((function, arguments))))
        return future

    def news(self) -> list[Any]:
        return [self._news.get() for _ in range(self._news.qsize())]

    def close(self) -> None:
        with self._lock:
            self._closed = True
            for process in self._processes:
                process.kill()
        for _ in self._threads:
            self._tasks.put(None)
        for thread in self._threads:
            thread.join()

    def _start(self) -> subprocess.Popen | None:
        with self._lock:
            if self._closed:
                return None
            process = _started_early.pop() if _started_early else _spawn()
            self._processes.add(process)
            return process

    def _serve(self) -> None:
        while process := self._start():
            sent: set[int] = set()
            try:
                while task := self._tasks.get():
                    self._run(process, sent, *task)
                return
            except WorkerLostError:
                continue
            finally:
                process.kill()
                with contextlib.suppress(OSError):
                    process.communicate()

    def _run(self, process: subprocess.Popen, sent: set[int], future: Future, needs: set[int], task: bytes) -> None:
        if not future.set_running_or_notify_cancel():
            return
        assert process.stdin and process.stdout
        new = {number: self._shared[number] for number in needs - sent}
        sent.update(new)
        try:
            pickle.dump((new, task), process.stdin)
            process.stdin.flush()
            while (message := pickle.load(process.stdout))[0] == "news":
                self._news.put(message[1])
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            future.set_exception(WorkerLostError())
            raise WorkerLostError from error
        (future.set_result if message[0] == "result" else future.set_exception)(message[1])
