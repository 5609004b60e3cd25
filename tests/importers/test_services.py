"""Against servers on loopback, one of them with a certificate of an office's own."""

import json
import shutil
import ssl
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace
from urllib.parse import parse_qs, urlsplit

import pytest

from domes_core.errors import DomesError
from domes_core.importers.maps import place_search
from domes_core.importers.maps.overpass import fetch_area
from domes_core.importers.maps.place_search import find_places
from domes_core.importers.series.pvgis import fetch_weather

TRENTO = json.dumps([{"display_name": "Trento", "lat": "46.07", "lon": "11.12"}])
CALLS = {
    "DOMES_OVERPASS_URL": lambda: fetch_area([(9.0, 50.0), (9.001, 50.001)]),
    "DOMES_PVGIS_URL": lambda: fetch_weather(9, 50),
    "DOMES_PLACE_SEARCH_URL": lambda: find_places("Trento"),
}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.rfile.read(int(self.headers.get("Content-Length", 0)))
        self.server.asked.append((self.headers["User-Agent"], parse_qs(urlsplit(self.path).query)))
        status, text, headers = self.server.reply
        self.send_response(status)
        for header in {"Content-Length": len(text), **headers}.items():
            self.send_header(*header)
        self.end_headers()
        self.wfile.write(text.encode())

    do_POST = do_GET

    def log_message(self, *_):
        pass


@contextmanager
def serving(tls=None):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.asked, server.reply = [], (200, TRENTO, {})
        server.url = f"http{'s' if tls else ''}://127.0.0.1:{server.server_port}"
        if tls:
            server.socket = tls.wrap_socket(server.socket, server_side=True)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    """For place search, time passes only while it sleeps."""
    clock = SimpleNamespace(now=0.0, monotonic=lambda: clock.now)
    clock.sleep = lambda seconds: setattr(clock, "now", clock.now + seconds)
    monkeypatch.setattr(place_search, "time", clock)
    monkeypatch.setattr(place_search, "_next_at", {})
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    place_search._answer.cache_clear()
    return clock


@pytest.fixture(scope="module")
def office(tmp_path_factory):
    if not shutil.which("openssl"):
        pytest.skip("needs openssl, to make a certificate")
    certificate, key = (tmp_path_factory.mktemp("office") / name for name in ("certificate.pem", "key.pem"))
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=Office -days 2"
    names = ["-addext", "subjectAltName=IP:127.0.0.1", "-out", certificate, "-keyout", key]
    subprocess.run([*command.split(), *names], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    with serving(tls) as server:
        server.certificate, server.reply = str(certificate), (418, "", {})
        yield server


@pytest.mark.parametrize("variable", CALLS)
def test_a_certificate_that_is_not_trusted_is_not_called_no_internet(office, monkeypatch, variable):
    monkeypatch.setenv(variable, office.url)
    with pytest.raises(DomesError, match=r"certificate that this computer does not trust.*trust store") as raised:
        CALLS[variable]()
    assert "internet" not in str(raised.value)


@pytest.mark.skipif(sys.platform != "linux", reason="only OpenSSL's store can be set for one process")
@pytest.mark.parametrize("store", ["SSL_CERT_FILE", "REQUESTS_CA_BUNDLE"])
@pytest.mark.parametrize("variable", CALLS)
def test_a_certificate_in_the_system_s_store_or_in_a_named_bundle_is_trusted(office, monkeypatch, variable, store):
    for name in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv(store, office.certificate)
    monkeypatch.setenv(variable, office.url)
    with pytest.raises(DomesError, match="error 418"):
        CALLS[variable]()


@pytest.mark.parametrize("variable", CALLS)
def test_an_address_that_is_none_is_not_called_no_internet(monkeypatch, variable):
    monkeypatch.setenv(variable, "no address")
    with pytest.raises(DomesError, match="address that is not valid"):
        CALLS[variable]()


@pytest.fixture
def nominatim(monkeypatch):
    with serving() as server:
        monkeypatch.setenv("DOMES_PLACE_SEARCH_URL", server.url)
        yield server


def test_place_search_names_domes_sends_one_request_a_second_and_none_twice(nominatim, clock):
    assert find_places("Trento", "it") == [("Trento", 46.07, 11.12)]
    assert (find_places(" trento ", "it"), clock.now) == ([("Trento", 46.07, 11.12)], 0)
    find_places("Trieste")
    find_places("Treviso")
    assert clock.now == 2
    assert [query["q"] for _, query in nominatim.asked] == [["trento"], ["trieste"], ["treviso"]]
    assert (nominatim.asked[0][0][:5], nominatim.asked[0][1]["accept-language"]) == ("DOMES", ["it"])


def test_after_too_many_requests_place_search_says_so_and_pauses(nominatim, clock):
    good, nominatim.reply = nominatim.reply, (429, "", {"Retry-After": 120})
    with pytest.raises(DomesError, match=r"too many requests.*120 s"):
        find_places("Trento")
    nominatim.reply, clock.now = good, 100
    with pytest.raises(DomesError, match="asked for a pause"):
        find_places("Trento")
    clock.now = 121
    assert (len(nominatim.asked), len(find_places("Trento"))) == (1, 1)


@pytest.mark.parametrize(
    ("status", "text", "words"),
    [(403, "", "refuses"), (503, "", "error 503"), (200, "<html>Log in", "login page"), (200, "[{}]", "no list")],
)
def test_place_search_names_each_failure(nominatim, status, text, words):
    nominatim.reply = (status, text, {})
    with pytest.raises(DomesError, match=words):
        find_places("Trento")
