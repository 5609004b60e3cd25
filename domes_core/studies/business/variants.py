"""The feasibility study's table: each main source in turn, the best mix, and no network."""

from collections.abc import Callable
from contextlib import closing
from dataclasses import replace

import numpy as np

from domes_core.business.ownership import PLACE, network_of, ownership, served_demand
from domes_core.business.variants import Kind, Variant, Variants
from domes_core.errors import InfeasibleError, NoPlanFoundError, refuse
from domes_core.results.hourly import annual_sum, hourly
from domes_core.results.plan import Plan
from domes_core.results.rules import renewable_shares
from domes_core.results.supply import supplies
from domes_core.scenario.checks.supply import unsupplied
from domes_core.scenario.rules import output_per_size
from domes_core.scenario.schema import Node, Scenario
from domes_core.studies.business import derived
from domes_core.studies.runner import Report, StudyRunner, check_settings
from domes_core.studies.what_if.inputs import Inputs
from domes_core.views.text import label

MAIN_SHARE = 0.8
"""Of the year's energy, what a main source gives at least, if it is large enough."""
LEAST_MAIN_SHARE = 0.4
"""A source that cannot give this much is no main one. No more is asked of one that has a minimum load."""


def compare_variants(
    plan: Plan,
    *,
    network: str | None = None,
    time_limit_s: float = 120.0,
    seed: int = 0,
    workers: int | None = None,
    on_progress: Report | None = None,
    cancelled: Callable[[], bool] | None = None,
) -> Variants:
    """Plans for the plan's customers with each main source, and one without a network.

    If the plan has no network, every building that can is connected, and the best mix is searched for too.
    """
    check_settings(time_limit_s, workers)
    terms = plan.scenario.business
    name = network_of(plan.scenario, terms.model_copy(update={"network": network or terms.network}), plan)
    if name is None:
        raise refuse(PLACE, "The district has no network.", "Add one, and a plant site that feeds it.")
    with closing(StudyRunner(time_limit_s, workers, on_progress, cancelled)) as runner:
        return Variants(plan.fingerprint, name, tuple(_Comparison(runner, plan, name, seed).variants()))


class _Comparison:
    def __init__(self, runner: StudyRunner, plan: Plan, network: str, seed: int) -> None:
        self.runner, self.plan, self.network, self.seed = runner, plan, network, seed
        self.demand = served_demand(plan.scenario, network) or network
        owned = ownership(plan, plan.scenario.business.model_copy(update={"network": network}))
        self.built = owned is not None
        if owned:
            needs = supplies(plan, self.demand)
            self.customers = {c.node for c in owned.customers}
            mostly = {c.node for c in owned.customers if c.node in needs and c.kwh > needs[c.node].demand_kwh / 2}
        else:
            everyone = {node.id for node in plan.scenario.nodes if derived.may_join(plan.scenario, node, network)}
            cut_off = {fault.node for fault in unsupplied(derived.joined(plan.scenario, network, everyone))}
            self.customers = mostly = everyone - cut_off
        self.scenario = derived.joined(plan.scenario, network, mostly, self.customers)
        self.steps: list[float] = []
        """The weight of each search that is still to come."""
        self.done = 0.0

    def variants(self) -> list[Variant]:
        shares, peak = self._sources() if self.customers else ({}, None)
        self.steps = [1.0] * len(shares) + [1.0] if self.built else [2.0] + [1.0] * len(shares)
        if self.built:
            mix = Variant("mix", plan=self.plan)
        elif self.customers:
            mix = self._variant("mix", "", self.scenario, self.scenario, "The best mix")
        else:
            mix = Variant("mix", note="impossible")
        found = [self._with_main(name, share, peak, mix.plan) for name, share in shares.items()]
        if not self.built:
            return [*found, mix, Variant("none", plan=self.plan)]
        alone = derived.only_along(self._free_to_leave(), self.network, ())
        return [*found, mix, self._variant("none", "", alone, alone, "No network")]

    def _free_to_leave(self) -> Scenario:
        def free(node: Node) -> Node:
            kept = {name: choice for name, choice in node.connect.items() if (name, choice) != (self.network, "must")}
            return node.model_copy(update={"connect": kept})

        return self.plan.scenario.model_copy(update={"nodes": tuple(map(free, self.plan.scenario.nodes))})

    def _sources(self) -> tuple[dict[str, float], str | None]:
        """The share that is asked of each main source, and the plant that is the cheapest for the peak."""
        plan, scenario, network = self.plan, self.scenario, self.network
        needs = (node.demand.get(self.demand) for node in scenario.nodes if node.id in self.customers)
        load_kw = sum((hourly(plan, demand) for demand in needs if demand), hourly(plan, 1e-9))
        most_kw: dict[str, np.ndarray] = {}
        for node in scenario.nodes:
            for name, site in derived.source_sites(scenario, node, network).items():
                plant, size = (
                    scenario.technologies[name],
                    site.existing_size if site.build == "forbidden" else site.max_size,
                )
                each = output_per_size(plant, network) if plant.free_yield is None else plant.free_yield
                most_kw[name] = most_kw.get(name, 0.0) + size * hourly(plan, each)
        steady = {name: plant for name in most_kw if (plant := scenario.technologies[name]).conversions}
        prices = {
            name: (
                plant.switched,
                plant.fixed_cost + plant.cost_per_size * load_kw.max() / output_per_size(plant, network),
            )
            for name, plant in steady.items()
            if output_per_size(plant, network)
        }
        if scenario.carriers[network].import_price is not None:
            most_kw[network] = load_kw
        reach = {
            name: annual_sum(plan, np.minimum(kw, load_kw)) / annual_sum(plan, load_kw) for name, kw in most_kw.items()
        }
        # The lines' losses come on top of the load, hence the margin.
        shares = {name: min(MAIN_SHARE, MAIN_SHARE * share / 0.95) for name, share in reach.items()}
        shares |= {name: min(shares[name], LEAST_MAIN_SHARE) for name, plant in steady.items() if plant.switched}
        main = {name: share for name, share in shares.items() if share >= LEAST_MAIN_SHARE}
        return main, min(prices, key=prices.__getitem__, default=None)

    def _with_main(self, main: str, share: float, peak: str | None, mix: Plan | None) -> Variant:
        """The rule on a network's renewable share holds the main source to its share, as only that counts."""
        scenario, network = self.scenario, self.network

        def narrowed(node: Node) -> Node:
            others = derived.source_sites(scenario, node, network).keys() - {main, peak}
            sites = {name: node.technologies[name].model_copy(update={"build": "forbidden"}) for name in others}
            return node.model_copy(update={"technologies": node.technologies | sites})

        stated = scenario.model_copy(update={"nodes": tuple(map(narrowed, scenario.nodes))})
        counted = {
            n: p.model_copy(update={"renewable_share": float(n == main)}) for n, p in scenario.technologies.items()
        }
        bought = scenario.carriers[network].model_copy(update={"renewable_share": float(main == network)})
        searched = _with_least_share(stated, network, share).model_copy(
            update={"technologies": counted, "carriers": scenario.carriers | {network: bought}}
        )
        reached = (
            {end for line in mix.lines if line.carrier == network for end in (line.start, line.end)} if mix else ()
        )
        at = [node for node in scenario.nodes if {main, peak} & derived.source_sites(scenario, node, network).keys()]
        if mix and main != network and all(node.id in reached for node in at):
            searched = derived.only_along(searched, network, derived.streets_of(mix, network))
        return self._variant("source", main, searched, stated, label(main))

    def _variant(self, kind: Kind, source: str, searched: Scenario, stated: Scenario, text: str) -> Variant:
        """A variant is free of the CO2 cap and the least renewable share. It says if it misses one."""
        plan, network, step = self.plan, self.network, self.steps.pop(0)
        span = self.done, self.done + (1 - self.done) * step / (step + sum(self.steps))
        self.done = span[1]
        if unsupplied(searched):
            return Variant(kind, source, note="impossible")
        if self.runner.stopped:
            return Variant(kind, source, note="not_found")
        inputs = Inputs(searched, plan.year, plan.day_map, plan.co2_cap_t if kind == "mix" else None)
        try:
            found = derived.solve_within(self.runner, inputs, self.seed, span, text)
        except (InfeasibleError, NoPlanFoundError) as error:
            return Variant(kind, source, note="impossible" if isinstance(error, InfeasibleError) else "not_found")
        share = renewable_shares(replace(found, scenario=stated)).get(network, 1.0)
        if too_fossil := share < stated.networks[network].min_renewable_share - 1e-7:
            stated = _with_least_share(stated, network, 0.0)
        if over_cap := plan.co2_cap_t is not None and found.co2_t > plan.co2_cap_t + 1e-6:
            stated = stated.model_copy(update={"co2_cap_t": None})
        priced = derived.priced_on(Inputs(stated, plan.year, plan.day_map, None if over_cap else plan.co2_cap_t), found)
        return Variant(kind, source, priced, "misses_rule" if too_fossil or over_cap else "")


def _with_least_share(scenario: Scenario, network: str, share: float) -> Scenario:
    ruled = scenario.networks[network].model_copy(update={"min_renewable_share": share})
    return scenario.model_copy(update={"networks": scenario.networks | {network: ruled}})
