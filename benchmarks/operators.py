"""What each operator of the search is worth, and a way to try other settings.

    python -m benchmarks.operators SCENARIO [--time-limit S] [--seed N] [--set population.size=20 ...]

The settings are those of `domes_core/search/settings.py`.
"""

import argparse
import ast
import time
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from domes_core import api
from domes_core.commands.solving import open_scenario
from domes_core.search.methods.choose import Method, plan_of, search
from domes_core.search.settings import DEFAULTS, SearchSettings
from domes_core.search.state import Budget, SearchState
from domes_core.workers.executor import LocalExecutor, usable_cores


def changed(settings: Any, path: list[str], value: object) -> Any:
    """A copy with one value changed, anywhere among its groups and tables."""
    if not path:
        return value
    if isinstance(settings, dict):
        return settings | {path[0]: changed(settings[path[0]], path[1:], value)}
    return replace(settings, **{path[0]: changed(getattr(settings, path[0]), path[1:], value)})


def report(scenario: Path, seconds: float, seed: int = 0, settings: SearchSettings = DEFAULTS) -> None:
    began = time.monotonic()
    with closing(LocalExecutor(usable_cores())) as executor:
        problem = api.problem_of(open_scenario(scenario), None)
        run = SearchState(problem, executor, Budget(began, seconds), settings=settings)
        search(run, Method(seed=seed))
    plan = plan_of(run)
    found_s = plan.convergence[-1][0]
    print(
        f"\n{scenario.stem}: {plan.annual_cost:,.0f} EUR a year, found after {found_s:.0f} of {run.elapsed_s:.0f} s\n"
    )
    print("| Operator | Tried | Evaluated | Improved the best | Seconds |\n|---|--:|--:|--:|--:|")
    for name, record in sorted(run.statistics.operators.items(), key=lambda item: -item[1].seconds):
        print(f"| {name} | {record.tried} | {record.evaluated} | {record.improved} | {record.seconds:.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenario", type=Path, help="a file, or the name of an example")
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--set", action="append", default=[], metavar="GROUP.NAME=VALUE")
    options, settings = parser.parse_args(), DEFAULTS
    for change in options.set:
        path, _, value = change.partition("=")
        try:
            settings = changed(settings, path.split("."), ast.literal_eval(value))
        except (AttributeError, KeyError, SyntaxError, ValueError):
            parser.error(f"{change} names no setting, or gives it no value")
    report(options.scenario, options.time_limit, options.seed, settings)


if __name__ == "__main__":
    main()
