import inspect

import pandas as pd
import pytest
from pytest import approx

import domes_core
from domes_core.scenario.files.examples import EXAMPLES
from tests.cases import allows, converter, daily, district, needs


def test_every_public_name_is_there():
    assert all(
        inspect.isclass(value) or inspect.isfunction(value)
        for value in (getattr(domes_core, n) for n in dir(domes_core))
    )
    assert not hasattr(domes_core, "no_such_name")


def test_cancelling_returns_the_best_plan_so_far():
    seen = []
    plan = domes_core.solve(
        domes_core.load(EXAMPLES["six_nodes"]),
        time_limit_s=600,
        workers=1,
        on_progress=lambda progress: seen.append(progress.best),
        cancelled=lambda: any(seen),
    )
    assert plan.annual_cost == seen[-1].annual_cost


def test_cancelling_before_any_plan_says_so():
    with pytest.raises(domes_core.NoPlanFoundError, match="cancelled"):
        domes_core.solve(domes_core.load(EXAMPLES["six_nodes"]), cancelled=lambda: True)


def test_the_published_home_pv_case(shared):
    """oemof.solph's tutorial without 29 February: 4.08 kW at 476.55 EUR a year."""
    table = pd.read_csv(shared / "files/peers/pv_example_data.csv")
    table = table[~table["timestep"].str.startswith("2020-02-29")]
    scenario = district(
        {"home": {"demand": needs("power", "load"), "exchange": ["power"], "technologies": allows(pv=100)}},
        columns={"load": table.iloc[:, 1], "sun": table.iloc[:, 2]},
        days=range(1, 366),
        carriers={"power": {"import_price": 0.3, "export_price": 0.06}},
        technologies={"pv": {"kind": "renewable", "output": "power", "availability": "sun", "cost_per_size": 75}},
    )
    plan = domes_core.solve(scenario, workers=1)
    assert (plan.units[0].size, plan.annual_cost) == approx((4.08, 476.55), abs=0.005)


@pytest.mark.slow
@pytest.mark.parametrize(("name", "best_known"), [("padova", 544_127), ("village", 739_024)])
def test_the_acceptance_districts_come_within_one_percent(shared, name, best_known):
    plan = domes_core.solve(domes_core.load(shared / f"districts/{name}.yaml"), evaluations=30)
    assert plan.annual_cost == approx(best_known, rel=0.01)


def test_a_front_worked_out_by_hand():
    """Gas costs 240 and emits 87.6 t. Wood costs twice that and emits nothing, and its boiler costs 10."""
    scenario = district(
        {"house": {"demand": needs("heat", 10), "technologies": allows(gas=99, wood=99)}},
        carriers={
            "gas": {"import_price": daily(1), "import_co2": 1, "everywhere": True},
            "wood": {"import_price": daily(2), "everywhere": True},
            "heat": {},
        },
        technologies={"gas": converter("gas", "heat"), "wood": converter("wood", "heat", fixed_cost=10)},
    )
    sizes = set()
    front = domes_core.pareto(
        scenario, points=4, workers=1, on_progress=lambda progress: sizes.add(len(progress.front))
    )
    assert [plan.co2_t for plan in front] == approx([87.6, 58.4, 29.2, 0], abs=1e-3)
    assert [plan.annual_cost for plan in front] == approx([240, 330, 410, 490], abs=1e-2)
    assert sizes == {0, 1, 2, 3, 4}
