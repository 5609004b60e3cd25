"""Sweeps and futures against the house of `tests.what_if_cases`, and other cases worked out by hand."""

import csv
import json
from dataclasses import replace
from functools import cache

import pytest
from pytest import approx

import domes_core as domes
from domes_core.results.what_if import NOT_REACHED, read_candidate, read_studies, write_study
from domes_core.studies.what_if import redispatch
from domes_core.studies.what_if.default_parameters import suggested_futures, that_matter
from domes_core.views.what_if import REGRETS, section
from tests.cases import allows, converter, daily, district, hours, needs, solved
from tests.hand_plan import COLD, hand_plan
from tests.what_if_cases import house, house_plan, inline  # noqa: F401


def costs(study, which="fixed"):
    return {bar.parameter: [getattr(end, which).annual_cost for end in (bar.low, bar.high)] for bar in study.bars}


def test_the_default_sweep_has_all_that_matters_with_the_largest_first():
    shares = []
    study = domes.sweep(house_plan(), on_progress=lambda share, text: shares.append(share))
    assert list(costs(study).items()) == [
        ("import_prices.fuel", approx([292, 388])),
        ("demands.warmth", [approx(292), None]),
        ("technology_costs.burner", approx([320, 360])),
    ]
    short = study.bars[1].high.fixed
    assert (short.state, short.unbalanced_kwh) == ("short", approx(2 * 8760))
    assert "lacks 17,520 kWh of warmth a year: up to 2 kW" in short.note
    assert shares == sorted(shares) and shares[-1] == 1
    assert {"technology_costs.pump", "import_prices.power"} <= set(that_matter(house_plan(), reoptimise=True))


def test_costs_and_interest_need_no_solve(monkeypatch):
    monkeypatch.setattr(redispatch, "operate", None)
    study = domes.sweep(house_plan(), {"interest_rate": (0.1, 0.5), "technology_costs.pump": None})
    assert costs(study) == {"interest_rate": approx([350, 390]), "technology_costs.pump": approx([340, 340])}


def test_reoptimising_changes_the_plant_where_that_pays():
    study = domes.sweep(house_plan(), {"carbon_price": (0.1, 1), "demands.warmth": (1.2, 11)}, reoptimise=True)
    assert costs(study) == {"carbon_price": approx([364, 580]), "demands.warmth": [None, None]}
    assert costs(study, "reoptimised") == {"carbon_price": approx([364, 370]), "demands.warmth": [approx(408), None]}
    assert study.bars[0].high.resized == {"burner": approx((10, 0)), "pump": approx((0, 10))}
    assert study.bars[1].high.reoptimised.state == "no_plan"
    (chart,) = section(study).charts.values()
    assert "at 1 €/t: +240 € (◇ +30 €)" in [text.strip() for text in chart.data[-1].text]


@cache
def two_burners():
    """Both exist. The big makes 8 to 10 kW at 1 a kWh, and the small one up to 7 kW at 2. The need is 10, then 5."""
    big, small = converter("fuel", "warmth", min_load=0.8), converter("power", "warmth", 0.75)
    there = {name: {"max_size": kw, "existing_size": kw} for name, kw in (("big", 10), ("small", 7))}
    nodes = {"house": {"demand": needs("warmth", "need"), "technologies": there}}
    return solved(
        house(technologies={"big": big, "small": small}, nodes=nodes, columns={"need": hours((0, 12, 10), rest=5)})
    )


@pytest.mark.parametrize("few_states", [0, 120])
def test_states_are_chosen_again(monkeypatch, few_states):
    """With the states held, fuel at 3 would cost 432, and neither demand could be met."""
    monkeypatch.setattr(redispatch, "FEW_STATES", few_states)
    study = domes.sweep(two_burners(), {"import_prices.fuel": (3, 3), "demands.warmth": (0.6, 1.6)})
    assert costs(study) == {
        "import_prices.fuel": approx([12 * (3 * 8 + 2 * 2 + 2 * 5)] * 2),
        "demands.warmth": approx([12 * 2 * (6 + 3), 12 * (10 + 2 * 6 + 8)]),
    }


def test_a_demand_between_two_plants_ranges_is_short():
    """7.5 kW is too little for the big burner, and 0.5 kW too much for the small one."""
    outcome = domes.sweep(two_burners(), {"demands.warmth": (0.75, 1)}).bars[0].low.fixed
    assert (outcome.state, outcome.annual_cost, outcome.unbalanced_kwh) == ("short", None, approx(0.5 * 12 * 365))


def test_lines_and_stores_keep_their_sizes_and_bad_input_is_a_note():
    """The cable carries 10 kW, and 180,600 kWh are bought. Power that sells above its price is bad input."""
    plan = hand_plan()
    study = domes.sweep(plan, {"import_prices.power": (0.1, 2), "demands.power": (0.5, 1.1), f"demands.{COLD}": (0, 1)})
    bars = {bar.parameter: bar for bar in study.bars}
    price, power, cold = (bars[name] for name in ("import_prices.power", "demands.power", f"demands.{COLD}"))
    assert price.high.fixed.annual_cost == approx(plan.annual_cost + 36_120)
    assert price.low.fixed.state == "bad_input"
    assert "sells for 0.05 EUR/kWh but costs 0.02" in price.low.fixed.note
    assert power.high.fixed.unbalanced_kwh == approx(8760)
    assert power.low.fixed.annual_cost == approx(plan.annual_cost - 5 * (5160 * 0.2 + 3600 * 0.05))
    assert cold.low.fixed.annual_cost == approx(plan.capital_cost + 10 * 5160 * 0.2 - 40 * 3600 * 0.05)


def test_a_paid_connection_stays_while_the_peak_charge_follows_the_demand():
    """10 kW cost 20 for the connection and 50 for the peak. Half the 240 kWh earn 0.5 each, and half cost 1.5."""
    power = {"import_price": daily(1.5), "peak_charge": 5, "periods": [{"to_hour": 12, "import_price": daily(-0.5)}]}
    node = {"demand": needs("power", 10), "connections": {"power": {"cost_per_kw": 2, "lifetime_years": 1}}}
    plan = solved(district({"house": node}, carriers={"power": power}))
    study = domes.sweep(plan, {"import_prices.power": (0.5, 2), "demands.power": (0.8, 1.1)})
    assert costs(study) == {"import_prices.power": approx([130, 310]), "demands.power": [approx(156), None]}
    assert costs(domes.sweep(plan, {"demands.power": (0, 0)})) == {"demands.power": approx([20, 20])}


def test_a_plan_made_for_no_demand_falls_short_of_one():
    study = domes.compare_futures(house_plan(), {"Empty": {"demands": {"warmth": 0}}})
    outcome = study.candidates[1].outcomes["As stated"]
    assert (outcome.state, outcome.unbalanced_kwh) == ("short", approx(87_600))


def test_the_model_is_built_once_for_all_prices_and_demands(monkeypatch):
    built, build = [], redispatch.FixedModel
    monkeypatch.setattr("domes_core.studies.operation.direct.followers", lambda *_: [])  # Else this house needs none.
    monkeypatch.setattr(redispatch, "_last_built", {})
    monkeypatch.setattr(redispatch, "FixedModel", lambda *arguments: built.append(1) or build(*arguments))
    study = domes.sweep(house_plan(), {"demands.warmth": (0.5, 0.9), "import_prices.fuel": (2, 3)})
    assert costs(study) == {"import_prices.fuel": approx([580, 820]), "demands.warmth": approx([220, 316])}
    assert len(built) == 1


def test_a_surplus_or_a_broken_cap_has_no_cost():
    """Panels give 8 of the 10 kW, and nothing can be sold. The other 2 kW emit 48 t, and the cap is 60."""
    panels = {"kind": "renewable", "output": "power", "availability": 1, "cost_per_size": 1}
    scenario = district(
        {"house": {"demand": needs("power", 10), "technologies": allows(panels=8)}},
        carriers={"power": {"import_price": daily(1), "import_co2": daily(1000), "everywhere": True}},
        technologies={"panels": panels},
        co2_cap_t=60,
    )
    (bar,) = domes.sweep(solved(scenario), {"demands.power": (0.7, 1.1)}).bars
    assert (bar.low.fixed.state, bar.low.fixed.unbalanced_kwh) == ("surplus", approx(8760))
    assert (bar.high.fixed.state, bar.high.fixed.co2_t, bar.high.fixed.annual_cost) == ("over_cap", approx(72), None)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"parameters": ["import_prices.fule"]}, "Did you mean 'import_prices.fuel'"),
        ({"parameters": {"interest_rate": (3, 8)}}, "such as 0.03 and 0.08"),
        ({"parameters": {"demands.warmth": (1.2, float("nan"))}}, "cannot go from 1.2 to nan"),
        ({"change": 20}, "Change"),
        ({"time_limit_s": 0}, "Time limit"),
    ],
)
def test_bad_settings_are_refused(arguments, words):
    with pytest.raises(domes.ScenarioError, match=words):
        domes.sweep(house_plan(), **arguments)


def test_cancelling_keeps_what_is_done():
    texts = []
    study = domes.sweep(
        house_plan(),
        ["import_prices.fuel"],
        reoptimise=True,
        on_progress=lambda share, text: texts.append(text),
        cancelled=lambda: any("2 of 2" in text for text in texts),
    )
    assert costs(study) == {"import_prices.fuel": approx([292, 388])}
    assert study.bars[0].low.reoptimised == NOT_REACHED
    assert "cancelled" in study.notes[0]


def test_regret_and_what_is_stored(tmp_path):
    """Burner and pump cost 340 and 370 as stated, 580 and 370 with dear fuel, and 390 and 495 with dear money."""
    futures = {"=Dear fuel": {"import_prices": {"fuel": 2}}, "Dear money": {"interest_rate": 0.5}}
    study = domes.compare_futures(house_plan(), futures)
    regrets = [[study.regret(plan, future) for future in study.futures] for plan in study.candidates]
    assert regrets == [approx([0, 210, 0]), approx([30, 0, 105]), approx([0, 210, 0])]
    assert (study.safest.future, study.worst_regret(study.safest)) == ("=Dear fuel", approx(105))
    assert [(c.name, c.added) for c in study.choices] == [("burner", approx((10, 0, 10))), ("pump", approx((0, 10, 0)))]
    assert study.built_in_all == []

    write_study(study, tmp_path)
    (stored,) = read_studies(tmp_path, house_plan())
    assert stored.model_dump() == study.model_dump()
    assert [read_candidate(tmp_path, stored, n).annual_cost for n in range(3)] == approx([340, 370, 390])
    assert section(stored).tables[REGRETS].values[1].tolist() == ["=Dear fuel", "30 €", "0 €", "105 €", "105 €"]
    rows = list(csv.DictReader((tmp_path / "what-if" / "futures.csv").read_text(encoding="utf-8").splitlines()))
    assert (rows[1]["future"], float(rows[1]["regret"])) == ("'=Dear fuel", approx(210))
    assert read_studies(tmp_path, replace(house_plan(), capital_cost=1)) == []
    file = tmp_path / "what-if" / "futures.json"
    whole = json.loads(file.read_bytes())
    gap = [candidate | {"outcomes": {}} for candidate in whole["candidates"]]
    for damage in (
        "",
        "[]",
        *(json.dumps(whole | one) for one in ({"format": 2}, {"candidates": []}, {"candidates": gap})),
    ):
        file.write_text(damage)
        assert read_studies(tmp_path, house_plan()) == []


def test_a_plan_that_falls_short_has_no_regret():
    study = domes.compare_futures(house_plan(), {"As stated": {"demands": {"warmth": 1.5}}})
    small, large = study.candidates
    assert (study.regret(small, "As stated"), study.worst_regret(small)) == (None, None)
    assert (study.safest, study.worst_regret(large)) == (large, approx(50))
    assert [(choice.name, choice.added) for choice in study.built_in_all] == [("burner", approx((10, 15)))]


def test_futures_are_checked_and_suggested():
    with pytest.raises(domes.ScenarioError, match=r"(?s)Future B \(demands.warmth\).*Future A \(demands.heat\)"):
        domes.compare_futures(house_plan(), {"A": {"demands": {"heat": 2}}, "B": {"demands": {"warmth": -1}}})
    assert list(suggested_futures(house_plan())) == ["Fuel dearer", "Energy cheaper", "Money dearer", "CO2 dearer"]
