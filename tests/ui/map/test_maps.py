import json

import pytest
from streamlit.testing.v1 import AppTest

from domes_core.paths import APP_DIR
from domes_core.ui.map import maps


@pytest.fixture
def app(tmp_path, monkeypatch):
    monkeypatch.setenv("DOMES_WORKSPACE", str(tmp_path))
    return AppTest.from_file(APP_DIR / "app.py", default_timeout=120)


def test_without_its_libraries_the_map_says_so_and_takes_the_pinned_versions(app, monkeypatch):
    monkeypatch.setattr(maps, "_vendored", lambda: False)
    app.run()
    assert not app.exception
    assert any("come from the internet" in caption.value for caption in app.caption)
    pinned = json.loads((APP_DIR / "package.json").read_text())["dependencies"]
    addresses = {f"https://unpkg.com/{name}@{version}/dist" for name, version in pinned.items()}
    assert set(maps.LIBRARIES.values()) <= addresses


def test_a_damaged_district_is_left_as_it_is_and_an_example_opens(app, tmp_path):
    damaged = tmp_path / "districts" / "a1" / "district.json"
    damaged.parent.mkdir(parents=True)
    damaged.write_text("{")
    app.run()
    assert not app.exception
    assert "missing or damaged" in app.warning[0].value
    assert app.metric[0].value == "12"
    assert damaged.read_text() == "{"
