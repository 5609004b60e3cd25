"""The time and memory of the full-year check, and its time as a ratio of the optimisation's in the same run.

    python -m benchmarks.year [CASE ...] [--time-limit S] [--hold]

A case is a scenario's file, an example's name, a folder that `domes solve` wrote, or a number of houses, which are
imported from a generated town. Run it with nothing else running.
"""

import argparse
import contextlib
import io
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil

import domes_core
from benchmarks.importing import write_town
from domes_core.commands.importing import import_
from domes_core.results.plan import Plan
from domes_core.results.year_check import YearCheck
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.schema import Scenario


def imported(houses: int) -> Scenario:
    """As `domes import` leaves it, but solved on its typical days alone, so that the check is no part of the search."""
    with tempfile.TemporaryDirectory() as folder, contextlib.redirect_stdout(io.StringIO()):
        write_town(Path(folder, "town.gpkg"), houses)
        import_(Path(folder, "town.zip"), buildings=Path(folder, "town.gpkg"))
        scenario = domes_core.load(Path(folder, "town.zip"))
    return scenario.model_copy(update={"time": scenario.time.model_copy(update={"whole_year": False})})


def plan_for(case: str, seconds: float) -> tuple[Plan, float | None]:
    """With the seconds that it took to find, unless it was stored."""
    if Path(case).is_dir():
        return domes_core.read_plan(case), None
    scenario = imported(int(case)) if case.isdigit() else domes_core.load(EXAMPLES.get(case, case))
    began = time.monotonic()
    return domes_core.solve(scenario, time_limit_s=seconds), time.monotonic() - began


def measured(plan: Plan) -> tuple[YearCheck, float, float]:
    """The check, its seconds, and the peak of the resident GB of this process and its workers together."""
    began, peak, process = time.monotonic(), 0, psutil.Process()
    with ThreadPoolExecutor(1) as pool:
        checking = pool.submit(domes_core.check_year, plan)
        while not checking.done():
            with contextlib.suppress(psutil.Error):
                peak = max(peak, sum(p.memory_info().rss for p in (process, *process.children(recursive=True))))
            time.sleep(0.2)
    return checking.result(), time.monotonic() - began, peak / 1e9


def outcome(check: YearCheck) -> str:
    kwh = {kind: sum(f.energy_kwh for f in check.failures if f.kind == kind) for kind in ("unmet", "surplus")}
    return (
        f"{check.typical_annual_cost:,.0f} EUR on the typical days, {check.annual_cost:,.0f} in the real year;"
        f" {len(check.failing_hours)} hours fail, {kwh['unmet']:,.0f} kWh unmet, {kwh['surplus']:,.0f} kWh surplus"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("cases", nargs="*", default=["padova", "2000"])
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for the optimisation")
    parser.add_argument("--hold", action="store_true", help="also time make_it_hold, for up to 900 s")
    arguments = parser.parse_args()
    for case in arguments.cases:
        plan, solve_s = plan_for(case, arguments.time_limit)
        check, check_s, memory_gb = measured(plan)
        ratio = f"; optimisation {solve_s:.0f} s, ratio {check_s / solve_s:.2f}" if solve_s else ""
        print(f"{case}: check {check_s:.0f} s, {memory_gb:.1f} GB{ratio}\n  {outcome(check)}", flush=True)
        if arguments.hold:
            began = time.monotonic()
            _, check = domes_core.make_it_hold(plan, time_limit_s=900, check=check)
            print(f"  make it hold {time.monotonic() - began:.0f} s, {len(check.added_days)} days added")
            print(f"  {outcome(check)}", *check.notes, flush=True)


if __name__ == "__main__":
    main()
