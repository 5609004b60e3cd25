import numpy as np
import pytest
from pytest import approx

from domes_core.bounds.branching import least_cost
from domes_core.scenario.files.load_save import load_scenario, save_scenario
from domes_core.search.methods.choose import plan_of
from tests.cases import UNAIDED, problem_of, run_inline


@pytest.fixture
def optimum(tmp_path):
    """Save and reload a case, solve it as one MILP, and solve it again by evolution without that MILP's help."""

    def solve(scenario, cost):
        save_scenario(scenario, tmp_path / "case.yaml")
        problem = problem_of(load_scenario(tmp_path / "case.yaml"))
        plan = plan_of(run_inline(problem))
        assert plan.annual_cost == approx(cost, rel=1e-6, abs=1e-6)
        assert plan.lower_bound == approx(cost, rel=1e-5, abs=1e-5)
        assert plan_of(run_inline(problem, "evolution", 60, UNAIDED)).annual_cost == approx(cost, rel=1e-6, abs=1e-6)
        assert least_cost(problem, np.inf, 8) <= cost + 1e-6 * (abs(cost) + 1)
        return plan

    return solve
