"""The network that is worth most to its operator at a given tariff.

A first search chooses the customers. It sees only the operator's costs, and each building may be left to a stand-in
plant that costs just what the building would have paid, so the least cost is the highest value. A second search
sizes the network for those customers, each wholly supplied, in the true district.
"""

from collections.abc import Callable
from contextlib import closing
from typing import Any

from domes_core.business import finance
from domes_core.business.accounts import connected_shares, item_rows
from domes_core.business.assumptions import with_changes
from domes_core.business.books import Group, Item
from domes_core.business.case import case_of
from domes_core.business.ownership import PLACE, network_of, served_demand
from domes_core.errors import refuse
from domes_core.results.hourly import annual_sum, hourly
from domes_core.results.plan import Plan
from domes_core.scenario.business import Business
from domes_core.scenario.checks.supply import unsupplied
from domes_core.scenario.connecting import links
from domes_core.scenario.edits.catalogue_edits import free_name
from domes_core.scenario.edits.substations import substations
from domes_core.scenario.schema import Asset, Carrier, Converter, Node, Output, Scenario, Site
from domes_core.search.inputs import check
from domes_core.studies.business import derived
from domes_core.studies.runner import Report, StudyRunner, check_settings
from domes_core.studies.what_if.inputs import Inputs
from domes_core.timeseries.typical_days import day_map
from domes_core.views.text import count

_CHOOSING = 0.7
"""The first search's share of the time."""


def best_for_operator(
    district: Scenario | Plan,
    /,
    *,
    time_limit_s: float = 120.0,
    seed: int = 0,
    workers: int | None = None,
    on_progress: Report | None = None,
    cancelled: Callable[[], bool] | None = None,
    **assumptions: Any,
) -> Plan:
    """The audited plan whose network has the highest net present value that was found, at the stated tariff.

    Its scenario says who connects, and holds the assumptions. Given a plan, it keeps that plan's days and is no worse.
    """
    check_settings(time_limit_s, workers)
    with closing(StudyRunner(time_limit_s, workers, on_progress, cancelled)) as runner:
        start, scenario = (district, district.scenario) if isinstance(district, Plan) else (None, district)
        terms = with_changes(scenario.business, assumptions)
        if terms.price is None:
            mend = "State a unit price: business.price, or --price."
            raise refuse("Business case (business.price)", "What is best for the operator depends on the tariff.", mend)
        network = network_of(scenario, terms, start)
        if network is None or (demand := served_demand(scenario, network)) is None:
            raise refuse(PLACE, "The district has no network that a building may join.", "Add one, and a plant site.")
        year = start.year if start else check(scenario)
        days, cap_t = (start.day_map, start.co2_cap_t) if start else (day_map(scenario, year), scenario.co2_cap_t)
        scenario = scenario.model_copy(update={"business": terms})
        view = _OperatorsView(Inputs(scenario, year, days, None), terms, network, demand)
        chosen = derived.solve_within(runner, view.choosing(), seed, (0, _CHOOSING), "Choosing the customers")
        stated = _without_the_unsupplied(derived.joined(scenario, network, view.customers(chosen)), network, demand)
        searched = derived.only_along(view.sizing(stated, chosen), network, derived.streets_of(chosen, network))
        sized = derived.solve_within(
            runner, Inputs(searched, year, days, cap_t), seed, (_CHOOSING, 1), "Sizing the network"
        )
    found = [derived.priced_on(Inputs(stated, year, days, cap_t), sized)]
    found += [derived.priced_on(Inputs(scenario, year, days, cap_t), start)] if start else []
    return max(found, key=lambda plan: case.npv if (case := case_of(plan, terms)) else 0.0)


def _without_the_unsupplied(scenario: Scenario, network: str, demand: str) -> Scenario:
    """A building that stays away, and has no plant of its own to choose, is left out of the plan."""
    away = {node.id for node in scenario.nodes if node.connect.get(network) == "never"}
    if not (left := away & {fault.node for fault in unsupplied(scenario) if fault.path[-1] == demand}):
        return scenario
    nodes = tuple(
        node.model_copy(update={"demand": {c: d for c, d in node.demand.items() if c != demand}, "role": "building"})
        if node.id in left
        else node
        for node in scenario.nodes
    )
    note = f"The {demand} demand of {count(len(left), 'building')} that the operator does not connect is left out."
    return scenario.model_copy(update={"nodes": nodes, "description": f"{scenario.description} {note}".strip()})


class _OperatorsView:
    """The district at the operator's costs. Present values are counted in units of a first year's energy bill."""

    def __init__(self, inputs: Inputs, terms: Business, network: str, demand: str) -> None:
        self.inputs, self.scenario, self.terms = inputs, inputs.scenario, terms
        self.network, self.demand = network, demand
        self.rate, self.connected = self.scenario.interest_rate, connected_shares(terms)
        self.unit = self._worth(terms.energy_price_rise)
        self.passing = {name for name, mains in substations(self.scenario).items() if mains == network}
        self.fuel = free_name("lost sale", self.scenario.carriers)
        self.stand_in = free_name("staying away", self.scenario.technologies)

    def _worth(self, rise: float) -> float:
        return finance.present_value(finance.price_index(rise, self.terms.years) * self.connected, self.rate)

    def _at_cost(self, asset: Any, group: Group | None) -> Any:
        """With its whole yearly cost as upkeep, and no annuity. Without a group, it is not the operator's."""
        assert isinstance(asset, Asset)
        item = Item(group or "plant", "", 1.0, asset.lifetime_years, asset.om_share, asset.grant_share)
        cost = -sum(finance.present_value(row, self.rate) for row in item_rows(item, self.terms).values())
        return asset.model_copy(update={"grant_share": 1.0, "om_share": max(cost, 0) / self.unit if group else 0.0})

    def sizing(self, scenario: Scenario, chosen: Plan) -> Scenario:
        """The true district, but for what the network and the plants that only it has cost the operator.

        A by-product may be worth more to the district than to the operator, so such a plant stays as it was chosen.
        """
        sizes = {(unit.node, unit.technology): unit.size for unit in chosen.units}

        def as_chosen(node: Node) -> Node:
            sites = {
                name: site.model_copy(
                    update={"max_size": size} if (size := sizes.get((node.id, name))) else {"build": "forbidden"}
                )
                for name, site in derived.source_sites(scenario, node, self.network).items()
                if len(scenario.technologies[name].makes) > 1
            }
            return node.model_copy(update={"technologies": node.technologies | sites})

        in_buildings = {name for node in scenario.nodes if node.demand for name in node.technologies}
        technologies = {
            name: plant if name in in_buildings else self._at_cost(plant, "plant")
            for name, plant in scenario.technologies.items()
        }
        networks = scenario.networks | {self.network: self._at_cost(scenario.networks[self.network], "mains")}
        return scenario.model_copy(
            update={"technologies": technologies, "networks": networks, "nodes": tuple(map(as_chosen, scenario.nodes))}
        )

    def choosing(self) -> Inputs:
        scenario, network = self.scenario, self.network
        demanded = {carrier for node in scenario.nodes for carrier in node.demand}
        inner = {name for name, c in scenario.carriers.items() if c.import_price is None and name not in demanded}
        networks = {
            n: self._at_cost(lines, "mains") for n, lines in scenario.networks.items() if n in {network, *inner}
        }
        if not any(derived.is_host(scenario, node, network) for node in scenario.nodes):
            networks[network] = networks[network].model_copy(update={"users_feed_in": False})
        linking = {name for node in scenario.nodes if node.demand for name in self._links(node)}
        groups: dict[str, Group | None] = dict.fromkeys(linking)
        groups |= dict.fromkeys(self.passing if self.terms.substations == "operator" else (), "substation")
        technologies = {n: self._at_cost(p, groups.get(n, "plant")) for n, p in scenario.technologies.items()}
        # With other plants than substations between them, a building still runs those, on the stand-in's output.
        made = self.demand if linking <= self.passing else network
        price = (self.terms.price or 0.0) * self._worth(self.terms.tariff_rise) / self.unit
        carriers = {name: self._traded(name, name in networks) for name in scenario.carriers}
        streets = tuple(
            street.model_copy(update={"lines": {n: route for n, route in street.lines.items() if n in networks}})
            for street in scenario.streets
        )
        parts = {
            "carriers": carriers | {self.fuel: Carrier(import_price=price, everywhere=True)},
            "technologies": technologies | {self.stand_in: self._stand_in(made, linking)},
            "networks": networks,
            "nodes": tuple(map(self._node, scenario.nodes)),
            "streets": streets,
            "co2_cap_t": None,
        }
        return Inputs(scenario.model_copy(update=parts), self.inputs.year, self.inputs.day_map, None)

    def _traded(self, name: str, piped: bool) -> Carrier:
        """What the operator's plants take and give besides is traded where they stand."""
        carrier = self.scenario.carriers[name]
        if piped or name == self.demand:
            return carrier
        sold = self.terms.by_product_price if self.terms.by_product_price is not None else carrier.export_price or 0.0
        if isinstance(sold, float) and isinstance(carrier.import_price, float):
            sold = min(sold, carrier.import_price)
        made = any(name in plant.makes for plant in self.scenario.technologies.values())
        return carrier.model_copy(update={"everywhere": True, "export_price": sold if made else None})

    def _stand_in(self, made: str, linking: set[str]) -> Converter:
        terms, charged = self.terms, self._worth(self.terms.tariff_rise) / self.unit
        joining = self.connected[1:] - self.connected[:-1]
        fee = terms.connection_fee * finance.present_value(joining, self.rate) / self.unit
        slopes = [
            self.scenario.technologies[name].conversions[made].slope_of(self.network)
            for name in linking & self.passing
            if made != self.network
        ]
        return Converter(
            kind="converter",
            input=self.fuel,
            outputs={made: Output(slope=max(slopes, default=1.0))},
            rated_on=made,
            cost_per_size=terms.capacity_charge * charged,
            fixed_cost=terms.standing_charge * charged + fee,
            lifetime_years=1,
            grant_share=1,
            om_share=1,
        )

    def _links(self, node: Node) -> list[str]:
        feeding = derived.source_sites(self.scenario, node, self.network)
        return [name for name in links(self.scenario, node, self.network) if name not in feeding]

    def _node(self, node: Node) -> Node:
        """A building keeps the demand that the network serves, the way to it, and the plants that feed the network."""
        scenario, network = self.scenario, self.network
        if not node.demand:
            return node.model_copy(update={"connect": {}})
        sites, demand = derived.source_sites(scenario, node, network), {}
        joins = derived.may_join(scenario, node, network)
        if self.demand in node.demand and (joins or derived.is_host(scenario, node, network)):
            demand = {self.demand: node.demand[self.demand]}
            sites |= {name: node.technologies[name] for name in self._links(node)}
            if joins and node.connect.get(network) != "must":
                peak_kw = float(self.inputs.year.demand_kw(demand[self.demand]).max())
                sites[self.stand_in] = Site(max_size=1.1 * peak_kw / scenario.simultaneity)
        return node.model_copy(update={"demand": demand, "technologies": sites, "connect": {}, "connections": {}})

    def customers(self, chosen: Plan) -> set[str]:
        """The buildings that the network supplies for the most part."""
        away = {
            u.node: sum(annual_sum(chosen, kw) for kw in u.output_kw.values())
            for u in chosen.units
            if u.technology == self.stand_in
        }
        on_line = {end for line in chosen.lines if line.carrier == self.network for end in (line.start, line.end)}
        return {
            node.id
            for node in chosen.scenario.nodes
            if node.id in on_line and self.demand in node.demand
            if away.get(node.id, 0.0) < annual_sum(chosen, hourly(chosen, node.demand[self.demand])) / 2
        }
