"""The time of the full-year check, as a ratio of the optimisation's in the same run.

    python -m benchmarks.year [SCENARIO ...] [--time-limit S] [--hold]

A scenario is a file or an example's name. Run it with nothing else running.
"""

import argparse
import time

import domes_core
from domes_core.results.year_check import YearCheck
from domes_core.scenario.files.examples import EXAMPLES


def outcome(check: YearCheck) -> str:
    kwh = {kind: sum(f.energy_kwh for f in check.failures if f.kind == kind) for kind in ("unmet", "surplus")}
    return (
        f"{check.typical_annual_cost:,.0f} EUR on the typical days, {check.annual_cost:,.0f} in the real year;"
        f" {len(check.failing_hours)} hours fail, {kwh['unmet']:,.0f} kWh unmet, {kwh['surplus']:,.0f} kWh surplus"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("scenarios", nargs="*", default=["padova"])
    parser.add_argument("--time-limit", type=float, default=60, help="seconds for the optimisation")
    parser.add_argument("--hold", action="store_true", help="also time make_it_hold, for up to 900 s")
    arguments = parser.parse_args()
    for name in arguments.scenarios:
        scenario, began = domes_core.load(EXAMPLES.get(name, name)), time.monotonic()
        plan = domes_core.solve(scenario, time_limit_s=arguments.time_limit)
        solve_s, began = time.monotonic() - began, time.monotonic()
        check = domes_core.check_year(plan)
        check_s, began = time.monotonic() - began, time.monotonic()
        print(f"{name}: optimisation {solve_s:.0f} s, check {check_s:.0f} s, ratio {check_s / solve_s:.2f}")
        print(f"  {outcome(check)}", flush=True)
        if arguments.hold:
            _, check = domes_core.make_it_hold(plan, time_limit_s=900, check=check)
            hold_s = time.monotonic() - began
            print(f"  make it hold {hold_s:.0f} s, ratio {hold_s / solve_s:.2f}, {len(check.added_days)} days added")
            print(f"  {outcome(check)}", *check.notes, flush=True)


if __name__ == "__main__":
    main()
