"""When a search has found what it is going to find."""

from bisect import bisect_right

from domes_core.search.state import SearchState


class Convergence:
    """It counts attempts, and unless the run must be repeatable, it also watches the clock."""

    def __init__(self, run: SearchState) -> None:
        self.run, self.schedule = run, run.settings.schedule
        self.attempts = self._improved_at = 0
        self._history: list[tuple[float, int, float]] = []
        """Seconds, evaluations and cost, each time that the best layout improved."""

    def improve(self, cost: float) -> None:
        self._improved_at = self.attempts
        self._history.append((self.run.elapsed_s, self.run.evaluations, cost))

    @property
    def reached(self) -> bool:
        schedule = self.schedule
        patience = schedule.patience + schedule.patience_per_site * len(self.run.problem.sites)
        return self.attempts > 2 * self._improved_at + patience or (not self.run.repeatable and self._flat)

    @property
    def _flat(self) -> bool:
        run, schedule = self.run, self.schedule
        since_s = run.elapsed_s - max(schedule.window_s, schedule.window_share * run.budget.seconds)
        before = min(
            bisect_right(self._history, since_s, key=lambda entry: entry[0]),
            bisect_right(self._history, run.evaluations - schedule.window_evaluations, key=lambda entry: entry[1]),
        )
        if not before or run.best is None:
            return False
        then, now = self._history[before - 1][2], self._history[-1][2]
        return then - now < schedule.window_gain * abs(now)
