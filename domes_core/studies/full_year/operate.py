"""Run one stretch, and see whether the stores' contents at its ends are what makes it fail."""

import numpy as np

from domes_core.model.problem import Problem
from domes_core.results.audit import TOLERANCE
from domes_core.scenario.schema import HOURS
from domes_core.studies.full_year.guess_states import guess_states
from domes_core.studies.full_year.stretch import Operated, Stretch, problem_on
from domes_core.studies.full_year.stretch_model import StretchModel
from domes_core.studies.operation.operator import Operator


def operate(problem: Problem, stretch: Stretch) -> Operated:
    """The stretch's operation with the least failure found, and then the least cost."""
    part = problem_on(problem, stretch)
    model = StretchModel(part, stretch)
    operator = Operator(model)
    values = operator.run(guess_states(part, stretch))
    return Operated(model.flows(values), *_cramped(model, operator, values))


def _cramped(model: StretchModel, operator: Operator, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`Operated.cramped` and `Operated.doubtful`, by setting the first contents free, and then the last."""
    cramped, doubtful, noise = np.zeros(2, bool), np.zeros(2, bool), operator.noise
    if model.end_rows and model.failure @ values > noise:
        loose = operator.bend()
        for side, near in enumerate((model.step < HOURS / 2, model.step >= model.steps - HOURS / 2)):
            doubtful[side] = model.failure[near] @ (values - loose)[near] > noise
            for s, rows in model.end_rows.items():
                operator.program.highs.changeRowBounds(rows[side], 0, model.frame.problem.sites[s].most)
            freed = operator.solve()
            cramped[side], loose = model.failure @ (loose - freed) > 10 * noise, freed
    sizes = np.array([model.frame.problem.sites[s].most for s in model.stores])
    cramped[1] |= (values[model.missed].sum(axis=1) > 0.5 * TOLERANCE * (1 + sizes)).any()
    return cramped, doubtful
