import numpy as np
import pytest
from pytest import approx

import domes_core as domes
from domes_core.views.what_if import section
from tests.cases import allows, needs
from tests.what_if_cases import house, house_plan, inline  # noqa: F401


def test_without_its_peak_day_a_plan_is_cheaper_and_too_small():
    """One hour needs 30 kW, not 10. That takes 20 kW more of burner at 10, and 20 kWh more fuel at 1 / 365."""
    need = np.full(8760, 10.0)
    need[24 * 40 + 7] = 30
    nodes = {"house": {"demand": needs("warmth", "need"), "technologies": allows(burner=50)}}
    study = domes.study_days(house(nodes=nodes, columns={"need": need}), [1])
    assert [(t.peak_days, t.days, t.outcome.annual_cost, t.meets_peak) for t in study.trials] == [
        (False, 1, approx(340), False),
        (True, 2, approx(540 + 20 / 365), True),
    ]
    assert "lacks 20 kWh of warmth a year: up to 20 kW, on 10 February at 07:00" in study.trials[0].peak_note
    assert section(study).tables["Each number of days"]["Meets the peak"].tolist() == ["no", "yes"]


def test_each_a_and_b_is_run():
    """The house has three layouts with a plant. Twenty individuals meet them all, whatever the seed."""
    study = domes.study_settings(house(), [20, 2], [0.5], plan=house_plan())
    assert [(t.population, t.tolerance, t.finished) for t in study.trials] == [(2, 0.5, True), (20, 0.5, True)]
    assert study.trials[1].outcome.annual_cost == approx(340)
    assert 1 <= study.trials[0].evaluations <= study.trials[1].evaluations <= 4
    assert (study.notes, study.fingerprint) == ((), house_plan().fingerprint)
    assert len(section(study).charts) == 2


def test_a_district_too_large_for_the_time_is_refused():
    with pytest.raises(domes.NoPlanFoundError, match="too large for the paper's method"):
        domes.study_settings(house(), time_limit_s=1e-9)


@pytest.mark.parametrize("counts", [[], [0], [366], [2.5]])
def test_bad_numbers_of_days_are_refused(counts):
    with pytest.raises(domes.ScenarioError, match="from 1 to 365"):
        domes.study_days(house(), counts)
