"""A column is chosen by what it means, and a figure that cannot be right is never taken in silence."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from shapely import LineString, Point, box

from domes_core.errors import ScenarioError, UnclearError
from domes_core.importers.maps.attributes import Column, choose_columns, stated_column
from domes_core.importers.maps.building_rows import Answers, read_rows
from domes_core.importers.maps.doubts import check_rows
from domes_core.importers.maps.layers import sort_shapes
from tests.importers.maps.samples import district, geojson

KWH = [20_000.0, 33_000.0, 61_000.0]
AREAS = [150, 260, 500]
MONTHS = "January February March April May June July August September October November December"


def times(factor):
    return [kwh * factor for kwh in KWH]


def rows(columns, stated=None, *, points=False, **answers):
    """Three buildings of 100 m2 of ground, read as far as their figures."""
    shapes = [Point(30 * i, 0) if points else box(30 * i, 0, 30 * i + 10, 10) for i in range(3)]
    (layer,) = sort_shapes("a.json", "a", shapes, columns, None)
    found = read_rows(layer, layer.shapes, choose_columns(layer, stated or {}), Answers(**answers), None, merge=True)
    check_rows(found, answers.get("doubtful"), None)
    return found


def heat(columns, *more, **options):
    return pytest.approx(rows(columns, *more, **options).values["heat"].tolist(), rel=1e-4)


def question(columns, **options):
    with pytest.raises(UnclearError) as caught:
        rows(columns, **options)
    return caught.value


NAMES = (
    "heat {}", "Heat demand [{}/a]", "Wärmebedarf ({})", "annualHeatDemand_{}", "Total Heating Demand [{}]",
    "Jahreswaermeverbrauch in {}", "demand_{}", "Nutzwärmebedarf 2021 [{}]", "QH_{}", "besoin de chaleur ({})",
)  # fmt: skip
UNITS = {
    "kWh": 1,
    "MWh": 1e3,
    "Wh": 1e-3,
    "GJ": 277.778,
    "MJ": 0.277778,
    "Gcal": 1163,
    "MMBtu": 293.071,
    "kBtu": 0.293071,
}
DECOYS = {
    "heating cost EUR": 0.1, "Heizkosten": 0.1, "heat_demand_price": 1e-5, "solution/heat-revenue annual": 0.08,
    "January Heating Demand [Wh]": 180, "heat_kwh_feb": 0.15, "Wärmebedarf Winter kWh": 0.5, "heat demand Q1 MWh": 4e-4,
    "heat demand kWh/m2": 0.005, "Wärmebedarf_spez": 0.005, "Wärmedichte MWh/ha": 0.02, "heat demand per capita": 0.3,
    "PV_Strom_kWh": 0.4, "solar heat yield kWh": 0.2, "heat pump output kWh": 0.7, "boiler_kw": 1e-3,
    "Wärmebedarf_2045": 0.6, "heat demand retrofit kWh": 0.5, "heat_loss_kwh": 0.1, "CO2 heat kg": 0.2,
    "cooling demand kWh": 0.2, "gas_kwh": 1.1, "water_consumption": 0.01, "Primärenergiebedarf kWh": 1.3,
    "energy_class": 1e-4, "heat_savings_mwh": 2e-4, "battery kWh": 3e-4, "land_use": 0.01, "DEM": 0.01,
    "Stromverbrauch kWh": 0.2, "heat_demand_xy": 0.8, "energy kWh": 1.4, "Warmwasser kWh": 0.2, "theatre": 0.01,
}  # fmt: skip
"""Each with the factor from the true demand to its values."""


@settings(derandomize=True, max_examples=400, deadline=None, database=None)
@given(st.randoms(use_true_random=True))
def test_decoys_names_order_and_units_leave_the_demand_or_raise_a_question(chance):
    unit, factor = chance.choice(list(UNITS.items()))
    name = chance.choice(NAMES).format(unit)
    columns = [(name, times(1 / factor)), ("floor area", AREAS), ("has heat demand", [1, 0, 1])]
    decoys = chance.sample(sorted(DECOYS), chance.randint(0, 6))
    columns += [(decoy, times(DECOYS[decoy])) for decoy in decoys]
    chance.shuffle(columns)
    spelt = chance.choice([str, str.upper, str.lower, lambda name: name.replace(" ", "_")])
    table = {spelt(name): values for name, values in columns}
    try:
        assert heat(table) == KWH
    except UnclearError as asked:
        assert spelt(name) in asked.choices
        assert {"heat_demand_xy", "energy kWh", "Warmwasser kWh", "heat demand kWh/m2", "Wärmebedarf_spez"} & {*decoys}
        assert heat(table, {"heat": Column(spelt(name))}) == KWH


@pytest.mark.parametrize("decoy", sorted(DECOYS))
def test_a_decoy_by_itself_is_never_the_heat_in_silence(decoy):
    try:
        found = rows({decoy: times(DECOYS[decoy])})
    except UnclearError as asked:
        assert asked.option.endswith(":heat")
    else:
        assert "heat" not in found.columns or found.per_area("heat") or found.columns["heat"].doubt


@pytest.mark.parametrize("name", ["HEIZWAERME", "TOTAL_HEAT", "Heat (kWh per annum)", "Wärmebedarf inkl. Warmwasser"])
def test_other_names_for_a_year_s_heat(name):
    assert heat({name: KWH, "heat_kwh_m01": times(0.2)}) == KWH


def test_two_that_fit_are_a_question_and_either_answers_it():
    table = {"Wärmebedarf 2019 kWh": KWH, "Wärmebedarf 2021 kWh": times(0.9)}
    assert list(question(table).choices) == [*table, ""]
    assert heat(table, {"heat": Column("Wärmebedarf 2021 kWh")}) == times(0.9)
    assert heat({"heat_kwh": KWH, "heat_mwh": times(1e-3)}) == KWH


def test_parts_are_added_up_or_their_total_is_taken():
    parts = {"Raumwärme kWh": times(0.8), "Warmwasser kWh": times(0.2)}
    assert heat(parts | {"Wärmebedarf kWh": KWH}) == KWH
    assert heat(parts, {"heat": Column(next(iter(question(parts).choices)))}) == KWH
    assert heat({f"{month} heat [Wh]": times(1000 / 12) for month in MONTHS.split()}) == KWH


@pytest.mark.parametrize(
    "table",
    [
        {"RW": times(0.8), "WW": times(0.2), "RW_WW_spez": [99] * 3, "RW_WW": KWH, "NF": AREAS},
        {"solution/kwh": times(0.7), "solution/heat-cost annual": KWH, "demand/kwh": KWH, "Af_m2": AREAS},
        {"Qhs_sys_MWhyr": times(8e-4), "QH_sys_MWhyr": times(1e-3), "GFA_m2": [900] * 3, "Af_m2": AREAS},
        {"May Heating Demand [Wh]": KWH, "Total Heating Demand [Wh]": times(1e3), "Zone net floor area [m2]": AREAS},
    ],
    ids=["NRW", "THERMOS", "City Energy Analyst", "EUReCA"],
)
def test_the_exports_that_planners_bring(table):
    found = rows(table)
    assert (heat(table), found.floor_m2.tolist(), found.warnings) == (KWH, AREAS, [])


def test_thermos_gives_peaks_uses_and_plant_sites():
    values = {"candidate/type": "building", "candidate/user-fields": {"Category": "School", "Name": "St Anne"}}
    values |= {"demand/kwh": 30_000, "demand/kwp": 20, "supply/capacity-kwp": 5000, "solution/capacity-kw": 70}
    imported = district({"a.json": geojson([(box(0, 5, 10, 15), values), (LineString([(0, 0), (50, 0)]), {})])})
    assert [(node.role, node.name) for node in imported.scenario.nodes[:2]] == [
        ("building", "St Anne"),
        ("plant_site", "St Anne"),
    ]
    assert imported.scenario.nodes[0].demand["heat"].full_load_hours == 1500
    assert imported.unused == ["solution/capacity-kw"]


def test_a_stated_unit_that_is_not_known_is_a_question():
    for name in ("Heat demand [MBtu]", "Wärmebedarf (SKE)"):
        asked = question({name: times(1e-3)})
        assert (asked.option, asked.choices[f"{name}:MWh"]) == ("unit:heat", "MWh")
        assert heat({name: times(1e-3)}, {"heat": stated_column(f"{name}:MWh")}) == KWH
    assert question({"floor area (tsubo)": AREAS}).option == "unit:floor_area"
    assert question({"heat demand": ["20 quad"] * 3}).option == "unit:heat"


def test_a_missing_unit_is_told_by_the_areas_or_asked():
    assert heat({"heat demand": times(1000), "floor area": AREAS}) == KWH
    assert heat({"heat demand": times(1e-3), "Einheit": ["GJ"] * 3}) == times(1 / 3.6)
    assert question({"heat demand": [120, 130, 110], "floor area": [150, 900, 2500]}).option == "unit:heat"


def test_text_with_dots_is_a_question():
    table = {"heat kWh": ["20.000", "33.000", "61.000"]}
    assert question(table).option == "decimal"
    assert heat(table, decimal=",") == KWH


def test_a_column_is_read_as_one_thing():
    table = {"load": times(1e-3)}
    assert list(rows(table).columns) == ["heat_peak"]
    assert list(rows(table, {"heat": Column("load", "MWh")}).columns) == ["heat"]
    with pytest.raises(ScenarioError, match="also the column for heat"):
        rows(table, {"heat": Column("load"), "heat_peak": Column("load")})


def test_a_figure_for_each_square_metre_needs_an_area():
    specific = {"heat kWh/m2": [100] * 3}
    assert question(specific, points=True).option == "column:heat"
    assert list(question(specific | {"A": AREAS}, points=True).choices) == ["A"]
    some = specific | {"floor area": [200, 300, None]}
    assert heat(some, points=True) == [20_000, 30_000, 15_000]
    assert "150 m² were assumed for 1 building" in rows(some, points=True).warnings[0]
    node = district({"a.json": geojson([(box(0, 0, 10, 10), {"heat kWh/m2": 90})])}).scenario.nodes[0]
    assert (node.demand["heat"].annual_mwh, node.demand["heat"].estimated) == (pytest.approx(18), True)


@pytest.mark.parametrize(
    ("table", "points", "words"),
    [
        ({"heat_mwh": KWH}, False, "kWh per m² of floor cannot be right"),
        ({"heat_kwh": times(1e-3), "floor area": AREAS}, False, "kWh per m² of floor cannot be right"),
        ({"heat_mwh": KWH}, True, "middle building, a demand of 33,000 MWh"),
        ({"heat_kwh": [*KWH[:2], 9e7]}, True, "times the middle building's"),
        ({"heat_kwh": KWH, "peak_kw": [1, 2, 3]}, True, "full-load hours"),
        ({"heating_kW": KWH}, False, "W per m²"),
        ({"floor area": [150, 260, 50_000]}, False, "500 times the footprint"),
    ],
)
def test_what_is_absurd_is_a_question(table, points, words):
    asked = question(table, points=points)
    assert (asked.option, words in str(asked)) == ("doubtful", True)
    assert words in rows(table, points=points, doubtful="keep").warnings[0]


def test_absurd_figures_can_give_way_to_estimates_and_odd_ones_are_warned_of():
    features = [(box(30 * i, 0, 30 * i + 10, 10), {"heat_mwh": mwh}) for i, mwh in enumerate((20, 20_000, 170))]
    imported = district({"a.json": geojson(features)}, answers=Answers(doubtful="estimate"))
    assert [node.demand["heat"].annual_mwh for node in imported.scenario.nodes] == [
        20,
        pytest.approx(25.9, abs=0.05),
        170,
    ]
    assert "850 kWh per m² of floor is unusual" in district({"a.json": geojson(features[::2])}).warnings[0]


def test_unused_numbers_are_listed_and_a_missed_demand_is_warned_of():
    imported = district({"a.json": geojson([(box(0, 0, 10, 10), {"heat_jan_kwh": 4000, "Flur": 7, "Ort": "Au"})])})
    assert imported.summary()[-1] == "Columns of numbers that were not used: heat_jan_kwh, Flur."
    assert "not even 'heat_jan_kwh'" in imported.warnings[0]
