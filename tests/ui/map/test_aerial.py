import pytest

from domes_core.errors import ScenarioError
from domes_core.paths import ASSETS
from domes_core.ui.map import aerial


def test_domes_brings_no_imagery(monkeypatch):
    monkeypatch.delenv("DOMES_AERIAL_URL", raising=False)
    assert aerial.source() is None
    assert "arcgis" not in (ASSETS / "map" / "host.js").read_text(encoding="utf-8")


def test_tiles_keep_their_address_and_the_credit_stays_text(monkeypatch):
    monkeypatch.setenv("DOMES_AERIAL_URL", url := "https://example.org/{z}/{y}/{x}?token=A")
    monkeypatch.setenv("DOMES_AERIAL_CREDIT", "<b>Survey</b>")
    assert aerial.source() == {"url": url, "attribution": "&lt;b&gt;Survey&lt;/b&gt;"}


def test_a_pasted_wms_request_keeps_all_but_the_tile_s_own_parameters(monkeypatch):
    query = "SERVICE=WMS&Request=GetMap&LAYERS=dop20&VERSION=1.1.1&SRS=EPSG:25832&BBOX=1,2,3,4&WIDTH=9&apiKey=A"
    monkeypatch.setenv("DOMES_AERIAL_URL", f"https://example.org/wms?{query}")
    monkeypatch.delenv("DOMES_AERIAL_CREDIT", raising=False)
    assert aerial.source() == {
        "url": "https://example.org/wms",
        "attribution": "Imagery from example.org",
        "wms": {"layers": "dop20", "version": "1.1.1", "format": "image/jpeg", "apiKey": "A"},
    }


@pytest.mark.parametrize(
    "url", ["https://example.org/wms?REQUEST=GetCapabilities", "example.org/{z}/{x}/{y}", "http://["]
)
def test_another_address_is_named_as_the_fault(monkeypatch, url):
    monkeypatch.setenv("DOMES_AERIAL_URL", url)
    with pytest.raises(ScenarioError, match=r"DOMES_AERIAL_URL.*LAYERS="):
        aerial.source()
