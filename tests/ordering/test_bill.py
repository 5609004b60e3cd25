"""Pipes and cables against published tables and examples, and against cases worked out by hand."""

import math
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from domes_core import ScenarioError, bill_of_quantities
from domes_core.results.plan import Line
from domes_core.scenario.schema import Pipe, Scenario
from domes_core.scenario.sizes import pipes
from domes_core.views import ordering
from tests.hand_plan import COLD, bare_plan, hand_plan

PLAN = hand_plan()
ISOPLUS_KG_S = {
    20: (0.111, 0.139), 25: (0.222, 0.278), 32: (0.472, 0.556), 40: (0.694, 0.833), 50: (1.306, 1.528),
    65: (2.583, 3.056), 80: (4.028, 4.583), 100: (7.917, 9.167), 125: (13.889, 16.111), 150: (22.778, 26.389),
    200: (46.389, 53.611), 250: (83.333, 96.667), 300: (131.111, 151.944), 350: (169.444, 195.833),
    400: (239.444, 277.778), 450: (327.778, 380.556), 500: (436.111, 505.556),
}  # fmt: skip
"""The flows at 60 and 80 Pa/m in isoplus's catalogue of rigid bonded pipes, as RWTH's uesgraphs quotes them."""
PREMANT_W_M_K = (
    0.113, 0.134, 0.145, 0.165, 0.184, 0.207, 0.216, 0.225, 0.260, 0.295, 0.312, 0.304, 0.347, 0.334, 0.346, 0.343,
    0.334,
)  # fmt: skip
"""BRUGG's PREMANT catalogue of 2013, sheet 6.215: one pipe of a buried pair, DN 20 to 500, with foam of 0.026 W/m K."""
KJ_KG = 335.05 - 209.38
"""From 80 to 50 degrees C."""


def plan_of(*lines, network=None, street=None, **parts):
    """Lines of the carrier `x`, each as start, end, kW and metres. They run at their capacity all year."""
    scenario = Scenario.model_validate(
        {
            "format": 1,
            "carriers": {"x": {}, "y": {}},
            "networks": {"x": {"lifetime_years": 20, **(network or {})}},
            "nodes": [{"id": id_, "lon": 0, "lat": 0} for id_ in sorted({end for line in lines for end in line[:2]})],
            "streets": [{"from": a, "to": b, "length_m": m, "lines": {"x": street or {}}} for a, b, _, m in lines],
            **parts,
        }
    )
    none, existing = np.zeros((2, 24)), (street or {}).get("existing_kw", 0)
    built = tuple(Line("x", i, a, b, kw, existing, none + kw, none) for i, (a, b, kw, _) in enumerate(lines))
    return replace(PLAN, scenario=scenario, units=(), lines=built, exchanges=())


def first(table):
    return table.iloc[0].to_dict()


def pumps(*lines):
    return first(bill_of_quantities(plan_of(*lines)).networks)


def test_sizes_agree_with_the_isoplus_table():
    """At 80 Pa/m, each size is full within the table's range of flows, towards its safe end. DN 32 is 0.6 % below."""
    low, high = np.transpose(list(ISOPLUS_KG_S.values()))
    limits = {"max_pressure_drop_pa_m": 80, "max_velocity_m_s": 3}
    full_kg_s = pipes.capacities_kw(Pipe(**limits)) / KJ_KG
    assert all(0.99 * low < full_kg_s) and all(full_kg_s < high)
    plan = plan_of(*(("a", str(i), KJ_KG * 0.99 * kg_s, 1) for i, kg_s in enumerate(low)))
    assert bill_of_quantities(plan, pipes={"x": limits}).lines["dn"].tolist() == list(ISOPLUS_KG_S)


def test_friction_agrees_with_the_worked_example_of_kypipe():
    """Surge Analysis and the Wave Plan Method, problem 0.2: 2 m/s in 300 mm loses 0.0689 m of head in 6 m."""
    flow_kg_s = np.array(2 * 1000 * math.pi * 0.15**2)
    pa_m = pipes.friction_pa_m(flow_kg_s, np.array(0.3), 0.12e-3, pipes.Water(1000, 0, 1e-3))
    assert 6 * pa_m / (1000 * 9.81) == approx(0.0689, rel=0.01)  # It takes Swamee and Jain's fit to Colebrook.


def test_slow_flow_is_laminar():
    """Hagen-Poiseuille: 128 x 0.001 Pa s x 1e-5 m3/s / (pi x 0.02^4) = 2.546 Pa/m."""
    assert pipes.friction_pa_m(np.array([0, 0.01]), np.array(0.02), 5e-5, pipes.Water(1000, 0, 1e-3)) == approx(
        [0, 2.546], rel=1e-3
    )


def test_heat_loss_agrees_with_the_premant_table():
    assert [pipes.conductance_w_m_k(size, 0.026) for size in pipes.SIZES] == approx(PREMANT_W_M_K, rel=0.02)


@pytest.mark.parametrize("pipe", [Pipe(), Pipe(supply_c=6, return_c=12), Pipe(max_pressure_drop_pa_m=0.5)])
def test_the_smallest_size_within_both_limits_is_taken(pipe):
    kw = pipes.capacities_kw(pipe)[:-1]
    plan = plan_of(*(("a", str(i), load, 1) for i, load in enumerate([*kw, *kw * 1.001])), network={"pipe": pipe})
    lines, dn = bill_of_quantities(plan).lines, [size.dn for size in pipes.SIZES]
    assert lines["dn"].tolist() == dn[:-1] + dn[1:]
    use = np.maximum(lines["velocity_m_s"] / 2, lines["pressure_drop_pa_m"] / pipe.max_pressure_drop_pa_m)
    assert use.max() <= 1 + 1e-6
    assert sum(use[: len(kw)] < 0.9999) <= 1  # Friction leaps where the flow turns turbulent.


def test_a_pipe_by_hand():
    """1,256.7 kW is 10 kg/s, which in DN 100 runs at 1.142 m/s (80 C) and 1.124 m/s (50 C).

    Re is 335,800 and 217,300, so f is 0.01787 and 0.01851, and friction 105.8 and 107.7 Pa/m. Over 500 m and with
    fittings that is 128.1 kPa, and 178.1 with the substation. Pumps: 10 / 988 m3/s x 178.1 kPa / 0.7 = 2.576 kW.
    Loss: 0.225 W/m K x (70 + 40) K x 500 m x 8,760 h = 108.4 MWh. The model: 1 % of 1,256.7 kW x 8,760 h = 110.1 MWh.
    """
    network = {"cost_per_m": 100, "loss_per_m": 2e-5, "grant_share": 0.5, "pipe": {"insulation_w_m_k": 0.026}}
    bill = bill_of_quantities(plan_of(("a", "b", 10 * KJ_KG, 500), network=network, street={"cost_factor": 2}))
    line, total = first(bill.lines), first(bill.networks)
    assert (line["size"], line["runs"], line["laid_m"]) == ("DN 100", 1, 1000)
    assert [line["velocity_m_s"], line["pressure_drop_pa_m"]] == approx([1.142, 107.7], rel=2e-3)
    assert [total["pump_kw"], total["pump_mwh"], total["pump_head_bar"]] == approx([2.576, 22.56, 1.781], rel=2e-3)
    assert [total["lost_mwh"], total["model_lost_mwh"]] == [approx(108.4, rel=0.01), approx(110.1, rel=1e-3)]
    assert [total["investment_eur"], total["model_investment_eur"]] == approx([2 * 500 * 670, 2 * 500 * 100])
    assert [total["annual_cost_eur"], total["model_annual_cost_eur"]] == approx([26_881, 4012], abs=1)


def test_a_cooling_pipe_gains_heat():
    """250 kW over 6 K is 9.9 kg/s, so DN 100. It gains 0.225 W/m K x (9 + 3) K x 500 m x 8,760 h = 11.83 MWh."""
    terms = {"supply_c": 6, "return_c": 12, "ground_c": 15, "insulation_w_m_k": 0.026}
    bill = bill_of_quantities(plan_of(("a", "b", 250, 500)), pipes={"x": terms})
    assert (first(bill.lines)["size"], first(bill.lines)["lost_mwh"]) == ("DN 100", approx(11.83, rel=0.01))
    assert "gain 12 MWh of heat" in ordering.findings(bill)[0]


def test_the_pumps_overcome_the_worst_path_alone():
    """Each 500 m of the pipe worked out above loses 1.281 bar."""
    kw = 10 * KJ_KG
    forked = pumps(("c", "d", kw, 250), ("a", "b", kw, 500), ("a", "c", kw, 750))
    assert [forked["pump_head_bar"], forked["pump_kw"]] == approx([3.062, 20 / 988 * 306.2 / 0.7], rel=2e-3)
    two_plants = pumps(("a", "b", kw, 500), ("c", "b", kw, 1000))
    assert two_plants["pump_kw"] == approx(10 / 988 * (178.1 + 306.2) / 0.7, rel=2e-3)
    ring = pumps(("a", "b", kw, 500), ("b", "c", kw, 500), ("a", "c", kw, 100))
    assert ring["pump_head_bar"] == approx(3.062, rel=2e-3)


def test_flow_that_only_goes_round_is_not_pumped():
    kw = 10 * KJ_KG
    circle = pumps(("a", "b", kw, 500), ("b", "c", 7, 9), ("c", "d", 7, 9), ("d", "b", 7, 9), ("a", "e", 3, 9),
                   ("e", "a", 3, 9))  # fmt: skip
    assert circle["pump_kw"] == approx(2.576, rel=2e-3)


def test_pumping_follows_the_hours_and_the_days_they_stand_for():
    plan = plan_of(("a", "b", 10 * KJ_KG, 500), network={"bidirectional": True})
    line, mornings = plan.lines[0], np.outer([1, 0], np.arange(24) < 12)
    line = replace(line, forward_kw=0 * mornings, backward_kw=line.forward_kw * mornings)
    total = first(bill_of_quantities(replace(plan, lines=(line,)), pipes={"x": {}}).networks)
    assert total["pump_mwh"] == approx(2.576 * 65 * 12 / 1e3, rel=2e-3)


def test_cables_by_hand():
    """100 kW at 0.4 kV and 0.95 is 151.9 A: too much for 50 mm2. Over 100 m, 95 mm2 drops 1.732 x 151.9 A x
    (0.032 x 0.95 + 0.0082 x 0.312) ohm = 8.67 V, or 2.17 %, and loses 3 x 151.9^2 x 0.032 = 2.216 kW.

    Over 200 m, 120 mm2 would drop 3.49 %, and 150 mm2 drops 2.90 %. 600 kW is 912 A, which needs three runs of 304 A.
    """
    plan = plan_of(("a", "b", 100, 100), ("b", "c", 100, 200), ("a", "d", 600, 10), network={"cable": {}})
    bill = bill_of_quantities(plan)
    lines = bill.lines
    assert (lines["cross_section_mm2"].tolist(), lines["runs"].tolist()) == ([95, 150, 185], [1, 1, 3])
    assert lines["current_a"].tolist() == approx([151.9, 151.9, 303.9], rel=1e-3)
    assert lines["voltage_drop_percent"][:2].tolist() == approx([2.17, 2.90], rel=2e-3)
    assert lines["lost_mwh"][[0, 2]].tolist() == approx([2.216 * 8.76, 3 * 3 * 303.9**2 * 0.00164 * 8.76e-3], rel=1e-3)
    assert lines["investment_eur"].tolist() == approx([100 * 96.7, 200 * 100, 10 * (91 + 3 * 11.1)])
    assert first(bill.networks)["path_drop_percent"] == approx(5.07, rel=2e-3)
    assert ordering.sizes_in_words(bill)[2] == "3 \N{MULTIPLICATION SIGN} NAYY 185 mm²"


def test_a_long_chain_is_warned_of_or_assumed_to_have_thicker_cables():
    """Each link drops 2.17 % in 95 mm2, and 1.75 % in 120 mm2."""
    chain = [(str(i), str(i + 1), 100, 100) for i in range(5)]
    stated = [bill_of_quantities(plan_of(*chain[:n], network={"cable": {}})) for n in (4, 5)]
    assumed = bill_of_quantities(plan_of(*chain, network={"bidirectional": True}))
    assert [len(ordering.warnings(bill)) for bill in (*stated, assumed)] == [0, 1, 0]
    assert set(assumed.lines["cross_section_mm2"]) == {120}


def test_from_nothing_to_hundreds_of_megawatts():
    """DN 500 at 2 m/s carries 47.1 MW, and DN 450 37.9. At 20 kV, 400 mm2 carries 17.6 MW, and 300 mm2 15.5."""
    plan = plan_of(("a", "b", 0, 10), ("a", "c", 1e-3, 0), ("a", "d", 300_000, 10))
    as_pipes, as_cables = (bill_of_quantities(plan, **{kind: {"x": {}}}) for kind in ("pipes", "cables"))
    assert as_pipes.lines[["dn", "runs", "laid_m"]].to_numpy().tolist() == [[20, 1, 20], [20, 1, 0], [500, 7, 140]]
    assert as_cables.lines[["cross_section_mm2", "runs"]].to_numpy().tolist() == [[50, 1], [50, 1], [400, 18]]
    for bill in (as_pipes, as_cables):
        assert bill.lines["investment_eur"][1] == bill.lines["lost_mwh"][1] == 0
        assert "nan" not in " ".join(ordering.findings(bill))


def test_the_totals_keep_new_apart_from_what_exists():
    plan = plan_of(
        ("a", "b", 1200, 1), ("a", "c", 1200, 20), ("a", "d", 1200, 300), ("a", "e", 5, 40), ("a", "f", 6, 7)
    )
    lines = (replace(plan.lines[0], existing_kw=1200), replace(plan.lines[1], existing_kw=9), *plan.lines[2:])
    sizes = bill_of_quantities(replace(plan, lines=lines)).sizes.drop(columns=["carrier", "kind"])
    assert sizes.to_numpy().tolist() == [
        ["new", "DN 20", 2, 47, 94, 47 * 390],
        ["new", "DN 100", 1, 300, 600, 300 * 670],
        ["enlarged", "DN 100", 1, 20, 40, 20 * 670],
        ["existing", "DN 100", 1, 1, 2, 0],
    ]


def test_a_plan_without_lines_has_nothing_to_order():
    bill = bill_of_quantities(bare_plan())
    assert [len(bill.lines), len(bill.sizes), len(bill.networks)] == [0, 0, 0]
    assert "no lines" in ordering.section(bill).paragraphs[0]


def plant(takes, makes, **carnot):
    correction = {"carnot": {"supply_c": 6, "source_c": 30, **carnot}} if carnot else 1
    outputs = {makes: {"slope": 1, "correction": correction}}
    spec = {"kind": "converter", "input": takes, "outputs": outputs, "rated_on": makes}
    return {"technologies": {"plant": spec | {"lifetime_years": 1, "cost_per_size": 0}}}


@pytest.mark.parametrize(
    ("kw", "parts", "words"),
    [
        (100, {}, "assumed to run in hot-water pipes, because its network is one-way: 80 °C"),
        (100, {"network": {"bidirectional": True}}, "cables, because its network is two-way: 0.4 kV"),
        (5000, {"network": {"bidirectional": True}}, "two-way: 10 kV"),
        (
            100,
            {"network": {"bidirectional": True}, **plant("y", "x", cooling=False)},
            "hot-water pipes, because a heat",
        ),
        (100, plant("y", "x", cooling=True), "chilled-water pipes, because a chiller can make it: 6 °C"),
        (100, plant("x", "y", cooling=True), "cables, because it can drive"),
        (100, plant("x", "y"), "assumed to be a fuel"),
        (5000, {"network": {"cable": {}}}, "X runs in three-phase cables: 0.4 kV"),
    ],
)
def test_what_a_network_is_taken_for_is_said(kw, parts, words):
    paragraphs = ordering.section(bill_of_quantities(plan_of(("a", "b", kw, 50), **parts))).paragraphs
    assert words in " ".join(paragraphs)
    assert any("--pipe" in text for text in paragraphs) == ("runs in" not in words)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"pipes": {COLD: {"supply_c": 50}}}, "both at 50 °C, so the water would carry nothing"),
        ({"pipes": {COLD: {"supply_c": "warm"}}}, "pipe.supply_c.: This value cannot be used"),
        ({"pipes": {COLD: {"suply_c": 70}}}, "Did you mean 'supply_c'"),
        ({"pipes": {COLD: {"roughness_mm": 100}}}, "Give 0 to 5"),
        ({"cables": {"power": {"voltage_kv": 400}}}, "Give 0.1 to 36"),
        ({"cables": {"powr": {}}}, "Did you mean 'power'"),
        ({"cables": {"power": {}}, "pipes": {"power": {}}}, "as pipes and as cables"),
    ],
)
def test_terms_that_cannot_be_used_are_refused(arguments, words):
    with pytest.raises(ScenarioError, match=words):
        bill_of_quantities(PLAN, **arguments)
