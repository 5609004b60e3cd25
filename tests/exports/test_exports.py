"""Each export, read by a library that did not write it, holds the figures worked out by hand."""

import sqlite3
import subprocess
import sys
import zipfile
from contextlib import closing
from dataclasses import replace
from html.parser import HTMLParser

import h5py
import numpy as np
import pyogrio
import pytest
import shapely
import xarray as xr
from pytest import approx
from python_calamine import CalamineWorkbook

import domes_core
from domes_core.exports import workbook
from domes_core.exports.files import FORMATS
from domes_core.exports.inputs import input_tables
from domes_core.results.what_if import write_study
from domes_core.results.year_check import write_check
from domes_core.scenario.edits.node_edits import changed
from domes_core.views.answer import assumptions
from domes_core.views.tables import in_words
from tests.exports.hand_studies import hand_check, hand_sweep
from tests.hand_plan import COLD, HOUSE, HUB, TANK, bare_plan, hand_plan

PLAN = hand_plan()
CASH_FLOW = "xl/worksheets/sheet2.xml"
"""The only sheet with formulas."""


@pytest.fixture
def written(tmp_path):
    def write(suffix, plan=PLAN, studies=()):
        domes_core.export(plan, path := tmp_path / f"plan{suffix}", studies=studies)
        return path

    return write


def sheets_of(path):
    with CalamineWorkbook.from_path(path) as book:
        return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def columns(rows):
    return {name: list(values) for name, *values in zip(*rows, strict=True)}


def test_the_workbook(written):
    sheets = sheets_of(path := written(".xlsx"))
    summary = {row[0]: row[1] for row in sheets["Summary"]}
    assert [summary[key] for key in ("Annual cost", "Investment", "CO₂")] == approx([PLAN.annual_cost, 123_200, 72.24])
    assert summary["District's net present value"] == approx(179_443, abs=1)
    plants, lines = columns(sheets["Plants"]), columns(sheets["Lines"])
    assert (plants["Node"], plants["Technology"][2]) == ([HUB, HUB, HOUSE], TANK)
    assert (plants["Size"], plants["State"]) == ([100, 100, 120], ["new", "enlarged", "new"])
    assert (lines["From"], lines["Capacity (kW)"]) == ([HOUSE, HUB], [10, 100])
    assert sum(columns(sheets["Costs"])["Annual cost (€)"]) == approx(PLAN.annual_cost)
    hours = columns(sheets["Hourly operation"])
    assert np.dot(hours["Days represented"], hours[f"Power bought at {HUB} (kW)"]) == 180_600
    assert columns(sheets["Hourly lines"])[f"Power sent from {HUB} to {HOUSE} (kW)"] == [10] * 48
    with zipfile.ZipFile(path) as archive:
        assert [name for name in archive.namelist() if b"<f>" in archive.read(name)] == [CASH_FLOW]


def test_a_wide_sheet_goes_on_in_the_next(written, monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_SERIES", 2)
    sheets = sheets_of(written(".xlsx"))
    assert [len(sheets[name][0]) - 3 for name in ("Hourly lines", "Hourly lines 2")] == [2, 1]


def test_the_geopackage(written):
    with closing(sqlite3.connect(written(".gpkg"))) as database:
        plants = database.execute("select node, technology, size, investment_eur from plants").fetchall()
        shape, *line = database.execute("select geom, carrier, capacity_kw, lost_mwh from lines").fetchall()[1]
        assert database.execute("select sum(demand_mwh) from nodes").fetchone() == approx((876,))
        assert database.execute("select distinct srs_id from gpkg_contents").fetchall() == [(4326,)]
    assert plants == [(HUB, "panels", 100, 100_000), (HUB, "chiller", 100, 12_000), (HOUSE, TANK, 120, 1200)]
    assert line == approx([COLD, 100, 87.6])
    header = 8 + 4 * 8  # With its envelope.
    assert list(shapely.from_wkb(shape[header:]).coords) == [(11, 45), (11.001, 45), (11.001, 45.0005)]


def test_the_geojson(written):
    features = pyogrio.read_dataframe(written(".geojson"))
    assert features.annual_cost_eur.sum() == approx(PLAN.capital_cost)
    assert features[features.layer == "plants"].node.tolist() == [HUB, HUB, HOUSE]
    assert [line.coords[0] for line in features[features.layer == "lines"].geometry] == [(11.001, 45.0005), (11, 45)]


def test_the_netcdf(written):
    with h5py.File(path := written(".nc")) as file:
        assert file.attrs["annual_cost"] == approx(PLAN.annual_cost)
        assert file["unit_node"].asstr()[:].tolist() == [HUB, HUB, HOUSE]
        assert file["node_name"].asstr()[:].tolist() == [HUB, "Caffè"]
        assert file["import_kw"][:].sum(axis=(0, 1, 3)) @ file["days_represented"][:] == 180_600
        assert file["output_kw"][:].sum(axis=3)[1, 1].tolist() == [2400, 2400]
        assert file["content_kwh"][0, 364, 12] == 120
    xr.testing.assert_identical(xr.load_dataset(path), domes_core.to_xarray(PLAN))


class Page(HTMLParser):
    def __init__(self, path):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, text):
        self.texts.append(text)


def test_the_report(written):
    page = Page(written(".html"))
    assert {"44.5 k€", "179.4 k€", "4.6 years", "36,120", HUB, HOUSE, COLD, "Assumptions and limits"} <= set(page.texts)
    assert [tag for tag, _ in page.tags if tag in ("script", "img", "link")] == ["script", "script"]
    assert not [found for _, found in page.tags if "src" in found]


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_plan_that_builds_nothing_and_has_control_characters_is_written(written, suffix):
    plan = bare_plan()
    node = plan.scenario.nodes[0].model_copy(update={"name": "a\0\x07b"})
    plan = replace(plan, scenario=plan.scenario.model_copy(update={"name": node.name, "nodes": (node,)}))
    assert written(suffix, plan).stat().st_size > 100


def test_the_report_and_the_workbook_carry_the_studies_and_the_bill(written):
    """100 kW from 6 to 12 degrees C needs DN 80, at 602 EUR a metre."""
    bill = domes_core.bill_of_quantities(PLAN, pipes={COLD: {"supply_c": 6, "return_c": 12}})
    studies = [hand_sweep(PLAN), bill, hand_check(PLAN)]
    page = Page(written(".html", studies=studies))
    assert {"Does it hold all year?", "45.0 k€", "To order", "DN 80", "60,200", f"{HUB} ({HOUSE})"} <= set(page.texts)
    assert any("most: +3,588 €" in text for text in page.texts)
    assert [tag for tag, _ in page.tags if tag in ("script", "img")] == ["script", "script"]
    sheets = sheets_of(path := written(".xlsx", studies=studies))
    cells = [{cell for row in rows for cell in row} for rows in list(sheets.values())[-3:]]
    assert {"DN 80", 60_200, 50_200, HUB} <= cells[0]
    assert {HUB, HOUSE} <= cells[1] and any(cell == pytest.approx(45_000, abs=50) for cell in cells[1])
    assert any("most: +3,588 €" in str(cell) for cell in cells[2])
    with zipfile.ZipFile(path) as archive:
        assert [name for name in archive.namelist() if b"<f>" in archive.read(name)] == [CASH_FLOW]
    lines = pyogrio.read_dataframe(written(".gpkg", studies=studies), layer="lines")
    assert lines[["order_size", "order_investment_eur"]].to_numpy().tolist() == [["NAYY 35 mm²", 0], ["DN 80", 60_200]]


@pytest.mark.parametrize(("study", "words"), [(hand_check(bare_plan()), "of another plan"), ("year", "not a study")])
def test_only_studies_of_the_plan_are_taken(written, study, words):
    with pytest.raises(domes_core.ScenarioError, match=words):
        written(".html", studies=[study])


def test_a_plan_whose_pipes_cannot_be_sized_is_exported_with_the_reason(written):
    networks = PLAN.scenario.networks | {COLD: changed(PLAN.scenario.networks[COLD], pipe={"supply_c": 50})}
    plan = replace(PLAN, scenario=PLAN.scenario.model_copy(update={"networks": networks}))
    assert "would carry nothing" in sheets_of(written(".xlsx", plan))["To order"][1][0]
    assert domes_core.to_geodataframes(plan)["lines"].order_size.tolist() == ["", ""]


def test_the_report_lists_the_tariffs_that_are_stated():
    def shown(plan):
        return {title: in_words(table).to_numpy().tolist() for title, table in input_tables(plan).items() if len(table)}

    scenario, night = PLAN.scenario, {"from_hour": 22, "to_hour": 6, "months": [1, 2], "import_price": 0.125}
    update = {
        "carbon_price": 85.0,
        "carriers": {
            "power": changed(scenario.carriers["power"], periods=[night], peak_charge=90, max_export_kw="ten")
        },
        "nodes": tuple(
            changed(n, tariffs={"power": {"import_price": 0.3, "max_import_kw": 1500}}) for n in scenario.nodes
        ),
        "networks": {"power": changed(scenario.networks["power"], grant_share=0.4)},
    }
    tables = shown(plan := replace(PLAN, scenario=scenario.model_copy(update=update)))
    prices, own, periods, _, networks = tables.values()
    assert prices == [["Power", "0.2", "0.05", "90", "10 on average", "0.4", "0"]]
    assert own == [["Power", f"{HUB}, {HOUSE}", "0.3", "1,500"]]
    assert periods == [["Power", "All", "22:00 to 06:00", "All", "Jan, Feb", "0.125"]]
    assert networks == [["Power", "50", "0", "20", "0", "40"]]
    assert "a carbon price of 85 € a tonne" in " ".join(assumptions(replace(plan, lines=())))
    assert list(shown(PLAN)) == ["Prices", "Technologies", "Networks"]


def test_a_plan_that_fails_its_audit_is_not_written(written, tmp_path):
    with pytest.raises(domes_core.AuditError):
        written(".geojson", replace(PLAN, operating_cost=1.0))
    assert not list(tmp_path.iterdir())


def test_the_command(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", "domes_core", "export", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, check=False)

    empty = run(tmp_path)
    assert (empty.returncode, "There is no plan here" in empty.stderr) == (2, True)
    domes_core.write_plan(PLAN, tmp_path)
    wrong = run(tmp_path, "--out", tmp_path / "a.geojson", "--out", tmp_path / "a.pdf")
    assert (wrong.returncode, ".gpkg" in wrong.stderr, list(tmp_path.glob("a.*"))) == (2, True, [])
    write_check(hand_check(PLAN), tmp_path)
    write_study(hand_sweep(PLAN), tmp_path)
    assert run(tmp_path).returncode == 0
    assert list(sheets_of(tmp_path / "plan.xlsx"))[-3:-1] == ["To order", "Does it hold all year"]
    assert {path.suffix for path in tmp_path.glob("plan.*")} == {".zip", *FORMATS}
