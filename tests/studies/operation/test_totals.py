"""A study's totals come from the model's side, so the audit catches a coefficient that is wrong there."""

import pytest

import domes_core as domes
from domes_core.errors import AuditError
from domes_core.model import problem
from domes_core.model.market import Market
from domes_core.scenario.schema import Future
from domes_core.studies.full_year.check import checked
from domes_core.studies.what_if import redispatch
from domes_core.studies.what_if.variants import inputs_in
from tests.cases import InlineExecutor
from tests.what_if_cases import house_plan, inline  # noqa: F401
from tests.year_cases import cold_spell_plan


def miscompile(monkeypatch, coefficient):
    """Every market gets this coefficient 1 % too high."""
    right = Market.sides.func

    def sides(market):
        return {name: s._replace(**{coefficient: 1.01 * getattr(s, coefficient)}) for name, s in right(market).items()}

    monkeypatch.setattr(Market, "sides", property(sides))
    monkeypatch.setattr(redispatch, "_last_built", {})


def test_a_wrong_annuity_is_caught(monkeypatch):
    plan, right = house_plan(), problem.annuity
    monkeypatch.setattr(problem, "annuity", lambda *arguments: 1.01 * right(*arguments))
    with pytest.raises(AuditError, match="the capital cost"):
        domes.sweep(plan, {"interest_rate": (0.1, 0.5)})


@pytest.mark.parametrize(("coefficient", "words"), [("price", "the operating cost"), ("co2", "the CO2")])
def test_a_wrong_price_or_emission_factor_is_caught(monkeypatch, coefficient, words):
    plan = house_plan()
    miscompile(monkeypatch, coefficient)
    with pytest.raises(AuditError, match=words):
        redispatch.operate(plan, inputs_in(plan, Future(import_prices={"fuel": 2})), 1e4)
    with pytest.raises(AuditError, match=words):
        checked(cold_spell_plan(), InlineExecutor(), lambda share, text: None, lambda: False)
