"""The check refuses paths whose stages are each a sound plan, and a path opens again from its files."""

import csv
import json
import subprocess
import sys
from pathlib import Path

import geopandas as gpd
import pytest

import domes_core
from domes_core.commands.exporting import export
from domes_core.commands.pathway import staged_business
from domes_core.errors import AuditError, ScenarioError
from domes_core.results.pathway.check import check_pathway
from domes_core.results.pathway.path import Pathway
from domes_core.scenario.edits import node_edits, stage_edits
from domes_core.scenario.edits.catalogue_edits import rename_carrier
from domes_core.scenario.files.load_save import save_scenario
from domes_core.scenario.stages import at_stage, stage_faults
from domes_core.studies.pathway.handover import next_scenario
from tests.cases import allows, converter, hours, house, needs, solved
from tests.studies.pathway.districts import home, street_case, whole

SCENARIO = street_case(
    {"a": home(2029), "b": home(2039)}, [("hub", "a", 100), ("b", "a", 100)], [{"year": 2030}, {"year": 2040}]
)


@pytest.fixture(scope="module")
def path():
    return whole(SCENARIO)


def site(node, name, **changes):
    return lambda scenario: node_edits.set_site(scenario, [node], name, **changes)


def first_street(**changes):
    return lambda scenario: node_edits.set_route(scenario, [0], "mains", **changes)


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (site("b", "boiler", existing_size=10), "boiler at node b in 2040: it has outlived its last year"),
        (site("a", "substation", existing_size=0), "substation at node a in 2040: what stands there is paid for again"),
        (site("a", "substation", existing_size=50), "more is said to exist than was built"),
        (site("a", "substation", until_year=2100), "its last year has changed"),
        (first_street(existing_kw=0, build="allowed"), "hub-a in 2040: it is laid and paid for a second time"),
        (first_street(existing_kw=10), "hub-a in 2040: it is not the size that was laid"),
        (first_street(existing_kw=0), "hub-a in 2040: it has vanished"),
        (lambda scenario: node_edits.set_route(scenario, [1], "mains", existing_kw=10), "it was never laid"),
        (lambda scenario: node_edits.changed(scenario, carbon_price=1), "not for this stage's figures"),
    ],
)
def test_the_check_holds_the_stages_together(path, edit, words):
    second = solved(edit(next_scenario(SCENARIO, path.plans[:1])))
    with pytest.raises(AuditError, match=words):
        check_pathway(Pathway(SCENARIO, (path.plans[0], second)))


def test_a_plant_may_not_vanish_nor_a_limit_be_passed(path):
    first = solved(node_edits.set_route(at_stage(SCENARIO, SCENARIO.stages[0]), [0], "mains", build="forbidden"))
    with pytest.raises(AuditError, match="pump at node a in 2040: it has vanished"):
        check_pathway(Pathway(SCENARIO, (first, solved(at_stage(SCENARIO, SCENARIO.stages[1])))))
    for key, limit in (("max_new_line_m", 99), ("max_investment", 11_999)):
        with pytest.raises(AuditError, match=f"{key} in 2030"):
            check_pathway(Pathway(stage_edits.update_stage(SCENARIO, 2030, **{key: limit}), path.plans))


def test_the_command_writes_a_result_for_each_stage(tmp_path):
    save_scenario(SCENARIO, tmp_path / "d.yaml")
    command = [sys.executable, "-m", "domes_core", "pathway", "d.yaml", "--out", "out", "--workers", "1"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert "Discounted cost: 63,000 EUR" in done.stdout
    rows = list(csv.DictReader((tmp_path / "out" / "pathway.csv").read_text().splitlines()))
    assert list(rows[0])[:4] == ["year", "investment", "annual_cost", "co2_t"]
    assert [float(row["investment"]) for row in rows] == pytest.approx([12_000, 10_000])
    last = json.loads((tmp_path / "out" / "2040" / "summary.json").read_text())
    assert last["annual_cost"] == float(rows[1]["annual_cost"]) == pytest.approx(2900)
    assert float(rows[1]["carried_cost"]) == pytest.approx(600)
    assert {(line["from"], line["size"]) for line in last["lines"]} == {("hub", "big"), ("a", "small")}
    assert domes_core.read_pathway(tmp_path / "out").discounted_cost == pytest.approx(63_000)


def test_a_new_path_replaces_the_old_stages_and_a_damaged_one_is_refused(path, tmp_path):
    domes_core.write_pathway(path, tmp_path)
    domes_core.write_pathway(Pathway(stage_edits.remove_stage(SCENARIO, 2040), path.plans[:1]), tmp_path)
    assert not (tmp_path / "2040").exists() and domes_core.read_pathway(tmp_path).years == (2030,)
    for text, words in (("[]", "cannot be read"), ('{"format": 2, "notes": []}', "later version")):
        (tmp_path / "pathway.json").write_text(text)
        with pytest.raises(ScenarioError, match=words):
            domes_core.read_pathway(tmp_path)


def test_the_default_stages_and_a_renamed_carrier():
    staged = stage_edits.with_default_stages(rename_carrier(SCENARIO, "mains", "district_heat"))
    staged = rename_carrier(rename_carrier(staged, "power", "grid"), "district_heat", "mains")
    assert [(s.year, s.co2_factors["grid"], s.min_renewable_shares["mains"]) for s in staged.stages] == [
        (2030, 0.75, 0.65), (2035, 0.5, 0.65), (2040, 0.25, 0.8), (2045, 0, 1),
    ]  # fmt: skip
    assert list(stage_faults(staged)) == []


def test_the_operator_invests_and_sells_stage_by_stage(path, tmp_path):
    """12,000 and 10,000 for pipes, of which 5,000 are left. A home takes 87,600 kWh, whose chips cost 1,200."""
    domes_core.write_pathway(path, tmp_path)
    staged_business(tmp_path, {"price": 2000 / 87_600})
    case = json.loads((tmp_path / "business.json").read_text())
    assert case["cash_flow"] == pytest.approx([-12_000, *[800] * 9, 800 - 10_000, *[1600] * 9, 1600 + 5000])
    assert (case["investment"], case["sold_kwh"], case["npv"]) == pytest.approx((22_000, 175_200, 7000))
    assert case["break_even_price"] == pytest.approx((17_000 + 30 * 1200) / (30 * 87_600))
    with pytest.raises(ScenarioError, match="Leave out years"):
        staged_business(tmp_path, {"years": 30})


def test_the_report_has_the_roadmap_and_the_map_layers_their_years(path, tmp_path):
    domes_core.write_pathway(path, tmp_path)
    export(tmp_path)
    report = (tmp_path / "plan.html").read_text(encoding="utf-8")
    assert "<h2>Roadmap</h2>" in report and "Mains line: 100 m" in report and "Boiler: gone at 1 site" in report
    lines, nodes = (gpd.read_file(tmp_path / "plan.gpkg", layer=layer) for layer in ("lines", "nodes"))
    assert dict(zip(lines["to_node"], lines["year"], strict=True)) == {"a": 2030, "b": 2040}
    assert list(nodes["connected_year"].fillna(0)) == list(nodes["year"].fillna(0)) == [0, 2030, 2040]
    with pytest.raises(ScenarioError, match="none of its stages"):
        domes_core.export(solved(SCENARIO), tmp_path / "other.html", studies=[path])


def test_a_pathway_that_was_stored_in_format_1_opens():
    stored = domes_core.read_pathway(Path(__file__).parent / "format_1")
    assert (stored.years, stored.discounted_cost) == ((2030, 2040), pytest.approx(63_000))


def test_hourly_prices_and_emissions_are_scaled_and_stored(tmp_path):
    scenario = house(
        {"boiler": converter("gas", "heat", lifetime_years=20)},
        needs("heat", 10),
        allowed=allows(boiler=20),
        columns={"price": hours((0, 12, 1 / 7), rest=1 / 30)},
        carriers={"gas": {"import_price": "price", "import_co2": "price", "everywhere": True}, "heat": {}},
        stages=[{"year": 2030}, {"year": 2040, "import_prices": {"gas": 1.1}, "co2_factors": {"gas": 0.3}}],
    )
    domes_core.write_pathway(whole(scenario), tmp_path)
    first, second = domes_core.read_pathway(tmp_path).plans
    assert (second.operating_cost / first.operating_cost, second.co2_t / first.co2_t) == pytest.approx((1.1, 0.3))
