"""The whole problem as one MILP, with its proven gap."""

from typing import Any

from domes_core.search import tasks
from domes_core.search.state import SearchState
from domes_core.sizing import pricing
from domes_core.sizing.solution import Decisions


def solve_exactly(run: SearchState, seed: int) -> None:
    """One worker solves. Another prices each better solution, so that an interrupted solve loses nothing."""
    waiting: list[Decisions] = []

    def take_news(news: Any) -> None:
        if isinstance(news, Decisions):
            run.evaluations += 1
            waiting[:] = [news]
        else:
            run.raise_bound(news)

    def take_end(solved: tasks.Solved | None) -> None:
        if solved is not None:
            run.offer(solved.found)
            run.raise_bound(solved.bound)
            if solved.found is not None:
                waiting.clear()

    run.on_news, schedule = take_news, run.settings.schedule
    limits = tasks.Limits(
        schedule.exact_share * run.left_s - schedule.closing_s, nodes=run.budget.evaluations, seed=seed
    )
    run.start(take_end, tasks.solve_mixed, run.shared_problem, None, limits, not run.repeatable)
    while (run.busy or waiting) and not run.over:
        if waiting and run.has_room:
            run.start(run.offer, pricing.price, run.shared_problem, waiting.pop())
        run.step()
