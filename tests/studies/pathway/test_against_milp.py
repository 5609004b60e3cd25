"""The search against a multi-stage MILP that is written here from the cash flow, and shares no code with DOMES."""

from collections import defaultdict

import highspy
import pytest

from tests.studies.pathway.districts import folded, in_turn, random_path, whole

SHARES = ((1.0, 6 * 365), (0.3, 18 * 365))
"""The two levels of the load, each with its hours."""


def optimum(scenario):
    h, rate, stages = highspy.Highs(), scenario.interest_rate, scenario.stages
    h.silent()
    h.setOptionValue("threads", 1)  # All solves in a process share one pool, and DOMES asks for one thread.
    h.setOptionValue("mip_rel_gap", 1e-6)
    years, end = [stage.year for stage in stages], stages[-1].year + 5
    costs, spent, dug = [], defaultdict(list), defaultdict(list)

    def now(year):
        return (1 + rate) ** (years[0] - year)

    def pay(price, t, asset, until):
        """The price, its upkeep at the end of each year, and back what is not yet written off at the end."""
        life, left = asset.lifetime_years, years[t] + asset.lifetime_years - end
        residual = (1 - (1 + rate) ** -left) / (1 - (1 + rate) ** -life) if until >= end and left > 0 else 0
        upkeep = asset.om_share * sum(now(year + 1) for year in range(years[t], int(min(until, end))))
        costs.append((now(years[t]) + upkeep - residual * now(end)) * price)
        spent[t].append(price)

    balance, co2 = defaultdict(list), defaultdict(list)
    running = [sum(now(year + k + 1) for k in range(5)) for year in years]
    for node in scenario.nodes:
        for name, site in node.technologies.items():
            plant, size, standing = scenario.technologies[name], defaultdict(list), defaultdict(list)
            for v in range(len(years)) if not site.existing_size else ():
                new, until = h.addBinary(), years[v] + plant.lifetime_years
                pay(plant.fixed_cost * stages[v].technology_costs.get(name, 1) * new, v, plant, until)
                alive = [t for t in range(v, len(years)) if years[t] < until]
                for t in alive:
                    added = h.addVariable()
                    h.addConstr(added <= site.max_size * new)
                    pay(plant.cost_per_size * stages[t].technology_costs.get(name, 1) * added, t, plant, until)
                    standing[t].append(new)
                    for later in alive[alive.index(t) :]:
                        size[later].append(added)
            fuel = scenario.carriers[plant.input]
            for t, stage in enumerate(stages):
                if standing[t]:
                    h.addConstr(h.qsum(standing[t]) <= 1)
                for k, (_, hours) in enumerate(SHARES):
                    there = site.existing_size * (years[t] <= (site.until_year or 0))
                    made = h.addVariable(ub=site.max_size)
                    h.addConstr(made <= there + (h.qsum(size[t]) if size[t] else 0))
                    taken = made * (1 / plant.outputs[plant.rated_on].slope)
                    balance[node.id, plant.rated_on, t, k].append(made)
                    if fuel.import_price is None:
                        balance[node.id, plant.input, t, k].append(-1 * taken)
                    else:
                        price = fuel.import_price * stage.import_prices.get(plant.input, 1)
                        costs.append(running[t] * hours * price * taken)
                        co2[t].append(hours * fuel.import_co2 / 1000 * taken)
    network = scenario.networks["mains"]
    for street in scenario.streets:
        choices = []
        for start, to in ((street.start, street.end), (street.end, street.start)):
            laid = [(v, size, h.addBinary()) for v in range(len(years)) for size in network.sizes]
            for v, size, x in laid:
                pay(size.cost_per_m * street.length_m * x, v, network, end)
                dug[v].append(street.length_m * x)
                choices.append(x)
            for t, k in ((t, k) for t in range(len(years)) for k in range(len(SHARES))):
                sent, there = h.addVariable(), [(size, x) for v, size, x in laid if v <= t]
                h.addConstr(sent <= h.qsum([size.capacity_kw * x for size, x in there]))
                balance[start, "mains", t, k].append(-1 * sent)
                balance[to, "mains", t, k] += [sent, *(-s.loss_w_m * street.length_m / 1000 * x for s, x in there)]
        h.addConstr(h.qsum(choices) <= 1)
    nodes = {node.id: node for node in scenario.nodes}
    for (node, carrier, t, k), terms in balance.items():
        kwh = 1000 * nodes[node].demand["heat"].annual_mwh * stages[t].demands["heat"] if carrier == "heat" else 0
        h.addConstr(h.qsum(terms) == kwh * SHARES[k][0] / sum(share * hours for share, hours in SHARES))
    for t, stage in enumerate(stages):
        for terms, limit in ((dug, stage.max_new_line_m), (spent, stage.max_investment), (co2, stage.co2_cap_t)):
            if limit is not None:
                h.addConstr(h.qsum(terms[t]) <= limit)
    h.minimize(h.qsum(costs))
    assert h.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return h.getObjectiveValue()


SEEDS = [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (0, *range(2, 10)))]


@pytest.mark.parametrize("seed", SEEDS)
def test_the_path_is_the_optimum(seed):
    scenario = random_path(seed)
    best = optimum(scenario)
    assert whole(scenario).discounted_cost == pytest.approx(best, rel=1e-4)
    assert best * (1 - 1e-5) <= folded(scenario).discounted_cost <= 1.1 * best


@pytest.mark.parametrize("seed", [0])
def test_it_is_never_dearer_than_planning_stage_by_stage(seed):
    scenario = random_path(seed)
    free = {"max_new_line_m": None, "max_investment": None}
    scenario = scenario.model_copy(update={"stages": tuple(s.model_copy(update=free) for s in scenario.stages)})
    assert whole(scenario).discounted_cost <= in_turn(scenario).discounted_cost * (1 + 1e-5)
