"""Out to Excel and back, with the edits that a planner makes there."""

import datetime

import pytest

from domes_core.errors import ScenarioError
from domes_core.importers.workbook.read import read_workbook
from domes_core.importers.workbook.write import words_of
from domes_core.scenario.edits import catalogue_edits, node_edits
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import (
    Cable,
    Carrier,
    Connection,
    Period,
    Pipe,
    Renewable,
    Route,
    Scenario,
    ServiceLine,
    Tariff,
)
from tests.full_district import full_district
from tests.importers.workbook.book import Book


@pytest.mark.parametrize("example", EXAMPLES)
def test_an_example_comes_back_as_it_was(example):
    scenario = read_draft(EXAMPLES[example])
    back, changes = Book(scenario).read()
    assert back == scenario
    assert all(change.endswith("no change.") for change in changes)


def test_awkward_values_come_back_as_they_were_and_text_is_no_formula(town):
    odd = node_edits.change_id(town, "B1", "007")
    odd = node_edits.changed(
        odd, carriers=odd.carriers | {"a.b, c": Carrier(import_price=0.1 + 0.2), "cold": Carrier(export_price=0)}
    )
    odd = node_edits.update_nodes(odd, ["007"], name="=1+1", exchange=("a.b, c",), connections={"cold": Connection()})
    odd = node_edits.update_nodes(odd, ["B2"], name=" bell\x07")
    odd = node_edits.update_streets(
        odd, [0], path=[(9.85 + i / 3e7, 50.27) for i in range(2000)], lines={"heat": Route()}
    )
    book = Book(odd)
    assert (book.book["Buildings"]["B3"].value, book.book["Buildings"]["B3"].data_type) == ("=1+1", "s")
    assert book.read()[0] == odd


def test_edits_are_taken_and_counted(town):
    book = Book(town)
    book.put("Buildings", 3, "demand.heat.annual_mwh", "12,5")
    book.put("Buildings", 4, "technologies.pv.max_size", None)
    book.put("Buildings", 4, "technologies.battery.max_size", 20)
    book.put("Buildings", 4, "technologies.battery.build", "Forced")
    for key, value in {"id": 17, "lat": 50.271, "lon": 9.851}.items():
        book.put("Buildings", 40, key, value)
    book.put("Streets", 30, "from", 17)
    book.put("Streets", 30, "to", "B1")
    book.book["Streets"].delete_rows(3)
    book.put("Technologies", 5, "outputs.heat.slope", 0.95)
    del book.book["Networks"]
    edited, changes = book.read()
    bakery, school = edited.nodes[:2]
    assert (bakery.demand["heat"].annual_mwh, bakery.demand["heat"].estimated) == (12.5, False)
    assert bakery.demand["electricity"].estimated
    assert ("pv" in school.technologies, school.technologies["battery"].build) == (False, "forced")
    assert (edited.nodes[-1].id, edited.streets[-1].start, edited.streets[:-1]) == ("17", "17", town.streets[1:])
    assert edited.technologies["boiler"].outputs["heat"].slope == 0.95
    assert (edited.networks, edited.weather) == (town.networks, town.weather)
    assert [change.partition("; ")[2] for change in changes[:4]] == [
        "2 changed, 1 added.",
        "1 added, 1 removed.",
        "1 changed.",
        "no change.",
    ]


def test_every_field_comes_back_and_so_does_a_part_that_has_only_defaults():
    full = catalogue_edits.set_inputs(full_district(), "pump", ["electricity"])  # A cell has no list of one.
    plain = catalogue_edits.update(full, "networks", "heat", pipe=Pipe())
    plain = catalogue_edits.update(plain, "networks", "electricity", cable=Cable())
    plain = catalogue_edits.update(plain, "carriers", "gas", periods=[Period(from_hour=hour) for hour in range(12)])
    for scenario in (full, plain):
        back, changes = Book(scenario).read()
        assert back == scenario
        assert all(change.endswith("no change.") for change in changes)


def test_periods_and_a_node_s_tariff_can_be_typed():
    book = Book(full_district())
    for key in ("from_hour", "to_hour", "days", "months", "import_price", "export_price"):
        book.put("Carriers", 3, f"periods.1.{key}", None)
    for key, value in {"days": "Weekends", "months": 7, "import_price": "0,2"}.items():
        book.put("Carriers", 3, f"periods.3.{key}", value)
    book.put("Buildings", 4, "tariffs.gas.periods.1.months", "Jan-Feb; 3")
    book.put("Buildings", 4, "tariffs.gas.max_import_kw", "load")
    book.put("Technologies", 6, "outputs.cooling.correction.carnot.cooling", "no")
    edited, _ = book.read()
    night, july = (
        Period(from_hour=22, to_hour=6, import_price=0.09),
        Period(days="weekends", months=[7], import_price=0.2),
    )
    assert edited.carriers["electricity"].periods == (night, july)
    assert edited.nodes[1].tariffs == {"gas": Tariff(max_import_kw="load", periods=[Period(months=[1, 2, 3])])}
    assert not edited.technologies["fridge"].outputs["cooling"].correction.carnot.cooling


def test_who_connects_and_surfaces_can_be_typed_and_the_sizes_stay():
    scenario = catalogue_edits.update(full_district(), "networks", "cooling", service=ServiceLine())
    book = Book(scenario)
    book.put("Buildings", 4, "connect.heat", "May")
    book.put("Streets", 3, "surface", None)
    book.put("Streets", 3, "service", "no")
    book.put("Networks", 5, "lifetime_years", 35)
    edited, _ = book.read()
    assert (edited.nodes[1].connect, edited.streets[0].surface, edited.streets[0].service) == (
        {"heat": "may"},
        "",
        False,
    )
    assert edited.networks == catalogue_edits.update(scenario, "networks", "cooling", lifetime_years=35).networks


def test_a_future_loses_its_factor_on_a_row_that_is_deleted():
    book = Book(
        node_edits.update_nodes(
            node_edits.set_route(full_district(), [0], "heat", **vars(Route())), ["home"], connect={}
        )
    )
    book.book["Networks"].delete_rows(4)
    edited, changes = book.read()
    assert (edited.futures["Dear"].network_costs, edited.futures["Dear"].demands) == ({}, {"heat": 0.9})
    assert "Futures: the factors on heat go, since it is no longer among the networks." in changes


def test_a_workbook_from_before_tariffs_is_read():
    scenario = read_draft(EXAMPLES["padova"])
    book = Book(scenario, recorded=False)
    for sheet in book.book:
        for cell in reversed(sheet[2]):
            if str(cell.value).startswith(("periods.", "peak_charge", "max_import_kw", "max_export_kw", "grant_share")):
                sheet.delete_cols(cell.column)
    assert book.read()[0] == scenario


FAULTS = [
    ("Buildings", 3, "demand.heat.annual_mwh", -5, "0 or more"),
    ("Buildings", 3, "demand.heat.profile", "hotl_heat", "Did you mean 'hotel_heat'"),
    ("Buildings", 4, "lat", None, "latitude is missing"),
    ("Buildings", 4, "floor_area_m2", "1,234", "could be 1234 or 1.234"),
    ("Buildings", 4, "roof_area_m2", datetime.date(2024, 5, 1), "date"),
    ("Buildings", 4, "technologies.boiler.max_size", "=2*3", "no value yet"),
    ("Buildings", 3, "technologies.boilr.max_size", 5, "no technology 'boilr'"),
    ("Buildings", 3, "technologies.pv.existing_size", 500, "above the largest"),
    ("Buildings", 3, "name", "#REF!", "error #REF!"),
    ("Buildings", 30, "id", "B1", "also in row 3"),
    ("Streets", 3, "to", "nowhere", "no node 'nowhere'"),
    ("Streets", 4, "path", "here and there", "no valid path"),
    ("Streets", 5, "length_m", True, "a number"),
    ("Technologies", 3, "cost_per_size", "cheap", "a number"),
    ("Technologies", 5, "outputs.heat.slope", -1, "0 or more"),
    ("Carriers", 3, "import_price", "tariff", "no column of numbers"),
    ("Networks", 3, "lifetime_years", 0, "more than 0"),
    ("Carriers", 4, "periods.3.to_hour", 25, "1 to 24"),
    ("Carriers", 4, "periods.7.months", "winter", "1 to 12"),
    ("Carriers", 5, "periods.night.to_hour", 6, "Number the periods"),
    ("Buildings", 5, "tariffs.gas.periods.2.days", "Mondays", "'weekdays'"),
    ("Networks", 3, "pipe.return_c", "cold", "a number"),
]


def test_all_faults_are_named_at_once_by_sheet_and_cell(town):
    book = Book(town)
    expected = {book.put(*edit): words for *edit, words in FAULTS}
    with pytest.raises(ScenarioError) as raised:
        book.read()
    found = {fault.place: str(fault) for fault in raised.value.faults}
    assert found.keys() == expected.keys()
    assert [place for place, words in expected.items() if words not in found[place]] == []


def test_a_file_that_is_no_workbook_of_ours_is_refused(town):
    with pytest.raises(ScenarioError, match=r"no \.xlsx file"):
        read_workbook(b"id,lat\n", "a.xlsx", town)
    book = Book(town)
    book.book["Streets"].delete_rows(2)
    with pytest.raises(ScenarioError, match="Sheet Streets, cell A2: The row of keys"):
        book.read()
    book.book["About"]["B1"] = 2
    with pytest.raises(ScenarioError, match="format 2 is unknown"):
        book.read()


def test_only_a_plant_that_is_rated_at_its_peak_is_headed_kwp():
    source = Renewable(kind="renewable", output="heat", availability=1.0, cost_per_size=1, lifetime_years=20)
    plants = {"waste": source, "sun": source.model_copy(update={"availability": "pv_yield"})}
    scenario = Scenario(format=1, technologies=plants)
    assert ["kWp" in words_of(scenario, ("technologies", name, "max_size")) for name in plants] == [False, True]
