"""Writes the example `village_pathway`: the village with ageing gas boilers, the default stages and a pace."""

import math
from random import Random

from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.edits.stage_edits import with_default_stages
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import load_scenario, save_scenario
from domes_core.scenario.schema import Site, Time
from domes_core.timeseries.year import hourly_year

ABOUT = "Each building has a gas boiler of an assumed age. The carbon prices and the pace of digging are assumed too."


def main() -> None:
    village, rng, nodes = load_scenario(EXAMPLES["village"]), Random(1), []
    year = hourly_year(village)
    for node in village.nodes:
        if node.demand:
            kw = math.ceil(year.demand_kw(node.demand["heat"]).max() / village.simultaneity)
            boiler = Site(max_size=kw, existing_size=kw, installed_year=rng.randint(2006, 2024))
            node = changed(node, technologies=node.technologies | {"boiler": boiler})
        nodes.append(node)
    stages = with_default_stages(village).stages
    stages = tuple(changed(stage, max_new_line_m=400, carbon_price=100 + 50 * t) for t, stage in enumerate(stages))
    words = {"name": "Village, from gas boilers to 2045", "description": f"{village.description} {ABOUT}"}
    staged = changed(village, nodes=tuple(nodes), stages=stages, time=Time(typical_days=4), **words)
    save_scenario(staged, EXAMPLES["village_pathway"])


if __name__ == "__main__":
    main()
