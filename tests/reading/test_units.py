"""The table of units, against their definitions."""

import pytest

from domes_core.reading.units import find_size, find_unit, stated_unit


@pytest.mark.parametrize(
    ("texts", "quantity", "factor"),
    [
        (
            "Wärme [kWh/a]|heatkWh|demand/kwh|kW·h|kW-hr|kilowatt hours|kwh_therm|Haus 10 kWh|кВт·ч|kWh/15 min",
            "energy",
            1,
        ),
        ("QH_sys_MWhyr|MWh_th|Heat [1000 kWh]|Bedarf in Tsd. kWh|kWh x 1000|MWh p.a.|Megawattstunden", "energy", 1000),
        ("Q (Gcal)|Гкал|gigacalories", "energy", 1163),
        ("gas_therms|Usage (therm)|therm", "energy", 29.3071),
        ("MMBtu|steam_mmbtu|Dth|million Btu", "energy", 293.071),
        ("Site use (kBtu)", "energy", 0.293071),
        ("E [0.01 GJ]", "energy", 2.77778),
        ("ton-hours", "energy", 3.51685),
        ("P_kW|P/kW|Block C kW|kJ/s|P_therm_kW|peakkW|kWth|Leistung / kW", "power", 1),
        ("Heat (Gcal/h)|Gcal/hr|gcal_per_hour|load_gcal_h", "power", 1163),
        ("kBtu/hr|MBH|kbtuh", "power", 0.293071),
        ("GJ/h", "power", 277.778),
        ("kWh/day", "power", 1 / 24),
        ("kWh/m²a|q [kWh/(m2*a)]|RW_spez [kWh/a*m²]|heat_kwh_m2|kWh per sqm|kwhm2|kWh/m^2/yr", "energy_per_area", 1),
        ("EUI (kBtu/ft²)|kbtu_sf", "energy_per_area", 3.15459),
        ("W/m^2|W m-2", "power_per_area", 0.001),
        ("J/cm2", "energy_per_area", 1 / 360),
        ("€/MWh|Price (GBP/MWh)|$/MWh|EUR / MWh|zł/MWh", "price", 0.001),
        ("c/kWh|p/kWh|öre/kWh|Rp./kWh|Cent pro kWh", "price", 0.01),
        ("EUR/GJ", "price", 0.0036),
        ("p/therm", "price", 0.01 / 29.3071),
        ("gCO2/kWh|kWh/kWp|W/K|kWh/month|MWh/m|EUR/kW|Nm3|kWh/person|XYZ/MWh", "other", 1),
    ],
)
def test_usual_spellings(texts, quantity, factor):
    found = {text: (unit := find_unit(text)) and (unit.quantity, unit.factor) for text in texts.split("|")}
    assert found == dict.fromkeys(found, (quantity, pytest.approx(factor, rel=1e-5)))


def test_a_currency_is_kept():
    assert [find_unit(text).currency for text in ("£/MWh", "p/kWh", "ct/kWh", "SEK/kWh")] == [
        "GBP",
        "GBP",
        "EUR",
        "SEK",
    ]


def test_what_is_not_known_is_still_seen_as_a_unit():
    stated = {"Heat (MBtu)": "MBtu", "gas_ccf": "ccf", "Steam [klb/h]": "klb/h", "Heat in furlongs": "furlongs"}
    none = dict.fromkeys(("Load (total)", "Verbrauch (Haus 3)", "Demand (2023)", "Wert", "when", "wet"))
    assert {text: stated_unit(text) for text in stated | none} == stated | none
    assert not any(map(find_unit, [*stated, *none, "Q_therm"]))


def test_areas_and_lengths():
    assert find_size("GFA (sq. ft.)", "area").factor == pytest.approx(0.09290304)
    assert (find_size("Fläche [m²]", "area").name, find_size("Length [km]", "length").factor) == ("m2", 1000)
