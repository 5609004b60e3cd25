"""A small sound file for each parser, and seeded ways to spoil it."""

import datetime as dt
import json
import re
from functools import cache

from domes_core.importers.series.report import report
from domes_core.importers.workbook.read import read_workbook
from domes_core.importers.workbook.write import write_workbook
from domes_core.reading.archives import read_zip
from domes_core.scenario.files.load_save import from_uploads, pack
from domes_core.scenario.files.series_csv import read_day_map, read_series
from tests.importers.maps.samples import HOUSES, STREETS, district, geojson, kml, osm, zipped
from tests.scenario.conftest import TWO_NODES

ODD = [
    *("", " ", "0", "-1", "00", "24", "25", "60", "99", "9999", "0000", "1e308", "-1e308", "1e999", "1e-320", "nan"),
    *("inf", "9" * 20, "9" * 5000, "²", "٣", "①", "1,5", "1.234", "null", "true", "[]", "{}", "[[]]", '""', "~", "*a"),
    *("&a", "<<", "? ", "- ", "\\ud800", "\x85", "\u2028", "\ufeff", "\r", "\n", "\t", "é", "2023-02-30", "0001-01-01"),
    *("9999-12-31", "29.02.", "24:00", "23:59:60", "+99:99", "Z", "UTC+99", "kWh", "total", "date", "hour"),
    *"\"',;:|[]{}<>&#%!=",
]
_TOKEN = re.compile(r"(\d+(?:\.\d+)?|\w+|.)", re.DOTALL)


def spoiled(text, chance):
    """With a word or a line changed, doubled or dropped: in one place, or wherever it stands."""
    if text.startswith("{") and chance.random() < 0.5:
        return json.dumps(_misshapen(json.loads(text), chance))
    for _ in range(chance.choice((1, 1, 2, 3))):
        parts = text.splitlines(keepends=True) if chance.random() < 0.2 else _TOKEN.findall(text)
        if not parts:
            break
        near = min(len(parts), chance.choice((30, 200, len(parts))))
        at = chance.randrange(near) * chance.choice((1, 1, -1))
        new = chance.choice((chance.choice(ODD),) * 5 + (chance.choice(parts), parts[at] * 2, ""))
        way = chance.random()
        if way < 0.25:
            parts = [new if part == parts[at] else part for part in parts]
        elif way < 0.3:
            parts = parts[:at]
        else:
            parts[at] = new + parts[at] * (way < 0.45)
        text = "".join(parts)[:1_000_000]
    return text


def _misshapen(value, chance):
    """Sound JSON, with something else in one place."""
    if isinstance(value, dict | list) and value and chance.random() < 0.85:
        key = chance.choice(list(value) if isinstance(value, dict) else range(len(value)))
        value[key] = _misshapen(value[key], chance)
        return value
    return chance.choice(
        (None, True, 0, 10**250, 10**400, 1e308, 1e999, [], {}, [value], {"a": value}, chance.choice(ODD))
    )


def _rows(head, row, count=50, step_h=1.0):
    times = (dt.datetime(2023, 3, 25) + dt.timedelta(hours=i * step_h) for i in range(count))
    return (
        head
        + "\n"
        + "".join(row.format(t=t, i=i, n=i + 1, s=1_679_702_400 + 3600 * i) + "\n" for i, t in enumerate(times))
    )


def _pvgis_json():
    rows = [{"time": f"20230101:{hour:02d}10", "T2m": 5, "G(i)": 10, "P": 3} for hour in range(4)]
    fixed = {"fixed": {"slope": {"value": 30}, "azimuth": {"value": 0}}}
    inputs = {"location": {"latitude": 45, "longitude": 8}, "mounting_system": fixed, "pv_module": {"peak_power": 1}}
    return json.dumps({"inputs": inputs, "outputs": {"hourly": rows}})


@cache
def _scenario():
    return from_uploads({"a.yaml": YAML.encode()})


@cache
def _workbook():
    return read_zip(write_workbook(_scenario()), "a.xlsx")


def _series(text):
    report(text.encode(), "a")


def _map(text):
    pack(district({"a": text.encode()}).scenario)


def _sheet(part):
    def read(text):
        read_workbook(zipped(_workbook() | {part: text}), "a.xlsx", _scenario())

    return _workbook()[part].decode(), read


YAML = TWO_NODES.replace("series: hourly.csv", "name: &a 'b'\ndescription: *a")
NODES = "id;lon;lat;heat kWh;use\na;9,85;50,27;12000;house\nb;9,851;50,27;9000,5;school\nc;9,852;50,27;;plant\n"
EPW = "LOCATION,a,b,c,d,1,45.0,8.0,1.0,250\nCOMMENTS 1,a\nDATA PERIODS,1,1,Data,Sunday,1/1,12/31"


@cache
def samples():
    """By name: a sound text, and the function that reads such a text."""
    tables = {
        "iso": _rows("Meter 7\ntime,load kW", "{t:%Y-%m-%dT%H:%M:%S}+01:00,{i}.5"),
        "german": _rows("Datum;von;bis;Wert\n;;;kWh", "{t:%d.%m.%Y};{t:%H:%M};{t:%H:%M};{i},5", step_h=0.25),
        "words": _rows("date\tprice EUR/MWh", "{t:%a %d %b %Y %I:%M %p}\t{i}"),
        "parts": _rows("year,month,day,hour,minute,kW", "{t:%Y,%m,%d,%H,%M},{i}", step_h=0.5),
        "numbered": _rows("date,hour,kW", "{t:%Y%m%d},{t.hour},{i}", 48),
        "unix": _rows("timestamp,load kW", "{s},{i}", 8),
        "elapsed": _rows("time [h] load [W]", "{i} {n}.5", 8),
        "days": _rows("day;" + ";".join(f"{h}:00" for h in range(24)), "{t:%d/%m/%Y}" + ";1,5" * 24, 3, 24),
        "epw": _rows(EPW, "{t:%Y,%m,%d},{t.hour},0,?,5.0" + ",0" * 10, 48),
        "dwd": _rows("Rechtswert : 3936500\nHochwert : 2449500\nMM DD HH t B D\n***", "{t:%m %d %H} 5.0 1 2", 48),
        "pvgis": _rows("Latitude: 45\nLongitude: 8\nSlope: 30\ntime,G(i),T2m", "{t:%Y%m%d:%H}10,{i},5.0", 8),
        "pvgis json": _pvgis_json(),
    }
    maps = {"geojson": geojson(HOUSES + STREETS), "kml": kml({"a": HOUSES, "b": STREETS}), "osm": osm()}
    pipes = "from,to,length m\na,b,80\nb,c,\n"
    return {
        "yaml": (YAML, lambda text: pack(from_uploads({"a.yaml": text.encode()}))),
        "series": (tables["iso"], lambda text: read_series(text.encode(), "a")),
        "day map": (_rows("day,represented_by", "{n},1", 365), lambda text: read_day_map(text.encode(), "a")),
        **{name: (text, _series) for name, text in tables.items()},
        **{name: (data.decode(), _map) for name, data in maps.items()},
        "nodes": (NODES, _map),
        "pipes": (pipes, lambda text: district({"nodes.csv": NODES.encode(), "pipes.csv": text.encode()})),
        **{f"sheet {n}": _sheet(f"xl/worksheets/sheet{n}.xml") for n in (1, 2, 3)},
    }
