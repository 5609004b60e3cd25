"""A workbook comes back to a district that has moved on."""

import random

import numpy as np
import pytest

from domes_core.errors import ScenarioError
from domes_core.importers import suggestions
from domes_core.importers.series.prices import with_prices
from domes_core.importers.workbook import write
from domes_core.importers.workbook.record import RECORD
from domes_core.scenario.edits import catalogue_edits, drawing, node_edits, series_edits
from domes_core.scenario.edits.node_edits import changed
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import read_draft
from domes_core.scenario.schema import Demand, Period, Street
from tests.importers.workbook.book import Book

HEAT = "demand.heat.annual_mwh"


@pytest.fixture(scope="module")
def later(town):
    """B1 has a meter of 17.52 MWh, electricity has hourly prices, and a building has come."""
    later = series_edits.use_meter(town, ["B1"], "heat", "meter", np.full(8760, 2.0))
    later = with_prices(later, "electricity", "import_price", 0.2 + np.arange(8760) % 2 / 10)[0]
    later = drawing.place_node(later, "building", (9.8503, 50.2703))
    return drawing.connect_to_streets(later, [later.nodes[-1].id])


def test_an_untouched_workbook_undoes_nothing(town, later):
    found = Book(town).preview(later)
    assert (found.changes, found.warnings, found.outdated) == ([], [], True)
    assert changed(found.scenario, description="") == changed(later, description="")


def test_only_what_was_changed_is_taken_and_it_is_shown_with_totals(town, later):
    book, school_mwh = Book(town), town.nodes[1].demand["heat"].annual_mwh
    book.put("Buildings", 3, "name", "Mill")
    book.put("Buildings", 4, HEAT, 100)
    book.put("Carriers", 3, "import_co2", 0.25)
    found = book.preview(later)
    assert found.scenario.nodes[0] == changed(later.nodes[0], name="Mill")
    assert found.scenario.carriers["electricity"] == changed(later.carriers["electricity"], import_co2=0.25)
    assert (found.scenario.nodes[2:], found.scenario.streets, found.warnings) == (later.nodes[2:], later.streets, [])
    assert [(change.row, change.new) for change in found.changes] == [
        ("B1", "Mill"),
        ("B2", "100"),
        ("electricity", "0.25"),
    ]
    assert found.totals["Heat (MWh a year)"] == pytest.approx((17.52 + school_mwh, 117.52))
    lines = book.read(later)[1]
    assert f"Buildings, B2: Heat: demand (MWh a year): {school_mwh:g}, estimated -> 100" in lines
    assert f"Heat (MWh a year): {17.52 + school_mwh:.1f} -> 117.5" in lines
    assert book.preview(found.scenario).changes == []


@pytest.mark.parametrize(
    ("cells", "demand"),
    [
        ({"annual_mwh": 30}, Demand(shape="meter", annual_mwh=30)),
        ({"annual_mwh": 30, "profile": "hotel_heat"}, Demand(profile="hotel_heat", annual_mwh=30)),
        ({"annual_mwh": None, "profile": None, "estimated": None}, None),
    ],
)
def test_where_both_changed_the_workbook_wins_and_says_so(town, later, cells, demand):
    book = Book(town)
    for key, value in cells.items():
        book.put("Buildings", 3, f"demand.heat.{key}", value)
    found = book.preview(later)
    assert found.scenario.nodes[0].demand.get("heat") == demand
    assert "where the workbook wins: B1 (Heat" in found.warnings[0]


def test_periods_that_both_changed_are_not_mixed(town):
    def with_periods(*periods):
        return catalogue_edits.update(town, "carriers", "electricity", periods=periods)

    night, noon = Period(to_hour=6, import_price=0.1), Period(from_hour=11, to_hour=14, import_price=0.15)
    book = Book(with_periods(night))
    book.put("Carriers", 3, "periods.1.import_price", 0.12)
    edited, _ = book.read(with_periods(noon, night))
    assert edited.carriers["electricity"].periods == (changed(night, import_price=0.12),)


def test_what_the_district_deleted_stays_deleted(town):
    book, without = Book(town), node_edits.delete(town, ["B2"])
    assert book.read(without)[0] == without
    book.put("Buildings", 4, HEAT, 100)
    found = book.preview(without)
    assert (found.scenario, found.warnings[0].endswith("stay deleted: B2.")) == (without, True)


def test_a_deleted_row_takes_along_the_streets_drawn_to_it_since(town):
    alone = changed(town, streets=tuple(street for street in town.streets if "B2" not in (street.start, street.end)))
    book = Book(alone)
    book.book["Buildings"].delete_rows(4)
    assert book.read(town)[0] == node_edits.delete(town, ["B2"])


def test_all_of_it_can_be_taken(town, later):
    found = Book(town).preview(later, whole=True)
    assert (found.scenario.nodes, found.scenario.carriers) == (town.nodes, town.carriers)
    assert "Nothing follows 2 hourly columns" in found.warnings[0]


@pytest.mark.parametrize("damaged", [False, True])
def test_a_workbook_with_no_record_is_taken_whole_and_warns(town, later, damaged):
    book = Book(town, recorded=damaged)
    if damaged:
        book.book[RECORD]["A1"] = book.book[RECORD]["A1"].value[:-40]
    found = book.preview(later)
    assert (found.scenario.nodes, found.foreign) == (town.nodes, False)
    assert "undoes what was changed in the district since" in found.warnings[0]
    assert "meter" in found.warnings[1]


@pytest.mark.parametrize("recorded", [True, False])
def test_another_district_s_workbook_is_named_though_the_ids_are_alike(town, recorded):
    moved = drawing.move_nodes(town, {node.id: (node.lon + 0.02, node.lat) for node in town.nodes})
    for other in (changed(moved, name="Elsewhere"), read_draft(EXAMPLES["six_nodes"])):
        found = Book(town, recorded).preview(other)
        assert found.foreign
        assert {node.id: node for node in found.scenario.nodes} == {node.id: node for node in town.nodes}
        assert found.warnings[0].startswith("This is another district's workbook: it was exported from 'Imported")
    copy = Book(town, recorded).preview(changed(town, name="Copy"))
    assert (copy.foreign, copy.warnings[0][-24:]) == (False, "this district is 'Copy'.")


@pytest.mark.parametrize("recorded", [True, False])
@pytest.mark.parametrize("first", [1, 2, 3])
def test_sorted_rows_change_nothing_even_with_the_headings_among_them(recorded, first):
    padova = read_draft(EXAMPLES["padova"])
    ends = {"from": padova.streets[0].start, "to": padova.streets[0].end}
    padova = changed(padova, streets=(*padova.streets, *(Street(**ends, length_m=m) for m in (70, 80))))
    book = Book(padova, recorded)
    book.put("Streets", len(padova.streets) + 2, "name", "Longer")
    for title in write.SHEETS:
        sheet = book.book[title]
        rows = list(sheet.iter_rows(min_row=first, values_only=True))
        random.Random(first).shuffle(rows)
        for line, row in enumerate(rows, first):
            for column, value in enumerate(row, 1):
                sheet.cell(line, column).value = value
    assert book.read()[0] == node_edits.update_streets(padova, [len(padova.streets) - 1], name="Longer")


def test_a_title_above_the_headings_is_no_row(town):
    book = Book(town)
    book.book["Buildings"].insert_rows(1, 2)
    book.book["Buildings"]["A1"] = "Survey of May"
    assert book.read()[0] == town


@pytest.mark.parametrize("recorded", [True, False])
@pytest.mark.parametrize("how_many", [1, 99])
def test_swapped_coordinates_are_blamed_on_their_own_cells(town, how_many, recorded):
    book, cells = Book(town, recorded), []
    for line, node in enumerate(town.nodes[:how_many], 3):
        cells.append(book.put("Buildings", line, "lat", node.lon))
        book.put("Buildings", line, "lon", node.lat)
    with pytest.raises(ScenarioError) as raised:
        book.read()
    assert [(fault.place, "swapped" in fault.problem) for fault in raised.value.faults] == [(c, True) for c in cells]


def test_a_slipped_decimal_point_in_a_coordinate_is_blamed_on_its_cell(town):
    book = Book(town)
    cell = book.put("Buildings", 3, "lon", 10 * town.nodes[0].lon)
    with pytest.raises(ScenarioError, match=f"^{cell}: It puts node B1 [\\d,]+ km from the middle[^\\n]*$"):
        book.read()


@pytest.mark.parametrize("recorded", [True, False])
def test_a_key_with_no_column_is_kept(town, recorded):
    town = node_edits.update_nodes(town, ["B1"], address="Mill Lane 1")
    town = node_edits.set_site(town, ["B1"], "boiler", existing_size=5)
    book = Book(town, recorded)
    for key in ("address", "technologies.boiler.existing_size"):
        book.book["Buildings"].delete_cols(book.column("Buildings", key))
    book.put("Buildings", 3, "name", "Mill")
    assert book.read()[0] == node_edits.update_nodes(town, ["B1"], name="Mill")


def test_a_list_that_the_workbook_does_not_know_gets_no_column_and_is_kept(town, monkeypatch):
    monkeypatch.setattr(write, "_LISTS", set())
    town = node_edits.set_access(town, ["B1"], "electricity", "exists")
    book = Book(town)
    book.put("Buildings", 3, "name", "Mill")
    assert book.read()[0] == node_edits.update_nodes(town, ["B1"], name="Mill")


def test_an_estimate_follows_a_floor_area_as_it_does_in_the_app(town):
    book = Book(town)
    book.put("Buildings", 3, "floor_area_m2", 500)
    edited, _ = book.read()
    assert edited == suggestions.set_floor_area(town, ["B1"], 500)
    assert edited.nodes[0].demand != town.nodes[0].demand


@pytest.mark.parametrize(
    ("sheet", "key", "odd", "absurd"), [("Buildings", HEAT, 250, 25e3), ("Carriers", "import_price", 1.1, 11)]
)
def test_an_odd_figure_is_a_warning_and_an_absurd_one_a_question(town, sheet, key, odd, absurd):
    book = Book(suggestions.set_floor_area(town, ["B1"], 250))
    cell = book.put(sheet, 3, key, odd)
    assert (line := book.read()[1][-1]).startswith(f"Warning: {cell}") and "is unusual" in line
    book.put(sheet, 3, key, absurd)
    with pytest.raises(ScenarioError, match=f"{cell}.*cannot be right"):
        book.read()
    found = book.preview()
    assert len(found.absurd) == 1
    assert Book(found.scenario).read()[0] == found.scenario  # Once it is stored, it is not asked about again.
    book.put(sheet, 3, key, 1e308)
    with pytest.raises(ScenarioError, match=f"{cell}: The number is far too large"):
        book.preview()
