"""Houses that no line joins, with more plants on offer than chance would sort out."""

import numpy as np
import pytest

from benchmarks import districts
from domes_core.search.evolution import own_supply
from domes_core.search.methods.choose import plan_of
from domes_core.search.settings import DEFAULTS
from domes_core.sizing import pricing
from domes_core.sizing.solution import Decisions
from tests.cases import GAS, UNAIDED, allows, converter, daily, district, hours, needs, problem_of, run_inline

SCALES = [1 + 0.1 * i for i in range(30)]


def houses(*options):
    """For each kW of a flat demand, a boiler costs 1 + 48 a year.

    The pump runs at full load or not at all. In the cheap half of the day, 2 kW of it cost 2 + 12, and a tank 6.
    Without the tank it costs 1 + 6 + 60, and a house pays 5 for each plant.
    """
    offer = allows(boiler=20, **dict.fromkeys(options, 100))
    return problem_of(
        district(
            {f"h{i}": {"demand": needs("heat", kw), "technologies": offer} for i, kw in enumerate(SCALES)},
            columns={"tariff": hours((0, 12, daily(0.5)), rest=daily(5))},
            carriers=GAS | {"power": {"import_price": "tariff", "everywhere": True}, "heat": {}},
            technologies={
                "boiler": converter("gas", "heat", 0.5, 1, fixed_cost=5),
                "pump": converter("power", "heat", 1, 1, min_load=1, fixed_cost=5),
                "tank": {"kind": "storage", "carrier": "heat", "cost_per_size": 0.5, "lifetime_years": 1},
            },
        )
    )


@pytest.mark.parametrize(
    ("options", "per_kw", "per_house"), [((), 49, 5), (("pump",), 2 + 6 + 24, 10), (("pump", "tank"), 20, 5)]
)
def test_every_house_gets_plants_that_pay_only_together(options, per_kw, per_house):
    plan = plan_of(run_inline(houses(*options), "evolution", 12, UNAIDED))
    assert plan.annual_cost == pytest.approx(per_kw * sum(SCALES) + per_house * len(SCALES), rel=1e-3)


def test_what_was_priced_on_the_way_is_not_solved_again_unless_its_states_differ(monkeypatch):
    problem, wanted = houses("pump", "tank"), [(n, frozenset({"heat"})) for n in range(len(SCALES))]
    chosen = own_supply.shortlist(problem, wanted[0], None, 0, DEFAULTS)
    supplies, priced = own_supply.supply(problem, wanted, chosen, 0, DEFAULTS)
    whole = own_supply.Evaluation({i: cost for e in supplies.values() for i, cost in e.by_island.items()})
    afresh, solves = pricing.price(problem, whole.decisions), []
    solve = pricing.solve_model
    monkeypatch.setattr(pricing, "solve_model", lambda m, *a: solves.extend(m.frame.layout.sites) or solve(m, *a))
    assert pricing.price(problem, whole.decisions, None, priced).cost == pytest.approx(afresh.cost) and not solves
    first = min(whole.decisions.on)
    always = Decisions(whole.layout, whole.decisions.on | {first: np.ones((1, 24))})
    assert pricing.price(problem, always, None, priced).cost == pytest.approx(afresh.cost + 67 - 20)


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 3])
def test_one_more_technology_never_costs_more(seed):
    offers = (districts.OPTIONS[:count] for count in range(len(districts.OPTIONS) + 1))
    problems = (problem_of(districts.houses_with_options(20, seed, options)) for options in offers)
    costs = np.array([plan_of(run_inline(problem, "evolution", 25)).annual_cost for problem in problems])
    assert (costs[1:] <= 1.003 * costs[:-1]).all()
