"""Buildings that are priced without a solver, against the same model with nothing folded away."""

from random import Random

import numpy as np
import pytest

from domes_core.model.build import Model
from domes_core.model.program import Program
from domes_core.results.audit import audit
from domes_core.sizing import pricing
from domes_core.sizing.solution import Decisions
from tests.cases import allows, daily, district, hours, needs, problem_of


def house(cost, most=100, selling=0.25, **columns):
    pv = {"kind": "renewable", "output": "power", "availability": "sun", "cost_per_size": cost, "lifetime_years": 1}
    return problem_of(
        district(
            {"a": {"demand": needs("power", 2) | {"power": {"shape": "load"}}, "technologies": allows(pv=most)}},
            columns={"sun": hours((8, 10, 0.5), (10, 14, 1)), "load": np.full(24, 2.0), **columns},
            carriers={"power": {"import_price": daily(1), "export_price": daily(selling), "everywhere": True}},
            technologies={"pv": pv},
        )
    )


@pytest.mark.parametrize(("cost", "kwp", "total"), [(6, 0, 48), (3, 2, 44), (1.5, 4, 40), (1, 100, 14)])
def test_pv_is_sized_by_hand_and_with_no_solver(cost, kwp, total, monkeypatch):
    """A kWp is worth 5 up to 2 kWp, then 2 up to 4 kWp, and 1.25 beyond."""
    problem, solve = house(cost), Program.solve
    monkeypatch.setattr(Program, "solve", lambda self, *a: solve(self, *a) if self.highs.getNumRow() == 0 else 1 / 0)
    found = pricing.price(problem, Decisions(problem.everything, {}))
    audit(found.plan(problem))
    assert (sum(unit.size for unit in found.units), found.cost) == pytest.approx((kwp, total))


@pytest.mark.parametrize("seed", range(10))
def test_it_costs_what_the_model_says(seed):
    rng, noise = Random(seed), np.random.default_rng(seed)
    columns = {"sun": noise.uniform(-0.5, 1, 24).clip(0), "load": noise.uniform(0, 5, 24)}
    problem = house(rng.uniform(1, 7), rng.uniform(1, 30), rng.uniform(0, 0.6), **columns)
    decided = Decisions(problem.everything, {})
    whole = pricing.solve_model(Model(problem, problem.everything), decided)
    assert pricing.price(problem, decided).cost == pytest.approx(whole.cost)
