"""`domes business`, on the network worked out by hand."""

import json

import pytest

from domes_core import ScenarioError, write_plan
from domes_core.commands.business import business
from tests.business.village import SOLD_KWH, village_plan


def test_it_writes_the_operators_figures_and_adds_nothing_unasked(tmp_path, capsys):
    write_plan(village_plan(), tmp_path)
    business(tmp_path, 0.25, 2)
    stored = json.loads((tmp_path / "business.json").read_text())
    assert stored["cash_flow"] == pytest.approx([-90_000, 68_204, 68_204])
    expected = {
        "investment": 90_000,
        "sold_kwh": SOLD_KWH,
        "break_even_price": 0.203348,
        "npv": 28_370.58,
        "irr": 0.32833,
    }
    assert {key: stored[key] for key in expected} == pytest.approx(expected, rel=1e-4)
    assert "The operator breaks even at 20.33 ct/kWh." in capsys.readouterr().out


def test_it_says_so_where_there_is_no_rate_of_return(tmp_path, capsys):
    write_plan(village_plan(), tmp_path)
    business(tmp_path, 0.0, 2, ["staff_cost = 1000"])
    stored = json.loads((tmp_path / "business.json").read_text())
    assert (stored["irr"], stored["cash_flow"][1]) == (None, pytest.approx(-20_396))
    assert "None exists. At no interest rate does the money come back." in capsys.readouterr().out


@pytest.mark.parametrize(("text", "words"), [("staff_cost", "KEY=VALUE"), ("staff_cost=1,5", "business.staff_cost")])
def test_an_assumption_that_cannot_be_read_writes_nothing(tmp_path, text, words):
    write_plan(village_plan(), tmp_path)
    with pytest.raises(ScenarioError, match=words):
        business(tmp_path, assume=[text])
    assert not (tmp_path / "business.json").exists()
