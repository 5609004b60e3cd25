import pytest

from domes_core.errors import ScenarioError, UnclearError
from domes_core.importers.size_lists import as_typed, read_sizes, typed_sizes
from domes_core.scenario.schema import StandardSize

TWO = (
    StandardSize(name="DN 25", dn=25, capacity_kw=39, cost_per_m=718, loss_w_m=15.2),
    StandardSize(name="DN 80", dn=80, capacity_kw=750, cost_per_m=1061.5, loss_w_m=24.5),
)


@pytest.mark.parametrize(
    "text",
    [
        "Name\tCapacity (kW)\tPrice (€/m)\tLoss (W/m)\nDN 25\t39\t718\t15.2\nDN 80\t750\t1,061.50\t24.5\n",
        "name,capacity_kw,cost_per_m,loss_w_m\r\nDN 25,39,718,15.2\r\n\r\nDN 80,750,1061.5,24.5",
        "Liste 2026\nNennweite;Leistung [MW];Verlust W/m;Preis €/Trm\n25;0,039;15,2;718 €\n80;0,75;24,5;1.061,50 €",
        "Typ;Leistung;Preis;Verlust\n;kW;kEUR/km;kW/m\nDN 25;39;718;0,0152\nDN 80;750;1061,5;0,0245",
        "DN|Power in W|EUR per 100 m|Heat loss\nDN 25|39000|71800|15.2\nDN80|750000|106150|24.5",
    ],
)
def test_a_suppliers_list_is_read_whatever_its_language_marks_and_units(text):
    assert read_sizes(text) == (TWO, [])


def test_other_columns_and_a_total_are_left_out_with_a_note_and_a_cable_is_named_by_its_section():
    sizes, notes = read_sizes("Querschnitt (mm²);Preis;Druckverlust (Pa/m)\n95;96,70;3\nSumme:;96,70;3")
    assert sizes == (StandardSize(name="95 mm²", cross_section_mm2=95, cost_per_m=96.7),)
    assert notes == ["Left out: 'Druckverlust (Pa/m)', the row 'Summe:'."]


def test_a_mark_that_may_be_either_is_asked_about():
    with pytest.raises(UnclearError, match="row 2"):
        read_sizes(text := "DN;Price\n25;718\n100;1.090")
    assert [read_sizes(text, mark)[0][1].cost_per_m for mark in ".,"] == [1.09, 1090]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Name;kW;Price\nA;on request;5\nB;2;6", r"row 1 \(A\): The capacity 'on request'"),
        ("Name;kW;Price\nA;1;5\nB;2;", r"row 2 \(B\): It has no price"),
        ("Name;kW;Price\nA;1;5\nB;0;6", r"row 2 \(B\).*more than 0"),
        ("Name;kW;Price\nA;1;-5", r"row 1 \(A\).*0 or more"),
        ("Name;kW;Price\nA;1e999;5", r"row 1 \(A\): The capacity"),
        ("Name;DN;Price\nA;2,5;5", r"row 1 \(A\).*whole number"),
        ("Name;Price\nA;5", r"row 1 \(A\): It has no capacity"),
        ("Name,kW,Price\nA,1,5\nB,2,6,5", r"row 2 \(B\): It has 4 cells"),
        ("DN;Price (CHF/m)\n25;5", "unit of 'Price"),
        ("DN;Price (€/piece)\n25;5", "unit of 'Price"),
        ("DN;Price;Loss W/(m·K)\n25;5;0,2", "unit of 'Loss"),
        ("DN;Price;Capacity (m³/h)\n25;5;2", "unit of 'Capacity"),
        ("DN;Price paved;Price unpaved\n25;5;4", "could be the price"),
        ("DN;kW\n25;5", "No column is the price"),
        ("DN 25;39;718", "no header"),
        ("DN;Price", "no rows"),
        ("", "no header"),
        pytest.param("DN;Price\n" + "25;5\n" * 201, "more than 200 rows", id="long"),
    ],
)
def test_a_bad_list_gets_a_fault_that_names_its_row_or_column(text, words):
    with pytest.raises(ScenarioError, match=words):
        read_sizes(text)


def test_typed_cells_come_back_exactly_and_take_a_decimal_comma():
    sizes = (*TWO, StandardSize(name="1,5 inch", capacity_kw=1.125, cost_per_m=1 / 3))
    rows = [as_typed(size) for size in sizes]
    assert typed_sizes([*rows, {"name": None}]) == sizes
    assert typed_sizes([rows[0] | {"loss_w_m": "9,5"}])[0].loss_w_m == 9.5
    with pytest.raises(ScenarioError, match=r"row 2 \(DN 80\): The price '1.090' could be 1.09 or 1090"):
        typed_sizes([rows[0], rows[1] | {"cost_per_m": "1.090"}])
