"""What the what-if studies share: one set of workers, one clock, and one way to report and to stop."""

import logging
import math
import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from typing import Any, TypeVar

from domes_core.model.problem import Problem
from domes_core.search import inputs
from domes_core.search.state import POLL_S, Budget, SearchState
from domes_core.workers.executor import Executor, LocalExecutor, usable_cores

K = TypeVar("K")
Report = Callable[[float, str], None]
"""Takes the share of the study that is done, and what is being worked on."""
Rule = tuple[bool, str, str]
"""Whether a setting is sound, its name, and how to mend it."""


def check_settings(time_limit_s: float, workers: int | None, *rules: Rule) -> None:
    finite = math.isfinite(time_limit_s), "Time limit (--time-limit)", "A study needs a finite time, to share it out."
    inputs.check_settings(time_limit_s, workers, finite, *rules)


class StudyRunner:
    """An executor whose workers start with its first task, and that sends them each object once."""

    def __init__(
        self, time_limit_s: float, workers: int | None, report: Report | None, cancelled: Callable[[], bool] | None
    ) -> None:
        self.slots = workers or usable_cores()
        self.cancelled = cancelled or (lambda: False)
        self._deadline = time.monotonic() + time_limit_s
        self._report = report or (lambda share, text: None)
        self._share = 0.0
        self._started: Executor | None = None
        self._shared: dict[int, tuple[object, Any]] = {}

    @property
    def _executor(self) -> Executor:
        if self._started is None:
            self._started = LocalExecutor(self.slots)
        return self._started

    def share(self, value: object) -> Any:
        """A worker keeps its model for as long as it is handed the very same object."""
        if id(value) not in self._shared:
            self._shared[id(value)] = value, self._executor.share(value)
        return self._shared[id(value)][1]

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future:
        return self._executor.submit(function, *arguments)

    def news(self) -> list[Any]:
        return self._executor.news()

    def close(self) -> None:
        if self._started is not None:
            self._started.close()

    @property
    def left_s(self) -> float:
        return self._deadline - time.monotonic()

    @property
    def stopped(self) -> bool:
        return self.left_s <= 0 or self.cancelled()

    def report(self, share: float, text: str) -> None:
        self._share = min(max(share, self._share), 1.0)
        self._report(self._share, text)

    def each(self, function: Callable[..., Any], tasks: Mapping[K, tuple]) -> Iterator[tuple[K, Any]]:
        """Each task's key and result as it ends, until the study stops. The result of one that failed is None."""
        waiting = {self.submit(function, *arguments): key for key, arguments in tasks.items() if not self.stopped}
        while waiting:
            done = wait(waiting, POLL_S, FIRST_COMPLETED).done
            for future in [future for future in waiting if future in done]:
                if error := future.exception():
                    logging.getLogger(__name__).error("One part of the study failed.", exc_info=error)
                yield waiting.pop(future), None if error else future.result()
            if self.stopped:
                return

    def run(
        self, problem: Problem, seconds: float, span: tuple[float, float], text: str, *, grace: bool
    ) -> SearchState:
        """A search that makes up this span of the study. With `grace`, it may overrun to find and price a plan."""
        seconds = max(min(seconds, self.left_s), 1e-3)
        budget = Budget(time.monotonic(), seconds, None, self.cancelled, max(self.left_s - seconds, 0) * grace)
        start, end = span
        return SearchState(
            problem, self, budget, lambda p: self.report(start + (end - start) * min(p.elapsed_s / seconds, 1), text)
        )

    def notes(self, complete: bool) -> tuple[str, ...]:
        """What a reader must know of a study that has gaps."""
        if complete or not self.stopped:
            return ()
        why = "The study was cancelled" if self.cancelled() else "The time ran out"
        return (f"{why} before everything was worked out. What was done by then is shown.",)
