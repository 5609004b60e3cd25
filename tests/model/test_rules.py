"""Each of a council's rules on a case solved by hand, and the plan without it as one that the audit must catch."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from domes_core.errors import AuditError, InfeasibleError
from domes_core.results.audit import audit
from domes_core.results.reference import reference_case
from domes_core.results.rules import renewable_shares
from domes_core.timeseries.year import Year
from tests.cases import GAS, POWER, allows, converter, daily, district, house, needs, sizes, solved
from tests.pipe_cases import TABLE

CHIPS = {"chips": {"import_price": daily(2), "everywhere": True}}


def site(**network):
    """10 kW over a free line. Heat from gas costs 24 + 1 a kW, and from chips 48 + 3."""
    return district(
        {"hub": {"technologies": allows(gas=99, chips=99)}, "a": {"demand": needs("heat", 10)}},
        streets=[("hub", "a", 1)],
        carriers=GAS | CHIPS,
        technologies={
            "gas": converter("gas", "heat", cost=1),
            "chips": converter("chips", "heat", cost=3, renewable_share=1),
        },
        networks={"heat": network},
    )


def fossil(banned):
    plants = {"boiler": converter("gas", "heat", cost=1), "pump": converter("power", "heat", 2, 1)}
    allowed = allows(boiler={"max_size": 99, "existing_size": 4}, pump=99)
    carriers = GAS | POWER | {"gas": GAS["gas"] | {"fossil": True}}
    return house(plants, needs("heat", 10), carriers=carriers, allowed=allowed, no_new_fossil_in_buildings=banned)


def roof(m2):
    """A kW of PV takes 5 m2 and saves 72 - 2. A kW of solar heat takes 2 m2 and saves 24 - 2: less for each m2."""
    sun = {"kind": "renewable", "availability": 1, "cost_per_size": 2}
    plants = {"pv": sun | {"output": "power", "roof_m2": 5}, "collector": sun | {"output": "heat", "roof_m2": 2}}
    node = {"demand": needs("heat", 10) | needs("power", 4), "technologies": allows(pv=9, collector=99, boiler=99)}
    plants["boiler"] = converter("gas", "heat")
    return district({"a": node | {"usable_roof_m2": m2}}, carriers=GAS | POWER, technologies=plants)


def estate(simultaneity):
    """Two houses of 6 kW behind one main, and a third, far off. A metered fourth needs its 6 kW and no more."""
    mean = {"demand": {"heat": {"profile": "residential_heat", "annual_mwh": 6 * 8.76}}}
    joined, alone = ({"technologies": allows(**{name: 99})} for name in ("substation", "boiler"))
    return district(
        {
            "hub": {"technologies": allows(plant=99)},
            "x": {},
            "a": mean | joined,
            "b": mean | joined,
            "far": mean | alone,
        }
        | {"metered": {"demand": needs("heat", 6)} | alone},
        streets=[("hub", "x", 1), ("x", "a", 1), ("x", "b", 1)],
        columns={"air_temperature_c": np.zeros(24)},
        carriers=GAS | {"mains": {}},
        technologies={
            "plant": converter("gas", "mains", cost=1),
            "substation": converter("mains", "heat", cost=1),
            "boiler": converter("gas", "heat", cost=1),
        },
        networks={"mains": {"sizes": [row | {"loss_w_m": 0} for row in TABLE]}},
        simultaneity=simultaneity,
    )


@pytest.fixture(autouse=True)
def flat_profiles(monkeypatch):
    own = Year.demand_kw
    monkeypatch.setattr(Year, "demand_kw", lambda year, demand: np.full(8760, own(year, demand).mean()))


RULES = {
    "a least renewable share": (site(), 250, site(min_renewable_share=0.6), 4 * 25 + 6 * 51, "renewable share"),
    "backup": (site(), 250, site(backup=True), 250 + 30, "too little backup"),
    "no new fossil plant": (fossil(False), 246, fossil(True), 4 * 24 + 6 * 37, "above its largest size"),
    "a shared roof": (roof(None), 28, roof(30), 8 + 10 + 5 * 24, "its roof is too small"),
    "simultaneity": (estate(1), 576 + 36 + 4, estate(0.5), 576 + 12 + 3 * 12 + 6 + 6, "design peak"),
}


@pytest.mark.parametrize("rule", RULES)
def test_a_rule_changes_the_answer_and_the_audit_holds_it(optimum, rule):
    free, free_cost, ruled, cost, message = RULES[rule]
    optimum(ruled, cost)
    plan = solved(free)
    assert plan.annual_cost == approx(free_cost)
    with pytest.raises(AuditError, match=message):
        audit(replace(plan, scenario=ruled))


def test_a_design_peak_sizes_own_plants_and_service_pipes_but_not_what_is_shared():
    plan = solved(estate(0.5), "evolution", 5)
    own = {("a", "substation"): 12, ("b", "substation"): 12, ("far", "boiler"): 12, ("metered", "boiler"): 6}
    assert sizes(plan) == approx({("hub", "plant"): 12, **own})
    assert [line.size for line in plan.lines] == ["M"] * 3  # The sum of the design peaks would take L.
    assert reference_case(plan).investment == approx(3 * 12 + 6)


def test_every_plan_has_its_renewable_share():
    assert renewable_shares(solved(site())) == {"heat": 0}
    assert renewable_shares(solved(site(min_renewable_share=0.6))) == {"heat": approx(0.6)}


def test_a_rule_that_cannot_be_kept_is_named():
    scenario = site(backup=True)
    hub = scenario.nodes[0].model_copy(update={"technologies": {"gas": scenario.nodes[0].technologies["gas"]}})
    with pytest.raises(InfeasibleError, match="as backup"):
        solved(scenario.model_copy(update={"nodes": (hub, scenario.nodes[1])}), "evolution", 10)


def test_a_cost_for_each_kwh_decides(optimum):
    """Without it the first boiler would cost 240. With it, 240 + 360."""
    plants = {
        "worn": converter("gas", "heat", cost_per_kwh=daily(1.5)),
        "other": converter("gas", "heat", 0.5, cost_per_kwh=daily(0.25)),
    }
    optimum(house(plants, needs("heat", 10), carriers=GAS), 480 + 60)
