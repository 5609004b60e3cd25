"""The operator's best network in topotherm's test town, with a tariff in place of the buildings' own plants.

python -m benchmarks.business FOLDER/topotherm_economic.yaml [--time-limit S] [--seeds N]
"""

import argparse
import time
from pathlib import Path

import domes_core as domes

REFERENCE = 40_185
"""EUR a year, from topotherm's own tests."""


def with_tariff(town: domes.Scenario) -> domes.Scenario:
    """The heat sells at what it costs from an own plant, and the period is the pipes' life, as in topotherm."""
    nodes = tuple(node.model_copy(update={"technologies": {}}) if node.demand else node for node in town.nodes)
    terms = {"price": town.carriers["own_fuel"].import_price, "years": round(town.networks["heat"].lifetime_years)}
    return town.model_copy(update={"nodes": nodes, "business": town.business.model_copy(update=terms)})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("scenario", type=Path)
    parser.add_argument("--time-limit", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=1)
    given = parser.parse_args()
    town = with_tariff(domes.load(given.scenario))
    for seed in range(given.seeds):
        began = time.monotonic()
        case = domes.business_case(domes.best_for_operator(town, time_limit_s=given.time_limit, seed=seed))
        print(
            f"Seed {seed}: {case.yearly_value:,.0f} EUR a year ({case.yearly_value / REFERENCE:.1%} of topotherm's), "
            f"{case.sales.customers} customers, {time.monotonic() - began:.0f} s"
        )


if __name__ == "__main__":
    main()
