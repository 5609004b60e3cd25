"""The lower bound against optima: worked by hand, and from the whole MILP on seeded districts."""

from random import Random

import numpy as np
import pytest
from pytest import approx

from domes_core.bounds import hour_groups
from domes_core.bounds.branching import least_cost
from domes_core.bounds.cuts import cuts_of_map
from domes_core.bounds.pooled import Relaxation, Span
from domes_core.search import tasks
from tests.cases import GAS, allows, converter, daily, district, hours, house, needs, problem_of
from tests.pipe_cases import TABLE, one_street, with_substations


def odd_district(seed):
    """Three houses on a loop and a dead end, with a random few of all that the rows of the bound tell apart."""
    rng, noise = Random(seed), np.random.default_rng(seed)
    between = rng.uniform

    def some(share, **entries):
        return {name: entry for name, entry in entries.items() if rng.random() < share}

    mains = rng.choice(("heat", "mains"))
    switched = {"min_load": between(0.2, 0.7), "outputs": {mains: {"slope": 2, "offset_kw": -between(0, 2)}}}
    technologies = {
        "plant": converter("gas", mains, 2, between(1, 6), fixed_cost=between(0, 150), **switched if seed % 2 else {}),
        "peak": converter("gas", mains, 0.9, 0.5, fixed_cost=between(0, 30)),
        "boiler": converter("gas", "heat", between(0.5, 1), 2, fixed_cost=between(0, 90)),
        "substation": converter(mains, "heat", 0.95, 0.5, fixed_cost=between(0, 30)),
        "solar": {"kind": "renewable", "output": "heat", "availability": "sun", "cost_per_size": between(1, 6)},
        "tank": {"kind": "storage", "carrier": "heat", "cost_per_size": between(0.1, 1), "loss_per_hour": 0.02},
    }
    technologies["solar"]["curtailable"] = True
    if mains == "heat":
        del technologies["substation"]
    nodes = {"hub": {"technologies": allows(plant=60, **some(0.6, peak=60))}}
    nodes["fork"] = {"technologies": allows(**some(0.4, peak=60))} | some(0.3, exchange=[mains])
    for name in "abc":
        own = some(0.25, solar=20, tank=30) | some(mains != "heat", substation=40)
        demand = {"heat": {"shape": rng.choice(("one", "other")), "annual_mwh": between(20, 120)}}
        nodes[name] = {"demand": demand, "technologies": allows(boiler=40, **own)}
    streets = []
    for start, end in ("hub", "fork"), ("fork", "a"), ("a", "b"), ("b", "fork"), ("b", "c"):
        stated = rng.choice([{}] * 6 + [{"existing_kw": 8}, {"build": "forced"}])
        streets.append((start, end, between(10, 70), {"lines": {mains: stated}}))
    prices = rng.choice(({"sizes": TABLE}, {"cost_per_m": between(0, 1.5), "cost_per_kw_m": 0.02, "loss_w_m": 5}))
    network = {"bidirectional": rng.random() < 0.4, "users_feed_in": rng.random() < 0.5, **some(0.5, loss_per_m=3e-4)}
    bought = {"import_price": daily(between(0.6, 1.5))} if "exchange" in nodes["fork"] else {}
    return district(
        nodes,
        streets=streets,
        columns={name: noise.uniform(0.1, 1, 4).repeat(6) for name in ("one", "other")} | {"sun": hours((6, 18, 0.7))},
        carriers=GAS | {mains: bought},
        technologies=technologies,
        networks={mains: prices | network},
    )


@pytest.mark.parametrize(
    "seed", [n if n in (2, 4, 7, 29) else pytest.param(n, marks=pytest.mark.slow) for n in range(30)]
)
def test_no_plan_is_below_the_bound(seed, monkeypatch):
    monkeypatch.setattr(hour_groups, "MOST_GROUPS", 2)
    problem = problem_of(odd_district(seed))
    best = tasks.solve_mixed(problem, None, tasks.Limits(gap=1e-3)).found.plan(problem)
    assert 0.6 * best.annual_cost < least_cost(problem, np.inf, 8) <= best.annual_cost * (1 + 1e-7)


def test_a_substation_needs_its_pipe():
    """Over 1,000 m the smallest pipe costs 1,000, so the boiler's 3 x 24 x 5 wins. With no pipe, 130 would do."""
    problem = problem_of(with_substations({"a": (5, {})}, [("hub", "a", 1000)]))
    assert least_cost(problem, np.inf, 8) == approx(360, rel=1e-3)


def test_whole_sizes_raise_the_bound_above_a_mix_of_two():
    """15 kW need size M, at 200, and 17 x 24 for gas. A seventh of S and the rest of M would cost 590.3."""
    assert 591 < least_cost(problem_of(one_street(15)), np.inf, 8) <= 608


def test_a_lone_unit_keeps_to_its_minimum_load():
    """10 kW by day and 2 kW by night. The good unit gives 10 by day only, for 60 + 48; or 4 and 2, for 36 + 144."""
    technologies = {"good": converter("gas", "heat", 2, 1, min_load=0.5), "poor": converter("gas", "heat", 0.5)}
    scenario = house(technologies, needs("heat", "day"), carriers=GAS, columns={"day": hours((6, 18, 10), rest=2)})
    assert 72 + 10 < least_cost(problem_of(scenario), np.inf, 30) <= 10 + 60 + 48 + 1e-6


def test_a_cut_from_one_branch_holds_in_another():
    """Without the plant the boiler runs and no pipe is laid. With it, 100 for the pipe, 10 and 6 x 24 are the least."""
    problem = problem_of(with_substations({"a": (5, {})}, [("hub", "a", 100)]))
    (plant,) = (name for name in Relaxation(problem, {}).fleets if name.technology == "plant")
    branches = ({plant: Span(0, 0, 0, 0)}, 360), ({plant: Span(low=1, fewest=1)}, 254)
    for ranges, _ in branches:
        cuts = cuts_of_map(problem, ranges, hour_groups.HourGroups(problem, {}), np.inf)
        assert cuts
        for other, cost in branches:
            relaxation = Relaxation(problem, other)
            relaxation.add_cuts(cuts)
            assert relaxation.lp.solve({}, np.inf)[0].bound + relaxation.offset <= cost + 1e-4


def test_a_demand_that_no_typical_day_has_does_no_harm():
    second_day = np.concatenate([np.zeros(24), np.ones(24), np.zeros(8712)])
    demand = needs("heat", "second_day") | needs("gas", 1)
    scenario = house({"boiler": converter("gas", "heat")}, demand, carriers=GAS, columns={"second_day": second_day})
    assert least_cost(problem_of(scenario), np.inf, 8) == approx(24)
