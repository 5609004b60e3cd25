import datetime

import numpy as np
import pytest

from domes_core.errors import ScenarioError
from domes_core.scenario.files.series_csv import read_day_map, read_series, write_series


def table(header, *rows, count=8760):
    return "\n".join([header, *(rows[hour % len(rows)] for hour in range(count))]) + "\n"


def dated(start, count, step=1):
    hours = (datetime.datetime.fromisoformat(start) + datetime.timedelta(hours=h * step) for h in range(count))
    return "\n".join(["time,a", *(f"{hour},{position}" for position, hour in enumerate(hours))]).encode()


@pytest.mark.parametrize(
    "text",
    [
        table("a,b", "1234.5,x", "-2,x"),
        table("a;b", "1234,5;x", "-2;x"),
        table("a;b", "1.234,5;x", "-2;x"),
        table("a;b", "1 234,5;x", "-2;x"),
        table("a;b", "1234.5;x", "-2;x"),
        table("b\ta", "x\t1,234.5", "x\t-2"),
        table("a,b,", '"1234,5",x,', "-2,x,"),
        table("a", "1234,5", "-2"),
        table("a", "1.2345e3", "-2"),
        table("Meter export\n\nb; a ", "x; 1234,5", "x; -2") + ";\n\n",
        table("sep=;\na;b", "1234,5;x", "-2;x").replace("\n", "\r\n"),
    ],
    ids=lambda text: repr(text[:24]),
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_separators_and_decimal_marks(text, encoding):
    columns = read_series(text.encode(encoding), "s.csv").columns
    assert list(columns) == ["a"]
    assert columns["a"].tolist() == [1234.5, -2] * 4380


@pytest.mark.parametrize(("other", "first"), [("0,5", 1234), ("0.5", 1.234)])
def test_another_column_settles_the_decimal_mark(other, first):
    assert read_series(table("a;b", f"1.234;{other}", "987;1").encode(), "s.csv").columns["a"][0] == first


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (table("a;b", "1.234;1", "987;1").encode(), "'1.234' in row 1 of column 'a' may have a decimal or a thousands"),
        (table("a", "987", "1.234").encode(), "'1.234' in row 2"),
        (table("a,b", "1,5,2,5").encode(), "Row 1 below the header has 4 cells"),
        (table("a,b,c", "1,2,3", "1,3").encode(), "Row 2 below the header has 2 cells"),
        (table("a,a", "1,2").encode(), "Several columns are called 'a'"),
        (table("a", "1", count=8759).encode(), "8,759 rows"),
        (table("a", "1 kW").encode(), "no column of numbers"),
        (dated("2023-01-01", 8760, step=0.25), "91 days are not a year"),
        (b"", "empty"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_could_be_misread_is_refused(data, words):
    with pytest.raises(ScenarioError, match=words):
        read_series(data, "s.csv")


def test_a_year_from_any_month_or_newest_first_is_put_in_order():
    assert read_series(dated("2022-12-01", 8760), "s.csv").columns["a"].tolist() == [*range(744, 8760), *range(744)]
    tables = read_series(dated("2023-12-31 23:00", 8760, step=-1), "s.csv")
    assert tables.columns["a"].tolist() == list(range(8759, -1, -1))
    assert "newest to the oldest" in tables.notes[0]


def test_quarter_hours_are_averaged_unless_they_are_energy():
    columns = read_series(table("a,b_kwh,c (EUR/kWh)", "1,1,1", "3,3,3", count=35040).encode(), "s.csv").columns
    assert [set(values) for values in columns.values()] == [{2}, {8}, {2}]


@pytest.mark.parametrize("name", ["1.0", "4711", "-", "NA", "2023-01-01", "Total", "kW", "'a", "a;b", "hour", "time"])
@pytest.mark.parametrize("others", [(), ("day", "month")])
def test_any_name_is_read_back(name, others):
    columns = dict.fromkeys([name, *others], np.resize([1.0, 2.0, 0.125], 8760))
    found = read_series(write_series(columns), "s.csv").columns
    assert list(found) == list(columns)
    assert found[name].tolist() == columns[name].tolist()


def test_a_leap_year_loses_29_february():
    tables = read_series(dated("2024-01-01", 8784), "s.csv")
    assert tables.columns["a"].tolist() == [*range(1416), *range(1440, 8784)]
    assert "29 February" in tables.notes[0]


def test_an_empty_line_in_a_lone_column_is_a_gap():
    lines = table("a", "1.5").split("\n")
    lines[3] = ""
    assert np.flatnonzero(np.isnan(read_series("\n".join(lines).encode(), "s.csv").columns["a"])).tolist() == [2]


def test_a_published_leap_year(shared):
    tables = read_series((shared / "files/peers/pv_example_data.csv").read_bytes(), "pv.csv")
    assert list(tables.columns) == ["electricity demand (kW)", "pv yield (kW/kW)"]
    assert tables.columns["electricity demand (kW)"][0] == 0.1639164722230695


def test_a_day_map_in_any_order():
    text = "Represented by;Day\n" + "".join(f"{366 - day};{day}\n" for day in range(365, 0, -1))
    assert read_day_map(text.encode(), "d.csv") == tuple(range(365, 0, -1))


@pytest.mark.parametrize(
    ("last", "words"),
    [("", "Day 365 is missing"), ("364,1", "Day 364 is listed twice"), ("365,366", "'366'"), ("365,1.5", "'1.5'")],
)
def test_a_day_map_covers_each_day_once(last, words):
    text = "day,represented_by\n" + "".join(f"{day},1\n" for day in range(1, 365)) + last
    with pytest.raises(ScenarioError, match=words):
        read_day_map(text.encode(), "d.csv")
