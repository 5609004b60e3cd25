"""The equations of DOMES against the same problem stated in oemof.solph."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from domes_core.errors import ScenarioError
from domes_core.scenario.files.load_save import save_scenario
from domes_core.search.methods.choose import plan_of
from tests.cases import allows, converter, daily, district, hours, needs, problem_of, random_district, run_inline, sizes

pytest.importorskip("oemof.solph", reason="needs the extra `benchmark`")

from benchmarks import framework

TWO_DAYS = (1,) * 200 + (2,) * 165


def agree(problem, folder):
    """The plan of `exact`, once solph has found the same optimum."""
    plan, summary = plan_of(run_inline(problem)), framework.Summary()
    framework.solve(problem, folder, summary, threads=1, mip_rel_gap=1e-7)
    assert summary.annual_cost == pytest.approx(plan.annual_cost, rel=1e-6)
    assert summary.lower_bound == pytest.approx(plan.annual_cost, rel=1e-6)
    return plan


def engine_and_house(engine):
    """The house needs less at night than the engine's least load, so the engine must stop."""
    outputs = {"electricity": {"slope": 0.4, "offset_kw": -2}, "heat": {"slope": 0.5, "offset_kw": -1}}
    return district(
        {
            "hub": {
                "connections": {"electricity": {"cost_per_kw": 0.1, "fixed_cost": 2}},
                "technologies": allows(engine=engine),
            },
            "house": {
                "demand": needs("heat", "load") | needs("electricity", 20),
                "technologies": allows(boiler={"max_size": 100, "existing_size": 10}),
            },
        },
        streets=[("hub", "house", 100)],
        columns={"load": hours((6, 14, 60), (14, 22, 45), rest=8)},
        carriers={
            "electricity": {"import_price": daily(0.3), "export_price": daily(0.15), "import_co2": 0.1},
            "gas": {"import_price": daily(0.08), "import_co2": 0.2, "everywhere": True},
            "heat": {},
        },
        technologies={
            "engine": converter("gas", "electricity", cost=0.4, outputs=outputs, min_load=0.6, fixed_cost=5),
            "boiler": converter("gas", "heat", 0.9, 0.1),
        },
        networks={
            "electricity": {"bidirectional": True, "cost_per_m": 0.02, "cost_per_kw_m": 1e-4, "loss_per_m": 1e-4},
            "heat": {"cost_per_m": 0.05, "cost_per_kw_m": 1e-3, "loss_per_m": 2e-4},
        },
    )


@pytest.mark.parametrize("seed", [1, 2])
def test_random_districts_have_the_same_optimum(seed, tmp_path, monkeypatch):
    """solph lets these districts' tanks burn heat, so the rule against that is off: only the equations are compared."""
    monkeypatch.setattr("domes_core.sizing.no_loops._Graph.loops", lambda *_: iter(()))
    monkeypatch.setattr("domes_core.results.audit.find_waste", lambda plan: ())
    agree(problem_of(random_district(seed, nodes=2, switched=False, days=TWO_DAYS)), tmp_path)


def test_an_on_off_unit_has_the_same_optimum(tmp_path):
    plan = agree(problem_of(engine_and_house(100)), tmp_path)
    assert any(unit.technology == "engine" and 0 < unit.on.mean() < 1 for unit in plan.units)


def test_an_existing_on_off_unit_under_a_co2_cap_has_the_same_optimum(tmp_path):
    scenario = engine_and_house({"max_size": 100, "existing_size": 20})
    assert agree(problem_of(scenario, co2_cap_t=110), tmp_path).co2_t == pytest.approx(110)


def test_neighbours_that_could_help_each_other_have_the_same_optimum(tmp_path):
    """Each one's boilers idle while the other needs them. Heat may be fed in, one way; steam may not."""
    carriers = {"heat": True, "steam": False}
    boilers = {carrier: {"max_size": 50, "existing_size": 10} for carrier in carriers}
    scenario = district(
        {n: {"demand": needs("heat", n) | needs("steam", n), "technologies": boilers} for n in ("early", "late")},
        streets=[("early", "late", 10)],
        columns={"early": hours((0, 12, 20)), "late": hours((12, 24, 20))},
        carriers={"gas": {"import_price": daily(0.1), "everywhere": True}, "heat": {}, "steam": {}},
        technologies={carrier: converter("gas", carrier, 0.9, 5) for carrier in carriers},
        networks={c: {"users_feed_in": may, "cost_per_m": 0.1, "cost_per_kw_m": 0.01} for c, may in carriers.items()},
    )
    assert [line.carrier for line in agree(problem_of(scenario), tmp_path).lines] == ["heat"]


def test_a_seasonal_store_has_the_same_optimum(tmp_path):
    """The sun shines on the first 200 days only, and heat is needed all year."""
    store = {"kind": "storage", "carrier": "heat", "loss_per_hour": 1e-4, "discharge_efficiency": 0.9}
    scenario = district(
        {"house": {"demand": needs("heat", 1), "technologies": allows(panel=100, pit=10_000)}},
        columns={"sun": [*hours((8, 16, 1)), *hours()]},
        days=TWO_DAYS,
        carriers={"heat": {}},
        technologies={
            "panel": {"kind": "renewable", "output": "heat", "availability": "sun", "cost_per_size": 30},
            "pit": store | {"cost_per_size": 0.1, "fixed_cost": 7},
        },
    )
    assert sizes(agree(problem_of(scenario), tmp_path))["house", "pit"] > 165 * 24


def one_boiler(fuels):
    return district(
        {"house": {"demand": needs("heat", 9), "technologies": allows(boiler=20)}},
        carriers={"heat": {}} | {fuel: {"import_price": daily(0.1), "everywhere": True} for fuel in fuels},
        technologies={"boiler": converter(fuels, "heat", 0.9, 2, fixed_cost=5)},
    )


def test_what_is_not_stated_is_refused():
    with pytest.raises(ScenarioError, match=r"technologies\.boiler.*several inputs"):
        framework.District(problem_of(one_boiler(["gas", "oil"])))


@pytest.mark.parametrize(("seconds", "status", "cost"), [(60, 0, 5 + 2 * 9 + 24 * 10 * 0.1), (0.01, 4, None)])
def test_the_command_writes_its_summary(seconds, status, cost, tmp_path):
    save_scenario(one_boiler(["gas"]), tmp_path / "house.yaml")
    arguments = [tmp_path / "house.yaml", "--out", tmp_path / "out", "--time-limit", str(seconds)]
    ended = subprocess.run([sys.executable, "-m", "benchmarks.framework", *arguments], cwd=Path(__file__).parents[1])
    summary = json.loads((tmp_path / "out" / "summary.json").read_text())
    assert (ended.returncode, summary) == (status, pytest.approx({"annual_cost": cost, "lower_bound": cost}))
