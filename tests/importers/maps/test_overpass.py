"""Against a server on loopback that answers as the Overpass manual says: 429 for the rate limit, 504 for load."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from shapely import LineString, box

from domes_core.errors import ScenarioError
from domes_core.importers.maps import overpass as client
from domes_core.importers.maps.overpass import fetch_area
from domes_core.importers.services import Cancellation, ServiceError
from tests.importers.maps.samples import HEAT_MWH, district, osm, overpass, placed

pytestmark = pytest.mark.usefixtures("reference_climate")

AREA = list(placed(LineString([(-10, -40), (110, 40)])).coords)
TIMED_OUT = '<remark> runtime error: Query timed out in "query" at line 1 after 91 seconds. </remark>'


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setattr(client, "_answers", {})
    monkeypatch.setattr(client, "_refused_at", {})
    with overpass() as running:
        monkeypatch.setenv("DOMES_OVERPASS_URL", f"{running.url}/api/interpreter")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield running


def test_an_area_is_one_request_that_names_domes_and_is_not_sent_twice(server):
    imported = district(fetch_area(AREA))
    assert imported.figures["heat_mwh"] == pytest.approx(HEAT_MWH)
    assert "© OpenStreetMap contributors" in imported.scenario.description
    fetch_area(AREA)
    ((agent, query),) = server.asked
    assert agent.startswith("DOMES")
    assert query.startswith('[out:xml][timeout:90];(way[building](poly:"50.2')  # Latitude first.


def test_what_reaches_out_of_the_area_is_cut_off(server):
    features = [(box(0, 10, 10, 20), {"building": "yes"}), (box(108, 10, 130, 20), {"building": "yes"})]
    features.append((LineString([(0, 0), (3000, 0)]), {"highway": "primary"}))
    server.answer = lambda handler: handler.reply(200, osm(features))
    figures = district(fetch_area(AREA)).figures
    assert (figures["buildings"], figures["street_m"]) == (1, pytest.approx(110 + 28.5, abs=0.5))


@pytest.mark.parametrize(("status", "words"), [(429, "too many requests"), (504, "too busy")])
def test_after_a_refusal_nothing_is_sent_for_a_while(server, monkeypatch, status, words):
    good, server.answer = server.answer, lambda handler: handler.reply(status, b"<html>Error</html>")
    with pytest.raises(ServiceError, match=words):
        fetch_area(AREA)
    server.answer = good
    with pytest.raises(ServiceError, match="asked for a pause"):
        fetch_area(AREA)
    assert len(server.asked) == 1
    monkeypatch.setattr(client, "PAUSE_S", 0)
    assert len(fetch_area(AREA)) == 2


@pytest.mark.parametrize(
    ("reply", "words"),
    [
        ((200, osm(extra=TIMED_OUT)), "only a part of the area.*timed out"),
        ((200, osm()[:-30]), "cut short"),
        ((200, osm()[:-30], len(osm())), "cut short"),
        ((200, b""), "cut short"),
        ((200, b"<html><body>Log in</body></html>"), "login page"),
        ((400, b"<html>parse error</html>"), "error 400"),
        ((503, b""), "error 503"),
    ],
)
def test_a_reply_that_is_not_whole_is_neither_used_nor_kept(server, reply, words):
    good, server.answer = server.answer, lambda handler: handler.reply(*reply)
    with pytest.raises(ServiceError, match=words):
        fetch_area(AREA)
    server.answer = good
    assert len(fetch_area(AREA)) == 2


def test_a_refused_client_is_not_told_to_try_later(server):
    server.answer = lambda handler: handler.reply(406, b"<html>Not Acceptable</html>")
    with pytest.raises(ServiceError, match=r"refuses this program.*will not help.*\.osm\.pbf") as raised:
        fetch_area(AREA)
    assert "later" not in str(raised.value)


def test_only_the_public_server_comes_with_its_operators_wish(server, monkeypatch):
    assert client.POLICY not in district(fetch_area(AREA)).notes
    monkeypatch.setattr(client, "URL", client.server_url())
    assert district(fetch_area(AREA)).notes.count(client.POLICY) == 1


@pytest.mark.parametrize("begun", [False, True])
def test_a_cancelled_request_hangs_up_and_leaves_the_way_free(server, begun):
    arrived, hung_up = threading.Event(), threading.Event()

    def hang(handler):
        if begun:
            handler.reply(200, osm()[:-30], len(osm()))
        arrived.set()
        handler.rfile.read(1)
        hung_up.set()

    good, server.answer, cancellation = server.answer, hang, Cancellation()
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(fetch_area, AREA, cancellation)
        assert arrived.wait(60)
        cancellation.cancel()
        assert hung_up.wait(60)
        with pytest.raises(ServiceError, match="cancelled"):
            waiting.result()
    with pytest.raises(ServiceError, match="cancelled"):
        fetch_area(AREA, cancellation)
    server.answer = good
    assert (len(server.asked), len(fetch_area(AREA))) == (1, 2)


def test_an_empty_area_is_named(server):
    server.answer = lambda handler: handler.reply(200, osm([]))
    with pytest.raises(ScenarioError, match="no buildings there"):
        fetch_area(AREA)


def test_a_server_that_is_silent_or_sends_too_much_or_is_gone(server, monkeypatch):
    monkeypatch.setattr("domes_core.reading.limits.REPLY_BYTES", 100)
    with pytest.raises(ServiceError, match="too large"):
        fetch_area(AREA)
    monkeypatch.setattr(client, "PATIENCE_S", 0.1)
    done = threading.Event()
    server.answer = lambda _: done.wait(60)
    with pytest.raises(ServiceError, match="did not answer in time"):
        fetch_area(AREA)
    done.set()
    server.shutdown()
    server.server_close()
    with pytest.raises(ServiceError, match="Check the internet connection"):
        fetch_area(AREA)


@pytest.mark.parametrize(
    ("corners", "words"),
    [
        ([(9, 50), (9.1, 50.1)], "at most 10"),
        ([(9, 50), (9.01, 50.01), (9.01, 50), (9, 50.01)], "crosses itself"),
        ([(9, 50), (9, 50)], "encloses nothing"),
        ([(9, 95), (9.01, 95.01)], "not on the map"),
    ],
)
def test_a_bad_area_is_never_sent(server, corners, words):
    with pytest.raises(ScenarioError, match=words):
        fetch_area(corners)
    assert server.asked == []
