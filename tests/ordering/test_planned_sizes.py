"""A plan with standard sizes in its bill, its tables and its files. `tests/pipe_cases.py` has the table."""

import io
import json

import pytest
from openpyxl import load_workbook

import domes_core
from domes_core.exports import files
from domes_core.results import energy
from domes_core.results.comparison import changes, replacement
from domes_core.results.costs import investment
from domes_core.results.economics import delivered_costs
from domes_core.scenario.edits.catalogue_edits import update
from domes_core.scenario.edits.network_edits import use_standard_sizes
from domes_core.scenario.schema import Cable
from domes_core.ui.compare.compare_scene import difference_table
from domes_core.ui.results import plan_map
from domes_core.views import flows, ordering, tables
from domes_core.views.answer import answer
from tests.cases import POWER, needs, solved
from tests.pipe_cases import one_street, piped, with_substations

TWO_LARGE = "2 \N{MULTIPLICATION SIGN} L"


@pytest.fixture(scope="module")
def plan():
    """b's 5 kW and 1 of loss take an S. With a's 50 and 6 of loss, 62 take two L. The pumps then draw 6.2 kW."""
    network = {
        "surfaces": {"paved": 4},
        "service": {"fixed_cost": 30, "cost_factor": 0.5},
        "pumps": {"carrier": "power", "share": 0.1},
    }
    users = {"a": 50, "b": {"demand": needs("heat", 5) | needs("power", 2)}}
    return solved(piped(users, [("hub", "a", 100, {"surface": "paved"}), ("a", "b", 100)], network, POWER))


def test_the_plan_and_its_bill_agree_in_sizes_investment_loss_and_pumping(plan):
    bill = domes_core.bill_of_quantities(plan, pipes={"heat": {"supply_c": 60}})
    assert ordering.sizes_in_words(bill) == [TWO_LARGE, "S"]
    assert list(bill.lines["investment_eur"]) == [2 * 300 + 400, 50 + 30]
    assert list(bill.sizes["size"]) == ["S", "L"]
    (network,) = bill.networks.to_dict("records")
    assert network["investment_eur"] == network["annual_cost_eur"] == investment(plan) == 1080
    assert network["lost_mwh"] == pytest.approx(7 * 8.76) == energy.network_use(plan)["heat"].lost_kwh / 1e3
    assert (network["pump_kw"], network["pump_mwh"]) == pytest.approx((6.2, 6.2 * 8.76))
    section = ordering.section(bill)
    assert ordering.AGAINST_MODEL not in section.tables
    assert not any(word in " ".join(section.paragraphs) for word in ("linear", "nan", "°C"))


def test_a_standard_pipe_or_cable_shows_its_flow_in_the_peak_hour():
    pipes = domes_core.bill_of_quantities(solved(use_standard_sizes(one_street(100), "heat")))
    (line,) = pipes.lines.to_dict("records")
    sent_kw = 100 + line["lost_mwh"] / 8.76
    assert (line["size"], line["investment_eur"]) == ("DN 40", 46400)
    assert line["velocity_m_s"] == pytest.approx(sent_kw / 125.67 / 971.8 / 1.3789e-3, rel=1e-3)  # kJ/kg, kg/m³, m².
    assert "is an estimate, and not in the plan's cost" in ordering.findings(pipes)[0]
    cables = domes_core.bill_of_quantities(solved(use_standard_sizes(one_street(50), "heat", Cable())))
    (line,) = cables.lines.to_dict("records")
    assert (line["size"], line["current_a"]) == ("NAYY 35 mm²", pytest.approx(50 / 3**0.5 / 0.4 / 0.95))
    assert cables.networks["path_drop_percent"][0] == pytest.approx(line["voltage_drop_percent"])


def test_the_bill_of_linear_lines_adds_surfaces_and_service_lines_and_names_the_plans_pumps(plan):
    bill = domes_core.bill_of_quantities(solved(update(plan.scenario, "networks", "heat", sizes=(), cost_per_m=1)))
    assert list(bill.lines["investment_eur"]) == [100 * (430 + 4), 100 * 390 / 2 + 30]  # DN 32 and DN 20.
    assert list(ordering.against_model(bill)["Linear model"])[-1] == pytest.approx(5.5 * 8.76)


def test_pumps_are_in_the_balance_and_the_network_bears_their_cost(plan):
    terms = energy.balance(plan)
    assert {f.kind: f.kw.max() for f in terms if f.carrier == "power"} == pytest.approx(
        {"bought": 8.2, "demand": 2, "pumps": 6.2}
    )
    heat_eur = 1080 + 62 * 24 + 6.2 * 72
    assert delivered_costs(plan) == pytest.approx({"heat": heat_eur / 55 / 8760, "power": 72 / 8760})
    assert "Network pumps<br>54 MWh" in flows.sankey(plan, terms).data[0].node.label
    assert tables.indicators(plan)["Networks"]["pump_mwh"][0] == pytest.approx(6.2 * 8.76)


def test_a_lines_size_is_on_the_map_and_in_every_export(plan):
    assert f"Heat: {TWO_LARGE}, 80 kW, new" in plan_map.scene(plan, ["heat"], True)["streets"][0]["rows"]
    assert plan_map.street_details(plan, 1)[1]["Heat line, 100 m"][0] == "S, 10 kW, new, for 80 €"
    arrays = domes_core.to_xarray(plan)
    assert (list(arrays.line_size), list(arrays.line_runs)) == (["L", "S"], [2, 1])
    features = json.loads(files.contents(plan, ".geojson", []))["features"]
    assert [(f["properties"]["size"], f["properties"]["runs"]) for f in features[-2:]] == [("L", 2), ("S", 1)]
    book = load_workbook(io.BytesIO(files.contents(plan, ".xlsx", [])))
    assert [row[5:7] for row in book["Lines"].values] == [("Size", "Runs"), ("L", 2), ("S", 1)]
    assert list(book["Standard sizes"].values)[3] == ("heat", "L", 3, 40, 30)
    report = files.contents(plan, ".html", []).decode()
    assert all(words in report for words in (f"{TWO_LARGE}, 80 kW", "Standard sizes", "Surface: paved"))
    assert all(files.contents(plan, suffix, []) for suffix in (".gpkg", ".nc"))


def test_compare_names_the_sizes_and_values_what_exists_at_its_own_size():
    small, large = (solved(one_street(kw, {"lines": {"heat": {"existing_kw": 8}}})) for kw in (5, 30))
    assert replacement(small).value == replacement(large).value == 100
    table = difference_table(small.scenario, large.scenario, changes(small, large))
    assert (table["A"][-1], table["B"][-1]) == ("S, 10 kW", "L, 40 kW")


def test_substations_are_counted_and_their_heat_is_not_counted_twice():
    plan = solved(with_substations({"a": (9, {}), "b": (8, {})}, [("hub", "a", 100), ("a", "b", 100)]))
    assert ", 200 m of mains lines and a substation in 2 buildings." in answer(plan).sentences
    assert "of substation" not in answer(plan).sentences
    assert delivered_costs(plan) == pytest.approx({"heat": (300 + 27 + 20 * 24) / 17 / 8760})
    assert tables.indicators(plan)["Networks"]["delivered_mwh"][0] == pytest.approx(17 * 8.76)
