import datetime as dt
import io
import zoneinfo

import numpy as np
import pytest

from domes_core.errors import ScenarioError, UnclearError
from domes_core.importers.series.meters import read_meter
from domes_core.reading.units import find_unit

HOUR = dt.timedelta(hours=1)
KW = np.random.RandomState(1).randint(1, 8000, 8760) / 4
"""A year in which no hour is like the next, so that any shift shows."""


def steps(start="2023-01-01", hours=8760, minutes=60, zone=None, end=False):
    """Each step's stamp and kW. An hour has the same kW in every year; on 29 February it is 7."""
    first, step = dt.datetime.fromisoformat(start), dt.timedelta(minutes=minutes)
    place = zone and zoneinfo.ZoneInfo(zone)
    winter = zone and dt.timezone(min(place.utcoffset(dt.datetime(2023, month, 1)) for month in (1, 7)))
    for time in (first + step * i for i in range(hours * 60 // minutes)):
        leap_day = (time.month, time.day) == (2, 29)
        kw = 7.0 if leap_day else float(KW[(time.replace(year=2023) - dt.datetime(2023, 1, 1)) // HOUR])
        stamp = time + step * end
        yield (stamp.replace(tzinfo=winter).astimezone(place) if zone else stamp), kw


def saved(rows, header="time,power (kW)", line="{t:%Y-%m-%d %H:%M},{v}", encoding="utf-8"):
    lines = [line.format(t=t, v=v, c=f"{v:,}".translate(str.maketrans(",.", ".,")), w=1000 * v) for t, v in rows]
    return "\n".join([header] * bool(header) + lines).encode(encoding)


def year(data, **options):
    return read_meter(data, "m.csv", **options).year_values()


def said(reading):
    return " ".join(reading.year_notes())


def workbook(**sheets):
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


YEAR = list(steps())


@pytest.mark.parametrize(
    ("header", "line", "encoding"),
    [
        ("Zeit;Wärme [kW]", "{t:%d.%m.%Y %H:%M};{c}", "cp1252"),
        ("Datum;Uhrzeit;Wärme [kW];", '"{t:%d.%m.%y}";"{t:%H:%M:%S}";"{c}";', "utf-8-sig"),
        ("Site 7\nExported 05/01/2024\n\nwhen\tload\n\tW", "{t:%m/%d/%Y %I:%M %p}\t{w:,}", "utf-16"),
        ("when|kWh", "{t:%a, %d %b %Y %H:%M}|{v}", "utf-8"),
        ("when,kWh", '"{t:%B %d, %Y %H:%M}","{c}"', "utf-8"),
        ("when,load_kw", "{t:%Y-%m-%dT%H:%M:%S}.000+01:00,{v}", "utf-8"),
        ("when,load_kw", "{t:%Y%m%d%H%M},{v}", "utf-8"),
        ("aika;kWh", "{t:%d.%m.%Y %H.%M};{c}", "utf-8"),
        ("when,kWh", "{t:%d-%b-%y %H}:59,{v}", "utf-8"),
        ("when,kWh", " {t:%m/%d  %H:%M:%S},{v}", "utf-8"),
        ("time   power [kW]", "{t:%Y/%m/%d %H:%M}   {c}", "utf-8"),
        ("date,hour,kW", "{t:%Y%m%d},{t.hour},{v}", "utf-8"),
        ("date,kW", "{t:%d/%m/%Y},{v}", "utf-8"),
        ("Year,Month,Day,Hour,kW", "{t:%Y,%m,%d,%H},{v}", "utf-8"),
        ("meter;time;value;unit", "4711;{t};{w};Wh", "utf-8"),
        ("MTU (CET/CEST),Load [K W]", "{t:%d.%m.%Y %H:%M} - {t:%d.%m.%Y %H}:59,{v}", "utf-8"),
        ("Время;Мощность, kW", "{t};{c}", "cp1251"),
        ("", "{t};{c}", "utf-8"),
        ("", "{v}", "utf-8"),
        ("Heat, kW", "{c}", "utf-8"),
    ],
)
def test_the_same_year_however_it_is_saved(header, line, encoding):
    assert year(saved(YEAR, header, line, encoding)) == pytest.approx(KW)


def test_footers_empty_rows_and_repeated_headers_are_left_out():
    lines = saved(YEAR).split(b"\n")
    lines[745:745] = [b"", b"Subtotal,99999", lines[0]]
    reading = read_meter(b"\r\n".join([*lines, b",", b"Total,123456", b"Printed 2024-01-05"]), "m.csv")
    assert reading.year_values() == pytest.approx(KW)
    assert "'Total 123456'" in said(reading)
    assert year(saved([*YEAR, (None, KW.sum())], "kW", "{v}")) == pytest.approx(KW)


@pytest.mark.parametrize("minutes", [1, 5, 15, 30, 60])
@pytest.mark.parametrize(("unit", "per_kw"), [("MW", lambda m: 1e-3), ("kWh", lambda m: m / 60)])
def test_energy_is_conserved(minutes, unit, per_kw):
    rows = [(t, v * per_kw(minutes)) for t, v in steps(hours=48, minutes=minutes)]
    assert read_meter(saved(rows, f"time,{unit}"), "m.csv").values == pytest.approx(KW[:48])


@pytest.mark.parametrize("zone", ["Europe/Rome", "Europe/Lisbon", "America/Chicago", "Australia/Sydney"])
@pytest.mark.parametrize(("end", "order"), [(False, 1), (True, -1)])
def test_summer_time_from_any_month_in_either_order(zone, end, order):
    start = "2022-07-01" if "Sydney" in zone else "2022-12-01"
    reading = read_meter(saved(list(steps(start, zone=zone, end=end))[::order]), "m.csv")
    assert reading.year_values() == pytest.approx(KW)
    assert "follow summer time" in said(reading)


@pytest.mark.parametrize("order", [1, -1])
def test_a_midnight_that_closes_its_own_date(order):
    rows = [(f"{t:%d.%m.%Y};{t + HOUR:%H:%M}", v) for t, v in YEAR[::order]]
    assert year(saved(rows, "date;time;kW", "{t};{c}")) == pytest.approx(KW)


def test_stamps_at_the_end_with_their_zone_from_a_summer_midnight():
    rows = [
        (t.isoformat(timespec="minutes"), v) for t, v in steps("2022-06-30 23:00", zone="America/Chicago", end=True)
    ]
    assert year(saved(rows, line="{t},{v}")) == pytest.approx(KW)


def test_daily_totals_of_24_buildings_are_not_hours():
    header = ",".join(["day", *(f"House {number}" for number in range(1, 25))])
    with pytest.raises(ScenarioError, match="one value a day"):
        year(saved(YEAR[::24], header, "{t:%Y-%m-%d}" + ",{v}" * 24))


def test_a_workbook_with_titles_sorted_stamps_at_the_end_from_september():
    rows = steps("2024-09-12 23:00", minutes=30, zone="Europe/Lisbon", end=True)
    body = sorted((["0042", f"{t:%Y/%m/%d}", f"{t:%H:%M}", v, "Real"] for t, v in rows), key=lambda row: row[:3])
    titles = [["General"], [], ["From", "2024-09-13"], ["Step", "30 min"], ["Meter", "Date", "Time", "Use (kW)", "Q"]]
    assert year(workbook(Notes=[["Read me"]], Readings=titles + body)) == pytest.approx(KW)


def test_a_workbook_with_real_dates_and_several_sheets():
    rows = [["time", "kW"], *([t, 1.234] for t, _ in YEAR[:48])]
    data = workbook(North=rows, South=rows)
    with pytest.raises(UnclearError, match="Several sheets hold a table: North, South"):
        read_meter(data, "m.xlsx")
    assert read_meter(data, "m.xlsx", sheet="South").values.tolist() == [1.234] * 48


@pytest.mark.parametrize("labels", ["ranges", "ends", "numbers"])
def test_a_row_a_day_with_days_of_23_and_25_hours(labels):
    days = {}
    for t, v in steps(zone="Europe/Rome"):
        days.setdefault(f"{t:%d/%m/%Y}", []).append(f'"{v}"'.replace(".", ","))
    names = {"ranges": "{0:02d}:00-{2:02d}:00", "ends": "{1:02d}:00", "numbers": "H{1}"}[labels]
    header = ";".join(["Day", *(names.format(h, h + 1, (h + 1) % 24) for h in range(24))])
    text = "\n".join([header, *(";".join([day, *values, ""]) for day, values in days.items())])
    assert year(text.encode()) == pytest.approx(KW)


def test_prices_of_a_leap_year():
    line = "{t:%d.%m.%Y %H:%M};{t:%d.%m.%Y %H}:59;{c};-;1"
    header = "Datum von;Datum bis;Nord [€/MWh];Alt [€/MWh];Süd [€/MWh]"
    data = saved(steps("2024-01-01", 8784, zone="Europe/Berlin"), header, line, "utf-8-sig")
    reading = read_meter(data, "p.csv", column="nord")
    assert (len(reading.values), reading.unit.name) == (8784, "EUR/MWh")
    assert reading.year_values() == pytest.approx(KW / 1000)
    assert "29 February was left out" in said(reading)
    with pytest.raises(ScenarioError, match=r"'Alt .*' has no numbers"):
        read_meter(data, "p.csv", column="Alt")


def test_a_leap_year_without_its_leap_day_or_its_last_day():
    leap = list(steps("2024-01-01", 8784))
    assert year(saved(leap[:1416] + leap[1440:])) == pytest.approx(KW)
    assert year(saved(leap[:8760])).tolist() == [v for _, v in leap[:8760]]


def test_steps_that_change_within_the_file():
    rows = YEAR[:8016] + [(t, v / 4) for t, v in steps("2023-12-01", 744, 15)]
    assert year(saved(rows, "time,kWh")) == pytest.approx(KW)


@pytest.mark.parametrize(
    ("header", "count"),
    [
        ("Elapsed time [sec],kW", lambda h: 3600 * h),
        ("hour,kW", lambda h: h + 1),
        (",kW", lambda h: h),
        ("timestamp,kW", lambda h: 1672531200 + 3600 * h),
        ("Date,kW", lambda h: round(44927 + h / 24, 5)),
    ],
)
def test_counted_time(header, count):
    assert year(saved([(count(h), v) for h, v in enumerate(KW.tolist())], header, "{t},{v}")) == pytest.approx(KW)


def test_a_register_is_differenced_and_a_gap_in_it_keeps_its_energy():
    rows = list(zip([t for t, _ in steps(hours=8761)], (5e4 + np.r_[0, KW.cumsum()]).tolist(), strict=True))
    del rows[101]
    expected = KW.copy()
    expected[100:102] = KW[100:102].mean()
    assert year(saved(rows, "time,kWh")) == pytest.approx(expected)


def test_stamps_are_moved_to_the_scenarios_clock():
    utc = saved(YEAR, "time (UTC),kW")
    assert year(utc, clock_h=1, utc_offset_h=5) == pytest.approx(np.roll(KW, 1))
    assert year(saved(YEAR), clock_h=0, utc_offset_h=1) == pytest.approx(np.roll(KW, -1))
    assert year(saved(YEAR), clock_h=5, utc_offset_h=5.5) == pytest.approx((KW + np.roll(KW, -1)) / 2)
    assert year(saved(YEAR, "kW", "{v}"), clock_h=0, utc_offset_h=1) == pytest.approx(KW)


def test_short_gaps_are_filled_and_said():
    rows = YEAR[:100] + YEAR[101:200] + [(t, "n/a") for t, _ in YEAR[200:210]] + YEAR[210:]
    reading = read_meter("\n".join(["time,kW", *(f"{t},{v}" for t, v in rows)]).encode(), "m.csv")
    expected = KW.copy()
    expected[100], expected[200:210] = (KW[99] + KW[101]) / 2, (KW[176:186] + KW[224:234]) / 2
    assert reading.year_values() == pytest.approx(expected)
    assert "2 gaps, the first on 5 January 2023 at 04:00, were filled in: 1 hour along a line and 10" in said(reading)


@pytest.mark.parametrize(("rows", "words"), [(YEAR[:720], "30 days"), (YEAR[:720] + YEAR[1440:], "720 hours")])
def test_less_than_a_year_has_its_sum_but_is_no_series(rows, words):
    reading = read_meter(saved(rows), "m.csv")
    assert np.nansum(reading.values) == pytest.approx(sum(v for _, v in rows))
    assert words in " ".join(reading.notes)
    with pytest.raises(ScenarioError, match=f"less than a year: {words}"):
        reading.year_values()


def test_more_than_a_year_asks_which():
    data = saved([(t, 1.0) for t, _ in steps("2022-01-01")] + YEAR)
    with pytest.raises(UnclearError) as caught:
        year(data)
    assert list(caught.value.choices) == ["2022", "2023"]
    assert year(data, year="2023") == pytest.approx(KW)


@pytest.mark.parametrize(
    ("data", "option", "answer", "total"),
    [
        (b"time,x\n2023-01-01 00:00,1\n2023-01-01 00:30,3", "unit", "kW", 2),
        (b"time,price\n2023-01-01 00:00,100\n2023-01-01 01:00,300", "unit", "EUR/MWh", 0.4),
        (b"time,kW\n01/02/2023 00:00,1\n01/02/2023 01:00,3", "dates", "mdy", 4),
        (b"time;kW\n2023-01-01 00:00;1.234\n2023-01-01 01:00;987", "decimal", ",", 2221),
        (b"time,a kW,b kW\n2023-01-01 00:00,1,5\n2023-01-01 01:00,3,6", "column", "b kW", 11),
    ],
)
def test_what_is_open_is_asked(data, option, answer, total):
    with pytest.raises(UnclearError) as caught:
        read_meter(data, "m.csv")
    assert caught.value.option == option
    assert answer in caught.value.choices
    assert read_meter(data, "m.csv", **{option: answer}).values.sum() == pytest.approx(total)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("03 04:00,", "03 04:00,1,", "line 54: Row 53 below the header has 3 cells"),
        ("03 04:00,", "03 04:00,>", "line 54: '>"),
        ("2023-01-03 04:00", "later", "line 54: 'later' in column 'time' is not a date"),
        ("2023-01-03 04:00", "2023-02-30 04:00", "line 54: '2023-02-30 04:00' is not a real date"),
        ("2023-01-03 04:00", "9023-01-03 04:00", "run from 2023-01-01T00:00:00 to 9023"),
        ("03 04:00", "03 05:00", "3 January 2023 at 05:00 is given twice"),
        ("03 04:00", "03 04:25", "3 January 2023 at 04:25 does not fit its steps of 1 hour"),
    ],
)
def test_a_faulty_row_is_named(old, new, words):
    with pytest.raises(ScenarioError, match=words):
        read_meter(saved(YEAR[:96]).replace(old.encode(), new.encode()), "m.csv")


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "empty"),
        (b"\x89PNG\0\0\0", "not a text file"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"Dear Sir,\nyour readings follow.", "no column of numbers"),
        (saved(YEAR[::24], line="{t:%Y-%m-%d},{v}"), "one value a day"),
        (saved(YEAR[::3]), "steps of 3 hours"),
        (saved(YEAR[1:], "kW", "{v}"), "8,759 rows are not a year"),
        (saved(YEAR[::-1], line="{t:%Y-W%W-%w %H},{v}"), "not a date that can be read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_series_is_refused(data, words):
    with pytest.raises(ScenarioError, match=words):
        read_meter(data, "m.csv")


@pytest.mark.parametrize(
    ("text", "name", "factor"),
    [
        ("heat_kwh_th", "kWh", 1),
        ("House W (MW)", "MW", 1000),
        ("kWh/h", "kW", 1),
        ("Watts", "W", 0.001),
        ("GJ", "GJ", 1000 / 3.6),
        ("price_eur_per_mwh", "EUR/MWh", 0.001),
        ("Preis in ct/kWh", "ct/kWh", 0.01),
        ("pv yield (kW/kW)", "kW/kW", 1),
        ("Q (kvarh)", "kvarh", 1),
    ],
)
def test_units(text, name, factor):
    assert (find_unit(text).name, find_unit(text).factor) == (name, pytest.approx(factor))


def test_the_published_home_pv_optimum_follows_from_its_file(shared):
    data = (shared / "files/peers/pv_example_data.csv").read_bytes()
    demand, pv = (read_meter(data, "pv.csv", column=name) for name in ("demand", "pv yield"))
    sizes = np.arange(3.9, 4.3, 0.002)

    def optimum(demand_kw, pv_kw):
        net = demand_kw - sizes[:, None] * pv_kw
        costs = 75 * sizes + np.where(net > 0, 0.30 * net, 0.06 * net).sum(axis=1)
        return pytest.approx((sizes[costs.argmin()], costs.min()), abs=0.006)

    assert optimum(demand.values, pv.values) == (4.13, 477.41)
    assert optimum(demand.year_values(), pv.year_values()) == (4.08, 476.55)
