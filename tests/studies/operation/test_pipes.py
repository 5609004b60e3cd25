"""Plans with standard pipes, standing loss, pumps and substations, worked out by hand.

Over 100 m the sizes S, M and L carry 10, 20 and 40 kW, cost 100, 200 and 300, and lose 1, 2 and 3 kW. A kWh of gas
costs 1 / 365, so a flat kW costs 24 a year.
"""

from functools import cache

import pytest
from pytest import approx

import domes_core as domes
from domes_core.model.problem import make_problem
from domes_core.sizing.pinned import pinned
from domes_core.studies.full_year.check import Holder, checked
from domes_core.studies.operation.branches import Branches
from domes_core.studies.what_if.default_parameters import suggested_futures, that_matter
from tests.cases import GAS, InlineExecutor, allows, converter, daily, district, needs, sizes, solved
from tests.pipe_cases import TABLE, one_street
from tests.what_if_cases import inline  # noqa: F401
from tests.year_cases import days, there, year_of

POWER = {"power": {"import_price": daily(5), "import_co2": daily(1000), "everywhere": True}}
PUMPS = {"pumps": {"carrier": "power", "share": 0.1}}


def check(plan):
    return checked(plan, InlineExecutor(), lambda share, text: None, lambda: False)


def energy(failures):
    return {(f.node, f.carrier): approx(f.energy_kwh, abs=1e-4) for f in failures}


def pipes(plan):
    return {line.end: line.size for line in plan.lines}


def fixed(plan, parameters):
    return {bar.parameter: (bar.low.fixed, bar.high.fixed) for bar in domes.sweep(plan, parameters).bars}


def village(plant, a="a", b="b", network=None, columns=None, more=None):
    """The hub feeds a fork, and that two houses, each 100 m on. A substation costs 1 a kW and passes on 80 %."""
    users = {
        name: {"demand": needs("heat", kw), "technologies": allows(substation=99)} for name, kw in (("a", a), ("b", b))
    }
    return district(
        {"hub": {"technologies": allows(plant=plant, **more or {})}, "fork": {}} | users,
        streets=[("hub", "fork", 100), ("fork", "a", 100), ("fork", "b", 100)],
        columns=columns,
        carriers=GAS | POWER | {"mains": {}},
        technologies={
            "plant": converter("gas", "mains"),
            "substation": converter("mains", "heat", 0.8, 1),
            "tank": {"kind": "storage", "carrier": "mains", "cost_per_size": 1},
        },
        networks={"mains": {"sizes": TABLE} | PUMPS | (network or {})},
    )


@cache
def cold_spell():
    """Each house needs 4 kW, so 5 from an S pipe, and the M main sends 14. On 20 January, a needs 8."""
    return solved(village(there(50), b=4, columns={"a": year_of(4, (*days(20, 20), 8))}))


def test_substations_and_their_branches_leave_only_the_plant_and_its_main_to_the_model():
    plan = cold_spell()
    branches = Branches(pinned(make_problem(plan.scenario, plan.year, plan.day_map), plan))
    assert (len(branches.layout.sites), len(branches.layout.routes)) == (1, 1)
    assert branches.problem.demand_kw == {(1, "mains"): approx(12)}
    assert branches.problem.branch_loss_kw == {(1, "mains"): approx(2)}


def test_loss_and_pumps_are_paid_in_every_hour_and_a_small_substation_and_pipe_grow():
    """A kW that is fed in costs 24 for gas and 12 for pumps. For 8 kW, a takes 10, and its pipe must send 11."""
    plan = cold_spell()
    assert (pipes(plan), plan.annual_cost) == ({"fork": "M", "a": "S", "b": "S"}, approx(408 + 14 * 36))
    found = check(plan)
    assert energy(found.failures) == {("a", "heat"): 4 * 24}
    assert (found.annual_cost, found.co2_t) == approx((408 + 14 * 36, 14 * 2.4))
    assert found.outage.technology == "plant"
    assert energy(found.outage.lost) == {("a", "heat"): 8 * 24, ("b", "heat"): 4 * 24}

    held, after = Holder(InlineExecutor(), 1e4, lambda progress: None, lambda: False).hold(plan, found, 0)
    assert after.holds
    assert (pipes(held), sizes(held)["a", "substation"]) == ({"fork": "M", "a": "M", "b": "S"}, approx(8))
    assert after.annual_cost == approx(512 + 36 * (15 + 5 / 365))


@pytest.mark.parametrize("network", [{}, {"bidirectional": True}, {"users_feed_in": False}])
def test_a_pipe_that_is_too_small_still_loses_and_a_plant_may_be_too_small_for_the_loss(network):
    """The plant has 12 kW. In hour 100, a needs 15 kW. In hour 200 the pipe loses 9 kW, and a needs 8."""
    columns = {"need": year_of(8, (100, 101, 15)), "frost": year_of(1, (200, 201, 9))}
    scenario = one_street("need", network={"loss_correction": "frost"} | network, columns=columns)
    hub = scenario.nodes[0]
    site = hub.technologies["plant"].model_copy(update=there(12))
    nodes = hub.model_copy(update={"technologies": {"plant": site}}), scenario.nodes[1]
    found = check(solved(scenario.model_copy(update={"nodes": nodes})))
    (failure,) = found.failures
    # Half of a two-way line's loss is missed before the line, so it takes no room in it.
    lacking_kw, made_kw = ((5.5, 5), 10.5 + 12) if network.get("bidirectional") else ((6, 7), 10 + 10)
    assert (failure.node, failure.hours, failure.kw) == ("a", (100, 200), approx(lacking_kw))
    assert found.annual_cost == approx(100 + (9 * 8758 + made_kw) / 365)
    assert energy(found.outage.lost) == {("a", "heat"): 23 * 8 + 15}


@pytest.mark.parametrize(
    ("plant_kw", "frost", "short", "fed_kw"),
    [(14, 4, {("hub", "mains"): 2}, 16), (50, 8, {("fork", "mains"): 12}, 32), (50, 12, None, 48)],
)
def test_buildings_go_short_before_the_standing_loss_does(monkeypatch, plant_kw, frost, short, fed_kw):
    """For one hour the pipes lose several times their 4 kW: more than the plant makes, or than the pipes carry."""
    monkeypatch.setattr("domes_core.studies.full_year.check._outage", lambda *arguments: None)
    columns = {"frost": year_of(1, (200, 201, frost))}
    found = check(solved(village(there(plant_kw), 4, 4, {"loss_correction": "frost"}, columns)))
    made_kw = min(plant_kw, 20)
    lacking = {(f.node, f.carrier): f.energy_kwh for f in found.failures}
    assert (lacking.pop(("a", "heat")), lacking.pop(("b", "heat"))) == approx((4, 4))
    assert sum(lacking.values()) == approx(4 * frost - made_kw)
    assert short is None or lacking == approx(short)
    assert found.annual_cost == approx(408 + (8759 * 14 * 1.5 + made_kw + 0.5 * fed_kw) / 365)


def test_a_store_on_the_network_is_followed_back_from_a_building_behind_a_substation(monkeypatch):
    """The plant makes 14 kW. From 20 January the pipes lose 1 kW more, and the tank lasts just until the 22nd.

    Then, for one hour, a needs more than its substation gives.
    """
    monkeypatch.setattr("domes_core.studies.full_year.check._outage", lambda *arguments: None)
    columns = {"frost": year_of(1, (*days(10, 19), 0.5), (*days(20, 22), 1.25)), "a": year_of(4, (520, 521, 5))}
    found = check(solved(village(there(14), "a", 4, {"loss_correction": "frost"}, columns, {"tank": there(72)})))
    assert (energy(found.failures), found.failing_days) == ({("a", "heat"): 1}, (22,))
    assert {20, 21} <= set(found.run_up_days)


def test_a_converter_takes_its_auxiliary_input_in_every_hour():
    """For each of 8 kW, the pump takes 0.25 of power at 5 and 0.75 from the loop. Once 16 are asked, and S brings 9."""
    pump = converter("power", "warmth", 4, auxiliary={"heat": 0.75})
    user = {"demand": needs("warmth", "need"), "technologies": allows(pump=there(20))}
    more = {"carriers": POWER | {"warmth": {}}, "technologies": {"pump": pump}}
    plan = solved(one_street(user, columns={"need": year_of(8, (100, 101, 16))}, **more))
    found = check(plan)
    assert energy(found.failures) == {("a", "warmth"): 4}
    assert found.annual_cost == approx(100 + 24 * (7 + 2 * 5) + (3 + 1 * 5) / 365)
    ends = fixed(plan, {"import_prices.power": (0, 2)})["import_prices.power"]
    assert [end.annual_cost for end in ends] == approx([100 + 24 * 7, 100 + 24 * 27])


def test_a_sweep_keeps_the_loss_and_prices_the_pumps():
    plan = cold_spell()
    assert {"import_prices.power", "network_costs.mains"} <= set(that_matter(plan))
    assert "Power dearer" in suggested_futures(plan)
    ends = fixed(plan, {"import_prices.power": (0, 2), "demands.heat": (0.5, 1.5), "network_costs.mains": (0.5, 2)})
    assert [end.annual_cost for end in ends["import_prices.power"]] == approx([408 + 14 * 24, 408 + 14 * 48])
    assert [end.annual_cost for end in ends["network_costs.mains"]] == approx([208 + 504, 808 + 504])
    low, high = ends["demands.heat"]
    assert (low.annual_cost, high.state, high.unbalanced_kwh) == (approx(408 + 9 * 36), "short", approx(4 * 8760))


def test_a_future_scales_every_price_of_a_line():
    """The pipe costs 100 x 0.5 as a service line, its paving 200 and its connection 30."""
    network = {"surfaces": {"paved": 2}, "service": {"fixed_cost": 30, "cost_factor": 0.5}}
    plan = solved(one_street(8, {"surface": "paved"}, network=network))
    ends = fixed(plan, {"network_costs.heat": (0, 3)})["network_costs.heat"]
    assert [end.annual_cost for end in ends] == approx([9 * 24, 3 * 280 + 9 * 24])


def test_runs_in_parallel_stay_when_the_demand_falls():
    """200 kW take six runs of L, which lose 18 kW. For a hundredth of the demand, so many would not be on offer."""
    plan = solved(one_street(200))
    assert [(line.size, line.runs) for line in plan.lines] == [("L", 6)]
    low, _ = fixed(plan, {"demands.heat": (0.01, 1)})["demands.heat"]
    assert low.annual_cost == approx(1800 + 20 * 24)


def test_the_plan_for_a_future_has_its_own_pipe_and_keeps_it_in_the_others():
    """8 kW take an S pipe, and 16 an M."""
    study = domes.compare_futures(solved(one_street(8)), {"Twice": {"demands": {"heat": 2}}})
    small, large = ([outcome.annual_cost for outcome in one.outcomes.values()] for one in study.candidates)
    assert (small, large) == ([approx(100 + 9 * 24), None], approx([200 + 10 * 24, 200 + 18 * 24]))


def test_with_its_peak_day_the_study_of_days_takes_the_larger_pipe():
    study = domes.study_days(cold_spell().scenario, [1], plan=cold_spell())
    assert [trial.meets_peak for trial in study.trials] == [False, True]
    assert study.trials[1].outcome.annual_cost == approx(512 + 36 * (15 + 5 / 365))
