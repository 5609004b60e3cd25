import json

import numpy as np
import pytest

from domes_core.errors import ScenarioError, UnclearError
from domes_core.importers.series.prices import with_prices
from domes_core.importers.series.pvgis import fetch_weather
from domes_core.importers.series.time_zones import civil_offset_h
from domes_core.importers.series.weather import read_weather, with_weather
from domes_core.scenario.files.examples import EXAMPLES
from domes_core.scenario.files.load_save import pack, read_draft, unpack
from domes_core.timeseries.year import hourly_year
from tests.importers.series.weather_files import AIR_C, LAT, LON, SUN, hours, pvgis_json, pvgis_server


def pvgis_csv():
    titles = f"Latitude (decimal degrees): {LAT}\nLongitude (decimal degrees): {LON}\nIrradiance Time Offset (h): 0.5\n"
    months = "month,year\n" + "".join(f"{month},2011\n" for month in range(1, 13))
    rows = "".join(f"{t:%Y%m%d:%H%M},{air},80.0,{sun}\n" for t, air, sun in hours(0, mixed=True))
    return f"{titles}{months}time(UTC),T2m,RH,G(h)\n{rows}\nT2m: 2-m air temperature\n\nPVGIS (c) 2001-2025"


def epw(rows_offset=1, comment="none"):
    head = f"LOCATION,Town,-,ITA,Test,160000,{LAT},{LON},1.0,12\nCOMMENTS 1,{comment}\n"
    head += "DATA PERIODS,1,1,Data,Sunday,1/1,12/31\n"
    line = "{0.year},{0.month},{0.day},{1},60,?9?9,{2},1,80,99000,9999,9999,300,{3},9999,9999" + ",99" * 19 + "\n"
    return head + "".join(line.format(t, t.hour + 1, air, sun) for t, air, sun in hours(rows_offset, mixed=True))


def reference_year(place):
    head = f"{place}\nArt des TRY       : mittleres Jahr\n\n     RW      HW MM DD HH     t    p    B    D IL\n*** \n"
    line = "4000000 2600000 {0.month:2} {0.day:2} {1:2} {2:5} 1000 {3:4} {3:4}  1\n"
    return head + "".join(line.format(t, t.hour + 1, air, sun / 2) for t, air, sun in hours(1))


def table(header, line, offset=1):
    return "\n".join([header, *(line.format(t=t, air=air, sun=sun, k=air + 273.15) for t, air, sun in hours(offset))])


@pytest.fixture(scope="module")
def district():
    return read_draft(EXAMPLES["padova"])


def imported(district, text, **angles):
    return with_weather(district, read_weather(text.encode(), "w"), **angles)


@pytest.mark.parametrize(
    "write",
    [
        pvgis_csv,
        lambda: pvgis_csv().replace(",", ";").replace(".", ","),
        pvgis_json,
        epw,
        lambda: epw(0, "Irradiance Time Offset (h):-0.5"),
        lambda: epw(0),
        lambda: reference_year("Lage: 45°24'N <- B.  11°53'O <- L.  12 Meter"),
        lambda: reference_year("Rechtswert        : 4143500 Meter\nHochwert          : 2091500 Meter"),
        lambda: table("time;Temperatur [°C];Globalstrahlung [W/m²]", "{t:%d.%m.%Y %H:%M};{air};{sun}"),
        lambda: table("time,temp_air,dew point temp,ghi,dni", "{t}Z,{k},0,{sun},0", 0),
        lambda: table("air_temperature_c,irradiance_w_m2", "{air},{sun}", -5),
    ],
)
def test_every_format_ends_on_the_districts_clock(district, write):
    columns = imported(district, write()).tables.columns
    assert columns["air_temperature_c"] == pytest.approx(AIR_C)
    assert columns["irradiance_w_m2"] == pytest.approx(SUN)
    assert columns["pv_yield"].reshape(365, 24).sum(axis=0).argmax() == 12


def test_the_weather_is_stated_once_survives_saving_and_is_not_synthetic(district):
    scenario = unpack(pack(imported(imported(district, epw()), pvgis_csv())))
    assert scenario.description.startswith(district.description)
    assert scenario.description.count("The weather is from") == 1
    assert scenario.description.endswith("Hours are UTC+1, with no summer time.")
    assert "synthetic" in " ".join(hourly_year(district).notes)
    assert "synthetic" not in " ".join(hourly_year(scenario).notes)


def test_tilt_and_orientation(district):
    weather = read_weather(pvgis_json().encode(), "w")
    south, east, west, north = (
        with_weather(district, weather, tilt=40, azimuth=azimuth).tables.columns["pv_yield"].reshape(365, 24).sum(0)
        for azimuth in (180, 90, 270, 0)
    )
    assert east.argmax() < south.argmax() < west.argmax()
    assert south.sum() > 1.15 * east.sum() > 1.5 * north.sum()
    with pytest.raises(ScenarioError, match="out of range"):
        with_weather(district, weather, azimuth=-90)


def test_an_hourly_series_keeps_its_own_pv_power(district):
    head = f'"Latitude (decimal degrees):\t{LAT}"\n"Longitude (decimal degrees):\t{LON}"\n\n'
    head += "Slope: 0 deg. \nAzimuth: 0 deg. \n"
    text = table(f"{head}Nominal power (kWp):\t2.0\ntime,P,G(i),T2m", "{t:%Y%m%d:%H}30,{sun},{sun},{air}", 0)
    columns = imported(district, text).tables.columns
    assert columns["pv_yield"] == pytest.approx(SUN / 2000)
    assert columns["irradiance_w_m2"].sum() == pytest.approx(SUN.sum(), rel=0.01)
    assert imported(district, text, tilt=30).tables.columns["pv_yield"].sum() > SUN.sum() / 1200
    with pytest.raises(ScenarioError, match="14 hours are not a year"):
        read_weather("\n".join(text.split("\n")[:21]).encode(), "w")


def test_a_table_with_temperature_alone_leaves_the_sunshine_synthetic(district):
    text = table("time,a,b", "{t},{air},1")
    with pytest.raises(UnclearError, match="which column is the air temperature: a, b"):
        read_weather(text.encode(), "w")
    scenario = with_weather(district, read_weather(text.encode(), "w", temperature="a"))
    assert scenario.tables.columns["air_temperature_c"] == pytest.approx(AIR_C)
    assert "synthetic (sunshine)" in hourly_year(scenario).notes[0]


@pytest.mark.parametrize(
    ("write", "words"),
    [
        (lambda: table("time,temp,ghi", "{t},{sun},{sun}"), "cannot be the air temperature"),
        (lambda: table("time,temp,ghi", "{t},{air},0.1"), "which no place on earth gets"),
        (lambda: pvgis_json()[:5000], "cut short"),
        (lambda: '{"type": "FeatureCollection"}', "not a typical year"),
        (lambda: epw()[:200000], "less than a year"),
    ],
)
def test_what_is_no_weather_is_refused(write, words):
    with pytest.raises(ScenarioError, match=words):
        read_weather(write().encode(), "w")


@pytest.mark.parametrize(("lon", "lat", "offset"), [(6.96, 50.94, 1), (-3.7, 40.4, 1), (-6.3, 53.3, 0), (77, 21, 5.5)])
def test_the_likely_zone_of_a_meter(lon, lat, offset):
    assert civil_offset_h(lon, lat) == offset


def test_prices_never_let_trading_earn(district):
    prices = np.resize([0.01, 0.3], 8760)
    once, lowered = with_prices(district, "electricity", "import_price", prices)
    carrier, year = once.carriers["electricity"], hourly_year(once)
    assert lowered == 4380
    assert year.values(carrier.import_price)[:2].tolist() == [0.01, 0.3]
    assert year.values(carrier.export_price)[:2].tolist() == [0.01, 0.05]
    assert with_prices(once, "electricity", "import_price", prices) == (once, 0)


def test_a_fetch_waits_for_a_busy_service(monkeypatch):
    with pvgis_server([(429, ""), (529, ""), (200, pvgis_json())]) as server:
        monkeypatch.setenv("DOMES_PVGIS_URL", server.url)
        weather = fetch_weather(LON, LAT, pauses_s=(0, 0))
    assert weather.series["air"] == pytest.approx(np.roll(AIR_C, -1))
    assert server.asked == ["/api/tmy?lat=45.400&lon=11.880&outputformat=json"] * 3


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        ((400, json.dumps({"message": "Location over the sea.", "status": 400})), "answered: Location over the sea"),
        ((429, ""), "too many requests"),
        ((529, ""), "overloaded"),
        ((502, "<html>Bad gateway</html>"), "the error 502"),
        ((200, ""), "not a year of weather"),
        ((200, "<html>Sign in to this network</html>"), "not a year of weather"),
        ((200, "{", 1000), "cut short"),
        (None, "did not answer within"),
    ],
)
def test_a_fetch_that_fails_says_why(monkeypatch, reply, words):
    with pvgis_server([reply] * 2) as server, pytest.raises(ScenarioError, match=words):
        monkeypatch.setenv("DOMES_PVGIS_URL", server.url)
        fetch_weather(LON, LAT, pauses_s=(0,), timeout_s=30 if reply else 0.1)


def test_a_fetch_without_a_connection(monkeypatch):
    with pvgis_server(["hang up"]) as server, pytest.raises(ScenarioError, match="cannot be reached"):
        monkeypatch.setenv("DOMES_PVGIS_URL", server.url)
        fetch_weather(LON, LAT)


def test_published_files_agree_on_the_clock_and_with_pvgis_own_pv(shared, district):
    def columns(name, **angles):
        weather = read_weather((shared / "files/weather" / name).read_bytes(), name)
        return with_weather(district, weather, **angles).tables.columns

    first, *others = (columns(f"tmy_45.000_8.000_2005_2023.{ending}") for ending in ("csv", "json", "epw"))
    for other in others:
        assert all(other[name] == pytest.approx(values, abs=1e-3) for name, values in first.items())
    assert first["irradiance_w_m2"].reshape(365, 24).sum(axis=0).argmax() == 12
    own, modelled = columns("PV_Roma_kWp_2023.csv"), columns("PV_Roma_kWp_2023.csv", tilt=35.001)
    assert modelled["pv_yield"].sum() == pytest.approx(own["pv_yield"].sum(), rel=0.05)
