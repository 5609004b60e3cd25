"""Plans of different typical days are compared in the whole year."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from domes_core import api
from domes_core.jobs.outline import outline
from domes_core.jobs.runs import Settings, Status
from domes_core.results.like_for_like import like_for_like
from domes_core.scenario.edits import catalogue_edits
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.schema import Period
from domes_core.studies.full_year.check import checked
from domes_core.studies.what_if.inputs import Inputs
from domes_core.studies.what_if.redispatch import operate
from domes_core.timeseries.typical_days import day_map
from domes_core.ui.optimise import run_words
from domes_core.ui.widgets.front_panel import _on_days
from domes_core.views import comparison
from tests.cases import InlineExecutor
from tests.retrofit import seasonal, seasonal_kw


def year_of(plan):
    return checked(plan, InlineExecutor(), lambda *_: None, lambda: False)


@pytest.fixture(scope="module")
def base():
    plan = api.solve(seasonal(), method="exact", workers=1)
    return plan, year_of(plan)


def dearer(plan, carrier, period):
    """The same sizes under a dearer period, on the typical days that the district then has."""
    scenario = catalogue_edits.update(plan.scenario, "carriers", carrier, periods=(period,))
    year = api.check(scenario)
    return operate(plan, Inputs(scenario, year, day_map(scenario, year), None), 60).plan


def test_raising_a_price_never_lowers_the_cost_that_is_shown_for_the_same_plan(base):
    (plan, check), random, misleading = base, np.random.default_rng(14), 0
    for _ in range(8):
        carrier = str(random.choice(["gas", "electricity"]))
        period = Period(
            from_hour=random.integers(24),
            to_hour=random.integers(1, 25),
            days=random.choice(["all", "weekdays", "weekends"]),
            months=tuple(random.permutation(12)[: random.integers(1, 12)] + 1),
            import_price=plan.scenario.carriers[carrier].import_price * (1 + 10 ** random.uniform(-3, -1)),
        )
        after = dearer(plan, carrier, period)
        before, shown = like_for_like([plan, after], [check, year_of(after)])
        assert shown.annual_cost >= before.annual_cost - 1e-6
        misleading += after.annual_cost < plan.annual_cost
    assert misleading  # Each on its own days, it would have looked like a saving.


@pytest.fixture(scope="module")
def pair(base):
    after = dearer(base[0], "gas", Period(days="weekends", import_price=0.11))
    assert after.day_map != base[0].day_map
    return [base[0], after], [base[1], year_of(after)]


def test_the_difference_and_its_charts_are_the_whole_years_by_hand(pair):
    plans, checks = pair
    gas_kw = (seasonal_kw() - 40).clip(0).reshape(365, 24)  # The heat pump has the first 40 kW.
    more = 0.01 * gas_kw[np.arange(365) % 7 >= 5].sum()
    a, b = totals = like_for_like(plans, checks)
    assert (b.annual_cost - a.annual_cost, b.co2_t - a.co2_t) == approx((more, 0), abs=1e-3)
    named = dict(zip("AB", plans, strict=True))
    assert [step[:2] for step in comparison.cost_steps(*plans, totals)] == [
        ("Operation, whole year", approx(more / 1e3))
    ]
    assert comparison.waterfall(named, totals).data[0].x == approx(np.array([a.annual_cost, more, b.annual_cost]) / 1e3)
    assert comparison.costs(named, totals).data[0].x == approx((a.operating_cost / 1e3, b.operating_cost / 1e3))
    assert comparison.co2(named, totals).data[0].x == (a.co2_t, b.co2_t)


def test_other_days_give_no_figures_without_both_checks_and_the_same_days_need_none(pair):
    (plan, after), (check, _) = pair
    assert like_for_like([plan, after], [check, None]) is None
    assert like_for_like([plan, plan], [check, check])[0].annual_cost == plan.annual_cost != check.annual_cost
    held = replace(plan, scenario=changed(plan.scenario, time=changed(plan.scenario.time, whole_year=True)))
    assert like_for_like([held, held], [check, check])[0].annual_cost == check.annual_cost


def test_a_fronts_baseline_is_run_on_its_days_and_a_list_marks_other_days(pair):
    plan, after = pair[0]
    kw = seasonal_kw().reshape(365, 24)[np.array(after.day_map) - 1]
    by_hand = 0.05 * np.minimum(kw, 40).sum() + 0.1 * (kw - 40).clip(0).sum()
    assert _on_days(plan, after.day_map).operating_cost == approx(by_hand)

    class Run:
        settings, damaged, cancelled, started = Settings(), False, False, np.datetime64("2030-01-01T00:00").item()

    one, other = (Status("done", best=outline(each)) for each in (plan, after))
    assert ["on other days" in run_words.title(Run, one, newest) for newest in (one, other)] == [False, True]
