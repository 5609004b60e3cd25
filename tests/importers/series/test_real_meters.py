"""Meter, price and weather files with the troubles of real ones. None is ever silently wrong."""

import datetime as dt
import json

import numpy as np
import pytest

from domes_core.errors import ScenarioError, UnclearError
from domes_core.importers.series.meters import read_meter
from domes_core.importers.series.report import report
from domes_core.importers.series.weather import read_weather

START = dt.datetime(2023, 1, 9)


def hourly(header, values, start=START):
    rows = (f"{start + dt.timedelta(hours=i)},{value}" for i, value in enumerate(values))
    return "\n".join([header, *rows]).encode()


def total(data, **options):
    return pytest.approx(np.nansum(read_meter(data, "m.csv", **options).values), rel=1e-5)


def question(data, **options):
    with pytest.raises(UnclearError) as caught:
        read_meter(data, "m.csv", **options)
    return caught.value


@pytest.mark.parametrize(
    ("header", "kwh"),
    [("t,Heat (Gcal/h)", 1163), ("t,steam_MMBtu", 293.071), ("t,Gas\n,therms", 29.3071), ("t,Q\n,kBtu/h", 0.293071)],
)
def test_heat_meters_and_imperial_units(header, kwh):
    assert total(hourly(header, [1, 3])) == 4 * kwh


@pytest.mark.parametrize(
    "data",
    [
        hourly("t,Heat (MBtu)", [1, 3]),
        hourly("t,gas_ccf", [1, 3]),
        hourly("t,Heat\n,[PS]", [1, 3]),
        hourly("t,Heat,Unit", ["1,quad", "3,quad"]),
        hourly("Einheit: SKE\nt,Heat", [1, 3]),
    ],
)
def test_a_stated_unit_that_is_not_known_is_a_question(data):
    assert question(data).option == "unit"
    assert total(data, unit="MWh") == 4000


def test_a_column_with_a_unit_does_not_hide_the_demand():
    assert list(question(hourly("t,Consumption,PV (kW)", ["1.5,5", "3,2.5"])).choices) == ["Consumption", "PV (kW)"]


@pytest.mark.parametrize(
    "data",
    [
        hourly("t,Price (GBP/MWh)", [80, 120]),
        hourly("t,Price TRY/MWh", [80, 120]),
        hourly("t,Rate (p/kWh)", [8, 12]),
        hourly("t,Price [Currency/MWh],Currency", ["80,GBP", "120,GBP"]),
    ],
)
def test_a_foreign_currency_is_a_question(data):
    assert question(data).option == "rate"
    assert total(data, rate=1.2) == 0.24


def test_a_currency_with_no_unit_is_not_offered_as_euros():
    assert list(question(hourly("t,SpotPriceDKK", [800, 900])).choices) == ["DKK/MWh", "DKK/kWh"]


def test_absurd_prices_are_a_question_and_odd_ones_a_warning():
    assert question(hourly("t,EUR/kWh", [80, 120])).option == "unit"
    assert question(hourly("t,EUR/MWh", [0.08, 0.12])).option == "unit"
    assert question(hourly("t,price", [80, 120]), unit="EUR/kWh").option == "doubtful"
    assert total(hourly("t,EUR/kWh", [80, 120]), doubtful="keep") == 200
    assert "1.1 EUR/kWh is unusual" in read_meter(hourly("t,EUR/kWh", [1, 1.2]), "p.csv").warnings[0]


@pytest.mark.parametrize(
    "faults",
    [{30: 0}, {0: 50_000, 30: 0, 31: 0, 50: 0}, {30: 500}, {30: 999_999}, dict.fromkeys(range(5, 70, 6), 0)],
)
@pytest.mark.parametrize("hours", [72, 240])
def test_a_register_that_leaves_its_count_has_a_gap(faults, hours):
    reading = read_meter(hourly("t,kWh", [faults.get(i, 50_000 + 2 * i) for i in range(hours + 1)]), "m.csv")
    assert reading.values == pytest.approx(np.full(hours, 2))


def test_a_short_register_and_a_new_meter():
    assert total(hourly("t,kWh", range(50_000, 50_050, 2))) == 48
    assert total(hourly("t,kWh", [*range(50_000, 50_100, 2), *range(1, 100, 2)])) == 198
    higher = hourly("t,kWh", [*range(50_000, 50_100, 2), *range(90_000, 90_100, 2)])
    assert question(higher).option == "doubtful"
    assert total(higher, doubtful="gap") == 198


def test_a_counter_that_starts_again_each_day_is_a_question():
    data = hourly("t,kWh", [day * hour for day in range(1, 6) for hour in range(24)])
    assert question(data).option == "counter"
    assert total(data, counter="yes") == 24 * 15 - 5
    assert total(data, counter="no") == 276 * 15


def test_one_reading_far_above_the_rest():
    data = hourly("t,kW", [2] * 30 + [65_535] + [2] * 17)
    assert "65,535, on 10 January at 06:00" in str(question(data))
    assert (total(data, doubtful="gap"), total(data, doubtful="keep")) == (96, 65_629)
    assert "25 times" in read_meter(data.replace(b"65535", b"50"), "m.csv").warnings[0]


def stacked(header, rows):
    lines = (f"{START + dt.timedelta(hours=i)};{row}" for i in range(48) for row in rows(i))
    return "\n".join([header, *lines]).encode()


@pytest.mark.parametrize(
    "rows",
    [
        lambda i: [f"Afname {(part := 'Dag' if 7 < i % 24 < 22 else 'Nacht')};1,5", f"Injectie {part};0,25"],
        lambda i: ["Export;3", f"Import HT;{'1,5' if i % 2 else 0}", f"Import NT;{0 if i % 2 else '1,5'}"],
        lambda i: ["1-1:1.29.0;1,5", "1-1:2.29.0;7"],
    ],
)
def test_of_import_and_export_rows_what_is_taken_is_read(rows):
    assert total(stacked("time;Register;kWh", rows)) == 72


@pytest.mark.parametrize("names", [("North", "South"), ("4711", "4712")])
def test_meters_under_one_another_are_a_question(names):
    data = stacked("time;Meter;kWh", lambda i: [f"{names[0]};1,5", f"{names[1]};{i % 3}"])
    asked = question(data)
    assert (asked.option, tuple(asked.choices)[:2], "'Meter'" in str(asked)) == ("rows", names, True)
    assert [total(data, rows=rows) for rows in asked.choices] == [72, 48, 120]


def test_a_register_that_is_not_known_is_not_left_out_in_silence():
    data = stacked("time;Register;kWh", lambda i: ["Offtake;1,5", "Injection;3", "Boiler;1"])
    assert [total(data, rows=rows) for rows in list(question(data).choices)[:2]] == [72, 120]


@pytest.mark.parametrize(("late_from", "by"), [(5, 60), (5, 1), (0, 1)])
def test_stamps_that_a_spreadsheet_rounded_down_keep_their_hour(late_from, by):
    times = (START + dt.timedelta(hours=i, seconds=-by * (i >= late_from)) for i in range(48))
    reading = read_meter("\n".join(["t,kW", *(f"{t},{i % 7}" for i, t in enumerate(times))]).encode(), "m.csv")
    assert (reading.hours.start, reading.values.tolist()) == (START, [i % 7 for i in range(48)])


def test_a_range_with_its_zones_in_brackets():
    marks = ["01:00:00", "02:00:00 (CEST)", "02:00:00 (CET)", "03:00:00 (CET)", "04:00:00"]
    rows = [f'"26/10/2025 {marks[i]} - 26/10/2025 {marks[i + 1]}","{50 + i}"' for i in range(4)]
    data = "\n".join(['"MTU (CET/CEST)","Price (EUR/MWh)"', *rows]).encode()
    assert read_meter(data, "p.csv").values == pytest.approx([0.05, 0.051, 0.052, 0.053])


def test_green_button_with_its_multiplier_and_both_directions():
    def meter(number, flow, value):
        readings = "".join(
            f"<IntervalReading><timePeriod><start>{1700006400 + 900 * i}</start></timePeriod><value>{value}</value>"
            "</IntervalReading>"
            for i in range(8)
        )
        return (
            f'<entry><link rel="self" href="T/{number}"/><ReadingType><flowDirection>{flow}</flowDirection>'
            "<powerOfTenMultiplier>-3</powerOfTenMultiplier><uom>72</uom></ReadingType></entry>"
            f'<entry><link rel="related" href="T/{number}"/><link rel="related" href="B/{number}"/><MeterReading/>'
            f'</entry><entry><link rel="up" href="B/{number}"/><IntervalBlock>{readings}</IntervalBlock></entry>'
        )

    assert total(f"<feed>{meter(1, 19, 9)}{meter(2, 1, 250_000)}</feed>".encode()) == 2


@pytest.mark.parametrize(
    ("data", "words"),
    [(b"%PDF-1.7", "PDF"), (b"UNA:+.? 'UNB+", "MSCONS"), (b"<html><td>1</td></html>", "HTML"), (b"<a>1</a>", "XML")],
)
def test_another_format_is_named(data, words):
    with pytest.raises(ScenarioError, match=words):
        report(data, "m.xls")


SUN = [round(max(0, 500 * np.sin((hour - 6) / 12 * np.pi))) for hour in range(24)]


def weather(header, row):
    return hourly(
        header,
        (row.format(sun=SUN[i % 24], mj=0.0036 * SUN[i % 24], air=8 + i % 9) for i in range(8760)),
        dt.datetime(2023, 1, 1),
    )


@pytest.mark.parametrize(
    ("header", "row", "factor"),
    [
        ("t,ETR (W/m^2),GHI (W/m^2),GHI uncert (%),Dry-bulb (C),Dry-bulb uncert (code)", "900,{sun},8,{air},7", 1),
        ("t,CLRSKY_SFC_SW_DWN,ALLSKY_SFC_SW_DWN,T2M,T2MDEW", "900,{sun},{air},1", 1),
        ("t,t2m,swtdn,swgdn", "{air},900,{sun}", 1),
        ("ALLSKY_SFC_SW_DWN  All sky (MJ/hr)\nt,ALLSKY_SFC_SW_DWN,T2M", "{mj},{air}", 1),
        ("t,temp,Global (Btu/h/ft2)", "{air},{sun}e-1", 0.315459),
    ],
)
def test_sunshine_and_air_are_found_among_their_neighbours(header, row, factor):
    kwh_m2 = 365 * sum(SUN) / 1000 * factor
    found = report(weather(header, row), "w.csv")
    assert (found["irradiation_kwh_m2"], found["mean_temperature_c"]) == pytest.approx((kwh_m2, 12), rel=1e-3)


def test_a_column_that_may_be_sunshine_is_a_question():
    data = weather("t,temp,wind,Q7", "{air},3,{sun}")
    with pytest.raises(UnclearError, match="irradiance: Q7"):
        read_weather(data, "w.csv")
    assert report(data, "w.csv", irradiance="Q7")["irradiation_kwh_m2"] == pytest.approx(365 * sum(SUN) / 1000)


def test_the_answer_to_a_question_about_weather_keeps_it_weather(tmp_path, capsys):
    from domes_core.commands.series import series

    (path := tmp_path / "w.csv").write_bytes(weather("t,ghi,temp_a,temp_b", "{sun},{air},3"))
    with pytest.raises(ScenarioError, match="--temperature 'temp_a'"):
        series(path)
    for answer in ("temperature", "column"):
        series(path, **{answer: "temp_a"})
        assert json.loads(capsys.readouterr().out)["mean_temperature_c"] == pytest.approx(12, abs=0.01)


def test_fahrenheit_with_no_unit_is_not_taken_for_celsius():
    with pytest.raises(ScenarioError, match="mean air temperature of 45 °C cannot be right"):
        read_weather(weather("t,temp", "45"), "w.csv")
