"""`python -m benchmarks.pathway SCENARIO OUT.yaml [METRES]` adds ageing boilers, four stages and a pace."""

import sys
from pathlib import Path
from random import Random

from domes_core.api import load
from domes_core.scenario.files.load_save import save_scenario
from domes_core.scenario.schema import Scenario

BOILER = {
    "kind": "converter", "input": "gas", "outputs": {"heat": {"slope": 0.88}}, "rated_on": "heat",
    "cost_per_size": 281, "fixed_cost": 10_900, "lifetime_years": 20,
}  # fmt: skip


def aged(scenario: Scenario, line_m: float | None) -> Scenario:
    """Each building has a gas boiler that was put in between 2005 and 2024, and may get no new one."""
    rng, nodes = Random(0), [node.model_dump() for node in scenario.nodes]
    for node in (node for node in nodes if "heat" in node["demand"]):
        kw = max(site["max_size"] for site in node["technologies"].values())
        old = {"max_size": kw, "existing_size": kw, "installed_year": rng.randint(2005, 2024), "build": "forbidden"}
        node["technologies"]["old_boiler"] = old
    stages = [
        {"year": 2030 + 5 * t, "carbon_price": 100 + 50 * t, "co2_factors": {"electricity": 0.6 - 0.18 * t}}
        | {"max_new_line_m": line_m}
        for t in range(4)
    ]
    technologies = scenario.technologies | {"old_boiler": BOILER}
    return Scenario.model_validate(dict(scenario) | {"nodes": nodes, "stages": stages, "technologies": technologies})


if __name__ == "__main__":
    source, out, *pace = sys.argv[1:]
    save_scenario(aged(load(source), float(pace[0]) if pace else None), Path(out))
